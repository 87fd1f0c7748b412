"""Trip matrices: a row for each origin, and a column for each destination."""

import re

import numpy as np

from lexrob._base.errors import counted
from lexrob._base.evidence import record_format
from lexrob._base.spelling import option
from lexrob._model.labels import label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.column_names import END_WORDS
from lexrob._readers.demand.id_columns import IdColumn
from lexrob._readers.demand.records import DemandOptions, Records
from lexrob._readers.demand.trips import at_trip_ends
from lexrob._readers.demand.zones import nodes_of
from lexrob._readers.tables.header import words
from lexrob._readers.tables.scenarios import read_numbers
from lexrob._readers.tables.table import Table

_PLAIN = re.compile(r"(?:X|(?i:z|zone|taz|to|dest|node)[ _.]?)?(\d+)(?:\.0+)?")
"""A number, perhaps after a word for a zone, or after the X that R puts before it."""


def is_trip_matrix(table: Table, ids: IdColumn, columns: list[int]) -> bool:
    """Whether the columns are named after the rows, or after most of them."""
    if len(columns) < 2 or not len(table) / 2 < len(columns) < 2 * len(table):
        return False
    rows, heads = _plain(table.texts(ids.column)), _plain([table.names[c] for c in columns])
    are_numbered = any(heads == [str(first + i) for i in range(len(heads))] for first in (0, 1))
    if not are_numbered or END_WORDS[0].search(words(table.names[ids.column])):
        return 2 * len({*rows} & {*heads}) > len({*rows, *heads})
    # Scenarios may be numbered too, as the columns of a data frame are by default.
    if table.keys and heads[0] == "0" and heads == rows:
        return not any(table.parse(one).values[row] for row, one in enumerate(columns))
    return sorted(rows) == sorted(heads)


def matrix_records(
    table: Table, data: NetworkData, ids: IdColumn, columns: list[int], options: DemandOptions
) -> Records:
    """Read a trip matrix as one scenario."""
    name, notes = table.name, table.notes
    record_format(name, f"a trip matrix of {counted(len(table), 'origin')}")
    table.record(ids.column, "origin", ids.reason)
    for column in columns:
        table.record(column, "destination", "named like a row")
    table.note(
        f"the columns are named like the rows, so this is one matrix of trips from rows "
        f"to columns; {option('scenarios')} takes columns as scenarios"
    )
    ids = ids._replace(of_zones=ids.of_zones or (False if ids.is_sure else None))
    as_rows = dict(zip(_plain(cells := table.texts(ids.column)), cells, strict=True))
    heads = label_array(as_rows.get(one, one) for one in _plain([table.names[c] for c in columns]))
    origins, destinations = ids.read(table, data), nodes_of(data, heads, ids.of_zones, name, notes)
    trips = read_numbers(table, columns, options.blank_as_zero)
    rows, places = np.nonzero(trips)
    records = Records(name, origins[rows], ("trips",), trips[rows, places, None])
    return at_trip_ends(records, destinations[places], options.trip_end, notes)


def _plain(ids: list[str]) -> list[str]:
    return [number[1] if (number := _PLAIN.fullmatch(one)) else one for one in ids]
