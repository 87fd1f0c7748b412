"""Shortlists as text and as HTML."""

from collections.abc import Callable
from dataclasses import replace

from lexrob._base.errors import counted
from lexrob._base.words import LONGEST_NAME, at_least, label
from lexrob._model.caveats import caveat_sentences
from lexrob._results.notebook import blocks_html, fragment
from lexrob._results.records import Site, context_of, distinct_names, name_in_table, site_name
from lexrob._results.result_rows import figure_columns, shortlist_rows
from lexrob._results.rows import Sheets
from lexrob._results.sentences import objective_title, own_alpha, question, rival
from lexrob._results.shortlist import Ranking, ShortlistRecord, ranking_of
from lexrob._results.text import Block, Cells, blocks_text, rest_row
from lexrob._results.yardstick import Yardstick

GLANCE = 50
"""How many ranked rows are shown to someone who did not ask for the text."""


def shortlist_text(ranking: Ranking, most: int | None = None) -> str:
    """Tabulate the first ``most`` sites, or all, and explain the columns."""
    return blocks_text([question(ranking.result), *_blocks(ranking, most)])


def shortlist_html(ranking: Ranking) -> str:
    """Write the content of `shortlist_text` as HTML."""
    return fragment(question(ranking.result), blocks_html(_blocks(ranking, GLANCE)))


def shortlist_sheets(shortlist: ShortlistRecord) -> Sheets:
    """Return the table, and what its columns hold for someone who has nothing but the file."""
    ranking = ranking_of(shortlist)
    result, yardstick = ranking.result, Yardstick.of(ranking.result)
    (mean, worst), name = figure_columns(yardstick), yardstick.name
    unit, cost = f" in {label(yardstick.unit)}" if yardstick.unit else "", f"the {name}"
    if yardstick.is_share:
        unit, cost = " (1 is all the demand)", "the demand that is not covered"
    elif yardstick.is_trip:
        cost = "the total of all trips"
    else:
        unit = f" (demand times length{unit})"
    about = [
        question(result),
        "position: the place in the ranking, by rising alpha. A site of your own has none.",
        f"alpha: {_alpha_meaning(ranking)}",
        f"{mean}: the {name}{unit}, averaged over the scenarios. Each counts alike, however busy.",
        f"{worst}: the {name} in the scenario where it is worst.",
        f"cost ...: {cost} in that scenario.",
        *_barred(ranking),
    ]
    return Sheets({"Shortlist": shortlist_rows(shortlist)}, about)


def _blocks(ranking: Ranking, most: int | None) -> list[Block]:
    return [_lead(ranking), _grid(ranking, most), *_legend(ranking)]


def _lead(ranking: Ranking) -> str:
    context, best, count = context_of(ranking.result), ranking.result.best, len(ranking.sites)
    sites, total = ranking.result.settings.sites, context.candidate_nodes
    whole = counted(total, "candidate" if sites == "candidates" or context.is_matrix else "node")
    opening = f"The best {count:,} of {whole}." if count < total else f"All {whole}, best first."
    if sites != "network" or best.edge is None:
        return opening
    return (
        f"{opening} A point between two nodes does better still: {site_name(best, context.unit)}."
    )


def _grid(ranking: Ranking, most: int | None) -> Cells:
    columns, shown = _columns(ranking), ranking.sites[:most]
    unit, rest = context_of(ranking.result).unit, len(ranking.sites) - len(shown)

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
    result, yardstick = ranking.result, Yardstick.of(ranking.result)
    own = next(iter(ranking.extra.values()), None)
    today = context_of(result).costs_today if own is None else own.costs
    columns = yardstick.columns()
    if columns and today is not None:
        columns["Against today" if own is None else "Against your site"] = lambda s: (
            "" if s is own else yardstick.change(s.costs, today).replace("percentage ", "")
        )
    if len(result.scenarios) > 1:
        columns["Alpha"] = lambda s: at_least(s.alpha)
    return columns


def _own_name(name: str, site: Site, unit: str | None) -> str:
    own = label(name, LONGEST_NAME)
    known = name_in_table(replace(site, name=None) if site.name == name else site, unit)
    return own if known == own else f"{own}: {known}"


def _legend(ranking: Ranking) -> list[str]:
    result, yardstick, notes = ranking.result, Yardstick.of(ranking.result), _barred(ranking)
    notes += caveat_sentences(result.notes)
    if len(ranking.extra) > 1:
        notes.insert(0, f"Gains are against your first site, {label(next(iter(ranking.extra)))}.")
    if len(result.scenarios) == 1:
        kind = objective_title(result.settings)
        return [f"With one scenario this is a plain {kind}: the best site costs least.", *notes]
    order = f"The list goes by alpha, so it need not be in order of the {yardstick.name}."
    pooled = "averaged over the scenarios"
    if yardstick.is_trip or yardstick.is_share:
        pooled = "that of all scenarios' demand together"
    return [
        f"The {yardstick.name} is {pooled}. Alpha is {_alpha_meaning(ranking)} {order}",
        *notes,
    ]


def _alpha_meaning(ranking: Ranking) -> str:
    settings, count = ranking.result.settings, len(ranking.result.scenarios)
    among = rival(settings, context_of(ranking.result))
    return own_alpha("site", among, settings.criterion, settings.ranks or count, count)


def _barred(ranking: Ranking) -> list[str]:
    return [f"Your site, {label(name)}, is not one that may be chosen." for name in ranking.barred]
