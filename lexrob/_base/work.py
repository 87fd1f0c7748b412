"""One call's threads, deadline, progress reports and counters."""

import logging
import math
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Self, TypeVar

from lexrob._base.arrays import Floats
from lexrob._base.limits import usable_cpus
from lexrob.kernels import LANES, new_table

Progress = Callable[[str, int, int | None], object]
T = TypeVar("T")
R = TypeVar("R")

_log = logging.getLogger("lexrob")
_WORTH_A_THREAD = 30_000
"""Jobs that touch fewer floats than this are over before a thread would have started."""
_REPORT_SECONDS = 0.2
"""After this long without a report, the next check repeats the last one."""


class Work:
    """A context for one public call. Its threads end with it, so forking afterwards is safe."""

    def __init__(
        self,
        threads: int | None = None,
        progress: Progress | None = None,
        time_limit: float | None = None,
    ) -> None:
        self.threads = threads or usable_cpus()
        self.counts: Counter[str] = Counter()
        self.seconds: dict[str, float] = {}
        self._progress = progress
        self._time_limit = time_limit
        self._started = time.monotonic()
        self._phase = "preparing"
        self._state: tuple[int, int | None] = 0, None
        self._reported = time.perf_counter()
        self._closed = False
        self._pool: Executor | None = None
        self._owner = threading.get_ident()
        self._tables: dict[tuple[int, int], Floats] = {}
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop the jobs that have not started, and wait for those that have."""
        self._closed = True
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Name and time a stretch of work. Phases do not nest."""
        self._phase, start = name, time.perf_counter()
        self.report(0, None)
        yield
        seconds = time.perf_counter() - start
        self.seconds[name] = self.seconds.get(name, 0.0) + seconds
        _log.debug("%s took %.3f s; %d searches so far", name, seconds, self.counts["searches"])
        self.report(1, 1)

    @contextmanager
    def limited(self, time_limit: float | None) -> Iterator[None]:
        """Apply a time limit within a block only. It still counts from the start of the call."""
        before, self._time_limit = self._time_limit, time_limit
        try:
            yield
        finally:
            self._time_limit = before

    def report(self, done: int, total: int | None) -> None:
        """Tell the caller how far the phase is, which is also their chance to cancel."""
        self._state = done, total
        self._stop_if_over()
        if self._progress is not None:
            self._progress(self._phase, done, total)
            self._reported = time.perf_counter()

    def check(self) -> None:
        """Stop if the time is up, or if the call that a job serves has ended.

        Any thread calls this between two short steps. The caller's own also reports progress.
        """
        self._stop_if_over()
        silent = time.perf_counter() - self._reported > _REPORT_SECONDS
        if silent and self._progress is not None and threading.get_ident() == self._owner:
            self.report(*self._state)

    def _stop_if_over(self) -> None:
        if self._closed:
            raise CancelledError
        limit = self._time_limit
        if limit is not None and time.monotonic() - self._started >= limit:
            raise TimeoutError(f"the time limit of {limit:g} s has passed")

    def count(self, **amounts: int) -> None:
        """Add to the counters, from any thread."""
        with self._lock:
            for name, amount in amounts.items():
                self.counts[name] += amount

    def table(self, n: int, which: int = 0) -> Floats:
        """Return one of this thread's scratch tables."""
        key = threading.get_ident(), which
        if key not in self._tables or len(self._tables[key]) < n:
            self._tables[key] = new_table(n)
        return self._tables[key][:n]

    def matrix(self, *shape: int) -> Floats:
        """Return this thread's scratch array, which is none of its tables."""
        size = math.prod(shape)
        return self.table(-(-size // LANES), -1).reshape(-1)[:size].reshape(shape)

    def map(self, job: Callable[[T], R], items: Sequence[T], size: float) -> Iterator[R]:
        """Run a job on each item and yield the results in order. A job touches ``size`` floats.

        A job that can take long must call `check`.
        """
        if len(items) > 1 and self.shares(size):
            results: Iterable[R] = self._in_pool(job, items)
        else:
            results = map(job, items)
        for result in results:
            self.check()
            yield result

    def run(self, job: Callable[[T], object], items: Sequence[T], size: float) -> None:
        """Like `map`, for jobs without a result."""
        deque(self.map(job, items, size), maxlen=0)

    @contextmanager
    def meanwhile(self, job: Callable[[], object], size: float) -> Iterator[bool]:
        """Have a job done by the end of a block. Yields whether another thread is doing it."""
        shared = self.shares(size)
        finish = partial(self._result, self._submit(job)) if shared else job
        yield shared
        finish()
        self.check()

    def shares(self, size: float) -> bool:
        """Return whether jobs of some size go to other threads. Those of a job never do."""
        if self.threads == 1 or size < _WORTH_A_THREAD or threading.get_ident() != self._owner:
            return False
        return threading.main_thread().is_alive()  # after that, Python refuses executors

    def _submit(self, job: Callable[[], R]) -> Future[R]:
        if self._pool is None:
            self._pool = futures.ThreadPoolExecutor(self.threads, "lexrob")
        return self._pool.submit(job)

    def _result(self, future: Future[R]) -> R:
        while not future.done() and not wait([future], _REPORT_SECONDS / 2).done:
            self.check()
        return future.result()

    def _in_pool(self, job: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        running: deque[Future[R]] = deque()
        try:
            for item in items:
                running.append(self._submit(partial(job, item)))
                if len(running) >= 4 * self.threads:
                    yield self._result(running.popleft())
            while running:
                yield self._result(running.popleft())
        finally:
            for future in running:
                future.cancel()
