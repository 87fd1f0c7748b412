"""Reading a model in the forms that `scipy.optimize.milp` takes."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from lexrob._base.arrays import Bools, Floats
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted
from lexrob._engine.milp.model import FEASIBLE, Model

_INFINITE = 1e20
"""HiGHS takes a bound of this size for none."""
_WIDEST = 1e6
"""The ratio between two coefficients of a constraint that HiGHS handles well."""
_RISKY = 1e8
"""One over the tolerance within which HiGHS is told to take a number for whole."""


def read_model(
    width: int, constraints: Any, integrality: Any, bounds: Any
) -> tuple[Model, tuple[str, ...]]:
    """Check a model of so many variables, and return it with any notes."""
    kinds = _for_each("integrality", 0 if integrality is None else integrality, width)
    if not np.isin(kinds, range(4)).all():
        raise InputError(
            "integrality must be 0 (continuous), 1 (integer), 2 (semi-continuous) or "
            f"3 (semi-integer), not {kinds[~np.isin(kinds, range(4))][0]:g}"
        )
    integer, semi = kinds % 2 == 1, kinds >= 2
    lower, upper = _bounds(bounds, width)
    lower = np.where(integer, np.ceil(lower - FEASIBLE), lower)
    upper = np.where(integer, np.floor(upper + FEASIBLE), upper)
    empty = _empty(lower, upper)
    if len(faulty := np.flatnonzero(empty & ~semi)):
        raise InputError(
            f"the model is infeasible: no {'whole ' * int(integer[faulty[0]])}number lies within "
            f"the bounds of variable {faulty[0]}"
        )
    lower, upper = np.where(empty, 0, lower), np.where(empty, 0, upper)
    hole = np.where(semi, np.clip(0, lower, upper), 0)
    lower, upper = np.where(hole > 0, 0, lower), np.where(hole < 0, 0, upper)
    matrix, least, most = _rows(constraints, width)
    ratios = np.where(integer, 1.0, _big_ms(matrix, integer))
    # Beside a big M, HiGHS overlooks a variable's coefficient unless its unit is raised.
    units = np.where(semi, 1.0, 2 ** np.log2(np.clip(ratios / _WIDEST, 1, _WIDEST)).round())
    return Model(matrix, least, most, lower, upper, integer, hole, units), _big_m_notes(ratios)


def _big_ms(matrix: Any, integer: Bools) -> Floats:
    """Return the most by which an integer's coefficient outweighs each variable's in any row."""
    entries = matrix.tocoo()
    entries.eliminate_zeros()
    big, ratios = np.zeros(matrix.shape[0]), np.ones(matrix.shape[1])
    np.maximum.at(big, entries.row, np.abs(entries.data) * integer[entries.col])
    np.maximum.at(ratios, entries.col, big[entries.row] / np.abs(entries.data))
    return ratios


def _big_m_notes(ratios: Floats) -> tuple[str, ...]:
    if (ratio := ratios.max()) < _RISKY:
        return ()
    return (
        f"a constraint on variable {ratios.argmax()} has a big M of {ratio:g}. HiGHS can miss "
        f"plans in which that variable is below {ratio / _RISKY:g}, so use a smaller M if you can",
    )


def _for_each(name: str, given: Any, width: int) -> Floats:
    values = real_array(name, given)
    if values.shape not in ((), (1,), (width,)):
        raise InputError(
            f"{name} must be one number, or one for each variable, but the shape is "
            f"{values.shape} and costs have {counted(width, 'row')}, one for each variable"
        )
    if np.isnan(values).any():
        raise InputError(f"{name} must be numbers, not NaN or None")
    return np.broadcast_to(values, width)


def _bounds(bounds: Any, width: int) -> tuple[Floats, Floats]:
    if bounds is None:
        bounds = Bounds(0, np.inf)
    try:
        bounds = bounds if isinstance(bounds, Bounds) else Bounds(*bounds)
    except (TypeError, ValueError):
        raise InputError(
            "bounds must be a Bounds, or (lower, upper), and not a pair for each variable. Each of "
            "lower and upper is one number, or one for each variable; inf stands for no bound"
        ) from None
    lower, upper = (_for_each("bounds", side, width) for side in (bounds.lb, bounds.ub))
    return _opened(lower), _opened(upper)


def _opened(limits: Floats) -> Floats:
    return np.where(np.abs(limits) >= _INFINITE, np.copysign(np.inf, limits), limits)


def _empty(lower: Floats, upper: Floats) -> Any:
    return (lower > upper) | (lower == np.inf) | (upper == -np.inf)


def _constraints(given: Any) -> list[Any]:
    if given is None or isinstance(given, LinearConstraint):
        return [] if given is None else [given]
    try:
        if len(given := list(given)) == 3:
            with suppress(TypeError, ValueError):
                return [LinearConstraint(*given)]
        return [c if isinstance(c, LinearConstraint) else LinearConstraint(*c) for c in given]
    except (TypeError, ValueError) as error:
        raise InputError(
            f"constraints must be a LinearConstraint, (A, lower, upper), or a list of them: {error}"
        ) from None


def _rows(constraints: Any, width: int) -> tuple[Any, Floats, Floats]:
    """Stack the constraints, and scale those whose coefficients are all tiny, or are huge."""
    parts = [LinearConstraint(np.empty((0, width))), *_constraints(constraints)]
    for part in parts:
        if part.A.shape[1] != width:
            raise InputError(
                f"a constraint has {counted(part.A.shape[1], 'column')}, but costs have "
                f"{counted(width, 'row')}. Both need one for each variable: costs are "
                "(variables, scenarios)"
            )
    matrix = sparse.vstack([sparse.csr_array(part.A, dtype=float) for part in parts], format="csr")
    least = np.concatenate([real_array("constraints", part.lb) for part in parts])
    most = np.concatenate([real_array("constraints", part.ub) for part in parts])
    if not np.isfinite(matrix.data).all() or np.isnan([least, most]).any():
        raise InputError(
            "constraints need finite coefficients, and limits that are not NaN or None"
        )
    largest = np.zeros(len(least))
    np.maximum.at(largest, matrix.tocoo().row, np.abs(matrix.tocoo().data))
    exponents = np.frexp(np.where(largest > 0, largest, 1))[1]
    scale = 2.0 ** (np.clip(exponents, 1, 24) - exponents)
    least, most = _opened(least * scale), _opened(most * scale)
    if len(faulty := np.flatnonzero(_empty(least - FEASIBLE, most))):
        raise InputError(
            f"the model is infeasible: nothing lies within the limits of constraint row {faulty[0]}"
        )
    return sparse.csr_array(matrix.multiply(scale[:, None])), least, most
