"""Cost tables."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, some, warn
from lexrob._readers.tables.header import ID_NAMES
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import (
    counts_rows,
    is_unnamed,
    names_an_id,
    no_scenarios,
    read_numbers,
    scenario_columns,
    without_total_row,
)
from lexrob._readers.tables.table import Table, read_table

_LABEL_NAMES = ("alternative", "site", "candidate", "option", *ID_NAMES, "name", "label")


class CostFile(NamedTuple):
    """A cost table as read from a file."""

    labels: tuple[Any, ...]
    scenarios: tuple[Hashable, ...]
    costs: Floats
    """(alternatives, scenarios)."""
    notes: tuple[str, ...]


def read_costs(
    path: Any,
    *,
    scenarios: Sequence[Hashable] | str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    blank_as_zero: bool = False,
) -> CostFile:
    """Read a table with a row for each alternative and a column for each scenario.

    The notes are also issued as warnings here.
    """
    table = read_table(path, sheet=sheet, decimal=decimal)
    if not len(table):
        raise InputError(f"{table.name}: there are no rows of costs")
    chosen = [] if scenarios is None else scenario_columns(table, (), scenarios)
    labelled = _label_column(table, chosen)
    taken = [] if labelled is None else [labelled]
    columns = chosen or scenario_columns(table, taken, None)
    if not columns:
        raise no_scenarios(table)
    _check_header(table, labelled, columns)
    table = without_total_row(table, taken, columns)
    labels = tuple(range(len(table)) if labelled is None else table.ids(labelled).tolist())
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"{table.name}: more than one row is labelled {some(repeated)}")
    costs = read_numbers(table, columns, blank_as_zero, negative=True)
    warn(table.notes)
    return CostFile(labels, tuple(map(table.label, columns)), costs, tuple(table.notes))


def _label_column(table: Table, chosen: list[int]) -> int | None:
    """Return the column that names the alternatives, if there is one."""
    named = table.find(*_LABEL_NAMES)
    if named is not None and named not in chosen:
        return named
    free = [column for column in range(len(table.names)) if column not in chosen]
    if not free:
        return None
    first = free[0]
    words = table.parse(first, small=True).text
    if words.mean() >= 0.5:  # fewer are typos among costs
        return first
    for column in free:
        if not table.has_numbers(column) and all(table.texts(column)):
            return column
    if is_unnamed(table, first) or names_an_id(table.names[first]):
        return first
    if len(table) > 2 and counts_rows(table, first):
        table.notes.append(f"{table.name}: took column {table.title(first)} for the labels")
        return first
    table.notes.append(
        f"{table.name}: every column is a scenario, and the rows are numbered from 0. "
        "If a column holds labels, name it 'site'"
    )
    return None


def _check_header(table: Table, labelled: int | None, columns: list[int]) -> None:
    """Refuse a header that is really the first row of costs. Years and the like are names."""
    names = [table.names[column] for column in columns]
    if table.keys or not all(map(is_number, names)):
        return
    if labelled is not None and (
        is_unnamed(table, labelled) or table.find(*_LABEL_NAMES) == labelled
    ):
        return
    numbers = [int(name) for name in names if name.isdecimal() and len(name) < 5]
    counted = numbers in ([*range(len(names))], [*range(1, len(names) + 1)])
    years = len(numbers) == len(names) and all(
        1900 < a < b < 2200 for a, b in pairwise([*numbers, 2199])
    )
    if not (counted or years):
        raise InputError(
            f"{table.name}: the header is missing: {some(table.names)} looks like data. "
            "Add a first row that names the columns, such as site,dry,wet"
        )
    table.notes.append(f"{table.name}: took {some(table.names)} for the header")
