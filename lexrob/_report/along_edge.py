"""What a plot of one edge needs beside its `Levels`: the two nodes, and the limits on sites."""

from itertools import compress

import numpy as np

from lexrob._api.levels import Levels
from lexrob._api.problem_state import ProblemState
from lexrob._base.arrays import Floats
from lexrob._base.ties import SNAP

Spans = list[tuple[float, float]]


def with_nodes(
    state: ProblemState, found: Levels, alphas: Floats
) -> tuple[Floats, Floats, list[Spans]]:
    """Return the offsets, the scenarios' values and the ranks' acceptable intervals.

    Each includes the edge's two nodes, which may cost less than the points just inside it.
    """
    start, end = found.offsets[[0, -1]].tolist()
    nodes = np.array([state.data.labels.on_edge(found.edge, at).node for at in (start, end)])
    with state.criterion() as criterion:
        costs = state.data.cache.exact(nodes, criterion.work)
        first, last = criterion.transform()(costs)
        passed = criterion.gap().limits(alphas).excess.gaps(costs) <= 0
    ends = (start, start), (end, end)
    acceptable = [
        _union([*inside, *compress(ends, passes)])
        for inside, passes in zip(found.acceptable(alphas), passed.T.tolist(), strict=True)
    ]
    return np.r_[start, found.offsets, end], np.vstack([first, found.by_scenario, last]), acceptable


def allowed_on(state: ProblemState, edge: int) -> Spans:
    """Return the points and the pieces of an edge where a site may go."""
    labels, (nodes, inside) = state.data.labels, state.candidates.sites
    parts = labels.parts_of(edge)
    start, end = (labels.offsets(parts, np.full(len(parts), at))[1] for at in (0.0, 1.0))
    whole = np.full(len(parts), inside) if isinstance(inside, bool) else inside[parts]
    points = np.r_[start, end]
    if nodes is not None:
        points = points[np.isin(np.r_[labels.layout.ends(parts)], nodes)]
    return _union([*zip(start[whole], end[whole], strict=True), *zip(points, points, strict=True)])


def common(first: Spans, second: Spans) -> Spans:
    """Intersect intervals. Those that miss each other by rounding alone meet in a point."""
    pairs = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return [(min(start, end), end) for start, end in pairs if start <= end * (1 + SNAP)]


def _union(intervals: Spans) -> Spans:
    joined: Spans = []
    for start, end in sorted(intervals):
        if joined and start <= joined[-1][1] * (1 + SNAP):
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((start, end))
    return joined
