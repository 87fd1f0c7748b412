"""The criterion on a finite set of alternatives."""

import os
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from lexrob._api.site import site_at
from lexrob._base.arrays import Bools, Floats, Ints, frozen
from lexrob._base.checks import real_array, whole_number
from lexrob._base.errors import InputError, check_choice, counted
from lexrob._base.limits import MAX_COST, check_memory, within_memory
from lexrob._base.work import Work
from lexrob._criterion.alpha import CRITERIA, AlphaLike, Request, as_numbers
from lexrob._criterion.finite import Fill, FiniteSet
from lexrob._criterion.scores import CostTransform
from lexrob._criterion.steps import Answers, Criterion, Question
from lexrob._model.labels import Labels, label_array
from lexrob._results.public import TableResult
from lexrob._results.records import Site


@dataclass(frozen=True, eq=False)
class TableState:
    """The internal state of a `CostTable`. It offers the same calls as a `ProblemState`."""

    costs: Floats
    labels: Sequence[Any]
    question: Question
    answers: Answers[int, Ints] = field(default_factory=Answers)
    worst: dict[CostTransform, Floats] = field(default_factory=dict)
    unit: None = None

    @property
    def idle(self) -> Bools:
        """The scenarios in which no row costs anything."""
        return np.asarray(~self.costs.any(axis=0))

    @contextmanager
    def criterion(self, fill: Fill | None = None) -> Iterator[Criterion[int, Ints]]:
        """Start one public call."""
        with within_memory("this table of costs", "Use fewer rows."), Work() as work:
            yield Criterion(
                FiniteSet(self.costs, self.worst, work, fill), self.question, self.answers, work
            )

    def find(self, site: Hashable | Site) -> int:
        """Find a row by its label."""
        label = site.node if isinstance(site, Site) else site
        (row,) = Labels(label_array(self.labels)).find([label]).tolist()
        if row < 0:
            raise InputError(f"the table has no alternative {label!r}")
        return int(row)

    def describe(self, criterion: Criterion[int, Ints], row: int) -> Site:
        """Return a row as a site whose ``node`` is its label."""
        return site_at(
            {"node": self.labels[row]}, self.costs[row], criterion.gap(), self.question.names
        )


class CostTable:
    """The criterion on a finite set of alternatives.

    Parameters
    ----------
    costs
        A row for each alternative and a column for each scenario: an array, or a data frame whose
        index and columns give the labels. It is copied.
    criterion, ranks
        As for `Problem`.

    Examples
    --------
    >>> table = lexrob.CostTable([[9, 2], [6, 6], [7, 3]])
    >>> table.ideal, table.alpha_min
    (array([6., 2.]), 1.0)
    """

    __module__ = "lexrob"

    @within_memory("this table of costs", "Use fewer rows.")
    def __init__(self, costs: Any, criterion: str = "cost", ranks: int | None = None) -> None:
        check_choice("criterion", criterion, CRITERIA)
        values, labels, names, self._notes = _unpacked(costs)
        rows, q = values.shape
        self._ranks = None if ranks is None else whole_number("ranks", ranks, 1, q)
        check_memory(8 * rows * (q + 2), f"a table of {rows:,} by {q:,} costs", "Use fewer rows.")
        question = Question(criterion, self._ranks or q, names)
        self._state = TableState(np.empty((rows, q)), labels, question)
        with self._state.criterion(partial(_copy_checked, values, self._state)) as steps:
            steps.ideal()
            if not self._state.worst[steps.transform()].max() <= MAX_COST:
                raise InputError("the costs differ so widely that their regrets would overflow")

    @property
    def ideal(self) -> Floats:
        """The least k-th largest value of any row, for each k."""
        with self._state.criterion() as criterion:
            return frozen(criterion.ideal().values.copy())

    @property
    def alpha_min(self) -> float:
        """The least alpha that admits a row."""
        with self._state.criterion() as criterion:
            return criterion.alpha_min()

    def solve(self, alpha: AlphaLike = None, *, top: int | None = None) -> TableResult:
        """Return the rows within alpha of the ideal.

        Parameters
        ----------
        alpha
            As for `Problem.solve`.
        top
            Instead of ``alpha``: use the least that admits this many rows. Rows that tie with the
            last are admitted too.

        Examples
        --------
        >>> lexrob.CostTable([[9, 2], [6, 6], [7, 3]]).solve(3).alternatives
        (0, 2)
        >>> lexrob.CostTable([[9, 2], [6, 6], [7, 3]]).solve(top=2).alpha
        3.0
        """
        labels, question = self._state.labels, self._state.question
        asked, top, _ = Request.parse(alpha, top, None, question.ranks)
        with self._state.criterion() as criterion:
            ideal, alpha_min = criterion.ideal().values.copy(), criterion.alpha_min()
            value = asked.value(question.criterion, float(ideal[0]), alpha_min)
            if top is not None:
                rows_of = FiniteSet(self._state.costs, self._state.worst, criterion.work)
                value = max(rows_of.nth_least(criterion.gap(), min(top, len(labels))), alpha_min)
            rows = criterion.robust(value).tolist()
            return TableResult(
                alpha=as_numbers(value),
                alpha_min=alpha_min,
                ideal=ideal,
                scenarios=question.names,
                alternatives=tuple(labels[row] for row in rows),
                best=labels[criterion.best()],
                empty_at_rank=None if rows else criterion.empty_at_rank(value),
                criterion=question.criterion,
                ranks=self._ranks,
                notes=self._notes + asked.notes,
            )

    def __repr__(self) -> str:
        rows, q = self._state.costs.shape
        return f"<CostTable of {counted(rows, 'alternative')} in {counted(q, 'scenario')}>"


def table_state(table: CostTable) -> TableState:
    """Return the internal state of a table."""
    return table._state  # noqa: SLF001


def _copy_checked(values: Floats, state: TableState, rows: slice) -> None:
    copy = state.costs[rows]
    copy[:] = values[rows]
    if not -MAX_COST <= copy.min() <= copy.max() <= MAX_COST:
        row, column = divmod(int(np.argmin(np.abs(values) <= MAX_COST)), values.shape[1])
        raise InputError(
            f"alternative {state.labels[row]!r} costs {values[row, column]} in scenario "
            f"{state.question.names[column]!r}; "
            f"costs must be finite, and below {MAX_COST:g} in size"
        )


def _unpacked(costs: Any) -> tuple[Floats, Any, tuple[Hashable, ...], tuple[str, ...]]:
    """Return a table's costs, row labels, scenario names and notes."""
    if isinstance(costs, str | os.PathLike):
        raise InputError(
            f"costs must be an array or a data frame, not {costs!r}. For a file, pass "
            "pandas.read_csv(path, index_col=0), or run the command lexrob table"
        )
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
