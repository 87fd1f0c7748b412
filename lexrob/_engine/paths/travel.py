"""The trips that serve clients: to the site, from it or both, or to an existing facility."""

from __future__ import annotations

from itertools import product

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.work import Work
from lexrob._engine.paths.directed import DirectedPaths
from lexrob._engine.paths.distances import Paths
from lexrob._engine.paths.layout import Layout
from lexrob._engine.paths.search_plans import cover
from lexrob.kernels import LANES, Arcs, Routes, Scope, needed_slots

Leg = Paths | DirectedPaths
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
        if direction == "round_trip" and isinstance(paths, Paths):
            self.legs = [Paths(self.layout, 2 * paths.lengths)]
        elif direction == "round_trip":
            self.legs.append(paths.reversed())

    @property
    def metric(self) -> Paths | None:
        """The paths, if clients' distances are symmetric and obey the triangle inequality."""
        return self.legs[0] if isinstance(self.legs[0], Paths) and not len(self.existing) else None

    def with_lengths(self, lengths: Floats) -> Travel:
        """Return the same trips for other lengths, as `paths_on` takes them."""
        paths = self._paths
        if isinstance(paths, Paths) and np.array_equal(lengths, paths.lengths):
            return self
        return Travel(paths_on(self.layout, lengths, paths.zones), self._direction, self.existing)

    def tables(
        self, sources: Ints, work: Work, lanes: Ints | None = None, scope: Scope | None = None
    ) -> list[Floats]:
        """Search each leg, into this thread's scratch tables."""
        tables = [work.table(self.layout.n, which) for which in range(len(self.legs))]
        for leg, table in zip(self.legs, tables, strict=True):
            work.check()
            leg.fill(table, sources, lanes, work, scope)
        return tables

    def nearest_existing(self, work: Work) -> Floats:
        """Return each node's distance from an existing facility; infinite if none serves it."""
        nearest, existing = np.full(self.layout.n, np.inf), self.existing
        if len(self.legs) == 1 and len(existing):
            return np.array(self.tables(existing, work, np.zeros_like(existing))[0][:, 0])
        for group in cover(self.layout.adjacency, existing):  # both legs are of one facility
            there, back = (table[:, : len(group)] for table in self.tables(group, work))
            np.minimum(nearest, (there + back).min(axis=1), out=nearest)
        return nearest

    def scope(self, clients: Ints, nearest: Floats, horizon: float) -> Scope:
        """Limit searches to the clients that a site can serve better than at present.

        No client beyond a node gains if an existing facility is nearer to that node. That holds
        for a trip of one leg. Nor does any client gain from a trip longer than the ``horizon``.
        """
        arcs = self.legs[0].arcs  # the legs differ only in their lengths
        slots = needed_slots(arcs if isinstance(arcs, Arcs) else arcs.arcs, clients)
        limits = np.minimum(
            nearest if len(self.legs) == 1 else np.full_like(nearest, np.inf), horizon
        )
        if not (finite := np.isfinite(limits)).any():
            return Scope(slots, np.zeros(0))
        return Scope(slots, limits + max(_SLACK * limits[finite].max(), np.finfo(float).tiny))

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
        """Tell the nodes, and the insides of edges, from which all of some clients are served."""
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
    """Tell the nodes that reach every client, by trying a few of those still in doubt.

    A node that succeeds proves all that reach it. A client that is missed rules out all that miss
    it too. One round settles a network whose nodes all reach each other.
    """
    table, rng = work.table(leg.layout.n), np.random.default_rng(0)
    proven, doubtful = np.zeros(leg.layout.n, bool), np.ones(leg.layout.n, bool)
    tried = rng.choice(clients, 1)
    while len(tried):
        work.check()
        leg.fill(table, tried, None, work)
        missed = np.isinf(table[clients, : len(tried)]).T
        good = tried[~missed.any(axis=1)]
        lost = [rng.choice(clients[row]) for row in missed if row.any()]
        proven[good], doubtful[tried] = True, False
        passing = good[~leg.zones[good]]
        if len(sources := np.array([*passing, *lost], np.int64)):
            lanes = np.maximum(np.arange(len(sources)) + 1 - len(passing), 0)
            leg.reversed().fill(table, sources, lanes, work)
            proven |= np.isfinite(table[:, 0])
            doubtful &= ~proven & np.isfinite(table[:, 1 : len(lost) + 1]).all(axis=1)
        left = np.flatnonzero(doubtful)
        tried = rng.choice(left, min(2 * len(tried), LANES - 1, len(left)), replace=False)
    return proven
