"""The strongly connected parts of a network whose zones no path may cross."""

from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Ints


def strong_parts(tails: Ints, heads: Ints, is_zone: Bools) -> Ints:
    """Return each node's part, numbered from 0 in order of their first nodes.

    A zone joins the largest part that it can both reach and be reached from, if there is one.
    """
    through = ~is_zone[tails] & ~is_zone[heads]
    parts = _strong(tails[through], heads[through], len(is_zone))
    if is_zone.any():
        _add_zones(parts, tails, heads, is_zone)
    _, first, parts = np.unique(parts, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[parts]


def _add_zones(parts: Ints, tails: Ints, heads: Ints, is_zone: Bools) -> None:
    """Search both ways from each part, the largest first, while a zone could still join it."""
    from scipy.sparse.csgraph import breadth_first_order

    count, leaving, entering = len(parts), ~is_zone[tails], ~is_zone[heads]
    forward = _graph(tails[leaving], heads[leaving], count)
    backward = _graph(heads[entering], tails[entering], count)
    waiting = np.intersect1d(heads[leaving & ~entering], tails[entering & ~leaving])
    # A zone and its part lie on a cycle, so they are together when zones may be crossed.
    crossing = _strong(tails, heads, count)
    nodes = np.flatnonzero(~is_zone & np.isin(crossing, crossing[waiting]))
    _, first, sizes = np.unique(parts[nodes], return_index=True, return_counts=True)
    for node in nodes[first[np.lexsort((first, -sizes))]]:
        if (crossing[waiting] == crossing[node]).any():
            there, back = (breadth_first_order(x, node, True, False) for x in (forward, backward))
            joins = np.isin(waiting, there) & np.isin(waiting, back)
            parts[waiting[joins]] = parts[node]
            waiting = waiting[~joins]


def _strong(tails: Ints, heads: Ints, count: int) -> Ints:
    from scipy.sparse.csgraph import connected_components

    parts: Ints = connected_components(_graph(tails, heads, count), connection="strong")[1]
    return parts


def _graph(tails: Ints, heads: Ints, count: int) -> Any:
    from scipy.sparse import csr_array

    ends = tails.astype(np.int32), heads.astype(np.int32)
    return csr_array((np.ones(len(tails)), ends), shape=(count, count))
