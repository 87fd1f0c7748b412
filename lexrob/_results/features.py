"""The places of answers on a map, in the network's own coordinates."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._model.geometry import Geometry
from lexrob._results.interval import IntervalRecord, details_of, interval_rows
from lexrob._results.interval_text import interval_title
from lexrob._results.plan_rows import map_rows
from lexrob._results.plan_text import title
from lexrob._results.plans import PlansRecord, ground_of
from lexrob._results.records import Context, ResultRecord, Settings, context_of
from lexrob._results.result_rows import shortlist_rows, site_rows
from lexrob._results.rows import Rows
from lexrob._results.sentences import question
from lexrob._results.shortlist import ShortlistRecord, ranking_of

_COLUMNS = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length", "name", "street")


class UnmappableError(InputError, AttributeError):
    """There is no place on the map. Also an AttributeError, so that ``hasattr`` can ask."""


class Features(NamedTuple):
    """A table, and the points of each of its rows."""

    table: Rows
    shapes: list[Floats]
    settings: Settings
    context: Context
    layer: str
    title: str


def of_result(result: ResultRecord, purpose: str) -> Features:
    """Return a result's nodes and segments, and then its best site."""
    context, best = context_of(result), result.best
    if context.node_xy is None:
        raise _no_coordinates(purpose)
    lines = context.segment_lines
    stretches = [] if lines is None else [lines.points[a:b] for a, b in pairwise(lines.starts)]
    segments = [
        points[:1] if segment.start == segment.end else points
        for segment, points in zip(result.segments, stretches, strict=True)
    ]
    last = {
        name: getattr(best, name) for name in ("node", "edge", "u", "v", "key", "name", "street")
    }
    last |= {"kind": "best", "start": best.offset, "end": best.offset}
    table = Rows(_COLUMNS, [*site_rows(result).rows, last])
    shapes = [*context.node_xy[:, None], *segments, np.array([[best.x, best.y]], np.float64)]
    return Features(table, shapes, result.settings, context, "sites", question(result))


def of_shortlist(shortlist: ShortlistRecord, purpose: str) -> Features:
    """Return a shortlist's rows."""
    result = ranking_of(shortlist).result
    if (context := context_of(result)).node_xy is None:
        raise _no_coordinates(purpose)
    table = shortlist_rows(shortlist)
    return Features(table, _points(table), result.settings, context, "shortlist", question(result))


def of_plans(result: PlansRecord, purpose: str) -> Features:
    """Return the demand, the existing facilities and the plans' sites."""
    if (ground := ground_of(result)) is None:
        raise UnmappableError(f"a model's plans have no places for {purpose}. Ask for CSV or Excel")
    if ground.clients.xy is None:
        raise _no_coordinates(purpose)
    table = map_rows(result, ground)
    return Features(table, _points(table), ground.settings, ground.context, "plans", title(result))


def of_interval(result: IntervalRecord, purpose: str) -> Features:
    """Return the demand, the rival and last the site, which is therefore drawn on top."""
    settings, context, _, xy, _ = details_of(result)
    if xy is None:
        raise _no_coordinates(purpose)
    columns, (site, rival, *demand) = interval_rows(result)
    table = Rows(columns, [*demand, rival, site])
    return Features(table, _points(table), settings, context, "interval", interval_title(result))


def _points(table: Rows) -> list[Floats]:
    return [np.array([[row["x"], row["y"]]], np.float64) for row in table.rows]


def known_points(geometry: Geometry | None, purpose: str) -> Floats:
    """Return a network's known coordinates, and refuse one that has none."""
    if geometry is None or not (known := np.isfinite(geometry.xy).all(axis=1)).any():
        raise _no_coordinates(purpose)
    return np.asarray(geometry.xy[known])


def drawn(points: Floats) -> Floats:
    """Return what there is to draw: nothing if a point is unknown, and one point if all are one."""
    if not np.isfinite(points).all():
        return points[:0]
    return points[:1] if (points == points[:1]).all() else points


def _no_coordinates(purpose: str) -> UnmappableError:
    return UnmappableError(
        f"{purpose} needs coordinates, and this network has none. Use a network file that has "
        "them, or ask for CSV or Excel"
    )
