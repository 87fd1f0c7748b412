"""What a solve returns."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, frozen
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
    """A maximal closed piece of an edge that holds an interior point, perhaps only one."""

    edge: int
    u: Any
    v: Any
    key: Any
    start: float
    """The offset from u."""
    end: float


@dataclass(frozen=True, eq=False, repr=False)
class Site(Record):
    """A node, or a point inside an edge, with its costs. Fields of the other kind are None."""

    node: Any
    edge: int | None
    u: Any
    v: Any
    key: Any
    offset: float | None
    nearest_node: Any
    x: float | None
    y: float | None
    costs: Floats
    """Plain costs, in scenario order."""
    disutility: Floats
    """The criterion's values, from worst to best."""
    alpha: float
    """The least alpha that admits this site."""
    rank: int
    """The rank that sets ``alpha``, counted from 1."""
    scenario: Hashable
    """The scenario that holds that rank here."""

    def __repr__(self) -> str:
        from lexrob._results.text import site_text

        return site_text(self)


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


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """The lexicographic α-robust sites: nodes, and closed pieces of edges."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    ideal: Floats
    scenarios: tuple[Hashable, ...]
    nodes: tuple[Any, ...]
    segments: tuple[Segment, ...]
    best: Site
    """A site that attains ``alpha_min``, whatever alpha was asked for."""
    empty_at_rank: int | None
    """For an empty set, the rank at which the last sites fell out."""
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

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON. `from_dict` reads it back."""
        from lexrob._results.stored import result_dict

        return result_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """Restore a result from what `to_dict` gave."""
        from lexrob._results.stored import result_from_dict

        return result_from_dict(data)

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each robust node and each segment."""
        from lexrob._results.rows import frame, site_rows

        return frame(site_rows(self))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The robust set and the best site, as GeoJSON features in longitude and latitude."""
        from lexrob._results.geojson import feature_collection

        return feature_collection(self)

    def __repr__(self) -> str:
        from lexrob._results.text import result_text

        return result_text(self)

    def _repr_html_(self) -> str:
        from lexrob._results.notebook import result_html

        return result_html(self)
