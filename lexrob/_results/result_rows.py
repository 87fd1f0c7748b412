"""The robust set as the rows of a table, and as places on a map."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from lexrob._results.features import Features
from lexrob._results.records import ResultRecord, candidate_names, context_of, street_names
from lexrob._results.rows import OutputTable, columns_of
from lexrob._results.sentences import question
from lexrob._results.stored import result_id_type

_PLACE = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length")


def site_rows(result: ResultRecord) -> OutputTable:
    """Return a row for each robust node and each segment."""
    places = [*_node_rows(result), *_segment_rows(result)]
    named = zip(places, candidate_names(result), street_names(result), strict=True)
    rows = [row | {"name": name, "street": street} for row, name, street in named]
    return OutputTable((*_PLACE, "x", "y", "best", "name", "street"), rows)


def site_features(result: ResultRecord) -> Features | None:
    """Return a result's nodes and segments, and then its best site."""
    context, best = context_of(result), result.best
    if context.node_xy is None:
        return None
    lines = context.segment_lines
    stretches = [] if lines is None else [lines.points[a:b] for a, b in pairwise(lines.starts)]
    segments = [
        points[:1] if segment.start == segment.end else points
        for segment, points in zip(result.segments, stretches, strict=True)
    ]
    last = columns_of(best, ("node", "edge", "u", "v", "key", "name", "street"))
    last |= {"kind": "best", "start": best.offset, "end": best.offset}
    table = OutputTable((*_PLACE, "name", "street"), [*site_rows(result).rows, last])
    shapes = [*context.node_xy[:, None], *segments, np.array([[best.x, best.y]], np.float64)]
    members = columns_of(result, ("alpha", "alpha_min", "ideal", "is_empty"))
    members["id_type"] = result_id_type(result)
    return Features("sites", question(result), result.settings, context, table, shapes, members)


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
        row = columns_of(segment, ("edge", "u", "v", "key", "start", "end"))
        slack = 1e-9 * segment.end
        is_best = (
            best.offset is not None
            and segment.edge == best.edge
            and segment.start - slack <= best.offset <= segment.end + slack
        )
        length = segment.end - segment.start
        yield {"kind": "segment", **row, "length": length, "x": x, "y": y, "best": is_best}
