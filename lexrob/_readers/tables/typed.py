"""Columns whose cells have types of their own: those of data frames, sheets and layers."""

import datetime
import decimal
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._readers.tables.text import join_cells

Column = str | NDArray[Any]
"""Text with a cell on each line, or an array of numbers with NaN for a blank."""
MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none"))
"""What programs write for no value, in lower case."""


def as_column(values: Any) -> Column:
    """Store an array, a Series or a list as a table's column."""
    kind = values.dtype.kind if isinstance(getattr(values, "dtype", None), np.dtype) else "O"
    if kind in "iuf":
        return np.asarray(values)
    if kind == "M":
        moments = np.datetime_as_string(np.asarray(values), "s").tolist()
        return "\n".join(moments).replace("NaT", "").replace("T00:00:00", _midnight(moments))
    cells = values.tolist() if hasattr(values, "tolist") else values
    return join_cells([cell_text(cell) for cell in cells])


def as_text(column: Column) -> str:
    """Return a column's cells, one a line."""
    return column if isinstance(column, str) else "\n".join(map(cell_text, column.tolist()))


def cell_text(cell: object) -> str:
    """Write a cell so that reading the text gives the same value."""
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(cell, float | np.floating | decimal.Decimal):
        number = float(cell)
        if number.is_integer() and abs(number) <= 2**53:
            return str(int(number))
        text = repr(number)
        if text[-4:-3] == "." and "e" not in text:
            return f"{text}0"  # a fourth decimal keeps 1.125 from being taken for grouped thousands
        return "" if text == "nan" else text
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, bytes | bytearray | memoryview):  # as databases print WKB
        return cell.hex().upper()
    return str(cell)


def frame_columns(frame: Any, index: bool = False) -> tuple[list[Hashable], list[Any]]:
    """Return the names and columns of a frame, led by its index if that was set or is asked for."""
    if not hasattr(frame, "iloc"):  # Polars or Arrow
        names = list(getattr(frame, "column_names", frame.columns))
        return names, [frame[name].to_numpy() for name in names]
    names = list(frame.columns)
    columns = [column for _, column in frame.items()]
    if not index and _is_unset(frame.index):
        return names, columns
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    kept = [level for level in levels if level.name is None or level.name not in names]
    return ["" if one.name is None else one.name for one in kept] + names, kept + columns


def _is_unset(index: Any) -> bool:
    """Whether a pandas index is the one that a frame gets when nobody sets any."""
    unset = index.name is None and type(index).__name__ == "RangeIndex"
    return bool(unset and index.start == 0 and index.step == 1)


def _midnight(moments: list[str]) -> str:
    """Keep midnight only in a column that has other times too. Otherwise it holds dates."""
    dates = all(moment.endswith(("T00:00:00", "NaT")) for moment in moments)
    return "" if dates else "T00:00:00"
