"""Where a site may go: on some edges, on edges of some kind, or in an area."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Bools
from lexrob._base.errors import InputError, counted, require, some, warn
from lexrob._base.spelling import bare, option
from lexrob._model.network import NetworkData
from lexrob._model.places import AllowedPart, Stretches
from lexrob._readers.tables.header import named

_TRUTHS = {"true": 1.0, "false": 0.0}


def allowed_part(
    data: NetworkData, site_edges: Any = None, site_area: Any = None, site_where: Any = None
) -> AllowedPart | None:
    """Return the points that all the limits allow, and warn of what was assumed."""
    masks = {}
    if site_edges is not None:
        masks["site_edges"] = _listed_edges(site_edges, len(data.length))
    if site_where is not None:
        masks["site_where"] = _matching_edges(site_where, data)
    if site_area is not None:
        require("shapely", "geo", "limiting the sites to an area")
        from lexrob._readers.areas import part_in_area

        part = part_in_area(site_area, data)
    elif masks:
        whole = Stretches(np.arange(len(data.length)), np.zeros(len(data.length)), data.length)
        part = AllowedPart(np.ones(len(data.labels), bool), whole)
    else:
        return None
    nodes, stretches = part.nodes, part.stretches
    for mask in masks.values():
        ends = np.zeros(len(nodes), bool)
        ends[data.u[mask]] = ends[data.v[mask]] = True
        kept = mask[stretches.edges]
        nodes = nodes & ends
        stretches = Stretches(stretches.edges[kept], stretches.start[kept], stretches.end[kept])
    if not nodes.any() and not len(stretches.edges):
        limits = [*masks] if site_area is None else [*masks, "site_area"]
        raise InputError(
            f"{' and '.join(map(bare, limits))} each allow some sites, but have none in common"
        )
    warn(part.notes)
    return AllowedPart(nodes, stretches, part.outline, part.notes)


def _listed_edges(given: Any, size: int) -> Bools:
    """Turn positions, as numbers or as text, or a mask into a mask."""
    name, chosen = bare("site_edges"), np.array(None)
    with suppress(ValueError, TypeError):
        if isinstance(given, str):
            chosen = np.array([int(word) for word in given.replace(",", " ").split()])
        elif hasattr(given, "__array__") or not isinstance(given, Iterable):
            chosen = np.atleast_1d(given)
        else:
            chosen = np.array(list(given))
        if chosen.dtype == object:
            chosen = np.array(chosen.tolist())
    if chosen.ndim != 1 or (len(chosen) and chosen.dtype.kind not in "biu"):
        wanted = "positions in network.edges, or True or False for each edge"
        if isinstance(given, str):
            wanted = "positions of edges, counted from 0"
        raise InputError(f"{name} must be {wanted}, not {given!r:.80}")
    if chosen.dtype == bool and len(chosen) != size:
        raise InputError(
            f"{name}: the mask has {counted(len(chosen), 'entry', 'entries')}, "
            f"but the network has {counted(size, 'edge')}"
        )
    edges = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    if not len(edges):
        raise InputError(f"{name} allows no edge")
    if len(unknown := edges[(edges < 0) | (edges >= size)]):
        raise InputError(
            f"{name}: there is no edge {some(unknown.tolist())}; "
            f"the network has {counted(size, 'edge')}, numbered from 0"
        )
    mask = np.zeros(size, bool)
    mask[edges] = True
    return mask


def _matching_edges(given: Any, data: NetworkData) -> Bools:
    """Find the edges that meet every condition."""
    name, mask = bare("site_where"), np.ones(len(data.length), bool)
    for attribute, wanted in _conditions(given):
        mask &= _having(attribute, wanted, _attribute(attribute, data))
    if not mask.any():
        raise InputError(f"{name}: some edges meet each condition, but none meets them all")
    return mask


def _conditions(given: Any) -> list[tuple[Hashable, list[Any]]]:
    """Return each attribute with the values that it may have."""
    conditions: list[tuple[Hashable, list[Any]]] = []
    if isinstance(given, str):
        for condition in filter(str.strip, given.split(";")):
            attribute, _, text = condition.partition("=")
            conditions.append((attribute.strip(), list(filter(str.strip, text.split(",")))))
    elif isinstance(given, Mapping):
        for key, values in given.items():
            several = isinstance(values, Iterable) and not isinstance(values, str)
            conditions.append((key, list(values) if several else [values]))
    if not conditions or not all(values for _, values in conditions):
        example = option("site_where", "highway=primary,secondary")
        raise InputError(
            f"{bare('site_where')} must give attributes and their values, as in {example}, "
            f"not {given!r:.80}"
        )
    return conditions


def _attribute(attribute: Hashable, data: NetworkData) -> NDArray[Any]:
    names: list[Hashable] = list(dict.fromkeys([*data.edge_tags, *data.edge_columns]))
    for found in named(names, attribute)[:1]:
        return data.edge_tags[found] if found in data.edge_tags else data.edge_columns[found]
    there = f"they have {some(names, 40)}" if names else "they have none"
    raise InputError(f"{bare('site_where')}: the edges have no attribute {attribute!r}; {there}")


def _having(attribute: Hashable, wanted: list[Any], column: NDArray[Any]) -> Bools:
    """Find the edges that have any of some values, and refuse a value that none has."""
    cells = [None if cell != cell else cell for cell in column.tolist()]
    values = {cell: cell if isinstance(cell, tuple) else (cell,) for cell in set(cells)}
    present = {_key(value): value for some_values in values.values() for value in some_values}
    if missing := [value for value in wanted if _key(value) not in present]:
        known = sorted((value for value in present.values() if value is not None), key=str)
        raise InputError(
            f"{bare('site_where')}: no edge has {some(missing)} as its {attribute!r}; "
            f"the values are {some(known, 40) or 'all missing'}"
        )
    keys = set(map(_key, wanted))
    fits = {cell: not keys.isdisjoint(map(_key, held)) for cell, held in values.items()}
    return np.fromiter(map(fits.__getitem__, cells), bool, len(cells))


def _key(value: Any) -> Hashable:
    """Reduce a value so that numbers agree by value, and text whatever its letter case."""
    if value is None:
        return None
    text = str(value).strip().casefold()
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if np.isfinite(number := float(text)):
            return number
    return _TRUTHS.get(text, text)
