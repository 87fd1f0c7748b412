from itertools import pairwise, product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lexrob.kernels import Intervals, acceptable_intervals, find
from tests.kernels.inputs import packed, polyline, seeds, starts_of, whole_floats

GRID = np.arange(193) / 192
"""Holds every point at which a `polyline` takes a whole value, and one between any two."""


def naive_acceptable(line, limit):
    inside = np.r_[False, np.interp(GRID, *line) <= limit + 1e-9, False]
    changes = np.flatnonzero(np.diff(inside)).reshape(-1, 2)
    return GRID[changes - [0, 1]]


def naive_find(lists):
    meetings = ((max(a for a, _ in pick), min(b for _, b in pick)) for pick in product(*lists))
    return sorted([start, end] for start, end in meetings if start <= end)


def as_intervals(lists):
    rows = [(start, start, end, end) for each in lists for start, end in each]
    return Intervals(starts_of(lists), np.array(rows, float).reshape(-1, 4))


def as_lists(intervals):
    return [intervals.rows[first:stop, 1:3].tolist() for first, stop in pairwise(intervals.starts)]


def disjoint_intervals(rng):
    starts = np.flatnonzero(rng.random(4) < 0.8) * 4 + rng.integers(2)
    return [(start / 16, (start + rng.integers(4)) / 16) for start in starts]


@seeds
@pytest.mark.parametrize(("q", "ranks"), [(1, 1), (4, 2), (4, 4)])
def test_acceptable_intervals(rng, q, ranks):
    lines, limits = [polyline(rng) for _ in range(5 * q)], whole_floats(rng, ranks)
    found, _ = acceptable_intervals(packed(lines), q, limits, np.full(ranks, 1e-12))
    wanted = [naive_acceptable(lines[e * q + k], limits[k]) for e in range(5) for k in range(ranks)]
    assert found.starts.tolist() == starts_of(wanted).tolist()
    assert_allclose(found.rows[:, 1:3], np.concatenate(wanted), rtol=0, atol=1e-15)
    assert_allclose(found.rows[:, [0, 3]], found.rows[:, 1:3], rtol=0, atol=1e-11)
    assert (np.diff(found.rows) >= 0).all()


@seeds
@pytest.mark.parametrize("ranks", [1, 2, 5])
def test_find(rng, ranks):
    edges = [[disjoint_intervals(rng) for _ in range(ranks)] for _ in range(12)]
    found, lasted, _ = find(as_intervals([each for lists in edges for each in lists]), ranks)
    assert as_lists(found) == [naive_find(lists) for lists in edges]
    wanted = [sum(bool(naive_find(lists[: k + 1])) for k in range(ranks)) for lists in edges]
    assert lasted.tolist() == wanted


@pytest.mark.parametrize(
    ("lists", "wanted"),
    [
        ([[(0.3, 0.4)], [(0.1, 0.2)]], []),
        ([[(0.1, 0.2)], [(0.2, 0.3)]], [[0.2, 0.2]]),
        ([[], [(0, 1)]], []),
    ],
)
def test_find_where_the_printed_procedure_fails(lists, wanted):
    assert as_lists(find(as_intervals(lists), 2)[0]) == [wanted]
