"""Demand that is already in memory: arrays, Series, dictionaries and node attributes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted, some
from lexrob._model.demand import node_weights
from lexrob._model.demand_rows import is_sparse, rows_in_use
from lexrob._model.labels import label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import Records, find_nodes
from lexrob._readers.demand.zones import names_zones, nodes_of

_NAME = "the weights"


def memory_records(source: Any, data: NetworkData, blank: bool, notes: list[str]) -> Records:
    """Read anything but a file or a data frame. With ``blank``, NaN and None count as zero."""
    if hasattr(source, "items") and not is_sparse(source):
        records = _labelled(source, data, notes)
    elif isinstance(source, list | tuple) and source and isinstance(source[0], str):
        records = _attributes(source, data, notes)
    else:
        rows = rows_in_use(node_weights(source, data))
        records = Records(_NAME, rows.nodes, tuple(range(rows.shape[1])), rows.values)
    weights = records.weights
    if blank:
        weights[np.isnan(weights)] = 0
    if weights.min(initial=0) >= 0 and weights.max(initial=0) < np.inf:
        return records
    row, column = divmod(int(np.argmin((weights >= 0) & (weights < np.inf))), weights.shape[1])
    node = data.labels.label(int(np.asarray(records.places)[row]))
    scenario = records.scenarios[column if records.groups is None else records.groups[row]]
    raise InputError(
        f"the weight of node {node!r} in scenario {scenario!r} is {weights[row, column]}; "
        "weights must be finite and not negative"
    )


def _labelled(source: Any, data: NetworkData, notes: list[str]) -> Records:
    """Read a Series, ``{node: weight}``, or a dictionary of such scenarios or of arrays."""
    columns: Mapping[Hashable, Any] = source
    if long := _by_scenario(source, data, notes):
        return long
    if not isinstance(source, Mapping):
        index, size = getattr(source, "index", None), data.client_count
        if (
            type(index).__name__ == "RangeIndex"
            and source.index.name is None
            and len(source) < size
        ):
            notes.append(
                f"took the index of the Series for node ids, though it only counts the rows "
                f"({len(source):,}, for {counted(size, 'node')})"
            )
        columns = {0 if getattr(source, "name", None) is None else source.name: source}
    elif not any(
        hasattr(one, "items") or isinstance(one, list | tuple) or getattr(one, "ndim", 0)
        for one in source.values()
    ):
        columns = {0: source}
    nodes, weights = zip(*(_scenario(*item, data, notes) for item in columns.items()), strict=True)
    groups = np.repeat(np.arange(len(columns)), list(map(len, nodes)))
    return Records(
        _NAME, np.concatenate(nodes), tuple(columns), np.concatenate(weights)[:, None], groups
    )


def _by_scenario(source: Any, data: NetworkData, notes: list[str]) -> Records | None:
    """Read weights whose keys are pairs of a node and a scenario, in either order."""
    first = next(iter(source.keys()), None)
    if not isinstance(first, tuple) or len(first) != 2:
        return None
    keys = [*source.keys()]
    if any(not isinstance(key, tuple) or len(key) != 2 for key in keys):
        return None
    if (data.labels.find(label_array(keys)) >= 0).any():  # nodes labelled like those of a grid
        return None
    levels = [label_array(level) for level in zip(*keys, strict=True)]
    names = [str(name).lower() for name in getattr(getattr(source, "index", None), "names", "  ")]
    at = max(
        (0, 1),
        key=lambda level: (
            "node" in names[level] or "scenario" in names[1 - level],
            (find_nodes(data.labels, levels[level]) >= 0).mean(),
        ),
    )
    if isinstance(data.labels.label(0), tuple) and not isinstance(first[at], tuple):
        return None
    scenarios = {name: group for group, name in enumerate(dict.fromkeys(levels[1 - at].tolist()))}
    groups = np.array([scenarios[name] for name in levels[1 - at].tolist()])
    given = list(source.values()) if isinstance(source, Mapping) else source
    weights = real_array("weights", given).copy()
    if weights.ndim != 1:
        return None
    nodes = nodes_of(data, levels[at], names_zones(names[at]), _NAME, notes)
    return Records(_NAME, nodes, tuple(scenarios), weights[:, None], groups)


def _scenario(
    name: Hashable, column: Any, data: NetworkData, notes: list[str]
) -> tuple[Ints, Floats]:
    if hasattr(column, "items"):
        ids = label_array(column.keys())
        given = list(column.values()) if isinstance(column, Mapping) else column
        values = real_array("weights", given)
        of_zones = names_zones(getattr(column.keys(), "name", None))
        nodes = nodes_of(data, ids, of_zones, f"scenario {name!r}", notes)
        if len(np.unique(nodes)) < len(nodes):
            notes.append(f"scenario {name!r}: the weights of repeated nodes were added up")
    else:
        nodes, values = np.arange(len(data.labels)), real_array("weights", column)
        if values.shape != nodes.shape:
            nodes = nodes[: data.client_count]
    if values.shape != nodes.shape:
        raise InputError(
            f"scenario {name!r} must have one number for each of {counted(len(nodes), 'node')}. "
            "A dictionary of weights is {scenario: {node: weight}}, or {node: weight}"
        )
    used = values != 0
    return nodes[used], values[used]


def _attributes(names: Sequence[Hashable], data: NetworkData, notes: list[str]) -> Records:
    for name in names:
        if not isinstance(name, Hashable) or name not in data.node_columns:
            raise InputError(
                f"{name!r} is neither a file nor a numeric node attribute; the network has "
                f"{some(data.node_columns, 30) or 'none'}"
            )
    used = np.zeros(len(data.labels), bool)
    for name in names:
        blank = np.isnan(column := data.node_columns[name])
        used |= (column != 0) & ~blank
        if missing := int(blank.sum()):
            notes.append(
                f"{counted(missing, 'node')} without a number for {name!r}: no demand there"
            )
    weights = np.column_stack([data.node_columns[name][used] for name in names])
    weights[np.isnan(weights)] = 0
    return Records(_NAME, np.flatnonzero(used), tuple(names), weights)
