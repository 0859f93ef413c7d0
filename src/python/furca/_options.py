"""Keyword arguments as the program's options."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Literal, SupportsFloat, Union

from ._formulas import Formula, Name, formula_text, name_text, number_text
from .errors import InputError

File = Union[str, "os.PathLike[str]"]
Range = tuple[SupportsFloat, SupportsFloat]
Numbers = Union[SupportsFloat, Iterable[SupportsFloat]]
Method = Literal["collocation", "shooting"]
Scale = Literal["linear", "log"]
TableFormat = Literal["text", "markdown", "latex"]
StoredPoint = tuple[File, str]
# The keys are names: strings or SymPy's symbols. A mapping's type cannot allow both.
Values = Mapping[Any, SupportsFloat]
Formulas = Mapping[Any, Formula]
Sides = Mapping[Any, Range]
Domain = Union[Literal["nonnegative"], Mapping[Any, Union[Range, Literal["nonnegative"]]]]
Reports = Union[Numbers, Mapping[Any, Numbers]]


def option(name: str, value: str | int | None) -> list[str]:
    """One word, so that no value can be taken for another option."""
    if value is None:
        return []
    return [f"--{name}", ""] if value == "" else [f"--{name}={value}"]


def switch(name: str, is_on: bool) -> list[str]:
    return [f"--{name}"] if is_on else []


def path_text(path: File) -> str:
    """Absolute, so that it cannot be taken for an option."""
    return os.path.join(os.getcwd(), os.path.expanduser(path))


def path_option(name: str, path: File | None) -> list[str]:
    return [] if path is None else option(name, path_text(path))


def number_option(name: str, value: SupportsFloat | None) -> list[str]:
    return [] if value is None else option(name, number_text(value))


def _items(one_or_more: object) -> list[object]:
    # A NumPy array without dimensions only claims to be iterable.
    is_single = isinstance(one_or_more, str) or getattr(one_or_more, "ndim", 1) == 0
    if isinstance(one_or_more, Iterable) and not is_single:
        return list(one_or_more)
    return [one_or_more]


def _pair(value: object, expected: str) -> tuple[object, object]:
    items = _items(value)
    if len(items) != 2:
        raise InputError(f"expected {expected}, not {value!r}")
    return items[0], items[1]


def range_text(ends: object) -> str:
    return ":".join(map(number_text, _pair(ends, "a range (low, high)")))


def list_text(numbers: Numbers) -> str:
    return ",".join(map(number_text, _items(numbers)))


def flow_words(values: Values | None, observe: Formulas | None, freeze: Name | Iterable[Name],
               ignore_events: bool, variables: Collection[object]) -> list[str]:
    """The options that change a trajectory."""
    return [*(f"--set={name_text(name)}={number_text(value)}"
              for name, value in dict(values if values is not None else {}).items()),
            *(f"--observe={name_text(name)}={formula_text(formula, variables)}"
              for name, formula in (observe or {}).items()),
            *(f"--freeze={name_text(name)}" for name in _items(freeze)),
            *switch("ignore-events", ignore_events)]


def start_words(start: StoredPoint | None) -> list[str]:
    if start is None:
        return []
    _pair(start, "start=(folder, label)")
    return option("from", f"{path_text(start[0])}:{start[1]}")


def measure_words(measure: Formulas | None, variables: Collection[object]) -> list[str]:
    return [f"--measure={name_text(name)}={formula_text(formula, variables)}"
            for name, formula in (measure or {}).items()]


def domain_words(nonnegative: bool, domain: Sides | None) -> list[str]:
    return [*switch("nonnegative", nonnegative),
            *(f"--domain={name_text(name)}={range_text(side)}"
              for name, side in (domain or {}).items())]


def variation_words(parameter: Name | None, ends: Range | None, second: tuple[Name, Range] | None,
                    report: Reports | None, scale: Scale | None) -> list[str]:
    words = [] if parameter is None else option("parameter", name_text(parameter))
    words += option("scale", scale)
    words += [] if ends is None else option("range", range_text(ends))
    if second is not None:
        name, second_ends = _pair(second, "second=(name, (low, high))")
        words += option("second", f"{name_text(name)}={range_text(second_ends)}")
    if report is not None and not isinstance(report, Mapping):
        if parameter is None:
            raise InputError("report needs the parameter's name, as in report={'p': [1, 2]}")
        report = {parameter: report}
    for name, numbers in (report or {}).items():
        if listed := list_text(numbers):
            words += option("report", f"{name_text(name)}={listed}")
    return words


def method_words(tolerance: SupportsFloat | None, method: Method | None, search: bool, cycles: bool,
                 max_doublings: int | None, threads: int | None,
                 effort: SupportsFloat | None, symmetry: bool) -> list[str]:
    return [*number_option("tolerance", tolerance), *option("method", method),
            *switch("no-search", not search), *switch("no-cycles", not cycles),
            *option("max-doublings", max_doublings), *option("threads", threads),
            *number_option("effort", effort), *switch("no-symmetry", not symmetry)]


def axis_words(axis: Literal["x", "y"], name: Name | None, ends: Range | None,
               is_logarithmic: bool = False) -> list[str]:
    return [*option(axis, None if name is None else name_text(name)),
            *option(f"{axis}-range", None if ends is None else range_text(ends)),
            *switch(f"log-{axis}", is_logarithmic)]
