"""Node coordinates from a file of their own: DIMACS, a table (TNTP and GMNS too) or points."""

import os
import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted, some
from lexrob._base.evidence import record_file, record_format, record_role
from lexrob._model.crs import WGS84
from lexrob._model.labels import Labels
from lexrob._readers.layers import Layer, is_layer, read_layer
from lexrob._readers.networks.dimacs_text import COORDINATES, parse_text, problem_line, scan_file
from lexrob._readers.networks.fields import field_table, split_rows
from lexrob._readers.networks.georeference import Positions
from lexrob._readers.networks.node_ids import table_ids
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.source import read_text
from lexrob._readers.tables.header import ID_NAMES, LON_LAT, NODE_NAMES, X_Y, named_pair
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.shapes import read_shapes, shape_column, shape_crs
from lexrob._readers.tables.table import Table, make_table, read_table

_LARGEST_PROJECTED = 2.1e7
"""No common map projection has larger coordinates."""


def given_positions(
    labels: Labels, options: NetworkOptions, companion: Path | None = None
) -> Positions:
    """Read the coordinates that the user names, or else those found beside the network."""
    if options.coordinates is not None:
        return _read(options.coordinates, labels, options)
    if companion is None:
        return Positions()
    try:
        return _read(companion, labels, options)
    except InputError as error:  # nobody asked for this file, so it cannot stop the run
        return Positions(notes=(f"the coordinates beside the network are left out: {error}",))


def beside(path: Path, names: Iterable[str]) -> Path | None:
    """Find the first of some files in a file's folder, in any letter case, gzipped or not."""
    try:
        present = {found.name.lower(): found for found in path.parent.iterdir()}
    except OSError:
        return None
    for name in (name + packed for name in names for packed in ("", ".gz")):
        if present.get(name.lower(), path) != path:
            return present[name.lower()]
        record_file(str(path.parent / name))
    return None


def table_positions(
    table: Table, labels: Labels, crs: str | None = None, index: Any = None
) -> Positions:
    """Read a table of node ids with x and y, lon and lat, or points as WKT or WKB.

    ``index`` has the ids if no column does.
    """
    degrees = named_pair(table.names, LON_LAT)
    axes = named_pair(table.names, X_Y) or degrees
    if not axes and (column := shape_column(table, "point")) is not None:
        table.record(column, "coordinates", "it holds points")
        points = Layer(table.name, read_shapes(table.texts(column)), {}, None).points()
        return _matched(table, points, labels, shape_crs(table, column) or crs, index)
    if not axes:
        raise table.error(
            f"expected columns x,y or lon,lat, or one of points, not {some(table.names)}"
        )
    for axis in axes:
        record_role(table.name, axis, "coordinate", "by its name")
    small = axes == degrees
    columns = map(table.column, axes)
    xy = [table.numbers(one, negative=True, blank=np.nan, small=small) for one in columns]
    return _matched(table, np.column_stack(xy), labels, WGS84 if small else crs, index)


def _read(source: Any, labels: Labels, options: NetworkOptions) -> Positions:
    if is_layer(source):
        layer = read_layer(source, holding="Point", has_option=False)
        return _matched(layer.table(), layer.points(), labels, layer.crs, layer.index)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        if re.search(r"\.(co|tntp|txt|dat)(\.gz)?$", name, re.IGNORECASE):
            if content := scan_file(source, COORDINATES):
                return _dimacs(content.table, labels)
            text = read_text(source)
            if problem_line(text):
                return _dimacs(parse_text(text, name, COORDINATES).table, labels)
            if ".tntp" in name.lower():
                return table_positions(_tntp(text, name, options.decimal), labels)
    table = read_table(source, decimal=options.decimal, holding="nodes")
    return table_positions(table, labels, index=source.index if hasattr(source, "iloc") else None)


def _dimacs(table: Table, labels: Labels) -> Positions:
    xy = np.column_stack([table.numbers(axis, negative=True) for axis in (1, 2)])
    x, y = (np.abs(axis).max(initial=0) for axis in xy.T)
    if not (x <= 180e6 and y <= 90e6 and max(x, y) > _LARGEST_PROJECTED):
        return _matched(table, xy, labels, None)
    xy /= 1e6
    found = _matched(table, xy, labels, WGS84)
    note = "the coordinates are taken for longitude and latitude in millionths of a degree"
    return found._replace(notes=(f"{table.name}: {note}", *found.notes))


def _tntp(text: str, name: str, decimal: str | None) -> Table:
    rows = list(split_rows(text.replace(";", " "), ("~", "<")))
    names = ["node", "x", "y"]
    if rows and not is_number(rows[0][1][0]):
        header = rows.pop(0)[1]
        names = header if named_pair(header, X_Y + LON_LAT) else names
    return field_table(name, rows, names, decimal)


def _matched(
    table: Table, xy: Floats, labels: Labels, crs: str | None, index: Any = None
) -> Positions:
    """Bring the rows of a node table into the network's node order."""
    table, column = _id_column(table, labels, index)
    record_format(table.name, "the nodes' coordinates")
    record_role(table.name, table.names[column] or "index", "node id", "it names nodes")
    (ids,) = table_ids(table, column)
    ordered = xy if np.array_equal(ids, labels.values) else _ordered(table, column, ids, xy, labels)
    missing = int(np.isnan(ordered[:, 0]).sum())
    notes = (f"{table.name} has no coordinates for {counted(missing, 'node')}",) if missing else ()
    return Positions(ordered, crs, notes=notes)


def _id_column(table: Table, labels: Labels, index: Any) -> tuple[Table, int]:
    """Find the ids: under a usual name, in the index, or in a first column that has all nodes."""
    first = table.find(*NODE_NAMES, "node_no", "node_nr", *ID_NAMES, "name", "label", "")
    if first is not None and (index is None or _nodes_in(table.texts(first), labels)):
        return table, first
    if index is not None:
        # Row numbers from 0 pass for ids only if they are just the network's nodes.
        is_count = np.array_equal(index, np.arange(len(index)))
        if (found := _nodes_in(index, labels)) and (
            not is_count or found == len(index) == len(labels)
        ):
            return make_table(table.name, [""], [np.asarray(index)], 0), 0
    if first is not None:
        return table, first
    is_other = table.names and table.names[0] not in named_pair(table.names, X_Y + LON_LAT)
    if is_other and _nodes_in(set(table.texts(0)), labels) == len(labels):
        return table, 0
    raise table.error(f"expected a column 'node' or 'id', not {some(table.names)}")


def _nodes_in(ids: Iterable[Hashable], labels: Labels) -> int:
    return int((labels.find(ids) >= 0).sum())


def _ordered(table: Table, column: int, ids: NDArray[Any], xy: Floats, labels: Labels) -> Floats:
    found = labels.find(ids)
    rows = np.flatnonzero(found >= 0)
    if not len(rows):
        raise table.error(f"none of its ids is a node: {some(ids[:6].tolist())}")
    ordered = np.full((len(labels), 2), np.nan)
    ordered[found[rows]] = xy[rows]
    if np.bincount(found[rows]).max() > 1:
        for row in rows[(np.abs(ordered[found[rows]] - xy[rows]) > 0).any(axis=1)][:1]:
            table.refuse(int(row), column, "this node is listed again, in another place")
    return ordered
