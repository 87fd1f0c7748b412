"""The robust set as a function of alpha."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.words import at_least, label, listed, number
from lexrob._results.document import Document
from lexrob._results.records import Record, Site, place

_SHORTLIST = 10


class Ramps(NamedTuple):
    """Pieces of edges along which the alpha that a point needs is a straight line.

    A piece of no width is a point that may need less than those on both sides of it.
    """

    edges: Ints
    offsets: Floats
    """(pieces, 2): where each piece starts and ends."""
    alphas: Floats
    """(pieces, 2): the alpha needed there."""

    def in_order(self) -> "Ramps":
        """Return the pieces by edge, and from each edge's start to its end."""
        order = np.lexsort((self.offsets[:, 1], self.offsets[:, 0], self.edges))
        return Ramps(self.edges[order], self.offsets[order], self.alphas[order])

    def lengths_within(self, alphas: Floats, tolerance: float, check: Callable[[], None]) -> Floats:
        """Return the length of all the points that each of some ascending alphas admits.

        The alphas that admit a part of a ramp make up a few blocks of 1, 2, 4 and so on. Over a
        block, the sum of such parts is a straight line. Running sums of slopes would cancel.
        """
        alphas, places = np.unique(alphas, return_inverse=True)
        low, high = np.minimum(*self.alphas.T), np.maximum(*self.alphas.T)
        width, count = self.offsets[:, 1] - self.offsets[:, 0], len(alphas)
        stop = alphas.searchsorted(high - tolerance)
        lengths = np.bincount(stop, width, count + 1)[:-1].cumsum(dtype=np.float64)
        first, ramps, size = alphas.searchsorted(low + tolerance, "right"), np.arange(len(low)), 1
        while (left := first < stop).any():
            check()
            first, stop, ramps = first[left], stop[left], ramps[left]
            odd_first, odd_stop = np.flatnonzero(first & 1), np.flatnonzero(stop & 1)
            blocks = np.r_[first[odd_first], stop[odd_stop] - 1]
            taken, block_of = ramps[np.r_[odd_first, odd_stop]], np.arange(count) // size
            ends = alphas[::size], np.r_[alphas[size - 1 : -1 : size], alphas[-1]]
            shares = ((end[blocks] - low[taken]) / (high[taken] - low[taken]) for end in ends)
            least, most = (np.bincount(blocks, s * width[taken], count)[block_of] for s in shares)
            past, span = alphas - ends[0][block_of], (ends[1] - ends[0])[block_of]
            lengths += least + (most - least) * (past / np.where(span > 0, span, 1.0))
            first, stop, size = (first + 1) >> 1, stop >> 1, 2 * size
        return np.maximum.accumulate(lengths)[places]


@dataclass(frozen=True, eq=False, repr=False)
class AlphaProfile(Record):
    """The first nodes to enter the robust set as alpha grows.

    Attributes
    ----------
    nodes
        In order of entry; those that enter together, in node order. A candidate inside an edge is
        a `Site`.
    alphas, lengths
        The alpha at which each node enters, and the length of the robust segments at that alpha.
    alpha_min
        The least alpha that admits any site.

    Examples
    --------
    >>> import lexrob
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> lexrob.alpha_profile(problem, top=2).nodes
    ('v1', 'v4')
    """

    nodes: tuple[Any, ...]
    alphas: Floats
    lengths: Floats
    alpha_min: float
    _ramps: Ramps = field(compare=False)
    _names: tuple[str | None, ...] = field(compare=False)
    _noun: str = field(compare=False)

    def __repr__(self) -> str:
        entries = list(zip(self.nodes, self.alphas, strict=True))
        shown = listed(entries, lambda entry: f"{entry[0]!r} at {number(entry[1])}")
        return f"<AlphaProfile from alpha_min = {number(self.alpha_min)}: {shown}>"

    def _repr_html_(self) -> str:
        noun, rest = self._noun.capitalize(), len(self.nodes) - _SHORTLIST
        title = f"{noun}s in order of entry, from alpha_min = {at_least(self.alpha_min)}"
        first = zip(names_of(self)[:_SHORTLIST], self.alphas, strict=False)
        grid = [[noun, "Robust from alpha"], *([name, at_least(alpha)] for name, alpha in first)]
        return Document(title, [grid, f"and {rest:,} more"] if rest > 0 else [grid]).html()


def ramps_of(profile: AlphaProfile) -> Ramps:
    """Return the ramps of every edge that a profile's last alpha reaches."""
    return profile._ramps.in_order()  # noqa: SLF001


def noun_of(profile: AlphaProfile) -> str:
    """Return what a profile ranks: "node" or "candidate"."""
    return profile._noun  # noqa: SLF001


def names_of(profile: AlphaProfile, prefix: str = "") -> list[str]:
    """Name each entry as the user does, or else by its place. ``prefix`` goes before a node."""
    return [
        label(name) if name else place(entry) if isinstance(entry, Site) else prefix + label(entry)
        for entry, name in zip(profile.nodes, profile._names, strict=True)  # noqa: SLF001
    ]
