"""Matrices of distances that come without their format's name, and so pass for edge tables."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError
from lexrob._base.limits import OutOfMemoryError
from lexrob._base.spelling import option
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.networks.kinds import check_options
from lexrob._readers.networks.matrices.grid import NEARLY_ALL, resembles_adjacency
from lexrob._readers.networks.matrices.long import pair_columns
from lexrob._readers.networks.matrices.read import header_table, name_of, read_distances
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.source import read_bytes
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.table import Table, read_table

_FEW_PAIRS, _MANY_PAIRS = 8, 200
"""Fewer than the first may well be streets. From the second on, half of all pairs is telling."""


def edges_or_matrix(
    read_edges: Callable[[NetworkOptions], NetworkData], source: Any, options: NetworkOptions
) -> NetworkData:
    """Read a path or a frame as edges, or else as a matrix if its labels show it to be one."""
    try:
        data = read_edges(options)
    except OutOfMemoryError:
        raise
    except InputError as error:
        refusal = error
    else:
        may_be_square = len(data.u) <= len(data.edge_columns) + 2
        table = _table(source, options) if may_be_square else None
        return _labelled(source, table, options) or _with_advice(data, name_of(source))
    table = _table(source, options)
    if found := _labelled(source, table, options):
        return found
    if table is not None and _may_be_matrix(table, options):
        raise InputError(f"{refusal}. If it is a matrix of distances, use {_flag()}") from None
    raise refusal


def _table(source: Any, options: NetworkOptions) -> Table | None:
    """Read a source again, unless it is a pipe or no table at all."""
    with suppress(InputError):
        if hasattr(source, "columns"):
            return read_table(source)
        if Path(source).is_file():
            return header_table(read_bytes(source), name_of(source), options)
    return None


def _with_advice(data: NetworkData, name: str) -> NetworkData:
    if not _links_most_pairs(data.u, data.v):
        return data
    note = (
        f"{name} links most pairs of its places. As edges, a way may lead through a third place "
        f"and a site may lie between two; if these are distances to use as given, use {_flag()}"
    )
    return replace(data, notes=(*data.notes, note))


def _flag() -> str:
    return option("network_format", "matrix")


def _shares_labels(table: Table) -> bool:
    """Whether the header repeats the labels of the rows, or all of either are among the other."""
    if len(table) < 2 or len(table.names) < 3 or is_number(table.names[0]):
        return False
    rows, columns = set(table.texts(0)), set(table.names[1:])
    return rows <= columns or columns <= rows


def _labelled(source: Any, table: Table | None, options: NetworkOptions) -> NetworkData | None:
    """Read a matrix that is square, or in which each place is at no distance from itself."""
    if table is None or not _shares_labels(table):
        return None
    check_options("matrix", table.name, options)
    data = read_distances(source, options)
    matrix = data.matrix
    assert matrix is not None
    shared = np.flatnonzero(matrix.columns < matrix.rows)
    if not matrix.is_square and matrix.values[matrix.columns[shared], shared].any():
        return None
    if resembles_adjacency(matrix):
        raise InputError(
            f"{table.name} looks like an adjacency matrix, in which 0 means no edge. Give the "
            f"network as a table of edges, or use {_flag()} if each 0 is a distance"
        )
    note = (
        f"{table.name} is taken for a distance matrix of {matrix.size}, as its rows and columns "
        f"share their labels; {_flag()} says so outright"
    )
    return replace(data, notes=(note, *data.notes))


def _may_be_matrix(table: Table, options: NetworkOptions) -> bool:
    """Whether a table lists most pairs of some places, or has a row of numbers for each."""
    try:
        ends = pair_columns(table, options)
    except InputError:
        return False
    if ends is not None:
        starts, stops = map(table.texts, ends)
        labels = Labels(label_array(dict.fromkeys(starts + stops)))
        return _links_most_pairs(labels.find(starts), labels.find(stops), fewest=4)
    width = len(table.names)
    if width < 3 or not all(map(table.has_numbers, range(1, width))):
        return False
    return width > 3 or len(set(table.texts(0))) == len(table)


def _links_most_pairs(u: Ints, v: Ints, fewest: int = _FEW_PAIRS) -> bool:
    """Whether edges join nearly each of their first ends to each of their second."""
    if len(u) < fewest:
        return False
    n = int(max(u.max(), v.max())) + 1
    starts, ends = np.zeros((2, n), bool)
    starts[u] = ends[v] = True
    first, second, both = (int(mask.sum()) for mask in (starts, ends, starts & ends))
    possible = first * second - both * (both + 1) // 2
    needed = possible * (NEARLY_ALL if len(u) < _MANY_PAIRS else 0.5)
    if min(first, second) < 2 or len(u) < needed:
        return False
    pairs = len(np.unique((np.minimum(u, v) * n + np.maximum(u, v))[u != v]))
    return pairs >= needed and pairs + len(np.unique(u[u == v])) >= fewest
