"""Places that stand in one cell or feature each: WKT, WKB, GeoJSON, or a pair of numbers."""

import re

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import require
from lexrob._readers.demand.records import Points
from lexrob._readers.layers import Layer
from lexrob._readers.tables.shapes import read_shapes, shape_crs, shape_kind
from lexrob._readers.tables.table import Table

_NUMBER = r"([-+]?\d++\.?\d*+(?:[eE][-+]?\d++)?)"
_POINT = re.compile(rf"(?i:(?:SRID=\d+;)?POINT ?Z?M?) ?\( ?{_NUMBER} +{_NUMBER}(?: [^()]*)?\)")
_PAIR = re.compile(rf"(?:c?\(|\[)? *{_NUMBER}(?: ?[,;] *| +){_NUMBER}(?:, ?[-.\d]+)? *[)\]]?")
_LAST_PAIR = re.compile(r"(?<![\d.])(-?\d++\.\d++)[^\d-]{1,20}+(-?\d++\.\d++)\D*+$")
_GEOJSON = re.compile(r'\{[^{]*"coordinates"[^{]*$')


def is_pair(cell: str) -> bool:
    """Whether a cell is two numbers, perhaps in brackets. With a height it is not."""
    return bool(_PAIR.fullmatch(cell)) and cell.count(",") < 2


def pair_in(cell: str) -> re.Match[str] | None:
    """Match a cell that is a pair, or ends in one, as an address with its coordinates does."""
    return _PAIR.fullmatch(cell) or _LAST_PAIR.search(cell)


def has_shapes(table: Table, column: int) -> bool:
    """Whether a column starts with a geometry."""
    return bool(shape_kind(table, column) or _GEOJSON.match(table.cell(0, column)))


def points_in_cells(table: Table, column: int, lenient: bool) -> tuple[Floats, str | None]:
    """Return each cell's point, and the system that the first states. Points need no Shapely."""
    cells = table.texts(column)
    xy, are_shapes = np.full((len(cells), 2), np.nan), has_shapes(table, column)
    for row, cell in enumerate(cells):
        if point := _POINT.fullmatch(cell) if are_shapes else pair_in(cell):
            xy[row] = float(point[1]), float(point[2])
    if are_shapes and len(others := np.flatnonzero(np.isnan(xy[:, 0]))):
        rest = [cells[row] for row in others]
        if _GEOJSON.match(rest[0]):
            shapely = require("shapely", "geo", "reading geometry")
            shapes = shapely.from_geojson(rest, on_invalid="ignore")
        else:
            shapes = read_shapes(rest)
        layer = Layer(table.name, shapes, {}, None)
        xy[others] = layer_points(layer, [] if lenient else table.notes, lenient=True).xy
    for row in [] if lenient else np.flatnonzero(~np.isfinite(xy).all(axis=1))[:1].tolist():
        cause = f"{cells[row][:60]!r} is not a point or a polygon"
        table.refuse(row, column, cause if cells[row] else "the cell is blank")
    return xy, shape_crs(table, column)


def layer_points(layer: Layer, notes: list[str], lenient: bool = False) -> Points:
    """Return each feature's point, or a point inside its polygon; if ``lenient``, else NaN."""
    return Points(layer.with_points_for_polygons(notes).points(lenient), layer.crs)
