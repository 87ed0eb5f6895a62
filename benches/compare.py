"""Runs Facepaint beside its peers and prints the figures of docs/performance.md, each with its target: compare.py BINARY FOLDER"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import growth
import workloads

TRIANGLES = 1_114_656
HERE = Path(__file__).parent


@dataclass
class Cost:
    seconds: float
    megabytes: float


def process(*command: object) -> Cost:
    # GNU time reports the child's own peak. Asked from here, the kernel would add this interpreter's.
    started = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], capture_output=True, text=True, check=True)
    return Cost(time.perf_counter() - started, int(done.stderr.split()[-1]) * 1024 / 1e6)


def in_turns(runs: int, *commands: list[object]) -> list[Cost]:
    """Medians after one warm-up. The commands take turns, so that drift reaches all alike."""
    rounds = [[process(*command) for command in commands] for _ in range(runs + 1)][1:]
    return [
        Cost(statistics.median(c.seconds for c in costs), statistics.median(c.megabytes for c in costs))
        for costs in zip(*rounds)
    ]


def last_json(*command: object) -> dict[str, Any]:
    return json.loads(subprocess.check_output(list(map(str, command)), text=True).splitlines()[-1])


def xdotool(words: str) -> None:
    subprocess.run(["xdotool", *words.split()], check=True, stdout=subprocess.DEVNULL)


def window(binary: str, model: Path, is_cloud: bool = False) -> dict[str, float]:
    """Drives the real window, panels and default MSAA included, and reads the times from its log."""
    with tempfile.TemporaryDirectory() as home:
        log = Path(home, "log")
        environment = {**os.environ, "RUST_LOG": "facepaint=debug", "XDG_STATE_HOME": home, "XDG_CONFIG_HOME": home}

        def wait_for(pattern: str, start: int = 0) -> None:
            deadline = time.monotonic() + 120
            while not re.search(pattern, log.read_text()[start:]):
                if time.monotonic() > deadline:
                    raise TimeoutError(f"the window never logged {pattern!r}")
                time.sleep(0.005)

        def frames(start: int) -> list[float]:
            return [float(ms) / 1e3 for ms in re.findall(r"frame: ([\d.]+) ms", log.read_text()[start:])]

        def paint(gesture: str, command: str) -> None:
            """Ends once the window has been idle for a while."""
            xdotool(gesture)
            wait_for(f"{command}: ")
            length = -1
            while length < (length := len(log.read_text())):
                time.sleep(3)

        def orbit() -> list[float]:
            start = len(log.read_text())
            moves = " ".join(f"mousemove {500 + step} 300 sleep 0.008" for step in range(400))
            xdotool(f"mousemove 500 300 mousedown 3 {moves} mouseup 3")
            return frames(start)

        with log.open("w") as out, subprocess.Popen([binary, model, "--size=1280x960"], stderr=out, env=environment) as app:
            try:
                wait_for(r"frame: .*(partial|full)")
                # That frame compiles the shaders, whatever the model.
                first_frame_end = len(log.read_text())
                started = time.perf_counter()
                xdotool("mousemove 790 480 mousedown 1 mouseup 1")
                wait_for(r"click: ")
                answered = time.perf_counter() - started
                wait_for(r"click: [\s\S]*frame: .*full")
                time.sleep(8)
                moving = statistics.median(orbit())
                if is_cloud:
                    return {"moving": moving}
                xdotool("search --onlyvisible --name facepaint windowfocus --sync")
                gpu_bytes = float(re.findall(r"GPU bytes a triangle: ([\d.]+)", log.read_text())[0])
                paint("key Home f sleep 3 mousemove 720 480 click 1", "fill")
                peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{app.pid}/status").read_text())[0]
                paint("key shift+r", "rest")
                paint("key ctrl+z", "undo")
                longest = max(frames(first_frame_end))
                return {"click": answered, "moving": moving, "gpu": gpu_bytes, "peak": 1024 * int(peak), "longest": longest}
            finally:
                app.kill()


def row(job: str, ours: str, peer: str, ratio: str, must: str, is_met: bool) -> None:
    print(f"| {job} | {ours} | {peer} | {ratio} | {must} | {'yes' if is_met else '**no**'} |", flush=True)


def faster(job: str, ours: float, name: str, theirs: float, must: float) -> None:
    row(job, f"{ours:.3f} s", f"{name} {theirs:.3f} s", f"{theirs / ours:.1f}x faster", f"{must:g}x", theirs / ours >= must)


def whole_process(binary: str, folder: Path, extension: str) -> None:
    picture, name = folder / "picture.png", extension.upper()

    def render(size: str) -> list[object]:
        return [binary, "render", folder / f"{size}.{extension}", "--msaa=1", "--size=1280x960", "-o", picture]

    f3d = ["f3d", "--dry-run", "--resolution=1280,960", f"--output={picture}", folder / f"1M.{extension}"]
    (ours, theirs), (large,) = in_turns(5, render("1M"), f3d), in_turns(3, render("11M"))
    faster(f"File to PNG, {name}", ours.seconds, "F3D", theirs.seconds, 4 if extension == "obj" else 2)
    share = ours.megabytes / theirs.megabytes
    row(f"Its peak memory, {name}", f"{ours.megabytes:.0f} MB", f"F3D {theirs.megabytes:.0f} MB", f"{share:.2f}", "0.6", share <= 0.6)
    factor, added = large.seconds / ours.seconds, (large.megabytes - ours.megabytes) * 1e6 / (9 * TRIANGLES)
    cost, ratio = f"{large.seconds:.2f} s, {large.megabytes:.0f} MB", f"{factor:.1f}x the time, {added:.0f} B a triangle"
    row(f"11M to PNG, {name}", cost, "1M", ratio, "11x, 100 B", factor <= 11 and added <= 100)


def part_tools(binary: str, folder: Path) -> None:
    def clicks(size: str, count: int) -> list[object]:
        script = "; undo; ".join(f"wand @{5000 + 97_003 * click}" for click in range(count))
        return [binary, "run", folder / f"{size}.ply", "-c", script]

    picture = [binary, "render", folder / "1M.ply", "--msaa=1", "--size=1280x960", "-o", folder / "picture.png"]
    (render, first, eleven), (large,) = in_turns(3, picture, clicks("1M", 1), clicks("1M", 11)), in_turns(1, clicks("11M", 1))
    for job, seconds, most in (("first", first.seconds, 8), ("later", (eleven.seconds - first.seconds) / 10, 0.3)):
        share = seconds / render.seconds
        row(f"Wand, {job} click", f"{seconds:.3f} s", f"`render` {render.seconds:.3f} s", f"{share:.2f}", f"{most}", share <= most)
    factor = large.seconds / first.seconds
    row("Wand, first click, 11M", f"{large.seconds:.2f} s", "1M", f"{factor:.1f}x the time", "10x", factor <= 10)


def learning(binary: str, folder: Path) -> None:
    herd = workloads.make_herd(folder / "herd")
    for model in herd[1:]:
        subprocess.run([binary, "run", model, "-c", "clear; segment 5; save overwrite"], check=True, capture_output=True)
    os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    (cost,) = in_turns(3, [binary, "run", herd[0], "-c", f"learn '{herd[0].parent}'"])
    row("`learn` on 100,000 triangles from five cached examples", f"{cost.seconds:.2f} s", "", "", "3 s", cost.seconds <= 3)


def clouds(binary: str, folder: Path) -> None:
    count, picture = 10_000_000, folder / "picture.png"
    ply, laz = workloads.make_survey(folder, count)

    def render(model: Path) -> list[object]:
        return [binary, "render", model, "--msaa=1", "--size=1280x960", "-o", picture]

    f3d = ["f3d", "--dry-run", "--resolution=1280,960", f"--output={picture}", ply]
    lasso = [binary, "run", ply, "--size=1280x960", "-c", "lasso 0,0 1280,0 1280,960 0,960"]
    ours, theirs, lassoed = in_turns(3, render(ply), f3d, lasso)
    faster("10M points to PNG, PLY", ours.seconds, "F3D", theirs.seconds, 5)
    share = lassoed.seconds / ours.seconds
    row("Lasso round 10M points", f"{lassoed.seconds:.2f} s", f"`render` {ours.seconds:.2f} s", f"{share:.2f}", "1.5", share <= 1.5)

    ours, theirs = in_turns(3, render(laz), [sys.executable, "-c", "import laspy, sys; laspy.read(sys.argv[1])", laz])
    share, each = ours.seconds / theirs.seconds, ours.megabytes * 1e6 / count
    row("10M points to PNG, LAZ", f"{ours.seconds:.2f} s", f"laspy's read {theirs.seconds:.2f} s", f"{share:.2f}", "1.5", share <= 1.5)
    row("Its peak memory", f"{ours.megabytes:.0f} MB", "", f"{each:.0f} B a point", "60 B", each <= 60)

    small, _ = workloads.make_survey(folder, 1_000_000)
    script = "points 0-40,1000-1040; label 2; points 60-120,50060-50120; learn"
    first, second = in_turns(1, *([binary, "run", small, "-c", script + more] for more in ("", "; undo; points 500000-500030; learn")))
    for job, seconds, most in (("first", first.seconds, 15), ("after a dab", second.seconds - first.seconds, 3)):
        row(f"`learn` on 1M points, {job}", f"{seconds:.2f} s", "", "", f"{most} s", seconds <= most)


def large_edits(binary: str, folder: Path) -> None:
    jobs = (
        ("Lasso round the model", "lasso 0,0 1280,0 1280,960 0,960", {"1M": 2, "11M": 3}),
        ("Step of a 200-pixel brush", "brush 200 640,480 650,480", {"1M": 2, "11M": 3}),
        ("First fill", "fill @100 20", {"11M": 1.5}),
    )
    for size in ("1M", "11M"):
        model, own = folder / f"{size}.ply", [job for job in jobs if size in job[2]]
        picture = [binary, "render", model, "--msaa=1", "--size=1280x960", "-o", folder / "picture.png"]
        render, *costs = in_turns(3, picture, *([binary, "run", model, "--size=1280x960", "-c", job[1]] for job in own))
        for (job, _, limits), cost in zip(own, costs):
            share, most = cost.seconds / render.seconds, limits[size]
            row(f"{job}, {size}", f"{cost.seconds:.2f} s", f"`render` {render.seconds:.2f} s", f"{share:.2f}", f"{most}", share <= most)


def large_windows(ply: dict[str, float], stl: dict[str, float]) -> None:
    for name, times, most in (("PLY", ply, 110), ("STL", stl, 110)):
        each = times["peak"] / (10 * TRIANGLES)
        job, gpu = f"The window's peak memory after a fill, 11M {name}", f"{times['gpu']:.0f} B a triangle in GPU buffers"
        row(job, f"{times['peak'] / 1e6:.0f} MB", gpu, f"{each:.0f} B a triangle", f"{most} B", each <= most)
    share = ply["longest"] / ply["moving"]
    row("Longest frame while 11M loads and is painted", f"{ply['longest']:.3f} s", f"a moving frame {ply['moving']:.3f} s", f"{share:.1f}", "5", share <= 5)


def opening_a_print(binary: str, folder: Path) -> None:
    ours, theirs = in_turns(3, [binary, "pick", folder / "1M.3mf", "--at=640,480"], ["prusa-slicer", "--info", folder / "1M.3mf"])
    faster("Load and one pick, 3MF", ours.seconds, "`prusa-slicer --info`", theirs.seconds, 4)


def keeping(binary: str, folder: Path) -> None:
    for extension in ("ply", "obj"):
        script = f"triangles 0-300000; export '{folder}/copy.{extension}'"
        plain, kept = in_turns(3, *([binary, "run", folder / f"1M.{extension}", "-c", script + word] for word in ("", " keep")))
        share = kept.seconds / plain.seconds
        row(f"`keep`, {extension.upper()}", f"{kept.seconds:.3f} s", f"a plain export {plain.seconds:.3f} s", f"{share:.2f}", "2", share <= 2)


def main(binary: str, folder: Path) -> None:
    workloads.make(folder)
    core = last_json("cargo", "bench", "--quiet", "--locked", "--bench", "core", "--", folder)
    f3d, embree, meshlab = (last_json(sys.executable, HERE / "peers.py", peer, folder) for peer in ("f3d", "embree", "meshlab"))
    print(f"{os.cpu_count()} cores; adapter {core['adapter']}; frames beside F3D {f3d['version']}.")
    print(f"Of the million rays, {core['hits']} hit for Facepaint and {embree['hits']} for Embree.\n")
    print("| Job | Facepaint | Beside | Ratio | Must reach | Met |\n|---|---|---|---|---|---|")
    for extension in workloads.FORMATS:
        whole_process(binary, folder, extension)
    faster("Full-detail frame, 1 sample", core["frame"], "F3D", f3d["frame"], 2)
    windows = {size: window(binary, folder / f"{size}.ply") for size in ("1M", "11M")}
    for size, times in windows.items():
        faster(f"Frame while the view moves, {size}", times["moving"], "F3D on 1M", f3d["frame"], 8)
    moving = window(binary, workloads.make_survey(folder, 10_000_000)[0], is_cloud=True)["moving"]
    row("Frame while the view moves, 10M points", f"{moving:.3f} s", "", "", "0.033 s", moving <= 0.033)
    large_windows(windows["11M"], window(binary, folder / "11M.stl"))
    faster("BVH build", core["build"], "Embree", embree["build"], 1)
    share = core["rays"] / embree["rays"]
    row("1M camera rays, one thread", f"{core['rays']:.3f} s", f"Embree {embree['rays']:.3f} s", f"{share:.2f} of its time", "1.5", share <= 1.5)
    click, allowed = windows["11M"]["click"], windows["11M"]["moving"] + core["scan"]
    row("First click, 11M", f"{click:.3f} s", f"a moving frame and a full scan {allowed:.3f} s", f"{click / allowed:.2f}", "1", click <= allowed)
    small, large = core["brush"]
    for job, key in (("Brush step", "step"), ("Its undo", "undo")):
        share, painted = large[key] / small[key], f"{large['triangles']} triangles"
        row(f"{job}, 11M, {painted}", f"{large[key] * 1e3:.3f} ms", f"1M {small[key] * 1e3:.3f} ms", f"{share:.2f}", "2", share <= 2)
    large_edits(binary, folder)
    part_tools(binary, folder)
    learning(binary, folder)
    clouds(binary, folder)
    keeping(binary, folder)
    opening_a_print(binary, folder)
    growth.rows(binary, folder)
    for extension, theirs in meshlab.items():
        (ours,) = in_turns(3, [binary, "pick", folder / f"1M.{extension}", "--at=640,480"])
        print(f"| Load and one pick, {extension.upper()} | {ours.seconds:.3f} s | MeshLab's load {theirs:.3f} s | {theirs / ours.seconds:.1f}x faster | | |")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
