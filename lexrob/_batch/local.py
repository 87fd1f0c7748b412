"""Workers on this machine: fresh interpreters that run `local_worker` on a pair of pipes.

These are plain subprocesses because the pools of multiprocessing, Pebble and loky all leave a
resource tracker running in the host, and can be given another interpreter only for the whole
process. The first two also run the caller's main script again.
"""

import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue
from typing import Any

from lexrob._base.errors import InputError
from lexrob._batch.clock import timed_out
from lexrob._batch.messages import COMPILING, NEED_NETWORK, Chunk, ChunkEnd, Reply, Report, describe

ALARM_FILE = "alarm"
"""A worker writes to this file in its scratch folder when its alarm ends it."""
_START = (
    "import gc, sys; gc.disable(); sys.path[:] = sys.argv[3:]; "
    "from lexrob._batch.local_worker import serve; serve()"
)
_POOL_SIZES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_PYTHON_NAME = re.compile(r"python[\d.]*_?[dtw]?(\.exe)?$", re.IGNORECASE)


def find_python() -> str:
    """Return this process's interpreter. In QGIS and the like, ``sys.executable`` is the host."""
    names = "python.exe", "Scripts/python.exe", "bin/python{}.{}".format(*sys.version_info)
    for path in (
        Path(sys.executable or ""),
        *(Path(sys.exec_prefix, name) for name in names),
        Path(getattr(sys, "_base_executable", None) or ""),
        *(Path(sys.base_exec_prefix, name) for name in names),
    ):
        if _PYTHON_NAME.search(path.name) and os.access(path, os.X_OK):
            return str(path)
    raise InputError(
        f"worker processes cannot be started: sys.executable is {sys.executable!r}, which is not "
        f"Python, and there is no interpreter in {sys.exec_prefix}. To solve in this process, "
        "call solve_many with executor=concurrent.futures.ThreadPoolExecutor()"
    )


class LocalPool:
    """Up to ``workers`` processes, each started when there is work for it and none is free."""

    isolated = True

    def __init__(
        self, workers: int, threads: int, on_compile: Callable[[], object] = lambda: None
    ) -> None:
        self.threads, self._workers, self._on_compile = threads, workers, on_compile
        self._python = find_python()
        self._free: LifoQueue[_WorkerProcess | None] = LifoQueue()
        for _ in range(workers):
            self._free.put(None)  # room for a process
        self._started: set[_WorkerProcess] = set()
        self._lock = threading.Lock()
        self._stop = weakref.finalize(self, _stop_all, self._started, self._lock)  # also at exit

    def capacity(self) -> int:
        """One chunk more than there are workers, so that none waits for the next."""
        return self._workers + 1

    def start(self, chunk: Chunk, network: bytes, report: Report) -> None:
        """Give a chunk to the first worker that is free."""
        threading.Thread(target=self._run, args=(chunk, network, report), daemon=True).start()

    def close(self) -> None:
        """Stop all workers at once."""
        self._stop()

    def _run(self, chunk: Chunk, network: bytes, report: Report) -> None:
        worker = self._free.get()
        try:
            worker = self._living(worker)
            end = worker.solve(chunk, network, report, self._on_compile)
        except Exception as error:
            end = ChunkEnd(f"no worker could be started: {describe(error)}")
        self._free.put(worker)
        report(end)

    def _living(self, worker: "_WorkerProcess | None") -> "_WorkerProcess":
        """Return the worker if it still runs, or else a new one."""
        with self._lock:
            if not self._stop.alive:
                raise OSError("the pool is closed")
            if worker is not None:
                if worker.is_alive():
                    return worker
                worker.stop()
                self._started.discard(worker)
            self._started.add(worker := _WorkerProcess(self._python, self.threads))
            return worker


def _stop_all(workers: set["_WorkerProcess"], lock: threading.Lock) -> None:
    with lock:
        for worker in workers:
            worker.stop()


class _WorkerProcess:
    def __init__(self, python: str, threads: int) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="lexrob-"))
        self._process: Any = subprocess.Popen(
            [python, "-c", _START, self._scratch, str(os.getpid()), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_POOL_SIZES, str(threads)),
            start_new_session=True,  # Ctrl-C is for the parent to handle
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def solve(
        self, chunk: Chunk, network: bytes, report: Report, on_compile: Callable[[], object]
    ) -> ChunkEnd:
        """Report the replies to a chunk as they come."""
        request = chunk.requests[0]
        try:
            self._send(chunk)
            for request in chunk.requests:  # noqa: B007 - the handler needs the current one
                while not isinstance(message := pickle.load(self._process.stdout), Reply):
                    if message == NEED_NETWORK:
                        self._send(network)
                    elif message == COMPILING:
                        on_compile()
                report(message)
        except (EOFError, OSError, pickle.UnpicklingError):
            overran, status = self._alarm_rang(), self.stop()
            if not overran:
                cause = f"signal {-status}" if status < 0 else f"exit status {status}"
                return ChunkEnd(f"the worker died on this instance ({cause})")
            report(Reply(None, timed_out(request.time_limit)))
        except Exception as error:
            self.stop()
            return ChunkEnd(describe(error))
        return ChunkEnd()

    def stop(self) -> int:
        """Kill the process if it still lives, clear up, and return its exit status."""
        self._process.kill()
        status: int = self._process.wait()
        for pipe in self._process.stdin, self._process.stdout:
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status

    def _send(self, message: object) -> None:
        pickle.dump(message, self._process.stdin, pickle.HIGHEST_PROTOCOL)
        self._process.stdin.flush()

    def _alarm_rang(self) -> bool:
        with suppress(OSError):
            return (self._scratch / ALARM_FILE).stat().st_size > 0
        return False
