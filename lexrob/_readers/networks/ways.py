"""What a table's rows say of each way: whether it is open, and how long it is."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import counted
from lexrob._model.network import NetworkData
from lexrob._readers.networks.one_way_codes import coded_ways, directed_ways
from lexrob._readers.networks.reverse_columns import (
    costed_ways,
    numbers_of,
    reverse_of,
    with_reverse_columns,
)
from lexrob._readers.tables.header import named, named_pair
from lexrob._readers.tables.table import Table


def with_table_ways(data: NetworkData, table: Table, length: Hashable | None) -> NetworkData:
    """Give the edges of a table their ways. ``length`` names the column of lengths."""
    told = len(table.notes)
    is_open = directed_ways(table)
    if is_open is None and (is_open := coded_ways(table, drawn=False)) is not None:
        is_open = _as_arcs(data, np.where(_turned(table)[:, None], is_open[:, ::-1], is_open))
    data = _with_ways(data, table, length, is_open, slice(None), 1)
    return replace(data, notes=(*data.notes, *table.notes[told:]))


def with_line_ways(
    data: NetworkData, table: Table, length: Hashable | None, features: Ints, share: Floats
) -> NetworkData:
    """Give the edges of a layer their ways. Each edge has a ``share`` of one of the features."""
    told = len(table.notes)
    if (is_open := coded_ways(table, drawn=True)) is not None:
        is_open = is_open[features]
        if named_pair(table.names, [("u", "v")]):
            is_open = _as_arcs(data, is_open)
    data = _with_ways(data, table, length, is_open, features, share)
    return replace(data, notes=(*data.notes, *table.notes[told:]))


def _with_ways(
    data: NetworkData,
    table: Table,
    length: Hashable | None,
    is_open: Bools | None,
    rows: Ints | slice,
    share: Floats | float,
) -> NetworkData:
    """Add what the columns for the way back say to what the codes do."""
    data = with_reverse_columns(data)
    if (costed := costed_ways(table, length)) is not None:
        is_open = costed[rows] if is_open is None else is_open & costed[rows]
    if is_open is None:
        return data
    back = data.length
    if (reverse := reverse_of(table, length)) is not None:
        back = np.where(is_open[:, 1], numbers_of(table, reverse)[rows], 0) * share
        if missing := int(np.isnan(back).sum()):
            table.note(
                f"{reverse!r} has no number for {counted(missing, 'edge')}, so the "
                f"way back there has the {length!r} of the way out; write -1 where it is closed"
            )
        back = np.where(np.isnan(back), data.length, back)
    return replace(data, ways=np.where(is_open, np.column_stack([data.length, back]), np.inf))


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
    """Tell which rows run from v to u. OSMnx's undirected tables say so in ``from`` and ``to``."""
    names = [named(table.names, name) for name in ("u", "v", "from", "to")]
    if not all(names):
        return np.zeros(len(table), bool)
    u, v, tail, head = (np.array(table.texts(table.names.index(str(x[0])))) for x in names)
    turned: Bools = (u == head) & (v == tail) & (u != v)
    return turned
