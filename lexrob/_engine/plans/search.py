"""All plans that open so many of the candidates, as a set on which the criterion can work."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np

from lexrob._base.work import Work
from lexrob._criterion.anytime import SearchedSet
from lexrob._criterion.scores import Gap, Limits, Scenarios, Score
from lexrob._criterion.steps import Answers, Criterion, Least, Question
from lexrob._engine.plans.branching import Branch, explore
from lexrob._engine.plans.bundles import Bundles, bundle_count
from lexrob._engine.plans.frontier import MOST_BYTES, Frontier
from lexrob._engine.plans.goals import Best, EachLeast, Goal, Sites, Within
from lexrob._engine.plans.swaps import greedy_plan, improve
from lexrob.kernels import ANY_SCENARIO, Groups, Service, plan_costs

_TIES_FOR_ORDER, _TIES_TO_LIST = 1000, 9999
"""Plans that tie can be countless. So many are kept, to put the best few in order or to list."""
_ROUND = 32
"""So many branches are explored against the same limits, so threads do not change the answer."""


class PlanSet(SearchedSet[Sites]):
    """Each step of the criterion is a search by branch and bound, which swaps have seeded."""

    def __init__(self, service: Service, size: int, top: int | None, work: Work) -> None:
        super().__init__(top)
        self._service, self._size, self._work, self._proving = service, size, work, True
        rows = (*service.weights, *service.distances)
        self._whole = all((np.floor(row) == row).all() for row in rows)
        first = np.sort(greedy_plan(service, size, Bundles.of(service.weights, 1).weights, work))
        self.known[tuple(first.tolist())] = plan_costs(service, first[None])[0]
        self.floors[Scenarios] = plan_costs(service, np.arange(len(service.distances))[None])[0]
        self._radii = service.distances[first].min(axis=0)[None]
        """Those of the last root."""

    def guess(self, question: Question) -> None:
        """Take the criterion's steps by swaps alone, to have good plans if the proof is stopped."""
        self._proving = False
        with suppress(TimeoutError):
            Criterion(self, question, Answers(), self._work).alpha_min()
        self._proving = True

    def minimise(self, score: Score) -> Least[Sites]:
        goal = EachLeast(score, len(self._service.weights))
        self._minimise(goal)
        return Least(goal.least)

    def argmin(self, score: Score) -> tuple[float, list[Sites]]:
        assert isinstance(score, Gap)
        goal = Best(score, self.top or 1, _TIES_FOR_ORDER if self.top else _TIES_TO_LIST)
        self._minimise(goal)
        self.crowded = goal.crowded and self._proving
        gaps = score.at(np.array(list(goal.plans.values())))[:, 0]
        tied = gaps <= goal.least + score.tolerance(goal.least)
        return float(goal.least[0]), [p for p, ties in zip(goal.plans, tied, strict=True) if ties]

    def within(self, limits: Limits) -> list[Sites]:
        goal = Within(limits)
        with self._seeded(goal):
            self._search(goal, Frontier(0))  # depth first soon shows if they are too many
        return list(goal.plans)

    def _minimise(self, goal: EachLeast | Best) -> None:
        frontier = Frontier(MOST_BYTES)
        with self._seeded(goal):
            improve(self._service, goal, self._work)
            if not self._proving:
                return
            try:
                self._search(goal, frontier)
            except TimeoutError:
                lowest = goal.score.at(frontier.floors()).min(axis=0)
                self.floors[type(goal.score)] = np.minimum(lowest, goal.least)
                raise
            self.floors[type(goal.score)] = goal.least

    @contextmanager
    def _seeded(self, goal: Goal) -> Iterator[None]:
        goal.offer(np.array(list(self.known)), np.array(list(self.known.values())))
        try:
            yield
        finally:
            self.known |= goal.plans

    def _search(self, goal: Goal, frontier: Frontier) -> None:
        service, work, explored = self._service, self._work, 0
        bundles = Bundles.of(service.weights, bundle_count(self._size, goal.rule == ANY_SCENARIO))
        if len(self._radii) != len(bundles.shares):
            self._radii = np.tile(self._radii.mean(axis=0), (len(bundles.shares), 1))
        count = len(service.distances)
        everything = Groups(np.arange(count), np.array([0, count]), np.array([self._size]))
        frontier.add([Branch(everything, self._radii, self.floors[Scenarios])], 0.0)
        while taken := frontier.take(_ROUND):
            excess = goal.excess(np.array([branch.floors for branch in taken]))
            if not (taken := [taken[place] for place in np.flatnonzero(excess < 0)]):
                continue
            cutoff = goal.cutoff(len(service.weights), self._whole)
            job = partial(explore, service, bundles, cutoff, work)
            outcomes = work.map(job, taken, service.weights.size * self._size)
            plans, costs, parts = zip(*outcomes, strict=True)
            goal.offer(np.concatenate(plans), np.concatenate(costs))
            for branches in filter(None, parts):
                frontier.add(branches, goal.promise(branches[0].floors))
            if not explored and parts[0]:
                self._radii = parts[0][0].radii
            explored += len(taken)
            work.report(explored, None)
