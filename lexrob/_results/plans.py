"""The data that `solve_plans` and `solve_milp` return."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from lexrob._base.arrays import Floats
from lexrob._results.records import Record


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Record):
    """Several sites that open together, or a solution of a model, with its costs.

    Attributes
    ----------
    sites, x
        The sites' node labels, or the model's variables. The other is None.
    costs, disutility, alpha, rank, scenario
        As for `Site`.
    """

    sites: tuple[Any, ...] | None
    x: Floats | None
    costs: Floats
    disutility: Floats
    alpha: float
    rank: int
    scenario: Hashable


@dataclass(frozen=True, eq=False, repr=False)
class PlansRecord(Record):
    """The data of a `PlanResult`."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    alpha_min_bounds: tuple[float, float]
    proven: bool
    ideal: Floats
    scenario_optima: Floats
    scenarios: tuple[Hashable, ...]
    best: Plan
    plans: tuple[Plan, ...]
    notes: tuple[str, ...]
