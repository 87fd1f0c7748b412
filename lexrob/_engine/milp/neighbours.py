"""Solutions next to a known one, which cost far less to find than a call to HiGHS."""

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._criterion.scores import Limits
from lexrob._engine.milp.model import Model

_MOST_FLOATS = 4_000_000


def neighbours(model: Model, costs: Floats, x: Floats, limits: Limits) -> Floats:
    """Return solutions within some limits in which one binary of x falls, one rises, or both.

    In a large model, only some of them are tried.
    """
    steps = model.lower + model.upper - 2 * x
    steps = np.r_[steps, 0.0]  # the last stands for no change
    changes = steps[:, None] * np.r_[costs, np.zeros((1, costs.shape[1]))]
    first, second = np.flatnonzero(steps < 0), np.flatnonzero(steps >= 0)
    first = np.r_[len(x), first][: max(_MOST_FLOATS // changes.size, 1)]
    i, j = first.repeat(len(second)), np.tile(second, len(first))
    inside = np.flatnonzero(limits.excess.at(x @ costs + changes[i] + changes[j])[:, 0] <= 0)
    inside = inside[: _MOST_FLOATS // (len(x) + len(model.most))]
    points, rows = np.tile(np.r_[x, 0.0], (len(inside), 1)), np.arange(len(inside))
    for changed in i[inside], j[inside]:
        points[rows, changed] += steps[changed]
    return points[model.admits(points[:, :-1], 0.0), :-1]
