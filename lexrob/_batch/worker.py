"""What a worker does with a chunk, wherever it runs."""

import pickle
import threading
import time
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from cachetools import LRUCache

from lexrob._api.job import pose
from lexrob._api.network import Network, data_of
from lexrob._base.errors import InputError
from lexrob._base.spelling import Speller, spelling
from lexrob._batch.clock import Clock, SetAlarm, StuckError
from lexrob._batch.copies import FileCopies, Unpacker
from lexrob._batch.outcome import describe

if TYPE_CHECKING:
    from lexrob._results.public import PlanResult, Result

NETWORKS_BYTES, PREPARED_BYTES = 2**29, 2**28
"""The most that a worker spends on all its networks, and on the distances of one."""


class InstanceRequest(NamedTuple):
    """One instance without its network."""

    problem: bytes  # pickled: the demand, and the options for reading it and for `Problem`
    question: dict[str, Any]
    time_limit: float


class Chunk(NamedTuple):
    """Requests on one network that travel together."""

    network_key: str
    requests: list[InstanceRequest]
    threads: int
    speller: Speller


class Reply(NamedTuple):
    """The answer to a request."""

    result: "Result | PlanResult | None"
    error: str | None = None
    seconds: float = 0.0
    stuck: bool = False


@dataclass
class CachedNetwork:
    """A network at a worker, with the bytes that it takes and the searches spent on it."""

    network: Network
    size: int
    searches: int = 0
    prepared: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)


class WorkerCache:
    """A worker's networks, and its last problem under its network's key. Threads may share it."""

    def __init__(self) -> None:
        self.last_problem: dict[str, _CachedProblem] = {}
        self.set_alarm: SetAlarm = lambda _: None
        self._networks: LRUCache[str, CachedNetwork] = LRUCache(
            NETWORKS_BYTES, lambda cached: charge(cached.size, NETWORKS_BYTES)
        )
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return process_cache, ()  # on arrival in another process, it is that process's own

    def network(self, key: str, content: bytes | None) -> CachedNetwork | None:
        """Return a network, if it is here or its content has come along."""
        with self._lock:
            if content is not None and key not in self._networks:
                network = Network(pickle.loads(content))
                self._networks[key] = CachedNetwork(network, 4 * len(content))
            return self._networks.get(key)

    def prepare_if_worthwhile(self, cached: CachedNetwork, chunk: Chunk) -> None:
        """Keep all distances once searching has cost as much as they would."""
        nodes = len(data_of(cached.network).labels)
        with cached.lock:
            if not cached.prepared and cached.searches >= nodes:
                cached.prepared = True
                cached.network = cached.network.prepare(PREPARED_BYTES, threads=chunk.threads)
                cached.size += min(8 * nodes**2, PREPARED_BYTES)
                with self._lock:
                    self._networks[chunk.network_key] = cached


@cache
def process_cache() -> WorkerCache:
    """Return the cache of a worker process, which lasts as long as the process."""
    return WorkerCache()


def charge(size: int, budget: int) -> int:
    """Weigh an entry so that a cache holds at most 256, and one that exceeds the budget alone."""
    return min(max(size, budget // 256), budget)


def import_solver() -> None:
    """Import what solving needs: only where the work is done, and before any clock runs."""
    for module in ("lexrob._api.plans", "lexrob._readers.demand.read"):
        import_module(module)


def run_chunk(cache: WorkerCache, chunk: Chunk, network: bytes | None) -> list[Reply]:
    """Answer the requests in turn, up to one that is stuck. No reply asks for the network."""
    if (cached := cache.network(chunk.network_key, network)) is None:
        return []
    import_solver()
    replies: list[Reply] = []
    problem = cache.last_problem.pop(chunk.network_key, None)  # so that no other thread uses it
    for request in chunk.requests:
        if problem is None or problem.pickled != request.problem:
            problem = _CachedProblem(request.problem)
            cache.prepare_if_worthwhile(cached, chunk)
        solve = partial(problem.solve, cached.network, chunk.threads, request.question)
        started = time.perf_counter()
        try:
            with spelling(chunk.speller):
                result = problem.clock.watch(solve, request.time_limit, cache.set_alarm)
        except StuckError as error:
            return [*replies, Reply(None, str(error), stuck=True)]
        except Exception as error:
            replies.append(Reply(None, describe(error), time.perf_counter() - started))
            problem = problem if isinstance(error, InputError) else None
        else:
            cached.searches += result.stats.searches
            replies.append(Reply(result, None, time.perf_counter() - started))
    cache.last_problem = {chunk.network_key: problem} if problem else {}
    return replies


class _CachedProblem:
    """A problem that is posed at its first question, and kept for the next."""

    def __init__(self, pickled: bytes) -> None:
        self.pickled, self.clock = pickled, Clock()
        self._problem: Any = None

    def solve(
        self, network: Network, threads: int, question: dict[str, Any]
    ) -> "Result | PlanResult":
        from lexrob._api.plans import solve_plans

        if self._problem is None:
            self._pose(network, threads)
        self.clock()
        restore = self._files.restore_paths
        if "facilities" in question:
            found = solve_plans(self._problem, **question)
            plans = {
                id(plan): replace(plan, scenario=restore(plan.scenario))
                for plan in (found.best, *found.plans)
            }
            listed = tuple(plans[id(plan)] for plan in found.plans)
            result: Result | PlanResult = replace(found, best=plans[id(found.best)], plans=listed)
        else:
            sites: Result = self._problem.solve(**question)
            result = replace(sites, best=replace(sites.best, scenario=restore(sites.best.scenario)))
        notes, scenarios = map(restore, result.notes), map(restore, result.scenarios)
        return replace(result, notes=tuple(notes), scenarios=tuple(scenarios))

    def _pose(self, network: Network, threads: int) -> None:
        demand, options = pickle.loads(self.pickled)
        with TemporaryDirectory(prefix="lexrob-", ignore_cleanup_errors=True) as scratch:
            self._files = Unpacker(scratch)
            demand = self._files.write(demand) if isinstance(demand, FileCopies) else demand
            for name, value in options.items():
                if isinstance(value, FileCopies):
                    (options[name],) = self._files.write(value)
            try:
                self._problem = pose(network, demand, {"threads": threads} | options, self.clock)
            except InputError as error:
                raise InputError(self._files.restore_paths(str(error))) from None
