"""Results as GeoJSON (RFC 7946): always longitude and latitude on WGS 84."""

from itertools import pairwise
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._base.spelling import option
from lexrob._model.crs import WGS84, transform
from lexrob._model.geometry import Geometry
from lexrob._results.ids import write_id, write_name
from lexrob._results.records import ResultRecord, context_of
from lexrob._results.result_rows import site_rows
from lexrob._results.schema import JsonObject, json_value
from lexrob._results.stored import result_id_type

_PROPERTIES = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length", "name")


class UnmappableError(InputError, AttributeError):
    """There is no place on the globe. Also an AttributeError, so that ``hasattr`` can ask."""


def check_mappable(geometry: Geometry | None) -> None:
    """Refuse a network whose results could not be written as GeoJSON."""
    if geometry is None or not np.isfinite(geometry.xy).any():
        raise _no_coordinates()
    known = geometry.xy[np.isfinite(geometry.xy).all(axis=1)]
    _lon_lat(known[:1], geometry.crs, geometry.geographic)


def feature_collection(result: ResultRecord) -> JsonObject:
    """Return a feature for each robust node and segment, and a last one for the best site."""
    ids, best = result_id_type(result), result.best
    best_row = {"kind": "best", "node": best.node, "edge": best.edge, "u": best.u, "v": best.v}
    best_row |= {"key": best.key, "start": best.offset, "end": best.offset, "name": best.name}
    features = [
        {"type": "Feature", "geometry": _geometry(points), "properties": _properties(row, ids)}
        for row, points in zip([*site_rows(result).rows, best_row], _places(result), strict=True)
    ]
    direction = result.settings.direction
    return {
        "type": "FeatureCollection",
        "criterion": result.settings.criterion,
        **({} if direction == "ignore" else {"direction": direction}),
        "alpha": json_value(result.alpha),
        "alpha_min": json_value(result.alpha_min),
        "ideal": json_value(result.ideal),
        "is_empty": result.is_empty,
        "id_type": ids,
        "features": features,
    }


def _no_coordinates() -> UnmappableError:
    return UnmappableError(
        "GeoJSON needs coordinates, and this network has none. Use a network file that has "
        "them, or ask for CSV or JSON"
    )


def _lon_lat(xy: Floats, crs: str | None, geographic: bool) -> Floats:
    if crs is None and not geographic:
        raise UnmappableError(
            "GeoJSON needs longitude and latitude, and the coordinate system of this network is "
            f"not known. Name it with {option('crs')} (such as {option('crs', 'EPSG:2263')}), "
            "or ask for CSV or JSON"
        )
    return transform(xy, crs or WGS84, WGS84)


def _places(result: ResultRecord) -> list[Floats]:
    """Return the points of each node, of each segment and of the best site."""
    context, lines = context_of(result), context_of(result).segment_lines
    if context.node_xy is None:
        raise _no_coordinates()
    best = np.array([[result.best.x, result.best.y]], np.float64)
    along = np.empty((0, 2)) if lines is None else lines.points
    xy = _lon_lat(np.vstack([context.node_xy, along, best]), context.crs, context.geographic)
    # Some data count longitudes from 0 to 360.
    xy[:, 0] -= 360 * np.sign(xy[:, 0]) * (np.abs(xy[:, 0]) > 180)
    count = len(result.nodes)
    starts = [] if lines is None else (count + lines.starts).tolist()
    segments = [
        xy[first : first + 1 if segment.start == segment.end else last]
        for segment, (first, last) in zip(result.segments, pairwise(starts), strict=True)
    ]
    return [*xy[:count, None], *segments, xy[-1:]]


def _geometry(points: Floats) -> JsonObject | None:
    if not len(points) or not np.isfinite(points).all():
        return None
    if (points == points[0]).all():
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


def _properties(row: Any, ids: str) -> JsonObject:
    values = {name: json_value(row.get(name)) for name in _PROPERTIES}
    values |= {name: write_id(row.get(name), ids) for name in ("node", "u", "v")}
    key = write_name(row.get("key"))
    return values | {"key": str(row["key"]) if isinstance(key, dict) else key}
