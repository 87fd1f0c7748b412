"""What passes between the process that runs a batch and its workers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from lexrob._base.errors import InputError
from lexrob._base.spelling import Speller

if TYPE_CHECKING:
    from lexrob._results.public import Result


@dataclass(frozen=True)
class Outcome:
    """What became of one instance: a result, or the reason why there is none."""

    id: Any
    result: Result | None = None
    error: str | None = None


class Parcel(NamedTuple):
    """Pickled data, and a digest by which a worker recognises what it already has."""

    key: str
    content: bytes


class Order(NamedTuple):
    """One instance, for a worker that has its network."""

    problem: Parcel
    """The demand and the options, apart from those of the question."""
    question: dict[str, Any]
    """``alpha`` or ``top``."""
    limit: float | None
    """Seconds."""


class Chunk(NamedTuple):
    """Orders that travel together. They are answered in turn."""

    network_key: str
    orders: list[Order]
    threads: int
    speller: Speller
    """How the caller wants options named in errors and notes."""


class Reply(NamedTuple):
    """The answer to the next order of a chunk."""

    result: Result | None
    error: str | None
    seconds: float


class Alarm(NamedTuple):
    """Give up on the worker if nothing more is heard in this many seconds; if None, wait."""

    seconds: float | None
    limit: float | None = None


class End(NamedTuple):
    """No more replies will come for a chunk. Without an error, its other orders are blameless."""

    error: str | None = None


Post = Callable[[Reply | End], None]


class Pool(Protocol):
    """Somewhere to run chunks."""

    threads: int
    """For each instance."""
    isolated: bool
    """Whether a worker's death can only be due to the first order that it did not answer."""

    def capacity(self) -> int:
        """Return how many chunks to keep under way."""

    def start(self, chunk: Chunk, network: bytes, post: Post) -> None:
        """Start a chunk. Its replies and then one `End` are posted, from any thread."""

    def close(self) -> None:
        """Drop the work that is under way, and release what was taken."""


def describe(error: BaseException) -> str:
    """Say in one message why an instance failed."""
    if isinstance(error, InputError | TimeoutError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def timed_out(limit: float | None) -> str:
    """Say that an instance ran out of time."""
    return f"timed out: the time limit is {limit:g} s"
