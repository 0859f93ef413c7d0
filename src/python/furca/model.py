"""A model, and what can be computed from it."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, SupportsFloat

import pandas

from ._folder import read_files
from ._formulas import Name, is_symbolic
from ._model_text import ModelText
from ._options import (Domain, File, Formulas, Method, Numbers, Range, Reports, Scale, Sides,
                       StoredPoint, TableFormat, Values, axis_words, domain_words, flow_words,
                       measure_words, method_words, number_option, option, path_option, path_text,
                       start_words, switch, variation_words)
from ._program import run, scratch_folder
from ._progress import Progress, display_for
from ._tables import read_table
from .basins import Basins
from .diagram import Diagram
from .errors import Error, InputError
from .portrait import Portrait
from .sweep import read_sweep, set_words


class Model:
    """Ordinary differential equations, or a map. Printing it shows what furca understood.

    The arguments are the keys of a model file. A formula is a string, a number or a SymPy
    expression, and a name is a string or a SymPy symbol. A mistake raises `InputError`.

    Args:
        equations: the time derivative of each variable.
        parameters: a value for each, or a formula of the others.
        initial: a rough guess, for some or all variables.
        functions: such as {"f(u)": "u/(1 + u)"}, or named parts such as {"uptake": "f(x)*y"}.
        observables: formulas that are reported with every solution.
        domain: (low, high) for some or all variables, or "nonnegative" for one or for all.
        events: such as [{"when": "v > 30", "set": {"v": "c"}}].
        continuation: what to vary by default, such as {"parameter": "b", "range": (1, 6)}.
        name, description: for titles and the report.
        angles: the period of each angle that furca cannot see, such as {"phase": 24}.
        is_map: whether `equations` give each variable's next value.
        measures: numbers for a whole solution, such as {"rate": "1000/period()"}.
        sizes, indices: of arrays, such as {"N": 20} and {"i": (1, "N")}. A parameter or an initial
            value with subscripts may be a NumPy array.
        algebraic: variables without a rate, each with an equation, such as {"w": "w + w**3 = x"}.
    """

    def __init__(self, equations: Formulas, parameters: Formulas | None = None,
                 initial: Formulas | None = None, *, functions: Formulas | None = None,
                 observables: Formulas | None = None,
                 domain: Domain | None = None,
                 events: Sequence[Mapping[str, object]] | None = None,
                 continuation: Mapping[str, object] | None = None, name: str = "model",
                 description: str | None = None, angles: Formulas | None = None,
                 is_map: bool = False, measures: Formulas | None = None,
                 sizes: Mapping[str, int] | None = None,
                 indices: Mapping[str, object] | None = None,
                 algebraic: Formulas | None = None) -> None:
        if not isinstance(equations, Mapping):
            raise InputError("equations must map each variable to its derivative; to read a file, "
                             "use furca.load")
        variables = [key for key in equations if is_symbolic(key)]
        self._adopt(ModelText({
            "name": name, "description": description, "sizes": sizes, "indices": indices,
            "parameters": parameters,
            "functions": functions, "map" if is_map else "equations": equations,
            "algebraic": algebraic,
            "angles": angles, "observables": observables, "measures": measures,
            "initial": initial, "domain": domain, "events": events, "continuation": continuation,
        }, variables), variables)

    def diagram(self, parameter: Name | None = None, range: Range | None = None, *,
                values: Values | None = None, second: tuple[Name, Range] | None = None,
                report: Reports | None = None, observe: Formulas | None = None,
                freeze: Name | Iterable[Name] = (), ignore_events: bool = False,
                nonnegative: bool = False, domain: Sides | None = None,
                tolerance: SupportsFloat | None = None, method: Method | None = None,
                search: bool = True, cycles: bool = True, max_doublings: int | None = None,
                threads: int | None = None, plots: bool = True, trace: File | None = None,
                progress: Progress = True, scale: Scale | None = None,
                effort: SupportsFloat | None = None, measure: Formulas | None = None,
                sensitivity: bool = False, start: StoredPoint | None = None, all: bool = False,
                columns: Sequence[str] = (), format: TableFormat | None = None,
                symmetry: bool = True) -> Diagram:
        """Computes the bifurcation diagram, as `furca run` does.

        Args:
            parameter: the one to vary, or a variable to freeze and vary; by default, the model's.
            range: (low, high); by default the model's, or else one round the parameter's value.
            values: other values of parameters, and other initial values.
            second: (name, (low, high)) of a second parameter, in which every bifurcation is
                followed too.
            report: values of the parameter at which every solution is listed; or such values by
                the name of either parameter, a measure, a variable or "period".
            observe: further observables.
            freeze: variables to hold at their initial values.
            ignore_events: leaves out the model's events.
            nonnegative: gives the lower bound 0 to each variable that the flow keeps above it.
            domain: (low, high) for some variables; a bound may be infinite.
            tolerance: the error sought in each special point, as a share of the range's width.
            method: how cycles are solved.
            search: whether to look for what is not connected to the solution from `initial`.
            cycles: whether to follow cycles.
            max_doublings: levels of a period-doubling cascade to follow.
            threads: by default, all cores. The result does not depend on it.
            plots: whether the folder that `Diagram.save` writes has figures and the report.
            trace: a CSV file for a row on each step, refusal and candidate point.
            progress: whether long work shows its progress in a notebook or a terminal; or a
                function that is told of it in words.
            scale: of the search and the figures; by default "log" for a range of many decades.
            effort: scales all work; by default 1. A doubt says when more may help.
            measure: further measures.
            sensitivity: whether to fill `Diagram.sensitivities`.
            start: (folder, label) of a stored point, whose parameters and state are taken.
            all, columns, format: how the diagram prints: with every point, with these columns, and
                as "text", "markdown" or "latex".
            symmetry: whether to compute only one of each set of mirror images.
        """
        with scratch_folder() as scratch:
            table = self._run("run", [
                *flow_words(values, observe, freeze, ignore_events, self._variables),
                *domain_words(nonnegative, domain),
                *variation_words(parameter, range, second, report, scale),
                *method_words(tolerance, method, search, cycles, max_doublings, threads, effort,
                              symmetry),
                *measure_words(measure, self._variables), *switch("sensitivity", sensitivity),
                *start_words(start), *switch("all", all), *option("format", format),
                *option("columns", ",".join(columns) or None),
                *switch("no-plots", not plots), *path_option("trace", trace),
                *path_option("out", scratch / "result")], progress)
            return Diagram(read_files(scratch / "result"), table.decode())

    def simulate(self, time: SupportsFloat, *, step: SupportsFloat | None = None,
                 values: Values | None = None, observe: Formulas | None = None,
                 freeze: Name | Iterable[Name] = (), ignore_events: bool = False,
                 picture: File | None = None, start: StoredPoint | None = None) -> pandas.DataFrame:
        """The trajectory from the initial values: `t`, the variables and the observables.

        Args:
            time: how long to run; a negative time runs backwards.
            step: the time between rows, which does not affect their accuracy.
            picture: an .svg, .pdf or .png file for furca's own figure of it.
            values, observe, freeze, ignore_events, start: as for `diagram`.
        """
        rows = self._run("simulate", [
            *number_option("time", time), *number_option("step", step), *start_words(start),
            *flow_words(values, observe, freeze, ignore_events, self._variables),
            *path_option("plot", picture)])
        return read_table(rows).astype("float64")

    def portrait(self, x: Name | None = None, y: Name | None = None, *,
                 x_range: Range | None = None, y_range: Range | None = None,
                 trajectories: int | None = None, title: str | None = None,
                 values: Values | None = None, observe: Formulas | None = None,
                 freeze: Name | Iterable[Name] = (), ignore_events: bool = False,
                 nonnegative: bool = False, domain: Sides | None = None,
                 start: StoredPoint | None = None) -> Portrait:
        """Computes the phase portrait at one set of values.

        Args:
            x, y: variables or observables; by default, the first two variables.
            x_range, y_range: the limits.
            trajectories: how many to draw, the first from the initial values.
            title: in place of the model's name and the values; "" for none.
            values, observe, freeze, ignore_events, nonnegative, domain, start: as for `diagram`.
        """
        with scratch_folder() as scratch:
            figure = scratch / "portrait.json"
            table = self._run("portrait", [
                *axis_words("x", x, x_range), *axis_words("y", y, y_range),
                *option("trajectories", trajectories), *option("title", title), *start_words(start),
                *flow_words(values, observe, freeze, ignore_events, self._variables),
                *domain_words(nonnegative, domain), *path_option("out", figure)])
            return Portrait(figure.read_bytes(), figure.with_suffix(".csv").read_bytes(),
                            table.decode())

    def basins(self, x: Name | None = None, y: Name | None = None, *,
               x_range: Range | None = None, y_range: Range | None = None,
               starts: int | None = None, title: str | None = None, values: Values | None = None,
               freeze: Name | Iterable[Name] = (), ignore_events: bool = False,
               nonnegative: bool = False, domain: Sides | None = None,
               threads: int | None = None, start: StoredPoint | None = None) -> Basins:
        """Computes which attractor each start in a rectangle leads to.

        Args:
            starts: along each axis. For the others, see `portrait` and `diagram`.
        """
        with scratch_folder() as scratch:
            figure = scratch / "basins.json"
            shares = self._run("basins", [
                *axis_words("x", x, x_range), *axis_words("y", y, y_range),
                *option("starts", starts), *option("title", title), *option("threads", threads),
                *start_words(start),
                *flow_words(values, None, freeze, ignore_events, self._variables),
                *domain_words(nonnegative, domain), *path_option("out", figure), "--json"])
            return Basins(figure.read_bytes(), shares)

    def response(self, *, values: Values | None = None, freeze: Name | Iterable[Name] = (),
                 ignore_events: bool = False, picture: File | None = None,
                 start: StoredPoint | None = None) -> pandas.DataFrame:
        """The phase response of the cycle that the initial values lie on or lead to.

        The columns are `phase`, each variable, and response_NAME for each. For the arguments, see
        `simulate`.
        """
        rows = self._run("response", [
            *flow_words(values, None, freeze, ignore_events, self._variables), *start_words(start),
            *path_option("plot", picture)])
        return read_table(rows).astype("float64")

    def sweep(self, parameter: Name | None = None, range: Range | None = None, *,
              vary: Mapping[Any, Numbers | str] | None = None,
              sets: pandas.DataFrame | File | None = None, labels: Iterable[str] = (),
              decimal: Literal["point", "comma"] | None = None, out: File | None = None,
              shard: tuple[int, int] | None = (1, 1), time_limit: SupportsFloat | None = None,
              values: Values | None = None, second: tuple[Name, Range] | None = None,
              report: Reports | None = None, observe: Formulas | None = None,
              freeze: Name | Iterable[Name] = (), ignore_events: bool = False,
              nonnegative: bool = False, domain: Sides | None = None,
              tolerance: SupportsFloat | None = None, method: Method | None = None,
              search: bool = True, cycles: bool = True, max_doublings: int | None = None,
              threads: int | None = None, progress: Progress = True,
              scale: Scale | None = None, index: Iterable[str] = (),
              effort: SupportsFloat | None = None, measure: Formulas | None = None,
              start: StoredPoint | None = None, symmetry: bool = True) -> pandas.DataFrame:
        """Computes a diagram for each of many parameter sets, and returns all their points.

        The columns are `set`, the swept names, `status`, those of `Diagram.points`, and `message`.

        Args:
            vary: the values of each name, of which all combinations are taken; or a grid as
                "LO:HI:COUNT" or "LO:HI:COUNT:log".
            sets: a DataFrame or a CSV file, with a column for each name and a row for each set.
                An index that has a name counts as a column.
            labels: columns of numbers in `sets` that are only to be copied into the result.
            index: the same, for columns that are to be swept if the model has their names.
            decimal: the decimal mark of that file, where it does not show.
            out: a folder to keep the sweep in. The same call then resumes it after Ctrl-C.
            shard: (I, N) computes share I of N into `out`, and None the share that mpirun or
                Slurm assigns. The table is empty until all are done; `furca.merge` then has it.
            time_limit: fails a set that takes more seconds of processor time.
            threads: diagrams at once. For the others, see `diagram`.
        """
        if out is None and (shard is None or shard[1] != 1):
            raise InputError("the shares of a sweep meet in a folder; give `out`")
        with scratch_folder() as scratch:
            folder = scratch / "sweep" if out is None else Path(path_text(out))
            words = [
                *set_words(vary, sets, labels, index, decimal, scratch),
                *path_option("out", folder),
                *option("shard", None if shard is None else f"{shard[0]}/{shard[1]}"),
                *number_option("time-limit", time_limit), *start_words(start),
                *measure_words(measure, self._variables),
                *flow_words(values, observe, freeze, ignore_events, self._variables),
                *domain_words(nonnegative, domain),
                *variation_words(parameter, range, second, report, scale),
                *method_words(tolerance, method, search, cycles, max_doublings, threads, effort,
                              symmetry)]
            try:
                is_finished = bool(self._run("sweep", words, progress))
            except Error:
                # The program points to the table, which is about to be removed.
                if out is not None or not (folder / "points.csv").exists():
                    raise
                cause = read_sweep(folder).iloc[0, -1]
                raise Error(f"every set failed; the first one: {cause}") from None
            return read_sweep(folder, sets) if is_finished else pandas.DataFrame()

    def to_yaml(self) -> str:
        """The text of a model file that gives the same results."""
        return self._run("convert", [], warns=False).decode()

    def to_sympy(self) -> dict[Any, Any]:
        """Each variable's derivative, or its next value in a map, by its `sympy.Symbol`.

        The model's functions are written out, and its parameters stay symbols. An algebraic
        variable has its equation, as a `sympy.Eq`.
        """
        from ._to_sympy import equations_from  # only this needs SymPy
        return equations_from(self._run("convert", ["--json"], warns=False))

    def __repr__(self) -> str:
        return self._summary

    def _adopt(self, source: ModelText | Path, variables: Sequence[object] = ()) -> None:
        self._source = source
        self._variables = variables
        # Each computation gives those of the model's warnings that bear on it.
        self._summary = self._run("check", [], warns=False).decode().rstrip()

    def _run(self, command: str, words: Sequence[str], progress: Progress = False,
             warns: bool = True) -> bytes:
        with display_for(progress) as on_progress:
            if isinstance(self._source, Path):
                return run([command, str(self._source), *words], on_progress, warns)
            with tempfile.NamedTemporaryFile(prefix="furca-", suffix=".yaml") as file:
                file.write(str(self._source).encode())
                file.flush()
                return run([command, file.name, *words], on_progress, warns,
                           partial(self._source.locate, file=file.name))


def load(file: File) -> Model:
    """The model in a YAML, XPPAUT (.ode) or SBML (.xml, .sbml) file, which each call reads anew."""
    model = Model.__new__(Model)
    model._adopt(Path(path_text(file)))
    return model
