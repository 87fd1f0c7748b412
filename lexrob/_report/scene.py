"""A problem's network, demand and sites as points and lines to draw."""

from collections.abc import Hashable, Iterable

import numpy as np

from lexrob._api.problem import Problem, state_of
from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, counted
from lexrob._model import crs
from lexrob._model.geometry import (
    EQUATORIAL_RADIUS,
    Lines,
    cut,
    edge_lines,
    fractions,
    ground_distance,
)
from lexrob._report.schematic import matrix_schematic, schematic
from lexrob._results.public import Result
from lexrob._results.records import Place, Site

_VICINITY = 150
"""A close-up shows at least this many nodes."""


class Scene:
    """The network in its own coordinates, or in a schematic layout if most of them are unknown.

    What has no coordinates comes back as NaN.
    """

    def __init__(self, problem: Problem) -> None:
        state = state_of(problem)
        places, weights = state.data.labels, state.data.cache.weights
        self.data = data = places.data
        n, geometry = len(data.labels), data.geometry
        reached = np.flatnonzero(places.layout.position[:n] >= 0)
        reached = reached if data.matrix is None else np.arange(n)
        client_xy = None
        placed = 0 if geometry is None else int(known(geometry.xy[reached]).sum())
        if geometry is None or 2 * placed <= len(reached):
            if data.matrix is None:
                geometry = schematic(data, reached)
            else:
                geometry, client_xy = matrix_schematic(data.matrix)
        self.geometry = geometry
        self.is_schematic = geometry is not data.geometry
        self.hidden = int(np.sum(~known(geometry.xy)))
        """How many nodes cannot be drawn."""
        self._middle = np.nanquantile(geometry.xy[reached], 0.5, axis=0, method="lower")
        self.xy = self.unwrapped(geometry.xy)

        xy = self.xy
        if (size := len(places.engine_data.labels)) > n:
            edges, offsets = places.new_nodes(np.arange(n, size))
            xy = np.r_[xy, self.stretches(edges, offsets, offsets).points]
        self.all_xy = xy
        """Of the nodes, and then of those that subdivision has added."""
        scenarios = state.columns
        shares = np.bincount(scenarios, minlength=len(weights.totals)) / len(scenarios)
        mean, xy = weights.values @ shares, (xy if client_xy is None else client_xy)[weights.nodes]
        self.clients, self.client_xy = weights.nodes[mean > 0], xy[mean > 0]
        """The nodes that have demand, and where they are, if that is known."""
        shown = (mean > 0) & known(xy)
        self.demand_xy: Floats = xy[shown]
        self.demand: Floats = mean[shown]
        """The mean over the scenarios."""

    @property
    def aspect(self) -> float:
        """How much longer a unit of y is on the ground than a unit of x."""
        if not self.geometry.geographic:
            return 1.0
        return float(1 / max(np.cos(np.radians(self._middle[1])), 0.01))

    @property
    def caveats(self) -> list[str]:
        """Sentences that say if the layout is schematic, or if nodes are left out."""
        found = ["Schematic: the network has no coordinates."] if self.is_schematic else []
        if self.hidden:
            lacking = "path to the demand" if self.is_schematic else "coordinates"
            found.append(f"Not drawn: {counted(self.hidden, 'node')} with no {lacking}.")
        return found

    def metres_at(self, point: Floats) -> float | None:
        """Return how long a unit of x is on the ground near a point, if that is known."""
        here, system = point[None], crs.crs_name(self.geometry.crs)
        if self.geometry.geographic:
            return 1e4 * float(ground_distance(here, here + np.array([1e-4, 0]), True)[0])
        if system == "EPSG:3857":  # known without pyproj
            return float(1 / np.cosh(point[1] / EQUATORIAL_RADIUS))
        metres = crs.facts(system).metres
        return metres and metres / crs.map_scale(here, system)

    def edges(self, edges: Ints | None = None) -> Lines:
        """Return the shapes of some edges; by default, of all."""
        lines = self._shapes(np.arange(len(self.data.length)) if edges is None else edges)
        return Lines(lines.starts, self.unwrapped(lines.points))

    def offsets(self, edges: Ints) -> Floats:
        """Return the offset of each point of these edges' shapes."""
        lines = self._shapes(edges)
        return fractions(lines, self.geometry.geographic) * self.data.length[edges][lines.owners]

    def stretches(self, edges: Ints, start: Floats, end: Floats) -> Lines:
        """Return the shapes of pieces of edges, between two offsets."""
        length = self.data.length[edges]
        lines = cut(self._shapes(edges), start / length, end / length, self.geometry.geographic)
        return Lines(lines.starts, self.unwrapped(lines.points))

    def lines_and_points(self, edges: Ints, start: Floats, end: Floats) -> tuple[Lines, Floats]:
        """Like `stretches`, with those that are single points apart."""
        lines = self.stretches(edges, start, end)
        single = lines.take(np.flatnonzero(lines.sizes == 1)).points
        return lines.take(np.flatnonzero(lines.sizes > 1)), single

    def nodes(self, labels: Iterable[Hashable]) -> Floats:
        """Return where some nodes are."""
        return self.xy[self.data.labels.positions(list(labels), "nodes")]

    def spot(self, site: Hashable | Site | Place) -> Floats:
        """Return where a node or a site is."""
        if not isinstance(site, Site | Place):
            return self.nodes([site]).ravel()
        if site.edge is None:
            return self.nodes([site.node]).ravel()
        offset = np.array([site.offset])
        return self.stretches(np.array([site.edge]), offset, offset).points.ravel()

    def robust_set(self, result: Result) -> tuple[Lines, Floats]:
        """Return a result's segments, and its nodes with the segments that are single points."""
        rows = np.array([(s.edge, s.start, s.end) for s in result.segments]).reshape(-1, 3)
        edges = rows[:, 0].astype(np.int64)
        if (edges >= len(self.data.length)).any():
            raise InputError("the result is of another network than the problem")
        lines, single = self.lines_and_points(edges, rows[:, 1], rows[:, 2])
        return lines, np.r_[self.nodes(result.nodes), single]

    def frame(self, points: Floats) -> Floats:
        """Return the lower and the upper corner of a box around points, with their vicinity."""
        points, scale = points[known(points)], np.array([1, self.aspect])
        nodes = self.xy[known(self.xy)]
        if not len(points):
            points = nodes
        low, high = points.min(axis=0), points.max(axis=0)
        away = np.abs((nodes - (low + high) / 2) * scale).max(axis=1)
        near = min(_VICINITY, len(away) - 1)
        reach = np.partition(away, near)[near] / scale
        wider = np.clip([(low + high) / 2 - reach, (low + high) / 2 + reach], *box_around(nodes))
        box = box_around(np.r_[wider, points])
        margin = (0.08 * (np.diff(box, axis=0) * scale).max() or 1) / scale
        return np.array([box[0] - margin, box[1] + margin])

    def _shapes(self, edges: Ints) -> Lines:
        return edge_lines(self.geometry, self.data.u, self.data.v, edges)

    def unwrapped(self, xy: Floats) -> Floats:
        """Keep a network that straddles the 180th meridian in one piece."""
        if not self.geometry.geographic:
            return xy
        unwrapped: Floats = xy - np.round((xy - self._middle) / 360) * [360, 0]
        return unwrapped


def known(xy: Floats) -> Bools:
    """Return which points have coordinates."""
    return np.asarray(np.isfinite(xy).all(axis=1))


def box_around(points: Floats) -> Floats:
    """Return the lower and the upper corner of the least box that holds some points."""
    return np.array([points.min(axis=0), points.max(axis=0)])
