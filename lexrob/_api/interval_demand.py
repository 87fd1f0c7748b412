"""From a low and a high estimate to one `Demand` with the two as its scenarios."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lexrob._api.demand import as_demand
from lexrob._api.network import Network, data_of
from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted, some
from lexrob._base.spelling import bare
from lexrob._model.demand import Demand, EdgeDemand, weights_of
from lexrob._model.demand_rows import DemandRows, rows_in_use
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import DemandOptions, Records


def from_weights(network: Network, low: Any, high: Any) -> Demand:
    """Join two scenarios, each in any form of weights."""
    ends = {}
    for name, weights in ("low", low), ("high", high):
        try:
            demand = as_demand(weights, network)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if (count := len(demand.scenarios)) != 1:
            raise InputError(
                f"{name} must be one scenario, but it has {count:,}: {some(demand.scenarios)}. "
                "Choose one, as with read_demand(scenarios=)"
            )
        ends[name] = demand, 0
    return _joined(network, ends)


def from_columns(network: Network, source: Any, columns: Sequence[str], **reading: Any) -> Demand:
    """Read two scenarios of one source. Its rows are checked before those at one place add up."""
    from lexrob._readers.demand.read import read_checked

    options = DemandOptions([*dict.fromkeys(columns)], **reading)
    demand = read_checked(source, data_of(network), options, _check_rows)
    return _joined(network, {"low": (demand, 0), "high": (demand, -1)})


def check_order(low: Floats, high: Floats, name_of: Callable[[int], str]) -> None:
    """Refuse a low above its high."""
    if len(faulty := np.flatnonzero(low > high)):
        row, others = int(faulty[0]), len(faulty) - 1
        raise InputError(
            f"{bare('low')} is above {bare('high')} at {name_of(row)}: {low[row].item()!r} against "
            f"{high[row].item()!r}" + f", and so at {counted(others, 'other place')}" * bool(others)
        )


def _check_rows(sources: list[Records], data: NetworkData) -> None:
    for records in sources:
        low, high = records.weights.T[[0, -1]]
        check_order(low, high, partial(records.place_name, labels=data.labels))


def _joined(network: Network, ends: dict[str, tuple[Demand, int]]) -> Demand:
    """Put a scenario of each demand side by side. Lows that are all zero are no scenario."""
    data, demands = data_of(network), [demand for demand, _ in ends.values()]
    at_nodes = [rows_in_use(weights_of(demand)) for demand in demands]
    none = EdgeDemand(data.u[:0], data.length[:0], np.zeros((0, 2)))
    inside = [demand.on_edges or none for demand in demands]
    nodes = np.union1d(*(rows.nodes for rows in at_nodes))
    values, on_edges = np.zeros((len(nodes), 2)), []
    for end, (_, scenario) in enumerate(ends.values()):
        values[nodes.searchsorted(at_nodes[end].nodes), end] = at_nodes[end].values[:, scenario]
        on_edges.append(np.pad(inside[end].weights[:, [scenario]], [(0, 0), (end, 1 - end)]))
    first = int(not (values[:, 0].any() or on_edges[0].any()))
    points = EdgeDemand(
        np.concatenate([each.edges for each in inside]),
        np.concatenate([each.offsets for each in inside]),
        np.concatenate(on_edges)[:, first:],
    )
    rows: Any = DemandRows(len(data.labels), nodes, values[:, first:].copy())
    return replace(
        demands[-1],
        weights=rows,
        scenarios=tuple(ends)[first:],
        notes=tuple(dict.fromkeys(note for demand in demands for note in demand.notes)),
        on_edges=points if len(points.edges) else None,
    )
