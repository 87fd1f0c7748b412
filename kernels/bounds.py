"""Bounds on costs, from searches made elsewhere."""

import numpy as np

from ._jit import Bools, Floats, Ints, kernel
from ._lanes import (
    LANES,
    largest,
    largest_lane,
    load,
    load_some,
    maximum,
    multiply_add,
    splat,
    store,
)

MARGIN = 1e-11
"""The share by which each term of a bound is weakened, to cover rounding in searches and sums."""


@kernel
def median_bounds(
    distances: Floats, starts: Ints, moments: Floats, reach: Floats, masses: Floats, bounds: Floats
) -> None:
    """Bound the median costs of some nodes from below, by the triangle inequality.

    For a landmark l and a cell P, the cost of serving P from x is at least
    ``|moments[P, l] - masses[P] * d(l, x)|``. Each cell takes the landmark for which
    ``|reach[P, l] - d(l, x)|`` is largest, ``reach`` being the cell's mean distance. The nodes
    ``starts[g]`` to ``starts[g + 1] - 1`` share that choice, which makes their bounds linear
    in their distances.

    ``distances`` is (nodes, landmarks), with a multiple of LANES landmarks; ``moments`` is
    (cells, landmarks, q); ``masses`` is (cells, q); ``bounds`` receives (nodes, q).
    """
    cells, landmarks, q = moments.shape
    sets = landmarks // LANES
    centre, slopes, found = np.empty(landmarks), np.empty((landmarks, LANES)), np.empty(LANES)
    chosen, signs = np.empty(cells, np.int64), np.empty(cells)
    for g in range(starts.size - 1):
        first, stop = starts[g], starts[g + 1]
        for k in range(sets):
            total = splat(0.0)
            for node in range(first, stop):
                total = total + load(distances, node * sets + k)
            store(centre, k, total * splat(1.0 / (stop - first)))
        for cell in range(cells):
            best, widest = 0, -1.0
            for k in range(sets):
                here, there = load(centre, k), load(reach, cell * sets + k)
                away = maximum(there - here, here - there)
                width, landmark = largest(away), k * LANES + largest_lane(away)
                best, widest = landmark if width > widest else best, max(width, widest)
            chosen[cell], signs[cell] = best, 1.0 if reach[cell, best] >= centre[best] else -1.0

        for s in range(0, q, LANES):
            constant = splat(0.0)
            for landmark in range(landmarks):
                store(slopes, landmark, splat(0.0))
            for cell in range(cells):
                best, sign = chosen[cell], signs[cell]
                moment = load_some(moments, (cell * landmarks + best) * q + s, q - s)
                mass = load_some(masses, cell * q + s, q - s)
                constant = multiply_add(moment, splat(sign - MARGIN), constant)
                store(slopes, best, multiply_add(mass, splat(-sign - MARGIN), load(slopes, best)))
            for node in range(first, stop):
                bound = constant
                for landmark in range(landmarks):
                    distance = splat(distances[node, landmark])
                    bound = multiply_add(load(slopes, landmark), distance, bound)
                store(found, 0, bound)
                for lane in range(min(LANES, q - s)):
                    bounds[node, s + lane] = found[lane]


@kernel
def raise_rows(lower: Floats, nodes: Ints, bounds: Floats, known: Bools) -> None:
    """Raise the rows of ``lower`` to new bounds, except for nodes whose costs are known."""
    for index in range(nodes.size):
        node = nodes[index]
        if not known[node]:
            for s in range(lower.shape[1]):
                lower[node, s] = max(lower[node, s], bounds[index, s])


@kernel
def raise_to_client(lower: Floats, distances: Floats, weights: Floats) -> None:
    """Raise each row of ``lower`` to one client's weights times the row's distance from it."""
    for row in range(distances.size):
        distance = distances[row] * (1.0 - MARGIN)
        for s in range(weights.size):
            lower[row, s] = max(lower[row, s], weights[s] * distance)


@kernel
def least_rows(lower: Floats, starts: Ints, members: Ints, blocks: Ints, floors: Floats) -> None:
    """Set ``floors[b]``, for some blocks, to the least of its members' rows in ``lower``."""
    for block in blocks:
        for s in range(lower.shape[1]):
            floors[block, s] = np.inf
        for index in range(starts[block], starts[block + 1]):
            node = members[index]
            for s in range(lower.shape[1]):
                floors[block, s] = min(floors[block, s], lower[node, s])


@kernel
def anchor_nodes(table: Floats, sources: Ints, nodes: Ints, anchor: Ints, reach: Floats) -> None:
    """Anchor each node at the table's nearest source, if that is less than its ``reach`` away."""
    for node in nodes:
        for lane in range(sources.size):
            if table[node, lane] < reach[node]:
                anchor[node], reach[node] = sources[lane], table[node, lane]
