"""Bounds on costs: all that screening knows of the network and the objective."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile, overlay
from lexrob._engine.paths.levels import BLOCKS
from lexrob._engine.paths.search_plans import Search, SearchPlan


class CostBounds(ABC):
    """Bounds on every site's costs, which searches tighten until they are exact.

    Arrays of costs have a row for each item or edge, and a column for each scenario. The bounds
    of a block or a district hold for all its nodes and edges. Upper bounds need not hold for sites
    of infinite cost, which are never allowed. `search` and `profiles` may run in several threads.
    """

    q: int
    known: Bools
    """The nodes whose bounds are their exact costs."""
    plan: SearchPlan
    coarsest: int = BLOCKS
    """The level at which screening starts."""
    tight: bool = False
    """Whether the lower bounds of all nodes are as good as exact from the start."""
    straight: bool = False
    """Whether the costs along every edge are exactly the lines of `edge_floor`."""

    def tighten(
        self, level: int, items: Ints, work: Work, *, above: bool, only_new: bool = False
    ) -> bool:
        """Let earlier searches bound some items further. Returns whether there were any left.

        Upper bounds are left alone unless ``above``. With ``only_new``, so are the items that
        have had bounds before.
        """
        return False

    def tighten_edges(self, edges: Ints, work: Work, *, above: bool) -> bool:
        """Like `tighten`, for edges whose ends can be bounded no further. It may search."""
        return False

    def gather(self, blocks: Ints, work: Work) -> None:  # noqa: B027
        """Raise the lower bounds of some blocks to the least of their members'."""

    @abstractmethod
    def lower(self, level: int, items: Ints) -> Floats:
        """Bound items from below."""

    @abstractmethod
    def upper(self, level: int, items: Ints) -> Floats:
        """Bound items from above."""

    @abstractmethod
    def edge_floor(self, edges: Ints) -> Floats:
        """Return, as (edges, 2, scenarios), the two ends of a line that lies below each cost."""

    @abstractmethod
    def edge_ceiling(self, edges: Ints) -> Floats:
        """Bound all the points of each edge from above."""

    @abstractmethod
    def search(self, batch: Search, work: Work) -> None:
        """Make the batch's sources known."""

    @abstractmethod
    def profiles(self, edges: Ints, batch: Search, work: Work) -> list[Profile]:
        """Return the exact costs along edges whose ends are among the batch's sources."""


class StackedBounds(CostBounds):
    """Groups of scenarios that differ in their lengths, side by side."""

    def __init__(self, groups: Sequence[CostBounds], scenarios: Sequence[Ints]) -> None:
        self._groups = groups
        self._order = np.argsort(np.concatenate(scenarios))
        self.q = len(self._order)
        self.known = np.zeros_like(groups[0].known)
        self._note_known()
        self.straight = all(group.straight for group in groups)
        self.tight = all(group.tight for group in groups)
        self.coarsest = min(group.coarsest for group in groups)
        self.plan = next((group for group in groups if not group.tight), groups[0]).plan

    def _note_known(self) -> None:
        self.known[np.logical_and.reduce([group.known for group in self._groups])] = True

    def _join(self, parts: Sequence[Floats]) -> Floats:
        return np.concatenate(parts, axis=-1).take(self._order, axis=-1)

    def tighten(
        self, level: int, items: Ints, work: Work, *, above: bool, only_new: bool = False
    ) -> bool:
        def one(group: CostBounds) -> bool:
            return group.tighten(level, items, work, above=above, only_new=only_new)

        return any(list(work.map(one, self._groups, len(self.known))))

    def tighten_edges(self, edges: Ints, work: Work, *, above: bool) -> bool:
        changed = [group.tighten_edges(edges, work, above=above) for group in self._groups]
        if any(changed):
            self._note_known()
        return any(changed)

    def gather(self, blocks: Ints, work: Work) -> None:
        work.run(lambda group: group.gather(blocks, work), self._groups, len(self.known))

    def lower(self, level: int, items: Ints) -> Floats:
        return self._join([group.lower(level, items) for group in self._groups])

    def upper(self, level: int, items: Ints) -> Floats:
        return self._join([group.upper(level, items) for group in self._groups])

    def edge_floor(self, edges: Ints) -> Floats:
        return self._join([group.edge_floor(edges) for group in self._groups])

    def edge_ceiling(self, edges: Ints) -> Floats:
        return self._join([group.edge_ceiling(edges) for group in self._groups])

    def search(self, batch: Search, work: Work) -> None:
        work.run(lambda group: group.search(batch, work), self._groups, len(self.known))
        self._note_known()

    def profiles(self, edges: Ints, batch: Search, work: Work) -> list[Profile]:
        by_group = list(work.map(lambda group: group.profiles(edges, batch, work), self._groups, 0))
        self._note_known()
        by_edge = list(zip(*by_group, strict=True))
        return list(work.map(lambda parts: overlay(parts, self._order), by_edge, 0))
