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
from lexrob._criterion.edge_costs import Profile, aligned, packed, settle, values_at
from lexrob._criterion.scores import Gap, Ranks
from lexrob._results.records import Record
from lexrob.kernels import Polylines, acceptable_intervals, sweep_levels


@dataclass(frozen=True, eq=False)
class Levels(Record):
    """The k-levels along an edge. Everything is straight from each offset to the next."""

    edge: int
    offsets: Floats
    """From the edge's u: its ends, its pseudonodes, and wherever two scenarios cross.
    Where a cost jumps, an offset is repeated."""
    values: Floats
    """(offsets, ranks): the disutility vectors."""
    by_scenario: Floats
    """(offsets, scenarios): the same values before sorting."""
    _lines: Polylines = field(repr=False, compare=False)
    _gap: Gap = field(repr=False, compare=False)
    _criterion: str = field(repr=False)
    _alpha_min: float = field(repr=False)

    def acceptable(self, alpha: AlphaLike = None) -> list[list[tuple[float, float]]]:
        """Return, for each counted rank, the intervals on which it is within alpha of the ideal.

        Parameters
        ----------
        alpha
            As for `Problem.solve`.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> lexrob.Problem(*files).levels(2).acceptable(45)[0]
        [(0.0, 6.25)]
        """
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
    where, costs, _ = profile if profile.steps else _at_crossings(edge, profile, lines)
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


def _at_crossings(edge: int, profile: Profile, lines: Polylines) -> Profile:
    """Cut a profile at the levels' vertices, and keep its jumps."""
    where = distinct(np.sort(lines.t))
    apart = np.diff(where) > NOISE * TIE  # concurrent lines cross at one point, but for rounding
    where = np.r_[0.0, where[1:-1][apart[:-1] & (1 - where[1:-1] > NOISE * TIE)], 1.0]
    (t, values, _), size = profile, 32 * len(where) * profile.values.shape[1]
    check_memory(size, f"the levels of edge {edge}", "Use fewer scenarios.")
    jumps = (t[:-1] == t[1:]) & ~np.isclose(values[:-1], values[1:], TIE, 0).all(axis=1)
    at = where.searchsorted(t[:-1][jumps] - NOISE * TIE)
    costs = np.insert(values_at(profile, where), at, values[:-1][jumps], axis=0)
    return Profile(np.insert(where, at, t[:-1][jumps]), costs)


def _whole_profile(edge: int, data: ProblemData, work: Work) -> Profile:
    """Join the profiles of an edge's parts, with the nodes between them."""
    labels, cache = data.labels, data.cache
    parts, length = labels.parts_of(edge), labels.data.length[edge]
    labels.check_serving(edge, parts)
    if length == 0:
        return Profile(np.array([0.0, 1.0]), cache.exact(np.r_[labels.layout.ends(parts)], work))
    offsets, values = [], []
    for part in parts.tolist():
        fractions, costs, steps = aligned(cache.profile(part, work))
        if part > parts[0]:
            node = cache.exact(labels.layout.ends(np.array([part]))[0], work)
            fractions, costs = np.r_[0.0, fractions], np.vstack([node, costs])
        offsets.append(labels.offsets(np.full(len(fractions), part), fractions)[1])
        values.append(costs)
    return Profile(np.concatenate(offsets) / length, np.concatenate(values), steps)
