"""Networks from NetworkX graphs and SciPy matrices, and from the attributes of any graph."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError
from lexrob._base.limits import MAX_NODES, check_count, check_memory
from lexrob._base.spelling import bare, option
from lexrob._model.crs import WGS84, crs_name
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import given_positions
from lexrob._readers.networks.georeference import Positions, placed, shapes_of, with_unit
from lexrob._readers.networks.opposite_arcs import pair_arcs
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.tags import Tags
from lexrob._readers.tables.header import LON_LAT, X_Y, named_pair
from lexrob._readers.tables.text import join_cells
from lexrob._readers.tables.typed import Column, cell_text

Attributes = Mapping[Hashable, Any]

_OSMNX_UNITS: dict[Hashable, str] = {"length": "m", "travel_time": "s"}


@dataclass(frozen=True, eq=False)
class AttributeGraph:
    """Nodes and edges with attributes, as NetworkX and GraphML have them."""

    name: str
    labels: Labels
    u: Ints
    v: Ints
    keys: NDArray[Any] | None
    directed: Bools | bool
    nodes: Sequence[Attributes]
    edges: Sequence[Attributes]
    about: Attributes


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
    parts = AttributeGraph("the graph", labels, u, v, keys, arcs, nodes, edges, graph.graph)
    return read_graph(parts, options)


def read_matrix(matrix: Any, options: NetworkOptions) -> NetworkData:
    """Copy a sparse matrix. Each stored entry is an arc; repeated ones are not summed."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of lengths must be square, not of shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"lengths must be real numbers, not {matrix.dtype}")
    if options.length is not None:
        raise InputError(f"a matrix has no named columns, so {bare('length')} does not apply")
    check_count(matrix.shape[0], MAX_NODES, "nodes")
    entries = matrix.tocoo()
    # The zeros that pad the blocks of a BSR matrix were not stored by anyone.
    stored = entries.data != 0 if matrix.format == "bsr" else slice(None)
    u, v = entries.row[stored].astype(np.int64), entries.col[stored].astype(np.int64)
    length = np.ones(len(u)) if options.hops else entries.data[stored].astype(np.float64)
    data = NetworkData(Labels(np.arange(matrix.shape[0])), u, v, length)
    data = placed(data, given_positions(data.labels, options), options.crs)
    if (u < v).any() != (u > v).any():
        data = replace(data, notes=(*data.notes, _triangular_note()))
    # An entry on the diagonal is its own transpose, so a loop runs both ways.
    ways = np.column_stack([length, np.where(u == v, length, np.inf)]) if (u == v).any() else None
    return pair_arcs(replace(data, ways=ways), True)


def _triangular_note() -> str:
    return (
        f"the matrix is triangular, so with {option('direction')} no path leads back; "
        "if it holds each two-way street once, pass matrix + matrix.T"
    )


def read_graph(graph: AttributeGraph, options: NetworkOptions) -> NetworkData:
    """Make a network from attributes, which may be numbers or numbers written as text."""
    node_columns = _numeric_columns(graph.nodes, _names(graph.nodes))
    names = _names(graph.edges)
    chosen = options.length_column(names, graph.name) if graph.edges else None
    length = np.ones(len(graph.u)) if chosen is None else _lengths(graph, chosen)
    edge_columns = _numeric_columns(graph.edges, names)
    data = NetworkData(graph.labels, graph.u, graph.v, length, graph.keys)
    tags = _tags(graph.edges, names, edge_columns)
    data = replace(data, node_columns=node_columns, edge_columns=edge_columns, edge_tags=tags)
    positions = _positions(graph, node_columns, "geometry" in names, options)
    data = placed(data, positions, options.crs)
    if "osmid" in names and "crs" in graph.about:
        data = replace(data, unit=_OSMNX_UNITS.get(chosen))
    elif chosen is not None:
        data = with_unit(data)
    return pair_arcs(data, graph.directed)


def _numbers(values: Sequence[Any]) -> Floats | None:
    """Convert values that are all numbers or missing. Otherwise return None."""
    try:
        return np.fromiter(
            (np.nan if x is None or (isinstance(x, str) and not x) else float(x) for x in values),
            np.float64,
            len(values),
        )
    except (TypeError, ValueError, OverflowError):
        return None


def _names(rows: Sequence[Attributes]) -> list[Hashable]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _numeric_columns(rows: Sequence[Attributes], names: list[Hashable]) -> dict[Hashable, Floats]:
    check_memory(
        8 * len(rows) * len(names), f"keeping {len(names):,} attributes", "Remove the unused ones."
    )
    columns = {name: _numbers([row.get(name) for row in rows]) for name in names}
    return {name: column for name, column in columns.items() if column is not None}


def _tags(
    rows: Sequence[Attributes], names: list[Hashable], numeric: Mapping[Hashable, Floats]
) -> Tags:
    """Pack the attributes. Those that are plain numbers are packed already."""
    columns: dict[Hashable, Column] = {}
    for name in names:
        if name == "geometry":
            continue
        values: list[Any] = [row.get(name) for row in rows]
        kinds = set(map(type, values)) - {type(None)}
        if name in numeric and kinds <= {int, float, np.int64, np.float64}:
            columns[name] = numeric[name]
        elif kinds <= {str}:
            columns[name] = join_cells([value or "" for value in values])
        else:
            columns[name] = join_cells(list(map(_tag_text, values)))
    return Tags(columns)


def _tag_text(value: Any) -> str:
    is_list = isinstance(value, list | tuple)
    return str(list(map(cell_text, value))) if is_list else cell_text(value)


def _lengths(graph: AttributeGraph, name: Hashable) -> Floats:
    values = [edge.get(name) for edge in graph.edges]
    length = _numbers(values)
    if length is not None and ((length >= 0) & (length < np.inf)).all():
        return length
    edge = next(
        edge
        for edge, value in enumerate(values)
        if (one := _numbers([value])) is None or not 0 <= one[0] < np.inf
    )
    u, v = graph.labels.take(np.array([graph.u[edge], graph.v[edge]]))
    fault = f"no {name!r}" if values[edge] is None else f"{name!r} = {str(values[edge])[:40]}"
    raise InputError(
        f"{graph.name}: the edge from {u!r} to {v!r} has {fault}; "
        "lengths must be finite numbers and not negative"
    )


def _positions(
    graph: AttributeGraph, columns: Mapping[Hashable, Floats], shaped: bool, options: NetworkOptions
) -> Positions:
    if options.coordinates is not None:
        return given_positions(graph.labels, options)
    shapes, notes = shapes_of([edge.get("geometry") for edge in graph.edges] if shaped else [])
    crs = crs_name(graph.about.get("crs"))
    if axes := named_pair(columns, X_Y):
        return Positions(np.column_stack([columns[axis] for axis in axes]), crs, shapes, notes)
    if axes := named_pair(columns, LON_LAT):
        xy = np.column_stack([columns[axis] for axis in axes])
        return Positions(xy, WGS84, shapes if crs in (None, WGS84) else None, notes)
    return Positions(_pos(graph.nodes), crs, shapes, notes)


def _pos(nodes: Sequence[Attributes]) -> Floats | None:
    """Read the attribute ``pos``, where NetworkX's generators put coordinates."""
    try:
        xy = np.array([node["pos"] for node in nodes], np.float64)
    except (KeyError, TypeError, ValueError):
        return None
    return xy if xy.shape == (len(nodes), 2) else None
