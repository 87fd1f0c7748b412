"""Tables with a row for each pair of a client and a site."""

import re
from itertools import product

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, some
from lexrob._base.spelling import bare, option
from lexrob._readers.networks.matrices.grid import (
    FIRST_ENTRY,
    NO_WAY,
    Grid,
    cell_values,
    check_shape,
    distances_in,
)
from lexrob._readers.networks.node_ids import edge_nodes
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.tags import numeric_columns
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import is_unnamed, names_an_id
from lexrob._readers.tables.table import Table

_CLIENTS = ("client", "customer", "origin", "orig", "from", "source", "start", "input", "demand")
_SITES = ("site", "facility", "candidate", "destination", "dest", "to", "target", "end")
_ENDINGS = ("", "name", "oid", "id", "vid", "node", "nodeid", "zone", "zoneid")
"""ArcGIS has the user's own names and ids in the first two, and ids of its own in the third."""
_ENDS = (
    *((a + ending, b + ending) for ending in _ENDINGS for a, b in product(_CLIENTS, _SITES)),
    *(("u", "v"), ("i", "j"), ("node1", "node2")),
)
_DISTANCES = (
    re.compile("length|distance"),
    re.compile("total.*"),
    re.compile(".*(?:length|dist|time|duration|cost|minutes).*"),
    re.compile(".*"),
)
"""The names of a column of distances, the surest first."""
_FEWEST_PAIRS = 6


def pair_columns(table: Table, options: NetworkOptions) -> tuple[int, int] | None:
    """Return the columns of the clients and of the sites, if their names tell."""
    if options.ends is not None:
        client, site = map(table.column, options.end_names)
        return client, site
    keys = set(map(name_key, table.names))
    found = next((pair for pair in _ENDS if keys.issuperset(pair)), None)
    if found is None:
        return None
    client, site = map(table.column, found)
    is_wide = client and site and table.names[client] in table.texts(0)  # a place of that name
    return None if is_wide else (client, site)


def lists_pairs(table: Table) -> bool:
    """Whether three columns are a client, a site and a distance, whatever their names."""
    if len(table.names) != 3 or not len(table):
        return False
    ends = table.texts(0), table.texts(1)
    if not table.has_numbers(1):
        return all(ends[1]) and not table.has_numbers(0) and table.has_numbers(2)
    if not all(cell.isdecimal() or (cell and not is_number(cell)) for cell in {*ends[0], *ends[1]}):
        return False
    sizes = [len(set(cells)) for cells in ends]
    runs = [1 + sum(map(str.__ne__, cells, cells[1:])) for cells in ends]
    is_grouped = sizes[0] == runs[0] or sizes[1] == runs[1]
    is_distinct = len(set(zip(*ends, strict=True))) == len(table) >= _FEWEST_PAIRS
    return (
        is_grouped
        and is_distinct
        and 2 * len(table) >= sizes[0] * sizes[1]
        and max(sizes) < len(table)
    )


def long_grid(table: Table, ends: tuple[int, int], options: NetworkOptions) -> Grid:
    """Gather the pairs. Those that are not listed are blank."""
    if not len(table):
        raise InputError(f"{table.name} holds no distances")
    length = _distance_column(table, ends, options)
    reason = "by its name" if options.ends is None else f"by {bare('ends')}"
    for column, role in zip(ends, ("clients", "sites"), strict=True):
        table.record(column, role, reason)
    labels, clients, sites = edge_nodes(table, ends)
    rows, firsts, row_of = np.unique(clients, return_index=True, return_inverse=True)
    if isinstance(labels.label(0), str):  # in the order in which they first are clients
        rows, row_of = clients[np.sort(firsts)], firsts.argsort().argsort()[row_of]
    columns, column_of = np.unique(sites, return_inverse=True)
    check_shape(table.name, len(rows), len(columns))
    entries = np.full((len(rows), len(columns)), NO_WAY)
    entries[row_of, column_of] = FIRST_ENTRY + np.arange(len(table))
    kept = entries[row_of, column_of] - FIRST_ENTRY

    distances = distances_in(table, length)
    for row in np.flatnonzero(_conflicts(distances, kept))[:1].tolist():
        pair = " to ".join(repr(table.cell(row, end)) for end in ends)
        other = f"{table.row_word} {table.lines[kept[row]]}"
        table.refuse(row, length, f"the pair from {pair} has another distance in {other}")
    values = np.r_[np.nan, 0.0, distances][entries]
    attributes = {
        name: np.r_[np.inf, 0.0, np.where(np.isnan(numbers), np.inf, numbers)]
        for name, numbers in numeric_columns(table, ends, cell_values).items()
        if not _conflicts(numbers, kept).any()
    }
    row_ids, column_ids = labels.values[rows], labels.values[columns]
    return Grid(table.name, values, row_ids, column_ids, True, table.notes, attributes, entries)


def _conflicts(values: Floats, kept: Ints) -> Bools:
    """Mark the rows whose pair is listed again with another value."""
    return np.asarray((values != values[kept]) & ~(np.isnan(values) & np.isnan(values[kept])))


def _distance_column(table: Table, ends: tuple[int, int], options: NetworkOptions) -> int:
    if options.length is not None:
        if (column := table.column(options.length)) in ends:
            raise table.error(f"column {table.title(column)} holds the pairs")
        table.record(column, "distance", f"by {bare('length')}")
        return column
    others = [
        column
        for column, name in enumerate(table.names)
        if column not in ends
        and table.has_numbers(column)
        and not is_unnamed(table, column)
        and not names_an_id(name)
    ]
    matches = [
        [c for c in others if rule.fullmatch(name_key(table.names[c]))] for rule in _DISTANCES
    ]
    found = next(filter(None, matches), [])
    if len(found) != 1:
        names = some([table.names[column] for column in found] or table.names, 12)
        raise table.error(f"which of {names} holds the distances? Name it with {option('length')}")
    if matches[0] and len(matches[2]) > 1:
        table.note(
            f"the distances are in column {table.title(found[0])}; {option('length')} picks another"
        )
    reason = "by its name" if any(matches[:3]) else "the only other numbers"
    table.record(found[0], "distance", reason)
    return found[0]
