"""Screening: which nodes and edges need an exact look, for any monotone score.

Districts go first, then their blocks, then their nodes, then their edges, because the best point
can lie in an edge whose two ends are ruled out. Only bounds that prove a site irrelevant are
acted on.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from lexrob._base.arrays import Floats, Ints, distinct, less
from lexrob._base.work import Work
from lexrob._criterion.scores import Gap, Limits, Score
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.paths.levels import BLOCKS, NODES
from lexrob._engine.screening.incumbents import Incumbents
from lexrob._engine.screening.region import Pieces, Region, interior_pieces
from lexrob._engine.screening.search_space import Allowed, Bounds, SearchSpace, Sifted
from lexrob.kernels import Profiles

_SOME_BLOCKS = 50
_MANY_BLOCKS = 1000
_PROMISING = 4
"""One in this many of the doubtful, those with the lowest bounds, are worth searching from."""

PieceFinder = Callable[[Ints, Profiles], Pieces]


class Screen:
    """Answers questions about some sites, with one call's `Work` on an open cache."""

    def __init__(self, cache: CostCache, allowed: Allowed, work: Work) -> None:
        self._cache, self._layout, self._costs, self._work = cache, cache.layout, cache.costs, work
        self._space, self._on_edges = SearchSpace(cache, allowed, work), allowed.edges is not False

    def minimise(self, score: Score, *, nodes_suffice: bool = False) -> Incumbents:
        """Find the least value of each of a score's functions."""
        incumbents, blocks = self._least_node(score)
        if self._on_edges and not nodes_suffice:
            self._least_edge(score, incumbents, self._hopeful_edges(score, incumbents, blocks))
        return incumbents

    def tightest(self, gap: Gap) -> tuple[float, Region]:
        """Find the least gap, and all the sites that have it."""
        incumbents, blocks = self._least_node(gap)
        edges = self._hopeful_edges(gap, incumbents, blocks)
        self._least_edge(gap, incumbents, edges)
        least, (nodes, tied, _) = float(incumbents.values[0]), incumbents.ties(0)
        limits = gap.limits(least)
        if len(nodes):  # an edge that only ties with a node has been passed over
            return least, self._region(limits, nodes, edges, edges[:0])
        return least, self._region(limits, nodes, tied, edges[:0], sort=False)

    def within(self, limits: Limits) -> Region:
        """Find all sites at which no rank exceeds its limit."""
        nodes, sure, doubtful = self._nodes_within(limits.excess)
        return self._region(limits, nodes, *map(self._space.edges_in, (doubtful, sure)))

    def nth_least(self, gap: Gap, place: int) -> float:
        """Find the gap of the node that comes at a place, from 1, in the order of their gaps."""
        space, found = self._space, np.inf
        level, items = space.start(above=True)
        if self._costs.tight and level == BLOCKS:
            # Any `place` nodes bound the answer from above, so look at some that are promising.
            floors = space.lower(gap, level, items)[:, 0]
            ordered = items[floors.argsort()]
            enough = space.sizes(level, ordered).cumsum().searchsorted(2 * place + 256) + 1
            ceilings = space.upper(gap, NODES, space.children(level, ordered[:enough]))[:, 0]
            items = items[floors <= _nth(ceilings, np.ones(len(ceilings), np.int64), place)]

        def sift(level: int, items: Ints) -> Sifted:
            nonlocal place, found
            lower, sizes = space.lower(gap, level, items)[:, 0], space.sizes(level, items)
            upper, found = self._upper(gap, level, items, lower), _nth(lower, sizes, place)
            before, after = upper < found, lower > _nth(upper, sizes, place)
            place -= int(sizes[before].sum())
            items = items[~(before | after)]
            doubtful = items[~self._costs.known[items]] if level == NODES else items
            return Sifted(items, doubtful, len(doubtful))

        space.narrow(level, items, sift, above=True)
        return found

    def _least_node(self, score: Score) -> tuple[Incumbents, Ints]:
        """Settle the nodes, and return the blocks that may hold anything as good."""
        space, cache = self._space, self._cache
        level, items = space.start()
        incumbents, floors = self._first_guess(score, level, items)
        if floors is not None:
            items = items[incumbents.margin(floors) <= 0]
        guessed = len(cache.probed)

        def sift(level: int, items: Ints) -> Sifted:
            nonlocal guessed
            if level == NODES:
                known = self._costs.known[items]
                incumbents.offer_nodes(items[known], space.lower(score, NODES, items[known]))
                items = items[~known]
            elif guessed < len(cache.probed):
                incumbents.guess(space.lower(score, NODES, space.allowed(cache.probed[guessed:])))
                guessed = len(cache.probed)
            elif floors is not None:
                return Sifted(items, items[:0], 0)
            items = self._mattering(
                score, partial(self._costs.lower, level), items, incumbents.margin
            )
            return Sifted(items, items, len(items) // _PROMISING)

        return incumbents, space.narrow(level, items, sift)

    def _first_guess(
        self, score: Score, level: int, items: Ints
    ) -> tuple[Incumbents, Floats | None]:
        """Return first upper bounds, from nodes already searched or else from the lowest items.

        Where no search will tighten the items' floors, their scores come with it.
        """
        space, costs, layout = self._space, self._costs, self._layout
        if level == NODES:
            return Incumbents(score, space.lower(score, NODES, items)), None
        nodes = space.allowed(self._cache.probed)
        floors = space.lower(score, level, items) if costs.tight or not len(nodes) else None
        if not len(nodes) and floors is not None:
            if costs.tight:
                blocks = items[_lowest_rows(floors)]
                nodes = layout.nodes_in(blocks)
                if layout.tree is not None:  # its blocks may owe their floors to parents outside
                    nodes = np.concatenate([nodes, *layout.ends(layout.edges_in(blocks))])
                nodes = space.allowed(nodes)
                first = nodes[space.lower(score, NODES, nodes).argmin(axis=0)]
                self._cache.probe(costs.plan.for_nodes(first[~costs.known[first]]), self._work)
            else:
                items = items[less(floors, floors.min(axis=0)).min(axis=1).argsort()]
                space.sample(level, items)
                nodes = np.r_[
                    self._cache.probed, space.children(BLOCKS, space.blocks_in(level, items[:1]))
                ]
            nodes = space.allowed(nodes[costs.known[nodes]])
        return Incumbents(score, space.lower(score, NODES, nodes)), floors if costs.tight else None

    def _hopeful_edges(self, score: Score, incumbents: Incumbents, blocks: Ints) -> Ints:
        space, costs = self._space, self._costs

        def hopeful(some: Ints) -> Ints:
            return self._mattering(score, partial(costs.lower, BLOCKS), some, incumbents.margin)

        if self._on_edges and len(blocks) >= _SOME_BLOCKS:
            blocks = hopeful(blocks)
        if len(edges := space.edges_in(blocks)) and not costs.tight:
            space.tighten_ends(edges, only_new=True)
            costs.gather(blocks, self._work)
            edges = space.edges_in(hopeful(blocks))
        return edges

    def _least_edge(self, score: Score, incumbents: Incumbents, edges: Ints) -> None:
        work = self._work

        def hopeful(group: Ints, floors: Profiles) -> Ints:
            margin = incumbents.edge_margin(score.along(floors, work)[0])
            return group[margin.argsort()[: np.count_nonzero(margin <= 0)]]

        for batches in self._space.rounds():
            edges = self._mattering(score, self._flat_floor, edges, incumbents.edge_margin)
            if self._space.tighten_edges(edges):
                continue
            edges, done = self._cache.worth_profiles(edges, hopeful, work), []
            if not len(edges):
                return
            for group, found in self._cache.along(
                edges, lambda _, profiles: score.along(profiles, work), work, batches
            ):
                incumbents.offer_edges(group, *found)
                done.append(group)
            if sum(map(len, done)) == len(edges):
                return
            edges = edges[np.isin(edges, np.concatenate(done), invert=True)]
            self._space.tighten_ends(edges)

    def _nodes_within(self, excess: Gap) -> tuple[Ints, Ints, Ints]:
        """Return the nodes without excess, the blocks that have none, and those in doubt."""
        space = self._space
        level, items = space.start(above=True)
        nodes, blocks = [items[:0]], [items[:0]]

        def sift(level: int, items: Ints) -> Sifted:
            lower = space.lower(excess, level, items)[:, 0]
            items, lower = items[lower <= 0], lower[lower <= 0]
            sure = self._upper(excess, level, items, lower) <= 0
            if level == NODES:
                nodes.append(items[sure])
            else:
                blocks.append(space.blocks_in(level, items[sure]))
            return Sifted(items[~sure], items[~sure], len(items))

        doubtful, sure = space.narrow(level, items, sift, above=True), np.concatenate(blocks)
        return np.concatenate([*nodes, space.children(BLOCKS, sure)]), sure, doubtful

    def _region(
        self, limits: Limits, nodes: Ints, edges: Ints, whole: Ints, *, sort: bool = True
    ) -> Region:
        """Add, to the nodes and whole edges within some limits, such pieces of other edges."""
        if not len(edges):
            return Region(nodes, Pieces.whole(np.sort(whole)))
        work, member = self._work, np.zeros(self._layout.n, bool)
        member[nodes] = True

        def pieces(group: Ints, profiles: Profiles) -> Pieces:
            u, v = self._layout.ends(group)
            return interior_pieces(group, limits.intervals(profiles, work)[0], member[u], member[v])

        parts = [Pieces.whole(whole)]
        if sort:
            sure, edges = self._sort_edges(limits.excess, edges, pieces)
            parts.append(Pieces.whole(sure))
        parts += [found for _, found in self._cache.along(edges, pieces, work)]
        return Region(nodes, Pieces.joined(parts))

    def _sort_edges(self, excess: Gap, edges: Ints, pieces: PieceFinder) -> tuple[Ints, Ints]:
        """Return the edges that are sure to have no excess anywhere, and the doubtful."""
        space, whole = self._space, [edges[:0]]
        while len(edges):
            edges = edges[space.scores(excess.at, self._flat_floor, edges)[:, 0] <= 0]
            sure = space.scores(excess.at, self._costs.edge_ceiling, edges)[:, 0] <= 0
            whole.append(edges[sure])
            if not space.tighten_edges(edges := edges[~sure], above=True):
                break
        return np.concatenate(whole), self._cache.worth_profiles(
            edges, lambda *lines: distinct(pieces(*lines).edges), self._work
        )

    def _upper(self, gap: Gap, level: int, items: Ints, lower: Floats) -> Floats:
        if level != NODES and self._costs.tight:
            return np.full(len(items), np.inf)
        upper = lower.copy()
        unknown = ~self._costs.known[items] if level == NODES else np.ones(len(items), bool)
        if unknown.any():
            upper[unknown] = self._space.upper(gap, level, items[unknown])[:, 0]
        return upper

    def _flat_floor(self, edges: Ints) -> Floats:
        ends = self._costs.edge_floor(edges)
        return np.minimum(ends[:, 0], ends[:, 1])

    def _mattering(
        self, score: Score, bounds: Bounds, items: Ints, margin: Callable[[Floats], Floats]
    ) -> Ints:
        """Return the items whose bounds leave them no margin, those with the least first."""
        if not len(items):
            return items
        items = np.sort(items)
        margins = self._space.scores(lambda costs: margin(score.at(costs)), bounds, items)
        return items[margins <= 0][margins[margins <= 0].argsort()]


class Unscreened(Screen):
    """The paper's method, which rules nothing out: every node is searched, every edge swept."""

    def tightest(self, gap: Gap) -> tuple[float, Region]:
        least = float(self.minimise(gap).values[0])
        return least, self.within(gap.limits(least))

    def nth_least(self, gap: Gap, place: int) -> float:
        nodes, scores = self._every_node(gap)
        return _nth(scores[:, 0], np.ones_like(nodes), place)

    def _least_node(self, score: Score) -> tuple[Incumbents, Ints]:
        nodes, scores = self._every_node(score)
        incumbents = Incumbents(score, scores)
        incumbents.offer_nodes(nodes, scores)
        return incumbents, np.arange(self._layout.blocks)

    def _hopeful_edges(self, score: Score, incumbents: Incumbents, blocks: Ints) -> Ints:
        return self._space.edges_in(blocks)

    def _least_edge(self, score: Score, incumbents: Incumbents, edges: Ints) -> None:
        work = self._work
        for group, found in self._cache.along(edges, lambda _, p: score.along(p, work), work):
            incumbents.offer_edges(group, *found)

    def _nodes_within(self, excess: Gap) -> tuple[Ints, Ints, Ints]:
        nodes, scores = self._every_node(excess)
        return nodes[scores[:, 0] <= 0], nodes[:0], np.arange(self._layout.blocks)

    def _sort_edges(self, excess: Gap, edges: Ints, pieces: PieceFinder) -> tuple[Ints, Ints]:
        return edges[:0], edges

    def _every_node(self, score: Score) -> tuple[Ints, Floats]:
        self._cache.resolve(nodes := self._space.all_nodes(), self._work)
        return nodes, self._space.lower(score, NODES, nodes)


def _lowest_rows(floors: Floats) -> Ints:
    """Return the lowest row of each column; among many, a few of the lowest, because the lowest
    floor is often that of a block in two distant parts, neither of them good.
    """
    turns = 1 if len(floors) < _MANY_BLOCKS else 4
    rows = [floors[first::turns].argmin(axis=0) * turns + first for first in range(turns)]
    return np.bincount(np.concatenate(rows)).nonzero()[0]


def _nth(values: Floats, sizes: Ints, place: int) -> float:
    """Return the value at a place, from 1, if each counts as often as its size."""
    order = values.argsort()
    return float(values[order[sizes[order].cumsum().searchsorted(place)]])
