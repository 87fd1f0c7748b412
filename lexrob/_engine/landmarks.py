"""Lower bounds on median costs, with the sources of earlier searches as landmarks."""

import numpy as np

from lexrob._arrays import Floats, Ints
from lexrob.kernels import LANES, TAGS, Cells, median_bounds

_MOMENTS = 2**23
"""The most moments to keep, which bounds the memory when there are many scenarios."""


class Landmarks:
    """The search from the outskirts, which is number 0, and some others near their sources."""

    def __init__(self, table: Floats, moments: Floats, masses: Floats, most_around: int) -> None:
        """Start from the outskirts' table and their moments, as from `cell_moments`."""
        cells, q = masses.shape
        room = max(min(TAGS // LANES, 2 + 2 * q, _MOMENTS // moments.size), 2)
        self._table, self._moments = table, moments
        reach = np.zeros((room * LANES, -(-cells // LANES) * LANES))
        self._cells = Cells(masses, np.empty((room * LANES, cells, q)), reach)
        self._near = np.empty((room, 1 + most_around, LANES))
        self._rows = np.empty((room, len(table)), np.int32)
        """Each node's row in ``_near``. Row 0 is for those whose distances are not kept."""
        self._count = 0
        self.add(table, moments, np.zeros(0, np.int64))

    @property
    def is_full(self) -> bool:
        """Whether there is no room to add a search."""
        return self._count == len(self._near)

    def anew(self) -> "Landmarks":
        """Return a new start from the outskirts alone."""
        return Landmarks(self._table, self._moments, self._cells.masses, self._near.shape[1] - 1)

    def add(self, table: Floats, moments: Floats, around: Ints) -> None:
        """Keep a search's moments and its distances to some nodes."""
        search, (masses, kept, reach) = self._count, self._cells
        lanes = slice(search * LANES, (search + 1) * LANES)
        kept[lanes] = moments.transpose(2, 0, 1)
        reach[lanes, : len(masses)] = np.einsum("lcs->lc", kept[lanes]) / masses.sum(axis=1)
        self._near[search, 0] = np.nan
        table.take(around, 0, self._near[search, 1 : 1 + len(around)], "clip")
        self._rows[search] = 0
        self._rows[search, around] = np.arange(1, 1 + len(around))
        self._count += 1

    def bound_blocks(self, nodes: Ints, starts: Ints) -> Floats:
        """Bound runs of nodes that share their choice among the outskirts, which is quick."""
        return self._bounds(self._table.take(nodes, 0), np.zeros(1, np.int64), starts)

    def bound_nodes(self, nodes: Ints) -> Floats:
        """Bound nodes that each choose among all the landmarks near them, which is tight."""
        rows = self._rows[: self._count].take(nodes, 1)
        searches = np.flatnonzero(rows.any(axis=1) | (np.arange(len(rows)) == 0))
        rows = rows[searches].T + searches * self._near.shape[1]
        distances = self._near.reshape(-1, LANES).take(rows, 0)
        distances[:, 0] = self._table.take(nodes, 0)
        return self._bounds(distances.reshape(len(nodes), -1), searches, np.arange(len(nodes) + 1))

    def _bounds(self, distances: Floats, searches: Ints, starts: Ints) -> Floats:
        landmarks = (searches[:, None] * LANES + np.arange(LANES)).ravel()
        bounds = np.empty((len(distances), self._cells.masses.shape[1]))
        median_bounds(distances, landmarks, starts, self._cells, bounds)
        return bounds
