"""The trips that serve clients: to the site, from it or both, or to an existing facility."""

from __future__ import annotations

from copy import copy
from itertools import product

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.lazy import lazy
from lexrob._base.work import Work
from lexrob._engine.paths.directed import DirectedPaths
from lexrob._engine.paths.distances import Paths
from lexrob._engine.paths.layout import Layout
from lexrob._engine.paths.legs import Leg, Targets
from lexrob._engine.paths.levels import BLOCKS
from lexrob.kernels import LANES, Ascent, Routes, add_farthest, descend, descend_within

_SLACK = 1e-9
"""Searches go this much farther than they need, so that rounding decides nothing."""


def paths_on(layout: Layout, lengths: Floats, zones: Bools | None = None) -> Leg:
    """Return the paths for a length an edge, or for a length each way.

    The edges that a layout has added, to join the components of its network, are closed.
    """
    closed = np.full((len(layout.graph.length) - len(lengths), *lengths.shape[1:]), np.inf)
    lengths = np.concatenate([lengths, closed])
    if lengths.ndim == 1:
        return Paths(layout, lengths)
    return DirectedPaths(layout, lengths, np.zeros(layout.n, bool) if zones is None else zones)


class Travel:
    """A client's distance is the sum of one or two legs, each searched from the site."""

    def __init__(self, paths: Leg, direction: str, existing: Ints) -> None:
        self.layout, self.existing = paths.layout, existing
        self._paths, self._direction = paths, direction
        self.legs = [paths.reversed() if direction == "to_site" else paths]
        self.symmetric = isinstance(paths, Paths)
        self._nearest: Floats | None = None
        if direction == "round_trip" and isinstance(paths, Paths):
            self.legs = [Paths(self.layout, 2 * paths.lengths)]
        elif direction == "round_trip":
            self.legs.append(paths.reversed())

    @property
    def metric(self) -> Paths | None:
        """The paths, if clients' distances are symmetric and obey the triangle inequality."""
        return self.legs[0] if isinstance(self.legs[0], Paths) and not len(self.existing) else None

    @property
    def has_triangles(self) -> bool:
        """Whether clients' distances obey the triangle inequality."""
        return not (len(self.existing) or self.legs[0].has_zones)

    @property
    def has_detours(self) -> bool:
        """Whether any trip may go by way of any node, at the price of the way there alone."""
        return len(self.legs) == 1 and not self.legs[0].has_zones

    @property
    def longest(self) -> float:
        """A length that exceeds every trip's."""
        return self.legs[0].longest

    @property
    def reversed(self) -> Travel:
        """The same trips, with each leg searched from its other end."""
        if self.symmetric:
            return self
        turned = copy(self)
        turned.legs = [leg.reversed() for leg in self.legs]
        return turned

    def with_lengths(self, lengths: Floats) -> Travel:
        """Return the same trips for other lengths, as `paths_on` takes them."""
        paths = self._paths
        if isinstance(paths, Paths) and np.array_equal(lengths, paths.lengths):
            return self
        return Travel(paths_on(self.layout, lengths, paths.zones), self._direction, self.existing)

    def targets(self, nodes: Ints, starts: Ints, work: Work) -> Targets:
        """Find what some runs of nodes hang from. The legs differ only in their lengths."""
        return self.legs[0].targets(nodes, starts, work)

    def ascend(
        self, sources: Ints, work: Work, lanes: Ints | None = None, limits: Floats | None = None
    ) -> list[Ascent]:
        """Begin a search of each leg."""
        work.check()
        work.count(
            searches=len(self.legs) * (len(sources) if lanes is None else int(lanes.max()) + 1)
        )
        return [leg.ascend(sources, work, lanes, limits) for leg in self.legs]

    def tables(
        self, ascents: list[Ascent], targets: Targets, work: Work, scale: float = 1.0
    ) -> list[Floats]:
        """End the searches, in this thread's scratch tables."""
        tables = [work.table(len(targets.scope.slots), which) for which in range(len(ascents))]
        for leg, ascent, table in zip(self.legs, ascents, tables, strict=True):
            descend(ascent, scale, leg.scope(targets), table)
        return tables

    def tables_within(
        self, ascents: list[Ascent], targets: Targets, limits: Floats, work: Work
    ) -> tuple[list[Floats], Bools]:
        """Like `tables`, for only those rows that all legs reach within the limits."""
        tables = [work.table(len(targets.scope.slots), which) for which in range(len(ascents))]
        reached = [
            descend_within(ascent, limits, leg.scope(targets), table)
            for leg, ascent, table in zip(self.legs, ascents, tables, strict=True)
        ]
        return tables, reached[0] & reached[-1]

    def farthest(
        self, ascents: list[Ascent], targets: Targets, sign: float, work: Work, scale: float = 1.0
    ) -> Floats:
        """Bound from above sign times the length of the trips to each run of targets."""
        totals = np.zeros((len(targets.starts) - 1, LANES))
        for table in self.tables(ascents, targets, work, scale):
            add_farthest(table, targets.rows, targets.starts, sign, totals)
        return totals

    def longer_way(self, edges: Ints) -> Floats:
        """Return the longer of each edge's open ways."""
        ways = self.legs[0].ways[edges]
        longer: Floats = ways.max(axis=1, initial=0.0, where=ways < np.inf)
        return longer

    def detours(self, level: int) -> Floats:
        """Return how far, at most, a point of each block or district is from a node of it."""
        if level == BLOCKS:
            return self._detours
        return np.maximum.reduceat(self._detours, self.layout.district_starts[:-1])

    @lazy
    def _detours(self) -> Floats:
        ways = np.append(self.longer_way(self.layout.edges), 0.0)
        return np.maximum.reduceat(ways, self.layout.edge_starts[:-1]) / (1 + self.symmetric)

    def nearest_existing(self, work: Work) -> Floats:
        """Return each node's distance from an existing facility; infinite if none serves it."""
        if self._nearest is None:
            nearest, existing = np.full(self.layout.n, np.inf), self.existing
            if len(self.legs) == 1 and len(existing):
                nearest = self.legs[0].distances(existing, work, np.zeros_like(existing))[0]
            for first in range(0, len(existing) * (len(self.legs) - 1), LANES):
                some = existing[first : first + LANES]  # both legs are of one facility
                np.minimum(nearest, self.distances(some, work).min(axis=0), out=nearest)
            self._nearest = nearest
        return self._nearest

    def distances(self, sources: Ints, work: Work) -> Floats:
        """Return the lengths of the trips between up to LANES sites and all nodes."""
        work.check()
        lengths: Floats = np.sum([leg.distances(sources, work) for leg in self.legs], axis=0)
        return lengths

    def from_point(
        self, node: int, edge: int, fraction: float, clients: Ints, work: Work
    ) -> Floats:
        """Return the lengths of some clients' trips, with a node or else a point of an edge."""
        if edge < 0:
            return self.distances(np.array([node]), work).ravel()[clients]
        ends = np.concatenate(self.layout.ends(np.array([edge])))
        from_ends = [leg.distances(ends, work)[:, clients] for leg in self.legs]
        along, beyond = self.routes(edge, clients, from_ends, np.full(len(clients), np.inf))
        lengths: Floats = (beyond + (1 - fraction) * along[:, :1] + fraction * along[:, 1:]).min(0)
        return lengths

    def limits(self, nearest: Floats, horizon: float, work: Work) -> Floats | None:
        """Limit searches, slot by slot, to the clients that a site can serve better than now.

        No client beyond a node gains if an existing facility is nearer to that node. That holds
        for a trip of one leg. Nor does any client gain from a trip longer than the ``horizon``.
        """
        arcs = self.legs[0].contracted(work)
        limits = np.full(len(arcs.nodes), horizon)
        if len(self.legs) == 1:
            np.minimum(limits, nearest[arcs.nodes], out=limits)
        if not (finite := np.isfinite(limits)).any():
            return None
        limits += max(_SLACK * float(limits[finite].max()), np.finfo(float).tiny)
        return limits

    def routes(self, edge: int, clients: Ints, from_ends: list[Floats], nearest: Floats) -> Routes:
        """Return the routes from inside an edge to the clients, and last those that avoid it.

        ``from_ends`` has, for each leg, the distances from the edge's u and from its v.
        """
        ends, choices = np.concatenate(self.layout.ends(np.array([edge]))), []
        for leg, distances in zip(self.legs, from_ends, strict=True):
            forward, back = leg.ways[edge]
            exits = zip(ends, np.array([[0.0, back], [forward, 0.0]]), distances, strict=True)
            choices.append(
                [
                    (along, np.where(clients == end, 0.0, np.inf) if leg.zones[end] else beyond)
                    for end, along, beyond in exits
                    if max(along) < np.inf
                ]
            )
        routes = [*product(*choices), [(np.zeros(2), nearest)]]
        along, beyond = (
            np.array([np.sum([leg[part] for leg in route], axis=0) for route in routes])
            for part in (0, 1)
        )
        return Routes(along, beyond)

    def serving(self, clients: Ints, work: Work) -> tuple[Bools, Bools]:
        """Mark the nodes, and the insides of edges, from which all of some clients are served."""
        graph, position = self.layout.graph, self.layout.position
        nodes, edges = np.ones(self.layout.n, bool), np.ones(len(graph.u), bool)
        u, v = position[graph.u], position[graph.v]
        for leg in self.legs if len(clients) else ():
            reaching = _reaching_all(leg, clients, work)
            (to_v, to_u), passing = np.isfinite(leg.ways).T, reaching & ~leg.zones
            served = (to_u & passing[u]) | (to_v & passing[v])
            if len(clients) <= 2:  # they may be the edge's own ends, even if those are zones
                served |= np.all([(to_u & (u == c)) | (to_v & (v == c)) for c in clients], axis=0)
            nodes, edges = nodes & reaching, edges & served
        return nodes, edges


def _reaching_all(leg: Leg, clients: Ints, work: Work) -> Bools:
    """Mark the nodes that reach every client, by trying a few of those still in doubt.

    A node that succeeds proves all that reach it. A client that is missed rules out all that miss
    it too. One round settles a network whose nodes all reach each other.
    """
    rng = np.random.default_rng(0)
    proven, doubtful = np.zeros(leg.layout.n, bool), np.ones(leg.layout.n, bool)
    tried = rng.choice(clients, 1)
    while len(tried):
        work.check()
        missed = np.isinf(leg.distances(tried, work).take(clients, 1))
        good = tried[~missed.any(axis=1)]
        lost = [rng.choice(clients[row]) for row in missed if row.any()]
        proven[good], doubtful[tried] = True, False
        passing = good[~leg.zones[good]]
        if len(sources := np.array([*passing, *lost], np.int64)):
            lanes = np.maximum(np.arange(len(sources)) + 1 - len(passing), 0)
            reached = np.isfinite(leg.reversed().distances(sources, work, lanes))
            proven |= reached[0]
            doubtful &= ~proven & reached[1:].all(axis=0)
        left = np.flatnonzero(doubtful)
        tried = rng.choice(left, min(2 * len(tried), LANES - 1, len(left)), replace=False)
    return proven
