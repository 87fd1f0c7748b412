"""The criterion of the paper's section 3, step by step, for any set of solutions.

1. A solution has a cost in each scenario. Regret measures it from the scenario's optimum.
2. These values, sorted from worst to best, are the solution's disutility vector.
3. The ideal holds the least value that any solution has at each rank.
4. A solution is lexicographically α-robust if no rank exceeds the ideal by more than α.
5. alpha_min is the least α that admits a solution.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError, some
from lexrob._base.ties import NOISE
from lexrob._base.work import Work
from lexrob._criterion.scores import CostTransform, Gap, Limits, Ranks, Scenarios, Score, Shortfall

X = TypeVar("X")
"""One solution."""
S = TypeVar("S")
"""A subset of the solutions."""


class Least(NamedTuple, Generic[X]):
    """The least value of each of a score's functions."""

    values: Floats
    solutions: Sequence[X] = ()
    """One that attains each value, if the feasible set keeps them."""


class FeasibleSet(Protocol[X, S]):
    """All that the criterion asks of a set of solutions."""

    def minimise(self, score: Score) -> Least[X]:
        """Find the least value of each of a score's functions."""

    def argmin(self, score: Score) -> tuple[float, S]:
        """Find the least value of a single score, and the solutions that have it."""

    def within(self, limits: Limits) -> S:
        """Find all solutions in which no rank exceeds its limit."""

    def leximax(self, among: S, transform: CostTransform) -> X:
        """Choose the solution whose disutility vector comes first."""

    def costs(self, solution: X) -> Floats:
        """Return a solution's cost in every scenario."""


class Question(NamedTuple):
    """What is asked of a feasible set, apart from alpha."""

    criterion: str
    """"cost", "regret" or "relative_regret"."""
    ranks: int
    """How many of the worst ranks count."""
    names: tuple[Hashable, ...]
    """Of the scenarios that count."""
    columns: Ints | None = None
    """Their positions among the costs; None if they are all the scenarios, in order."""
    is_drawn: bool = False
    """Whether the scenarios were resampled from counts."""


@dataclass(eq=False)
class Answers(Generic[X, S]):
    """The steps that have been taken for one question. They outlast the call that took them."""

    optima: Least[X] | None = None
    ideal: Least[X] | None = None
    tightest: tuple[float, S] | None = None
    """alpha_min, and the solutions that attain it."""
    best: X | None = None
    transforms: dict[str, CostTransform] = field(default_factory=dict)
    leximax: dict[str, X] = field(default_factory=dict)


class Criterion(Generic[X, S]):
    """Answers a question within one call's `Work`, and takes no step twice."""

    def __init__(
        self, feasible: FeasibleSet[X, S], question: Question, answers: Answers[X, S], work: Work
    ) -> None:
        self.feasible, self.question, self.work, self._answers = feasible, question, work, answers

    def optima(self) -> Least[X]:
        """Return each scenario's least cost."""
        if self._answers.optima is None:
            self._answers.optima = self.minimise(
                Scenarios(self.transform("cost")), "scenario optima"
            )
        return self._answers.optima

    def transform(self, criterion: str | None = None) -> CostTransform:
        """Return the way from costs to the values of a criterion, by default the question's."""
        criterion, transforms = criterion or self.question.criterion, self._answers.transforms
        if criterion not in transforms:
            optima = np.zeros(0) if criterion == "cost" else self.optima().values
            if criterion == "relative_regret":
                check_divisors(optima, self.question)
            transforms[criterion] = CostTransform.of(criterion, optima, self.question.columns)
        return transforms[criterion]

    def ideal(self) -> Least[X]:
        """Return each rank's least value."""
        if self._answers.ideal is None:
            self._answers.ideal = self.minimise(Ranks(self.transform()), "ideal")
        return self._answers.ideal

    def gap(self) -> Gap:
        """Return the score of the alpha that a solution needs."""
        return Gap(self.transform(), self.ideal().values[: self.question.ranks].copy())

    def alpha_min(self) -> float:
        """Return the least alpha that admits a solution."""
        return self._tightest()[0]

    def robust(self, alpha: Floats | float) -> S:
        """Return the solutions within alpha of the ideal."""
        least, tightest = self._tightest()
        if isinstance(alpha, float) and alpha == least:
            return tightest
        with self.work.phase("robust set"):
            return self.feasible.within(self.gap().limits(alpha))

    def empty_at_rank(self, alpha: Floats | float) -> int:
        """Return the rank at which the last solutions fall out of an empty set."""
        shortfall = Shortfall(self.transform(), self.gap().limits(alpha))
        return (
            self.question.ranks + 1 - max(int(self.minimise(shortfall, "robust set").values[0]), 1)
        )

    def best(self) -> X:
        """Return the leximax solution among those that attain alpha_min."""
        if self._answers.best is None:
            self._answers.best = self._leximax(self._tightest()[1], self.transform())
        return self._answers.best

    def leximax(self, criterion: str | None = None) -> X:
        """Return the leximax solution of all, in some criterion. It is a minmax solution too."""
        criterion, found = criterion or self.question.criterion, self._answers.leximax
        if criterion not in found:
            worst = Gap(self.transform(criterion), np.zeros(1))
            found[criterion] = self._leximax(self._argmin(worst, "minmax")[1], worst.transform)
        return found[criterion]

    def choose(self, score: Score, phase: str) -> X:
        """Return the leximax solution among those at which a score is least."""
        return self._leximax(self._argmin(score, phase)[1], self.transform())

    def minimise(self, score: Score, phase: str) -> Least[X]:
        """Minimise a score, in a phase of that name."""
        with self.work.phase(phase):
            return self.feasible.minimise(score)

    def _tightest(self) -> tuple[float, S]:
        if self._answers.tightest is None:
            gap = self.gap()
            least, tightest = self._argmin(gap, "alpha_min")
            noise = NOISE * gap.tolerance(np.zeros(1))[0]
            self._answers.tightest = least if least > noise else 0.0, tightest
        return self._answers.tightest

    def _argmin(self, score: Score, phase: str) -> tuple[float, S]:
        with self.work.phase(phase):
            return self.feasible.argmin(score)

    def _leximax(self, among: S, transform: CostTransform) -> X:
        with self.work.phase("best site"):
            return self.feasible.leximax(among, transform)


def check_divisors(optima: Floats, question: Question) -> None:
    """Refuse relative regret unless every scenario's least cost is positive."""
    if len(faulty := np.flatnonzero(optima <= 0)):
        way_on = "Use regret, or leave out such scenarios"
        if question.is_drawn:
            way_on = "With so few counts, a draw can leave no demand that has to travel. Use regret"
        raise InputError(
            "relative regret divides by each scenario's least cost, and that is not positive: it "
            f"is {'zero or less' if optima.min() < 0 else 'zero'} in "
            f"{some(question.names[s] for s in faulty.tolist())}. {way_on}"
        )
