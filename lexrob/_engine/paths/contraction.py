"""A graph as the search kernel wants it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints, starts_of
from lexrob._engine.paths.layout import Adjacency
from lexrob.kernels import Arcs, Lists, bypass, copy_arcs, descent

_DEGREE = 8
"""Nodes with more arcs stay in the core."""
_FEW_NODES = 500

Round = tuple[Ints, Lists]
"""Nodes that leave the core together, and lists that hold the arcs which they keep."""


def lists_of(adjacency: Adjacency, lengths: Floats) -> Lists:
    """Give adjacency lists the lengths of their edges."""
    starts, heads, edges = adjacency
    return Lists(starts, heads, lengths[edges])


def plain_arcs(lists: Lists) -> Arcs:
    """Return arcs on which a search gives the very floats of Dijkstra's algorithm."""
    nodes = np.arange(len(lists.starts) - 1, dtype=np.uint32)
    return Arcs(*lists, lists.lengths, 2 * _typical(lists.lengths), nodes, nodes, len(nodes))


def contracted_arcs(lists: Lists, first: Sequence[Round] = (), contract: bool = True) -> Arcs:
    """Bypass nodes, round by round, if that leaves a small core.

    The nodes of the ``first`` rounds are gone from the lists already. Which nodes and arcs there
    are in the end does not depend on the lengths.
    """
    n = len(lists.starts) - 1
    core, rounds = lists, list(first)
    size = whole = n - sum(len(gone) for gone, _ in first)
    while contract and n > _FEW_NODES:
        gone, rest = bypass(core, _DEGREE)
        if len(gone) <= size // 12:
            break
        rounds.append((gone, core))
        core, size = rest, size - len(gone)
    if 3 * size > n:
        if not first:
            return plain_arcs(lists)
        core, rounds, size = lists, list(first), whole

    bypassed, degrees = np.zeros(n, bool), np.diff(core.starts).astype(np.int64)
    for gone, before in rounds:
        bypassed[gone], degrees[gone] = True, before.starts[gone + 1] - before.starts[gone]
    kept, slots = np.flatnonzero(~bypassed), np.arange(n, dtype=np.uint32)
    joined = _gathered([*rounds, (kept, core)], slots, degrees)
    nodes = np.concatenate([kept, descent(joined.starts, joined.heads, bypassed)])
    slots[nodes] = slots.copy()
    joined = _gathered([(np.arange(n), joined)], slots, degrees[nodes])
    return Arcs(
        *joined, joined.lengths, _typical(core.lengths) / 2, nodes.astype(np.uint32), slots, size
    )


def _gathered(parts: list[Round], slots: NDArray[np.uint32], degrees: Ints) -> Lists:
    """Join some nodes' arcs from each of several lists. ``degrees`` goes by slot."""
    starts = starts_of(degrees).astype(np.uint32)
    joined = Lists(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1]))
    for nodes, source in parts:
        copy_arcs(nodes, source, slots, joined)
    return joined


def _typical(lengths: Floats) -> float:
    sample = lengths[:: len(lengths) // 1000 + 1]
    sample = np.sort(sample[(sample > 0) & (sample < np.inf)])
    if len(sample):
        return max(float(sample[len(sample) // 2]), 1e-300)
    return float(lengths.max(initial=1e-300, where=lengths < np.inf))
