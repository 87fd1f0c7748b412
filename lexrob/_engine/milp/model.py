"""The feasible set of a mixed-integer linear model."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.ties import TIE

FEASIBLE = 1e-6
"""By how much HiGHS lets a solution break a constraint."""


@dataclass(frozen=True, eq=False)
class Model:
    """All x with ``least <= matrix @ x <= most`` and ``lower <= x <= upper``."""

    matrix: Any
    least: Floats
    most: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    hole: Floats
    """A variable may not lie strictly between 0 and this, which makes it semi-continuous."""
    units: Floats
    """In which HiGHS is given the variables of a discrete model."""

    @property
    def width(self) -> int:
        """The number of variables."""
        return len(self.lower)

    def with_variables(self, count: int, lower: float, upper: float, integer: bool) -> "Model":
        """Append variables."""
        return replace(
            self,
            matrix=_widened(self.matrix, self.width + count),
            lower=np.r_[self.lower, np.full(count, lower)],
            upper=np.r_[self.upper, np.full(count, upper)],
            integer=np.r_[self.integer, np.full(count, integer)],
            hole=np.r_[self.hole, np.zeros(count)],
            units=np.r_[self.units, np.ones(count)],
        )

    def with_rows(self, rows: Any, most: Floats, *, last: Any = None) -> "Model":
        """Append upper limits on some rows over the first variables, and ``last`` over the last."""
        if last is not None:
            rows = sparse.hstack([_widened(rows, self.width - last.shape[1]), last])
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, _widened(rows, self.width)], format="csr"),
            least=np.r_[self.least, np.full(len(most), -np.inf)],
            most=np.r_[self.most, most],
        )

    def narrowed(self, which: Ints | int, lower: Floats | float, upper: Floats | float) -> "Model":
        """Give some variables other bounds."""
        model = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        model.lower[which], model.upper[which] = lower, upper
        return model

    def without(self, binaries: Ints, choices: Floats) -> "Model":
        """Forbid some choices, one in each row, of variables that have two values."""
        signs = np.where(choices > self.lower[binaries], 1.0, -1.0)
        rows = sparse.csr_array(signs) @ sparse.eye_array(self.width, format="csr")[binaries]
        return self.with_rows(rows, (signs * choices).sum(axis=1) - 1)

    def relaxed(self) -> "Model":
        """Return the linear relaxation."""
        return replace(self, integer=np.zeros(self.width, bool), hole=np.zeros(self.width))

    def rounded(self, x: Floats) -> Floats:
        """Move each variable to the nearest value that it may take."""
        x = np.clip(x, self.lower, self.upper)
        whole = self.integer | (np.abs(x - x.round()) <= TIE * np.abs(x.round()))
        x = np.where(whole, x.round(), x)
        in_hole = x * (x - self.hole) < 0
        return np.where(in_hole, self.hole * (np.abs(2 * x) > np.abs(self.hole)), x) + 0.0

    def around(self, x: Floats) -> "Model":
        """Return the linear model that is left when all discrete choices are those of x."""
        fixed = self.integer | ((self.hole != 0) & (x == 0))
        lower = np.where(self.hole > 0, np.maximum(self.hole, self.lower), self.lower)
        upper = np.where(self.hole < 0, np.minimum(self.hole, self.upper), self.upper)
        return replace(
            self.relaxed(), lower=np.where(fixed, x, lower), upper=np.where(fixed, x, upper)
        )

    def split(self, x: Floats) -> list["Model"]:
        """Cut the model in two, so as to leave out an x that is not quite discrete, if it is so."""
        x = np.clip(x, self.lower, self.upper)
        in_hole = x * (x - self.hole) < 0
        below = np.where(in_hole, np.minimum(self.hole, 0), np.where(self.integer, np.floor(x), x))
        above = np.where(in_hole, np.maximum(self.hole, 0), np.where(self.integer, np.ceil(x), x))
        effect = np.minimum(x - below, above - x) * (1 + abs(self.matrix).sum(axis=0))
        if not effect[j := int(effect.argmax())]:
            return []
        return [
            self.narrowed(j, self.lower[j], below[j]),
            self.narrowed(j, above[j], self.upper[j]),
        ]

    def admits(self, points: Floats, tolerance: float = FEASIBLE) -> Bools:
        """Return whether each of some rounded points, one in each row, keeps the constraints."""
        sums = points @ self.matrix.T
        slack = tolerance + TIE * (np.abs(points) @ abs(self.matrix).T)
        return np.asarray(((self.least - slack <= sums) & (sums <= self.most + slack)).all(axis=1))


def _widened(rows: Any, width: int) -> Any:
    rows = sparse.csr_array(rows)
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), (rows.shape[0], width))
