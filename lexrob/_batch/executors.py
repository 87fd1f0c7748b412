"""Workers behind a `concurrent.futures` executor, which may be on other machines."""

import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from lexrob._batch.local import LocalPool
from lexrob._batch.messages import Alarm, Chunk, End, Post, Reply, describe, timed_out
from lexrob._batch.recent import Recent
from lexrob._batch.work import Bench, Holding

BENCH = Bench()
"""What this process keeps from one chunk to the next, when it serves an executor."""


class NetworkMissingError(Exception):
    """A chunk came to a worker that does not have its network yet."""


class ExecutorPool:
    """Chunks as tasks of an executor. A network goes along only until the workers have it."""

    threads = 1
    isolated = False

    def __init__(self, executor: Any, workers: int) -> None:
        self._executor, self._workers = executor, workers
        self._stand_in: LocalPool | None = None
        self._futures: set[Any] = set()
        self._sent: Recent[str] = Recent(256)
        self._missed: Counter[str] = Counter()
        self._lock = threading.Lock()

    def capacity(self) -> int:
        """Two chunks a worker, so that none waits for the next."""
        return 2 * self._workers

    def start(self, chunk: Chunk, network: bytes, post: Post) -> None:
        """Submit a chunk. An executor that is shut down fails it."""
        try:
            future = self._submit(chunk, network)
        except BrokenProcessPool:  # one death ends such a pool for good
            self._stand_in = self._stand_in or LocalPool(self._workers, self.threads)
            self._stand_in.start(chunk, network, post)
            return
        except (Exception, CancelledError) as error:
            post(End(describe(error)))
            return
        self._futures.add(future)
        future.add_done_callback(partial(self._collect, chunk.network_key, post))

    def close(self) -> None:
        """Cancel what has not started. The executor is the caller's, and stays open."""
        for future in self._futures.copy():
            future.cancel()
        if self._stand_in is not None:
            self._stand_in.close()
        for key in self._sent.clear():
            BENCH.forget(key)  # an executor of threads works in this very process

    def _submit(self, chunk: Chunk, network: bytes) -> Any:
        key = chunk.network_key
        due = self._is_due(key)
        self._sent.put(key, key)
        return self._executor.submit(run_chunk, chunk, partial(_enclosed, network if due else None))

    def _is_due(self, key: str) -> bool:
        """Whether a network must be sent: it is new, or a worker has asked for it."""
        with self._lock:
            asked = self._missed[key] > 0
            self._missed -= Counter([key])
        return asked or self._sent.get(key) is None

    def _collect(self, key: str, post: Post, future: Any) -> None:
        self._futures.discard(future)
        try:
            replies = future.result()
        except BaseException as error:  # a worker can hand back anything, SystemExit too
            post(End(f"the worker failed on this instance ({describe(error)})"))
            return
        if replies is None:
            with self._lock:
                self._missed[key] += 1
        for reply in replies or ():
            post(reply)
        post(End())


def run_chunk(chunk: Chunk, fetch: Callable[[], bytes]) -> list[Reply] | None:
    """Answer a chunk's orders, or the first of them. None asks for the network."""
    try:
        holding = BENCH.network(chunk.network_key, fetch)
    except NetworkMissingError:
        return None
    if any(order.limit is not None for order in chunk.orders):
        return _under_watch(chunk, holding)
    replies: list[Any] = []
    BENCH.work(chunk, holding, replies.append)
    return replies


def _enclosed(network: bytes | None) -> bytes:
    if network is None:
        raise NetworkMissingError
    return network


def _under_watch(chunk: Chunk, holding: Holding) -> list[Reply]:
    """Work in a thread that is left behind if it overruns: this process is not ours to kill."""
    messages: SimpleQueue[Reply | Alarm | BaseException] = SimpleQueue()
    orders = list(chunk.orders)

    def work() -> None:
        try:
            BENCH.work(chunk._replace(orders=orders), holding, messages.put)
        except BaseException as error:
            messages.put(error)

    threading.Thread(target=work, daemon=True).start()
    replies: list[Reply] = []
    alarm = Alarm(None)
    while len(replies) < len(chunk.orders):
        try:
            message = messages.get(timeout=alarm.seconds)
        except Empty:
            orders.clear()  # the thread ends with the order that it is stuck on
            return [*replies, Reply(None, timed_out(alarm.limit), alarm.limit or 0)]
        if isinstance(message, BaseException):
            raise message
        alarm = message if isinstance(message, Alarm) else Alarm(None)
        if isinstance(message, Reply):
            replies.append(message)
    return replies
