"""Weights that need no reading: a plain array, or a `Demand`."""

from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import MAX_SCENARIOS, check_count
from lexrob._model.demand import Demand
from lexrob._model.network import NetworkData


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
