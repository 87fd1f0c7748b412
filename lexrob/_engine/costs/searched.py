"""What all bounds share on a general network, where a node's costs take a search."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from math import isqrt
from typing import NamedTuple, Protocol

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct, runs, starts_of
from lexrob._base.lazy import lazy
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.growing_table import GrowingTable
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.layout import Layout, nearest_seed
from lexrob._engine.paths.levels import BLOCKS, DISTRICTS, NODES, count_items, members
from lexrob._engine.paths.search_plans import Search
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import (
    LANES,
    Ascent,
    Clients,
    Routes,
    cap_distances,
    cell_masses,
    group,
    least_rows,
    new_table,
    table_to_rows,
)

_CELLS = 512
_CLIENTS_A_CELL = 16
_MOMENTS = 2**20
"""The most cells times scenarios, which bounds the memory of each search."""
_HEAVY = 8
"""A cell with so many times its share of the demand is cut up. Around a hub, one has it all."""
_GATHERED = 2**11
"""The most blocks times scenarios whose members' bounds are in memory at once."""
_SHARED = 256
"""The most profiles that are kept for other edges between the same clusters."""

Bounds = Callable[[int, Ints], Floats]


class EdgeEnds(NamedTuple):
    """The nodes at the two ends of an edge. Costs just inside it can be higher than theirs."""

    distances: Floats
    """(2, clients)."""
    costs: Floats
    """(2, scenarios)."""


class ExactCosts(Protocol):
    """What searched bounds need of an `Objective`."""

    @property
    def concave(self) -> bool: ...
    @property
    def needs_paths(self) -> bool: ...
    @property
    def additive(self) -> bool: ...
    @property
    def horizon(self) -> float: ...
    def rates(self, weights: Weights) -> Floats | None: ...
    def cell_costs(self, distances: Floats, clients: Clients) -> Floats: ...
    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile: ...


class SearchedBounds(CostBounds):
    """Exact costs from searches. Subclasses add their ways to bound the other sites."""

    def __init__(self, objective: ExactCosts, travel: Travel, weights: Weights, work: Work) -> None:
        self.objective, self.travel, self.layout = objective, travel, travel.layout
        self.client_nodes, rows, starts = _cells(self.layout, weights, objective.additive)
        many = not self.tight and count_items(self.layout, DISTRICTS) >= 2 * LANES
        self.coarsest = DISTRICTS if many else BLOCKS
        self.clients = Clients(self.find_clients(work), rows, starts, weights.values)
        """Their nodes are rows of the tables that `tables` gives."""
        self.q, self.known = len(weights.totals), np.zeros(self.layout.n, bool)
        self.known[:] = not len(rows)
        self.exact, self.exact_row = GrowingTable(self.q, 0.0), np.zeros(self.layout.n, np.int32)
        self._gathered = GrowingTable(self.q, 0.0)
        self._gathered_row = np.zeros(self.layout.blocks, np.int32)
        self.clusters = travel.legs[0].clusters
        self._shared: dict[tuple[float, ...], Profile] = {}
        self.rates = objective.rates(weights) if travel.has_detours else None
        self._caps, self._limits = np.full(len(rows), np.inf), None
        if not (travel.metric and objective.needs_paths):
            nearest = travel.nearest_existing(work)
            self._limits = travel.limits(nearest, objective.horizon, work)
            # No site has the longest trip, but zero weights must not meet infinity.
            longest = travel.longest if objective.needs_paths else np.inf
            self._caps = np.minimum(nearest[self.client_nodes], longest)

    @abstractmethod
    def floors(self, level: int, items: Ints) -> Floats:
        """Bound items from below, whether or not they are known."""

    @abstractmethod
    def ceilings(self, level: int, items: Ints) -> Floats:
        """Bound the nodes of items from above."""

    @abstractmethod
    def learn(self, sources: Ints, ascents: list[Ascent], by_cell: Floats) -> None:
        """Let a search's sources bound other sites."""

    def gather(self, blocks: Ints, work: Work) -> None:
        """Only a concave cost is no lower inside an edge than at its ends."""
        if not self.objective.concave:
            return
        new = blocks[self._gathered_row[blocks] == 0]
        self._gathered_row[new] = self._gathered.append(np.zeros((len(new), self.q)))

        def some(first: int) -> None:
            chosen = blocks[first : first + step]
            nodes, starts = members(self.layout, BLOCKS, chosen)
            floors = np.empty((len(chosen), self.q))
            least_rows(self.lower(NODES, nodes), starts, np.arange(len(nodes)), floors)
            self._gathered.values[self._gathered_row[chosen]] = floors

        step = max(_GATHERED // self.q, 1)
        work.run(some, range(0, len(blocks), step), np.inf)

    def lower(self, level: int, items: Ints) -> Floats:
        if level == NODES:
            return self._unless_known(items, self.floors)
        floors = self.floors(level, items)
        if level == BLOCKS and (rows := self._gathered_row[items]).any():
            floors = np.maximum(floors, self._gathered.take(rows))
        return floors

    def upper(self, level: int, items: Ints) -> Floats:
        if level == NODES:
            return self._unless_known(items, self.ceilings)
        if self.rates is None:
            return np.full((len(items), self.q), np.inf)
        return self.ceilings(level, items) + self.travel.detours(level)[items, None] * self.rates

    def edge_floor(self, edges: Ints) -> Floats:
        return self._at_ends(edges, self.lower)

    def edge_ceiling(self, edges: Ints) -> Floats:
        if self.rates is None:
            return np.full((len(edges), self.q), np.inf)
        ends, way = self._at_ends(edges, self.upper), self.travel.longer_way(edges)[:, None]
        if self.travel.symmetric:
            return (ends[:, 0] + ends[:, 1] + way * self.rates) / 2
        return np.maximum(ends[:, 0], ends[:, 1]) + way * self.rates

    def search(self, batch: Search, work: Work) -> None:
        batch = batch._replace(sources=self.clusters.leaders_of(batch.sources))
        if batch.landmarks or not self.known[batch.sources].all():
            self._record(batch, *self.search_costs(batch.sources, work))

    def profiles(self, edges: Ints, batch: Search, work: Work) -> list[Profile]:
        """Edges of the same length between the same clusters share one profile."""
        ends = self.clusters.leaders_of(own := np.column_stack(self.layout.ends(edges)))
        keys = list(map(tuple, np.hstack([ends, self.travel.legs[0].ways[edges]]).tolist()))
        found = {key: self._shared.get(key) for key in keys}
        if all(found.values()):
            return [self._shared[key] for key in keys]
        profiles, shared = [], (ends != own).any(axis=1)
        searched = self.from_ends(edges, batch, work)
        for edge, key, is_shared, known in zip(edges, keys, shared, searched, strict=True):
            work.check()
            profiles.append(profile := found[key] or self.edge_profile(edge, *known, work))
            found[key] = profile
            if is_shared and len(self._shared) < _SHARED:
                self._shared[key] = profile
        return profiles

    def from_ends(
        self, edges: Ints, batch: Search, work: Work
    ) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Search, and yield for each edge the distances by leg from u and from v, and the costs."""
        sources = distinct(np.sort(self.clusters.leaders_of(batch.sources)))
        ascents, tables = self.tables(sources, work)
        by_leg = work.matrix(len(tables), len(sources), len(self.client_nodes))
        for table, rows in zip(tables, by_leg, strict=True):
            table_to_rows(table, self.clients.nodes, rows, np.arange(len(sources)))
        if not self.known[sources].all():
            self._record(batch._replace(sources=sources), ascents, self.costs_by_cell(tables, work))
        ends = self.clusters.leaders_of(np.column_stack(self.layout.ends(edges)))
        costs = self.exact.take(self.exact_row[ends])
        for (u, v), at_ends in zip(sources.searchsorted(ends), costs, strict=True):
            yield by_leg[:, u], by_leg[:, v], at_ends

    def edge_profile(
        self, edge: int, from_u: Floats, from_v: Floats, costs: Floats, work: Work
    ) -> Profile:
        """Return an edge's profile, given its ends' costs and, by leg, their distances."""
        distances = np.stack([from_u.sum(axis=0), from_v.sum(axis=0)])
        ends = EdgeEnds(np.minimum(distances, self._caps), costs)
        routes = self.routes(edge, from_u, from_v)
        return self.objective.profile(routes, self.clients, self.masses, ends, work)

    def routes(self, edge: int, from_u: Floats, from_v: Floats) -> Routes:
        from_ends = list(np.stack([from_u, from_v], axis=1))
        return self.travel.routes(edge, self.client_nodes, from_ends, self._caps)

    def find_clients(self, work: Work) -> Ints:
        self.targets = self.travel.targets(self.client_nodes, self.client_nodes[:0], work)
        return self.targets.rows

    def tables(
        self, sources: Ints, work: Work, lanes: Ints | None = None
    ) -> tuple[list[Ascent], list[Floats]]:
        """Search each leg, as far as the clients, into this thread's scratch tables."""
        ascents = self.travel.ascend(sources, work, lanes, self._limits)
        return ascents, self.travel.tables(ascents, self.targets, work)

    def search_costs(
        self, sources: Ints, work: Work, lanes: Ints | None = None
    ) -> tuple[list[Ascent], Floats]:
        """Return the costs by cell. A limited search descends only to the clients it may serve."""
        if (limits := self._limits) is None:
            ascents, tables = self.tables(sources, work, lanes)
            return ascents, self.costs_by_cell(tables, work)
        ascents = self.travel.ascend(sources, work, lanes, limits)
        tables, reached = self.travel.tables_within(ascents, self.targets, limits, work)
        return ascents, self.costs_by_cell(tables, work, reached)

    def _record(self, batch: Search, ascents: list[Ascent], by_cell: Floats) -> None:
        sources = batch.sources
        fresh = np.flatnonzero(~self.known[sources])
        self.exact_row[nodes := sources[fresh]] = self.exact.append(by_cell.sum(axis=0).T[fresh])
        if len(self.clusters.nodes):
            others, leaders = self.clusters.led_by(nodes)
            self.exact_row[others], nodes = self.exact_row[leaders], np.append(nodes, others)
        self.make_known(nodes)
        if batch.landmarks:
            self.learn(sources, ascents, by_cell)

    def make_known(self, nodes: Ints) -> None:
        self.known[nodes] = True

    def costs_by_cell(
        self, tables: list[Floats], work: Work, reached: Bools | None = None
    ) -> Floats:
        """Return (cells, scenarios, LANES). Only cells that some lane serves are worked out."""
        (nodes, rows, starts, weights), table = self.clients, tables[0]
        if self.travel.metric and self.objective.needs_paths:
            return self._cell_costs(table, self.clients, work)
        reached = np.ones(len(table), bool) if reached is None else reached
        back = tables[1] if tables[1:] else table[:0]
        served = cap_distances(table, back, reached, nodes, starts, self._caps)
        if served.all():
            return self._cell_costs(table, self.clients, work)
        by_cell, cells = self._without_site.copy(), np.flatnonzero(served)
        if len(chosen := runs(starts, cells)):
            some = Clients(nodes[chosen], rows[chosen], starts_of(np.diff(starts)[cells]), weights)
            by_cell[cells] = self._cell_costs(table, some, work)
        return by_cell

    def _cell_costs(self, table: Floats, clients: Clients, work: Work) -> Floats:
        """Threads that have no search of their own share the cells."""
        starts = clients.cell_starts
        if not work.shares(len(clients.nodes) * self.q // LANES):
            return self.objective.cell_costs(table, clients)
        step = -(-len(starts) // (4 * work.threads))

        def part(first: int) -> Floats:
            cells = starts[first : first + step + 1]
            some = slice(cells[0], cells[-1])
            few = Clients(
                clients.nodes[some], clients.rows[some], cells - cells[0], clients.weights
            )
            return self.objective.cell_costs(table, few)

        return np.concatenate(list(work.map(part, range(0, len(starts) - 1, step), np.inf)))

    @lazy
    def masses(self) -> Floats:
        return cell_masses(self.clients)

    @lazy
    def _without_site(self) -> Floats:
        """Each cell's costs if the site serves none of its clients."""
        table = new_table(len(self._caps))
        table[:] = self._caps[:, None]
        clients = self.clients._replace(nodes=np.arange(len(table)))
        return self.objective.cell_costs(table, clients)

    def _unless_known(self, nodes: Ints, bounds: Bounds) -> Floats:
        unknown = ~self.known[nodes]
        if unknown.all():
            return bounds(NODES, nodes)
        rows = self.exact_row[nodes]
        found = self.exact.take(rows)
        if unknown.any():
            found[unknown] = bounds(NODES, nodes[unknown])
        return found

    def _at_ends(self, edges: Ints, bounds: Bounds) -> Floats:
        ends = np.column_stack(self.layout.ends(edges))
        nodes = distinct(np.sort(ends, None))
        return bounds(NODES, nodes).take(nodes.searchsorted(ends), 0)


def _cells(layout: Layout, weights: Weights, additive: bool) -> tuple[Ints, Ints, Ints]:
    """Split the clients into compact cells, which are small where demand is dense.

    Returns their nodes and their rows, cell by cell, and where each cell starts.
    """
    nodes, rows = weights.clients_in(layout)
    most = min(isqrt(layout.n), _CELLS, _MOMENTS // len(weights.totals))
    cells = min(most, len(nodes) // _CLIENTS_A_CELL)
    if cells < 2 or not additive:
        return nodes, rows, np.array([0, len(nodes)])
    if layout.blocks <= 2 * cells:  # a small network's blocks serve as they are
        return nodes, rows, distinct(nodes.searchsorted(layout.block_starts))
    share = weights.node_totals[rows].cumsum()
    seeds = distinct(nodes[share.searchsorted((np.arange(cells) + 0.5) / cells * share[-1])])
    order, starts = group(nearest_seed(layout.adjacency, seeds)[nodes], len(seeds))
    nodes, rows = nodes[order], rows[order]
    share = np.append(0, weights.node_totals[rows].cumsum() / share[-1] * cells)
    if (heavy := np.diff(share[starts]) > _HEAVY).any():
        cuts = share[:-1].searchsorted(np.arange(2, cells, 2), "right") - 1
        starts = np.union1d(starts, cuts[heavy[starts.searchsorted(cuts, "right") - 1]])
    return nodes, rows, starts
