"""The steps that all formats with an edge in each row share."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Bools, Ints
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData
from lexrob._readers.networks.georeference import Positions, placed, ruler_for, with_unit
from lexrob._readers.networks.lengths import settle_length
from lexrob._readers.networks.node_ids import edge_nodes
from lexrob._readers.networks.opposite_arcs import pair_arcs
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import row_lengths, without_closed_rows
from lexrob._readers.networks.tags import numeric_columns, table_tags
from lexrob._readers.networks.ways import with_table_ways
from lexrob._readers.tables.table import Table


def open_rows(table: Table, options: NetworkOptions) -> Table:
    """Return the rows that are edges: all but those whose length is negative both ways."""
    names = [] if options.hops else options.length_names(table.names)
    return without_closed_rows(table, names[0]) if len(names) == 1 else table


def bare_network(table: Table, ends: tuple[int, int], *listed: NDArray[Any]) -> NetworkData:
    """Return a table's nodes, with any that are ``listed``, and its edges without lengths."""
    return NetworkData(*edge_nodes(table, ends, *listed), np.broadcast_to(0.0, len(table)))


def table_network(
    table: Table,
    ends: tuple[int, int],
    bare: NetworkData,
    positions: Positions,
    options: NetworkOptions,
    *,
    key: str = "key",
    unit: str | None = None,
    is_layer: bool = False,
) -> NetworkData:
    """Give a `bare_network` the lengths in a table's rows, and all else that their columns say.

    ``key`` names the column of the edges' keys, and ``unit`` is that stated for ``length``.
    """
    labels, u, v = bare.labels, bare.u, bare.v
    positions = positions.completed(len(labels), u, v)
    ruler = ruler_for(positions, u, v, options.crs)
    table, options, unit = settle_length(table, ends, ruler, options, unit, is_layer=is_layer)
    rows = weighed(table, ends, (labels, u, v), options)
    notes = rows.notes + bare.notes
    data = replace(bare, length=rows.length, edge_columns=rows.edge_columns, notes=notes)
    data = _with_keys(data, table, key)
    data = with_table_ways(data, table, _length_name(table, ends, options))
    data = replace(data, edge_tags=table_tags(table, ends))
    return finished(data, positions, _directions(table), options, unit)


def _length_name(table: Table, ends: tuple[int, int], options: NetworkOptions) -> Hashable | None:
    others = [name for column, name in enumerate(table.names) if name and column not in ends]
    return options.length_column(others, table.name)


def weighed(
    table: Table, ends: tuple[int, int], nodes: tuple[Labels, Ints, Ints], options: NetworkOptions
) -> NetworkData:
    """Make an edge of each row, with the chosen length. The other numeric columns are kept."""
    if not len(nodes[0]):
        raise table.error("the network has no nodes")
    chosen = _length_name(table, ends, options)
    length = np.ones(len(table)) if chosen is None else row_lengths(table, chosen)
    columns = numeric_columns(table, ends)
    if chosen in columns and np.array_equal(columns[chosen].view(np.int64), length.view(np.int64)):
        columns[chosen] = length  # one array serves as both
    return NetworkData(*nodes, length, edge_columns=columns, notes=tuple(table.notes))


def finished(
    data: NetworkData,
    positions: Positions,
    directed: Bools | bool | None,
    options: NetworkOptions,
    unit: str | None = None,
) -> NetworkData:
    """Place a network, settle its unit and pair its arcs. ``unit`` is that of ``length``."""
    data = placed(data, positions, options.crs)
    if not options.hops:
        is_stated = str(options.length or "length").lower() == "length"
        data = with_unit(data, unit if is_stated else None)
    return pair_arcs(data, directed)


def _with_keys(data: NetworkData, table: Table, name: str) -> NetworkData:
    """Take the edges' keys from a column, if it exists and has no blank."""
    column = table.find(name)
    if column is None or "" in table.texts(column):
        return data
    table.record(column, "key of the edge", "by its name")
    return replace(data, keys=table.ids(column))


def _directions(table: Table) -> Bools | None:
    """Tell which rows may be paired, by GMNS's column ``directed``. None if nothing says."""
    column = table.find("directed")
    cells = [] if column is None else table.texts(column)
    if not any(cells):
        return None
    return np.array([cell.lower() not in ("0", "0.0", "false", "f", "no") for cell in cells])
