"""The answers that users hold. Here the records that other modules read get their methods."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from lexrob._base.errors import InputError, check_choice
from lexrob._results import formats, stored
from lexrob._results.answers import MappedAnswer, TabularAnswer
from lexrob._results.plan_rows import demand_rows, plan_features, plan_rows, plan_sheets
from lexrob._results.plan_text import plans_document
from lexrob._results.plans import PlansRecord, details_of
from lexrob._results.records import ResultRecord, TableRecord
from lexrob._results.result_rows import site_features, site_rows
from lexrob._results.result_text import result_document
from lexrob._results.rows import OutputTable, frame


@dataclass(frozen=True, eq=False, repr=False)
class Result(ResultRecord, MappedAnswer):
    """The lexicographic α-robust sites of a network.

    Attributes
    ----------
    nodes, segments
        The robust set: node labels, and a `Segment` for each closed piece of an edge.
    alpha, alpha_min
        The alpha that was used, and the least one that admits a site.
    best
        A `Site` that attains ``alpha_min``, whatever alpha was asked for.
    ideal
        The least value that any site achieves at each rank, from worst to best.
    empty_at_rank
        For an empty set, the rank at which the last sites fell out.
    scenarios, notes, settings, stats
        The scenarios' names, remarks on the input, the question asked and the work done.

    Examples
    --------
    >>> import lexrob
    >>> result = lexrob.solve("examples/paper/edges.csv", "examples/paper/demand.csv", alpha=45)
    >>> result.nodes, lexrob.Result.from_dict(result.to_dict()) == result
    (('v1',), True)
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON. `from_dict` reads it back.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> lexrob.solve(*files, alpha=45).to_dict()["nodes"]
        ['v1']
        """
        return stored.result_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Restore a result from what `to_dict` gave.

        Parameters
        ----------
        data
            Such a mapping, or a JSON file's content, of this release or an earlier one.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> lexrob.Result.from_dict(lexrob.solve(*files, alpha=45).to_dict()).nodes
        ('v1',)
        """
        return stored.result_from_dict(cls, data)

    _document = result_document
    _rows = site_rows
    _features = site_features


@dataclass(frozen=True, eq=False, repr=False)
class TableResult(TableRecord, TabularAnswer):
    """The lexicographic α-robust rows of a cost table.

    Attributes
    ----------
    alternatives, best
        The robust rows, and a row that attains ``alpha_min``: labels, or else positions.
    criterion, ranks
        As given to `CostTable`.
    alpha, alpha_min, ideal, empty_at_rank, scenarios, notes
        As for `Result`.

    Examples
    --------
    >>> import lexrob
    >>> lexrob.CostTable([[10, 10], [0, 11], [20, 0]]).solve(alpha=1).alternatives
    (1,)
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON."""
        return stored.table_dict(self)

    _document = result_document

    def _rows(self) -> OutputTable:
        rows = [{"alternative": row, "best": row == self.best} for row in self.alternatives]
        return OutputTable(("alternative", "best"), rows)


@dataclass(frozen=True, eq=False, repr=False)
class PlanResult(PlansRecord, MappedAnswer):
    """The best plans of several sites, or the best solutions of a model.

    Attributes
    ----------
    best, plans
        A `Plan` that attains ``alpha_min``; and those within ``alpha``, or the ``top`` best, by
        rising alpha.
    proven, alpha_min_bounds
        False if the time ran out: all else is then measured among the plans that were found. The
        bounds hold the true alpha_min, and the true alpha of ``best``.
    site_counts
        In how many of ``plans`` each site is.
    scenario_optima
        Each scenario's least cost.
    criterion, ranks, top
        The question.
    alpha, alpha_min, ideal, scenarios, notes, stats
        As for `Result`.
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON."""
        return stored.plans_dict(self)

    def to_frame(self, table: str = "plans") -> Any:
        """Return a pandas data frame.

        Parameters
        ----------
        table
            "plans", or "demand" for the clients and who serves each.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> len(lexrob.solve_plans(lexrob.Problem(*files), 2, top=3).to_frame())
        6
        """
        check_choice("table", table, ("plans", "demand"))
        if table == "plans":
            return frame(plan_rows(self))
        if (details := details_of(self)) is None:
            raise InputError("a model's plans serve no demand, so there is no such table")
        return frame(demand_rows(self, details))

    def __str__(self) -> str:
        return plans_document(self, self.top).text()

    _document = plans_document
    _rows = plan_rows
    _sheets = plan_sheets
    _features = plan_features

    def _formats(self) -> tuple[str, ...]:
        return formats.RESULT if details_of(self) else formats.TABULAR
