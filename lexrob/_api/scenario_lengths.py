"""Lengths that differ by scenario."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Floats
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted, some
from lexrob._base.spelling import bare
from lexrob._model.network import NetworkData


def read_lengths(
    data: NetworkData, scenarios: tuple[Hashable, ...], given: Any, directed: bool
) -> Floats:
    """Return a checked copy of an array, or of the edges' columns with some names.

    It is (edges, scenarios), or (edges, 2, scenarios) if direction is heeded and matters. An
    array has one length an edge, and both ways change in proportion to it.
    """
    names = given.split(",") if isinstance(given, str) else given
    if isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names):
        if missing := [name for name in names if name not in data.edge_columns]:
            raise InputError(
                f"{bare('scenario_lengths')}: the edges have no numeric column {some(missing)}; "
                f"they have {some(data.edge_columns, 20) or 'none'}"
            )
        given = np.column_stack([data.edge_columns[name] for name in names])
    else:
        names = []
        if hasattr(given, "columns") and set(given.columns) == set(scenarios):
            given = given[list(scenarios)]
    lengths = real_array("scenario_lengths (unless column names)", given).copy()
    if lengths.shape != (shape := (len(data.length), len(scenarios))):
        raise InputError(
            f"{bare('scenario_lengths')} needs a row for each of the {counted(shape[0], 'edge')} "
            f"and a column for each of the {counted(shape[1], 'scenario')}, not the shape "
            f"{lengths.shape}"
        )
    if not directed or not (data.is_directed or data.way_columns.keys() & set(names)):
        _check(data, scenarios, lengths, np.ones(1, bool))
        return lengths

    closed, own = np.isinf(data.both_ways)[..., None], data.length[:, None, None]
    ways = lengths[:, None].repeat(2, axis=1)
    for scenario, name in enumerate(names):
        ways[..., scenario] = data.way_columns.get(name, ways[..., scenario])
    for way in 0, 1:
        _check(data, scenarios, ways[:, way], ~closed[:, way])
    if not names:
        open_ways = np.where(closed, 0.0, data.both_ways[..., None])
        ways = np.where(own > 0, ways * (open_ways / np.where(own > 0, own, 1)), open_ways)
    return np.where(closed, np.inf, ways)


def _check(
    data: NetworkData, scenarios: tuple[Hashable, ...], lengths: Floats, used: Bools
) -> None:
    valid = (lengths >= 0) & (lengths < np.inf) & ((lengths == 0) | (data.length > 0)[:, None])
    valid |= ~used
    if not valid.all():
        edge, scenario = divmod(int(valid.argmin()), len(scenarios))
        u, v = data.labels.take(np.array([data.u[edge], data.v[edge]]))
        raise InputError(
            f"{bare('scenario_lengths')}: edge {edge}, from {u!r} to {v!r}, has the length "
            f"{lengths[edge, scenario]} in scenario {scenarios[scenario]!r}. Lengths must be "
            "finite and not negative, and zero wherever the network's own length is zero"
        )
