"""The table on which plans are searched: what each candidate would cost each client."""

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.work import Work
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.costs.matrix import MatrixTravel
from lexrob.kernels import LANES, Service, new_table, table_to_rows

_CELLS = 2**20
ROUNDING = 1e-12
"""A site must be nearer than another facility by more than this share, to count as nearer."""


class ClientTrips:
    """The trips between sites and the clients that have demand in some scenarios."""

    def __init__(self, cache: CostCache, scenarios: Ints) -> None:
        self._cache, weights = cache, cache.weights
        if isinstance(cache.travel, MatrixTravel):
            nodes, rows = weights.nodes, np.arange(len(weights.nodes))
        else:
            nodes, rows = weights.clients_in(cache.layout)
        values = weights.values[np.ix_(rows, scenarios)]
        self._nodes, self.weights = nodes[used := values.any(axis=1)], values[used]
        self.clients = weights.nodes[rows[used]]
        """In the network's numbers. Those that are near each other come together."""

    def distances(self, sites: Ints, work: Work, into: Floats | None = None) -> Floats:
        """Return a row for each of some of the engine's nodes, and last the existing facilities'.

        The rows of ``into`` may be longer than there are clients.
        """
        travel, nodes = self._cache.travel, self._nodes
        rows = np.empty((len(sites) + 1, len(nodes))) if into is None else into
        if isinstance(travel, MatrixTravel):
            (trips,) = travel.trips
            rows[:-1, : len(nodes)] = trips.distances.T[np.ix_(sites, nodes)]
            rows[-1, : len(nodes)] = travel.nearest_existing(trips, nodes)
            return rows
        rows[-1, : len(nodes)] = travel.nearest_existing(work)[nodes]
        targets = travel.targets(nodes, nodes[:0], work)

        def fill(first: int) -> None:
            some = sites[first : first + LANES]
            table, *others = travel.tables(travel.ascend(some, work), targets, work)
            for other in others:
                table += other
            table_to_rows(table, targets.rows, rows, np.arange(first, first + len(some)))

        firsts = range(0, len(sites), LANES)
        for done, _ in enumerate(work.map(fill, firsts, self._cache.layout.n * LANES), 1):
            work.report(done, len(firsts))
        return rows

    def service(self, sites: Ints, work: Work) -> Service:
        """Return what a unit of demand costs with each site, and last without any new one."""
        count, scenarios = self.weights.shape
        blocks = max(-(-count // LANES), 1)
        rows = new_table((len(sites) + 1) * blocks).reshape(len(sites) + 1, -1)
        rows[:, count:] = 0.0
        today, longest = self.distances(sites, work, rows)[-1].copy(), np.zeros(blocks * LANES)
        for part in np.array_split(rows, min(-(-rows.size // _CELLS), len(rows))):
            part[:] = self._cache.objective.unit_costs(np.minimum(part, today))
            np.maximum(longest, part.max(axis=0, initial=0.0, where=part < np.inf), out=longest)
        weights = new_table(scenarios * blocks).reshape(scenarios, -1)
        weights[:, :count], weights[:, count:] = self.weights.T, 0.0
        return Service(rows, weights, longest)


def idle_sites(service: Service, plans: Ints) -> Bools:
    """Mark the sites that each plan could do without. ``service`` must have its last row."""
    idle, nobody = np.empty(plans.shape, bool), len(service.distances) - 1
    for flags, plan in zip(idle, plans.tolist(), strict=True):
        rows = service.distances[[*plan, nobody]]
        nearest = rows <= rows.min(axis=0) * (1 + ROUNDING)
        flags[:] = ~(nearest[:-1] & (nearest.sum(axis=0) == 1)).any(axis=1)
    return idle
