"""An instance's time limit. Compiling and loading kernels do not count against it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lexrob._batch.messages import Alarm, timed_out

GRACE = 2.0
"""The seconds that an instance has to stop by itself, before its worker is given up."""


class Clock:
    """A ``progress`` callback that cancels the solve once its time is up."""

    def __init__(self) -> None:
        self._limit: float | None = None
        self._deadline = math.inf
        self._pauses = 0
        self._paused_at = 0.0
        self._lock = threading.Lock()

    def __call__(self, *_: object) -> None:
        if not self._pauses and time.monotonic() > self._deadline:
            raise TimeoutError(timed_out(self._limit))

    @contextmanager
    def running(self, limit: float | None, send: Callable[[Alarm], None]) -> Iterator[None]:
        """Time one instance, and keep the worker's keeper told of when to give up on it."""
        self._limit, self._pauses = limit, 0
        self._deadline = time.monotonic() + (math.inf if limit is None else limit)
        if limit is None:
            yield
            return
        from lexrob._base.compiling import around_compiler

        send(self._alarm())
        with around_compiler(lambda: self._pause(send), lambda: self._resume(send)):
            yield

    def _alarm(self) -> Alarm:
        left = max(self._deadline - time.monotonic(), 0) + GRACE
        return Alarm(min(left, threading.TIMEOUT_MAX), self._limit)

    def _pause(self, send: Callable[[Alarm], None]) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._paused_at = time.monotonic()
                send(Alarm(None))

    def _resume(self, send: Callable[[Alarm], None]) -> None:
        with self._lock:
            if self._pauses == 1:
                self._deadline += time.monotonic() - self._paused_at
                send(self._alarm())
            # Another thread may have been compiling before this clock started.
            self._pauses = max(self._pauses - 1, 0)
