"""The report's tables, as HTML. Names may wrap; figures never do."""

from collections.abc import Iterable, Sequence
from html import escape

from lexrob._base.words import label, number, printable
from lexrob._model.caveats import caveats
from lexrob._report.findings import ComparedSite, Findings
from lexrob._report.story import write_alpha
from lexrob._results.comparison import REFERENCE, difference, signed, trade
from lexrob._results.records import Site, called

_Columns = list[tuple[str, list[str]]]
_SITES_ACROSS = 4
"""So many columns of figures fit on paper, beside the ideal's."""
_RULES = {
    REFERENCE: "Recommended: the smallest largest gap to the ideal",
    "minmax_cost": "Least worst-case cost",
    "minmax_regret": "Least worst-case regret",
    "leximax": "Best worst case, then second worst (leximax)",
    "p_robust": "Least expected cost near every scenario's best (p-robust)",
    "alpha_reliable": "Least regret in the likely scenarios (α-reliable)",
    "least_expected": "Least expected cost",
}


def tagged(tag: str, text: str, kind: str = "") -> str:
    """Put plain text in an element of some class."""
    opening = f'{tag} class="{kind}"' if kind else tag
    return f"<{opening}>{escape(printable(text))}</{tag}>"


def contenders(findings: Findings) -> str:
    """Tabulate the sites of the rules and of the user."""
    rows = []
    for one in findings.contenders:
        site, first = one.site, one.names[0]
        rules = [_RULES[name] for name in one.names if name in _RULES]
        rules = ["Recommended"] * len(rules) if findings.is_plain else rules
        chosen = "".join(tagged("div", rule) for rule in rules)
        cells = {"Site": f"{_mark(one)} {_place(site, findings, *_names(one))}{chosen}"}
        cells |= _figures(site, findings)
        if not one.allowed:
            cells["Needs alpha"] = "Could not be chosen"
        elif not findings.is_plain:
            cells["Needs alpha"] += ' <span class="robust" hidden>robust</span>'
            if site.alpha > findings.tolerance:
                held = f"Set at rank {site.rank:,}, by scenario {label(site.scenario)}"
                cells["Needs alpha"] += tagged("div", held, "aside")
        against = [] if first == REFERENCE else _against(one, findings)
        cells["Against ★"] = "".join(tagged("div", text) for text in against)
        rows.append(cells)
    return _sites_table("contenders", rows)


def ranking(findings: Findings) -> str:
    """Tabulate the nodes or candidates that need the least alpha."""
    rows = [
        {
            "Site": tagged("span", f"{position}.", "position")
            + _place(site, findings, called(site.name, site.street))
        }
        | _figures(site, findings)
        for position, site in enumerate(findings.first_sites, 1)
    ]
    return _sites_table("ranking", rows) if rows else ""


def legend(findings: Findings) -> str:
    """Name the lines of the chart by rank."""
    return "".join(f"<li>{_heading(one, findings)}</li>" for one in findings.contenders)


def by_rank(findings: Findings) -> str:
    """Tabulate each site at every rank, a few sites at a time."""
    comparison, sites, kind = (
        findings.comparison,
        findings.contenders,
        findings.measure.capitalize(),
    )
    ideal = [("Ideal", [*map(number, comparison.ideal)])]
    values = [(_heading(one, findings), [*map(number, one.site.disutility)]) for one in sites]
    gaps = [
        (_heading(one, findings), [*map(signed, difference(comparison, one.names[0]))])
        for one in sites[1:]
    ]
    kinds: tuple[tuple[str, _Columns, _Columns], ...] = (
        (f"{kind} by rank, from each site's worst scenario", ideal, values),
        ("Difference from ★: minus is a gain, plus is a loss", [], gaps),
    )
    return "".join(
        _rank_table(title + " (continued)" * (at > 0), first + columns[at : at + _SITES_ACROSS])
        for title, first, columns in kinds
        for at in range(0, len(columns), _SITES_ACROSS)
    )


def rule_notes(findings: Findings) -> list[str]:
    """Return the comparison's notes on the rules, under the names that this page gives them."""
    own = tuple(f"{name}: " for _, name in findings.own_sites)
    own += tuple(caveats(findings.result.notes))
    notes = (note.partition(": ") for note in findings.comparison.notes if not note.startswith(own))
    return [f"{_RULES.get(rule, rule.capitalize())}{colon}{text}." for rule, colon, text in notes]


def _mark(one: ComparedSite) -> str:
    """Show a site's colour, with its mark unless that is a name, which comes next in full."""
    mark = "&nbsp;" if one.own_names and REFERENCE not in one.names else one.mark
    return f'<span class="mark" style="background: {one.colour}">{mark}</span>'


def _names(one: ComparedSite) -> list[str]:
    """Return what the user calls a site, and then its own name if that is another."""
    own, site = one.own_names, one.site
    name, street = (None if text in own else text for text in (site.name, site.street))
    return [f"Your site: {', '.join(own)}" if own else "", called(name, street)]


def _place(site: Site, findings: Findings, *names: str) -> str:
    """Name a site, and say exactly where it is."""
    first, *rest = filter(None, [*names, findings.exact_place(site)])
    return tagged("strong", first) + "".join(tagged("div", text, "aside") for text in rest)


def _heading(one: ComparedSite, findings: Findings) -> str:
    site, cost_scale = one.site, findings.cost_scale
    name = label(next(filter(None, _names(one)), findings.exact_place(site)))
    figure = f"{cost_scale.name} {cost_scale.figure(site.costs)}"
    aside = tagged("span", figure, "aside") * cost_scale.has_figures
    return f"{_mark(one)} {tagged('span', name)} {aside}"


def _against(one: ComparedSite, findings: Findings) -> list[str]:
    cost_scale, found = findings.cost_scale, []
    if cost_scale.has_figures:
        change = cost_scale.change(one.site.costs, findings.result.best.costs)
        found.append(f"{cost_scale.name.capitalize()} {change}.")
    if not findings.is_plain:
        found.append(f"{trade(findings.comparison, one.names[0])}.")
    return found


def _figures(site: Site, findings: Findings) -> dict[str, str]:
    cost_scale, figures = findings.cost_scale, {}
    if cost_scale.has_figures:
        figures[cost_scale.name.capitalize()] = cost_scale.figure(site.costs)
        if not findings.is_plain:
            figures["In its worst scenario"] = cost_scale.write(cost_scale.worst(site.costs))
    figures["Needs alpha"] = write_alpha(site.alpha)
    return {title: tagged("span", text, "figure") for title, text in figures.items()}


def _sites_table(name: str, rows: Sequence[dict[str, str]]) -> str:
    """Write rows of titled cells. On a phone each cell stands on a line, after its title."""
    body = (
        [f'<td data-name="{title}"><div>{cell}</div></td>' for title, cell in row.items()]
        for row in rows
    )
    return f'<table id="{name}" class="sites">{_rows(rows[0], body)}</table>'


def _rank_table(title: str, columns: _Columns) -> str:
    headings, values = zip(*columns, strict=True)
    body = (
        [f"<th>{rank:,}</th>", *(f"<td>{cell}</td>" for cell in cells)]
        for rank, cells in enumerate(zip(*values, strict=True), 1)
    )
    table = f"<table>{_rows(['Rank', *headings], body)}</table>"
    return f'<div class="figures">{tagged("h3", title)}{table}</div>'


def _rows(headings: Iterable[str], body: Iterable[list[str]]) -> str:
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    rows = "".join(f"<tr>{''.join(cells)}</tr>" for cells in body)
    return f"<thead><tr>{head}</tr></thead><tbody>{rows}</tbody>"
