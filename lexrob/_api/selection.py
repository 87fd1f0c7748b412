"""The sites and the scenarios that a user picks for a problem."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from lexrob._api.problem_data import ProblemData
from lexrob._api.site_labels import SiteLabels
from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted, some, warn
from lexrob._base.spelling import bare
from lexrob._engine.screening.sites import Allowed
from lexrob._model.labels import Labels, label_array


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


def candidates_of(data: ProblemData, sites: Any) -> Candidates:
    """Find the places that may be sites, and warn of those whose costs are infinite."""
    labels, layout, siting = data.labels, data.labels.layout, data.siting
    limit = None if siting.allowed is None else labels.within(siting.allowed)
    masks = [pair for pair in (labels.serving, limit) if pair is not None]
    nodes, edges = map(np.logical_and.reduce, zip(*masks, strict=True)) if masks else (None, None)
    names: dict[int, str] = {}
    if (places := siting.candidates) is None:
        kind, noun, counted_nodes = sites, "node", labels.own_nodes
        if nodes is not None:
            counted_nodes = np.flatnonzero(nodes & (layout.order < len(data.node_labels)))
        size = layout.n if counted_nodes is None else len(counted_nodes)
        lost = len(data.node_labels) - size
        if siting.allowed is not None:
            lost = int(np.sum(labels.positions(np.flatnonzero(siting.allowed.nodes)) < 0))
    else:
        kind, noun, given = "candidates", "candidate", labels.nodes_of(places)
        spots = np.where(places.nodes < 0, places.edges + 1j * places.offsets, places.nodes)
        lost = len(np.unique(spots[given < 0]))
        counted_nodes = np.unique(given[given >= 0])
        counted_nodes = counted_nodes if nodes is None else counted_nodes[nodes[counted_nodes]]
        size = len(counted_nodes)
        for node, name in zip(given.tolist(), places.names, strict=True):
            if name is not None and names.setdefault(node, name) != name:
                names[node] += f" / {name}"

    allowed, length = Allowed(counted_nodes, False), 0.0
    if kind == "network":
        allowed = (
            Allowed(None, True)
            if nodes is None or edges is None
            else Allowed(np.flatnonzero(nodes), edges)
        )
        lengths = layout.graph.length
        own = layout.edges if edges is None else layout.edges[edges[layout.edges]]
        length = float((lengths if len(own) == len(lengths) else lengths[own]).sum())
    if allowed.nodes is not None and not len(allowed.nodes):
        raise InputError(_no_site(noun, lost, siting.allowed is not None, labels))
    fault = "with no path to the demand" if labels.serving is None else f"that {labels.lack}"
    notes = (f"{counted(lost, noun)} {fault} cannot be chosen",) if lost else ()
    warn(notes)
    return Candidates(kind, allowed, counted_nodes, size, length, names, notes)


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
