"""What a report says of the problem that was solved. Plain text."""

import numpy as np

from lexrob._api.problem_state import ProblemState
from lexrob._base.errors import counted
from lexrob._base.words import label, listed, measure, number
from lexrob._model.network import NetworkData
from lexrob._model.places import AllowedPart, Places
from lexrob._objectives import objective_class
from lexrob._results import sentences
from lexrob._results.cost_scale import CostScale
from lexrob._results.public import Result
from lexrob._results.records import context_of

_MOST_LISTED = 40
_CRITERIA = {
    "cost": "",
    "regret": " Its regret is how much more that is than the scenario's own best site would cost.",
    "relative_regret": " Its relative regret is the share by which that exceeds the cost of the "
    "scenario's own best site.",
}
_TRIPS = {
    "to_site": "from each client to the site",
    "from_site": "from the site to each client",
    "round_trip": "from the site to each client and back",
}


def measure_name(criterion: str, objective: str) -> str:
    """Name the values by which sites are ranked, for an axis."""
    uncovered = criterion == "cost" and objective_class(objective).is_share
    return "uncovered demand" if uncovered else sentences.criterion_name(criterion)


def cost_meaning(result: Result) -> str:
    """Complete the sentence "A site's cost in a scenario is"."""
    settings = result.settings
    within = "" if settings.radius is None else f" of {radius(result)}"
    trips = _TRIPS.get(settings.direction, "")
    nearer = " An existing facility serves a client instead if it is nearer."
    return (
        f"{objective_class(settings.objective).definition}{within}."
        f"{trips and f' Distances run {trips}.'}"
        f"{nearer * bool(settings.existing)}{_CRITERIA[settings.criterion]}"
    )


def facts(result: Result, state: ProblemState) -> list[str]:
    """Describe the question, the network, the facilities and the demand."""
    data, siting, ranks = state.data.labels.data, state.data.siting, result.settings.ranks
    unit = f"in {label(data.unit)}" if data.unit else "in the input's own unit"
    if data.trip_unit and not data.unit:
        unit = f"taken to be in {label(data.trip_unit)}, from the name of their column"
    totals = context_of(result).demand
    least, most = number(totals.min()), number(totals.max())
    found = [
        f"{sentences.question(result)}.",
        ranks and ranks < len(totals) and f"Ranks past rank {ranks:,} do not count.",
        f"{_network(data)} Lengths are {unit}.",
        _direction(siting.direction, data),
        CostScale.of(result).is_share
        and f"A client is covered if its distance is at most {radius(result)}.",
        siting.existing and _existing(context_of(result).existing),
        siting.allowed and _limits(siting.allowed, data),
        siting.candidates and _candidates(siting.candidates, state),
        f"Scenario{'s' * (len(totals) > 1)}: {listed(result.scenarios, most=_MOST_LISTED)}.",
        f"A scenario's total demand is {least if least == most else f'{least} to {most}'}.",
    ]
    return [fact for fact in found if isinstance(fact, str) and fact]


def radius(result: Result) -> str:
    """Write the radius, which is in the unit of the scenario lengths if there are any."""
    return measure(result.settings.radius or 0, CostScale.of(result).unit, 12)


def _network(data: NetworkData) -> str:
    if data.matrix is not None:
        return f"The network is a matrix of distances, of {data.matrix.size}, used as given."
    one_way = 0 if data.ways is None else int(np.isinf(data.ways).any(axis=1).sum())
    ways = f"{one_way:,} of them one-way" if one_way else "all two-way"
    nodes, edges = counted(len(data.labels), "node"), counted(len(data.length), "edge")
    return f"The network has {nodes} and {edges}, {ways}."


def _direction(direction: str, data: NetworkData) -> str:
    zones = counted(int(data.zones.sum()), "zone") if data.zones.any() else ""
    if direction == "ignore":
        crossing = zones and f", and paths may pass through the {zones}"
        ignored = (
            f"Direction is ignored: every edge is travelled both ways at one length{crossing}."
        )
        return ignored if data.is_directed else ""
    heeded = ", by each edge's own direction" if data.ways is not None else ""
    crossing = zones and f" No path passes through the {zones}."
    return f"Distances are measured {_TRIPS[direction]}{heeded}.{crossing}"


def _existing(names: tuple[str, ...]) -> str:
    stay = counted(len(names), "existing facility stays", "existing facilities stay")
    return f"{stay} open: {listed(names, most=_MOST_LISTED)}."


def _limits(part: AllowedPart, data: NetworkData) -> str:
    if data.matrix is not None:
        return "Sites are limited to the allowed area."
    edges, start, end = part.stretches
    length = float((end - start).sum())
    share = number(100 * length / (data.length.sum() or 1), 3)
    total = measure(length, data.unit or data.trip_unit)
    return (
        f"Sites are limited to {'the allowed area, with ' * (part.outline is not None)}"
        f"{counted(int(part.nodes.sum()), 'node')} and all or part of "
        f"{counted(len(np.unique(edges)), 'edge')}, of total length {total} "
        f"({share}% of the network). Travel is not limited."
    )


def _candidates(places: Places, state: ProblemState) -> str:
    candidates = state.candidates
    nodes = set(() if candidates.counted is None else candidates.counted.tolist())
    names = [name for node, name in candidates.names.items() if node in nodes]
    given = f", of {len(places.nodes):,} places listed" * (len(places.nodes) != candidates.size)
    named = f": {listed(names, most=_MOST_LISTED)}" if len(names) == candidates.size else ""
    return f"The choice is among {counted(candidates.size, 'candidate')}{given}{named}."
