"""Bypassing nodes of low degree, which leaves a small core to search.

Most junctions of a road network have few streets. Such a node can be replaced by direct arcs
between its neighbours without changing any other distance, and its own distances follow from
theirs afterwards, in a pass that needs no queue. Two neighbours need no such arc if a *witness*,
another path between them, is as short.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._jit import Bools, Floats, Index, Indices, Ints, kernel, step
from ._lanes import LANES, WINDOW, least, load, minimum, new_table, place_of, splat, store

RecordArray = NDArray[Any]
_signed: Callable[[object], int] = np.int64  # type: ignore[assignment]

_FEW = 3
"""A node with so few arcs is bypassed without looking for witnesses."""
_CROWD = 64
"""Any other stays if its neighbours average more arcs than this."""
_SPARE = 4
"""How many arcs a list can gain before it has to move."""
_PATIENCE = 40
"""The limit on a node's arcs rises when a sweep has bypassed under one node in so many."""
_LARGEST = float(np.finfo(float).max)
_CLOSED = np.array([0.0, np.inf])
_OUTWARD, _INWARD, _ROUND_OUT, _ROUND_IN = range(4)
_NODE = np.dtype(
    [
        ("first", np.uint32),
        ("degree", np.uint32),
        ("room", np.uint32),  # none, once it is bypassed
        ("outside", np.uint32),  # its arcs out of the range, which are not in its list
        ("touched", np.uint32),  # the last sweep that bypassed a neighbour
        ("waits", np.int32),  # twice the edges that it would add, less the neighbours gone since
    ]
)


class Lists(NamedTuple):
    """Adjacency lists, as from `adjacency`, with lengths."""

    starts: Indices
    heads: Indices
    lengths: Floats


class Core(NamedTuple):
    """Some of a graph's nodes, and lists that call them by their positions among those."""

    nodes: Indices
    lists: Lists
    back: Floats
    """Each arc's length from its head. It is ``lists.lengths`` itself if no way differs."""


class Subgraph(NamedTuple):
    """Some of a graph's nodes and their arcs, node by node. ``back`` is as in `Core`."""

    nodes: Indices
    degrees: Indices
    heads: Indices
    lengths: Floats
    back: Floats


class _Pool(NamedTuple):
    """The lists of a range, as they change.

    One that outgrows its room moves behind the others. Those of bypassed nodes fill the arrays
    from the far end.
    """

    nodes: RecordArray
    heads: NDArray[np.uint16]
    lengths: Floats
    back: Floats


class _Star(NamedTuple):
    """The node that is being bypassed. Each of its neighbours has a *place* in ``near``."""

    near: Indices
    ways: Floats
    """By place: the lengths out and in, and then those by way of another neighbour."""
    direct: Floats
    """At [b, a], the length of the arc from place a to place b."""
    around: Floats
    """Likewise, the length of a path that avoids the node."""
    pairs: Indices
    """Rows 0 and 1 list all pairs of places, the first places first. 2 and 3 list some of them."""
    table: Floats
    """A table with each node's arcs from LANES neighbours. Infinite between uses."""
    written: Indices


def bypass(core: Core, hubs: Bools, first: int, stop: int, most: int) -> tuple[Subgraph, Subgraph]:
    """Bypass those of a range of up to 2**16 nodes that have 1 to ``most`` arcs.

    ``most`` is at most LANES. A node stays if it is one of the graph's ``hubs``, if it has an arc
    out of the range, or if the graph would gain edges. Returns the nodes that stay, in order, with
    arcs that keep their distances, and the bypassed ones, each after the heads of its arcs. Ranges
    that do not overlap are independent.
    """
    n, starts, symmetric = stop - first, core.lists.starts, core.back is core.lists.lengths
    room = 8 * int(starts[stop] - starts[first]) + 2 * _SPARE * n + 64 * LANES**2
    pool = _Pool(np.zeros(n, _NODE), np.empty(room, np.uint16), *_both_ways(room, symmetric))
    star = _Star(
        np.empty(LANES, np.uint32),
        np.full((4, LANES), np.inf),
        new_table(LANES),
        new_table(LANES),
        np.empty((4, LANES**2), np.uint32),
        new_table(n),
        np.empty(_CROWD * LANES, np.uint32),
    )
    names = core.nodes[first:stop]
    pool.nodes["waits"][hubs[names]] = 2**30
    used, order = _read_range(core, first, pool), np.empty(n, np.int64)
    count = _bypass(pool, star, used, most, symmetric, order)
    degrees = pool.nodes["degree"] + pool.nodes["outside"]

    def part(some: Ints) -> Subgraph:
        own = degrees.take(some)
        heads = np.empty(own.sum(), np.uint32)
        return Subgraph(names.take(some), own, heads, *_both_ways(len(heads), symmetric))

    kept, gone = part(order[:count]), part(order[count:])
    _write_parts(core, first, pool, order[:count], kept, gone)
    return kept, gone


def join_parts(parts: list[Subgraph], positions: Indices) -> Core:
    """Join parts whose arcs lead only to each other's nodes, and write those nodes' positions.

    Empties the list as it goes, which frees the parts' memory.
    """
    nodes, size = np.concatenate([p.nodes for p in parts]), sum(len(p.heads) for p in parts)
    lengths, back = _both_ways(size, all(part.back is part.lengths for part in parts))
    starts = np.zeros(len(nodes) + 1, np.uint32)
    core, first = Core(nodes, Lists(starts, np.empty(size, np.uint32), lengths), back), 0
    positions[nodes] = np.arange(len(nodes), dtype=np.uint32)
    parts.reverse()
    while parts:
        first = _append_part(parts.pop(), positions, core, first)
    return core


def _both_ways(count: int, symmetric: bool) -> tuple[Floats, Floats]:
    lengths = np.empty(count)
    return lengths, lengths if symmetric else np.empty(count)


@kernel
def _append_part(part: Subgraph, positions: Indices, core: Core, first: int) -> int:
    """Copy a part into a core from its node ``first`` on, and return the next such node."""
    starts, heads, lengths = core.lists
    start = end = _signed(starts[first])
    for index in range(part.nodes.size):
        end += part.degrees[index]
        starts[np.uint64(first + index + 1)] = end
    for arc in range(part.heads.size):
        at = np.uint64(start + arc)
        heads[at] = positions[part.heads[arc]]
        lengths[at], core.back[at] = part.lengths[arc], part.back[arc]
    return first + part.nodes.size


@kernel
def _read_range(core: Core, low: int, pool: _Pool) -> int:
    """Copy the arcs within a range, joining parallel ones. Return the room that they take."""
    lists, (nodes, heads, lengths, back) = core.lists, pool
    starts, arc_to, used = lists.starts[low:], np.zeros(nodes.size, np.uint32), 1
    for name in range(nodes.size):
        node, first = nodes[name], used
        for arc in range(starts[name], starts[name + 1]):
            head = np.uint64(_signed(lists.heads[arc]) - low)
            there, home = lists.lengths[arc], core.back[arc]
            if head >= np.uint64(nodes.size):
                node["outside"] += 1
            elif arc_to[head] >= first:
                at = arc_to[head]
                lengths[at], back[at] = min(lengths[at], there), min(back[at], home)
            else:
                at = arc_to[head] = np.uint32(used)
                heads[at], lengths[at], back[at] = head, there, home
                used += 1
        node["first"], node["degree"], node["room"] = first, used - first, used - first + _SPARE
        used += _SPARE
    return used


@kernel
def _write_parts(
    core: Core, low: int, pool: _Pool, staying: Ints, kept: Subgraph, gone: Subgraph
) -> None:
    """Fill in the arcs of both parts, with those that leave the range."""
    (starts, heads, lengths), names, end = core.lists, core.nodes[low:], 0
    for name in staying:
        node = pool.nodes[np.uint64(name)]
        for arc in _arcs(node):
            _put(kept, end, names[pool.heads[arc]], pool.lengths[arc], pool.back[arc])
            end += 1
        if node["outside"]:
            for arc in range(starts[low + name], starts[low + name + 1]):
                if not low <= heads[arc] < low + pool.nodes.size:
                    _put(kept, end, core.nodes[heads[arc]], lengths[arc], core.back[arc])
                    end += 1
    for index in range(gone.heads.size):
        at = np.uint64(pool.heads.size - gone.heads.size + index)
        _put(gone, index, names[pool.heads[at]], pool.lengths[at], pool.back[at])


@kernel
def _bypass(pool: _Pool, star: _Star, used: int, most: int, symmetric: bool, order: Ints) -> int:
    """Sweep over the nodes, with a rising limit on their arcs. Return how many stay.

    ``order`` receives those, and then the others, the last first. No sweep bypasses two
    neighbours, which keeps the chains of bypassed nodes short.
    """
    nodes, near, ways, pairs = pool.nodes, star.near, star.ways, star.pairs
    free, chosen = np.empty(nodes.size, np.uint32), np.empty(nodes.size, np.uint32)
    _begin(star, free)
    kept, left, top, limit, sweep = nodes.size, nodes.size, pool.heads.size, 2, 0
    while limit <= most:
        count, before, listed = 0, kept, left
        sweep, left = sweep + 1, 0
        for name in free[:listed]:
            node = nodes[name]
            free[np.uint64(left)] = chosen[np.uint64(count)] = name
            is_free = (node["outside"] == 0) & (node["room"] > 0) & (node["degree"] > 0)
            left += is_free
            count += is_free & (node["degree"] <= limit) & (node["waits"] <= 0)
        for name in chosen[:count]:
            node = nodes[name]
            if node["touched"] == sweep:
                continue
            degree, reach = _signed(node["degree"]), _visit(pool, star, node)
            if used + 4 * (reach + degree * degree + WINDOW) > top:
                continue
            joins, row = degree * (degree - 1) >> 1, 0
            if degree > _FEW:
                joins, row = -1, 2
                if reach <= _CROWD * degree:
                    _find_witnesses(pool, star, name, degree)
                    joins = _compare(pool, star, degree, symmetric)
                if joins < 0:
                    node["waits"] = -2 * joins
                    continue
            stop = top
            for place in range(degree):
                there, home = ways[_OUTWARD, place], ways[_INWARD, place]
                _put(pool, top - 1, near[place], there, home)
                top -= min(there, home) < np.inf
                _unlink(pool, near[place], name)
                nodes[near[place]]["touched"] = sweep
                nodes[near[place]]["waits"] -= 1
            for index in range(joins):
                a, b = pairs[row, index], pairs[row + 1, index]
                there = ways[_INWARD, a] + ways[_OUTWARD, b]
                home = ways[_INWARD, b] + ways[_OUTWARD, a]
                used = _link(pool, near[a], near[b], there, home, used)
                used = _link(pool, near[b], near[a], home, there, used)
            kept -= 1
            node["degree"], node["room"], order[kept] = stop - top, 0, name
        limit += _PATIENCE * (before - kept) <= left

    count = 0
    for index in range(nodes.size):
        if nodes[index]["room"]:
            order[count] = index
            count += 1
    return kept


@step
def _begin(star: _Star, free: Indices) -> None:
    for name in range(free.size):
        free[name] = name
        store(star.table, name, splat(np.inf))
    count = 0
    for b in range(star.near.size):
        for a in range(b):
            star.pairs[0, count], star.pairs[1, count] = a, b
            count += 1


@step
def _visit(pool: _Pool, star: _Star, node: Any) -> int:
    """Note a node's neighbours, and return how many arcs they have."""
    reach = 0
    for place in range(_signed(node["degree"])):
        arc = np.uint64(node["first"] + place)
        head = star.near[place] = pool.heads[arc]
        star.ways[_OUTWARD, place], star.ways[_INWARD, place] = pool.lengths[arc], pool.back[arc]
        reach += _signed(pool.nodes[head]["degree"])
    return reach


@step
def _put(into: _Pool | Subgraph, arc: Index, head: Any, length: float, back: float) -> None:
    at = np.uint64(arc)
    into.heads[at], into.lengths[at], into.back[at] = head, length, back


@step
def _arcs(node: Any) -> range:
    return range(np.uint64(node["first"]), np.uint64(node["first"] + node["degree"]))


@step
def _find(pool: _Pool, node: Any, head: np.uint32) -> int:
    """Return where in a node's list a head is, or else the length of the list."""
    place, passed = place_of(pool.heads, _signed(node["first"]), head), WINDOW
    while (place == passed) & (passed < node["degree"]):
        place += place_of(pool.heads, node["first"] + passed, head)
        passed += WINDOW
    return min(place, _signed(node["degree"]))


@step
def _unlink(pool: _Pool, tail: np.uint32, head: np.uint32) -> None:
    """Remove an arc that exists."""
    nodes, heads, lengths, back = pool
    node = nodes[tail]
    gap = np.uint64(node["first"] + _find(pool, node, head))
    node["degree"] -= 1
    last = np.uint64(node["first"] + node["degree"])
    heads[gap], lengths[gap], back[gap] = heads[last], lengths[last], back[last]


@step
def _link(
    pool: _Pool, tail: np.uint32, head: np.uint32, there: float, home: float, used: int
) -> int:
    """Add an arc, or shorten it. Return the room that is then in use."""
    nodes, heads, lengths, back = pool
    node = nodes[tail]
    if node["degree"] == node["room"]:
        for index, arc in enumerate(_arcs(node)):
            _put(pool, used + index, heads[arc], lengths[arc], back[arc])
        node["first"], node["room"] = used, 2 * node["room"]
        used += node["room"]
    place, end = _find(pool, node, head), np.uint64(node["first"] + node["degree"])
    lengths[end] = back[end] = np.inf
    at = np.uint64(node["first"] + place)
    heads[at], lengths[at], back[at] = head, min(lengths[at], there), min(back[at], home)
    node["degree"] += place == node["degree"]
    return used


@step
def _find_witnesses(pool: _Pool, star: _Star, name: np.uint32, degree: int) -> None:
    """Find short paths between a node's neighbours, from all of them at once."""
    nodes, heads, lengths, back = pool
    near, ways, direct, around, _, table, written = star
    cells, infinite, count = table.reshape(-1), splat(np.inf), 0
    for lane in range(degree):
        for arc in _arcs(nodes[near[lane]]):
            cell = written[np.uint64(count)] = np.uint32(_signed(heads[arc]) * LANES + lane)
            cells[cell] = lengths[arc]
            count += 1
    store(table, _signed(name), infinite)
    outward, round_in = load(ways, _OUTWARD), infinite
    for place in range(degree):
        head = _signed(near[place])
        best = load(table, head)
        store(direct, place, best)
        for arc in _arcs(nodes[near[place]]):
            best = minimum(best, load(table, _signed(heads[arc])) + splat(back[arc]))
        store(table, head, best)
        store(around, place, best)
        ways[_ROUND_OUT, place] = least(outward + best)
        round_in = minimum(round_in, best + splat(ways[_INWARD, place]))
    store(ways, _ROUND_IN, round_in)
    for place in range(degree):
        store(table, _signed(near[place]), infinite)
    for index in range(count):
        cells[written[index]] = np.inf


@step
def _compare(pool: _Pool, star: _Star, degree: int, symmetric: bool) -> int:
    """List the pairs of neighbours that need a path through the node, and return their number.

    If the neighbours would gain more edges than the node has, return minus the excess instead. Arcs
    give way only to a strictly shorter path, so of tied paths one always remains.
    """
    near, ways, direct, around, pairs, _, _ = star
    for place in range(degree):
        no_exit = ways[_ROUND_OUT, place] < ways[_OUTWARD, place]
        no_entry = ways[_ROUND_IN, place] < ways[_INWARD, place]
        ways[_OUTWARD, place] += _CLOSED[np.uint64(no_exit | (symmetric & no_entry))]
        ways[_INWARD, place] += _CLOSED[np.uint64(no_entry | (symmetric & no_exit))]
    joins, last, allowed = 0, pairs.shape[1] - 1, degree
    drops = last
    for index in range(degree * (degree - 1) >> 1):
        a, b = pairs[0, index], pairs[1, index]
        there, home = around[b, a], around[a, b]
        if symmetric:
            there = home = min(there, home)
        join = (ways[_INWARD, a] + ways[_OUTWARD, b] < there) | (
            ways[_INWARD, b] + ways[_OUTWARD, a] < home
        )
        exists = min(direct[b, a], direct[a, b]) < np.inf
        useful = (direct[b, a] <= min(there, _LARGEST)) | (direct[a, b] <= min(home, _LARGEST))
        pairs[2, np.uint64(joins)] = pairs[2, np.uint64(drops)] = a
        pairs[3, np.uint64(joins)] = pairs[3, np.uint64(drops)] = b
        joins += join
        drops -= exists & ~(useful | join)
        allowed += _signed(exists) - _signed(useful | join)
    for index in range(last, drops, -1):
        tail, head = near[pairs[2, index]], near[pairs[3, index]]
        _unlink(pool, tail, head)
        _unlink(pool, head, tail)
    return allowed if allowed < 0 else joins
