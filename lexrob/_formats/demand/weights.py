"""Whatever a user gives as weights, as a `Demand`. A plain array takes the short way."""

import os
from typing import Any

import numpy as np

from lexrob._arrays import Floats
from lexrob._checks import real_array
from lexrob._demand import Demand
from lexrob._errors import InputError, counted
from lexrob._limits import MAX_SCENARIOS, check_count
from lexrob._network import Network, NetworkData


def as_demand(weights: Any, network: Network) -> Demand:
    """Take an array, a data frame, a Series, a dictionary, attribute names, a Demand or paths.

    An array is only checked for its shape: it is neither copied nor scanned. Notes made here are
    also issued as warnings here, so the caller only passes ``notes`` on.
    """
    data = network._data
    if isinstance(weights, Demand):
        return checked(weights, data)
    if isinstance(weights, np.ndarray) or _is_numbers(weights):
        matrix = as_matrix(weights, len(data.labels))
        return Demand(matrix, tuple(range(matrix.shape[1])), _labels=data.labels)
    from lexrob._formats.demand.read import read_demand

    return read_demand(weights, network)


def checked(demand: Demand, data: NetworkData) -> Demand:
    """Return a Demand, unless it was made for another network."""
    theirs, inside = demand._labels, demand.on_edges
    same = theirs is None or theirs is data.labels
    fits = np.shape(demand.weights) == (len(data.labels), len(demand.scenarios)) and (
        same or (theirs is not None and np.array_equal(theirs.values, data.labels.values))
    )
    if fits and inside is not None:
        fits = bool((inside.edges < len(data.length)).all())
        fits = fits and bool((inside.offsets < data.length[inside.edges]).all())
        if fits and demand._lengths is not None:
            fits = np.array_equal(demand._lengths, data.length)
    if not fits:
        raise InputError("this Demand was read for another network; read it again for this one")
    return demand


def as_matrix(weights: Any, nodes: int) -> Floats:
    """Return an array as (nodes, scenarios), without a copy if it is float64 already."""
    matrix = real_array("weights", weights)
    if matrix.ndim not in (1, 2) or len(matrix) != nodes or not matrix.size:
        transposed = matrix.ndim == 2 and matrix.shape[1] == nodes and matrix.size
        raise InputError(
            f"weights must have a row for each of the network's {counted(nodes, 'node')} and a "
            f"column for each scenario, but their shape is {matrix.shape}"
            + (". They look transposed: pass weights.T" if transposed else "")
        )
    matrix = matrix.reshape(nodes, 1) if matrix.ndim == 1 else matrix
    check_count(matrix.shape[1], MAX_SCENARIOS, "scenarios")
    return matrix


def _is_numbers(weights: Any) -> bool:
    return isinstance(weights, list | tuple) and not any(
        isinstance(first, str | os.PathLike) for first in weights[:1]
    )
