"""Standard output holds the answer alone. Everything else goes to standard error."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TextIO

from lexrob._base.errors import InputError, InputWarning
from lexrob._base.files import writing
from lexrob._base.progress import is_terminal
from lexrob._base.words import printable

BROKEN_PIPE = 141
"""What a shell reports for a program whose reader has gone."""


def say(message: str) -> None:
    """Write to standard error, over the progress bar if there is one."""
    if sys.stderr is None:
        return
    wipe = "\r\x1b[K" if is_terminal() and "rich.progress" in sys.modules else ""
    try:
        sys.stderr.write(wipe + "\n".join(map(printable, message.split("\n"))) + "\n")
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def show(text: str, encoding: str | None = None) -> None:
    """Write to standard output: in its own encoding, unless the format prescribes one."""
    if sys.stdout is None:
        raise InputError("cannot write the answer: standard output is closed")
    with reader_may_leave(), writing("standard output"):
        try:
            rest = memoryview(text.encode(encoding or sys.stdout.encoding, "backslashreplace"))
            while rest:
                rest = rest[sys.stdout.buffer.write(rest) :]
            sys.stdout.buffer.flush()
        except OSError:
            _discard(sys.stdout)
            raise


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """End quietly when the other end of a pipe is closed, as by ``head``."""
    try:
        yield
    except BrokenPipeError:
        sys.exit(BROKEN_PIPE)


@contextmanager
def gathered_notes() -> Iterator[list[str]]:
    """Explain a wait for the compiler, and end with each note once in the list that this gives.

    Warnings are gathered by themselves. Add any other notes to the list.
    """
    from lexrob._base.compiling import on_compile

    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught, on_compile(compile_notice()):
        warnings.simplefilter("always", InputWarning)
        for about_code in DeprecationWarning, PendingDeprecationWarning, FutureWarning:
            warnings.simplefilter("ignore", about_code)
        try:
            yield notes
        finally:
            notes[:] = dict.fromkeys([*notes, *(str(warning.message) for warning in caught)])


@contextmanager
def working() -> Iterator[list[str]]:
    """Gather notes, and tell them when the work has succeeded."""
    with gathered_notes() as notes:
        yield notes
    for note in notes:
        say(f"note: {note}")


def compile_notice() -> Callable[[], None]:
    """Return a function that says what the wait is, the first time that it is called."""
    return cache(lambda: say("Compiling numerical kernels. Each is compiled once, then cached."))


def _discard(stream: TextIO) -> None:
    """Keep Python from failing once more when it flushes a broken stream at exit."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())
