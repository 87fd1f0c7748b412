"""Which columns of a demand table say where a row is: ids, the ends of trips, or coordinates."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, some
from lexrob._model.crs import WGS84
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import Points, find_nodes, unknown_nodes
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
_PROBE = 200


class Locator(NamedTuple):
    """The columns that locate rows."""

    kind: str
    """One of "ids", "trips", "lon,lat", "x,y" and "layer"."""
    columns: tuple[int, ...]


def find_locator(
    table: Table, data: NetworkData, taken: Collection[int], is_layer: bool
) -> Locator:
    """Decide what locates the rows. The ``taken`` columns already have another use."""
    if (node := _free(table, header.NODE_NAMES, taken)) is not None and (
        not is_layer or _share_of_nodes(table, node, data.labels) == 1 or data.geometry is None
    ):
        return Locator("ids", (node,))
    points = Locator("layer", ()) if is_layer else find_coordinates(table, taken)
    origin, destination = _free(table, _ORIGINS, taken), _free(table, _DESTINATIONS, taken)
    if points is None and origin is not None and destination is not None:
        return Locator("trips", (origin, destination))
    named = _free(table, header.ID_NAMES, taken)
    if points is None:
        if named and _share_of_nodes(table, 0, data.labels) == 1 and not table.has_numbers(0):
            named = None  # the first column names nodes, so an "id" or a "zone" is something else
        return Locator("ids", (guess_ids(table, data.labels, taken) if named is None else named,))
    if named is None and table.names and 0 not in (*taken, *points.columns):
        unlike_weights = is_unnamed(table, 0) or names_an_id(table.names[0])
        named = 0 if unlike_weights or not table.has_numbers(0) else None
    if named is not None and _are_nodes(table, named, data):
        return Locator("ids", (named,))
    return points


def read_nodes(table: Table, column: int, labels: Labels) -> Ints:
    """Return the node of each row, and refuse ids that are no node's."""
    ids = table.ids(column)
    if isinstance(ids[0], str) and labels.values.dtype != object:
        ids = _as_integers(table, column, ids)
    found = find_nodes(labels, ids)
    if (found < 0).any() and table.keys and labels.values.dtype == object:
        # A frame's labels may be tuples or other objects, which its table holds as text.
        as_text = Labels(label_array(map(cell_text, labels.values)))
        found = np.where(found < 0, as_text.find(ids), found)
    if (found < 0).any():
        cause = unknown_nodes(labels, ids[found < 0])
        if len(table.names) > 2 and (labels.find(table.names[1:]) >= 0).all() and found.max() < 0:
            cause += ". The columns are named like nodes, but nodes must be rows"
        table.refuse(int(np.argmax(found < 0)), column, cause)
    return found


def _as_integers(table: Table, column: int, ids: NDArray[Any]) -> NDArray[Any]:
    """Restore whole numbers that a program has formatted: ``1.250``, ``42,0`` or ``4.20e+01``."""
    restored = ids.copy()
    for row, value in enumerate(table.parse(column).values.tolist()):
        if value.is_integer() and abs(value) < 2**53:
            # 007 is a label of its own, and 1.2E+10 has lost digits.
            digits = "".join(filter(str.isdigit, ids[row].lower().partition("e")[0]))
            only_digits = ids[row].isascii() and ids[row].isdigit()
            if not only_digits and len(digits) >= len(f"{abs(value):.0f}"):
                restored[row] = int(value)
    return restored


def read_points(table: Table, locator: Locator) -> Points:
    """Return the coordinates of each row."""
    degrees = locator.kind == "lon,lat"
    axes = [table.numbers(column, negative=True, small=degrees) for column in locator.columns]
    return Points(np.column_stack(axes), WGS84 if degrees else None)


def guess_ids(table: Table, labels: Labels, taken: Collection[int] = ()) -> int:
    """Choose the id column of a table that gives it no usual name."""
    free = [column for column in range(len(table.names)) if column not in taken]
    if not free:
        raise InputError(f"{table.name}: there is no column of node ids; name it 'node'")
    first = free[0]
    _check_header(table, free, labels)
    if not is_unnamed(table, first) and _share_of_nodes(table, first, labels) > 0.5:
        if table.has_numbers(first) and not names_an_id(table.names[first]) and len(free) > 1:
            _note_choice(table, first)
        return first
    for column in free[1:]:
        likely = names_an_id(table.names[column]) or not table.has_numbers(column)
        if likely and _share_of_nodes(table, column, labels) > 0.5:
            return column
    if len(free) > 2 and not table.keys and is_unnamed(table, first) and counts_rows(table, first):
        second, sample = free[1], table.texts(free[1])[:_PROBE]
        if len(set(sample)) == len(sample) and _share_of_nodes(table, second, labels) == 1:
            is_first = _share_of_nodes(table, first, labels) == 1
            return _note_choice(table, first if is_first else second)
    return first


def _note_choice(table: Table, column: int) -> int:
    if not (table.keys and column == 0):  # a data frame is matched by its index
        table.notes.append(
            f"{table.name}: took column {table.title(column)} for the node ids; "
            "name the right one 'node' to be sure"
        )
    return column


def _check_header(table: Table, columns: list[int], labels: Labels) -> None:
    """Refuse a table whose supposed header is really its first row of data."""
    names = [table.names[column] for column in columns]
    if table.keys or not names[0]:
        return
    if all(map(is_number, names)) or (
        labels.find(names[:1])[0] >= 0 and (len(names) == 1 or any(map(is_number, names[1:])))
    ):
        raise InputError(
            f"{table.name}: the header is missing: {some(names)} looks like data. Add a first row "
            "that names the columns, such as node,morning,evening or lon,lat,morning,evening"
        )


def _free(table: Table, names: Sequence[str], taken: Collection[int]) -> int | None:
    found = (table.find(name) for name in names)
    return next((column for column in found if column is not None and column not in taken), None)


def find_coordinates(table: Table, taken: Collection[int]) -> Locator | None:
    """Return the two columns of coordinates, if there are any."""
    degrees, plane = (header.LONGITUDES, header.LATITUDES), (header.EASTINGS, header.NORTHINGS)
    for kind, (first, second) in ("lon,lat", degrees), ("x,y", plane):
        x, y = _free(table, first, taken), _free(table, second, taken)
        if x is not None and y is not None:
            return Locator(kind, (x, y))
    for x, name in enumerate(map(header.name_key, table.names)):  # such as pickup_lon
        for ending in filter(name.endswith, header.LONGITUDES):
            y = _free(
                table, [name.removesuffix(ending) + other for other in header.LATITUDES], taken
            )
            if y is not None and x not in taken:
                table.notes.append(
                    f"{table.name}: the points are {table.title(x)}, {table.title(y)}"
                )
                return Locator("lon,lat", (x, y))
    return None


def _are_nodes(table: Table, column: int, data: NetworkData) -> bool:
    """Whether an id beside coordinates means nodes, and does not just number the points."""
    share = _share_of_nodes(table, column, data.labels)
    if data.geometry is None:
        return share > 0.5 and not (is_unnamed(table, column) and counts_rows(table, column))
    # Small integers are node ids by chance on any network that numbers its nodes.
    by_chance = np.abs(table.parse(column, small=True).values) <= 100 * len(data.labels) + 10_000
    return share > 0.5 and not by_chance.any()


def _share_of_nodes(table: Table, column: int, labels: Labels) -> float:
    sample = label_array(table.texts(column)[:_PROBE])
    return float(np.mean(find_nodes(labels, sample) >= 0))
