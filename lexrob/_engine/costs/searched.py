"""What the objectives share on a general network, where a node's costs take a search."""

import threading
from abc import abstractmethod

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.paths.distances import Paths
from lexrob._engine.paths.search_plans import Search, SearchPlan
from lexrob.kernels import MARGIN, Clients, anchor_nodes, table_to_rows


class SearchedBounds(CostBounds):
    """Keeps lower bounds, and for upper bounds each node's nearest known node."""

    straight = False

    def __init__(self, paths: Paths, clients: Clients, rates: Floats) -> None:
        """No cost changes by more than its entry of ``rates`` for a unit of length."""
        self._paths, self._layout, self._clients, self._rates = paths, paths.layout, clients, rates
        n, self.q = self._layout.n, len(rates)
        self.plan = SearchPlan(self._layout)
        self.known = np.full(n, not len(clients.nodes))
        self._lower = np.zeros((n, self.q))
        self._floors = np.zeros((self._layout.blocks, self.q))
        self._anchor = np.arange(n)
        self._reach = np.where(self.known, 0.0, np.inf)
        self._lock = threading.Lock()

    @abstractmethod
    def _learn(self, batch: Search, table: Floats, work: Work) -> None:
        """Record the costs of a table's sources, and whatever follows for other nodes."""

    @abstractmethod
    def _profile(self, edge: int, from_u: Floats, from_v: Floats, ends: Floats) -> Profile:
        """Return an edge's profile, given its ends' distances to the clients and their costs."""

    def floors(self, blocks: Ints) -> Floats:
        return self._floors.take(blocks, 0)

    def lower(self, nodes: Ints) -> Floats:
        return self._lower.take(nodes, 0)

    def upper(self, nodes: Ints) -> Floats:
        reach = self._reach[nodes, None]
        bounds = self.lower(self._anchor[nodes])
        bounds += np.multiply(reach, self._rates, np.zeros_like(bounds), where=self._rates > 0)
        bounds *= 1 + MARGIN * ~self.known[nodes, None]
        return bounds

    def edge_ceiling(self, edges: Ints) -> Floats:
        at_u, at_v = map(self.upper, self._layout.ends(edges))
        return (at_u + at_v + self._paths.lengths[edges, None] * self._rates) / 2

    def search(self, batch: Search, work: Work) -> None:
        self._learn(batch, self._paths.table(batch.sources, work), work)

    def profiles(self, edges: Ints, batch: Search, work: Work) -> list[Profile]:
        sources = batch.sources
        table = self._paths.table(sources, work)
        rows = np.empty((len(sources), len(self._clients.nodes)))
        table_to_rows(table, self._clients.nodes, rows, np.arange(len(sources)))
        if not self.known[sources].all():
            self._learn(batch, table, work)
        row_of = dict(zip(sources.tolist(), rows, strict=True))
        ends = np.column_stack(self._layout.ends(edges))
        found = []
        for edge, (u, v), costs in zip(edges, ends.tolist(), self.lower(ends), strict=True):
            work.check()
            found.append(self._profile(edge, row_of[u], row_of[v], costs))
        return found

    def _record(self, sources: Ints, costs: Floats, around: Ints, table: Floats) -> None:
        """Keep the sources' exact costs, and anchor the nodes around that they are nearest to."""
        with self._lock:
            self._lower[sources] = costs[: len(sources)]
            if len(around):
                anchor_nodes(table, sources, around, self._anchor, self._reach)
            self._anchor[sources], self._reach[sources] = sources, 0.0
            self.known[sources] = True
