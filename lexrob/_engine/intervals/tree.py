"""The rival on a tree, for all nodes at once, from two medians.

Let m be the middle of the path from the site x to a node y. The clients beyond m are nearer to y.
So, but for a constant, `RivalObjective` is high(y) - spread(m) - total spread * d(x, y) / 2 at y,
where high and spread are the median costs for those weights. O(n log n).
"""

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._engine.paths.layout import Layout
from lexrob._engine.screening.region import Point


def rival_costs(
    layout: Layout, site: Point, distances: Floats, medians: Floats, total_spread: float
) -> Floats:
    """Return every node's cost, given its distance from the site and its two median costs."""
    ends = [site.node] * 2 if site.edge < 0 else np.concatenate(layout.ends(np.array([site.edge])))
    parents, (high, spread) = _towards(layout, min(ends), max(ends)), medians.T
    at_site = (1 - site.fraction) * spread[ends[0]] + site.fraction * spread[ends[1]]
    spread, depth, half = np.append(spread, at_site), np.append(distances, 0.0), distances / 2

    jumps = [parents]
    while (jumps[-1] != layout.n).any():
        jumps.append(jumps[-1][jumps[-1]])
    below = np.arange(layout.n)  # in the end, the first node at or past the middle
    for jump in reversed(jumps):
        below = np.where(depth[higher := jump[below]] >= half, higher, below)
    above = parents[below]
    length = depth[below] - depth[above]
    share = np.divide(half - depth[above], length, np.zeros(layout.n), where=length > 0)
    costs: Floats = high - (1 - share) * spread[above] - share * spread[below] - total_spread * half
    return costs


def _towards(layout: Layout, upper: int, lower: int) -> Ints:
    """Return each node's parent if the root is a new last node, at or between the two given."""
    parents: Ints = np.r_[0, np.minimum(*layout.ends(layout.edges)), layout.n]
    path = [upper]
    while path[-1]:
        path.append(parents.item(path[-1]))
    parents[path[1:]] = path[:-1]
    parents[[upper, lower]] = layout.n
    return parents
