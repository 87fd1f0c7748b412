"""``lexrob plan``."""

import os
from pathlib import Path

import geopandas
import pytest
import shapely

PAPER = [str(Path(__file__).parents[2] / f"examples/paper/{n}.csv") for n in ("edges", "demand")]


def test_a_time_limit_gives_plans_that_are_marked_in_the_answer_and_on_the_map(cli):
    flags = "--facilities", "2", "--time-limit", "1e-9", "--map", "plan.svg"
    run = cli("plan", *PAPER, *flags)
    assert run.status == 0
    assert run.out.startswith("NOT PROVEN")
    assert "note: the time ran out" in run.err
    assert "NOT PROVEN" in Path("plan.svg").read_text()


def test_a_dead_end_may_be_in_a_plan_and_no_note_denies_it(cli):
    Path("arcs.gr").write_text("p sp 3 3\na 1 2 1\na 2 1 1\na 2 3 9\n")
    Path("people.csv").write_text("node,all\n1,2\n2,1\n3,1\n")
    inputs = "arcs.gr", "people.csv", "--direction", "from_site"
    assert "cannot be chosen" in cli("solve", *inputs).err
    run = cli("plan", *inputs, "--facilities", "2", "--format", "json")
    assert run.json["best"]["sites"] == ["1", "3"]
    assert "cannot be chosen" not in run.err + run.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "as in --facilities 3"),
        ("--facilities 2.5", "--facilities must be a whole number"),
        ("--facilities 2 --objective center", "--objective center"),
        ("--facilities 2 --map plan.gif", "must be one of .png, .svg, .pdf"),
        ("--facilities 2 --map nowhere/plan.png", "there is no folder"),
        ("--facilities 2 -o plan.gpkg", "needs coordinates"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, flags, message):
    run = cli("plan", *PAPER, *flags.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.skipif("LEXROB_DATA" not in os.environ, reason="needs the public data")
@pytest.mark.parametrize(("count", "rows"), [(2, {3, 6}), (3, {2, 3, 6})])
def test_the_best_of_tempes_schools(cli, count, rows):
    streets, crimes, schools = (
        str(Path(os.environ["LEXROB_DATA"], f"gis/tempe/{name}.shp"))
        for name in ("streets", "crimes", "schools")
    )
    flags = "--sites", schools, "--facilities", str(count), "--format", "json"
    chosen = shapely.points(
        [(p["x"], p["y"]) for p in cli("plan", streets, crimes, *flags).json["places"]]
    )
    assert set(geopandas.read_file(schools).sindex.nearest(chosen)[1]) == rows


def test_solve_with_facilities_points_to_plan(cli):
    said = "error: solve places one facility. With --facilities, run lexrob plan\n"
    assert cli("solve", *PAPER, "--facilities", "3") == (2, "", said)
