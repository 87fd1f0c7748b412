"""Nodes or candidates in order of the alpha that they need, and the user's own sites."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from lexrob._base.errors import counted
from lexrob._base.words import LONGEST_NAME, at_least, label
from lexrob._model.caveats import caveat_sentences
from lexrob._results.answers import MappedAnswer, Sheets
from lexrob._results.cost_scale import CostScale
from lexrob._results.document import Document, TextRows, rest_row
from lexrob._results.features import Features, points_of
from lexrob._results.formats import SHORTLIST
from lexrob._results.records import (
    ResultRecord,
    Site,
    context_of,
    distinct_names,
    name_in_table,
    site_name,
)
from lexrob._results.rows import OutputTable, columns_of, cost_columns
from lexrob._results.sentences import objective_title, own_alpha, question, rival

GLANCE = 50
"""How many ranked rows are shown to someone who did not ask for the text."""


class Ranking(NamedTuple):
    """What a shortlist holds."""

    sites: tuple[Site, ...]
    extra: Mapping[str, Site]
    """The user's own sites, by name."""
    barred: tuple[str, ...]
    """The names of those among them that the problem may not choose."""
    result: ResultRecord
    """The answer at alpha_min, which has the question, the best site and the units."""


@dataclass(frozen=True, repr=False)
class Shortlist(MappedAnswer):
    """The best nodes or candidates, by rising alpha. It prints as a table."""

    _ranking: Ranking

    def __str__(self) -> str:
        return self._document(None).text()

    def _document(self, most: int | None = GLANCE) -> Document:
        ranking = self._ranking
        blocks: list[str | TextRows] = [_lead(ranking), _grid(ranking, most), *_legend(ranking)]
        return Document(question(ranking.result), blocks)

    def _rows(self) -> OutputTable:
        """Return a row for each ranked site, and one without a position for each of the user's."""
        sites, extra, _, result = self._ranking
        cost_scale = CostScale.of(result)
        costs = cost_columns(result.scenarios, str.casefold)  # as a GeoPackage compares them
        ranked = [(position, site.name, site) for position, site in enumerate(sites, 1)]
        rows = [
            {"position": position, "name": name}
            | columns_of(site, ("street", "node", "x", "y", "alpha"))
            | cost_scale.fields(site.costs)
            | dict(zip(costs, site.costs.tolist(), strict=True))
            for position, name, site in [*ranked, *((None, *own) for own in extra.items())]
        ]
        return OutputTable(tuple(rows[0]), rows)

    def _sheets(self) -> Sheets:
        return {"Shortlist": self._rows()}, _columns_explained(self._ranking)

    def _features(self) -> Features | None:
        result = self._ranking.result
        if (context := context_of(result)).node_xy is None:
            return None
        title, table = question(result), self._rows()
        return Features("shortlist", title, result.settings, context, table, points_of(table))

    def _formats(self) -> tuple[str, ...]:
        return SHORTLIST


def ranking_of(shortlist: Shortlist) -> Ranking:
    """Return a shortlist's sites, which are not part of the public interface."""
    return shortlist._ranking  # noqa: SLF001


def _columns_explained(ranking: Ranking) -> list[str]:
    """Say what a file's columns hold, for someone who has nothing but the file."""
    result, cost_scale = ranking.result, CostScale.of(ranking.result)
    (mean, worst), name = cost_scale.field_names, cost_scale.name
    unit, cost = f" in {label(cost_scale.unit)}" if cost_scale.unit else "", f"the {name}"
    if cost_scale.is_share:
        unit, cost = " (1 is all the demand)", "the demand that is not covered"
    elif cost_scale.is_trip:
        cost = "the total of all trips"
    else:
        unit = f" (demand times length{unit})"
    return [
        question(result),
        "position: the place in the ranking, by rising alpha. A site of your own has none.",
        f"alpha: {_alpha_meaning(ranking)}",
        f"{mean}: the {name}{unit}, averaged over the scenarios. Each counts alike, however busy.",
        f"{worst}: the {name} in the scenario where it is worst.",
        f"cost ...: {cost} in that scenario.",
        *_barred(ranking),
    ]


def _lead(ranking: Ranking) -> str:
    context, best, count = context_of(ranking.result), ranking.result.best, len(ranking.sites)
    sites, total = ranking.result.settings.sites, context.candidate_nodes
    whole = counted(total, "candidate" if sites == "candidates" or context.is_matrix else "node")
    opening = f"The best {count:,} of {whole}." if count < total else f"All {whole}, best first."
    if sites != "network" or best.edge is None:
        return opening
    where = site_name(best, context.shown_unit)
    return f"{opening} A point between two nodes does better still: {where}."


def _grid(ranking: Ranking, most: int | None) -> TextRows:
    columns, shown = _columns(ranking), ranking.sites[:most]
    unit, rest = context_of(ranking.result).shown_unit, len(ranking.sites) - len(shown)

    def row(mark: str, name: str, site: Site) -> list[str]:
        return [mark, name, *(write(site) for write in columns.values())]

    return [
        ["", "Site", *columns],
        *map(row, map(str, range(1, len(shown) + 1)), distinct_names(shown, unit), shown),
        *rest_row(rest, 2 + len(columns)),
        *(row("yours", _own_name(name, site, unit), site) for name, site in ranking.extra.items()),
    ]


def _columns(ranking: Ranking) -> dict[str, Callable[[Site], str]]:
    """Return the heading of each figure, and what writes it."""
    result, cost_scale = ranking.result, CostScale.of(ranking.result)
    own = next(iter(ranking.extra.values()), None)
    today = context_of(result).costs_today if own is None else own.costs
    columns = cost_scale.columns()
    if columns and today is not None:
        columns["Against today" if own is None else "Against your site"] = lambda s: (
            "" if s is own else cost_scale.change(s.costs, today).replace("percentage ", "")
        )
    if len(result.scenarios) > 1:
        columns["Alpha"] = lambda s: at_least(s.alpha)
    return columns


def _own_name(name: str, site: Site, unit: str | None) -> str:
    own = label(name, LONGEST_NAME)
    known = name_in_table(replace(site, name=None) if site.name == name else site, unit)
    return own if known == own else f"{own}: {known}"


def _legend(ranking: Ranking) -> list[str]:
    result, cost_scale, notes = ranking.result, CostScale.of(ranking.result), _barred(ranking)
    notes += caveat_sentences(result.notes)
    if len(ranking.extra) > 1:
        notes.insert(0, f"Gains are against your first site, {label(next(iter(ranking.extra)))}.")
    if len(result.scenarios) == 1:
        kind = objective_title(result.settings)
        return [f"With one scenario this is a plain {kind}: the best site costs least.", *notes]
    order = f"The list goes by alpha, so it need not be in order of the {cost_scale.name}."
    pooled = "averaged over the scenarios"
    if cost_scale.is_trip or cost_scale.is_share:
        pooled = "that of all scenarios' demand together"
    return [
        f"The {cost_scale.name} is {pooled}. Alpha is {_alpha_meaning(ranking)} {order}",
        *notes,
    ]


def _alpha_meaning(ranking: Ranking) -> str:
    settings, count = ranking.result.settings, len(ranking.result.scenarios)
    among = rival(settings, context_of(ranking.result))
    return own_alpha("site", among, settings.criterion, settings.ranks or count, count)


def _barred(ranking: Ranking) -> list[str]:
    return [f"Your site, {label(name)}, is not one that may be chosen." for name in ranking.barred]
