"""Weights from columns that hold numbers already, among them the sparse ones of pandas."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._model.demand_rows import zero_weights
from lexrob._model.labels import Labels
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import as_column, frame_columns


def frame_table(frame: Any, labels: Labels) -> Table:
    """Return a data frame as a table, led by its index. Sparse columns stay sparse."""
    if getattr(getattr(frame, "index", None), "nlevels", 1) > 1:
        tuples = frame.index.to_flat_index()
        if (labels.find(tuples) >= 0).any():  # nodes labelled like those of a grid
            frame = frame.set_axis(tuples)
    names, given = frame_columns(frame, index=True)
    arrays = [getattr(one, "array", None) for one in given]
    columns: list[Any] = [
        array if _is_sparse(array) else as_column(one)
        for array, one in zip(arrays, given, strict=True)
    ]
    titles, lines = [str(name).strip() for name in names], np.arange(len(given[0]) if given else 0)
    return Table("the data frame", titles, columns, lines, keys=names)


def filled_rows(table: Table, columns: Sequence[int], blank_as_zero: bool) -> tuple[Ints, Floats]:
    """Return the rows that are not zero in all of some columns, and their numbers in those."""
    used = np.zeros(len(table), bool)
    for column in columns:
        used[_entries(table, column, blank_as_zero)[0]] = True
    rows, place_of = np.flatnonzero(used), used.cumsum() - 1
    weights = zero_weights(len(rows), len(columns))
    for place, column in enumerate(columns):
        filled, values = _entries(table, column, blank_as_zero)
        weights[place_of[filled], place] = values
    return rows, weights


def _entries(table: Table, column: int, blank_as_zero: bool) -> tuple[Ints, Floats]:
    stored: Any = table.columns[column]
    if _is_sparse(stored):
        values, fill = stored.sp_values, stored.fill_value
        if (fill == 0 or (blank_as_zero and np.isnan(fill))) and (
            (values >= 0) & (values < np.inf)
        ).all():
            return stored.sp_index.to_int_index().indices[values > 0], values[values > 0]
    values = table.numbers(column, blank=0.0 if blank_as_zero else None, scenario=True)
    rows = np.flatnonzero(values != 0)
    return rows, values[rows]


def _is_sparse(column: Any) -> bool:
    sparse = hasattr(column, "sp_values") and column.dtype.kind in "iuf"
    return sparse and isinstance(column.fill_value, Real)
