"""Diagrams: their tables, their options and their folders."""

import inspect
import json
import math
import os
import pickle
import re
import shutil
import subprocess
from pathlib import Path

import pandas
import pytest
from pytest import approx

import furca

ROOT = Path(__file__).resolve().parents[2]


def test_the_tables_of_the_brusselator(brusselator: furca.Model, folder: Path) -> None:
    diagram = brusselator.diagram("b", (1, 6), values={"a": 2})
    (hopf,) = diagram.points.itertuples()
    assert (hopf.label, hopf.criticality) == ("HB1", "supercritical")
    assert (hopf.b, hopf.period, hopf.x, hopf.y) == approx((5, math.pi, 2, 2.5))
    rest, cycles = diagram.branches
    assert (rest.kind, cycles.kind) == ("equilibrium", "cycle")
    assert [end.reason for end in cycles.ends] == ["hopf", "range"]
    assert list(rest.data["y"]) == approx(list(rest.data["b"] / 2))
    assert rest.data["stable"].dtype == "boolean"
    assert rest.data.loc[rest.data["stable"], "b"].max() < 5
    assert rest.data["x"].dtype == "float64"
    assert not list(folder.iterdir())


def test_two_parameters_and_an_orbit(bautin: furca.Model) -> None:
    diagram = bautin.diagram(second=("b", (-1, 3)), report={"mu": 0.5, "b": 1.0})
    assert diagram.second == ("b", (-1, 3))
    (folds,) = (branch.data for branch in diagram.branches if branch.kind == "cycle_fold")
    assert list(folds["mu"]) == approx(list(-folds["b"]**2 / 4), abs=1e-4)
    points = diagram.points
    assert list(points.query("type == 'report' and on == 'cycle_fold'")["mu"]) == approx([-0.25])
    (label,) = points.query("type == 'report' and on == 'cycle'")["label"]
    orbit = diagram.orbit(label)
    assert list(orbit["x"]**2 + orbit["y"]**2) == approx([1 + math.sqrt(1.5)] * len(orbit))
    with pytest.raises(furca.InputError, match="no orbit at 'HB1'; choose from .*SN1"):
        diagram.orbit("HB1")


def test_options_reach_the_program(bautin: furca.Model, folder: Path) -> None:
    diagram = bautin.diagram("mu", (-2, -0.5), report=-1, tolerance=1e-7, method="shooting",
                             search=False, cycles=False, max_doublings=1, threads=1, plots=False,
                             trace="steps.csv")
    assert list(diagram.points["type"]) == ["report"]
    assert (diagram.save("out") / "model.yaml").read_text().splitlines()[1].endswith(
        "--tolerance 1e-7 --method shooting --max-doublings 1 --no-search --no-cycles")
    assert not (folder / "out" / "report.html").exists()
    assert "event" in pandas.read_csv("steps.csv")


@pytest.mark.parametrize("command, method", [
    ("run", furca.Model.diagram), ("sweep", furca.Model.sweep), ("portrait", furca.Model.portrait),
    ("plot", furca.Diagram.save_figure), ("simulate", furca.Model.simulate)])
def test_every_option_of_the_program_has_its_argument(command: str, method: object) -> None:
    usage = subprocess.check_output([os.environ["FURCA"], command, "--help"], text=True)
    renamed = {"set": "values", "label": "labels", "plot": "picture", "from": "start"}
    options = {renamed.get(name, name).removeprefix("no-").replace("-", "_")
               for name in re.findall(r"^  --([a-z-]+)", usage, re.MULTILINE)}
    # What is returned is saved, or drawn on any axes, by a call of its own.
    afterwards = {"out", "json"} | (
        {"x", "y", "x_range", "y_range", "log_x", "log_y", "title"} if command == "simulate"
        else set())
    assert callable(method)
    assert options - afterwards <= set(inspect.signature(method).parameters)


def test_options_that_change_the_model() -> None:
    model = furca.Model({"x": "s - x^2", "s": "p - s"}, {"p": 1}, {"x": 1, "s": 4},
                        events=[{"when": "t > 1", "set": {"x": 0}}])
    with pytest.warns(furca.FurcaWarning, match="varying 'p' does nothing"):
        diagram = model.diagram("p", (1, 2), freeze="s", observe={"twice": "2*x"}, report=1.5,
                                domain={"x": (0, math.inf)}, ignore_events=True)
    assert diagram.variables == ["x"]
    assert list(diagram.points["twice"]) == approx([4])
    both = model.diagram("s", (1, 9), report=4, ignore_events=True, domain={"x": (-9, 9)})
    assert sorted(both.points["x"]) == approx([-2, 2])
    one = model.diagram("s", (1, 9), report=4, ignore_events=True, nonnegative=True)
    assert list(one.points["x"]) == approx([2])
    rows = model.simulate(2, step=2, freeze=["s"])
    assert rows["x"][1] == approx(2 * math.tanh(2))  # from 0 at t = 1


def test_a_saved_diagram_is_the_programs_own_folder(bautin: furca.Model, folder: Path) -> None:
    diagram = bautin.diagram()
    diagram.save("ours")
    subprocess.run([os.environ["FURCA"], "run", "ours/model.yaml", "--out", "theirs"], check=True)
    ours, theirs = ({path.name: path.read_bytes() for path in (folder / name).iterdir()}
                    for name in ("ours", "theirs"))
    assert ours == theirs
    for again in (furca.open("ours"), pickle.loads(pickle.dumps(diagram))):
        pandas.testing.assert_frame_equal(again.points, diagram.points)
        assert "SN1" in repr(again)


def test_saving_replaces_a_result_and_nothing_else(bautin: furca.Model, folder: Path) -> None:
    (folder / "thesis.txt").write_text("mine")
    bautin.diagram().save(".")
    small = bautin.diagram(cycles=False, plots=False)
    small.save(".")
    assert {path.name for path in folder.iterdir()} == {"thesis.txt", *small.result["files"]}

    (folder / "other").mkdir()
    (folder / "other" / "points.csv").write_text("mine")
    with pytest.raises(furca.Error, match="points.csv was not written by"):
        small.save("other")
    assert [path.read_text() for path in (folder / "other").iterdir()] == ["mine"]
    with pytest.raises(furca.Error, match="cannot write the result"):
        small.save("thesis.txt")


def test_a_folder_of_the_first_release_opens(folder: Path) -> None:
    shutil.copytree(ROOT / "tests" / "pictures" / "version-1", "old")
    diagram = furca.open("old")
    assert list(diagram.points["mu"]) == approx([-1, 0], abs=1e-9)
    assert diagram.regimes.empty and "attractors" in diagram.regimes
    assert diagram.irregular.empty and diagram.notes == []
    (folder / "old" / "branch-2.csv").write_text("mu\n")
    with pytest.raises(furca.InputError, match="branch-2.csv.*damaged"):
        furca.open("old")
    with pytest.raises(furca.InputError, match="no result here"):
        furca.open("absent")


def test_chaos_has_a_table_of_its_own() -> None:
    index = json.loads((ROOT / "tests" / "pictures" / "version-1" / "result.json").read_text())
    index["irregular"] = [{"parameters": {"mu": 0.5}, "kind": "chaos", "exponent": 0.9,
                           "error": 0.1, "min": {"x": -1, "y": None}, "max": {"x": 2, "y": None}}]
    (row,) = furca.Diagram({"result.json": json.dumps(index).encode()}).irregular.itertuples()
    assert (row.mu, row.kind, row.exponent, row.x_min, row.x_max) == (0.5, "chaos", 0.9, -1, 2)
    assert pandas.isna(row.y_max)


def test_a_variable_may_have_the_name_of_a_column() -> None:
    model = furca.Model({"stable": "p - stable"}, {"p": 0})
    data = model.diagram("p", (0, 1)).branches[0].data
    assert list(data["stable"]) == approx(list(data["p"]), abs=1e-12)
    assert data["stable_"].dtype == "boolean"
