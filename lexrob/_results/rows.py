"""Rows as data frames and as CSV. The command line imports this at once, so it needs no NumPy."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lexrob._base.errors import require
from lexrob._base.words import printable

_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_LABELS = ("node", "u", "v", "key", "alternative", "name")
_DTYPES = {"kind": str, "edge": "Int64", "best": bool} | dict.fromkeys(
    ("start", "end", "length", "x", "y"), float
)


class Rows(NamedTuple):
    """A table whose rows leave out the columns that do not apply to them."""

    columns: Sequence[str]
    rows: Iterable[Mapping[str, Any]]


def frame(table: Rows) -> Any:
    """Return a table as a pandas data frame. Labels stay the objects that they are."""
    pandas = require("pandas", "tables", "to_frame")
    rows = list(table.rows)
    dtypes = _DTYPES | dict.fromkeys(_LABELS, object)
    return pandas.DataFrame(
        {
            name: pandas.Series([row.get(name) for row in rows], dtype=dtypes.get(name))
            for name in table.columns
        }
    )


def csv_lines(table: Rows) -> Iterator[str]:
    """Write a table as CSV, a line at a time."""
    yield _csv_line(table.columns)
    for row in table.rows:
        yield _csv_line(row.get(name) for name in table.columns)


def _csv_line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, values))
    return line.getvalue()


def _cell(value: Any) -> str:
    """Write a cell. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float):
        return str(value)
    text = printable(str(value))
    if text.lstrip().startswith(tuple("=+-@")) and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    # A spreadsheet that splits at semicolons starts a new cell after each.
    return re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)
