"""The node, or the point of an edge, that is nearest on the ground.

Everything is first put in a space where straight distance is true distance: the plane of a
projected system, or three dimensions for longitude and latitude.
"""

from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._model.crs import WGS84, facts, transform
from lexrob._model.geometry import Geometry, Lines, difference, fractions, on_ellipsoid

_FARTHEST = 1e100
"""A coordinate past this is as good as unknown, and its square could overflow."""
_CHORD = 1000.0
"""Metres over which a chord stays within 2 cm of the ground."""
_BATCH = 2**18
_FEW_POINTS, _PATIENCE = 20_000, 10_000
"""So many points can each be compared with so many nodes while SciPy would still be loading."""


class Nearest(NamedTuple):
    """For each point: the node or line found, or -1, and its distance."""

    found: Ints
    distance: Floats
    fraction: Floats | None = None
    """How far along the line."""


def on_ground(xy: Floats, geometry: Geometry) -> Floats:
    """Return points of a network's system in the true space. Impossible ones become NaN."""
    if not -_FARTHEST < xy.min(initial=0) <= xy.max(initial=0) < _FARTHEST:
        xy = np.where(np.abs(xy).max(axis=1, keepdims=True) < _FARTHEST, xy, np.nan)
    if geometry.crs is not None and (known := facts(geometry.crs)).mercator:
        return on_ellipsoid(transform(xy, geometry.crs, WGS84)) / (known.metres or 1)
    return on_ellipsoid(xy) if geometry.geographic else xy


def nearest_node(nodes: Floats, points: Floats, reach: float) -> Nearest:
    """Find the nearest of some ground points within ``reach``."""
    usable = np.flatnonzero(np.isfinite(nodes[:, 0]))
    found, distance = np.full(len(points), -1), np.full(len(points), np.inf)
    asked = np.flatnonzero(np.isfinite(points[:, 0]))
    if len(usable) and len(asked) <= _FEW_POINTS:
        hits, squares = _without_a_tree(nodes, usable, points[asked])
        settled = (hits >= 0) & (np.sqrt(squares) <= reach)
        found[asked[settled]], distance[asked[settled]] = hits[settled], np.sqrt(squares[settled])
        asked = asked[~settled]
    if len(asked):
        distance[asked], hits = _tree(nodes[usable]).query(
            points[asked], distance_upper_bound=_just_past(reach)
        )
        found[asked] = np.append(usable, -1)[hits]
    return Nearest(found, distance)


def _without_a_tree(nodes: Floats, usable: Ints, points: Floats) -> tuple[Ints, Floats]:
    """Return the nearest nodes, or -1 where that is hard to tell, and their squared distances."""
    from lexrob.kernels import nearest_along

    axis = int(np.ptp(nodes[usable[:: len(usable) // 1000 + 1]], axis=0).argmax())
    order = usable[nodes[:, axis][usable].argsort()]
    ordered, squares = nodes.take(order, axis=0), np.empty(len(points))
    starts = np.searchsorted(ordered[:, axis], points[:, axis])
    if nodes.shape[1] == 2:
        ordered, points = (np.pad(flat, ((0, 0), (0, 1))) for flat in (ordered, points))
    points = np.ascontiguousarray(points, np.float64)
    hits = nearest_along(ordered, axis, points, starts, _PATIENCE, squares)
    return np.where(hits < 0, -1, order[hits]), squares


def nearest_line(
    lines: Lines, lengths: Floats, geometry: Geometry, points: Floats, reach: float
) -> Nearest:
    """Find the nearest point of any line within ``reach``. Ties go to the least of ``lengths``.

    Lines are cut into short pieces, whose middles go in a k-d tree. A point is settled when the
    pieces not yet looked at have their middles too far away to come any nearer.
    """
    pieces = _cut_up(lines, geometry)
    size = len(points)
    found, distance, fraction = np.full(size, -1), np.full(size, np.inf), np.zeros(size)
    if not len(pieces.line):
        return Nearest(found, distance, fraction)
    tree = _tree(pieces.start + pieces.step / 2)
    radius = _norm(pieces.step).max() / 2
    grain = 1e-13 * np.abs(pieces.start).max()
    waiting, count = np.flatnonzero(np.isfinite(points[:, 0])), 8
    while len(waiting):
        unsettled = []
        for rows in np.array_split(waiting, min(len(waiting), len(waiting) * count // _BATCH + 1)):
            middles, near = tree.query(
                points[rows], count, distance_upper_bound=_just_past(reach + radius + grain)
            )
            near %= len(pieces.line)  # a miss becomes the first piece, which does no harm
            gaps, along = _project(pieces, near, points[rows], grain)
            tied = gaps <= gaps.min(axis=1, keepdims=True) + grain
            best = np.where(tied, lengths[pieces.line[near]], np.inf).argmin(axis=1)
            pick = np.arange(len(rows)), best
            found[rows], distance[rows] = pieces.line[near[pick]], gaps[pick]
            fraction[rows] = along[pick]
            unsettled.append(rows[middles[:, -1] - radius <= gaps[pick] + grain])
        waiting, count = np.concatenate(unsettled), count * 4
    found[distance > reach + grain] = -1
    return Nearest(found, distance, fraction)


class _Chords(NamedTuple):
    """Straight pieces on the ground, and the fractions of their lines at which they lie."""

    line: Ints
    start: Floats
    step: Floats
    first: Floats
    last: Floats


def _cut_up(lines: Lines, geometry: Geometry) -> _Chords:
    """Cut the lines' segments into pieces no longer than the mean segment."""
    owners, ground = lines.owners, on_ground(lines.points, geometry)
    sizes = _norm(ground[1:] - ground[:-1])
    segments = np.flatnonzero((owners[1:] == owners[:-1]) & np.isfinite(sizes))
    sizes = sizes[segments]
    longest = sizes.mean() if sizes.any() else 1.0
    if ground.shape[1] == 3:
        longest = min(longest, max(_CHORD, sizes.sum() / 1e6))
    counts = np.maximum(np.ceil(sizes / longest), 1).astype(np.int64)
    a, parts = np.repeat(segments, counts), np.repeat(counts, counts)
    place = np.arange(len(a)) - np.repeat(counts.cumsum() - counts, counts)
    step = difference(lines.points[a], lines.points[a + 1], geometry.geographic)
    along = fractions(lines, geometry.geographic)
    shares = place / parts, (place + 1) / parts
    start, end = (on_ground(lines.points[a] + t[:, None] * step, geometry) for t in shares)
    first, last = (along[a] * (1 - t) + along[a + 1] * t for t in shares)
    return _Chords(owners[a], start, end - start, first, last)


def _project(pieces: _Chords, near: Ints, points: Floats, grain: float) -> tuple[Floats, Floats]:
    """Return each point's distance to each of its pieces, and the fraction of the line there."""
    step, offset = pieces.step[near], points[:, None] - pieces.start[near]
    size = _norm(step)
    run = np.einsum("ijk,ijk->ij", offset, step) / np.where(size > 0, size, 1)
    # Within rounding of a piece's end is at its end, so that no sliver of an edge is made.
    share = np.where(run <= grain, 0, np.where(run >= size - grain, 1, run / (size + (size == 0))))
    along = pieces.first[near] * (1 - share) + pieces.last[near] * share
    return _norm(offset - share[..., None] * step), along


def _tree(points: Floats) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, leafsize=32, balanced_tree=False, compact_nodes=False)


def _norm(vectors: Floats) -> Floats:
    norms: Floats = np.sqrt(np.einsum("...k,...k->...", vectors, vectors))
    return norms


def _just_past(reach: float) -> float:
    """SciPy leaves out what lies exactly at its bound."""
    return reach * (1 + 1e-9) + 1e-100
