"""Strongly connected parts, and demand that is kept to one."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lexrob
from lexrob._model.geometry import Geometry

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")


@pytest.mark.parametrize("seed", range(40))
def test_parts_agree_with_paths(seed):
    random = np.random.default_rng(seed)
    u, v = random.integers(12, size=(2, 22)).tolist()
    back, zones = random.choice([1, np.inf, np.inf], 22), set(range(seed % 5))
    network = lexrob.Network.from_edges(u, v, np.ones(22), range(12), back, zones)
    parts = network._data.strong_parts
    graph = nx.DiGraph(list(zip(u, v, strict=True)))
    graph.add_edges_from((v[edge], u[edge]) for edge in np.flatnonzero(back == 1))
    graph.add_nodes_from(range(12))
    streets = set(graph) - zones

    def joined(a, b):
        allowed = graph.subgraph(streets | {a, b})
        return nx.has_path(allowed, a, b) and nx.has_path(allowed, b, a)

    sizes = np.bincount(parts[sorted(streets)], minlength=12)
    for node in graph:
        mutual = {other for other in streets if joined(node, other)}
        fellows = {other for other in streets if parts[other] == parts[node]}
        assert fellows <= mutual
        assert len(fellows) == max((sizes[parts[other]] for other in mutual), default=0)
        assert (fellows == mutual) or node in zones
        assert fellows or (parts == parts[node]).sum() == 1


def town():
    """A ring 0, 1, 2; a one-way spur to 3; and a zone 4 that 1 leads to and that leads to 0."""
    u, v = [0, 1, 2, 2, 1, 4], [1, 2, 0, 3, 4, 0]
    network = lexrob.Network.from_edges(u, v, [10] * 6, None, [np.inf] * 6, [4])
    xy = np.array([(0, 0), (10, 0), (10, 10), (20, 10), (5, -10)], float)
    return lexrob.Network(replace(network._data, geometry=Geometry(xy)))


def test_demand_outside_the_part_is_dropped_only_with_a_direction():
    weights = [1, 1, 0, 1, 1]
    kept = lexrob.read_demand(weights, town(), largest_component=True, direction="to_site")
    assert kept.weights.ravel().tolist() == [1, 1, 0, 0, 1]
    assert kept.notes == (
        "kept the strongly connected part with most demand (4 of 5 nodes); "
        "25.0% of the demand lay outside and was dropped",
    )
    for options in {"largest_component": True}, {"direction": "to_site"}:
        assert lexrob.read_demand(weights, town(), **options).weights.ravel().tolist() == weights


def test_points_snap_to_edges_that_can_be_driven_within_the_part():
    points = pd.DataFrame({"x": [15, 2.5], "y": [10, -5], "a": [1, 2]})
    options = {"snap": "edge", "largest_component": True, "direction": "round_trip"}
    found = lexrob.read_demand(points, town(), **options)
    assert found.weights.ravel().tolist() == [0, 0, 1, 0, 0]
    assert (found.on_edges.edges.tolist(), found.on_edges.offsets.tolist()) == ([0], [2.5])
    assert "of the demand was snapped onto it from other parts" in found.notes[0]


def test_an_unknown_direction_is_refused():
    with pytest.raises(lexrob.InputError, match="direction must be one of"):
        lexrob.read_demand([1] * 5, town(), direction="to")
