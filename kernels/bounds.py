"""Bounds on costs, from searches made elsewhere."""

from typing import NamedTuple

import numpy as np

from ._jit import Bools, Floats, Ints, kernel, step
from ._lanes import LANES, TAGS, load, load_some, maximum, multiply_add, splat, store, tagged

MARGIN = 1e-11
"""The share by which each term of a bound is weakened, to cover rounding in searches and sums."""


class Cells(NamedTuple):
    """The demand in each cell, as some landmarks see it."""

    masses: Floats
    """(cells, q): the weight."""
    moments: Floats
    """(landmarks, cells, q): the weighted distance from each landmark."""
    reach: Floats
    """(landmarks, cells padded to a multiple of LANES): the mean distance."""


@step
def _choose(centre: Floats, landmarks: Ints, reach: Floats, widest: Floats) -> None:
    """Tag each cell with the column of ``centre`` that differs most from the cell's reach."""
    rows = widest.size // LANES
    for row in range(rows):
        store(widest, row, splat(0.0))
    for column in range(landmarks.size):
        if centre[column] >= 0.0:
            here, first = splat(centre[column]), landmarks[column] * rows
            for row in range(rows):
                away = tagged(load(reach, first + row) - here, column)
                store(widest, row, maximum(load(widest, row), away))


@kernel
def median_bounds(
    distances: Floats, landmarks: Ints, starts: Ints, cells: Cells, bounds: Floats
) -> None:
    """Bound the median costs of some nodes from below, by the triangle inequality.

    For a landmark l and a cell P, the cost of serving P from x is at least
    ``|moments[l, P] - masses[P] * d(l, x)|``. Each cell takes the landmark for which
    ``|reach[l, P] - d(l, x)|`` is largest. The nodes ``starts[g]`` to ``starts[g + 1] - 1`` share
    that choice, which makes their bounds linear in their distances.

    ``distances`` has a row for each node, and a column for each of up to TAGS ``landmarks``. A
    node that shares no choice may have NaN, for not known, in any column but the first.
    ``bounds`` receives (nodes, q).
    """
    masses, moments, reach = cells
    size, q = masses.shape
    centre, slopes = np.empty(landmarks.size), np.empty((landmarks.size, LANES))
    widest, found = np.empty(reach.shape[1]), np.empty(LANES)
    chosen, places, signs = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    for g in range(starts.size - 1):
        first, stop = starts[g], starts[g + 1]
        for column in range(landmarks.size):
            centre[column] = 0.0
        for node in range(first, stop):
            for column in range(landmarks.size):
                centre[column] += distances[node, column] * (1.0 / (stop - first))
        _choose(centre, landmarks, reach, widest)
        for cell in range(size):
            best = np.float64(widest[cell]).view(np.int64) % TAGS
            chosen[cell], places[cell] = best, (landmarks[best] * size + cell) * q
            signs[cell] = 1.0 if reach[landmarks[best], cell] >= centre[best] else -1.0

        shared = landmarks.size if stop - first > 1 else 0
        for s in range(0, q, LANES):
            constant, alone = splat(0.0), splat(0.0)
            for column in range(shared):
                store(slopes, column, splat(0.0))
            for cell in range(size):
                column, sign = chosen[cell], signs[cell]
                moment = load_some(moments, places[cell] + s, q - s)
                mass = load_some(masses, cell * q + s, q - s)
                constant = multiply_add(moment, splat(sign - MARGIN), constant)
                if shared:
                    slope = multiply_add(mass, splat(-sign - MARGIN), load(slopes, column))
                    store(slopes, column, slope)
                else:
                    alone = multiply_add(mass, splat((-sign - MARGIN) * centre[column]), alone)
            for node in range(first, stop):
                bound = constant + alone
                for column in range(shared):
                    distance = splat(distances[node, column])
                    bound = multiply_add(load(slopes, column), distance, bound)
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
