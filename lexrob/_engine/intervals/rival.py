"""The rival of a site: the site that gains most on it, for some weights within the intervals."""

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._engine.costs.objective import Objective
from lexrob.kernels import Clients, cap_distances, cell_moments


@dataclass(frozen=True, eq=False)
class RivalObjective(Objective):
    """A median of the low weights, plus one of the rest with an existing facility at the site.

    It is least at the rival. Each array has an entry for each row of the weights.
    """

    low: Floats
    spread: Floats
    """High less low."""
    from_site: Floats

    additive = False
    concave = True
    needs_paths = True

    def cell_costs(self, distances: Floats, clients: Clients) -> Floats:
        nodes, rows, starts, _ = clients
        costs = cell_moments(distances, clients._replace(weights=self.low[:, None]))
        everywhere = np.ones(len(distances), bool)
        cap_distances(distances, distances[:0], everywhere, nodes, starts, self.from_site[rows])
        return costs + cell_moments(distances, clients._replace(weights=self.spread[:, None]))

    def profile(self, *_: Any, **__: Any) -> NoReturn:
        raise AssertionError("a node attains the least of a concave cost, so no edge is looked at")
