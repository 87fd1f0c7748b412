"""What passes between the process that runs a batch and its workers."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from lexrob._base.errors import InputError
from lexrob._base.spelling import Speller

if TYPE_CHECKING:
    from lexrob._results.public import Result

NEED_NETWORK, COMPILING = "need network", "compiling"
"""What a local worker may send before a reply."""


class Pickled(NamedTuple):
    """Pickled data, and a digest by which a worker recognises what it already has."""

    key: str
    content: bytes


class Request(NamedTuple):
    """One instance without its network."""

    problem: Pickled  # the demand, and the options for reading it and for `Problem`
    question: dict[str, Any]  # alpha or top
    time_limit: float | None


class Chunk(NamedTuple):
    """Requests on one network that travel together, and are answered in turn."""

    network_key: str
    requests: list[Request]
    threads: int
    speller: Speller


class Reply(NamedTuple):
    """The answer to the next request of a chunk."""

    result: "Result | None"
    error: str | None = None
    seconds: float = 0.0


class ChunkEnd(NamedTuple):
    """No more replies will come for a chunk. The error says why, if its worker failed."""

    error: str | None = None


Report = Callable[[Reply | ChunkEnd], None]


class Pool(Protocol):
    """Somewhere to run chunks."""

    threads: int
    """For each instance."""
    isolated: bool
    """Whether a worker's death can only be due to the first request that it did not answer."""

    def capacity(self) -> int:
        """Return how many chunks to keep under way."""

    def start(self, chunk: Chunk, network: bytes, report: Report) -> None:
        """Start a chunk. Its replies and then one `ChunkEnd` are reported, from any thread."""

    def close(self) -> None:
        """Drop the work that is under way, and release what was taken."""


def describe(error: BaseException) -> str:
    """Say in one message why an instance failed."""
    if isinstance(error, InputError | TimeoutError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")
