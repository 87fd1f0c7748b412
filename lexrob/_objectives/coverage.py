"""Coverage: the demand that is farther from the site than a radius."""

from dataclasses import dataclass

from lexrob._base.arrays import Floats
from lexrob._base.checks import real_number
from lexrob._base.limits import MAX_COST
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile, step_profile
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.searched import EdgeEnds
from lexrob.kernels import REACH, Clients, Routes, cell_moments, coverage_along


@dataclass
class Coverage(Objective):
    """The demand that is left uncovered. A client at exactly the radius is covered."""

    radius: float

    name = title = "coverage"
    definition = "the demand that is left uncovered, because it is farther away than the radius"
    trip = "demand that is beyond the radius"
    per_unit = "That is {percent} percentage points of the demand left uncovered"
    additive = True
    concave = False
    needs_paths = False
    is_share = True

    def __post_init__(self) -> None:
        self.radius = real_number("radius", self.radius, MAX_COST)

    @property
    def horizon(self) -> float:
        return self.radius

    def unit_costs(self, distances: Floats) -> Floats:
        return (distances > self.radius * (1 + REACH)).astype(float)

    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        distances[clients.nodes] = self.unit_costs(distances[clients.nodes])
        return cell_moments(distances, clients)

    def profile(
        self, routes: Routes, clients: Clients, masses: Floats, ends: EdgeEnds, work: Work
    ) -> Profile:
        return step_profile(*coverage_along(routes, self.radius, clients, masses))
