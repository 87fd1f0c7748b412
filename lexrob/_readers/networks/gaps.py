"""Joining the ends of lines to the lines that they nearly meet."""

import numpy as np

from lexrob._base.arrays import Floats, Ints, starts_of
from lexrob._base.errors import require
from lexrob._model.crs import WGS84, facts, transform
from lexrob._model.geometry import EQUATORIAL_RADIUS, Lines

_ROUNDING = 1e-14
"""How far off a line, relative to the coordinates, a point may be that was meant to lie on it."""


def vertex_numbers(points: Floats) -> Ints:
    """Give points the same number where they coincide."""
    return np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]


def close_gaps(
    lines: Lines, vertices: Ints, distance: float, crs: str | None
) -> tuple[Lines, Ints, int]:
    """Join line ends to the lines within a distance. Nothing moves, and a gap has no length.

    Returns the lines with a new vertex wherever one is joined between two, numbers that joined
    vertices share, and how many ends were joined.
    """
    from lexrob.kernels import components

    plane, reach = _plane(lines.points, distance, crs)
    end, segment, share = _hits(lines, vertices, plane, reach)
    # A vertex within reach is taken in preference to making a new one.
    corner = segment + (share > 0.5)
    new = np.hypot(*(plane[corner] - plane[end]).T) > reach[end]
    a, b = lines.points[segment], lines.points[segment + 1]
    targets = np.where(new[:, None], a + share[:, None] * (b - a), lines.points[corner])
    order = np.flatnonzero(new)[np.lexsort((share[new], segment[new]))]
    points = np.insert(lines.points, segment[order] + 1, targets[order], axis=0)
    sizes = lines.sizes + np.bincount(lines.owners[segment[order]], minlength=len(lines))
    numbers = vertex_numbers(np.vstack([points, lines.points[end], targets]))
    numbers, sources, goals = np.split(numbers, [len(points), len(points) + len(end)])
    joined = components(int(numbers.max()) + 1, sources, goals)
    return Lines(starts_of(sizes), points), joined[numbers], len(np.unique(sources))


def _plane(points: Floats, distance: float, crs: str | None) -> tuple[Floats, Floats]:
    """Return the points on a map that keeps angles, and the distance at each on that map."""
    known = facts(crs)
    reach = np.full(len(points), float(distance))
    if crs is not None and (known.geographic or known.mercator):
        lon, lat = np.radians(np.clip(transform(points, crs, WGS84), (-360, -89), (360, 89))).T
        points = EQUATORIAL_RADIUS * np.column_stack([lon, np.arcsinh(np.tan(lat))])
        reach *= (known.metres or 1) / np.cos(lat)
    return points, reach + _ROUNDING * np.abs(points).max()


def _hits(lines: Lines, vertices: Ints, plane: Floats, reach: Floats) -> tuple[Ints, Ints, Floats]:
    """Return each line end that joins a line, that line's nearest segment, and how far along it."""
    from lexrob.kernels import components

    shapely = require("shapely", "geo", "joining lines")
    ends = np.concatenate([lines.starts[:-1], lines.starts[1:] - 1])
    segments = np.delete(np.arange(len(plane)), lines.starts[1:] - 1)
    tree = shapely.STRtree(shapely.linestrings(plane[segments[:, None] + (0, 1)]))
    # Lines that end in one place need only one search, by the first of their ends.
    ends = ends[np.unique(vertices[ends], return_index=True)[1]]
    found = tree.query(shapely.points(plane[ends]), "dwithin", reach[ends])
    end, segment = ends[found[0]], segments[found[1]]
    a, step = plane[segment], plane[segment + 1] - plane[segment]
    squared = np.maximum((step * step).sum(axis=1), np.finfo(float).tiny)
    share = np.clip(((plane[end] - a) * step).sum(axis=1), 0, squared) / squared
    gap = np.hypot(*(a + share[:, None] * step - plane[end]).T)
    # Pass over the lines that an end already reaches by a short way along the lines. Otherwise a
    # street drawn in pieces shorter than the distance would shrink to a point.
    steps = np.hypot(*np.diff(plane, axis=0).T)
    short = np.flatnonzero((steps <= 2 * reach[:-1]) & (np.diff(lines.owners) == 0))
    part = components(int(vertices.max()) + 1, vertices[short], vertices[short + 1])[vertices]
    order = np.flatnonzero((part[end] != part[segment]) & (part[end] != part[segment + 1]))
    order = order[np.argsort(gap[order], kind="stable")]
    pair = end[order] * len(lines) + lines.owners[segment[order]]
    nearest = order[np.unique(pair, return_index=True)[1]]
    return end[nearest], segment[nearest], share[nearest]
