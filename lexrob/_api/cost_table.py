"""The criterion on a finite set of alternatives."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints, frozen
from lexrob._base.checks import real_array, whole_number
from lexrob._base.errors import InputError, check_choice, counted, some
from lexrob._base.lazy import lazy
from lexrob._base.limits import MAX_COST, check_memory, within_memory
from lexrob._base.ties import NOISE, leximax_rows
from lexrob._base.work import Work
from lexrob._criterion.alpha import CRITERIA, Alpha, AlphaLike, plain
from lexrob._criterion.scores import Gap, Lens, Limits, Ranks, Score, Shortfall
from lexrob._results.public import TableResult

_CHUNK = 2**16


class CostTable:
    """Costs with a row for each alternative and a column for each scenario.

    ``costs`` is an array, or a data frame whose index and columns give the labels. With ``ranks``
    only that many of the worst ranks count.
    """

    __module__ = "lexrob"

    @within_memory("this table of costs", "Use fewer rows.")
    def __init__(self, costs: Any, criterion: str = "cost", ranks: int | None = None) -> None:
        check_choice("criterion", criterion, CRITERIA)
        values, self._labels, self._scenarios, self._notes = _unpacked(costs)
        rows, q = values.shape
        self._criterion = criterion
        self._ranks = None if ranks is None else whole_number("ranks", ranks, 1, q)
        check_memory(16 * rows * q, f"a table of {rows:,} by {q:,} costs", "Use fewer rows.")
        self._costs = values  # until it is copied
        lens = self._lens(criterion)
        copy, self._worst = np.empty((rows, q)), np.empty(rows)

        def take(part: slice) -> Floats:
            copy[part] = values[part]
            ranked = np.sort(lens(copy[part]))
            self._worst[part] = ranked[:, -1]
            if not (ranked[:, 0].min() >= -MAX_COST and ranked[:, -1].max() <= MAX_COST):
                self._refuse()
            return np.asarray(ranked.min(axis=0, keepdims=True))

        self._ideal: Floats = frozen(self._by_chunks(rows, take).min(axis=0)[::-1].copy())
        self._costs = copy
        self._gap = gap = Gap(lens, self._ideal[: self._ranks])

        guess = gap.at(copy[self._worst.argmin()][None])[0]
        hopeful = self._first_rank_within(gap.limits(guess))
        alphas = self._scores(gap, hopeful)
        least = alphas.min(keepdims=True)
        tolerance = float(gap.tolerance(least)[0])
        self._alpha_min = float(least[0]) if least[0] > NOISE * tolerance else 0.0
        tied = hopeful[alphas <= least + tolerance]
        self._best = int(tied[leximax_rows(Ranks(lens).at(copy[tied]), tolerance)[0]])

    @property
    def ideal(self) -> Floats:
        """The least k-th largest value of any row, for each k."""
        return frozen(self._ideal.copy())

    @property
    def alpha_min(self) -> float:
        """The least alpha that admits a row."""
        return self._alpha_min

    def solve(self, alpha: AlphaLike = None) -> TableResult:
        """Return the rows within alpha of the ideal. Alpha is given as for `Problem.solve`."""
        asked = Alpha.parse(alpha, len(self._gap.ideal))
        value = asked.value(self._criterion, float(self._ideal[0]), self._alpha_min)
        limits = self._gap.limits(value)
        hopeful = self._first_rank_within(limits)
        shortfalls = self._scores(Shortfall(limits.lens, limits), hopeful)
        rows = hopeful[shortfalls == 0].tolist()
        return TableResult(
            alpha=plain(value),
            alpha_min=self._alpha_min,
            ideal=self._ideal,
            scenarios=self._scenarios,
            alternatives=tuple(self._labels[row] for row in rows),
            best=self._labels[self._best],
            empty_at_rank=None if rows else len(limits.values) + 1 - int(shortfalls.min()),
            criterion=self._criterion,
            ranks=self._ranks,
            notes=self._notes + asked.notes,
        )

    def __repr__(self) -> str:
        rows, q = self._costs.shape
        return f"<CostTable of {counted(rows, 'alternative')} in {counted(q, 'scenario')}>"

    @lazy
    def _optima(self) -> Floats:
        costs = self._costs
        optima: Floats = self._by_chunks(len(costs), lambda part: costs[part].min(0)[None]).min(0)
        if not (np.abs(optima) <= MAX_COST).all():
            self._refuse()
        return optima

    def _first_rank_within(self, limits: Limits) -> Ints:
        """Return the only rows worth sorting again. The minmax row is always among them."""
        return np.flatnonzero(self._worst <= limits.excess.ideal[0])

    def _scores(self, score: Score, rows: Ints | None = None) -> Floats:
        """Score some rows; by default all."""
        rows = np.arange(len(self._costs)) if rows is None else rows
        return self._by_chunks(len(rows), lambda part: score.at(self._costs[rows[part]])[:, 0])

    def _lens(self, criterion: str) -> Lens:
        if criterion == "cost":
            return Lens()
        optima = self._optima
        if criterion == "regret":
            return Lens(shift=optima)
        if (optima <= 0).any():
            names = some(self._scenarios[s] for s in np.flatnonzero(optima <= 0))
            raise InputError(
                f"relative regret divides by each scenario's least cost, which is not positive in "
                f"{names}. Use regret instead"
            )
        return Lens(shift=optima, scale=optima)

    def _by_chunks(self, rows: int, job: Callable[[slice], Any]) -> Floats:
        """Work through rows on all threads, in chunks that stay in the cache."""
        step = max(_CHUNK // len(self._scenarios), 1)
        parts = [slice(first, first + step) for first in range(0, rows, step)]
        with Work() as work:
            return np.concatenate(list(work.map(job, parts, _CHUNK)))

    def _refuse(self) -> None:
        values = self._costs
        row, column = divmod(int(np.argmin(np.abs(values) <= MAX_COST)), values.shape[1])
        if abs(values[row, column]) <= MAX_COST:
            raise InputError("the costs differ so widely that their regrets would overflow")
        raise InputError(
            f"alternative {self._labels[row]!r} costs {values[row, column]} in scenario "
            f"{self._scenarios[column]!r}; costs must be finite, and below {MAX_COST:g} in size"
        )


def _unpacked(costs: Any) -> tuple[Floats, Any, tuple[Hashable, ...], tuple[str, ...]]:
    """Return a table's costs, row labels, scenario names and notes."""
    if hasattr(costs, "scenarios") and hasattr(costs, "labels"):
        return costs.costs, costs.labels, costs.scenarios, costs.notes
    values = real_array("costs", costs)
    if values.ndim != 2 or not values.size:
        raise InputError(
            "costs need a row for each alternative and a column for each scenario, but their "
            f"shape is {values.shape}"
        )
    is_frame = hasattr(costs, "columns")
    labels = costs.index.tolist() if is_frame and hasattr(costs, "index") else range(len(values))
    return values, labels, tuple(costs.columns if is_frame else range(values.shape[1])), ()
