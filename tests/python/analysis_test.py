"""Measures, sensitivities, responses and basins."""

import math
from pathlib import Path

from matplotlib.figure import Figure
from pytest import approx

import furca


def circle() -> furca.Model:
    """Its cycle has the radius sqrt(mu) and the frequency w."""
    return furca.Model({"x": "(mu - x^2 - y^2)*x - w*y", "y": "(mu - x^2 - y^2)*y + w*x"},
                       {"mu": 1, "w": 2}, {"x": 0.5, "y": 0}, measures={"power": "mean(x^2)"})


def test_measures_and_their_derivatives() -> None:
    diagram = circle().diagram("mu", (-1, 3), measure={"rate": "1/period()"},
                               report={"power": 1}, sensitivity=True)
    report = diagram.points.set_index("label").loc["AT1"]
    assert (report["mu"], report["rate"]) == approx((2, 1 / math.pi))
    slopes = diagram.sensitivities.set_index(["label", "of", "by"])["derivative"]
    assert slopes["AT1", "power", "mu"] == approx(0.5, rel=1e-4)


def test_response_and_basins() -> None:
    rows = circle().response()
    assert list(rows["response_y"]) == approx(list(rows["x"] / 2), abs=1e-5)
    basins = circle().basins(starts=10)
    assert list(basins.shares["share"]) == approx([1])
    assert basins.plot(ax=Figure().subplots()).patches


def test_a_stored_point_is_a_start(tmp_path: Path) -> None:
    diagram = circle().diagram("mu", (-1, 5), report={"power": 2}, columns=["label"],
                               format="markdown")
    assert "| AT1 |" in repr(diagram)
    rows = circle().simulate(1, start=(diagram.save(tmp_path / "result"), "AT1"))
    assert list(rows["x"]**2 + rows["y"]**2) == approx([4] * len(rows))


def test_diagrams_share_axes() -> None:
    axes = Figure().subplots()
    circle().diagram("mu", (-1, 4)).plot("x", ax=axes, color="red", label="wide")
    circle().diagram("mu", (-2, 1)).plot("x", ax=axes, label="low")
    assert axes.get_xlim() == (-2, 4)
    assert axes.get_legend_handles_labels()[1] == ["wide", "low"]
