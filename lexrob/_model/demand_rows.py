"""Weights without the rows of nodes that have no demand, and their reading from sparse matrices."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints, distinct
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import MAX_SCENARIOS, check_count, check_memory

_CHUNK = 2**18


@dataclass(frozen=True, eq=False)
class DemandRows:
    """Some rows of a matrix of n nodes by scenarios. The others are zero."""

    n: int
    nodes: Ints
    """Ascending."""
    values: Floats
    """In C order. Never handed to the user and never changed, so the engine needs no copy."""

    @property
    def shape(self) -> tuple[int, int]:
        """Of the whole matrix."""
        return self.n, self.values.shape[1]

    def dense(self) -> Floats:
        """Return the whole matrix."""
        matrix = zero_weights(*self.shape)
        matrix[self.nodes] = self.values
        return matrix


def zero_weights(nodes: int, scenarios: int, dtype: Any = np.float64) -> Floats:
    """Allocate weights, unless they are past the limits."""
    check_count(scenarios, MAX_SCENARIOS, "scenarios")
    check_memory(
        8 * nodes * scenarios,
        f"demand on {counted(nodes, 'node')} in {counted(scenarios, 'scenario')}",
        "Use fewer scenarios.",
    )
    return np.zeros((nodes, scenarios), dtype)


def rows_in_use(weights: Floats | DemandRows) -> DemandRows:
    """Copy an array's rows that are not zero, unless that has been done."""
    if isinstance(weights, DemandRows):
        return weights
    nodes = np.flatnonzero(weights.any(axis=1))
    return DemandRows(len(weights), nodes, np.ascontiguousarray(weights[nodes]))


def is_sparse(weights: Any) -> bool:
    """Recognise a SciPy sparse matrix or array, without importing SciPy."""
    return hasattr(type(weights), "tocoo")


def sparse_rows(matrix: Any) -> DemandRows:
    """Copy the rows of a sparse matrix that have entries other than zero. Duplicates add up."""
    if matrix.dtype.kind == "c":
        raise InputError(
            f"weights must be real numbers: got {type(matrix).__name__} of {matrix.dtype}"
        )
    if matrix.ndim == 1:
        matrix = matrix.tocoo().reshape((-1, 1))
    if matrix.format not in ("csr", "csc", "bsr", "coo"):
        matrix = matrix.tocoo()
    if matrix.format == "csr" and matrix.data.all():
        return _stored_rows(matrix)
    n, q = matrix.shape
    used = np.zeros(n, bool)
    for rows, _, _ in _entries(matrix):
        used[rows] = True
    nodes, row_of = np.flatnonzero(used), np.empty(n, np.int64)
    row_of[nodes] = np.arange(len(nodes))
    # Duplicates add up as they do in SciPy: True and True are True, and short floats round.
    values = zero_weights(len(nodes), q, matrix.dtype if matrix.dtype.kind in "bf" else np.float64)
    for rows, columns, data in _entries(matrix):
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(values.reshape(-1), row_of[rows] * q + columns, data.astype(values.dtype))
    return DemandRows(n, nodes, values.astype(np.float64, copy=False))


def _stored_rows(matrix: Any) -> DemandRows:
    (n, q), starts = matrix.shape, matrix.indptr
    nodes = np.flatnonzero(starts[1:] != starts[:-1])
    values, starts = zero_weights(len(nodes), q), np.append(starts[nodes], starts[-1])
    step = max(_CHUNK // q, 1)
    for first in range(0, len(nodes), step):
        rows = values[first : first + step]
        rows[:] = _part(matrix, starts[first : first + step + 1], rows.shape).toarray()
    return DemandRows(n, nodes, values)


def _entries(matrix: Any) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield the rows, columns and values of the entries other than zero, a chunk at a time."""
    for rows, columns, data in _chunks(matrix):
        kept = slice(None) if data.all() else data != 0
        yield rows[kept], columns[kept], data[kept]


def _chunks(matrix: Any) -> Iterator[tuple[Ints, Ints, Floats]]:
    if matrix.format == "coo":
        for first in range(0, len(matrix.data), _CHUNK):
            chunk = slice(first, first + _CHUNK)
            yield matrix.row[chunk], matrix.col[chunk], matrix.data[chunk]
        return
    by_column, starts = matrix.format == "csc", matrix.indptr
    height, width = getattr(matrix, "blocksize", (1, 1))
    marks = np.arange(0, starts[-1], max(_CHUNK // (height * width), 1), dtype=starts.dtype)
    cuts = distinct(np.append(starts.searchsorted(marks, "right") - 1, len(starts) - 1))
    for first, stop in pairwise(cuts.tolist()):
        size = (stop - first) * height
        shape = (matrix.shape[0], size) if by_column else (size, matrix.shape[1])
        part = _part(matrix, starts[first : stop + 1], shape).tocoo(copy=False)
        if by_column:
            yield part.row, part.col + first, part.data
        else:
            yield part.row + first * height, part.col, part.data


def _part(matrix: Any, starts: Ints, shape: tuple[int, ...]) -> Any:
    """Return consecutive rows or columns of a compressed matrix, in its own format."""
    stored = slice(starts[0], starts[-1])
    return type(matrix)((matrix.data[stored], matrix.indices[stored], starts - starts[0]), shape)
