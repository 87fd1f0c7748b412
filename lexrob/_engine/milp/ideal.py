"""A model's optima and its ideal. Each search raises some floors in place as it goes."""

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._criterion.scores import CostTransform, Gap, Ranks
from lexrob._criterion.steps import Question
from lexrob._engine.milp.highs import least, objective_unit, relaxed_least
from lexrob._engine.milp.ranks import Values, all_but
from lexrob._engine.milp.solver import SIZE, Solver

_LARGEST_M = 1e4 * SIZE
"""HiGHS is not trusted with more."""


def relax(solver: Solver, question: Question) -> Floats:
    """Find any solution, and a floor under each scenario's cost."""
    minimum = least(solver.model, np.zeros(solver.model.width), solver.deadline)
    if solver.finish(minimum) is None:
        raise InputError(
            "the model is infeasible: no values of its variables meet all of its constraints, "
            "bounds and integrality"
        )
    floors = np.array([relaxed_least(solver.model, c, solver.deadline) for c in solver.prices.T])
    if not np.isfinite(floors).all():
        solver.check_time()
        raise InputError(
            "the model is unbounded: its cost falls without end in scenario "
            f"{question.names[floors.argmin()]!r}. Add the missing bound or constraint"
        )
    solver.sizes = np.abs(floors)
    return floors


def find_optima(solver: Solver, criterion: str, floors: Floats) -> None:
    """Minimise each scenario's cost."""
    criterion = "regret" if criterion == "relative_regret" and floors.min() <= 0 else criterion
    solver.head_start(Gap(CostTransform.of(criterion, floors.copy()), np.zeros(1)))
    for s, prices in enumerate(solver.prices.T):
        unit = objective_unit(prices)
        minimum = least(
            solver.model, prices / unit, solver.deadline, solver.table()[:, s].min() / unit
        )
        floors[s] = max(floors[s], minimum.bound * unit)
        solver.sizes[s] = np.abs(prices) @ np.abs(np.array(solver.finish(minimum)))


def find_ideal(solver: Solver, ranks: Ranks, counted: int, floors: Floats) -> None:
    """Take the worst rank first, and then go up from the last, which the optima give."""
    for k in [0, *range(len(floors) - 2, 0, -1)]:
        unit = np.inf
        while True:  # again, if the value turns out to be much smaller than it was taken for
            values = solver.values(ranks.transform, k)
            if values.unit > unit / 16 or solver.reached(ranks, k) <= floors[k]:
                break
            unit = values.unit
            _find_rank(solver, ranks, k, values, floors)
        floors[: k + 1] = np.maximum(floors[: k + 1], solver.reached(ranks, k))
        if k == 0 and len(floors) > 2:
            ideal = ranks.at(solver.table()).min(axis=0)
            solver.head_start(Gap(ranks.transform, ideal[:counted]))


def _find_rank(solver: Solver, ranks: Ranks, k: int, values: Values, floors: Floats) -> None:
    """Minimise the largest value that is left when k scenarios are spared.

    A scenario whose value has no usable ceiling gets no big M. It is kept in one model and
    spared in another, and those that are kept put a ceiling on the rest.
    """
    none = np.zeros(len(values.rows), bool)
    cases = [(none, none)]
    while cases:
        kept, spared = cases.pop()
        left, reach = k - int(spared.sum()), np.zeros(len(none))
        if left and kept.sum() + k < len(none):
            reach = np.where(kept | spared, 0, solver.highest(ranks.transform, kept) - floors[k])
        elif left:
            spared = ~kept
        if reach.max() > _LARGEST_M * values.unit:
            one = np.arange(len(none)) == reach.argmax()
            cases += [(kept, spared | one), (kept | one, spared)]
            continue
        high, alone = solver.reached(ranks, k), not (kept | spared).any()
        model = solver.with_level(solver.model, values, floors[k], high)
        model = all_but(model, values.less_level().only(~spared), left, reach[~spared])
        minimum = solver.lowest(model, values, high if alone else np.inf)
        if alone:
            floors[: k + 1] = np.maximum(floors[: k + 1], min(minimum.bound, high))
        solver.finish(minimum)
