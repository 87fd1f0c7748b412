"""An instance's time limit. Compiling and loading kernels do not count against it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")
SetAlarm = Callable[[float | None], object]
"""Is told in how many seconds an instance will count as stuck. None cancels that."""
GRACE = 2.0
"""The seconds that an instance has to stop by itself."""
TIMED_OUT = "timed out: the time limit is {:g} s"


class StuckError(TimeoutError):
    """An instance did not stop at its time limit, and its thread was left running."""


class Clock:
    """A ``progress`` callback that cancels the solve once its time is up."""

    def __init__(self) -> None:
        self._limit, self._deadline = math.inf, math.inf
        self._pauses, self._paused_at = 0, 0.0
        self._lock = threading.Lock()

    def __call__(self, *_: object) -> None:
        if not self._pauses and time.monotonic() > self._deadline:
            raise TimeoutError(TIMED_OUT.format(self._limit))

    def watch(self, job: Callable[[], T], limit: float, set_alarm: SetAlarm) -> T:
        """Run a job. With a limit it gets a thread of its own, so that it can be given up."""
        if limit == math.inf:
            self._deadline = math.inf
            return job()
        future: Future[T] = Future()

        def run() -> None:
            try:
                future.set_result(job())
            except BaseException as error:
                future.set_exception(error)

        with self.running(limit, set_alarm):
            threading.Thread(target=copy_context().run, args=[run], daemon=True).start()
            while not wait([future], 0.1).done:
                if not self._pauses and time.monotonic() > self._deadline + GRACE:
                    raise StuckError(TIMED_OUT.format(limit))
        return future.result()

    @contextmanager
    def running(self, limit: float, set_alarm: SetAlarm) -> Iterator[None]:
        """Time one instance, and keep the alarm `GRACE` seconds behind its deadline."""
        from lexrob._base.compiling import around_compiler

        self._limit, self._deadline, self._pauses = limit, time.monotonic() + limit, 0
        set_alarm(limit + GRACE)
        try:
            with around_compiler(lambda: self._pause(set_alarm), lambda: self._resume(set_alarm)):
                yield
        finally:
            set_alarm(None)

    def _pause(self, set_alarm: SetAlarm) -> None:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.monotonic()
                set_alarm(None)
            self._pauses += 1

    def _resume(self, set_alarm: SetAlarm) -> None:
        with self._lock:
            if self._pauses == 1:
                self._deadline += time.monotonic() - self._paused_at
                set_alarm(max(self._deadline - time.monotonic(), 0) + GRACE)
            self._pauses = max(self._pauses - 1, 0)  # another thread may have begun before us
