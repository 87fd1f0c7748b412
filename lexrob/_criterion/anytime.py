"""The criterion on sets that are too large to list, and whose search may run out of time.

A search keeps the solutions that it finds, and the answer is the criterion on the table of those.
It is exact once the table holds a solution that attains each optimum, each rank's ideal and each
alpha that was asked for. Until then, the search's lower bounds say how far off it can be.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._base.spelling import bare, option
from lexrob._base.ties import leximax_rows, tied_places
from lexrob._base.work import Work
from lexrob._criterion.alpha import Request, as_numbers
from lexrob._criterion.finite import FiniteSet
from lexrob._criterion.scores import CostTransform, Gap, Limits, Ranks, Scenarios, Score
from lexrob._criterion.steps import Answers, Criterion, Least, Question

X = TypeVar("X", bound=tuple[Hashable, ...])
"""A solution. Those that tie in everything else are listed in the order of these tuples."""

MAX_PLANS = 100_000
_CROWDED = (
    "very many plans tie with the last one listed, and the search did not look for them all: "
    "others may be just as good"
)


class SearchedSet(ABC, Generic[X]):
    """A `FeasibleSet` that leaves what it learns in ``known`` and ``floors``, even if stopped."""

    def __init__(self, top: int | None) -> None:
        self.top = top
        """If this is given, `argmin` makes so many of the best solutions known."""
        self.known: dict[X, Floats] = {}
        """Solutions with their costs, among them all that any step has returned."""
        self.floors: dict[type[Score], Floats] = {}
        """Proven lower bounds on `Scenarios`, `Ranks` and `Gap`; their least values once found."""
        self.crowded = False
        """Whether `argmin` has passed over ties that `within` could still list."""
        self.notes: list[str] = []

    @abstractmethod
    def minimise(self, score: Score) -> Least[X]:
        """Find the least value of each function of `Scenarios` or `Ranks`."""

    @abstractmethod
    def argmin(self, score: Score) -> tuple[float, list[X]]:
        """Find the least `Gap`, and the solutions that have it. If those are too many, note it."""

    @abstractmethod
    def within(self, limits: Limits) -> list[X]:
        """Find all solutions in which no rank exceeds its limit, or raise `too_many`."""

    def leximax(self, among: list[X], transform: CostTransform) -> X:
        """Choose the solution whose disutility vector comes first."""
        ranks = Ranks(transform)
        vectors = ranks.at(np.array([self.known[solution] for solution in among]))
        return among[int(leximax_rows(vectors, ranks.tolerance(vectors[0]))[0])]

    def costs(self, solution: X) -> Floats:
        """Return a solution's cost in every scenario."""
        return self.known[solution]

    def plan_of(self, solution: X) -> Hashable:
        """Say which plan a solution is. Of several solutions of one plan, the best is listed."""
        return solution


def too_many(most: int) -> InputError:
    """Refuse to list a robust set."""
    return InputError(
        f"more than {most:,} plans are within this alpha. Give a smaller {bare('alpha')}, or ask "
        f"for the best few instead, as in {option('top', 100)}"
    )


class Choice(NamedTuple, Generic[X]):
    """What a search answers. If it is not proven, all is measured among the known solutions."""

    best: X
    robust: list[X]
    """By rising alpha, and then by leximax."""
    gap: Gap
    """Gives each solution's alpha."""
    optima: Floats
    ideal: Floats
    alpha: float | tuple[float, ...]
    alpha_min: float
    bounds: tuple[float, float]
    """They hold the true alpha_min, and also the true alpha of ``best``."""
    proven: bool


def choose(feasible: SearchedSet[X], question: Question, request: Request, work: Work) -> Choice[X]:
    """Take the criterion's steps as far as time allows, and answer from what is then known."""
    criterion = Criterion(feasible, question, Answers[X, list[X]](), work)
    try:
        criterion.optima()
        minmax, least = float(criterion.ideal().values[0]), criterion.alpha_min()
        alpha = request.alpha.value(question.criterion, minmax, least)
        if feasible.crowded and request.alpha.asked is not None:
            with work.phase("robust set"):
                feasible.within(criterion.gap().limits(alpha))
        elif feasible.crowded:
            feasible.notes.append(_CROWDED)
        elif request.top is None:
            criterion.robust(alpha)
    except TimeoutError:
        if request.time_limit is None or not feasible.known:
            raise
        found = _among_known(feasible, question, request)
        bounds = _alpha_bounds(feasible, question, found.best, found.alpha_min)
        return found._replace(bounds=bounds, proven=False)
    return _among_known(feasible, question, request)


def _among_known(feasible: SearchedSet[X], question: Question, request: Request) -> Choice[X]:
    solutions = sorted(feasible.known)
    table = np.array([feasible.known[solution] for solution in solutions])
    with Work(1) as work:
        criterion = Criterion(FiniteSet(table, {}, work), question, Answers(), work)
        optima, ideal = criterion.optima().values, criterion.ideal().values.copy()
        gap, least = criterion.gap(), criterion.alpha_min()
        alpha = request.alpha.value(question.criterion, float(ideal[0]), least)
        inside = np.zeros(len(table), bool)
        inside[criterion.robust(alpha)] = True
    alphas = gap.at(table)[:, 0]
    keys = [alphas, *Ranks(gap.transform).at(table).T]
    order = np.argsort(tied_places(keys, float(gap.tolerance(np.array([least]))[0])), kind="stable")
    plans: dict[Hashable, int] = {}
    for row in order[inside[order]] if request.top is None else order:
        plans.setdefault(feasible.plan_of(solutions[row]), row)
    listed = list(plans.values())[: request.top]
    if request.top is not None and not inside[listed].all():
        alpha = float(alphas[listed].max())
    best, robust = solutions[order[0]], [solutions[row] for row in listed]
    return Choice(best, robust, gap, optima, ideal, as_numbers(alpha), least, (least, least), True)


def _alpha_bounds(
    feasible: SearchedSet[X], question: Question, best: X, reached: float
) -> tuple[float, float]:
    """Measure the best known solution against the lowest that the optima and the ideal can be.

    The ideal is sought only once the optima are proven, and alpha_min only once the ideal is.
    """
    floors = feasible.floors
    optima, relative = floors.get(Scenarios), question.criterion == "relative_regret"
    if optima is None or (relative and optima.min() <= 0):
        return 0.0, np.inf
    transform = CostTransform.of(question.criterion, optima)
    ideal = Ranks(transform).at(optima[None])[0]
    ideal = np.maximum(ideal, floors.get(Ranks, ideal))[: question.ranks]
    high = float(Gap(transform, ideal).at(feasible.known[best][None])[0, 0])
    return float(np.clip(floors.get(Gap, [0.0])[0], 0.0, reached)), max(high, reached)
