"""Putting a network on the map: its coordinate system, its streets' shapes and its unit."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError
from lexrob._base.spelling import option
from lexrob._model.crs import METRES, WGS84, crs_name, facts, transform
from lexrob._model.geometry import Geometry, Lines, edge_lines
from lexrob._model.network import NetworkData
from lexrob._readers.networks.ruler import PLANAR, Ruler, agrees, ratios_of

_SAMPLE = 2000


class Positions(NamedTuple):
    """What the input says of where a network lies."""

    xy: Floats | None = None
    crs: str | None = None
    shapes: Lines | None = None
    """In either direction."""
    notes: tuple[str, ...] = ()

    def shaped(self, drawn: "Positions") -> "Positions":
        """Add the edges' shapes, whose coordinate system holds if the nodes have none."""
        shapes = drawn.shapes
        if shapes and self.crs and drawn.crs:
            shapes = replace(shapes, points=transform(shapes.points, drawn.crs, self.crs))
        return Positions(self.xy, self.crs or drawn.crs, shapes, self.notes + drawn.notes)

    def completed(self, count: int, u: Ints, v: Ints) -> "Positions":
        """Give ``xy`` a row for each of some nodes: from their edges' shapes, or else NaN."""
        xy = np.full((count, 2), np.nan) if self.xy is None else self.xy
        if not np.isfinite(xy).all():
            xy = np.where(np.isfinite(xy).all(axis=1, keepdims=True), xy, np.nan)
            xy = xy if self.shapes is None else at_ends_of_shapes(xy, u, v, self.shapes)
        return self._replace(xy=xy)


def placed(data: NetworkData, positions: Positions, given_crs: Any) -> NetworkData:
    """Give a network its geometry. The user's ``given_crs`` overrules that of the input."""
    xy, crs, shapes, notes = positions.completed(len(data.labels), data.u, data.v)
    if xy is None or np.isnan(xy).all():
        return replace(data, notes=data.notes + notes)
    if given_crs is None and crs is None:
        crs, guessed = _guessed_beside_lengths(data, Geometry(xy, shapes=shapes))
        notes += guessed
    try:
        geometry = located(xy, crs if given_crs is None else given_crs)
    except InputError as error:
        if given_crs is not None:
            raise
        # The lengths do not depend on it, so the network is usable without a place on the map.
        geometry, notes = Geometry(xy), (*notes, f"the coordinate system is left unknown: {error}")
    if shapes is not None:
        geometry = replace(geometry, shapes=_oriented(shapes, xy[data.u], xy[data.v]))
    return replace(data, geometry=geometry, notes=data.notes + notes)


def ruler_for(positions: Positions, u: Ints, v: Ints, given_crs: Any) -> Ruler | None:
    """Return what measures some edges, unless their completed positions are on no map."""
    xy, crs, shapes, _ = positions
    if xy is None or np.isnan(xy).all():
        return None
    crs = crs if given_crs is None else given_crs
    try:
        system = located(xy, guessed_crs(xy)[0] if crs is None else crs)
    except InputError:
        if given_crs is not None:
            raise
        return None
    lines = edge_lines(replace(system, shapes=shapes), u, v, np.arange(len(u)))
    return Ruler(lines, system, is_guess=crs is None)


def located(xy: Floats, crs: Any) -> Geometry:
    """Put coordinates in a system, and refuse those that cannot be in it."""
    name = None if (name := crs_name(crs)) == PLANAR else name
    geographic = facts(name).geographic
    if geographic and (outside := (np.abs(xy[:, 0]) > 360) | (np.abs(xy[:, 1]) > 90)).any():
        x, y = xy[outside][0]
        raise InputError(
            f"the network's point ({x:.10g}, {y:.10g}) is not a longitude and a latitude; "
            f"name its coordinate system with {option('crs')}, or use {option('crs', PLANAR)}"
        )
    return Geometry(xy, name, geographic)


def guessed_crs(xy: Floats) -> tuple[str | None, tuple[str, ...]]:
    """Take fractional coordinates in a small part of the globe's range for lon/lat, and say so."""
    low, high = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
    in_range = (np.maximum(-low, high) <= (180, 90)).all()
    if not (in_range and np.abs(low + high).max() > 4 * (high - low).max() and (xy % 1 > 0).any()):
        return None, ()
    return WGS84, (
        "no coordinate system is given, so the network's coordinates are taken for longitude "
        f"and latitude; if they are not, use {option('crs')} with a system or with {PLANAR}",
    )


def with_unit(data: NetworkData, stated: str | None = None) -> NetworkData:
    """Set the unit of length: the stated one, unless the coordinates clearly show another."""
    known = facts(data.geometry.crs if data.geometry else None)
    if data.geometry is None or known.metres is None:
        return replace(data, unit=stated)
    lengths, ruler = _sample(data, data.geometry)
    if fault := _false_measure(lengths, ruler):
        return replace(data, notes=(*data.notes, f"the lengths {fault}, and are used as they are"))
    if known.mercator or ruler.stretch:
        return replace(data, unit=stated)
    ratios = ratios_of(lengths, ruler.rough) / known.metres
    # Streets bend, so only the straighter half of them is compared.
    low, high = np.quantile(ratios, [0.25, 0.5]) if len(ratios) >= 3 else (0.0, 0.0)
    fitting = [unit for unit, size in METRES.items() if low * size > 0.95 and high * size < 1.05]
    if not fitting or fitting[0] == stated or (fitting[0] == known.unit and not stated):
        return replace(data, unit=fitting[0] if fitting else stated)
    unit = {"dm": "dm (tenths of a metre)"}.get(fitting[0], fitting[0])
    note = f"compared with the coordinates, the lengths are in {unit}"
    note += f", although the file says {stated}" if stated else ""
    return replace(data, unit=fitting[0], notes=(*data.notes, note))


def _false_measure(lengths: Floats, ruler: Ruler) -> str:
    """Say how lengths were measured, if that was on a map that is not true; otherwise ""."""
    if ruler.is_in_degrees(lengths):
        return "are in degrees, which are shorter from east to west than from north to south"
    if not ruler.system.geographic:
        is_false = agrees(lengths, ruler.planar) and ruler.stretch
        return f"were measured on a map that {ruler.stretch}" if is_false else ""
    scales = 1 / np.cos(np.radians(ruler.lines.ends[0][:, 1]))
    if len(lengths) < 3 or not agrees(lengths, ruler.rough * scales, 1.01):
        return ""
    scale = np.nanmedian(scales)
    stretch = f"stretches distances here by {scale - 1:.0%}"
    return f"seem measured in Web Mercator, which {stretch}" if scale > 1.1 else ""


def at_ends_of_shapes(xy: Floats, u: Ints, v: Ints, shapes: Lines) -> Floats:
    """Place the nodes that have no coordinates at the ends of their edges' shapes."""
    edges = np.flatnonzero(shapes.sizes)
    nodes = np.concatenate([u[edges], v[edges]])
    first, last = shapes.take(edges).ends
    found, tips = np.full_like(xy, np.nan), np.vstack([first, last])
    found[nodes] = tips
    if np.isnan(xy).all() and np.array_equal(found[nodes], tips):
        return found
    # A shape may be stored backwards, so each node goes to the end that most of its edges share.
    votes = np.column_stack([np.tile(nodes, 2), np.vstack([first, last, last, first])])
    places, which = np.unique(votes, axis=0, return_inverse=True)
    support = np.bincount(which.ravel(), np.repeat([1.001, 1], len(nodes)))
    places = places[np.argsort(support)]
    found[places[:, 0].astype(np.int64)] = places[:, 1:]
    # A node with one neighbour has no such majority, so it takes the end away from that one.
    pairs = np.unique(np.column_stack([nodes, np.roll(nodes, len(edges))]), axis=0)
    shared = np.bincount(pairs[:, 0], minlength=len(xy)) > 1
    for ends, others in (u[edges], v[edges]), (v[edges], u[edges]):
        other = np.where(np.isnan(xy[others]), found[others], xy[others])
        near_first = np.hypot(*(first - other).T) < np.hypot(*(last - other).T)
        dead_end = ~shared[ends]
        found[ends[dead_end]] = np.where(near_first[:, None], last, first)[dead_end]
    return np.where(np.isnan(xy), found, xy)


def _oriented(shapes: Lines, tails: Floats, heads: Floats) -> Lines:
    """Turn each shape so that it starts at the end nearer its edge's u."""
    edges = np.flatnonzero(shapes.sizes)
    (first, last), u, v = shapes.take(edges).ends, tails[edges], heads[edges]
    backward = np.zeros(len(shapes), bool)
    backward[edges] = ((last - first) * (v - u)).sum(axis=1) < 0
    return shapes.flipped(backward)


def _sample(data: NetworkData, geometry: Geometry) -> tuple[Floats, Ruler]:
    """Return the lengths of a sample of the edges, and what measures them on the map."""
    edges = np.arange(0, len(data.length), len(data.length) // _SAMPLE + 1)
    return data.length[edges], Ruler(edge_lines(geometry, data.u, data.v, edges), geometry)


def _guessed_beside_lengths(
    data: NetworkData, plane: Geometry
) -> tuple[str | None, tuple[str, ...]]:
    """Guess as `guessed_crs` does, unless the lengths are on the scale of the coordinates."""
    lengths, ruler = _sample(data, plane)
    ratios, guess = ratios_of(lengths, ruler.planar), guessed_crs(plane.xy)
    if not len(ratios) or np.median(ratios) > 10:
        return guess
    note = (
        "the lengths are in the unit of the coordinates, which look like degrees; if they are "
        f"longitude and latitude, say so with {option('crs', WGS84)}"
    )
    return None, (note,) if guess[0] and agrees(lengths, ruler.planar) else ()
