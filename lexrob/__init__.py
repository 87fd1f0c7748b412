"""Exact lexicographic α-robust facility location on networks.

Names are imported on first use, so that ``lexrob --help`` does not wait for NumPy and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lexrob import generators as generators
    from lexrob import plot as plot
    from lexrob._batch import solve_many as solve_many
    from lexrob._compare import compare as compare
    from lexrob._criteria import alpha_reliable as alpha_reliable
    from lexrob._criteria import least_expected as least_expected
    from lexrob._criteria import leximax as leximax
    from lexrob._criteria import minmax as minmax
    from lexrob._criteria import p_robust as p_robust
    from lexrob._demand import Demand as Demand
    from lexrob._errors import InputError as InputError
    from lexrob._errors import InputWarning as InputWarning
    from lexrob._formats.demand.read import read_demand as read_demand
    from lexrob._formats.networks.read import read_network as read_network
    from lexrob._network import Network as Network
    from lexrob._problem import Problem as Problem
    from lexrob._problem import solve as solve
    from lexrob._profile import alpha_profile as alpha_profile
    from lexrob._relations import disutility as disutility
    from lexrob._relations import leximax_compare as leximax_compare
    from lexrob._result import Result as Result
    from lexrob._result import Segment as Segment
    from lexrob._result import Site as Site
    from lexrob._table import CostTable as CostTable

__version__ = "0.1.0"

_HOMES = {
    "CostTable": "_table",
    "Demand": "_demand",
    "InputError": "_errors",
    "InputWarning": "_errors",
    "Network": "_network",
    "Problem": "_problem",
    "Result": "_result",
    "Segment": "_result",
    "Site": "_result",
    "alpha_profile": "_profile",
    "alpha_reliable": "_criteria",
    "compare": "_compare",
    "disutility": "_relations",
    "least_expected": "_criteria",
    "leximax": "_criteria",
    "leximax_compare": "_relations",
    "minmax": "_criteria",
    "p_robust": "_criteria",
    "read_demand": "_formats.demand.read",
    "read_network": "_formats.networks.read",
    "solve": "_problem",
    "solve_many": "_batch",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name in ("generators", "plot"):
            return import_module(f"lexrob.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'lexrob' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"lexrob.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__", "generators", "plot"]
