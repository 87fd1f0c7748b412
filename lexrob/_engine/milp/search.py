"""The criterion's steps as a series of mixed-integer models."""

import time
from collections.abc import Hashable, Sequence

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.errors import InputError
from lexrob._base.spelling import bare, option
from lexrob._base.ties import NOISE, TIE
from lexrob._criterion.anytime import SearchedSet, too_many
from lexrob._criterion.scores import CostTransform, Gap, Limits, Ranks, Scenarios, Score
from lexrob._criterion.steps import Least, Question
from lexrob._engine.milp.highs import GAP, Outcome, least, objective_unit, relaxed_least
from lexrob._engine.milp.model import Model
from lexrob._engine.milp.neighbours import neighbours
from lexrob._engine.milp.ranks import Values, all_but, capped

Solution = tuple[float, ...]

MOST_TIES = 100
MOST_LISTED = 2_000
_SIZE = 2.0**13
"""HiGHS's tolerances are absolute. It is given the values in a unit that makes them this large."""
_LARGEST_M = 1e4 * _SIZE
"""In that unit. HiGHS is not trusted with more."""
_ROOM = 0.01
"""In that unit, how far the level may rise above a known solution, lest rounding shut that out."""
_HEAD_START = 0.25
"""The share of the time left that goes into a good plan, before a step that may not end."""


def cannot_list(found: str = "") -> InputError:
    """Refuse to list the plans of a model that has no binaries, or has other integers too."""
    return InputError(
        "only a model that has integer variables, all of them binary by their bounds, can have "
        f"more than its best plan listed{found}. Leave out {bare('alpha')} and {bare('top')}"
    )


class ModelSet(SearchedSet[Solution]):
    """The solutions of a model, with costs that are (variables, scenarios)."""

    def __init__(
        self, model: Model, costs: Floats, question: Question, top: int | None, deadline: float
    ) -> None:
        super().__init__(top)
        self.model, self.prices, self.question, self.deadline = model, costs, question, deadline
        binary = (model.upper - model.lower)[model.integer] <= 1
        self.binaries = np.flatnonzero(model.integer & binary.all())
        """The variables that tell plans apart. Without any, there is only the best plan."""
        self._all_binary = len(self.binaries) == model.width
        self._sizes = np.zeros(costs.shape[1])
        """For each scenario, the sum of the sizes of the terms in its least cost."""
        self._ceilings: dict[bytes, Floats] = {}

    def plan_of(self, solution: Solution) -> Hashable:
        return solution if self._all_binary else tuple(solution[j] for j in self.binaries)

    def minimise(self, score: Score) -> Least[Solution]:
        if isinstance(score, Scenarios):
            self._relax()
            self._find_optima()
        else:
            self._find_ideal(score.transform)
        self.floors[type(score)] = score.at(self._table()).min(axis=0)
        return Least(self.floors[type(score)].copy())

    def argmin(self, score: Score) -> tuple[float, list[Solution]]:
        assert isinstance(score, Gap)
        first = self._next(score, np.inf, [], prove=True)
        assert first is not None
        alpha = self._score(score, first)
        self.floors[Gap] = np.array([alpha])
        if self.top is None:
            plans = self._list(score, alpha, MOST_TIES + 1, [first])
        else:
            plans = self._list(score, np.inf, self.top, [first])
        limits = score.limits(alpha)
        ties = [plan for plan in plans if self._score(limits.excess, plan) <= 0]
        if len(self.binaries) and len(ties) >= (self.top or MOST_TIES + 1):
            ties.append(self._leximax(self.model, first, limits))
            if self.top is None:
                self.notes.append(
                    f"more than {MOST_TIES} plans tie at alpha_min, and not all are listed. The "
                    f"best is the best of them all. For more, give {option('top', 5 * MOST_TIES)}"
                )
        elif not len(self.binaries) and self.top is None:
            self.notes.append("only the best plan is listed, though others may tie at alpha_min")
        return alpha, ties

    def within(self, limits: Limits) -> list[Solution]:
        ideal, alpha_min = self.floors[Ranks][: len(limits.values)], float(self.floors[Gap][0])
        alphas, slack = limits.values - ideal, GAP * self._values(limits.transform).unit
        if len(self.binaries) or alphas.max() < alpha_min - slack:
            self.notes.clear()  # they are about the ties at alpha_min
        elif alphas.max() > alpha_min + slack:
            raise cannot_list(f", and this alpha is above alpha_min, which is {alpha_min:g}")
        if alphas.max() < alpha_min - slack:
            return []
        alpha = float(alphas.min())
        highest = max(self._highest(limits.transform).max(), ideal[0])
        gap = Gap(limits.transform, np.minimum(ideal + (alphas - alpha), highest))
        if len(plans := self._list(gap, alpha, MOST_LISTED + 1, [])) > MOST_LISTED:
            raise too_many(MOST_LISTED)
        return plans

    # The optima

    def _relax(self) -> None:
        """Find any solution, and a floor under each scenario's cost."""
        outcome = least(self.model, np.zeros(self.model.width), self.deadline)
        if self._finish(outcome) is None:
            raise InputError(
                "the model is infeasible: no values of its variables meet all of its constraints, "
                "bounds and integrality"
            )
        floors = np.array([relaxed_least(self.model, c, self.deadline) for c in self.prices.T])
        if not np.isfinite(floors).all():
            self._finish(Outcome(None, -np.inf, time.monotonic() < self.deadline))
            raise InputError(
                "the model is unbounded: its cost falls without end in scenario "
                f"{self.question.names[floors.argmin()]!r}. Add the missing bound or constraint"
            )
        self.floors[Scenarios], self._sizes = floors, np.abs(floors)

    def _find_optima(self) -> None:
        floors, criterion = self.floors[Scenarios], self.question.criterion
        shift = None if criterion == "cost" else floors.copy()
        scale = shift if criterion == "relative_regret" and floors.min() > 0 else None
        self._head_start(Gap(CostTransform(None, shift, scale), np.zeros(1)))
        for s, prices in enumerate(self.prices.T):
            unit = objective_unit(prices)
            outcome = least(
                self.model, prices / unit, self.deadline, self._table()[:, s].min() / unit
            )
            floors[s] = max(floors[s], outcome.bound * unit)
            self._sizes[s] = np.abs(prices) @ np.abs(np.array(self._finish(outcome)))

    # The ideal

    def _find_ideal(self, transform: CostTransform) -> None:
        """Take the worst rank first, and then go up from the last, which the optima give."""
        ranks = Ranks(transform)
        floors = self.floors[Ranks] = ranks.at(self.floors[Scenarios][None])[0].copy()
        for k in [0, *range(len(floors) - 2, 0, -1)]:
            unit = np.inf
            while True:  # again, if the value turns out to be much smaller than it was taken for
                values = self._values(transform, k)
                if values.unit > unit / 16 or self._reached(ranks, k) <= floors[k]:
                    break
                unit = values.unit
                self._find_rank(ranks, k, values)
            floors[: k + 1] = np.maximum(floors[: k + 1], self._reached(ranks, k))
            if k == 0 and len(floors) > 2:
                ideal = ranks.at(self._table()).min(axis=0)
                self._head_start(Gap(transform, ideal[: self.question.ranks]))

    def _find_rank(self, ranks: Ranks, k: int, values: Values) -> None:
        """Minimise the largest value that is left when k scenarios are spared.

        A scenario whose value has no usable ceiling gets no big M. It is kept in one model and
        spared in another, and those that are kept put a ceiling on the rest.
        """
        floors, none = self.floors[Ranks], np.zeros(len(values.rows), bool)
        cases = [(none, none)]
        while cases:
            kept, spared = cases.pop()
            left, reach = k - int(spared.sum()), np.zeros(len(none))
            if left and kept.sum() + k < len(none):
                reach = np.where(kept | spared, 0, self._highest(ranks.transform, kept) - floors[k])
            elif left:
                spared = ~kept
            if reach.max() > _LARGEST_M * values.unit:
                one = np.arange(len(none)) == reach.argmax()
                cases += [(kept, spared | one), (kept | one, spared)]
                continue
            high, alone = self._reached(ranks, k), not (kept | spared).any()
            model = self._with_level(self.model, values, floors[k], high)
            model = all_but(model, values.less_level().only(~spared), left, reach[~spared])
            outcome = self._lowest(model, values, high if alone else np.inf)
            if alone:
                floors[: k + 1] = np.maximum(floors[: k + 1], min(outcome.bound, high))
            self._finish(outcome)

    def _highest(self, transform: CostTransform, kept: Bools | None = None) -> Floats:
        """Bound each scenario's value, where those that are kept are within the minmax value."""
        kept = np.zeros(self.prices.shape[1], bool) if kept is None else kept
        if (key := kept.tobytes()) not in self._ceilings:
            values, minmax = self._values(transform), self._reached(Ranks(transform), 0)
            model = capped(self.model, values.only(kept), np.array([minmax + GAP * values.unit]))
            costs = [-relaxed_least(model, -prices, self.deadline) for prices in self.prices.T]
            self._finish(Outcome(None, -np.inf, time.monotonic() < self.deadline))
            self._ceilings[key] = transform(np.array(costs))
        return self._ceilings[key]

    # The plans

    def _head_start(self, gap: Gap) -> None:
        """Under a time limit, look for a good plan while there still is time."""
        if self.deadline < np.inf and self.model.integer.any() and self.prices.shape[1] > 1:
            values, now = self._values(gap.transform), time.monotonic()
            model = self._with_level(self.model, values, -np.inf, np.inf)
            model = capped(model, values.less_level(), gap.ideal)
            until = now + _HEAD_START * (self.deadline - now)
            self._finish(self._lowest(model, values, np.inf, until)._replace(finished=True))

    def _list(self, gap: Gap, alpha: float, most: int, plans: list[Solution]) -> list[Solution]:
        """Extend a list to all plans within alpha, or to so many of them."""
        limits, searched = gap.limits(alpha), 0
        seen = list(plans)
        """With those that are over the limits by less than HiGHS can tell."""
        while True:
            while searched < len(plans) < most and self._all_binary and alpha < np.inf:
                near = neighbours(self.model, self.prices, np.array(plans[searched]), limits)
                new = sorted(set(map(self._learn, near[:most])).difference(seen))
                plans, seen, searched = plans + new, seen + new, searched + 1
            if len(plans) >= most or (found := self._next(gap, alpha, seen)) is None:
                return plans
            seen.append(found)
            if self._score(limits.excess, found) <= 0:
                plans = [*plans, found]

    def _next(
        self, gap: Gap, alpha: float, seen: Sequence[Solution], prove: bool = False
    ) -> Solution | None:
        """Find the plan of least gap among those within alpha that have not been seen."""
        model, values = self.model, self._values(gap.transform)
        if seen:
            if not len(self.binaries):
                return None
            model = model.without(self.binaries, np.array(seen)[:, self.binaries])
        taken = set(map(self.plan_of, seen))
        others = [x for x in self.known if self.plan_of(x) not in taken]
        high = min((self._score(gap, x) for x in others), default=np.inf)
        model = self._with_level(model, values, 0.0, min(alpha, high))
        model = capped(model, values.less_level(), gap.ideal)
        outcome = self._lowest(model, values, high if high <= alpha else np.inf)
        if prove:
            self.floors[Gap] = np.array([max(outcome.bound, 0.0)])
        if (found := self._finish(outcome)) is None:
            return None
        found = min([found, *others], key=lambda x: self._score(gap, x))
        if self._all_binary:
            return found
        chosen = np.array(found)[self.binaries]
        rest = self.model.narrowed(self.binaries, chosen, chosen)
        return self._leximax(rest, found, gap.limits(max(self._score(gap, found), 0.0)))

    def _leximax(self, model: Model, best: Solution, limits: Limits) -> Solution:
        """Improve a solution within some limits, rank by rank."""
        ranks, values = Ranks(limits.transform), self._values(limits.transform)
        floors = self.floors[Ranks]
        caps = np.pad(limits.values, (0, len(floors) - len(limits.values)), "edge")
        caps = np.minimum.accumulate(caps)
        for k, floor in enumerate(floors):
            if (high := self._score(ranks, best, k)) > floor + GAP * values.unit:
                step = capped(self._with_level(model, values, floor, high), values, caps)
                step = all_but(step, values.less_level(), k, np.full(len(caps), caps[0] - floor))
                found = self._finish(self._lowest(step, values, high))
                excess = Gap(limits.transform, caps + limits.tolerances.max())
                if (
                    found
                    and self._score(ranks, found, k) < high
                    and self._score(excess, found) <= 0
                ):
                    best = found
            caps[k:] = np.minimum(caps[k:], self._score(ranks, best, k))
        return best

    # One model

    def _values(self, transform: CostTransform, k: int = 0) -> Values:
        """Choose a unit in which the optima and the best known value of a rank are resolved."""
        scaled = CostTransform(scale=transform.scale)
        prices = np.abs(scaled(self.prices))
        size = max(scaled(self._sizes).max(), abs(self._reached(Ranks(transform), k)))
        size = max(size or prices[prices > 0].min(initial=np.inf), 1e-8 * prices.max())
        unit = float(2 ** np.round(np.log2(size))) / _SIZE if size < np.inf else 1.0
        return Values.of(self.prices, transform, unit)

    def _with_level(self, model: Model, values: Values, low: float, high: float) -> Model:
        upper = float(high) / values.unit + _ROOM
        return model.with_variables(1, low / values.unit, upper, False)

    def _lowest(
        self, model: Model, values: Values, reached: float, until: float | None = None
    ) -> Outcome:
        """Minimise the level."""
        level = np.eye(1, model.width, self.model.width)[0]
        outcome = least(model, level, until or self.deadline, reached / values.unit)
        return outcome._replace(bound=outcome.bound * values.unit)

    def _finish(self, outcome: Outcome) -> Solution | None:
        """Keep an outcome's solution, and stop if the time ran out."""
        found = None if outcome.x is None else self._learn(outcome.x[: self.model.width])
        if not outcome.finished:
            raise TimeoutError(
                "the time limit passed before any solution of the model was found. "
                f"Give a larger {bare('time_limit')}"
            )
        return found

    def _learn(self, x: Floats) -> Solution:
        if (solution := tuple(x.tolist())) not in self.known:
            costs, terms = x @ self.prices, np.abs(x) @ np.abs(self.prices)
            self.known[solution] = np.where(np.abs(costs) <= NOISE * TIE * terms, 0.0, costs)
        return solution

    def _table(self) -> Floats:
        return np.array(list(self.known.values()))

    def _reached(self, ranks: Ranks, k: int) -> float:
        return float(ranks.at(self._table())[:, k].min())

    def _score(self, score: Score, solution: Solution, k: int = 0) -> float:
        return float(score.at(self.known[solution][None])[0, k])
