"""Columns for the way back, such as pgRouting's ``reverse_cost``. Negative or huge means closed."""

import re
from collections.abc import Hashable, Iterable
from contextlib import suppress

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.errors import InputError, counted
from lexrob._base.evidence import record_role
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.tables.header import name_key, named
from lexrob._readers.tables.table import Table

_FORWARD = re.compile(r"^(?:ab|ft)(?=[\s_-])|(?<=[\s_-])(?:ab|ft)$", re.IGNORECASE)
"""How TransCAD and ArcGIS mark the value along a line. The way back has BA or TF."""
_HUGE = 9999


def reverse_names(names: Iterable[Hashable]) -> dict[Hashable, Hashable]:
    """Pair each column that has one with its column for the way back."""
    by_key = {name_key(name): name for name in names}
    found = {}
    for key, name in by_key.items():
        turned = name_key(_FORWARD.sub(lambda mark: mark[0][::-1], str(name)))
        others = f"rev{key}", f"{key}rev", f"{key}reverse", f"reverse{key}", turned
        for other in ("rcost", *others) if key == "cost" else others:
            if other != key and other in by_key:
                found[name] = by_key[other]
    return found


def reverse_of(table: Table, length: Hashable | None) -> Hashable | None:
    """Name the column with the way back for a length. ``cost`` and ``length`` are one word here."""
    pairs = reverse_names(table.names)
    if length in pairs or name_key(length) not in ("length", "cost", "distance", "weight"):
        return pairs.get(length)
    found = named(table.names, "reverse_length") + named(table.names, "reverse_cost")
    return next((name for name in found if name not in pairs.values()), None)


def numbers_of(table: Table, name: Hashable) -> Floats:
    """Return a column with NaN for each cell that is no number. This never raises."""
    with suppress(InputError):
        return table.parse(table.names.index(str(name))).values
    return np.full(len(table), np.nan)


def _is_closed(values: Floats) -> Bools:
    """Mark the values that close their way by their sign, or by being infinite."""
    return (values < 0) | np.isinf(values)


def _closed_ways(table: Table, name: Hashable | None, reverse: Hashable) -> tuple[Bools, Floats]:
    """Return (rows, 2): the ways that two columns close. Also return the huge values that do.

    Such a value, as osm2po's 1,000,000, is far above both the other way's and the usual one.
    """
    along = np.full(len(table), np.nan) if name is None else numbers_of(table, name)
    values = np.column_stack([along, numbers_of(table, reverse)])
    closed = _is_closed(values)
    open_values = np.where(closed, np.nan, values)
    least = np.fmin(*open_values.T)
    usual = np.median(least[least > 0]) if (least > 0).any() else np.inf
    huge = (open_values >= _HUGE) & (open_values / 10 > np.maximum(open_values[:, ::-1], usual))
    return closed | huge, values[huge]


def row_lengths(table: Table, name: Hashable) -> Floats:
    """Return the rows' lengths. A row that is open only backwards has the length of that way."""
    column, reverse = table.column(name), reverse_of(table, name)
    if reverse is None:
        return table.numbers(column)
    length = numbers_of(table, reverse)
    closed = _closed_ways(table, name, reverse)[0][:, 0]
    along = np.flatnonzero(~(closed & (length >= 0) & (length < np.inf)))
    length[along] = (table if len(along) == len(table) else table.take(along)).numbers(column)
    return length


def open_rows(table: Table, options: NetworkOptions) -> Table:
    """Leave out the rows that have no length because they are closed both ways."""
    names = [] if options.hops else options.length_names(table.names)
    if len(names) != 1 or (reverse := reverse_of(table, names[0])) is None:
        return table
    closed = _is_closed(numbers_of(table, names[0])) & _is_closed(numbers_of(table, reverse))
    if not closed.any() or closed.all():
        return table
    count = counted(int(closed.sum()), table.row_word)
    table.note(f"left out {count} closed both ways")
    return table.take(np.flatnonzero(~closed))


def costed_ways(table: Table, length: Hashable | None) -> Bools | None:
    """Return (rows, 2): the ways that the costs leave open. None without a way back."""
    pairs = [(name, f"reverse_{name}") for name in ("cost", "length")]
    if (reverse := reverse_of(table, length)) is not None:
        pairs.append((str(length), str(reverse)))
    if not (pairs := [pair for pair in pairs if named(table.names, pair[1])]):
        return None
    is_open = np.ones((len(table), 2), bool)
    found = ((next(iter(named(table.names, x)), None) for x in pair) for pair in pairs)
    for name, back in dict.fromkeys(map(tuple, found)):
        closed, huge = _closed_ways(table, name, back)
        is_open &= ~closed
        record_role(table.name, back, "the way back", "by its name")
        if len(huge):
            table.note(
                f"a huge value in {name!r} or {back!r}, such as {huge[0]:,.0f}, "
                f"is taken to close that way ({counted(len(huge), table.row_word)})"
            )
    return is_open
