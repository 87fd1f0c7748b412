"""Comparisons of sites as text and as HTML."""

from collections.abc import Mapping
from html import escape

from lexrob._base.errors import counted
from lexrob._base.words import at_least, label, number, printable
from lexrob._results.comparison import REFERENCE, ComparisonRecord, difference, same_sites, unit_of
from lexrob._results.notebook import facts_html, fragment, grid_html
from lexrob._results.records import place
from lexrob._results.sentences import conditions, criterion_name
from lexrob._results.text import WIDTH, Cells, NamedLines, facts_text, wrapped


def comparison_text(comparison: ComparisonRecord) -> str:
    """Say where each site is, and tabulate it at every rank."""
    sites = facts_text(_descriptions(comparison))
    tables = [
        "\n".join([wrapped(title), *_aligned(grid)]) for title, grid in rank_tables(comparison)
    ]
    notes = [wrapped(printable(note), "note: ") for note in comparison.notes]
    return "\n\n".join([wrapped(_heading(comparison)), sites, *tables, "\n".join(notes)])


def comparison_html(comparison: ComparisonRecord) -> str:
    """Write the content of `comparison_text` as HTML."""
    sites = facts_html(_descriptions(comparison))
    tables = "".join(
        f"<p>{escape(title)}</p>{grid_html(grid)}" for title, grid in rank_tables(comparison)
    )
    notes = "<br>".join(escape(printable(note)) for note in comparison.notes)
    return fragment(_heading(comparison), f"{sites}{tables}<p>{notes}</p>")


def trade(comparison: ComparisonRecord, name: str) -> str:
    """Say what a site gains and gives up against the α-robust one."""
    apart = difference(comparison, name)
    parts = [
        f"{word} at {counted(len(amounts), 'rank')} by "
        f"{'up to ' if len(amounts) > 1 else ''}{number(amounts.max())}"
        for word, amounts in (("better", -apart[apart < 0]), ("worse", apart[apart > 0]))
        if len(amounts)
    ]
    return ", ".join(parts).capitalize() or "Equal at every rank"


def rank_tables(
    comparison: ComparisonRecord, shown: Mapping[str, str] | None = None
) -> list[tuple[str, Cells]]:
    """Return titled tables of the disutilities, and of their differences from the α-robust site's.

    A site has a row, as in the paper. If the ranks are too many for that, each distinct site has
    a column. ``shown`` gives the sites to show, each with its heading.
    """
    heading = shown or {name: label(name) for name in comparison}

    def tables(names: list[str]) -> list[tuple[str, Cells]]:
        ranks = ["rank", *map(str, range(1, len(comparison.ideal) + 1))]
        values = [[heading[name], *map(number, comparison[name].disutility)] for name in names]
        gaps = [[heading[name], *map(_signed, difference(comparison, name))] for name in names[1:]]
        kind = criterion_name(comparison.criterion).capitalize()
        ideal = ["ideal", *map(number, comparison.ideal)]
        against = f"Difference from {heading[REFERENCE]}: minus is a gain, plus is a loss"
        return [
            (f"{kind} by rank, from each site's worst scenario", [ranks, ideal, *values]),
            *([(against, [ranks, *gaps])] if gaps else []),
        ]

    wide = tables(list(heading))
    if all(len(_aligned(grid)[0]) <= WIDTH for _, grid in wide):
        return wide
    distinct = tables(list(same_sites(comparison)))
    return [(title, [*map(list, zip(*grid, strict=True))]) for title, grid in distinct]


def _heading(comparison: ComparisonRecord) -> str:
    scenarios = counted(len(comparison.ideal), "scenario")
    heading = f"Sites compared by {criterion_name(comparison.criterion)} over {scenarios}"
    if (settings := comparison.settings) is None:
        return heading
    limited = ["sites in the allowed part of the network"] * settings.limited
    return "; ".join([heading, *conditions(settings, unit_of(comparison)), *limited])


def _descriptions(comparison: ComparisonRecord) -> NamedLines:
    firsts = {name: first for first, names in same_sites(comparison).items() for name in names}
    return [(label(name), [_description(comparison, name, firsts[name])]) for name in comparison]


def _description(comparison: ComparisonRecord, name: str, first_name: str) -> str:
    if name != first_name:
        return f"The same site as {label(first_name)}."
    site = comparison[name]
    where = place(site, unit_of(comparison))
    where += f" ({label(site.street)})" if site.street else ""
    text = (
        f"{where[0].upper()}{where[1:]}. Needs alpha = {at_least(site.alpha)}, "
        f"set at rank {site.rank} by scenario {label(site.scenario)}."
    )
    return text if name == REFERENCE else f"{text} {trade(comparison, name)}."


def _signed(value: float) -> str:
    return f"+{number(value)}" if value > 0 else number(value)


def _aligned(grid: Cells) -> list[str]:
    margin, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return [
        "  ".join([name.ljust(margin), *map(str.rjust, cells, widths)]) for name, *cells in grid
    ]
