"""The criterion on any mixed-integer linear model."""

import time
from collections.abc import Hashable
from typing import Any

import numpy as np

from lexrob._api.milp_model import read_model
from lexrob._api.plan_result import plan_result
from lexrob._base.arrays import Floats, frozen
from lexrob._base.checks import real_array, whole_number
from lexrob._base.errors import InputError, check_choice, warn
from lexrob._base.limits import MAX_COST
from lexrob._base.work import Work
from lexrob._criterion.alpha import CRITERIA, AlphaLike, Request
from lexrob._criterion.anytime import MAX_PLANS, choose
from lexrob._criterion.steps import Question
from lexrob._engine.milp.search import ModelSet, cannot_list
from lexrob._engine.milp.solver import Solver
from lexrob._results.public import PlanResult


def solve_milp(
    costs: Any,
    *,
    constraints: Any = None,
    integrality: Any = None,
    bounds: Any = None,
    criterion: str = "cost",
    ranks: int | None = None,
    alpha: AlphaLike = None,
    top: int | None = None,
    time_limit: float | None = None,
) -> PlanResult:
    """Find the lexicographically α-robust solutions of a mixed-integer linear model.

    Parameters
    ----------
    costs
        A row for each variable and a column for each scenario, to be minimised. They may be
        negative. A data frame's columns name the scenarios, and a 1-D array is one scenario.
    constraints, integrality, bounds
        As for `scipy.optimize.milp`. By default, variables are continuous and not negative.
    criterion, ranks
        As for `Problem`.
    alpha
        As for `Problem.solve`. By default, the plans that tie at ``alpha_min`` are listed.
    top
        Instead of ``alpha``: list this many of the best plans.
    time_limit
        Seconds after which the best plans found are returned, with ``proven`` false. If there is
        none by then, `TimeoutError` is raised.

    Notes
    -----
    More than the best plan is listed only if the integer variables are all binary. A plan is then
    a choice of the binaries, with the best values of any continuous variables.

    Integers are whole, and each plan's costs are computed from its ``x``. Constraints hold to
    1e-6, as in HiGHS. The optima, the ideal and ``alpha_min`` are least to within 1e-8 of the size
    of the costs. Ctrl-C takes effect only between two calls to HiGHS.

    Examples
    --------
    Choose two of four items:

    >>> costs = [[9, 1], [1, 8], [4, 4], [5, 6]]
    >>> found = lexrob.solve_milp(
    ...     costs, constraints=([1, 1, 1, 1], 2, 2), integrality=1, bounds=(0, 1)
    ... )
    >>> found.ideal, found.alpha_min
    (array([10.,  5.]), 2.0)
    >>> found.best.x, found.best.costs
    (array([0., 1., 1., 0.]), array([ 5., 12.]))
    """
    started = time.monotonic()
    check_choice("criterion", criterion, CRITERIA)
    prices, names = _read_costs(costs)
    counted = len(names) if ranks is None else whole_number("ranks", ranks, 1, len(names))
    question = Question(criterion, counted, names)
    request = Request.parse(alpha, top, time_limit, counted, MAX_PLANS)
    model, notes = read_model(len(prices), constraints, integrality, bounds)
    warn(notes)
    deadline = np.inf if request.time_limit is None else started + request.time_limit
    feasible = ModelSet(Solver(model, prices, deadline), question, request.top)
    multiple = request.alpha.value(criterion, 0.0, 1.0) if request.alpha.unit == "x" else 1.0
    if not len(feasible.binaries) and ((request.top or 1) > 1 or multiple > 1):
        raise cannot_list()
    with Work(1) as work:
        choice = choose(feasible, question, request, work)
    return plan_result(
        choice,
        feasible,
        question,
        request,
        work,
        lambda x: {"sites": None, "x": frozen(np.array(x))},
        notes + request.alpha.notes,
    )


def _read_costs(costs: Any) -> tuple[Floats, tuple[Hashable, ...]]:
    prices = real_array("costs", costs)
    if prices.ndim > 2 or not prices.size:
        raise InputError(
            "costs need a row for each variable and a column for each scenario, but their shape "
            f"is {prices.shape}"
        )
    prices = prices if prices.ndim == 2 else prices.reshape(-1, 1)
    names = tuple(getattr(costs, "columns", range(prices.shape[1])))
    if len(faulty := np.argwhere(~(np.abs(prices) <= MAX_COST))):
        variable, s = faulty[0]
        raise InputError(
            f"variable {variable} costs {prices[variable, s]} in scenario {names[s]!r}; "
            f"costs must be finite, and below {MAX_COST:g} in size"
        )
    return prices, names
