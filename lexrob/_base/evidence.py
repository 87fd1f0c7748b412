"""What the readers opened, and what they took each source and column for, and why."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Evidence:
    """What was understood of one file or object."""

    format: str = ""
    roles: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The role of a column or an attribute, and the reason for it, by its name."""


_SOURCES: ContextVar[dict[str, Evidence] | None] = ContextVar("sources", default=None)
_FILES: ContextVar[set[str] | None] = ContextVar("files", default=None)


@contextmanager
def files_read() -> Iterator[set[str]]:
    """Gather the paths that this thread's readers open or look for inside the block."""
    files: set[str] = set()
    token = _FILES.set(files)
    try:
        yield files
    finally:
        _FILES.reset(token)


@contextmanager
def gathering() -> Iterator[dict[str, Evidence]]:
    """Gather, by the names of the sources, what this thread's readers record inside the block."""
    sources: dict[str, Evidence] = {}
    token = _SOURCES.set(sources)
    try:
        yield sources
    finally:
        _SOURCES.reset(token)


def record_file(path: str) -> None:
    """Say that a file has been opened, or looked for."""
    if (files := _FILES.get()) is not None:
        files.add(path)


def record_format(source: str, format: str) -> None:
    """Say what kind of source this is, as in "an edge table"."""
    if (sources := _SOURCES.get()) is not None:
        sources.setdefault(source, Evidence()).format = format


def record_role(source: str, column: Hashable, role: str, reason: str) -> None:
    """Say what a column is, as in "length", and why, as in "by its name". The last word counts."""
    if (sources := _SOURCES.get()) is not None:
        sources.setdefault(source, Evidence()).roles[str(column)] = role, reason
