"""The branches that a search has yet to explore."""

import heapq
from itertools import count

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._engine.plans.branching import Branch

MOST_BYTES = 2**28


class Frontier:
    """Hands out the most promising branches first, or the newest once memory runs short.

    Taking the newest finishes a branch before it starts another, and so adds only a few more.
    """

    def __init__(self, most_bytes: int) -> None:
        self._heap: list[tuple[float, int, Branch]] = []
        self._stack: list[Branch] = []
        self._taken: list[Branch] = []
        self._room, self._order = most_bytes, count(0, -1)

    def add(self, branches: list[Branch], promise: float) -> None:
        """Add the parts of one branch, which come before all those of a higher number."""
        for branch in branches:
            if _bytes(branch) > self._room or self._stack:
                self._stack.append(branch)
            else:
                self._room -= _bytes(branch)
                heapq.heappush(self._heap, (promise, next(self._order), branch))

    def take(self, most: int) -> list[Branch]:
        """Return the next few branches. Those that were taken before are done with."""
        if self._stack:
            self._taken = [self._stack.pop() for _ in range(min(most, len(self._stack)))]
        else:
            self._taken = [heapq.heappop(self._heap)[2] for _ in range(min(most, len(self._heap)))]
            self._room += sum(map(_bytes, self._taken))
        return self._taken

    def floors(self) -> Floats:
        """Return the floors of all branches that are not done with."""
        waiting = (entry[2] for entry in self._heap)
        return np.array([branch.floors for branch in (*self._taken, *self._stack, *waiting)])


def _bytes(branch: Branch) -> int:
    return branch.radii.nbytes + branch.floors.nbytes + branch.groups.sites.nbytes + 1000
