"""The α-robust site beside those that other criteria pick."""

from collections.abc import Hashable, Mapping

from lexrob._api.chooser import Judge, judge_of
from lexrob._api.cost_table import CostTable
from lexrob._api.problem import Problem
from lexrob._api.rules import (
    Probabilities,
    as_p,
    as_probabilities,
    as_reliability,
    expected_site,
    p_robust_site,
    reliable_site,
    without_share,
)
from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, some
from lexrob._results.public import Comparison
from lexrob._results.records import Site


def compare(
    problem: Problem | CostTable,
    extra: Mapping[str, Hashable | Site] | None = None,
    *,
    probabilities: Probabilities = None,
    p: float | None = None,
    reliability: float = 0.9,
) -> Comparison:
    """Return the site that each criterion picks, all described in the problem's criterion.

    ``extra`` names more sites to show, each a node, a table's row label or a `Site`. The other
    arguments are those of `p_robust` and `alpha_reliable`.
    """
    if not isinstance(extra, Mapping | None):
        raise InputError(f'extra must map names to nodes, as in {{"today": 7}}, not {extra!r}')
    p, reliability = as_p(p), as_reliability(reliability)
    with judge_of(problem) as judge:
        chances = as_probabilities(probabilities, judge.scenarios)
        others = {name: judge.evaluate(site) for name, site in (extra or {}).items()}
        within_p, least_p, p_note = _p_robust(judge, p, chances)
        picks = {
            "alpha_robust": judge.best(),
            "minmax_cost": judge.leximax("cost"),
            "minmax_regret": judge.leximax("regret"),
            "leximax": judge.leximax(judge.criterion),
            "p_robust": within_p,
            "alpha_reliable": reliable_site(judge, reliability, chances),
            "least_expected": expected_site(judge, chances),
        }
        ideal = judge.ideal()
    if taken := [name for name in others if name in picks]:
        raise InputError(f"extra: the name {some(taken)} is that of a criterion; choose another")
    sites = {name: site for name, site in picks.items() if site is not None} | others
    notes = (
        f"p_robust: {p_note}",
        f"alpha_reliable: the worst regret among scenarios of total probability {reliability:g}",
        *(["the scenarios are taken as equally likely"] if probabilities is None else []),
    )
    return Comparison(sites, ideal, judge.criterion, least_p, notes, judge.unit)


def _p_robust(
    judge: Judge, p: float | None, chances: Floats
) -> tuple[Site | None, float | None, str]:
    if without_share(judge):
        return None, None, "left out, because a scenario's least cost is zero or less"
    site, least = p_robust_site(judge, p, chances)
    note = f"the least p that admits a site is {least:.6g}"
    if p is not None:
        note += f"; p = {p:g} admits none" if site is None else f"; p = {p:g} is used"
    return site, least, note
