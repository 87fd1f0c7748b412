"""Constraints on the ranks of a solution's values, as rows and binaries added to a model.

The variable that follows the model's own is the *level*, which every step minimises.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexrob._base.arrays import Bools, Floats
from lexrob._criterion.scores import CostTransform
from lexrob._engine.milp.model import Model


class Values(NamedTuple):
    """A criterion's value in each scenario, as ``unit * (rows @ x - offsets)``."""

    rows: Floats
    offsets: Floats
    unit: float

    @classmethod
    def of(cls, costs: Floats, transform: CostTransform, unit: float) -> "Values":
        """Apply a transform to the costs of the variables."""
        rows = CostTransform(scale=transform.scale)(costs).T
        return cls(rows / unit, -transform(np.zeros(len(rows))) / unit, unit)

    def only(self, kept: Bools) -> "Values":
        """Leave out some scenarios."""
        return Values(self.rows[kept], self.offsets[kept], self.unit)

    def less_level(self) -> "Values":
        """Measure the values from the level."""
        return self._replace(rows=np.c_[self.rows, np.full(len(self.rows), -1.0)])


def capped(model: Model, values: Values, caps: Floats) -> Model:
    """Keep each of the first ranks within its cap.

    At each step down between two caps, a binary for each scenario says whether it stays above.
    As the first cap holds for all, the steps are the only coefficients, and there is no big M.
    """
    caps = np.minimum.accumulate(caps) / values.unit
    above = np.flatnonzero(np.diff(caps)) + 1
    q, steps = len(values.rows), len(above)
    if not steps:
        return model.with_rows(values.rows, values.offsets + caps[-1])
    each = sparse.eye_array(q)
    nested = np.eye(steps - 1, steps) - np.eye(steps - 1, steps, 1)
    binaries = sparse.vstack(
        [
            sparse.kron((caps[above] - caps[above - 1])[None], each, "csr"),
            sparse.kron(np.eye(steps), np.ones((1, q)), "csr"),
            sparse.kron(nested, each, "csr"),
        ]
    )
    most = np.r_[values.offsets + caps[-1], above, np.zeros((steps - 1) * q)]
    return _with_binaries(model, values, binaries, most)


def all_but(model: Model, values: Values, spared: int, reach: Floats) -> Model:
    """Keep all but so many values at or below zero. None can be more than its ``reach``."""
    reach = np.maximum(reach, 0) / values.unit
    if not spared or not reach.any():
        return model.with_rows(values.rows, values.offsets)
    binaries = sparse.csr_array(np.vstack([-np.diag(reach), np.ones(len(reach))])[:, reach > 0])
    return _with_binaries(model, values, binaries, np.r_[values.offsets, spared])


def _with_binaries(model: Model, values: Values, binaries: sparse.sparray, most: Floats) -> Model:
    """Add rows over new binaries. The first rows have the values as well."""
    rows = sparse.csr_array(values.rows)
    rows.resize(len(most), rows.shape[1])
    return model.with_variables(binaries.shape[1], 0, 1, True).with_rows(rows, most, last=binaries)
