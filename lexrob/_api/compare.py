"""The α-robust site beside those that other criteria pick."""

from collections.abc import Mapping
from typing import Any

from lexrob._api.cost_table import CostTable
from lexrob._api.problem import Problem
from lexrob._api.problem_state import ProblemState
from lexrob._api.ranking import named_places
from lexrob._api.rules import Probabilities, as_p, as_probabilities, as_reliability, without_share
from lexrob._api.state import State, any_state
from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, some
from lexrob._criterion.probabilistic import expected_solution, p_robust_solution, reliable_solution
from lexrob._criterion.steps import Criterion, S, X
from lexrob._model.caveats import caveats
from lexrob._results.comparison import Comparison, barred_note


def compare(
    problem: Problem | CostTable,
    extra: Mapping[str, Any] | None = None,
    *,
    probabilities: Probabilities = None,
    p: float | None = None,
    reliability: float = 0.9,
) -> Comparison:
    """Return the site that each criterion picks, all described in the problem's criterion.

    Parameters
    ----------
    problem
        A `Problem` or a `CostTable`.
    extra
        More sites to show, by name: each as for `Problem.evaluate`, a table's row label or a
        `Site`.
    probabilities, p, reliability
        As for `p_robust` and `alpha_reliable`.

    Examples
    --------
    >>> sites = lexrob.compare(lexrob.CostTable([[9, 2], [6, 6], [7, 3]]), {"today": 0})
    >>> sites["alpha_robust"].node, sites["minmax_cost"].node, sites["today"].alpha
    (2, 1, 3.0)
    """
    extra = named_places(extra)
    p, reliability = as_p(p), as_reliability(reliability)
    state = any_state(problem)
    chances = as_probabilities(probabilities, state.question.names)
    others = {name: state.find(site) for name, site in extra.items()}
    with state.criterion() as criterion:
        within_p, least_p, p_note = _p_robust(state, criterion, p, chances)
        picks = {
            "alpha_robust": criterion.best(),
            "minmax_cost": criterion.leximax("cost"),
            "minmax_regret": criterion.leximax("regret"),
            "leximax": criterion.leximax(),
            "p_robust": within_p,
            "alpha_reliable": reliable_solution(criterion, reliability, chances),
            "least_expected": expected_solution(criterion, chances),
        }
        found = {name: x for name, x in (picks | others).items() if x is not None}
        sites = {name: state.describe(criterion, x) for name, x in found.items()}
        ideal = criterion.ideal().values.copy()
    if taken := [name for name in others if name in picks]:
        raise InputError(f"extra: the name {some(taken)} is that of a criterion; choose another")
    notes = [
        f"p_robust: {p_note}",
        f"alpha_reliable: the worst regret among scenarios of total probability {reliability:g}",
    ]
    if probabilities is None:
        notes.append("the scenarios are taken as equally likely")
    cost_scale = None
    if isinstance(state, ProblemState):
        cost_scale = state.cost_scale
        notes += [barred_note(name) for name, x in others.items() if not state.allows(x)]
        notes += caveats(state.data.input_notes + state.advice())
    return Comparison(
        _sites=sites,
        ideal=ideal,
        criterion=state.question.criterion,
        least_p=least_p,
        notes=tuple(notes),
        _unit=state.unit,
        settings=cost_scale.settings if cost_scale else None,
        _scenarios=state.question.names,
        _cost_scale=cost_scale,
    )


def _p_robust(
    state: State, criterion: Criterion[X, S], p: float | None, chances: Floats
) -> tuple[X | None, float | None, str]:
    if without_share(state, criterion):
        return None, None, "left out, because a scenario's least cost is zero or less"
    site, least = p_robust_solution(criterion, p, chances)
    note = f"the least p that admits a site is {least:.6g}"
    if p is not None:
        note += f"; p = {p:g} admits none" if site is None else f"; p = {p:g} is used"
    return site, least, note
