"""What the engine and the writers ask of an objective."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.bounds import CostBounds
from lexrob._engine.costs.regions import RegionBounds
from lexrob._engine.costs.searched import EdgeEnds
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import Clients, Routes


class Objective(ABC):
    """A cost that never falls when a distance rises. Nothing else is assumed unless declared.

    A subclass is a dataclass, whose fields are the keywords of `Problem` that it needs.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    """Its name in a sentence."""
    definition: ClassVar[str]
    """Completes "A site's cost in a scenario is"."""
    trip: ClassVar[str]
    """What the cost measures, as in "5% of the average trip"."""
    per_unit: ClassVar[str]
    """Alpha for a unit of demand: a sentence with ``{amount}`` or ``{percent}``, or nothing."""
    additive: ClassVar[bool]
    """Whether the cost is a sum over the clients, so that it can be divided by their weight."""
    concave: ClassVar[bool]
    """Whether each cost is concave inside an edge, so that a node attains its least value."""
    needs_paths: ClassVar[bool]
    """Whether a client without a path makes the cost infinite."""
    is_share: ClassVar[bool] = False
    """Whether the cost is the demand that is left uncovered, which is shown as a share of all."""

    @property
    def keywords(self) -> dict[str, Any]:
        """The fields, as a result records them."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    @property
    def horizon(self) -> float:
        """The distance beyond which a client's cost rises no further."""
        return float("inf")

    @property
    def scale(self) -> float:
        """The most that a cost can be, as a multiple of the median's or of `unit_costs`."""
        return 1.0

    def named(self, scenarios: Sequence[Hashable]) -> "Objective":
        """Return the objective for the demand's scenarios, or refuse keywords that do not fit."""
        return self

    def of(self, scenarios: Ints) -> "Objective":
        """Return the objective for some of its scenarios."""
        return self

    def notes(self, weights: Weights, scenarios: Sequence[Hashable]) -> tuple[str, ...]:
        """Point out keywords that fit the demand, but are unlikely to be meant."""
        return ()

    def rates(self, weights: Weights) -> Floats | None:
        """Return the most that each cost rises when all distances rise by one, if it is bounded."""
        return None

    def unit_costs(self, distances: Floats) -> Floats:
        """Return what a unit of demand costs at some distances. An additive objective must."""
        raise NotImplementedError(f"{type(self).__name__} is additive, but has no unit_costs")

    @abstractmethod
    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        """Return (cells, scenarios, LANES), from a table that may be overwritten.

        Unless the objective is additive, all clients are in one cell.
        """

    @abstractmethod
    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile:
        """Return the costs inside an edge. ``masses`` are the weights of the clients' cells."""

    def cost_bounds(self, travel: Travel, weights: Weights, work: Work, sets: int) -> CostBounds:
        """Start to bound the costs, for one of some ``sets`` of lengths.

        Faster bounds that assume symmetry must ask `Travel.metric`.
        """
        return RegionBounds(self, travel, weights, work)
