"""The rows that results, comparisons and shortlists have in a table."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, repeat
from typing import Any

from lexrob._base.words import printable
from lexrob._results.comparison import ComparisonRecord, scenarios_of, yardstick_of
from lexrob._results.plans import Plan
from lexrob._results.records import (
    ResultRecord,
    Site,
    TableRecord,
    candidate_names,
    context_of,
    street_names,
)
from lexrob._results.rows import Rows
from lexrob._results.shortlist import ShortlistRecord, ranking_of
from lexrob._results.yardstick import Yardstick


def site_rows(result: ResultRecord) -> Rows:
    """Return a row for each robust node and each segment."""
    columns = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length", "x", "y", "best")
    places = [*_node_rows(result), *_segment_rows(result)]
    named = zip(places, candidate_names(result), street_names(result), strict=True)
    rows = [row | {"name": name, "street": street} for row, name, street in named]
    return Rows((*columns, "name", "street"), rows)


def alternative_rows(result: TableRecord) -> Rows:
    """Return a row for each robust alternative."""
    rows = [{"alternative": row, "best": row == result.best} for row in result.alternatives]
    return Rows(("alternative", "best"), rows)


def comparison_rows(comparison: ComparisonRecord) -> Rows:
    """Return a row for each named site, with its cost in every scenario."""
    fields = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y", "alpha")
    costs, yardstick = cost_columns(scenarios_of(comparison), str), yardstick_of(comparison)
    rows = [
        {"name": name}
        | {field: getattr(site, field) for field in fields}
        | dict(zip(costs, site.costs.tolist(), strict=True))
        | {"site_name": site.name, "street": site.street}
        | figures(yardstick, site)
        for name, site in comparison.items()
    ]
    return Rows(tuple(rows[0]), rows)


def shortlist_rows(shortlist: ShortlistRecord) -> Rows:
    """Return a row for each ranked site, and then one without a position for each of the user's."""
    ranking = ranking_of(shortlist)
    yardstick = Yardstick.of(ranking.result)
    costs = cost_columns(ranking.result.scenarios, str.casefold)  # as a GeoPackage compares them
    ranked = [(position, site.name, site) for position, site in enumerate(ranking.sites, 1)]
    rows = [
        {"position": position, "name": name}
        | {field: getattr(site, field) for field in ("street", "node", "x", "y", "alpha")}
        | figures(yardstick, site)
        | dict(zip(costs, site.costs.tolist(), strict=True))
        for position, name, site in [*ranked, *((None, *own) for own in ranking.extra.items())]
    ]
    return Rows(tuple(rows[0]), rows)


def figure_columns(yardstick: Yardstick) -> tuple[str, str]:
    """Name the columns of a site's mean figure and of its worst."""
    if yardstick.is_trip:
        return "mean_trip", "worst_mean_trip"
    name = "share_covered" if yardstick.is_share else "cost"
    return f"mean_{name}", f"worst_{name}"


def figures(yardstick: Yardstick | None, site: Site | Plan) -> dict[str, float]:
    """Return a site's mean and worst figure, by column. A row of a cost table has neither."""
    if yardstick is None:
        return {}
    mean, worst = figure_columns(yardstick)
    return {mean: float(yardstick.mean(site.costs)), worst: float(yardstick.worst(site.costs))}


def cost_columns(scenarios: Iterable[Any], compared: Callable[[str], str]) -> list[str]:
    """Name a column for each scenario. One whose name is taken gets a number."""
    columns: dict[str, str] = {}
    for scenario in scenarios:
        name = printable(f"cost {scenario}")
        choices = chain([name], map("{} ({})".format, repeat(name), count(2)))
        free = next(choice for choice in choices if compared(choice) not in columns)
        columns[compared(free)] = free
    return list(columns.values())


def _node_rows(result: ResultRecord) -> Iterator[dict[str, Any]]:
    xy, best = context_of(result).node_xy, result.best
    places = [(None, None)] * len(result.nodes) if xy is None else xy.tolist()
    for node, (x, y) in zip(result.nodes, places, strict=True):
        is_best = best.edge is None and node == best.node
        yield {"kind": "node", "node": node, "x": x, "y": y, "best": is_best}


def _segment_rows(result: ResultRecord) -> Iterator[dict[str, Any]]:
    lines, best = context_of(result).segment_lines, result.best
    for position, segment in enumerate(result.segments):
        x, y = (None, None) if lines is None else lines.points[lines.starts[position]].tolist()
        row = {name: getattr(segment, name) for name in ("edge", "u", "v", "key", "start", "end")}
        slack = 1e-9 * segment.end
        is_best = (
            best.offset is not None
            and segment.edge == best.edge
            and segment.start - slack <= best.offset <= segment.end + slack
        )
        length = segment.end - segment.start
        yield {"kind": "segment", **row, "length": length, "x": x, "y": y, "best": is_best}
