"""Runs a smooth furca model through AUTO-07p, as Fortran with exact derivatives."""
import importlib
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml  # type: ignore
from scipy.optimize import fsolve  # type: ignore

sympy: Any = importlib.import_module("sympy")  # its functions have no annotations

PERIOD = 11  # where AUTO keeps it; the varied parameters are numbers 1 and 2
TYPES = {2: "LP", 3: "HB", 7: "PD"}


@dataclass
class Point:
    kind: str
    label: int


class Model:
    """A model file's equations, with every parameter but the varied ones as a number."""

    def __init__(self, path: Path, second: str | None) -> None:
        self.file = yaml.load(path.read_text(), Loader=yaml.BaseLoader)
        continuation = self.file["continuation"]
        self.range = [float(end) for end in continuation["range"]]
        self.state = [sympy.Symbol(f"s_{i}") for i in range(len(self.file["equations"]))]
        self.parameter = sympy.Symbol("s_p")
        self.scope = {name: getattr(sympy, name) for name in "exp log sqrt atan tanh cosh".split()}
        self.scope |= {name: self.parse(text) for name, text in self.file["parameters"].items()}
        self.scope |= dict(zip(self.file["equations"], self.state))
        self.scope[continuation["parameter"]] = self.parameter
        self.values: dict[Any, float] = {}  # of the second parameter
        if second:
            self.values[sympy.Symbol("s_q")] = float(self.scope[second])
            self.scope[second] = sympy.Symbol("s_q")
        for head, body in self.file.get("functions", {}).items():
            name, *arguments = re.findall(r"\w+", head)
            dummies = [sympy.Dummy() for _ in arguments]
            value = self.parse(body, **dict(zip(arguments, dummies)))
            self.scope[name] = sympy.Lambda(tuple(dummies), value) if arguments else value
        self.rates = [self.parse(text) for text in self.file["equations"].values()]

    def parse(self, text: str, **arguments: Any) -> Any:
        # The prefix keeps names such as I and beta from meaning what they do to SymPy.
        text = re.sub(r"(?<![\w.])([A-Za-z_]\w*)", r"n_\1", text.replace("^", "**"))
        return sympy.sympify(text, {"n_" + k: v for k, v in (self.scope | arguments).items()})

    def equilibrium(self, value: float, guess: list[float] | None) -> list[float]:
        values = self.values | {self.parameter: value}
        rates = sympy.lambdify([self.state], [f.subs(values) for f in self.rates])
        start = guess or [float(self.file["initial"][name]) for name in self.file["equations"]]
        return [float(x) for x in fsolve(rates, start, xtol=1e-12)]

    def fortran(self, value: float, start: list[float]) -> str:
        def block(targets: list[tuple[str, Any]]) -> str:
            shared, values = sympy.cse([e for _, e in targets], sympy.numbered_symbols("t_"))
            lines = [*shared, *zip((name for name, _ in targets), values)]
            return "\n".join(f"{name} = " + sympy.fcode(e, source_format="free", standard=2003)
                             for name, e in lines)

        rates = [(f"F({i})", f) for i, f in enumerate(self.rates, 1)]
        slopes = [(f"DFDU({i},{j})", f.diff(x)) for i, f in enumerate(self.rates, 1)
                  for j, x in enumerate(self.state, 1) if f.has(x)]
        varied = list(enumerate([self.parameter, *self.values], 1))
        drifts = [(f"DFDP({i},{k})", f.diff(p)) for i, f in enumerate(self.rates, 1)
                  for k, p in varied]
        return "\n".join([
            "SUBROUTINE FUNC(NDIM,U,ICP,PAR,IJAC,F,DFDU,DFDP)",
            "IMPLICIT DOUBLE PRECISION (A-H,O-Z)",
            "DIMENSION U(NDIM),PAR(*),F(NDIM),DFDU(NDIM,NDIM),DFDP(NDIM,*),ICP(*)",
            *(f"{x} = U({i})" for i, x in enumerate(self.state, 1)),
            *(f"{p} = PAR({k})" for k, p in varied),
            "IF (IJAC == 0) THEN", block(rates), "RETURN", "END IF", "DFDU = 0",
            "IF (IJAC == 1) THEN", block(rates + slopes), "RETURN", "END IF",
            block(rates + slopes + drifts), "END",
            "SUBROUTINE STPNT(NDIM,U,PAR,T)", "DOUBLE PRECISION U(NDIM),PAR(*),T",
            *(f"U({i}) = {x!r}_8" for i, x in enumerate(start, 1)),
            *(f"PAR({k}) = {x!r}_8" for k, x in enumerate([value, *self.values.values()], 1)),
            "END",
            *(f"SUBROUTINE {name}\nEND" for name in ("BCND", "ICND", "FOPT", "PVLS")), ""])


class Auto:
    """AUTO's program for one model."""

    def __init__(self, fortran: str, folder: Path, dimension: int, ends: list[float]) -> None:
        self.folder, self.range, self.dimension = folder, ends, dimension
        (folder / "m.f90").write_text(fortran)
        objects = sorted(Path("/usr/lib/auto-07p/lib").glob("*.o"))
        began = time.perf_counter()
        subprocess.run(["gfortran", "-O2", "-fopenmp", "-ffree-line-length-none", "m.f90",
                        *objects, "-o", "m.exe"], cwd=folder, check=True)
        self.compile_seconds = time.perf_counter() - began
        self.seconds = 0.0  # of all runs so far, as whole processes

    @staticmethod
    def of_model(path: Path, folder: Path, value: float | None, guess: list[float] | None,
                 second: str | None) -> "Auto":
        """Started at the range's low end, or at `value`."""
        model = Model(path, second)
        value = value or model.range[0] + 1e-6
        fortran = model.fortran(value, model.equilibrium(value, guess))
        return Auto(fortran, folder, len(model.state), model.range)

    def run(self, save: str, **given: object) -> list[Point]:
        constants = dict(NDIM=self.dimension, NPAR=36, IPS=1, IRS=0, ILP=1, NTST=50, NCOL=4, IAD=3,
                         ISP=2, ISW=1, NMX=2000, NPR=100000, MXBF=0, IID=0, ITMX=12, ITNW=7, NWTN=3,
                         JAC=1, EPSL=1e-8, EPSU=1e-8, EPSS=1e-6, DSMIN=1e-8, IADS=1) | given
        began = time.perf_counter()
        subprocess.run(["./m.exe"], input="".join(f"{k} = {v}\n" for k, v in constants.items()),
                       text=True, capture_output=True, cwd=self.folder, check=True,
                       env={"OMP_NUM_THREADS": "1"})
        self.seconds += time.perf_counter() - began
        lines = (self.folder / "fort.8").replace(self.folder / f"s.{save}").read_text().splitlines()
        points, at = [], 0
        while at < len(lines):
            head = [int(word) for word in lines[at].split()]
            points.append(Point(TYPES.get(head[2] % 10, "") if head[2] > 0 else "", head[3]))
            at += 1 + head[8]
        return points

    def equilibria(self, step: float) -> list[Point]:
        return self.run("eq", ICP=[1], RL0=self.range[0], RL1=self.range[1], DS=step / 2,
                        DSMAX=step)

    def hopf_points(self, step: float) -> list[Point]:
        return [point for point in self.equilibria(step) if point.kind == "HB"]

    def curve(self, start: Point, step: float, second_range: list[float]) -> None:
        """Follows a fold or a Hopf point both ways, in two parameters."""
        for sign in (1, -1):
            self.run("two", s="'eq'", IRS=start.label, ICP=[1, 2], ISW=2, DS=sign * step / 2,
                     DSMAX=step, UZSTOP={1: self.range, 2: second_range}, NMX=300, SP=[],
                     STOP=["BT1"] if start.kind == "HB" else [])

    def cycles(self, start: Point, mesh: int, step: float, stop: float | None = None,
               period: float = 1e6, source: str = "eq", switch: int = 1) -> list[Point]:
        """Follows cycles from `start`, and returns their period doublings."""
        stops = {1: [stop] if stop else self.range, PERIOD: [period]}
        points = self.run(f"cy{mesh}", s=repr(source), IRS=start.label, IPS=2, ICP=[1, PERIOD],
                          NTST=mesh, DS=step / 4, DSMAX=step, UZSTOP=stops, THL={PERIOD: 0},
                          NMX=600, ISW=switch)
        return [point for point in points if point.kind == "PD"]
