"""Tables that hold rows only for the items that have any."""

import threading
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lexrob._base.arrays import Floats, Ints


class GrowingTable:
    """A table that grows. Its row 0 stands for every item that has none of its own."""

    def __init__(self, width: int, default: float, dtype: DTypeLike = np.float64) -> None:
        self.values: NDArray[Any] = np.full((1, width), default, dtype)
        self._size, self._lock = 1, threading.Lock()

    def append(self, rows: Floats) -> Ints:
        """Add rows, and return their numbers. Any thread may, while others read."""
        with self._lock:
            first, stop = self._size, self._size + len(rows)
            if stop > len(self.values):
                larger = np.empty_like(self.values, shape=(4 * stop, self.values.shape[1]))
                larger[:first] = self.values[:first]
                self.values = larger
            self.values[first:stop], self._size = rows, stop
        return np.arange(first, stop)

    def take(self, rows: NDArray[np.integer[Any]]) -> Floats:
        """Return some rows. Their numbers are read before the table, which may grow meanwhile."""
        return self.values.take(rows, 0)
