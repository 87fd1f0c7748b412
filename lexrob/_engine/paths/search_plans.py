"""Which sources share a search. Only nearby ones gain from it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Ints, distinct
from lexrob._engine.paths.layout import Adjacency, Layout, nearest_seed
from lexrob.kernels import LANES, ball, group

_NONE = np.zeros(0, np.int64)
_SHARE = 64
"""Sources within one in this many nodes take little longer to search together than one alone."""
_REACH = 3
"""A search bounds the nodes of this many such neighbourhoods."""
_CROWD = 24
"""A neighbourhood is widened, within that reach, until it has this many doubtful nodes."""
_SHRINK = 4
_LEAST_REGION = 2.5


class Search(NamedTuple):
    """One search."""

    sources: Ints
    around: Ints = _NONE
    """Nodes near the sources, whose bounds the search can improve."""
    doubtful: Ints = _NONE
    """Those of them that the current question turns on."""
    regions: tuple[Ints, ...] = ()
    """In place of sources: sets of nodes, each to be searched from at once, in a lane."""


class _Neighbourhoods:
    """Finds the nodes around a centre, among which some are still to be dealt with."""

    def __init__(self, lists: Adjacency, nodes: Ints) -> None:
        self._starts, self._heads, _ = lists
        self.n = len(self._starts) - 1
        self.radius = max(self.n // _SHARE, 8 * LANES)
        self.pending = np.zeros(self.n, bool)
        self.pending[nodes] = True
        self._seen = np.zeros(self.n, bool)

    def around(self, centre: int, most: int, enough: int | None = None) -> Ints:
        most = min(most, self.n)
        pending, seen = self.pending, self._seen
        return ball(self._starts, self._heads, centre, most, pending, enough or most, seen)


def cover(lists: Adjacency, nodes: Ints) -> list[Ints]:
    """Split nodes into groups of up to LANES that lie close together."""
    if len(lists[0]) <= LANES:
        return [np.array(sorted(set(nodes.tolist())))] if len(nodes) else []
    near, groups = _Neighbourhoods(lists, nodes), []
    for centre in nodes.tolist():
        if near.pending[centre]:
            around = near.around(centre, near.radius, LANES)
            groups.append(around[near.pending[around]])
            near.pending[groups[-1]] = False
    return groups


class SearchPlan:
    """Puts sources that lie close together into one search."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def for_nodes(self, nodes: Ints) -> list[Search]:
        """Plan searches from all of some nodes."""
        return list(map(Search, cover(self._layout.adjacency, nodes)))

    def for_doubtful(self, doubtful: Ints, known: Bools, most: int, threads: int) -> list[Search]:
        """Plan some searches that settle doubtful nodes, the first of which matter most.

        Each batch spreads its sources over the more promising half of one neighbourhood's doubtful
        nodes, so that its bounds settle most of the others too. A neighbourhood gets a second batch
        only if a thread would otherwise stand idle.
        """
        near = _Neighbourhoods(self._layout.adjacency, doubtful)
        is_doubtful, taken = near.pending.copy(), known.copy()
        priority = np.empty(self._layout.n, np.int64)
        priority[doubtful] = np.arange(len(doubtful))
        batches: list[Search] = []
        while len(batches) < most:
            if not len(pending := doubtful[near.pending[doubtful]]):
                pending = doubtful[~taken[doubtful]]
                most = min(most, -(-len(batches) // threads) * threads)
                if not len(pending) or len(batches) == most:
                    break
                near.pending[pending] = True
            around = near.around(int(pending[0]), _REACH * near.radius)
            enough = near.pending[around].cumsum().searchsorted(_CROWD) + 1
            core = around[: max(near.radius, enough)]
            sources = core[near.pending[core]]
            near.pending[core] = False
            if len(sources) > LANES:
                promising = np.sort(priority[sources].argsort()[: max(len(sources) // 2, LANES)])
                sources = sources[promising[np.arange(LANES) * (len(promising) - 1) // (LANES - 1)]]
            else:  # spare lanes cost nothing, and edges will want their ends' costs
                spare = core[~(taken[core] | is_doubtful[core])]
                sources = np.concatenate([sources, spare[: LANES - len(sources)]])
            taken[sources] = True
            batches.append(Search(sources, around, around[is_doubtful[around]]))
        return batches

    def for_edges(self, edges: Ints) -> Iterator[tuple[Ints, Search]]:
        """Split edges into groups close enough to share a search, starting from the first."""
        u, v = self._layout.ends(edges)
        near = _Neighbourhoods(self._layout.adjacency, u)
        waiting: dict[int, list[tuple[int, int]]] = {}
        for edge, a, b in zip(
            edges.tolist()[::-1], u.tolist()[::-1], v.tolist()[::-1], strict=True
        ):
            waiting.setdefault(a, []).append((edge, b))
        for centre in u.tolist():
            while near.pending[centre]:
                around = near.around(centre, near.radius, 4 * LANES)
                doubtful = around[near.pending[around]]
                sources: dict[int, None] = {}
                taken = []
                for a in doubtful.tolist():
                    while waiting[a] and len(sources.keys() | {a, waiting[a][-1][1]}) <= LANES:
                        edge, b = waiting[a].pop()
                        sources[a] = sources[b] = None
                        taken.append(edge)
                    near.pending[a] = bool(waiting[a])
                yield np.array(taken), Search(np.array(list(sources)), around, doubtful)


class RegionPlan(SearchPlan):
    """Searches from ever smaller regions of the doubtful nodes, and at last from the nodes.

    After each round of regions comes a search from single nodes of the most promising ones, which
    gives the exact costs that the regions' bounds are held against.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self._sizes = np.full(layout.n, float(layout.n))
        """How many nodes there were in the region that last bounded each node."""
        self._sample = True

    def for_doubtful(self, doubtful: Ints, known: Bools, most: int, threads: int) -> list[Search]:
        sizes = self._sizes[doubtful]
        coarse = np.sort(doubtful[sizes > sizes.max() / 2])
        size = min(sizes.max() / _SHRINK, len(coarse) / (2 * LANES))
        if size < _LEAST_REGION:
            self._sizes[coarse] = 0.0
            if sizes.max() > 0 and len(coarse) < len(doubtful):
                return self.for_doubtful(doubtful, known, most, threads)
            return super().for_doubtful(doubtful, known, most, threads)
        self._sample = not self._sample
        if not self._sample:
            step = max(min(int(sizes[0]), len(doubtful) // (2 * LANES)), 1)
            return [Search(doubtful[step // 2 :: step][:LANES].copy())]
        self._sizes[coarse] = size
        lists = self._layout.adjacency
        seeds = coarse[np.arange(size / 2, len(coarse), size).astype(np.int64)]
        seeds = seeds[nearest_seed(lists, seeds[::LANES].copy())[seeds].argsort(kind="stable")]
        order, starts = group(nearest_seed(lists, seeds)[coarse], len(seeds))
        regions = tuple(np.split(coarse[order], starts[1:-1]))
        return [
            Search(_NONE, regions=regions[at : at + LANES]) for at in range(0, len(seeds), LANES)
        ]


class StoredPlan(SearchPlan):
    """Takes sources in turn, wherever they lie. That suits distances which are only read."""

    def for_nodes(self, nodes: Ints) -> list[Search]:
        return [Search(nodes[first : first + LANES]) for first in range(0, len(nodes), LANES)]

    def for_doubtful(self, doubtful: Ints, known: Bools, most: int, threads: int) -> list[Search]:
        return self.for_nodes(distinct(np.sort(doubtful[: 4 * most * LANES])))

    def for_edges(self, edges: Ints) -> Iterator[tuple[Ints, Search]]:
        for first in range(0, len(edges), LANES // 2):
            some = edges[first : first + LANES // 2]
            yield some, Search(np.concatenate(self._layout.ends(some)))
