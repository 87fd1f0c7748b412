import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lexrob.kernels import (
    Routes,
    cell_masses,
    center_along,
    coverage_along,
    distances_along,
    median_along,
    ordered_along,
)
from tests.kernels.inputs import heights, probes, seeds, table_and_clients, unpacked

SHAPES = {
    "two-way": [[0, 4], [4, 0]],
    "one-way": [[4, 0]],
    "round trip": [[0, 6], [4, 2], [2, 4], [6, 0]],
    "parallel": [[0, 8], [4, 4], [4, 4], [8, 0]],
    "closed": [],
}
shapes = pytest.mark.parametrize("shape", SHAPES)


def some_routes(rng, shape, unit=1.0):
    """Routes tie, end together and are closed. The last stands for an existing facility."""
    _, clients = table_and_clients(rng, 3)
    clients.weights[:, 0] = 0
    ends = np.array([*SHAPES[shape], [0, 0]], float)
    beyond = rng.choice([*range(8), np.inf, np.inf], (len(ends), len(clients.rows)))
    beyond[-1] = rng.choice([3, 6, 9, 100], len(clients.rows))
    return Routes(ends * unit, beyond * unit), clients


def distances(routes, where):
    """(points, clients)."""
    along = np.outer(1 - where, routes.ends[:, 0]) + np.outer(where, routes.ends[:, 1])
    return (along[:, :, None] + routes.beyond).min(axis=1)


@seeds
@shapes
@pytest.mark.parametrize("unit", [0.1, 1e4])
def test_median_along(rng, shape, unit):
    routes, clients = some_routes(rng, shape, unit)
    weights, limits = clients.weights[clients.rows], distances(routes, np.array([0.0, 1.0]))
    at_nodes = limits * rng.choice([1, 1, 0.5], limits.shape)
    fractions, costs = median_along(routes, clients, at_nodes, at_nodes @ weights)
    where = probes(fractions)
    found = [heights((fractions, line), where) for line in costs.T]
    assert_allclose(found, (distances(routes, where) @ weights).T, rtol=1e-13)
    assert np.diff(fractions).min() > 1e-9


@seeds
@shapes
@pytest.mark.parametrize("unit", [0.1, 1e4])
def test_center_along(rng, shape, unit):
    routes, clients = some_routes(rng, shape, unit)
    lines = center_along(routes, clients)
    where = probes(lines.t)
    terms = distances(routes, where)[:, :, None] * clients.weights[clients.rows]
    found = [heights(line, where) for line in unpacked(lines)]
    assert_allclose(found, terms.max(axis=1).T, rtol=1e-13)


@seeds
@shapes
@pytest.mark.parametrize(
    ("choices", "run", "overlaps"),
    [([1], 1, 20), ([0, 1], 7, 200), ([0] * 9 + [2], 1, 200), (np.arange(50) / 7, 1, 2**20)],
)
def test_ordered_along(rng, shape, choices, run, overlaps):
    routes, clients = some_routes(rng, shape, 0.1)
    weights, (fractions, lines) = rng.integers(4, size=len(clients.rows)), distances_along(routes)
    terms = rng.choice(choices, len(weights)).repeat(run)[: len(weights)].astype(float)
    t, y = np.hstack([*ordered_along(fractions, lines * weights, terms, overlaps)])
    where = probes(t)
    wanted = np.sort(distances(routes, where) * weights)[:, ::-1] @ terms
    assert_allclose(np.interp(where, t, y), wanted, rtol=1e-13, atol=1e-15)
    assert (t[0], t[-1]) == (0, 1)
    assert np.diff(t).min() > 0


def test_lines_whose_ranks_weigh_the_same_add_no_vertices_where_they_cross(rng):
    fractions, lines = np.array([[0.0], [1.0]]).repeat(500, 1), rng.random((2, 500))
    assert [part.shape for part in ordered_along(fractions, lines, np.ones(500))] == [(2, 2)]


@seeds
@shapes
@pytest.mark.parametrize("radius", [0, 4, 6, 11, 200])
@pytest.mark.parametrize("unit", [0.1, 1e4])
def test_coverage_along(rng, shape, radius, unit):
    routes, clients = some_routes(rng, shape, unit)
    steps, found = coverage_along(routes, radius * unit, clients, cell_masses(clients))
    where = np.linspace(0, 1, 97)[1:-1]  # every possible step, and a point between any two
    rows = steps.searchsorted(where - 1e-9) + steps.searchsorted(where + 1e-9)
    uncovered = distances(routes, where) > radius * unit * (1 + 1e-12)
    assert_array_equal(found[rows], uncovered @ clients.weights[clients.rows])
    assert len(set(rows)) == len(found)


def test_covering_everyone_costs_exactly_nothing(rng):
    _, clients = table_and_clients(rng, 3)
    clients.weights[:] = 10 ** rng.uniform(-9, 9, clients.weights.shape)
    routes = Routes(np.array([[1.0, 0.0]]), rng.random((1, len(clients.rows))))
    assert not coverage_along(routes, 1.0, clients, cell_masses(clients))[1][-1].any()
