"""Bypassing nodes of low degree, which leaves a small core to search.

Most junctions of a road network have few streets. Such a node can be replaced by direct arcs
between its neighbours without changing any other distance, and its own distances follow from
theirs afterwards, in a pass that needs no queue.
"""

from typing import NamedTuple

import numpy as np

from ._jit import Bools, Floats, Indices, Ints, kernel
from .sorting import counting_sort


class Lists(NamedTuple):
    """Adjacency lists, as from `adjacency`, with lengths."""

    starts: Indices
    heads: Indices
    lengths: Floats


def bypass(lists: Lists, most: int) -> tuple[Ints, Lists]:
    """Remove nodes that have 1 to ``most`` arcs, no two of them neighbours, fewest arcs first.

    Returns those nodes, and adjacency lists in which they have no arcs and the others keep
    their distances. Of parallel arcs, the shortest is kept. O(most * arcs).
    """
    removed = np.zeros(len(lists.starts) - 1, bool)
    room = _choose_bypassed(lists, most, removed)
    rest = Lists(np.empty_like(lists.starts), np.empty(room, np.uint32), np.empty(room))
    size = _join_neighbours(lists, removed, rest)
    return np.flatnonzero(removed), Lists(rest.starts, rest.heads[:size], rest.lengths[:size])


@kernel
def _choose_bypassed(lists: Lists, most: int, removed: Bools) -> int:
    """Mark the nodes to remove, and return how many arcs the others can have at most."""
    starts, heads, _ = lists
    n, room = removed.size, heads.size
    turns, kept = np.empty(n, np.int64), np.zeros(n, np.bool_)
    for node in range(n):
        degree = np.int64(starts[node + 1] - starts[node])
        turns[node] = degree - 1 if degree <= most else -1
    for node in counting_sort(turns, np.empty(most + 2, np.int64)):
        if not kept[node]:
            removed[node] = True
            room += (turns[node] + 1) * max(turns[node] - 1, 0)
            for arc in range(starts[node], starts[node + 1]):
                kept[heads[arc]] = True
    return room


@kernel
def _join_neighbours(lists: Lists, removed: Bools, rest: Lists) -> int:
    """Write the arcs of the nodes that stay, and return their number."""
    starts, heads, lengths = lists
    new_starts, new_heads, new_lengths = rest
    n, size = removed.size, 0
    arc_to = np.zeros(n, np.uint32)
    for node in range(n):
        first = new_starts[node] = size
        if removed[node]:
            continue
        for arc in range(starts[node], starts[node + 1]):
            via = heads[arc]
            through = removed[via]
            begin = np.int64(starts[via] if through else arc)
            for last in range(begin, starts[via + 1] if through else begin + 1):
                head = heads[last]
                length = lengths[arc] + lengths[last] if through else lengths[arc]
                known = arc_to[head]
                if first <= known < size and new_heads[known] == head:
                    new_lengths[known] = min(new_lengths[known], length)
                elif head != node:
                    arc_to[head], new_heads[size], new_lengths[size] = size, head, length
                    size += 1
    new_starts[n] = size
    return size


@kernel
def descent(starts: Indices, heads: Indices, pending: Bools) -> Ints:
    """Order the pending nodes so that each follows the heads of its arcs, and clear the mask.

    Otherwise they keep to their numbering, so that a pass over them streams through memory.
    """
    order, stack = np.empty(pending.size, np.int64), np.empty(pending.size, np.int64)
    count = 0
    for first in range(pending.size):
        stack[0], size = first, np.int64(pending[first])
        while size:
            node = stack[size - 1]
            for arc in range(starts[node], starts[node + 1]):
                if pending[heads[arc]]:
                    stack[size] = heads[arc]
                    size += 1
                    break
            else:
                order[count], pending[node] = node, False
                count, size = count + 1, size - 1
    return order[:count]


@kernel
def copy_arcs(nodes: Ints, source: Lists, slots: Indices, target: Lists) -> None:
    """Copy some nodes' arcs into lists that have just the room, and number x as ``slots[x]``."""
    for node in nodes:
        shift = np.int64(target.starts[slots[node]]) - np.int64(source.starts[node])
        for arc in range(source.starts[node], source.starts[node + 1]):
            target.heads[arc + shift] = slots[source.heads[arc]]
            target.lengths[arc + shift] = source.lengths[arc]
