"""The default executor: processes of loky, each of which can be replaced by itself."""

import faulthandler
import gc
import multiprocessing.resource_tracker
import multiprocessing.spawn
import os
import re
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from io import StringIO
from pathlib import Path
from typing import Any

import loky.backend.spawn
import loky.process_executor
import psutil

from lexrob._base.errors import InputError, InputWarning
from lexrob._batch.clock import TIMED_OUT
from lexrob._batch.worker import Chunk, Reply, import_solver, process_cache

_ALARM, _COMPILING = "alarm", "compiling"
"""Files in a worker's scratch folder, by which it tells what a reply cannot."""
_POOL_SIZES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_PYTHON_NAME = re.compile(r"python[\d.]*_?[dtw]?(\.exe)?$", re.IGNORECASE)
_LAUNCHING = threading.RLock()


class LocalExecutor:
    """Up to ``workers`` processes, each started when there is work for it and none is free."""

    def __init__(self, workers: int, threads: int, on_compile: Callable[[], object] = lambda: None):
        self._python, self._threads, self._on_compile = _find_python(), threads, on_compile
        self._slots = ThreadPoolExecutor(workers, "lexrob")  # each waits for one worker
        self._started: set[_Worker] = set()
        self._free: list[_Worker] = []
        self.close = weakref.finalize(self, _stop_all, self._started, self._slots)
        # At exit Python waits for the slots. Only a hook of this kind runs before that.
        threading._register_atexit(self.close)  # type: ignore[attr-defined] # noqa: SLF001

    def submit(self, function: Any, chunk: Chunk, network: bytes | None) -> Future[list[Reply]]:
        """Give a chunk to the first worker that is free, and the network if it lacks that."""
        return self._slots.submit(self._run, function, chunk, network)

    def _run(self, function: Any, chunk: Chunk, network: bytes | None) -> list[Reply]:
        worker = self._take_worker()
        try:
            replies = worker.run(function, chunk, None, self._on_compile)
            return replies or worker.run(function, chunk, network, self._on_compile)
        finally:
            self._free.append(worker)

    def _take_worker(self) -> "_Worker":
        with _LAUNCHING:
            if not self.close.alive:
                raise ChildProcessError("the workers have been stopped")
            while self._free:
                if (worker := self._free.pop()).process.is_alive():
                    return worker
                worker.stop()
                self._started.remove(worker)
            with _launch_settings(self._python):
                self._started.add(worker := _Worker(self._threads))
            return worker


def _stop_all(workers: set["_Worker"], slots: ThreadPoolExecutor) -> None:
    slots.shutdown(wait=False, cancel_futures=True)
    with _LAUNCHING:
        for worker in workers:
            worker.stop()


class _Worker(loky.ProcessPoolExecutor):  # type: ignore[misc]
    def __init__(self, threads: int) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="lexrob-"))
        environment = dict.fromkeys(_POOL_SIZES, str(threads)) | {
            "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
            "PYTHONSAFEPATH": "1",
            "PYTHONFAULTHANDLER": "",  # loky would enable it, which fails without standard error
            "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # loky would take the cache for a leak
        }
        super().__init__(
            1, initializer=_set_up, initargs=(self._scratch, os.getpid()), env=environment
        )
        if os.name == "posix":  # the process inherits the mask, which a tracker's start would undo
            multiprocessing.resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        self.submit(int)  # starts the process
        (self.process,) = self._processes.values()
        # While the worker's ends are open here too, a message that its death cuts short never ends.
        for end in self._call_queue._reader, self._result_queue._writer:  # noqa: SLF001
            end.close()

    def run(self, function: Any, chunk: Chunk, network: Any, on_compile: Any) -> list[Reply]:
        """Return a chunk's replies. The process is stopped if it is stuck or broken."""
        try:
            future = self.submit(function, chunk, network)
            while not wait([future], 0.2).done:
                if (self._scratch / _COMPILING).exists():
                    on_compile()
            replies: list[Reply] = future.result()
        except BrokenExecutor:
            overran = any(file.stat().st_size for file in self._scratch.glob(_ALARM))
            status = self.stop()
            if overran and len(chunk.requests) == 1:
                return [Reply(None, TIMED_OUT.format(chunk.requests[0].time_limit))]
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise ChildProcessError(f"the worker died on this instance ({cause})") from None
        if any(reply.stuck for reply in replies):
            self.stop()
        return replies

    def stop(self) -> int:
        """Kill the process if it still lives, clear up, and return its exit status."""
        with _LAUNCHING:  # loky's shutdown cannot run in two threads at once
            self.shutdown(kill_workers=True)
        shutil.rmtree(self._scratch, ignore_errors=True)
        return int(self.process.exitcode or 0)


def _find_python() -> str:
    """Return this process's interpreter. In QGIS and the like, ``sys.executable`` is the host."""
    names = "python.exe", "Scripts/python.exe", "bin/python{}.{}".format(*sys.version_info)
    for path in (
        sys.executable or "",
        *(str(Path(sys.exec_prefix, name)) for name in names),
        getattr(sys, "_base_executable", None) or "",
        *(str(Path(sys.base_exec_prefix, name)) for name in names),
    ):
        if _PYTHON_NAME.search(path) and os.access(path, os.X_OK):
            return path
    raise InputError(
        f"worker processes cannot be started: sys.executable is {sys.executable!r}, which is not "
        f"Python, and there is no interpreter in {sys.exec_prefix}. To solve in this process, "
        "call solve_many with executor=concurrent.futures.ThreadPoolExecutor()"
    )


@contextmanager
def _launch_settings(python: str) -> Iterator[None]:
    """Change, while a worker starts, what loky and its resource trackers take from this process."""
    settings: list[tuple[Any, str, Any]] = [
        (vars(sys), "warnoptions", ["ignore"]),  # a tracker warns when it clears up after a kill
        (vars(multiprocessing.current_process())["_config"], "daemon", False),  # may have children
        # Else loky adds an exit hook that waits for work under way.
        (vars(loky.process_executor), "process_pool_executor_at_exit", True),
        *((vars(sys), name, StringIO()) for name in ("stdout", "stderr") if not vars(sys)[name]),
    ]
    if python != sys.executable:
        settings += [
            (vars(sys), "executable", python),
            (vars(loky.backend.spawn), "_python_exe", python),
            (
                vars(multiprocessing.spawn),
                "_python_exe",
                python if os.name == "nt" else os.fsencode(python),
            ),
            (os.environ, "PYTHONPATH", os.pathsep.join(map(str, sys.path))),
        ]
    with ExitStack() as stack:
        for owner, name, value in settings:
            if name in owner:
                stack.callback(owner.update, {name: owner[name]})
            else:
                stack.callback(owner.pop, name)
            owner[name] = value
        yield


def _set_up(scratch: Path, parent: int) -> None:
    """Prepare a worker process. No thread may wait on a pipe meanwhile (numpy/numpy#24290)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()  # Linux shares a busy machine between sessions, not between processes
    warnings.simplefilter("ignore", InputWarning)  # they stand in each result's notes
    tempfile.tempdir, alarm_file = str(scratch), (scratch / _ALARM).open("wb")
    threading.Thread(target=_leave_after, args=(parent, scratch), daemon=True).start()

    def set_alarm(seconds: float | None) -> None:
        """Back the clock with a timer in C, for an instance that never releases the GIL."""
        faulthandler.cancel_dump_traceback_later()
        if seconds is not None and seconds < 30 * 86400:  # what any system's timer can hold
            faulthandler.dump_traceback_later(seconds + 1, file=alarm_file, exit=True)

    gc.disable()  # imports make many objects and no garbage
    from lexrob._base.compiling import always_on_compile

    import_solver()
    gc.freeze()
    gc.enable()
    always_on_compile((scratch / _COMPILING).touch)
    process_cache().set_alarm = set_alarm


def _leave_after(parent_id: int, scratch: Path) -> None:
    """End this process when its parent has ended, even in the middle of an instance."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.status() != psutil.STATUS_ZOMBIE and parent.is_running():
            time.sleep(0.25)
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)
