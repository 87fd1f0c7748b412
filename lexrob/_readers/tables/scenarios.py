"""Which columns of a table are scenarios, and which rows and columns are only totals."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, some
from lexrob._base.limits import MAX_SCENARIOS, check_count
from lexrob._base.spelling import bare, option
from lexrob._readers.tables import header
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.table import Table

_HEIGHTS = ("z_coord", "elevation", "altitude")
_AXES = [
    {name_key(name) for name in names}
    for names in (header.LONGITUDES + header.EASTINGS, header.LATITUDES + header.NORTHINGS)
]
_TOTAL = re.compile(
    r"\b(?:total(?:s|e|es)?|totaal|sum|summe|gesamt\w*+|insgesamt)\b|^all$",
    re.IGNORECASE | re.MULTILINE,
)
_UNNAMED = re.compile(r"(?:Unnamed: \d+(?:\.\d+)?|index|level_0|__index_level_0__)?")
_ID_NAME = re.compile(r"(?i:(?:.*[ _.-]|f|g|o|osm|object|node|poly|zone)?id\d?_?)|.*[a-z]I[Dd]")


def is_unnamed(table: Table, column: int) -> bool:
    """Whether a column has no name, or one that pandas gives to a saved index."""
    return bool(_UNNAMED.fullmatch(table.names[column]))


def names_an_id(name: str) -> bool:
    """Whether a name is like ``id``, ``stop_id``, ``StopID`` or ``OBJECTID``, unlike ``covid``."""
    return bool(_ID_NAME.fullmatch(name))


def counts_rows(table: Table, column: int) -> bool:
    """Whether a column runs 0, 1, 2, ... or 1, 2, 3, ..."""
    values = table.parse(column, small=True).values
    return any(np.array_equal(values, np.arange(len(table)) + first) for first in (0, 1))


def number_columns(
    table: Table, taken: Collection[int], others: Mapping[int, str]
) -> tuple[list[int], list[str]]:
    """Return the columns that could hold weights or costs, and what the rest were left out as.

    ``others`` says what some columns are known to be instead.
    """
    rest = [column for column in range(len(table.names)) if column not in taken]
    coordinates = _coordinates(table, rest)
    kept, left_out = [], []
    for column in rest:
        if not table.has_numbers(column):
            reason = "no numbers"
            if not table.names[column] and not any(table.texts(column)):
                continue
        elif is_unnamed(table, column):
            reason = "an index"
            if table.keys and column == 0:  # every data frame has one
                continue
            if column > min(taken, default=0) and not table.names[column]:
                raise table.error(f"column {column + 1} has numbers but no name")
        elif column in coordinates:
            reason = "a coordinate"
        elif names_an_id(table.names[column]):
            reason = "an id"
        elif column in others:
            reason = others[column]
        else:
            kept.append(column)
            continue
        title = table.title(column) if table.names[column] else f"column {column + 1}"
        left_out.append(f"{title} ({reason})")
        table.record(column, "left out", reason)
    return kept, left_out


def wanted_names(scenarios: Sequence[Hashable] | str) -> list[Hashable]:
    """Return the names in a ``scenarios`` option, which may be one text with commas."""
    names = header.split_names(scenarios) if hasattr(scenarios, "__len__") else []
    if not names:
        raise InputError(
            f"{bare('scenarios')} must be a list of one name or more, not {scenarios!r}"
        )
    if len(set(map(str, names))) < len(names):
        raise InputError(f"{bare('scenarios')} names one twice: {some(names, 30)}")
    return names


def scenario_columns(
    table: Table,
    taken: Collection[int],
    scenarios: Sequence[Hashable] | str | None,
    others: Mapping[int, str] | None = None,
) -> list[int]:
    """Return the columns named in ``scenarios``, or else the `number_columns` but for a total."""
    if scenarios is not None:
        table.scenarios_named = True
        whole = table.find(scenarios) if isinstance(scenarios, str) else None
        columns = (
            [table.column(one) for one in wanted_names(scenarios)] if whole is None else [whole]
        )
        for column in columns:
            table.record(column, "scenario", f"named by {bare('scenarios')}")
        return columns
    columns, left_out = number_columns(table, taken, others or {})
    check_count(len(columns), MAX_SCENARIOS, f"scenarios in {table.name}")
    for column in columns:
        table.find(table.names[column])  # refuses a name that is used twice
        table.record(column, "scenario", "numbers with no other role")
    totals = [one for one in columns if _TOTAL.search(table.names[one].replace("_", " "))]
    for column in dict.fromkeys(totals[-1:] + totals[:1]):
        parts = [one for one in columns if one != column]
        if parts and _adds_up(_loosely(table, parts).T, _loosely(table, [column])[:, 0]):
            left_out.append(f"{table.title(column)} (the total of the others)")
            table.record(column, "left out", "the total of the others")
            columns = parts
        elif parts and len(totals) == 1:
            table.note(
                f"column {table.title(column)} is not the sum of the others, so it "
                f"is a scenario; {option('scenarios')} chooses by hand"
            )
    if left_out:
        shown = ", ".join(left_out[:12]) + (", ..." if len(left_out) > 12 else "")
        table.note(f"columns that are not scenarios were left out: {shown}")
    return columns


def without_total_row(table: Table, labelled: Iterable[int], columns: Sequence[int]) -> Table:
    """Drop a row that is called a total in a ``labelled`` column, and is one in ``columns``."""
    rows = set()
    for stored in (table.columns[column] for column in {0, *labelled}):
        if isinstance(stored, str) and _TOTAL.search(stored):
            rows |= {row for row, cell in enumerate(stored.split("\n")) if _TOTAL.search(cell)}
    if not rows or not columns or len(table) < 2:
        return table
    values = _loosely(table, columns)
    for row in {max(rows), min(rows)}:
        if _adds_up(np.delete(values, row, axis=0), values[row]):
            table.notes.append(f"{table.where(row)}: left out, as the total of the other rows")
            return table.take(np.delete(np.arange(len(table)), row))
    return table


def read_numbers(
    table: Table, columns: Sequence[int], blank_as_zero: bool, negative: bool = False
) -> Floats:
    """Return some columns as (rows, columns)."""
    values, blank = np.empty((len(table), len(columns))), 0.0 if blank_as_zero else None
    for place, column in enumerate(columns):
        values[:, place] = table.numbers(column, negative=negative, blank=blank, scenario=True)
    return values


def no_scenarios(table: Table) -> InputError:
    """Return the error for a table that has no column of numbers."""
    return table.error(
        f"no column holds the numbers of a scenario: {some(table.names, 30)}. "
        f"If one does, name it with {option('scenarios')}"
    )


def _coordinates(table: Table, columns: list[int]) -> set[int]:
    """Return the coordinate columns. An ``x`` without a ``y`` is just a name."""
    names = [name_key(name) for name in table.names]
    found = {column for column in columns if names[column] in map(name_key, _HEIGHTS)}
    if all(axis.intersection(names) for axis in _AXES):
        found |= {c for c in columns if any(names[c] in axis for axis in (*_AXES, {"z"}))}
    return found | {c for c in columns if names[c].endswith(("longitude", "latitude"))}


def _loosely(table: Table, columns: Sequence[int]) -> Floats:
    """Return columns with 0 for whatever is not a finite number."""
    values = np.column_stack([table.parse(column).values for column in columns])
    return np.where(np.isfinite(values), values, 0.0)


def _adds_up(parts: Floats, total: Floats) -> bool:
    """Whether rows add up to a total, but for rounding to the decimals that they show."""
    with np.errstate(over="ignore", invalid="ignore"):
        shown = (d for d in range(1, 7) if all((a.round(d) == a).all() for a in (parts, total)))
        whole = (parts.round() == parts).all()
        slack = 0 if whole else (len(parts) + 1) / 2 * 10.0 ** -next(shown, 7)
        return bool(np.allclose(parts.sum(axis=0), total, 1e-9, min(slack, abs(total).max() / 100)))
