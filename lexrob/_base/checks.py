"""Checks on the numbers that callers pass as arguments."""

from contextlib import suppress
from math import prod
from numbers import Integral, Real
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._base.limits import MAX_COST, check_memory
from lexrob._base.spelling import bare


def whole_number(name: str, value: object, least: int, most: float = np.inf) -> int:
    """Refuse an option that is not a whole number in its range."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        span = f"of at least {least}" if most == np.inf else f"from {least} to {most}"
        raise InputError(f"{bare(name)} must be a whole number {span}, not {value!r}")
    return int(value)


def real_number(name: str, value: object, most: float = np.inf) -> float:
    """Refuse an option that is not a number from zero up."""
    with suppress(OverflowError):
        if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= most:
            return float(value)
    span = "that is not negative" if most >= MAX_COST else f"from 0 to {most:g}"
    kind = "finite number" if most == MAX_COST else "number"
    raise InputError(f"{bare(name)} must be a {kind} {span}, not {value!r}")


def real_array(name: str, values: Any) -> Floats:
    """Return real numbers as float64, without a copy if they are that already.

    A sparse array becomes dense, and a masked entry becomes NaN.
    """
    if hasattr(values, "toarray"):
        shape = " by ".join(f"{size:,}" for size in values.shape)
        check_memory(8.0 * prod(values.shape), f"{shape} {name}", "Leave out what is not needed.")
    try:
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
        if array.dtype.kind in "cmM" or (array.ndim == 0 and array.dtype == object):
            raise TypeError(f"got {type(values).__name__} of {array.dtype}")
        numbers = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be real numbers: {error}") from None
    return np.where(values.mask, np.nan, numbers) if hasattr(values, "filled") else numbers
