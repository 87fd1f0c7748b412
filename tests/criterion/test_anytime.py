"""The criterion on a set whose search may stop, against a table of all its solutions."""

import numpy as np
import pytest

import lexrob
from lexrob._base.work import Work
from lexrob._criterion.alpha import Request
from lexrob._criterion.anytime import SearchedSet, choose
from lexrob._criterion.steps import Least, Question


class Rows(SearchedSet):
    """Reads a table in order, and runs out of time at the start of some step."""

    def __init__(self, table, top, steps):
        super().__init__(top)
        self.table, self.steps = table, steps
        self.known[(0,)] = table[0]

    def learn(self, rows):
        if not self.steps:
            raise TimeoutError
        self.steps -= 1
        self.known |= {(row,): self.table[row] for row in rows.tolist()}
        return [(row,) for row in rows.tolist()]

    def minimise(self, score):
        values = score.at(self.table)
        self.learn(values.argmin(axis=0))
        self.floors[type(score)] = values.min(axis=0)
        return Least(values.min(axis=0))

    def argmin(self, score):
        values = score.at(self.table)[:, 0]
        self.learn(np.flatnonzero(values <= np.sort(values)[(self.top or 1) - 1]))
        self.floors[type(score)] = values.min(keepdims=True)
        return values.min(), [(row,) for row in np.flatnonzero(values == values.min())]

    def within(self, limits):
        return self.learn(np.flatnonzero(limits.excess.at(self.table)[:, 0] <= 0))


def chosen(table, criterion, steps, alpha=None, top=None):
    question, request = Question(criterion, 3, (0, 1, 2)), Request.parse(alpha, top, 1, 3)
    with Work() as work:
        return choose(Rows(table, top, steps), question, request, work)


@pytest.mark.parametrize("criterion", ["cost", "regret", "relative_regret"])
def test_a_search_that_ends_agrees_with_the_table(criterion):
    for table in np.random.default_rng(0).integers(1, 9, (10, 30, 3)).astype(float):
        truth, found = lexrob.CostTable(table, criterion), chosen(table, criterion, 4, alpha=2)
        assert (found.proven, found.alpha_min) == (True, truth.alpha_min)
        assert sorted(row for (row,) in found.robust) == list(truth.solve(2).alternatives)
        assert found.best == (truth.solve().best,)
        assert chosen(table, criterion, 3, top=4).alpha == pytest.approx(truth.solve(top=4).alpha)


@pytest.mark.parametrize("criterion", ["cost", "regret", "relative_regret"])
@pytest.mark.parametrize("steps", range(4))
def test_a_search_that_stops_has_bounds_that_hold_the_truth(criterion, steps):
    for table in np.random.default_rng(0).integers(1, 50, (10, 30, 3)).astype(float):
        truth, found = lexrob.CostTable(table, criterion), chosen(table, criterion, steps, alpha=99)
        low, high = found.bounds
        assert not found.proven
        assert low <= truth.alpha_min <= high
        assert (low == high) == (steps == 3) or truth.alpha_min == 0
