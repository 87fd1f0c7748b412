"""Directions, zones, existing facilities and coverage, on graphs large enough to be screened."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lexrob
from lexrob._base.work import Work
from lexrob._engine.paths.levels import BLOCKS, NODES
from lexrob._engine.screening.region import Point
from tests.reference import assert_same_set
from tests.streets import DIRECTIONS, OBJECTIVES, Streets, streets

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
directions = pytest.mark.parametrize("direction", DIRECTIONS)
all_directions = pytest.mark.parametrize("direction", ["ignore", *DIRECTIONS])
objectives = pytest.mark.parametrize("objective", OBJECTIVES)


def assert_same_answers(found, wanted, lengths, factor=1):
    assert_allclose(found.ideal, factor * wanted.ideal, rtol=1e-11, atol=1e-11 * found.ideal[0])
    close = {"rtol": 0, "atol": 1e-11 * found.solve().best.costs.max()}
    assert_allclose(found.alpha_min, factor * wanted.alpha_min, **close)
    assert_allclose(found.scenario_optima, factor * wanted.scenario_optima, **close)
    for question in {}, {"top": 12}, {"alpha": "0.5x"}, {"alpha": "25%"}:
        assert_same_set(found.solve(**question), wanted.solve(**question), lengths)
    sites = lexrob.compare(found), lexrob.compare(wanted)
    for name in sites[1]:
        assert_allclose(sites[0][name].disutility, factor * sites[1][name].disutility, **close)


@all_directions
@objectives
@pytest.mark.parametrize("seed", range(4))
def test_the_methods_agree(seed, direction, objective):
    instance = streets(
        seed,
        direction,
        objective,
        graph=["road", "messy"][seed // 3],
        existing=seed > 1 or direction == "ignore",
    )
    instance = instance.asking(
        criterion=["cost", "regret"][seed % 2], ranks=[None, None, 2, None][seed]
    )
    assert_same_answers(instance.problem(), instance.problem(method="sweep"), instance.length)


@all_directions
@pytest.mark.parametrize(
    ("objective", "seed"), [*product(OBJECTIVES, range(4)), ("ordered", 0), ("ordered", 3)]
)
def test_costs_and_bounds_against_scipy(seed, direction, objective):
    """Before any node is looked at for the test's sake, every bound must lie on its side."""
    instance, rng = streets(seed, direction, objective, n=700), np.random.default_rng(seed)
    problem = instance.problem()
    problem.solve(top=5)
    cache, wanted = problem._state.data.cache, instance.costs()
    bounds, layout, nodes = cache.costs, cache.layout, np.arange(len(wanted))
    bounds.tighten(NODES, nodes, Work(1), above=True)
    assert np.count_nonzero(bounds.lower(NODES, nodes[~bounds.known]).any(axis=1)) > 150
    assert (bounds.lower(NODES, nodes) <= wanted[layout.order] * (1 + 1e-13)).all()
    assert (bounds.upper(NODES, nodes) >= wanted[layout.order] * (1 - 1e-13))[
        np.isfinite(wanted[layout.order])
    ].all()

    edges = np.arange(len(instance.u))
    assert bounds.tighten_edges(edges[::4], Work(1), above=True) == (objective == "ordered")
    t = rng.choice([1e-6, 0.3, 0.5, 1 - 1e-6], len(edges))
    inside, floor = instance.costs_inside(edges, t), bounds.edge_floor(edges)
    chord = floor[:, 0] * (1 - t[:, None]) + floor[:, 1] * t[:, None]
    assert (chord <= inside * (1 + 1e-12)).all()
    assert (bounds.edge_ceiling(edges) >= inside * (1 - 1e-12))[np.isfinite(inside)].all()
    floors = bounds.lower(BLOCKS, layout.block_of[np.maximum(*layout.ends(edges))])
    assert (floors <= inside * (1 + 1e-12)).all()

    assert_allclose(problem.costs(), wanted, rtol=1e-12)
    finite = np.isfinite(inside).all(axis=1)
    serving = problem._state.data.labels.serving
    assert_array_equal(finite, True if serving is None else serving[1])
    with problem._state.criterion() as criterion:
        for edge in rng.choice(edges[finite], 40).tolist():
            found = criterion.feasible.costs(Point(-1, edge, t[edge]))
            assert_allclose(found, inside[edge], rtol=1e-12)


@objectives
@pytest.mark.parametrize("seed", range(4))
def test_to_the_site_is_from_it_on_the_reversed_network(seed, objective):
    there = streets(seed, "to_site", objective)
    back = replace(there, u=there.v, v=there.u).asking(direction="from_site")
    found, wanted = there.problem().solve(top=15), back.problem().solve(top=15)
    assert found.nodes == wanted.nodes
    assert_allclose(found.ideal, wanted.ideal, rtol=1e-11)
    pieces = sorted((s.edge, s.start, s.end) for s in found.segments)
    mirrored = sorted(
        (s.edge, there.length[s.edge] - s.end, there.length[s.edge] - s.start)
        for s in wanted.segments
    )
    assert_allclose(pieces, mirrored, rtol=0, atol=1e-6)


@directions
@pytest.mark.parametrize("objective", ["median", "center"])
@pytest.mark.parametrize("lone_zone", [False, True])
def test_a_symmetric_network_gives_the_undirected_answer(direction, objective, lone_zone):
    """A zone without an edge changes no distance, but makes the engine heed direction."""
    plain = streets(0, "ignore", objective)
    plain = replace(plain, reverse=plain.length, weights=np.pad(plain.weights, ((0, 1), (0, 0))))
    heeding = replace(plain, zones=[len(plain.weights) - 1] * lone_zone).asking(direction=direction)
    factor = 2 if direction == "round_trip" else 1
    assert_same_answers(heeding.problem(), plain.problem(), plain.length, factor)


@directions
@objectives
def test_scenario_lengths_scale_both_ways(direction, objective):
    instance = streets(3, direction, objective, n=300)
    factors = np.random.default_rng(0).choice([0.5, 1, 2], (len(instance.u), 2))[:, [0, 1, 0, 1]]
    instance = instance.asking(scenario_lengths=instance.length[:, None] * factors)
    problem = instance.problem()
    assert_same_answers(problem, instance.problem(method="sweep"), instance.length)
    edges = np.array([segment.edge for segment in problem.solve(top=12).segments][:1])
    found = problem.evaluate(edge=edges[0], offset=0.37 * instance.length[edges[0]]).costs
    for s, scale in enumerate(factors.T):
        scaled = replace(instance, length=instance.length * scale, reverse=instance.reverse * scale)
        assert_allclose(problem.costs()[:, s], scaled.costs()[:, s], rtol=1e-12)
        assert_allclose(found[s], scaled.costs_inside(edges, np.array([0.37]))[0, s], rtol=1e-12)


@directions
@objectives
def test_threads_and_preparing_change_nothing(direction, objective):
    instance = streets(3, direction, objective, n=2500)
    wanted = instance.problem(threads=1).solve(top=10)
    assert instance.problem(instance.network().prepare(), threads=3).solve(top=10) == wanted


@all_directions
@objectives
def test_screening_spares_most_searches(direction, objective):
    instance = streets(4, direction, objective, n=10_000, existing=objective == "median")
    if objective == "coverage":
        instance = instance.asking(radius=20 * instance.length.mean())
    searches = instance.problem(threads=1).solve().stats.searches
    assert searches < 0.25 * len(instance.weights) * (1 + (direction == "round_trip"))


@all_directions
@objectives
def test_sites_on_some_edges(direction, objective):
    instance = streets(1, direction, objective)
    edges = np.random.default_rng(0).choice(len(instance.u), 200, replace=False)
    problem = instance.problem(site_edges=edges)
    assert_same_answers(
        problem, instance.problem(site_edges=edges, method="sweep"), instance.length
    )
    result, ends = problem.solve(top=10**6), np.union1d(instance.u[edges], instance.v[edges])
    assert result.nodes == tuple(ends[np.isfinite(instance.costs(ends)).all(axis=1)])
    assert {segment.edge for segment in result.segments} <= set(edges)


@all_directions
@pytest.mark.parametrize("seed", range(3))
def test_distances(seed, direction):
    instance = streets(seed, direction, "median", n=200, graph="messy")
    instance = replace(instance, zones=list(range(0, 200, 3)))
    nodes, network = np.arange(200), instance.network()
    assert_array_equal(network.distances(direction=direction), instance.distances(nodes))
    found = network.distances(nodes, [3, 4], direction)
    assert_allclose(found, instance.distances(nodes)[:, [3, 4]], rtol=1e-14)


@directions
@pytest.mark.parametrize("seed", range(30))
def test_who_can_be_a_site_where_few_nodes_reach_each_other(seed, direction):
    rng, n = np.random.default_rng(seed), 12
    u, v = np.r_[[np.arange(1, n), rng.integers(np.arange(1, n))]], rng.integers(n, size=(2, 12))
    u, v = np.hstack([u, v])
    reverse = rng.choice([1, 2, np.inf], len(u), p=[0.2, 0.2, 0.6])
    weights = np.zeros((n, 1))
    weights[rng.integers(n, size=rng.integers(1, 4))] = 1
    zones = rng.choice(n, 3, replace=False).tolist()
    instance = Streets(u, v, np.ones(len(u)), reverse, weights, zones, {"direction": direction})
    wanted, edges = instance.costs(), np.arange(len(u))
    if np.isinf(wanted).all():
        with pytest.raises(lexrob.InputError, match="no site can serve all the demand"):
            instance.problem()
        return
    result = instance.problem().solve(1e6)
    inside = instance.costs_inside(edges, np.full(len(u), 0.5))
    assert result.nodes == tuple(np.flatnonzero(np.isfinite(wanted)))
    assert [s.edge for s in result.segments] == np.flatnonzero(np.isfinite(inside)).tolist()
