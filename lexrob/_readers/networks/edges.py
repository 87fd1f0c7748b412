"""The steps that all formats with an edge in each row share."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Bools
from lexrob._model.network import NetworkData
from lexrob._readers.networks.georeference import Positions, placed, ruler_for, with_unit
from lexrob._readers.networks.lengths import settle_length
from lexrob._readers.networks.node_ids import edge_nodes
from lexrob._readers.networks.one_way_codes import arc_rows
from lexrob._readers.networks.opposite_arcs import pair_arcs
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import row_lengths
from lexrob._readers.networks.tags import numeric_columns, table_tags
from lexrob._readers.networks.ways import with_ways
from lexrob._readers.tables.table import Table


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
    positions = positions.completed(len(bare.labels), bare.u, bare.v)
    ruler = ruler_for(positions, bare.u, bare.v, options.crs)
    table, length, unit = settle_length(table, ends, ruler, options, unit, is_layer=is_layer)
    data = _with_keys(weighed(bare, table, ends, length), table, key)
    data = with_ways(data, table, length)
    data = replace(data, edge_tags=table_tags(table, ends))
    return finished(data, positions, arc_rows(table), options, unit)


def weighed(
    bare: NetworkData, table: Table, ends: tuple[int, int], chosen: Hashable | None
) -> NetworkData:
    """Give each edge its row's length in the chosen column, or else 1, and its other numbers."""
    length = np.ones(len(table)) if chosen is None else row_lengths(table, chosen)
    columns = numeric_columns(table, ends)
    if chosen in columns and np.array_equal(columns[chosen].view(np.int64), length.view(np.int64)):
        columns[chosen] = length  # one array serves as both
    return replace(bare, length=length, edge_columns=columns, notes=(*table.notes, *bare.notes))


def finished(
    data: NetworkData,
    positions: Positions,
    directed: Bools | bool | None,
    options: NetworkOptions,
    unit: str | None = None,
) -> NetworkData:
    """Place a network, settle its unit and pair its arcs. ``unit`` is what its source states."""
    data = placed(data, positions, options.crs)
    return pair_arcs(data if options.hops else with_unit(data, unit), directed)


def _with_keys(data: NetworkData, table: Table, name: str) -> NetworkData:
    """Take the edges' keys from a column, if it exists and has no blank."""
    column = table.find(name)
    if column is None or "" in table.texts(column):
        return data
    table.record(column, "key of the edge", "by its name")
    return replace(data, keys=table.ids(column))
