"""Snap the places that are given as points, and say which moved far or came to coincide."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from lexrob._base.arrays import A, Floats, Ints
from lexrob._base.errors import InputError, counted
from lexrob._model.crs import WGS84
from lexrob._model.network import NetworkData
from lexrob._model.places import Places, SnapRule
from lexrob._readers.demand.records import DemandOptions, Points
from lexrob._readers.demand.snap import Snapper, has_coordinates

_REACH = 1000
"""Metres that a place may move, or the span of the longest edge if that is more."""
_USUAL_MOVE = 250
"""Metres that a place may move unremarked, or twice the span of the median edge if that is more."""
_MOST_LISTED = 5


def snap_places(
    source: str, places: Places, points: Points, data: NetworkData, rule: SnapRule
) -> tuple[Places, tuple[str, ...]]:
    """Put ``points`` in the rows of ``places`` that lie nowhere yet. Also note the moves.

    A move adds no cost, so a place far from the streets would pass for one beside them. The
    default reach is therefore shorter than that of demand.
    """
    if not has_coordinates(data):
        raise InputError(
            f"{source}: the places are points, but the network has no coordinates. "
            "Give it coordinates, or list node ids in a column named 'node'"
        )
    options = DemandOptions(snap=rule.to, max_snap=rule.reach)
    snapper, notes = Snapper(data, options, source), list(places.notes)
    spans = _spans(snapper.ground, data)
    if options.max_snap is None and snapper.metre:
        snapper.reach = max(_REACH * snapper.metre, spans.max())
    if points.crs is None and snapper.fit_only_as_degrees(points.xy):
        points = Points(points.xy, WGS84)
        notes.append(f"{source}: took the points for longitude and latitude, as they fit only so")
    rows = np.flatnonzero((places.nodes < 0) & (places.edges < 0))
    spots = snapper.snap(source, points, notes, rule.part, lambda row: _title(places, rows[row]))
    places = replace(
        places,
        nodes=_filled(places.nodes, rows, spots.nodes),
        edges=_filled(places.edges, rows, spots.edges),
        offsets=_filled(places.offsets, rows, spots.offsets),
        moves=_filled(places.moves, rows, spots.moves),
        notes=tuple(notes),
    )
    remarks: list[str] = []
    snapper.report(places.moves[rows], remarks)
    usual = max(_USUAL_MOVE * snapper.metre, 2 * float(np.median(spans)))
    remarks += _far_moves(places, usual, snapper) + _coinciding(places, data)
    return places, tuple(f"{source}: {remark}" for remark in remarks)


def _spans(ground: Floats, data: NetworkData) -> Floats:
    """Return the straight distances between the ends of edges; a single 0 if none is known."""
    spans: Floats = np.linalg.norm(ground[data.u] - ground[data.v], axis=1)
    return spans[spans > 0] if (spans > 0).any() else np.zeros(1)


def _filled(array: A, rows: Ints, values: A | None) -> A:
    filled = copy(array)
    if values is not None:
        filled[rows] = values
    return filled


def _far_moves(places: Places, usual: float, snapper: Snapper) -> list[str]:
    far = np.argsort(-places.moves, kind="stable")[: np.count_nonzero(places.moves > usual)]
    if not len(far):
        return []
    moves = [f"{_title(places, row)} by {snapper.length(places.moves[row])}" for row in far]
    return [
        f"{counted(len(far), 'place')} moved unusually far, which adds no cost: {_listed(moves)}"
    ]


def _coinciding(places: Places, data: NetworkData) -> list[str]:
    _, spot, counts = np.unique(places.spots, return_inverse=True, return_counts=True)
    shared = counts[spot] > 1
    if not shared.any():
        return []
    first = int(shared.argmax())
    titles = _listed(list(map(partial(_title, places), np.flatnonzero(spot == spot[first]))))
    node, edge = places.nodes[first], places.edges[first]
    where = f"one point of edge {edge}" if node < 0 else f"node {data.labels.label(node)!r}"
    more = np.count_nonzero(counts > 1) - 1
    others = f", as do places at {counted(int(more), 'other site')}" if more else ""
    return [f"{titles} coincide at {where}{others}"]


def _title(places: Places, row: int) -> str:
    return f"place {row + 1}" if places.names[row] is None else repr(places.names[row])


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + (", ..." if len(items) > _MOST_LISTED else "")
