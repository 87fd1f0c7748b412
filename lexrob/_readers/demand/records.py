"""Demand as a file lists it, before it is put on a network, and the options for reading it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints
from lexrob._base.checks import whole_number
from lexrob._base.errors import InputError, check_choice, counted, some
from lexrob._base.limits import MAX_SCENARIOS
from lexrob._base.spelling import bare
from lexrob._model.labels import Labels
from lexrob._model.network import DIRECTIONS
from lexrob._readers.tables.header import split_names
from lexrob._readers.tables.numbers import MARKS

CHOICES = {
    "snap": ("node", "edge"),
    "trip_end": ("origin", "destination", "both"),
    "decimal": MARKS,
    "period": ("hour", "weekday", "month"),
    "date_order": ("dmy", "mdy", "ymd"),
    "direction": DIRECTIONS,
}


@dataclass(frozen=True)
class DemandOptions:
    """The keywords of `read_demand`."""

    scenarios: Sequence[Hashable] | str | None = None
    sheet: str | int | None = None
    layer: str | None = None
    decimal: str | None = None
    blank_as_zero: bool = False
    snap: str = "node"
    max_snap: float | None = None
    largest_component: bool = False
    group_by: str | None = None
    period: str | None = None
    date_order: str | None = None
    weight: str | None = None
    trip_end: str = "origin"
    direction: str = "ignore"
    node_column: Hashable | None = None
    point_columns: Sequence[Hashable] | str | None = None
    resample: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) != getattr(DemandOptions, option):
                check_choice(option, value, choices)
        if self.point_columns is not None:
            names = split_names(self.point_columns)
            if not names or len(names) > 2 or len({*map(str, names)}) < len(names):
                raise InputError(
                    f"{bare('point_columns')} must name the columns of x and y, or one column "
                    f"of points, not {self.point_columns!r}"
                )
            if self.node_column is not None:
                raise InputError(f"give {bare('node_column')} or {bare('point_columns')}, not both")
        if self.resample is not None:
            whole_number("resample", self.resample, 1, MAX_SCENARIOS)
        if self.seed is not None:
            whole_number("seed", self.seed, 0)
            if self.resample is None:
                raise InputError(f"{bare('seed')} needs {bare('resample')}: nothing else is random")
        reach: object = self.max_snap
        if reach is not None and not (isinstance(reach, Real) and float(reach) >= 0):
            raise InputError(
                f"{bare('max_snap')} must be a distance of zero or more, not {reach!r}"
            )


@dataclass(frozen=True, eq=False)
class Points:
    """Places given by coordinates."""

    xy: Floats
    crs: str | None
    """None means the network's own system."""


@dataclass(frozen=True, eq=False)
class Records:
    """Rows of demand, each at a node or at a point."""

    name: str
    places: Ints | Points
    """Nodes are given by their positions."""
    scenarios: tuple[Hashable, ...]
    weights: Floats
    """(rows, scenarios); or one weight a row, if there are ``groups``. Never the user's array."""
    groups: Ints | None = None
    """The scenario of each row."""
    filled: Ints | None = None
    """The only rows that ``weights`` holds, if the others are zero. Never with ``groups``."""

    def weighted(self, by_row: Ints) -> Ints:
        """Keep, of a number for each row, those that go with the rows of ``weights``."""
        return by_row if self.filled is None else by_row[self.filled]

    def place_name(self, row: int, labels: Labels) -> str:
        """Name the place of a row of ``weights``, in a message."""
        row = row if self.filled is None else int(self.filled[row])
        if isinstance(self.places, Points):
            return f"the point {tuple(self.places.xy[row].tolist())} of {self.name}"
        return f"node {labels.label(int(self.places[row]))!r} of {self.name}"


def find_nodes(labels: Labels, ids: NDArray[Any]) -> Ints:
    """Return each id's node, or -1. Accents match whether composed or, as macOS has them, not."""
    found = labels.find(ids)
    if ids.dtype == labels.values.dtype == object:
        for form in "NFC", "NFD":
            rows = [row for row in np.flatnonzero(found < 0) if isinstance(ids[row], str)]
            found[rows] = labels.find([normalize(form, ids[row]) for row in rows])
    return found


def unknown_nodes(labels: Labels, unknown: NDArray[Any]) -> str:
    """Say that some ids are no node's, and what the network's ids look like."""
    distinct = list({repr(label): label for label in unknown.tolist()}.values())
    return (
        f"the network has no node {some(distinct)} ({counted(len(distinct), 'unknown id')}). "
        f"Its ids look like {some(labels.values[:3].tolist())}"
    )
