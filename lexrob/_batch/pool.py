"""An executor, and what a batch must know about it."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial
from typing import Any

from cachetools import LRUCache

from lexrob._batch.worker import Chunk, WorkerCache, run_chunk


class WorkerPool:
    """Submits chunks to an executor, by default to local workers. ``threads`` is for each one."""

    def __init__(
        self,
        executor: Any,
        workers: int,
        threads: int = 1,
        on_compile: Callable[[], object] = lambda: None,
    ) -> None:
        self.threads, self.workers = threads, workers
        self.executor, self._on_compile, self._is_local = executor, on_compile, False
        if executor is None:
            self._use_local_workers()
        self._run_chunk = partial(run_chunk, WorkerCache())
        self.sent: LRUCache[str, int] = LRUCache(256, lambda weight: weight)

    def capacity(self) -> int:
        """Return how many chunks to keep under way, so that no worker waits for the next."""
        return self.workers + 1 if self._is_local else 2 * self.workers

    def submit(self, chunk: Chunk, network: bytes, asked: bool) -> Any:
        """Return a future. The network goes along if it is new, or a worker has asked for it."""
        if self._is_local and not (self.executor and self.executor.close.alive):
            # The main thread has ended, and the workers with it.
            done: Future[Any] = Future()
            done.set_result(self._run_chunk(chunk, network))
            return done
        enclose = asked or self._is_local or not self.sent.get(chunk.network_key)
        self.sent[chunk.network_key] = 1
        try:
            return self.executor.submit(self._run_chunk, chunk, network if enclose else None)
        except BrokenExecutor:  # one death ends such an executor for good
            self._use_local_workers()
            return self.submit(chunk, network, asked)

    def close(self) -> None:
        """Stop local workers at once. An executor of the caller's stays open."""
        del self._run_chunk  # with the networks that threads have cached
        if self._is_local and self.executor:
            self.executor.close()

    def _use_local_workers(self) -> None:
        self._is_local, self.executor = True, None
        with suppress(RuntimeError):  # Python refuses executors once the main thread has ended
            from lexrob._batch.local import LocalExecutor

            self.executor = LocalExecutor(self.workers, self.threads, self._on_compile)
