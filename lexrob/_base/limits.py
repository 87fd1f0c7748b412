"""Limits on input, well above real use, and what the machine has to offer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from traceback import clear_frames

from lexrob._base.errors import InputError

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
MIN_COST = 1e-311
"""Below this, a float has fewer than the twelve digits that tell a difference from a tie."""


def check_count(count: int, limit: int, what: str) -> None:
    """Refuse a count past its limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


class OutOfMemoryError(InputError, MemoryError):
    """The work does not fit in memory."""


def check_memory(size: float, work: str, way_out: str) -> None:
    """Refuse work that needs more bytes than this process can still have."""
    if size > 2**24 and size > (room := min(most - used for most, used in _memory())):
        raise OutOfMemoryError(
            f"{work} would need {size / 1e9:,.1f} GB of memory, and this process can have "
            f"{max(room, 0) / 1e9:,.1f} GB more. {way_out}"
        )


@contextmanager
def within_memory(work: str, way_out: str = "Leave out what is not needed.") -> Iterator[None]:
    """Say which work ran out of memory, which no estimate can rule out."""
    try:
        yield
    except OutOfMemoryError:
        raise
    except MemoryError as error:
        clear_frames(error.__traceback__)  # they hold the large arrays
        raise OutOfMemoryError(
            f"{work} would need more than the {memory_limit() / 1e9:,.1f} GB of memory that this "
            f"process can have. {way_out}"
        ) from None


def memory_limit() -> float:
    """Return the least of the machine's memory, the container's and the address-space limit."""
    return min(most for most, _ in _memory())


def _memory() -> Iterator[tuple[float, float]]:
    """Yield each limit on this process's memory, with how much of it is taken."""
    import psutil

    used = psutil.Process().memory_info()
    yield _installed_memory(), used.rss
    with suppress(ImportError):  # Windows has no such limit
        import resource

        if (allowed := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            yield allowed, used.vms


@cache
def _installed_memory() -> float:
    import psutil

    limits = [float(psutil.virtual_memory().total)]
    for name in "memory.max", "memory/memory.limit_in_bytes":  # of cgroups 2 and 1
        with suppress(ValueError, OSError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limits)


def usable_cpus() -> int:
    """Count the CPUs that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
