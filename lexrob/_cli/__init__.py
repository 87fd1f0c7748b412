"""The command line. Modules here import nothing heavy until a command runs."""

import gc
import os
import signal
import sys
import threading
from typing import NoReturn

INTERRUPTED = 130
PATIENCE = 1.0
"""The seconds that Ctrl-C leaves for clearing up."""


def main() -> NoReturn:
    """Run the command in ``sys.argv``, and end the process."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    # Start-up makes many objects and no garbage. Searching them, then and at exit, is slow.
    gc.set_threshold(200_000)
    try:
        from lexrob._cli.app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    gc.freeze()
    sys.exit(status)


def _interrupt(*_: object) -> NoReturn:
    """Stop soon and quietly, even if a library swallows the exception or turns it into another."""
    sys.excepthook = lambda *_: os._exit(INTERRUPTED)
    sys.unraisablehook = lambda _: None
    threading.excepthook = lambda _: None
    timer = threading.Timer(PATIENCE, os._exit, [INTERRUPTED])
    timer.daemon = True
    timer.start()
    raise KeyboardInterrupt
