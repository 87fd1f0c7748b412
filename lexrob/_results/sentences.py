"""What a result says, in a planner's words. Plain text: escape it before it goes into HTML."""

from lexrob._base.errors import counted
from lexrob._base.words import at_least, label, measure, number
from lexrob._results.records import ResultRecord, Segment, TableRecord, context_of, edge_name, place


def summary(result: ResultRecord) -> list[str]:
    """Say where the best site is, how large the robust set is, and what alpha means."""
    return [best_site(result), robust_set(result), alpha_meaning(result)]


def table_summary(result: TableRecord) -> list[str]:
    """Say the same of a cost table."""
    best = f"The best alternative is {label(result.best)}. {_robust_from(result)}"
    size = f"{_at_alpha(result)} the robust set holds "
    size += f"{counted(len(result.alternatives), 'alternative')}."
    return [
        best,
        _empty_set(result, "alternative") if result.is_empty else size,
        _promise(result, "alternative", result.criterion, result.ranks),
    ]


def question(result: ResultRecord) -> str:
    """Name the problem that was solved."""
    settings = result.settings
    sites = {"network": "anywhere on the network", "nodes": "at nodes"}.get(
        settings.sites, "at the listed candidates"
    )
    lengths = ", with lengths by scenario" if settings.scenario_lengths else ""
    return (
        f"Robust {settings.objective} by {criterion_name(settings.criterion)} over "
        f"{counted(len(result.scenarios), 'scenario')}{lengths}; sites {sites}"
    )


def table_question(result: TableRecord) -> str:
    """Name the choice that was made in a cost table."""
    scenarios = counted(len(result.scenarios), "scenario")
    return f"Robust alternatives by {criterion_name(result.criterion)} over {scenarios}"


def criterion_name(criterion: str) -> str:
    """Write a criterion as words."""
    return criterion.replace("_", " ")


def stretch(segment: Segment, unit: str | None = None) -> str:
    """Say where a segment is."""
    end = measure(segment.end, unit)
    span = f"at {end}" if segment.start == segment.end else f"{number(segment.start)} to {end}"
    return f"{edge_name(segment)}, {span} from {label(segment.u)}"


def best_site(result: ResultRecord) -> str:
    """Say where the best site is, and from which alpha it is robust."""
    best, context = result.best, context_of(result)
    details = [] if best.edge is None else [f"nearest node {label(best.nearest_node)}"]
    if best.x is not None and best.y is not None:
        details.append(
            f"longitude {best.x:.6f}, latitude {best.y:.6f}"
            if context.geographic
            else f"x {best.x:.9g}, y {best.y:.9g}"
        )
    aside = f" ({'; '.join(details)})" if details else ""
    return f"The best site is {place(best, context.unit)}{aside}. {_robust_from(result)}"


def robust_set(result: ResultRecord) -> str:
    """Say how large the robust set is; or, if it is empty, which alpha would do."""
    if result.is_empty:
        return _empty_set(result, "site")
    context = context_of(result)
    kind = "candidate" if result.settings.sites == "candidates" else "node"
    nodes = counted(context.candidate_nodes, kind)
    parts = [f"{len(result.nodes):,} of {nodes}"] if result.nodes else []
    points = sum(segment.start == segment.end for segment in result.segments)
    if points:
        parts.append(counted(points, "point inside an edge", "points inside edges"))
    if stretches := len(result.segments) - points:
        share = number(100 * result.length / max(context.candidate_length, result.length), 3)
        parts.append(
            f"{counted(stretches, 'segment')} of total length "
            f"{measure(result.length, context.unit)} ({share}% of the network)"
        )
    if not result.nodes:
        parts.append(f"none of the {nodes}")
    holds = f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else parts[0]
    advice = ""
    if not result.nodes and not stretches:
        advice = " For a wider choice, raise alpha or ask for the top nodes."
    return f"{_at_alpha(result)} the robust set holds {holds}.{advice}"


def alpha_meaning(result: ResultRecord) -> str:
    """Say what alpha promises, and what it comes to for a unit of demand."""
    settings = result.settings
    promise = _promise(result, "site", settings.criterion, settings.ranks)
    return f"{promise} {_per_unit(result)}".rstrip()


def alpha_text(result: ResultRecord | TableRecord) -> str:
    """Write a result's alpha as it can be typed."""
    if isinstance(result.alpha, tuple):
        return ",".join(f"{value:.12g}" for value in result.alpha)
    return at_least(result.alpha) if result.alpha >= result.alpha_min else f"{result.alpha:.15g}"


def _at_alpha(result: ResultRecord | TableRecord) -> str:
    return f"At alpha = {alpha_text(result)}"


def _robust_from(result: ResultRecord | TableRecord) -> str:
    return f"It is robust from alpha_min = {at_least(result.alpha_min)}."


def _empty_set(result: ResultRecord | TableRecord, noun: str) -> str:
    return (
        f"{_at_alpha(result)} the robust set is empty: the last {noun}s fell out at rank "
        f"{result.empty_at_rank}. An alpha of {at_least(result.alpha_min)} or more would do."
    )


def _largest_alpha(result: ResultRecord | TableRecord) -> float:
    return max(result.alpha) if isinstance(result.alpha, tuple) else result.alpha


def _promise(
    result: ResultRecord | TableRecord, noun: str, criterion: str, ranks: int | None
) -> str:
    name, alpha = criterion_name(criterion), _largest_alpha(result)
    if isinstance(result.alpha, tuple):
        margin = f"that rank's alpha ({alpha:.12g} at the widest)"
    else:
        margin = alpha_text(result)
    if criterion == "relative_regret":
        margin += f", or {number(100 * alpha, 3)} percentage points,"
    count = ranks or len(result.scenarios)
    if count == 1:
        rest = ""
    elif count == 2:
        rest = ", and likewise its second worst"
    else:
        rest = f", and likewise its second worst, and so on down to rank {count}"
    return (
        f"A robust {noun}'s worst {name} is at most {margin} above the least that any {noun} "
        f"achieves{rest}."
    )


def _per_unit(result: ResultRecord) -> str:
    settings, context, alpha = result.settings, context_of(result), _largest_alpha(result)
    totals = context.demand[context.demand > 0]
    if settings.criterion == "relative_regret":
        trip = "average trip" if settings.objective == "median" else "longest weighted trip"
        return (
            f"Per unit of demand, that is {number(100 * alpha, 3)}% of the {trip} to the "
            "scenario's own best site."
        )
    if not len(totals) or alpha == 0:
        return ""
    # Costs are in the scenario lengths' unit, which need not be the network's.
    unit = None if settings.scenario_lengths else context.unit
    unit = unit or "length units"
    if settings.objective == "center":
        return (
            f"Per unit of demand at the worst-served client, that is {measure(alpha, unit, 3)} "
            "of extra travel: divide it by that client's weight."
        )
    least, most = (measure(alpha / total, unit, 3) for total in (totals.max(), totals.min()))
    if least == most:
        return f"Per unit of demand, that is {most} of extra travel on average."
    return (
        f"Per unit of demand, that is {least} of extra travel on average in the busiest "
        f"scenario, and {most} in the quietest."
    )
