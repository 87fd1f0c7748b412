"""Workers on this machine.

Each is a fresh interpreter on a pair of pipes. Unlike a `multiprocessing` pool, this never runs
the caller's main script again, and one worker can die or be stopped without harm to the others.
"""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, cast

from lexrob._batch.messages import Alarm, Chunk, End, Post, Reply, describe, timed_out

NEED_NETWORK, COMPILING = "need network", "compiling"
_START = "import sys; sys.path[:] = sys.argv[2:]; import lexrob._batch.child as c; c.serve()"
_POOL_SIZES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class LocalPool:
    """Up to ``workers`` processes, each started when there is work for it."""

    isolated = True

    def __init__(
        self, workers: int, threads: int, on_compile: Callable[[], object] = lambda: None
    ) -> None:
        self.threads = threads
        self._most, self._on_compile = workers, on_compile
        self._jobs: SimpleQueue[tuple[Chunk, bytes, Post] | None] = SimpleQueue()
        self._idle = threading.Semaphore(0)
        self._workers: list[_Worker] = []
        # Also runs at exit, while the keepers' threads can still let go of their pipes.
        self._stop = weakref.finalize(self, _stop_all, self._workers, self._jobs)

    def capacity(self) -> int:
        """One chunk more than there are workers, so that none waits for the next."""
        return self._most + 1

    def start(self, chunk: Chunk, network: bytes, post: Post) -> None:
        """Queue a chunk for the first worker that is free."""
        self._jobs.put((chunk, network, post))
        if not self._idle.acquire(blocking=False) and len(self._workers) < self._most:
            self._workers.append(_Worker(self.threads, self._on_compile))
            threading.Thread(target=self._keep, args=self._workers[-1:], daemon=True).start()

    def close(self) -> None:
        """Stop all workers at once."""
        self._stop()

    def _keep(self, worker: _Worker) -> None:
        while job := self._jobs.get():
            chunk, network, post = job
            end = worker.run(chunk, network, post)
            self._idle.release()
            post(end)


def _stop_all(workers: list[_Worker], jobs: SimpleQueue[Any]) -> None:
    for worker in workers:
        worker.retire()
        jobs.put(None)


class _Worker:
    """One place in the pool. Its process is replaced when it dies or overruns."""

    def __init__(self, threads: int, on_compile: Callable[[], object]) -> None:
        self._threads, self._on_compile = threads, on_compile
        self._process: _Process | None = None
        self._retired = False
        self._lock = threading.Lock()

    def run(self, chunk: Chunk, network: bytes, post: Post) -> End:
        """Post the replies to a chunk as they come."""
        try:
            process = self._living_process()
        except OSError as error:
            return End(f"no worker could be started: {describe(error)}")
        try:
            self._converse(process, chunk, network, post)
        except Exception as error:
            status = process.stop()
            if process.overran is not None:
                post(Reply(None, timed_out(process.overran), process.overran))
                return End()
            if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                cause = f"signal {-status}" if status < 0 else f"exit status {status}"
                return End(f"the worker died on this instance ({cause})")
            return End(describe(error))
        return End()

    def retire(self) -> None:
        """Stop the process, and start no other."""
        with self._lock:
            self._retired = True
        if self._process is not None:
            self._process.stop()

    def _living_process(self) -> _Process:
        with self._lock:
            if self._retired:
                raise OSError("the pool is closed")
            if self._process is not None and not self._process.is_alive():
                self._process.stop()
                self._process = None
            self._process = self._process or _Process(self._threads)
            return self._process

    def _converse(self, process: _Process, chunk: Chunk, network: bytes, post: Post) -> None:
        process.send(chunk)
        for _ in chunk.orders:
            while not isinstance(message := process.receive(), Reply):
                if isinstance(message, Alarm):
                    process.set_alarm(message)
                elif message == NEED_NETWORK:
                    process.send(network)
                elif message == COMPILING:
                    self._on_compile()
            process.set_alarm(Alarm(None))
            post(message)
            if process.overran is not None:  # the alarm went off just as the reply came
                process.stop()
                return


class _Process:
    """A running worker, with its scratch folder and the alarm that kills it."""

    def __init__(self, threads: int) -> None:
        self.overran: float | None = None
        self._timer: threading.Timer | None = None
        self._scratch = tempfile.mkdtemp(prefix="lexrob-")
        self._child = subprocess.Popen(
            [sys.executable, "-c", _START, self._scratch, *map(os.fspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_POOL_SIZES, str(threads)),
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._input = cast(IO[bytes], self._child.stdin)
        self._output = cast(IO[bytes], self._child.stdout)

    def is_alive(self) -> bool:
        return self._child.poll() is None

    def send(self, message: object) -> None:
        pickle.dump(message, self._input, pickle.HIGHEST_PROTOCOL)
        self._input.flush()

    def receive(self) -> object:
        return pickle.load(self._output)

    def set_alarm(self, alarm: Alarm) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
            self._timer = None
        if alarm.seconds is not None:
            self._timer = threading.Timer(alarm.seconds, self._ring, [alarm.limit])
            self._timer.daemon = True
            self._timer.start()

    def stop(self) -> int:
        """Kill the process if it still lives, clear up, and return its exit status."""
        if (timer := self._timer) is not None:
            timer.cancel()
        self._child.kill()
        status = self._child.wait()
        for pipe in (self._input, self._output):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status

    def _ring(self, limit: float) -> None:
        self.overran = limit
        self._child.kill()
