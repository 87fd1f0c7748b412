"""The role of each column of a demand table: the place, the scenario's name, a weight, or none."""

import re
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import some
from lexrob._base.spelling import bare, option
from lexrob._model.network import NetworkData
from lexrob._readers.demand.column_names import names_another_measure, not_demand
from lexrob._readers.demand.dates import date_column
from lexrob._readers.demand.locators import Locator, Locators
from lexrob._readers.demand.probe import Probe
from lexrob._readers.demand.records import DemandOptions
from lexrob._readers.layers import Layer
from lexrob._readers.tables.header import split_names, words
from lexrob._readers.tables.scenarios import (
    counts_rows,
    no_scenarios,
    number_columns,
    scenario_columns,
    wanted_names,
)
from lexrob._readers.tables.table import Table

COUNT = "count"
"""The name of the scenario of a table without weights."""

_WEIGHT_NAMES = ("weight", "demand", "count", "value", "volume", "trips", "total")
_ROW_NUMBER = re.compile(r"|1|x|s n|field 1|row|serial|seq|rank|cat|site|point|num|number|ref")
"""The `words` of a column that may count the rows, as R's ``...1`` and ``X`` do."""
_TRIPS = ("trips", "volume", "flow", "count")
_UNLIKE = 100
"""The ratio of typical values, with no column in between, at which columns are unlike."""
_SAMPLE = 1000


class Roles(NamedTuple):
    """What the columns of a table are for."""

    locators: Locators
    ends: tuple[Locator, ...]
    """One, or the two ends of trips."""
    group: int | None
    """The column that says which scenario a row belongs to."""
    weights: list[int]
    """Empty if rows are counted."""
    are_named: bool
    """Whether the user chose ``weights``."""


def column_roles(
    table: Table, data: NetworkData, options: DemandOptions, layer: Layer | None
) -> Roles:
    """Decide the role of each column, and record the reasons. Notes go to the table's."""
    group = _group_column(table, options)
    chosen = _chosen_columns(table, options, group)
    taken = [] if group is None else [group]
    probe = Probe(table, data, taken + chosen)
    locators = Locators(probe, layer)
    ends = locators.choose(options.node_column, split_names(options.point_columns))
    taken += [column for end in ends for column in end.columns]
    if chosen or _counts_rows(table, options, group):
        for column in sorted({*probe.free} - {*taken}):
            table.record(column, "left out", "not among those named")
        return Roles(locators, ends, group, chosen, True)
    others = _not_demand(probe) | locators.other_places()
    if group is not None:
        return Roles(locators, ends, group, _weight_column(table, taken, others, options), False)
    columns = scenario_columns(table, taken, None, others)
    if not columns and len(ends) == 1 and ends[0].points is None and len(table.names) > 1:
        raise no_scenarios(table)
    if len(columns) > 1:
        _check_trips(probe, ends, columns)
    if columns and layer is not None and ends[0].ids is None:
        names = table.listed(columns)
        table.note(f"the scenarios are {names}; {option('scenarios')} picks others")
    return Roles(locators, ends, None, columns, False)


def _check_trips(probe: Probe, ends: tuple[Locator, ...], columns: list[int]) -> None:
    """Refuse what else trips may have: a second end under any name, or measures beside a count."""
    table, ids, way_on = probe.table, ends[0].ids, f"the scenarios with {option('scenarios')}"
    if ends[1:]:
        if (trips := probe.find(*_TRIPS)) in columns and trips is not None:
            for other in (
                one for one in columns if probe.names[trips] not in words(table.names[one])
            ):
                raise table.error(
                    f"{table.title(trips)} counts the trips, so "
                    f"{table.title(other)} may be something else. Name {way_on}"
                )
    elif ids and not ids.is_sure and (after := ids.column + 1) in columns:
        first, second = ({*probe.top.texts(one)} for one in (ids.column, after))
        repeats = 4 * len(first) <= 3 * len(probe.top)
        overlap = 2 * len(first & second) >= min(len(first), len(second)) > 1
        if repeats and overlap and probe.share_of_nodes(after) == 1:
            raise table.error(
                f"{table.title(ids.column)} and {table.title(after)} look like the "
                f"two ends of trips. If so, call them origin,destination; or name {way_on}"
            )


def check_alike(table: Table, columns: list[int], weights: Floats) -> None:
    """Refuse columns too unlike to be scenarios of one demand, unless named as a series."""
    names = [table.names[column] for column in columns]
    is_series = len({re.sub(r"[\d\W_]+", "", name) for name in names}) < 2
    if (is_series and len(names) != 1) or not len(weights):
        return
    sample = weights[:: len(weights) // _SAMPLE + 1]
    low, typical, high = np.quantile(sample, [0, 0.5, 1], axis=0)
    order = [one for one in np.argsort(typical).tolist() if typical[one] > 0]
    gaps = np.flatnonzero(typical[order[1:]] / _UNLIKE > typical[order[:-1]])
    is_narrow = (low < high) & (high - low < low / 50) & (len(sample) > 2)
    odd = [one for one, name in enumerate(names) if names_another_measure(words(name))]
    if odd and len(odd) < len(names):
        why = "is named like another measure"
    elif is_narrow.any() and (high / 2 > low).any():
        odd = np.flatnonzero(is_narrow).tolist()
        why = (
            f"only runs from {low[odd[0]]:.10g} to {high[odd[0]]:.10g}, as codes and coordinates do"
        )
    elif len(gaps):
        odd, rest = sorted([order[gaps[0] + 1 :], order[: gaps[0] + 1]], key=len)
        why = f"is typically {typical[odd[0]]:,.6g}, and {names[rest[0]]!r} {typical[rest[0]]:,.6g}"
    else:
        if is_series and is_narrow[0] and table.find(*_WEIGHT_NAMES) != columns[0]:
            table.note(
                f"the weights in {names[0]!r} only run from {low[0]:.10g} to "
                f"{high[0]:.10g}. If they are codes, {option('scenarios', COUNT)} counts the rows"
            )
        return
    raise table.error(
        f"the columns {some(names, 12)} are too unlike to be scenarios of one "
        f"demand: {names[odd[0]]!r} {why}. Name the scenarios with {option('scenarios')}, or count "
        f"each row as 1 with {option('scenarios', COUNT)}"
    )


def _not_demand(probe: Probe) -> dict[int, str]:
    """Say what each column is whose name rules out demand, unless its values belie the name."""
    found = {}
    for column, name in probe.names.items():
        if _ROW_NUMBER.fullmatch(name) and len(probe.table) > 2 and counts_rows(probe.top, column):
            found[column] = "it counts the rows"
        elif (kind := not_demand(name)) and _bears_out(probe.numbers(column), name, kind):
            found[column] = kind
    return found


def _bears_out(values: Floats, name: str, kind: str) -> bool:
    """A code has no fractions, and a year is one of the calendar."""
    if name == "year":
        return bool(((values > 1800) & (values < 2200)).all())
    return kind != "a code" or "tract" in name or not (values % 1).any()


def _group_column(table: Table, options: DemandOptions) -> int | None:
    """Return the column that says which scenario a row belongs to, if the layout has one."""
    group: int | None
    if options.group_by is not None:
        group, reason = table.column(options.group_by), f"named by {bare('group_by')}"
    elif options.period is not None:
        group, reason = date_column(table, options.period), "the only column of dates"
    elif table.find("variable") is not None and table.find("value") is not None:
        group, reason = table.column("variable"), "named as by pandas' melt"
    else:
        group, reason = table.find("scenario", "scenario_id", "scenario_name"), "by its name"
    if group is not None:
        table.record(group, "scenario of the row", reason)
    return group


def _chosen_columns(table: Table, options: DemandOptions, group: int | None) -> list[int]:
    """Return the columns of weights that the user named."""
    if options.weight is not None:
        column = table.column(options.weight)
        table.record(column, "weight", f"named by {bare('weight')}")
        return [column]
    if options.scenarios is None or group is not None or _counts_rows(table, options, group):
        return []
    return scenario_columns(table, (), options.scenarios)


def _counts_rows(table: Table, options: DemandOptions, group: int | None) -> bool:
    """Whether the user asked for the scenario in which each row counts 1."""
    asked = options.scenarios is not None and wanted_names(options.scenarios) == [COUNT]
    return asked and group is None and table.find(COUNT) is None


def _weight_column(
    table: Table, taken: list[int], others: dict[int, str], options: DemandOptions
) -> list[int]:
    """Return the one column of weights of a long table, or none if rows are to be counted."""
    numeric, _ = number_columns(table, taken, others)
    named = table.find(*_WEIGHT_NAMES)
    by_hand = options.group_by is not None or options.period is not None
    for column in numeric:
        table.record(column, "left out", "not named as the weight")
    if named is not None and named not in taken:
        if by_hand or len(numeric) > 1:
            table.note(f"the weights are in column {table.title(named)}")
        table.record(named, "weight", "by its name")
        return [named]
    names = table.listed(numeric)
    if len(numeric) > 1 and not by_hand:
        raise table.error(f"which of {names} holds the weights? Name it with {option('weight')}")
    if numeric and not by_hand:
        table.record(numeric[0], "weight", "the only numbers left")
        return numeric
    unused = sorted({*numeric, *(one for one in others if table.has_numbers(one))} - {*taken})
    if unused:
        names = table.listed(unused)
        table.note(f"left out {names}; {option('weight')} names a column of weights")
    return []
