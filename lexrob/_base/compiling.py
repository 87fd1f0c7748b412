"""Noticing when Numba compiles, which takes a while on first use and is then cached."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

Callback = Callable[[], object]


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, start: Callback, end: Callback) -> None:
        self._start, self._end = start, end

    def on_start(self, _: Any) -> None:
        self._start()

    def on_end(self, _: Any) -> None:
        self._end()


@contextmanager
def on_compile(start: Callback) -> Iterator[None]:
    """Call ``start`` whenever a kernel that is not in the cache is about to be compiled."""
    with event.install_listener("numba:compile", _Listener(start, lambda: None)):
        yield


def always_on_compile(start: Callback) -> None:
    """Like `on_compile`, for the rest of this process's life."""
    event.register("numba:compile", _Listener(start, lambda: None))


@contextmanager
def around_compiler(start: Callback, end: Callback) -> Iterator[None]:
    """Call ``start`` and ``end`` around all compiling and loading of kernels. Calls can nest."""
    with event.install_listener("numba:compiler_lock", _Listener(start, end)):
        yield
