"""Several facilities that open together."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from lexrob._api.plan_result import plan_result
from lexrob._api.plan_sites import PlanSites
from lexrob._api.problem import Problem, state_of
from lexrob._api.problem_state import ProblemState
from lexrob._api.selection import Candidates, candidates_of
from lexrob._base.checks import whole_number
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import check_memory
from lexrob._base.spelling import bare, option
from lexrob._base.work import Work
from lexrob._criterion.alpha import AlphaLike, Request
from lexrob._criterion.anytime import MAX_PLANS, choose
from lexrob._engine.plans.frontier import MOST_BYTES
from lexrob._engine.plans.goals import Sites
from lexrob._engine.plans.search import PlanSet
from lexrob._engine.plans.trips import ClientTrips, idle_sites
from lexrob._results.public import PlanResult

MAX_CANDIDATES = 20_000
MAX_DISTANCES = 200_000_000


def solve_plans(
    problem: Problem,
    facilities: int,
    alpha: AlphaLike = None,
    *,
    top: int | None = None,
    time_limit: float | None = None,
) -> PlanResult:
    """Choose several sites that open together. Each client uses the nearest.

    The optima and the ideal are taken over all plans of that many sites.

    Parameters
    ----------
    problem
        A `Problem` whose objective is the median or coverage. A plan's sites are its candidates,
        or else its nodes. Existing facilities stay open beside them.
    facilities
        How many new sites to open.
    alpha
        As for `Problem.solve`. By default, alpha_min.
    top
        Instead of ``alpha``: list this many plans, those of least alpha.
    time_limit
        Seconds, after which the best plans found are returned, with ``proven`` False and
        ``alpha_min_bounds``. The distances and a first plan are always completed.

    Examples
    --------
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> found = lexrob.solve_plans(problem, 2)
    >>> found.best.sites, found.proven
    (('v3', 'v5'), True)
    """
    state = state_of(problem)
    _check_served(state)
    size = whole_number("facilities", facilities, 1)
    question = state.question._replace(columns=None)  # the trips hold its scenarios only
    request = Request.parse(alpha, top, time_limit, question.ranks, MAX_PLANS)
    state = replace(state, candidates=_candidates(state))
    candidates, cache, labels = state.candidates, state.data.cache, state.data.labels
    nodes = np.arange(labels.layout.n) if candidates.counted is None else candidates.counted
    nodes = nodes[np.argsort(labels.layout.order[nodes])]
    trips = ClientTrips(cache, state.columns)
    _check_size(size, candidates, *trips.weights.shape)

    with state.options.start() as work, cache.held(work):
        with work.phase("distances"):
            service = trips.service(nodes, work)
        new = service._replace(distances=service.distances[:-1])
        feasible = PlanSet(new, size, request.top, work)
        with work.limited(request.time_limit):
            if request.time_limit is not None:
                feasible.guess(question)
            choice = choose(feasible, question, request, work)
        plans = [*dict.fromkeys([choice.best, *choice.robust])]
        idle = dict(zip(plans, idle_sites(service, np.array(plans)), strict=True))
        with Work(work.threads) as silent:  # a progress function must not cancel an answer now
            sites = PlanSites(state, trips, nodes[np.unique(plans)], silent)

    def describe(plan: Sites) -> dict[str, Any]:
        return sites.describe(nodes[list(plan)], idle[plan])

    notes, details = state.notes(request.alpha), sites.details(nodes[list(choice.best)], request)
    return plan_result(choice, feasible, question, request, work, describe, notes, details)


def _check_served(state: ProblemState) -> None:
    """Refuse by name what plans do not serve."""
    data, one = state.data, "is for one facility only"
    if not data.objective.additive:
        raise InputError(
            f"{option('objective', data.objective.name)} {one}. Several facilities are chosen for "
            "the median or for coverage"
        )
    if data.has_scenario_lengths:
        raise InputError(f"{bare('scenario_lengths')} {one}. Plans need one set of lengths")
    if state.method != "auto":
        raise InputError(f"{option('method', state.method)} {one}. Leave it out")


def _candidates(state: ProblemState) -> Candidates:
    """A site that cannot serve all the demand alone may still be part of a plan."""
    if state.data.labels.serving is None:
        return state.candidates
    labels = copy(state.data.labels)
    labels.serving = None
    return candidates_of(labels, state.data.siting, state.candidates.kind)


def _check_size(size: int, candidates: Candidates, clients: int, q: int) -> None:
    count, is_list = candidates.size, candidates.kind == "candidates"
    sites = counted(count, "candidate" if is_list else "node")
    if size > count:
        merged = ["candidates at the same place count as one"] if is_list else []
        fault = f"{bare('facilities')} is {size:,}, but there is a choice of only {sites}"
        raise InputError("; ".join((fault, *candidates.notes, *merged)))
    way_on = (
        f"Name fewer candidates with {option('sites')}, or limit them with {option('site_area')} "
        f"or {option('site_where')}"
    )
    if count > MAX_CANDIDATES:
        raise InputError(
            f"{sites} are too many to choose several from; the limit is {MAX_CANDIDATES:,}, and a "
            f"few hundred are practical for five facilities or more. {way_on}"
        )
    way_on += ", or add up the demand at fewer places"
    if count * clients > MAX_DISTANCES:
        raise InputError(
            f"{sites} and {counted(clients, 'place')} with demand need more than the limit of "
            f"{MAX_DISTANCES:,} distances. {way_on}"
        )
    needed = 8 * (clients * (count + 2 * q) + count * q * (size + 4)) + MOST_BYTES
    check_memory(needed, f"choosing from {sites} for {counted(clients, 'place')}", way_on + ".")
