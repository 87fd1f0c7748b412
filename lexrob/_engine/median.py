"""Median costs on a general network: the sum of the weighted distances."""

from math import isqrt
from typing import NamedTuple

import numpy as np

from lexrob._arrays import Floats, Ints, distinct
from lexrob._engine.batches import Batch, cover
from lexrob._engine.costs import Profile
from lexrob._engine.layout import Layout, block_runs, nearest_seed
from lexrob._engine.paths import Paths
from lexrob._engine.searched import SearchedCosts
from lexrob._engine.weights import Weights
from lexrob._engine.work import Work
from lexrob._lazy import lazy
from lexrob.kernels import (
    BUNDLE,
    LANES,
    MARGIN,
    Clients,
    add_served,
    cell_masses,
    cell_moments,
    group,
    least_rows,
    median_bounds,
    median_pieces,
    raise_rows,
)

_VISITS = 2
"""After this many nearby searches, a block without doubtful nodes gains little from more."""
_CELLS = 160
_MOMENTS = 2**16
"""The most cells times scenarios, which bounds the memory of each search."""
_CHUNK = 2**19


class _Outskirts(NamedTuple):
    """What the far landmarks contribute to every bound."""

    table: Floats
    moments: Floats
    masses: Floats


class MedianCosts(SearchedCosts):
    """Each search bounds the nodes around it, together with landmarks on the outskirts."""

    def __init__(self, paths: Paths, weights: Weights) -> None:
        super().__init__(paths, _clients_by_cell(paths.layout, weights), weights.totals)
        self._outskirts: _Outskirts | None = None
        self._stale = np.zeros(self._layout.blocks, bool)
        self._visits = np.zeros(self._layout.blocks, np.int64)
        self._searches = 0
        self._slack: Floats | None = None
        """Once the lower bounds are all but exact, how much more than MARGIN they may lack."""
        self.sharp = paths.shortcut is not None

    def update(self, work: Work) -> None:
        if self._slack is not None:
            return
        if (shortcut := self._paths.shortcut) is not None:
            costs = shortcut.costs(self._layout.order, self._clients.weights, work)
            self._take_estimates(costs, shortcut.error * self._rates)
        elif len(self._clients.nodes) <= 4 * self._searches + LANES:
            # The clients would take a search for every few of them. The sites have taken as many
            # by now, so the bounds do not bite.
            self._take_estimates(self._from_clients(work), np.zeros(self.q))
        elif self._outskirts is None:
            self._search_outskirts(work)

    def floors(self, blocks: Ints) -> Floats:
        stale = blocks[self._stale[blocks]]
        least_rows(self._lower, *self._layout.members, stale, self._floors)
        self._stale[stale] = False
        return super().floors(blocks)

    def upper(self, nodes: Ints) -> Floats:
        if self._slack is None:
            return super().upper(nodes)
        lower = self.lower(nodes)
        return np.where(self.known[nodes, None], lower, (lower + self._slack) * (1 + 3 * MARGIN))

    def edge_floor(self, edges: Ints) -> Floats:
        return self.lower(np.column_stack(self._layout.ends(edges)))

    def _profile(self, edge: int, from_u: Floats, from_v: Floats, ends: Floats) -> Profile:
        length = self._paths.lengths[edge]
        return median_pieces(from_u, from_v, length, self._clients, self._bundles, ends)

    @lazy
    def _bundles(self) -> Floats:
        starts = np.arange(0, len(self._clients.nodes) + 1, BUNDLE)
        return cell_masses(self._clients._replace(cell_starts=starts))

    def _learn(self, batch: Batch, table: Floats, work: Work) -> None:
        moments = cell_moments(table, self._clients)
        self._record(batch.sources, moments.sum(axis=0).T, batch.around, table)
        self._searches += 1
        far = self._outskirts
        if far is None or self._slack is not None or not len(batch.around):
            return
        # Doubtful nodes choose their landmarks one by one, the others block by block.
        touched = np.zeros(self._layout.blocks, bool)
        touched[self._layout.block_of[batch.around]] = True
        touched &= self._visits < _VISITS
        touched[self._layout.block_of[batch.doubtful]] = True
        self._visits += touched
        nodes, starts = block_runs(self._layout, np.flatnonzero(touched))
        doubtful = batch.doubtful[~self.known[batch.doubtful]]
        starts = np.concatenate([starts, len(nodes) + 1 + np.arange(len(doubtful))])
        nodes = np.concatenate([nodes, doubtful])
        distances = np.concatenate([table[nodes], far.table[nodes]], axis=1)
        both = np.empty((len(moments), 2 * LANES, self.q))
        both[:, :LANES], both[:, LANES:] = moments.transpose(0, 2, 1), far.moments
        self._raise(nodes, _bounds(distances, starts, both, far.masses))

    def _raise(self, nodes: Ints, bounds: Floats) -> None:
        with self._lock:
            raise_rows(self._lower, nodes, bounds, self.known)
            self._stale[self._layout.block_of[nodes]] = True

    def _search_outskirts(self, work: Work) -> None:
        layout, landmarks = self._layout, self._paths.landmarks(work)
        moments = cell_moments(landmarks.table, self._clients)
        self._record(landmarks.nodes, moments.sum(axis=0).T, np.arange(layout.n), landmarks.table)
        moments = np.ascontiguousarray(moments.transpose(0, 2, 1))
        far = _Outskirts(landmarks.table, moments, cell_masses(self._clients))

        def bound(blocks: Ints) -> None:
            nodes, starts = block_runs(layout, blocks)
            self._raise(nodes, _bounds(far.table[nodes], starts, far.moments, far.masses))

        chunks = min(-(-layout.n * self.q // _CHUNK), layout.blocks)
        work.run(bound, np.array_split(np.arange(layout.blocks), chunks), _CHUNK)
        self._outskirts = far

    def _from_clients(self, work: Work) -> Floats:
        """Return all nodes' costs, from a search at every client."""
        layout = self._layout
        costs = np.zeros(self._lower.shape)

        def serve(clients: Ints) -> None:
            table = self._paths.table(clients, work)
            with self._lock:
                add_served(table, self._clients.weights[layout.order[clients]], costs)

        work.run(serve, cover(layout.adjacency, self._clients.nodes), layout.n * LANES)
        return costs

    def _take_estimates(self, costs: Floats, error: Floats) -> None:
        """Use near-exact costs as bounds only. An exact cost always comes from its own node's
        distances, so that its last digit never depends on the way to it.
        """
        costs *= 1 - MARGIN
        costs -= error
        self._raise(np.arange(self._layout.n), costs)
        self._slack = 2 * error


def _bounds(distances: Floats, starts: Ints, moments: Floats, masses: Floats) -> Floats:
    reach = np.einsum("cls->cl", moments) / masses.sum(axis=1, keepdims=True)
    bounds = np.empty((len(distances), masses.shape[1]))
    median_bounds(distances, starts, moments, reach, masses, bounds)
    return bounds


def _clients_by_cell(layout: Layout, weights: Weights) -> Clients:
    """Split the nodes that have demand into compact cells, which are small where it is dense."""
    totals = weights.node_totals[layout.order]
    nodes = np.flatnonzero(totals)
    cells = min(isqrt(layout.n), _CELLS, len(nodes) // 16, _MOMENTS // len(weights.totals))
    if cells < 2:
        starts = np.array([0, len(nodes)])
    elif layout.blocks <= 2 * cells:  # a small network's blocks serve as they are
        starts = distinct(nodes.searchsorted(layout.block_starts))
    else:
        share = totals[nodes].cumsum()
        seeds = distinct(nodes[share.searchsorted((np.arange(cells) + 0.5) / cells * share[-1])])
        order, starts = group(nearest_seed(layout.adjacency, seeds)[nodes], len(seeds))
        nodes = nodes[order]
    return Clients(nodes, layout.order[nodes], starts, weights.values)
