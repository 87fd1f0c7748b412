"""The program of a local worker: chunks in on standard input, replies out on standard output.

Only the main thread reads, between its other work. On Windows, a read that waits in one thread
can hang the loading of BLAS in another (numpy/numpy#24290).
"""

import faulthandler
import gc
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import psutil

from lexrob._base.compiling import on_compile
from lexrob._base.errors import InputWarning
from lexrob._batch.local import ALARM_FILE
from lexrob._batch.messages import COMPILING, NEED_NETWORK, Reply, describe
from lexrob._batch.worker import WorkerCache, import_solver, solve_chunk

_LONGEST_ALARM = 30 * 86400.0
"""Seconds. It is below what the timers of any system can hold."""


def serve() -> None:
    """Answer chunks until the parent is gone. ``argv`` has a scratch folder and the parent's id."""
    scratch, parent = sys.argv[1:3]
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", InputWarning)  # they stand in each result's notes
    tempfile.tempdir = scratch
    threading.Thread(target=_leave_after, args=(int(parent), scratch), daemon=True).start()
    outbox, alarm_file = os.fdopen(os.dup(1), "wb"), Path(scratch, ALARM_FILE).open("wb")  # noqa: SIM115
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies

    def send(message: object) -> None:
        try:
            outbox.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
            outbox.flush()
        except OSError:
            _leave(scratch)

    def receive() -> Any:
        try:
            return pickle.load(sys.stdin.buffer)
        except Exception:  # the pipe is closed, or what follows in it cannot be understood
            _leave(scratch)

    def fetch_network() -> Any:
        send(NEED_NETWORK)
        return receive()

    def set_alarm(seconds: float | None) -> None:
        """End this process from a timer in C, which works even if the GIL is never released."""
        faulthandler.cancel_dump_traceback_later()
        if seconds is not None and seconds < _LONGEST_ALARM:
            faulthandler.dump_traceback_later(seconds, file=alarm_file, exit=True)

    import_solver()
    gc.freeze()  # imports make many objects and no garbage, so the collector was off until now
    gc.enable()
    cache = WorkerCache()
    with on_compile(lambda: send(COMPILING)):
        while chunk := receive():
            try:
                network = cache.network(chunk.network_key, fetch_network)
            except Exception as error:  # such as labels of a class that only the parent has
                for _ in chunk.requests:
                    send(Reply(None, describe(error)))
            else:
                solve_chunk(chunk, cache, network, send, set_alarm)


def _leave_after(parent_id: int, scratch: str) -> None:
    """End this process when its parent has ended, even in the middle of an instance."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.status() != psutil.STATUS_ZOMBIE and parent.is_running():
            time.sleep(0.25)
    _leave(scratch)


def _leave(scratch: str) -> NoReturn:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)
