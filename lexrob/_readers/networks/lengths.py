"""Doubtful and missing lengths: which column to believe, and when to measure on the map."""

import re
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted, some
from lexrob._base.evidence import record_role
from lexrob._base.spelling import option
from lexrob._model.crs import METRES, facts, unit_name
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import numbers_of, reverse_names, reverse_of
from lexrob._readers.networks.ruler import Ruler, agrees, ratios_of
from lexrob._readers.networks.tags import numeric_columns
from lexrob._readers.tables import header
from lexrob._readers.tables.ends import end_coordinates
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import MISSING

Columns = Mapping[Hashable, Floats]

_DISTANCE = re.compile(
    r"len|leng\w*|\w*length|dist|distan\w+|(kilo)?met(er|re)s?|miles?|mileage|feet|d|m|km|mi|ft"
    r"|laenge|longueur|metros|metri"
)
_COST = re.compile(r"\w*time|min(ute)?s?|sec(ond)?s?|hours?|duration|costs?|weights?|impedance")
_OTHER = re.compile(
    r"\w*id|key|index|unnamed|no|nr|code|type|class|label|name|ref|year|zone|\w*speed|kmh|kph|mph|h"
    r"|capacity|lanes?|width|height|elev\w*|grade|slope|bearing|toll|volume|flow|dir|directed"
    r"|oneway|flag|[xyz]|lon|lng|lat|longitude|latitude|reverse|from|to|source|target"
)
"""A word in the name of a column that is no length."""
_DEGREE = 19_000, 112_000
"""The metres in a degree: from those of longitude at 80 degrees north, to those of latitude."""
_MOST_DETOUR = 1.5


class Settled(NamedTuple):
    """A table that has its lengths."""

    table: Table
    column: Hashable | None
    """None if edges are counted."""
    unit: str | None


def settle_length(
    table: Table,
    skipped: Collection[int],
    ruler: Ruler | None,
    options: NetworkOptions,
    unit: str | None = None,
    *,
    is_layer: bool = False,
) -> Settled:
    """Choose a table's lengths, and measure those that are missing. Its notes say what was done.

    ``skipped`` has the columns of the ends, and ``unit`` is that stated for ``length``. The lines
    of a layer are measured even beside a column that could be the length, which a note then names.
    """
    if options.hops:
        return Settled(table, None, None)
    skipped = {*skipped, *map(table.column, end_coordinates(table.names)[0])}
    names = [name for column, name in enumerate(table.names) if name and column not in skipped]
    if ruler is not None and options.length is None and not options.length_names(names):
        return _from_map(table, skipped, ruler, unit, is_layer)
    column = first = options.length_column(names, table.name)
    if options.length is None and (len(names) > 1 or ruler is not None):
        # A column of distances counts even if a cell is at fault, which is then refused.
        columns = numeric_columns(table, skipped)
        for name in names:
            if name not in columns and _is_named(name, _DISTANCE):
                columns[name] = numbers_of(table, name)
        column, notes = believed(column, columns, table.name, ruler)
        table.notes.extend(notes)
        if ruler is not None and ruler.is_in_degrees(numbers_of(table, column)):
            table = _in_metres(table, column, ruler)
    if column == first:
        record_role(table.name, column, "length", "as asked" if options.length else "by its name")
    unit = unit if str(column).lower() == "length" else None
    if ruler is not None and _is_named(column, _DISTANCE):
        return _filled(table, column, ruler, unit)
    return Settled(table, column, unit)


def believed(
    column: Hashable, columns: Columns, source: str, ruler: Ruler | None = None
) -> tuple[Hashable, tuple[str, ...]]:
    """Question the column that was taken by its name. Return it, or a better one and a note."""
    if (values := columns.get(column)) is None:
        return column, ()
    others = [name for name in _candidates(columns) if name != column]
    distances = [name for name in others if _is_named(name, _DISTANCE)]
    ones = np.mean(values == 1) if len(values) > 1 else 0
    # Gephi adds up the weights of repeated edges, so a few may be 2.
    are_counts = ones > 0.75 and bool(distances) and (values == values.round()).all()
    if others and (ones == 1 or are_counts) and _is_named(column, _COST):
        fault = f"is 1 for {'every edge' if ones == 1 else 'most edges'}"
        if len(others) > 1 or not distances or ones < 1:
            raise InputError(
                f"{source}: {column!r} {fault}, and {some(others)} could be the length. Name it "
                f"with {option('length')}, or count edges with {option('hops', True)}"
            )
    else:
        fault = "is in degrees"
        distances = [name for name in distances if _are_degrees(column, name, columns, ruler)]
    if not distances:
        return column, ()
    record_role(source, column, "left out", f"it {fault}")
    record_role(source, distances[0], "length", f"{column} {fault}")
    return distances[0], (
        f"{source}: {column!r} {fault}, so {distances[0]!r} is taken for the length; "
        f"{option('length')} names another",
    )


def _is_named(name: Hashable, kind: re.Pattern[str]) -> bool:
    words = header.words(name).split()
    is_cost = kind is _DISTANCE and any(map(_COST.fullmatch, words))  # as in FT_minutes
    return any(map(kind.fullmatch, words)) and not (is_cost or any(map(_OTHER.fullmatch, words)))


def _candidates(columns: Columns) -> list[Hashable]:
    """Return the columns that could be a length: by their names, or else as they are no codes."""
    found, backward = [], set(reverse_names(columns).values())
    for name, values in columns.items():
        known = values[np.isfinite(values)]
        if (
            name in backward
            or not len(known)
            or any(map(_OTHER.fullmatch, header.words(name).split()))
        ):
            continue
        if _is_named(name, _DISTANCE) or _is_named(name, _COST):
            fits = (known != 1).any()
        else:
            is_code = not (known % 1).any() and (known.max() <= 10 or (np.diff(known) == 1).all())
            fits = 0 <= known.min() < known.max() and not is_code
        found += [name] if fits else []
    return found


def _are_degrees(column: Hashable, other: Hashable, columns: Columns, ruler: Ruler | None) -> bool:
    """Whether a column holds in degrees what another holds in metres, or in the unit it names."""
    unit = next(filter(None, map(unit_name, header.words(other).split())), "m")
    ratios = ratios_of(columns[other] * METRES[unit], np.abs(columns[column]))
    if not len(ratios) or np.mean((ratios > _DEGREE[0]) & (ratios < _DEGREE[1])) < 0.9:
        return False
    if _is_named(column, _DISTANCE):
        return True
    if ruler is not None and ruler.system.geographic:
        return ruler.is_in_degrees(columns[column])
    # A cost in hours has such ratios too, but they are speeds, which are round or lower.
    speeds = ratios / 1000
    return bool(np.mean(speeds > 100) > 0.1 and np.median(np.abs(speeds - speeds.round())) > 0.1)


def _in_metres(table: Table, column: Hashable, ruler: Ruler) -> Table:
    """Convert degrees by each edge's own bearing, and those of the way back too."""
    if ruler.is_guess:
        return table
    with np.errstate(invalid="ignore", divide="ignore"):
        metres = ruler.true / ruler.planar
    metres[~np.isfinite(metres)] = np.median(metres[np.isfinite(metres)])
    table.note(
        f"{column!r} is in degrees, so it is converted to metres on the map; "
        f"{option('length', column)} takes it as it is"
    )
    for name in filter(None, (column, reverse_of(table, column))):
        table = _with_column(table, name, numbers_of(table, name) * metres)
    return table


def _from_map(
    table: Table, skipped: Collection[int], ruler: Ruler, unit: str | None, is_layer: bool
) -> Settled:
    """Find lengths for a table that has no column of a usual name."""
    columns = numeric_columns(table, skipped)
    degrees = [name for name, values in columns.items() if ruler.is_in_degrees(values)]
    unused = [name for name in _candidates(columns) if name not in degrees]
    for name in () if is_layer else unused:
        if _is_named(name, _DISTANCE) and _factor(columns[name], ruler):
            record_role(table.name, name, "length", "it agrees with the map")
            table.note(f"{name!r} agrees with the map, so it is the length")
            return _filled(table, name, ruler, None)
    rivals = [
        name
        for column, name in enumerate(table.names)
        if column not in skipped and name not in degrees and table.has_numbers(column)
        if _is_named(name, _DISTANCE)
        or _is_named(name, _COST)
        or (name in unused and _follows(columns[name], ruler.rough))
    ]
    if rivals and not is_layer:
        raise table.error(
            f"the edges have no 'length', and {some(rivals)} could be it. Name it "
            f"with {option('length')}; only a table without such a column is measured on the map"
        )
    factor, unit = _in_unit(ruler, unit)
    for row in np.flatnonzero(np.isnan(ruler.true))[:1]:
        raise InputError(
            f"{table.where(row)}: the edge has no length, and an end without coordinates. "
            f"Give those, or count edges with {option('hops', True)}"
        )
    note = f"{table.name} has no lengths, so the edges are measured on the map"
    note += "" if ruler.system.crs or ruler.rows is not None else ", which is taken as a plane"
    note += f"; {option('length')} would take them from {some(unused)}" if unused else ""
    table.notes.extend((note, *ruler.notes))
    record_role(table.name, "length", "length", "no such column, so measured on the map")
    return Settled(_with_column(table, "length", ruler.true * factor), "length", unit)


def _follows(values: Floats, drawn: Floats) -> bool:
    """Whether a column rises with the lengths on the map, as a length in any language does."""
    known = np.isfinite(values) & np.isfinite(drawn)
    with np.errstate(all="ignore"):
        return bool(known.sum() > 2 and np.corrcoef(values[known], drawn[known])[0, 1] > 0.8)


def _filled(table: Table, column: Hashable, ruler: Ruler, unit: str | None) -> Settled:
    """Measure the blanks of a column, in the unit of its other cells.

    Blanks that cannot be measured stay, and are refused later.
    """
    values = numbers_of(table, column)
    blank = np.flatnonzero(np.isnan(values))
    if not len(blank):
        return Settled(table, column, unit)
    cells = table.texts(table.column(column))
    factor, measured = _in_unit(ruler, unit)
    if len(blank) < len(table):
        factor, measured = _factor(values, ruler), unit
    if not factor or any(cells[row].lower() not in MISSING for row in blank):
        return Settled(table, column, unit)
    values[blank] = ruler.true[blank] * factor
    note = f"measured {counted(len(blank), 'edge')} on the map, where {column!r} is blank"
    table.notes.extend((f"{table.name}: {note}", *ruler.notes))
    return Settled(_with_column(table, column, values), column, measured)


def _in_unit(ruler: Ruler, unit: str | None) -> tuple[float, str | None]:
    """Return what turns the map's lengths into a stated unit, and the unit that results."""
    known = facts(ruler.system.crs)
    return (known.metres / METRES[unit], unit) if known.metres and unit else (1.0, known.unit)


def _factor(values: Floats, ruler: Ruler) -> float:
    """Return what turns the map's lengths into the unit of a column; 0 if no unit fits."""
    metres = facts(ruler.system.crs).metres or 1.0
    factors = (metres / size for size in METRES.values())
    return next((one for one in factors if agrees(values, ruler.true * one, _MOST_DETOUR)), 0.0)


def _with_column(table: Table, name: Hashable, values: Floats) -> Table:
    """Return a table with one column replaced or added. It shares the notes."""
    names, columns = list(table.names), list(table.columns)
    place = len(names) if (found := table.find(name)) is None else found
    names[place : place + 1], columns[place : place + 1] = [str(name)], [values]
    return replace(table, names=names, columns=columns, keys=())
