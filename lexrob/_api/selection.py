"""The sites and the scenarios that a user picks for a problem."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from lexrob._api.lengths import length_within, whole_length
from lexrob._api.site_labels import SiteLabels
from lexrob._api.siting import Siting
from lexrob._base.arrays import Bools, Ints
from lexrob._base.errors import InputError, counted, some
from lexrob._base.spelling import bare
from lexrob._engine.screening.search_space import Allowed
from lexrob._model.labels import Labels, label_array
from lexrob._model.places import AllowedPart, Places


class Candidates(NamedTuple):
    """The sites that a problem chooses among."""

    kind: str
    """"network", "nodes" or "candidates"."""
    sites: Allowed
    counted: Ints | None
    """The engine's nodes that ``top`` counts: the user's nodes or candidates. None for all."""
    size: int
    length: float
    """Of the edges whose insides are allowed."""
    names: Mapping[int, str]
    """Of the candidates that have one, by the engine's node."""
    notes: tuple[str, ...]


def candidates_of(labels: SiteLabels, siting: Siting, sites: Any) -> Candidates:
    """Find the places that may be sites, and note those whose costs are infinite."""
    places, part = siting.candidates, siting.allowed
    limit = None if part is None else labels.within(part)
    serving = labels.serving
    if serving is not None and all(mask.all() for mask in serving):
        serving = None
    masks = [pair for pair in (serving, limit) if pair is not None]
    nodes, edges = map(np.logical_and.reduce, zip(*masks, strict=True)) if masks else (None, None)
    if places is None:
        kind, noun, names = sites if labels.data.matrix is None else "nodes", "node", {}
        chosen, lost = _own_nodes(labels, nodes, part)
    else:
        kind, noun, names = "candidates", "candidate", _names(labels, places)
        chosen, lost = _listed(labels, nodes, places)

    allowed, length = Allowed(chosen, False), 0.0
    if kind == "network":
        allowed = Allowed(
            None if nodes is None else np.flatnonzero(nodes), True if edges is None else edges
        )
        length = (
            whole_length(labels.layout) if edges is None else length_within(labels.layout, edges)
        )
    if allowed.nodes is not None and not len(allowed.nodes):
        raise InputError(_no_site(noun, lost, part is not None, labels))
    fault = "with no path to the demand" if labels.serving is None else f"that {labels.lack}"
    alone = "" if labels.serving is None else " as a single site"
    notes = (f"{counted(lost, noun)} {fault} cannot be chosen{alone}",) if lost else ()
    size = labels.layout.n if chosen is None else len(chosen)
    return Candidates(kind, allowed, chosen, size, length, names, notes)


def _own_nodes(
    labels: SiteLabels, mask: Bools | None, part: AllowedPart | None
) -> tuple[Ints | None, int]:
    """Return the user's nodes that a mask keeps, and how many allowed ones cost infinitely much."""
    layout, n = labels.layout, len(labels.data.labels)
    chosen = labels.own_nodes if mask is None else np.flatnonzero(mask & (layout.order < n))
    matrix = labels.data.matrix
    if part is not None:
        inside = part.nodes if matrix is None else part.nodes & matrix.sites.nodes
        return chosen, int(np.sum(labels.positions(np.flatnonzero(inside)) < 0))
    total = n if matrix is None else len(matrix.columns)
    return chosen, total - (layout.n if chosen is None else len(chosen))


def _listed(labels: SiteLabels, mask: Bools | None, places: Places) -> tuple[Ints, int]:
    """Return the distinct candidates that a mask keeps, and how many cost infinitely much."""
    given = labels.nodes_of(places)
    chosen, lost = np.unique(given[given >= 0]), len(np.unique(places.spots[given < 0]))
    return chosen if mask is None else chosen[mask[chosen]], lost


def _names(labels: SiteLabels, places: Places) -> dict[int, str]:
    """Name the engine's nodes. Candidates that coincide share one, which has all their names."""
    names: dict[int, list[str]] = {}
    for node, name in zip(labels.nodes_of(places).tolist(), places.names, strict=True):
        if name is not None and node >= 0:
            names.setdefault(node, []).append(name)
    return {node: " / ".join(dict.fromkeys(several)) for node, several in names.items()}


def _no_site(noun: str, lost: int, limited: bool, labels: SiteLabels) -> str:
    if not limited:
        able = "has a path to the demand" if labels.serving is None else "can serve all the demand"
        return f"{bare('sites')} must list at least one node that {able}"
    if lost:
        return f"no site is left: every {noun} within the limits on sites {labels.lack}"
    return f"no site is left: no {noun} lies within the limits on sites"


def scenario_positions(scenarios: Iterable[Hashable], names: tuple[Hashable, ...]) -> Ints:
    """Find some scenarios by name, or else by position."""
    if isinstance(scenarios, str) or not isinstance(scenarios, Iterable):
        raise InputError(f"scenarios must be a list of names or positions, not {scenarios!r}")
    wanted = label_array(scenarios)
    found = Labels(label_array(names)).find(wanted)
    if (found < 0).any() and wanted.dtype == np.int64:
        found = np.where((wanted >= 0) & (wanted < len(names)), wanted, -1)
    if (found < 0).any():
        raise InputError(
            f"there is no scenario {some(wanted[found < 0].tolist())}; "
            f"the scenarios are {some(names, 30)}"
        )
    if not len(found) or len(set(found.tolist())) < len(found):
        raise InputError("scenarios must list at least one scenario, and none twice")
    return found
