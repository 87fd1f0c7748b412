"""Bring points onto a network, and say how far they moved."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.spelling import option
from lexrob._model.crs import WGS84, facts, transform
from lexrob._model.demand import Snapping
from lexrob._model.geometry import Geometry, edge_lines
from lexrob._model.network import NetworkData
from lexrob._model.places import Part
from lexrob._readers.demand.records import DemandOptions, Points
from lexrob._readers.demand.snap_index import Nearest, nearest_line, nearest_node, on_ground


class Spots(NamedTuple):
    """Where some rows of demand lie on a network."""

    nodes: Ints
    """-1 for a row inside an edge."""
    edges: Ints | None = None
    offsets: Floats | None = None
    moves: Floats | None = None
    """How far each point moved. None if the rows named their nodes."""


class Snapper:
    """Snaps points to one network, or to one part of it."""

    def __init__(self, data: NetworkData, options: DemandOptions, name: str) -> None:
        if data.geometry is None or not has_coordinates(data):
            raise InputError(
                f"{name}: the demand is at points, but the network has no coordinates. "
                f"Give it {option('coordinates')}, or name the column of node ids with "
                f"{option('node_column')}"
            )
        self.data, self.geometry, self.to = data, data.geometry, options.snap
        self.ground = on_ground(self.geometry.xy, self.geometry)
        known = facts(WGS84 if self.geometry.geographic else self.geometry.crs)
        self.unit = known.unit
        self.metre = 1 / (known.metres or np.inf)
        """A metre in the unit of a move; 0 if that is unknown."""
        self.extent = max(_diagonal(self.geometry), 1000 * self.metre)
        """No point that belongs to this network is farther from it."""
        self.reach = self.extent if options.max_snap is None else float(options.max_snap)

    def snap(
        self,
        name: str,
        points: Points,
        notes: list[str],
        part: Part | None,
        title: Callable[[int], str] = lambda row: f"point {row + 1}",
    ) -> Spots:
        """Move points to the network, and refuse those that are too far from it by ``title``."""
        xy = project(name, points, self.geometry, notes)
        nearest = self._nearest(xy, part, self.reach)
        if (nearest.found < 0).any():
            raise self._too_far(name, points, nearest.found < 0, part, title)
        if unplaced := int(np.isnan(self.ground[:, 0]).sum()):
            notes.append(
                f"no point can snap to the {counted(unplaced, 'node')} without coordinates"
            )
        if nearest.fraction is None:
            return Spots(nearest.found, moves=nearest.distance)
        edges, length = nearest.found, self.data.length[nearest.found]
        offsets = nearest.fraction * length
        at_v = (nearest.fraction > 0.5) & (offsets >= length)
        nodes = np.where(at_v, self.data.v[edges], np.where(offsets <= 0, self.data.u[edges], -1))
        return Spots(nodes, edges, offsets, nearest.distance)

    def report(self, moves: Floats, notes: list[str]) -> Snapping:
        """Sum up the moves, in a note too."""
        median, largest = float(np.median(moves)), float(moves.max())
        notes.append(
            f"moved {counted(len(moves), 'point')} to the nearest {self.to}: by "
            f"{self.length(median)} at the median and {self.length(largest)} at most"
        )
        return Snapping(self.to, len(moves), median, largest, self.unit)

    def fit_only_as_degrees(self, xy: Floats) -> bool:
        """Whether points of no stated system lie by the network as lon/lat, and not otherwise."""
        if self.geometry.crs is None or self.geometry.geographic or (np.abs(xy) > 180).any():
            return False
        own, degrees = (
            (self._nearest(guess, None, self.extent).found >= 0).any()
            for guess in (xy, transform(xy, WGS84, self.geometry.crs))
        )
        return bool(degrees and not own)

    def _nearest(self, xy: Floats, part: Part | None, reach: float) -> Nearest:
        data, points = self.data, on_ground(xy, self.geometry)
        allowed, on = part or (np.ones(len(data.labels), bool), np.ones(len(data.u), bool))
        edges = np.flatnonzero(on) if self.to == "edge" else np.zeros(0, np.int64)
        if not len(edges):
            nodes = self.ground if part is None else np.where(allowed[:, None], self.ground, np.nan)
            return nearest_node(nodes, points, reach)
        lines = edge_lines(self.geometry, data.u, data.v, edges)
        nearest = nearest_line(lines, data.length[edges], self.geometry, points, reach)
        return nearest._replace(found=np.append(edges, -1)[nearest.found])

    def _too_far(
        self,
        name: str,
        points: Points,
        far: Bools,
        part: Part | None,
        title: Callable[[int], str],
    ) -> InputError:
        xy = points.xy[far][:1000]
        advice = f"Correct or remove such points, or raise {option('max_snap')}"
        guesses = [(Points(xy[:, ::-1], points.crs), "They would fit with the two axes swapped")]
        if points.crs is None and self.geometry.crs is not None and not self.geometry.geographic:
            guesses.append((Points(xy, WGS84), "They would fit as degrees: name them lon,lat"))
        for guess, hint in guesses:
            moved = project(name, guess, self.geometry, [])
            if (self._nearest(moved, part, self.reach).found >= 0).all():
                advice = hint
        first = project(name, Points(xy[:1], points.crs), self.geometry, [])
        gap = float(self._nearest(first, part, np.inf).distance[0])
        away = f", {self.length(gap)} away" if gap < np.inf else ""
        return InputError(
            f"{name}: {int(far.sum()):,} of {counted(len(far), 'point')} would move more than "
            f"{self.length(self.reach)} to reach the network. The first is "
            f"{title(int(far.argmax()))}, at ({xy[0, 0]:.10g}, {xy[0, 1]:.10g}){away}. {advice}"
        )

    def length(self, distance: float) -> str:
        """Write a move with its unit."""
        distance = round(distance, 6) if self.unit else distance
        figure = f"{distance:,.0f}" if 100 <= distance < 1e12 else f"{distance:.3g}"
        return f"{figure} {self.unit}" if self.unit else figure


def project(name: str, points: Points, geometry: Geometry, notes: list[str]) -> Floats:
    """Return points in a network's system."""
    if points.crs is None:
        return points.xy
    if geometry.crs is not None:
        return transform(points.xy, points.crs, geometry.crs)
    if facts(points.crs).geographic:
        raise InputError(
            f"{name}: the points are in longitude and latitude, but the network's coordinate "
            f"system is unknown. Give it with {option('crs')}, "
            "or give the points as x,y in that system"
        )
    notes.append(f"{name}: the network was taken to be in the points' coordinate system")
    return points.xy


def has_coordinates(data: NetworkData) -> bool:
    """Whether any node has coordinates."""
    return data.geometry is not None and bool(_are_known(data.geometry.xy).any())


def _are_known(xy: Floats) -> Bools:
    known: Bools = np.isfinite(xy[:, 0]) & np.isfinite(xy[:, 1])
    return known


def _diagonal(geometry: Geometry) -> float:
    """Return the diagonal of the network's bounding box, on the ground."""
    shapes = geometry.shapes
    xy = geometry.xy if shapes is None else np.vstack([geometry.xy, shapes.points])
    known = _are_known(xy)
    x, y = xy[:, 0][known], xy[:, 1][known]
    if geometry.geographic and np.ptp(x) > 180 > np.ptp(x % 360):
        x %= 360  # across the date line
    low, high = on_ground(np.array([[x.min(), y.min()], [x.max(), y.max()]]), geometry)
    return float(np.nan_to_num(np.linalg.norm(high - low)))
