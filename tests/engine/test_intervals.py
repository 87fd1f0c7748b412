"""Minmax regret over intervals, against exact cases and against every corner of the intervals."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import lexrob
from tests.instances import sizeable
from tests.reference import read_cases
from tests.streets import DIRECTIONS, streets

ROAD = lexrob.Network.from_edges(["a", "b"], ["b", "c"], [4, 6])
quiet = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")


def where(site):
    return {"node": site.node} if site.edge is None else {"edge": site.edge, "offset": site.offset}


def assert_shows_why(found, network, low, high, **options):
    """The weights are within the intervals, and the rival is the best site for them."""
    assert ((found.weights == low) | (found.weights == high)).all()
    case = lexrob.Problem(network, found.weights, **options)
    own, rival = (case.evaluate(**where(site)).costs[0] for site in (found.site, found.rival))
    wanted = [own, rival, case.scenario_optima[0], own - rival]
    got = [found.site.costs[0], found.rival.costs[0], rival, found.regret]
    assert_allclose(got, wanted, rtol=0, atol=1e-11 * own)


@quiet
@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("case", read_cases("intervals.jsonl"), ids=lambda case: case["name"])
def test_case(case, method):
    network = lexrob.Network.from_edges(*zip(*case["edges"], strict=True), range(case["n"]))
    given, close = (network, case["low"], case["high"]), {"rtol": 1e-11, "atol": 1e-10}
    found = lexrob.interval_regret(*given, method=method)
    assert_allclose(found.regret, case["least_regret"], **close)
    assert_shows_why(found, *given)
    assert_allclose(lexrob.interval_regret(*given, at=found.site).regret, found.regret, **close)
    at_nodes = [lexrob.interval_regret(*given, at=node).regret for node in range(case["n"])]
    assert_allclose(at_nodes, case["node_regrets"], **close)
    best_node = lexrob.interval_regret(*given, sites="nodes", method=method)
    assert_allclose(best_node.regret, min(at_nodes), **close)


@quiet
@pytest.mark.parametrize(
    ("seed", "direction"), [*enumerate(["ignore", *DIRECTIONS, *DIRECTIONS[::-1], "ignore"])]
)
def test_against_the_corners_as_scenarios(seed, direction):
    """Large enough to be screened, with zones and existing facilities. Six places are in doubt."""
    instance, rng = streets(seed, direction, "median", n=500), np.random.default_rng(seed)
    low = instance.weights[:, 0] * rng.choice([0, 1], len(instance.weights))
    doubtful, high = rng.choice(np.flatnonzero(instance.weights[:, 0]), 6, False), low.copy()
    high[doubtful] += rng.uniform(0.2, 1, 6) * low.sum()
    corners = np.tile(low, (64, 1))
    corners[:, doubtful] = list(product(*zip(low[doubtful], high[doubtful], strict=True)))
    limits = [{}, {"site_edges": np.arange(0, len(instance.u), 3)}][seed % 3 == 2]
    instance = replace(instance, weights=corners.T).asking(**limits)
    wanted = lexrob.minmax(instance.problem(criterion="regret"))

    found = lexrob.interval_regret(instance.network(), low, high, **instance.options)
    assert found.regret > 0
    assert_allclose(found.regret, wanted.disutility[0], rtol=0, atol=1e-11 * wanted.costs.max())


@pytest.mark.parametrize("graph", ["road", "tree", "messy"])
def test_every_place_in_doubt_against_every_rival(graph):
    instance = sizeable(graph, "rivals", 400, 1, 1)
    network = lexrob.Network.from_edges(*zip(*instance.edges, strict=True), range(instance.n))
    low, high = 0.2 * instance.weights[:, 0], 1.8 * instance.weights[:, 0]
    clients, distances = high > 0, network.distances()
    distances = distances[np.isfinite(distances[:, clients]).all(axis=1)][:, clients]
    leads = (x - distances for x in distances)
    regrets = [np.maximum(lead * low[clients], lead * high[clients]).sum(1).max() for lead in leads]

    at_nodes = lexrob.interval_regret(network, low, high, sites="nodes")
    assert_allclose(at_nodes.regret, min(regrets), rtol=1e-10)
    found = lexrob.interval_regret(network, low, high, threads=1)
    assert found.regret <= at_nodes.regret * (1 + 1e-12)
    assert_shows_why(found, network, low, high)
    assert lexrob.interval_regret(network, low, high, threads=3) == found

    plain = lexrob.interval_regret(network, high, high)
    assert (plain.regret, plain.site.node) == (0, lexrob.solve(network, high).best.node)


@pytest.mark.parametrize("seed", range(12))
def test_on_trees_the_rival_is_that_of_the_general_search(seed):
    """Paths and bushes, with edges of no length, for sites at nodes and inside edges."""
    rng, n = np.random.default_rng(seed), 90
    parents = rng.integers(np.maximum(np.arange(1, n) - [1, 3, n][seed % 3], 0), np.arange(1, n))
    u, v = rng.permuted(rng.permutation(n)[np.array([parents, np.arange(1, n)])], axis=0)
    network = lexrob.Network.from_edges(u, v, lengths := rng.integers(4, size=n - 1), range(n))
    low = rng.integers(3, size=n)
    high, plain = low + rng.integers(9, size=n), lexrob.Problem(network, low)
    options = {"direction": "round_trip", "sites": range(0, n, 4)} if seed % 4 == 3 else {}
    for edge in rng.choice(n - 1, 6):
        site = plain.evaluate(edge=edge, offset=rng.choice([0, 0.3]) * lengths[edge])
        found, wanted = (
            lexrob.interval_regret(network, low, high, at=site, method=method, **options).regret
            for method in ("auto", "sweep")
        )
        assert_allclose(found, wanted, rtol=1e-12, atol=1e-10)


def test_every_form_of_weights_and_a_matrix():
    wanted = lexrob.interval_regret(ROAD, [1, 0, 1], [4, 2, 3], sites="nodes")
    assert (wanted.site.node, wanted.regret) == ("b", 12)
    low, high = {"a": 1, "c": 1}, pd.Series([3, 2, 4], list("cba"))
    assert lexrob.interval_regret(ROAD, low, high, sites="nodes").regret == 12
    low = sparse.csr_array([[1], [0], [1]])
    high = lexrob.read_demand([4, 2, 3], ROAD)
    assert lexrob.interval_regret(ROAD, low, high, sites="nodes") == wanted
    matrix = lexrob.Network.from_matrix(pd.DataFrame(ROAD.distances(), list("abc"), list("abc")))
    assert lexrob.interval_regret(matrix, [1, 0, 1], [4, 2, 3]).regret == 12
    assert lexrob.interval_regret(matrix, [1, 0, 1], [4, 2, 3], existing=["a"]).site.node == "c"


@pytest.mark.filterwarnings("error")
def test_lows_of_zero_are_no_cause_for_a_warning():
    found = lexrob.interval_regret(ROAD, [0, 0, 0], [3, 0, 1])
    assert (found.site.edge, found.site.offset, found.regret) == (0, 2.5, 7.5)


@quiet
def test_no_demand_at_all():
    assert lexrob.interval_regret(ROAD, [0, 0, 0], [0, 0, 0]).regret == 0


def test_a_place_outside_the_candidates_can_beat_them_all():
    found = lexrob.interval_regret(ROAD, [5, 0, 0], [9, 0, 0], sites=["b", "c"], at="a")
    assert (found.regret, found.rival.node, found.searched) == (-20, "b", False)


def test_the_time_limit_holds():
    with pytest.raises(TimeoutError):
        lexrob.interval_regret(ROAD, [1, 0, 1], [4, 2, 3], time_limit=0)


@pytest.mark.parametrize(
    ("low", "options", "message"),
    [
        ([1, 3, 9], {}, "low is above high at node 'b': 3.0 against 2.0, and so at 1 other place"),
        ([1, -1, 1], {}, "node 'b' has the weight -1.0 in scenario 'low'"),
        ([1, np.nan, 1], {}, "node 'b' has the weight nan in scenario 'low'"),
        ([1, 1], {}, "low: weights must have a row for each"),
        (np.ones((3, 2)), {}, "low must be one scenario, but it has 2"),
        ([1, 1, 1], {"objective": "center"}, "objective does not apply to intervals"),
        ([1, 1, 1], {"criterion": "cost"}, "criterion does not apply to intervals"),
        ([1, 1, 1], {"scenario_lengths": np.ones((2, 2))}, "scenario_lengths does not apply"),
        ([1, 1, 1], {"at": "z"}, "'z'"),
    ],
)
def test_bad_input(low, options, message):
    with pytest.raises(lexrob.InputError, match=message):
        lexrob.interval_regret(ROAD, low, [4, 2, 3], **options)
