"""What one does without lexrob: search from each node with demand, add up the costs, and sort.

The functions here run in worker processes, so that a library that crashes takes nothing with it.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemm
from threadpoolctl import threadpool_limits

from benchmarks.measure import Streets
from benchmarks.workloads import Floats, Graph, Ints

Search = Callable[[Ints], Floats]
"""Returns the distances from some sources, as (sources, nodes)."""


def _arcs(graph: Streets) -> tuple[Ints, Ints, Floats]:
    arcs = graph.matrix().tocoo()
    return arcs.row, arcs.col, arcs.data


def scipy_search(graph: Streets) -> Search:
    from scipy.sparse.csgraph import dijkstra

    matrix = graph.matrix()  # even if it is symmetric, SciPy is faster when told it is directed
    return lambda sources: dijkstra(matrix, directed=True, indices=sources)


def edsger_search(graph: Streets) -> Search:
    import pandas as pd
    from edsger.path import Dijkstra

    tail, head, length = _arcs(graph)
    arcs = {"tail": tail.astype(np.uint32), "head": head.astype(np.uint32), "weight": length}
    paths = Dijkstra(pd.DataFrame(arcs), check_edges=False, permute=False)
    # On a connected graph no distance is infinite, so the pass that marks such can be left out.
    return lambda sources: np.array([paths.run(s, return_inf=False) for s in sources.tolist()])


def igraph_search(graph: Streets) -> Search:
    import igraph

    tail, head, length = _arcs(graph)
    built = igraph.Graph(graph.n, np.column_stack([tail, head]).tolist(), directed=True)
    lengths = length.tolist()
    return lambda sources: np.array(
        built.distances(sources.tolist(), weights=lengths, algorithm="dijkstra"), float
    )


def networkx_search(graph: Streets) -> Search:
    import networkx as nx

    built = nx.DiGraph()
    built.add_weighted_edges_from(zip(*(column.tolist() for column in _arcs(graph)), strict=True))

    def search(sources: Ints) -> Floats:
        distances = np.empty((len(sources), graph.n))
        for row, source in zip(distances, sources.tolist(), strict=True):
            found = nx.single_source_dijkstra_path_length(built, source)
            row[np.fromiter(found, np.int64)] = np.fromiter(found.values(), float)
        return distances

    return search


class Share(NamedTuple):
    """What one worker got through."""

    sources: Ints
    costs: Floats
    """(scenarios, nodes), for the demand at those sources alone."""
    building: float
    searching: float


def add_up(
    build: Callable[[Streets], Search],
    graph: Streets,
    sources: Ints,
    weights: Floats,
    seconds: float,
) -> Share:
    """Search from sources, which have the given weights, until they or the seconds run out."""
    build(Graph(np.arange(2), np.array([0]), np.array([1]), np.ones(1)))  # imports are not timed
    started = time.perf_counter()
    search = build(graph)
    building, started = time.perf_counter() - started, time.perf_counter()
    costs, done, size, spent = np.zeros((weights.shape[1], graph.n)), 0, 1, 0.0
    with threadpool_limits(1):  # the other core has a worker of its own
        while done < len(sources) and size > 0:
            block = slice(done, done + size)
            dgemm(1, search(sources[block]).T, weights[block], 1, costs.T, overwrite_c=True)  # +=
            done, spent = min(block.stop, len(sources)), time.perf_counter() - started
            size = min(int((seconds - spent) * done / spent), max(2**24 // graph.n, 1), 512)
    return Share(sources[:done], costs, building, spent)


def rank(costs: Floats) -> tuple[Floats, Floats]:
    """Return the ideal, and the alpha that each node needs, from (scenarios, nodes) costs."""
    ranked = costs.T.copy()
    ranked.sort()
    ideal = ranked.min(axis=0)
    return ideal[::-1], (ranked - ideal).max(axis=1)


def spopt_median(distances: Floats, weights: Floats, facilities: int = 1) -> tuple[float, float]:
    """Return spopt's seconds and the least cost. CBC solves these models faster than HiGHS."""
    import pulp
    from spopt.locate import PMedian

    started = time.perf_counter()
    model = PMedian.from_cost_matrix(distances, weights, p_facilities=facilities)
    model.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0), results=False)
    return time.perf_counter() - started, model.problem.objective.value()
