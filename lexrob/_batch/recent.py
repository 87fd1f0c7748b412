"""A cache that stays within a budget, however long the batch."""

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

V = TypeVar("V")


class Recent(Generic[V]):
    """The most recently used values whose sizes fit in a budget. The last one always stays."""

    def __init__(self, budget: float) -> None:
        self._budget = budget
        self._items: dict[Hashable, tuple[V, float]] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> V | None:
        """Return a value, or None if it is not held."""
        with self._lock:
            if key not in self._items:
                return None
            self._items[key] = self._items.pop(key)
            return self._items[key][0]

    def put(self, key: Hashable, value: V, size: float = 1) -> list[V]:
        """Hold a value, and return those that had to go."""
        with self._lock:
            self._items.pop(key, None)
            self._items[key] = value, size
            excess = sum(size for _, size in self._items.values()) - self._budget
            gone = []
            while excess > 0 and len(self._items) > 1:
                oldest, size = self._items.pop(next(iter(self._items)))
                gone.append(oldest)
                excess -= size
            return gone

    def discard(self, key: Hashable) -> None:
        """Let go of a value, if it is held."""
        with self._lock:
            self._items.pop(key, None)

    def clear(self) -> list[V]:
        """Let go of all values, and return them."""
        with self._lock:
            items, self._items = self._items, {}
        return [value for value, _ in items.values()]
