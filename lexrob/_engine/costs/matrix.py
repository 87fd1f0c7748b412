"""Costs from a matrix of distances, where one pass makes every site known."""

from typing import Any, NamedTuple, NoReturn

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.work import Work
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.layout import Graph, Layout
from lexrob._engine.paths.levels import NODES
from lexrob._engine.paths.search_plans import SearchPlan
from lexrob.kernels import LANES, Clients


class Trips(NamedTuple):
    """The distances that hold in some scenarios."""

    distances: Floats
    """(clients, sites), infinite where there is no way."""
    scenarios: Ints


class MatrixTravel:
    """Stands in for `Travel`. The engine's nodes are the columns, and the weights' are the rows."""

    def __init__(self, n: int, columns: Ints, trips: list[Trips], existing: Ints) -> None:
        none, whole = columns[:0], np.array([0, len(columns)])
        graph = Graph(n, none, none, np.zeros(0))
        self.layout = Layout(graph, columns, whole, none, np.zeros(2, np.int64), np.arange(2))
        self.trips, self._existing = trips, self.layout.position[existing]

    def nearest_existing(self, trips: Trips, rows: Ints) -> Floats:
        """Return some clients' distances from an existing facility; infinite if none serves."""
        nearest: Floats = trips.distances[np.ix_(rows, self._existing)].min(axis=1, initial=np.inf)
        return nearest

    def missed(self, weights: Weights) -> Bools:
        """Mark, as (clients, sites), where a client with demand would be left without a way."""
        missed = np.zeros((len(weights.nodes), self.layout.n), bool)
        for trips in self.trips:
            needy = weights.values[:, trips.scenarios].any(axis=1)
            needy &= np.isinf(self.nearest_existing(trips, weights.nodes))
            missed |= np.isinf(trips.distances)[weights.nodes] & needy[:, None]
        return missed


class MatrixBounds(CostBounds):
    """All costs are exact from the start. Those of a site that misses a client mean nothing."""

    tight, coarsest = True, NODES

    def __init__(
        self, objective: Objective, travel: MatrixTravel, weights: Weights, work: Work
    ) -> None:
        self.plan, self.known = SearchPlan(travel.layout), np.ones(travel.layout.n, bool)
        self.q = len(weights.totals)
        self._costs = np.empty((travel.layout.n, self.q))
        for trips in travel.trips:
            caps = travel.nearest_existing(trips, weights.nodes)
            columns = trips.scenarios if travel.trips[1:] else np.arange(self.q)
            own, cost = weights.of(columns) if travel.trips[1:] else weights, objective.of(columns)
            self._costs[:, columns] = _costs(cost, trips.distances, caps, own, work)

    def lower(self, level: int, items: Ints) -> Floats:
        return self._costs.take(items, 0)

    upper = lower

    def _nothing(self, *_: Any, **__: Any) -> NoReturn:
        raise AssertionError("a matrix has no edges, and no site left to search from")

    edge_floor = edge_ceiling = search = profiles = _nothing


def _costs(
    objective: Objective, distances: Floats, caps: Floats, weights: Weights, work: Work
) -> Floats:
    """Return (sites, scenarios). LANES columns at a time take the place of a search's table."""
    sites, rows = distances.shape[1], np.arange(len(caps))
    clients = Clients(rows, rows, np.array([0, len(rows)]), weights.values)

    def strip(first: int) -> Floats:
        columns, table = distances[weights.nodes, first : first + LANES], work.table(len(rows))
        table[:] = 0.0
        np.minimum(columns, caps[:, None], out=table[:, : columns.shape[1]])
        if objective.needs_paths:
            table[np.isinf(table)] = 0.0  # zero weights must not meet infinity
        costs: Floats = objective.cell_costs(table, clients)[0].T
        return costs

    strips = work.map(strip, range(0, sites, LANES), weights.values.size)
    return np.concatenate(list(strips))[:sites]
