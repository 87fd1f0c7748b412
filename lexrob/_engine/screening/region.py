"""Sets of sites, and single sites, in the engine's terms."""

from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.ties import SNAP
from lexrob._criterion.edge_costs import settle
from lexrob.kernels import Intervals


class Point(NamedTuple):
    """A node (then ``edge`` is -1), or a fraction of an edge (then ``node`` is -1)."""

    node: int
    edge: int = -1
    fraction: float = 0.0


class Pieces(NamedTuple):
    """Closed pieces of edges, between two fractions."""

    edges: Ints
    start: Floats
    end: Floats

    @classmethod
    def whole(cls, edges: Ints) -> "Pieces":
        """Return edges from end to end."""
        return cls(edges, np.zeros(len(edges)), np.ones(len(edges)))

    @classmethod
    def joined(cls, parts: list["Pieces"]) -> "Pieces":
        """Gather pieces, in the order of their edges."""
        edges, start, end = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(edges, kind="stable")
        return cls(edges[order], start[order], end[order])


class Region(NamedTuple):
    """A closed set of sites."""

    nodes: Ints
    pieces: Pieces


def interior_pieces(edges: Ints, intervals: Intervals, has_u: Bools, has_v: Bools) -> Pieces:
    """Turn each edge's intervals into pieces, given which of its ends are in the set.

    A piece that is no more than such an end is dropped. Offsets snap only to ends that are in the
    set, because a steep cost can leave a site of its own closer than SNAP to a node.
    """
    if not len(intervals.rows):
        return Pieces.whole(edges[:0])
    owner = np.repeat(np.arange(len(edges)), intervals.starts[1:] - intervals.starts[:-1])
    has_u, has_v = has_u[owner], has_v[owner]
    start, end, single = settle(intervals)
    only_u = has_u & ((end <= SNAP) | (single & (intervals.rows[:, 0] <= 0)))
    only_v = has_v & ((start >= 1 - SNAP) | (single & (intervals.rows[:, 3] >= 1)))
    start[has_u & (start <= SNAP)] = 0.0
    end[has_v & (end >= 1 - SNAP)] = 1.0
    kept = ~(only_u | only_v)
    return Pieces(edges[owner[kept]], start[kept], end[kept])
