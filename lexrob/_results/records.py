"""The data that a solve returns. `lexrob._results.public` adds the methods that write it."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, frozen
from lexrob._base.words import DIGITS, LONGEST_NAME, at_least, label, measure, number
from lexrob._model.geometry import Lines


class Record:
    """Base of frozen dataclasses that hold arrays: read-only, and equal when their fields are."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        values = (getattr(self, f.name) for f in fields(self) if f.compare)  # type: ignore[arg-type]
        return tuple(tuple(x.ravel().tolist()) if isinstance(x, np.ndarray) else x for x in values)


@dataclass(frozen=True, slots=True)
class Segment:
    """A maximal closed piece of an edge that holds an interior point, perhaps only one.

    Attributes
    ----------
    edge, u, v, key
        The edge's position in ``network.edges``, its ends, and its key among parallel edges.
    start, end
        The distances of the piece's ends from ``u``.

    Examples
    --------
    >>> import lexrob
    >>> lexrob.solve("examples/paper/edges.csv", "examples/paper/demand.csv", 45).segments[0].v
    'v2'
    """

    edge: int
    u: Any
    v: Any
    key: Any
    start: float
    end: float


@dataclass(frozen=True, eq=False, repr=False)
class Location:
    """Where a `Site` or a `Place` is."""

    node: Any
    edge: int | None
    u: Any
    v: Any
    key: Any
    offset: float | None
    nearest_node: Any
    x: float | None
    y: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Site(Location, Record):
    """A node, or a point inside an edge, with its costs.

    Attributes
    ----------
    node
        The node's label, or None inside an edge.
    edge, u, v, key, offset
        The edge, as for `Segment`, and the distance from ``u``. None at a node.
    nearest_node, x, y
        The nearest node, and the site's coordinates if the network has any.
    costs, disutility
        The plain costs in scenario order, and the criterion's values from worst to best.
    alpha, rank, scenario
        The least alpha that admits the site, the rank that sets it, counted from 1, and the
        scenario that holds that rank here.
    name, street
        The user's own name for a candidate, and the street with its nearest cross street. Each
        is None where unknown.

    Examples
    --------
    >>> import lexrob
    >>> lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv").evaluate("v1")
    <Site at node v1: robust from alpha = 35, set at rank 3 by scenario s2>
    """

    costs: Floats
    disutility: Floats
    alpha: float
    rank: int
    scenario: Hashable
    name: str | None = None
    street: str | None = None

    def __repr__(self) -> str:
        where = _with_street(self)
        if len(self.costs) == 1:
            return f"<Site {where}: cost {number(self.costs[0])}>"
        return (
            f"<Site {where}: robust from alpha = {at_least(self.alpha)}, "
            f"set at rank {self.rank} by scenario {label(self.scenario)}>"
        )


@dataclass(frozen=True, repr=False)
class Place(Location):
    """A site of a plan: the fields of a `Site` that say where it is and what it is called."""

    name: str | None
    street: str | None

    def __repr__(self) -> str:
        return f"<Place {_with_street(self)}>"


def _with_street(site: Site | Place) -> str:
    return place(site) + (f" ({label(site.street, LONGEST_NAME)})" if site.street else "")


def called(name: str | None, street: str | None) -> str:
    """Write a place's own name with its street, or whichever it has; "" if it has neither."""
    name, street = (label(text, LONGEST_NAME) if text else "" for text in (name, street))
    return f"{name} ({street})" if name and street else name or street


def site_name(site: Site | Place, unit: str | None = None) -> str:
    """Call a site by its names, or else by its node or edge."""
    return called(site.name, site.street) or exact_place(site, unit, 3)


def distinct_names(sites: Sequence[Site | Place], unit: str | None) -> list[str]:
    """Name sites for a table, and tell apart those that would have the same name."""
    names = [name_in_table(site, unit) for site in sites]
    uses = Counter(names)
    return [
        name if uses[name] == 1 else f"{name} ({exact_place(site, unit, 3)})"
        for name, site in zip(names, sites, strict=True)
    ]


def name_in_table(site: Site | Place, unit: str | None) -> str:
    """Like `site_name`, where a bare number would look like a position."""
    name = site_name(site, unit)
    return f"candidate {name}" if site.name and site.name.isdigit() else name


def place(site: Site | Place, unit: str | None = None, digits: int = DIGITS) -> str:
    """Say where a site is, as a phrase that starts with "at" or "on"."""
    if site.nearest_node is None:  # a row of a cost table
        return f"at alternative {label(site.node)}"
    named = "" if site.name is None else f"at candidate {label(site.name)}, "
    if site.edge is None or site.offset is None:
        return f"{named or 'at '}node {label(site.node)}"
    return f"{named}on {edge_name(site)}, {measure(site.offset, unit, digits)} from {label(site.u)}"


def exact_place(site: Site | Place, unit: str | None, digits: int = DIGITS) -> str:
    """Name a site's node, or its edge and offset, whatever else it is called."""
    return place(replace(site, name=None), unit, digits).removeprefix("at ")


def edge_name(where: Location | Segment) -> str:
    """Name the edge on which a site or a segment lies."""
    key = "" if where.key in (0, None) else f" (key {label(where.key)})"
    return f"the edge from {label(where.u)} to {label(where.v)}{key}"


@dataclass(frozen=True)
class Stats:
    """The work that one call did. What a problem already knew is not counted again."""

    searches: int = 0
    edges_swept: int = 0
    pieces: int = 0
    sweep_steps: int = 0
    interval_steps: int = 0
    find_steps: int = 0
    seconds: Mapping[str, float] = field(default_factory=dict)
    """By phase."""


@dataclass(frozen=True)
class Settings:
    """The question that a result answers."""

    criterion: str
    objective: str
    sites: str
    """"network", "nodes" or "candidates"."""
    ranks: int | None
    scenario_lengths: bool
    method: str
    alpha: float | tuple[float, ...] | str | None
    """As asked: None, a number, one number a rank, or text such as "5%"."""
    top: int | None
    direction: str = "ignore"
    existing: int = 0
    """How many facilities are held fixed."""
    limited: bool = False
    """Whether sites were limited to some edges or to an area."""
    radius: float | None = None
    order_weights: tuple[float, ...] | tuple[tuple[float, ...], ...] | None = None
    """As (terms,) or (terms, scenarios)."""


@dataclass(frozen=True, eq=False)
class Context:
    """What it takes to describe and to map a result without its network."""

    unit: str | None
    demand: Floats
    """Each scenario's total."""
    candidate_nodes: int
    candidate_length: float
    """Of all edges that could hold a site; 0 when only nodes can."""
    crs: str | None = None
    geographic: bool = False
    node_xy: Floats | None = None
    """A row for each of the result's nodes. None if the network has no coordinates."""
    segment_lines: Lines | None = None
    """A line for each of the result's segments, from its start to its end."""
    names: tuple[str | None, ...] = ()
    """One for each of the result's nodes and then each segment; empty if no candidate has any."""
    existing: tuple[str, ...] = ()
    """What to call each existing facility."""
    is_matrix: bool = False
    """Whether the network is a matrix of distances."""
    streets: tuple[str | None, ...] = ()
    """Like ``names``: each street with its nearest cross street; empty if the network has none."""
    trip_unit: str | None = None
    """The unit that the name of the length's column suggests, where ``unit`` is not known."""
    costs_today: Floats | None = None
    """The costs with the existing facilities alone, if there are any and they serve all."""

    @property
    def shown_unit(self) -> str | None:
        """The unit in which text gives offsets and lengths."""
        return self.unit or self.trip_unit


@dataclass(frozen=True, eq=False, repr=False)
class ResultRecord(Record):
    """The data of a `lexrob.Result`."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    ideal: Floats
    scenarios: tuple[Hashable, ...]
    nodes: tuple[Any, ...]
    segments: tuple[Segment, ...]
    best: Site
    empty_at_rank: int | None
    notes: tuple[str, ...]
    settings: Settings
    stats: Stats = field(compare=False)
    _context: Context = field(compare=False)

    @property
    def length(self) -> float:
        """The length of all segments."""
        return float(sum(segment.end - segment.start for segment in self.segments))

    @property
    def is_empty(self) -> bool:
        """Whether no site is robust at this alpha."""
        return not self.nodes and not self.segments


def context_of(result: ResultRecord) -> Context:
    """Return a result's context, which is not part of the public interface."""
    return result._context  # noqa: SLF001


def candidate_names(result: ResultRecord) -> tuple[str | None, ...]:
    """Return the name of each robust node and then of each segment, or None."""
    return context_of(result).names or (None,) * (len(result.nodes) + len(result.segments))


def street_names(result: ResultRecord) -> tuple[str | None, ...]:
    """Return the street of each robust node and then of each segment, or None."""
    return context_of(result).streets or (None,) * (len(result.nodes) + len(result.segments))


@dataclass(frozen=True, eq=False, repr=False)
class TableRecord(Record):
    """The data of a `TableResult`."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    ideal: Floats
    scenarios: tuple[Hashable, ...]
    alternatives: tuple[Any, ...]
    best: Any
    empty_at_rank: int | None
    criterion: str
    ranks: int | None
    notes: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether no row is robust at this alpha."""
        return not self.alternatives


AnyResult = ResultRecord | TableRecord
