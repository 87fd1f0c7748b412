"""How the robust set grows with alpha."""

import numpy as np

from lexrob._api.problem import Problem, state_of
from lexrob._api.problem_data import ProblemData
from lexrob._base.arrays import Ints, distinct
from lexrob._base.checks import whole_number
from lexrob._base.errors import InputError
from lexrob._base.work import Work
from lexrob._criterion.scores import Gap
from lexrob._engine.screening.region import Point
from lexrob._results.alpha_profile import AlphaProfile, Ramps
from lexrob.kernels import Polylines


def alpha_profile(problem: Problem, top: int = 100) -> AlphaProfile:
    """Return the first ``top`` nodes to become robust, and the alpha at which each does.

    Parameters
    ----------
    problem
        The problem whose nodes, or candidates, are ranked.
    top
        How many to return.

    Examples
    --------
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> profile = lexrob.alpha_profile(problem, top=3)
    >>> profile.nodes, profile.alphas
    (('v1', 'v4', 'v2'), array([35., 83., 90.]))
    """
    state = state_of(problem)
    top, places = min(whole_number("top", top, 1), state.candidates.size), state.data.labels
    if not top:
        raise InputError("no node lies within the limits on sites, so there is none to rank")
    with state.criterion() as criterion:
        work = criterion.work
        gap, last = criterion.gap(), state.alpha_for(criterion, top)
        region = criterion.robust(last)
        nodes, counted = region.nodes, state.candidates.counted
        nodes = nodes if counted is None else nodes[np.isin(nodes, counted)]
        with work.phase("profile"):
            alphas = gap.at(state.data.cache.exact(nodes, work))[:, 0]
            ramps = _ramps(distinct(region.pieces.edges), state.data, gap, work)
            alpha_min, tolerance = criterion.alpha_min(), float(gap.tolerance(np.array([last]))[0])
            order = alphas.argsort()
            alphas, nodes = np.maximum(alphas[order], alpha_min), places.layout.order[nodes[order]]
            together = np.cumsum(np.diff(alphas, prepend=alphas[0]) > tolerance)
            nodes, alphas = nodes[np.lexsort((nodes, together))[:top]], alphas[:top]
            lengths = ramps.lengths_within(alphas, tolerance, work.check)
        entries = tuple(
            places.data.labels.label(node)
            if node < len(places.data.labels)
            else state.describe(criterion, Point(int(places.layout.position[node])))
            for node in nodes.tolist()
        )
    return AlphaProfile(entries, alphas, lengths, alpha_min, ramps)


def _ramps(edges: Ints, data: ProblemData, gap: Gap, work: Work) -> Ramps:
    def ramps(group: Ints, curves: Polylines) -> Ramps:
        owners = np.repeat(group, np.diff(curves.starts))
        first = np.flatnonzero(curves.t[:-1] < curves.t[1:])
        own_edges, offsets = data.labels.offsets(owners, curves.t)
        ends = np.column_stack([first, first + 1])
        return Ramps(own_edges[first], offsets[ends], curves.y[ends])

    found = data.cache.along(edges, lambda e, costs: ramps(e, gap.curves(costs, work)), work)
    none = Ramps(edges[:0], np.zeros((0, 2)), np.zeros((0, 2)))
    joined = Ramps(*map(np.concatenate, zip(none, *(part for _, part in found), strict=True)))
    order = np.lexsort((joined.offsets[:, 0], joined.edges))
    return Ramps(joined.edges[order], joined.offsets[order], joined.alphas[order])
