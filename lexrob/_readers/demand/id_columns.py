"""Which column of a table names the nodes or the zones, and reading it."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._base.errors import some
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.column_names import END_WORDS, name_pairs
from lexrob._readers.demand.probe import Probe
from lexrob._readers.demand.records import find_nodes, unknown_nodes
from lexrob._readers.demand.zones import names_zones, zone_labels, zone_nodes
from lexrob._readers.own_ids import check_own_ids
from lexrob._readers.tables import header
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import counts_rows, is_unnamed, names_an_id
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import cell_text

_ORIGINS = ("origin", "orig_taz", "o_zone_id", "origin_id", "origin_zone", "from_zone_id", "orig")
_DESTINATIONS = (
    *("destination", "dest_taz", "d_zone_id", "destination_id", "destination_zone"),
    *("to_zone_id", "dest"),
)
_OTHER_ENDS = (
    *(("i", "j"), ("node1", "node2"), ("zone1", "zone2"), ("id1", "id2"), ("a_node", "b_node")),
    *(("node_a", "node_b"), ("otaz", "dtaz"), ("ozone", "dzone")),
    *(("from_node", "to_node"), ("from_no", "to_no"), ("zone_i", "zone_j")),
)
_OF_NODES = re.compile(
    r"(?!.*\bper )(?:.+ )?(?:nearest|closest|snap)?(?:node|vertex|junction|osm ?id)(?: ?ids?)?|"
    r"(?:nearest|closest|snapped)(?: nodes| id| vid| to)?|nn|nid|vid"
)
_OF_A_PLACE = re.compile(r"(?:(?:zone|taz|node|station|stop|location|vertex|geo)? ?(?:id|code)?)")


class IdColumn(NamedTuple):
    """A column of node ids or of zones."""

    column: int
    reason: str
    is_sure: bool = False
    """Whether its name says so, unlike ``id``, which may only number the rows."""
    of_zones: bool | None = False
    """None if only the ids can tell."""

    def read(self, table: Table, data: NetworkData) -> Ints:
        """Return the node of each row, and refuse ids that are no node's."""
        labels, column = data.labels, self.column
        ids = table.ids(column)
        if isinstance(ids[0], str) and labels.values.dtype != object:
            ids = _as_integers(table, column, ids)
        if (zones := zone_nodes(data, ids, self.of_zones, table.name, table.notes)) is not None:
            return zones
        check_own_ids(data, ids, table.name)
        found = find_nodes(labels, ids)
        if (found < 0).any() and table.keys and labels.values.dtype == object:
            # A frame's labels may be tuples or other objects, which its table holds as text.
            as_text = Labels(label_array(map(cell_text, labels.values)))
            found = np.where(found < 0, as_text.find(ids), found)
        if (found < 0).any():
            cause, others = unknown_nodes(labels, ids[found < 0]), table.names[1:]
            if len(others) > 1 and (labels.find(others) >= 0).all() and found.max() < 0:
                cause += ". The columns are named like nodes, but nodes must be rows"
            table.refuse(int(np.argmax(found < 0)), column, cause)
        return found


def id_column(probe: Probe, column: int, reason: str, is_sure: bool = False) -> IdColumn:
    """Take a column for ids, which are zones if its name says so."""
    return IdColumn(column, reason, is_sure, names_zones(probe.names.get(column, "")))


def node_columns(probe: Probe) -> list[int]:
    """Return the columns that are named for nodes, the likeliest first."""
    usual = [column for column in map(probe.find, header.NODE_NAMES) if column is not None]
    ends = {column for x, y, _ in _named_ends(probe) for column in (x, y)}
    others = [column for column, name in probe.names.items() if _OF_NODES.fullmatch(name)]
    others = [column for column in others if not (probe.numbers(column) % 1).any()]
    found = [column for column in dict.fromkeys(usual + others) if column not in ends]
    if len(found) > 1:
        found.sort(key=lambda one: (not probe.holds_nodes(one), counts_rows(probe.table, one)))
    return found


def trip_columns(probe: Probe) -> tuple[IdColumn, ...]:
    """Return the columns of the origins and the destinations, if there are any."""
    origin, destination = probe.find(*_ORIGINS), probe.find(*_DESTINATIONS)
    pairs = [] if origin is None or destination is None else [(origin, destination)]
    zones = zone_labels(probe.data)
    pairs += [
        (first, second)
        for first, second, shared in _named_ends(probe)
        if probe.holds_nodes(first) or (zones and probe.share_of_nodes(first, zones) > 0.5)
        # Beside ids, trips_from and trips_to are counts, which may be node ids by chance.
        if _OF_A_PLACE.fullmatch(shared) or _OF_NODES.fullmatch(shared) or not probe.is_small(first)
    ]
    if not pairs or (pairs[0] != (origin, destination) and _is_by_place(probe, pairs[0])):
        return ()
    name = probe.names[pairs[0][0]]
    of_nodes = bool(re.search("node|vertex|osm", name))
    of_zones = False if of_nodes else names_zones(name) or None
    return tuple(IdColumn(column, "by its name", of_nodes, of_zones) for column in pairs[0])


def _is_by_place(probe: Probe, ends: tuple[int, int]) -> bool:
    """Whether a table lists each place once, so that ``pickup,dropoff`` are counts."""
    first = next(column for column in probe.names if column or not is_unnamed(probe.table, 0))
    if probe.names[ends[0]] in ("from", "source", "u") or " " in probe.names[ends[0]]:
        return False
    if first in ends or probe.repeats(first) or not probe.holds_nodes(first):
        return False
    is_named = names_zones(probe.names[first])
    return is_named or not counts_rows(probe.table, first)


def _named_ends(probe: Probe) -> list[tuple[int, int, str]]:
    """Return the columns that are named as two ends, and the words that they share."""
    found = [*name_pairs(probe.names, END_WORDS)]
    pairs = [(probe.find(first), probe.find(second)) for first, second in _OTHER_ENDS]
    place, second = probe.find(*header.ID_NAMES), probe.find(*_DESTINATIONS, "to", "target")
    if not found and place is not None and second is not None:
        pairs += [(place, second)] if probe.repeats(place) and probe.holds_nodes(second) else []
    return found + [(x, y, "") for x, y in pairs if x is not None and y is not None]


def likeliest_ids(probe: Probe, names: tuple[str, ...]) -> IdColumn:
    """Choose the ids of a table that has no other place, by one of some names or by its cells."""
    table, free = probe.table, [*probe.names]
    if not free:
        raise table.error("there is no column of node ids; name it 'node'")
    first, named = free[0], probe.find(*names)
    if named is None:
        check_header(table, free, probe.data.labels)
    elif names_zones(probe.names[named]) and probe.data.zone_ids is not None:
        return id_column(probe, named, "by its name")
    # Text and large numbers are no node ids by chance.
    for column in free:
        if not probe.is_small(column) and probe.share_of_nodes(column) > 0.5:
            is_rival = named is not None and not probe.is_small(named) and probe.holds_nodes(named)
            return id_column(probe, named if named and is_rival else column, "it holds node ids")
    if named is not None:
        return id_column(probe, named, "by its name")
    if not is_unnamed(table, first) and probe.holds_nodes(first):
        if not names_an_id(table.names[first]) and len(free) > 1:
            _note_choice(table, first)
        return id_column(probe, first, "it is the first, and holds node ids")
    for column in free[1:]:
        if names_an_id(table.names[column]) and probe.holds_nodes(column):
            return id_column(probe, column, "it is named like an id, and holds node ids")
    if len(free) > 2 and not table.keys and is_unnamed(table, first) and counts_rows(table, first):
        second = free[1]
        if not probe.repeats(second) and probe.share_of_nodes(second) == 1:
            if probe.share_of_nodes(first) < 1:
                _note_choice(table, second)
                return id_column(probe, second, "it holds node ids")
            if len(table) == len(probe.data.labels):  # a shorter index is questioned anyway
                _note_choice(table, first)
    return id_column(probe, first, "it is the first")


def _as_integers(table: Table, column: int, ids: NDArray[Any]) -> NDArray[Any]:
    """Restore whole numbers that a program has formatted: ``1.250``, ``42,0`` or ``4.20e+01``."""
    restored = ids.copy()
    for row, value in enumerate(table.parse(column).values.tolist()):
        if value.is_integer() and abs(value) < 2**53:
            # 007 is a label of its own, and 1.2E+10 has lost digits. R's 1e+05 has not.
            digits = "".join(filter(str.isdigit, ids[row].lower().partition("e")[0]))
            only_digits = ids[row].isascii() and ids[row].isdigit()
            is_whole = len(digits) >= len(f"{abs(value):.0f}")
            if not only_digits and (is_whole or ("e+" in ids[row] and len(digits) < 5)):
                restored[row] = int(value)
    return restored


def _note_choice(table: Table, column: int) -> None:
    if not (table.keys and column == 0):  # a data frame is matched by its index
        table.note(
            f"took column {table.title(column)} for the node ids; "
            "name the right one 'node' to be sure"
        )


def check_header(table: Table, columns: list[int], labels: Labels) -> None:
    """Refuse a table whose supposed header is really its first row of data."""
    names = [table.names[column] for column in columns]
    if table.keys or not names[0]:
        return
    if all(map(is_number, names)) or (
        labels.find(names[:1])[0] >= 0 and (len(names) == 1 or any(map(is_number, names[1:])))
    ):
        raise table.error(
            f"the header is missing: {some(names)} looks like data. Add a first row "
            "that names the columns, such as node,morning,evening or lon,lat,morning,evening"
        )
