"""Bounds that hold for every objective and every kind of travel.

One search from all the nodes of a region at once gives distances below those of any site in it.
No cost falls when a distance rises, so their cost bounds the whole region.
"""

import numpy as np

from lexrob._base.arrays import Floats, Ints, runs
from lexrob._base.work import Work
from lexrob._engine.costs.growing_table import GrowingTable
from lexrob._engine.costs.landmarks import Envelope, Landmarks
from lexrob._engine.costs.searched import ExactCosts, SearchedBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.levels import (
    BLOCKS,
    DISTRICTS,
    LEVELS,
    NODES,
    count_items,
    members,
    parents,
)
from lexrob._engine.paths.search_plans import RegionPlan, Search
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, MARGIN, Ascent


class RegionBounds(SearchedBounds):
    """From above, a site costs no more than a known one plus its rates times their distance."""

    def __init__(self, objective: ExactCosts, travel: Travel, weights: Weights, work: Work) -> None:
        super().__init__(objective, travel, weights, work)
        self.plan = RegionPlan(self.layout, travel.legs[0].contracted(work))
        self._regions = GrowingTable(self.q, 0.0)
        self._region_of = [np.zeros(count_items(self.layout, level), np.int32) for level in LEVELS]
        self._above = Envelope(travel, self.q)

    def tighten(
        self, level: int, items: Ints, work: Work, *, above: bool, only_new: bool = False
    ) -> bool:
        if not above or self.rates is None:
            return False
        items = items[~self.known[items]] if level == NODES else items
        return self._above.tighten(level, items, work, only_new)

    def edge_floor(self, edges: Ints) -> Floats:
        """Concave costs lie above the chord between an edge's ends. For others, the regions of
        the ends include their neighbours, and so bound the edge.
        """
        if self.objective.concave:
            return super().edge_floor(edges)
        u, v = self.layout.ends(edges)
        floors = self.floors(BLOCKS, parents(self.layout, NODES, np.maximum(u, v)))
        for ends in u, v:
            floors = np.maximum(floors, self._regions.take(self._region_of[NODES][ends]))
        if self.rates is not None and self.travel.symmetric:
            rise = self.travel.longer_way(edges)[:, None] * self.rates * (1 + MARGIN)
            dip = (super().edge_floor(edges).sum(axis=1) * (1 - MARGIN) - rise) / 2
            floors = np.maximum(floors, dip)
        return floors[:, None].repeat(2, 1)

    def search(self, batch: Search, work: Work) -> None:
        if not batch.regions:
            super().search(batch, work)
            return
        items, sizes = np.concatenate(batch.regions), [len(region) for region in batch.regions]
        owners = np.arange(len(sizes)).repeat(sizes)
        sources, starts = members(self.layout, batch.level, items)
        lanes = owners.repeat(np.diff(starts))
        if batch.level == NODES and not self.objective.concave:
            first, heads = self.layout.adjacency[:2]
            lanes = np.r_[lanes, lanes.repeat(first[items + 1] - first[items])]
            sources = np.r_[sources, heads[runs(first, items)]]
        costs = self.search_costs(sources, work, lanes)[1].sum(axis=0).T
        rows = self._regions.append(costs[: len(sizes)] * (1 - MARGIN))
        self._region_of[batch.level][items] = rows[owners]

    def floors(self, level: int, items: Ints) -> Floats:
        """An item that has been in no region has the bound of the coarser item around it."""
        rows = self._region_of[level][items]
        for finer in range(level, DISTRICTS):
            items = parents(self.layout, finer, items)
            rows = np.where(rows, rows, self._region_of[finer + 1][items])
        return self._regions.take(rows)

    def ceilings(self, level: int, items: Ints) -> Floats:
        if self.rates is None:
            return np.full((len(items), self.q), np.inf)
        lengths: Floats = self._above.rows.values[self._above.row_of[level][items], : self.q]
        return -self._above.unit * self.rates * lengths

    def learn(self, sources: Ints, ascents: list[Ascent], by_cell: Floats) -> None:
        if (rates := self.rates) is not None:
            costs = by_cell.sum(axis=0).T
            lengths = np.divide(costs, rates, np.zeros((LANES, self.q)), where=rates > 0)
            made = ascents if self.travel.metric else None
            self._above.add(Landmarks(self.travel.reversed, sources, -lengths, made))
