"""The data from which the page draws its map and its charts."""

import json
from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.words import at_least, label
from lexrob._model.geometry import Lines, ground_distance
from lexrob._report import style
from lexrob._report.findings import Findings
from lexrob._report.packing import Packed, pack_floats, pack_integers, pack_lines, pack_points
from lexrob._report.scene import Scene, known
from lexrob._results import sentences
from lexrob._results.records import context_of, place

_GRID = 2**22
"""The whole network is this many units across."""
_STOPS = 200
_MOST_NAMES = 40
_WEIGHT_STEPS = 16
"""Weights are only drawn, and are kept to this many steps for each doubling."""


class Figures:
    """Findings on a grid whose units are equally long in x and y."""

    def __init__(self, findings: Findings, scene: Scene) -> None:
        self._findings, self._scene, self._streets = findings, scene, scene.edges()
        self._whole = scene.frame(np.r_[scene.xy, self._streets.points])
        stretch = np.array([1, scene.aspect])
        self._scale = stretch * _GRID / (np.diff(self._whole, axis=0) * stretch).max()
        self._robust = scene.robust_set(findings.result)
        self._spots = np.array([scene.spot(one.site) for one in findings.contenders])
        focus = np.vstack([self._robust[0].points, self._robust[1], self._spots[0]])
        self._near = scene.frame(focus)

    def as_json(self, room: int) -> str:
        """Write the data so that it is safe inside a script element.

        Past ``room`` bytes, the map leaves out what is furthest from the best site.
        """
        data, share = self._data(), 1.0
        while True:
            text = json.dumps(data | self._backdrop(share), allow_nan=False).replace("<", "\\u003c")
            if len(text) <= room or share < 0.001:
                return text
            share *= min(0.9, room / len(text))

    def _data(self) -> dict[str, Any]:
        findings, scene, result = self._findings, self._scene, self._findings.result
        profile, counted = findings.profile, result.settings.ranks or len(result.ideal)
        named = scene.data.labels.values.tolist() if len(scene.xy) <= _MOST_NAMES else []
        return {
            "colours": {name.lower(): getattr(style, name) for name in style.ROLES},
            "criterion": sentences.criterion_name(result.settings.criterion),
            "unit": context_of(result).unit and label(context_of(result).unit),
            "metres": self._metres_a_unit(),
            "views": {
                "whole": self._listed(self._whole),
                "near": self._listed(self._near),
                "first": self._listed(self._first_view()),
            },
            "least": [result.alpha_min, at_least(result.alpha_min)],
            "last": [profile.alphas[-1], at_least(profile.alphas[-1])],
            "reach": findings.reach,
            "tolerance": findings.tolerance,
            "stops": _stops(findings),
            "asked": {
                "text": sentences.alpha_text(result),
                "same": not isinstance(result.alpha, tuple),
                "alphas": pack_floats(np.zeros(counted) + result.alpha),
                "nodes": len(result.nodes),
                "length": result.length,
                "spots": sum(segment.start == segment.end for segment in result.segments),
            },
            "entries": self._named(profile.nodes) | {"alphas": profile.alphas.tolist()},
            "names": self._named(named),
            "ramps": self._ramps(),
            "sites": [
                {
                    "mark": one.mark,
                    "colour": one.colour,
                    "xy": spot,
                    "place": place(one.site, context_of(result).unit),
                    "alpha": one.site.alpha,
                    "excess": pack_floats(np.maximum(one.site.disutility - result.ideal, 0)),
                }
                for one, spot in zip(findings.contenders, self._listed(self._spots), strict=True)
            ],
        }

    def _backdrop(self, share: float) -> dict[str, Any]:
        """Pack the streets, the demand and the set asked for: all that grows with the network."""
        scene, (segments, points) = self._scene, self._robust
        centre = self._spots[0] if known(self._spots)[0] else self._near.mean(axis=0)

        def away(xy: Floats) -> Floats:
            distance: Floats = np.hypot(*((xy - centre) * self._scale).T)
            return distance

        radius = np.inf if share == 1 else np.nanquantile(away(scene.xy), share)

        def shown(xy: Floats) -> Bools:
            return known(xy) & (away(xy) <= radius)

        def packed(lines: Lines, wanted: Bools | bool = True) -> Packed:
            kept = wanted & _drawable(lines) & shown(lines.ends[0])
            return self._packed(lines.take(np.flatnonzero(kept)))

        # The page draws the robust segments as streets too, so whole edges need not come twice.
        needed, length = np.ones(len(self._streets), bool), scene.data.length
        pieces = self._findings.result.segments
        needed[[s.edge for s in pieces if s.start == 0 and s.end == length[s.edge]]] = False
        clients = shown(scene.demand_xy)
        steps = pack_integers(_WEIGHT_STEPS * np.log2(scene.demand[clients]))
        demand = pack_points(self._on_grid(scene.demand_xy[clients]))
        return {
            "cropped": share < 1,
            "streets": packed(self._streets, needed),
            "robust": {
                "lines": packed(segments),
                "points": pack_points(self._on_grid(points[shown(points)])),
            },
            "demand": demand | {"steps": steps, "doubling": _WEIGHT_STEPS},
        }

    def _first_view(self) -> Floats:
        """Frame the robust set, with those compared sites that are not far from it."""
        middle, reach = self._near.mean(axis=0), 2 * np.diff(self._near, axis=0)
        close = self._spots[(np.abs(self._spots - middle) <= reach).all(axis=1)]
        return self._scene.frame(np.r_[self._near, close])

    def _ramps(self) -> Packed:
        ramps, scene = self._findings.ramps, self._scene
        edges, owners = np.unique(ramps.edges, return_inverse=True)
        shapes = scene.edges(edges)
        return {
            "edge": pack_integers(owners),
            "offsets": pack_floats(ramps.offsets),
            "alphas": pack_floats(ramps.alphas),
            "lengths": pack_floats(scene.data.length[edges]),
            "drawable": pack_integers(_drawable(shapes).astype(np.int64)),
            "shapes": self._packed(shapes) | {"offsets": pack_floats(scene.offsets(edges))},
        }

    def _named(self, nodes: Any) -> dict[str, Any]:
        return {"labels": list(map(label, nodes)), "xy": self._listed(self._scene.nodes(nodes))}

    def _metres_a_unit(self) -> float | None:
        if not self._scene.geometry.geographic:
            return None
        here = self._near.mean(axis=0, keepdims=True)
        return float(ground_distance(here, here + [1, 0] / self._scale, True)[0])

    def _on_grid(self, xy: Floats) -> Floats:
        placed: Floats = np.nan_to_num((xy - self._whole[0]) * self._scale)
        return placed

    def _packed(self, lines: Lines) -> Packed:
        return pack_lines(Lines(lines.starts, self._on_grid(lines.points)))

    def _listed(self, xy: Floats) -> list[list[float] | None]:
        points = np.rint(self._on_grid(xy)).tolist()
        return [point if there else None for point, there in zip(points, known(xy), strict=True)]


def _drawable(lines: Lines) -> Bools:
    whole: Bools = np.bincount(lines.owners[~known(lines.points)], minlength=len(lines)) == 0
    return whole


def _stops(findings: Findings) -> list[str]:
    """Return the slider's alphas as they are typed: closer together near alpha_min."""
    result, reach = findings.result, findings.reach
    spread = result.alpha_min + (reach - result.alpha_min) * np.linspace(0, 1, _STOPS) ** 2
    rounded = (float(f"{alpha:.3g}") for alpha in spread)
    stops = {at_least(alpha) for alpha in rounded if result.alpha_min < alpha <= reach}
    ends = result.alpha_min, findings.profile.alphas[-1]
    stops |= {at_least(alpha) for alpha in ends if alpha <= reach}
    if not isinstance(result.alpha, tuple):
        stops.add(sentences.alpha_text(result))
    return sorted(stops, key=float)
