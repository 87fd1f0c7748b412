"""One way to put a criterion's questions to a problem or to a cost table."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np

from lexrob._api.cost_table import CostTable
from lexrob._api.problem import Problem
from lexrob._api.site import site_at
from lexrob._base.arrays import Bools, Floats
from lexrob._base.errors import InputError
from lexrob._base.ties import leximax_rows
from lexrob._criterion.scores import Gap, Lens, Ranks, Score
from lexrob._engine.screening.solver import Solver
from lexrob._model.labels import Labels, label_array
from lexrob._results.records import Site


class Judge(ABC):
    """Picks sites, and describes each in its subject's own criterion."""

    scenarios: tuple[Hashable, ...]
    criterion: str
    unit: str | None = None

    @abstractmethod
    def ideal(self) -> Floats:
        """Return each rank's least value."""

    @abstractmethod
    def optima(self) -> Floats:
        """Return each scenario's least cost."""

    @abstractmethod
    def idle(self) -> Bools:
        """Tell the scenarios in which every site costs nothing."""

    @abstractmethod
    def lens(self, criterion: str) -> Lens:
        """Return the way from costs to "cost" or "regret"."""

    @abstractmethod
    def least(self, score: Score, name: str) -> float:
        """Return a score's least value. The name is for progress reports."""

    @abstractmethod
    def argmin(self, score: Score, name: str) -> Site:
        """Return a site at which a score is least."""

    @abstractmethod
    def leximax(self, criterion: str) -> Site:
        """Return the leximax site in some criterion."""

    @abstractmethod
    def best(self) -> Site:
        """Return the site that attains alpha_min."""

    @abstractmethod
    def evaluate(self, site: Hashable | Site) -> Site:
        """Describe a site that the user names."""


@contextmanager
def judge_of(subject: Problem | CostTable) -> Iterator[Judge]:
    """Open a problem or a table for one public call."""
    if isinstance(subject, CostTable):
        yield _TableJudge(subject)
    elif isinstance(subject, Problem):
        with subject._solver() as solver:
            yield _NetworkJudge(subject, solver)
    else:
        raise InputError(f"expected a lexrob.Problem or CostTable, not {type(subject).__name__}")


class _NetworkJudge(Judge):
    def __init__(self, problem: Problem, solver: Solver) -> None:
        self._problem, self._solver, self._places = problem, solver, problem._instance.places
        self.scenarios, self.criterion = problem.scenarios, solver.question.criterion
        self.unit = self._places.data.unit

    def ideal(self) -> Floats:
        return self._solver.ideal().values.copy()

    def optima(self) -> Floats:
        return self._solver.optima().values

    def idle(self) -> Bools:
        return np.asarray(self._problem._totals == 0)

    def lens(self, criterion: str) -> Lens:
        return self._solver.lens(criterion)

    def least(self, score: Score, name: str) -> float:
        return float(self._solver.minimise(score, name).values[0])

    def argmin(self, score: Score, name: str) -> Site:
        return self._problem._site(self._solver, self._solver.argmin(score, name))

    def leximax(self, criterion: str) -> Site:
        return self._problem._site(self._solver, self._solver.leximax(criterion))

    def best(self) -> Site:
        return self._problem._site(self._solver, self._solver.best())

    def evaluate(self, site: Hashable | Site) -> Site:
        if isinstance(site, Site) and site.edge is not None:
            point = self._places.on_edge(site.edge, site.offset)
        else:
            point = self._places.at_node(site.node if isinstance(site, Site) else site)
        return self._problem._site(self._solver, point)


class _TableJudge(Judge):
    """An alternative is a `Site` with its label as ``node``, and no other place."""

    def __init__(self, table: CostTable) -> None:
        self._table, self._costs = table, table._costs
        self.scenarios, self.criterion = table._scenarios, table._criterion

    def ideal(self) -> Floats:
        return self._table.ideal

    def optima(self) -> Floats:
        return self._table._optima

    def idle(self) -> Bools:
        return np.asarray(~self._costs.any(axis=0))

    def lens(self, criterion: str) -> Lens:
        return self._table._lens(criterion)

    def least(self, score: Score, name: str) -> float:
        return float(self._table._scores(score).min())

    def argmin(self, score: Score, name: str) -> Site:
        return self._first(score, self._table._gap.lens)

    def leximax(self, criterion: str) -> Site:
        lens = self.lens(criterion)
        return self._first(Gap(lens, np.zeros(1)), lens)

    def best(self) -> Site:
        return self._row(self._table._best)

    def evaluate(self, site: Hashable | Site) -> Site:
        label = site.node if isinstance(site, Site) else site
        (row,) = Labels(label_array(self._table._labels)).find([label])
        if row < 0:
            raise InputError(f"the table has no alternative {label!r}")
        return self._row(row)

    def _first(self, score: Score, lens: Lens) -> Site:
        scores = self._table._scores(score)
        least = scores.min(keepdims=True)
        tied = np.flatnonzero(scores <= least + score.tolerance(least))
        vectors = Ranks(lens).at(self._costs[tied])
        return self._row(tied[leximax_rows(vectors, Ranks(lens).tolerance(vectors[0]))[0]])

    def _row(self, row: int) -> Site:
        place = {"node": self._table._labels[row]}
        return site_at(place, self._costs[row], self._table._gap, self.scenarios)
