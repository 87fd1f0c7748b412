"""An instance's time limit. Compiling and loading kernels do not count against it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

GRACE = 2.0
"""The seconds that an instance has to stop by itself, before its worker is given up."""

SetAlarm = Callable[[float | None], None]
"""Has the worker given up after so many seconds. None cancels that."""


def timed_out(limit: float | None) -> str:
    """Say that an instance ran out of time."""
    return f"timed out: the time limit is {limit:g} s"


class Clock:
    """A ``progress`` callback that cancels the solve once its time is up."""

    def __init__(self) -> None:
        self._limit: float | None = None
        self._deadline = math.inf
        self._pauses, self._paused_at = 0, 0.0
        self._lock = threading.Lock()

    def __call__(self, *_: object) -> None:
        if not self._pauses and time.monotonic() > self._deadline:
            raise TimeoutError(timed_out(self._limit))

    @contextmanager
    def running(self, limit: float | None, set_alarm: SetAlarm) -> Iterator[None]:
        """Time one instance, and keep the alarm `GRACE` seconds behind its deadline."""
        from lexrob._base.compiling import around_compiler

        self._limit, self._pauses = limit, 0
        self._deadline = time.monotonic() + (math.inf if limit is None else limit)
        if limit is None:
            yield
            return
        set_alarm(limit + GRACE)
        try:
            with around_compiler(lambda: self._pause(set_alarm), lambda: self._resume(set_alarm)):
                yield
        finally:
            set_alarm(None)

    def _pause(self, set_alarm: SetAlarm) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._paused_at = time.monotonic()
                set_alarm(None)

    def _resume(self, set_alarm: SetAlarm) -> None:
        with self._lock:
            if self._pauses == 1:
                self._deadline += time.monotonic() - self._paused_at
                set_alarm(max(self._deadline - time.monotonic(), 0) + GRACE)
            # Another thread may have been compiling before this clock started.
            self._pauses = max(self._pauses - 1, 0)
