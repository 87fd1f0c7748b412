"""The shape of a graph, whatever its lengths: components, adjacency and neighbourhoods."""

import numpy as np

from ._jit import Bools, Indices, Ints, kernel


@kernel
def components(n: int, u: Ints, v: Ints) -> Ints:
    """Number each node's component from 0, in order of their first nodes. O(m log n)."""
    leader = np.empty(n, np.int64)
    for node in range(n):
        leader[node] = node
    for edge in range(u.size):
        a, b = u[edge], v[edge]
        while leader[a] != a:
            leader[a] = leader[leader[a]]
            a = leader[a]
        while leader[b] != b:
            leader[b] = leader[leader[b]]
            b = leader[b]
        leader[max(a, b)] = min(a, b)
    count = 0
    for node in range(n):  # a leader precedes its followers, so it is numbered already
        if leader[node] == node:
            leader[node] = count
            count += 1
        else:
            leader[node] = leader[leader[node]]
    return leader


def adjacency(n: int, u: Ints, v: Ints) -> tuple[Indices, Indices, Indices]:
    """List each edge from both ends, and leave out self-loops. O(n + m).

    Returns ``starts``, ``heads`` and ``edges``: node x has the arcs ``starts[x]`` to
    ``starts[x + 1] - 1``, and arc a leads to ``heads[a]`` along ``edges[a]``.
    """
    starts = np.zeros(n + 2, np.uint32)
    heads, edges = np.empty(2 * len(u), np.uint32), np.empty(2 * len(u), np.uint32)
    _adjacency(u, v, starts, heads, edges)
    return starts[:-1], heads[: starts[n]], edges[: starts[n]]


@kernel
def _adjacency(u: Ints, v: Ints, starts: Indices, heads: Indices, edges: Indices) -> None:
    for edge in range(u.size):
        if u[edge] != v[edge]:
            starts[u[edge] + 2] += 1
            starts[v[edge] + 2] += 1
    for node in range(starts.size - 2):
        starts[node + 2] += starts[node + 1]
    for edge in range(u.size):
        if u[edge] != v[edge]:
            for tail, head in ((u[edge], v[edge]), (v[edge], u[edge])):
                heads[starts[tail + 1]], edges[starts[tail + 1]] = head, edge
                starts[tail + 1] += 1


@kernel
def claim(starts: Indices, heads: Indices, seeds: Ints, hops: Ints, owner: Ints) -> None:
    """Give each node to the seed fewest hops away, if that is fewer than its ``hops`` so far.

    ``owner`` receives positions in ``seeds``. Visits only the nodes that change hands.
    """
    queue = np.empty(hops.size, np.int64)
    size = 0
    for index in range(seeds.size):
        if hops[seeds[index]] > 0:
            hops[seeds[index]], owner[seeds[index]], queue[size] = 0, index, seeds[index]
            size += 1
    done = 0
    while done < size:
        node = queue[done]
        done += 1
        for arc in range(starts[node], starts[node + 1]):
            head = heads[arc]
            if hops[head] > hops[node] + 1:
                hops[head], owner[head], queue[size] = hops[node] + 1, owner[node], head
                size += 1


@kernel
def ball(
    starts: Indices, heads: Indices, centre: int, most: int, wanted: Bools, enough: int, seen: Bools
) -> Ints:
    """List nodes by their hops from ``centre``, until ``most`` or ``enough`` wanted ones are in.

    ``seen`` is scratch, all False before and after.
    """
    nodes = np.empty(most, np.int64)
    nodes[0], seen[centre] = centre, True
    size, done, found = 1, 0, np.int64(wanted[centre])
    while done < size:
        for arc in range(starts[nodes[done]], starts[nodes[done] + 1]):
            head = heads[arc]
            if size < most and found < enough and not seen[head]:
                nodes[size], seen[head] = head, True
                size += 1
                found += np.int64(wanted[head])
        done += 1
    for index in range(size):
        seen[nodes[index]] = False
    return nodes[:size]
