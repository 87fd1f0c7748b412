"""Upper envelopes of polylines on a common interval."""

import numpy as np

from ._jit import Floats, Ints, kernel, step
from .levels import Polylines, shares_of


@step
def height_at(t: Floats, y: Floats, vertex: int, where: float) -> float:
    """Return a polyline's height on the segment that ends at a vertex."""
    if where >= t[vertex]:
        return float(y[vertex])
    share = (where - t[vertex - 1]) / (t[vertex] - t[vertex - 1])
    return float((1.0 - share) * y[vertex - 1] + share * y[vertex])


@kernel
def raise_envelope(envelope: Floats, t: Floats, y: Floats, shift: float) -> Floats:
    """Return the larger of an envelope, given as rows t and y, and the polyline ``y - shift``.

    Vertices of the lower one are dropped. Linear in the vertices of both.
    """
    old_t, old_y = envelope[0], envelope[1]
    new = np.empty((2 * (old_t.size + t.size), 2))
    i, j, size = 0, 0, 0
    last, last_old, last_other = t[0], old_y[0], y[0] - shift
    while i < old_t.size or j < t.size:
        at_i, at_j = min(i, old_t.size - 1), min(j, t.size - 1)
        where = min(old_t[at_i], t[at_j])
        old, other = height_at(old_t, old_y, at_i, where), height_at(t, y, at_j, where) - shift
        before, after = last_old - last_other, old - other
        if (before > 0.0 and after < 0.0) or (before < 0.0 and after > 0.0):
            share, rest = shares_of(before, -after)
            new[size, 0] = min(last + share * (where - last), where)
            if abs(old - last_old) < abs(other - last_other):  # the flatter rounds less
                new[size, 1] = rest * last_old + share * old
            else:
                new[size, 1] = rest * last_other + share * other
            size += 1
        on_old, on_other = old_t[at_i] == where, t[at_j] == where
        if after == 0.0 or (on_old if after > 0.0 else on_other):
            new[size, 0], new[size, 1] = where, max(old, other)
            size += 1
        i, j = i + on_old, j + on_other
        last, last_old, last_other = where, old, other
    result = np.empty((2, size))
    for k in range(size):
        result[0, k], result[1, k] = new[k, 0], new[k, 1]
    return result


def gap_envelopes(levels: Polylines, q: int, ideal: Floats) -> Polylines:
    """Return ``max(level[k] - ideal[k])`` along each edge: the least alpha that admits a point.

    Only the first ``ideal.size`` of each edge's q levels count. Its minimum may lie where two
    ranks' gaps cross, between the levels' own vertices. At most O(q³) a piece, and O(q²) when,
    as usual, the envelope has O(q) vertices.
    """
    starts = np.zeros((len(levels.starts) - 1) // q + 1, np.int64)
    t, y = _gap_envelopes(levels, q, ideal, starts)[:, : starts[-1]]
    return Polylines(starts, t, y)


@kernel
def _gap_envelopes(levels: Polylines, q: int, ideal: Floats, found_starts: Ints) -> Floats:
    starts, t, y = levels
    edges = found_starts.size - 1
    found = np.empty((2, 2 * edges))
    for edge in range(edges):
        # The envelope never falls below any gap's minimum, so gaps that stay under one are hidden.
        floor = -np.inf
        for k in range(ideal.size):
            lowest = np.inf
            for i in range(starts[edge * q + k], starts[edge * q + k + 1]):
                lowest = min(lowest, y[i])
            floor = max(floor, lowest - ideal[k])
        envelope = np.empty((2, 2))
        envelope[0, 0], envelope[0, 1] = t[starts[edge * q]], t[starts[edge * q + 1] - 1]
        envelope[1, 0] = envelope[1, 1] = floor
        for k in range(ideal.size):
            first, stop = starts[edge * q + k], starts[edge * q + k + 1]
            for i in range(first, stop):
                if y[i] - ideal[k] > floor:
                    envelope = raise_envelope(envelope, t[first:stop], y[first:stop], ideal[k])
                    break
        found = appended(found, found_starts[edge], envelope)
        found_starts[edge + 1] = found_starts[edge] + envelope.shape[1]
    return found


@step
def appended(columns: Floats, size: int, more: Floats) -> Floats:
    """Write columns of (t, y) after the first ``size``, into a larger array if need be."""
    if size + more.shape[1] > columns.shape[1]:
        larger = np.empty((2, 2 * (size + more.shape[1])))
        for i in range(size):
            larger[0, i], larger[1, i] = columns[0, i], columns[1, i]
        columns = larger
    for i in range(more.shape[1]):
        columns[0, size + i], columns[1, size + i] = more[0, i], more[1, i]
    return columns
