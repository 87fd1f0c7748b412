"""Screening against answers that were computed by brute force, on up to a million nodes."""

from functools import lru_cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lexrob
from benchmarks import workloads
from tests.reference import read_cases

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")


@lru_cache(maxsize=1)
def load(graph, weights):
    """``graph`` and ``weights`` are files of the public data, or calls in `workloads`."""
    if not graph.endswith(")"):
        network = lexrob.read_network(workloads.DATA / graph)
        return network, lexrob.read_demand(workloads.DATA / weights, network).weights
    made = eval(graph, dict(vars(workloads)))
    network = lexrob.Network.from_edges(made.ids[made.u], made.ids[made.v], made.length)
    return network, eval(weights, vars(workloads) | {"graph": made})


def length_without_duplicates(result, network):
    """The cases count neither self-loops nor any but the shortest of parallel edges."""
    ends = {frozenset((segment.u, segment.v)) for segment in result.segments}
    shortest = {}
    for edge, (u, v, _, length) in enumerate(network.edges):
        if u != v and (pair := frozenset((u, v))) in ends:
            shortest[pair] = min(shortest.get(pair, (np.inf, edge)), (length, edge))
    kept = {edge for _, edge in shortest.values()}
    return sum(s.end - s.start for s in result.segments if s.edge in kept)


@pytest.mark.parametrize(
    "case", read_cases("real.jsonl"), ids=lambda c: f"{c['name']}-{c['criterion']}-{c['sites']}"
)
def test_case(case, request):
    from_file = not case["graph"].endswith(")")
    if from_file or case["graph"].startswith("road"):
        request.getfixturevalue("data")
    network, weights = load(case["graph"], case["weights"])
    assert weights.shape == (case["n"], case["q"])
    assert weights.sum() == pytest.approx(case["weight_sum"], rel=1e-9)

    problem = lexrob.Problem(network, weights, criterion=case["criterion"], sites=case["sites"])
    for name in "scenario_optima", "ideal", "alpha_min":
        assert_allclose(getattr(problem, name), case[name], rtol=0, atol=1e-11 * case["scale"])
    for query in case["queries"]:
        result = problem.solve(query["alpha"])
        assert len(result.nodes) == query["node_count"]
        if "nodes" in query:
            assert sorted(result.nodes) == query["nodes"]
        length = length_without_duplicates(result, network) if from_file else result.length
        slack = 1e-5 * (query["length"] + network._data.length.mean())
        assert length == pytest.approx(query["length"], abs=slack)
