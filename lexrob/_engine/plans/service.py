"""The table on which plans are searched: every candidate's distance from every client."""

from typing import NamedTuple

from lexrob._base.arrays import Floats, Ints


class Trips(NamedTuple):
    """The clients of a problem, and how far they are from the candidates."""

    clients: Ints
    """Rows of the problem's weights."""
    distances: Floats
    """(candidates, clients)."""
    today: Floats
    """From the nearest existing facility; infinite if none serves."""
