"""NetworkX graphs, SciPy matrices, and the pairing of opposite arcs."""

import pickle
from collections import Counter

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import sparse

from lexrob import InputError, InputWarning, Network
from tests.readers.networks import read, rows, said, shape


def directed(arcs):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(arcs, "length")
    return graph


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), min_size=1, max_size=30))
def test_each_arc_pairs_with_at_most_one_opposite(arcs):
    waiting, expected = Counter(), []
    for u, v, length in directed(arcs).edges(data="length"):
        if waiting[v, u, length]:
            waiting[v, u, length] -= 1
        else:
            waiting[u, v, length] += 1
            expected.append((u, v, length))
    assert rows(read(directed(arcs))) == expected


def test_a_street_has_the_first_place_and_the_smaller_numbers():
    graph = nx.MultiDiGraph()
    graph.add_edge("b", "a", key="x", length=100.00001, am=3, pm=9)
    graph.add_edge("a", "b", key="y", length=100, am=4, pm="7")
    network = read(graph)
    assert (network.nodes, network.edges, network.notes) == (
        ("b", "a"),
        (("b", "a", "x", 100),),
        (),
    )
    assert [network._data.edge_columns[name].tolist() for name in ("am", "pm")] == [[3], [7]]


def test_one_warning_counts_one_way_and_unequal_links():
    graph = directed([(0, 1, 100), (1, 0, 100.001), (1, 2, 1), (3, 2, 1), (3, 3, 1)])
    with pytest.warns(InputWarning, match="2 one-way links and 1 link whose") as caught:
        assert len(Network.from_networkx(graph).edges) == 5
    assert [warning.filename for warning in caught] == [__file__]


def test_undirected_parallel_edges_all_stay():
    graph = nx.MultiGraph([(1, 0, {"length": 2}), (0, 1, {"length": 2})])
    assert read(graph).edges == ((1, 0, 0, 2), (1, 0, 1, 2))


def test_a_graph_is_copied():
    graph = nx.grid_2d_graph(1, 2)
    graph.add_node((0, 0), people=5, name="mill")
    graph.add_edge((0, 0), (0, 1), weight=2)
    network = Network.from_networkx(graph)
    graph.nodes[0, 0]["people"] = graph.edges[(0, 0), (0, 1)]["weight"] = 9
    network = pickle.loads(pickle.dumps(network))
    assert rows(network) == [((0, 0), (0, 1), 2)]
    assert list(network._data.node_columns) == ["people"]
    assert_array_equal(network._data.node_columns["people"], [5, np.nan])


@pytest.mark.parametrize("bad", [None, -1, float("nan"), float("inf"), "far", [1, 2], 10**400])
def test_a_bad_length_names_its_edge(bad):
    with pytest.raises(InputError, match="the edge from 1 to 2"):
        read(directed([(0, 1, 1), (1, 2, bad)]))


def test_hops_are_counted_only_on_request():
    with pytest.raises(InputError, match="hops=True"):
        Network.from_networkx(nx.path_graph(3))
    assert rows(read(nx.path_graph(3), hops=True)) == [(0, 1, 1), (1, 2, 1)]


def test_shapes_run_from_u_to_v():
    graph = nx.MultiGraph(crs="epsg:32618")
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 10, "y": 0})])
    graph.add_edge(1, 2, length=12, osmid=7, geometry=shapely.LineString([(10, 0), (3, 3), (0, 0)]))
    network = read(graph)
    assert shape(network, 0) == [[0, 0], [3, 3], [10, 0]]
    assert (network._data.geometry.crs, network._data.unit) == ("EPSG:32618", "m")


@pytest.mark.parametrize(
    ("places", "length", "crs"),
    [
        ([(24.9, 60.1), (24.91, 60.1)], 556, "EPSG:4326"),
        ([(24.9, 60.1), (24.91, 60.1)], 0.01, None),
        ([(0.1, 0.2), (0.9, 0.8)], 556, None),
        ([(50, 50), (51, 50)], 556, None),
    ],
)
def test_degrees_are_assumed_only_with_good_reason(places, length, crs):
    graph = nx.Graph([(0, 1, {"length": length})])
    nx.set_node_attributes(graph, dict(enumerate(places)), "pos")
    network = read(graph)
    assert network._data.geometry.crs == crs
    assert ("taken for longitude" in said(network)) == (crs is not None)
    assert read(graph, crs="planar")._data.geometry.crs is None


def test_a_wrong_crs_attribute_costs_only_the_place_on_the_map():
    graph = nx.Graph([(0, 1, {"length": 5})], crs="epsg:4326")
    graph.add_nodes_from([(0, {"x": 5e5, "y": 4e6}), (1, {"x": 5e5, "y": 4e6})])
    assert "left unknown" in said(read(graph))
    with pytest.raises(InputError, match="not a longitude"):
        read(graph, crs=4326)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_a_symmetric_matrix_gives_each_edge_once(layout):
    dense = np.array([[0, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 0], [0, 0, 0, 0]])
    matrix = (
        sparse.bsr_array(dense, blocksize=(2, 2))
        if layout == "bsr"
        else sparse.csr_array(dense).asformat(layout)
    )
    network = Network.from_scipy(matrix)
    assert network.nodes == (0, 1, 2, 3)
    assert sorted((*sorted(row[:2]), row[2]) for row in rows(network)) == [(0, 1, 2), (1, 2, 3)]


def test_a_matrix_keeps_stored_zeros_and_sums_nothing():
    matrix = sparse.coo_array(([4.0, 5.0, 0.0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    with pytest.warns(InputWarning, match="2 one-way"):
        assert rows(Network.from_scipy(matrix)) == [(0, 1, 4), (0, 1, 5), (1, 2, 0)]


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.ones((2, 2)), "sparse"),
        (sparse.csr_array(np.ones((2, 3))), "square"),
        (sparse.csr_array(-np.ones((2, 2))), "negative"),
        (sparse.csr_array(1j * np.ones((2, 2))), "real"),
        (sparse.coo_array((10**12, 10**12)), "limit"),
    ],
)
def test_bad_matrices(matrix, cause):
    with pytest.raises(InputError, match=cause):
        Network.from_scipy(matrix)
