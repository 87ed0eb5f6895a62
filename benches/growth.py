"""What ten times the slivers, objects or labels cost. Alone, it prints its own rows: growth.py BINARY FOLDER"""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

MOST_GROWTH = 20


def cylinder(path: Path, sides: int, lean: float) -> None:
    """Four slivers for each side, as a CAD program exports it. It is 4 high, and leans by that many radians."""
    ring = [(math.cos(math.tau * side / sides), math.sin(math.tau * side / sides)) for side in range(sides)]
    points = [(x, y, z) for z in (-2, 2) for x, y in ring] + [(0, 0, -2), (0, 0, 2)]
    cos, sin = math.cos(lean), math.sin(lean)
    lines = [f"v {x} {cos * y - sin * z} {sin * y + cos * z}" for x, y, z in points]
    for a in range(1, sides + 1):
        b = a % sides + 1
        lines += [f"f {2 * sides + 1} {b} {a}", f"f {a} {b} {b + sides}", f"f {a} {b + sides} {a + sides}"]
        lines += [f"f {2 * sides + 2} {a + sides} {b + sides}"]
    path.write_text("\n".join(lines) + "\n")


def objects(path: Path, count: int) -> None:
    path.write_text("".join(f"o o{n}\nv {n} 0 0\nv {n} 1 0\nv {n} 0 1\nf -3 -2 -1\n" for n in range(count)))


def seconds_of(binary: str, model: Path, script: str) -> float:
    """The best of three whole processes."""
    script_file = model.with_name("script.txt")
    script_file.write_text(script)
    times = []
    for _ in range(3):
        started = time.perf_counter()
        subprocess.run([binary, "run", model, "--script", script_file], capture_output=True, check=True)
        times.append(time.perf_counter() - started)
    return min(times)


def rows(binary: str, folder: Path) -> None:
    model = folder / "growth.obj"
    painted = folder / "painted.3mf"
    stripe = "detail 0.05; band z 0.5,0.8"

    def on_slivers(script: str, lean: float, before: str = "") -> Callable[[int], float]:
        def measure(triangles: int) -> float:
            if before:
                # With other triangles than the model's, so that nothing can simply be copied.
                cylinder(model, triangles // 4 + 1, lean)
                seconds_of(binary, model, f"{before.format(triangles // 3)}; export '{painted}' overwrite")
            cylinder(model, triangles // 4, lean)
            return seconds_of(binary, model, script)

        return measure

    def label_each(count: int) -> str:
        objects(model, count)
        return "".join(f"label ={100_000 + n}; object o{n}\n" for n in range(count))

    def keep_again(count: int) -> float:
        kept = folder / "kept.obj"
        seconds_of(binary, model, f"{label_each(count)}export '{kept}' keep overwrite")
        return seconds_of(binary, kept, f"label 1; triangles 0; export '{folder}/again.obj' keep overwrite")

    jobs = (
        ("Lasso, slivers", 4000, on_slivers("lasso 0,0 1280,0 1280,960 0,960", 0.7)),
        ("Brush, slivers", 4000, on_slivers("brush 200 600,480 700,480", 0.7)),
        ("Transfer, slivers", 4000, on_slivers(f"transfer '{painted}'", 0.7, "triangles 0-{}")),
        ("Mirror of a detail stripe, slivers", 400, on_slivers(f"{stripe}; mirror z", 0)),
        ("Transfer of a detail stripe, slivers", 400, on_slivers(f"transfer '{painted}'", 0, stripe)),
        ("A label for each object, by script", 5000, lambda count: seconds_of(binary, model, label_each(count))),
        ("OBJ `keep`, label materials", 5000, keep_again),
    )
    for job, size, measure in jobs:
        small, large = measure(size), measure(10 * size)
        is_met = "yes" if large <= MOST_GROWTH * small else "**no**"
        costs = f"{10 * size}: {large:.3f} s | {size}: {small:.3f} s | {large / small:.1f}x the time"
        print(f"| {job} | {costs} | {MOST_GROWTH}x | {is_met} |", flush=True)


if __name__ == "__main__":
    rows(sys.argv[1], Path(sys.argv[2]))
