"""Tables and layers of edges. Ids say which edges meet, or else the geometry does."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lexrob._base.errors import InputError, require, some
from lexrob._base.evidence import record_format
from lexrob._base.spelling import bare, option
from lexrob._model.crs import WGS84
from lexrob._model.network import NetworkData
from lexrob._readers.layers import read_layer
from lexrob._readers.networks.coordinates import given_positions
from lexrob._readers.networks.edges import bare_network, table_network
from lexrob._readers.networks.ends import (
    MOSTLY,
    Ends,
    are_unset,
    end_columns,
    fit_of,
    possible_ends,
)
from lexrob._readers.networks.lines import lines_network
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import open_rows
from lexrob._readers.networks.shapes import Drawing, drawing_of
from lexrob._readers.tables.ends import USUAL_ENDS, end_names
from lexrob._readers.tables.header import named_pair, telling_names
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.table import Table, parse_table, read_table


def read_edge_file(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read an edge table from what a file holds."""
    parse = partial(parse_table, content, name, options.layer, options.decimal, holding="edges")
    if _lacks_header((table := parse()).names, options):
        table = parse(header=False)
        _name_columns(table, options)
    advice = f". If it is not a table, name its format with {option('network_format')}"
    return _read_rows(table, options, advice)


def read_edge_frame(frame: Any, options: NetworkOptions) -> NetworkData:
    """Read a plain data frame of edges."""
    return _read_rows(read_table(frame, decimal=options.decimal), options)


def read_edge_layer(source: Any, options: NetworkOptions, *, or_lines: bool = False) -> NetworkData:
    """Read a layer whose attributes name the ends. ``or_lines`` allows one that has no such."""
    shapely = require("shapely", "geo", "reading a map layer")
    layer = read_layer(source, options.layer, "LineString")
    shapes = shapely.to_wkb(layer.geometries, hex=True)
    table = replace(layer, columns={**layer.columns, "geometry": shapes}).table()
    table.decimal = options.decimal
    table = open_rows(table, options)
    drawing = drawing_of(table, layer.crs)
    found = _borne_out(table, drawing, options)
    if or_lines and (not found or options.join is not None):
        return lines_network(layer, layer.table(), options)
    return _read_edges(table, end_columns(table, found), drawing, options, is_layer=True)


def read_table_lines(source: Any, options: NetworkOptions) -> NetworkData:
    """Read the geometry in a table or a plain data frame as a layer of lines."""
    table = read_table(source, sheet=options.layer, decimal=options.decimal, holding="edges")
    if (drawing := drawing_of(table)) is None:
        raise table.error(
            f"lines need a column of WKT or WKB, or the coordinates of both ends; "
            f"this has {some(table.names, 12)}"
        )
    return lines_network(drawing.layer(table), table, options)


def _read_rows(table: Table, options: NetworkOptions, advice: str = "") -> NetworkData:
    table = open_rows(table, options)
    drawing = drawing_of(table)
    found = _borne_out(table, drawing, options)
    if drawing is not None and not found:
        record_format(table.name, "a table of lines without node ids")
        return lines_network(drawing.layer(table), table, options, stated=drawing.columns)
    return _read_edges(table, end_columns(table, found, advice), drawing, options)


def _borne_out(table: Table, drawing: Drawing | None, options: NetworkOptions) -> list[Ends]:
    """Return the possible ends. Where the rows have shapes, those choose among vague names."""
    found = possible_ends(table, options)
    if drawing is None or (shapes := drawing.positions.shapes) is None or options.ends is not None:
        return found
    rows, geographic = np.flatnonzero(shapes.sizes), drawing.positions.crs == WGS84
    for ends in found:
        if are_unset(table, ends):
            continue
        if ends.is_plain:
            return [ends]
        fit = fit_of(table.take(rows), ends, shapes.take(rows), geographic)
        if fit is None or fit.share > MOSTLY:  # a cell that is at fault will be named
            return [ends]
    return []


def _read_edges(
    table: Table,
    ends: tuple[int, int],
    drawing: Drawing | None,
    options: NetworkOptions,
    *,
    is_layer: bool = False,
) -> NetworkData:
    if options.join is not None:
        way_on = f"; {option('network_format', 'lines')} reads its geometry as such" * bool(drawing)
        raise InputError(
            f"{bare('join')} applies to layers of lines, and this is read as edges{way_on}"
        )
    data = bare_network(table, ends)
    positions = given_positions(data.labels, options)
    if drawing is not None and len(drawing.columns) == 1:
        positions = positions.shaped(drawing.positions)
    elif drawing is not None and positions.xy is None and (lines := drawing.positions.shapes):
        xy, known = np.full((len(data.labels), 2), np.nan), lines.sizes > 0
        xy[data.u[known]], xy[data.v[known]] = lines.points[0::2], lines.points[1::2]
        positions = positions._replace(xy=xy, crs=drawing.positions.crs)
    return table_network(table, ends, data, positions, options, is_layer=is_layer)


def _lacks_header(names: list[str], options: NetworkOptions) -> bool:
    """Whether a table's first row is an edge."""
    if len(names) < 2 or not is_number(names[-1]) or named_pair(names, USUAL_ENDS):
        return False
    if not all(map(str.isdigit, options.end_names)):
        return False
    is_header = not is_number(names[0]) and (telling_names(names) or end_names(names))
    return len(names) <= 3 or (all(map(is_number, names[3:])) and not is_header)


def _name_columns(table: Table, options: NetworkOptions) -> None:
    """Name the columns of a table without a header: by what they hold, or else from 1."""
    count = len(table.names)
    if options.ends is not None:
        table.names = [str(column + 1) for column in range(count)]
        if count == 3 and options.length is None:
            table.names = [name if name in options.end_names else "length" for name in table.names]
        return
    if count > 3 and not (count == 4 and _starts_with_edge_numbers(table)):
        raise table.error(
            f"this looks like a table of {count:,} columns without a header. Add "
            f"one, or name columns by their numbers from 1, with {option('ends')} and "
            f"{option('length')}. If it is no table, use {option('network_format')}"
        )
    table.names = ["id", "u", "v", "length"] if count == 4 else ["u", "v", "length"][:count]
    table.notes.append(
        f"{table.name} has no header, so its columns are taken for {', '.join(table.names)}"
    )


def _starts_with_edge_numbers(table: Table) -> bool:
    """Whether the first column counts the rows, and the next two can be ends.

    The edges of a path or a tree, each listed under its own node, start in the same way.
    """
    numbers, u, v = map(table.texts, range(3))
    start = int(numbers[0] == "1")
    if numbers != [str(start + row) for row in range(len(table))]:
        return False
    is_path = u[:-1] == numbers[1:] and len(table) > 1
    is_fraction = any(is_number(cell) and not cell.isdigit() for cell in v)
    shared = len(set(u) & set(v))
    return not (is_path or is_fraction) and 4 * shared >= min(len(set(u)), len(set(v)))
