"""Answers as GeoJSON (RFC 7946): always longitude and latitude on WGS 84."""

from itertools import pairwise
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.spelling import option
from lexrob._model.crs import WGS84, transform
from lexrob._model.geometry import Geometry
from lexrob._results.features import Features, UnmappableError, drawn, known_points
from lexrob._results.ids import id_type_of, write_id, write_name
from lexrob._results.schema import JsonObject, json_value


def check_mappable(geometry: Geometry | None) -> None:
    """Refuse a network whose results could not be written as GeoJSON."""
    known = known_points(geometry, "GeoJSON")
    assert geometry is not None
    _lon_lat(known[:1], geometry.crs, geometry.geographic)


def collection(features: Features) -> JsonObject:
    """Return a feature for each row."""
    _, _, settings, context, (columns, rows), shapes, members = features
    nodes = (row["node"] for row in rows if row["node"] is not None)
    ids = members.get("id_type") or id_type_of(nodes)
    xy = _lon_lat(np.vstack(shapes), context.crs, context.geographic)
    # Some data count longitudes from 0 to 360.
    xy[:, 0] -= 360 * np.sign(xy[:, 0]) * (np.abs(xy[:, 0]) > 180)
    shapes = np.split(xy, np.cumsum([*map(len, shapes)])[:-1])
    return {
        "type": "FeatureCollection",
        "criterion": settings.criterion,
        **({} if settings.direction == "ignore" else {"direction": settings.direction}),
        **json_value(members),
        "id_type": ids,
        "features": [
            {
                "type": "Feature",
                "geometry": _geometry(drawn(points)),
                "properties": {name: _property(name, row.get(name), ids) for name in columns},
            }
            for row, points in zip(rows, shapes, strict=True)
        ],
    }


def _lon_lat(xy: Floats, crs: str | None, geographic: bool) -> Floats:
    if crs is None and not geographic:
        raise UnmappableError(
            "GeoJSON needs longitude and latitude, and the coordinate system of this network is "
            f"not known. Name it with {option('crs')} (such as {option('crs', 'EPSG:2263')}), "
            "or ask for a GeoPackage or CSV"
        )
    return transform(xy, crs or WGS84, WGS84)


def _geometry(points: Floats) -> JsonObject | None:
    if not len(points):
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0].tolist()}
    parts = _cut_at_antimeridian(points.tolist())
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    parts = [line[:1]]
    for (x, y), (next_x, next_y) in pairwise(line):
        if abs(next_x - x) > 180:
            side, width = (180.0 if x > 0 else -180.0), 360 - abs(next_x - x)
            crossing = y + (next_y - y) * (abs(side - x) / width if width else 0)
            parts[-1].append([side, crossing])
            parts.append([[-side, crossing]])
        parts[-1].append([next_x, next_y])
    return parts


def _property(name: str, value: Any, ids: str) -> Any:
    if name in ("node", "u", "v"):
        return write_id(value, ids)
    if name in ("key", "name"):
        plain = write_name(value)
        return str(value) if isinstance(plain, dict) else plain
    return json_value(value)
