"""The rows that results and comparisons have in a table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lexrob._results.records import ResultRecord, Site, TableRecord, candidate_names, context_of
from lexrob._results.rows import Rows


def site_rows(result: ResultRecord) -> Rows:
    """Return a row for each robust node and each segment."""
    columns = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length", "x", "y", "best")
    rows = zip([*_node_rows(result), *_segment_rows(result)], candidate_names(result), strict=True)
    return Rows((*columns, "name"), [row | {"name": name} for row, name in rows])


def alternative_rows(result: TableRecord) -> Rows:
    """Return a row for each robust alternative."""
    rows = [{"alternative": row, "best": row == result.best} for row in result.alternatives]
    return Rows(("alternative", "best"), rows)


def comparison_rows(sites: Mapping[str, Site], scenarios: Sequence[Any]) -> Rows:
    """Return a row for each named site, with its cost in every scenario."""
    fields = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y", "alpha")
    costs = [f"cost {scenario}" for scenario in scenarios]
    rows = [
        {"name": name}
        | {field: getattr(site, field) for field in fields}
        | dict(zip(costs, site.costs.tolist(), strict=True))
        | {"site_name": site.name, "street": site.street}
        for name, site in sites.items()
    ]
    return Rows(("name", *fields, *costs, "site_name", "street"), rows)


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
