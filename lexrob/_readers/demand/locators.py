"""Where each row of a table is. Demand, candidates and existing facilities are all located here.

The order of evidence is: the user's options; a column named for nodes; points; the two ends of a
trip; any other ids. An id and a point in one row are compared.
"""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.evidence import record_role
from lexrob._base.spelling import bare, option
from lexrob._model.labels import label_array
from lexrob._readers.demand.agreement import disagreement
from lexrob._readers.demand.id_columns import (
    IdColumn,
    check_header,
    id_column,
    likeliest_ids,
    node_columns,
    trip_columns,
)
from lexrob._readers.demand.point_cells import layer_points
from lexrob._readers.demand.point_columns import PointColumns, PointFinder
from lexrob._readers.demand.probe import Probe
from lexrob._readers.demand.records import Points, find_nodes
from lexrob._readers.demand.snap import has_coordinates
from lexrob._readers.layers import Layer
from lexrob._readers.tables.header import EASTINGS, ID_NAMES, LONGITUDES, words
from lexrob._readers.tables.scenarios import counts_rows, is_unnamed, names_an_id
from lexrob._readers.tables.table import Table

_ADDRESS = re.compile(r"\b(?:address|addr|street|location|geometry|geom|coord\w*)\b")
_NEAR_NODE = re.compile(
    r"(?!.*\bper )(?:.+ )?(?:nodes?|vertex|intersection|knoten|nodo|noeud|hub(?= )|near(?= ))"
    r"(?: (?:idx?|index|no|nr|num|number|fid|name|osm|nearest|left|right|cercano|proche))*|"
    r"(?:nearest|closest) .+"
)
_PLACES = ("location", "site", "place", "stop", "station", "zone")
_GIS_IDS = ("fid", "objectid", "oid", "gid", "ogc fid")
_PLAIN = {*map(words, LONGITUDES + EASTINGS)}


class Locator(NamedTuple):
    """What locates the rows, or one end of them: ids, points, or both."""

    ids: IdColumn | None = None
    points: PointColumns | Layer | None = None

    @property
    def columns(self) -> tuple[int, ...]:
        """The columns of the ids, or else those of the points."""
        if self.ids is not None:
            return (self.ids.column,)
        return self.points.columns if isinstance(self.points, PointColumns) else ()


class Locators:
    """Decides what locates the rows of a table, which may be the attributes of a ``layer``."""

    def __init__(
        self,
        probe: Probe,
        layer: Layer | None,
        id_names: tuple[str, ...] = ID_NAMES,
        has_options: bool = True,
    ) -> None:
        self.probe, self.table, self.data, self.layer = probe, probe.table, probe.data, layer
        self.id_names, self.has_options = id_names, has_options
        self.finder = PointFinder(probe)
        self.points, self.nodes = self.finder.all(), node_columns(probe)
        self.trips = trip_columns(probe)

    def choose(
        self, node_column: Hashable | None = None, point_columns: Sequence[Hashable] = ()
    ) -> tuple[Locator, ...]:
        """Return one locator, or those of the origins and the destinations of trips."""
        probe, table = self.probe, self.table
        if node_column is not None:
            reason = f"named by {bare('node_column')}"
            return (Locator(IdColumn(table.column(node_column), reason, True)),)
        if point_columns:
            columns = [*map(table.column, point_columns)]
            return (Locator(None, self.finder.named(columns, f"named by {bare('point_columns')}")),)
        point = self.layer or next(iter(self.points), None)
        if self.nodes and (not point or self._are_meant(self.nodes[0])):
            return (self._either(id_column(probe, self.nodes[0], "by its name", True), point),)
        if ends := self._trip_ends():
            return ends
        if isinstance(point, PointColumns) and len(table.names[point.columns[0]]) > 2:
            check_header(table, [*point.columns], self.data.labels)
        if point is not None:
            return (self._either(self._ids_beside_points(), point),)
        ids = likeliest_ids(probe, self.id_names)
        self.question_row_numbers(ids.column)
        return (Locator(ids),)

    def other_places(self) -> dict[int, str]:
        """Say what each column is that holds a place, whether or not it is the one in use."""
        probe = self.probe
        found = {c: "a coordinate" for points in self.points for c in points.columns}
        found |= dict.fromkeys(self.nodes, "an id")
        if not self.nodes:
            found |= {end.column: "an end of a trip" for end in self.trips}
        for column in probe.names.keys() - found.keys():
            if len(probe.numbers(column)) > 1 and not probe.is_small(column):
                found |= {column: "node ids"} if probe.share_of_nodes(column) == 1 else {}
        return found

    def read(self, table: Table, locator: Locator, role: str = "place") -> Ints | Points:
        """Return where each row is. ``table`` may have lost its row of totals."""
        ids, points = locator
        if ids is not None and (points is None or self._agree(table, ids, points)):
            kind = "zone" if ids.of_zones and self.data.zone_ids is not None else "node"
            table.record(ids.column, f"{role}: {kind}", ids.reason)
            return ids.read(table, self.data)
        assert points is not None
        if isinstance(points, Layer):
            record_role(table.name, "geometry", f"{role}: point", "the layer's own")
            return layer_points(points, table.notes)
        axes = ("longitude", "latitude") if points.crs else ("x", "y")
        for column, axis in zip(points.columns, axes if points.columns[1:] else ["point"]):  # noqa: B905
            table.record(column, f"{role}: {axis}", points.reason)
        is_plain = self.probe.names.get(points.columns[0]) in _PLAIN or "named" in points.reason
        if not is_plain and (points.columns[1:] or points.swapped):
            order = ", with the y or the latitude first" * points.swapped
            table.note(f"the points are {self._titles(points.columns)}{order}")
        return points.read(table)

    def _are_meant(self, column: int) -> bool:
        """Whether ids that are named for nodes can be this network's, unlike a shop's osmid."""
        if not has_coordinates(self.data):
            return True
        share = self.probe.share_of_nodes(column)
        return share == 1 if self.layer or self.data.is_numbered else share > 0.5

    def _either(self, ids: IdColumn | None, points: PointColumns | Layer | None) -> Locator:
        """Keep both only if they can be compared."""
        return Locator(ids) if ids and not has_coordinates(self.data) else Locator(ids, points)

    def _trip_ends(self) -> tuple[Locator, ...]:
        points = [next((one for one in self.points if one.end == end), None) for end in (0, 1)]
        # As in lon,lat,dest_lon,dest_lat. A stop without a start is one of a bus.
        if points[1] and len(self.points) == 2 and "stop" not in points[1].label:
            points[0] = next(one for one in self.points if one is not points[1])
        if not all(points):
            has_point = self.layer or self.points
            unplaced = has_point and not has_coordinates(self.data)
            return tuple(map(Locator, self.trips)) if not has_point or unplaced else ()
        if self.trips and self._are_nodes(self.trips[0]):
            return tuple(map(self._either, self.trips, points))
        return Locator(None, self.layer or points[0]), Locator(None, points[1])

    def _ids_beside_points(self) -> IdColumn | None:
        """Return ids that mean nodes, and do not just number the points."""
        probe, table = self.probe, self.table
        column = probe.find(*self.id_names)
        if column is None and 0 in probe.names and not any(0 in p.columns for p in self.points):
            is_id = is_unnamed(table, 0) or names_an_id(table.names[0]) or not table.has_numbers(0)
            column = 0 if is_id else None
        if column is None or (self.layer and has_coordinates(self.data)):
            return None
        if probe.names[column] in _GIS_IDS and len(table) != len(self.data.labels):
            return None
        ids = id_column(probe, column, "it holds node ids")
        return ids if self._are_nodes(ids) else None

    def _are_nodes(self, ids: IdColumn) -> bool:
        """Whether ids beside points mean nodes. Small numbers often do so by chance."""
        probe, column = self.probe, ids.column
        if has_coordinates(self.data):
            return probe.share_of_nodes(column) > 0.5 and (
                ids.is_sure or not probe.is_small(column)
            )
        if ids.of_zones and self.data.zone_ids is not None:
            return True
        lists_all = len(self.table) == len(self.data.labels) and not is_unnamed(self.table, column)
        is_id = ids.of_zones or lists_all or not counts_rows(self.table, column)
        return bool(is_id) and probe.share_of_nodes(column) > 0.5

    def _agree(self, table: Table, ids: IdColumn, points: PointColumns | Layer) -> bool:
        """Whether to go by the ids. If points contradict them, only made-up numbers give way."""
        data, title = self.data, table.title(ids.column)
        nodes = find_nodes(data.labels, label_array(table.texts(ids.column)))
        try:
            if isinstance(points, Layer):
                apart, far = disagreement(data, nodes, layer_points(points, [], lenient=True))
            else:
                apart, far = disagreement(data, nodes, points.read(table, lenient=True))
        except InputError:  # the points cannot be put on this network's map
            return True
        if data.is_numbered:
            with suppress(InputError):
                if not apart.any():
                    ids.read(table, data)  # refuses ids that are the layer's own, or no nodes
                    return True
            table.note(
                f"the rows go by their coordinates, since column {title} does not "
                "hold the numbers that lexrob gave to the nodes of the lines"
            )
            return False
        if not apart.any():
            return True
        row = int(np.argmax(far if far.any() else apart))
        found = (
            f"{table.where(row)}: the coordinates are not at node {table.cell(row, ids.column)} of "
            f"column {title}; ids and coordinates disagree in {counted(int(apart.sum()), 'row')} "
            f"of {len(table):,}"
        )
        if far.any() or apart.mean() > 0.5:
            raise InputError(f"{found}. {self._way_on(ids.column, Locator(None, points).columns)}")
        table.notes.append(f"{found}, and the ids count")
        return True

    def question_row_numbers(self, column: int) -> None:
        """Stop or warn if ids that run 1, 2, 3 may only number the rows."""
        probe, table = self.probe, self.table
        if len(table) < 2 or not counts_rows(table, column):
            return
        is_index = is_unnamed(table, column)
        title = "the index" if is_index and table.keys else f"column {table.title(column)}"
        if pair := self.finder.doubtful():
            raise table.error(
                f"{title} only counts the rows, and {self._titles(pair)} look "
                f"like coordinates. {self._way_on(column, pair)}"
            )
        if len(table) == self.data.client_count:
            return
        others = {other: name for other, name in probe.names.items() if other != column}
        rivals = [
            other
            for other, name in others.items()
            if names_an_id(name) or name in _PLACES or _NEAR_NODE.fullmatch(name)
            if probe.holds_nodes(other) and not counts_rows(table, other)
        ]
        for rival in rivals:
            if _NEAR_NODE.fullmatch(others[rival]) or not probe.repeats(rival):
                how = f"with {option('node_column')}" if self.has_options else "by naming it 'node'"
                raise table.error(
                    f"{title} only counts the rows, and {table.title(rival)} could "
                    f"hold the node ids. Say which does, {how}"
                )
        is_list = not self.has_options and len(table.names) > 1
        if is_index or is_list or rivals or any(map(_ADDRESS.search, others.values())):
            how = f"{option('node_column')} names" if self.has_options else "Name 'node'"
            table.note(
                f"took {title} for node ids, though it only counts the rows "
                f"({len(table):,}, for {counted(len(self.data.labels), 'node')}). "
                f"{how} the column of nodes"
            )

    def _way_on(self, column: int, points: tuple[int, ...]) -> str:
        if not self.has_options:
            return "Keep only the right one: a column 'node', or lon,lat or x,y"
        names = ",".join(self.table.names[one] for one in points) or "geometry"
        by_id = option("node_column", self.table.names[column] or None)
        return f"Say which is the place, with {option('point_columns', names)} or {by_id}"

    def _titles(self, columns: tuple[int, ...]) -> str:
        return ", ".join(map(self.table.title, columns))
