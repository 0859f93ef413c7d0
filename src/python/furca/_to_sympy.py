"""The steps that `furca convert --json` prints, as SymPy's expressions."""

from __future__ import annotations

import importlib
import json
import operator
from collections.abc import Callable
from typing import Any

sympy = importlib.import_module("sympy")


def _number(text: str) -> Any:
    value = float(text)
    return sympy.Integer(int(value)) if value.is_integer() and abs(value) < 2 ** 53 \
        else sympy.Float(value)


def _indicator(condition: Any) -> Any:
    return sympy.Piecewise((1, condition), (0, True))


def _choice(test: Any, if_true: Any, if_false: Any) -> Any:
    is_indicator = isinstance(test, sympy.Piecewise) and [case.expr for case in test.args] == [1, 0]
    return sympy.Piecewise((if_true, test.args[0].cond if is_indicator else sympy.Ne(test, 0)),
                           (if_false, True))


def _with_order(function: Any) -> Callable[[Any, Any], Any]:
    return lambda x, order: function(sympy.sign(order) * sympy.floor(abs(order)), x)


# All others have the same names in SymPy.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add, "subtract": operator.sub, "multiply": operator.mul,
    "divide": operator.truediv, "power": operator.pow, "negate": operator.neg,
    "expm1": lambda x: sympy.exp(x) - 1, "log1p": lambda x: sympy.log(1 + x),
    "at_least_zero": lambda x: _indicator(x >= 0), "above_zero": lambda x: _indicator(x > 0),
    "is_zero": lambda x: _indicator(sympy.Eq(x, 0)), "if": _choice,
    "delay": sympy.Function("delay"),
    "loggamma": lambda x, _: sympy.loggamma(x), "factorial": lambda x, _: sympy.gamma(x + 1),
    **{name: _with_order(getattr(sympy, name))
       for name in ("polygamma", "besselj", "bessely", "besseli")}}


def equations_from(text: bytes) -> dict[Any, Any]:
    document = json.loads(text)
    values: list[Any] = []
    for step in document["steps"]:
        if step["do"] == "number":
            values.append(_number(step["number"]))
        elif step["do"] == "name":
            values.append(sympy.Symbol(step["name"]))
        else:
            operation = OPERATIONS.get(step["do"]) or getattr(sympy, step["do"])
            values.append(operation(*(values[k] for k in step["of"])))
    sides = document.get("equations") or document.get("map", {})
    rates = {sympy.Symbol(name): values[k] for name, k in sides.items()}
    return rates | {sympy.Symbol(name): sympy.Eq(values[k], 0)
                    for name, k in document.get("algebraic", {}).items()}
