"""Geometry in a table's cells: WKT, or WKB as hex, each perhaps with PostGIS's SRID."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.errors import require
from lexrob._model.crs import crs_name
from lexrob._readers.tables.table import Table

SHAPE_NAMES = ("geometry", "wkt")

_FIRST_CELL = re.compile(r"^(?!(?:NA|NULL|None|nan|[A-Z ]+ EMPTY)$).{1,60}", re.MULTILINE)
_WKT = re.compile(r"(?:SRID=(\d{1,9});\s*)?(?:MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*\(", re.I)
_WKB = re.compile(r"(?:\\x|0x)?(0[01][0-9a-f]{16})", re.IGNORECASE)
_PREFIX = re.compile(r"^(?:SRID=\d+;|\\x|0x)", re.IGNORECASE)
_KINDS = dict(enumerate(("point", "linestring", "polygon") * 2, 1))
_HAS_SRID = 0x20000000


def shape_column(table: Table, kind: str) -> int | None:
    """Find a column whose first filled cell is a "point" or a "linestring", whatever its name."""
    found = [one for one in range(len(table.names)) if _described(table, one)[0] == kind]
    named = table.find(*SHAPE_NAMES) if len(found) > 1 else None
    return named if named in found else next(iter(found), None)


def shape_kind(table: Table, column: int) -> str | None:
    """Return the kind of geometry with which a column starts, if any."""
    return _described(table, column)[0]


def shape_crs(table: Table, column: int) -> str | None:
    """Return the coordinate system that a column's first filled cell names."""
    return crs_name(srid) if (srid := _described(table, column)[1]) else None


def read_shapes(cells: Sequence[str]) -> NDArray[Any]:
    """Return each cell's Shapely geometry, or None where it holds none."""
    shapely = require("shapely", "geo", "reading the geometry in a table")
    texts = np.array([_PREFIX.sub("", cell) or None for cell in cells], object)
    is_hex = np.array([bool(_WKB.match(cell)) for cell in cells], bool)
    shapes = np.full(len(cells), None, object)
    for parse, rows in (shapely.from_wkb, is_hex), (shapely.from_wkt, ~is_hex):
        try:
            with np.errstate(all="ignore"):
                shapes[rows] = parse(texts[rows], on_invalid="ignore")
        except NotImplementedError:  # a curve spoils the whole call
            if len(cells) > 1:
                shapes[rows] = [read_shapes([cell])[0] for cell in np.array(cells, object)[rows]]
    return shapes


def _described(table: Table, column: int) -> tuple[str | None, int]:
    """Return the kind of geometry with which a column starts, and its SRID or else 0."""
    stored = table.columns[column]
    if not isinstance(stored, str) or not (cell := _FIRST_CELL.search(stored)):
        return None, 0
    if wkt := _WKT.match(cell[0]):
        return wkt[2].lower(), int(wkt[1] or 0)
    if len(cell[0]) < 42 or not (wkb := _WKB.match(cell[0])):  # a point takes 21 bytes
        return None, 0
    head = bytes.fromhex(wkb[1])
    code, srid = np.frombuffer(head, "<u4" if head[0] else ">u4", offset=1).tolist()
    return _KINDS.get((code & 0xFFFF) % 1000), srid if code & _HAS_SRID else 0
