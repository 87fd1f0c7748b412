"""Which columns of a table hold points, told by their names and by where their values lie."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._base.lazy import lazy
from lexrob._model.crs import WGS84, transform
from lexrob._readers.demand.column_names import END_WORDS, name_pairs
from lexrob._readers.demand.point_cells import has_shapes, is_pair, pair_in, points_in_cells
from lexrob._readers.demand.probe import Probe
from lexrob._readers.demand.records import Points
from lexrob._readers.demand.snap import has_coordinates
from lexrob._readers.tables import header
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.table import Table

_DEGREES = (
    re.compile(r"(?:longitud\w*|long?|lng|lae?ngengrad|leng[td]egra+d)\b"),
    re.compile(r"(?:latitud\w*|lat|breitengrad|bre+d[td]egra+d)\b"),
)
_PLANE = (
    re.compile(r"\b(?:x(?=coord|\b)|e\b|east(?:ings?)?\b|rechtswert)|(?<=coord)x\b"),
    re.compile(r"\b(?:y(?=coord|\b)|n\b|north(?:ings?)?\b|hochwert)|(?<=coord)y\b"),
)
_OF_A_PLACE = re.compile(r"[ck]oord|point|centroid|\b(?:utm|pos|loc|geo)\b")
_USUAL_NAMES = (
    (header.LONGITUDES, header.LATITUDES, WGS84),
    (header.EASTINGS, header.NORTHINGS, None),
)


class PointColumns(NamedTuple):
    """The x and the y of each row, or one column whose cells are points or polygons."""

    columns: tuple[int, ...]
    crs: str | None
    """None means the network's own system."""
    reason: str
    label: str = ""
    """What the names say beside the axis, such as "pickup"."""
    swapped: bool = False
    """Whether each cell has the y first."""

    @property
    def end(self) -> int | None:
        """0 for the origin of a trip and 1 for its destination, if the names tell."""
        told = [end for end, mark in enumerate(END_WORDS) if mark.search(self.label + " ")]
        return told[0] if len(told) == 1 else {"1": 0, "2": 1}.get(self.label)

    def read(self, table: Table, lenient: bool = False) -> Points:
        """Return each row's point. If ``lenient``, one that cannot be read is NaN."""
        if len(self.columns) == 1:
            xy, crs = points_in_cells(table, self.columns[0], lenient)
            return Points(xy[:, ::-1] if self.swapped else xy, crs or self.crs)
        small = self.crs == WGS84
        axes = [
            table.parse(column, small=True).values
            if lenient
            else table.numbers(column, negative=True, small=small)
            for column in self.columns
        ]
        return Points(np.column_stack(axes), self.crs)


class PointFinder:
    """Finds the points in the free columns of a table."""

    def __init__(self, probe: Probe) -> None:
        self.probe = probe

    def all(self) -> list[PointColumns]:
        """Return every way in which the table gives points, the surest first."""
        found: list[PointColumns] = []
        used: set[int] = set()
        for search in self._by_names, self._in_cells, self._by_values:
            for points in search():
                if used.isdisjoint(points.columns):
                    found.append(points)
                    used.update(points.columns)
        return found

    def named(self, columns: Sequence[int], reason: str) -> PointColumns:
        """Return the points in the columns that the user named."""
        for points in self.all():
            if set(points.columns) == set(columns) and "name" in points.reason:
                return points._replace(reason=reason)
        if len(columns) == 1:
            return self._cell(columns[0])._replace(reason=reason)
        xy = np.column_stack([*map(self.probe.values, columns)])
        return PointColumns(tuple(columns), next(self._systems(xy), None), reason)

    def doubtful(self) -> tuple[int, int] | None:
        """Return two columns that look like coordinates, wherever the network lies."""
        for pair in pairwise(self._axes):
            x, y = map(self.probe.numbers, pair)
            spread, apart = max(np.ptp(x), np.ptp(y)), abs(x[0] - y[0])
            if 0 < spread < min(apart, max(abs(x[0]), abs(y[0])) / 50):
                return pair
        return None

    def _by_names(self) -> Iterator[PointColumns]:
        probe = self.probe
        for xs, ys, crs in _USUAL_NAMES:
            if (x := probe.find(*xs)) is not None and (y := probe.find(*ys)) is not None:
                yield PointColumns((x, y), crs, "by its name")
        for x, y, label in name_pairs(probe.names, _DEGREES):
            if len(latitudes := probe.numbers(y)) and np.median(np.abs(latitudes)) <= 90:
                yield PointColumns((x, y), WGS84, "by its name", label)
        for x, y, label in name_pairs(probe.names, _PLANE):
            if found := self._on_the_map(x, y):
                yield found._replace(reason="by its name and its values", label=label)
            elif _OF_A_PLACE.search(label) or any(mark.fullmatch(label) for mark in END_WORDS):
                yield PointColumns((x, y), None, "by its name", label)

    def _in_cells(self) -> Iterator[PointColumns]:
        probe, is_grid = self.probe, isinstance(self.probe.data.labels.label(0), tuple)
        for column in probe.names:
            if not isinstance(stored := probe.top.columns[column], str):
                continue
            cell = stored.lstrip("\n").partition("\n")[0]
            if has_shapes(probe.top, column):
                yield self._cell(column)
            elif pair_in(cell) and not probe.share_of_nodes(column) and not is_grid:
                # Such a cell could also be a number with a decimal comma, or a remark.
                is_plain = is_pair(cell) and not is_number(cell)
                xy = points_in_cells(probe.top, column, True)[0]
                if is_plain or (self._is_far_out and any(self._fits(xy) + self._fits(xy[:, ::-1]))):
                    yield self._cell(column)

    def _by_values(self) -> Iterator[PointColumns]:
        for x, y in pairwise(self._axes):
            if found := self._on_the_map(x, y) or self._on_the_map(y, x):
                yield found

    @lazy
    def _axes(self) -> list[int]:
        """The columns that could be axes. Degrees have fractions, and projected ones are large."""
        sizes = {column: np.abs(self.probe.numbers(column)) for column in self.probe.names}
        return [column for column, one in sizes.items() if (one > 1e4).any() or (one % 1).any()]

    def _cell(self, column: int) -> PointColumns:
        """A pair may have its latitude first, which shows in where it lies."""
        top, label = self.probe.top, self.probe.names.get(column, "")
        found = PointColumns((column,), None, "by its cells", label)
        with suppress(InputError):  # reading the column reports it, if it is the place
            xy = points_in_cells(top, column, True)[0]
            for swapped in (False, True)[: 2 - has_shapes(top, column)]:
                for crs in self._systems(xy[:, ::-1] if swapped else xy):
                    reason = found.reason + ", with the y or the latitude first" * swapped
                    return PointColumns((column,), crs, reason, label, swapped)
        return found

    def _on_the_map(self, x: int, y: int) -> PointColumns | None:
        """Take two columns for points if they lie at the network, and hardly by chance."""
        if x in self._axes and y in self._axes and self._is_far_out:
            for crs in self._systems(np.column_stack([*map(self.probe.values, (x, y))])):
                return PointColumns((x, y), crs, "its values lie at the network")
        return None

    def _systems(self, xy: Floats) -> Iterator[str | None]:
        """Yield the systems in which some points lie at the network."""
        return (crs for crs, fits in zip(self._boxes, self._fits(xy), strict=True) if fits)

    def _fits(self, xy: Floats) -> list[bool]:
        xy = xy[np.isfinite(xy).all(axis=1)]
        inside = [((low <= xy) & (xy <= high)).all(axis=1) for low, high in self._boxes.values()]
        return [bool(rows.sum() > 0.7 * len(xy)) for rows in inside]

    @lazy
    def _boxes(self) -> dict[str | None, Floats]:
        """The corners of a box round the network, in its own system and in degrees."""
        geometry = self.probe.data.geometry
        if geometry is None or not has_coordinates(self.probe.data):
            return {}
        corners = np.array([np.nanmin(geometry.xy, axis=0), np.nanmax(geometry.xy, axis=0)])
        boxes: dict[str | None, Floats] = {None: corners}
        if geometry.crs is not None and not geometry.geographic:
            with suppress(InputError):
                boxes[WGS84] = transform(corners, geometry.crs, WGS84)
        return {
            crs: box + np.ptp(box, axis=0).max() * np.array([[-0.25], [0.25]])
            for crs, box in boxes.items()
        }

    @lazy
    def _is_far_out(self) -> bool:
        """Whether the network lies so far from (0, 0) that weights would not fall on it."""
        geometry = self.probe.data.geometry
        if geometry is None or None not in self._boxes:
            return False
        box = self._boxes[None]
        least = np.maximum(np.ptp(box, axis=0), 0 if geometry.geographic else 1e4)
        return bool((np.abs(box).min(axis=0) > least).any())
