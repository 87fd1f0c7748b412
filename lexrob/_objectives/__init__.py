"""The objectives: how a site's distances to the clients make its cost in a scenario.

To add one, write a module with a subclass of `Objective`, and register it here.
"""

from dataclasses import fields
from importlib import import_module
from typing import Any

from lexrob._base.errors import InputError, check_choice
from lexrob._base.spelling import bare, option

OBJECTIVES = {"median": "Median", "center": "Center", "coverage": "Coverage", "ordered": "Ordered"}
"""Each objective's name, which is also its module's, and its class."""


def objective_class(name: str) -> Any:
    """Import an objective. The names alone are listed without waiting for Numba."""
    return getattr(import_module(f"{__name__}.{name}"), OBJECTIVES[name])


def make_objective(name: str, **parameters: Any) -> Any:
    """Make an objective from the keywords that it needs. All others must be None."""
    check_choice("objective", name, list(OBJECTIVES))
    kind = objective_class(name)
    needed = [field.name for field in fields(kind)]
    for parameter, value in parameters.items():
        if value is None and parameter in needed:
            raise InputError(f"{option('objective', name)} needs {option(parameter)}")
        if value is not None and parameter not in needed:
            raise InputError(f"{bare(parameter)} does not apply to {option('objective', name)}")
    return kind(*(parameters[parameter] for parameter in needed))
