"""Named sites, and how each differs from the α-robust one."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import counted
from lexrob._base.ties import TIE
from lexrob._base.words import at_least, capitalised, label, number, printable
from lexrob._results.answers import TabularAnswer
from lexrob._results.cost_scale import CostScale
from lexrob._results.document import WIDTH, Document, TextRows, aligned, wrapped
from lexrob._results.ids import id_type_of, write_name
from lexrob._results.records import Settings, Site, called, place
from lexrob._results.rows import OutputTable, columns_of, cost_columns
from lexrob._results.schema import SETTINGS, JsonObject, json_value, write_keys
from lexrob._results.sentences import conditions, criterion_name, headline, rival
from lexrob._results.stored import VERSION, site_dict, site_labels

REFERENCE = "alpha_robust"
RULES = (
    *(REFERENCE, "minmax_cost", "minmax_regret", "leximax"),
    *("p_robust", "alpha_reliable", "least_expected"),
)
"""Any other name is that of a user's own site."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Mapping[str, Site], TabularAnswer):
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

    _sites: dict[str, Site]
    ideal: Floats
    criterion: str
    least_p: float | None
    notes: tuple[str, ...]
    _unit: str | None
    settings: Settings | None = None
    _scenarios: tuple[Hashable, ...] = ()
    _cost_scale: CostScale | None = None
    """None for a cost table."""

    def __getitem__(self, name: str) -> Site:
        return self._sites[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sites)

    def __len__(self) -> int:
        return len(self._sites)

    def to_dict(self) -> JsonObject:
        """Return plain data that is valid JSON. ``difference`` is against the α-robust site."""
        ids = id_type_of(node for site in self.values() for node in site_labels(site))
        return {
            "format": "lexrob.comparison",
            "version": VERSION,
            "criterion": self.criterion,
            "unit": self._unit,
            "ideal": json_value(self.ideal),
            "least_p": json_value(self.least_p),
            "id_type": ids,
            "sites": [
                {
                    "name": write_name(name),
                    **site_dict(site, ids, "site_name"),
                    "difference": json_value(difference(self, name)),
                    **json_value(self._figures(site)),
                }
                for name, site in self.items()
            ],
            "notes": list(self.notes),
            "settings": self.settings and write_keys(SETTINGS, self.settings),
        }

    def __repr__(self) -> str:
        notes = "\n".join(wrapped(printable(note), "note: ") for note in self.notes)
        return f"{self._document()._replace(notes=()).text()}\n\n{notes}"

    def _document(self) -> Document:
        """Say where each site is, and tabulate it at every rank if there are several."""
        firsts = {name: first for first, names in same_sites(self).items() for name in names}
        facts = [(label(name), [self._description(name, firsts[name])]) for name in self]
        tables = _rank_tables(self) if len(self.ideal) > 1 else []
        return Document(self._heading(), self._lead(), facts, tables, self.notes)

    def _rows(self) -> OutputTable:
        """Return a row for each named site, with its cost in every scenario."""
        fields = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y", "alpha")
        costs = cost_columns(self._scenarios, str)
        rows = [
            {"name": name}
            | columns_of(site, fields)
            | dict(zip(costs, site.costs.tolist(), strict=True))
            | {"site_name": site.name, "street": site.street}
            | self._figures(site)
            for name, site in self.items()
        ]
        return OutputTable(tuple(rows[0]), rows)

    def _figures(self, site: Site) -> dict[str, float]:
        return self._cost_scale.fields(site.costs) if self._cost_scale else {}

    @property
    def _shown_unit(self) -> str | None:
        return self._unit or (self._cost_scale.unit if self._cost_scale else None)

    def _heading(self) -> str:
        scenarios = counted(len(self.ideal), "scenario")
        heading = f"Sites compared by {criterion_name(self.criterion)} over {scenarios}"
        if (settings := self.settings) is None:
            return heading
        limited = ["sites in the allowed part of the network"] if settings.limited else []
        return "; ".join([heading, *conditions(settings, self._shown_unit), *limited])

    def _lead(self) -> list[str]:
        """Say where the α-robust site is and what it gains, and then what alpha and ranks are."""
        best, cost_scale = self[REFERENCE], self._cost_scale
        gains = [self._gain(name) for name in self if name not in RULES]
        alone = cost_scale.alone(best.costs, self._scenarios) if cost_scale else ""
        opening = f"The best site is {headline(best, self._shown_unit)}."
        lead = " ".join(filter(None, [opening, *(gains if any(gains) else [alone])]))
        if len(self.ideal) == 1:
            return [lead, "With one scenario, all the rules choose a site of least cost."]
        kind = criterion_name(self.criterion)
        return [
            lead,
            f"A site's rank 1 is its worst {kind} in any scenario, rank 2 its second worst, and "
            f"so on. The ideal is the least that any {rival(self.settings)} achieves at a rank, "
            "and a site needs the alpha by which it falls furthest behind that.",
        ]

    def _gain(self, name: str) -> str:
        """Say what the α-robust site gains against a user's; "" if there is no such figure."""
        cost_scale, site = self._cost_scale, self[name]
        if cost_scale is None or not cost_scale.has_figures:
            return ""
        where = "today" if str(name).lower() == "today" else f"at {label(name)}"
        if named := called(None if site.name == name else site.name, site.street):
            where += f" ({named})" if not site.name or not site.street else f", {named}"
        barred = " That site may not be chosen." if barred_note(name) in self.notes else ""
        return cost_scale.against(self[REFERENCE].costs, site.costs, where) + barred

    def _description(self, name: str, first_name: str) -> str:
        if name != first_name:
            return f"The same site as {label(first_name)}."
        site = self[name]
        where, cost_scale = place(site, self._shown_unit), self._cost_scale
        where = f"{called(None, site.street)}: {where}" if site.street else where
        parts = [capitalised(where)]
        if cost_scale is not None and cost_scale.has_figures:
            parts.append(f"{cost_scale.name.capitalize()} {cost_scale.figure(site.costs)}")
        if len(self.ideal) == 1:
            parts.append(f"Cost {number(site.costs[0])}")
        else:
            cause = f"set at rank {site.rank} by scenario {label(site.scenario)}"
            parts.append(f"Needs alpha = {at_least(site.alpha)}, {cause}")
            if name != REFERENCE:
                parts.append(trade(self, name))
        return ". ".join(parts) + "."


def barred_note(name: str) -> str:
    """Write the note on a user's site that could not be chosen."""
    return f"{name}: not an allowed site, so it is in no robust set"


def difference(comparison: Comparison, name: str) -> Floats:
    """Return a site's disutility less that of the α-robust site. Ties are zero."""
    apart = comparison[name].disutility - comparison[REFERENCE].disutility
    return np.where(np.abs(apart) <= tolerance(comparison), 0.0, apart)


def tolerance(comparison: Comparison) -> float:
    """Return by how much values near the α-robust site's may differ and still tie."""
    robust, relative = comparison[REFERENCE], comparison.criterion == "relative_regret"
    return TIE * float(1 + robust.disutility[0] if relative else np.abs(robust.costs).max())


def same_sites(sites: Mapping[str, Site]) -> dict[str, list[str]]:
    """Return all the names of each distinct site, under the first of them."""
    groups: dict[str, list[str]] = {}
    for name, site in sites.items():
        first = next((first for first in groups if _coincide(sites[first], site)), name)
        groups.setdefault(first, []).append(name)
    return groups


def _coincide(a: Site, b: Site) -> bool:
    """Return whether two sites are one point, up to the rounding of their offsets."""
    if a.offset is None or b.offset is None:
        return a == b
    return a.edge == b.edge and math.isclose(a.offset, b.offset, rel_tol=1e-8)


def trade(comparison: Comparison, name: str) -> str:
    """Say what a site gains and gives up against the α-robust one."""
    apart = difference(comparison, name)
    parts = [
        f"{word} at {counted(len(amounts), 'rank')} by "
        f"{'up to ' if len(amounts) > 1 else ''}{number(amounts.max())}"
        for word, amounts in (("better", -apart[apart < 0]), ("worse", apart[apart > 0]))
        if len(amounts)
    ]
    return ", ".join(parts).capitalize() or "Equal at every rank"


def signed(value: float) -> str:
    """Write a difference with its sign."""
    return f"+{number(value)}" if value > 0 else number(value)


def _rank_tables(comparison: Comparison) -> list[tuple[str, TextRows]]:
    """Return titled tables of the disutilities, and of their differences from the α-robust site's.

    A site has a row, as in the paper. If the ranks are too many for that, each distinct site has
    a column.
    """
    heading = {name: label(name) for name in comparison}

    def tables(names: list[str]) -> list[tuple[str, TextRows]]:
        ranks = ["rank", *map(str, range(1, len(comparison.ideal) + 1))]
        values = [[heading[name], *map(number, comparison[name].disutility)] for name in names]
        gaps = [[heading[name], *map(signed, difference(comparison, name))] for name in names[1:]]
        kind = criterion_name(comparison.criterion).capitalize()
        ideal = ["ideal", *map(number, comparison.ideal)]
        against = f"Difference from {heading[REFERENCE]}: minus is a gain, plus is a loss"
        return [
            (f"{kind} by rank, from each site's worst scenario", [ranks, ideal, *values]),
            *([(against, [ranks, *gaps])] if gaps else []),
        ]

    wide = tables(list(heading))
    if all(len(aligned(grid)[0]) <= WIDTH for _, grid in wide):
        return wide
    distinct = tables(list(same_sites(comparison)))
    return [(title, [*map(list, zip(*grid, strict=True))]) for title, grid in distinct]
