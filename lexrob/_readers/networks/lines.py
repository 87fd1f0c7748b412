"""Networks from lines, which meet where their ends' ids agree, or else at a shared vertex."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, starts_of
from lexrob._base.errors import InputError, counted, require
from lexrob._base.spelling import bare
from lexrob._model.crs import facts
from lexrob._model.geometry import Geometry, Lines, point_at
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData
from lexrob._readers.layers import Layer, read_layer
from lexrob._readers.networks.gap_notes import with_gaps
from lexrob._readers.networks.gaps import close_gaps, loose_ends, vertex_numbers
from lexrob._readers.networks.georeference import guessed_crs, located, with_unit
from lexrob._readers.networks.lengths import settle_length
from lexrob._readers.networks.line_ids import node_labels, vertices_by_ids
from lexrob._readers.networks.opposite_arcs import merged, opposites
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import row_lengths
from lexrob._readers.networks.ruler import Ruler
from lexrob._readers.networks.tags import numeric_columns, table_tags
from lexrob._readers.networks.ways import with_ways
from lexrob._readers.tables.table import Table

_LINE_TYPES = (1, 2)
_COLLECTION_TYPES = (5, 7)


def read_lines(source: Any, options: NetworkOptions) -> NetworkData:
    """Read a line layer."""
    layer = read_layer(source, options.layer, "LineString")
    return lines_network(layer, layer.table(), options)


def lines_network(
    layer: Layer, table: Table, options: NetworkOptions, stated: Collection[int] = ()
) -> NetworkData:
    """Make a network of lines. Nodes are numbered from 0 in the order in which lines reach them.

    ``table`` has the attributes. If ``stated`` has its columns of geometry, it is a table of edges
    whose own lengths count.
    """
    if options.coordinates is not None:
        raise InputError(f"{bare('coordinates')} does not apply to lines, which have their own")
    lines, features, notes = _lines_of(layer)
    crs = layer.crs if options.crs is None else options.crs
    if crs is None:
        crs, guessed = guessed_crs(lines.points)
        notes += guessed or (f"{layer.name} has no coordinate system; it is measured as a plane",)
    system = located(lines.points, crs)
    lines = _without_repeats(lines)
    length, unit = None, None
    if stated or options.length is not None:
        ruler = Ruler(lines, system, features, len(table)) if stated else None
        table, length, unit = settle_length(
            table, stated, ruler, options, is_layer=len(stated) == 1
        )
    ids, vertices = vertices_by_ids(table, lines, features, system.geographic, options)
    if vertices is None:
        vertices = vertex_numbers(lines.points, system.geographic)
    homes = np.arange(0 if ids is None else len(ids))
    if options.join is not None:
        ends = loose_ends(lines, vertices, ids is not None)
        lines, vertices, moved, count = close_gaps(lines, vertices, ends, options.join, system.crs)
        notes += (f"{bare('join')} joined {counted(count, 'line end')} to a line nearby",)
        homes = moved[homes]
    data, firsts, at_nodes = _split(lines, vertices, system)
    if ids is not None:
        data = replace(data, layer_ids=node_labels(ids, homes, at_nodes))
    data = replace(data, notes=(*notes, *table.notes, *data.notes * (length is None)))
    drawn, rows = data.length, features[lines.owners[firsts]]
    data = _with_attributes(data, table, rows, length, unit, options.hops)
    return _without_returns(with_gaps(data, lines, vertices, firsts, drawn, options.join))


def _lines_of(layer: Layer) -> tuple[Lines, Ints, tuple[str, ...]]:
    """Return the single lines, each one's feature, and a note on what is no line."""
    shapely = require("shapely", "geo", "reading a map layer")
    parts, features = layer.geometries, np.arange(len(layer.geometries))
    while np.isin(shapely.get_type_id(parts), _COLLECTION_TYPES).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        features = features[whole]
    sizes = shapely.get_num_coordinates(parts)
    kept = np.isin(shapely.get_type_id(parts), _LINE_TYPES) & (sizes > 1)
    if not kept.any():
        raise InputError(f"{layer.name} holds no lines, so it is not a network")
    lines = Lines(starts_of(sizes[kept]), shapely.get_coordinates(parts[kept]))
    features = features[kept]
    for line in lines.owners[~(np.abs(lines.points) < 1e100).all(axis=1)][:1]:
        raise InputError(f"{layer.name}, feature {features[line] + 1}: a coordinate is not finite")
    others = len(layer.geometries) - len(np.unique(features))
    note = f"{layer.name}: left out {counted(others, 'feature')} without a line"
    return lines, features, (note,) if others else ()


def _without_repeats(lines: Lines) -> Lines:
    """Drop each point that repeats the one before it, but leave every line two points."""
    kept = np.ones(len(lines.points), bool)
    kept[1:] = (lines.points[1:] != lines.points[:-1]).any(axis=1)
    kept[lines.starts[:-1]] = True
    line = lines.owners
    kept[lines.starts[1:][np.bincount(line[kept]) == 1] - 1] = True
    return Lines(starts_of(np.bincount(line[kept])), lines.points[kept])


def _split(lines: Lines, vertices: Ints, system: Geometry) -> tuple[NetworkData, Ints, Ints]:
    """Cut lines into edges at the vertices that they share.

    Also return each edge's first point, and each node's vertex.
    """
    is_node = (np.bincount(vertices)[vertices] > 1) & ~_are_bends(lines, vertices)
    is_node[lines.starts[:-1]] = is_node[lines.starts[1:] - 1] = True
    stops = np.flatnonzero(is_node)
    _, first, node = np.unique(vertices[stops], return_index=True, return_inverse=True)
    node = np.argsort(np.argsort(first))[node]
    line = lines.owners[stops]
    edges = np.flatnonzero(line[1:] == line[:-1])
    starts = starts_of(stops[edges + 1] - stops[edges] + 1)
    offsets = np.repeat(stops[edges] - starts[:-1], np.diff(starts))
    shapes = Lines(starts, lines.points[offsets + np.arange(starts[-1])])
    ruler, at_nodes = Ruler(shapes, system), stops[np.sort(first)]
    data = NetworkData(
        Labels(np.arange(len(first))),
        node[edges],
        node[edges + 1],
        ruler.true,
        geometry=replace(system, xy=lines.points[at_nodes], shapes=shapes),
        unit=facts(system.crs).unit,
        notes=ruler.notes,
        is_numbered=True,
    )
    return data, stops[edges], vertices[at_nodes]


def _are_bends(lines: Lines, vertices: Ints) -> Bools:
    """Mark the points that two lines share only because one retraces the other."""
    inner = np.bincount(vertices)[vertices] == 2
    inner[lines.starts[:-1]] = inner[lines.starts[1:] - 1] = False
    points = np.flatnonzero(inner)
    points = points[np.argsort(vertices[points], kind="stable")]
    twice = vertices[points[1:]] == vertices[points[:-1]]
    a, b, line = points[:-1][twice], points[1:][twice], lines.owners
    retraced = (vertices[a - 1] == vertices[b + 1]) & (vertices[a + 1] == vertices[b - 1])
    bends = np.zeros(len(vertices), bool)
    bends[a] = bends[b] = retraced & (line[a] != line[b])
    return bends


def _with_attributes(
    data: NetworkData,
    table: Table,
    features: Ints,
    chosen: Hashable | None,
    unit: str | None,
    hops: bool,
) -> NetworkData:
    """Share each feature's numbers among its edges, in proportion to their lengths."""
    whole = np.bincount(features, data.length)[features]
    share: Floats = 1 / np.bincount(features)[features]
    np.divide(data.length, whole, out=share, where=whole > 0)
    columns = {name: values[features] * share for name, values in numeric_columns(table).items()}
    data = replace(data, edge_columns=columns, edge_tags=table_tags(table, rows=features))
    if hops:
        data = replace(data, length=np.ones(len(features)))
    elif chosen is not None:
        rows, row = np.unique(features, return_inverse=True)
        data = with_unit(
            replace(data, length=row_lengths(table.take(rows), chosen)[row] * share), unit
        )
    return with_ways(data, table, chosen, features, share)


def _without_returns(data: NetworkData) -> NetworkData:
    """Keep once a street that is drawn once in each direction."""
    assert data.geometry is not None
    assert data.geometry.shapes is not None
    shapes = data.geometry.shapes
    first, second = opposites(data, np.arange(len(data.length)))
    there = point_at(shapes.take(first), 0.3, False)
    back = point_at(shapes.take(second), 0.7, False)
    same = np.isclose(there, back, rtol=1e-9, atol=1e-9).all(axis=1)
    return merged(data, first[same], second[same], is_arc=False)
