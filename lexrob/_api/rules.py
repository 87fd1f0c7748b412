"""The criteria that the paper compares itself with. Each is exact over all the problem's sites.

Every site comes back described in the problem's own criterion; a cost table's row comes back as
the ``node`` of a site. The criteria that use probabilities return a node (or a point with demand)
if one is optimal, and choose among those by leximax, then by input order.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lexrob._api.cost_table import CostTable
from lexrob._api.problem import Problem
from lexrob._api.state import State, any_state
from lexrob._base.arrays import Floats
from lexrob._base.checks import real_array, real_number
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import MAX_COST
from lexrob._base.spelling import bare
from lexrob._criterion.probabilistic import expected_solution, p_robust_solution, reliable_solution
from lexrob._criterion.steps import Criterion
from lexrob._results.records import Site

Probabilities = ArrayLike | Mapping[Any, float] | None
_SLACK = 1e-6
"""How far from 1 probabilities may add up to."""


def minmax(problem: Problem | CostTable) -> Site:
    """Return a site whose worst value is least (Kouvelis and Yu): of those, the leximax one.

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.

    Examples
    --------
    >>> lexrob.minmax(lexrob.CostTable([[9, 2], [6, 6], [7, 3]])).node
    1
    """
    return leximax(problem)


def leximax(problem: Problem | CostTable) -> Site:
    """Return the site whose worst value is least, then its second worst, and so on (Ogryczak).

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.

    Examples
    --------
    >>> lexrob.leximax(lexrob.CostTable([[6, 6], [6, 3]])).node
    1
    """
    state = any_state(problem)
    with state.criterion() as criterion:
        return state.describe(criterion, criterion.leximax())


def least_expected(problem: Problem | CostTable, probabilities: Probabilities = None) -> Site:
    """Return the site of least expected cost.

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.
    probabilities
        One for each scenario, in their order or by their names. By default they are equal.

    Examples
    --------
    >>> lexrob.least_expected(lexrob.CostTable([[9, 2], [6, 6], [7, 3]]), [0.1, 0.9]).node
    0
    """
    state = any_state(problem)
    chances = as_probabilities(probabilities, state.question.names)
    with state.criterion() as criterion:
        return state.describe(criterion, expected_solution(criterion, chances))


def p_robust(
    problem: Problem | CostTable, p: float | None = None, probabilities: Probabilities = None
) -> Site | None:
    """Return the site of least expected cost among those within p of every scenario's optimum.

    This is the criterion of Snyder and Daskin. Returns None if no site qualifies.

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.
    p
        A share: 0.1 allows 10%. By default, the least that admits a site.
    probabilities
        One for each scenario, in their order or by their names. By default they are equal.

    Examples
    --------
    >>> lexrob.p_robust(lexrob.CostTable([[9, 2], [6, 6], [7, 3]]), 0.5).node
    2
    """
    state = any_state(problem)
    p, chances = as_p(p), as_probabilities(probabilities, state.question.names)
    with state.criterion() as criterion:
        if names := without_share(state, criterion):
            raise InputError(
                "p is a share of each scenario's least cost, which is zero or less in "
                f"{some(names)}. Leave out such scenarios"
            )
        found = p_robust_solution(criterion, p, chances)[0]
        return None if found is None else state.describe(criterion, found)


def alpha_reliable(
    problem: Problem | CostTable, reliability: float = 0.9, probabilities: Probabilities = None
) -> Site:
    """Return the site whose largest regret is least, over scenarios of a given total probability.

    This is the α-reliable minimax regret of Daskin, Hesse and ReVelle.

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.
    reliability
        That total probability, above 0 and at most 1.
    probabilities
        One for each scenario, in their order or by their names. By default they are equal.

    Examples
    --------
    >>> lexrob.alpha_reliable(lexrob.CostTable([[9, 2], [6, 6], [7, 3]]), 0.9, [0.95, 0.05]).node
    1
    """
    state = any_state(problem)
    chances = as_probabilities(probabilities, state.question.names)
    with state.criterion() as criterion:
        found = reliable_solution(criterion, as_reliability(reliability), chances)
        return state.describe(criterion, found)


def without_share(state: State, criterion: Criterion[Any, Any]) -> list[Hashable]:
    """Name the scenarios of whose optimum no share can be taken. An idle one binds no site."""
    faulty = (criterion.optima().values <= 0) & ~state.idle
    return [state.question.names[s] for s in np.flatnonzero(faulty)]


def as_p(p: object) -> float | None:
    """Refuse a p that is negative or no number."""
    return None if p is None else real_number("p", p, MAX_COST)


def as_reliability(reliability: object) -> float:
    """Refuse a reliability outside (0, 1]."""
    value = real_number("reliability", reliability, 1)
    if value == 0:
        raise InputError(f"{bare('reliability')} must be above 0")
    return value


def as_probabilities(given: Probabilities, scenarios: Sequence[Hashable]) -> Floats:
    """Take one probability a scenario, in their order or by their names."""
    if given is None:
        return np.full(len(scenarios), 1 / len(scenarios))
    if hasattr(given, "items"):
        by_name = dict(given.items())
        if set(by_name) != set(scenarios):
            raise InputError(
                f"probabilities name {some(by_name)}, but the scenarios are {some(scenarios)}"
            )
        given = [by_name[name] for name in scenarios]
    chances = real_array("probabilities", given)
    if chances.shape != (len(scenarios),):
        raise InputError(
            f"{bare('probabilities')} need one number for each of the "
            f"{counted(len(scenarios), 'scenario')}, not "
            + (f"{len(chances):,}" if chances.ndim == 1 else f"the shape {chances.shape}")
        )
    if not (valid := (chances >= 0) & (chances <= 1 + _SLACK)).all():
        raise InputError(
            f"{bare('probabilities')} must be from 0 to 1, not {some(chances[~valid].tolist())}"
        )
    if abs(chances.sum() - 1) > _SLACK:
        raise InputError(f"{bare('probabilities')} must add up to 1, not {chances.sum():.7g}")
    return chances / float(chances.sum())
