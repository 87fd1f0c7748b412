"""The median: the sum of the weighted distances."""

from dataclasses import dataclass

from lexrob._base.arrays import Floats
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.median import LandmarkBounds, TightBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.searched import EdgeEnds
from lexrob._engine.costs.tree import TreeBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import Clients, Routes, cell_moments, median_along

_SMALL, _MANY_SETS = 2**27, 8
"""With so many sets of lengths, a small network is searched from every node sooner than bounded."""


@dataclass(frozen=True)
class Median(Objective):
    """The paper's objective."""

    name = title = "median"
    definition = "the demand at each place times its distance from the site, summed"
    trip = "average trip"
    per_unit = "Per unit of demand, that is {amount} of extra travel on average"
    additive = True
    concave = True
    needs_paths = True

    def rates(self, weights: Weights) -> Floats:
        return weights.totals

    def unit_costs(self, distances: Floats) -> Floats:
        return distances

    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        return cell_moments(distances, clients)

    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile:
        return Profile(*median_along(routes, clients, *ends))

    def cost_bounds(self, travel: Travel, weights: Weights, work: Work, sets: int) -> CostBounds:
        if (paths := travel.metric) and (tree := paths.layout.tree):
            return TreeBounds(paths.layout, tree, paths.lengths, weights, work)
        small = travel.layout.n**2 * (len(weights.totals) + 32) <= _SMALL
        if paths and (paths.differences or (small and sets >= _MANY_SETS)):
            return TightBounds(self, travel, paths, weights, work)
        if travel.has_triangles:
            return LandmarkBounds(self, travel, weights, work)
        return super().cost_bounds(travel, weights, work, sets)
