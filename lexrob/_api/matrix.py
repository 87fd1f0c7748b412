"""What is particular to a problem whose network is a matrix of distances."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from lexrob._api.serving import EVEN_IN_PLANS
from lexrob._base.arrays import Bools, Floats
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import check_memory
from lexrob._base.spelling import bare, option
from lexrob._engine.costs.matrix import MatrixTravel, Trips
from lexrob._engine.costs.weights import Weights
from lexrob._model.demand import percent
from lexrob._model.labels import Labels
from lexrob._model.matrix import DistanceMatrix


def read_trips(
    matrix: DistanceMatrix, labels: Labels, direction: str, given: Any, q: int
) -> list[Trips]:
    """Return the scenarios' distances, for which ``given`` may name a long table's columns."""
    names = [None] * q if given is None else _attribute_names(matrix, given, q)
    sharing: dict[Hashable, list[int]] = {}
    for scenario, name in enumerate(names):
        sharing.setdefault(name, []).append(scenario)
    copies = len(sharing) * (given is not None) + (direction == "round_trip")
    check_memory(
        (8 * copies + 3) * matrix.values.size + 8 * q * (matrix.rows + 3 * len(matrix.columns)),
        f"solving {matrix.size} in {counted(q, 'scenario')}",
        "Use fewer scenarios, clients or sites.",
    )
    for name in sharing.keys() - {None}:
        _check_attribute(matrix, labels, name)
    return [Trips(matrix.trips(direction, name), np.array(own)) for name, own in sharing.items()]


def longest_trips(trips: list[Trips], q: int) -> Floats:
    """Return each scenario's longest finite distance."""
    longest = np.empty(q)
    for distances, scenarios in trips:
        longest[scenarios] = distances.max(initial=0.0, where=distances < np.inf)
    return longest


def serving_columns(travel: MatrixTravel, weights: Weights, labels: Labels) -> Bools:
    """Mark the columns whose costs are all finite, and refuse a matrix that has none."""
    missed = travel.missed(weights)
    if (serving := np.asarray(~missed.any(axis=0))).any():
        return serving
    totals = weights.node_totals
    best = int(np.einsum("i,ij->j", totals, missed).argmin())
    lost = np.flatnonzero(missed[:, best])
    heaviest = weights.nodes[lost[np.argsort(-totals[lost], kind="stable")[:6]]]
    raise InputError(
        f"no site can serve all the demand. Even {labels.label(travel.layout.order[best])!r} has "
        f"no distance for {percent(totals[lost].sum(), totals.sum())} of it, at "
        f"{counted(len(lost), 'place')}: {some(labels.take(heaviest))}. Fill in the matrix, "
        f"leave out that demand, or use {option('objective', 'coverage')}. {EVEN_IN_PLANS}"
    )


def _attribute_names(matrix: DistanceMatrix, given: Any, q: int) -> list[Any]:
    names = given.split(",") if isinstance(given, str) else given
    if not (
        isinstance(names, list | tuple)
        and len(names) == q
        and all(isinstance(name, str) and name in matrix.attributes for name in names)
    ):
        raise InputError(
            f"on a distance matrix, {bare('scenario_lengths')} must name a numeric column of a "
            f"long table for each of the {counted(q, 'scenario')}; this one has "
            f"{some(matrix.attributes, 20) or 'none'}"
        )
    return list(names)


def _check_attribute(matrix: DistanceMatrix, labels: Labels, name: Hashable) -> None:
    if matrix.attributes[name].min() < 0:
        values = matrix.trips("ignore", name)
        row, column = divmod(int(values.argmin()), values.shape[1])
        raise InputError(
            f"{bare('scenario_lengths')}: column {name!r} has the negative distance "
            f"{values[row, column]:g} from {labels.label(row)!r} to "
            f"{labels.label(matrix.columns[column])!r}"
        )
