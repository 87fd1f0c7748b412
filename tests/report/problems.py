"""Small problems to show."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd

import lexrob

HOSTILE = ("<script>window.hacked=1</script>", "<img src=x onerror=window.hacked=1>", "<b>$a$&lt;")


def paper(names=None, scenarios=("s1", "s2", "s3", "s4"), **options):
    """The paper's tree, without coordinates."""
    names = names or [f"v{node}" for node in range(1, 8)]
    u, v = ([names[end] for end in ends] for ends in ((0, 0, 0, 3, 2, 2), (1, 2, 3, 4, 5, 6)))
    network = lexrob.Network.from_edges(u, v, [5, 10, 7, 8, 10, 10], nodes=names)
    weights = {
        scenario: {name: 10 if node == heavy else 1 for node, name in enumerate(names)}
        for scenario, heavy in zip(scenarios, (None, 1, 2, 4), strict=True)
    }
    return lexrob.Problem(network, weights, **options)


def grid(side, seed=0):
    """A square grid with uneven lengths, and each node's own label as its x and y."""
    graph, random = nx.grid_2d_graph(side, side), np.random.default_rng(seed)
    for (x, y), attributes in graph.nodes.items():
        attributes.update(x=1000.0 * x, y=1000.0 * y)
    for attributes in graph.edges.values():
        attributes["length"] = random.uniform(1000, 1500)
    return graph


def one_way(side):
    """A `grid` in which every other street inside is one-way."""
    graph = grid(side).to_directed()
    inner = [(a, b) for a, b in graph.edges if a < b and min(a) > 0 and max(b) < side - 1]
    graph.remove_edges_from(inner[::2])
    return graph


def scattered(graph, **options):
    """A problem whose demand and places snap to points inside edges."""
    random, side = np.random.default_rng(2), 1000 * max(graph)[0]
    points = {"x": random.uniform(0, side, 40), "y": random.uniform(0, side, 40)}
    table = pd.DataFrame(points | {f"s{s}": random.integers(0, 9, 40) for s in range(4)})
    with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
        network = lexrob.read_network(graph)
        demand = lexrob.read_demand(table, network, snap="edge")
        return lexrob.Problem(network, demand, **options)


def touching():
    """One edge, whose middle alone covers both ends."""
    network = lexrob.Network.from_edges(["a"], ["b"], [10])
    return lexrob.Problem(network, [[3, 1], [2, 5]], objective="coverage", radius=5)


def uneven(graph, q=5, **options):
    """A problem whose scenarios differ widely."""
    return lexrob.Problem(graph, np.random.default_rng(1).random((len(graph), q)) ** 8, **options)
