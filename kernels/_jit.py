"""The one way in which kernels are compiled."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Indices = NDArray[np.uint32]
Index = int | np.int64

F = TypeVar("F", bound=Callable[..., Any])

# Numba's cache notices a change to a kernel's own file only, not to the files of its callees.
# It names cache files after the function, so a digest of the whole folder goes into the name.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_STAMP = sha256(__name__.encode() + _SOURCES).hexdigest()[:8]
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function on first use, release the GIL while it runs, and cache it on disk.

    Call each kernel with one signature (writable C arrays of the annotated types): processes
    that race to cache two signatures can be handed each other's code.
    """
    function.__qualname__ += f"_{_STAMP}"
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is nowhere to write the cache
        return cast(F, numba.njit(**_OPTIONS)(function))


def step(function: F) -> F:
    """Compile a small function that only kernels call, and inline it into them."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
