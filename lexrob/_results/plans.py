"""The data that `solve_plans` and `solve_milp` return."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lexrob._base.arrays import Floats, Ints
from lexrob._base.words import listed, number
from lexrob._results.cost_scale import CostScale
from lexrob._results.records import (
    Context,
    Place,
    Record,
    Settings,
    Stats,
    distinct_names,
    site_name,
)

EXISTING, UNCOVERED = -1, -2
OTHERWISE = {EXISTING: "existing facilities", UNCOVERED: "not covered"}
"""What stands for the site of a client that none of a plan's sites serves."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Record):
    """Several sites that open together, or a solution of a model, with its costs.

    Attributes
    ----------
    sites, x
        The sites' node labels, or the model's variables. The other is None. A candidate inside
        an edge has no label, and its entry of ``places`` stands for it, after the nodes.
    places
        For each site, the fields of a `Site` that say where it is and what it is called.
    shares, idle
        For each site, the share of all scenarios' demand that it serves, and whether the plan
        would cost the same without it, as it does if the site serves nobody.
    costs, disutility, alpha, rank, scenario
        As for `Site`.
    """

    sites: tuple[Any, ...] | None
    x: Floats | None
    costs: Floats
    disutility: Floats
    alpha: float
    rank: int
    scenario: Hashable
    places: tuple[Place, ...] = ()
    shares: tuple[float, ...] = ()
    idle: tuple[bool, ...] = ()

    def __repr__(self) -> str:
        names = flagged(self, map(site_name, self.places))
        what = "; ".join(names) if self.x is None else f"x = {listed(self.x.tolist(), number)}"
        return f"<Plan of {what}>"


def flagged(plan: Plan, names: Iterable[str]) -> list[str]:
    """Add to the names of a plan's sites why it does not need some of them."""
    return [
        f"{name} ({'adds nothing' if share else 'serves nobody'})" if idle else name
        for name, share, idle in zip(names, plan.shares, plan.idle, strict=True)
    ]


class Allocation(NamedTuple):
    """Who serves whom in the best plan. Each array has a row for each client."""

    nodes: Ints
    """As the problem's weights number them."""
    labels: tuple[Any, ...]
    """None for a client inside an edge."""
    xy: Floats | None
    demand: Floats
    """The mean over the scenarios."""
    site: Ints
    """A position in the plan, or a key of `OTHERWISE`."""
    distance: Floats
    """From the nearest facility."""


class PlanDetails(NamedTuple):
    """The question and the places behind plans of sites. A model's plans have none."""

    settings: Settings
    context: Context
    existing: tuple[Place, ...]
    clients: Allocation

    @property
    def cost_scale(self) -> CostScale:
        """What turns the plans' costs into trips or shares."""
        return CostScale.under(self.settings, self.context)


@dataclass(frozen=True, eq=False, repr=False)
class PlansRecord(Record):
    """The data of a `PlanResult`."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    alpha_min_bounds: tuple[float, float]
    proven: bool
    ideal: Floats
    scenario_optima: Floats
    scenarios: tuple[Hashable, ...]
    best: Plan
    plans: tuple[Plan, ...]
    notes: tuple[str, ...]
    criterion: str
    ranks: int
    top: int | None
    stats: Stats = field(compare=False)
    _details: PlanDetails | None = field(compare=False)

    @property
    def site_counts(self) -> dict[Any, int]:
        """In how many of ``plans`` each site is, from the most frequent."""
        return dict(Counter(site for plan in self.plans for site in plan.sites or ()).most_common())


def details_of(result: PlansRecord) -> PlanDetails | None:
    """Return what a result knows of its network, which is not part of the public interface."""
    return result._details  # noqa: SLF001


def numbered(result: PlansRecord) -> list[tuple[int | None, Plan]]:
    """Return the plans with their positions. The best comes first, even if it is not listed."""
    if result.plans and result.plans[0] is result.best:
        return [*enumerate(result.plans, 1)]
    return [(None, result.best), *enumerate(result.plans, 1)]


def place_counts(result: PlansRecord) -> Counter[Place]:
    """Count the listed plans that each place is in."""
    return Counter(place for plan in result.plans for place in plan.places)


def place_names(result: PlansRecord, details: PlanDetails) -> dict[Place, str]:
    """Name the sites of all the plans, no two alike."""
    places = [*dict.fromkeys(place for _, plan in numbered(result) for place in plan.places)]
    return dict(zip(places, distinct_names(places, details.context.shown_unit), strict=True))


def server_names(result: PlansRecord, details: PlanDetails) -> dict[int, str]:
    """Name what `Allocation.site` can hold."""
    names = place_names(result, details)
    return dict(enumerate(names[place] for place in result.best.places)) | OTHERWISE
