"""What a result says, in a planner's words. Plain text: escape it before it goes into HTML.

Alphas are written as they can be typed, unless ``grouped`` asks for commas between thousands.
"""

from typing import Any

from lexrob._base.errors import counted
from lexrob._base.words import at_least, label, measure, number, significant
from lexrob._objectives import objective_class
from lexrob._results.cost_scale import CostScale, everyday
from lexrob._results.plans import PlansRecord
from lexrob._results.records import (
    AnyResult,
    Context,
    ResultRecord,
    Segment,
    Settings,
    Site,
    TableRecord,
    called,
    context_of,
    edge_name,
    exact_place,
    place,
)

TRIPS = {
    "to_site": "trips to the site",
    "from_site": "trips from the site",
    "round_trip": "round trips",
}


def summary(result: AnyResult) -> list[str]:
    """Say which site or row is best, what alpha means, and how large the robust set is."""
    if isinstance(result, ResultRecord):
        best, size, noun = best_site(result), robust_set(result), "site"
        meaning, kind = alpha_meaning(result), f"a plain {objective_title(result.settings)}"
    else:
        best, noun = f"The best alternative is {label(result.best)}.", "alternative"
        kind = "a plain choice"
        size = f"{_opening(result)} {counted(len(result.alternatives), noun)}."
        size = _empty_set(result, noun) if result.is_empty else size
        meaning = _promise(result, noun, result.criterion, result.ranks)
    if len(result.scenarios) == 1:
        if isinstance(result, ResultRecord) and _largest_alpha(result):
            size = f"{size} {per_unit(result)}".strip()
        return [best, f"With one scenario this is {kind}: the best {noun} costs least.", size]
    least = (
        f"It is robust from alpha_min = {at_least(result.alpha_min)}. Alpha is a tolerance, and "
        f"ranks count each {noun}'s scenarios from its worst."
    )
    return [best, f"{least} {meaning}", size]


def question(result: AnyResult) -> str:
    """Name the problem that was solved."""
    scenarios, is_plain = counted(len(result.scenarios), "scenario"), len(result.scenarios) == 1
    if isinstance(result, TableRecord):
        kind = f"alternatives by {criterion_name(result.criterion)} over {scenarios}"
        return f"{'The best' if is_plain else 'Robust'} {kind}"
    return siting_question(result.settings, context_of(result), len(result.scenarios))


def siting_question(settings: Settings, context: Context, count: int) -> str:
    """Name a problem on a network, with ``count`` scenarios."""
    kind = f"{'Plain' if count == 1 else 'Robust'} {objective_title(settings)}"
    kind += f" by {criterion_name(settings.criterion)} over {counted(count, 'scenario')}"
    kind += ", with lengths by scenario" * settings.scenario_lengths
    return "; ".join([kind, *siting(settings, context)])


def siting(settings: Settings, context: Context) -> list[str]:
    """Name the `conditions`, and where sites may be."""
    sites = {"network": "anywhere", "nodes": "at nodes"}.get(
        settings.sites, "at the listed candidates"
    )
    if context.is_matrix and settings.sites == "nodes":
        sites = "at the columns of the matrix" + " in the allowed area" * settings.limited
    elif settings.limited:
        sites += " in the allowed part of the network"
    elif settings.sites == "network":
        sites += " on the network"
    return [*conditions(settings, context.shown_unit), f"sites {sites}"]


def objective_title(settings: Settings) -> str:
    """Name the objective."""
    return str(objective_class(settings.objective).title)


def conditions(settings: Settings, unit: str | None) -> list[str]:
    """Name the objective's keywords, the direction and the existing facilities, if any."""
    phrases = []
    if settings.radius is not None and objective_class(settings.objective).is_share:
        radius = measure(settings.radius, None if settings.scenario_lengths else unit, 12)
        phrases.append(f"a cost is the demand beyond a radius of {radius}")
    if terms := settings.order_weights:
        phrases.append(f"order weights {_order_weights(terms)}")
    if settings.direction in TRIPS:
        phrases.append(TRIPS[settings.direction])
    if settings.existing:
        phrases.append(counted(settings.existing, "existing facility", "existing facilities"))
    return phrases


def _order_weights(terms: tuple[Any, ...]) -> str:
    if isinstance(terms[0], tuple):
        return "by scenario"
    first = ", ".join(f"{term:g}" for term in terms[:6])
    return f"{first} and {len(terms) - 6:,} more" if len(terms) > 6 else first


def rival(settings: Settings | None, context: Context | None = None) -> str:
    """Name what the best site is chosen from. A site of the user's may beat all of those."""
    if settings is None:
        return "site"
    node = "site" if context and context.is_matrix else "node"
    noun = {"candidates": "candidate", "nodes": node}.get(settings.sites, "site")
    return f"allowed {noun}" if settings.limited else noun


def criterion_name(criterion: str) -> str:
    """Write a criterion as words."""
    return criterion.replace("_", " ")


def stretch(segment: Segment, unit: str | None = None) -> str:
    """Say where a segment is."""
    end = measure(segment.end, unit)
    span = f"at {end}" if segment.start == segment.end else f"{number(segment.start)} to {end}"
    return f"{edge_name(segment)}, {span} from {label(segment.u)}"


def headline(site: Site, unit: str | None) -> str:
    """Complete "The best site is": by its names, or else by its node or edge."""
    return called(site.name, site.street) or place(site, unit, 3)


def location(site: Site, context: Context) -> str:
    """Say exactly where a site is."""
    details = [exact_place(site, context.shown_unit)]
    if site.edge is not None:
        details.append(f"nearest node {label(site.nearest_node)}")
    if site.x is not None and site.y is not None:
        details.append(
            f"longitude {site.x:.6f}, latitude {site.y:.6f}"
            if context.geographic
            else f"x {site.x:.9g}, y {site.y:.9g}"
        )
    return "; ".join(details)


def best_site(result: ResultRecord) -> str:
    """Say where the best site is, and how long the trips to it are."""
    best, context, cost_scale = result.best, context_of(result), CostScale.of(result)
    figures = cost_scale.alone(best.costs, result.scenarios)
    if figures and context.costs_today is not None:
        figures = cost_scale.against(best.costs, context.costs_today, "today")
    return f"The best site is {headline(best, context.shown_unit)}. {figures}".rstrip()


def robust_set(result: ResultRecord, *, grouped: bool = False) -> str:
    """Say how large the robust set is; or, if it is empty, which alpha would do."""
    if result.is_empty:
        return _empty_set(result, "site", grouped)
    context = context_of(result)
    opening = _opening(result, grouped)
    if result.settings.sites == "candidates":
        chosen = len(result.nodes) + len(result.segments)
        return f"{opening} {chosen:,} of {counted(context.candidate_nodes, 'candidate')}."
    nodes = counted(context.candidate_nodes, "node")
    whole = "the allowed part" if result.settings.limited else "the network"
    parts = [f"{len(result.nodes):,} of {nodes}"] if result.nodes else []
    points = sum(segment.start == segment.end for segment in result.segments)
    if points:
        parts.append(counted(points, "point inside an edge", "points inside edges"))
    if stretches := len(result.segments) - points:
        share = number(100 * result.length / max(context.candidate_length, result.length), 3)
        parts.append(
            f"{counted(stretches, 'segment')} of total length "
            f"{measure(result.length, context.shown_unit)} ({share}% of {whole})"
        )
    if not result.nodes and context.candidate_nodes:
        parts.append(f"none of the {nodes}")
    holds = f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else parts[0]
    advice = ""
    if not result.nodes and not stretches:
        advice = " For a wider choice, raise alpha or ask for the top nodes."
    return f"{opening} {holds}.{advice}"


def alpha_meaning(result: ResultRecord) -> str:
    """Say what alpha promises, and what it comes to for a unit of demand."""
    settings = result.settings
    noun = rival(settings, context_of(result))
    promise = _promise(result, noun, settings.criterion, settings.ranks)
    return f"{promise} {per_unit(result)}".rstrip()


def own_alpha(noun: str, among: str, criterion: str, ranks: int, scenarios: int) -> str:
    """Complete "Alpha is", for the alpha of one site or plan in a table."""
    kind = criterion_name(criterion)
    if scenarios == 1:
        return f"how far the {noun}'s {kind} is above the least that any {among} achieves."
    rest = ", its second worst with the least second worst" if ranks > 1 else ""
    if ranks > 2:
        rest += ", and so on" if ranks == scenarios else f", and so on for the {ranks} worst"
    return (
        f"how far a {noun} falls behind the best that is possible, so less is better. The {noun}'s "
        f"worst {kind} in any scenario is compared with the least worst {kind} of any {among}"
        f"{rest}. Alpha is the {'largest of these gaps' if ranks > 1 else 'gap'}."
    )


def alpha_text(result: AnyResult | PlansRecord, *, grouped: bool = False) -> str:
    """Write a result's alpha. Commas part the ranks' alphas, or semicolons if they are grouped."""
    alpha = result.alpha
    if isinstance(alpha, tuple):
        return ("; " if grouped else ",").join(significant(x, 12, grouped=grouped) for x in alpha)
    if alpha >= result.alpha_min:
        return at_least(alpha, grouped=grouped)
    return significant(alpha, 15, grouped=grouped)


def _opening(result: AnyResult, grouped: bool = False) -> str:
    alpha = alpha_text(result, grouped=grouped)
    if len(result.scenarios) > 1:
        return f"At alpha = {alpha} the robust set holds"
    if not _largest_alpha(result):
        return "The least cost is reached by"
    return f"With a tolerance of alpha = {alpha}, the choice widens to"


def _empty_set(result: AnyResult, noun: str, grouped: bool = False) -> str:
    return (
        f"At alpha = {alpha_text(result, grouped=grouped)} the robust set is empty: the last "
        f"{noun}s fell out at rank {result.empty_at_rank}. An alpha of "
        f"{at_least(result.alpha_min, grouped=grouped)} or more would do."
    )


def _largest_alpha(result: AnyResult) -> float:
    return max(result.alpha) if isinstance(result.alpha, tuple) else result.alpha


def _promise(result: AnyResult, noun: str, criterion: str, ranks: int | None) -> str:
    name, alpha = criterion_name(criterion), _largest_alpha(result)
    if isinstance(result.alpha, tuple):
        margin = f"that rank's alpha ({alpha:.12g} at the widest)"
    else:
        margin = alpha_text(result)
    if criterion == "relative_regret":
        margin += f", or {number(100 * alpha, 3)} percentage points,"
    count = ranks or len(result.scenarios)
    rest = ", and likewise its second worst" if count > 1 else ""
    if count > 2:
        rest += f", and so on down to rank {count}"
    return (
        f"A robust {noun}'s worst {name} is at most {margin} above the least that any {noun} "
        f"achieves{rest}."
    )


def per_unit(result: ResultRecord) -> str:
    """Say what a result's alpha comes to for a unit of demand; "" if that says nothing."""
    settings, context, alpha = result.settings, context_of(result), _largest_alpha(result)
    totals, objective = context.demand[context.demand > 0], objective_class(settings.objective)
    if settings.criterion == "relative_regret":
        share, best = f"{number(100 * alpha, 3)}% of the", "the scenario's own best site"
        if objective.is_share:
            return f"That is {share} demand that is left uncovered with {best}."
        link = {"from_site": "from", "round_trip": "to and from"}.get(settings.direction, "to")
        link = "with" if settings.existing else link
        return f"Per unit of demand, that is {share} {objective.trip} {link} {best}."
    if not len(totals) or alpha == 0 or not objective.per_unit:
        return ""
    unit = CostScale.of(result).unit or "length units"
    divisors = (totals.max(), totals.min()) if objective.additive else (1, 1)
    least, most = (everyday(alpha / total, unit) for total in divisors)
    percents = [number(100 * alpha / total, 3) for total in divisors]
    sentence = objective.per_unit.format(amount=least, percent=percents[0])
    if settings.direction == "round_trip":
        sentence = sentence.replace("extra travel", "extra travel there and back")
    if objective.is_share:  # no more than all of the demand can be left uncovered
        if alpha >= totals.max():
            return "That is at least all of the demand, in every scenario."
        most = percents[1] if alpha < totals.min() else "all of the demand"
    if percents[0] == percents[1]:
        return f"{sentence}."
    return f"{sentence} in the busiest scenario, and {most} in the quietest."
