"""The ordered median: the weighted distances from largest to smallest, times order weights."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted
from lexrob._base.spelling import bare
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile, overlay
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.searched import EdgeEnds
from lexrob._engine.costs.slices import SliceBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, Clients, Routes, distances_along, ordered_along


@dataclass
class Ordered(Objective):
    """The objective of Puerto, Rodríguez-Chía and Tamir. Missing order weights are zero."""

    order_weights: Any
    """Tuples, as (terms,) or (terms, scenarios)."""

    name = "ordered"
    title = "ordered median"
    definition = (
        "the products of each place's demand and its distance from the site, from largest to "
        "smallest, times the order weights, summed"
    )
    trip = "ordered sum"
    per_unit = ""
    additive = False
    concave = False
    needs_paths = True

    def __post_init__(self) -> None:
        name = bare("order_weights")
        self._names = list(getattr(self.order_weights, "columns", ()))
        terms = real_array(name, self.order_weights)
        if terms.ndim not in (1, 2) or not terms.size:
            raise InputError(
                f"{name} must be a list, or (terms, scenarios), not of shape {terms.shape}"
            )
        if not (valid := (terms >= 0) & (terms < np.inf)).all():
            raise InputError(f"{name} must be finite and not negative, not {terms[~valid][0]}")
        self._terms = np.array(terms.T, ndmin=2)
        rows = terms.tolist()
        self.order_weights = tuple(rows if terms.ndim == 1 else map(tuple, rows))

    def named(self, scenarios: Sequence[Hashable]) -> "Ordered":
        """A data frame's columns are matched by name, if they have the scenarios' names."""
        if not self._terms.any():
            raise InputError(f"{bare('order_weights')} are all 0, so no site would cost anything")
        if self._is_shared:
            return self
        if len(self._terms) != len(scenarios):
            raise InputError(
                f"{bare('order_weights')} has weights for {counted(len(self._terms), 'scenario')}, "
                f"but the demand has {len(scenarios):,}. Give one list, or (terms, scenarios)"
            )
        by_name = set(self._names) == set(scenarios)
        return self.of(np.array(list(map(self._names.index, scenarios)))) if by_name else self

    def of(self, scenarios: Ints) -> "Ordered":
        return self if self._is_shared else Ordered(self._terms[scenarios].T)

    @property
    def scale(self) -> float:
        return float(self._terms.max())

    def rates(self, weights: Weights) -> Floats:
        """At worst, the heaviest clients have the largest order weights."""
        terms = self._by_rank(*weights.values.shape)
        rates: Floats = (np.sort(weights.values.T) * np.sort(terms)).sum(axis=1)
        return rates

    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        lanes, q = distances[clients.nodes].T.copy(), clients.weights.shape[1]
        costs = np.empty((1, q, LANES))
        with np.errstate(invalid="ignore"):  # a lane without a source is infinite
            for s, terms in enumerate(self._by_rank(len(clients.rows), q)):
                products = lanes * clients.weights[clients.rows, s]
                products.sort()
                costs[0, s] = (products * terms[::-1]).sum(axis=1)
        return costs

    def profile(self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds) -> Profile:
        (fractions, distances), parts = distances_along(routes), []
        for s, terms in enumerate(self._by_rank(len(clients.rows), masses.shape[1])):
            some = np.flatnonzero(weights := clients.weights[clients.rows, s])
            lines = distances.take(some, 1) * weights[some]
            t, y = ordered_along(fractions.take(some, 1), lines, terms[: len(some)])
            parts.append(Profile(t, y[:, None]))
        return overlay(parts, np.arange(len(parts)))

    def cost_bounds(self, travel: Travel, weights: Weights, work: Work, sets: int) -> CostBounds:
        return SliceBounds(self, travel, weights, work)

    @property
    def _is_shared(self) -> bool:
        return not isinstance(self.order_weights[0], tuple)

    def _by_rank(self, clients: int, scenarios: int) -> Floats:
        """Return (scenarios, clients)."""
        terms = np.pad(
            self._terms[:, :clients], ((0, 0), (0, max(clients - self._terms.shape[1], 0)))
        )
        return np.broadcast_to(terms, (scenarios, clients))
