"""Screening: which nodes and edges need an exact look, for any monotone score.

Blocks go first, then their nodes, then their edges, because the best point can lie in an edge
whose two ends are ruled out. Only bounds that prove a site irrelevant are acted on.
"""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct
from lexrob._base.work import Work
from lexrob._criterion.scores import Gap, Limits, Score
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.screening.incumbents import Incumbents
from lexrob._engine.screening.region import Pieces, Region, interior_pieces
from lexrob.kernels import LANES, Profiles

_CHUNK = 2**17
_FEW_NODES = 8 * LANES
"""So few that searching from all of them takes less than the first bounds would."""
_SOME_BLOCKS = 50
_MANY_BLOCKS = 1000

Bounds = Callable[[Ints], Floats]
PieceFinder = Callable[[Ints, Profiles], Pieces]


class Screen:
    """Answers questions about some sites, with one call's `Work` on an open cache."""

    def __init__(
        self, cache: CostCache, candidates: Ints | None, edges: Bools | bool, work: Work
    ) -> None:
        """``candidates`` limits the nodes; ``edges`` adds the insides of some or all edges."""
        self._cache, self._layout, self._costs = cache, cache.layout, cache.costs
        self._candidates, self._edges, self._work = candidates, edges, work
        self._on_edges = edges is not False
        self._allowed: Bools | None = None
        if candidates is not None:
            self._allowed = np.zeros(self._layout.n, bool)
            self._allowed[candidates] = True

    def minimise(self, score: Score, *, nodes_suffice: bool = False) -> Incumbents:
        """Find the least value of each of a score's functions."""
        incumbents, blocks = self._least_node(score)
        if self._on_edges and not nodes_suffice:
            self._least_edge(score, incumbents, self._edges_in(blocks))
        return incumbents

    def tightest(self, gap: Gap) -> tuple[float, Region]:
        """Find the least gap, and all the sites that have it."""
        incumbents, blocks = self._least_node(gap)
        edges = self._edges_in(blocks)
        self._least_edge(gap, incumbents, edges)
        least, (nodes, tied, _) = float(incumbents.values[0]), incumbents.ties(0)
        limits = gap.limits(least)
        if len(nodes):  # an edge that only ties with a node has been passed over
            return least, self._region(limits, nodes, edges)
        return least, self._region(limits, nodes, tied, sort=False)

    def within(self, limits: Limits) -> Region:
        """Find all sites at which no rank exceeds its limit."""
        nodes, blocks = self._nodes_within(limits.excess)
        return self._region(limits, nodes, self._edges_in(blocks))

    def nth_least(self, gap: Gap, place: int) -> float:
        """Find the gap of the node that comes at a place, from 1, in the order of their gaps."""
        blocks = self._all_blocks()
        floors = self._score(gap, self._costs.floors, blocks)
        # Any `place` nodes bound the answer from above, so look at some that are promising.
        order = floors.argsort()
        sizes = np.diff(self._layout.block_starts)[blocks[order]]
        nodes = self._nodes_in(blocks[order[: sizes.cumsum().searchsorted(2 * place + 256) + 1]])
        if len(nodes) >= place:
            blocks = blocks[floors <= _nth(self._score(gap, self._costs.upper, nodes), place)]
        nodes = self._nodes_in(blocks)
        for batches in self._rounds():
            lower = self._score(gap, self._costs.lower, nodes)
            upper = self._upper(gap, nodes, lower)
            before, after = upper < _nth(lower, place), lower > _nth(upper, place)
            place -= int(before.sum())
            nodes, lower = nodes[~(before | after)], lower[~(before | after)]
            unknown = ~self._costs.known[nodes]
            if not unknown.any():
                break
            self._cache.probe(nodes[unknown][lower[unknown].argsort()], batches, self._work)
        return _nth(lower, place)

    def _least_node(self, score: Score) -> tuple[Incumbents, Ints]:
        """Settle the nodes, and return the blocks that may hold anything as good."""
        costs, blocks = self._costs, self._all_blocks()
        floors = self._scores(score, costs.floors, blocks)
        incumbents = self._first_guess(score, blocks, floors)
        blocks = blocks[incumbents.margin(floors) <= 0]
        nodes = self._nodes_in(blocks)
        for batches in self._rounds():
            known = costs.known[nodes]
            incumbents.offer_nodes(nodes[known], self._scores(score, costs.lower, nodes[known]))
            nodes, margin = self._mattering(score, costs.lower, nodes[~known], incumbents.margin)
            if not len(nodes):
                break
            self._cache.probe(nodes[margin.argsort()], batches, self._work)
        if self._on_edges and len(blocks) >= _SOME_BLOCKS:
            blocks, _ = self._mattering(score, costs.floors, blocks, incumbents.margin)
        return incumbents, blocks

    def _first_guess(self, score: Score, blocks: Ints, floors: Floats) -> Incumbents:
        """Return first upper bounds, from nodes already searched or else from the lowest blocks."""
        costs, layout = self._costs, self._layout
        nodes = self._only_candidates(self._cache.probed)
        if not len(nodes):
            blocks = blocks[_lowest_rows(floors)]
            nodes = layout.nodes_in(blocks)
            if layout.tree is not None:  # its blocks may owe their floors to parents outside them
                nodes = np.concatenate([nodes, *layout.ends(layout.edges_in(blocks))])
            nodes = self._only_candidates(nodes)
            first = nodes[self._scores(score, costs.lower, nodes).argmin(axis=0)]
            if not costs.known[first].all():
                self._cache.probe(first[~costs.known[first]], self._work.threads, self._work)
            nodes = nodes[costs.known[nodes]]
        return Incumbents(score, self._scores(score, costs.lower, nodes))

    def _least_edge(self, score: Score, incumbents: Incumbents, edges: Ints) -> None:
        work = self._work

        def hopeful(group: Ints, floors: Profiles) -> Ints:
            margin = incumbents.edge_margin(score.along(floors, work)[0])
            return group[margin.argsort()[: np.count_nonzero(margin <= 0)]]

        for batches in self._rounds():
            edges, margin = self._mattering(score, self._flat_floor, edges, incumbents.edge_margin)
            edges, done = self._cache.worth_profiles(edges[margin.argsort()], hopeful, work), []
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
            self._costs.update(work)

    def _nodes_within(self, excess: Gap) -> tuple[Ints, Ints]:
        """Return the nodes without excess, and the blocks that may hold other such sites."""
        blocks = self._all_blocks()
        blocks = blocks[self._score(excess, self._costs.floors, blocks) <= 0]
        nodes, members = self._nodes_in(blocks), []
        for batches in self._rounds():
            lower = self._score(excess, self._costs.lower, nodes)
            nodes, lower = nodes[lower <= 0], lower[lower <= 0]
            sure = self._upper(excess, nodes, lower) <= 0
            members.append(nodes[sure])
            nodes, lower = nodes[~sure], lower[~sure]
            if not len(nodes):
                break
            self._cache.probe(nodes[lower.argsort()], batches, self._work)
        return np.concatenate(members), blocks

    def _region(self, limits: Limits, nodes: Ints, edges: Ints, *, sort: bool = True) -> Region:
        """Add to the nodes within some limits the pieces of edges that are."""
        if not len(edges):
            return Region(nodes, Pieces.whole(edges))
        work, member = self._work, np.zeros(self._layout.n, bool)
        member[nodes] = True

        def pieces(group: Ints, profiles: Profiles) -> Pieces:
            u, v = self._layout.ends(group)
            return interior_pieces(group, limits.intervals(profiles, work)[0], member[u], member[v])

        whole = edges[:0]
        if sort:
            whole, edges = self._sort_edges(limits.excess, edges, pieces)
        parts = [found for _, found in self._cache.along(edges, pieces, work)]
        return Region(nodes, Pieces.joined([Pieces.whole(whole), *parts]))

    def _sort_edges(self, excess: Gap, edges: Ints, pieces: PieceFinder) -> tuple[Ints, Ints]:
        """Return the edges that are sure to have no excess anywhere, and the doubtful."""
        edges = edges[self._score(excess, self._flat_floor, edges) <= 0]
        sure = self._score(excess, self._costs.edge_ceiling, edges) <= 0
        return edges[sure], self._cache.worth_profiles(
            edges[~sure], lambda *lines: distinct(pieces(*lines).edges), self._work
        )

    def _rounds(self) -> Iterator[int]:
        """Yield how many searches each round may make: more, the longer a question takes."""
        for done in count():
            self._work.report(done, None)
            yield self._work.threads * (1 + done // 8)

    def _all_blocks(self) -> Ints:
        """Return the blocks that hold candidates, with their bounds up to date."""
        candidates, layout = self._candidates, self._layout
        if layout.n <= _FEW_NODES:
            self._cache.resolve(np.arange(layout.n), self._work)
        elif candidates is not None and len(candidates) <= LANES:
            self._cache.resolve(candidates, self._work)
        else:
            self._costs.update(self._work)
        if candidates is None:
            return np.arange(layout.blocks)
        return distinct(layout.block_of[candidates])

    def _only_candidates(self, nodes: Ints) -> Ints:
        return nodes if self._allowed is None else nodes[self._allowed[nodes]]

    def _nodes_in(self, blocks: Ints) -> Ints:
        return self._only_candidates(self._layout.nodes_in(blocks))

    def _edges_in(self, blocks: Ints) -> Ints:
        edges = self._layout.edges_in(blocks) if self._on_edges else blocks[:0]
        return edges if isinstance(self._edges, bool) else edges[self._edges[edges]]

    def _upper(self, gap: Gap, nodes: Ints, lower: Floats) -> Floats:
        upper, unknown = lower.copy(), ~self._costs.known[nodes]
        if unknown.any():
            upper[unknown] = self._score(gap, self._costs.upper, nodes[unknown])
        return upper

    def _flat_floor(self, edges: Ints) -> Floats:
        ends = self._costs.edge_floor(edges)
        return np.minimum(ends[:, 0], ends[:, 1])

    def _score(self, gap: Gap, bounds: Bounds, items: Ints) -> Floats:
        return self._scores(gap, bounds, items)[:, 0]

    def _scores(self, score: Score, bounds: Bounds, items: Ints) -> Floats:
        """Score the bounds of blocks, nodes or edges."""
        return self._in_chunks(lambda chunk: score.at(bounds(chunk)), items)

    def _mattering(
        self, score: Score, bounds: Bounds, items: Ints, margin: Callable[[Floats], Floats]
    ) -> tuple[Ints, Floats]:
        """Return the items whose bounds leave them no margin, and their margins."""
        if not len(items):
            return items, np.zeros(0)
        margins = self._in_chunks(lambda chunk: margin(score.at(bounds(chunk))), items)
        kept = margins <= 0
        return items[kept], margins[kept]

    def _in_chunks(self, job: Callable[[Ints], Floats], items: Ints) -> Floats:
        step = max(_CHUNK // self._costs.q, 1)
        if len(items) <= step:
            return job(items)
        chunks = [items[first : first + step] for first in range(0, len(items), step)]
        return np.concatenate(list(self._work.map(job, chunks, _CHUNK)))


class Unscreened(Screen):
    """The paper's method, which rules nothing out: every node is searched, every edge swept."""

    def tightest(self, gap: Gap) -> tuple[float, Region]:
        least = float(self.minimise(gap).values[0])
        return least, self.within(gap.limits(least))

    def nth_least(self, gap: Gap, place: int) -> float:
        return _nth(self._every_node(gap)[1][:, 0], place)

    def _least_node(self, score: Score) -> tuple[Incumbents, Ints]:
        nodes, scores = self._every_node(score)
        incumbents = Incumbents(score, scores)
        incumbents.offer_nodes(nodes, scores)
        return incumbents, np.arange(self._layout.blocks)

    def _least_edge(self, score: Score, incumbents: Incumbents, edges: Ints) -> None:
        work = self._work
        for group, found in self._cache.along(edges, lambda _, p: score.along(p, work), work):
            incumbents.offer_edges(group, *found)

    def _nodes_within(self, excess: Gap) -> tuple[Ints, Ints]:
        nodes, scores = self._every_node(excess)
        return nodes[scores[:, 0] <= 0], np.arange(self._layout.blocks)

    def _sort_edges(self, excess: Gap, edges: Ints, pieces: PieceFinder) -> tuple[Ints, Ints]:
        return edges[:0], edges

    def _every_node(self, score: Score) -> tuple[Ints, Floats]:
        nodes = self._only_candidates(np.arange(self._layout.n))
        self._cache.resolve(nodes, self._work)
        return nodes, self._scores(score, self._costs.lower, nodes)


def _lowest_rows(floors: Floats) -> Ints:
    """Return the lowest row of each column; among many, a few of the lowest, because the lowest
    floor is often that of a block in two distant parts, neither of them good.
    """
    turns = 1 if len(floors) < _MANY_BLOCKS else 4
    rows = [floors[first::turns].argmin(axis=0) * turns + first for first in range(turns)]
    return np.bincount(np.concatenate(rows)).nonzero()[0]


def _nth(values: Floats, place: int) -> float:
    return float(np.partition(values, place - 1)[place - 1])
