"""Scores of the criteria that use probabilities."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lexrob._base.arrays import Floats, distinct, starts_of
from lexrob._base.ties import TIE
from lexrob._base.work import Work
from lexrob._criterion.region import settle
from lexrob._criterion.scores import Limits, Score
from lexrob._criterion.sweep import least_along, lowest
from lexrob._engine.costs.bounds import unpacked, values_at
from lexrob.kernels import Polylines, Profiles

_CHUNK = 2**18


@dataclass(frozen=True, eq=False)
class Expected(Score):
    """The expected value."""

    probabilities: Floats

    def at(self, costs: Floats) -> Floats:
        return np.asarray((self.lens(costs) * self.probabilities).sum(axis=1, keepdims=True))

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        return self.at_points(profiles)


@dataclass(frozen=True, eq=False)
class ExpectedWithin(Score):
    """The expected value of sites that keep within limits. The others score worse than any."""

    expected: Expected
    limits: Limits
    penalty: float
    """More than the expected value of any site within the limits."""

    def at(self, costs: Floats) -> Floats:
        excess = self.limits.excess.at(costs)
        return np.where(excess > 0, self.penalty * (1 + excess), self.expected.at(costs))

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        intervals = self.limits.intervals(profiles, work)[0]
        start, end, _ = settle(intervals)
        values, fractions = np.full((2, len(profiles.starts) - 1, 1), np.inf)
        for edge in np.flatnonzero(np.diff(intervals.starts)).tolist():
            profile = t, _ = unpacked(profiles, edge)
            pieces = slice(*intervals.starts[edge : edge + 2])
            inside = ((start[pieces, None] < t) & (t < end[pieces, None])).any(axis=0)
            where = np.sort(np.concatenate([start[pieces], end[pieces], t[inside]]))
            scores = self.expected.at(values_at(profile, where))
            whole = np.array([0, len(where)])
            values[edge], fractions[edge] = lowest(whole, where, scores[:, 0], self.lens.size)
        return values, fractions


@dataclass(frozen=True, eq=False)
class Quantile(Score):
    """The least value that is not exceeded with some probability."""

    probabilities: Floats
    reliability: float

    def at(self, costs: Floats) -> Floats:
        return self._quantile(self.lens(costs))

    def _quantile(self, values: Floats) -> Floats:
        order = values.argsort(axis=1)
        covered = self.probabilities[order].cumsum(axis=1)
        enough = covered >= self.reliability * (1 - TIE) * covered[:, -1:]
        scenario = np.take_along_axis(order, enough.argmax(axis=1, keepdims=True), axis=1)
        return np.take_along_axis(values, scenario, axis=1)

    def along(self, profiles: Profiles, work: Work) -> tuple[Floats, Floats]:
        """The quantile follows one line between the vertices of the levels."""
        q = len(self.probabilities)

        def quantiles(part: Profiles, levels: Polylines) -> Polylines:
            where = [distinct(np.sort(levels.t[a:b])) for a, b in pairwise(levels.starts[::q])]
            found = []
            for edge, t in enumerate(where):
                for chunk in np.array_split(t, len(t) * q // _CHUNK + 1):
                    work.check()
                    found.append(self._quantile(values_at(unpacked(part, edge), chunk))[:, 0])
            starts = starts_of(np.array(list(map(len, where))))
            return Polylines(starts, np.concatenate(where), np.concatenate(found))

        return least_along(self.lens.over(profiles), quantiles, self.lens.size, work)
