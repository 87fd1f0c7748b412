"""The engine's own copy of the weights."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.lazy import lazy
from lexrob._base.work import Work
from lexrob.kernels import copy_weights

_CHUNK = 2**21


@dataclass(frozen=True, eq=False)
class Weights:
    """(nodes, scenarios), in the network's node order."""

    values: Floats
    parts: Floats
    """Rows that add up to each scenario's total, beyond float precision."""
    all_valid: bool
    """False if an entry is negative or NaN."""

    @classmethod
    def snapshot(cls, source: Floats, work: Work) -> Weights:
        """Copy, check and add up weights in one pass."""
        n, q = source.shape
        step = max(_CHUNK // q, 64)
        values, parts = np.empty((n, q)), np.zeros((-(-n // step), 2, q))

        def copy(index: int) -> int:
            rows = slice(index * step, (index + 1) * step)
            chunk = source[rows]
            if not (chunk.flags.carray and chunk.dtype == np.float64):
                chunk = np.array(chunk, np.float64, order="C")
            return copy_weights(chunk, values[rows], parts[index, 0], parts[index, 1])

        bad = sum(work.map(copy, range(len(parts)), _CHUNK))
        return cls(values, parts.reshape(-1, q), not bad)

    @lazy
    def totals(self) -> Floats:
        """Each scenario's total."""
        with np.errstate(over="ignore", invalid="ignore"):
            totals: Floats = self.parts.sum(axis=0)
        return totals

    @lazy
    def node_totals(self) -> Floats:
        """Each node's weight, summed over the scenarios."""
        totals: Floats = np.einsum("ij->i", self.values)
        return totals

    def of(self, scenarios: Ints) -> Weights:
        """Return the weights of some scenarios."""
        return Weights(self.values.take(scenarios, 1), self.parts.take(scenarios, 1), True)
