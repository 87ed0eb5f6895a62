"""Makes the benchmark's models from the Stanford bunny of Debian's glmark2-data."""

import json
import struct
import sys
import zipfile
from pathlib import Path

import numpy as np

BUNNY = Path("/usr/share/glmark2/models/bunny.obj")
FORMATS = ("obj", "ply", "stl", "glb")
Mesh = tuple[np.ndarray, np.ndarray]


def bunny() -> Mesh:
    rows = [line.split() for line in BUNNY.read_text().splitlines()]
    vertices = [row[1:4] for row in rows if row[:1] == ["v"]]
    faces = [[corner.split("/")[0] for corner in row[1:4]] for row in rows if row[:1] == ["f"]]
    return np.array(vertices, np.float32), np.array(faces, np.int64) - 1


def split_in_four(mesh: Mesh) -> Mesh:
    vertices, faces = mesh
    edges, inverse = np.unique(np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0, return_inverse=True)
    (a, b, c), (ab, bc, ca) = faces.T, (inverse.reshape(-1, 3) + len(vertices)).T
    quarters = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
    return np.vstack([vertices, vertices[edges].mean(axis=1)]), quarters


def side_by_side(mesh: Mesh, copies: int) -> Mesh:
    vertices, faces = mesh
    step = np.array([1.1 * np.ptp(vertices[:, 0]), 0, 0], np.float32)
    return (
        np.vstack([vertices + np.float32(copy) * step for copy in range(copies)]),
        np.vstack([faces + copy * len(vertices) for copy in range(copies)]),
    )


def write_obj(path: Path, vertices: np.ndarray, faces: np.ndarray) -> None:
    with path.open("w") as out:
        for line, rows in (("v %.6f %.6f %.6f\n", vertices), ("f %d %d %d\n", faces + 1)):
            for batch in np.array_split(rows, 100):
                out.write(line * len(batch) % tuple(batch.ravel().tolist()))


def write_ply(path: Path, vertices: np.ndarray, faces: np.ndarray) -> None:
    rows = np.empty(len(faces), [("size", "u1"), ("corners", "<i4", 3)])
    rows["size"], rows["corners"] = 3, faces
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    path.write_bytes(header.encode() + vertices.tobytes() + rows.tobytes())


def write_stl(path: Path, vertices: np.ndarray, faces: np.ndarray) -> None:
    rows = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    rows["corners"] = vertices[faces]
    path.write_bytes(bytes(80) + struct.pack("<I", len(faces)) + rows.tobytes())


def write_glb(path: Path, vertices: np.ndarray, faces: np.ndarray) -> None:
    data = vertices.tobytes() + faces.astype("<u4").tobytes()
    extent = {"min": vertices.min(axis=0).tolist(), "max": vertices.max(axis=0).tolist()}
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": len(vertices), **extent},
            {"bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": faces.size},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": vertices.nbytes},
            {"buffer": 0, "byteOffset": vertices.nbytes, "byteLength": 4 * faces.size},
        ],
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    head = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
    path.write_bytes(head + text + struct.pack("<I4s", len(data), b"BIN\0") + data)


def write_3mf(path: Path, vertices: np.ndarray, faces: np.ndarray) -> None:
    schemas, part = "http://schemas.openxmlformats.org/package/2006", "3D/3dmodel.model"
    model = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        '<resources><object id="1" type="model"><mesh><vertices>\n'
        + '<vertex x="%.9g" y="%.9g" z="%.9g"/>\n' * len(vertices) % tuple(vertices.ravel().tolist())
        + "</vertices><triangles>\n"
        + '<triangle v1="%d" v2="%d" v3="%d"/>\n' * len(faces) % tuple(faces.ravel().tolist())
        + '</triangles></mesh></object></resources><build><item objectid="1"/></build></model>'
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "[Content_Types].xml",
            f'<Types xmlns="{schemas}/content-types"><Default Extension="model" '
            'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        )
        archive.writestr(
            "_rels/.rels",
            f'<Relationships xmlns="{schemas}/relationships"><Relationship Target="/{part}" Id="model" '
            'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        )
        archive.writestr(part, model)


def make_herd(folder: Path) -> list[Path]:
    """Six bunnies of 100,000 triangles, each stretched in its own way."""
    folder.mkdir(parents=True, exist_ok=True)
    vertices, faces = bunny()
    # Splitting a triangle at its centre adds two.
    split, whole = np.split(faces, [(100_000 - len(faces)) // 2])
    (a, b, c), centers = split.T, np.arange(len(split)) + len(vertices)
    faces = np.vstack([whole, np.stack([a, b, centers, b, c, centers, c, a, centers], axis=1).reshape(-1, 3)])
    vertices = np.vstack([vertices, vertices[split].mean(axis=1)])
    paths = [folder / f"{number}.ply" for number in range(6)]
    for path, stretch in zip(paths, np.random.default_rng(0).uniform(0.8, 1.2, (6, 3))):
        write_ply(path, (vertices * stretch).astype(np.float32), faces)
    return paths


def make_survey(folder: Path, count: int) -> tuple[Path, Path]:
    """Hills with a grid of houses, scanned line by line, as a coloured PLY and as a LAZ."""
    import laspy

    ply, laz = (folder / f"survey-{count}.{extension}" for extension in ("ply", "laz"))
    if laz.exists():
        return ply, laz
    folder.mkdir(parents=True, exist_ok=True)
    random, side = np.random.default_rng(0), int(count**0.5)
    y, x = (0.3 * (steps + random.random(count)) for steps in np.divmod(np.arange(count), side))
    is_roof = (x % 40 < 14) & (y % 30 < 10)
    z = 12 * np.sin(x / 70) * np.cos(y / 90) + 7 * is_roof + random.normal(0, 0.03, count)
    colors = np.where(is_roof[:, None], [170, 80, 60], [90, 130, 70]) + random.integers(0, 30, (count, 3))

    rows = np.empty(count, [("position", "<f4", 3), ("color", "u1", 3)])
    rows["position"], rows["color"] = np.column_stack([x, y, z]), colors
    properties = [f"float {axis}" for axis in "xyz"] + [f"uchar {channel}" for channel in ("red", "green", "blue")]
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n"
    header += "".join(f"property {words}\n" for words in properties) + "end_header\n"
    ply.write_bytes(header.encode() + rows.tobytes())

    survey = laspy.create(point_format=7)
    survey.x, survey.y, survey.z = x, y, z
    survey.red, survey.green, survey.blue = 257 * colors.T
    survey.intensity, survey.gps_time = random.integers(0, 4096, count), np.arange(count) * 1e-5
    survey.classification = np.where(is_roof, 6, 2)
    survey.write(laz)
    return ply, laz


def make(folder: Path) -> None:
    """Writes 1M.obj to 11M.glb and 1M.3mf, except those that are there already."""
    folder.mkdir(parents=True, exist_ok=True)
    one = split_in_four(split_in_four(bunny()))
    for name, mesh in (("1M", one), ("11M", side_by_side(one, 10))):
        for extension, write in zip(FORMATS, (write_obj, write_ply, write_stl, write_glb)):
            path = folder / f"{name}.{extension}"
            if not path.exists():
                write(folder / "partial", *mesh)
                (folder / "partial").rename(path)
    if not (folder / "1M.3mf").exists():
        write_3mf(folder / "partial", *one)
        (folder / "partial").rename(folder / "1M.3mf")


if __name__ == "__main__":
    make(Path(sys.argv[1]))
