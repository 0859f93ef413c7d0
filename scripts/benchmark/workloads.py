"""The benchmark's models, and for each the AUTO runs that an expert would make.

Each recipe stops its branches where they end, so that AUTO retraces nothing. Its mesh and step are
the cheapest of a grid at which AUTO places the folds of cycles, Rossler's doublings and Lorenz's
homoclinic value to 2e-7. It then misses the two doublings of Hodgkin-Huxley.
"""
import cmath
import json
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from peer import Auto
from scipy.optimize import brentq  # type: ignore

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Workload:
    text: str  # the model file
    recipe: Callable[[Auto], object] | None  # none where AUTO cannot do it unaided
    expected: list[tuple[str, float, float]]  # type, parameter and tolerance of points to find
    args: list[str] = field(default_factory=list)
    value: float | None = None  # where AUTO starts, and near which state
    guess: list[float] | None = None
    second: str | None = None  # the second parameter

    def check(self, out: Path) -> None:
        points = json.loads((out / "result.json").read_text())["points"]
        for kind, value, tolerance in self.expected:
            found = [next(iter(p["parameters"].values())) for p in points if p["type"] == kind]
            if not any(abs(x - value) <= tolerance * max(1, abs(value)) for x in found):
                sys.exit(f"wrong result: no {kind} at {value}")


def shipped(name: str, recipe: Callable[[Auto], object] | None, count: int | None = None,
            run: int = 0) -> Workload:
    """With the first `count` reference points of one `run` of its case, or with all."""
    case = json.loads((ROOT / f"tests/cases/{name}.expect.json").read_text())
    points = case["runs"][run]["points"]
    expected = [(p["type"], next(iter(p["at"].values())), p["tol"]) for p in points[:count]]
    return Workload(next(ROOT.glob(f"[mt]*/**/{name}.yaml")).read_text(), recipe, expected)


def buffered_loop() -> Workload:
    """Goodwin's loop of 7 stages, each bound to a buffer 10,000 times faster than it decays."""
    stages, fast, hill = 7, 1e4, 4
    lines = ["parameters: {drive: 0.5}", "equations:"]
    for i in range(stages):
        source = f"x{i - 1}" if i else f"drive/(1 + x{stages - 1}^{hill})"
        lines += [f"  x{i}: {source} - x{i} - {fast}*(x{i} - b{i})",
                  f"  b{i}: {fast}*(x{i} - b{i})"]
    lines += ["initial:", *(f"  x{i}: 0.5\n  b{i}: 0.5" for i in range(stages)),
              "continuation: {parameter: drive, range: [0.5, 20]}", ""]

    # At the Hopf point each stage delays by a seventh of a half turn, and the loop's gain is 1.
    def stage(frequency: float) -> complex:
        return 1 + 1j * frequency * (1 + fast / (fast + 1j * frequency))

    frequency = brentq(lambda w: cmath.phase(stage(w)) - math.pi / stages, 0, 1, xtol=1e-15)
    share = abs(stage(frequency)) ** stages / hill  # of x^hill in 1 + x^hill
    hopf = (share / (1 - share)) ** (1 / hill) / (1 - share)
    return Workload("\n".join(lines), lambda a: a.cycles(a.hopf_points(1)[0], 10, 2),
                    [("hopf", hopf, 1e-8)], value=0.5 * (1 + 0.5 ** hill))


def brusselator(cells: int, top: float, args: list[str]) -> Workload:
    """On a line with fixed ends: 2 * cells variables, and Hopf points as the length L grows."""
    def diffusion(name: str, i: int, edge: str) -> str:
        left, right = (f"{name}{j}" if 1 <= j <= cells else edge for j in (i - 1, i + 1))
        return f"{(cells + 1) ** 2}/L^2*({left} - 2*{name}{i} + {right})"

    def recipe(auto: Auto) -> object:
        if "--no-cycles" in args:
            return auto.hopf_points(0.1)
        return auto.cycles(auto.hopf_points(0.05)[0], 10, 1)

    lines = ["parameters: {L: 0.3, A: 2, B: 5.45, Du: 0.008, Dv: 0.004}", "equations:"]
    for i in range(1, cells + 1):
        lines += [f"  u{i}: Du*{diffusion('u', i, 'A')} + A - (B + 1)*u{i} + u{i}^2*v{i}",
                  f"  v{i}: Dv*{diffusion('v', i, 'B/A')} + B*u{i} - u{i}^2*v{i}"]
    lines += ["initial:", *(f"  u{i}: 2\n  v{i}: 2.725" for i in range(1, cells + 1)),
              f"continuation: {{parameter: L, range: [0.3, {top}]}}", ""]
    exact = [2 * (cells + 1) * math.sin(k * math.pi / (2 * cells + 2)) * math.sqrt(0.012 / 0.45)
             for k in range(1, 9)]
    return Workload("\n".join(lines), recipe, [("hopf", x, 1e-8) for x in exact if x < top], args)


def lorenz(auto: Auto) -> None:
    for _ in range(2):  # to stand for the two mirror images
        auto.cycles(auto.hopf_points(2)[0], 30, 4, period=8)


def abc_reaction(auto: Auto) -> None:
    hopf = auto.hopf_points(0.1)
    auto.cycles(hopf[0], 20, 0.4, stop=0.345)
    auto.cycles(hopf[2], 20, 0.4, period=5.5)


def rossler(auto: Auto) -> None:
    doublings = auto.cycles(auto.hopf_points(0.02)[0], 10, 0.1)
    for mesh in (20, 40, 80):
        doublings = auto.cycles(doublings[0], mesh, 0.1, source=f"cy{mesh // 2}", switch=-1)


def co_oxidation(auto: Auto) -> None:
    """Its curves of folds and of Hopf points, without those of cycles."""
    points = auto.equilibria(0.02)
    hopf, fold = (next(p for p in points if p.kind == kind) for kind in ("HB", "LP"))
    for start in (hopf, fold):
        auto.curve(start, 0.05, [0.1, 2])


def further_workloads() -> dict[str, Workload]:
    """Other kinds of model, which count in no mean."""
    plane = shipped("co-oxidation", co_oxidation, run=1)
    plane.second, plane.args = "k", ["--second", "k=0.1:2", "--no-cycles"]
    plane.expected = [point for point in plane.expected if "cycle" not in point[0]]
    burster = shipped("slow-burster", None, run=1)
    burster.args = ["--report", "drive=2"]
    return {"buffered-loop": buffered_loop(), "slow-burster": burster, "co-oxidation": plane}


def main_workloads() -> dict[str, Workload]:
    table = {
        "arctan": shipped("arctan", lambda a: a.cycles(a.hopf_points(0.1)[0], 20, 0.2, stop=0.98)),
        "lorenz": shipped("lorenz", lorenz),
        "abc-reaction": shipped("abc-reaction", abc_reaction),
        # Its later points are on doubled branches.
        "hodgkin-huxley": shipped("hodgkin-huxley",
                                  lambda a: a.cycles(a.hopf_points(10)[0], 40, 4, stop=154), 7),
        "rossler": shipped("rossler", rossler),
        "brusselator-32": brusselator(16, 0.9, ["--report", "L=0.89"]),
        "brusselator-200": brusselator(100, 1.8, ["--no-cycles"]),
    }
    table["lorenz"].value, table["lorenz"].guess = 2, [1.6, 1.6, 1]
    table["hodgkin-huxley"].args = ["--max-doublings", "0"]
    return table
