"""Keeping HiGHS quiet. Some releases print lines for their own debugging, whatever the options."""

import ctypes
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_STRAY = re.compile(
    rb"HighsMipSolverData::.*\n|Solve \d+: Forcing phase 2 .*\n.*\n(.*bounds\)\r?\n)+"
)


class Quiet:
    """A context that threads share, since the output and the warning filters are the process's."""

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._undo.enter_context(warnings.catch_warnings())
                # SciPy warns of each option that it passes on to HiGHS unread.
                warnings.filterwarnings("ignore", "Unrecognized options detected")
                with suppress(OSError):  # there is no standard output, or no temporary folder
                    self._undo.enter_context(_filtered_output())
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo.close()


@contextmanager
def _filtered_output() -> Iterator[None]:
    """Hold back the standard output, and then pass on all that is not from HiGHS."""
    with os.fdopen(os.dup(1), "wb") as output, tempfile.TemporaryFile() as held:
        try:
            os.dup2(held.fileno(), 1)
            yield
        finally:
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
            os.dup2(output.fileno(), 1)
            held.seek(0)
            output.write(_STRAY.sub(b"", held.read()))


QUIET = Quiet()
