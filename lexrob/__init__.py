"""Exact robust facility location on networks: lexicographic α-robustness and minmax regret.

Names are imported on first use, so that ``lexrob --help`` does not wait for NumPy and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lexrob._base.version import __version__ as __version__

if TYPE_CHECKING:
    from lexrob import generators as generators
    from lexrob import plot as plot
    from lexrob._api.alpha_profile import alpha_profile as alpha_profile
    from lexrob._api.compare import compare as compare
    from lexrob._api.cost_table import CostTable as CostTable
    from lexrob._api.demand import read_demand as read_demand
    from lexrob._api.interval import interval_regret as interval_regret
    from lexrob._api.milp import solve_milp as solve_milp
    from lexrob._api.network import Network as Network
    from lexrob._api.network import read_network as read_network
    from lexrob._api.plans import solve_plans as solve_plans
    from lexrob._api.problem import Problem as Problem
    from lexrob._api.problem import solve as solve
    from lexrob._api.rules import alpha_reliable as alpha_reliable
    from lexrob._api.rules import least_expected as least_expected
    from lexrob._api.rules import leximax as leximax
    from lexrob._api.rules import minmax as minmax
    from lexrob._api.rules import p_robust as p_robust
    from lexrob._base.errors import InputError as InputError
    from lexrob._base.errors import InputWarning as InputWarning
    from lexrob._batch.many import solve_many as solve_many
    from lexrob._criterion.relations import disutility as disutility
    from lexrob._criterion.relations import leximax_compare as leximax_compare
    from lexrob._model.demand import Demand as Demand
    from lexrob._report.writing import report as report
    from lexrob._results.public import Result as Result
    from lexrob._results.records import Segment as Segment
    from lexrob._results.records import Site as Site

_HOMES = {
    "CostTable": "_api.cost_table",
    "Demand": "_model.demand",
    "InputError": "_base.errors",
    "InputWarning": "_base.errors",
    "Network": "_api.network",
    "Problem": "_api.problem",
    "Result": "_results.public",
    "Segment": "_results.records",
    "Site": "_results.records",
    "alpha_profile": "_api.alpha_profile",
    "alpha_reliable": "_api.rules",
    "compare": "_api.compare",
    "disutility": "_criterion.relations",
    "interval_regret": "_api.interval",
    "least_expected": "_api.rules",
    "leximax": "_api.rules",
    "leximax_compare": "_criterion.relations",
    "minmax": "_api.rules",
    "p_robust": "_api.rules",
    "read_demand": "_api.demand",
    "read_network": "_api.network",
    "report": "_report.writing",
    "solve": "_api.problem",
    "solve_many": "_batch.many",
    "solve_plans": "_api.plans",
    "solve_milp": "_api.milp",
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
