"""Groups tasks into chunks for a pool, and tries once more those whose worker died."""

import logging
import time
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue

from cachetools import LRUCache

from lexrob._base.spelling import SPELLER
from lexrob._batch.messages import Chunk, ChunkEnd, Pool, Reply
from lexrob._batch.outcome import Outcome
from lexrob._batch.tasks import Task

CHUNK_SECONDS, CHUNK_TASKS, CHUNK_BYTES = 0.2, 64, 2**23
LOOK_AHEAD, LOOK_AHEAD_BYTES = 16, 2**26
"""So many tasks are kept waiting, among which to find those that belong together."""
WAIT_SECONDS = 0.2
"""Windows cannot interrupt a wait, so Ctrl-C takes effect between two of them."""

log = logging.getLogger("lexrob.batch")


@dataclass(eq=False)
class _RunningChunk:
    unanswered: deque[Task]
    is_retry: bool
    seconds: float = 0.0
    problems: set[str] = field(default_factory=set)


class Scheduler:
    """Keeps a pool supplied with chunks of about `CHUNK_SECONDS` of work."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._waiting: list[Task] = []
        self._waiting_since = 0.0
        self._retries: deque[Task] = deque()
        self._running: set[_RunningChunk] = set()
        self._inbox: SimpleQueue[tuple[_RunningChunk, Reply | ChunkEnd]] = SimpleQueue()
        self._seconds_a_problem: LRUCache[Hashable, float] = LRUCache(256)

    def run(self, tasks: Iterable[Task | Outcome]) -> Iterator[Outcome]:
        """Yield an outcome for each task, as they finish. Tasks are drawn as they are needed."""
        source, more = iter(tasks), True
        while more or self._waiting or self._retries or self._running:
            if not self._inbox.empty():
                yield from self._receive()
            elif more and self._wants_more():
                task = next(source, None)
                more = task is not None
                if isinstance(task, Outcome):
                    yield task
                elif task is not None:
                    if not self._waiting:
                        self._waiting_since = time.monotonic()
                    self._waiting.append(task)
            elif (self._retries or self._waiting) and self._has_room():
                self._start_chunk()
            else:
                yield from self._receive()

    def _wants_more(self) -> bool:
        """Whether the next chunk could still gain from tasks that have not been drawn."""
        if not (waiting := self._waiting):
            return True
        if len(waiting) >= CHUNK_TASKS or sum(task.size for task in waiting) > LOOK_AHEAD_BYTES:
            return False
        first, last = waiting[0], waiting[-1]
        if first.kind == last.kind and first.request.problem.key == last.request.problem.key:
            return True
        if time.monotonic() > self._waiting_since + CHUNK_SECONDS:  # the tasks come slowly
            return False
        return len(waiting) < max(LOOK_AHEAD, self._problems_a_chunk(first.kind))

    def _problems_a_chunk(self, kind: Hashable) -> int:
        seconds = self._seconds_a_problem.get(kind, CHUNK_SECONDS)
        return max(int(CHUNK_SECONDS / max(seconds, 1e-6)), 1)

    def _has_room(self) -> bool:
        """Where one task can make others fail, a retry runs with nothing beside it."""
        retrying = self._retries or any(chunk.is_retry for chunk in self._running)
        room = 1 if retrying and not self._pool.isolated else self._pool.capacity()
        return len(self._running) < room

    def _start_chunk(self) -> None:
        is_retry = bool(self._retries)
        tasks = [self._retries.popleft()] if is_retry else self._take_waiting()
        running, network = _RunningChunk(deque(tasks), is_retry), tasks[0].network
        self._running.add(running)
        requests = [task.request for task in tasks]
        chunk = Chunk(network.key, requests, self._pool.threads, SPELLER.get())
        self._pool.start(chunk, network.content, lambda sent: self._inbox.put((running, sent)))

    def _take_waiting(self) -> list[Task]:
        """Remove the oldest task and others of its kind, grouped by their problem."""
        kind = self._waiting[0].kind
        most, size = self._problems_a_chunk(kind), 0
        groups: dict[str, list[Task]] = {}
        rest = []
        for task in self._waiting:
            problem = task.request.problem
            if task.kind == kind and problem.key in groups:
                groups[problem.key].append(task)
            elif task.kind == kind and len(groups) < most and size < CHUNK_BYTES:
                groups[problem.key] = [task]
                size += len(problem.content)
            else:
                rest.append(task)
        self._waiting, self._waiting_since = rest, time.monotonic()
        return [task for group in groups.values() for task in group]

    def _receive(self) -> Iterator[Outcome]:
        """Wait briefly for a message from the pool, and yield the outcome that it gives, if any."""
        try:
            chunk, message = self._inbox.get(timeout=WAIT_SECONDS)
        except Empty:
            return
        if isinstance(message, ChunkEnd):
            yield from self._end(chunk, message.error)
            return
        task = chunk.unanswered.popleft()
        chunk.seconds += message.seconds
        chunk.problems.add(task.request.problem.key)
        if message.error is None:
            self._seconds_a_problem[task.kind] = chunk.seconds / len(chunk.problems)
        yield Outcome(task.id, message.result, message.error)

    def _end(self, chunk: _RunningChunk, error: str | None) -> Iterator[Outcome]:
        """Fail, retry or put back the tasks that a chunk left unanswered."""
        self._running.remove(chunk)
        tasks = list(chunk.unanswered)
        if chunk.is_retry and error is not None:
            yield from (Outcome(task.id, error=error) for task in tasks)
        elif chunk.is_retry:
            self._retries += tasks
        elif error is not None:
            log.info("%s; trying again", error)
            suspects = 1 if self._pool.isolated else len(tasks)
            self._retries += tasks[:suspects]
            self._waiting[:0] = tasks[suspects:]
        else:
            self._waiting[:0] = tasks
