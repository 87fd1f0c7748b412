"""What a search is after: which plans would still be of interest, and those found so far."""

from abc import ABC, abstractmethod

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._criterion.anytime import MAX_PLANS, too_many
from lexrob._criterion.scores import CostTransform, Gap, Limits, Ranks, Scenarios, Score
from lexrob.kernels import ANY_RANK, ANY_SCENARIO, EVERY_RANK, Cutoff

Sites = tuple[int, ...]
"""A plan: its candidates, ascending."""


class Goal(ABC):
    """A plan is of interest while its values are below the limits, by the goal's rule."""

    def __init__(self, transform: CostTransform, rule: int, limits: Floats) -> None:
        self.transform, self.rule, self.limits = transform, rule, limits
        self.plans: dict[Sites, Floats] = {}
        """Those worth keeping, with their costs."""

    @abstractmethod
    def offer(self, plans: Ints, costs: Floats) -> None:
        """Keep the plans that are of interest, and lower the limits accordingly."""

    def excess(self, costs: Floats) -> Floats:
        """Return for each row of costs a number that is negative if it is of interest."""
        values = (Scenarios if self.rule == ANY_SCENARIO else Ranks)(self.transform).at(costs)
        with np.errstate(invalid="ignore"):  # an infinite cost is not below an infinite limit
            over = values[:, : len(self.limits)] - self.limits
        excess: Floats = over.max(axis=1) if self.rule == EVERY_RANK else over.min(axis=1)
        return excess

    def promise(self, floors: Floats) -> float:
        """Return a number that is lower for the branches that should be explored sooner."""
        return float(self.excess(floors[None])[0])

    def cutoff(self, q: int, whole: bool) -> Cutoff:
        """Return the same test for the kernels."""
        shift, scale = self.transform.shift, self.transform.scale
        return Cutoff(
            self.rule,
            self.limits,
            np.zeros(q) if shift is None else shift,
            np.ones(q) if scale is None else scale,
            whole,
        )

    def _keep(self, plans: Ints, costs: Floats, rows: Ints) -> None:
        self.plans.update(zip(map(tuple, np.sort(plans[rows]).tolist()), costs[rows], strict=True))


class EachLeast(Goal):
    """The least value of each scenario, or of each rank. A plan that only ties is no gain."""

    count = 1

    def __init__(self, score: Score, q: int) -> None:
        self.score, self.least = score, np.full(q, np.inf)
        rule = ANY_SCENARIO if isinstance(score, Scenarios) else ANY_RANK
        super().__init__(score.transform, rule, self.least)

    def offer(self, plans: Ints, costs: Floats) -> None:
        values = self.score.at(costs)
        if (better := (least := values.min(axis=0, initial=np.inf)) < self.least).any():
            self._keep(plans, costs, values.argmin(axis=0)[better])
            self.least = np.minimum(self.least, least)
            self.limits = self.least - self.score.tolerance(self.least) / 2


class Best(Goal):
    """So many plans of least gap, and up to so many more that tie with the last."""

    def __init__(self, gap: Gap, count: int, ties: int) -> None:
        super().__init__(gap.transform, EVERY_RANK, np.full(len(gap.ideal), np.inf))
        self.score, self.count, self.most = gap, count, count + ties
        self.least = np.full(1, np.inf)
        self.crowded = False
        """Whether plans that tie with the last are being passed over."""

    def promise(self, floors: Floats) -> float:
        return float(self.score.at(floors[None])[0, 0])

    def offer(self, plans: Ints, costs: Floats) -> None:
        before = len(self.plans)
        self._keep(plans, costs, np.flatnonzero(self.excess(costs) < 0))
        if len(self.plans) == before:
            return
        kept = list(self.plans)
        gaps = self.score.at(np.array(list(self.plans.values())))[:, 0]
        self.least, order = gaps.min(keepdims=True), np.argsort(gaps, kind="stable")
        if len(kept) < self.count:
            return
        last = gaps[order[self.count - 1]][None]
        tolerance = self.score.tolerance(last)
        inside = int(np.sum(gaps <= last + tolerance))
        for row in order[min(inside, self.most) :].tolist():
            del self.plans[kept[row]]
        self.crowded = inside >= self.most
        self.limits = self.score.ideal + last - tolerance / 2
        if not self.crowded:
            self.limits = np.nextafter(self.score.ideal + last + tolerance, np.inf)


class Within(Goal):
    """All plans within some limits."""

    def __init__(self, limits: Limits) -> None:
        most = np.minimum.accumulate(limits.excess.ideal)  # no rank exceeds the one before it
        super().__init__(limits.transform, EVERY_RANK, np.nextafter(most, np.inf))

    def offer(self, plans: Ints, costs: Floats) -> None:
        self._keep(plans, costs, np.flatnonzero(self.excess(costs) < 0))
        if len(self.plans) > MAX_PLANS:
            raise too_many(MAX_PLANS)
