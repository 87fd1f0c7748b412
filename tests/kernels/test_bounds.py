from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lexrob.kernels import (
    LANES,
    TAGS,
    Cells,
    anchor_nodes,
    least_rows,
    median_bounds,
    raise_rows,
    raise_to_client,
)
from tests.kernels.inputs import seeds, whole_floats


def naive_median_bounds(distances, landmarks, starts, cells):
    masses, moments, reach = cells
    bounds = np.zeros((len(distances), masses.shape[1]))
    for first, stop in pairwise(starts):
        centre = distances[first:stop].mean(axis=0)
        for cell, mass in enumerate(masses):
            away = reach[landmarks, cell] - centre
            best = np.nanargmax(np.abs(away))
            lead = moments[landmarks[best], cell] - mass * distances[first:stop, best, None]
            bounds[first:stop] += np.sign(away[best]) * lead
    return bounds


@seeds
@pytest.mark.parametrize(("count", "q"), [(1, 3), (LANES, 17), (35, 3), (TAGS, 1)])
def test_median_bounds_stay_below_the_costs(rng, count, q):
    """Where all points lie on one line, many bounds are tight but for their margin."""
    xy = rng.random((60 + TAGS, rng.choice([1, 2])))
    between = np.linalg.norm(xy[:, None] - xy[:60], axis=2)
    weights, parts = whole_floats(rng, 60, q) + 0.1, np.array_split(xy[:60, 0].argsort(), 25)
    moments = np.stack([between[:, part] @ weights[part] for part in parts], axis=1)
    masses = np.array([weights[part].sum(axis=0) for part in parts])
    reach = np.pad(moments.sum(axis=2) / masses.sum(axis=1), [(0, 0), (0, 2 * LANES - 25)])
    reach += rng.normal(0, 1e-6, reach.shape)  # leaves one best landmark for each cell
    landmarks = rng.permutation(len(xy))[:count]
    distances = np.ascontiguousarray(between[landmarks].T)
    distances[20:, 1:][rng.random((40, count - 1)) < 0.3] = np.nan
    inputs = distances, landmarks, np.r_[0, 17, 20:61], Cells(masses, moments, reach)
    bounds = np.full((60, q), np.nan)
    median_bounds(*inputs, bounds)
    assert_allclose(bounds, naive_median_bounds(*inputs), rtol=0, atol=1e-7)
    assert (bounds < between[:60] @ weights).all()


@seeds
def test_raise_rows(rng):
    lower, bounds = whole_floats(rng, 9, 3), whole_floats(rng, 14, 3)
    nodes, known = rng.integers(9, size=14), rng.random(9) < 0.3
    wanted = [np.max([lower[x], *bounds[(nodes == x) & ~known[x]]], axis=0) for x in range(9)]
    raise_rows(lower, nodes, bounds, known)
    assert_array_equal(lower, wanted)


@seeds
def test_raise_to_client(rng):
    lower, distances, weights = 3 * whole_floats(rng, 9, 5), whole_floats(rng, 9), rng.random(5) * 9
    wanted = np.maximum(lower, np.outer(distances, weights))
    raise_to_client(lower, distances, weights)
    assert_allclose(lower, wanted, rtol=1e-10)
    assert (lower <= wanted).all()


@seeds
def test_least_rows(rng):
    lower, members = rng.random((9, 3)), rng.integers(9, size=12)
    found, wanted = np.full((2, 3, 3), -1.0)
    wanted[0], wanted[2] = lower[members[0]], lower[members[5:]].min(axis=0)
    least_rows(lower, np.array([0, 1, 5, 12]), members, np.array([2, 0]), found)
    assert_array_equal(found, wanted)


@seeds
def test_anchor_nodes(rng):
    table, sources, nodes = whole_floats(rng, 20, LANES), np.array([7, 3, 9]), rng.choice(20, 15)
    anchor, reach = np.full(20, -1), rng.choice([0, 2, np.inf], 20)
    wanted = [(distance, -1) for distance in reach]
    for x in nodes:
        wanted[x] = min([wanted[x], *zip(table[x], sources, strict=False)], key=lambda way: way[0])
    anchor_nodes(table, sources, nodes, anchor, reach)
    assert list(zip(reach, anchor, strict=True)) == wanted
