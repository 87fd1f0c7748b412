"""A network with its demand, checked and copied for the engine."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from lexrob._api.network import Network, data_of, path_cache_of
from lexrob._api.site_labels import SiteLabels
from lexrob._base.arrays import Floats
from lexrob._base.checks import real_array
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import MAX_COST, check_memory
from lexrob._base.spelling import bare
from lexrob._base.work import Work
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.path_cache import PathCache
from lexrob._model.demand import Demand, demand_component
from lexrob._model.network import NetworkData
from lexrob._model.subdivision import Subdivision

_BYTES_A_NODE = 600
_BYTES_A_NODE_AND_SET = 300
"""What searches keep for each distinct set of lengths. A tree's medians take no search."""
WAY_OUT = "Use fewer scenarios, or a smaller part of the network."


class ProblemData:
    """All that problems share when they differ only in the question they ask."""

    def __init__(
        self,
        network: Network,
        demand: Demand,
        objective: Objective,
        scenario_lengths: Any,
        work: Work,
    ) -> None:
        data, inside = data_of(network), demand.on_edges
        self.network, self.scenarios, self.objective = network, demand.scenarios, objective
        lengths = _scenario_lengths(data, demand.scenarios, scenario_lengths)
        _check_size(data, len(demand.scenarios), objective, lengths)
        self.has_scenario_lengths = lengths is not None

        path_cache, source, parts = path_cache_of(network), demand.weights, None
        if inside is not None and len(inside.edges):
            parts = Subdivision(data, inside)
            path_cache, source = PathCache(parts.data), parts.weights(source, inside)
            lengths = None if lengths is None else parts.lengths(lengths)
        with work.meanwhile(
            lambda: path_cache.is_connected and path_cache.paths(0), path_cache.graph.n
        ):
            weights = Weights.snapshot(source, work)
        self._check_weights(weights, data.length if lengths is None else lengths)

        component = 0
        if not path_cache.is_connected:
            component = demand_component(data, weights.node_totals[: len(data.labels)], inside)
        paths = path_cache.paths(component)
        self.cache = CostCache(paths, weights, objective, lengths)
        self.labels = SiteLabels(data, paths.layout, parts)
        self.node_labels = data.labels
        self.input_notes = data.notes + demand.notes
        """What reading the input has warned of already."""

    def _check_weights(self, weights: Weights, lengths: Floats) -> None:
        values, labels = weights.values, data_of(self.network).labels
        with np.errstate(over="ignore", invalid="ignore"):
            longest = lengths.sum(axis=0)
            bounds = np.maximum(weights.totals, 1) * np.maximum(longest, 1)
        if weights.all_valid and bounds.max() <= MAX_COST:
            return
        valid = (values >= 0) & (values < np.inf)
        if not valid.all():
            node, scenario = divmod(int(valid.argmin()), values.shape[1])
            place = f"node {labels.label(node)!r}" if node < len(labels) else "a point of an edge"
            raise InputError(
                f"{place} has the weight {values[node, scenario]} in scenario "
                f"{self.scenarios[scenario]!r}; weights must be finite and not negative"
            )
        raise InputError(
            f"costs in scenario {self.scenarios[int(np.argmin(bounds <= MAX_COST))]!r} could "
            f"overflow: its total weight times the network's length exceeds {MAX_COST:g}. Give "
            "the weights or the lengths in a larger unit"
        )


def _check_size(data: NetworkData, q: int, objective: Objective, lengths: Floats | None) -> None:
    n = len(data.labels)
    with np.errstate(over="ignore"):
        sets = 1 if lengths is None else len(set(lengths.sum(axis=0).tolist()))
    m = len(data.length)
    rows = (2 if lengths is None else 3) * n + m * (
        not objective.concave
    )  # such costs need bounds on edges too
    searched = m >= n or not objective.concave
    size = 8 * rows * q + searched * n * (_BYTES_A_NODE + _BYTES_A_NODE_AND_SET * sets)
    check_memory(size, f"solving {counted(n, 'node')} in {counted(q, 'scenario')}", WAY_OUT)


def _scenario_lengths(
    data: NetworkData, scenarios: tuple[Hashable, ...], given: Any
) -> Floats | None:
    """Return a checked copy of scenario lengths: an array, or names of the edges' columns."""
    if given is None:
        return None
    if isinstance(given, str):
        given = given.split(",")
    if isinstance(given, list | tuple) and given and all(isinstance(name, str) for name in given):
        if missing := [name for name in given if name not in data.edge_columns]:
            raise InputError(
                f"{bare('scenario_lengths')}: the edges have no numeric column {some(missing)}; "
                f"they have {some(data.edge_columns, 20) or 'none'}"
            )
        given = np.column_stack([data.edge_columns[name] for name in given])
    elif hasattr(given, "columns") and set(given.columns) == set(scenarios):
        given = given[list(scenarios)]
    lengths = real_array("scenario_lengths (unless column names)", given).copy()
    if lengths.shape != (shape := (len(data.length), len(scenarios))):
        raise InputError(
            f"{bare('scenario_lengths')} needs a row for each of "
            f"the {counted(shape[0], 'edge')} and a "
            f"column for each of the {counted(shape[1], 'scenario')}, not the shape {lengths.shape}"
        )
    valid = (lengths >= 0) & (lengths < np.inf) & ((lengths == 0) | (data.length > 0)[:, None])
    if not valid.all():
        edge, scenario = divmod(int(valid.argmin()), shape[1])
        u, v = data.labels.take(np.array([data.u[edge], data.v[edge]]))
        raise InputError(
            f"{bare('scenario_lengths')}: edge {edge}, from {u!r} to {v!r}, has the length "
            f"{lengths[edge, scenario]} in scenario {scenarios[scenario]!r}. Lengths must be "
            "finite and not negative, and zero wherever the network's own length is zero"
        )
    return lengths
