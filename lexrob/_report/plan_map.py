"""Which site serves whom, on Matplotlib's axes."""

from __future__ import annotations

from itertools import cycle
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._base.words import LONGEST_NAME
from lexrob._report import axes as _axes
from lexrob._report.scene import Scene
from lexrob._report.style import EXISTING, INK, SERVED, UNSERVED
from lexrob._results import plans
from lexrob._results.plan_text import UNPROVEN, best_plan, served_shares

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PlanMap:
    """The best plan of a result, in a scene of its problem."""

    def __init__(self, result: plans.PlansRecord, scene: Scene) -> None:
        if (ground := plans.ground_of(result)) is None:
            raise InputError("a model's plans have no places, so there is no map of them")
        if not np.array_equal(ground.clients.nodes, scene.clients):
            raise InputError("the plans are of another problem")
        self._result, self._ground, self._scene = result, ground, scene
        self.spots = np.array([scene.spot(place) for place in result.best.places])
        self.heading = f"{UNPROVEN} " * (not result.proven) + best_plan(result, ground)

    def draw(self, ax: Axes, box: Floats) -> None:
        """Number the sites, and give the demand the colour of the site that serves it."""
        result, ground, clients = self._result, self._ground, self._ground.clients
        colours = dict(zip(range(len(self.spots)), cycle(SERVED))) | {plans.EXISTING: EXISTING}
        xy, areas, site = _axes.bubbles(self._scene.client_xy, clients.demand, box, clients.site)
        names = plans.server_names(result, ground)
        for key, share in served_shares(result, ground).items():
            style: dict[str, Any] = {"fc": "none", "ec": UNSERVED, "linewidths": 0.6}
            if key in colours:
                style = {"color": colours[key], "alpha": 0.6 if key >= 0 else 0.3, "linewidths": 0}
            own = site == key
            ax.scatter(
                xy[own, 0], xy[own, 1], areas[own].clip(4), zorder=2, gid=names[key], **style
            )
            lines = wrap(f"{key + 1}. " * (key >= 0) + f"{names[key]}: {share}", 48)
            legend = "\n".join(_axes.literal(line, LONGEST_NAME) for line in lines)
            ax.scatter([], [], 60, label=legend, **style)
        for key, spot in enumerate(self.spots):
            ax.plot(*spot, "o", color="white", mec=colours[key], mew=2.5, ms=15, zorder=8)
            centred = {"ha": "center", "va": "center_baseline", "weight": "bold", "zorder": 9}
            _axes.tag(ax, key + 1, spot, (0, 0), **centred)
        self._name_sites(ax, box, names)

    def _name_sites(self, ax: Axes, box: Floats, names: dict[int, str]) -> None:
        """Write names towards the middle, but not across another site. The legend has them all."""
        places = (self.spots - box[0]) / (box[1] - box[0])
        for key, (x, y) in enumerate(places):
            way = 1 if x < 0.5 else -1
            ahead = (places[:, 0] - x) * way
            if not ((ahead > 0) & (ahead < 0.6) & (np.abs(places[:, 1] - y) < 0.04)).any():
                style = {"ha": "left" if way > 0 else "right", "va": "center", "color": INK}
                _axes.tag(ax, names[key], self.spots[key], (12 * way, 0), **style)
