"""Comparisons of sites as text and as HTML."""

from html import escape

from lexrob._base.errors import counted
from lexrob._base.words import at_least, capitalised, label, number, printable
from lexrob._results.comparison import (
    REFERENCE,
    RULES,
    ComparisonRecord,
    barred_note,
    difference,
    same_sites,
    scenarios_of,
    unit_of,
    yardstick_of,
)
from lexrob._results.notebook import blocks_html, facts_html, fragment
from lexrob._results.records import called, place
from lexrob._results.sentences import conditions, criterion_name, headline, rival
from lexrob._results.text import WIDTH, Cells, NamedLines, blocks_text, facts_text, wrapped


def comparison_text(comparison: ComparisonRecord) -> str:
    """Say where each site is, and tabulate it at every rank."""
    sites = facts_text(_descriptions(comparison))
    tables = [
        "\n".join([wrapped(title), *_aligned(grid)]) for title, grid in _rank_tables(comparison)
    ]
    notes = [wrapped(printable(note), "note: ") for note in comparison.notes]
    lead = blocks_text([_heading(comparison), *_lead(comparison)])
    return "\n\n".join([lead, sites, *tables, "\n".join(notes)])


def comparison_html(comparison: ComparisonRecord) -> str:
    """Write the content of `comparison_text` as HTML."""
    lead, sites = blocks_html(_lead(comparison)), facts_html(_descriptions(comparison))
    tables = "".join(blocks_html([title, grid]) for title, grid in _rank_tables(comparison))
    notes = "<br>".join(escape(printable(note)) for note in comparison.notes)
    return fragment(_heading(comparison), f"{lead}{sites}{tables}<p>{notes}</p>")


def gain(comparison: ComparisonRecord, name: str) -> str:
    """Say what the α-robust site gains against one of the user's; "" if there is no such figure."""
    yardstick, site = yardstick_of(comparison), comparison[name]
    if yardstick is None or not yardstick.demand.any():
        return ""
    where = "today" if str(name).lower() == "today" else f"at {label(name)}"
    if named := called(None if site.name == name else site.name, site.street):
        where += f" ({named})" if not site.name or not site.street else f", {named}"
    barred = " That site may not be chosen." if barred_note(name) in comparison.notes else ""
    return yardstick.against(comparison[REFERENCE].costs, site.costs, where) + barred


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


def _rank_tables(comparison: ComparisonRecord) -> list[tuple[str, Cells]]:
    """Return titled tables of the disutilities, and of their differences from the α-robust site's.

    A site has a row, as in the paper. If the ranks are too many for that, each distinct site has
    a column.
    """
    heading = {name: label(name) for name in comparison}

    def tables(names: list[str]) -> list[tuple[str, Cells]]:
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
    if all(len(_aligned(grid)[0]) <= WIDTH for _, grid in wide):
        return wide
    distinct = tables(list(same_sites(comparison)))
    return [(title, [*map(list, zip(*grid, strict=True))]) for title, grid in distinct]


def _heading(comparison: ComparisonRecord) -> str:
    scenarios = counted(len(comparison.ideal), "scenario")
    heading = f"Sites compared by {criterion_name(comparison.criterion)} over {scenarios}"
    if (settings := comparison.settings) is None:
        return heading
    limited = ["sites in the allowed part of the network"] if settings.limited else []
    return "; ".join([heading, *conditions(settings, unit_of(comparison)), *limited])


def _lead(comparison: ComparisonRecord) -> list[str]:
    """Say where the α-robust site is and what it gains, and then what alpha and ranks are."""
    best, yardstick = comparison[REFERENCE], yardstick_of(comparison)
    gains = [gain(comparison, name) for name in comparison if name not in RULES]
    alone = yardstick.alone(best.costs, scenarios_of(comparison)) if yardstick else ""
    opening = f"The best site is {headline(best, unit_of(comparison))}."
    lead = " ".join(filter(None, [opening, *(gains if any(gains) else [alone])]))
    if len(comparison.ideal) == 1:
        return [lead, "With one scenario, all the rules choose a site of least cost."]
    kind = criterion_name(comparison.criterion)
    return [
        lead,
        f"A site's rank 1 is its worst {kind} in any scenario, rank 2 its second worst, and so on. "
        f"The ideal is the least that any {rival(comparison.settings)} achieves at a rank, and a "
        "site needs the alpha by which it falls furthest behind that.",
    ]


def _descriptions(comparison: ComparisonRecord) -> NamedLines:
    firsts = {name: first for first, names in same_sites(comparison).items() for name in names}
    return [(label(name), [_description(comparison, name, firsts[name])]) for name in comparison]


def _description(comparison: ComparisonRecord, name: str, first_name: str) -> str:
    if name != first_name:
        return f"The same site as {label(first_name)}."
    site = comparison[name]
    where, yardstick = place(site, unit_of(comparison)), yardstick_of(comparison)
    where = f"{called(None, site.street)}: {where}" if site.street else where
    parts = [capitalised(where)]
    if yardstick is not None and yardstick.demand.any():
        parts.append(
            f"{yardstick.name.capitalize()} {yardstick.write(yardstick.overall(site.costs))}"
        )
    if len(comparison.ideal) > 1:
        scenario = label(site.scenario)
        parts.append(
            f"Needs alpha = {at_least(site.alpha)}, set at rank {site.rank} by scenario {scenario}"
        )
    if name != REFERENCE:
        parts.append(trade(comparison, name))
    return ". ".join(parts) + "."


def signed(value: float) -> str:
    """Write a difference with its sign."""
    return f"+{number(value)}" if value > 0 else number(value)


def _aligned(grid: Cells) -> list[str]:
    margin, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return [
        "  ".join([name.ljust(margin), *map(str.rjust, cells, widths)]) for name, *cells in grid
    ]
