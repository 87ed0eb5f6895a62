"""Write open dental arches to fit and score the wand on: make_arches.py FOLDER [SEED].

Their crowns have cusps and grooves, are high or low, and touch. They are generated, and no scan of anyone. Each is
`arch-N.ply`, with the tooth of each triangle in `arch-N.npz`, where 0 is the gum.
"""
import sys
from pathlib import Path

import numpy as np

ARCHES = 8
COLUMNS, ROWS = 330, 50
# Millimetres along the arch, from the last molar to the first incisor, and the cusps of each.
TEETH = [(10.0, 4), (11.0, 4), (7.0, 2), (7.0, 2), (7.5, 1), (6.0, 1), (6.5, 1)]


def crown(along: np.ndarray, across: np.ndarray, cusps: int, groove: float, reach: float) -> np.ndarray:
    """From 0 to about 1, over coordinates in which the tooth reaches from -1 to 1. Its grooves end at `reach`."""
    dome = np.clip(1 - np.abs(along) ** 3 - np.abs(across) ** 3, 0, None) ** 0.45
    furrows = np.exp(-np.abs(across) / 0.2) * (cusps > 1) + 0.8 * np.exp(-np.abs(along) / 0.2) * (cusps > 2)
    return dome * (1 - groove * np.minimum(furrows, 1.2) * np.clip(reach - np.hypot(along, across), 0, 1))


def arch(random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    teeth = TEETH + TEETH[::-1]
    length = sum(width for width, _ in teeth)
    along, across = np.meshgrid(np.linspace(-6, length + 6, COLUMNS), np.linspace(-10, 10, ROWS), indexing="ij")
    along, across = along + random.normal(0, 0.04, along.shape), across + random.normal(0, 0.04, along.shape)
    height, groove, overlap = random.uniform(2.5, 7), random.uniform(0.15, 0.5), random.uniform(1.0, 1.1)
    reach = random.uniform(1.2, 2.2)
    starts = np.cumsum([0] + [width for width, _ in teeth])
    crowns = np.array([
        height * random.uniform(0.85, 1.15) * crown(
            (along - start - width / 2) / (overlap * width / 2),
            (across - random.normal(0, 0.4)) / (2.8 + 0.6 * cusps), cusps, groove, reach)
        for start, (width, cusps) in zip(starts, teeth)])
    gum = -random.uniform(0.04, 0.12) * across**2 + 0.3 * np.sin(along / random.uniform(2, 4))
    angle, radius = np.pi * along / length, length / np.pi * random.uniform(0.8, 1.0) + across
    up = gum + crowns.max(0) + random.normal(0, 0.02, along.shape)
    points = np.stack([radius * np.cos(angle), 1.15 * radius * np.sin(angle), up], -1).reshape(-1, 3)

    a = (np.arange(COLUMNS - 1)[:, None] * ROWS + np.arange(ROWS - 1)).ravel()
    triangles = np.concatenate([np.stack([a, a + 1, a + ROWS], 1), np.stack([a + 1, a + ROWS + 1, a + ROWS], 1)])
    heights = crowns.reshape(len(teeth), -1)[:, triangles].mean(2)
    return points, triangles, np.where(heights.max(0) > 0.05, 1 + heights.argmax(0), 0).astype(np.uint8)


def write_ply(path: Path, points: np.ndarray, triangles: np.ndarray) -> None:
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n")
    faces = np.zeros(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    path.write_bytes(header.encode() + points.astype("<f4").tobytes() + faces.tobytes())


def main(folder: str, seed: str = "0") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(int(seed))
    for number in range(ARCHES):
        points, triangles, tooth = arch(random)
        write_ply(Path(folder, f"arch-{number}.ply"), points, triangles)
        np.savez_compressed(Path(folder, f"arch-{number}.npz"), people=tooth[None], classes=np.minimum(tooth, 1) + 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
