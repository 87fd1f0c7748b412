"""Calls to HiGHS, and checks on what it answers."""

import time
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._engine.milp.model import FEASIBLE, Model
from lexrob._engine.milp.quiet import QUIET

HighsOptions = dict[str, Any]

GAP = 2e-5
"""A solution this close to the bound is optimal. Objectives are scaled to make that negligible."""
_ATTEMPTS: list[HighsOptions] = [
    {"presolve": presolve, "mip_feasibility_tolerance": tolerance}
    for tolerance in (1e-8, 1e-9, 1e-7)
    for presolve in (True, False)
]
"""Where HiGHS fails or contradicts a known solution, it is asked in the next of these ways."""
_WEIGHT = 1 / 8
"""Of a discrete model's objective. At 1, HiGHS "improves" a solution by breaking a constraint by
exactly its tolerance, and then rejects its own answer."""
_LARGEST_SEMI = 1e5
"""HiGHS cuts a semi-continuous variable off here. Larger ones are left to `Model.split`."""
_SECONDS_TO_SETTLE = 1.0
"""The time for the continuous variables of a solution that was found at the last moment."""


class Minimum(NamedTuple):
    """What is known of a model's least objective."""

    x: Floats | None
    bound: float
    """No solution is below it. It is inf if there is none, and -inf if they fall without end."""
    finished: bool = True


def unreliable(cause: str) -> InputError:
    """Refuse to pass on an answer that has failed a check."""
    return InputError(
        f"HiGHS cannot solve this model reliably: {cause}. The usual reason is numbers of very "
        "different sizes: tighten large bounds and penalties, or change the variables' units"
    )


def least(model: Model, objective: Floats, deadline: float, reached: float = np.inf) -> Minimum:
    """Minimise an objective that is bounded below, and of which a solution has ``reached``."""
    for options in _ATTEMPTS:
        minimum = _checked(model, objective, deadline, options)
        if minimum is not None and minimum.bound <= reached + _gap(reached):
            return minimum
    raise unreliable("its answer does not hold when it is computed again")


def relaxed_least(model: Model, objective: Floats, deadline: float) -> float:
    """Return a lower bound from the relaxation of a feasible model, or -inf if there is none."""
    unit = objective_unit(objective)
    for options in _ATTEMPTS:
        minimum = _run(model.relaxed(), objective / unit, deadline, options)
        if minimum is not None and minimum.bound < np.inf:
            return minimum.bound * unit
    raise unreliable("it fails on the linear relaxation")


def objective_unit(objective: Floats) -> float:
    """Return the power of two that centres an objective in the range that HiGHS resolves."""
    sizes = np.log2(np.abs(objective[objective != 0]))
    if not len(sizes):
        return 1.0
    return float(2 ** np.round((max(sizes.min(), sizes.max() - 40) + sizes.max()) / 2 - 10))


def _gap(value: float) -> float:
    return GAP + 1e-10 * abs(value)


def _checked(
    model: Model, objective: Floats, deadline: float, options: HighsOptions
) -> Minimum | None:
    """Return only solutions whose integers are whole, and None if HiGHS fails.

    HiGHS takes 0.000001 for 0, which a large coefficient turns into a gain that no true solution
    has. Where rounding loses such a gain, both sides of that variable are solved apart.
    """
    best, value, bounds, finished = None, np.inf, [], True
    parts = [(model, -np.inf)]
    while parts:
        part, inherited = parts.pop()
        if (claim := _run(part, objective, deadline, options)) is None:
            return None
        bound, finished = max(claim.bound, inherited), finished and claim.finished
        if claim.x is not None:
            x = _settled(part, objective, claim.x, deadline)
            if x is not None and objective @ x < value:
                best, value = x, float(objective @ x)
        if claim.finished and (bound == -np.inf or bound + _gap(bound) < value):
            if claim.x is None or not (halves := part.split(claim.x)):
                return None
            parts += [(half, bound) for half in halves]
        else:
            bounds.append(bound)
    return Minimum(best, min(*bounds, value), finished)


def _settled(model: Model, objective: Floats, x: Floats, deadline: float) -> Floats | None:
    """Round a solution, choose its continuous variables again, and check the constraints."""
    x = model.rounded(x)
    if not model.integer.all() and (model.integer.any() or model.hole.any()):
        deadline = max(deadline, time.monotonic() + _SECONDS_TO_SETTLE)
        again = _run(model.around(x), objective, deadline, {})
        if again is not None and again.x is not None:
            x = model.rounded(again.x)
    return x if model.admits(x[None], 1.01 * FEASIBLE)[0] else None


def _run(model: Model, objective: Floats, deadline: float, options: HighsOptions) -> Minimum | None:
    """Return what HiGHS claims, or None if it fails."""
    if (seconds := deadline - time.monotonic()) <= 0:
        return Minimum(None, -np.inf, False)
    semi = (model.lower == 0) & (model.hole > 0) & (model.hole <= model.upper)
    semi &= model.upper <= _LARGEST_SEMI
    discrete = (model.integer | semi).any()
    weight, units = (_WEIGHT, model.units) if discrete else (1.0, np.ones(model.width))
    matrix = sparse.csc_array(model.matrix @ sparse.diags_array(units))
    # Before SciPy 1.15, HiGHS takes no other type of index.
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    with QUIET:
        answer = milp(
            objective * units * weight,
            constraints=LinearConstraint(matrix, model.least, model.most),
            integrality=model.integer + 2 * semi,
            bounds=Bounds(np.where(semi, model.hole, model.lower) / units, model.upper / units),
            options={"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": seconds, **options},
        )
    x = None if answer.x is None else answer.x * units
    bound = answer.mip_dual_bound if discrete else None
    if answer.status == 0:
        return Minimum(x, answer.fun / weight)
    if answer.status == 1:
        return Minimum(x, -np.inf if bound is None else bound / weight, False)
    if answer.status == 2 and "infeasible" in answer.message:  # a faulty model has status 2 too
        return Minimum(None, np.inf)
    return Minimum(None, -np.inf) if answer.status == 3 else None
