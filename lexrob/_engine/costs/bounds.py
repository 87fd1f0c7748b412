"""What the rest of the engine may ask about costs, whatever the network and the objective."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct, starts_of
from lexrob._base.work import Work
from lexrob._engine.paths.search_plans import Batch
from lexrob.kernels import Profiles

Profile = tuple[Floats, Floats]
"""One edge's fractions, and its costs there as (points, scenarios)."""


class Costs(ABC):
    """Bounds on every site's costs, which searches tighten until they are exact.

    Arrays of costs have a row for each node, block or edge, and a column for each scenario.
    `search` and `profiles` may run in several threads at once.
    """

    q: int
    known: Bools
    """The nodes whose lower bounds are their exact costs."""
    straight = False
    """Whether the costs along an edge are exactly the lines of `edge_floor`."""
    sharp = False
    """Whether the bounds are all but exact and distances are stored, so that any nodes may as
    well share a search."""
    concave = True
    """Whether each cost is concave along an edge, so that a node attains its least value."""

    @abstractmethod
    def update(self, work: Work) -> None:
        """Bring the bounds up to date, before a round of searches or a look at `floors`."""

    @abstractmethod
    def floors(self, blocks: Ints) -> Floats:
        """Bound from below all the nodes and edges of each block."""

    @abstractmethod
    def lower(self, nodes: Ints) -> Floats:
        """Bound nodes from below."""

    @abstractmethod
    def upper(self, nodes: Ints) -> Floats:
        """Bound nodes from above."""

    @abstractmethod
    def edge_floor(self, edges: Ints) -> Floats:
        """Return, as (edges, 2, scenarios), the two ends of a line that lies below each cost."""

    @abstractmethod
    def edge_ceiling(self, edges: Ints) -> Floats:
        """Bound all the points of each edge from above."""

    @abstractmethod
    def search(self, batch: Batch, work: Work) -> None:
        """Make the batch's sources known."""

    @abstractmethod
    def profiles(self, edges: Ints, batch: Batch, work: Work) -> list[Profile]:
        """Return the exact costs along edges whose ends are among the batch's sources."""


class Stacked(Costs):
    """Groups of scenarios that differ in their lengths, side by side."""

    def __init__(self, groups: Sequence[Costs], scenarios: Sequence[Ints]) -> None:
        self._groups = groups
        self._order = np.argsort(np.concatenate(scenarios))
        self.q = len(self._order)
        self.known = np.logical_and.reduce([group.known for group in groups])
        self.straight, self.concave = groups[0].straight, groups[0].concave

    def _join(self, parts: Sequence[Floats]) -> Floats:
        return np.concatenate(parts, axis=-1).take(self._order, axis=-1)

    def update(self, work: Work) -> None:
        for group in self._groups:
            work.check()
            group.update(work)
        self.known = np.logical_and.reduce([group.known for group in self._groups])

    def floors(self, blocks: Ints) -> Floats:
        return self._join([group.floors(blocks) for group in self._groups])

    def lower(self, nodes: Ints) -> Floats:
        return self._join([group.lower(nodes) for group in self._groups])

    def upper(self, nodes: Ints) -> Floats:
        return self._join([group.upper(nodes) for group in self._groups])

    def edge_floor(self, edges: Ints) -> Floats:
        return self._join([group.edge_floor(edges) for group in self._groups])

    def edge_ceiling(self, edges: Ints) -> Floats:
        return self._join([group.edge_ceiling(edges) for group in self._groups])

    def search(self, batch: Batch, work: Work) -> None:
        for group in self._groups:
            work.check()
            group.search(batch, work)
        self.known[batch.sources] = True

    def profiles(self, edges: Ints, batch: Batch, work: Work) -> list[Profile]:
        by_group = list(work.map(lambda group: group.profiles(edges, batch, work), self._groups, 0))
        self.known[batch.sources] = True
        overlaid = work.map(overlay, list(zip(*by_group, strict=True)), 0)
        return [(fractions, values.take(self._order, 1)) for fractions, values in overlaid]


def overlay(parts: Sequence[Profile]) -> Profile:
    """Put profiles of one edge side by side, cut at all their points."""
    fractions = distinct(np.sort(np.concatenate([part[0] for part in parts])))
    return fractions, np.concatenate([values_at(part, fractions) for part in parts], axis=1)


def values_at(profile: Profile, where: Floats) -> Floats:
    """Return the costs at some fractions of an edge."""
    fractions, values = profile
    right = np.minimum(fractions.searchsorted(where, "right"), len(fractions) - 1)
    width = fractions[right] - fractions[right - 1]
    share = np.divide(where - fractions[right - 1], width, np.ones(len(where)), where=width > 0)
    found: Floats = (1 - share[:, None]) * values[right - 1] + share[:, None] * values[right]
    return found


def packed(profiles: Sequence[Profile]) -> Profiles:
    """Pack the profiles of several edges for the kernels."""
    fractions, values = zip(*profiles, strict=True)
    starts = starts_of(np.array([len(points) for points in fractions]))
    return Profiles(starts, np.concatenate(fractions), np.concatenate(values))


def unpacked(profiles: Profiles, edge: int) -> Profile:
    """Return the profile of one of the packed edges."""
    points = slice(profiles.starts[edge], profiles.starts[edge + 1])
    return profiles.fractions[points], profiles.values[points]


def chords(ends: Floats) -> Profiles:
    """Pack straight lines, given as (edges, 2, scenarios)."""
    fractions = np.zeros(2 * len(ends))
    fractions[1::2] = 1.0
    return Profiles(np.arange(0, len(fractions) + 1, 2), fractions, ends.reshape(-1, ends.shape[2]))
