"""``lexrob interval``, and the files of its answer."""

import json
from functools import partial
from pathlib import Path

import geopandas
import pandas as pd
import pytest

from tests.released.samples import differences

ENDS = "--low", "least", "--high", "most"


@pytest.fixture
def road(cli):
    Path("road.csv").write_text("u,v,length\na,b,10\n")
    Path("places.csv").write_text("node,x,y\na,0,0\nb,10,0\n")
    Path("calls.csv").write_text("node,most,usual,least\na,4,2,1\nb,2,2,1\n")
    return lambda *flags, demand="calls.csv": cli("interval", "road.csv", demand, *flags)


def test_the_text_gives_the_site_its_regret_and_why(road):
    text = " ".join(road(*ENDS).out.split())
    assert "The best site is on the edge from a to b, 2.5 from a." in text
    assert "it costs at most 7.5 more than the best site for that demand" in text
    assert "The demand is then high at 1 of 2 places" in text
    text = " ".join(road(*ENDS, "--at", "b").out.split())
    assert "The site is at node b." in text
    assert "its rival, is at node a." in text
    assert "40 at the site, 10 at the rival" in text
    assert "smaller worst regret" not in text


def test_one_column_for_both_is_the_plain_median(road):
    run = road("--low", "most", "--high", "most")
    assert "The best site is at node a. No site costs less" in run.out


def test_the_json_keeps_every_key_of_its_first_version(road):
    kept = json.loads(Path(__file__).with_name("interval_v1.json").read_text())
    found = road(*ENDS, "--at", "b", "--format", "json").json
    assert not list(differences(kept | {"stats": 0}, found | {"stats": 0}))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson", "gpkg"])
def test_files_hold_both_sites_and_the_worst_case(road, suffix):
    mapped = "--coordinates", "places.csv", "--crs", "EPSG:3857"
    assert road(*ENDS, *mapped, "--at", "b", "-o", f"out.{suffix}").status == 0
    read = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl")}.get(
        suffix, geopandas.read_file
    )
    rows = read(f"out.{suffix}").set_index(["kind", "node"])
    assert rows.loc[[("site", "b"), ("rival", "a")], "regret"].tolist() == [30, 0]
    assert rows.loc[[("demand", "a"), ("demand", "b")], "weight"].tolist() == [4, 1]


def test_demand_inside_an_edge_has_its_interval_too(road):
    Path("points.csv").write_text("x,y,least,most\n2,1,1,4\n6,1,1,2\n")
    flags = "--coordinates", "places.csv", "--snap", "edge", "--format", "json"
    found = road(*ENDS, *flags, demand="points.csv").json
    assert (found["site"]["offset"], found["regret"]) == pytest.approx((3, 3))
    assert [(row["x"], row["low"], row["high"]) for row in found["demand"]] == [
        (2, 1, 4),
        (6, 1, 2),
    ]


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        ("node,least,most\na,1,9\nb,3,2\n", "", "--low is above --high at node 'b'"),
        ("x,y,least,most\n0,0,1,9\n1,0,3,2\n", "", "--high at the point (1.0, 0.0) of bad.csv"),
        ("node,end,n\nb,least,3\nb,most,2\n", "--group-by end --weight n", "--high at node 'b'"),
        ("node,least,most\na,1,9\nb,n/a,2\n", "", "column 'least': 'n/a' is not a number\n"),
        ("node,fewest,most\na,1,9\n", "", "'least'"),
        ("node,least,most\na,1,9\n", "--objective center", "--objective"),
    ],
)
def test_bad_input_is_named(road, table, flags, message):
    Path("bad.csv").write_text(table)
    run = road(*ENDS, "--coordinates", "places.csv", *flags.split(), demand="bad.csv")
    assert (run.status, run.out) == (2, "")
    assert message in run.err
