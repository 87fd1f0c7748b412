"""Workers behind a `concurrent.futures` executor, which may be on other machines."""

import functools
import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

from cachetools import LRUCache

from lexrob._batch.clock import timed_out
from lexrob._batch.local import LocalPool
from lexrob._batch.messages import Chunk, ChunkEnd, Reply, Report, describe
from lexrob._batch.worker import CachedNetwork, WorkerCache, solve_chunk


class NetworkMissingError(Exception):
    """A chunk came to a worker that does not have its network yet."""


class _ExecutorCache(WorkerCache):
    """Threads use this very object, which goes with the batch. A process uses one of its own."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _cache_of_worker_process, ()


@functools.cache
def _cache_of_worker_process() -> WorkerCache:
    return WorkerCache()


class ExecutorPool:
    """Chunks as tasks of an executor. A network goes along only until the workers have it."""

    threads = 1
    isolated = False

    def __init__(self, executor: Any, workers: int) -> None:
        self._executor, self._workers = executor, workers
        self._run_chunk = partial(run_chunk, _ExecutorCache())
        self._fallback: LocalPool | None = None
        self._futures: set[Any] = set()
        self._sent: LRUCache[str, int] = LRUCache(256, lambda weight: weight)
        self._missed: Counter[str] = Counter()
        self._lock = threading.Lock()

    def capacity(self) -> int:
        """Two chunks a worker, so that none waits for the next."""
        return 2 * self._workers

    def start(self, chunk: Chunk, network: bytes, report: Report) -> None:
        """Submit a chunk. An executor that is shut down fails it."""
        try:
            future = self._submit(chunk, network)
        except BrokenProcessPool:  # one death ends such a pool for good
            self._fallback = self._fallback or LocalPool(self._workers, self.threads)
            self._fallback.start(chunk, network, report)
        except (Exception, CancelledError) as error:
            report(ChunkEnd(describe(error)))
        else:
            self._futures.add(future)
            future.add_done_callback(partial(self._collect, chunk.network_key, report))

    def close(self) -> None:
        """Cancel what has not started. The executor is the caller's, and stays open."""
        for future in self._futures.copy():
            future.cancel()
        if self._fallback is not None:
            self._fallback.close()
        del self._run_chunk  # with the networks that threads have cached

    def _submit(self, chunk: Chunk, network: bytes) -> Any:
        fetch = partial(_enclosed, network if self._must_send(chunk.network_key) else None)
        self._sent[chunk.network_key] = 1
        return self._executor.submit(self._run_chunk, chunk, fetch)

    def _must_send(self, key: str) -> bool:
        """Whether a network is new, or a worker has asked for it."""
        with self._lock:
            asked = self._missed[key] > 0
            self._missed -= Counter([key])
        return asked or self._sent.get(key) is None

    def _collect(self, key: str, report: Report, future: Any) -> None:
        self._futures.discard(future)
        try:
            replies = future.result()
        except BaseException as error:  # a worker can hand back anything, SystemExit too
            report(ChunkEnd(f"the worker failed on this instance ({describe(error)})"))
            return
        if not replies:
            with self._lock:
                self._missed[key] += 1
        for message in *replies, ChunkEnd():
            report(message)


def run_chunk(cache: WorkerCache, chunk: Chunk, fetch: Callable[[], bytes]) -> list[Reply]:
    """Answer a chunk's requests, or the first of them. No reply at all asks for the network."""
    try:
        network = cache.network(chunk.network_key, fetch)
    except NetworkMissingError:
        return []
    if any(request.time_limit is not None for request in chunk.requests):
        return _solve_in_thread(chunk, cache, network)
    replies: list[Reply] = []
    solve_chunk(chunk, cache, network, replies.append, lambda _: None)
    return replies


def _enclosed(network: bytes | None) -> bytes:
    if network is None:
        raise NetworkMissingError
    return network


def _solve_in_thread(chunk: Chunk, cache: WorkerCache, network: CachedNetwork) -> list[Reply]:
    """Leave the thread behind if it overruns, since this process is not ours to kill."""
    requests, alarm = list(chunk.requests), math.inf
    replies: list[Reply] = []
    errors: list[BaseException] = []

    def set_alarm(seconds: float | None) -> None:
        nonlocal alarm
        alarm = math.inf if seconds is None else time.monotonic() + seconds

    def solve() -> None:
        try:
            solve_chunk(
                chunk._replace(requests=requests), cache, network, replies.append, set_alarm
            )
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=solve, daemon=True)
    thread.start()
    while thread.is_alive():
        answered = replies.copy()
        if time.monotonic() > alarm and len(answered) == len(replies) < len(requests):
            requests.clear()  # the thread ends with the request that it is stuck on
            return [*answered, Reply(None, timed_out(chunk.requests[len(answered)].time_limit))]
        thread.join(0.1)
    if errors:
        raise errors[0]
    return replies
