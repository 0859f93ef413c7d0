"""Times whole processes of furca beside AUTO-07p, as medians of alternating runs.

"same work" is `furca run --no-search --no-plots --threads 1` against AUTO's runs.
"as used" is a plain `furca run` against AUTO's compilation and runs.
`scale` times large models, `cases` every test case, and `python` what the Python package adds.
`sensitivities` and `basins` time those questions, `ring` a large symmetric network, `chain` 200
oscillating neurons, `space` two PDEs beside AUTO, `delays` Mackey-Glass, and `web` the engine of
the page.
A time counts only if the result is right.
"""
import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from chain import chain
from delays import delays
from package_overhead import package_overhead
from peer import Auto
from questions import basins, sensitivities
from ring import ring
from space import space
from web import web
from workloads import ROOT, Workload, brusselator, further_workloads, main_workloads

LEAN = ["--no-search", "--no-plots", "--threads", "1"]
OTHERS = ["scale", "cases", "python", "sensitivities", "basins", "ring", "chain", "space",
          "delays", "web"]


def time_furca(command: list[str], workload: Workload, folder: Path, flags: list[str]) -> float:
    model, out = folder / "m.yaml", folder / "out"
    model.write_text(workload.text)
    began = time.perf_counter()
    subprocess.run([*command, "run", model, "--out", out, *workload.args, *flags], check=True,
                   capture_output=True)
    seconds = time.perf_counter() - began
    workload.check(out)
    return seconds


def time_and_memory(furca: str, workload: Workload, runs: int) -> str:
    with tempfile.TemporaryDirectory() as name:
        peak = Path(name) / "peak"
        command = ["/usr/bin/time", "--format=%M", f"--output={peak}", furca]
        seconds = min(time_furca(command, workload, Path(name), []) for _ in range(runs))
        return f"{seconds:8.3f} s {int(peak.read_text()) / 1024:6.1f} MB"


def scale(furca: str) -> None:
    lean = ["--no-cycles", "--no-search"]
    sizes: list[tuple[int, float, list[str]]] = [(100, 1.8, lean), (1000, 1.8, lean),
                                                 (100, 0.9, []), (100, 1.8, []),
                                                 (500, 0.9, []), (1000, 0.9, [])]
    for cells, top, args in sizes:
        runs = 3 if args else 1
        print(f"{2 * cells} variables, L to {top} {' '.join(args)}".ljust(52),
              time_and_memory(furca, brusselator(cells, top, args), runs), flush=True)


def cases(furca: str) -> None:
    for path in sorted((ROOT / "tests/cases").glob("*.expect.json")):
        name = path.name.removesuffix(".expect.json")
        model = next(ROOT.glob(f"[mt]*/**/{name}.yaml"))
        for run in json.loads(path.read_text())["runs"]:
            workload = Workload(model.read_text(), None, [], run["args"])
            print(time_and_memory(furca, workload, 1), name, *run["args"], flush=True)


def measure(furca: str, workload: Workload, runs: int) -> list[float]:
    """In ms: AUTO's runs, furca's on the same work and as used, and AUTO's compilation."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, rows = Path(scratch), []
        if workload.recipe is None:
            plain = statistics.median(time_furca([furca], workload, folder, []) for _ in range(3))
            return [math.nan, math.nan, 1e3 * plain, math.nan]
        (folder / "m.yaml").write_text(workload.text)
        auto = Auto.of_model(folder / "m.yaml", folder, workload.value, workload.guess,
                             workload.second)
        for _ in range(runs):
            auto.seconds = 0
            workload.recipe(auto)
            rows.append([auto.seconds, time_furca([furca], workload, folder, LEAN),
                         time_furca([furca], workload, folder, []), auto.compile_seconds])
    return [1e3 * statistics.median(column) for column in zip(*rows)]


def beside_auto(furca: str, workloads: dict[str, Workload], runs: int) -> None:
    same, used = [], []
    in_means = main_workloads()
    print(f"{'ms':16}{'AUTO':>9}{'compile':>9}{'same work':>11}{'ratio':>7}{'as used':>9}"
          f"{'ratio':>7}")
    for name, workload in workloads.items():
        peer, lean, full, compiling = measure(furca, workload, runs)
        print(f"{name:16}{peer:9.1f}{compiling:9.0f}{lean:11.1f}{peer / lean:7.1f}{full:9.1f}"
              f"{(peer + compiling) / full:7.1f}".replace("nan", "  -"), flush=True)
        if name in in_means:
            same.append(peer / lean)
            used.append((peer + compiling) / full)
    for title, ratios in (("same work", same), ("as used", used)) if same else ():
        print(f"{title}: geometric mean {statistics.geometric_mean(ratios):.1f}, "
              f"least {min(ratios):.1f}")


def main() -> None:
    workloads = main_workloads() | further_workloads()
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join([*workloads, *OTHERS]))
    parser.add_argument("--furca", default=str(ROOT / "build/furca"))
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--biftool", type=Path, metavar="FOLDER",
                        help="with biftool.tar.xz and biftool_mackey_glass.m, the peer of `delays`")
    args = parser.parse_args()
    names = args.names or [*workloads, *(name for name in OTHERS if name != "cases")]
    if unknown := set(names) - {*workloads, *OTHERS}:
        parser.error(f"there is no workload {unknown.pop()}")
    if chosen := {name: workloads[name] for name in names if name in workloads}:
        beside_auto(args.furca, chosen, args.runs)
    if "scale" in names:
        scale(args.furca)
    if "cases" in names:
        cases(args.furca)
    if "python" in names:
        package_overhead(args.furca, 11 * args.runs)
    if "sensitivities" in names:
        sensitivities(args.furca, args.runs)
    if "basins" in names:
        basins(args.furca)
    if "ring" in names:
        ring(args.furca, args.runs)
    if "chain" in names:
        chain(args.furca)
    if "space" in names:
        space(args.furca, args.runs)
    if "delays" in names:
        delays(args.furca, args.biftool, args.runs)
    if "web" in names:
        web(args.furca, main_workloads(), args.runs)


if __name__ == "__main__":
    main()
