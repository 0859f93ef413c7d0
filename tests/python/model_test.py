"""Models from strings, SymPy and files; their mistakes; simulations, portraits and sweeps."""

import math
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas
import numpy
import pytest
import sympy
from pytest import approx

import furca

ROOT = Path(__file__).resolve().parents[2]
x, a = sympy.symbols("x a")


@pytest.mark.parametrize("formula", [
    x**2 / 3 - 1 / (a * x), -x**(-a), (-a)**2 * 2**-x, x**sympy.Rational(2, 3), (x**a)**x,
    sympy.E * sympy.pi * sympy.exp(-x), sympy.sqrt(x + a) - sympy.Float(0.1) * x, 1 / sympy.sqrt(x),
    sympy.Abs(x - a) + sympy.Max(x, a, 1) - sympy.Min(x, a) + sympy.Mod(-x, a), sympy.log(x, 2),
    sympy.Heaviside(x - a) + sympy.sign(x) + sympy.ceiling(x) + sympy.floor(a) + sympy.atan2(x, a),
    sympy.Piecewise((1, (x > a) & (x < 9)), (x, sympy.Ne(a, 1) | (x <= 0)), (3, True)),
    sympy.Derivative(sympy.sin(a * x), (x, 2)), a - (x - 1) * (x + 2) / (a - x)**2,
], ids=str)
def test_a_sympy_expression_keeps_its_value(formula: Any) -> None:
    model = furca.Model({x: -x}, {a: sympy.Rational(17, 10)}, {x: 0.7}, observables={"f": formula})
    expected = float(formula.doit().subs({x: 0.7, a: 1.7}))
    assert model.simulate(1, step=1)["f"][0] == approx(expected, rel=1e-14)
    returned = furca.Model({x: formula}, {a: 1.7}).to_sympy()[x]
    assert float(returned.subs({x: 0.7, a: 1.7})) == approx(expected, rel=1e-14)


def test_arrays_take_their_values_from_numpy() -> None:
    weights = numpy.array([[0, 2.0], [0.5, 0]])
    model = furca.Model({"x[i]": "sum(j, W[i,j]*x[j]) - p*x[i+2]"}, {"p": 2, "W[i,j]": weights},
                        {"x[i]": numpy.array([2, 1])}, sizes={"N": 2},
                        indices={"i": {"range": (1, "N"), "ring": True}, "j": (1, "N")})
    assert model.simulate(1, step=1)["x[2]"][1] == approx(numpy.exp(-1), rel=1e-6)


def test_the_equations_return_as_sympy_expressions() -> None:
    model = furca.Model({"x": "rate(x - 1) - lambda*y", "y": "besselj(2, x) + cos(t)"},
                        {"lambda": 2}, functions={"rate(u)": "u/(1 - exp(-u))"})
    y, t, decay = map(sympy.Symbol, ["y", "t", "lambda"])
    equations = model.to_sympy()
    assert sympy.simplify(equations[x] - (x - 1) / (1 - sympy.exp(1 - x)) + decay * y) == 0
    assert equations[y] == sympy.besselj(2, x) + sympy.cos(t)


def test_a_delay_goes_to_sympy_and_back() -> None:
    equations = furca.Model({"x": "x*(1 - delay(x, a))"}, {"a": 1}).to_sympy()
    assert equations[x] == x * (1 - sympy.Function("delay")(x, a))
    model = furca.Model(equations, {a: 1}, {x: 0.5})
    assert model.diagram(a, (0, 2)).points["a"][0] == approx(math.pi / 2)
    assert model.simulate(1, step=1)["x"][1] == approx(0.5 * math.exp(0.5), rel=1e-6)


def test_sympy_functions_of_time_are_variables() -> None:
    u = sympy.Function("u")(sympy.Symbol("t"))
    diagram = furca.Model({u: a - u**2}, {a: 1}, {u: 1}).diagram(a, (-1, 1), values={u: 2})
    assert list(diagram.points["type"]) == ["fold"]
    assert diagram.points["u"][0] == approx(0, abs=1e-7)


@pytest.mark.parametrize("formula", [sympy.I * x, sympy.Symbol("a+1"), sympy.Integral(x, x),
                                     sympy.Piecewise((1, x > 0)), sympy.oo * x], ids=str)
def test_what_would_change_its_meaning_is_refused(formula: Any) -> None:
    with pytest.raises(furca.InputError):
        furca.Model({x: formula}, {"a": 1, "I": 1, "inf": 1})


def test_sympy_is_not_bent_to_furcas_functions() -> None:
    def value(formula: Any, **parameters: float) -> Any:
        model = furca.Model({x: -x}, parameters, {x: 0.7}, observables={"f": formula})
        return model.simulate(1, step=1)["f"][0]

    for kind in (sympy.besselj, sympy.bessely, sympy.besseli):
        for order in (sympy.S.Half, 2.5, sympy.pi):
            with pytest.raises(furca.InputError, match="whole number"):
                value(kind(order, x))
        for order in (2, 2.0, a):
            assert value(kind(order, x), a=2) == approx(float(kind(2, 0.7)))
        assert math.isnan(value(kind(a, x), a=0.5))
    assert value(sympy.pi * sympy.Symbol("pi"), pi=2) == approx(2 * math.pi)
    assert value(sympy.Heaviside(a, 0), a=0) == 0
    u = sympy.Function("u")(sympy.Symbol("t"))
    with pytest.raises(furca.InputError, match="Derivative"):
        furca.Model({u: sympy.Derivative(u**2, sympy.Symbol("t"))})


def test_sympy_is_not_required(folder: Path) -> None:
    script = ("import sys; sys.modules['sympy'] = None; import furca; "
              "print(furca.Model({'x': '-x'}))")
    said = subprocess.check_output([sys.executable, "-B", "-c", script], text=True,
                                   env={**os.environ, "PYTHONPATH": str(ROOT / "src" / "python")})
    assert "dx/dt = -x" in said


def test_a_mistake_has_the_programs_message_and_its_place(brusselator: furca.Model) -> None:
    with pytest.raises(furca.InputError, match=r"^equations\['y'\]: .*'alpah'.*'alpha'"):
        furca.Model({"x": "-x", "y": "alpah - y"}, {"alpha": 1})
    with pytest.raises(furca.InputError, match="LO below HI"):
        brusselator.diagram("b", (2, 1))
    with pytest.raises(furca.InputError, match="absent.yaml"):
        furca.load("absent.yaml")


@pytest.mark.parametrize("arguments, cause", [
    ({"range": 3}, "a range"), ({"range": (1, "2")}, "a number"), ({"second": "a"}, "second="),
    ({"values": {"a": math.nan}}, "nan"), ({"values": {"a=2 --no-cycles": 1}}, "a name"),
    ({"method": "--json"}, "collocation or shooting"), ({"method": "\0"}, "null character"),
    ({"parameter": "c"}, "'c'"),
])
def test_bad_arguments_are_explained(brusselator: furca.Model, arguments: Any, cause: str) -> None:
    sound: dict[str, Any] = {"parameter": "b", "range": (1, 3)}
    with pytest.raises(furca.InputError, match=cause):
        brusselator.diagram(**sound | arguments)


def test_a_warning_is_pythons_and_blames_the_caller(brusselator: furca.Model) -> None:
    with pytest.warns(furca.FurcaWarning, match="b = 9 is left out") as caught:
        diagram = brusselator.diagram("b", (1, 3), report=9)
    assert [warning.filename for warning in caught] == [__file__]
    assert len(diagram.warnings) == 1
    diagram.plot()  # here it would be an error, if it were given again


def test_text_stays_data(folder: Path) -> None:
    name = "$(touch a) `touch b`; \"': #\\ <script>\u2028𝑥"
    model = furca.Model({"μ₁": "p - μ₁"}, {"p": 1}, domain={"μ₁": (-math.inf, 5)}, name=name)
    diagram = model.diagram("p", (0, 1))
    assert (diagram.name, diagram.variables) == (name, ["μ₁"])
    assert "<script>" not in diagram._repr_html_()
    with pytest.raises(furca.InputError):
        furca.Model({"x": "1\nparameters: {a: 1}"})
    assert not list(folder.iterdir())


def test_files_are_loaded_wherever_one_goes_afterwards(folder: Path) -> None:
    (folder / "--odd name.ode").write_text("par p=1\nx'=p-x^2\ninit x=1\ndone\n")
    model = furca.load("--odd name.ode")
    os.chdir("/")
    (folder / "again.yaml").write_text(model.to_yaml())
    for one in (model, furca.load(folder / "again.yaml")):
        assert list(one.diagram("p", (-1, 1)).points["p"]) == approx([0], abs=1e-9)


def test_sbml_is_loaded() -> None:
    diagram = furca.load(ROOT / "docs" / "gene-switch.xml").diagram("v", (0.5, 4))
    assert list(diagram.points["v"]) == approx([1])  # it folds at v = 2 k
    assert diagram.plot().get_ylabel() == "Protéine"


def test_a_simulation(folder: Path) -> None:
    model = furca.Model({"x": "v", "v": "-x"}, initial={"x": 1, "v": 0})
    rows = model.simulate(-3, step=0.5, values={"x": 2}, picture="orbit.svg")
    assert list(rows["t"]) == [-k / 2 for k in range(7)]
    assert list(rows["x"]) == approx([2 * math.cos(t) for t in rows["t"]], abs=1e-8)
    assert (folder / "orbit.svg").read_text().startswith("<svg")


def test_a_portrait(bautin: furca.Model, folder: Path) -> None:
    portrait = bautin.portrait(trajectories=0, title="")
    cycle = portrait.curves.query("kind == 'unstable cycle'")
    assert list(cycle["x"]**2 + cycle["y"]**2) == approx([0.5] * len(cycle))
    assert len(cycle) > 20
    legend = [text.get_text() for text in portrait.plot().get_legend().get_texts()]
    assert {"stable cycle", "unstable cycle", "stable focus"} <= set(legend)
    assert "stable focus" in portrait._repr_html_()
    assert not list(folder.iterdir())


def test_sweeps(brusselator: furca.Model, folder: Path) -> None:
    def hopf_points(**arguments: Any) -> list[float]:
        return list(brusselator.sweep("b", (1, 11), cycles=False, **arguments)["b"])

    assert hopf_points(vary={"a": range(1, 4)}) == approx([2, 5, 10])
    assert hopf_points(vary={"a": "1:2:2"}) == approx([2, 5])
    assert hopf_points(sets=pandas.DataFrame({"name": ["NA", "b"], "a": [1.5, 3]})) == approx(
        [3.25, 10])
    with pytest.raises(furca.Error, match="every set failed; the first one: .*many"):
        hopf_points(sets=pandas.DataFrame({"a": ["many"]}))
    assert not list(folder.iterdir())


def test_a_blank_set_is_not_skipped_in_silence(brusselator: furca.Model) -> None:
    sets = pandas.DataFrame({"a": [1, math.nan, 2]})
    with pytest.warns(furca.FurcaWarning, match="1 of 3"):
        points = brusselator.sweep("b", (1, 6), sets=sets, cycles=False, threads=1)
    assert list(points["b"]) == approx([2, 5])


def test_labels_that_look_like_numbers_stay_text(brusselator: furca.Model) -> None:
    sets = pandas.DataFrame({"a": [1, 2], "id": ["007", "1.10"]})
    points = brusselator.sweep("b", (1, 6), sets=sets, cycles=False, threads=1)
    assert list(points["id"]) == ["007", "1.10"]


def test_a_named_index_is_a_column(brusselator: furca.Model) -> None:
    def sweep(sets: pandas.DataFrame) -> pandas.DataFrame:
        return brusselator.sweep("b", (1, 11), sets=sets, cycles=False)

    sets = pandas.DataFrame({"trial": [7, 8], "a": [2, 3], "x": [1, 1]})
    for indexed in (sets.set_index(["trial", "a"]), sets.set_index("trial"),
                    sets.set_index("trial").set_index("a", drop=False, append=True)):
        points = sweep(indexed)
        assert list(points["trial"]) == [7, 8]
        assert list(points["b"]) == approx([5, 10])
    assert list(sweep(sets[["a"]].set_index("a"))["b"]) == approx([5, 10])
    with pytest.raises(furca.InputError, match="did you mean 'a'"):
        sweep(sets[["x"]].rename_axis("A"))
    with pytest.raises(furca.InputError, match="which differ"):
        sweep(sets.rename_axis("a"))


def test_labels_come_back_as_they_were(brusselator: furca.Model) -> None:
    labels = ["-x", "+/-", "=1,'-2", "'-x", "it's", '@"a"', "-1"]
    sets = pandas.DataFrame({"-drug": labels, "shift": -1.5, "a": 2})
    points = brusselator.sweep("b", (1, 6), sets=sets, labels="shift", cycles=False, out="kept")
    for table in (points, furca.merge("kept")):
        assert (list(table["-drug"]), set(table["shift"])) == (labels, {-1.5})


def test_a_list_may_be_longer_than_a_command(brusselator: furca.Model) -> None:
    values = [1 + k / 7919 for k in range(8000)]
    points = brusselator.sweep("b", (1, 6), vary={"a": values}, cycles=False, search=False)
    assert list(points["a"]) == values
    assert list(points["b"]) == approx([1 + value**2 for value in values])


def test_the_shares_of_a_sweep_meet_in_its_folder(brusselator: furca.Model) -> None:
    def share(number: int) -> pandas.DataFrame:
        return brusselator.sweep("b", (1, 6), vary={"a": [1, 2]}, out="grid", shard=(number, 2))

    assert share(1).empty
    with pytest.raises(furca.Error, match="share 2/2 is missing"):
        furca.merge("grid")
    assert list(share(2)["b"]) == approx([2, 5])
    assert list(furca.merge("grid")["a"]) == [1, 2]
