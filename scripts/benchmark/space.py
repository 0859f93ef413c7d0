"""Times models with space beside AUTO: as a boundary-value problem, and on a grid."""
import json
import math
import statistics
import sys
import tempfile
from pathlib import Path

from peer import Auto
from questions import timed
from scipy.optimize import brentq  # type: ignore
from workloads import brusselator

BRATU = """
parameters: {lambda: 1}
space: {z: [0, 1]}
equations: {u: "diff(u, z, 2) + lambda*exp(u)"}
boundary: {left: u = 0, right: u = 0}
initial: {u: 0}
domain: {u: [-1, 2]}
continuation: {parameter: lambda, range: [0.5, 4]}
"""

BRATU_FORTRAN = """
SUBROUTINE FUNC(NDIM,U,ICP,PAR,IJAC,F,DFDU,DFDP)
DOUBLE PRECISION U(2),PAR(*),F(2),DFDU(2,2),DFDP(2,*),SOURCE
SOURCE = EXP(U(1))
F = [U(2), -PAR(1)*SOURCE]
IF (IJAC > 0) DFDU = RESHAPE([0D0, -PAR(1)*SOURCE, 1D0, 0D0], [2, 2])
IF (IJAC > 1) DFDP(:,1) = [0D0, -SOURCE]
END
SUBROUTINE STPNT(NDIM,U,PAR,T)
DOUBLE PRECISION U(2),PAR(*),T
U = 0
END
SUBROUTINE BCND(NDIM,PAR,ICP,NBC,LEFT,RIGHT,FB,IJAC,DBC)
DOUBLE PRECISION PAR(*),LEFT(2),RIGHT(2),FB(2),DBC(2,*)
FB = [LEFT(1), RIGHT(1)]
IF (IJAC > 0) DBC(:,1:5) = RESHAPE([1, 0, 0, 0, 0, 1, 0, 0, 0, 0], [2, 5])
END
""" + "".join(f"SUBROUTINE {name}\nEND\n" for name in ("ICND", "FOPT", "PVLS"))

BRUSSELATOR = """
parameters: {L: 0.3, A: 2, B: 5.45, Du: 0.008, Dv: 0.004}
space: {z: [0, L]}
equations:
  u: Du*diff(u, z, 2) + A - (B + 1)*u + u^2*v
  v: Dv*diff(v, z, 2) + B*u - u^2*v
boundary:
  left: [u = A, v = B/A]
  right: [u = A, v = B/A]
initial: {u: 2, v: 2.725}
continuation: {parameter: L, range: [0.3, 0.9]}
"""
# Second differences then place the Hopf point to 2e-4, and the cycles to about 1e-3.
CELLS = 32


def furca_seconds(furca: str, text: str, kind: str, value: float, runs: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "m.yaml"
        model.write_text(text)
        run: list[str | Path] = [furca, "run", model, "--no-search", "--no-plots", "--threads",
                                 "1", "--out", f"{name}/out"]
        seconds = statistics.median(timed(run)[0] for _ in range(runs))
        result = json.loads((Path(name) / "out/result.json").read_text())
    found = [next(iter(p["parameters"].values())) for p in result["points"] if p["type"] == kind]
    has_cycles = any(branch["kind"] == "cycle" for branch in result["branches"])
    if len(found) != 1 or abs(found[0] - value) > 1e-8 or has_cycles != (kind == "hopf"):
        sys.exit(f"wrong result: no {kind} at {value}, or not its cycles")
    return seconds


def report(name: str, own: float, peer: float, compiling: float) -> None:
    print(f"{name}: {1e3 * own:.1f} ms against AUTO's {1e3 * peer:.1f}, ratio {peer / own:.2g}; "
          f"with its compilation, {(peer + compiling) / own:.2g}", flush=True)


def bratu(furca: str, runs: int) -> None:
    root = brentq(lambda s: s * math.tanh(s) - 1, 1, 2, xtol=1e-15)
    fold = 8 * (root / math.cosh(root)) ** 2
    with tempfile.TemporaryDirectory() as name:
        auto, times = Auto(BRATU_FORTRAN, Path(name), 2, [0, 4]), []
        for _ in range(runs):
            auto.seconds = 0
            auto.run("bv", IPS=4, NBC=2, NINT=0, ICP=[1], NTST=7, DS=0.2, DSMAX=0.5, A1=4.5)
            times.append(auto.seconds)
        rows = [line.split() for line in (Path(name) / "fort.7").read_text().splitlines()]
    if not any(row[0] != "0" and row[2] == "5" and abs(float(row[4]) - fold) < 1e-8
               for row in rows):
        sys.exit("wrong result: AUTO misses Bratu's fold")
    report("Bratu's fold", furca_seconds(furca, BRATU, "fold", fold, runs),
           statistics.median(times), auto.compile_seconds)


def first_cycles(furca: str, runs: int) -> None:
    on_grid = brusselator(CELLS, 0.9, [])
    assert on_grid.recipe is not None
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "m.yaml").write_text(on_grid.text)
        auto = Auto.of_model(Path(name) / "m.yaml", Path(name), None, None, None)
        on_grid.recipe(auto)
    hopf = math.pi * math.sqrt(0.012 / 0.45)
    report("the Brusselator's first cycles", furca_seconds(furca, BRUSSELATOR, "hopf", hopf, runs),
           auto.seconds, auto.compile_seconds)


def space(furca: str, runs: int) -> None:
    bratu(furca, runs)
    first_cycles(furca, runs)
