"""Acceptable intervals, and their intersection over the ranks (the paper's Find).

An interval is a row of four fractions. The inner two, start and end, are solved at the true
limit. The outer two are solved at the limit plus the tolerance, and decide whether intervals
meet: rounding cannot then lose two that only touch.
"""

from typing import NamedTuple

import numpy as np

from ._jit import Floats, Ints, kernel, step
from .levels import Polylines

_OUTER_START, _START, _END, _OUTER_END = 0, 1, 2, 3
_ULP = 2.0**-51


class Intervals(NamedTuple):
    """Lists of closed intervals, each ascending. List i is ``rows[starts[i]:starts[i + 1]]``."""

    starts: Ints
    rows: Floats


@step
def _crossing(t: Floats, y: Floats, inside: int, outside: int, limit: float) -> float:
    """Return where a segment reaches a limit, or its inside vertex if that is already past it."""
    share = max(limit - y[inside], 0.0) / (y[outside] - y[inside])
    return float(t[inside] + share * (t[outside] - t[inside]))


def acceptable_intervals(
    levels: Polylines, q: int, limits: Floats, tolerances: Floats
) -> tuple[Intervals, int]:
    """Return where level k of edge e is at most ``limits[k]``, as list ``e * len(limits) + k``.

    Also returns the steps taken: one for each vertex of those levels.
    """
    lists = (len(levels.starts) - 1) // q * len(limits)
    found = Intervals(np.empty(lists + 1, np.int64), np.empty((len(levels.t), 4)))
    steps = _acceptable_intervals(levels, q, limits, tolerances, found)
    return Intervals(found.starts, found.rows[: found.starts[-1]]), steps


@kernel
def _acceptable_intervals(
    levels: Polylines, q: int, limits: Floats, tolerances: Floats, found: Intervals
) -> int:
    (starts, t, y), (list_starts, rows) = levels, found
    edges, ranks = (starts.size - 1) // q, limits.size
    size, steps = 0, 0
    for edge in range(edges):
        for k in range(ranks):
            list_starts[edge * ranks + k] = size
            limit, loose = limits[k], limits[k] + tolerances[k]
            first, last = starts[edge * q + k], starts[edge * q + k + 1] - 1
            for i in range(first, last + 1):
                steps += 1
                if y[i] > loose:
                    continue
                if i == first:
                    rows[size, _OUTER_START] = rows[size, _START] = t[i]
                elif y[i - 1] > loose:
                    rows[size, _OUTER_START] = _crossing(t, y, i, i - 1, loose) - _ULP
                    rows[size, _START] = _crossing(t, y, i, i - 1, limit)
                if i == last:
                    rows[size, _END] = rows[size, _OUTER_END] = t[i]
                    size += 1
                elif y[i + 1] > loose:
                    rows[size, _END] = _crossing(t, y, i, i + 1, limit)
                    rows[size, _OUTER_END] = _crossing(t, y, i, i + 1, loose) + _ULP
                    size += 1
    list_starts[edges * ranks] = size
    return steps


def find(intervals: Intervals, ranks: int) -> tuple[Intervals, Ints, int]:
    """Intersect each edge's ``ranks`` consecutive lists, by two-pointer merges.

    Returns a list for each edge; how many ranks each edge lasted before nothing was left of it;
    and the steps taken. After rounding, a single point's start may exceed its end.
    """
    edges = (len(intervals.starts) - 1) // ranks
    found = Intervals(np.empty(edges + 1, np.int64), np.empty((len(intervals.rows) + 1, 4)))
    lasted = np.empty(edges, np.int64)
    steps = _find(intervals, ranks, found, lasted)
    return Intervals(found.starts, found.rows[: found.starts[-1]]), lasted, steps


@kernel
def _find(intervals: Intervals, ranks: int, common: Intervals, lasted: Ints) -> int:
    (starts, rows), (found_starts, found) = intervals, common
    kept, merged = np.empty(found.shape), np.empty(found.shape)
    edges, total, steps = lasted.size, 0, 0
    for edge in range(edges):
        kept[0, _OUTER_START] = kept[0, _START] = 0.0
        kept[0, _END] = kept[0, _OUTER_END] = 1.0
        size, k = 1, 0
        while k < ranks and size > 0:
            i, j, count = 0, starts[edge * ranks + k], 0
            while i < size and j < starts[edge * ranks + k + 1]:
                steps += 1
                for column in (_OUTER_START, _START):
                    merged[count, column] = max(kept[i, column], rows[j, column])
                for column in (_END, _OUTER_END):
                    merged[count, column] = min(kept[i, column], rows[j, column])
                if merged[count, _OUTER_START] <= merged[count, _OUTER_END]:
                    count += 1
                if kept[i, _OUTER_END] < rows[j, _OUTER_END]:
                    i += 1
                else:
                    j += 1
            kept, merged, size = merged, kept, count
            k += size > 0
        found_starts[edge], lasted[edge] = total, k
        for i in range(size):
            for column in range(4):
                found[total, column] = kept[i, column]
            total += 1
    found_starts[edges] = total
    return steps
