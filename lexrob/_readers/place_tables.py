"""Places as a file, a data frame or a layer lists them: where each is, and what it is called."""

import os
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.locators import (
    Locator,
    find_coordinates,
    find_locator,
    guess_ids,
    read_nodes,
    read_points,
)
from lexrob._readers.demand.records import Points, find_nodes
from lexrob._readers.demand.snap import has_coordinates
from lexrob._readers.layers import is_layer, read_layer
from lexrob._readers.tables.header import ID_NAMES, NODE_NAMES, name_key
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import counts_rows, is_unnamed, names_an_id
from lexrob._readers.tables.table import Table, read_table

_SITE_NAMES = ("site", "sites", "candidate", "candidates")
_LIST_NAMES = (*ID_NAMES, *_SITE_NAMES, "nodes", "ids")
_NAME_NAMES = ("name", "sitename", "label", "title", "nom", "nombre", "nome", "naam")
_NUMBER = r"([-+]?\d+\.?\d*(?:e[-+]?\d+)?)"
_WKT_POINT = re.compile(rf"POINT ?Z? ?\( ?{_NUMBER} {_NUMBER}(?: {_NUMBER})? ?\)", re.IGNORECASE)
_PAIR = re.compile(r"[(\[]?(-?\d+\.\d+), ?(-?\d+\.\d+)[)\]]?")


class Listed(NamedTuple):
    """The rows of one source."""

    name: str
    """What to call the source in a message."""
    places: Ints | Points
    """Nodes are given by their positions."""
    names: tuple[str | None, ...]
    notes: list[str]


def read_listed(source: Any, data: NetworkData, noun: str) -> Listed:
    """Read a path, a data frame or a GeoSeries. ``noun`` is the plural for what it lists."""
    layer = None
    if is_layer(source) or hasattr(source, "total_bounds"):
        layer = read_layer(source, holding="Point", has_option=False)
        table = layer.table()
    elif isinstance(source, str | os.PathLike):
        table = _read_list(source, data.labels)
    else:
        table = read_table(source)
    if not len(table):
        raise InputError(f"{table.name}: lists no {noun}")
    places: Ints | Points
    locator = _locator(table, data) if layer is None else find_locator(table, data, (), True)
    if locator.kind == "ids":
        places = read_nodes(table, locator.columns[0], data.labels)
    elif layer is not None:
        layer, polygons = layer.with_points_for_polygons()
        if polygons:
            table.notes.append(
                f"{table.name}: took a point inside each polygon ({counted(polygons, 'feature')})"
            )
        places = Points(layer.points(), layer.crs)
    elif locator.kind == "cell":
        places = _points_in_cells(table, locator.columns[0])
    else:
        places = read_points(table, locator)
    named = _name_column(table, locator)
    names = [""] * len(table) if named is None else table.texts(named)
    names = [" ".join(name.split()) for name in names]
    return Listed(table.name, places, tuple(name or None for name in names), table.notes)


def _read_list(path: Any, labels: Labels) -> Table:
    """Read a table whose header is optional if it starts with nodes."""
    table = read_table(path, header=False, spaces=False)
    if len(table.names) == 1 and not _any_node(table.texts(0), labels):
        table = read_table(path, header=False)
    first = [table.texts(column)[0] for column in range(len(table.names))] if len(table) else []
    if len(table) == 1 and len(first) > 1 and _any_node(first, labels):  # all on one line
        cells = list(filter(None, first))
        table = replace(
            table, names=[""], columns=["\n".join(cells)], lines=table.lines.repeat(len(cells))
        )
    elif len(first) == 1:
        table = _below_heading(table, labels)
    elif not _any_node(first[:1], labels):
        table = read_table(path, spaces=table.separator == " ")
    return table


def _locator(table: Table, data: NetworkData) -> Locator:
    """Decide what locates the rows of a table. Row numbers are no nodes beside a point."""
    points = find_coordinates(table, ()) or _column_of_points(table, data.labels)
    if points is None or table.find(*NODE_NAMES) is not None:
        column = _candidate_column(table, data.labels)
        _question_row_numbers(table, column)
        return Locator("ids", (column,))
    if not has_coordinates(data):
        column = table.find(*_LIST_NAMES) or 0
        is_index = is_unnamed(table, column) and table.has_numbers(column)
        if column in points.columns or is_index or counts_rows(table, column):
            return points
        return Locator("ids", (column,)) if _all_nodes(table, column, data.labels) else points
    if points.kind != "cell" and (found := find_locator(table, data, (), False)).kind == "ids":
        return found
    site = table.find(*_SITE_NAMES)
    if site is not None and _all_nodes(table, site, data.labels) and not counts_rows(table, site):
        if not table.has_numbers(site):
            return Locator("ids", (site,))
        table.notes.append(
            f"{table.name}: the places are at their coordinates. "
            f"If column {table.title(site)} holds node ids, name it 'node'"
        )
    return points


def _question_row_numbers(table: Table, column: int) -> None:
    """Note ids that run 1, 2, 3 beside other columns, which may hold the places unrecognised."""
    is_plain = name_key(table.names[column]) in map(name_key, NODE_NAMES)
    if len(table.names) > 1 and len(table) > 1 and not is_plain and counts_rows(table, column):
        table.notes.append(
            f"{table.name}: took column {table.title(column)} for node ids, though it counts the "
            "rows. Name it 'node' to be sure, or name the coordinates lon,lat or x,y"
        )


def _column_of_points(table: Table, labels: Labels) -> Locator | None:
    for column in range(len(table.names)):
        cell = table.texts(column)[0]
        if _point_in(cell) and not _any_node([cell], labels):
            return Locator("cell", (column,))
    return None


def _point_in(cell: str) -> re.Match[str] | None:
    return _WKT_POINT.fullmatch(cell) or _PAIR.fullmatch(cell)


def _points_in_cells(table: Table, column: int) -> Points:
    xy = np.empty((len(table), 2))
    for row, cell in enumerate(table.texts(column)):
        if not (point := _point_in(cell)):
            table.refuse(row, column, f"{cell[:60]!r} is not a point")
        xy[row] = float(point[1]), float(point[2])
    return Points(xy, None)


def _name_column(table: Table, locator: Locator) -> int | None:
    """Return the column of names; failing that, one of ids other than the nodes'."""
    keys = {
        column: name_key(name)
        for column, name in enumerate(table.names)
        if column not in locator.columns and name_key(name) not in map(name_key, NODE_NAMES)
    }
    choices = [column for name in _NAME_NAMES for column, key in keys.items() if key == name]
    choices += [column for column, key in keys.items() if "name" in key[:4] + " " + key[-4:]]
    choices += [
        column for column, key in keys.items() if key in (*_SITE_NAMES, "facility", "place")
    ]
    choices += [column for column, key in keys.items() if key == "id"]
    choices += [column for column in keys if names_an_id(table.names[column])]
    if 0 in keys and not table.has_numbers(0) and len(set(table.texts(0))) == len(table):
        choices.append(0)
    return next((column for column in choices if any(table.texts(column))), None)


def _all_nodes(table: Table, column: int, labels: Labels) -> bool:
    return bool((find_nodes(labels, label_array(table.texts(column))) >= 0).all())


def _any_node(cells: list[str], labels: Labels) -> bool:
    return bool((find_nodes(labels, label_array(cells)) >= 0).any())


def _candidate_column(table: Table, labels: Labels) -> int:
    if not any(table.names):
        return 0
    if (named := table.find(*_LIST_NAMES)) is not None:
        return named
    saved_index = is_unnamed(table, 0) and counts_rows(table, 0) and len(table.names) == 2
    return 1 if saved_index else guess_ids(table, labels)


def _below_heading(table: Table, labels: Labels) -> Table:
    """Drop the title and header of a single column. A mistyped first node is not a header."""
    cells = table.texts(0)
    known = find_nodes(labels, label_array(cells[:20])) >= 0
    top = cells[: int(known.argmax()) if known.any() else 1]
    usual = {name_key(name) for name in _LIST_NAMES}
    start = max((row + 1 for row, cell in enumerate(top) if name_key(cell) in usual), default=0)
    if top and not start and not is_number(top[0]):
        start = 1
        if not names_an_id(top[0]):
            table.notes.append(f"{table.where(0)}: took {top[0]!r} for a header, as it is no node")
    return table.take(np.arange(start, len(table)))
