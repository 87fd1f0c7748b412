"""Poisson scenarios from one scenario of counts."""

import pickle
import tracemalloc
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import lexrob
from lexrob import InputError, read_demand
from lexrob._base import limits

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
COUNTS = np.array([3.0, 0, 40, 1, 0])
NOISE = "(20 draws, seed 1), so they show only sampling noise, not changes in demand"


def path_of(n):
    return lexrob.read_network(sparse.diags([np.ones(n - 1)] * 2, [1, -1]).tocsr())


@pytest.fixture(scope="module")
def road():
    """Five nodes, 0 to 4, that stand 10 apart on the x axis."""
    graph = nx.Graph()
    graph.add_nodes_from((i, {"x": 1e3 + 10 * i, "y": 1e3, "calls": COUNTS[i]}) for i in range(5))
    graph.add_edges_from(((i, i + 1) for i in range(4)), length=10)
    return lexrob.read_network(graph)


def drawn(source, network, **options):
    return read_demand(source, network, **{"resample": 20, "seed": 1} | options)


def points(xs, counts):
    return pd.DataFrame({"x": 1e3 + np.array(xs), "y": 1001.0, "calls": counts})


def test_draws_are_independent_and_poisson(road):
    counts = np.array([3, 0, 40, 1, 1e12])
    weights = drawn(counts, road, resample=20_000).weights
    assert not weights[1].any()
    assert np.array_equal(weights, np.rint(weights))
    weights, counts = weights[counts > 0], counts[counts > 0, None]
    scores = (weights - counts) / np.sqrt(counts)
    assert np.abs(scores.mean(axis=1)).max() < 0.03  # four standard errors
    assert np.abs(np.cov(scores) - np.eye(4)).max() < 0.05
    shares = np.bincount(weights[0].astype(int))[:9] / 20_000
    assert shares == pytest.approx(stats.poisson.pmf(np.arange(9), 3), abs=0.012)


def test_a_seed_gives_the_stream_that_numpy_keeps_fixed(road):
    stream = np.random.RandomState(np.random.PCG64(1)).poisson([3, 40, 1], (20, 3))
    assert np.array_equal(drawn(COUNTS, road).weights[[0, 2, 3]], stream.T)
    default = drawn(COUNTS, road, seed=None).weights
    assert np.array_equal(default, drawn(COUNTS, road, seed=0).weights)
    assert not np.array_equal(default, drawn(COUNTS, road).weights)


def test_more_draws_begin_with_the_same_ones():
    network, counts = path_of(30_000), np.arange(30_000) % 20  # several chunks
    few, many = (drawn(counts, network, resample=k).weights for k in (11, 25))
    assert np.array_equal(few, many[:, :11])


def test_every_form_and_order_gives_the_same_draws(road, tmp_path):
    (file := tmp_path / "counts.csv").write_text("node,calls\n3,1\n2,15\n4,0\n0,3\n2,25\n")
    events = pd.DataFrame({"node": np.random.default_rng(0).permutation([0] * 3 + [2] * 40 + [3])})
    forms = [
        *(file, [file], "calls", COUNTS.tolist(), sparse.coo_matrix(COUNTS[:, None])),
        *({3: 1, 0: 3, 2: 40}, pd.Series({3: 1, 2: 40, 0: 0.1 * 3 * 10}), {"am": COUNTS}),
        *(points([31, 19, 21, 0], [1, 15, 25, 3]), read_demand(COUNTS, road)),
        *(
            lexrob.Demand(COUNTS[:, None], ("am",)),
            pickle.loads(pickle.dumps(read_demand(file, road))),
        ),
    ]
    expected = drawn(COUNTS, road).weights
    assert np.array_equal(drawn(events, road, scenarios="count").weights, expected)
    for form in forms:
        assert np.array_equal(drawn(form, road).weights, expected), form
    assert np.array_equal(
        drawn({"am": COUNTS / 7, "pm": COUNTS}, road, scenarios="pm").weights, expected
    )
    matrix = lexrob.Network.from_matrix(np.abs(np.arange(5.0)[:, None] - np.arange(5)))
    assert np.array_equal(drawn(COUNTS, matrix).weights, expected)
    assert lexrob.solve(matrix, drawn(COUNTS, matrix)).nodes == (2,)


@pytest.mark.parametrize("xs", [[0, 14, 14, 37], [3, 14, 14, 37]])
def test_points_inside_edges_are_drawn_too(road, xs):
    table = points(xs, [3, 15, 25, 1])
    stream = drawn(COUNTS, road).weights[[0, 2, 3]]
    for demand in (
        drawn(table[::-1].reset_index(drop=True), road, snap="edge"),
        drawn(read_demand(table, road, snap="edge"), road),
    ):
        at_nodes = demand.weights[demand.weights.any(axis=1)]
        assert np.array_equal(np.vstack([at_nodes, demand.on_edges.weights]), stream)
        costs = lexrob.Problem(road, demand).costs([0])[0]
        assert costs == pytest.approx(np.unique(xs) @ stream)


def test_only_places_with_counts_take_memory():
    network = path_of(100_000)
    tracemalloc.start()
    try:
        demand = drawn({7: 5, 99_000: 2}, network, resample=1000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(demand.scenarios) == 1000
    assert peak < 2e7  # all nodes would take 8e8


def test_draws_that_cannot_fit_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "_memory", lambda: iter([(1e8, 0)]))
    with pytest.raises(InputError, match=r"1,000 nodes in 100,000 scenarios would need 0\.8 GB"):
        drawn(np.ones(1000), path_of(1000), resample=100_000)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({2: 1.5}, {}, "node 2 of the weights has the weight 1.5"),
        ({2: 1e-15}, {}, "has the weight 1e-15"),
        ({2: 1e11 + 0.5}, {}, "has the weight 100000000000.5"),
        ({2: 1e19}, {}, r"from 0 to 1e\+12, but node 2 of the weights has the weight 1e\+19"),
        (pd.DataFrame({"node": [1, 3, 3], "am": [0, 0.5, 0.5]}), {}, "node 3 of the data .* 0.5"),
        (points([0, 9, 11], [0, 0.5, 0.5]), {}, r"point \(1009.0, 1001.0\) .* weight 0.5"),
        (points([4, 4], [1e12, 1e12]), {"snap": "edge"}, "the point at 4 on edge 0 has"),
        (lexrob.Demand(COUNTS[:, None] / 2, ("am",)), {}, "node 0 has the weight 1.5"),
        (lexrob.Demand(-COUNTS[:, None], ("am",)), {}, "node 0 has the weight -3"),
        (lexrob.Demand(np.full((5, 1), np.inf), ("am",)), {}, "node 0 has the weight inf"),
        (lexrob.Demand(np.ones((5, 2)), ("am", "pm")), {}, "has 2 scenarios"),
        ({"am": COUNTS, "pm": COUNTS}, {}, "2 scenarios: 'am', 'pm'. .* with scenarios='am'"),
        (np.zeros(5), {}, "every count is zero"),
        (COUNTS, {"resample": None, "seed": 0}, "seed needs resample"),
        *((COUNTS, {"resample": k}, "resample must be a whole") for k in (0, 2.5, True, 10**6)),
        *((COUNTS, {"seed": seed}, "seed must be a whole") for seed in (-1, 0.5, "1", False)),
    ],
)
def test_what_cannot_be_drawn_is_refused(road, source, options, message):
    with pytest.raises(InputError, match=message):
        drawn(source, road, **options)


def test_a_trip_counts_whole_at_both_ends(road):
    trips = pd.DataFrame({"origin": [0, 2], "destination": [2, 3], "trips": [3, 1]})
    expected = drawn({0: 3, 2: 4, 3: 1}, road).weights
    assert np.array_equal(drawn(trips, road, trip_end="both").weights, expected)


def answers(road, weights, **options):
    """Answer in every way, with warnings as errors."""
    with warnings.catch_warnings(action="error"):
        problem = lexrob.Problem(road, read_demand(weights, road, **options))
        result = problem.solve()
        stored = lexrob.Result.from_dict(result.to_dict())
        others = lexrob.compare(problem), lexrob.solve_plans(problem, 2), problem.shortlist()
    return [" ".join(str(answer).split()) for answer in (result, stored, *others)]


def test_every_answer_says_what_the_draws_show(road):
    for text in answers(road, COUNTS, resample=20, seed=1):
        assert text.count(NOISE) == 1


def test_one_scenario_points_to_both_ways_without_a_warning(road):
    for text in answers(road, COUNTS):
        assert "read_demand(resample=50)" in text
        assert "interval_regret(network, low, high)" in text
    two = np.column_stack([COUNTS, COUNTS])
    for text in answers(road, COUNTS, resample=1) + answers(road, two):
        assert "interval_regret" not in text
    assert lexrob.Problem(road, two).replace(scenarios=[0]).solve().notes == ()


@pytest.mark.parametrize("objective", ["median", "center"])
def test_draws_without_demand_are_kept_and_noted(road, objective):
    demand = drawn({0: 1, 4: 1}, road, resample=60)
    assert (empty := int((demand.weights.sum(axis=0) == 0).sum()))
    problem = lexrob.Problem(road, demand, criterion="regret", objective=objective)
    assert f"no demand at all in {empty} scenario" in problem.solve().notes[-1]
    assert "alpha_robust" in lexrob.compare(problem)
    with pytest.raises(InputError, match=r"zero in 'draw\d+'.* so few counts.* Use regret$"):
        problem.replace(criterion="relative_regret")


def test_relative_regret_explains_a_draw_at_one_place(road):
    problem = lexrob.Problem(road, drawn({0: 50, 4: 1}, road), criterion="relative_regret")
    for solve in problem.solve, lambda: lexrob.solve_plans(problem, 1):
        with pytest.raises(InputError, match="so few counts"):
            solve()
