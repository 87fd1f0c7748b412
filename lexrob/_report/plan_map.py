"""Which site serves whom, on Matplotlib's axes."""

from __future__ import annotations

from itertools import compress
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError
from lexrob._report import axes as _axes
from lexrob._report.scene import Scene
from lexrob._report.siting import Markers
from lexrob._report.style import EXISTING, INK, SERVED, UNSERVED
from lexrob._results import plans
from lexrob._results.plan_text import UNPROVEN, best_plan, bounds, served_shares

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PlanMap:
    """The best plan of a result, in a scene of its problem."""

    def __init__(self, result: plans.PlansRecord, scene: Scene) -> None:
        if (details := plans.details_of(result)) is None:
            raise InputError("a model's plans have no places, so there is no map of them")
        if not np.array_equal(details.clients.nodes, scene.clients):
            raise InputError("the plans are of another problem")
        self._result, self._details, self._scene = result, details, scene
        self.spots = np.array([scene.spot(place) for place in result.best.places])
        self.heading = best_plan(result, details)
        if not result.proven:
            self.heading = f"{UNPROVEN} {self.heading} {bounds(result)}"

    def draw(self, ax: Axes, box: Floats) -> None:
        """Letter the sites, and give the demand the colour of the site that serves it."""
        result, details, clients = self._result, self._details, self._details.clients
        colours = dict(enumerate(_colours(self.spots))) | {plans.EXISTING: EXISTING}
        xy, areas, site = _axes.bubbles(self._scene.client_xy, clients.demand, box, clients.site)
        names = plans.server_names(result, details)
        for key, share in served_shares(result, details).items():
            style: dict[str, Any] = {"color": UNSERVED, "marker": "x", "linewidths": 0.5}
            if key in colours:
                style = {"color": colours[key], "alpha": 0.7 if key >= 0 else 0.4, "linewidths": 0}
            own, sizes = site == key, (areas + 5) * (1 if key in colours else 0.4)
            ax.scatter(xy[own, 0], xy[own, 1], sizes[own], zorder=2, gid=names[key], **style)
            lead = f"{_letters(key)}. " if key >= 0 else "served by " * (key in colours)
            lines = wrap(f"{lead}{names[key]}: {share}", 48)
            ax.scatter([], [], 60, label="\n".join(map(_axes.literal, lines)), **style)
        for key, spot in enumerate(self.spots):
            ax.plot(*spot, "o", color="white", mec=colours[key], mew=2.5, ms=15, zorder=8)
            centred = {"ha": "center", "va": "center_baseline", "weight": "bold", "zorder": 9}
            _axes.tag(ax, _letters(key), spot, (0, 0), **centred)
        self._name_sites(ax, box, names)

    def others(self, candidates: Markers) -> Markers:
        """Return the candidates that are not in the plan."""
        kept = ~(candidates.xy[:, None] == self.spots).all(axis=2).any(axis=1)
        return Markers(candidates.xy[kept], [*compress(candidates.names, kept)])

    def _name_sites(self, ax: Axes, box: Floats, names: dict[int, str]) -> None:
        """Write names towards the middle, but not across another site. The legend has them all."""
        places = (self.spots - box[0]) / (box[1] - box[0])
        for key, (x, y) in enumerate(places):
            way = 1 if x < 0.5 else -1
            ahead = (places[:, 0] - x) * way
            if not ((ahead > 0) & (ahead < 0.6) & (np.abs(places[:, 1] - y) < 0.04)).any():
                style = {"ha": "left" if way > 0 else "right", "va": "center", "color": INK}
                _axes.tag(ax, names[key], self.spots[key], (14 * way, 0), **style)


def _colours(spots: Floats) -> list[str]:
    """Once all colours are in use, give a site the one that is used farthest from it."""
    chosen = list(SERVED[: len(spots)])
    for spot in spots[len(chosen) :]:
        away = np.linalg.norm(spots[: len(chosen)] - spot, axis=1)
        chosen.append(SERVED[np.argmax([away[np.array(chosen) == c].min() for c in SERVED])])
    return chosen


def _letters(site: int) -> str:
    """Count A to Z, and then AA. Candidates often have numbers of their own."""
    rounds, last = divmod(site, 26)
    return (_letters(rounds - 1) if rounds else "") + chr(ord("A") + last)
