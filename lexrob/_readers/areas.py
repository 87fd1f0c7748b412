"""Read an area, and bring it into a network's coordinate system."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted
from lexrob._base.spelling import bare
from lexrob._model.crs import WGS84, facts
from lexrob._model.geometry import Geometry
from lexrob._model.network import NetworkData
from lexrob._model.places import AllowedPart
from lexrob._readers.clipping import clip
from lexrob._readers.demand.records import Points
from lexrob._readers.demand.snap import has_coordinates, project
from lexrob._readers.layers import Layer, is_geometry, is_layer, read_layer

_POLYGON = 3
"""Shapely's number for the type. Those above it are collections."""
_MOST_POINTS = 100_000
"""How many points may be added to an outline to keep its course in another system."""


def part_in_area(source: Any, data: NetworkData) -> AllowedPart:
    """Return the part of a network that lies in some polygons, or on their boundary."""
    geometry = data.geometry
    if geometry is None or not has_coordinates(data):
        raise InputError(f"{bare('site_area')} needs coordinates, but the network has none")
    notes: list[str] = []
    layer = _layer(source)
    polygons = _polygons(layer, notes)
    area = _projected(polygons, layer, geometry, notes)
    part = clip(area, data, geometry)
    may_be_degrees = layer.crs is None and geometry.crs is not None and not geometry.geographic
    if _is_empty(part) and may_be_degrees and (np.abs(area.bounds) <= (180, 90) * 2).all():
        with suppress(InputError):  # degrees that the network's system does not cover
            degrees = _projected(polygons, replace(layer, crs=WGS84), geometry, notes)
            part = clip(degrees, data, geometry)
        notes.append(f"{layer.name}: took the area for longitude and latitude, as it fits only so")
    if _is_empty(part):
        raise InputError(
            f"{layer.name}: no street lies in the area. It spans "
            f"{_span(shapely.get_coordinates(area))}, and the network {_span(geometry.xy)}"
        )
    if unplaced := int(np.isnan(geometry.xy).any(axis=1).sum()):
        notes.append(f"the area leaves out the {counted(unplaced, 'node')} without coordinates")
    return replace(part, notes=tuple(notes))


def _layer(source: Any) -> Layer:
    name = bare("site_area")
    if isinstance(source, str | os.PathLike):
        if Path(source).is_file() and not is_layer(source):
            raise InputError(f"{source}: an area must be GeoJSON, a GeoPackage or a Shapefile")
        return read_layer(source, holding="Polygon", has_option=False)
    if hasattr(source, "total_bounds"):
        return replace(read_layer(source), name=name)
    shapes = list(source) if isinstance(source, list | tuple | np.ndarray) else [source]
    if not all(map(is_geometry, shapes)):
        raise InputError(
            f"{name} must be polygons: a file, a GeoDataFrame or a Shapely geometry, "
            f"not {source!r:.80}"
        )
    return Layer(name, np.fromiter(shapes, object, len(shapes)), {}, None)


def _polygons(layer: Layer, notes: list[str]) -> NDArray[Any]:
    """Return a layer's single polygons, and refuse it if they enclose nothing."""
    parts = _single(layer.geometries)
    polygons = parts[shapely.get_type_id(parts) == _POLYGON]
    if len(parts) and not len(polygons):
        raise InputError(f"{layer.name}: an area needs polygons, but found a {parts[0].geom_type}")
    if others := len(parts) - len(polygons):
        notes.append(f"{layer.name}: left out {counted(others, 'shape')} other than polygons")
    if not np.isfinite(shapely.get_coordinates(polygons)).all():
        raise InputError(f"{layer.name}: the area has coordinates that are not finite numbers")
    if invalid := np.count_nonzero(~shapely.is_valid(polygons)):
        notes.append(f"{layer.name}: repaired {counted(int(invalid), 'invalid polygon')}")
    if not len(polygons := _valid(polygons)):
        raise InputError(f"{layer.name}: the area is empty")
    return polygons


def _single(geometries: NDArray[Any]) -> NDArray[Any]:
    """Take collections apart, and drop what is missing or empty."""
    parts: NDArray[Any] = shapely.get_parts(geometries)
    while (shapely.get_type_id(parts) > _POLYGON).any():
        parts = shapely.get_parts(parts)
    return parts[np.flatnonzero(~shapely.is_empty(parts))]


def _valid(polygons: NDArray[Any]) -> NDArray[Any]:
    parts = _single(shapely.make_valid(polygons))
    return parts[np.flatnonzero(shapely.get_type_id(parts) == _POLYGON)]


def _projected(polygons: NDArray[Any], layer: Layer, geometry: Geometry, notes: list[str]) -> Any:
    """Return the union of some polygons in the network's system."""
    if layer.crs not in (None, geometry.crs):
        # A side that is straight in one system bends in another, by centimetres in a kilometre.
        known = facts(layer.crs)
        kilometre = 0.01 if known.geographic else 1000 / (known.metres or 1)
        step = max(kilometre, shapely.length(polygons).sum() / _MOST_POINTS)
        polygons = shapely.segmentize(polygons, step)
        points = Points(shapely.get_coordinates(polygons), layer.crs)
        xy = project(layer.name, points, geometry, notes)
        if not np.isfinite(xy).all():
            raise InputError(
                f"{layer.name}: the area, which spans {_span(points.xy)}, cannot be converted "
                "to the network's coordinate system. Check its own system"
            )
        polygons = _valid(shapely.set_coordinates(polygons, xy))
    return shapely.union_all(polygons)


def _is_empty(part: AllowedPart) -> bool:
    return not part.nodes.any() and not len(part.stretches.edges)


def _span(xy: Floats) -> str:
    (west, south), (east, north) = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
    return f"x from {west:.8g} to {east:.8g} and y from {south:.8g} to {north:.8g}"
