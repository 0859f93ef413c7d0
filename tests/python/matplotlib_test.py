"""Diagrams on Matplotlib's axes."""

import math
from pathlib import Path
from typing import Any

import pytest
from matplotlib.figure import Figure
from pytest import approx

import furca


def points_of(axes: Any, label: str) -> list[tuple[float, float]]:
    (line,) = (line for line in axes.lines if line.get_label() == label)
    return [(x, y) for x, y in line.get_xydata() if not math.isnan(x)]


def test_the_lines_follow_the_true_branches(bautin: furca.Model) -> None:
    given = Figure().subplots()
    axes = bautin.diagram().plot("x", ax=given)
    assert axes is given
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_xlim()) == ("μ", "x", (-1.5, 1))
    for mu, r in points_of(axes, "unstable cycle (min, max)"):
        assert abs(r) <= 1 + 1e-6 and mu == approx(r**4 - 2 * r**2, abs=3e-3)
    assert max(mu for mu, _ in points_of(axes, "stable equilibrium")) == approx(0, abs=1e-9)
    assert {text.get_text(): text.xy for text in axes.texts} == {
        "SN1": approx([-1, 1], abs=1e-6), "HB1": approx([0, 0], abs=1e-6)}


def test_a_logarithmic_axis_holds_values(bautin: furca.Model) -> None:
    axes = bautin.diagram().plot("period", log_y=True, y_range=(1, 10), legend=False)
    assert (axes.get_yscale(), axes.get_legend()) == ("log", None)
    assert points_of(axes, "stable cycle")[0][1] == approx(2 * math.pi)


def test_a_trajectory_lies_over_the_frozen_diagram() -> None:
    model = furca.Model(equations={"x": "s - x", "s": 0.1}, initial={"x": 0.9, "s": 1})
    diagram = model.diagram("s", (1, 2), scale="log")
    assert diagram.plot(ax=Figure().subplots()).get_xscale() == "log"
    axes = diagram.plot(ax=Figure().subplots(), linear=True, trajectory=model.simulate(10))
    assert axes.get_xscale() == "linear"
    points = points_of(axes, "trajectory")
    assert points and all(x == approx(s - 0.1, abs=1e-6) for s, x in points)


def test_a_name_is_a_symbol_and_a_title_is_text() -> None:
    diagram = furca.Model({"x": "k_1 - x"}, {"k_1": 0}).diagram("k_1", (0, 1))
    axes = diagram.plot(title=r"--$\oops$")
    axes.figure.savefig("figure.png")  # this is where Matplotlib reads its mathematics
    assert axes.get_xlabel() == r"k$_{\mathrm{1}}$"
    with pytest.raises(furca.InputError, match="no 'y' to put on an axis"):
        diagram.plot("y")
    with pytest.warns(furca.FurcaWarning, match="the picture is empty"):
        diagram.plot(x_range=(5, 6))


def test_the_programs_own_figure_is_saved(bautin: furca.Model, folder: Path) -> None:
    bautin.diagram(second=("b", (-1, 3))).save_figure("plane.svg", curves=True)
    assert ">GH1<" in (folder / "plane.svg").read_text()


def test_an_array_is_drawn_at_a_point(folder: Path) -> None:
    growth = "(mu - x^2 - y^2)"
    diagram = furca.Model(
        equations={"x": f"{growth}*x - y", "y": f"x + {growth}*y"}, parameters={"mu": 1},
        indices={"i": (1, 3)}, observables={"w[i]": "i*(x^2 + y^2 + mu)"},
        initial={"x": 1, "y": 0}).diagram("mu", (-1, 5), report=[4])
    profile = diagram.plot(at="AT1", ax=Figure().subplots())
    assert list(profile.lines[0].get_ydata()) == approx([4, 8, 12])
    picture: Any = diagram.plot("w", at="AT2", ax=Figure().subplots())
    assert (picture.get_xlabel(), picture.get_ylabel()) == ("t", "index")
    assert picture.collections[0].get_clim() == approx((8, 24))
    assert picture.figure.axes[1].get_ylabel() == "w"
    diagram.save_figure("both.svg", at=["AT1", "AT2"])
    assert "AT2: " in (folder / "both.svg").read_text()
