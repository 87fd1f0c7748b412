"""Bounds on median costs where distances obey the triangle inequality."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.lazy import lazy
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.landmarks import Envelope, Landmarks
from lexrob._engine.costs.searched import ExactCosts, SearchedBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.distances import Paths
from lexrob._engine.paths.legs import Targets
from lexrob._engine.paths.levels import BLOCKS, NODES
from lexrob._engine.paths.search_plans import LandmarkPlan, SearchPlan
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import (
    BUNDLE,
    LANES,
    MARGIN,
    Ascent,
    cell_masses,
    least_rows,
    mean_shifts,
    median_pieces,
    rows_to_table,
    search_all,
    spread_bits,
    weigh_cells,
)


class MedianBounds(SearchedBounds):
    """On two-way edges, a profile is the paper's basic intervals."""

    def edge_profile(
        self, edge: int, from_u: Floats, from_v: Floats, costs: Floats, work: Work
    ) -> Profile:
        if (paths := self.travel.metric) is None:
            return super().edge_profile(edge, from_u, from_v, costs, work)
        length, clients = paths.lengths[edge], self.clients
        return Profile(*median_pieces(from_u[0], from_v[0], length, clients, self._bundles, costs))

    @lazy
    def _bundles(self) -> Floats:
        starts = np.arange(0, len(self.clients.nodes) + 1, BUNDLE)
        return cell_masses(self.clients._replace(cell_starts=starts))


class TightBounds(MedianBounds):
    """The costs of all nodes at once, for a network that is small or prepared.

    A small one is searched from every node. A prepared one's differences give near-exact costs,
    which serve as bounds only: an exact cost always comes from its own node's distances, so that
    its last digit never depends on the way to it.
    """

    tight = True

    def __init__(
        self, objective: ExactCosts, travel: Travel, paths: Paths, weights: Weights, work: Work
    ) -> None:
        self._differences = differences = paths.differences
        super().__init__(objective, travel, weights, work)
        layout, self.plan = self.layout, SearchPlan(self.layout)
        self._error = weights.totals * (differences.error if differences else 0.0)
        if differences:
            costs = differences.costs(weights.rows_in(layout), weights.values, work)
            costs *= 1 - MARGIN
            costs -= self._error
        else:
            costs = search_all(paths.contracted(work), self.clients)
            costs[self.clusters.nodes] = costs[self.clusters.leaders]
            self.exact_row[:], self.known[:] = self.exact.append(costs), True
            work.count(searches=layout.n)
        self._lower = {NODES: costs, BLOCKS: np.empty((layout.blocks, self.q))}
        least_rows(costs, *layout.members, self._lower[BLOCKS])

    def lower(self, level: int, items: Ints) -> Floats:
        return self.floors(level, items)

    def edge_floor(self, edges: Ints) -> Floats:
        return self.floors(NODES, np.array(self.layout.ends(edges)).T)

    def make_known(self, nodes: Ints) -> None:
        self._lower[NODES][nodes] = self.exact.take(self.exact_row[nodes])
        super().make_known(nodes)

    def find_clients(self, work: Work) -> Ints:
        if self._differences:
            return self.client_nodes
        self.targets = self.travel.targets(np.arange(self.layout.n), self.client_nodes[:0], work)
        return self.targets.rows[self.client_nodes]

    def tables(
        self, sources: Ints, work: Work, lanes: Ints | None = None
    ) -> tuple[list[Ascent], list[Floats]]:
        if not self._differences:
            return super().tables(sources, work)
        rows_to_table(self._differences.matrix, sources, table := work.table(self.layout.n))
        return [], [table]

    def floors(self, level: int, items: Ints) -> Floats:
        return self._lower[level].take(items, 0)

    def ceilings(self, level: int, items: Ints) -> Floats:
        if level != NODES:
            return np.full((len(items), self.q), np.inf)
        return (self.floors(level, items) + 2 * self._error) * (1 + 3 * MARGIN)

    def learn(self, sources: Ints, ascents: list[Ascent], by_cell: Floats) -> None:
        """The bounds are as tight as they get."""


class LandmarkBounds(MedianBounds):
    """Bounds each cell's mean distance from a site, less its mean distance from a reference.

    Seen from sites near the reference, that difference is much the same in all scenarios, so one
    number serves for a cell. A landmark l bounds a site x by d(x, i) >= d(l, i) - d(l, x) and
    d(x, i) <= d(x, l) + d(l, i). The outskirts also do by d(x, i) >= d(x, l) - d(i, l).
    """

    def __init__(self, objective: ExactCosts, travel: Travel, weights: Weights, work: Work) -> None:
        super().__init__(objective, travel, weights, work)
        self.plan = LandmarkPlan(self.layout, travel.legs[0].contracted(work))
        self._bounds: _CellBounds | None = None
        self._outskirts: list[tuple[Landmarks, Floats]] = []
        """With their moments, until there is a reference."""
        self._lock = threading.Lock()

    def tighten(
        self, level: int, items: Ints, work: Work, *, above: bool, only_new: bool = False
    ) -> bool:
        items = items[~self.known[items]] if level == NODES else items
        if not len(items) or not len(self.client_nodes):
            return False
        if self._bounds is None:
            self._search_outskirts(work)
        assert self._bounds is not None
        changed = self._bounds.below.tighten(level, items, work, only_new)
        if above and self.rates is not None:
            changed |= self._bounds.above.tighten(level, items, work, only_new)
        return changed

    def floors(self, level: int, items: Ints) -> Floats:
        if self._bounds is None:
            return np.zeros((len(items), self.q))
        return self._bounds.weighed(level, items, above=False)

    def ceilings(self, level: int, items: Ints) -> Floats:
        if self._bounds is None or self.rates is None:
            return np.full((len(items), self.q), np.inf)
        return self._bounds.weighed(level, items, above=True)

    def learn(self, sources: Ints, ascents: list[Ascent], by_cell: Floats) -> None:
        with self._lock:
            if self._outskirts:
                reference = by_cell[:, :, by_cell.sum(axis=(0, 1)).argmin()].copy()
                self._bounds, self._outskirts = self._from(reference), []
        if (bounds := self._bounds) is not None:
            low, high = mean_shifts(by_cell, bounds.reference, self.masses)
            travel, made = self.travel, ascents if self.travel.metric else None
            bounds.below.add(Landmarks(travel, sources, low.T, ascents))
            bounds.above.add(Landmarks(travel.reversed, sources, -high.T, made))

    def _search_outskirts(self, work: Work) -> None:
        self._outskirts, sources = [], self.layout.outskirts
        for travel, sign in (self.travel, 1.0), (self.travel.reversed, -1.0):
            found = [leg.outskirts(work) for leg in travel.legs]
            ascents = [one.ascent for one in found]
            districts = np.sum([one.districts[sign] for one in found], axis=0)
            if sign > 0 or travel is not self.travel:
                tables = travel.tables(ascents, self.targets, work)
                moments = self.costs_by_cell(tables, work)
            landmarks = Landmarks(travel, sources, districts[:0], ascents, sign, districts)
            self._outskirts.append((landmarks, moments))
        self._bounds = self._from(np.zeros_like(self.masses))

    def _from(self, reference: Floats) -> "_CellBounds":
        """Start anew from the outskirts."""
        bounds = _CellBounds(self.travel, self.masses, reference, self._local)
        for landmarks, moments in self._outskirts:
            low, high = mean_shifts(moments, landmarks.sign * reference, self.masses)
            bounds.below.add(replace(landmarks, values=(low if landmarks.sign > 0 else -high).T))
        return bounds

    def _local(self, targets: Targets) -> Ints:
        """Give each run a bit for each group of cells with which it shares a bypassed node."""
        slots, own = targets.scope.slots, self.targets.scope.slots
        places = np.minimum(own.searchsorted(slots), len(own) - 1)
        bits = np.where(own[places] == slots, self._below[places], 0)
        spread_bits(*targets.scope[1:3], targets.core, False, bits)
        return np.bitwise_or.reduceat(bits[targets.rows], targets.starts[:-1])

    @lazy
    def _below(self) -> Ints:
        """For each row of the clients' scope, the groups of cells that hang from it."""
        scope, starts = self.targets.scope, self.clients.cell_starts
        bits = np.zeros(len(scope.slots), np.int64)
        bits[self.clients.nodes] = 1 << (np.arange(len(starts) - 1) // LANES % 64).repeat(
            np.diff(starts)
        )
        spread_bits(*scope[1:3], self.targets.core, True, bits)
        return bits


class _CellBounds:
    """The envelopes for one reference. The one from above holds negated distances."""

    def __init__(
        self, travel: Travel, masses: Floats, reference: Floats, local: Callable[[Targets], Ints]
    ) -> None:
        (cells, self._q), self.reference = masses.shape, reference
        self.below, self.above = Envelope(travel, cells, local), Envelope(travel, cells)
        totals, padding = masses.sum(axis=0), [(0, 0), (0, -self._q % LANES)]
        shares = np.pad(masses / np.where(totals, totals, 1.0), padding)
        strips = shares.reshape(cells, -1, LANES).transpose(1, 0, 2)
        self._strips = np.ascontiguousarray(strips, np.float32)
        self._line = np.pad([totals * self.below.unit, reference.sum(axis=0)], padding)

    def weighed(self, level: int, items: Ints, *, above: bool) -> Floats:
        """Return the reference's costs, plus some items' distances times the cells' weights."""
        envelope, line = (
            (self.above, self._line * [[-1], [1]]) if above else (self.below, self._line)
        )
        rows = np.zeros(-(-len(items) // 6) * 6, np.int64)
        rows[: len(items)] = envelope.row_of[level][items]
        costs = np.empty((len(rows), line.shape[1]))
        weigh_cells(envelope.rows.values, rows, self._strips, line, costs)
        return costs[: len(items), : self._q]
