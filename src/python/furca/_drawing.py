"""A figure that the program has laid out, onto Matplotlib's axes or into a notebook."""

from __future__ import annotations

import base64
import html
import importlib
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The program's frame is 540 pixels wide, and that of Matplotlib's usual figure 357 points.
POINTS_PER_PIXEL = 0.7
INK: dict[str, object] = {"markerfacecolor": "black", "markeredgecolor": "black",
                          "markersize": 6}
HOLLOW: dict[str, object] = {**INK, "markerfacecolor": "white"}
SYMBOLS: dict[str, dict[str, object]] = {
    "dot": {"marker": "o", "markerfacecolor": "#d55e00", "markeredgecolor": "white",
            "markersize": 6, "markeredgewidth": 0.6},
    "diamond": {**INK, "marker": "D", "markersize": 5},
    "small_ring": {**HOLLOW, "marker": "o", "markeredgecolor": "#555555", "markersize": 3.5},
    "disc": {**INK, "marker": "o"},
    "ring": {**HOLLOW, "marker": "o"},
    "half_disc": {**INK, "marker": "o", "fillstyle": "left", "markerfacecoloralt": "white"},
    "square": {**INK, "marker": "s"},
    "hollow_square": {**HOLLOW, "marker": "s"},
    "cross": {**HOLLOW, "marker": "X"},
}


def notebook_view(pictures: Sequence[bytes], text: str) -> str:
    """HTML. As images, pictures can run no script, and survive a notebook's sanitising."""
    sources = (base64.b64encode(picture).decode() for picture in pictures)
    return "".join([*(f'<img alt="A figure by furca" src="data:image/svg+xml;base64,{source}">'
                      for source in sources), f"<pre>{html.escape(text)}</pre>"])


def _text(runs: Sequence[Any]) -> str:
    """Only a subscript needs Matplotlib's mathematics; anything else stays text."""
    def text_of(run: Any) -> str:
        text: str = run["text"]
        if not run["is_subscript"]:
            return text.replace("$", r"\$")
        if not all(sign.isalnum() or sign in ",+\u2212" for sign in text):
            return "_" + text.replace("$", r"\$")
        return "$_{" + (text if run["is_italic"] else rf"\mathrm{{{text}}}") + "}$"

    return "".join(map(text_of, runs))


def _coordinates(lines: Sequence[Sequence[Any]]) -> tuple[list[float], list[float]]:
    """With a gap after each line, and wherever a value is missing."""
    points = [point for line in lines for point in [*line, [None, None]]][:-1]
    xs, ys = ([math.nan if point[k] is None else point[k] for point in points] for k in (0, 1))
    return xs, ys


def _draw_arrow(axes: Axes, tail: Any, tip: Any, colour: str, size: float) -> None:
    if None not in (*tail, *tip):
        axes.annotate("", tip, tail, arrowprops={
            "arrowstyle": "-|>", "color": colour, "linewidth": 0, "mutation_scale": size,
            "shrinkA": 0, "shrinkB": 0})


def _draw_series(axes: Axes, series: Any) -> Any:
    width = POINTS_PER_PIXEL * series["width"]
    dashes = [float(length) / series["width"] for length in series["dashes"].split()]
    (drawn,) = axes.plot(*_coordinates(series["lines"]), color=series["colour"], linewidth=width,
                         linestyle=(0, dashes) if dashes else "-", label=series["name"],
                         dash_capstyle="round" if dashes and dashes[0] < 1 else "butt")
    for line in series["lines"]:
        if series["arrows"] != "none" and len(line) > 1:
            at_end = series["arrows"] == "at_end"
            tip = len(line) - 1 if at_end else len(line) // 2
            _draw_arrow(axes, line[tip - 1], line[tip], series["colour"], 5 if at_end else 11)
    return drawn


def _draw_area(axes: Axes, area: Any) -> Any:
    """As one path, so that its parts show no seams."""
    path = importlib.import_module("matplotlib.path").Path
    parts = [path([*corners, corners[0]], closed=True) for corners in area["polygons"]]
    return axes.add_patch(importlib.import_module("matplotlib.patches").PathPatch(
        path.make_compound_path(*parts), facecolor=area["colour"], alpha=area["opacity"],
        linewidth=0, label=area["name"]))


def _draw_label(axes: Axes, label: Any) -> None:
    leader = {"arrowstyle": "-", "color": "#777777", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3}
    axes.annotate(label["text"].replace("$", r"\$"), label["point"], textcoords="offset points",
                  xytext=[POINTS_PER_PIXEL * length for length in label["offset"]],
                  fontsize=POINTS_PER_PIXEL * label["size"], ha="center", va="center",
                  arrowprops=leader if label["has_leader"] else None)


def _draw_colours(axes: Axes, figure: Any, has_bar: bool) -> None:
    colours, scale = figure["colours"], figure["colours"]["scale"]
    module = importlib.import_module("matplotlib.colors")
    rows = [[math.nan if value is None else value for value in row]
            for row in zip(*colours["values"])]
    norm = module.LogNorm if scale["is_logarithmic"] else module.Normalize
    mesh = axes.pcolormesh(colours["x"], colours["y"], rows, shading="nearest", rasterized=True,
                           cmap=module.ListedColormap(colours["palette"]),
                           norm=norm(*scale["range"]))
    if has_bar:
        axes.figure.colorbar(mesh, ax=axes, label=_text(scale["title"]))


def draw(figure: Any, axes: Axes | None, has_legend: bool) -> Axes:
    """`figure` is what `furca plot --out FILE.json` writes."""
    if axes is None:
        _, axes = importlib.import_module("matplotlib.pyplot").subplots(layout="constrained")
    for name in ("x", "y"):
        axis = figure[name]
        axes.set(**{f"{name}scale": "log" if axis["is_logarithmic"] else "linear"})
        axes.set(**{f"{name}lim": axis["range"], f"{name}label": _text(axis["title"])})
        if axis.get("is_discrete"):
            getattr(axes, f"{name}axis").get_major_locator().set_params(integer=True)
    if "colours" in figure:
        _draw_colours(axes, figure, has_legend)
    axes.set_title(_text(figure["title"]))
    handles = {area["name"]: _draw_area(axes, area) for area in figure["areas"] if area["polygons"]}
    for cloud in figure["clouds"]:
        (handles[cloud["name"]],) = axes.plot(
            *_coordinates([cloud["points"]]), linestyle="none", marker=".", markersize=1,
            markeredgewidth=0, color=cloud["colour"], rasterized=True)
    for series in figure["series"]:
        if series["lines"]:
            handles[series["name"]] = _draw_series(axes, series)
    for marker in reversed(figure["markers"]):
        (handles[marker["name"]],) = axes.plot(*_coordinates([marker["points"]]), linestyle="none",
                                               zorder=3, **SYMBOLS[marker["symbol"]])
    for label in figure["labels"]:
        _draw_label(axes, label)
    if has_legend and figure["legend"]:
        axes.legend([handles[entry["name"]] for entry in figure["legend"]],
                    [_text(entry["text"]) for entry in figure["legend"]], fontsize="small",
                    loc="upper center", bbox_to_anchor=(0.5, -0.13), ncol=3, frameon=False)
    return axes


def draw_among_others(figure: Any, axes: Axes | None, has_legend: bool, colour: str | None,
                      label: str | None) -> Axes:
    """In one colour, and without hiding what `axes` have already."""
    earlier = axes if axes is not None and axes.has_data() else None
    for name in ("x", "y") if earlier else ():
        ends = [*figure[name]["range"], *getattr(earlier, f"get_{name}lim")()]
        figure[name]["range"] = [min(ends), max(ends)]
    if colour is None:
        colour = f"C{len(earlier.get_legend_handles_labels()[1]) if earlier else 0}"
    for drawn in figure["series"] + figure["clouds"]:
        drawn.update(colour=colour, name="")
    axes = draw({**figure, "areas": [], "labels": []}, axes, has_legend=False)
    if label is not None:
        axes.plot([], [], color=colour, label=label)
        if has_legend:
            axes.legend(fontsize="small", frameon=False)
    return axes
