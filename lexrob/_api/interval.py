"""`interval_regret`: one site, for demand that is known only within intervals."""

from dataclasses import replace
from typing import Any

import numpy as np

from lexrob._api.interval_demand import check_order, from_weights
from lexrob._api.network import read_for
from lexrob._api.options import naming_readers
from lexrob._api.problem import Problem, state_of
from lexrob._api.problem_state import ProblemState
from lexrob._api.site import site_at
from lexrob._base.arrays import Floats
from lexrob._base.checks import real_number
from lexrob._base.errors import InputError
from lexrob._base.spelling import bare
from lexrob._base.work import Work
from lexrob._criterion.scores import CostTransform, Gap
from lexrob._engine.intervals.regret import IntervalRegret, WorstCase
from lexrob._model.demand import Demand
from lexrob._results.interval import Details, IntervalResult
from lexrob._results.records import Stats

_FIXED = {
    "criterion": "regret",
    "objective": "median",
    **dict.fromkeys(("radius", "order_weights", "ranks", "scenario_lengths")),
}
"""The keywords of `Problem` that intervals leave no choice in."""


def interval_regret(
    network: Any,
    low: Any,
    high: Any,
    *,
    at: Any = None,
    time_limit: float | None = None,
    **options: Any,
) -> IntervalResult:
    """Find the median of least worst regret, where each weight may lie anywhere in an interval.

    Parameters
    ----------
    network
        As for `Problem`.
    low, high
        Each one scenario of weights, in any form that `Problem` takes.
    at
        Give this place's worst regret instead: a node, a candidate, a point (x, y) or a `Site`.
    time_limit
        Seconds, after which `TimeoutError` is raised.
    **options
        As for `Problem`: ``direction``, ``existing``, ``sites`` and its limits, ``method``,
        ``threads`` and ``progress``. Rivals are chosen from the same sites.

    Examples
    --------
    >>> import lexrob
    >>> road = lexrob.Network.from_edges(["a"], ["b"], [10])
    >>> found = lexrob.interval_regret(road, low=[1, 1], high=[4, 2])
    >>> found.site.offset, found.regret
    (2.5, 7.5)
    """
    for name, value in _FIXED.items():
        given = options.pop(name, None)
        if given is not None and not (isinstance(given, str) and given == value):
            raise InputError(
                f"{bare(name)} does not apply to intervals: they are for the median by worst "
                "regret, with one set of lengths"
            )
    with naming_readers("network"):
        network = read_for(options.get("direction", "ignore"), network)
    with naming_readers("demand"):
        demand = from_weights(network, low, high)
    return regret_for(network, demand, at=at, time_limit=time_limit, **options)


def regret_for(
    network: Any, demand: Demand, *, at: Any, time_limit: float | None = None, **options: Any
) -> IntervalResult:
    """Do as `interval_regret`, for a demand from `lexrob._api.interval_demand`."""
    limit = None if time_limit is None else real_number("time_limit", time_limit)
    state = state_of(Problem(network, demand, criterion="regret", **options))
    clients = state.data.cache.weights
    ends = np.pad(clients.values, [(0, 0), (2 - len(demand.scenarios), 0)])
    low, high = ends.T.copy()
    check_order(low, high, lambda row: state.data.labels.client_name(int(clients.nodes[row])))
    site = None if at is None else state.find(at)
    with state.options.start(limit) as work:
        search = IntervalRegret(
            state.data.cache, low, high, state.candidates.sites, state.method, work
        )
        worst = search.least() if site is None else search.worst_case(site)
    return _result(state, worst, ends, site is None, work)


def _result(
    state: ProblemState, worst: WorstCase, ends: Floats, searched: bool, work: Work
) -> IntervalResult:
    labels, nodes = state.data.labels, state.data.cache.weights.nodes
    costs = [
        (worst.weights * each).sum(keepdims=True) for each in (worst.from_site, worst.from_rival)
    ]
    regret = Gap(CostTransform(shift=costs[1]), np.zeros(1))
    site, rival = (
        site_at(state.place(point), cost, regret, ["worst case"])
        for point, cost in zip(worst[:2], costs, strict=True)
    )
    weights, own = np.zeros(len(labels.data.labels)), nodes < len(labels.data.labels)
    weights[nodes[own]] = worst.weights[own]
    return IntervalResult(
        site=site,
        regret=site.disutility.item(),
        weights=weights,
        rival=rival,
        searched=searched,
        notes=state.data.input_notes + state.candidates.notes,
        stats=Stats(**work.counts, seconds=work.seconds),
        _details=Details(
            state.settings(),
            replace(state.bare_context(), demand=worst.weights.sum(keepdims=True)),
            *labels.clients(nodes),
            np.column_stack([ends, *worst[2:]]),
        ),
    )
