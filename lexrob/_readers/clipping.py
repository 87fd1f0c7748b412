"""Cut a network's edges at the boundary of an area.

Each straight segment of a shape is cut where it meets the boundary, and each piece is in or out as
its middle is. So a shape may cross itself, or be closed. A point within rounding of the boundary
is on it: a street along the boundary is inside, and no sliver is left where an edge ends there.
"""

from typing import Any

import numpy as np
import shapely

from lexrob._base.arrays import Bools, Floats, Ints, starts_of
from lexrob._model.geometry import Geometry, Lines, difference, edge_lines, fractions
from lexrob._model.network import NetworkData
from lexrob._model.places import AllowedPart, Stretches

_GRAIN = 1e-12
"""Rounding in coordinates, as a share of the network's largest: some micrometres on a map."""
_END = 1e-9
"""Rounding in the fraction of a shape's length."""


def clip(area: Any, data: NetworkData, geometry: Geometry) -> AllowedPart:
    """Return the part of a network in a valid polygon or multipolygon, which is closed."""
    shapely.prepare(area)
    rings = shapely.get_rings(shapely.get_parts(area))
    outline = Lines(starts_of(shapely.get_num_coordinates(rings)), shapely.get_coordinates(rings))
    grain = _GRAIN * float(np.nanmax(np.abs(geometry.xy)))

    lines = edge_lines(geometry, data.u, data.v, np.arange(len(data.length)))
    first = _segments(lines)
    a, b = lines.points[first], lines.points[first + 1]
    if geometry.geographic:
        b = np.where(np.abs(b - a) > 180, a + difference(a, b, True), b)
    low, high = np.reshape(area.bounds, (2, 2))
    near = ((np.maximum(a, b) >= low - grain) & (np.minimum(a, b) <= high + grain)).all(axis=1)
    segment, start, end = _pieces_inside(area, outline, a[near], b[near], grain)

    first, along = first[near][segment], fractions(lines, geometry.geographic)
    start, end = (along[first] * (1 - t) + along[first + 1] * t for t in (start, end))
    start, end = (np.where(t < _END, 0, np.where(t > 1 - _END, 1, t)) for t in (start, end))
    edges, start, end = _joined(lines.owners[first], start, end)

    nodes = shapely.intersects_xy(area, *geometry.xy.T)
    nodes[data.u[edges[start == 0]]] = nodes[data.v[edges[end == 1]]] = True
    length = data.length[edges]
    kept = np.where(length > 0, (end > 0) & (start < 1), (start == 0) & (end == 1))
    stretches = Stretches(edges[kept], (start * length)[kept], (end * length)[kept])
    return AllowedPart(nodes, stretches, outline)


def _segments(lines: Lines) -> Ints:
    """Return the first point of each straight segment."""
    return np.flatnonzero(np.diff(lines.owners) == 0)


def _pieces_inside(
    area: Any, outline: Lines, a: Floats, b: Floats, grain: float
) -> tuple[Ints, Floats, Floats]:
    """Return the pieces of the segments from a to b that are inside, as shares of them.

    Each point on the boundary is also a piece, of no length.
    """
    first = _segments(outline)
    p, q = outline.points[first], outline.points[first + 1]
    sides = shapely.STRtree(shapely.linestrings(np.stack([p, q], axis=1)))
    streets = shapely.linestrings(
        np.stack([np.minimum(a, b) - grain, np.maximum(a, b) + grain], axis=1)
    )
    segment, side = sides.query(streets)  # by their bounding boxes
    pair, cuts = _meetings(a[segment], b[segment], p[side], q[side], grain)
    met, cuts = _without_near_repeats(segment[pair], cuts, _norm(b - a), grain)

    every = np.arange(len(a))
    owner = np.concatenate([every, met, every])
    shares = np.concatenate([np.zeros(len(a)), cuts, np.ones(len(a))])
    order = np.argsort(owner, kind="stable")
    owner, shares = owner[order], shares[order]
    piece = np.flatnonzero(shares[:-1] < shares[1:])
    piece = piece[owner[piece] == owner[piece + 1]]
    owner, start, end = owner[piece], shares[piece], shares[piece + 1]

    middles = a[owner] + (b - a)[owner] * ((start + end) / 2)[:, None]
    inside: Bools = shapely.intersects_xy(area, *middles.T)
    doubtful = np.flatnonzero(~inside & np.isin(owner, met))
    on_boundary = sides.query(shapely.points(middles[doubtful]), "dwithin", grain)[0]
    inside[doubtful[on_boundary]] = True
    return np.r_[owner[inside], met], np.r_[start[inside], cuts], np.r_[end[inside], cuts]


def _meetings(a: Floats, b: Floats, p: Floats, q: Floats, grain: float) -> tuple[Ints, Floats]:
    """Find where each segment ab meets its segment pq: the pairs, and the shares of ab."""
    pairs, shares = [], []
    for share, end in enumerate((a, b)):
        touching = np.flatnonzero(_foot(end, p, q)[1] <= grain)
        pairs.append(touching)
        shares.append(np.full(len(touching), float(share)))
    for corner in p, q:
        foot, gap = _foot(corner, a, b)
        pairs.append(np.flatnonzero(gap <= grain))
        shares.append(foot[gap <= grain])
    # Segments that touch at an end meet nowhere else, unless they run together.
    crossing = np.ones(len(a), bool)
    crossing[np.concatenate(pairs)] = False
    from_a, from_b = _side(a, p, q), _side(b, p, q)
    crossing &= (from_a * from_b < 0) & (_side(p, a, b) * _side(q, a, b) < 0)
    pairs.append(np.flatnonzero(crossing))
    shares.append(from_a[crossing] / (from_a - from_b)[crossing])
    return np.concatenate(pairs), np.concatenate(shares)


def _without_near_repeats(
    segment: Ints, cuts: Floats, sizes: Floats, grain: float
) -> tuple[Ints, Floats]:
    """Sort the cuts. Those within rounding of an end, or of each other, become one."""
    size = sizes[segment]
    cuts = np.where(np.minimum(cuts, 1 - cuts) * size <= grain, cuts.round(), cuts)
    order = np.lexsort((cuts, segment))
    segment, cuts, size = segment[order], cuts[order], size[order]
    new = (np.diff(segment, prepend=-1) > 0) | (np.diff(cuts, prepend=0) * size > grain)
    return segment[new], cuts[new]


def _joined(edges: Ints, start: Floats, end: Floats) -> Stretches:
    """Sort pieces that overlap only at their ends, and join those that touch."""
    order = np.lexsort((end, start, edges))
    edges, start, end = edges[order], start[order], end[order]
    opens = np.ones(len(edges), bool)
    opens[1:] = (edges[1:] != edges[:-1]) | (start[1:] > end[:-1])
    return Stretches(edges[opens], start[opens], end[np.roll(opens, -1)])


def _foot(point: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the share of ab at which it is nearest to a point, and the distance there."""
    step, offset = b - a, point - a
    square = (step * step).sum(axis=1)
    share = np.clip((offset * step).sum(axis=1) / np.where(square > 0, square, 1), 0, 1)
    return share, _norm(offset - share[:, None] * step)


def _side(point: Floats, a: Floats, b: Floats) -> Floats:
    """Return a multiple of a point's distance from the line ab: positive on its left."""
    step, offset = b - a, point - a
    return step[:, 0] * offset[:, 1] - step[:, 1] * offset[:, 0]


def _norm(vectors: Floats) -> Floats:
    norms: Floats = np.hypot(*vectors.T)
    return norms
