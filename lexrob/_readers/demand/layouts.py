"""The layouts of a demand table: wide, long, trips, and raw events."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import counted, some
from lexrob._base.evidence import record_format
from lexrob._base.spelling import option
from lexrob._model.network import NetworkData
from lexrob._readers.demand.dates import PERIOD_NAMES, periods
from lexrob._readers.demand.frames import filled_rows
from lexrob._readers.demand.records import DemandOptions, Points, Records
from lexrob._readers.demand.roles import COUNT, check_alike, column_roles
from lexrob._readers.demand.trip_matrix import is_trip_matrix, matrix_records
from lexrob._readers.demand.trips import at_trip_ends, refuse_trip_end
from lexrob._readers.layers import Layer
from lexrob._readers.tables.scenarios import read_numbers, without_total_row
from lexrob._readers.tables.table import Table


def table_records(
    table: Table, data: NetworkData, options: DemandOptions, layer: Layer | None = None
) -> Records:
    """Read the demand of a table, or of a layer's attributes. Notes go to the table's."""
    if not len(table):
        raise table.error("there are no rows of demand")
    locators, ends, group, columns, are_named = column_roles(table, data, options, layer)
    if layer is None:
        labelled = [column for end in ends for column in end.columns]
        table = without_total_row(table, labelled + ([] if group is None else [group]), columns)
    is_wide, ids = group is None and len(ends) == 1, ends[0].ids
    if is_wide and ids and not are_named and is_trip_matrix(table, ids, columns):
        return matrix_records(table, data, ids, columns, options)
    layout = "trips" if ends[1:] else "events" if not columns else "wide" if is_wide else "long"
    record_format(
        table.name, f"a {'layer' if layer else 'table'} of {counted(len(table), 'row')}: {layout}"
    )
    if not ends[1:]:
        refuse_trip_end(table.name, options.trip_end)

    labels = tuple(map(table.label, columns)) or (COUNT,)
    roles = ("origin", "destination") if ends[1:] else ("place",)
    # Ids are read at both ends, so that a wrong one shows. A point that is not used may be blank.
    places = [
        locators.read(table, end, role)
        for end, role in zip(ends, roles, strict=True)
        if end.ids or options.trip_end in (role, "both") or not ends[1:]
    ]
    if columns and is_wide and not all(isinstance(table.columns[one], str) for one in columns):
        filled, weights = filled_rows(table, columns, options.blank_as_zero)
        records = Records(table.name, places[0], labels, weights, filled=filled)
    else:
        records = Records(table.name, places[0], labels, _weights(table, columns, options))
    if not are_named:
        check_alike(table, columns, records.weights)
    if group is not None:
        scenarios, groups = _groups(table, group, options)
        records = replace(records, scenarios=scenarios, groups=groups)
    if ends[1:]:
        return at_trip_ends(records, places[-1], options.trip_end, table.notes)
    if columns and not options.period:
        _note_repeats(table, records, data)
    return records


def _weights(table: Table, columns: list[int], options: DemandOptions) -> Floats:
    if columns:
        return read_numbers(table, columns, options.blank_as_zero)
    table.note(f"each of its {counted(len(table), 'row')} counts as 1")
    return np.ones((len(table), 1))


def _groups(table: Table, column: int, options: DemandOptions) -> tuple[tuple[Hashable, ...], Ints]:
    """Return the scenarios and each row's. Periods follow the calendar, and the rest the file."""
    if options.period is not None:
        rows = periods(table, column, options.period, options.date_order)
        present, groups = np.unique(rows, return_inverse=True)
        return tuple(PERIOD_NAMES[options.period][one] for one in present), groups
    cells = table.texts(column)
    if "" in cells:
        table.refuse(cells.index(""), column, "the cell is blank, so the row is in no scenario")
    numbers = {name: number for number, name in enumerate(dict.fromkeys(cells))}
    if len({name.casefold() for name in numbers}) < len(numbers):
        table.note("scenarios that differ only in letter case stay apart")
    return tuple(numbers), np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))


def _note_repeats(table: Table, records: Records, data: NetworkData) -> None:
    if isinstance(records.places, Points):
        return
    keys = records.places
    if records.groups is not None:
        keys = keys * len(records.scenarios) + records.groups
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    if len(first) < len(keys):
        repeated = np.unique(records.places[first[counts > 1]])
        advice = f"; if a column names their scenarios, use {option('group_by')}"
        advice = advice if records.groups is None else ""
        table.note(
            f"added up the repeated rows of {counted(len(repeated), 'node')} "
            f"({some(data.labels.take(repeated[:6]))}){advice}"
        )
