from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import lexrob
from lexrob import generators as g

HARD = [g.crossing_lines, g.many_intervals, g.many_pseudonodes]


def as_graph(network):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((e.u, e.v, e.length) for e in network.edges)
    return graph


def distances(network):
    return nx.floyd_warshall_numpy(as_graph(network), nodelist=network.nodes)


@pytest.mark.parametrize("n", [2, 3, 50])
@pytest.mark.parametrize("reach", [None, 1, 4, 10**30])
def test_random_tree_is_a_tree_within_reach(n, reach):
    network = g.random_tree(n, reach=reach)
    assert network.nodes == tuple(range(n))
    assert nx.is_tree(as_graph(network))
    assert all(0 < edge.v - edge.u <= (reach or n) for edge in network.edges)


@pytest.mark.parametrize(("n", "m"), [(2, 1), (2, 3), (20, 19), (20, 60), (20, 190), (20, 400)])
def test_random_network_is_connected_and_as_simple_as_it_can_be(n, m):
    graph = as_graph(g.random_network(n, m, seed=m))
    assert (len(graph), graph.size(), nx.number_of_selfloops(graph)) == (n, m, 0)
    assert nx.is_connected(graph)
    assert nx.Graph(graph).size() == min(m, n * (n - 1) // 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: g.random_tree(20, seed=seed).edges,
        lambda seed: g.random_network(20, 40, seed=seed).edges,
        lambda seed: g.random_weights(g.random_tree(9), 3, seed=seed).tolist(),
        lambda seed: g.hotspot_weights(g.random_tree(9), 3, seed=seed).tolist(),
        *(lambda seed, hard=hard: hard(20, 40, 4, seed=seed).network.edges for hard in HARD),
    ],
)
def test_the_seed_alone_decides(make):
    assert make(1) == make(1) != make(2)


@pytest.mark.parametrize("length", [0.0, 2.0])
def test_hotspots_on_a_labelled_graph_in_two_parts(length):
    graph = nx.Graph([("a", "b", {"length": length}), ("c", "d", {"length": length})])
    weights = g.hotspot_weights(graph, 5)
    assert weights.shape == (4, 5)
    assert weights.min() > 0
    np.testing.assert_allclose(weights.mean(axis=0), 1)


@pytest.mark.parametrize(("n", "m"), [(4, 3), (4, 9), (5, 4), (31, 30), (30, 200)])
def test_all_lines_cross_inside_every_edge(n, m):
    network, weights, _ = g.crossing_lines(n, m, 7)
    costs = distances(network) @ weights
    assert weights.min() > 0
    assert (len(network.nodes), len(network.edges)) == (n, m)
    for u, v, *_ in network.edges:
        for a, b in combinations(range(7), 2):
            assert (costs[u, a] - costs[u, b]) * (costs[v, a] - costs[v, b]) < -1e-6


@pytest.mark.parametrize(("n", "m", "q"), [(4, 3, 32), (10, 30, 32), (11, 20, 65)])
def test_many_intervals_survive_find(n, m, q):
    result = lexrob.solve(*g.many_intervals(n, m, q), method="sweep")
    pieces = Counter(segment.edge for segment in result.segments)
    assert sum(count >= q // 2 - 1 for count in pieces.values()) == m - n + 2


@pytest.mark.parametrize("n", [16, 65])
def test_chords_have_about_n_distinct_pseudonodes(n):
    network = g.many_pseudonodes(n, n + 20, 2).network
    between = distances(network)
    for u, v, _, length in network.edges[n:]:
        leads = np.unique((between[u] - between[v]).round(9))
        assert np.sum(np.abs(leads) < length) >= 0.8 * n


@pytest.mark.parametrize("hard", [g.crossing_lines, g.many_pseudonodes])
def test_alpha_admits_every_site(hard):
    instance = hard(12, 30, 5)
    total = sum(edge.length for edge in instance.network.edges)
    assert lexrob.solve(*instance).length == pytest.approx(total)


@pytest.mark.parametrize("hard", HARD)
@pytest.mark.parametrize(("n", "m", "q"), [(4, 4, 1), (9, 20, 3), (300, 400, 16)])
def test_both_methods_agree_on_the_hard_families(hard, n, m, q):
    auto, sweep = (lexrob.solve(*hard(n, m, q), method=method) for method in ("auto", "sweep"))
    assert auto.nodes == sweep.nodes
    assert [s.edge for s in auto.segments] == [s.edge for s in sweep.segments]
    assert auto.length == pytest.approx(sweep.length)
    assert auto.alpha_min == pytest.approx(sweep.alpha_min)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: g.random_tree(1), "n must be a whole number from 2"),
        (lambda: g.random_tree(10**12), "n must be"),
        (lambda: g.random_tree(5, reach=0), "reach must be"),
        (lambda: g.random_tree(5, seed=-1), "seed must be"),
        (lambda: g.random_network(10, 8), "m must be a whole number from 9"),
        (lambda: g.many_pseudonodes(10, 9, 2), "m must be a whole number from 10"),
        (lambda: g.crossing_lines(10, 20, 2.5), "q must be"),
        (lambda: g.random_weights(7, 2), "a network must be"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(lexrob.InputError, match=message):
        make()
