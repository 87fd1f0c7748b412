"""A network with its demand, checked and copied for the engine."""

from contextlib import suppress
from typing import Any

import numpy as np

from lexrob._api.lengths import scenario_totals, total_length, total_of_ways
from lexrob._api.matrix import longest_trips, read_trips, serving_columns
from lexrob._api.network import Network, data_of, is_laid_out, path_cache_of
from lexrob._api.scenario_lengths import read_lengths
from lexrob._api.serving import serving_sites
from lexrob._api.site_labels import SiteLabels
from lexrob._api.siting import Siting
from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import MAX_COST, MIN_COST, OutOfMemoryError, check_memory
from lexrob._base.work import Work
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.costs.matrix import MatrixTravel
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.path_cache import ALL, PathCache
from lexrob._engine.paths.travel import Travel
from lexrob._model.demand import Demand, EdgeDemand, demand_component, weights_of
from lexrob._model.demand_rows import DemandRows
from lexrob._model.matrix import DistanceMatrix
from lexrob._model.network import NetworkData
from lexrob._model.subdivision import Subdivision

_BYTES_A_NODE = 450
_BYTES_A_NODE_AND_SET = 100
"""What searches keep for each distinct set of lengths. A tree's medians take no search."""
_CHUNK = 2**24
WAY_OUT = "Use fewer scenarios, or a smaller part of the network."


class ProblemData:
    """All that problems share when they differ only in the question they ask."""

    def __init__(
        self,
        network: Network,
        demand: Demand,
        objective: Objective,
        siting: Siting,
        scenario_lengths: Any,
        method: str,
        work: Work,
    ) -> None:
        data = data_of(network)
        self.network, self.scenarios, self.node_labels = network, demand.scenarios, data.labels
        self.objective, self.siting = objective.named(demand.scenarios), siting
        self.has_scenario_lengths = scenario_lengths is not None
        self.input_notes = (*data.notes_for(siting.direction), *demand.notes, *siting.notes)
        """What reading the input has warned of already."""
        if data.matrix is None:
            self.labels, self.cache = self._on_edges(demand, scenario_lengths, method, work)
        else:
            self.labels, self.cache = self._on_matrix(data.matrix, demand, scenario_lengths, work)
        self.objective_notes = self.objective.notes(self.cache.weights, self.scenarios)

    def _on_matrix(
        self, matrix: DistanceMatrix, demand: Demand, scenario_lengths: Any, work: Work
    ) -> tuple[SiteLabels, CostCache]:
        data, siting, q = data_of(self.network), self.siting, len(self.scenarios)
        trips = read_trips(matrix, data.labels, siting.direction, scenario_lengths, q)
        weights = Weights.snapshot(weights_of(demand), work)
        self._check_weights(weights, longest_trips(trips, q))
        matrix.check_clients(weights.nodes, data.labels, "the demand")
        existing = siting.existing.nodes if siting.existing else matrix.columns[:0]
        travel = MatrixTravel(len(data.labels), matrix.columns, trips, existing)
        labels = SiteLabels(data, travel.layout, None)
        if self.objective.needs_paths:
            labels.serving = serving_columns(travel, weights, data.labels), np.zeros(0, bool)
        return labels, CostCache(travel, weights, self.objective, None)

    def _on_edges(
        self, demand: Demand, scenario_lengths: Any, method: str, work: Work
    ) -> tuple[SiteLabels, CostCache]:
        network, objective, siting = self.network, self.objective, self.siting
        data, inside, directed = data_of(network), demand.on_edges, siting.direction != "ignore"
        lengths, source = None, weights_of(demand)
        if self.has_scenario_lengths:
            lengths = read_lengths(data, demand.scenarios, scenario_lengths, directed)
            longest = scenario_totals(lengths)
        else:
            longest = np.array([(total_of_ways if directed else total_length)(data)])
        self._check_size(source, len(set(longest.tolist())), method, work)

        path_cache = path_cache_of(network)
        if parts := _subdivision(data, siting, inside):
            path_cache, source = PathCache(parts.data), parts.weights(source, inside)
            lengths = None if lengths is None else parts.lengths(lengths)
        with work.meanwhile(
            lambda: path_cache.is_connected and path_cache.paths(0), path_cache.graph.n
        ):
            weights = Weights.snapshot(source, work)
        self._check_weights(weights, longest)

        component = ALL
        if not path_cache.is_connected and objective.needs_paths and siting.existing is None:
            component = demand_component(
                data, weights.nodes, weights.node_totals, inside, siting.direction
            )
        paths = (path_cache.directed_paths if directed else path_cache.paths)(component)
        labels = SiteLabels(data, paths.layout, parts)
        existing = labels.nodes_of(siting.existing) if siting.existing else data.u[:0]
        travel = Travel(paths, siting.direction, np.unique(existing))
        if objective.needs_paths and not travel.metric:
            labels.serving = serving_sites(labels, travel, weights, siting.direction, work)
        return labels, CostCache(travel, weights, objective, lengths)

    def _check_size(self, source: Floats | DemandRows, sets: int, method: str, work: Work) -> None:
        """Refuse a problem that is sure not to fit, beside what is in memory already."""
        data, siting, (n, q) = data_of(self.network), self.siting, source.shape
        one_way = siting.direction != "ignore" and data.is_directed
        m, plain = len(data.length), self.objective.concave and not (one_way or siting.existing)
        kept = _BYTES_A_NODE * (not is_laid_out(self.network)) + _BYTES_A_NODE_AND_SET * sets
        searches = n * kept if m >= n or not plain else 0
        is_dense, may_be_tree = not isinstance(source, DemandRows), plain and m == n - 1
        copies = is_dense + self.has_scenario_lengths  # sets of lengths copy their scenarios

        def check(clients: int, is_tree: bool) -> None:
            rows = copies * clients + n * (is_tree or method == "sweep")
            what = f"solving {counted(n, 'node')} in {counted(q, 'scenario')}"
            check_memory(searches + 8 * rows * q, what, WAY_OUT)

        with suppress(OutOfMemoryError):  # if the worst case fits, nothing needs counting
            check(n, may_be_tree)
            return
        is_tree = may_be_tree and not data.components.any()
        if isinstance(source, DemandRows):
            check(len(source.nodes), is_tree)
            return
        clients, step = 0, max(_CHUNK // q, 1)
        for first in range(0, n, step):
            work.check()
            clients += int(source[first : first + step].any(axis=1).sum())
            check(clients, is_tree)

    def _check_weights(self, weights: Weights, longest: Floats) -> None:
        values, labels = weights.values, self.node_labels
        with np.errstate(over="ignore", invalid="ignore"):
            bounds = np.maximum(weights.totals, 1) * np.maximum(longest, 1)
            bounds *= max(self.objective.scale, 1)
        if weights.all_valid and bounds.max() <= MAX_COST:
            self._check_underflow(float(weights.totals.max()), longest)
            return
        valid = (values >= 0) & (values < np.inf)
        if not valid.all():
            row, scenario = divmod(int(valid.argmin()), values.shape[1])
            node = weights.nodes[row]
            place = f"node {labels.label(node)!r}" if node < len(labels) else "a point of an edge"
            raise InputError(
                f"{place} has the weight {values[row, scenario]} in scenario "
                f"{self.scenarios[scenario]!r}; weights must be finite and not negative"
            )
        raise InputError(
            f"costs in scenario {self.scenarios[int(np.argmin(bounds <= MAX_COST))]!r} could "
            f"overflow: its total weight times the network's length exceeds {MAX_COST:g}. Give "
            "the weights or the lengths in a larger unit"
        )

    def _check_underflow(self, demand: float, longest: Floats) -> None:
        trips = self.objective.unit_costs(longest) if self.objective.additive else longest
        factors = sorted([demand, float(trips.max()), self.objective.scale])
        # The least times the largest comes first, so that the product does not underflow early.
        if factors[0] > 0 and factors[0] * factors[2] * factors[1] < MIN_COST:
            raise InputError(
                f"the costs would underflow: none can reach {MIN_COST:g}, so sites could not be "
                "told apart. Give the weights or the lengths in a smaller unit"
            )


def _subdivision(
    data: NetworkData, siting: Siting, inside: EdgeDemand | None
) -> Subdivision | None:
    """Make a node of each point inside an edge that has demand, a place or the end of an area."""
    cuts = siting.cuts(data) + ([(inside.edges, inside.offsets)] if inside else [])
    if not any(len(edges) for edges, _ in cuts):
        return None
    return Subdivision(data, *map(np.concatenate, zip(*cuts, strict=True)))
