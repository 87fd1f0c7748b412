"""What counts as a tie."""

import numpy as np

from lexrob._base.arrays import Floats, Ints

TIE = 1e-12
"""Values within this share of the costs being compared are tied."""
NOISE = 0.01
"""Differences within this share of a tie's tolerance come from rounding alone."""
SNAP = 1e-9
"""Offsets within this share of an edge's length from its ends are at the ends."""


def leximax_rows(disutility: Floats, tolerance: Floats | float) -> Ints:
    """Return the positions of the lexicographically least rows, ties included."""
    rows = np.arange(len(disutility))
    for rank in disutility.T:
        if len(rows) <= 1:
            break
        values = rank[rows]
        rows = rows[values <= values.min() + tolerance]
    return rows


def tied_places(keys: list[Floats], tolerance: float) -> Ints:
    """Number rows in the order of some keys. Those that tie on every key share a number."""
    places = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        order = np.lexsort((key, places))
        apart = (np.diff(places[order]) > 0) | (np.diff(key[order]) > tolerance)
        places[order[1:]] = apart.cumsum()
        places[order[:1]] = 0
        if apart.all():
            break
    return places
