"""A graph as the search kernel wants it."""

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints, starts_of
from lexrob._engine.paths.layout import Adjacency
from lexrob.kernels import Arcs, Lists, bypass, copy_arcs, descent

_DEGREE = 8
"""Nodes with more arcs stay in the core."""
_FEW_NODES = 500


def lists_of(adjacency: Adjacency, lengths: Floats) -> Lists:
    """Give adjacency lists the lengths of their edges."""
    starts, heads, edges = adjacency
    return Lists(starts, heads, lengths[edges])


def plain_arcs(lists: Lists) -> Arcs:
    """Return arcs on which a search gives the very floats of Dijkstra's algorithm."""
    nodes = np.arange(len(lists.starts) - 1, dtype=np.uint32)
    return Arcs(*lists, 2 * _typical(lists.lengths), nodes, nodes, len(nodes))


def contracted_arcs(lists: Lists) -> Arcs:
    """Bypass the nodes of a connected graph, round by round, if that leaves a small core."""
    n = size = len(lists.starts) - 1
    core, rounds = lists, list[tuple[Ints, Lists]]()
    while n > _FEW_NODES:
        gone, rest = bypass(core, _DEGREE)
        if len(gone) <= size // 12:
            break
        rounds.append((gone, core))
        core, size = rest, size - len(gone)
    if 3 * size > n:
        return plain_arcs(lists)

    bypassed, degrees = np.zeros(n, bool), np.diff(core.starts).astype(np.int64)
    for gone, before in rounds:
        bypassed[gone], degrees[gone] = True, before.starts[gone + 1] - before.starts[gone]
    kept, slots = np.flatnonzero(~bypassed), np.arange(n, dtype=np.uint32)
    joined = _gathered([*rounds, (kept, core)], slots, degrees)
    nodes = np.concatenate([kept, descent(joined.starts, joined.heads, bypassed)])
    slots[nodes] = slots.copy()
    joined = _gathered([(np.arange(n), joined)], slots, degrees[nodes])
    return Arcs(*joined, _typical(core.lengths) / 2, nodes.astype(np.uint32), slots, size)


def _gathered(parts: list[tuple[Ints, Lists]], slots: NDArray[np.uint32], degrees: Ints) -> Lists:
    """Join some nodes' arcs from each of several lists. ``degrees`` goes by slot."""
    starts = starts_of(degrees).astype(np.uint32)
    joined = Lists(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1]))
    for nodes, source in parts:
        copy_arcs(nodes, source, slots, joined)
    return joined


def _typical(lengths: Floats) -> float:
    sample = lengths[:: len(lengths) // 1000 + 1]
    sample = np.sort(sample[sample > 0])
    return max(float(sample[len(sample) // 2] if len(sample) else lengths.max(initial=0)), 1e-300)
