"""Where the sites of some plans are, and whom each serves."""

from dataclasses import replace
from typing import Any

import numpy as np

from lexrob._api.problem_state import ProblemState
from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.alpha import Request
from lexrob._engine.plans.trips import ROUNDING, ClientTrips
from lexrob._engine.screening.region import Point
from lexrob._results.plans import EXISTING, UNCOVERED, Allocation, PlanDetails
from lexrob._results.records import Place


class PlanSites:
    """Describes plans, which it takes as the engine's nodes."""

    def __init__(self, state: ProblemState, trips: ClientTrips, used: Ints, work: Work) -> None:
        self._state, self._trips, self._labels = state, trips, state.data.labels
        self._demand = trips.weights.mean(axis=1)
        *rows, self._today = trips.distances(used, work)
        self._distances = dict(zip(used.tolist(), rows, strict=True))
        self._places = {node: Place(**self._state.place(Point(node))) for node in used.tolist()}

    def describe(self, nodes: Ints, idle: Bools) -> dict[str, Any]:
        """Return the fields of a `Plan` that say which it is."""
        site, places = self._serve(nodes)[0], tuple(self._places[node] for node in nodes.tolist())
        served = np.bincount(site[site >= 0], self._demand[site >= 0], len(nodes))
        shares = (served / (self._demand.sum() or 1)).tolist()
        return {
            "sites": tuple(place.node if place.edge is None else place for place in places),
            "x": None,
            "places": places,
            "shares": tuple(shares),
            "idle": tuple((idle | (served == 0)).tolist()),
        }

    def details(self, best: Ints, request: Request) -> PlanDetails:
        """Record what it takes to describe and to map plans without the network."""
        state, labels, trips = self._state, self._labels, self._trips
        settings = state.settings(request.alpha, request.top)
        if settings.sites == "network":
            settings = replace(settings, sites="nodes")
        today = state.data.objective.unit_costs(self._today)
        has_today = settings.existing and np.isfinite(today).all()
        context = state.bare_context(today @ trips.weights if has_today else None)
        existing: list[Place] = []
        if (places := state.data.siting.existing) is not None:
            at = places.nodes.copy()  # `nodes_of` would leave out those that cannot serve all
            at[at < 0] = labels.nodes_at(*places.inside)
            existing = [*map(self._place, labels.layout.position[at].tolist(), places.names)]
        order = np.argsort(trips.clients)
        nodes, (site, distance) = trips.clients[order], self._serve(best)
        demand = self._demand[order]
        clients = Allocation(nodes, *labels.clients(nodes), demand, site[order], distance[order])
        return PlanDetails(
            settings, replace(context, candidate_length=0.0), tuple(existing), clients
        )

    def _serve(self, nodes: Ints) -> tuple[Ints, Floats]:
        """Return each client's `Allocation.site`, and its distance from the nearest facility."""
        rows = np.array([self._distances[node] for node in nodes.tolist()])
        new = rows.min(axis=0)
        site = np.where(new < self._today * (1 - ROUNDING), rows.argmin(axis=0), EXISTING)
        distance, objective = np.minimum(new, self._today), self._state.data.objective
        if objective.is_share:
            site[objective.unit_costs(distance) > 0] = UNCOVERED
        return site, distance

    def _place(self, node: int, name: str | None) -> Place:
        return replace(Place(**self._state.place(Point(node))), name=name)
