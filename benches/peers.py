"""Times one peer and prints JSON. Each runs in a process of its own: peers.py f3d|embree|meshlab FOLDER"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import workloads


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def f3d_frame(folder: Path) -> dict[str, object]:
    import f3d

    engine = f3d.Engine.create(True)
    engine.window.size = (1280, 960)
    engine.scene.add(str(folder / "1M.ply"))
    engine.window.render()

    def turn() -> None:
        engine.window.camera.azimuth(10)
        engine.window.render()

    return {"frame": statistics.median(seconds(turn) for _ in range(21)), "version": f3d.__version__}


def embree(folder: Path) -> dict[str, object]:
    from embreex import mesh_construction, rtcore_scene

    vertices, faces = workloads.split_in_four(workloads.split_in_four(workloads.bunny()))
    faces = faces.astype(np.int32)
    rays = np.fromfile(folder / "rays.f32", np.float32).reshape(-1, 2, 3)
    origins, directions = rays[:, 0].copy(), rays[:, 1].copy()
    builds = []
    for _ in range(5):
        scene = rtcore_scene.EmbreeScene()
        mesh_construction.TriangleMesh(scene, vertices, faces)
        # The first query builds the BVH.
        builds.append(seconds(lambda: scene.run(origins[:1], directions[:1])))
    casting = statistics.median(seconds(lambda: scene.run(origins, directions)) for _ in range(7))
    return {"build": statistics.median(builds), "rays": casting, "hits": int((scene.run(origins, directions) >= 0).sum())}


def meshlab(folder: Path) -> dict[str, object]:
    import pymeshlab

    def load(extension: str) -> float:
        return seconds(lambda: pymeshlab.MeshSet().load_new_mesh(str(folder / f"1M.{extension}")))

    return {extension: load(extension) for extension in workloads.FORMATS}


if __name__ == "__main__":
    peer = {"f3d": f3d_frame, "embree": embree, "meshlab": meshlab}[sys.argv[1]]
    print(json.dumps(peer(Path(sys.argv[2]))))
