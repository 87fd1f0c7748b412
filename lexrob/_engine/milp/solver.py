"""Solving variants of one model, in units that suit HiGHS, and keeping the solutions."""

import time

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.spelling import bare
from lexrob._base.ties import NOISE, TIE
from lexrob._criterion.scores import CostTransform, Gap, Ranks, Score
from lexrob._engine.milp.highs import GAP, Minimum, least, relaxed_least
from lexrob._engine.milp.model import Model
from lexrob._engine.milp.ranks import Values, capped

Solution = tuple[float, ...]

SIZE = 2.0**13
"""HiGHS's tolerances are absolute. It is given the values in a unit that makes them this large."""
_ROOM = 0.01
"""In that unit, how far the level may rise above a known solution, lest rounding shut that out."""
_HEAD_START = 0.25
"""The share of the time left that goes into a good plan, before a step that may not end."""


class Solver:
    """A model, its ``prices`` as (variables, scenarios), and all that has been found of it."""

    def __init__(self, model: Model, prices: Floats, deadline: float) -> None:
        self.model, self.prices, self.deadline = model, prices, deadline
        self.known: dict[Solution, Floats] = {}
        self.sizes = np.zeros(prices.shape[1])
        """For each scenario, the sum of the sizes of the terms in its least cost."""
        self._ceilings: dict[bytes, Floats] = {}

    def values(self, transform: CostTransform, k: int = 0, level: float = 0.0) -> Values:
        """Choose a unit in which the optima and the best known value of a rank are resolved.

        It is coarser only if HiGHS could not otherwise work at so high a ``level``.
        """
        scaled = CostTransform(scale=transform.scale)
        prices = np.abs(scaled(self.prices))
        size = max(scaled(self.sizes).max(), abs(self.reached(Ranks(transform), k)))
        size = max(
            size or prices[prices > 0].min(initial=np.inf), 1e-8 * prices.max(), 1e-3 * level
        )
        unit = float(2 ** np.round(np.log2(size))) / SIZE if size < np.inf else 1.0
        return Values.of(self.prices, transform, unit)

    def with_level(self, model: Model, values: Values, low: float, high: float) -> Model:
        """Add the level to the model's own variables."""
        upper = float(high) / values.unit + _ROOM
        return model.with_variables(1, low / values.unit, upper, False)

    def lowest(
        self, model: Model, values: Values, reached: float, until: float | None = None
    ) -> Minimum:
        """Minimise the level."""
        level = np.eye(1, model.width, self.model.width)[0]
        minimum = least(model, level, until or self.deadline, reached / values.unit)
        return minimum._replace(bound=minimum.bound * values.unit)

    def finish(self, minimum: Minimum) -> Solution | None:
        """Keep the solution of a minimum, and stop if the time ran out."""
        found = None if minimum.x is None else self.learn(minimum.x[: self.model.width])
        if not minimum.finished:
            raise TimeoutError(
                "the time limit passed before any solution of the model was found. "
                f"Give a larger {bare('time_limit')}"
            )
        return found

    def check_time(self) -> None:
        """Stop if the time has run out."""
        self.finish(Minimum(None, -np.inf, time.monotonic() < self.deadline))

    def learn(self, x: Floats) -> Solution:
        """Keep a solution, with costs that are computed here and not by HiGHS."""
        if (solution := tuple(x.tolist())) not in self.known:
            costs, terms = x @ self.prices, np.abs(x) @ np.abs(self.prices)
            self.known[solution] = np.where(np.abs(costs) <= NOISE * TIE * terms, 0.0, costs)
        return solution

    def table(self) -> Floats:
        """Return the costs of all known solutions."""
        return np.array(list(self.known.values()))

    def reached(self, ranks: Ranks, k: int) -> float:
        """Return the least known value of a rank."""
        return float(ranks.at(self.table())[:, k].min())

    def score(self, score: Score, solution: Solution, k: int = 0) -> float:
        """Return one of a known solution's scores."""
        return float(score.at(self.known[solution][None])[0, k])

    def highest(self, transform: CostTransform, kept: Bools | None = None) -> Floats:
        """Bound each scenario's value, where those that are kept are within the minmax value."""
        kept = np.zeros(self.prices.shape[1], bool) if kept is None else kept
        if (key := kept.tobytes()) not in self._ceilings:
            values, minmax = self.values(transform), self.reached(Ranks(transform), 0)
            model = capped(self.model, values.only(kept), np.array([minmax + GAP * values.unit]))
            costs = [-relaxed_least(model, -prices, self.deadline) for prices in self.prices.T]
            self.check_time()
            self._ceilings[key] = transform(np.array(costs))
        return self._ceilings[key]

    def head_start(self, gap: Gap) -> None:
        """Under a time limit, look for a good plan while there still is time."""
        if self.deadline < np.inf and self.model.integer.any() and self.prices.shape[1] > 1:
            values, now = self.values(gap.transform), time.monotonic()
            model = self.with_level(self.model, values, -np.inf, np.inf)
            model = capped(model, values.less_level(), gap.ideal)
            until = now + _HEAD_START * (self.deadline - now)
            self.finish(self.lowest(model, values, np.inf, until)._replace(finished=True))
