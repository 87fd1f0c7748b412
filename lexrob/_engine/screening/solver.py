"""The criterion's questions, in their order: the optima, the ideal, alpha_min, the set."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.ties import NOISE
from lexrob._base.work import Work
from lexrob._criterion.incumbents import Minimum
from lexrob._criterion.region import Pieces, Point, Region
from lexrob._criterion.scores import Gap, Lens, Ranks, Scenarios, Score, Shortfall
from lexrob._engine.costs.bounds import values_at
from lexrob._engine.costs.cost_cache import Survey
from lexrob._engine.screening.leximax import leximax_point
from lexrob._engine.screening.screen import Screen, Sweep


class Least(NamedTuple):
    """Least values, and a site that attains each."""

    values: Floats
    points: list[Point]


class ZeroOptimumError(Exception):
    """Relative regret would divide by zero. The argument lists the scenarios."""


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked of a survey, apart from alpha."""

    scenarios: Ints
    """Columns of the survey's weights."""
    criterion: str
    ranks: int
    candidates: Ints | None
    on_edges: bool
    method: str


@dataclass(eq=False)
class Answers:
    """What has been worked out so far."""

    optima: Least | None = None
    ideal: Least | None = None
    tightest: tuple[float, Region] | None = None
    """alpha_min, and the sites that attain it."""
    best: Point | None = None
    lenses: dict[str, Lens] = field(default_factory=dict)
    leximax: dict[str, Point] = field(default_factory=dict)


class Solver:
    """Answers a question with one call's `Work`, on an open survey. Each step is taken once."""

    def __init__(self, survey: Survey, question: Question, answers: Answers, work: Work) -> None:
        self.survey, self.question, self.work, self._answers = survey, question, work, answers
        kind = Sweep if question.method == "sweep" else Screen
        self._screen = kind(survey, question.candidates, question.on_edges, work)

    def optima(self) -> Least:
        """Return each scenario's least cost."""
        if self._answers.optima is None:
            with self.work.phase("scenario optima"):
                self._answers.optima = self._least(Scenarios, self.lens("cost"))
        return self._answers.optima

    def lens(self, criterion: str | None = None) -> Lens:
        """Return the way from the survey's costs to a criterion, by default the question's."""
        criterion, lenses = criterion or self.question.criterion, self._answers.lenses
        if criterion not in lenses:
            scenarios = self.question.scenarios
            everyone = np.array_equal(scenarios, np.arange(self.survey.costs.q))
            shift = None if criterion == "cost" else self.optima().values
            scale = shift if criterion == "relative_regret" else None
            if scale is not None and not scale.all():
                raise ZeroOptimumError(np.flatnonzero(scale == 0))
            lenses[criterion] = Lens(None if everyone else scenarios, shift, scale)
        return lenses[criterion]

    def ideal(self) -> Least:
        """Return each rank's least value."""
        if self._answers.ideal is None:
            lens = self.lens()
            with self.work.phase("ideal"):
                self._answers.ideal = self._least(Ranks, lens)
        return self._answers.ideal

    def gap(self) -> Gap:
        """Return the score of the alpha that a site needs."""
        return Gap(self.lens(), self.ideal().values[: self.question.ranks].copy())

    def alpha_min(self) -> float:
        """Return the least alpha that admits a site."""
        return self._tightest()[0]

    def alpha_for(self, nodes: int, among: Ints | None) -> float:
        """Return the least alpha that admits some number of nodes, of all or of those given."""
        gap, least = self.gap(), self.alpha_min()
        with self.work.phase("top"):
            return max(
                type(self._screen)(self.survey, among, False, self.work).nth_least(gap, nodes),
                least,
            )

    def robust(self, alpha: Floats | float) -> Region:
        """Return the sites within alpha of the ideal."""
        least, region = self._tightest()
        if isinstance(alpha, float) and alpha == least:
            return region
        with self.work.phase("robust set"):
            return self._screen.within(self.gap().limits(alpha))

    def empty_at_rank(self, alpha: Floats | float) -> int:
        """Return the rank at which the last sites fall out of an empty set."""
        shortfall = self.minimise(Shortfall(self.lens(), self.gap().limits(alpha)), "robust set")
        return self.question.ranks + 1 - max(int(shortfall.values[0]), 1)

    def best(self) -> Point:
        """Return the leximax site among those that attain alpha_min."""
        if self._answers.best is None:
            self._answers.best = self._leximax(self._tightest()[1], self.lens())
        return self._answers.best

    def leximax(self, criterion: str | None = None) -> Point:
        """Return the leximax site of all, in some criterion. It is a minmax site too."""
        criterion, found = criterion or self.question.criterion, self._answers.leximax
        if criterion not in found:
            worst = Gap(self.lens(criterion), np.zeros(1))
            with self.work.phase("minmax"):
                region = self._screen.tightest(worst)[1]
            found[criterion] = self._leximax(region, worst.lens)
        return found[criterion]

    def argmin(self, score: Score, name: str) -> Point:
        """Return a site at which a score is least. Ties go to a node, then as for `best`."""
        nodes, edges, fractions = self.minimise(score, name).ties(0)
        pieces = Pieces.joined([Pieces(edges, fractions, fractions)])
        return self._leximax(Region(nodes, pieces), self.lens())

    def minimise(self, score: Score, name: str) -> Minimum:
        """Minimise a score, in a phase of that name."""
        with self.work.phase(name):
            return self._screen.minimise(score)

    def costs_at(self, point: Point) -> Floats:
        """Return a site's costs in all the survey's scenarios."""
        if point.edge < 0:
            costs = self.survey.exact(np.array([point.node]), self.work)
        else:
            profile = self.survey.profile(point.edge, self.work)
            costs = values_at(profile, np.array([point.fraction]))
        return costs.reshape(-1)

    def _least(self, kind: type[Scenarios | Ranks], lens: Lens) -> Least:
        """Scenarios without demand are set aside, since all sites tie on them, at zero."""
        order, candidates = self.survey.layout.order, self.question.candidates
        active = np.flatnonzero(self.survey.weights.totals[self.question.scenarios])
        values = np.zeros(len(self.question.scenarios))
        points = [Point(-1)] * len(values)
        if len(active) < len(values):
            first = order.argmin() if candidates is None else candidates[order[candidates].argmin()]
            points, lens = [Point(int(first))] * len(values), lens.only(active)
        if len(active):
            nodes_suffice = kind is Scenarios and self.survey.costs.concave
            minimum = self._screen.minimise(kind(lens), nodes_suffice=nodes_suffice)
            places = active if kind is Scenarios else np.arange(len(active))
            values[places] = np.maximum(minimum.values, 0.0)
            for place, point in zip(places.tolist(), minimum.points(order), strict=True):
                points[place] = point
        return Least(values, points)

    def _tightest(self) -> tuple[float, Region]:
        if self._answers.tightest is None:
            gap = self.gap()
            with self.work.phase("alpha_min"):
                least, region = self._screen.tightest(gap)
            noise = NOISE * gap.tolerance(np.zeros(1))[0]
            self._answers.tightest = least if least > noise else 0.0, region
        return self._answers.tightest

    def _leximax(self, region: Region, lens: Lens) -> Point:
        with self.work.phase("best site"):
            return leximax_point(self.survey, region, lens, self.work)
