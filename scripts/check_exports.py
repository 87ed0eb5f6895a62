"""Paints a model, exports it in every format, and compares what other readers see. Run by check-exports."""

import csv
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import lib3mf
import numpy as np
import plyfile
import pymeshlab
import trimesh
import vtk
from vtk.util.numpy_support import vtk_to_numpy

FIXTURES = Path(__file__).parent.parent / "tests/fixtures/awkward"
SLICER_SETTINGS = Path(__file__).parent.parent / "tests/fixtures/four_extruders.ini"
EXTENSIONS = ("ply", "obj", "glb", "3mf", "stl", "vtp", "csv", "npy", "npz")
NAMES = {1: "inlet", 2: '=1+"two"\n<b>&', 16: "ü 日本"}
COLORS = np.zeros((17, 3), np.uint8)
COLORS[[0, 1, 2, 16]] = [(0xC4, 0xC7, 0xCC), (0xD5, 0x5E, 0x00), (0x01, 0xFE, 0x7F), (0x33, 0x66, 0xFF)]
VALIDATE_GLB = """require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report.issues)))"""
BLENDER_IMPORT = """import bpy, json, numpy, sys
numpy.bool = bool  # Blender 3.4's glTF importer predates the removal of this name.
path = sys.argv[-1]
bpy.ops.wm.read_factory_settings(use_empty=True)
(bpy.ops.import_scene.gltf if path.endswith('.glb') else bpy.ops.wm.obj_import)(filepath=path)
mesh = bpy.data.meshes[0]
colors = [list(m.node_tree.nodes['Principled BSDF'].inputs['Base Color'].default_value)[:3] for m in mesh.materials]
print('SEEN', json.dumps([colors[polygon.material_index] for polygon in mesh.polygons]))"""


@dataclass
class Case:
    binary: str
    folder: Path
    mesh: trimesh.Trimesh
    labels: np.ndarray

    def path(self, name: str) -> str:
        return str(self.folder / name)

    def expect(self, faces: np.ndarray, colors: np.ndarray) -> None:
        np.testing.assert_array_equal(faces, self.mesh.faces)
        np.testing.assert_array_equal(np.round(colors)[:, :3], COLORS[self.labels])


def run(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True).stdout


def export_all(binary: str, folder: Path) -> Case:
    mesh = trimesh.creation.icosphere(subdivisions=3, radius=20)
    labels = np.array([0, 1, 2, 16])[(mesh.triangles_center[:, 0] > 0) + 2 * (mesh.triangles_center[:, 2] > 0)]
    mesh.export(folder / "ball.off")
    np.save(folder / "labels.npy", labels)
    script = [f"label {label} '{name}' #{COLORS[label].tobytes().hex()}" for label, name in NAMES.items()]
    script += [f"import '{folder}/labels.npy'", f"export '{folder}/slicer.3mf' slicer"]
    script += [f"export '{folder}/out.{extension}'" for extension in EXTENSIONS]
    run(binary, "run", folder / "ball.off", "-c", "\n".join(script))
    np.save(folder / "speckle.npy", np.arange(len(labels)) % 3)
    run(binary, "run", folder / "ball.off", "-c", f"import '{folder}/speckle.npy'; export '{folder}/speckle.glb'")
    for name in ("windows_texture.obj", "rgba_vertices.obj", "survey.obj", "mirrored_node.gltf"):
        run(binary, "run", FIXTURES / name, "-c", f"triangles 1; export '{folder}/{name}.glb'")
    return Case(binary, folder, mesh, labels)


def read_with_numpy_and_csv(case: Case) -> None:
    np.testing.assert_array_equal(np.load(case.path("out.npy")), case.labels)
    with open(case.path("out.csv"), newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    np.testing.assert_array_equal([int(row["label"]) for row in rows], case.labels)
    assert {row["name"] for row in rows} == {"", NAMES[1], "'" + NAMES[2], NAMES[16]}


def read_with_numpy_as_npz(case: Case) -> None:
    arrays = np.load(case.path("out.npz"))
    np.testing.assert_allclose(arrays["vertices"][arrays["triangles"]], case.mesh.triangles, atol=1e-6)
    np.testing.assert_array_equal(arrays["labels"], case.labels)


def read_with_vtk(case: Case) -> None:
    reader = vtk.vtkXMLPolyDataReader()
    reader.SetFileName(case.path("out.vtp"))
    reader.Update()
    cells, faces = reader.GetOutput().GetCellData(), reader.GetOutput().GetPolys().GetConnectivityArray()
    case.expect(vtk_to_numpy(faces).reshape(-1, 3), vtk_to_numpy(cells.GetArray("RGB")))
    np.testing.assert_array_equal(vtk_to_numpy(cells.GetArray("Label")), case.labels)


def read_with_plyfile(case: Case) -> None:
    faces = plyfile.PlyData.read(case.path("out.ply"))["face"]
    case.expect(np.vstack(faces["vertex_indices"]), np.column_stack([faces[c] for c in ("red", "green", "blue")]))
    np.testing.assert_array_equal(faces["label"], case.labels)


def read_with_pymeshlab(case: Case) -> None:
    for name in ("out.ply", "out.obj"):
        meshes = pymeshlab.MeshSet()
        meshes.load_new_mesh(case.path(name))
        case.expect(meshes.current_mesh().face_matrix(), meshes.current_mesh().face_color_matrix() * 255)


def read_with_trimesh(case: Case) -> None:
    ply = trimesh.load(case.path("out.ply"), process=False)
    case.expect(ply.faces, ply.visual.face_colors)
    for name in ("out.obj", "out.glb", "out.3mf", "out.stl"):
        np.testing.assert_allclose(trimesh.load_scene(case.path(name)).area, case.mesh.area, rtol=1e-5)
    solids = trimesh.load_scene(case.path("out.stl")).geometry
    assert len(solids) == 4 and len(solids["inlet"].faces) == np.sum(case.labels == 1)


def read_with_lib3mf_strictly(case: Case) -> None:
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(case.path("out.3mf"))
    objects = model.GetMeshObjects()
    assert reader.GetWarningCount() == 0 and objects.MoveNext()
    mesh = objects.GetCurrentMeshObject()
    assert mesh.IsManifoldAndOriented()
    properties = mesh.GetAllTriangleProperties()
    colors = [model.GetColorGroupByID(p.ResourceID).GetColor(p.PropertyIDs[0]) for p in properties]
    faces = [list(triangle.Indices) for triangle in mesh.GetTriangleIndices()]
    case.expect(np.array(faces), np.array([(color.Red, color.Green, color.Blue) for color in colors]))


def read_with_gltf_validator(case: Case) -> None:
    for path in case.folder.glob("*.glb"):
        issues = json.loads(run("node", "-e", VALIDATE_GLB, path))
        assert issues["numErrors"] == issues["numWarnings"] == 0, (path.name, issues)


def read_with_prusa_slicer(case: Case) -> None:
    for name in ("out.3mf", "slicer.3mf"):
        run("prusa-slicer", "--export-3mf", "-o", case.path("sliced.3mf"), case.path(name))
        xml = zipfile.ZipFile(case.path("sliced.3mf")).read("3D/3dmodel.model").decode()
        slots = [{"4": 1, "8": 2, "DC": 16}[code] for code in re.findall(r'mmu_segmentation="(\w+)"', xml)]
        np.testing.assert_array_equal(slots, case.labels[case.labels > 0])


def read_with_prusa_slicer_after_repainting_its_project(case: Case) -> None:
    four_extruders = ("--nozzle-diameter", "0.4,0.4,0.4,0.4", "--layer-height", "0.3")
    run("prusa-slicer", *four_extruders, "--export-3mf", "-o", case.path("project.3mf"), case.path("out.3mf"))
    script = f"clear; label 3; triangles 0-400; export '{case.path('kept.3mf')}' keep"
    run(case.binary, "run", case.path("project.3mf"), "-c", script)
    run("prusa-slicer", *four_extruders, "-g", "-o", case.path("out.gcode"), case.path("kept.3mf"))
    used = re.findall(r"^; filament used \[mm\] = (.*)", Path(case.path("out.gcode")).read_text(), re.M)[0]
    assert [float(length) > 0 for length in used.split(",")] == [True, False, True], used


def extruded_points(gcode: Path) -> dict[int, np.ndarray]:
    """For each tool, points all along the lines that it prints."""
    points: dict[int, list[np.ndarray]] = {}
    tool, at = 0, np.zeros(3)
    for line in gcode.read_text().splitlines():
        if re.fullmatch(r"T\d+", line.strip()):
            tool = int(line[1:])
        elif line.startswith("G1 "):
            words = {word[0]: float(word[1:]) for word in line.split(";")[0].split()[1:]}
            to = np.array([words.get(axis, old) for axis, old in zip("XYZ", at)])
            if words.get("E", 0) > 0 and (to != at).any():
                points.setdefault(tool, []).append(np.linspace(at, to, 2 + int(5 * np.linalg.norm(to - at))))
            at = to
    return {tool: np.vstack(lines) for tool, lines in points.items()}


def read_with_prusa_slicer_a_band_and_a_spot(case: Case) -> None:
    trimesh.creation.box(bounds=[(100, 100, 0), (120, 120, 20)]).export(case.path("box.stl"))
    # 20 pixels are 1 mm, so the spot has a radius of 3 mm around x = 106, z = 14 on the side y = 100.
    view = ("--eye=110,0,10", "--target=110,110,10", "--up=0,0,1", "--ortho=20", "--size=400x400")
    script = f"detail 0.1; label 2; band z 5,8; brush 60 120,120; export '{case.path('detail.3mf')}'"
    run(case.binary, "run", case.path("box.stl"), *view, "-c", script)
    run("prusa-slicer", "--load", str(SLICER_SETTINGS), "--dont-arrange", "-g", "-o", case.path("detail.gcode"), case.path("detail.3mf"))
    printed = extruded_points(case.folder / "detail.gcode")
    assert sorted(printed) == [0, 1], sorted(printed)
    for tool, points in printed.items():
        x, y, z = points[np.abs(points[:, :2] - 110).max(axis=1) > 9.7].T
        # How far inside the paint each point of the outer wall is. A layer is printed at its top.
        depth = np.maximum(1.5 - np.abs(z - 0.15 - 6.5), np.where(y < 100.3, 3 - np.hypot(x - 106, z - 0.15 - 14), -9))
        assert depth.min() > -0.4 if tool == 1 else depth.max() < 0.4, (tool, depth.min(), depth.max())
        assert (z < 9).any() and (z > 12).any()


def read_with_blender(case: Case) -> None:
    srgb = COLORS[case.labels] / 255
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    # Blender takes an MTL's numbers as they are.
    for name, want in (("out.glb", linear), ("out.obj", srgb)):
        blender = ("env", "PATH=/usr/bin:/bin", "blender", "--background", "--python-expr", BLENDER_IMPORT)
        printed = run(*blender, "--", case.path(name))
        np.testing.assert_allclose(json.loads(printed.split("SEEN")[1].splitlines()[0]), want, atol=2e-3)


def main(binary: str) -> int:
    readers: list[Callable[[Case], None]] = [check for name, check in globals().items() if name.startswith("read_with")]
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        case = export_all(binary, Path(folder))
        for read in readers:
            try:
                read(case)
                print(f"{read.__name__}: ok")
            except Exception as error:
                failed += 1
                print(f"{read.__name__}: {error!r}")
    print(f"{len(readers) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
