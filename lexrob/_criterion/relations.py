"""Disutility vectors, and the leximax and α-leximax relations."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from lexrob._base.arrays import Floats
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError
from lexrob._base.ties import TIE
from lexrob._criterion.alpha import Alpha


def disutility(costs: ArrayLike) -> Floats:
    """Return costs sorted from largest to smallest, along the last axis.

    Parameters
    ----------
    costs
        One cost for each scenario, or rows of them.

    Examples
    --------
    >>> lexrob.disutility([2, 9, 4])
    array([9., 4., 2.])
    """
    values = real_array("costs", costs)
    if values.ndim == 0 or np.isnan(values).any():
        raise InputError("costs must be an array of numbers, none of them NaN")
    return np.sort(values)[..., ::-1].copy()


def leximax_compare(x: ArrayLike, y: ArrayLike, alpha: float | Sequence[float] = 0) -> int:
    """Compare two cost vectors: -1 if x is preferred, 1 if y is, and 0 if neither.

    Parameters
    ----------
    x, y
        One cost for each scenario.
    alpha
        A number, or one for each rank. The first rank at which x and y differ by more decides.
        Above zero the relation is not transitive, so never sort by it.

    Examples
    --------
    >>> lexrob.leximax_compare([6, 0], [5, 2]), lexrob.leximax_compare([6, 0], [5, 2], alpha=1)
    (1, -1)
    """
    x, y = disutility(x), disutility(y)
    if x.ndim != 1 or x.shape != y.shape or not len(x) or not np.isfinite([x, y]).all():
        raise InputError(
            f"x and y must be finite vectors of one length, not of shapes {x.shape} and {y.shape}"
        )
    given = Alpha.parse(alpha, len(x))
    if given.unit:
        raise InputError(f"alpha must be a number or one number a rank here, not {alpha!r}")
    threshold = np.array(given.amounts)
    decisive = np.abs(x - y) > threshold + TIE * (np.maximum(np.abs(x), np.abs(y)) + threshold)
    return int(np.sign((x - y)[decisive][0])) if decisive.any() else 0
