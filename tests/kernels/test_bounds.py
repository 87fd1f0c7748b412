from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lexrob.kernels import (
    LANES,
    anchor_nodes,
    least_rows,
    median_bounds,
    raise_rows,
    raise_to_client,
)
from tests.kernels.inputs import seeds, whole_floats


def naive_median_bounds(distances, starts, moments, reach, masses):
    bounds = np.zeros((len(distances), masses.shape[1]))
    for first, stop in pairwise(starts):
        centre = distances[first:stop].mean(axis=0)
        for cell, away in enumerate(reach - centre):
            best = np.abs(away).argmax()
            lead = moments[cell, best] - masses[cell] * distances[first:stop, best, None]
            bounds[first:stop] += np.sign(away[best]) * lead
    return bounds


@seeds
@pytest.mark.parametrize("landmarks", [LANES, 2 * LANES])
def test_median_bounds_stay_below_the_costs(rng, landmarks):
    """Where all points lie on one line, many bounds are tight but for their margin."""
    xy = rng.random((60, rng.choice([1, 2])))
    between = np.linalg.norm(xy[:, None] - xy, axis=2)
    weights, cells = whole_floats(rng, 60, 3) + 0.1, np.array_split(xy[:, 0].argsort(), 25)
    distances = np.ascontiguousarray(between[:, :landmarks])
    moments = np.array([distances[cell].T @ weights[cell] for cell in cells])
    masses = np.array([weights[cell].sum(axis=0) for cell in cells])
    reach = moments.sum(axis=2) / masses.sum(axis=1, keepdims=True)
    reach += rng.normal(0, 1e-6, reach.shape)  # leaves one best landmark for each cell
    inputs = distances, np.r_[0, 17, 20:61], moments, reach, masses
    bounds = np.full((60, 3), np.nan)
    median_bounds(*inputs, bounds)
    assert_allclose(bounds, naive_median_bounds(*inputs), rtol=0, atol=1e-7)
    assert (bounds < between @ weights).all()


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
