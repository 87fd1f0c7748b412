"""The median: the sum of the weighted distances."""

from lexrob._base.work import Work
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.median import LandmarkBounds, PreparedBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.tree import TreeBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.distances import Paths


class Median(Objective):
    """The paper's objective."""

    name = "median"
    definition = "the demand at each place times its distance from the site, summed"
    trip = "average trip"
    per_unit = "Per unit of demand, that is {amount} of extra travel on average"
    additive = True
    concave = True

    def cost_bounds(self, paths: Paths, weights: Weights, work: Work) -> CostBounds:
        if (tree := paths.layout.tree) is not None:
            return TreeBounds(paths.layout, tree, paths.lengths, weights, work)
        if paths.differences is not None:
            return PreparedBounds(paths, paths.differences, weights, work)
        return LandmarkBounds(paths, weights, work)
