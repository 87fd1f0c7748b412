"""The sites and the scenarios that a user picks for a problem."""

import os
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from lexrob._api.problem_data import ProblemData
from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted, some, warn
from lexrob._model.labels import Labels, label_array


class Candidates(NamedTuple):
    """The sites that a problem chooses among."""

    kind: str
    """"network", "nodes" or "candidates"."""
    nodes: Ints | None
    """The engine's nodes that stand for the user's own; None if all do."""
    size: int
    notes: tuple[str, ...]


def candidates_of(data: ProblemData, sites: str | Iterable[Hashable]) -> Candidates:
    """Find the nodes that may be sites, and warn of those that cannot reach the demand."""
    places, labels = data.labels, data.node_labels
    read: tuple[str, ...] = ()
    if isinstance(sites, str):
        kind, nodes, count = sites, places.own_nodes, places.node_count
        lost, noun = len(labels) - count, "node"
    else:
        if isinstance(sites, os.PathLike):
            from lexrob._readers.places import read_places

            listed = read_places(sites, places.data, "sites")
            sites, read = labels.take(listed.nodes), listed.notes
        given = places.layout.position[np.unique(labels.positions(sites, "sites"))]
        kind, nodes = "candidates", np.sort(given[given >= 0])
        count, lost, noun = len(nodes), len(given) - len(nodes), "candidate"
        if not count:
            raise InputError("sites must list at least one node that has a path to the demand")
    notes = (f"{counted(lost, noun)} with no path to the demand cannot be chosen",) if lost else ()
    warn(notes)
    return Candidates(kind, nodes, count, read + notes)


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
