"""The center: the largest weighted distance."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.searched import EdgeEnds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.distances import Paths
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, MARGIN, Clients, Routes, center_along, worst_costs

_HEAVIEST = 256
_CHUNK = 2**18


@dataclass(frozen=True)
class Center(Objective):
    """The cost of the client who is worst served."""

    name = title = "center"
    definition = "the largest product of a place's demand and its distance from the site"
    trip = "longest weighted trip"
    per_unit = (
        "Per unit of demand at the worst-served client, that is {amount} of extra travel: "
        "divide it by that client's weight"
    )
    additive = False
    concave = False
    needs_paths = True

    def rates(self, weights: Weights) -> Floats:
        rates: Floats = weights.values.max(axis=0, initial=0.0)
        return rates

    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        return worst_costs(distances, clients)[None]

    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile:
        starts, t, y = center_along(routes, clients)
        fractions = np.unique(t)
        values = [np.interp(fractions, t[a:b], y[a:b]) for a, b in pairwise(starts)]
        return Profile(fractions, np.column_stack(values))

    def cost_bounds(self, travel: Travel, weights: Weights, work: Work, sets: int) -> CostBounds:
        if (paths := travel.metric) and len(weights.nodes) > LANES:
            rows = _could_be_worst(paths, weights, work)
            weights = replace(
                weights,
                nodes=weights.nodes[rows],
                values=weights.values[rows],
                node_totals=weights.node_totals[rows],
            )
        return super().cost_bounds(travel, weights, work, sets)


def _could_be_worst(paths: Paths, weights: Weights, work: Work) -> Ints:
    """Return the rows of the clients that some site may serve worst, in some scenario.

    No site serves two clients of weights a and b, a distance d apart, for less than
    d / (1 / a + 1 / b). A client that costs less than that from its farthest site never counts.
    """
    nodes, values = paths.layout.position[weights.nodes], weights.values
    chunks = np.array_split(np.arange(len(nodes)), -(-values.size // _CHUNK))
    by_weight = np.argsort(-weights.node_totals)[:_HEAVIEST]
    heavy = np.union1d(by_weight, values.argmax(axis=0)[:_HEAVIEST])
    distances = paths.distances(nodes[by_weight[:LANES]], work)
    floors = np.zeros(values.shape[1])
    with np.errstate(divide="ignore", over="ignore"):
        for source, apart in zip(by_weight, distances[:, nodes[heavy]], strict=False):
            pairs = apart[:, None] / (1 / values[source] + 1 / values[heavy])
            np.maximum(floors, pairs.max(axis=0) * (1 - MARGIN), out=floors)
    distances += distances.max(axis=1, keepdims=True) + paths.lengths[paths.layout.edges].max()
    farthest = distances.min(axis=0)[nodes, None]

    def keep(rows: Ints) -> Ints:
        some = slice(rows[0], rows[-1] + 1)
        return rows.compress((values[some] * farthest[some] > floors).any(axis=1))

    return np.concatenate(list(work.map(keep, [c for c in chunks if len(c)], _CHUNK)))
