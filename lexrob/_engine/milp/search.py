"""A model as a set of solutions for the criterion, and the listing of its plans."""

from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np

from lexrob._base.errors import InputError
from lexrob._base.spelling import bare, option
from lexrob._criterion.anytime import SearchedSet, too_many
from lexrob._criterion.scores import Gap, Limits, Ranks, Scenarios, Score
from lexrob._criterion.steps import Least, Question
from lexrob._engine.milp.highs import GAP
from lexrob._engine.milp.ideal import find_ideal, find_optima, relax
from lexrob._engine.milp.model import Model
from lexrob._engine.milp.neighbours import neighbours
from lexrob._engine.milp.ranks import all_but, capped
from lexrob._engine.milp.solver import Solution, Solver

MOST_TIES = 100
MOST_LISTED = 2_000


def cannot_list(found: str = "") -> InputError:
    """Refuse to list the plans of a model that has no binaries, or has other integers too."""
    return InputError(
        "only a model that has integer variables, all of them binary by their bounds, can have "
        f"more than its best plan listed{found}. Leave out {bare('alpha')} and {bare('top')}"
    )


class ModelSet(SearchedSet[Solution]):
    """The solutions of a model."""

    def __init__(self, solver: Solver, question: Question, top: int | None) -> None:
        super().__init__(top)
        self.solver, self.question, self.known, model = solver, question, solver.known, solver.model
        binary = (model.upper - model.lower)[model.integer] <= 1
        self.binaries = np.flatnonzero(model.integer & binary.all())
        """The variables that tell plans apart. Without any, there is only the best plan."""
        self._all_binary = len(self.binaries) == model.width

    def plan_of(self, solution: Solution) -> Hashable:
        return solution if self._all_binary else tuple(solution[j] for j in self.binaries)

    def minimise(self, score: Score) -> Least[Solution]:
        if isinstance(score, Scenarios):
            floors = self.floors[Scenarios] = relax(self.solver, self.question)
            find_optima(self.solver, self.question.criterion, floors)
        else:
            floors = self.floors[Ranks] = score.at(self.floors[Scenarios][None])[0].copy()
            find_ideal(self.solver, Ranks(score.transform), self.question.ranks, floors)
        self.floors[type(score)] = score.at(self.solver.table()).min(axis=0)
        return Least(self.floors[type(score)].copy())

    def argmin(self, score: Score) -> tuple[float, list[Solution]]:
        assert isinstance(score, Gap)
        first = self._next(score, np.inf, [], prove=True)
        assert first is not None
        alpha = self.solver.score(score, first)
        self.floors[Gap] = np.array([alpha])
        if self.top is None:
            plans = self._list(score, alpha, MOST_TIES + 1, [first])
        else:
            plans = self._list(score, np.inf, self.top, [first])
        limits = score.limits(alpha)
        ties = [plan for plan in plans if self.solver.score(limits.excess, plan) <= 0]
        if len(self.binaries) and len(ties) >= (self.top or MOST_TIES + 1):
            ties.append(self._leximax(self.solver.model, first, limits))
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
        alphas, slack = limits.values - ideal, GAP * self.solver.values(limits.transform).unit
        if len(self.binaries) or alphas.max() < alpha_min - slack:
            self.notes.clear()  # they are about the ties at alpha_min
        elif alphas.max() > alpha_min + slack:
            raise cannot_list(f", and this alpha is above alpha_min, which is {alpha_min:g}")
        if alphas.max() < alpha_min - slack:
            return []
        alpha = float(alphas.min())
        highest = max(self.solver.highest(limits.transform).max(), ideal[0])
        gap = Gap(limits.transform, np.minimum(ideal + (alphas - alpha), highest))
        if len(plans := self._list(gap, alpha, MOST_LISTED + 1, [])) > MOST_LISTED:
            raise too_many(MOST_LISTED)
        return plans

    def _list(self, gap: Gap, alpha: float, most: int, plans: list[Solution]) -> list[Solution]:
        """Extend a list to all plans within alpha, or to so many of them."""
        solver, limits, searched = self.solver, gap.limits(alpha), 0
        seen = list(plans)  # with those that are over the limits by less than HiGHS can tell
        while True:
            while searched < len(plans) < most and self._all_binary and alpha < np.inf:
                near = neighbours(solver.model, solver.prices, np.array(plans[searched]), limits)
                new = sorted(set(map(solver.learn, near[:most])).difference(seen))
                plans, seen, searched = plans + new, seen + new, searched + 1
            if len(plans) >= most or (found := self._next(gap, alpha, seen)) is None:
                return plans
            seen.append(found)
            if solver.score(limits.excess, found) <= 0:
                plans = [*plans, found]

    def _next(
        self, gap: Gap, alpha: float, seen: Sequence[Solution], prove: bool = False
    ) -> Solution | None:
        """Find the plan of least gap among those within alpha that have not been seen.

        With ``prove``, that gap is alpha_min, and its floor is kept even if the time runs out.
        """
        solver, model = self.solver, self.solver.model
        if seen:
            if not len(self.binaries):
                return None
            model = model.without(self.binaries, np.array(seen)[:, self.binaries])
        taken = set(map(self.plan_of, seen))
        others = [x for x in self.known if self.plan_of(x) not in taken]
        high = min((solver.score(gap, x) for x in others), default=np.inf)
        values = solver.values(gap.transform, level=high if high < alpha else 0.0)
        model = solver.with_level(model, values, 0.0, min(alpha, high))
        model = capped(model, values.less_level(), gap.ideal)
        minimum = solver.lowest(model, values, high if high <= alpha else np.inf)
        if prove:
            self.floors[Gap] = np.array([max(minimum.bound, 0.0)])
        if (found := solver.finish(minimum)) is None:
            return None
        found = min([found, *others], key=lambda x: solver.score(gap, x))
        if solver.values(gap.transform, level=solver.score(gap, found)).unit < values.unit:
            return self._next(gap, alpha, seen, prove)
        if self._all_binary:
            return found
        chosen = np.array(found)[self.binaries]
        rest = solver.model.narrowed(self.binaries, chosen, chosen)
        return self._leximax(rest, found, gap.limits(max(solver.score(gap, found), 0.0)))

    def _leximax(self, model: Model, best: Solution, limits: Limits) -> Solution:
        """Improve a solution within some limits, rank by rank."""
        solver = self.solver
        ranks, values = Ranks(limits.transform), solver.values(limits.transform)
        floors = self.floors[Ranks]
        caps = np.pad(limits.values, (0, len(floors) - len(limits.values)), "edge")
        caps = np.minimum.accumulate(caps)
        for k, floor in enumerate(floors):
            if (high := solver.score(ranks, best, k)) > floor + GAP * values.unit:
                step = capped(solver.with_level(model, values, floor, high), values, caps)
                step = all_but(step, values.less_level(), k, np.full(len(caps), caps[0] - floor))
                found = solver.finish(solver.lowest(step, values, high))
                excess = Gap(limits.transform, caps + limits.tolerances.max())
                if found and solver.score(excess, found) <= 0:
                    best = min(best, found, key=partial(solver.score, ranks, k=k))
            caps[k:] = np.minimum(caps[k:], solver.score(ranks, best, k))
        return best
