"""The criteria that the paper compares itself with. Each is exact over all the problem's sites.

Every site comes back described in the problem's own criterion; a cost table's row comes back as
the ``node`` of a site. The criteria that use probabilities return a node (or a point with demand)
if one is optimal, and choose among those by leximax, then by input order.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lexrob._api.chooser import Judge, judge_of
from lexrob._api.cost_table import CostTable
from lexrob._api.problem import Problem
from lexrob._base.arrays import Floats
from lexrob._base.checks import real_array, real_number
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import MAX_COST
from lexrob._base.spelling import bare
from lexrob._criterion.probabilistic import Expected, ExpectedWithin, Quantile
from lexrob._criterion.scores import Gap, Lens
from lexrob._results.records import Site

Probabilities = ArrayLike | Mapping[Any, float] | None
_SLACK = 1e-6
"""How far from 1 probabilities may add up to."""


def minmax(problem: Problem | CostTable) -> Site:
    """Return a site whose worst value is least (Kouvelis and Yu): of those, the leximax one."""
    return leximax(problem)


def leximax(problem: Problem | CostTable) -> Site:
    """Return the site whose worst value is least, then its second worst, and so on (Ogryczak)."""
    with judge_of(problem) as judge:
        return judge.leximax(judge.criterion)


def least_expected(problem: Problem | CostTable, probabilities: Probabilities = None) -> Site:
    """Return the site of least expected cost. By default all scenarios are equally likely."""
    with judge_of(problem) as judge:
        return expected_site(judge, as_probabilities(probabilities, judge.scenarios))


def p_robust(
    problem: Problem | CostTable, p: float | None = None, probabilities: Probabilities = None
) -> Site | None:
    """Return the site of least expected cost among those within p of every scenario's optimum.

    This is the criterion of Snyder and Daskin: ``p=0.1`` allows 10%. Returns None if no site
    qualifies. By default p is the least that admits a site.
    """
    with judge_of(problem) as judge:
        p, chances = as_p(p), as_probabilities(probabilities, judge.scenarios)
        if names := without_share(judge):
            raise InputError(
                "p is a share of each scenario's least cost, which is zero or less in "
                f"{some(names)}. Leave out such scenarios"
            )
        return p_robust_site(judge, p, chances)[0]


def alpha_reliable(
    problem: Problem | CostTable, reliability: float = 0.9, probabilities: Probabilities = None
) -> Site:
    """Return the site whose largest regret is least, over scenarios of a given total probability.

    This is the α-reliable minimax regret of Daskin, Hesse and ReVelle.
    """
    with judge_of(problem) as judge:
        chances = as_probabilities(probabilities, judge.scenarios)
        return reliable_site(judge, as_reliability(reliability), chances)


def expected_site(judge: Judge, chances: Floats) -> Site:
    """Find the site of least expected cost."""
    return judge.argmin(Expected(judge.lens("cost"), chances), "expected cost")


def reliable_site(judge: Judge, reliability: float, chances: Floats) -> Site:
    """Find the α-reliable site."""
    return judge.argmin(Quantile(judge.lens("regret"), chances, reliability), "reliable regret")


def without_share(judge: Judge) -> list[Hashable]:
    """Name the scenarios of whose optimum no share can be taken. An idle one binds no site."""
    return [judge.scenarios[s] for s in np.flatnonzero((judge.optima() <= 0) & ~judge.idle())]


def p_robust_site(judge: Judge, p: float | None, chances: Floats) -> tuple[Site | None, float]:
    """Find the p-robust site, if there is one, and the least p that admits any."""
    optima, plain = judge.optima(), judge.lens("cost")
    worst = Gap(Lens(plain.columns, optima, np.where(optima > 0, optima, 1.0)), np.zeros(1))
    least = max(judge.least(worst, "least p"), 0.0)
    limits = worst.limits(least if p is None else p)
    if limits.excess.ideal[0] < least:
        return None, least
    penalty = min(2 * (1 + float(limits.values[0])) * float(optima.max()), MAX_COST)
    score = ExpectedWithin(plain, Expected(plain, chances), limits, penalty)
    return judge.argmin(score, "p-robust"), least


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
            f"probabilities need one number for each of the {counted(len(scenarios), 'scenario')}, "
            f"but their shape is {chances.shape}"
        )
    if not (valid := (chances >= 0) & (chances <= 1 + _SLACK)).all():
        raise InputError(
            f"{bare('probabilities')} must be from 0 to 1, not {some(chances[~valid].tolist())}"
        )
    if abs(chances.sum() - 1) > _SLACK:
        raise InputError(f"{bare('probabilities')} must add up to 1, not {chances.sum():.7g}")
    return chances / float(chances.sum())
