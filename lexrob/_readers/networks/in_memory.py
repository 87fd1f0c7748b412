"""Networks from NetworkX graphs, igraph graphs and SciPy matrices."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from lexrob._base.errors import InputError
from lexrob._base.evidence import record_role
from lexrob._base.limits import MAX_NODES, check_count
from lexrob._base.spelling import option
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import given_positions
from lexrob._readers.networks.georeference import placed
from lexrob._readers.networks.graphs import AttributeGraph, read_graph
from lexrob._readers.networks.opposite_arcs import pair_arcs
from lexrob._readers.networks.options import NetworkOptions


def read_networkx(graph: Any, options: NetworkOptions) -> NetworkData:
    """Copy a NetworkX graph, in its own order of nodes and edges."""
    multi = graph.is_multigraph()
    rows = list(iter(graph.edges(keys=True, data=True) if multi else graph.edges(data=True)))
    position = {node: place for place, node in enumerate(graph)}
    u, v = (np.array([position[row[end]] for row in rows], np.int64) for end in (0, 1))
    keys = label_array([row[2] for row in rows]) if multi else None
    nodes, edges = [about for _, about in graph.nodes(data=True)], [row[-1] for row in rows]
    labels = Labels(label_array(list(position)))
    arcs = graph.is_directed()
    parts = AttributeGraph("the graph", labels, u, v, nodes, edges, keys, arcs, graph.graph)
    return read_graph(parts, options)


def read_igraph(graph: Any, options: NetworkOptions) -> NetworkData:
    """Copy an igraph graph. Its nodes have their names if all differ, and else their numbers."""
    u, v = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T.copy()
    nodes, edges = ([one.attributes() for one in many] for many in (graph.vs, graph.es))
    about = {name: graph[name] for name in graph.attributes()}
    labels, notes = _igraph_labels(graph)
    arcs = graph.is_directed()
    parts = AttributeGraph("the graph", labels, u, v, nodes, edges, None, arcs, about, notes)
    return read_graph(parts, options)


def _igraph_labels(graph: Any) -> tuple[Labels, tuple[str, ...]]:
    numbers = Labels(np.arange(graph.vcount()))
    # Graph.from_networkx keeps the labels under a name of its own.
    attribute = next((one for one in ("_nx_name", "name") if one in graph.vs.attributes()), None)
    if attribute is None:
        return numbers, ()
    names = graph.vs[attribute]
    if len({name for name in names if isinstance(name, Hashable)} - {None}) < len(names):
        return numbers, ("some vertices lack a name or share one, so all go by their numbers",)
    record_role("the graph", attribute, "node id", "all are there and distinct")
    return Labels(label_array(names)), ()


def read_sparse(matrix: Any, options: NetworkOptions) -> NetworkData:
    """Copy a sparse matrix. Each stored entry is an arc; repeated ones are not summed."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of lengths must be square, not of shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"lengths must be real numbers, not {matrix.dtype}")
    check_count(matrix.shape[0], MAX_NODES, "nodes")
    entries = matrix.tocoo()
    # The zeros that pad the blocks of a BSR matrix were not stored by anyone.
    stored = entries.data != 0 if matrix.format == "bsr" else slice(None)
    u, v = entries.row[stored].astype(np.int64), entries.col[stored].astype(np.int64)
    length = np.ones(len(u)) if options.hops else entries.data[stored].astype(np.float64)
    data = NetworkData(Labels(np.arange(matrix.shape[0])), u, v, length)
    data = placed(data, given_positions(data.labels, options), options.crs)
    if (u < v).any() != (u > v).any():
        note = (
            f"the matrix is triangular, so with {option('direction')} no path leads back; "
            "if it holds each two-way street once, pass matrix + matrix.T"
        )
        data = replace(data, notes=(*data.notes, note))
    # An entry on the diagonal is its own transpose, so a loop runs both ways.
    ways = np.column_stack([length, np.where(u == v, length, np.inf)]) if (u == v).any() else None
    return pair_arcs(replace(data, ways=ways), True)
