"""What must hold of any answer, and what must leave it unchanged."""

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lexrob
from tests.instances import sizeable, tiny, with_scenario_lengths
from tests.reference import assert_same_set

INSTANCES = {
    "road": lambda: sizeable(n=400, q=6),
    "few clients": lambda: sizeable("messy", "few", q=8, seed=1),
    "tree": lambda: sizeable("tree", "rivals").asking(criterion="relative_regret"),
    "center": lambda: sizeable(demand="noise", seed=2).asking(objective="center"),
    "lengths": lambda: with_scenario_lengths(sizeable(seed=3)).asking(criterion="regret"),
}


@pytest.fixture(scope="module", params=INSTANCES)
def instance(request):
    return INSTANCES[request.param]()


def covers(result, edge, start, end):
    return any(
        s.edge == edge and s.start <= start + 1e-9 and end - 1e-9 <= s.end for s in result.segments
    )


def test_the_set_grows_with_alpha(instance):
    problem = instance.problem()
    alphas = np.linspace(problem.alpha_min, problem.solve(top=40).alpha, 6)
    results = [problem.solve(alpha) for alpha in alphas]
    for smaller, larger in pairwise(results):
        assert set(smaller.nodes) <= set(larger.nodes)
        assert smaller.length < larger.length
        assert all(covers(larger, s.edge, s.start, s.end) for s in smaller.segments)


def test_the_set_shrinks_as_more_ranks_count(instance):
    problem = instance.problem()
    alpha = problem.solve(top=10).alpha
    for fewer, more in pairwise(problem.replace(ranks=k).solve(alpha) for k in (1, 2, None)):
        assert set(more.nodes) <= set(fewer.nodes)
        assert all(covers(fewer, s.edge, s.start, s.end) for s in more.segments)


def test_the_set_is_empty_just_below_alpha_min(instance):
    problem = instance.problem()
    at, below = problem.solve(problem.alpha_min), problem.solve(problem.alpha_min * (1 - 1e-7))
    assert (at.is_empty, below.is_empty) == (False, True)
    assert below.best == at.best
    rank = below.empty_at_rank
    assert problem.replace(ranks=rank).solve(below.alpha).is_empty
    assert not problem.replace(ranks=rank - 1).solve(below.alpha).is_empty


def test_segments_end_where_alpha_is_reached(instance):
    problem = instance.problem()
    result = problem.solve(problem.solve(top=8).alpha * 1.01)
    cut_short = [
        (s.edge, offset)
        for s in result.segments
        for offset in (s.start, s.end)
        if 0 < offset < instance.lengths[s.edge]
    ]
    assert cut_short
    needed = [problem.evaluate(edge=edge, offset=offset).alpha for edge, offset in cut_short]
    assert_allclose(needed, result.alpha, rtol=1e-8)


def test_relabelling_nodes_and_turning_edges_round(instance):
    new = np.random.default_rng(0).permutation(instance.n)
    edges = [(int(new[v]), int(new[u]), length) for u, v, length in instance.edges]
    other = replace(instance, edges=edges, weights=instance.weights[new.argsort()])
    found, wanted = other.problem().solve(top=10), instance.problem().solve(top=10)
    turned = [
        replace(s, start=instance.lengths[s.edge] - s.end, end=instance.lengths[s.edge] - s.start)
        for s in sorted(found.segments, key=lambda s: (s.edge, -s.start))
    ]
    nodes = tuple(sorted(new.argsort()[list(found.nodes)]))
    assert_same_set(replace(found, nodes=nodes, segments=turned), wanted, instance.lengths)
    assert_allclose(found.best.costs, wanted.best.costs, rtol=1e-9)


def test_reordering_scenarios(instance):
    order = np.roll(np.arange(instance.weights.shape[1]), 1).tolist()
    found, wanted = (each.problem().solve(top=10) for each in (instance.keeping(order), instance))
    assert_same_set(found, wanted, instance.lengths)
    assert_allclose(found.best.costs, wanted.best.costs[order], rtol=1e-9)


def test_splitting_an_edge(instance):
    wanted = instance.problem().solve(top=10)
    edge, middle = max(wanted.segments, key=lambda s: s.end - s.start).edge, instance.n
    u, v, length = instance.edges[edge]
    edges = [*instance.edges, (middle, v, 0.75 * length)]
    edges[edge] = u, middle, 0.25 * length
    weights = np.vstack([instance.weights, np.zeros_like(instance.weights[0])])
    split = replace(instance, n=middle + 1, edges=edges, weights=weights)
    if (lengths := instance.options.get("scenario_lengths")) is not None:
        lengths = np.vstack([lengths, 0.75 * lengths[edge]])
        lengths[edge] *= 0.25
        split = split.asking(scenario_lengths=lengths)
    found = split.problem().solve(wanted.alpha)
    assert set(found.nodes) - {middle} == set(wanted.nodes)
    assert (middle in found.nodes) == covers(wanted, edge, 0.25 * length, 0.25 * length)
    assert_allclose(
        [found.length, found.alpha_min, *found.best.costs],
        [wanted.length, wanted.alpha_min, *wanted.best.costs],
        rtol=1e-8,
    )


def in_other_units(instance, metre, person):
    edges = [(u, v, length * metre) for u, v, length in instance.edges]
    inside = [(edge, at * metre, np.multiply(row, person)) for edge, at, row in instance.inside]
    other = replace(instance, edges=edges, weights=instance.weights * person, inside=inside)
    lengths = instance.options.get("scenario_lengths")
    return other if lengths is None else other.asking(scenario_lengths=lengths * metre)


@pytest.mark.parametrize(("metre", "person"), [(1e-9, 1e-7), (0.3048, 1e12), (1e100, 1e-130)])
def test_changing_units(instance, metre, person):
    other = in_other_units(instance, metre, person)
    for question in {}, {"top": 10}:
        found, wanted = other.problem().solve(**question), instance.problem().solve(**question)
        back = [replace(s, start=s.start / metre, end=s.end / metre) for s in found.segments]
        assert_same_set(replace(found, segments=back), wanted, instance.lengths)
        assert_allclose(found.best.costs / metre / person, wanted.best.costs, rtol=1e-9)


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize("seed", [133, 821, 1090, 1524])
def test_units_do_not_decide_between_tied_points_of_one_edge(seed):
    def places(metre, person):
        problem = in_other_units(tiny(seed), metre, person).problem()
        picks = lexrob.compare(problem, reliability=0.5).values()
        sites = *problem.ideal_sites, *problem.optimal_sites, *picks
        return [(s.node, s.edge, round((s.offset or 0) / metre, 8)) for s in sites]

    wanted = places(1, 1)
    for units in (0.3048, 77.7), (1 / 3, 77.7), (1 / 3, 1e-7), (1e-7, 0.3048):
        assert places(*units) == wanted


@pytest.mark.parametrize(
    ("graph", "demand", "objective"),
    [
        ("road", "hotspots", "median"),
        ("road", "sparse", "median"),
        ("road", "noise", "center"),
        ("even grid", "even", "median"),
        ("tree", "rivals", "median"),
    ],
)
def test_threads_and_preparing_change_no_bit(graph, demand, objective):
    """The networks are large enough for work to go to other threads."""
    instance = sizeable(graph, demand, n=9000 if graph == "tree" else 2500, q=9)
    instance, network = instance.asking(objective=objective, criterion="regret"), instance.network()

    def answers(network, threads):
        problem = instance.problem(network, threads=threads)
        return problem.solve(), problem.solve(top=30), problem.ideal_sites, problem.optimal_sites

    wanted = answers(network, 1)
    assert answers(network, 2) == wanted
    assert answers(network, 7) == wanted
    for max_bytes in 0, 1e6, 1e9:
        assert answers(network.prepare(max_bytes), 2) == wanted


def test_the_order_of_questions_changes_no_bit(instance):
    used = instance.problem()
    used.costs(range(0, instance.n, 7))
    lexrob.compare(used)
    used.replace(criterion="cost", scenarios=[1, 0]).solve(top=50)
    assert used.solve(top=10) == instance.problem().solve(top=10)


@pytest.mark.parametrize("closed", [False, True], ids=["path", "path with a self-loop"])
def test_costs_on_a_long_path_stay_accurate(closed):
    """A self-loop makes the path a general network, whose distances are sums of many lengths."""
    n = 30_000 if closed else 200_000
    rng = np.random.default_rng(0)
    lengths, weights = rng.uniform(1, 10, n - 1), rng.lognormal(size=(n, 2))
    u, v = np.arange(n - 1), np.arange(1, n)
    edges = (np.r_[u, 0], np.r_[v, 0], np.r_[lengths, 1]) if closed else (u, v, lengths)
    problem = lexrob.Problem(lexrob.Network.from_edges(*edges), weights)

    unit = 2**80  # every float here is a whole number of these
    places = [0, *accumulate(int(length * unit) for length in lengths.tolist())]
    masses = [int(weight * unit) for weight in weights[:, 0].tolist()]
    nodes = [0, n // 3, n // 2, n - 1]
    exact = [
        sum(mass * abs(place - places[node]) for mass, place in zip(masses, places, strict=True))
        for node in nodes
    ]
    wanted = [float(Fraction(cost, unit**2)) for cost in exact]
    assert_allclose(problem.costs(nodes)[:, 0], wanted, rtol=2e-14 if closed else 1e-15)


def test_a_problem_keeps_its_own_copy_of_the_input():
    instance = with_scenario_lengths(sizeable(n=150))
    wanted, (u, v, length) = (
        instance.problem().solve(top=5),
        map(np.array, zip(*instance.edges, strict=True)),
    )
    problem = instance.problem(lexrob.Network.from_edges(u, v, length))
    for array in u, v, length, instance.weights, instance.options["scenario_lengths"]:
        array[:] = 0
    assert problem.solve(top=5) == wanted


def test_arrays_handed_out_cannot_damage_the_problem():
    problem = sizeable(n=50).problem()
    before = problem.costs().copy()
    problem.costs()[:] = 0
    for array in problem.ideal, problem.scenario_optima, problem.solve().best.costs:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    assert_array_equal(problem.costs(), before)
