"""The shapes of edges: Shapely lines, WKT, WKB, or the coordinates of both ends in a row."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, starts_of
from lexrob._base.errors import InputError, MissingExtraError, require
from lexrob._base.evidence import record_role
from lexrob._model.crs import WGS84
from lexrob._model.geometry import Lines
from lexrob._readers.layers import Layer, is_geometry
from lexrob._readers.networks.georeference import Positions
from lexrob._readers.tables.ends import end_coordinates
from lexrob._readers.tables.shapes import SHAPE_NAMES, read_shapes, shape_column, shape_crs
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import MISSING, cell_text

_LINE = re.compile(
    r"\s*(?:SRID=\d+;)?(?:MULTI)?LINESTRING\s*+(?:ZM?|M)?[\s(]++([^()]*+)[\s)]++", re.IGNORECASE
)


class Drawing(NamedTuple):
    """The geometry in a table's rows."""

    columns: tuple[int, ...]
    """One of shapes, or four of coordinates."""
    positions: Positions
    """A shape for each row."""

    def layer(self, table: Table) -> Layer:
        """Return the geometry as a layer without attributes."""
        shapely = require("shapely", "geo", "joining the lines in a table")
        if len(self.columns) == 1:
            cells = table.texts(self.columns[0])
            geometries = read_shapes(cells)
            for row in np.flatnonzero(shapely.is_missing(geometries)):
                if cells[row].lower() not in MISSING:
                    table.refuse(int(row), self.columns[0], "this is not valid WKT or WKB")
        else:
            small = self.positions.crs == WGS84
            ends = [table.numbers(one, negative=True, small=small) for one in self.columns]
            geometries = shapely.linestrings(np.column_stack(ends).reshape(-1, 2, 2))
        return Layer(table.name, geometries, {}, self.positions.crs)


def drawing_of(table: Table, crs: str | None = None) -> Drawing | None:
    """Find the geometry in a table's rows. ``crs`` is that which its source states."""
    column = shape_column(table, "linestring")
    names, is_degrees = end_coordinates(table.names) if column is None else ((), False)
    if names:
        columns = tuple(map(table.column, names))
        with suppress(InputError):  # a doubtful decimal mark, in columns that may not be needed
            ends = np.column_stack([table.parse(one, small=is_degrees).values for one in columns])
            known = np.isfinite(ends).all(axis=1)
            lines = Lines(starts_of(np.where(known, 2, 0)), ends[known].reshape(-1, 2))
            for name in names:
                record_role(table.name, name, "coordinate of an end", "by its name")
            crs = WGS84 if is_degrees else crs
            return Drawing(columns, Positions(None, crs, lines if known.any() else None))
    if column is None and (column := table.find(*SHAPE_NAMES)) is None:
        return None
    table.record(column, "shape", "it holds geometry")
    shapes, notes = shapes_of(table.texts(column))
    return Drawing((column,), Positions(None, crs or shape_crs(table, column), shapes, notes))


def shapes_of(values: Sequence[Any]) -> tuple[Lines | None, tuple[str, ...]]:
    """Read lines given as WKT, WKB or Shapely objects. Anything else stands for a straight edge."""
    lines = [_line(value) for value in values]
    fault = "is not a line"
    if hard := [edge for edge, line in enumerate(lines) if line is None]:
        try:
            for edge, line in zip(hard, _merged([values[edge] for edge in hard]), strict=True):
                lines[edge] = line
        except MissingExtraError:
            fault = "is not a line in plain WKT, and the extra lexrob[geo] is missing"
    unread = sum(line is None for line in lines)
    notes = (f"the geometry of {unread:,} of the edges {fault}, so they are drawn straight",)
    sizes = np.array([0 if line is None else len(line) for line in lines], np.int64)
    points = [line for line in lines if line is not None and len(line)]
    shapes = Lines(starts_of(sizes), np.concatenate(points)) if points else None
    return shapes, notes if unread else ()


def _merged(values: list[Any]) -> list[Floats | None]:
    """Read lines through Shapely, which knows WKB and can merge the parts of a line."""
    shapely = require("shapely", "geo", "reading WKB")
    shapes = read_shapes([x.wkb_hex if is_geometry(x) else cell_text(x) for x in values])
    several = shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING
    with np.errstate(all="ignore"):
        shapes[several] = shapely.line_merge(shapes[several])
    shapes[shapely.get_type_id(shapes) != shapely.GeometryType.LINESTRING] = None
    starts = starts_of(shapely.get_num_coordinates(shapes))
    lines = np.split(shapely.get_coordinates(shapes), starts[1:-1])
    return [line if len(line) and np.isfinite(line).all() else None for line in lines]


def _line(value: Any) -> Floats | Sequence[float] | None:
    """Return a line's points; () for no geometry, and None for one that is not understood."""
    if value is None or isinstance(value, float) or (isinstance(value, str) and not value.strip()):
        return ()
    try:
        if getattr(value, "geom_type", None) == "LineString":
            points = np.array(value.coords, np.float64)
        elif wkt := _LINE.fullmatch(str(value)):
            points = np.array([point.split() for point in wkt[1].split(",")], np.float64)
        else:
            return None
    except ValueError:
        return None
    good = points.ndim == 2 and min(points.shape) >= 2 and np.isfinite(points[:, :2]).all()
    return points[:, :2] if good else None
