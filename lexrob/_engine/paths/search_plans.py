"""What to search from next, and which sources share a search."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Ints, distinct
from lexrob._engine.paths.layout import Adjacency, Layout
from lexrob._engine.paths.levels import BLOCKS, DISTRICTS, LEVELS, NODES, count_items, node_starts
from lexrob.kernels import LANES, Arcs, ball

_NONE = np.zeros(0, np.int64)
_SHARE = 64
"""Sources within one in this many nodes take little longer to search together than one alone."""
_FEW_BLOCKS = 64
"""So few that their nodes are bounded one by one at once."""
_PROGRESS = 0.9
"""Blocks are searched from as long as a round leaves less than this share of them in doubt."""
_STALLED, _HASTE = 1.1, 4
"""If a round settled few nodes but its own sources, the next is larger and learns from one search.
Otherwise weak bounds would take quadratic time."""
_PARTS = 32
"""The usual number of nodes in a block, and of blocks in a district."""
_SHRINK = 4


class Search(NamedTuple):
    """One search."""

    sources: Ints
    landmarks: bool = False
    """Whether the sources are to bound other sites too."""
    regions: tuple[Ints, ...] = ()
    """In place of sources: sets of items, each to be searched from at once, in a lane."""
    level: int = NODES


class Undecided(NamedTuple):
    """The items that the bounds have neither ruled in nor out."""

    level: int
    items: Ints
    promising: int
    """How many of the first are likely to improve on the best sites so far."""
    before: float
    """How many there were before the last round."""
    allowed: Bools | None
    known: Bools


def cover(lists: Adjacency, nodes: Ints, size: int = LANES, reach: int = 0) -> list[Ints]:
    """Split nodes into groups of up to some size, each among ``reach`` neighbouring nodes."""
    starts, heads, _ = lists
    n, groups = len(starts) - 1, []
    if n <= size:
        return [distinct(np.sort(nodes))] if len(nodes) else []
    pending, seen = np.zeros((2, n), bool)
    pending[nodes], reach = True, min(reach or max(n // _SHARE, 8 * LANES), n)
    for centre in nodes.tolist():
        if pending[centre]:
            around = ball(starts, heads, centre, reach, pending, size, seen)
            groups.append(around[pending[around]])
            pending[groups[-1]] = False
    return groups


class SearchPlan:
    """Takes the most promising nodes in turn. That suits bounds which no search improves."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def for_nodes(self, nodes: Ints, landmarks: bool = False) -> list[Search]:
        """Plan searches from all of some nodes. Those with close numbers mostly lie close."""
        nodes = distinct(np.sort(nodes))
        return [Search(nodes[at : at + LANES], landmarks) for at in range(0, len(nodes), LANES)]

    def for_edges(self, edges: Ints, landmarks: bool) -> Iterator[tuple[Ints, Search]]:
        """Split edges into groups whose ends can share a search."""
        u, v = self._layout.ends(edges)
        order, first = np.lexsort((np.minimum(u, v), np.maximum(u, v))), 0
        ends: set[int] = set()
        for place, pair in enumerate(zip(u[order].tolist(), v[order].tolist(), strict=True)):
            if len(more := ends.union(pair)) > LANES:
                yield edges[order[first:place]], Search(np.array(sorted(ends)), landmarks)
                first, more = place, set(pair)
            ends = more
        yield edges[order[first:]], Search(np.array(sorted(ends)), landmarks)

    def for_doubtful(self, doubt: Undecided, most: int) -> list[Search]:
        """Plan a round of about ``most`` searches. None means: look at the next finer level."""
        return self.for_nodes(doubt.items[: 4 * most * LANES]) if doubt.level == NODES else []

    def sample(self, doubt: Undecided, most: int) -> list[Search]:
        """Plan searches from sites that are spread over the promising items."""
        count = min(most * LANES, len(doubt.items))
        items = np.sort(doubt.items[: max(doubt.promising, count)])
        items = items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]
        if doubt.level != NODES:
            starts = node_starts(self._layout, doubt.level)
            items = np.array([self._site(np.arange(*starts[i : i + 2]), doubt) for i in items])
        return self.for_nodes(items[~doubt.known[items]], landmarks=True)

    def _site(self, nodes: Ints, doubt: Undecided) -> int:
        """Choose the allowed node that most paths are likely to pass."""
        nodes = nodes if doubt.allowed is None else nodes[doubt.allowed[nodes]]
        return int(nodes[(self._importance(nodes) * ~doubt.known[nodes]).argmax()])

    def _importance(self, nodes: Ints) -> Ints:
        return np.ones_like(nodes)


class LandmarkPlan(SearchPlan):
    """Spreads sources among the doubtful, so that their bounds settle most of the others."""

    def __init__(self, layout: Layout, arcs: Arcs) -> None:
        super().__init__(layout)
        self._arcs, self._opened = arcs, np.zeros(layout.blocks, bool)
        self._searched = 0

    def for_doubtful(self, doubt: Undecided, most: int) -> list[Search]:
        level, items = doubt.level, doubt.items
        if level == DISTRICTS:
            return []
        if level == BLOCKS:
            few = np.count_nonzero(~self._opened[items]) <= _FEW_BLOCKS
            if few or len(items) > _PROGRESS * doubt.before:
                self._opened[items] = True
                return []
        stalled = level == NODES and doubt.before - len(items) < _STALLED * self._searched
        searches = self.sample(doubt, _HASTE * most if stalled else most)
        searches[1:] = [search._replace(landmarks=not stalled) for search in searches[1:]]
        self._searched = sum(len(search.sources) for search in searches)
        return searches

    def _importance(self, nodes: Ints) -> Ints:
        """The later a node is bypassed, the more arcs it tends to have. The core is never."""
        starts, slots = self._arcs.starts, self._arcs.slots[nodes]
        arcs = (starts[slots + 1] - starts[slots]).astype(np.int64)
        return 1 + arcs + LANES * (slots < self._arcs.core)


class RegionPlan(LandmarkPlan):
    """Searches from ever smaller regions of the doubtful items, and at last from single nodes.

    After each round of regions comes a search from single nodes of the most promising ones, which
    gives the exact costs that the regions' bounds are held against.
    """

    def __init__(self, layout: Layout, arcs: Arcs) -> None:
        super().__init__(layout, arcs)
        self._sizes = [np.zeros(count_items(layout, level), np.uint8) for level in LEVELS]
        """How many items there were in the region that last bounded each; 0 if none has."""
        self._sample = False

    def for_doubtful(self, doubt: Undecided, most: int) -> list[Search]:
        level, items = doubt.level, doubt.items
        sizes = self._sizes[level][items]
        sizes[sizes == 0] = _PARTS
        coarse = items[sizes == sizes.max()]
        size = max(min(int(sizes.max()) // _SHRINK, -(-len(coarse) // (2 * LANES))), 1)
        if sizes.max() == 1 or (level == NODES and size < 3):
            return self.sample(doubt, most) if level == NODES else []
        if self._sample and doubt.promising < len(items):
            self._sample = False
            if sample := self.sample(doubt._replace(promising=0), 1):
                return sample
        self._sample, self._sizes[level][coarse] = True, size
        regions = self._regions(level, np.sort(coarse), size)
        return [
            Search(_NONE, regions=tuple(regions[at : at + LANES]), level=level)
            for at in range(0, len(regions), LANES)
        ]

    def _regions(self, level: int, items: Ints, size: int) -> list[Ints]:
        if size == 1:
            return list(items[:, None])
        layout, nodes = self._layout, items
        if level != NODES:
            starts = node_starts(layout, level)
            nodes = (starts[items] + starts[items + 1]) // 2
        groups = cover(layout.adjacency, nodes, size, 4 * size * _PARTS**level)
        return [items[nodes.searchsorted(group)] for group in groups]
