"""The results that users hold: records, with the methods that write them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from lexrob._base.errors import InputError, check_choice
from lexrob._results import formats, geojson, notebook, result_rows, rows, stored, text
from lexrob._results.comparison import ComparisonRecord
from lexrob._results.comparison_text import comparison_html, comparison_text
from lexrob._results.interval import IntervalRecord, interval_rows
from lexrob._results.interval_text import interval_html, interval_text
from lexrob._results.plan_rows import demand_rows, plan_rows
from lexrob._results.plan_text import plans_html, plans_text
from lexrob._results.plans import PlansRecord, ground_of
from lexrob._results.records import ResultRecord, TableRecord
from lexrob._results.shortlist import ShortlistRecord
from lexrob._results.shortlist_text import GLANCE, shortlist_html, shortlist_text


@dataclass(frozen=True, eq=False, repr=False)
class Result(ResultRecord):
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
        """Return the result as plain data that is valid JSON. `from_dict` reads it back."""
        return stored.result_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Restore a result from what `to_dict` gave."""
        return stored.result_from_dict(cls, data)

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each robust node and each segment."""
        return rows.frame(result_rows.site_rows(self))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .json, .csv, .xlsx, .geojson, .gpkg."""
        formats.to_file(self, path, formats.RESULT)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The robust set and the best site, as GeoJSON features in longitude and latitude."""
        members = "alpha", "alpha_min", "ideal", "is_empty"
        return geojson.collection(self, members, stored.result_id_type(self))

    def __repr__(self) -> str:
        return text.result_text(self)

    def _repr_html_(self) -> str:
        return notebook.result_html(self)


@dataclass(frozen=True, eq=False, repr=False)
class TableResult(TableRecord):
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

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each robust alternative."""
        return rows.frame(result_rows.alternative_rows(self))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .json, .csv, .xlsx."""
        formats.to_file(self, path, formats.TABULAR)

    def __repr__(self) -> str:
        return text.result_text(self)

    def _repr_html_(self) -> str:
        return notebook.result_html(self)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(ComparisonRecord):
    """A mapping from names to each rule's `Site`, the α-robust one first. It prints as a table.

    Attributes
    ----------
    criterion, ideal
        The criterion in which all sites are described, and its ideal.
    least_p
        The least p that admits a p-robust site; None if a scenario's optimum is zero.
    notes
        What the rules assumed.
    settings
        The question, as for `Result`; None for a cost table.

    Examples
    --------
    >>> import lexrob
    >>> sites = lexrob.compare(lexrob.CostTable([[10, 10], [0, 11]]))
    >>> sites["alpha_robust"].node, sites["minmax_cost"].node
    (1, 0)
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison as plain data that is valid JSON."""
        return stored.comparison_dict(self)

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each site, and its cost in every scenario."""
        return rows.frame(result_rows.comparison_rows(self))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .json, .csv, .xlsx."""
        formats.to_file(self, path, formats.TABULAR)

    def __repr__(self) -> str:
        return comparison_text(self)

    def _repr_html_(self) -> str:
        return comparison_html(self)


@dataclass(frozen=True, repr=False)
class Shortlist(ShortlistRecord):
    """The best nodes or candidates, by rising alpha. It prints as a table."""

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each site, and its cost in every scenario."""
        return rows.frame(result_rows.shortlist_rows(self))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .csv, .xlsx, .geojson, .gpkg."""
        formats.to_file(self, path, formats.SHORTLIST)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The rows, as GeoJSON points in longitude and latitude."""
        return geojson.collection(self)

    def __str__(self) -> str:
        return shortlist_text(self._ranking)

    def __repr__(self) -> str:
        return shortlist_text(self._ranking, GLANCE)

    def _repr_html_(self) -> str:
        return shortlist_html(self._ranking)


@dataclass(frozen=True, eq=False, repr=False)
class PlanResult(PlansRecord):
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
        """Return a pandas data frame of the "plans", or of the "demand" and who serves it."""
        check_choice("table", table, ("plans", "demand"))
        if table == "plans":
            return rows.frame(plan_rows(self))
        if (ground := ground_of(self)) is None:
            raise InputError("a model's plans serve no demand, so there is no such table")
        return rows.frame(demand_rows(self, ground))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .json, .csv, .xlsx, .geojson, .gpkg."""
        formats.to_file(self, path, formats.RESULT if ground_of(self) else formats.TABULAR)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The plans' sites, and the demand with the site that serves it, as GeoJSON points."""
        return geojson.collection(self, ("proven", "alpha_min_bounds", "alpha", "alpha_min"))

    def __str__(self) -> str:
        return plans_text(self, self.top)

    def __repr__(self) -> str:
        return plans_text(self)

    def _repr_html_(self) -> str:
        return plans_html(self)


@dataclass(frozen=True, eq=False, repr=False)
class IntervalResult(IntervalRecord):
    """A site's worst regret over intervals of demand, and the case that brings it about.

    Attributes
    ----------
    site, regret
        A `Site`, with its cost in its worst case, and its regret there.
    weights, rival
        That case, as a weight for each node, and the best `Site` in it. `to_frame` also has any
        demand inside edges.
    searched
        True if no site has a smaller worst regret; False if the site was given.
    notes, stats
        As for `Result`.
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON."""
        return stored.interval_dict(self)

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for the site, its rival and each client."""
        return rows.frame(interval_rows(self))

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: .txt, .json, .csv, .xlsx, .geojson, .gpkg."""
        formats.to_file(self, path, formats.RESULT)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The rows, as GeoJSON points in longitude and latitude."""
        return geojson.collection(self)

    def __repr__(self) -> str:
        return interval_text(self)

    def _repr_html_(self) -> str:
        return interval_html(self)
