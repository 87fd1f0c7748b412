"""The k-levels along one edge."""

from dataclasses import dataclass, field

import numpy as np

from lexrob._api.problem_data import ProblemData
from lexrob._api.problem_state import NetworkCriterion
from lexrob._base.arrays import Floats, distinct
from lexrob._base.limits import check_memory
from lexrob._base.ties import NOISE, TIE
from lexrob._base.work import Work
from lexrob._criterion.alpha import Alpha, AlphaLike
from lexrob._criterion.edge_costs import Profile, packed, settle, values_at
from lexrob._criterion.scores import Gap, Ranks
from lexrob._results.records import Record
from lexrob.kernels import Polylines, acceptable_intervals, sweep_levels


@dataclass(frozen=True, eq=False)
class Levels(Record):
    """The k-levels along an edge. Everything is straight from each offset to the next."""

    edge: int
    offsets: Floats
    """From the edge's u: its ends, its pseudonodes, and wherever two scenarios cross."""
    values: Floats
    """(offsets, ranks): the disutility vectors."""
    by_scenario: Floats
    """(offsets, scenarios): the same values before sorting."""
    _lines: Polylines = field(repr=False, compare=False)
    _gap: Gap = field(repr=False, compare=False)
    _criterion: str = field(repr=False)
    _alpha_min: float = field(repr=False)

    def acceptable(self, alpha: AlphaLike = None) -> list[list[tuple[float, float]]]:
        """Return, for each counted rank, the intervals on which it is within alpha of the ideal."""
        ideal, length = self._gap.ideal, self.offsets[-1]
        value = Alpha.parse(alpha, len(ideal)).value(self._criterion, ideal[0], self._alpha_min)
        limits = self._gap.limits(value)
        q = self.values.shape[1]
        found, _ = acceptable_intervals(self._lines, q, limits.values, limits.tolerances)
        start, end, _ = settle(found)
        pairs = list(zip((start * length).tolist(), (end * length).tolist(), strict=True))
        return [pairs[found.starts[k] : found.starts[k + 1]] for k in range(len(ideal))]


def levels_along(edge: int, data: ProblemData, criterion: NetworkCriterion) -> Levels:
    """Sweep one of the user's edges."""
    profile, transform = _whole_profile(edge, data, criterion.work), criterion.transform()
    lines, _ = sweep_levels(transform.over(packed([profile])))
    where = distinct(np.sort(lines.t))
    apart = np.diff(where) > NOISE * TIE  # concurrent lines cross at one point, but for rounding
    where = np.r_[0.0, where[1:-1][apart[:-1] & (1 - where[1:-1] > NOISE * TIE)], 1.0]
    size = 32 * len(where) * profile[1].shape[1]
    check_memory(size, f"the levels of edge {edge}", "Use fewer scenarios.")
    costs = values_at(profile, where)
    return Levels(
        edge=int(edge),
        offsets=where * data.labels.data.length[edge],
        values=Ranks(transform).at(costs).copy(),
        by_scenario=transform(costs),
        _lines=lines,
        _gap=criterion.gap(),
        _criterion=criterion.question.criterion,
        _alpha_min=criterion.alpha_min(),
    )


def _whole_profile(edge: int, data: ProblemData, work: Work) -> Profile:
    places = data.labels
    parts, length = places.parts_of(edge), places.data.length[edge]
    if length == 0:
        return np.array([0.0, 1.0]), data.cache.exact(np.r_[places.layout.ends(parts)], work)
    profiles = [data.cache.profile(part, work) for part in parts.tolist()]
    offsets = [
        places.offsets(np.full(len(fractions), part), fractions)[1]
        for part, (fractions, _) in zip(parts, profiles, strict=True)
    ]
    return np.concatenate(offsets) / length, np.concatenate([values for _, values in profiles])
