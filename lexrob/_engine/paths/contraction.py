"""A graph as the search kernel wants it."""

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.work import Work
from lexrob._engine.paths.layout import Adjacency
from lexrob.kernels import LANES, Arcs, Core, Lists, Subgraph, bypass, join_parts

_FEW_NODES = 500
_RANGE = 8192
"""The arcs of so many nodes fit in a processor's own cache."""
_LARGEST_RANGE = 2**16
_ROUNDS = (5, _RANGE), (10, _RANGE), (LANES, _RANGE), (LANES, 4 * _RANGE), (LANES, _LARGEST_RANGE)
"""The most arcs of a node that goes, and the most nodes in a range. A round with small ranges is
for a core that fills more than one."""
_HUB = 64
"""A node with more arcs stays in the core, where its costs bound those of all that hang from it."""


def lists_of(adjacency: Adjacency, lengths: Floats) -> Lists:
    """Give adjacency lists the lengths of their edges."""
    starts, heads, edges = adjacency
    return Lists(starts, heads, lengths[edges])


def plain_arcs(lists: Lists) -> Arcs:
    """Return arcs on which a search gives the very floats of Dijkstra's algorithm."""
    nodes = np.arange(len(lists.starts) - 1, dtype=np.uint32)
    return Arcs(*lists, lists.lengths, 2 * _typical(lists.lengths), nodes, nodes, len(nodes))


def contracted_arcs(
    lists: Lists,
    work: Work | None = None,
    back: Floats | None = None,
    zones: Bools | None = None,
    contract: bool = True,
) -> Arcs:
    """Bypass nodes in rounds, each of which treats ranges of nearby nodes side by side.

    ``back`` has each arc's length from its head, if that differs. The ``zones``, no two of them
    neighbours, leave the core with no arc around them. The result does not depend on ``work``.
    """
    n, work = len(lists.starts) - 1, work or Work(1)
    core = Core(np.arange(n, dtype=np.uint32), lists, lists.lengths if back is None else back)
    slots, hubs = np.empty(n, np.uint32), np.diff(lists.starts) > _HUB
    gone: list[Subgraph] = []
    if zones is not None and zones.any():
        kept, gone = _without_zones(core, zones)
        core = join_parts(kept, slots)
    for most, span in _ROUNDS if contract and n > _FEW_NODES else ():
        if len(core.nodes) > (span if span < _LARGEST_RANGE else 1):
            kept, removed = _bypassed(core, hubs, span, most, work)
            core, gone = join_parts(kept, slots), removed + gone
    if not gone:
        return plain_arcs(lists)._replace(back=core.back)

    nodes, (starts, heads, lengths), back = core
    gone.insert(0, Subgraph(nodes, np.diff(starts), nodes[heads], lengths, back))
    whole = join_parts(gone, slots)
    return Arcs(*whole.lists, whole.back, _typical(lengths) / 2, whole.nodes, slots, len(nodes))


def _bypassed(
    core: Core, hubs: Bools, span: int, most: int, work: Work
) -> tuple[list[Subgraph], list[Subgraph]]:
    """Return the nodes that stay and those that go, for each of some equal ranges."""
    size = len(core.nodes)
    ranges = 1 if size <= span else 2 * -(-size // (2 * span))

    def job(at: int) -> tuple[Subgraph, Subgraph]:
        return bypass(core, hubs, at * size // ranges, (at + 1) * size // ranges, most)

    kept, gone = zip(*work.map(job, range(ranges), size * LANES), strict=True)
    return list(kept), list(gone)


def _without_zones(core: Core, zones: Bools) -> tuple[list[Subgraph], list[Subgraph]]:
    """Return the other nodes and then the zones, both without the arcs that lead to a zone."""
    starts, heads, lengths = core.lists
    tails, is_open = core.nodes.repeat(np.diff(starts)), ~zones[heads]
    degrees = np.bincount(tails[is_open], minlength=len(zones)).astype(np.uint32)

    def part(some: Bools) -> Subgraph:
        arcs = is_open & some[tails]
        return Subgraph(
            core.nodes[some], degrees[some], heads[arcs], lengths[arcs], core.back[arcs]
        )

    return [part(~zones)], [part(zones)]


def _typical(lengths: Floats) -> float:
    sample = lengths[:: len(lengths) // 1000 + 1]
    sample = np.sort(sample[(sample > 0) & (sample < np.inf)])
    if len(sample):
        return max(float(sample[len(sample) // 2]), 1e-300)
    return float(lengths.max(initial=1e-300, where=lengths < np.inf))
