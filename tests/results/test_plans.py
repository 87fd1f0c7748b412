"""What users see of plans. The road is a - b - c - d - e, with 100 m between neighbours."""

import csv
import json
import pickle
from dataclasses import replace
from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import lexrob
from tests.released.samples import differences

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
DEMAND = {"am": {"a": 6, "b": 1, "d": 1, "e": 2}, "pm": {"a": 6, "b": 1, "d": 2, "e": 1}}


def road(demand=DEMAND, **options):
    graph = nx.path_graph("abcde")
    graph.graph["crs"] = "EPSG:3857"
    for at, node in enumerate(graph):
        graph.nodes[node].update(x=100.0 * at, y=0.0)
    nx.set_edge_attributes(graph, 100.0, "length")
    return lexrob.Problem(graph, demand, **options)


def words(found):
    return " ".join(str(found).split())


def stopped(found, high=np.inf):
    return replace(found, proven=False, alpha_min_bounds=(1.9999999, high))


@pytest.fixture(scope="module")
def three():
    """The costs are (200, 300) with d, (300, 200) with e, and (600, 500) with c."""
    return lexrob.solve_plans(road(), 2, top=3)


def test_the_text_tells_the_best_plan_the_others_and_the_safe_site(three):
    assert [plan.sites for plan in three.plans] == [("a", "d"), ("a", "e"), ("a", "c")]
    assert three.site_counts == {"a": 3, "d": 1, "e": 1, "c": 1}
    assert three.best.shares == pytest.approx((0.7, 0.3))
    for phrase in (
        "The average trip is 25 over all scenarios, and 30 in the worst (am).",
        "- node a 70% - node d 30%",
        "3 node c 55 60 300 instead of node d",
        "In all 3 of these plans, and so a safe first step: node a.",
        "node a 3 of 3",
    ):
        assert phrase in words(three)
    assert pickle.loads(pickle.dumps(three)) == three


def test_one_plan_in_one_scenario_has_no_ranks_and_no_safe_step():
    text = words(lexrob.solve_plans(road({"am": DEMAND["am"]}), 2))
    assert "The average trip is 20." in text
    assert not any(word in text.lower() for word in ("alpha", "worst", "safe"))


def test_existing_facilities_keep_their_clients_and_a_site_beside_one_serves_nobody():
    found = lexrob.solve_plans(road(existing=["a"], sites=["a", "d", "e"]), 2, top=3)
    assert [plan.idle for plan in found.plans] == [(False, False), (True, False), (True, False)]
    assert "10 against 115 with the existing facilities alone, 91% shorter" in words(found)
    assert "Existing facilities 70%" in words(found)
    assert "2 node a (serves nobody) 25 30 200 instead of node e" in words(found)
    assert found.to_frame()["idle"].tolist() == [False, False, True, False, True, False]
    assert found.to_dict()["plans"][1]["idle"] == [True, False]


def test_a_site_that_is_not_needed_is_no_safe_step():
    found = lexrob.solve_plans(road({"all": {"a": 1}}, sites=["a", "e"], existing=["a"]), 1, top=2)
    assert "node a serves nobody" in words(found)
    found = lexrob.solve_plans(road(objective="coverage", radius=400), 2, top=2)
    assert "60%, but adds nothing" in words(found)
    assert "No site is included and needed in every one of these 2 plans." in words(found)


def test_who_serves_whom_sets_apart_what_is_not_covered():
    problem = road(objective="coverage", radius=50, existing=["e"])
    found = lexrob.solve_plans(problem, 1)
    table = found.to_frame("demand").set_index("node")
    assert table["site"].to_dict() == {
        "a": "node a",
        "b": "not covered",
        "d": "not covered",
        "e": "existing facilities",
    }
    assert table["distance"].tolist() == [0, 100, 100, 0]
    assert "75% against 15% with the existing facilities alone" in words(found)
    ax = lexrob.plot.network(problem, found, ax=Figure().subplots())
    drawn = {c.get_gid(): c.get_offsets()[:, 0].tolist() for c in ax.collections if c.get_gid()}
    assert drawn == {"node a": [0], "not covered": [100, 300], "existing facilities": [400]}
    with pytest.raises(lexrob.InputError, match="another problem"):
        lexrob.plot.network(road({"all": {"c": 1}}), found, ax=ax)


def test_neighbours_differ_in_colour_when_the_colours_run_out():
    graph = nx.path_graph([8, *range(8)])
    for at, node in enumerate(graph):
        graph.nodes[node].update(x=1000.0 * at, y=0.0)
    nx.set_edge_attributes(graph, 1.0, "length")
    problem = lexrob.Problem(nx.compose(nx.empty_graph(9), graph), np.ones(9))
    ax = lexrob.plot.network(problem, lexrob.solve_plans(problem, 9), ax=Figure().subplots())
    colours = {c.get_gid(): c.get_facecolor().tolist() for c in ax.collections if c.get_gid()}
    assert colours["node 8"] == colours["node 7"] != colours["node 0"]


def test_a_candidate_inside_an_edge_stands_as_its_place():
    network = road().network
    points = pd.DataFrame({"x": [50.0, 400.0], "y": 0.0, "people": [3, 1]})
    sites = pd.DataFrame({"x": [50.0, 400.0], "y": 0.0, "name": ["Mill", "Farm"]})
    problem = lexrob.Problem(network, lexrob.read_demand(points, network, snap="edge"), sites=sites)
    found = lexrob.solve_plans(problem, 2)
    node, place = found.best.sites
    assert (node, place.name, place.offset) == ("e", "Mill", pytest.approx(50))
    assert problem.evaluate(place).name == "Mill"
    assert found.to_dict()["best"]["sites"] == ["e", None]
    served = found.to_frame("demand")[["x", "site"]].round().to_numpy().tolist()
    assert served == [[400, "Farm"], [50, "Mill"]]


def test_the_best_plan_is_written_when_none_is_within_alpha():
    found = lexrob.solve_plans(road({"am": {"a": 1, "b": 3}, "pm": {"e": 1}}), 1, alpha=0)
    assert "No plan is within alpha = 0. The best needs" in words(found)
    table = found.to_frame()
    assert (table["plan"].isna().tolist(), table["best"].tolist()) == ([True], [True])


def test_every_format_says_what_is_not_proven(three, tmp_path):
    found = stopped(three)
    for suffix in "txt", "json", "csv", "xlsx", "geojson", "gpkg":
        found.to_file(tmp_path / f"p.{suffix}")
    assert (tmp_path / "p.txt").read_text().startswith("NOT PROVEN")
    assert "are 1.99999 or more, with no upper bound" in words(found)
    assert "between 1.99999 and 7.5" in words(stopped(three, 7.5))
    assert "safe" not in words(found)
    assert "NOT PROVEN" in found._repr_html_()
    for suffix in "json", "geojson":
        data = json.loads((tmp_path / f"p.{suffix}").read_text())
        assert (data["proven"], data["alpha_min_bounds"]) == (False, [1.9999999, "inf"])
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text().splitlines()))
    assert [(row["proven"], row["alpha_min_high"]) for row in rows] == [("False", "inf")] * 6
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert book.sheetnames == ["Plans", "Demand", "About"]
    assert book["About"]["A1"].value.startswith("NOT PROVEN")
    for suffix in "geojson", "gpkg":
        layer = geopandas.read_file(tmp_path / f"p.{suffix}").to_crs("EPSG:3857")
        assert layer["proven"].tolist() == [False] * 10
        demand = layer[layer["kind"] == "demand"]
        assert demand.geometry.x.tolist() == pytest.approx([0, 100, 300, 400])
        assert demand["site"].tolist() == ["node a", "node a", "node d", "node d"]
    ax = lexrob.plot.network(road(), found, ax=Figure().subplots())
    assert ax.get_title().startswith("NOT PROVEN")


def test_the_json_keeps_every_key_of_its_first_version(three):
    kept = json.loads(Path(__file__).with_name("plans_v1.json").read_text())
    assert not list(differences(kept | {"stats": 0}, three.to_dict() | {"stats": 0}))


def test_a_models_plans_print_and_have_no_map(tmp_path):
    one = (np.ones((1, 3)), 1, 1)
    costs = [[1, 9], [4, 5], [7, 8]]
    found = lexrob.solve_milp(costs, constraints=one, integrality=1, bounds=(0, 1), top=2)
    assert "has x[1]=1, and every other variable is 0. Its cost is 4.5 on average" in words(found)
    assert found.to_frame()[["x[0]", "x[1]"]].to_numpy().tolist() == [[0, 1], [1, 0]]
    assert found.to_dict()["best"]["x"] == [0, 1, 0]
    assert not hasattr(found, "__geo_interface__")
    with pytest.raises(lexrob.InputError, match="suffix must be one of"):
        found.to_file(tmp_path / "p.gpkg")
