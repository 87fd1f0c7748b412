"""The data from which the page draws its map and its charts."""

import json
from itertools import compress
from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.words import at_least, label
from lexrob._model.geometry import Lines
from lexrob._report import style
from lexrob._report.findings import Findings
from lexrob._report.packing import (
    Packed,
    pack_floats,
    pack_integers,
    pack_lines,
    pack_points,
    pack_texts,
)
from lexrob._report.scene import Scene, box_around, known
from lexrob._report.siting import Markers, SitingShapes
from lexrob._report.tips import Tips
from lexrob._results import sentences
from lexrob._results.alpha_profile import names_of, noun_of

_GRID = 2**22
"""The whole network is this many units across."""
_STOPS = 200
_MOST_NAMES = 40
_WEIGHT_STEPS = 16
"""Weights are only drawn, and are kept to this many steps for each doubling."""


class Figures:
    """Findings on a grid whose units are equally long in x and y."""

    def __init__(self, findings: Findings, scene: Scene, siting: SitingShapes, tips: Tips) -> None:
        self._findings, self._scene, self._streets = findings, scene, scene.edges()
        self._siting, self._tips = siting, tips
        self._names, self._name_of = _street_names(scene)
        self._whole = siting.whole_view(np.r_[scene.xy, self._streets.points])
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
        profile, metres = findings.profile, scene.metres_at(self._near.mean(axis=0))
        entries = np.array([scene.spot(entry) for entry in profile.nodes]).reshape(-1, 2)
        spots = sum(segment.start == segment.end for segment in result.segments)
        listed = spots if noun_of(profile) == "candidate" else 0
        return {
            "colours": {name.lower(): getattr(style, name) for name in style.ROLES},
            "criterion": findings.measure,
            "noun": noun_of(profile),
            "unit": findings.unit and label(findings.unit),
            "metres": metres and metres / self._scale[0],
            "views": {
                "whole": self._listed(self._whole),
                "near": self._listed(self._near),
                "first": self._listed(self._first_view()),
            },
            "least": [result.alpha_min, at_least(result.alpha_min)],
            "last": [findings.last, at_least(findings.last)],
            "reach": findings.reach,
            "complete": findings.is_complete,
            "adjective": findings.adjective,
            "whole": 1 if result.settings.criterion == "relative_regret" else abs(result.ideal[0]),
            "tolerance": findings.tolerance,
            "stops": _stops(findings),
            "asked": {
                "text": findings.alpha_text,
                "same": not isinstance(result.alpha, tuple),
                "alphas": pack_floats(np.zeros(findings.ranks) + result.alpha),
                "nodes": len(result.nodes) + listed,
                "length": result.length,
                "spots": spots - listed,
                **self._tips.listed(),
            },
            "entries": {
                "labels": names_of(profile, "node "),
                "xy": self._listed(entries),
                "alphas": profile.alphas.tolist(),
                "tips": pack_texts(self._tips.entries),
            },
            "outline": self._packed(self._siting.outline),
            "ramps": self._ramps(),
            "sites": [
                {
                    "mark": one.mark,
                    "colour": one.colour,
                    "xy": spot,
                    **self._tips.of_contender(one),
                    "alpha": one.site.alpha,
                    "allowed": one.allowed,
                    "excess": pack_floats(findings.gaps(one)),
                }
                for one, spot in zip(findings.contenders, self._listed(self._spots), strict=True)
            ],
        }

    def _backdrop(self, share: float) -> dict[str, Any]:
        """Pack the streets, places, demand and set asked for: all that grows with the network."""
        scene, siting, (segments, points) = self._scene, self._siting, self._robust
        centre = self._spots[0] if known(self._spots)[0] else self._near.mean(axis=0)

        def away(xy: Floats) -> Floats:
            distance: Floats = np.hypot(*((xy - centre) * self._scale).T)
            return distance

        radius = np.inf if share == 1 else np.nanquantile(away(scene.xy), share)

        def shown(xy: Floats) -> Bools:
            return known(xy) & (away(xy) <= radius)

        def kept(lines: Lines) -> Bools:
            return _drawable(lines) & shown(lines.ends[0])

        def packed(lines: Lines, chosen: Bools) -> Packed:
            return self._packed(lines.take(np.flatnonzero(chosen)))

        def dots(xy: Floats, **texts: list[str]) -> Packed:
            chosen = shown(xy)
            columns = {key: pack_texts(compress(column, chosen)) for key, column in texts.items()}
            return pack_points(self._on_grid(xy[chosen])) | columns

        def markers(places: Markers, kind: str) -> Packed:
            tips = [f"{name}\n{kind}".lstrip() for name in places.names]
            return dots(places.xy, names=places.names, tips=tips)

        # The page draws robust segments as streets too, so whole edges come twice only for a name.
        pieces, length = self._findings.result.segments, scene.data.length
        twice = np.zeros(len(self._streets), bool)
        twice[[s.edge for s in pieces if s.start == 0 and s.end == length[s.edge]]] = True
        streets = kept(self._streets) & (~twice | (self._name_of > 0))
        used, name_of = np.unique(np.r_[0, self._name_of[streets]], return_inverse=True)
        tips = self._tips
        is_long = np.array(
            [s.start / length[s.edge] < s.end / length[s.edge] for s in pieces], bool
        )
        long_tips = compress(compress(tips.segments, is_long), kept(segments))
        labels = scene.data.labels.values.tolist() if len(scene.xy) <= _MOST_NAMES else []
        clients = shown(scene.demand_xy)
        steps = pack_integers(_WEIGHT_STEPS * np.log2(scene.demand[clients]))
        return {
            "cropped": share < 1,
            "streets": packed(self._streets, streets)
            | {
                "name": pack_integers(name_of[1:]),
                "names": pack_texts(self._names[at] for at in used),
            },
            "robust": {
                "lines": packed(segments, kept(segments)) | {"tips": pack_texts(long_tips)},
                "points": dots(points, tips=[*tips.nodes, *compress(tips.segments, ~is_long)]),
            },
            "allowed": {
                "lines": packed(siting.streets, kept(siting.streets)),
                "points": dots(siting.points),
            },
            "nodes": dots(scene.nodes(labels), names=list(map(label, labels))),
            "existing": markers(siting.existing, "Existing facility"),
            "candidates": markers(siting.candidates, "Candidate"),
            "demand": dots(scene.demand_xy) | {"steps": steps, "doubling": _WEIGHT_STEPS},
        }

    def _first_view(self) -> Floats:
        """Frame the robust set, the user's sites, others not far off, and the limits on sites."""
        middle, reach = self._near.mean(axis=0), 2 * np.diff(self._near, axis=0)
        own = [bool(one.own_names) for one in self._findings.contenders]
        close = self._spots[(np.abs(self._spots - middle) <= reach).all(axis=1) | own]
        context = self._siting.context.clip(*self._whole)
        corners = np.r_[self._near, self._scene.frame(np.r_[[middle], close, context])]
        around = 0.2 * np.ptp(corners, axis=0)  # keeps the robust set away from the rim
        return box_around(np.r_[corners, [middle - around, middle + around]])

    def _ramps(self) -> Packed:
        ramps, scene = self._findings.ramps, self._scene
        edges, owners = np.unique(ramps.edges, return_inverse=True)
        shapes = scene.edges(edges)
        return {
            "edge": pack_integers(owners),
            "offsets": pack_floats(ramps.offsets),
            "alphas": pack_floats(ramps.alphas),
            "lengths": pack_floats(scene.data.length[edges]),
            "tips": pack_texts(self._tips.of_edges(edges)),
            "drawable": pack_integers(_drawable(shapes).astype(np.int64)),
            "shapes": self._packed(shapes) | {"offsets": pack_floats(scene.offsets(edges))},
        }

    def _on_grid(self, xy: Floats) -> Floats:
        placed: Floats = np.nan_to_num((xy - self._whole[0]) * self._scale)
        return placed

    def _packed(self, lines: Lines) -> Packed:
        return pack_lines(Lines(lines.starts, self._on_grid(lines.points)))

    def _listed(self, xy: Floats) -> list[list[float] | None]:
        points = np.rint(self._on_grid(xy)).tolist()
        return [point if there else None for point, there in zip(points, known(xy), strict=True)]


def _street_names(scene: Scene) -> tuple[list[str], Ints]:
    """Return the streets' names after "", and which each edge has. One with several has none."""
    numbers, names = {"": 0}, scene.data.street_names
    if names is None:
        return [""], np.zeros(len(scene.data.length), np.int64)
    name_of = [numbers.setdefault(x if isinstance(x, str) else "", len(numbers)) for x in names]
    return list(map(label, numbers)), np.array(name_of, np.int64)


def _drawable(lines: Lines) -> Bools:
    whole: Bools = np.bincount(lines.owners[~known(lines.points)], minlength=len(lines)) == 0
    return whole


def _stops(findings: Findings) -> list[str]:
    """Return the slider's alphas as they are typed: closer together near alpha_min."""
    result, reach = findings.result, findings.reach
    spread = result.alpha_min + (reach - result.alpha_min) * np.linspace(0, 1, _STOPS) ** 2
    rounded = (float(f"{alpha:.3g}") for alpha in spread)
    stops = {at_least(alpha) for alpha in rounded if result.alpha_min < alpha <= reach}
    ends = result.alpha_min, findings.last
    stops |= {at_least(alpha) for alpha in ends if alpha <= reach}
    if not isinstance(result.alpha, tuple):
        stops.add(sentences.alpha_text(result))
    return sorted(stops, key=float)
