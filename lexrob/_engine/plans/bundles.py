"""Scenarios that are alike enough to share the radii of a bound."""

from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats

_MOST = 32


class Bundles(NamedTuple):
    """A scenario's own radii bound it more tightly, and shared ones take less time."""

    shares: Floats
    """(bundles, scenarios): what makes each member's weights add up to one, and else zero."""
    weights: Floats
    """How much each client matters, in all scenarios together."""

    @classmethod
    def of(cls, weights: Floats, count: int) -> "Bundles":
        """Gather the scenarios around so many that differ most."""
        totals = weights.sum(axis=1)
        shares = 1 / np.where(totals > 1e-300, totals, 1.0)
        shapes = weights * shares[:, None]
        nearest, bundles = np.abs(shapes - shapes.mean(axis=0)).sum(axis=1), np.zeros(len(totals))
        for bundle in range(min(count, len(totals))):
            apart = np.abs(shapes - shapes[nearest.argmax()]).sum(axis=1)
            closer = (apart < nearest) | (bundle == 0)
            nearest[closer], bundles[closer] = apart[closer], bundle
        return cls((np.unique(bundles)[:, None] == bundles) * shares, shapes.sum(axis=0))


def bundle_count(size: int, for_optima: bool) -> int:
    """Larger plans need more bundles. So do the optima, whose scenarios are settled one by one."""
    return _MOST if for_optima and size > 3 else min(max((size - 2) ** 2 // 3, 1), _MOST)
