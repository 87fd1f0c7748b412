"""Places by name, and the figures that people think in."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lexrob
from lexrob._model.crs import unit_in_name
from lexrob._results.cost_scale import everyday

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
WEIGHTS = {"am": {0: 1, 3: 1}, "pm": {0: 5, 3: 1}, "night": {0: 0}}


def town():
    """High Street runs 0-1-2-3, a kilometre each. Others leave it at 0 and 3, and a path at 4."""
    graph = nx.Graph(crs="EPSG:32632")
    graph.add_nodes_from((node, {"x": 1000 * node, "y": 0}) for node in range(4))
    graph.add_nodes_from([(4, {"x": 0, "y": 100}), (5, {"x": 3000, "y": 100})])
    graph.add_node(6, x=0, y=200)
    nx.add_path(graph, range(4), length=1000, name="High Street")
    graph.add_edge(0, 4, length=100, name="Mill Lane")
    graph.add_edge(3, 5, length=100, name=["Quay", "Dock Road"])
    graph.add_edge(4, 6, length=100)
    return lexrob.read_network(graph)


def words(answer):
    return " ".join(str(answer).split())


@pytest.mark.parametrize(
    ("where", "street"),
    [
        ({"node": 0}, "High Street, at Mill Lane"),
        ({"node": 1}, "High Street, near Mill Lane"),
        ({"node": 2}, "High Street, near Dock Road / Quay"),
        ({"node": 6}, "near Mill Lane"),
        ({"edge": 0, "offset": 25}, "High Street, at Mill Lane"),
        ({"edge": 0, "offset": 900}, "High Street, near Mill Lane"),
        ({"node": 5}, "Dock Road / Quay, near High Street"),
    ],
)
def test_a_place_is_told_by_its_street_and_the_nearest_cross_street(where, street):
    assert lexrob.Problem(town(), WEIGHTS).evaluate(**where).street == street


def test_the_text_opens_with_the_place_and_the_average_trip():
    result = lexrob.solve(town(), WEIGHTS, top=2)
    assert (
        "The best site is High Street, at Mill Lane. The average trip is 750 m over all scenarios, "
        "and 1.5 km in the worst (am). It is robust from alpha_min = 0. Alpha is a tolerance"
    ) in words(result)
    assert "Nodes High Street, at Mill Lane: node 0" in words(result)
    assert str(lexrob.Result.from_dict(json.loads(json.dumps(result.to_dict())))) == str(result)


def test_the_gain_against_today():
    problem = lexrob.Problem(town(), WEIGHTS)
    assert (
        "The average trip is 750 m against 2.25 km today (High Street, at Dock Road / Quay), "
        "67% shorter."
    ) in words(lexrob.compare(problem, {"today": 3}))
    result = lexrob.solve(town(), WEIGHTS, existing=[2])
    assert "is 250 m against 1.75 km today, 86% shorter." in words(result)
    assert str(lexrob.Result.from_dict(result.to_dict())) == str(result)
    covering = lexrob.solve(town(), WEIGHTS, existing=[3], objective="coverage", radius=500)
    assert "covered is 100% against 25% today, 75 percentage points more." in words(covering)


def test_one_scenario_is_a_plain_problem():
    problem = lexrob.Problem(town(), WEIGHTS["pm"])
    for answer in problem.solve(), problem.solve(top=3), lexrob.CostTable([[1], [2]]).solve():
        assert "With one scenario this is a plain" in words(answer)
        assert "robust" not in words(answer).lower()
    assert repr(problem.evaluate(3)).endswith(": cost 15,000>")


def test_no_demand_has_no_trip():
    assert "trip" not in words(lexrob.solve(town(), np.zeros((7, 2))))


@pytest.mark.parametrize(
    ("length", "unit", "written"),
    [
        (2065.2, "m", "2.07 km"), (999.7, "m", "1 km"), (8123, "dm", "812 m"), (1, "mi", "1.61 km"),
        (754, "s", "12.6 min"), (0.5, "min", "30 s"), (2, "h", "120 min"), (3.14159, None, "3.14"),
        (4.5, "hops", "4.5 hops"),
    ],
)  # fmt: skip
def test_everyday_units(length, unit, written):
    assert everyday(length, unit) == written


def test_the_name_of_a_length_may_tell_its_unit():
    names = "minutes", "TravelTime_min", "drive (sec)", "length_km", "cost_min", "am", "cost"
    assert [*map(unit_in_name, names)] == ["min", "min", "s", "km", None, None, None]
    edges = pd.DataFrame({"u": [1], "v": [2], "seconds": [600]})
    result = lexrob.solve(lexrob.read_network(edges, length="seconds"), [3, 1])
    assert "The average trip is 2.5 min." in words(result)
    assert result.to_dict()["context"]["unit"] is None


def test_offsets_have_the_unit_in_the_name_of_the_length():
    road = lexrob.read_network(nx.Graph([("a", "b", {"minutes": 8})]), length="minutes")
    problem = lexrob.Problem(road, [[1, 0], [0, 1]])
    result, interval = problem.solve(top=1), lexrob.interval_regret(road, [0, 0], [1, 1])
    for answer in result, lexrob.compare(problem), problem.shortlist():
        assert "on the edge from a to b, 2 min from a" in words(answer)
    assert "on the edge from a to b, 4 min from a" in words(interval)
    assert "of total length 8 min" in words(result)
    assert result.to_dict()["context"]["unit"] is None
