"""Nodes or candidates in order of the alpha that they need."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lexrob._api.problem_state import NetworkCriterion, ProblemState
from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError
from lexrob._base.ties import tied_places
from lexrob._criterion.scores import Ranks
from lexrob._engine.screening.region import Point
from lexrob._results.records import ResultRecord
from lexrob._results.shortlist import Ranking, Shortlist


class Leaders(NamedTuple):
    """The first few of the engine's nodes, and all that tie with the last."""

    nodes: Ints
    alphas: Floats
    reach: float
    """The least alpha that admits them all."""
    tolerance: float


def check_rankable(state: ProblemState) -> None:
    """Refuse a problem whose sites all lie inside edges."""
    if not state.candidates.size:
        raise InputError("no node lies within the limits on sites, so there is none to rank")


def leaders(state: ProblemState, criterion: NetworkCriterion, top: int, leximax: bool) -> Leaders:
    """Rank by alpha. Ties go by leximax, if that is asked for, and then by input order."""
    gap, reach, work = criterion.gap(), state.alpha_for(criterion, top), criterion.work
    with work.phase("top"):
        nodes = state.counted_sites(work).within(gap.limits(reach)).nodes
        costs = state.data.cache.exact(nodes, work)
    alphas, tolerance = gap.at(costs)[:, 0], float(gap.tolerance(np.array([reach]))[0])
    keys = [alphas, *Ranks(gap.transform).at(costs).T] if leximax else [alphas]
    order = np.lexsort((state.data.labels.layout.order[nodes], tied_places(keys, tolerance)))
    return Leaders(nodes[order], alphas[order], reach, tolerance)


def shortlist_of(
    state: ProblemState, result: ResultRecord, top: int, extra: Mapping[str, Point]
) -> Shortlist:
    """Describe the first ``top`` nodes, and the user's own sites."""
    with state.criterion() as criterion:
        nodes = leaders(state, criterion, top, leximax=True).nodes[:top].tolist()
        sites = tuple(state.describe(criterion, Point(node)) for node in nodes)
        own = {name: state.describe(criterion, point) for name, point in extra.items()}
    barred = tuple(name for name, point in extra.items() if not state.allows(point))
    return Shortlist(Ranking(sites, own, barred, result))


def named_places(extra: Any) -> Mapping[str, Any]:
    """Return the user's own sites, by name."""
    if not isinstance(extra, Mapping | None):
        raise InputError(f'extra must map names to nodes, as in {{"today": 7}}, not {extra!r}')
    return extra or {}
