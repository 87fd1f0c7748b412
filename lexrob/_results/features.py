"""The places of answers on a map, in the network's own coordinates."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._model.geometry import Geometry
from lexrob._results.records import Context, Settings
from lexrob._results.rows import OutputTable


class UnmappableError(InputError, AttributeError):
    """There is no place on the map. Also an AttributeError, so that ``hasattr`` can ask."""


class Features(NamedTuple):
    """A layer: a table, and the points of each of its rows. What comes last is drawn on top."""

    layer: str
    title: str
    settings: Settings
    context: Context
    table: OutputTable
    shapes: list[Floats]
    members: Mapping[str, Any] = {}
    """What GeoJSON says of the whole. ``id_type`` is by default that of the rows' nodes."""


def points_of(table: OutputTable) -> list[Floats]:
    """Return the shapes of rows that have an x and a y."""
    return [np.array([[row["x"], row["y"]]], np.float64) for row in table.rows]


def known_points(geometry: Geometry | None, purpose: str) -> Floats:
    """Return a network's known coordinates, and refuse one that has none."""
    if geometry is None or not (known := np.isfinite(geometry.xy).all(axis=1)).any():
        raise no_coordinates(purpose)
    return np.asarray(geometry.xy[known])


def drawn(points: Floats) -> Floats:
    """Return what there is to draw: nothing if a point is unknown, and one point if all are one."""
    if not np.isfinite(points).all():
        return points[:0]
    return points[:1] if (points == points[:1]).all() else points


def no_coordinates(purpose: str) -> UnmappableError:
    """Return the error for a network that cannot be put on a map."""
    return UnmappableError(
        f"{purpose} needs coordinates, and this network has none. Use a network file that has "
        "them, or ask for CSV or Excel"
    )
