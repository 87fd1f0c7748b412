"""The ordered median. The exact cases and the checks of bounds stand with the other objectives'."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lexrob
from lexrob._base import limits
from tests.engine.test_streets import assert_same_answers
from tests.streets import streets

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
PATH = lexrob.Network.from_edges(["a", "b"], ["b", "c"], [4, 6])
DEMAND = pd.DataFrame({"am": [3, 1, 1], "pm": [1, 1, 2]}, index=list("abc"))


def ordered(terms, network=PATH, **options):
    return lexrob.Problem(network, DEMAND, objective="ordered", order_weights=terms, **options)


@pytest.mark.parametrize(("seed", "direction"), [(0, "ignore"), (3, "round_trip")])
@pytest.mark.parametrize(("objective", "terms"), [("median", np.ones(500)), ("center", [1])])
def test_ones_give_the_median_and_a_single_one_the_center(seed, direction, objective, terms):
    instance = streets(seed, direction, objective, n=200).asking(criterion="regret")
    found = instance.problem(objective="ordered", order_weights=terms)
    assert_same_answers(found, instance.problem(), instance.length)


@pytest.mark.parametrize(("seed", "direction"), [(0, "ignore"), (1, "to_site"), (2, "round_trip")])
def test_the_methods_agree(seed, direction):
    instance = streets(seed, direction, "ordered", n=200)
    instance = instance.asking(criterion=["regret", "cost"][seed % 2])
    assert_same_answers(instance.problem(), instance.problem(method="sweep"), instance.length)


def test_each_scenario_keeps_its_order_weights_beside_its_lengths():
    instance = streets(0, "ignore", "ordered", n=150)
    factors = np.random.default_rng(0).choice([1, 2], (len(instance.u), 3))[:, [0, 1, 2, 0]]
    lengths, terms = instance.length[:, None] * factors, instance.options["order_weights"]
    problem = instance.problem(scenario_lengths=lengths)
    for s in range(4):
        alone = lexrob.Problem(
            instance.network(),
            instance.weights[:, [s]],
            objective="ordered",
            order_weights=terms[:, s],
            scenario_lengths=lengths[:, [s]],
        )
        assert_allclose(problem.scenario_optima[s], alone.alpha_min + alone.ideal[0], rtol=1e-11)
        place = {"edge": 5, "offset": 0.3 * instance.length[5]}
        assert_allclose(problem.evaluate(**place).costs[s], alone.evaluate(**place).costs[0])


def test_a_matrix_gives_the_costs_of_its_network():
    matrix = lexrob.Network.from_matrix(pd.DataFrame(PATH.distances(), list("abc"), list("abc")))
    terms = [[1, 0], [0.5, 2]]
    assert ordered(terms).costs().tolist() == [[12, 8], [15, 8], [33, 12]]
    assert ordered(terms, matrix).costs().tolist() == ordered(terms).costs().tolist()


def test_a_frames_columns_are_matched_by_name():
    frame = pd.DataFrame({"pm": [0, 2], "am": [1, 0.5]})
    assert ordered(frame).solve() == ordered([[1, 0], [0.5, 2]]).solve()
    assert ordered(frame.assign(night=9)).solve() == ordered(frame).solve()
    with pytest.raises(lexrob.InputError, match="scenario 'pm', but none for 'am'"):
        ordered(frame.rename(columns={"am": "night"}))


def test_a_long_profile_is_joined_from_parts_and_stops_between_them(monkeypatch):
    """Between two stars, each client on the left crosses most of those on the right."""
    n, rng, sizes = 2000, np.random.default_rng(0), []
    hubs, lengths = np.arange(n) % 2, np.r_[9, rng.random(n)]
    network = lexrob.Network.from_edges(np.r_[0, hubs], np.arange(1, n + 2), lengths)
    weights, terms = np.r_[0, 0, rng.uniform(1, 2, n)], np.linspace(1, 0, n)
    options = {"objective": "ordered", "order_weights": terms, "site_edges": [0]}

    def refuse_the_second(size, *words):
        sizes.append(size)
        limits.check_memory(size if len(sizes) < 2 else 1e18, *words)

    with monkeypatch.context() as patch:
        patch.setattr("lexrob._objectives.ordered.check_memory", refuse_the_second)
        with pytest.raises(MemoryError, match="sites='nodes', or fewer distinct order weights"):
            lexrob.solve(network, weights, **options)
    best = lexrob.solve(network, weights, **options).best
    offsets = np.r_[best.offset, np.linspace(0, 9, 50)][:, None]
    costs = np.sort(weights[2:] * (lengths[1:] + abs(9 * hubs - offsets))) @ terms[::-1]
    assert_allclose([costs[0], costs.min()], best.costs[0], rtol=1e-12)


def test_results_name_and_keep_the_order_weights(tmp_path):
    assert "ordered median by cost over 2 scenarios; order weights 1, 0.5" in " ".join(
        str(ordered([1, 0.5]).solve()).split()
    )
    problem = pickle.loads(pickle.dumps(ordered([[1, 0], [0.5, 2]])))
    (result := problem.solve()).to_file(path := tmp_path / "result.json")
    assert json.loads(path.read_text())["settings"]["order_weights"] == [[1, 0], [0.5, 2]]
    assert lexrob.Result.from_dict(json.loads(path.read_text())) == result
    assert problem.replace(scenarios=["pm"]).solve().settings.order_weights == ((0,), (2,))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (None, "needs order_weights"),
        ([], "must be a list"),
        (2, "must be a list"),
        ([1, -1], "finite and not negative, not -1"),
        ([1, np.nan], "finite and not negative, not nan"),
        ([0, 0], "all 0"),
        (["many"], "must be real numbers"),
        ([[1, 1, 1]], "for 3 scenarios, but the demand has 2"),
        ([1e308], "could overflow"),
        ([1e-320], "would underflow"),
    ],
)
def test_bad_order_weights(terms, message):
    with pytest.raises(lexrob.InputError, match=message):
        ordered(terms)


def test_a_scenario_whose_order_weights_are_zero_costs_nothing():
    problem = ordered([[1, 0]])
    assert problem.replace(scenarios=["pm"]).solve().best.costs.tolist() == [0]
    with pytest.raises(lexrob.InputError, match="'pm'"):
        problem.replace(criterion="relative_regret").solve()


def test_order_weights_that_begin_beyond_the_last_client_get_a_note():
    demand = {"am": [1, 0, 1], "pm": [1, 1, 1], "night": [0, 0, 0]}
    road, frame = lexrob.Network.from_edges([0, 1], [1, 2], [1, 1]), pd.DataFrame(demand)
    with pytest.warns(lexrob.InputWarning, match="no demand at all"):
        problem = lexrob.Problem(road, frame, objective="ordered", order_weights=[0, 0, 1])
    assert problem.evaluate(edge=0, offset=0.5).costs.tolist() == [0, 0.5, 0]
    assert problem.solve().notes[1].startswith("no site costs anything in 'am': order_weights")
    assert not ordered([0, 1]).solve().notes


def test_other_objectives_refuse_order_weights():
    with pytest.raises(lexrob.InputError, match="order_weights does not apply"):
        lexrob.Problem(PATH, DEMAND, order_weights=[1])
