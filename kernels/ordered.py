"""The ordered median inside an edge: the k-levels of the clients' lines, weighted and added up."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ._jit import Floats, Ints, kernel
from .envelopes import height_at
from .kinetic import sweep_polylines
from .levels import Polylines, Profiles


def ordered_along(
    fractions: Floats, lines: Floats, order_weights: Floats, overlaps: int = 2**20
) -> Iterator[Floats]:
    """Yield the ordered sum of some lines that are not negative, in parts of rows t and y.

    ``fractions`` and ``lines`` are (vertices, lines), and there is an order weight for each line.
    The edge is cut so that a part takes little time and memory: in each, the ranges of about
    ``overlaps`` pairs of swept lines overlap. O((lines + their crossings) * log lines).
    """
    first, last = _possible_ranks(lines)
    changes = (np.diff(order_weights, prepend=0) != 0).cumsum()
    parts = int((last - first)[changes[first] != changes[last]].sum()) // overlaps
    if (parts := min(parts, len(first))) < 2:
        yield _ordered_sum(fractions, lines, order_weights, first, last)
        return
    cuts = ((where, _heights(fractions, lines, where)) for where in np.linspace(0, 1, parts + 1))
    for (start, at_start), (end, at_end) in pairwise(cuts):
        part = np.where(fractions <= start, at_start, np.where(fractions >= end, at_end, lines))
        found = _ordered_sum(
            fractions.clip(start, end), part, order_weights, *_possible_ranks(part)
        )
        yield found[:, int(start > 0) :]


def _heights(fractions: Floats, lines: Floats, where: float) -> Floats:
    """Return each line's height at a fraction."""
    after = np.maximum((fractions < where).sum(axis=0), 1)
    (t0, t1), (y0, y1) = (
        np.take_along_axis(each, np.stack([after - 1, after]), 0) for each in (fractions, lines)
    )
    share = np.divide(where - t0, t1 - t0, np.ones(len(t0)), where=t1 > t0)
    heights: Floats = (1 - share) * y0 + share * y1
    return heights


def _possible_ranks(lines: Floats) -> tuple[Ints, Ints]:
    """Return the first and the last rank that each line can have, counted from the top."""
    n, low, high = lines.shape[1], lines.min(axis=0), lines.max(axis=0)
    return n - np.sort(low).searchsorted(high, "right"), n - 1 - np.sort(high).searchsorted(low)


def _ordered_sum(
    fractions: Floats, lines: Floats, order_weights: Floats, first: Ints, last: Ints
) -> Floats:
    """A line is *settled* if all the ranks that it can have weigh the same. It counts with that
    weight, and takes one such rank with it. Only the others are swept for their levels.
    """
    vertices, n = lines.shape
    run = np.arange(n) * (np.diff(order_weights, prepend=0) != 0)
    run = np.maximum.accumulate(run)  # each rank's first rank of equal weight
    settled = run[first] == run[last]
    counted = settled & (order_weights[first] > 0)

    starts = np.arange(counted.sum() + 1) * vertices
    terms = [Polylines(starts, fractions.T[counted].ravel(), lines.T[counted].ravel())]
    factors = [order_weights[first[counted]]]
    if len(swept := np.flatnonzero(~settled)):
        swept = swept[np.argsort(-lines[0, swept], kind="stable")]  # the sweep sorts by insertion
        some = Profiles(np.array([0, vertices]), fractions.take(swept, 1), lines.take(swept, 1))
        terms.append(sweep_polylines(some, vertices * int((last - first + 3)[swept].sum()))[0])
        taken = np.bincount(run[first[settled]], minlength=n)
        factors.append(order_weights[np.arange(n) - run >= taken[run]])
    if not len(sizes := np.concatenate([np.diff(term.starts) for term in terms])):
        return np.array([fractions[[0, -1], 0] if n else [0.0, 1.0], [0.0, 0.0]])
    t, y = np.hstack([term[1:] for term in terms])
    y *= np.concatenate(factors).repeat(sizes)
    return add_polylines(np.stack([t, y]), np.append(0, sizes.cumsum()))


@kernel
def add_polylines(lines: Floats, starts: Ints) -> Floats:
    """Add up continuous polylines, given as rows t and y, two by two. Both are overwritten."""
    sums, count = np.empty_like(lines), starts.size - 1
    while count > 1:
        t, y, size = lines[0], lines[1], 0
        for pair in range(0, count, 2):
            i, middle, stop = starts[pair], starts[pair + 1], starts[min(pair + 2, count)]
            j, starts[pair // 2] = middle, size
            while i < middle or j < stop:
                if middle == stop:  # the last of an odd number
                    where, height, i = t[i], y[i], i + 1
                else:
                    a, b = min(i, middle - 1), min(j, stop - 1)
                    where = min(t[a], t[b])
                    height = height_at(t, y, a, where) + height_at(t, y, b, where)
                    i, j = i + (t[a] == where), j + (t[b] == where)
                if size == starts[pair // 2] or where > sums[0, size - 1]:
                    sums[0, size], sums[1, size] = where, height
                    size += 1
        count = (count + 1) // 2
        lines, sums, starts[count] = sums, lines, size
    return lines[:, : starts[1]].copy()
