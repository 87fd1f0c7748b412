"""Closer bounds on edges, for an objective whose exact costs along an edge take long.

An edge is cut into LANES slices. A slice costs no less than if each client were as near as it
comes to the slice, and no more than if it were as far. Each of the two takes one table of costs.
"""

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._engine.costs.growing_table import GrowingTable
from lexrob._engine.costs.regions import RegionBounds
from lexrob._engine.costs.searched import ExactCosts
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.search_plans import Search
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, MARGIN, Routes

_CUTS = np.linspace(0, 1, LANES + 1)


class SliceBounds(RegionBounds):
    """The bounds of regions, and those of slices for the edges that stay in doubt."""

    def __init__(self, objective: ExactCosts, travel: Travel, weights: Weights, work: Work) -> None:
        super().__init__(objective, travel, weights, work)
        self._sliced = GrowingTable(self.q, 0.0), GrowingTable(self.q, np.inf)
        self._sliced_row = np.zeros((2, len(self.layout.graph.u)), np.int32)
        """Both hold the floors first, and then the ceilings."""

    def tighten_edges(self, edges: Ints, work: Work, *, above: bool) -> bool:
        def bound(task: tuple[Ints, Search]) -> None:
            some, batch = task
            for edge, (*from_ends, _) in zip(some, self.from_ends(some, batch, work), strict=True):
                work.check()
                routes = self.routes(edge, *from_ends)
                for side, costs in enumerate(self._slice_costs(routes, above)):
                    self._sliced_row[side, edge] = self._sliced[side].append(costs[None])[0]

        new = edges[self._sliced_row[int(above), edges] == 0]
        if len(new):
            work.run(bound, list(self.plan.for_edges(new, landmarks=False)), np.inf)
        return bool(len(new))

    def edge_floor(self, edges: Ints) -> Floats:
        floors = self._sliced[0].take(self._sliced_row[0, edges])
        return np.maximum(super().edge_floor(edges), floors[:, None])

    def edge_ceiling(self, edges: Ints) -> Floats:
        ceilings = self._sliced[1].take(self._sliced_row[1, edges])
        return np.minimum(super().edge_ceiling(edges), ceilings)

    def _slice_costs(self, routes: Routes, above: bool) -> list[Floats]:
        """Return an edge's floor, and its ceiling if that is asked for."""
        along = routes.ends[:, :1] * (1 - _CUTS) + routes.ends[:, 1:] * _CUTS
        clients = self.clients._replace(nodes=np.arange(len(self.client_nodes)))

        def costs(shares: Floats) -> Floats:
            table = (routes.beyond[:, :, None] + shares[:, None]).min(axis=0)
            found: Floats = self.objective.cell_costs(table, clients).sum(axis=0)
            return found

        bounds = [costs(np.minimum(along[:, :-1], along[:, 1:])).min(axis=1) * (1 - MARGIN)]
        if above:
            bounds.append(costs(np.maximum(along[:, :-1], along[:, 1:])).max(axis=1) * (1 + MARGIN))
        return bounds
