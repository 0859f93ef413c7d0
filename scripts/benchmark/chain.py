"""Times a plain run of a chain of 200 FitzHugh-Nagumo cells, with all its Hopf points."""
import json
import math
import sys
import tempfile
from pathlib import Path

from questions import timed

CELLS = 200
CHAIN = f"""
sizes: {{N: {CELLS}}}
indices: {{i: [1, N]}}
parameters: {{I: 0, a: 0.7, b: 0.8, eps: 0.08, D: 1}}
equations:
  v[i]: v[i] - v[i]^3/3 - w[i] + I + D*(v[max(i-1,1)] - 2*v[i] + v[min(i+1,N)])
  w[i]: eps*(v[i] + a - b*w[i])
initial: {{v: -1.2, w: -0.6}}
continuation: {{parameter: I, range: [0, 2]}}
"""


def hopf_points() -> list[float]:
    """Of the uniform state, where the trace of one of its cosine modes vanishes."""
    squares = [1 - 0.08 * 0.8 - 2 * (1 - math.cos(math.pi * mode / CELLS)) for mode in range(CELLS)]
    voltages = [side * math.sqrt(square) for square in squares if square > 0 for side in (-1, 1)]
    return sorted((v + 0.7) / 0.8 - v + v**3 / 3 for v in voltages)


def chain(furca: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "chain.yaml").write_text(CHAIN)
        seconds, _ = timed(["/usr/bin/time", "--format=%M", f"--output={folder / 'peak'}", furca,
                            "run", folder / "chain.yaml", "--out", folder / "out"])
        peak = int((folder / "peak").read_text()) / 1024
        result = json.loads((folder / "out/result.json").read_text())
    found = sorted(one["parameters"]["I"] for one in result["points"] if one["type"] == "hopf")
    exact = hopf_points()
    if not result["complete"] or len(found) != len(exact) or math.dist(found, exact) > 1e-8:
        sys.exit("wrong result: the chain is unfinished, or lacks a Hopf point")
    print(f"a chain of {2 * CELLS} variables: {seconds:.0f} s, {peak:.0f} MB, {len(found)} Hopf "
          f"points, {len(result['points']) - len(found)} other points, "
          f"{len(result['warnings'])} warnings")
