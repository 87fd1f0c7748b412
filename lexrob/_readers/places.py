"""Places that a user names: existing facilities, candidates, and single sites.

A plain list of nodes needs neither the table readers nor snapping, so those are imported late.
"""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError, some, warn
from lexrob._base.file_names import names_file
from lexrob._base.spelling import bare
from lexrob._model.labels import label_array
from lexrob._model.network import NetworkData
from lexrob._model.places import Places, SnapRule
from lexrob._readers.own_ids import check_own_ids

_TO_NODES = SnapRule()


class _Given(NamedTuple):
    """Places before snapping."""

    source: str
    """What to call them in a message."""
    nodes: Ints
    """-1 for a point, or a place inside an edge."""
    xy: Floats
    """(points, 2)."""
    names: tuple[str | None, ...]
    crs: str | None = None
    notes: tuple[str, ...] = ()
    inside: tuple[tuple[int, int, float], ...] = ()
    """The row, edge and offset of each place that is given inside an edge."""


def read_places(source: Any, data: NetworkData, option: str, rule: SnapRule = _TO_NODES) -> Places:
    """Read nodes or points, in the order given, and warn of what was assumed.

    Messages name ``option``. An empty list gives no places, but an empty file is refused.
    """
    places = _located(_given(source, data, option), data, rule)
    warn(places.notes)
    return places


def read_place(value: Any, data: NetworkData, option: str, rule: SnapRule = _TO_NODES) -> Places:
    """Read one node or point. ``option`` is a keyword, or words such as "the site"."""
    name = bare(option) if option.isidentifier() else option
    places = _located(_from_items([value], data, name), data, rule)
    warn(places.notes)
    return places


def nearest_nodes(source: Any, data: NetworkData) -> Places:
    """Find each place's node at any distance. The moves are the answer, so no note tells them."""
    if (given := _given(source, data, "places")).inside:
        raise InputError("places: for a site inside an edge, give its (x, y) or its nearest_node")
    places = _located(given, data, SnapRule(reach=np.inf), tell_moves=False)
    warn(places.notes)
    return places


def _located(given: _Given, data: NetworkData, rule: SnapRule, tell_moves: bool = True) -> Places:
    size = len(given.nodes)
    places = Places(
        given.nodes, np.full(size, -1), np.zeros(size), given.names, np.zeros(size), given.notes
    )
    for row, edge, offset in given.inside:
        places.edges[row], places.offsets[row] = edge, offset
    if not len(given.xy):
        return places
    from lexrob._readers.demand.records import Points
    from lexrob._readers.place_points import snap_places

    snapped, moves = snap_places(given.source, places, Points(given.xy, given.crs), data, rule)
    return replace(snapped, notes=snapped.notes + moves) if tell_moves else snapped


def _given(source: Any, data: NetworkData, option: str) -> _Given:
    name = bare(option)
    if names_file(source):
        return _from_table(source, data, option)
    if isinstance(source, str):
        return _from_items(_typed(source, data), data, name)
    if hasattr(source, "columns") or hasattr(source, "total_bounds"):
        return _named_by_index(_from_table(source, data, option), source)
    if isinstance(source, Mapping):
        return _from_mapping(source, data, name)
    if hasattr(source, "geom_type") or _is_site(source):
        return _from_items(getattr(source, "geoms", [source]), data, name)
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise InputError(f"{name} must be a list of nodes, not {source!r}")
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[1] == 2:
        source = source.tolist()
    elif _is_lone_point(source, data):
        source = [source]
    return _named_by_index(_from_items(source, data, name), source)


def _typed(text: str, data: NetworkData) -> list[str]:
    """Split nodes at commas and points at semicolons. Two numbers are a point unless nodes."""
    items: list[str] = []
    for group in filter(None, map(str.strip, " ".join(text.splitlines()).split(";"))):
        words = [word.strip() for word in next(csv.reader([group], skipinitialspace=True))]
        found = data.labels.find([group, *words]) >= 0
        is_point = _point(group) and not found[1:].all() and ("." in group or not found.any())
        items += [group] if found[0] or is_point else filter(None, words)
    return items


def _from_table(source: Any, data: NetworkData, option: str) -> _Given:
    from lexrob._readers.place_tables import read_listed

    name, places, names, said = read_listed(
        source, data, "candidates" if option == "sites" else "places"
    )
    if not isinstance(source, str | os.PathLike):
        name = bare(option)
    notes = tuple(dict.fromkeys(said))
    if isinstance(places, np.ndarray):
        return _Given(name, places, np.zeros((0, 2)), names, notes=notes)
    return _Given(name, np.full(len(names), -1), places.xy, names, places.crs, notes)


def _from_mapping(source: Mapping[Any, Any], data: NetworkData, name: str) -> _Given:
    """Read places by name. A mapping from nodes to anything but points is a list of those nodes."""
    values = list(source.values())
    at_points = data.geometry is not None and all(map(_point, values))
    if at_points or (data.labels.find(source) < 0).any():
        return _from_items(values, data, name)._replace(names=tuple(map(str, source)))
    given = _from_items(source, data, name)
    if (data.labels.find(values) >= 0).all() and values != list(source):
        return given._replace(notes=(f"{name}: the keys are nodes, so they are the places",))
    return given


def _from_items(items: Iterable[Any], data: NetworkData, name: str) -> _Given:
    """Read a list in which whatever is no node's label must be a point, or an answer's site."""
    wanted = label_array(items)
    check_own_ids(data, wanted, name)
    nodes = data.labels.find(wanted)
    names: list[str | None] = [None] * len(nodes)
    others, inside = [], []
    for row in np.flatnonzero(nodes < 0).tolist():
        if not _is_site(item := wanted.item(row)):
            others.append(item)
            continue
        nodes[row], names[row] = _node_of(item, data, name), item.name
        if nodes[row] < 0:
            inside.append((row, item.edge, item.offset))
    points = list(map(_point, others))
    if others and isinstance(data.labels.label(0), tuple):
        # Among labels like those of a grid, (9, 9) is a mistyped label.
        points = [
            None if isinstance(item, tuple) and (data.geometry is None or _whole(item)) else point
            for item, point in zip(others, points, strict=True)
        ]
    if unknown := [item for item, point in zip(others, points, strict=True) if point is None]:
        raise InputError(f"{name}: the network has no node {some(unknown)}")
    if others and data.geometry is None:
        raise InputError(
            f"{name}: the network has no node {some(others)}, and no coordinates to find a point by"
        )
    xy = np.array(points, np.float64).reshape(-1, 2)
    for row in np.flatnonzero(~np.isfinite(xy).all(axis=1))[:1]:
        raise InputError(f"{name}: the coordinates of {others[row]!r} are not finite numbers")
    return _Given(name, nodes, xy, tuple(names), inside=tuple(inside))


def _is_site(value: object) -> bool:
    """Whether a value is a `Site` of a result, or a `Place` of a plan."""
    return hasattr(value, "nearest_node") and not hasattr(value, "iloc")


def _node_of(site: Any, data: NetworkData, name: str) -> int:
    """Return the node that a site is at, or -1 inside an edge. Refuse one of another network."""
    if site.edge is None:
        return int(data.labels.positions([site.node], name)[0])
    edge, (u, v) = site.edge, data.labels.find([site.u, site.v]).tolist()
    is_same = edge < len(data.length) and (u, v) == (data.u[edge], data.v[edge])
    if not is_same or site.offset > data.length[edge]:
        raise InputError(
            f"{name}: a site lies {site.offset:g} along edge {edge}, from {site.u!r} to "
            f"{site.v!r}, and this network has no such place. Give its nearest_node, or its (x, y)"
        )
    return int(u if site.offset == 0 else v if site.offset == data.length[edge] else -1)


def _named_by_index(given: _Given, source: Any) -> _Given:
    """Let a pandas index of text name the places that have no other names."""
    if not hasattr(source, "iloc") or any(given.names):
        return given
    index = source.index.tolist()
    return given._replace(names=tuple(index)) if all(isinstance(x, str) for x in index) else given


def _is_lone_point(source: Any, data: NetworkData) -> bool:
    """Tell a point given in place of a list from a list of two nodes."""
    if data.geometry is None or _point(source) is None or _whole(source):
        return False
    return bool((data.labels.find(source) < 0).all())


def _point(value: Any) -> tuple[float, float] | None:
    """Return the coordinates of a pair of numbers, a Shapely point, or text such as "3.5,4"."""
    if getattr(value, "geom_type", None) == "Point":
        return (np.nan, np.nan) if value.is_empty else (value.x, value.y)
    if isinstance(value, np.ndarray) and value.shape == (2,):
        value = value.tolist()
    if isinstance(value, str):
        value = value.strip(" ()[]").split(",")
    elif not isinstance(value, tuple | list) or not all(map(_is_number, value[:3])):
        return None
    try:
        x, y = map(float, value)
    except (ValueError, OverflowError):
        return None
    return x, y


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _whole(values: Iterable[Any]) -> bool:
    return all(isinstance(value, Integral) for value in values)
