"""Rows as data frames and as CSV."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, repeat
from numbers import Integral
from typing import Any, NamedTuple

from lexrob._base.errors import require
from lexrob._base.words import printable

_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_UNSTORABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_IDS = ("node", "u", "v", "key", "nearest_node", "alternative")
_NAMES = ("name", "site_name", "street", "site")
_KINDS = {
    "kind": str,
    **dict.fromkeys(("edge", "position", "plan", "in_plans"), int),
    **dict.fromkeys(("best", "proven", "idle"), bool),
}
"""Any other column holds ids, names or floats."""
_MOST_DIGITS = 15
"""A spreadsheet rounds longer integers, and so does pandas in a column that has gaps."""


class OutputTable(NamedTuple):
    """A table whose rows leave out the columns that do not apply to them."""

    columns: Sequence[str]
    rows: Iterable[Mapping[str, Any]]


def columns_of(record: object, names: Iterable[str]) -> dict[str, Any]:
    """Return some attributes as part of a row."""
    return {name: getattr(record, name) for name in names}


def cost_columns(scenarios: Iterable[Any], compared: Callable[[str], str]) -> list[str]:
    """Name a column for each scenario. One whose name is taken gets a number."""
    columns: dict[str, str] = {}
    for scenario in scenarios:
        name = printable(f"cost {scenario}")
        choices = chain([name], map("{} ({})".format, repeat(name), count(2)))
        free = next(choice for choice in choices if compared(choice) not in columns)
        columns[compared(free)] = free
    return list(columns.values())


def frame(table: OutputTable) -> Any:
    """Return a table as a pandas data frame. Labels stay the objects that they are."""
    pandas = require("pandas", "tables", "to_frame")
    rows = list(table.rows)
    dtypes = {name: "Int64" if kind is int else kind for name, kind in _KINDS.items()}
    dtypes |= dict.fromkeys((*_IDS, *_NAMES), object)
    return pandas.DataFrame(
        {
            name: pandas.Series([row.get(name) for row in rows], dtype=dtypes.get(name, float))
            for name in table.columns
        }
    )


def typed_columns(table: OutputTable) -> list[tuple[type, list[Any]]]:
    """Return each column's type and its values, for a file that has types. A gap is None."""
    rows = list(table.rows)
    return [_typed(name, [row.get(name) for row in rows]) for name in table.columns]


def _typed(name: str, values: list[Any]) -> tuple[type, list[Any]]:
    kind = str if name in _NAMES else _KINDS.get(name, float)
    if name in _IDS:
        kind = int if all(value is None or _is_short_integer(value) for value in values) else str
    convert = storable if kind is str else kind
    return kind, [None if _is_gap(value) else convert(value) for value in values]


def _is_short_integer(value: Any) -> bool:
    is_integer = isinstance(value, Integral) and not isinstance(value, bool)
    return is_integer and abs(int(value)) < 10**_MOST_DIGITS


def _is_gap(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def storable(label: object) -> str:
    """Return a label as it is, but spell out the characters that XML or SQLite cannot hold."""
    return _UNSTORABLE.sub(lambda found: ascii(found[0])[1:-1], str(label))


def csv_lines(table: OutputTable) -> Iterator[str]:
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
    if _is_gap(value):
        return ""
    if isinstance(value, int | float):
        return str(value)
    text = printable(str(value))
    if text.lstrip().startswith(tuple("=+-@")) and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    # A spreadsheet that splits at semicolons starts a new cell after each.
    return re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)
