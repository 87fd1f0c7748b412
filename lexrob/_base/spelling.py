"""How messages name an option: as a keyword, unless the caller has asked for another spelling.

A message is finished text as soon as it is made, so make it when it is needed and not at import.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Speller = Callable[[str, object], str]
"""Takes an option's name, and a value for it or None."""


def _keyword(name: str, value: object) -> str:
    return f"{name}={'' if value is None else repr(value)}"


SPELLER: ContextVar[Speller] = ContextVar("speller", default=_keyword)
"""Each thread has its own. Send it along with work that another thread or process does."""


@contextmanager
def spelling(speller: Speller) -> Iterator[None]:
    """Use a speller for the messages that this thread makes inside the block."""
    token = SPELLER.set(speller)
    try:
        yield
    finally:
        SPELLER.reset(token)


def option(name: str, value: object = None) -> str:
    """Name an option for the user to give: ``length=``, or ``hops=True``."""
    return SPELLER.get()(name, value)


def bare(name: str) -> str:
    """Name an option that the user gave, as in "max_snap must be a number"."""
    return option(name).removesuffix("=")


def is_respelled() -> bool:
    """Whether a caller has asked for a spelling."""
    return SPELLER.get() is not _keyword
