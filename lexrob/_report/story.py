"""What a report says of its answer. Plain text, in which all long numbers have grouped digits."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import counted
from lexrob._base.words import at_least, label, number
from lexrob._model.caveats import caveat_sentences
from lexrob._report.facts import cost_meaning, measure_name, radius
from lexrob._report.findings import ComparedSite, Findings
from lexrob._results import sentences
from lexrob._results.comparison import trade
from lexrob._results.records import context_of, site_name

write_alpha = partial(at_least, grouped=True)


class Figure(NamedTuple):
    """A figure of the first screen, and the words that follow it."""

    value: str
    words: str
    caveat: str = ""


def main_figure(findings: Findings) -> list[Figure]:
    """Give the recommended site's average trip or share covered, if there is any demand."""
    result, cost_scale, costs = findings.result, findings.cost_scale, findings.result.best.costs
    if not cost_scale.has_figures:
        return []
    words = cost_scale.name + (f" within {radius(result)}" if cost_scale.is_share else "")
    if not findings.is_plain:
        pooled = "over" if cost_scale.is_share or cost_scale.is_trip else "averaged over"
        worst = cost_scale.write(cost_scale.worst(costs))
        words += f", {pooled} {len(costs):,} scenarios; {worst} in the worst of them"
    return [Figure(cost_scale.figure(costs), words)]


def gains(findings: Findings) -> list[Figure]:
    """Compare that figure with the existing facilities' and with those of the user's sites."""
    result, cost_scale = findings.result, findings.cost_scale
    if not cost_scale.has_figures:
        return []

    def against(costs: Floats, where: str, caveat: str = "") -> Figure:
        change, theirs = cost_scale.change(result.best.costs, costs), cost_scale.figure(costs)
        link = "as" if change.endswith("the same") else "than"
        return Figure(change.capitalize(), f"{link} the {theirs} {where}", caveat)

    today = context_of(result).costs_today
    found = [] if today is None else [against(today, "today, with the existing facilities alone")]
    for one, name in findings.own_sites:
        called, place = one.called(name), site_name(one.site, findings.unit)
        where = "today" if called.lower() == "today" else f"at {called}"
        if called == one.site.street:
            where = f"at your site ({called})"
        elif called != place:
            where += f" ({one.site.street if called == one.site.name else place})"
        found.append(against(one.site.costs, where, _caveat(findings, one)))
    return found


def warnings(findings: Findings) -> list[str]:
    """Say on the first screen what the scenarios cannot show, and if an alpha is not met."""
    caveats = [] if findings.is_plain else caveat_sentences(findings.result.notes)
    return _unmet_alpha(findings) + caveats


def _unmet_alpha(findings: Findings) -> list[str]:
    result = findings.result
    if not result.is_empty and _failed_rank(findings) is None:
        return []
    asked = f"the tolerance that was asked for (alpha = {findings.alpha_text})"
    if result.is_empty:
        return [f"No site meets {asked}, not even the recommended one."]
    return [f"The recommended site fails {asked}. Those that meet it are orange."]


def alpha_explained(findings: Findings) -> str:
    """Explain alpha, beside its control."""
    if findings.is_plain:
        return (
            f"Alpha is a tolerance: by how much a site's {findings.measure} may exceed the least. "
            "The sites within it are called acceptable, and are orange on the map."
        )
    compared = "worst scenario against worst"
    if findings.ranks > 1:
        compared += ", second worst against second worst" + ", and so on" * (findings.ranks > 2)
    if 2 < findings.ranks < len(findings.result.scenarios):
        compared += f" for the {findings.ranks:,} worst"
    return (
        f"Alpha is a tolerance: how far a site may fall behind the best that can be had, "
        f"{compared}. The sites within it are called robust, and are orange on the map."
    )


def reasons(findings: Findings) -> list[str]:
    """Say why the site is recommended, and how the user's own sites fare."""
    result, first = findings.result, findings.first_sites[:1]
    cost = "cost" if findings.is_plain else "cost in a scenario"
    found = [f"A site's {cost} is {cost_meaning(result)}"]
    if findings.is_plain:
        title = sentences.objective_title(result.settings)
        plain = f"With one scenario this is a plain {title} problem"
        found.append(f"{plain}: no {_rival(findings)} costs less than the recommended one.")
    else:
        found += [_ranks(findings), _claim(findings), _asked(findings)]
    if result.best.edge is not None and result.settings.sites == "network" and first:
        (site,), cost_scale = first, findings.cost_scale
        node = f" (node {label(site.node)})" if site.street else ""
        text = f"If the site must be at a junction or other node, take {site_name(site)}{node}."
        if cost_scale.has_figures:
            text += f" Its {cost_scale.name} is {cost_scale.figure(site.costs)}."
        found.append(text)
    return found + [_verdict(findings, one, name) for one, name in findings.own_sites]


def _caveat(findings: Findings, one: ComparedSite) -> str:
    """Say why one of the user's sites is not recommended, where its figure leaves a doubt."""
    if one is findings.contenders[0]:
        return "That is the recommended site."
    if not one.allowed:
        return f"That site {_barred(findings)}."
    if _wins_on_average(findings, one) and not _ties(findings, one):
        return "But that site falls further behind in some scenarios."
    return ""


def _wins_on_average(findings: Findings, one: ComparedSite) -> bool:
    ours, theirs = findings.result.best.costs, one.site.costs
    is_close = findings.cost_scale.change(ours, theirs).endswith("the same")
    return theirs.sum() < ours.sum() and not is_close


def _ties(findings: Findings, one: ComparedSite) -> bool:
    return one.site.alpha <= findings.result.alpha_min + findings.tolerance


def _rival(findings: Findings) -> str:
    return sentences.rival(findings.result.settings, context_of(findings.result))


def _barred(findings: Findings) -> str:
    listed = findings.result.settings.sites == "candidates"
    return "was no candidate" if listed else "is not an allowed one"


def _ranks(findings: Findings) -> str:
    scenarios = len(findings.result.scenarios)
    text = (
        f"Put a site's scenarios in order of {findings.measure}: "
        f"rank 1 is its worst, rank 2 its second worst{', and so on' * (scenarios > 2)}. The "
        f"ideal at a rank is the least that any {_rival(findings)} achieves there. A site's "
        "largest gap to the ideal is the alpha that it needs."
    )
    if findings.ranks < scenarios:
        text += f" As was asked, ranks past rank {findings.ranks:,} do not count."
    return text


def _claim(findings: Findings) -> str:
    result, settings = findings.result, findings.result.settings
    ranks = "every rank" + " that counts" * (findings.ranks < len(result.scenarios))
    if not result.alpha_min:
        return f"The recommended site attains the ideal at {ranks}, so it needs an alpha of 0."
    share = ""
    if settings.criterion != "relative_regret" and result.best.costs.any():
        percent = number(100 * result.alpha_min / result.best.costs.max(), 2)
        cost = measure_name("cost", settings.objective)
        share = f", which is {percent}% of its {cost} in its costliest scenario"
    return (
        f"No {_rival(findings)} needs a smaller alpha than the recommended one, though another may "
        f"do better at a given rank. Its {findings.measure} falls behind the ideal by at most "
        f"{write_alpha(result.alpha_min)}{share}. "
        f"{sentences.per_unit(replace(result, alpha=result.alpha_min))}"
    )


def _asked(findings: Findings) -> str:
    """Describe the set that was asked for, and say where the recommended site fails it."""
    result = findings.result
    size = sentences.robust_set(result, grouped=True)
    if not isinstance(result.alpha, tuple) and result.alpha > result.alpha_min:
        size += f" It allows a gap of {findings.alpha_text}. {sentences.per_unit(result)}"
    elif isinstance(result.alpha, tuple) and (rank := _failed_rank(findings)) is not None:
        gap = write_alpha(result.best.disutility[rank] - result.ideal[rank])
        allowed = sentences.alpha_text(replace(result, alpha=(result.alpha[rank],)), grouped=True)
        size += (
            f" The recommended site fails this alpha: at rank {rank + 1:,} its gap is {gap}, "
            f"where {allowed} is allowed."
        )
    return size


def _failed_rank(findings: Findings) -> int | None:
    """Return the first rank, from 0, at which the recommended site exceeds the alpha asked for."""
    gaps = findings.gaps(findings.contenders[0])[: findings.ranks]
    failed = np.flatnonzero(gaps > np.add(findings.result.alpha, findings.tolerance))
    return int(failed[0]) if len(failed) else None


def _verdict(findings: Findings, one: ComparedSite, name: str) -> str:
    site, cost_scale, comparison = one.site, findings.cost_scale, findings.comparison
    subject = f"Your site, {one.called(name)},"
    if one is findings.contenders[0]:
        return f"{subject} is the recommended site."
    wins = _wins_on_average(findings, one)
    against = f"Against the recommended site it is {trade(comparison, name).lower()}."
    if not one.allowed:
        text = f"{subject} {_barred(findings)}, so it could not be chosen"
        text += f", although it has the better {cost_scale.name}." if wins else "."
        return text if findings.is_plain else f"{text} {against}"
    if findings.is_plain:
        more = site.costs[0] - findings.result.best.costs[0]
        amount = "as much as" if _ties(findings, one) else f"{number(more)} more than"
        return f"{subject} costs {amount} the recommended site."
    text = f"{subject} needs alpha = {write_alpha(site.alpha)}"
    if _ties(findings, one):
        text += ", no more than the recommended site: by this rule the two tie."
    else:
        text += f"; scenario {label(site.scenario)} holds it back, at rank {site.rank:,}."
        if wins:
            text += (
                f" It has the better {cost_scale.name}, but the recommendation goes by the largest "
                f"gap at any of {counted(findings.ranks, 'rank')}, and not by an average."
            )
    return f"{text} {against}"
