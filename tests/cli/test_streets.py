"""Direction, places and limits from the command line, and the manual's recipes for them."""

import csv
import json
import re
import shlex
from pathlib import Path

import geopandas
import pytest
from shapely import Point, box

RECIPES = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text()
TOWN = "streets.csv", "people.csv", "--coordinates", "nodes.csv", "--crs", "EPSG:32635"
X, Y = 500_000, 6_650_000


@pytest.fixture
def town(cli):
    """A road of four blocks of 100 m. The last is one-way, and leads to a dead end."""
    rows = ["1,2,100,no,High", "2,3,100,no,High", "3,4,100,no,Low", "4,5,100,yes,Low"]
    Path("streets.csv").write_text("\n".join(["u,v,length,oneway,name", *rows]))
    Path("nodes.csv").write_text(
        "id,x,y\n" + "".join(f"{i},{X + 100 * i},{Y}\n" for i in range(1, 6))
    )
    Path("people.csv").write_text("node,am\n1,5\n2,1\n3,1\n4,4\n5,2\n")
    Path("private").mkdir()
    layers = {
        "plots": {"Mill": Point(X + 230, Y + 9), "Dock": Point(X + 490, Y + 9)},
        "posts": {"Old": Point(X + 100, Y + 5)},
        "district": {"Centre": box(X + 150, Y - 9, X + 250, Y + 9)},
        "lake": {"Lake": box(X, Y + 50, X + 500, Y + 90)},
    }
    for layer, places in layers.items():
        frame = geopandas.GeoDataFrame(
            {"name": list(places)}, geometry=[*places.values()], crs=32635
        )
        frame.to_file("private/city.gpkg", layer=layer)
    return lambda command, *options: cli(command, *TOWN, *options)


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ("--direction from_site", 1900),
        ("--direction to_site", 2900),
        ("--direction round_trip --largest-component", 2800),
        ("--existing 1", 400),
        ("--existing 1,4", 200),
        (f"--existing {X + 100},{Y}", 400),
        (f"--existing {X + 100.5},{Y};4", 200),
        ("--existing private/city.gpkg:posts", 400),
        ("--sites private/city.gpkg:plots", 2000),
        ("--sites private/city.gpkg:plots --snap edge", 1970),
        ("--site-area private/city.gpkg:district", 1950),
        ("--site-edges 0", 2000),
        ("--site-where name=High --existing 1", 900),
        ("--objective coverage --radius 150", 2),
    ],
)
def test_each_flag_gives_the_cost_worked_out_by_hand(town, options, cost):
    assert town("solve", *options.split(), "--format", "json").json["ideal"] == pytest.approx(
        [cost]
    )


def test_points_snap_to_the_part_that_is_kept(town):
    options = "--direction", "round_trip", "--largest-component", "--format", "json"
    sites = town("compare", *options, f"--with={X + 499},{Y}", "--with", "2").json["sites"]
    named = [(site["name"], site["node"]) for site in sites[-2:]]
    assert named == [(f"place {X + 499},{Y}", "4"), ("node 2", "2")]
    plots = town("solve", *options, "--sites", "private/city.gpkg:plots", "--top", "2").json
    assert plots["nodes"] == ["2", "4"]


def test_names_are_in_every_format(town):
    options = "--sites", "private/city.gpkg:plots", "--snap", "edge", "--top", "2", "--format"
    rows = csv.DictReader(town("solve", *options, "csv").out.splitlines())
    assert [row["name"] for row in rows] == ["Mill", "Dock"]
    features = town("solve", *options, "geojson").json["features"]
    assert [one["properties"]["name"] for one in features] == ["Mill", "Dock", "Mill"]
    assert town("solve", *options, "json").json["best"]["name"] == "Mill"
    first, *_ = csv.DictReader(town("compare", *options[:4], "--format", "csv").out.splitlines())
    assert (first["name"], first["site_name"], first["street"]) == (
        "alpha_robust",
        "Mill",
        "High, near Low",
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--direction round_trip", r"15.4% of the demand .* node 5\. With --largest-component"),
        (f"--existing {X}.5,{Y + 5000}", r"--existing: .* 5,001 m away.* raise --max-snap"),
        ("--sites private/city.gpkg:plots --max-snap 20", r"more than 20 m .*'Mill'"),
        ("--site-area private/city.gpkg:lake", "lake.* no "),
        ("--site-where lanes=2", "--site-where: the edges have no attribute 'lanes'"),
        ("--existing posts.csv", "posts.csv: there is no such file"),
        ("--objective coverage", "--objective coverage needs --radius"),
        *(
            (f"--{name} private/city.gpkg:posts -o private/city.gpkg --format csv", "input files")
            for name in ("existing", "sites", "site-area")
        ),
    ],
)
def test_errors_name_the_cause(town, options, words):
    run = town("solve", *options.split())
    assert run.status == 2
    assert re.search(words, run.err), run.err


def test_a_report_names_no_folder(town):
    layers = {"existing": "posts", "sites": "plots", "site-area": "district"}
    options = [f"--{name}=private/city.gpkg:{layer}" for name, layer in layers.items()]
    page = town("report", *options, "-o", "-").out
    assert "city.gpkg" in page
    assert "private/" not in page


@pytest.fixture
def recipe(cli, data):
    """Run the command under a heading of the manual, with the files that it shows."""

    def run(heading, folder):
        section = RECIPES.split(f"## {heading}\n")[1].split("\n## ")[0]
        for name, content in re.findall(r"`(\S+)`:\n\n```\w+\n(.*?)```", section, re.DOTALL):
            Path(name).write_text(content)
        for file in (data / folder).iterdir():
            Path(file.name).symlink_to(file)
        _, *arguments = shlex.split(re.search(r"```sh\n(.*)\n", section)[1])
        return cli(*arguments, "--format", "json").json, section

    return run


def test_the_taxi_depot(recipe):
    result, section = recipe("A taxi depot on one-way streets", "nyc")
    assert result["settings"]["direction"] == "from_site"
    assert len(result["nodes"]) == 10
    assert result["best"]["street"] in " ".join(section.split())


def test_one_more_post_in_a_district(recipe):
    result, _ = recipe("One more post, inside a district", "gis/montreal")
    assert result["context"]["existing"] == ["West", "South", "East"]
    district = geopandas.read_file("district.geojson").to_crs(result["context"]["crs"])
    assert district.distance(Point(result["best"]["x"], result["best"]["y"]))[0] < 1e-6
    assert result["settings"]["radius"] == 1500


def test_the_best_school_is_the_second(recipe):
    result, _ = recipe("The best of some schools", "gis/tempe")
    best = Point(result["best"]["x"], result["best"]["y"])
    assert geopandas.read_file("schools.shp").distance(best).argmin() == 1
    assert result["best"]["name"] == "2"


def test_three_schools_from_one_table(recipe):
    found, _ = recipe("Three of them, from one table of counts", "gis/tempe")
    in_plans = {place["name"]: place["in_plans"] for place in found["places"]}
    assert {found["places"][at]["name"] for at in found["best"]["places"]} == {"3", "4", "7"}
    assert in_plans["4"] == len(found["plans"]) == 5


def test_a_batch_takes_the_new_options_and_sees_their_files_change(town, cli):
    rows = [
        {"existing": "posts.csv"},
        {"existing": [1, [X + 400.5, Y]]},
        {"existing": "1,4", "direction": "to_site"},
        {"sites": "city.gpkg:plots", "snap": "edge"},
        {"site_area": "city.gpkg:district"},
        {"site_where": {"name": ["High"]}, "site_edges": [0]},
        {"objective": "coverage", "radius": 150},
    ]
    files = {"network": "../streets.csv", "demand": "../people.csv"}
    lines = [json.dumps({"id": str(i), **files, **row}) for i, row in enumerate(rows)]
    Path("private/jobs.jsonl").write_text("\n".join(lines))

    def ideals(post, said):
        Path("private/posts.csv").write_text(f"node\n{post}\n")
        run = cli("batch", "private/jobs.jsonl", "--out", "out", "--workers", "1", *TOWN[2:])
        assert said in run.out, run.err
        stored = map(json.loads, Path("out/results.jsonl").read_text().splitlines())
        found = {line["id"]: line["result"]["ideal"][0] for line in stored}
        return [found[str(i)] for i in range(len(rows))]

    assert ideals(1, "7 solved") == pytest.approx([400, 200, 200, 1970, 1950, 2000, 2])
    assert ideals(5, "1 solved, 6 already done")[0] == 700


@pytest.mark.parametrize(
    ("limit", "barred"),
    [
        ("--sites network", []),
        ("--site-where name=High", ["node 4"]),
        ("--sites nodes", [f"place {X + 230},{Y}"]),
        ("--site-edges 2", ["node 2", f"place {X + 230},{Y}"]),
        ("--sites private/city.gpkg:plots", ["node 2", "node 4"]),
    ],
)
def test_a_comparison_names_the_places_that_are_not_allowed(town, limit, barred):
    places = "--with", "2", "--with", "4", f"--with={X + 230},{Y}"
    found = town("compare", *places, *limit.split(), "--snap", "edge", "--format", "json").json
    assert [note.split(":")[0] for note in found["notes"] if "not an allowed" in note] == barred


@pytest.mark.parametrize(
    ("flag", "first", "second", "cost"),
    [
        ("--existing", "1", f"{X + 400},{Y}", 200),
        ("--site-edges", "1", "3", 1900),
        ("--site-where", "name=High", "length=100", 1900),
        ("--site-where", "oneway=yes", "name=Low", 2000),
    ],
)
def test_a_repeated_flag_adds_up(town, flag, first, second, cost):
    assert town("solve", flag, first, flag, second, "--format", "json").json["ideal"] == [cost]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--existing private/city.gpkg:posts --existing 4", "--existing cannot be repeated"),
        ("--site-area a.shp --site-area b.shp", "--site-area cannot be repeated"),
        ("--site-area nodes.csv", "nodes.csv: an area must be GeoJSON, a GeoPackage or a"),
    ],
)
def test_files_that_cannot_be_used(town, options, cause):
    refused = town("solve", *options.split())
    assert refused.status == 2
    assert cause in refused.err


def test_geojson_states_the_direction(town):
    collection = town("solve", "--direction", "to_site", "--format", "geojson").json
    assert collection["direction"] == "to_site"


@pytest.mark.parametrize(
    ("alpha", "words"),
    [
        (
            "1",
            "10 percentage points of the demand left uncovered in the busiest scenario, and 50 in",
        ),
        ("3", "in the busiest scenario, and all of the demand in the quietest."),
        ("12", "That is at least all of the demand, in every scenario."),
    ],
)
def test_no_more_than_all_the_demand_is_said_to_be_uncovered(town, alpha, words):
    Path("people.csv").write_text("node,am,pm\n1,5,1\n4,5,1\n")
    said = town("solve", "--objective", "coverage", "--radius", "50", "--alpha", alpha).out
    assert words in " ".join(said.split())
