"""Limits on input, well above real use, and what the machine has to offer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from lexrob._errors import InputError

MAX_NODES = 100_000_000
MAX_EDGES = 250_000_000
MAX_SCENARIOS = 100_000
MAX_FILE_BYTES = 2**31
"""After decompression."""
MAX_PACKING = 250
"""How many times its own size a large compressed file may unpack to. Real data stays near 10."""
MAX_COLUMNS = MAX_SCENARIOS + 1_000
MAX_CELLS = 500_000_000
"""Of a worksheet or a Parquet file, blank ones included."""
READING_OVERHEAD = 8
"""Bytes of memory that reading takes for each byte of a file, roughly."""
MAX_NESTING = 100
MAX_COST = 1e290
"""Leaves room to add and subtract costs without overflow."""


def check_count(count: int, limit: int, what: str) -> None:
    """Refuse a count past its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


def check_memory(size: float, work: str, way_out: str) -> None:
    """Refuse work that needs more bytes than this process can have."""
    if size > 2**24 and size > (limit := memory_limit()):
        raise InputError(
            f"{work} would need {size / 1e9:,.1f} GB of memory, and this process can have "
            f"{limit / 1e9:,.1f} GB. {way_out}"
        )


@contextmanager
def within_memory(name: str) -> Iterator[None]:
    """Blame the input if reading it runs out of memory, which no estimate can rule out."""
    try:
        yield
    except MemoryError:
        raise InputError(
            f"{name}: too large to read in the {memory_limit() / 1e9:,.1f} GB of memory that this "
            "process can have. Leave out what is not needed"
        ) from None


def memory_limit() -> float:
    """Return the least of the machine's memory, the container's and the address-space limit."""
    with suppress(ImportError):
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
        if allowed != resource.RLIM_INFINITY:
            return min(allowed, _installed_memory())
    return _installed_memory()


@cache
def _installed_memory() -> float:
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)


def usable_cpus() -> int:
    """Count the CPUs that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
