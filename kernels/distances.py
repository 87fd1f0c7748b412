"""Shortest paths from up to LANES sources at once."""

from typing import NamedTuple

import numpy as np

from ._jit import Bools, Floats, Index, Indices, Ints, kernel, step
from ._lanes import LANES, lanes_below, least, least_below, load, minimum, prefetch, splat, store

_BUCKETS = 1024
_UNSEEN, _IDLE = -2, -1
_PATIENCE = 4
_AHEAD = 24


class Arcs(NamedTuple):
    """Adjacency lists with lengths, in which each node goes by its *slot*.

    The core comes first, so that a search of it stays in the cache. After it come the nodes that
    `bypass` has removed from a connected graph, in the order of `descent`. Each keeps the arcs
    that it had at that time, and the nodes that outlasted it have none back.
    """

    starts: Indices
    heads: Indices
    lengths: Floats
    """From the node to the head; infinite if that way is closed."""
    back: Floats
    """From the head to the node."""
    typical: float
    """A usual length, above zero. It affects only the speed of a search."""
    nodes: Indices
    """Each slot's node."""
    slots: Indices
    """Each node's slot."""
    core: int
    """The number of nodes in the core."""


class Scope(NamedTuple):
    """The distances that a search must get right. The others may be too high, or not written."""

    slots: Indices
    """The bypassed slots to fill in, as from `needed_slots`."""
    limits: Floats
    """No path goes on from a node once it is this long. Either one for each node, or none."""


@kernel
def needed_slots(arcs: Arcs, targets: Ints) -> Indices:
    """Return in order the bypassed slots from which the distances of some nodes are made."""
    needed = np.zeros(arcs.nodes.size, np.bool_)
    for target in targets:
        needed[arcs.slots[target]] = True
    found, first = np.empty(needed.size, np.uint32), needed.size
    for slot in range(needed.size - 1, arcs.core - 1, -1):
        if needed[slot]:
            first -= 1
            found[first] = slot
            for arc in range(arcs.starts[slot], arcs.starts[slot + 1]):
                needed[arcs.heads[arc]] = True
    return found[first:]


@step
def _unlink(links: Indices, node: Index) -> None:
    before, after = links[node, 0], links[node, 1]
    links[before, 1], links[after, 0] = after, before


@step
def _append(links: Indices, anchor: int, node: Index) -> None:
    last = links[anchor, 0]
    links[last, 1], links[anchor, 0] = node, node
    links[node, 0], links[node, 1] = last, anchor


def search(
    arcs: Arcs, sources: Ints, table: Floats, lanes: Ints | None = None, scope: Scope | None = None
) -> None:
    """Write the distance from source l to node x at ``table[x, l]``; infinity if there is none.

    Spare lanes repeat the first source. With ``lanes``, which gives one to each source, a lane
    holds the distance from the nearest of its sources, and spare lanes are infinite.

    A node is scanned again whenever a lane improves, so any order of scans gives the very same
    floats, whichever sources share the search. Nodes wait in buckets by their least lane: for
    nearby sources, one wave then carries all lanes, in little more than one scan a node. For
    distant sources that order is bad, so after _PATIENCE scans a node they wait by their least
    *improved* lane, which is Dijkstra's order for each source.
    """
    if lanes is None:
        lanes = np.arange(LANES)
        sources = sources[lanes * (lanes < len(sources))]
    if scope is None:
        scope = Scope(np.arange(arcs.core, len(arcs.nodes), dtype=np.uint32), np.zeros(0))
    _search(arcs, sources, lanes, table, scope)


@kernel
def _search(arcs: Arcs, sources: Ints, lanes: Ints, table: Floats, scope: Scope) -> None:
    starts, heads, lengths, back, typical, nodes, slots, core = arcs
    wanted, limits = scope
    n, scale = nodes.size, 1.0 / typical
    bucket_of = np.empty(n, np.int64)
    links = np.empty((n + _BUCKETS, 2), np.uint32)  # a ring of slots for each bucket
    for slot in range(n):
        bucket_of[slot] = _UNSEEN
    for anchor in range(n, n + _BUCKETS):
        links[anchor, 0] = links[anchor, 1] = anchor
    waiting = 0
    for index in range(sources.size):
        source, lane = sources[index], lanes[index]
        first = np.int64(slots[source])
        if bucket_of[first] == _UNSEEN:
            store(table, source, splat(np.inf))
            _append(links, n, first)
            bucket_of[first] = 0
            waiting += 1
        table[source, lane] = 0.0

    now, scans = 0, 0
    while waiting:
        tail = np.int64(links[n + now % _BUCKETS, 1])
        if tail >= n:
            now += 1
            continue
        _unlink(links, tail)
        bucket_of[tail] = _IDLE
        waiting -= 1
        scans += 1
        here = load(table, np.int64(nodes[tail]))
        for arc in range(starts[tail], starts[tail + 1]):
            head = heads[arc]
            node, new = np.int64(nodes[head]), here + splat(lengths[arc])
            old = splat(np.inf) if bucket_of[head] == _UNSEEN else load(table, node)
            if not lanes_below(new, old):
                continue
            if limits.size and not lanes_below(new, splat(limits[node])):
                continue
            new = minimum(new, old)
            store(table, node, new)
            key = least(new) if scans < _PATIENCE * core else least_below(new, old)
            bucket = max(now, int(min(key * scale, now + _BUCKETS - 1.0)))
            if bucket_of[head] < 0:
                waiting += 1
            elif bucket_of[head] > bucket:
                _unlink(links, np.int64(head))
            else:
                continue
            _append(links, n + bucket % _BUCKETS, np.int64(head))
            bucket_of[head] = bucket

    for slot in range(core):
        if bucket_of[slot] == _UNSEEN:
            store(table, np.int64(nodes[slot]), splat(np.inf))
    for index, slot in enumerate(wanted):
        node = np.int64(nodes[slot])
        ahead = np.int64(nodes[wanted[min(index + _AHEAD, wanted.size - 1)]])
        prefetch(table, ahead * LANES)
        prefetch(table, ahead * LANES + 8)
        here = splat(np.inf) if bucket_of[slot] == _UNSEEN else load(table, node)
        for arc in range(starts[slot], starts[slot + 1]):
            here = minimum(here, load(table, np.int64(nodes[heads[arc]])) + splat(back[arc]))
        store(table, node, here)


@kernel
def cap_distances(
    table: Floats, back: Floats, nodes: Ints, starts: Ints, caps: Floats, served: Bools
) -> None:
    """Add ``back`` to some nodes' rows of a table, and lower each row to its node's cap.

    ``back`` has no rows unless the trip is a round trip. The nodes come in runs, and ``served``
    tells for each run whether any of its distances is below its cap.
    """
    for run in range(served.size):
        below = 0
        for index in range(starts[run], starts[run + 1]):
            distance, cap = load(table, nodes[index]), splat(caps[index])
            if len(back):
                distance = distance + load(back, nodes[index])
            below |= lanes_below(distance, cap)
            if len(back) or lanes_below(cap, distance):
                store(table, nodes[index], minimum(distance, cap))
        served[run] = below != 0


@kernel
def table_to_rows(table: Floats, targets: Ints, rows: Floats, places: Ints) -> None:
    """Copy lane l of the table, at the targets, into ``rows[places[l]]``."""
    for first in range(0, targets.size, 256):
        for lane in range(places.size):
            row = rows[places[lane]]
            for index in range(first, min(first + 256, targets.size)):
                row[index] = table[targets[index], lane]


@kernel
def rows_to_table(rows: Floats, sources: Ints, table: Floats) -> None:
    """Fill a table as `search` would, from a matrix of all distances."""
    n = rows.shape[1]
    for first in range(0, n, 128):
        for lane in range(LANES):
            row = rows[sources[lane if lane < sources.size else 0]]
            for node in range(first, min(first + 128, n)):
                table[np.uint64(node), lane] = row[np.uint64(node)]
