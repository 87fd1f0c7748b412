"""A matrix as its source has it, and the network that it stands for."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints, frozen
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import MAX_CELLS, check_count, check_memory
from lexrob._model.labels import Labels, label_array
from lexrob._model.matrix import DistanceMatrix
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import find_nodes
from lexrob._readers.tables.numbers import Parsed
from lexrob._readers.tables.table import Table

NEARLY_ALL = 0.9
NO_WAY, SAME_PLACE, FIRST_ENTRY = range(3)
"""Positions in a long table's attributes, which begin with infinity and zero."""
_BLANKS = frozenset(("na", "null", "<null>", "none", "-"))
_MANY_ZEROS = 0.25


@dataclass(frozen=True, eq=False)
class Grid:
    """Distances with the labels of their rows and columns."""

    name: str
    values: Floats
    """NaN for a blank. Never the user's own array."""
    rows: NDArray[Any]
    columns: NDArray[Any]
    is_labelled: bool
    """Whether a row and a column with the same label are known to be the same place."""
    notes: list[str] = field(default_factory=list)
    attributes: Mapping[Hashable, Floats] = field(default_factory=dict)
    entries: Ints | None = None
    """As in `DistanceMatrix`."""


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a matrix that is empty, or too large to read."""
    if not rows or not columns:
        raise InputError(f"{name} holds no distances")
    check_count(rows * columns, MAX_CELLS, f"pairs of a client and a site in {name}")
    work = f"{name}: {rows:,} clients by {columns:,} sites"
    check_memory(24 * rows * columns, work, "Use fewer clients or sites.")


def cell_values(table: Table, column: int) -> Parsed:
    """Parse a column in which ``NA`` and the like are blanks."""
    values, is_blank, is_text = parsed = table.parse(column)
    if not is_text.any():
        return parsed
    is_none = np.array([cell.lower() in _BLANKS for cell in table.texts(column)])
    return Parsed(values, is_blank | is_none, is_text & ~is_none)


def distances_in(table: Table, column: int) -> Floats:
    """Read a column as `cell_values` does, and refuse text and negative numbers."""
    values, _, is_text = cell_values(table, column)
    for row in np.flatnonzero(is_text | (values < 0))[:1].tolist():
        cause = "is not a number" if is_text[row] else "is negative"
        cell = table.cell(row, column)[:60]
        table.refuse(row, column, f"{cell!r} {cause}; leave a pair blank if there is no way")
    return values


def as_network(grid: Grid) -> NetworkData:
    """Number the nodes, fill in what a matrix leaves out by convention, and note its gaps."""
    labels, columns = _nodes(grid)
    values, entries, notes = grid.values, grid.entries, list(grid.notes)
    if (np.diff(columns) < 0).any():
        order = columns.argsort()
        values, columns = values.take(order, 1), columns[order]
        entries = None if entries is None else entries.take(order, 1)
    matrix = DistanceMatrix(values, columns, grid.attributes, entries)
    if grid.is_labelled or matrix.is_square:
        if (whole := _mirrored(matrix, len(labels), 3 if grid.is_labelled else 4)) is not None:
            matrix = whole
            notes.append(f"{grid.name} is one triangle, so each distance is taken for both ways")
        if _fill_diagonal(matrix, grid.is_labelled and labels.values.dtype == object):
            notes.append(f"{grid.name}: no place has a distance to itself, so that is taken as 0")
    values = matrix.values
    values[np.isnan(values)] = np.inf
    if gaps := int(np.isinf(values).sum()):
        row, column = divmod(int(values.argmax()), values.shape[1])
        notes.append(
            f"{grid.name}: there is no way for {gaps:,} of {counted(values.size, 'pair')}, such "
            f"as from {labels.label(row)!r} to {labels.label(matrix.columns[column])!r}; none "
            "leads through a third place"
        )
    if resembles_adjacency(matrix):
        notes.append(
            f"{grid.name} looks like an adjacency matrix, but each 0 counts as a distance of zero. "
            "If 0 means no edge, give the network as a table of edges or a sparse matrix"
        )
    frozen(values)
    none = columns[:0]
    return NetworkData(labels, none, none, np.zeros(0), notes=tuple(notes), matrix=matrix)


def resembles_adjacency(matrix: DistanceMatrix) -> bool:
    """Whether a square matrix has many zeros off its diagonal, or some among nothing but ones."""
    if not matrix.is_square:
        return False
    values, n = matrix.values, matrix.rows
    zeros = np.count_nonzero(values == 0) - np.count_nonzero(values.diagonal() == 0)
    if zeros > _MANY_ZEROS * n * (n - 1):
        return True
    return bool(zeros and ((values == 0) | (values == 1)).all())


def _nodes(grid: Grid) -> tuple[Labels, Ints]:
    """Return the rows' labels followed by the other columns', and each column's node."""
    rows = Labels(grid.rows)
    _check_distinct(grid.name, "row", grid.rows, rows)
    _check_distinct(grid.name, "column", grid.columns, Labels(grid.columns))
    columns = find_nodes(rows, grid.columns)
    others = grid.columns[columns < 0].tolist()
    columns[columns < 0] = len(rows) + np.arange(len(others))
    if len(repeated := np.flatnonzero(np.bincount(columns) > 1)):
        raise InputError(f"{grid.name}: more than one column is {some(rows.take(repeated))}")
    return Labels(label_array([*grid.rows.tolist(), *others])), columns


def _check_distinct(name: str, noun: str, given: NDArray[Any], labels: Labels) -> None:
    for position, label in enumerate(given.tolist() if given.dtype == object else (), 1):
        if label is None or type(label).__name__ == "NAType" or label != label or label == "":
            raise InputError(f"{name}: {noun} {position} of the distances has no label")
    if (repeated := labels.find(given) != np.arange(len(given))).any():
        twice = some(dict.fromkeys(given[repeated].tolist()))
        raise InputError(f"{name}: more than one {noun} is labelled {twice}")


def _mirrored(matrix: DistanceMatrix, n: int, fewest: int) -> DistanceMatrix | None:
    """Complete a matrix that gives nearly every pair of places, and none both ways."""
    values, pairs = matrix.values, n * (n - 1) / 2
    if n < fewest or values.size < pairs:
        return None
    given = np.zeros((n, n), bool)
    given[: matrix.rows, matrix.columns] = ~np.isnan(values)
    if matrix.is_square and np.count_nonzero(values) == pairs:  # as NumPy's triu leaves it
        halves = np.tri(n, dtype=bool), np.tri(n, dtype=bool).T
        given = next((half for half in halves if not values[half.T].any()), given)
    blanks = values.size - np.count_nonzero(given)
    np.fill_diagonal(given, False)
    if not blanks or (given & given.T).any() or np.count_nonzero(given) < NEARLY_ALL * pairs:
        return None

    def both_ways(cells: NDArray[Any], blank: Any) -> NDArray[Any]:
        square = np.full((n, n), blank)
        square[: matrix.rows, matrix.columns] = cells
        return np.where(given.T, square.T, square)

    entries = None if matrix.entries is None else both_ways(matrix.entries, NO_WAY)
    whole = replace(matrix, values=both_ways(values, np.nan), columns=np.arange(n), entries=entries)
    if not matrix.is_square and not np.nansum(whole.values.diagonal()):
        _set_diagonal(whole, np.arange(n))  # the first and the last place have no such cell
    return whole


def _fill_diagonal(matrix: DistanceMatrix, are_names: bool) -> bool:
    """Put places at no distance from themselves, if the matrix leaves all such pairs out.

    Clients and sites may be numbered apart, so equal numbers do not show that on their own.
    """
    shared = np.flatnonzero(matrix.columns < matrix.rows)
    if len(shared) < 3 or not np.isnan(matrix.values[matrix.columns[shared], shared]).all():
        return False
    if not (are_names or matrix.is_square) and np.isnan(matrix.values).sum() > len(shared):
        return False
    _set_diagonal(matrix, shared)
    return True


def _set_diagonal(matrix: DistanceMatrix, columns: Ints) -> None:
    cells = matrix.columns[columns], columns
    matrix.values[cells] = 0.0
    if matrix.entries is not None:
        matrix.entries[cells] = SAME_PLACE
