"""Bifurcation diagrams of differential equations and maps.

    model = furca.Model(equations={"x": "r + x - x**3"}, parameters={"r": 0})
    diagram = model.diagram("r", (-1, 1))
    diagram.points

The package carries the program `furca` and calls it. It computes nothing itself.
"""

from .basins import Basins
from .diagram import Branch, Diagram, End, open
from .errors import Error, FurcaWarning, InputError
from .model import Model, load
from .portrait import Portrait
from .sweep import merge

__all__ = ["Basins", "Branch", "Diagram", "End", "Error", "FurcaWarning", "InputError", "Model",
           "Portrait", "load", "merge", "open"]
