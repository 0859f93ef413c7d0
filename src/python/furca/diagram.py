"""A computed diagram."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas

from ._drawing import draw, draw_among_others, notebook_view
from ._folder import INDEX, read_files, write_files
from ._formulas import Name
from ._options import File, Range, axis_words, option, path_option, path_text, switch
from ._program import run, scratch_folder
from ._tables import read_table
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NO_REGIMES = (b"from,to,from_is_approximate,to_is_approximate,attractors,equilibria,cycles,tori,"
              b"chaos,exponent,in_doubt\n")


@dataclass(frozen=True)
class End:
    """Why a branch ends.

    Attributes:
        reason: "range", "domain", "closed", "unbounded", a type of point, "limit" or "failed".
        message: the cause of the last two.
    """

    reason: str
    message: str = ""


@dataclass(frozen=True, eq=False)
class Branch:
    """A branch of solutions, or a curve of bifurcations in two parameters.

    Attributes:
        id: its number in the column `branch` of the points, from 1.
        kind: "equilibrium" or "cycle"; for a curve, the type of its points, such as "hopf".
        ends: those at the first and the last row.
        data: a row for each solution, with the columns of branch-N.csv.
    """

    id: int
    kind: str
    ends: tuple[End, End]
    data: pandas.DataFrame = field(repr=False)


class Diagram:
    """What `Model.diagram` computes, and `furca.open` reads. It lives in memory until it is saved.

    Attributes:
        result: result.json, which also has eigenvalues, multipliers, saddles and the search.
        name, variables, observables: the model's.
        parameter, range: what was varied.
        second: any second parameter and its range.
        notes: what was left out by design.
        warnings: where the diagram may be incomplete or wrong.
        doubts: each note and warning with its level, kind, place and remedy, as in result.json.
        complete: false if the run was stopped.
    """

    def __init__(self, files: Mapping[str, bytes], table: str | None = None) -> None:
        self._files = dict(files)
        self._table = table
        self.result: dict[str, Any] = json.loads(files[INDEX])
        self.name: str = self.result["name"]
        self.variables: list[str] = self.result["variables"]
        self.observables: list[str] = self.result["observables"]
        self.parameter: str = self.result["parameter"]
        self.range: tuple[float, float] = _range_of(self.result)
        second = self.result.get("second")
        self.second: tuple[str, tuple[float, float]] | None = (
            (second["parameter"], _range_of(second)) if second else None)
        self.notes: list[str] = self.result.get("notes", [])
        self.warnings: list[str] = self.result["warnings"]
        self.doubts: list[dict[str, Any]] = self.result.get("doubts", [])
        self.complete: bool = self.result["complete"]

    @cached_property
    def points(self) -> pandas.DataFrame:
        """A row for each special point, with the columns of points.csv."""
        return self._read("points.csv")

    @cached_property
    def regimes(self) -> pandas.DataFrame:
        """What attracts over each stretch of the range, with the columns of regimes.csv."""
        is_stored = "regimes" in self.result
        return read_table(self._content("regimes.csv") if is_stored else NO_REGIMES, ["from", "to"])

    @cached_property
    def irregular(self) -> pandas.DataFrame:
        """A row for each torus or chaos at a simulated value.

        The columns are the parameter, `kind`, the largest Lyapunov `exponent`, its `error`, and
        NAME_min and NAME_max for each variable and observable.
        """
        ends = [(name, end) for name in self.variables + self.observables for end in ("min", "max")]
        own = ["kind", "exponent", "error"]
        rows = [[found["parameters"][self.parameter], *(found[key] for key in own),
                 *(found.get(end, {}).get(name) for name, end in ends)]
                for found in self.result.get("irregular", [])]
        headings = [*own, *(f"{name}_{end}" for name, end in ends)]
        columns = [self.parameter, *(key + "_" * (key == self.parameter) for key in headings)]
        table = pandas.DataFrame(rows, columns=columns)
        return table.astype({name: "float64" for name in columns if name != columns[1]})

    @cached_property
    def regions(self) -> pandas.DataFrame:
        """A row for each region of the plane of two parameters, the largest first.

        The columns are the two parameters at a place inside, the kinds of its `attractors`, and its
        `outlines`: lists of corners, of the border and then of any holes.
        """
        names = [self.parameter, self.second[0] if self.second else "second"]
        own = [key + "_" * (key in names) for key in ("attractors", "outlines")]
        rows = [[*region["inside"], [found["kind"] for found in region["attractors"]],
                 region["outlines"]] for region in self.result.get("regions", [])]
        return pandas.DataFrame(rows, columns=names + own)

    @cached_property
    def sensitivities(self) -> pandas.DataFrame:
        """With `sensitivity`: a row for each `label`, `of` what changes there, and `by` which
        parameter, with the `derivative`."""
        rows = [[point["label"], name, parameter, slope] for point in self.result["points"]
                for name, slopes in point.get("sensitivity", {}).items()
                for parameter, slope in slopes.items()]
        return pandas.DataFrame(rows, columns=["label", "of", "by", "derivative"])

    @cached_property
    def iterates(self) -> pandas.DataFrame:
        """The orbit diagram of a map: its chaos, invariant circles and longer stable orbits."""
        if "iterates" in self.result:
            return self._read(self.result["iterates"])
        return pandas.DataFrame(columns=[self.parameter, *self.variables, *self.observables])

    @cached_property
    def branches(self) -> list[Branch]:
        """The branches of equilibria and cycles, and any curves in two parameters."""
        def end(entry: Mapping[str, str]) -> End:
            return End(entry["reason"], entry.get("message", ""))

        return [Branch(entry["id"], entry["kind"], (end(entry["ends"][0]), end(entry["ends"][1])),
                       self._read(entry["file"])) for entry in self.result["branches"]]

    def orbit(self, label: str) -> pandas.DataFrame:
        """The cycle or connection at a special point: `t`, the variables and the observables.

        For the cycle at any value of the parameter, give that value to `report`.
        """
        files = {point["label"]: point["orbit"] for point in self.result["points"]
                 if "orbit" in point}
        if label not in files:
            cure = f"choose from {', '.join(files)}" if files else "no point here has one"
            raise InputError(f"there is no orbit at {label!r}; {cure}")
        return self._read(files[label])

    def plot(self, y: Name | None = None, *, x: Name | None = None, curves: bool = False,
             x_range: Range | None = None, y_range: Range | None = None, log_x: bool = False,
             log_y: bool = False, title: str | None = None, legend: bool = True,
             ax: Axes | None = None, linear: bool = False,
             trajectory: pandas.DataFrame | None = None, color: str | None = None,
             label: str | None = None, at: str | None = None) -> Axes:
        """Draws the diagram onto Matplotlib's axes, and returns them.

        Args:
            y, x: a parameter, a variable, an observable, an array, a measure or "period". By
                default, a telling variable against the parameter.
            curves: the curves in two parameters, by default in their plane. The second parameter
                on an axis implies it.
            x_range, y_range: the limits.
            log_x, log_y: whether the axis is logarithmic.
            title: in place of the model's name; "" for none.
            legend: whether to add one, below the axes; and whether colours get their bar.
            ax: where to draw; by default, in a new figure.
            linear: a linear axis for a parameter whose scale is "log".
            trajectory: what `Model.simulate` returns, to draw over a diagram in a frozen variable.
            color, label: one colour for all its lines, and one entry in the legend, to compare it
                with other diagrams on the same axes. Its points then have no labels.
            at: the label of a point. In place of the diagram, this draws the array `y` there, or
                the first one: its profile over the index, or for a cycle the index against time.
        """
        view = _view_words(y, x, curves, x_range, y_range, log_x, log_y, title)
        view += [*switch("linear", linear), *option("at", at)]
        figure = json.loads(self._picture("figure.json", view, trajectory))
        if at is not None:
            if len(figure["rows"]) > 1:
                raise InputError("axes hold one point; `save_figure` takes several")
            (row,) = figure["rows"]
            figure = {**row["figures"][0], "title": (row if title is None else figure)["title"]}
        if color is None and label is None:
            return draw(figure, ax, legend)
        return draw_among_others(figure, ax, legend, color, label)

    def save_figure(self, file: File, y: Name | None = None, *, x: Name | None = None,
                    curves: bool = False, x_range: Range | None = None,
                    y_range: Range | None = None, log_x: bool = False, log_y: bool = False,
                    title: str | None = None, inset: bool = True, linear: bool = False,
                    trajectory: pandas.DataFrame | None = None,
                    at: str | Sequence[str] | None = None) -> None:
        """Writes furca's own figure, as `furca plot` does.

        Args:
            file: an .svg, .pdf or .png file. The last two need the program rsvg-convert.
            inset: whether crowded points are enlarged.
            at: the label of a point, or several, each of which gets a row of its arrays. For the
                others, see `plot`.
        """
        labels = at if at is None or isinstance(at, str) else ",".join(at)
        self._plot([*path_option("out", file), *switch("no-inset", not inset),
                    *switch("linear", linear), *option("at", labels),
                    *_view_words(y, x, curves, x_range, y_range, log_x, log_y, title)], trajectory)

    def save(self, folder: File) -> Path:
        """Writes the result folder, in place of any earlier result there, and returns its path.

        Other files in it stay. If one has a name that the result needs, this raises `Error`.
        """
        path = Path(folder).expanduser()
        write_files(path, self._files)
        return path

    def __repr__(self) -> str:
        if self._table is not None:
            return self._table.rstrip()
        parts = [f"{self.name}: {self.parameter} from {self.range[0]} to {self.range[1]}"]
        for table in (self.points, self.regimes):
            if not table.empty:
                shown = table.dropna(axis="columns", how="all").astype(object).fillna("")
                parts.append(shown.to_string(index=False))
        return "\n\n".join(parts + [f"Note: {note}" for note in self.notes])

    def _repr_html_(self) -> str:
        views: list[list[str]] = [[], ["--curves"]] if self.second else [[]]
        return notebook_view([self._picture("figure.svg", view) for view in views], repr(self))

    def _content(self, name: str) -> bytes:
        if name not in self._files:
            raise InputError(f"{name} is missing from this result; run the model again")
        return self._files[name]

    def _read(self, name: str) -> pandas.DataFrame:
        parameters = [self.parameter, self.second[0]] if self.second else [self.parameter]
        return read_table(self._content(name), parameters + self.variables + self.observables
                          + self.result.get("measures", []))

    def _plot(self, words: Sequence[str], trajectory: pandas.DataFrame | None) -> None:
        needed = {INDEX, "iterates.csv", *(entry["file"] for entry in self.result["branches"])}
        if any(word.startswith("--at") for word in words):
            needed.update(point["orbit"] for point in self.result["points"] if "orbit" in point)
        with scratch_folder() as folder:
            for name in needed & self._files.keys():
                (folder / name).write_bytes(self._files[name])
            if trajectory is not None:
                trajectory.to_csv(folder / "trajectory.csv", index=False)
                words = [*words, *path_option("trajectory", folder / "trajectory.csv")]
            run(["plot", str(folder), *words], known_warnings=self.warnings)

    def _picture(self, name: str, view: Sequence[str],
                 trajectory: pandas.DataFrame | None = None) -> bytes:
        with scratch_folder() as folder:
            self._plot([*path_option("out", folder / name), *view], trajectory)
            return (folder / name).read_bytes()


def _range_of(entry: Mapping[str, Any]) -> tuple[float, float]:
    low, high = entry["range"]
    return float(low), float(high)


def _view_words(y: Name | None, x: Name | None, curves: bool, x_range: Range | None,
                y_range: Range | None, log_x: bool, log_y: bool, title: str | None) -> list[str]:
    return [*axis_words("x", x, x_range, log_x), *axis_words("y", y, y_range, log_y),
            *switch("curves", curves), *option("title", title)]


def open(folder: File) -> Diagram:
    """Reads a result folder that `furca run` or `Diagram.save` has written.

    Raises `InputError` if it is damaged, or of a newer format.
    """
    path = Path(path_text(folder))
    with scratch_folder() as scratch:
        # The program reads it first, so that it is the one judge of what is sound.
        run(["plot", str(path), *path_option("out", scratch / "figure.svg")])
    return Diagram(read_files(path.parent if path.name == INDEX else path))
