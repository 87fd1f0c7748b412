"""The ordered median: the weighted distances from largest to smallest, times order weights."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import check_memory
from lexrob._base.spelling import bare, option
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile, overlay
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.searched import EdgeEnds
from lexrob._engine.costs.slices import SliceBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, Clients, Routes, distances_along, ordered_along

_BYTES_A_VERTEX = 64
"""Of a scenario's costs along an edge, while those of all are put side by side."""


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
        named = [name for name in scenarios if isinstance(name, str) and name in self._names]
        if set(scenarios) <= set(self._names) and (named or len(self._names) == len(scenarios)):
            return self.of(np.array(list(map(self._names.index, scenarios))))
        if named:
            missing = [name for name in scenarios if name not in self._names]
            raise InputError(
                f"{bare('order_weights')} has a column for the scenario {named[0]!r}, but none "
                f"for {some(missing)}"
            )
        if len(self._terms) != len(scenarios):
            raise InputError(
                f"{bare('order_weights')} has weights for {counted(len(self._terms), 'scenario')}, "
                f"but the demand has {len(scenarios):,}. Give one list, or one a scenario"
            )
        return self

    def of(self, scenarios: Ints) -> "Ordered":
        return self if self._is_shared else Ordered(self._terms[scenarios].T)

    @property
    def scale(self) -> float:
        return float(self._terms.max())

    def notes(self, weights: Weights, scenarios: Sequence[Hashable]) -> tuple[str, ...]:
        zeros, clients = (self._terms > 0).argmax(axis=1), np.count_nonzero(weights.values, axis=0)
        free = np.flatnonzero((clients > 0) & (clients <= zeros)).tolist()
        note = (
            f"no site costs anything in {some(scenarios[s] for s in free)}: "
            f"{bare('order_weights')} starts with a zero for every place with demand"
        )
        return (note,) if free else ()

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

    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile:
        (fractions, distances), parts, q = distances_along(routes), [], masses.shape[1]
        for s, terms in enumerate(self._by_rank(len(clients.rows), q)):
            rows = np.flatnonzero(weights := clients.weights[clients.rows, s])
            lines = distances.take(rows, 1) * weights[rows]
            found = ordered_along(fractions.take(rows, 1), lines, terms[: len(rows)])
            t, y = _joined(found, q, work)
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


def _joined(parts: Iterable[Floats], scenarios: int, work: Work) -> Floats:
    """Join the parts of one scenario's costs, unless time or memory is running out."""
    kept, vertices = [], 0
    for part in parts:
        work.check()
        kept.append(part)
        vertices += part.shape[1]
        check_memory(
            _BYTES_A_VERTEX * scenarios * vertices,
            "the ordered median along a part of one edge",
            f"Use {option('sites', 'nodes')}, or fewer distinct order weights.",
        )
    return np.hstack(kept)
