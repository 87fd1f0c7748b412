"""The criterion: scores of cost vectors, and their least values along edges.

Nothing here knows of graphs. Every score is *monotone*: it never falls when a cost rises, so the
score of a lower bound is a lower bound on the score.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from lexrob._base.arrays import Floats, Ints, less
from lexrob._base.lazy import lazy
from lexrob._base.ties import TIE
from lexrob._base.work import Work
from lexrob._criterion.sweep import joined_intervals, joined_lines, least_along, lowest, sweep
from lexrob.kernels import (
    Intervals,
    Polylines,
    Profiles,
    acceptable_intervals,
    find,
    gap_envelopes,
)


@dataclass(frozen=True, eq=False)
class CostTransform:
    """Turns plain costs into a criterion's values: some scenarios, shifted and scaled."""

    columns: Ints | None = None
    shift: Floats | None = None
    scale: Floats | None = None

    @classmethod
    def of(cls, criterion: str, optima: Floats, columns: Ints | None = None) -> "CostTransform":
        """Regret measures costs from the optima, and relative regret also divides by them."""
        shift = None if criterion == "cost" else optima
        return cls(columns, shift, shift if criterion == "relative_regret" else None)

    def __call__(self, costs: Floats) -> Floats:
        values = costs if self.columns is None else costs.take(self.columns, axis=-1)
        values = values if self.shift is None else values - self.shift
        return values if self.scale is None else values / self.scale

    def over(self, profiles: Profiles) -> Profiles:
        """Apply the transform along edges."""
        fractions = profiles.fractions
        if fractions.ndim == 2:
            fractions = CostTransform(self.columns)(fractions)
        return profiles._replace(fractions=fractions, values=self(profiles.values))

    def only(self, kept: Ints) -> "CostTransform":
        """Return the transform for some of its own scenarios."""
        return CostTransform(
            kept if self.columns is None else self.columns[kept],
            None if self.shift is None else self.shift[kept],
            None if self.scale is None else self.scale[kept],
        )

    @lazy
    def size(self) -> float:
        """How much larger than the values the costs are from which they come."""
        if self.shift is None:
            return 0.0
        return float(np.abs(self.shift).max()) if self.scale is None else 1.0


@dataclass(frozen=True, eq=False)
class Score(ABC):
    """One or more monotone functions of a site's values, each to be minimised on its own."""

    transform: CostTransform

    @abstractmethod
    def at(self, costs: Floats) -> Floats:
        """Score rows of plain costs, as (rows, functions)."""

    @abstractmethod
    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        """Return each edge's least scores, and the fractions at which it has them."""

    def tolerance(self, best: Floats) -> Floats | float:
        """Return how far above the best scores others still tie with them."""
        return TIE * (float(np.abs(best).max()) + self.transform.size)


class Scenarios(Score):
    """Each scenario's value."""

    def at(self, costs: Floats) -> Floats:
        return self.transform(costs)

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        starts, fractions, values, _ = self.transform.over(profiles)
        return lowest(starts, fractions.reshape(len(values), -1), values, self.transform.size)

    def tolerance(self, best: Floats) -> Floats:
        return TIE * best


class Ranks(Score):
    """The disutility vector."""

    def at(self, costs: Floats) -> Floats:
        return np.sort(self.transform(costs))[:, ::-1]

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        return least_along(
            self.transform.over(profiles), lambda _, levels: levels, self.transform.size, work
        )


@dataclass(frozen=True, eq=False)
class Gap(Score):
    """The most by which one of the first ranks exceeds the ideal: the alpha that a site needs."""

    ideal: Floats

    def gaps(self, costs: Floats) -> Floats:
        """Return each counted rank's excess."""
        return less(np.sort(self.transform(costs))[:, : -len(self.ideal) - 1 : -1], self.ideal)

    def at(self, costs: Floats) -> Floats:
        return np.asarray(self.gaps(costs).max(axis=1, keepdims=True))

    def curves(self, profiles: Profiles, work: Work) -> Polylines:
        """Return the score all along each edge."""
        return joined_lines(*sweep(self.transform.over(profiles), self._envelopes, work))

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        return least_along(self.transform.over(profiles), self._envelopes, self._size, work)

    def _envelopes(self, profiles: Profiles, levels: Polylines) -> Polylines:
        if profiles.steps:
            gaps = Gap(CostTransform(), self.ideal).at(profiles.values)
            return Polylines(profiles.starts, profiles.fractions, gaps[:, 0])
        return gap_envelopes(levels, profiles.values.shape[1], self.ideal)

    def tolerance(self, best: Floats) -> Floats:
        tolerance: Floats = TIE * (self._size + np.abs(best))
        return tolerance

    @lazy
    def _size(self) -> float:
        return float(np.abs(self.ideal).max()) + self.transform.size

    def limits(self, alpha: Floats | float) -> "Limits":
        """Return the test of lying within alpha."""
        alphas = np.zeros(len(self.ideal)) + alpha
        return Limits(self.transform, self.ideal + alphas, self.tolerance(alphas))


@dataclass(frozen=True, eq=False)
class Limits:
    """The most that each of the first ranks may be, and by how much more it still ties."""

    transform: CostTransform
    values: Floats
    tolerances: Floats

    @lazy
    def excess(self) -> Gap:
        """The score that is positive exactly where a limit is broken."""
        return Gap(self.transform, self.values + self.tolerances)

    def intervals(self, profiles: Profiles, work: Work) -> tuple[Intervals, Ints]:
        """Return where on each edge all limits hold, and how many ranks the edge lasts."""

        def intersect(part: Profiles, levels: Polylines) -> tuple[Intervals, Ints]:
            q = part.values.shape[1]
            acceptable, steps = acceptable_intervals(levels, q, self.values, self.tolerances)
            found, lasted, find_steps = find(acceptable, len(self.values))
            work.count(interval_steps=steps, find_steps=find_steps)
            return found, lasted

        parts, starts = sweep(self.transform.over(profiles), intersect, work)
        lasted = np.maximum.reduceat(np.concatenate([lasted for _, lasted in parts]), starts[:-1])
        return joined_intervals([found for found, _ in parts], starts), lasted


@dataclass(frozen=True, eq=False)
class Shortfall(Score):
    """The number of ranks from the first that breaks its limit to the last."""

    limits: Limits

    def at(self, costs: Floats) -> Floats:
        failed = np.logical_or.accumulate(self.limits.excess.gaps(costs) > 0, axis=1)
        return np.asarray(failed.sum(axis=1, keepdims=True), np.float64)

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        lasted = self.limits.intervals(profiles, work)[1][:, None]
        return len(self.limits.values) - lasted.astype(np.float64), np.zeros(lasted.shape)

    def tolerance(self, best: Floats) -> float:
        return -0.5  # ties abound, and only the least value is wanted
