"""What the engine and the writers ask of an objective."""

from abc import ABC, abstractmethod
from typing import ClassVar

from lexrob._base.work import Work
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.distances import Paths


class Objective(ABC):
    """A cost that never falls when a distance rises. Nothing else is assumed unless declared."""

    name: ClassVar[str]
    definition: ClassVar[str]
    """Completes "A site's cost in a scenario is"."""
    trip: ClassVar[str]
    """What the cost measures, as in "5% of the average trip"."""
    per_unit: ClassVar[str]
    """A sentence on what an ``{amount}`` of alpha is for a unit of demand."""
    additive: ClassVar[bool]
    """Whether the cost is a sum over the clients, so that it can be divided by their weight."""
    concave: ClassVar[bool]
    """Whether each cost is concave inside an edge, so that a node attains its least value."""

    @abstractmethod
    def cost_bounds(self, paths: Paths, weights: Weights, work: Work) -> CostBounds:
        """Start to bound the costs on one set of lengths, which are the same both ways."""
