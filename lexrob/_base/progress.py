"""Showing on standard error that work is going on."""

from __future__ import annotations

import sys
import threading
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY = 1.0


class Bar:
    """A progress bar that appears once the work has lasted a second, and leaves no trace.

    Call it as ``bar(phase, done, total)`` inside a ``with`` block; ``total`` may be None. It is
    drawn in terminals and notebooks only, so that logs stay clean.
    """

    def __init__(self) -> None:
        self._latest: tuple[str, float, float | None] = ("working", 0, None)
        self._drawn: tuple[str, bool] | None = None
        self._display: Progress | None = None
        self._timer: threading.Timer | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        if is_terminal() or "ipykernel" in sys.modules:
            self._timer = threading.Timer(DELAY, self._appear)
            self._timer.daemon = True
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
        if self._display is not None:
            self._display.stop()
        self._timer = self._display = self._drawn = None

    def __call__(self, phase: str, done: float, total: float | None) -> None:
        self._latest = phase, done, total
        if self._display is not None:
            self._draw(self._display)

    def _appear(self) -> None:
        self._display = display = _new_display()
        self._draw(display)
        display.start()
        display.console.show_cursor()  # or a process that is killed would leave it hidden

    def _draw(self, display: Progress) -> None:
        with self._lock:
            phase, done, total = self._latest
            if self._drawn != (phase, total is None):
                self._drawn = phase, total is None
                for task in display.task_ids:
                    display.remove_task(task)
                display.add_task(phase, total=total, count="")
            count = f"{done:,.0f}" if done or total else ""
            count += f" of {total:,.0f}" if total else ""
            display.update(display.task_ids[0], completed=done, total=total, count=count)


def is_terminal() -> bool:
    """Whether standard error is a terminal."""
    return sys.stderr is not None and sys.stderr.isatty()


def _new_display() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
