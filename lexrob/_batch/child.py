"""The program of a local worker: chunks in on standard input, replies out on standard output."""

import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import warnings
from queue import SimpleQueue
from typing import Any

from lexrob._base.errors import InputWarning
from lexrob._batch.local import COMPILING, NEED_NETWORK
from lexrob._batch.messages import Reply, describe


def serve() -> None:
    """Answer chunks until the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", InputWarning)  # they stand in each result's notes
    tempfile.tempdir = sys.argv[1]
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=[inbox], daemon=True).start()
    outbox, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies

    def send(message: object) -> None:
        with lock:
            try:
                outbox.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
                outbox.flush()
            except OSError:
                _leave()

    def fetch() -> Any:
        send(NEED_NETWORK)
        return inbox.get()

    from lexrob._base.compiling import on_compile
    from lexrob._batch.work import Bench

    bench = Bench()
    with on_compile(lambda: send(COMPILING)):
        while True:
            chunk = inbox.get()
            try:
                holding = bench.network(chunk.network_key, fetch)
            except Exception as error:  # such as labels of a class that only the parent has
                for _ in chunk.orders:
                    send(Reply(None, describe(error), 0))
            else:
                bench.work(chunk, holding, send)


def _listen(inbox: SimpleQueue[Any]) -> None:
    """Take in messages. The pipe closes however the parent ends, and so does this process."""
    try:
        with open(0, "rb") as pipe:
            while True:
                inbox.put(pickle.load(pipe))
    finally:
        _leave()


def _leave() -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)
