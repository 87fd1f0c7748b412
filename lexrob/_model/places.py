"""Places on a network that a user names, and the parts of it where a site may go."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._model.geometry import Lines


class Part(NamedTuple):
    """The nodes and the edges to which points may move."""

    nodes: Bools
    edges: Bools


class SnapRule(NamedTuple):
    """How points come onto a network. Places follow the rule that the demand was read with."""

    to: str = "node"
    reach: float | None = None
    """The longest move allowed, if the user has set one."""
    part: Part | None = None


@dataclass(frozen=True, eq=False)
class Places:
    """Nodes, and points strictly inside edges, in the order given. Several may coincide."""

    nodes: Ints
    """-1 for a place inside an edge."""
    edges: Ints
    offsets: Floats
    """From the edge's u. This and ``edges`` count only where ``nodes`` is -1."""
    names: tuple[str | None, ...]
    moves: Floats
    """How far each place was moved to reach the network."""
    notes: tuple[str, ...] = ()

    @property
    def inside(self) -> tuple[Ints, Floats]:
        """The edges and offsets of the places that are inside edges."""
        return self.edges[self.nodes < 0], self.offsets[self.nodes < 0]

    @property
    def spots(self) -> NDArray[np.complex128]:
        """A number for each place, which is the same for those that coincide."""
        return np.where(self.nodes < 0, -1 - self.edges + 1j * self.offsets, self.nodes)


class Stretches(NamedTuple):
    """Closed pieces of edges, between two offsets."""

    edges: Ints
    start: Floats
    end: Floats


@dataclass(frozen=True, eq=False)
class AllowedPart:
    """Where a site may go."""

    nodes: Bools
    stretches: Stretches
    """Maximal, and in order. A node at which one begins or ends is among ``nodes``."""
    outline: Lines | None = None
    """The rings of the area that was given, in the network's coordinates."""
    notes: tuple[str, ...] = ()
