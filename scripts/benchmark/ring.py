"""Times a ring of 200 cells beside one of 20, for three branch points and their branches."""
import json
import math
import statistics
import sys
import tempfile
from pathlib import Path

from questions import timed

# The ring keeps its length, so more cells resolve the same patterns.
TURING_RING = """
sizes: {N: 20}
indices: {i: {range: [1, N], ring: true}}
parameters: {a: 3, b: 3, D: (N/20)^2}
equations:
  u[i]: a - (b + 1)*u[i] + u[i]^2*v[i] + D*(u[i-1] - 2*u[i] + u[i+1])
  v[i]: b*u[i] - u[i]^2*v[i] + 10*D*(v[i-1] - 2*v[i] + v[i+1])
initial: {u: 3, v: 1}
continuation: {parameter: b, range: [3, 4.6]}
"""


def onsets(cells: int) -> list[float]:
    """Of the uniform state's first three modes, in closed form."""
    losses = [(cells / 20)**2 * 2 * (1 - math.cos(2 * math.pi * mode / cells))
              for mode in range(1, cells // 2)]
    return sorted((1 + loss) * (1 + 9 / (10 * loss)) for loss in losses)[:3]


def seconds_for(furca: str, cells: int, runs: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "ring.yaml"
        model.write_text(TURING_RING)
        run: list[str | Path] = [furca, "run", model, "--set", f"N={cells}", "--no-search",
                                 "--no-cycles", "--no-plots", "--threads", "1", "--out",
                                 f"{name}/out"]
        seconds = statistics.median(timed(run)[0] for _ in range(runs))
        result = json.loads((Path(name) / "out/result.json").read_text())
    found = [point["parameters"]["b"] for point in result["points"]]
    originals = [branch for branch in result["branches"] if "copy_of" not in branch]
    if len(originals) < 4 or result["warnings"] or any(
            min(abs(value - onset) for value in found) > 1e-8 for onset in onsets(cells)):
        sys.exit(f"wrong result: the ring of {cells} cells lacks a point or a branch")
    return seconds


def ring(furca: str, runs: int) -> None:
    small, large = (seconds_for(furca, cells, runs) for cells in (20, 200))
    print(f"a ring of 200 cells: {large:.2f} s against {small:.2f} s for 20, ratio "
          f"{large / small:.1f}")
