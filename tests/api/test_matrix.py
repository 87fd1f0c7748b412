"""Problems on a matrix of distances, against brute force."""

import pickle

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import lexrob
from lexrob import InputError, Network, Problem

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
INF = np.inf
SHOPS = pd.DataFrame([[1, 7, 4], [9, 0, 4], [6, 2, 3]], ["a", "b", "c"], ["S", "b", "T"])
DEMAND = {"am": {"a": 3, "c": 1}, "pm": {"b": 2, "c": 1}}
XY = pd.DataFrame({"node": [*"abcST"], "x": [0, 900, 500, 40, 470], "y": [0, 0, 300, 0, 300]})


def brute_costs(distances, weights, objective, radius, existing):
    """Return (sites, scenarios), infinite in every scenario for a site that misses a client."""
    d = np.minimum(distances, distances[:, existing].min(axis=1, initial=INF)[:, None])
    if objective == "coverage":
        return (d > radius).T @ weights
    products = np.where(np.isinf(d), 0, d)[:, :, None] * weights[:, None]
    costs = products.sum(axis=0) if objective == "median" else products.max(axis=0)
    return np.where(np.isinf(d[weights.any(axis=1)]).any(axis=0)[:, None], INF, costs)


@pytest.mark.parametrize("objective", ["median", "center", "coverage"])
@pytest.mark.parametrize("criterion", ["cost", "regret", "relative_regret"])
def test_random_matrices_agree_with_brute_force(objective, criterion):
    solved = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        m, k, q = rng.integers(1, 12), rng.choice([1, 3, 17, 40, 200]), rng.integers(1, 6)
        direction = rng.choice(["ignore", "to_site", "from_site", "round_trip"])
        m = k if direction in ("from_site", "round_trip") else m
        given = rng.integers(0, 6, (m, k)).astype(float)
        given[rng.random((m, k)) < rng.choice([0, 0.5 / m])] = INF
        weights = rng.integers(0, 4, (m, q)) * (rng.random((m, 1)) < 0.8) * 1.0
        existing = rng.choice(k, rng.integers(0, 2))
        sites = np.unique(rng.choice(k, k)) if seed % 3 == 0 else np.arange(k)
        ranks, radius = rng.integers(1, q + 1), 2 if objective == "coverage" else None
        options = {"objective": objective, "criterion": criterion, "radius": radius}
        options |= {"existing": existing, "ranks": ranks, "direction": direction}
        options |= {"sites": sites} if seed % 3 == 0 else {"method": ("auto", "sweep")[seed % 2]}

        trips = {"from_site": lambda d: d.T, "round_trip": lambda d: d + d.T}.get(direction, abs)
        everywhere = brute_costs(trips(given), weights, objective, radius, existing)
        sites = sites[np.isfinite(everywhere[sites, 0])]
        costs, network = everywhere[sites], Network.from_matrix(given)
        if not len(sites) or (criterion == "relative_regret" and not costs.min()):
            with pytest.raises(InputError, match=r"can serve all|not positive"):
                lexrob.solve(network, weights, **options)
            continue
        optima = costs.min(axis=0)
        values = costs if criterion == "cost" else costs - optima
        vectors = -np.sort(-values / (optima if criterion == "relative_regret" else 1))
        alphas = (vectors - vectors.min(axis=0))[:, :ranks].max(axis=1)
        tied = np.flatnonzero(alphas <= alphas.min() + 1e-9)

        problem = Problem(network, weights, **options)
        result, third = problem.solve(), np.sort(alphas)[:3][-1]
        assert np.array_equal(problem.costs(range(k)), everywhere)
        assert np.array_equal(problem.scenario_optima, optima)
        assert result.ideal == pytest.approx(vectors.min(axis=0))
        assert result.alpha_min == pytest.approx(alphas.min())
        assert (result.nodes, result.segments) == (tuple(sites[tied]), ())
        assert result.best.node == sites[min(tied, key=lambda row: tuple(vectors[row]))]
        assert problem.solve(top=3).nodes == tuple(sites[alphas <= third + 1e-9])
        assert problem.solve(float(alphas.max())).nodes == tuple(sites)
        assert problem.evaluate(sites[-1]).alpha == pytest.approx(alphas[-1])
        assert lexrob.alpha_profile(problem, 5).alphas == pytest.approx(np.sort(alphas)[:5])
        picks = lexrob.compare(problem)
        assert picks["minmax_cost"].costs.max() == costs.max(axis=1).min()
        assert picks["least_expected"].costs.sum() == costs.sum(axis=1).min()
        if alphas.min() > 1e-9:
            assert problem.solve(alphas.min() / 2).is_empty
        solved += 1
    assert solved >= 10


def test_no_way_leads_through_a_third_place_and_the_diagonal_counts():
    network = Network.from_matrix([[2, 1, 100], [1, 2, 1], [50, 1, 2]])
    assert Problem(network, [1, 0, 0]).costs().ravel().tolist() == [2, 1, 100]


@pytest.mark.parametrize("form", [np.array, list, csr_array, pd.DataFrame, "dict", "read"])
def test_weights_have_a_row_for_each_row(form):
    network, weights = Network.from_matrix([[4, 1, 9, 0], [2, 6, 3, 8]]), [[5, 3], [1, 0]]
    if form == "read":
        weights = lexrob.read_demand(np.array(weights), network).weights
    else:
        weights = {"am": [5, 1], "pm": [3, 0]} if form == "dict" else form(weights)
    problem = Problem(network, weights)
    assert problem.costs().tolist() == [[22, 12], [11, 3], [48, 27], [8, 0]]
    assert not problem.solve().notes


def test_the_network_shows_the_matrix_as_given():
    network = Network.from_matrix(SHOPS)
    assert (network.nodes, network.edges) == (("a", "b", "c", "S", "T"), ())
    assert repr(network) == "<Network of 3 clients by 3 sites>"
    assert network.distances().tolist() == SHOPS[["b", "S", "T"]].values.tolist()
    assert network.distances(["c", "a"], ["T", "b"]).tolist() == [[3, 2], [4, 7]]
    assert network.distances(["S"], direction="to_site").tolist() == [[1, 9, 6]]
    with pytest.raises(InputError, match=r"sources: .* no row for 'S'"):
        network.distances(["S"])
    square = Network.from_matrix([[0, 1], [5, 0]])
    assert square.distances([0], direction="round_trip").tolist() == [[0, 6]]


def test_the_matrix_is_copied():
    given = np.array([[1.0, 2.0]])
    network = Network.from_matrix(given)
    given[0, 0], network.distances()[0, 1] = 9, 0
    assert network.distances().tolist() == [[1, 2]]


def test_rows_that_are_no_columns_are_not_counted_as_lost():
    result = lexrob.solve(Network.from_matrix(SHOPS), DEMAND, direction="to_site")
    assert (result.best.node, result.notes, result.settings.sites) == ("b", (), "nodes")
    for shown in result, lexrob.Result.from_dict(result.to_dict()):
        text = " ".join(str(shown).split())
        assert "1 of 3 nodes" in text
        assert not any(word in text for word in ("edge", "street", "segment"))


def test_a_site_that_misses_a_client_is_left_out():
    network = Network.from_matrix([[1, 5], [np.nan, 5]])
    result = lexrob.solve(network, [9, 1])
    assert result.nodes == (1,)
    assert "1 node that cannot serve all the demand" in result.notes[-2]
    assert lexrob.solve(network, [9, 0]).nodes == (0,)
    assert lexrob.solve(network, [9, 1], existing=[1]).ideal.tolist() == [14]
    assert lexrob.solve(network, [9, 1], objective="coverage", radius=2).ideal.tolist() == [1]
    with pytest.raises(InputError, match=r"Even 1 has no distance for 10.0% of it, at 1 place: 0"):
        Problem(Network.from_matrix([[1, INF], [INF, 5]]), [1, 9])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": {"S": 1}}, "the demand: .* no row for 'S'"),
        ({"weights": [1, 2]}, "each of the distance matrix's 3 rows"),
        ({"weights": [1, -2, 3]}, "node 'b' has the weight -2"),
        ({"sites": ["S", "a"]}, "sites: .* no column for 'a'"),
        ({"existing": ["c"]}, "existing: .* no column for 'c'"),
        ({"site_edges": [0]}, "site_edges does not apply"),
        ({"site_where": {"highway": "primary"}}, "site_where does not apply"),
        ({"direction": "from_site"}, "direction='from_site' needs .* the same places"),
        ({"direction": "round_trip"}, "direction='round_trip' needs"),
        ({"scenario_lengths": np.ones((9, 2))}, "scenario_lengths must name"),
    ],
)
def test_what_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Problem(Network.from_matrix(SHOPS), **{"weights": DEMAND, **options})


def test_edges_are_refused_wherever_they_are_asked_for():
    problem = Problem(network := Network.from_matrix(SHOPS), DEMAND)
    for name, call in [
        ("edge", lambda: problem.levels(0)),
        ("edge", lambda: problem.evaluate(edge=0, offset=1)),
        ("snap='edge'", lambda: lexrob.read_demand(DEMAND, network, snap="edge")),
        ("component=True", lambda: lexrob.read_demand(DEMAND, network, largest_component=True)),
    ]:
        with pytest.raises(InputError, match=f"{name} does not apply to a distance matrix"):
            call()
    with pytest.raises(InputError, match="no column for 'a'"):
        lexrob.compare(problem, {"today": "a"})


def test_scenario_lengths_are_columns_of_a_long_table():
    rows = [["a", "S", 1, 8], ["a", "T", 2, 3], ["b", "S", 4, None], ["b", "T", 5, 6]]
    table = pd.DataFrame(rows, columns=["client", "site", "am", "pm"])
    network = lexrob.read_network(table, network_format="matrix", length="am")
    problem = Problem(network, [[1, 1], [1, 0]], scenario_lengths=["am", "pm"])
    assert problem.costs(["S", "T"]).tolist() == [[5, 8], [7, 3]]
    problem = Problem(network, [[1, 1], [1, 1]], scenario_lengths=["am", "pm"])
    assert problem.costs(["S", "T"]).tolist() == [[INF, INF], [7, 9]]
    network = lexrob.read_network(table.fillna(-1), network_format="matrix", length="am")
    with pytest.raises(InputError, match="'pm' has the negative distance -1 from 'b' to 'S'"):
        Problem(network, [[1, 1], [1, 1]], scenario_lengths=["am", "pm"])


def test_problems_can_be_prepared_pickled_and_asked_anew():
    network = Network.from_matrix(SHOPS).prepare()
    problem = pickle.loads(pickle.dumps(Problem(network, DEMAND, sites={"Mall": "S", "Inn": "b"})))
    assert problem.replace(scenarios=["am"]).solve().best.name == "Mall"
    assert problem.replace(scenarios=["pm"]).solve().best.name == "Inn"


def test_points_snap_to_rows_and_places_to_columns():
    from shapely import box

    network = lexrob.read_network(SHOPS, network_format="matrix", coordinates=XY, crs="planar")
    points = pd.DataFrame({"x": [40, 470], "y": [0, 300], "am": [3, 1]})
    problem = Problem(network, points, existing=[(500, 300)])
    assert problem.costs(["S", "b"]).ravel().tolist() == [6, 14]
    assert problem.evaluate((0, 0)).node == "S"
    result = lexrob.solve(network, points, site_area=box(400, -10, 1000, 400))
    assert (result.best.node, result.best.x) == ("T", 470)
    assert not any("cannot be chosen" in note for note in result.notes)


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (5, 1), (6, 6), (50, 40)])
def test_a_matrix_without_coordinates_is_drawn(shape):
    matplotlib.use("Agg")
    network = Network.from_matrix(np.random.default_rng(0).integers(0, 9, shape))
    problem = Problem(network, np.ones((shape[0], 2)))
    ax = lexrob.plot.network(problem, problem.solve(top=2))
    (sites,) = (line.get_xydata() for line in ax.lines if line.get_label() == "candidate")
    assert len(np.unique(sites, axis=0)) == shape[1]
    assert np.isfinite(sites).all()
    matplotlib.pyplot.close(ax.figure)
