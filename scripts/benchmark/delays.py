"""Times Mackey-Glass up to its second doubling, beside DDE-BIFTOOL under Octave."""
import json
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from questions import timed
from workloads import ROOT

DOUBLINGS = [1.3249215, 1.5792962]


def check(who: str, found: list[float]) -> None:
    if len(found) != 2 or any(abs(a - b) > 1e-6 for a, b in zip(sorted(found), DOUBLINGS)):
        sys.exit(f"wrong result: {who} has the doublings {found}")


def peer_seconds(peer: Path, scratch: Path) -> float:
    """Its own count of processor time, which leaves out the start of Octave."""
    with tarfile.open(peer / "biftool.tar.xz") as archive:
        archive.extractall(scratch)
    home = next(scratch.rglob("ddebiftool_utilities")).parent
    one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    text = subprocess.run(["octave-cli", peer / "biftool_mackey_glass.m"], text=True, check=True,
                          capture_output=True,
                          env=os.environ | one_thread | {"BIFTOOL": str(home)}).stdout
    rows = re.findall(r"period doubling +(\S+) +\((\S+) s", text)
    check("DDE-BIFTOOL", [float(value) for value, _ in rows])
    return float(rows[-1][1])


def delays(furca: str, peer: Path | None, runs: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        run: list[str | Path] = [furca, "run", ROOT / "models/mackey-glass.yaml", "--range",
                                 "0:1.62", "--no-search", "--no-plots", "--threads", "1", "--out",
                                 f"{name}/out"]
        own = statistics.median(timed(run)[0] for _ in range(runs))
        points = json.loads((Path(name) / "out/result.json").read_text())["points"]
        check("furca", [p["parameters"]["tau"] for p in points if p["type"] == "period_doubling"])
        line = f"Mackey-Glass to its second doubling: {1e3 * own:.1f} ms"
        if peer is not None:
            seconds = peer_seconds(peer, Path(name) / "peer")
            line += f" against DDE-BIFTOOL's {seconds:.1f} s, ratio {seconds / own:.0f}"
    print(line)
