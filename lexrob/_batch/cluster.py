"""Workers of a Dask cluster."""

import logging
import operator
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import Any

from lexrob._base.errors import InputError, require
from lexrob._base.spelling import bare, option
from lexrob._base.version import __version__
from lexrob._batch.outcome import describe
from lexrob._batch.pool import WorkerPool
from lexrob._batch.worker import Chunk, Reply, WorkerCache, run_chunk

RECOUNT_SECONDS = 2.0
_DATASET = "lexrob-network-{}"
_LOCAL_SETTINGS = {
    # Notes stand in the results, so the workers need not print them.
    "distributed.nanny.pre-spawn-environ.PYTHONWARNINGS": "ignore",
    # With Dask's value, every large array is handed back to the system and faulted in again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    # These feed the dashboard, and there is none.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.tick.interval": "500ms",
}


class DaskPool(WorkerPool):
    """Chunks as Dask tasks. Networks are published: scattered data is lost with its worker."""

    def __init__(self, client: Any, threads: int = 1) -> None:
        super().__init__(client, 1, threads)
        self._counted = -RECOUNT_SECONDS
        self._published: set[str] = set()

    def capacity(self) -> int:
        """Follow the cluster as workers come and go."""
        if time.monotonic() > self._counted + RECOUNT_SECONDS:
            with suppress(Exception):  # a lost scheduler shows in the tasks
                self.workers = max(sum(self._client().nthreads().values()), 1)
            self._counted = time.monotonic()
        return super().capacity()

    def submit(self, chunk: Chunk, network: bytes, asked: bool) -> Any:
        """Return a future, having published the network if need be."""
        key = chunk.network_key
        if asked or not self.sent.get(key):
            self._client().publish_dataset(network, name=_DATASET.format(key), override=True)
            self._published.add(key)
            self.sent[key] = min(len(network) // 2**22 + 1, 256)  # about 1 GB stays published
            self._withdraw(self._published.difference(self.sent))
        # Inside a partial, Dask does not search the chunk for keys and nested tasks.
        future = self._client().submit(operator.call, partial(_run_on_worker, chunk), pure=False)
        self._client()  # a task that was submitted as the connection broke would never end
        return future

    def close(self) -> None:
        """Withdraw the networks. The client stays open."""
        with suppress(Exception):
            self._withdraw(self._published)

    def _client(self) -> Any:
        if self.executor.status != "running":
            raise ConnectionError("the connection to the Dask scheduler is lost")
        return self.executor

    def _withdraw(self, keys: set[str]) -> None:
        for key in keys:
            self._client().unpublish_dataset(_DATASET.format(key))
        self._published -= keys


def _run_on_worker(chunk: Chunk) -> list[Reply]:
    from distributed import get_client, get_worker

    cache = vars(get_worker()).setdefault("lexrob_cache", WorkerCache())
    return run_chunk(cache, chunk, None) or run_chunk(
        cache, chunk, get_client().get_dataset(_DATASET.format(chunk.network_key), default=None)
    )


@contextmanager
def connect(address: str, workers: int, waiting: Callable[[], object]) -> Iterator[Any]:
    """For the command line: join the cluster at an address, or start one for "local"."""
    distributed = require("distributed", "dask", bare("dask"))
    with ExitStack() as stack:
        # Dask logs tracebacks for what the outcomes say in one line.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.ERROR)
        try:
            cluster = _start_local(workers, stack) if address == "local" else address
            client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise InputError(f"{option('dask', address)}: {describe(error)}") from None
        if not client.nthreads():
            waiting()
            while not client.nthreads():
                time.sleep(0.2)  # short, since Windows cannot interrupt Dask's own wait
        versions = client.run(resolve_name, "lexrob:__version__", on_error="return")
        for worker, version in versions.items():
            if isinstance(version, str | ImportError) and version != __version__:
                raise InputError(f"the Dask worker {worker} needs lexrob {__version__} installed")
        yield client


def _start_local(workers: int, stack: ExitStack) -> Any:
    import dask
    from distributed import LocalCluster

    stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
    scratch = stack.enter_context(TemporaryDirectory(prefix="lexrob-", ignore_cleanup_errors=True))
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        local_directory=scratch,
        silence_logs=logging.CRITICAL,
    )
    return stack.enter_context(cluster)
