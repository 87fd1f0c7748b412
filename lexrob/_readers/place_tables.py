"""Places as a file, a data frame or a layer lists them: where each is, and what it is called."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import counted
from lexrob._base.evidence import record_format, record_role
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.id_columns import IdColumn
from lexrob._readers.demand.locators import Locator, Locators
from lexrob._readers.demand.probe import Probe
from lexrob._readers.demand.records import Points, find_nodes
from lexrob._readers.demand.zones import names_zones
from lexrob._readers.layers import is_layer, read_layer
from lexrob._readers.tables.header import ID_NAMES, NODE_NAMES, name_key
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import counts_rows, is_unnamed, names_an_id
from lexrob._readers.tables.table import Table, read_table

_SITE_NAMES = ("site", "sites", "candidate", "candidates")
_LIST_NAMES = (*ID_NAMES, *_SITE_NAMES, "nodes", "ids")
_NAME_NAMES = ("name", "sitename", "label", "title", "nom", "nombre", "nome", "naam")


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
    if is_layer(source):
        layer = read_layer(source, holding="Point", has_option=False)
        table = layer.table()
    elif isinstance(source, str | os.PathLike):
        table = _read_list(source, data.labels)
    else:
        table = read_table(source)
    if not len(table):
        raise table.error(f"lists no {noun}")
    record_format(
        table.name, f"a {'layer' if layer else 'list'} of {counted(len(table), noun[:-1])}"
    )
    locators = Locators(Probe(table, data, []), layer, _LIST_NAMES, has_options=False)
    locator = _plain_list(table, locators) or locators.choose()[0]
    named = _name_column(table, locator)
    for column, name in enumerate(table.names):
        role = ("name", "the likeliest") if column == named else ("left out", "no place or name")
        record_role(table.name, name, *role)
    places = locators.read(table, locator)
    _question_sites(table, locators, locator)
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


def _plain_list(table: Table, locators: Locators) -> Locator | None:
    """Return the nodes of a single column, perhaps after a saved index, or of a headless table."""
    if locators.layer or locators.points or locators.nodes:
        return None
    if (
        len(table.names) == 2
        and is_unnamed(table, 0)
        and any(table.names)
        and counts_rows(table, 0)
    ):
        return Locator(IdColumn(1, "it follows an index"))
    if not any(table.names):
        locators.question_row_numbers(0)
        return Locator(IdColumn(0, "it is the first"))
    return None


def _question_sites(table: Table, locators: Locators, locator: Locator) -> None:
    """Note a column of site numbers that could also be nodes, beside the points in use."""
    site = table.find(*_SITE_NAMES)
    if locator.ids is not None or site is None or counts_rows(table, site):
        return
    if locators.probe.share_of_nodes(site) == 1:
        table.note(
            f"the places are at their coordinates. "
            f"If column {table.title(site)} holds node ids, name it 'node'"
        )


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


def _any_node(cells: list[str], labels: Labels) -> bool:
    return bool((find_nodes(labels, label_array(cells)) >= 0).any())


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
    if start and names_zones(top[start - 1]):
        table = replace(table, names=[top[start - 1]])
    return table.take(np.arange(start, len(table)))
