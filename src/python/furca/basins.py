"""Basins of attraction."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import pandas

from ._drawing import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Basins:
    """What `Model.basins` computes.

    Attributes:
        shares: a row for each attractor, the largest basin first: its `kind`, its `share` of the
            starts, the `error` of that, and where it lies.
    """

    def __init__(self, figure: bytes, shares: bytes) -> None:
        self._figure: Any = json.loads(figure)
        self.shares: pandas.DataFrame = pandas.json_normalize(json.loads(shares)["attractors"])

    def plot(self, *, legend: bool = True, ax: Axes | None = None) -> Axes:
        """Draws them onto `ax`, or into a new figure of Matplotlib's, and returns the axes."""
        return draw(self._figure, ax, legend)

    def __repr__(self) -> str:
        return repr(self.shares)
