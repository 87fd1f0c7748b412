"""Lower bounds on median costs, with the sources of earlier searches as landmarks."""

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob.kernels import LANES, TAGS, Cells, median_bounds

_MOMENTS = 2**23
"""The most moments to keep, which bounds the memory when there are many scenarios."""
_ROWS = 2**16


class Landmarks:
    """The search from the outskirts, which is number 0, and others near their sources."""

    def __init__(self, table: Floats, moments: Floats, masses: Floats) -> None:
        """Start from the outskirts' table and their moments, as from `cell_moments`."""
        cells, q = masses.shape
        self._table, self._moments = table, moments
        self._room = max(min(TAGS // LANES, 2 + 2 * q, _MOMENTS // moments.size), 2)
        reach = np.zeros((self._room * LANES, -(-cells // LANES) * LANES))
        self._cells = Cells(masses, np.empty((self._room * LANES, cells, q)), reach)
        self._keys = np.empty(1 + max(len(table), min(self._room * len(table), _ROWS)), np.int64)
        """Ascending: ``search * n + node`` for each row of ``_near``."""
        self._near = np.empty((len(self._keys), LANES))
        self._keys[0], self._near[0] = -1, np.nan  # stands for the distances that are not kept
        self._searches, self._rows = 0, 1
        self.add(table, moments, self._keys[:0])

    def has_room(self, nodes: Ints) -> bool:
        """Return whether a search can be added, with its distances to some nodes."""
        return self._searches < self._room and self._rows + len(nodes) <= len(self._keys)

    def anew(self) -> "Landmarks":
        """Return a new start from the outskirts alone."""
        return Landmarks(self._table, self._moments, self._cells.masses)

    def add(self, table: Floats, moments: Floats, nodes: Ints) -> None:
        """Keep a search's moments, and its distances to some nodes in ascending order."""
        search, (masses, kept, reach) = self._searches, self._cells
        lanes = slice(search * LANES, (search + 1) * LANES)
        kept[lanes] = moments.transpose(2, 0, 1)
        reach[lanes, : len(masses)] = np.einsum("lcs->lc", kept[lanes]) / masses.sum(axis=1)
        rows = slice(self._rows, self._rows + len(nodes))
        self._keys[rows], self._near[rows] = search * len(table) + nodes, table.take(nodes, 0)
        self._searches, self._rows = search + 1, rows.stop  # last, in case of an interrupt

    def bound_blocks(self, nodes: Ints, starts: Ints) -> Floats:
        """Bound runs of nodes that share their choice among the outskirts, which is quick."""
        return self._bounds(self._table.take(nodes, 0), np.zeros(1, np.int64), starts)

    def bound_nodes(self, nodes: Ints) -> Floats:
        """Bound nodes that each choose among all the landmarks near them, which is tight."""
        keys = self._keys[: self._rows]
        wanted = np.arange(self._searches)[:, None] * len(self._table) + nodes
        rows = keys.searchsorted(wanted, "right") - 1
        rows *= keys[rows] == wanted
        searches = np.concatenate([[0], np.flatnonzero(rows.any(axis=1))])
        distances = self._near.take(rows[searches].T, 0)
        distances[:, 0] = self._table.take(nodes, 0)
        return self._bounds(distances.reshape(len(nodes), -1), searches, np.arange(len(nodes) + 1))

    def _bounds(self, distances: Floats, searches: Ints, starts: Ints) -> Floats:
        landmarks = (searches[:, None] * LANES + np.arange(LANES)).ravel()
        bounds = np.empty((len(distances), self._cells.masses.shape[1]))
        median_bounds(distances, landmarks, starts, self._cells, bounds)
        return bounds
