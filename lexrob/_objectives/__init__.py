"""The objectives: how a site's distances to the clients make its cost in a scenario.

To add one, write a module with a subclass of `Objective`, and register it here.
"""

from importlib import import_module
from typing import Any

OBJECTIVES = {"median": "Median", "center": "Center"}
"""Each objective's name, which is also its module's, and its class."""


def objective_class(name: str) -> Any:
    """Import an objective. The names alone are listed without waiting for Numba."""
    return getattr(import_module(f"{__name__}.{name}"), OBJECTIVES[name])
