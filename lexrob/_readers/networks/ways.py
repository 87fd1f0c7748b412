"""What a table's rows say of each way: whether it is open, and how long it is."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, counted
from lexrob._model.network import NetworkData
from lexrob._readers.networks.one_way_codes import coded_ways, directed_ways
from lexrob._readers.networks.reverse_columns import (
    costed_ways,
    numbers_of,
    reverse_names,
    reverse_of,
)
from lexrob._readers.tables.header import named_pair
from lexrob._readers.tables.table import Table


def with_ways(
    data: NetworkData,
    table: Table,
    length: Hashable | None,
    features: Ints | None = None,
    share: Floats | float = 1,
) -> NetworkData:
    """Give edges their ways, by the one-way codes and the columns for the way back.

    ``length`` names the column of lengths. The edges are the table's rows, unless each has a
    ``share`` of one of a layer's ``features``.
    """
    told, rows = len(table.notes), slice(None) if features is None else features
    is_open = _row_ways(data, table) if features is None else _line_ways(data, table, features)
    if (costed := costed_ways(table, length)) is not None:
        is_open = costed[rows] if is_open is None else is_open & costed[rows]
    ways, back = None, data.length
    if is_open is not None:
        if (reverse := reverse_of(table, length)) is not None:
            back = np.where(is_open[:, 1], numbers_of(table, reverse)[rows], 0) * share
        if missing := int(np.isnan(back).sum()):
            _note_missing(table, length, reverse, missing)
            back = np.where(np.isnan(back), data.length, back)
        ways = np.where(is_open, np.column_stack([data.length, back]), np.inf)
    columns = data.edge_columns
    way_columns = {
        name: np.column_stack([columns[name], columns[other]])
        for name, other in reverse_names(columns).items()
    }
    return replace(
        data, ways=ways, way_columns=way_columns, notes=(*data.notes, *table.notes[told:])
    )


def _note_missing(table: Table, length: Hashable, reverse: Hashable, missing: int) -> None:
    """Say why some ways back have no length. It is no error, as direction may be ignored."""
    outcome = f"has the {length!r} of the way out"
    try:
        table.parse(table.names.index(str(reverse)))
    except InputError as doubt:
        table.notes.append(f"{doubt}. Until then, each way back {outcome}")
    else:
        table.note(
            f"{reverse!r} has no number for {counted(missing, 'edge')}, so the way back there "
            f"{outcome}; write -1 where it is closed"
        )


def _row_ways(data: NetworkData, table: Table) -> Bools | None:
    is_open = directed_ways(table)
    if is_open is None and (is_open := coded_ways(table, drawn=False)) is not None:
        return _as_arcs(data, np.where(_turned(table)[:, None], is_open[:, ::-1], is_open))
    return is_open


def _line_ways(data: NetworkData, table: Table, features: Ints) -> Bools | None:
    if (is_open := coded_ways(table, drawn=True)) is None:
        return None
    has_ends = named_pair(table.names, [("u", "v")])
    return _as_arcs(data, is_open[features]) if has_ends else is_open[features]


def _as_arcs(data: NetworkData, is_open: Bools) -> Bools:
    """Close the way back where another row stands for it, as in the tables of OSMnx.

    That is so if most two-way rows have an opposite one. If few have, those are parallel streets.
    """
    rows = np.flatnonzero(is_open.all(axis=1) & (data.u != data.v))
    u, v, count = data.u[rows], data.v[rows], len(data.labels)
    returned = np.isin(u * count + v, v * count + u)
    if 2 * returned.sum() > len(rows):
        is_open[rows[returned], 1] = False
    return is_open


def _turned(table: Table) -> Bools:
    """Mark the rows that run from v to u, by the ``from`` and ``to`` of OSMnx's tables."""
    columns = [one for one in map(table.first, ("u", "v", "from", "to")) if one is not None]
    if len(columns) < 4:
        return np.zeros(len(table), bool)
    u, v, tail, head = (np.array(table.texts(column)) for column in columns)
    turned: Bools = (u == head) & (v == tail) & (u != v)
    return turned
