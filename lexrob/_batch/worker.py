"""What a worker does with a chunk, wherever it runs."""

import pickle
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from cachetools import LRUCache

from lexrob._api.job import pose
from lexrob._api.network import Network, data_of
from lexrob._base.errors import InputError
from lexrob._base.spelling import spelling
from lexrob._batch.clock import Clock, SetAlarm
from lexrob._batch.copies import FileCopies, Unpacker
from lexrob._batch.messages import Chunk, Reply, Request, describe

if TYPE_CHECKING:
    from lexrob._results.public import Result

PREPARED_BYTES = 2**28
"""The most that a worker spends on the distances of one network."""
NETWORKS_BYTES = 2**29


@dataclass(eq=False)
class CachedNetwork:
    """A network at a worker, with the bytes that it takes and the searches spent on it."""

    key: str
    network: Network
    size: int
    searches: int = 0
    prepared: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)


class CachedProblem:
    """A problem that is kept in case the next request differs only in its question."""

    def __init__(self, network: Network, request: Request, threads: int, clock: Clock) -> None:
        self.key, self.clock = request.problem.key, clock
        demand, options = pickle.loads(request.problem.content)
        options.setdefault("threads", threads)
        with TemporaryDirectory(prefix="lexrob-", ignore_cleanup_errors=True) as scratch:
            self._files = Unpacker(scratch)
            if isinstance(demand, FileCopies):
                demand = self._files.write(demand)
            if isinstance(options.get("sites"), FileCopies):
                (options["sites"],) = self._files.write(options["sites"])
            try:
                self._problem = pose(network, demand, options, clock)
            except InputError as error:
                raise InputError(self._files.restore_paths(str(error))) from None

    def solve(self, question: dict[str, Any]) -> "Result":
        """Solve. Notes and the names of scenarios give the paths that the user gave."""
        self.clock()
        result, restore = self._problem.solve(**question), self._files.restore_paths
        return replace(
            result,
            notes=tuple(map(restore, result.notes)),
            scenarios=tuple(map(restore, result.scenarios)),
            best=replace(result.best, scenario=restore(result.best.scenario)),
        )


class WorkerCache:
    """A worker's networks, and its last problem under its network's key. Threads may share it."""

    def __init__(self) -> None:
        self.last_problem: dict[str, CachedProblem] = {}
        self._networks: LRUCache[str, CachedNetwork] = LRUCache(NETWORKS_BYTES, _charge)
        self._lock = threading.Lock()

    def network(self, key: str, fetch: Callable[[], bytes]) -> CachedNetwork:
        """Return a network, fetching it if it is not here."""
        with self._lock:
            if key not in self._networks:
                content = fetch()
                network = Network(pickle.loads(content))
                self._networks[key] = CachedNetwork(key, network, 4 * len(content))
            return self._networks[key]

    def prepare_if_worthwhile(self, cached: CachedNetwork, threads: int) -> None:
        """Keep all distances once searching has cost as much as they would."""
        nodes = len(data_of(cached.network).labels)
        with cached.lock:
            if not cached.prepared and cached.searches >= nodes:
                cached.prepared = True
                cached.network = cached.network.prepare(PREPARED_BYTES, threads=threads)
                cached.size += min(8 * nodes**2, PREPARED_BYTES)
                with self._lock:
                    self._networks[cached.key] = cached


def _charge(cached: CachedNetwork) -> float:
    """At most 256 networks are held, and one that exceeds the budget is held alone."""
    return min(max(cached.size, NETWORKS_BYTES // 256), NETWORKS_BYTES)


def import_solver() -> None:
    """Import what solving needs: only where the work is done, and before any clock runs."""
    for module in ("lexrob._api.problem", "lexrob._readers.demand.read"):
        import_module(module)


def solve_chunk(
    chunk: Chunk,
    cache: WorkerCache,
    cached: CachedNetwork,
    send: Callable[[Reply], None],
    set_alarm: SetAlarm,
) -> None:
    """Send a reply to each request in turn."""
    import_solver()
    problem = cache.last_problem.pop(cached.key, None)  # taken, so that no other thread uses it
    for request in chunk.requests:
        if problem is None or problem.key != request.problem.key:
            problem = None
            cache.prepare_if_worthwhile(cached, chunk.threads)
        clock, started = problem.clock if problem else Clock(), time.perf_counter()
        try:
            with spelling(chunk.speller), clock.running(request.time_limit, set_alarm):
                problem = problem or CachedProblem(cached.network, request, chunk.threads, clock)
                result = problem.solve(request.question)
        except Exception as error:
            send(Reply(None, describe(error), time.perf_counter() - started))
            problem = problem if isinstance(error, InputError) else None
        else:
            cached.searches += result.stats.searches
            send(Reply(result, None, time.perf_counter() - started))
    cache.last_problem = {cached.key: problem} if problem else {}
