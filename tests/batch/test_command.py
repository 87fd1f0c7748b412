"""``lexrob batch``: what a second run does, and what the folder holds."""

import csv
import json
import os
import shutil
from pathlib import Path

import geopandas
import pytest

import lexrob
from lexrob._base.spelling import spelling
from lexrob._batch.folder import open_folder
from lexrob._batch.tasks import TaskBuilder
from lexrob._cli.app import run
from lexrob._cli.flags import flag
from tests.batch.study import plain

SAMPLE = Path(__file__).with_name("version_1")


def test_a_second_run_does_only_what_is_missing_failed_or_changed(study, capsys):
    study.fill(8)
    study.write_network("other.csv", 1)
    study.rows[5]["network"] = "other.csv"
    study.plan(study.rows)
    Path("d1.csv").unlink()
    assert study.run("--workers", "1") == 1
    said = capsys.readouterr()
    assert "7 solved, 0 already done, 1 failed" in said.out
    assert "failed: i1: d1.csv: there is no such file" in said.err
    before = {line["id"]: line for line in study.stored()}

    study.write_demand("d1.csv", 1)
    study.write_demand("d2.csv", 99)
    study.write_demand("d3.csv", 3)  # saved again, with the same content
    study.write_network("other.csv", 2)
    study.rows[4]["criterion"] = "regret"
    study.plan([study.rows[0] | {"id": "new"}, *study.rows[:-1]])
    assert study.run("--workers", "1", "--threads", "1", "--timeout", "600") == 0
    assert "5 solved, 3 already done, 0 failed" in capsys.readouterr().out
    study.assert_complete()
    kept = [line["id"] for line in study.stored() if line == before.get(line["id"])]
    assert kept == ["i0", "i3", "i6"]
    removed = map(json.loads, Path("out/removed.jsonl").read_text().splitlines())
    assert list(removed) == [before[name] for name in ("i2", "i4", "i5", "i7")]


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_a_changed_companion_file_changes_the_instance(study):
    Path("roads.gr").write_text("p sp 2 2\na 1 2 90\na 2 1 90\n")
    positions = "p aux sp co 2\nv 1 -73000000 40000000\nv 2 -73001000 {}\n"
    Path("roads.co").write_text(positions.format(40000000))
    points = geopandas.GeoDataFrame(
        {"day": [1.0]}, geometry=geopandas.points_from_xy([-73], [40]), crs=4326
    )
    points.to_file("points.shp")

    def fingerprint():
        instance = {"network": "roads.gr", "demand": "points.shp"}
        return TaskBuilder(fingerprints=True).build(instance).fingerprint.text

    seen = [fingerprint(), fingerprint()]
    Path("roads.co").write_text(positions.format(40000001))
    seen.append(fingerprint())
    points.assign(day=2.0).to_file("changed.shp")
    shutil.copy("changed.dbf", "points.dbf")
    seen.append(fingerprint())
    assert seen[0] == seen[1]
    assert len(set(seen)) == 3


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_ids_are_never_paths_and_the_summary_has_a_row_for_each(study):
    study.fill(1)
    Path("twice.csv").write_text("node,am\n1,2\n1,3\n5,1\n")
    Path("lots.csv").write_text("node\n4\n5\n")
    os.mkfifo("pipe.csv")
    row, before = study.rows[0], set(Path().rglob("*"))
    study.plan(
        [
            row | {"id": "../escape", "demand": "twice.csv"},
            row | {"id": "=cmd()", "sites": "lots.csv"},
            row | {"id": 7, "demand": "pipe.csv"},
            row | {"id": "a\nb\ud800", "time_limit": 1e-9},
        ]
    )
    assert study.run("--workers", "1") == 1
    made = {str(path) for path in set(Path().rglob("*")) - before}
    assert made == {"out", "out/.lock", "out/batch.json", "out/results.jsonl", "out/summary.csv"}
    stored = study.stored()
    assert [line["id"] for line in stored] == [row["id"] for row in study.rows]
    with Path("out/summary.csv").open(newline="") as file:
        noted, listed, piped, late = csv.DictReader(file)
    with spelling(flag):
        expected = plain(study.rows[0])
    assert lexrob.Result.from_dict(stored[0]["result"]) == expected
    assert noted["notes"].split(" | ") == list(expected.notes)
    assert float(noted["alpha_min"]) == expected.alpha_min
    assert listed["id"] == "'=cmd()"
    assert listed["best_node"] == str(plain(row | {"sites": [4, 5]}).best.node)
    assert piped["error"] == "pipe.csv: a batch reads ordinary files only"
    assert (late["status"], late["error"]) == ("error", "timed out: the time limit is 1e-09 s")


def test_a_folder_of_the_first_format_is_still_up_to_date(study, capsys):
    shutil.copytree(SAMPLE, study.folder, dirs_exist_ok=True)
    assert study.run() == 1
    assert "0 solved, 2 already done, 1 failed" in capsys.readouterr().out
    for name in ("results.jsonl", "summary.csv", "batch.json"):
        assert Path("out", name).read_text() == (SAMPLE / "out" / name).read_text()


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("batch.json", '{"format": "lexrob.batch", "version": 2}', "Upgrade lexrob"),
        ("batch.json", "[]", "was not written by lexrob"),
        ("results.jsonl", "precious", "not the folder of a batch"),
    ],
)
def test_a_folder_that_is_not_understood_is_left_alone(study, capsys, name, content, said):
    study.fill(1)
    Path("out").mkdir()
    Path("out", name).write_text(content)
    assert study.run() == 2
    assert said in capsys.readouterr().err
    assert Path("out", name).read_text() == content


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_messages_name_flags_in_the_command_and_keywords_in_python(study, capsys):
    study.fill(1)
    row = study.rows[0]
    study.plan([row | {"id": "at once", "ranks": 0}, row | {"id": "in the worker", "sheet": "a"}])
    assert study.run("--workers", "1") == 1
    printed, stored = capsys.readouterr().err, [line["error"] for line in study.stored()]
    errors = {outcome.id: outcome.error for outcome in lexrob.solve_many(study.rows)}
    for row, name, error in zip(study.rows, ("ranks", "sheet"), stored, strict=True):
        assert f"--{name}" in error
        assert error in printed
        assert name in errors[row["id"]]
        assert "--" not in errors[row["id"]]


def test_a_folder_takes_one_run_at_a_time(study):
    study.fill(1)
    with open_folder(Path("out")), study.start() as second:
        assert second.communicate()[1] == "error: out is in use by another run of lexrob batch\n"
    assert second.returncode == 2
    assert study.stored() == []


@pytest.mark.parametrize("name", ["sites", "existing"])
def test_an_option_that_names_a_file_is_resolved_copied_and_fingerprinted(study, monkeypatch, name):
    study.fill(1)
    study.plan([study.rows[0] | {name: "lots.csv"}])
    Path("elsewhere").mkdir()
    for nodes in [4, 5], [4, 60]:
        Path("lots.csv").write_text("node\n{}\n{}\n".format(*nodes))
        with monkeypatch.context() as patch:
            patch.chdir("elsewhere")
            assert run(["batch", "../manifest.jsonl", "--out", "../out"]) == 0
        expected = plain(study.rows[0] | {name: nodes})
        assert study.stored()[0]["result"]["ideal"] == expected.to_dict()["ideal"]


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_the_layers_of_one_file_are_different_inputs(study):
    streets = geopandas.GeoSeries.from_wkt(["LINESTRING (0 0, 9 0)"], crs=32618)
    streets.to_file("town.gpkg", layer="streets")
    for layer, x in ("west", 0), ("east", 9):
        points = geopandas.points_from_xy([x], [0], crs=32618)
        geopandas.GeoDataFrame({"day": [1.0]}, geometry=points).to_file("town.gpkg", layer=layer)
    for demand, x in ("town.gpkg:west", 0), ("town.gpkg|layername=east", 9):
        study.plan([{"id": 1, "network": "town.gpkg:streets", "demand": demand}])
        assert study.run() == 0
        assert study.stored()[0]["result"]["best"]["x"] == x


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize(
    ("option", "old", "new"),
    [({"direction": "to_site"}, "true", "false"), ({"site_where": "kind=main"}, "side", "main")],
)
def test_directions_and_tags_count_only_where_they_are_used(study, option, old, new):
    study.fill(1)
    roads = "u,v,length,oneway,kind\n0,1,2,true,main\n1,2,2,false,side\n2,0,2,false,main\n"

    def fingerprints(text):
        Path("roads.csv").write_text(text)
        row = {"network": "roads.csv", "demand": "d0.csv"}
        return [builder.build(each).fingerprint.text for each in (row, row | option)]

    builder = TaskBuilder(fingerprints=True)
    before, after = fingerprints(roads), fingerprints(roads.replace(old, new))
    assert before[0] == after[0]
    assert before[1] != after[1]
