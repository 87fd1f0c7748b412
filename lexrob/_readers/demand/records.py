"""Demand as a file lists it, before it is put on a network, and the options for reading it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError, check_choice, counted, some
from lexrob._base.limits import MAX_SCENARIOS, check_count, check_memory
from lexrob._base.spelling import bare
from lexrob._model.labels import Labels
from lexrob._model.network import DIRECTIONS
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

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) != getattr(DemandOptions, option):
                check_choice(option, value, choices)
        reach: object = self.max_snap
        if reach is not None and not (isinstance(reach, Real) and float(reach) >= 0):
            raise InputError(
                f"{bare('max_snap')} must be a distance of zero or more, not {reach!r}"
            )


@dataclass(frozen=True, eq=False)
class Points:
    """Locator given by coordinates."""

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
    """(rows, scenarios); or one weight a row, if there are ``groups``."""
    groups: Ints | None = None
    """The scenario of each row."""

    def add_up(self, bins: Ints, size: int) -> Floats:
        """Return (size, scenarios): the sum of the rows that fall in each bin."""
        q = len(self.scenarios)
        check_weights_fit(size, q)
        groups = np.arange(q) if self.groups is None else self.groups[:, None]
        cells = (bins[:, None] * q + groups).ravel()
        sums = np.bincount(cells, self.weights.ravel(), size * q)
        return sums.astype(np.float64, copy=False).reshape(size, q)


def check_weights_fit(nodes: int, scenarios: int) -> None:
    """Refuse a weight matrix that is past the limits, before it is made."""
    check_count(scenarios, MAX_SCENARIOS, "scenarios")
    check_memory(
        8 * nodes * scenarios,
        f"demand on {counted(nodes, 'node')} in {counted(scenarios, 'scenario')}",
        "Use fewer scenarios.",
    )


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
