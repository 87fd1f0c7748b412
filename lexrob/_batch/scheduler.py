"""Groups tasks into chunks for a pool, and tries once more those whose chunk failed."""

import logging
import time
from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from cachetools import LRUCache

from lexrob._base.spelling import SPELLER
from lexrob._batch.outcome import Outcome, describe
from lexrob._batch.pool import WorkerPool
from lexrob._batch.tasks import Task
from lexrob._batch.worker import Chunk, Reply

CHUNK_SECONDS = 0.2
LOOK_AHEAD, LOOK_AHEAD_BYTES = 64, 2**26
"""So many tasks are kept waiting, among which to find those that belong together."""
WAIT_SECONDS = 0.2
"""Windows cannot interrupt a wait, so Ctrl-C takes effect between two of them."""


class Scheduler:
    """Keeps a pool supplied with chunks of about `CHUNK_SECONDS` of work."""

    def __init__(self, pool: WorkerPool) -> None:
        self._pool, self._drawing_since = pool, 0.0
        self._waiting: list[Task] = []
        self._retries: list[Task] = []  # the first stays here while it runs, with nothing beside it
        self._running: dict[Any, tuple[list[Task], bool]] = {}
        self._done: SimpleQueue[Any] = SimpleQueue()
        self._seconds_a_problem: LRUCache[Hashable, float] = LRUCache(256)

    def run(self, tasks: Iterable[Task | Outcome]) -> Iterator[Outcome]:
        """Yield an outcome for each task, as they finish. Tasks are drawn as they are needed."""
        source, more = iter(tasks), True
        try:
            while more or self._waiting or self._retries or self._running:
                has_room = not self._retries and len(self._running) < self._pool.capacity()
                if not self._done.empty():
                    yield from self._receive()
                elif more and self._wants_more():
                    task = next(source, None)
                    more = task is not None
                    if isinstance(task, Outcome):
                        yield task
                    elif task is not None:
                        if not self._waiting:
                            self._drawing_since = time.monotonic()
                        self._waiting.append(task)
                elif self._retries and not self._running:
                    self._submit(self._retries[:1], is_retry=True)
                elif self._waiting and has_room:
                    self._submit(self._take_chunk(), is_retry=False)
                else:
                    yield from self._receive()
        finally:
            for future in self._running:
                with suppress(Exception):  # Dask's needs a connection
                    future.cancel()

    def _wants_more(self) -> bool:
        """Whether to draw another task. Those that come slowly are not held back for long."""
        return not self._waiting or (
            len(self._waiting) < LOOK_AHEAD
            and time.monotonic() < self._drawing_since + CHUNK_SECONDS
            and sum(task.size for task in self._waiting) < LOOK_AHEAD_BYTES
        )

    def _take_chunk(self) -> list[Task]:
        """Remove the oldest task and others of its kind, grouped by their problem."""
        kind, rest = self._waiting[0].kind, []
        most = max(CHUNK_SECONDS // self._seconds_a_problem.get(kind, CHUNK_SECONDS), 1)
        groups: dict[bytes, list[Task]] = {}
        for task in self._waiting:
            if task.kind == kind and (task.request.problem in groups or len(groups) < most):
                groups.setdefault(task.request.problem, []).append(task)
            else:
                rest.append(task)
        self._waiting, self._drawing_since = rest, time.monotonic()
        return [task for group in groups.values() for task in group]

    def _submit(self, tasks: list[Task], is_retry: bool, asked: bool = False) -> None:
        requests = [task.request for task in tasks]
        chunk = Chunk(tasks[0].network_key, requests, self._pool.threads, SPELLER.get())
        try:
            future = self._pool.submit(chunk, tasks[0].network, asked)
        except (Exception, CancelledError) as error:
            future = Future()
            future.set_exception(ChildProcessError(describe(error)))
        self._running[future] = tasks, is_retry
        future.add_done_callback(self._done.put)

    def _receive(self) -> Iterator[Outcome]:
        """Wait briefly for a chunk to end. Yield its outcomes, and put back its other tasks."""
        try:
            future = self._done.get(timeout=WAIT_SECONDS)
        except Empty:
            return
        tasks, is_retry = self._running.pop(future)
        try:
            replies = future.result()
        except (Exception, CancelledError, SystemExit) as error:
            said = describe(error)
            if not isinstance(error, ChildProcessError):
                said = f"the worker failed on this instance ({said})"
            if not is_retry:
                logging.getLogger("lexrob.batch").info("%s; trying again", said)
                self._retries += tasks
                return
            replies = [Reply(None, said)]
        if not replies:
            self._submit(tasks, is_retry, asked=True)
            return
        if is_retry:
            del self._retries[0]
        tasks, self._waiting[:0] = tasks[: len(replies)], tasks[len(replies) :]
        if any(reply.error is None for reply in replies):
            seconds = max(sum(reply.seconds for reply in replies), 1e-6)
            problems = {task.request.problem for task in tasks}
            self._seconds_a_problem[tasks[0].kind] = seconds / len(problems)
        for task, reply in zip(tasks, replies, strict=True):
            yield Outcome(task.id, reply.result, reply.error)
