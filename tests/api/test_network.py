"""Networks from edges: their order, their labels and their distances."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.csgraph import dijkstra

import lexrob
from tests.instances import road_like, sizeable, tiny
from tests.twin import floyd_warshall

from_edges = lexrob.Network.from_edges


@pytest.mark.parametrize(
    ("u", "v", "nodes", "order"),
    [
        ([30, 10], [20, -5], None, (-5, 10, 20, 30)),
        ([3.0, 1.0], [2, 2], None, (1, 2, 3)),
        ([2**70, 1], [1, 5], None, (1, 5, 2**70)),
        (np.array([2**63 + 1, 1], np.uint64), np.array([1, 5], np.uint64), None, (1, 5, 2**63 + 1)),
        (["b", "c"], ["a", "b"], None, ("b", "a", "c")),
        ([(0, 1), "x"], [7, 7], None, ((0, 1), 7, "x")),
        ([1, 2], [2, 3], [3, 9, 1, 2], (3, 9, 1, 2)),
    ],
)
def test_node_order(u, v, nodes, order):
    network = from_edges(u, v, [1, 2], nodes)
    assert network.nodes == order
    assert [edge[:2] for edge in network.edges] == list(zip(u, v, strict=True))
    assert network.distances([u[1]], [v[1]]).tolist() == [[2]]


def test_parallel_edges_count_their_keys_from_zero():
    network = from_edges([0, 1, 0, 1, 1], [1, 0, 2, 1, 0], [5, 4, 3, 2, 1])
    assert [edge.key for edge in network.edges] == [0, 1, 0, 0, 2]
    assert lexrob.Problem(network, [1, 1, 0]).evaluate(edge=4, offset=0.5).key == 2


def test_results_lead_back_to_a_multigraph():
    graph = nx.MultiGraph()
    graph.add_edge((0, 0), (0, 1), "long", length=9.0)
    graph.add_edge((0, 0), (0, 1), "short", length=4.0)
    best = lexrob.solve(graph, np.eye(2)).best
    assert (graph[best.u][best.v][best.key]["length"], best.offset) == (4, 1)


@pytest.mark.parametrize("objective", ["median", "center"])
def test_a_single_node(objective):
    result = lexrob.solve(from_edges([], [], [], nodes=["here"]), [[2, 3]], objective=objective)
    assert (result.nodes, result.best.node, result.alpha_min) == (("here",), "here", 0)


@pytest.mark.parametrize("seed", range(20))
def test_distances_of_tiny_networks(seed):
    instance = tiny(seed)
    wanted = floyd_warshall(instance.n, instance.edges, instance.lengths)
    assert_array_equal(instance.network().distances(), np.array(wanted, float))


@pytest.mark.parametrize("prepared", [False, True])
def test_distances_between_chosen_nodes(prepared):
    network, wanted = sizeable(n=700).network(), dijkstra(road_like(700, 0).matrix())
    network = network.prepare() if prepared else network
    many = np.random.default_rng(0).integers(700, size=90).tolist()
    assert_array_equal(network.distances(), wanted)
    for sources, targets in (many, [5, 5]), ([7], many), (many, many), ([], many), (many, []):
        assert_allclose(network.distances(sources, targets), wanted[sources][:, targets], 1e-14)


def test_what_cannot_reach_the_demand_is_noted():
    network = from_edges(["a", "x"], ["b", "y"], [1, 1])
    with pytest.warns(lexrob.InputWarning) as caught:
        result = lexrob.solve(network, [[1, 0], [1, 0], [0, 0], [0, 0]], alpha=99)
    assert result.nodes == ("a", "b")
    assert result.notes == tuple(str(warning.message) for warning in caught)
    assert "2 nodes with no path" in result.notes[0]
    assert "no demand at all in 1 scenario" in result.notes[1]
    assert {warning.filename for warning in caught} == {__file__}


def test_from_edges_keeps_reverse_lengths_and_zones():
    edges = ["a", "b"], ["b", "c"], [3, 4]
    network = lexrob.Network.from_edges(*edges, reverse_length=[np.inf, 5], no_through=["c"])
    assert network._data.ways.tolist() == [[3, np.inf], [4, 5]]
    assert network._data.no_through.tolist() == [False, False, True]
    assert network.edges == lexrob.Network.from_edges(*edges).edges
    plain = lexrob.Network.from_edges(*edges, reverse_length=[3, 4], no_through=[])._data
    assert (plain.ways, plain.no_through) == (None, None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"reverse_length": [1]}, "one entry an edge"),
        ({"reverse_length": [1, -1]}, "edge 1, from 'b' to 'c', has reverse_length -1.0.*inf on"),
        ({"reverse_length": [np.nan, 1]}, "edge 0.*reverse_length nan"),
        ({"reverse_length": ["x", 1]}, "reverse_length must be real numbers"),
        ({"no_through": ["d"]}, "no_through: the network has no node 'd'"),
        ({"no_through": "a"}, "no_through must be a list of nodes"),
    ],
)
def test_from_edges_refuses_bad_directions(given, message):
    with pytest.raises(lexrob.InputError, match=message):
        lexrob.Network.from_edges(["a", "b"], ["b", "c"], [3, 4], **given)
