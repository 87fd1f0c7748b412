import csv
import inspect
import io
import json
import re
import warnings
from pathlib import Path

import geopandas
import pytest

import lexrob
from lexrob._api.options import OPTIONS, keywords

TOWN = ("town.csv", "wide.csv")


def test_the_version(cli):
    assert cli("--version") == (0, f"lexrob {lexrob.__version__}\n", "")


@pytest.mark.parametrize(
    ("function", "stage"),
    [
        ("read_network", "network"),
        ("read_demand", "demand"),
        ("Problem", "problem"),
    ],
)
def test_every_keyword_of_the_library_is_a_flag(function, stage):
    parameters = inspect.signature(getattr(lexrob, function)).parameters.values()
    optional = {p.name for p in parameters if p.default is not p.empty} - {"progress"}
    shared = {"direction"} if stage == "demand" else set()
    assert set(keywords({option.name: 1 for option in OPTIONS}, stage)) | shared == optional


@pytest.mark.parametrize(
    ("flags", "settings", "question"),
    [
        ("--alpha 30,20,20", {}, {"alpha": [30, 20, 20]}),
        ("--alpha 1.5x --criterion regret", {"criterion": "regret"}, {"alpha": "1.5x"}),
        (
            "--alpha 5% --criterion relative-regret",
            {"criterion": "relative_regret"},
            {"alpha": "5%"},
        ),
        ("--top 2 --ranks 2 --method sweep", {"ranks": 2, "method": "sweep"}, {"top": 2}),
        (
            "--objective center --sites nodes --threads 1",
            {"objective": "center", "sites": "nodes"},
            {},
        ),
    ],
)
def test_json_is_the_result_of_the_library(cli, flags, settings, question):
    run = cli("solve", *TOWN, *flags.split(), "--format", "json")
    assert lexrob.Result.from_dict(run.json) == lexrob.Problem(*TOWN, **settings).solve(**question)


def test_sites_from_a_file(cli):
    Path("lots.csv").write_text("node\nPark\n")
    assert cli("solve", *TOWN, "--sites", "lots.csv", "--format", "json").json["nodes"] == ["Park"]


def test_scenario_lengths_are_named_by_their_columns(cli):
    Path("roads.csv").write_text("u,v,length,dry,wet\na,b,1,2,30\n")
    Path("people.csv").write_text("node,dry,wet\na,1,1\nb,1,1\n")
    run = cli(
        "solve", "roads.csv", "people.csv", "--scenario-lengths", "dry,wet", "--format", "json"
    )
    assert run.json["ideal"] == [30, 2]


@pytest.mark.parametrize(("length", "flags"), [("2.5", ()), ("2.500", ("--network-decimal", "."))])
def test_the_network_and_the_demand_may_differ_in_their_decimal_marks(cli, length, flags):
    Path("roads.csv").write_text(f"u,v,length\na,b,{length}\n")
    Path("people.csv").write_text("node\tday\na\t1,250\nb\t1,250\n")
    run = cli("solve", "roads.csv", "people.csv", "--decimal", ",", *flags, "--format", "json")
    assert run.json["ideal"] == [2.5 * 1.25]


def test_the_alpha_that_an_empty_set_suggests_is_enough(cli):
    run = cli("solve", *TOWN, "--alpha", "1")
    assert run.status == 0
    (alpha,) = re.findall(r"An\salpha\sof\s(\S+)", run.out)
    assert not cli("solve", *TOWN, "--alpha", alpha, "--format", "json").json["is_empty"]


@pytest.mark.parametrize("suffix", ["txt", "json", "csv", "geojson"])
def test_the_suffix_picks_the_format(cli, suffix):
    solve = ("solve", "osmnx.graphml", "osm_ids.csv", "--alpha", "2x")
    run = cli(*solve, "-o", f"out.{suffix}")
    assert (run.status, run.out) == (0, "")
    written = Path(f"out.{suffix}").read_text()
    shown = cli(*solve, "--format", suffix.replace("txt", "text")).out
    assert written.split('"stats"')[0] == shown.split('"stats"')[0]


def test_segments_open_on_the_streets_with_their_lengths(cli):
    solve = ("solve", "feet.geojson", "points_feet.csv", "--alpha", "3x")
    assert cli(*solve, "-o", "sites.geojson").status == 0
    streets = geopandas.read_file("feet.geojson")
    sites = geopandas.read_file("sites.geojson").to_crs(streets.crs)
    segments = sites[sites["kind"] == "segment"]
    assert len(segments)
    assert segments.geometry.length.tolist() == pytest.approx(segments["length"].tolist(), abs=0.1)
    assert sites.within(streets.union_all().buffer(0.1)).all()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("-o sites.geojson", "needs coordinates"),
        ("-o sites.gpkg", "a GeoPackage needs coordinates"),
        ("--format xlsx", "needs a file: -o sites.xlsx"),
        ("-o sites.shp", "the suffix must be"),
        ("-o nowhere/sites.csv", "there is no folder"),
        ("-o wide.csv", "one of the input files"),
        ("--format xml", "--format must be one of"),
        ("--top 2.5", "--top must be a whole number"),
        ("--top 2 --alpha 3", "not both"),
        ("--time-limit 0", "more than 0 seconds"),
        ("--network-decimal x", "--network-decimal must be one of"),
        ("--site-edges a", "--site-edges must be positions of edges"),
        ("--criterion best", "--criterion must be one of"),
        ("--sites node", "must be network, nodes or a file"),
    ],
)
def test_bad_options_are_refused_before_the_work(cli, monkeypatch, flags, said):
    monkeypatch.setattr(lexrob.Problem, "solve", None)
    run = cli("solve", *TOWN, *flags.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert said in run.err


@pytest.mark.parametrize(
    ("command", "flag", "value"),
    [
        ("solve", "--alpha", "x"),
        ("solve", "--alpha", "1, 2, 3, 4, 5"),
        ("compare", "--probabilities", "1"),
    ],
)
def test_a_bad_value_is_named_by_its_flag(cli, command, flag, value):
    assert cli(command, *TOWN, flag, value).err.startswith(f"error: {flag} ")


def test_a_library_that_warns_of_its_own_future_adds_no_note(cli, monkeypatch):
    def solve(problem, solve=lexrob.Problem.solve):
        warnings.warn("this default will change", FutureWarning, stacklevel=1)
        warnings.warn("a number has overflowed", RuntimeWarning, stacklevel=1)
        return solve(problem)

    monkeypatch.setattr(lexrob.Problem, "solve", solve)
    assert cli("solve", *TOWN).err == "note: a number has overflowed\n"


def test_a_time_limit_that_runs_out_is_not_bad_input(cli):
    run = cli("solve", *TOWN, "--time-limit", "1e-9")
    assert (run.status, run.out, run.err.count("\n")) == (1, "", 1)


def test_control_characters_in_a_message_are_spelt_out(cli):
    assert r"\x1b[2J.csv" in cli("solve", "\x1b[2J.csv", "wide.csv").err


def test_a_cost_table(cli):
    Path("costs.csv").write_text("plan,dry,wet\nnorth,10,1\n=south,8,4\neast,20,20\n")
    result = cli("table", "costs.csv", "--alpha", "3", "--format", "json").json
    assert (result["ideal"], result["alpha_min"], result["best"]) == ([8, 1], 2, "north")
    shown = cli("table", "costs.csv", "--alpha", "3", "--format", "csv").out
    assert shown == "alternative,best\nnorth,True\n'=south,False\n"
    assert cli("table", "costs.csv", "--top", "2", "--format", "csv").out == shown
    assert "fell out at rank 2" in " ".join(cli("table", "costs.csv", "--alpha", "1").out.split())


def test_a_comparison_in_every_format(cli):
    compare = ("compare", "two_way.gr", "numbered.csv", "--with", "1", "--with", "3")
    problem = lexrob.Problem("two_way.gr", "numbered.csv")
    expected = lexrob.compare(problem, extra={"node 1": 1, "node 3": 3})
    assert cli(*compare).out == f"{expected}\n"
    assert cli(*compare, "--format", "json").json == json.loads(json.dumps(expected.to_dict()))
    rows = list(csv.DictReader(io.StringIO(cli(*compare, "--format", "csv").out)))
    assert [row["name"] for row in rows] == list(expected)
    assert float(rows[-1][f"cost {problem.scenarios[0]}"]) == problem.evaluate(3).costs[0]


@pytest.mark.parametrize("command", ["solve town.csv wide.csv", "table wide.csv"])
def test_an_alpha_with_two_readings_is_noted_once(cli, command):
    run = cli(*command.split(), "--ranks", "2", "--alpha", "1,500", "--format", "json")
    assert run.json["alpha"] == [1, 500]
    assert run.err.count("For a single number, write 1500") == 1
