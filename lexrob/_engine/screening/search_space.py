"""The allowed sites, level by level, and the rounds that narrow them down."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct, runs
from lexrob._base.work import Work
from lexrob._criterion.scores import Score
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.paths.levels import BLOCKS, DISTRICTS, NODES, count_items, node_starts, parents
from lexrob._engine.paths.search_plans import Undecided
from lexrob.kernels import LANES

_CHUNK = 2**16
_FEW_NODES = 8 * LANES
"""So few that searching from all of them takes less than the first bounds would."""

Bounds = Callable[[Ints], Floats]


class Allowed(NamedTuple):
    """Where a site may be."""

    nodes: Ints | None
    """Ascending; None for all."""
    edges: Bools | bool
    """The edges whose insides are allowed, or whether all are. Their ends must be too."""


class Sifted(NamedTuple):
    """What is left of a level's items after a look at their bounds."""

    kept: Ints
    doubtful: Ints
    """Those of them that tighter bounds may settle."""
    promising: int
    """How many of the first doubtful ones are worth searching from."""


class SearchSpace:
    """Some sites of an open cache, for one call's `Work`."""

    def __init__(self, cache: CostCache, allowed: Allowed, work: Work) -> None:
        self._cache, self._layout, self._costs = cache, cache.layout, cache.costs
        (self._candidates, self._edges), self._work = allowed, work
        self._allowed: Bools | None = None
        if self._candidates is not None:
            self._allowed = np.zeros(self._layout.n, bool)
            self._allowed[self._candidates] = True

    def start(self, *, above: bool = False) -> tuple[int, Ints]:
        """Return the coarsest level worth a look, and its items that hold allowed nodes."""
        candidates, layout, level = self._candidates, self._layout, self._costs.coarsest
        few = layout.n <= _FEW_NODES or (candidates is not None and len(candidates) <= LANES)
        if few or level == NODES:
            level, items = NODES, self.all_nodes()
            self._cache.resolve(items, self._work)
        elif candidates is None:
            items = np.arange(count_items(layout, level))
        else:
            items = (
                self._blocks if level == BLOCKS else distinct(parents(layout, BLOCKS, self._blocks))
            )
        self._costs.tighten(level, items, self._work, above=above, only_new=True)
        return level, items

    def narrow(
        self, level: int, items: Ints, sift: Callable[[int, Ints], Sifted], *, above: bool = False
    ) -> Ints:
        """Sift the items of each level in turn, until no node is in doubt.

        Returns the blocks that were kept. A level ends when its plan has no more searches.
        """
        costs, work, blocks = self._costs, self._work, self._blocks if level == NODES else items
        rounds, before = self.rounds(), np.inf
        while True:
            items, doubtful, promising = sift(level, items)
            if len(doubtful) and costs.tighten(level, doubtful, work, above=above):
                continue
            doubt = Undecided(level, doubtful, promising, before, self._allowed, costs.known)
            if len(doubtful) and (searches := costs.plan.for_doubtful(doubt, next(rounds))):
                self._cache.probe(searches, work)
                costs.tighten(level, doubtful, work, above=above)
                before = len(doubtful)
            elif level == NODES:
                return blocks
            else:
                blocks, items = np.sort(items), self.children(level, np.sort(items))
                level, before = level - 1, np.inf
                costs.tighten(level, items, work, above=above, only_new=True)

    def sample(self, level: int, items: Ints) -> None:
        """Search from a site in each of the first few items."""
        doubt = Undecided(level, items, 0, np.inf, self._allowed, self._costs.known)
        self._cache.probe(self._costs.plan.sample(doubt, 1), self._work)
        self._costs.tighten(level, items, self._work, above=False)

    def rounds(self) -> Iterator[int]:
        """Yield how many searches each round may make: more, the longer a question takes."""
        for done in count():
            self._work.report(done, None)
            yield self._work.threads * (1 + done // 12)

    def all_nodes(self) -> Ints:
        """Return the allowed nodes."""
        return np.arange(self._layout.n) if self._candidates is None else self._candidates

    def allowed(self, nodes: Ints) -> Ints:
        """Return those of some nodes that are allowed."""
        return nodes if self._allowed is None else nodes[self._allowed[nodes]]

    def children(self, level: int, items: Ints) -> Ints:
        """Return the items of the next finer level that hold allowed nodes."""
        if level == BLOCKS:
            return self.allowed(self._layout.nodes_in(items))
        blocks = runs(self._layout.district_starts, items)
        return blocks if self._candidates is None else blocks[self.sizes(BLOCKS, blocks) > 0]

    def sizes(self, level: int, items: Ints) -> Ints:
        """Return the number of allowed nodes in each of some items."""
        if level == NODES:
            return np.ones_like(items)
        starts = node_starts(self._layout, level)
        first, stop = starts[items], starts[items + 1]
        if self._candidates is None:
            return stop - first
        return self._candidates.searchsorted(stop) - self._candidates.searchsorted(first)

    def blocks_in(self, level: int, items: Ints) -> Ints:
        """Return the blocks of some districts, or some blocks themselves."""
        return self.children(level, items) if level == DISTRICTS else items

    def edges_in(self, blocks: Ints) -> Ints:
        """Return the allowed edges of some blocks."""
        if self._edges is False:
            return blocks[:0]
        edges = self._layout.edges_in(blocks)
        return edges if self._edges is True else edges[self._edges[edges]]

    def tighten_ends(self, edges: Ints, *, above: bool = False, only_new: bool = False) -> bool:
        """Like `CostBounds.tighten`, for the ends of some edges."""
        if self._costs.tight or not len(edges):
            return False
        ends = distinct(np.sort(np.concatenate(self._layout.ends(edges))))
        return self._costs.tighten(NODES, ends, self._work, above=above, only_new=only_new)

    def tighten_edges(self, edges: Ints, *, above: bool = False) -> bool:
        """Tighten some edges' ends or, once that is done, the edges themselves."""
        costs, work = self._costs, self._work
        return self.tighten_ends(edges, above=above) or costs.tighten_edges(
            edges, work, above=above
        )

    def lower(self, score: Score, level: int, items: Ints) -> Floats:
        """Score the lower bounds of some items."""
        return self.scores(score.at, partial(self._costs.lower, level), items)

    def upper(self, score: Score, level: int, items: Ints) -> Floats:
        """Score the upper bounds of some items."""
        return self.scores(score.at, partial(self._costs.upper, level), items)

    def scores(self, score: Callable[[Floats], Floats], bounds: Bounds, items: Ints) -> Floats:
        """Score the bounds of some items or edges, in chunks that stay in the cache."""
        step = max(_CHUNK // self._costs.q, 24)
        if len(items) <= step:
            return score(bounds(items))
        chunks = [items[first : first + step] for first in range(0, len(items), step)]
        return np.concatenate(list(self._work.map(lambda c: score(bounds(c)), chunks, _CHUNK)))

    @property
    def _blocks(self) -> Ints:
        """The blocks that hold allowed nodes."""
        if self._candidates is None:
            return np.arange(self._layout.blocks)
        return distinct(parents(self._layout, NODES, self._candidates))
