"""Tasks into chunks, chunks to a pool, and a second chance for those that a worker lost."""

import logging
import time
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from queue import SimpleQueue

from lexrob._base.spelling import SPELLER
from lexrob._batch.intake import Task
from lexrob._batch.messages import Chunk, End, Outcome, Pool, Reply
from lexrob._batch.recent import Recent

CHUNK_SECONDS = 0.2
CHUNK_TASKS = 64
CHUNK_BYTES = 2**23
LOOK_AHEAD = 16
"""The fewest tasks that are kept waiting, among which to find those that belong together."""
LOOK_AHEAD_BYTES = 2**26

log = logging.getLogger("lexrob.batch")


def dispatch(tasks: Iterable[Task | Outcome], pool: Pool) -> Iterator[Outcome]:
    """Yield one outcome for each task, as they finish. Tasks are drawn only as they are needed."""
    source, backlog = iter(tasks), _Backlog()
    flights = _Flights(pool, backlog)
    more = True
    while more or backlog or flights:
        while flights.have_news():
            yield from flights.receive()
        if more and backlog.wants_more():
            task = next(source, None)
            more = task is not None
            if isinstance(task, Outcome):
                yield task
            elif task is not None:
                backlog.add(task)
        elif not flights.launch() and flights:
            yield from flights.receive()


class _Backlog:
    """The tasks that wait. Those of one kind take about equally long, and share chunks."""

    def __init__(self) -> None:
        self._tasks: deque[Task] = deque()
        self._pace: Recent[float] = Recent(256)
        self._bytes = 0
        self._filling_since = 0.0

    def __len__(self) -> int:
        return len(self._tasks)

    def add(self, task: Task) -> None:
        if not self._tasks:
            self._filling_since = time.monotonic()
        self._tasks.append(task)
        self._bytes += task.size

    def put_back(self, tasks: Iterable[Task]) -> None:
        returned = list(tasks)
        self._tasks.extendleft(reversed(returned))
        self._bytes += sum(task.size for task in returned)

    def wants_more(self) -> bool:
        """Whether the next chunk could still gain from tasks that have not been drawn."""
        if not self._tasks:
            return True
        if self._bytes > LOOK_AHEAD_BYTES or len(self) >= CHUNK_TASKS:
            return False
        first, last = self._tasks[0], self._tasks[-1]
        if first.kind == last.kind and first.order.problem.key == last.order.problem.key:
            return True
        if time.monotonic() > self._filling_since + CHUNK_SECONDS:  # the tasks come slowly
            return False
        return len(self) < max(LOOK_AHEAD, self._problems_a_chunk(first.kind))

    def take(self) -> list[Task]:
        """Remove a chunk: the oldest task, and others of its kind, grouped by their problem."""
        kind = self._tasks[0].kind
        most = self._problems_a_chunk(kind)
        groups: dict[str, list[Task]] = {}
        rest: deque[Task] = deque()
        size = 0
        for task in self._tasks:
            problem = task.order.problem
            if task.kind == kind and problem.key in groups:
                groups[problem.key].append(task)
            elif task.kind == kind and len(groups) < most and size < CHUNK_BYTES:
                groups[problem.key] = [task]
                size += len(problem.content)
            else:
                rest.append(task)
        self._tasks, self._bytes = rest, sum(task.size for task in rest)
        self._filling_since = time.monotonic()
        return [task for group in groups.values() for task in group]

    def note_pace(self, kind: Hashable, seconds_a_problem: float) -> None:
        self._pace.put(kind, max(seconds_a_problem, 1e-6))

    def _problems_a_chunk(self, kind: Hashable) -> int:
        return max(int(CHUNK_SECONDS / (self._pace.get(kind) or CHUNK_SECONDS)), 1)


@dataclass(eq=False)
class _Flight:
    """A chunk that is under way."""

    unanswered: deque[Task]
    last_chance: bool
    seconds: float = 0.0
    problems: set[str] = field(default_factory=set)


class _Flights:
    """The chunks under way, and the tasks that are suspected of ending a worker."""

    def __init__(self, pool: Pool, backlog: _Backlog) -> None:
        self._pool, self._backlog = pool, backlog
        self._under_way: set[_Flight] = set()
        self._suspects: deque[Task] = deque()
        self._news: SimpleQueue[tuple[_Flight, Reply | End]] = SimpleQueue()

    def __bool__(self) -> bool:
        return bool(self._under_way or self._suspects)

    def have_news(self) -> bool:
        return not self._news.empty()

    def launch(self) -> bool:
        """Start a chunk if there is one and there is room for it."""
        # Where one task can take others down with it, a suspect is tried with nothing beside it.
        on_trial = self._suspects or any(flight.last_chance for flight in self._under_way)
        room = 1 if on_trial and not self._pool.isolated else self._pool.capacity()
        if len(self._under_way) >= room or not (self._suspects or self._backlog):
            return False
        last_chance = bool(self._suspects)
        tasks = [self._suspects.popleft()] if last_chance else self._backlog.take()
        flight, network = _Flight(deque(tasks), last_chance), tasks[0].network
        self._under_way.add(flight)
        chunk = Chunk(
            network.key, [task.order for task in tasks], self._pool.threads, SPELLER.get()
        )
        self._pool.start(chunk, network.content, lambda news: self._news.put((flight, news)))
        return True

    def receive(self) -> list[Outcome]:
        """Wait for news of a chunk, and return the outcome that it settles, if any."""
        flight, news = self._news.get()
        if isinstance(news, End):
            self._under_way.remove(flight)
            return self._settle(flight, news.error) if flight.unanswered else []
        task = flight.unanswered.popleft()
        flight.seconds += news.seconds
        flight.problems.add(task.order.problem.key)
        if news.error is None:
            self._backlog.note_pace(task.kind, flight.seconds / len(flight.problems))
        return [Outcome(task.id, news.result, news.error)]

    def _settle(self, flight: _Flight, error: str | None) -> list[Outcome]:
        """Decide what becomes of the tasks that a chunk left unanswered."""
        tasks = flight.unanswered
        if error is not None and flight.last_chance:
            return [Outcome(tasks[0].id, error=error)]
        if error is not None:
            log.info("%s; trying again", error)
        if error is not None or flight.last_chance:
            for _ in range(1 if self._pool.isolated else len(tasks)):
                self._suspects.append(tasks.popleft())
        self._backlog.put_back(tasks)
        return []
