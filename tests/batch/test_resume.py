"""No run loses a stored result, and each counts again when its instance is back."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from lexrob._api.network import data_of
from lexrob._batch import tasks
from lexrob._batch.folder import open_folder
from lexrob._cli.app import run

SAMPLE = Path(__file__).with_name("version_1_notes")
"""Written by the first release, in a folder "old study". The last id had left the manifest."""
RESULTS, REMOVED = Path("out/results.jsonl"), Path("out/removed.jsonl")


def lines(*paths):
    return [line for path in paths if path.exists() for line in path.read_bytes().splitlines(True)]


STORED = lines(SAMPLE / RESULTS, SAMPLE / REMOVED)


@pytest.fixture
def released(study):
    shutil.copytree(SAMPLE, study.folder, dirs_exist_ok=True)
    study.plan(map(json.loads, lines(Path("manifest.jsonl"))))
    return study


@pytest.fixture(params=["released", "new"])
def finished(request, study):
    """A finished batch, written by the release or just now."""
    if request.param == "released":
        request.getfixturevalue("released")
    else:
        study.fill(2)
    assert study.run("--workers", "1") == 0
    return study


def assert_resumes(study, capsys, expected):
    capsys.readouterr()
    assert study.run() == 0
    assert f" 0 solved, {len(expected)} already done" in capsys.readouterr().out
    assert lines(RESULTS) == expected


def reword_notes(monkeypatch, reworded):
    def open_network(source, options, real=tasks.open_network):
        network = real(source, options)
        return type(network)(replace(data_of(network), notes=reworded(network.notes)))

    monkeypatch.setattr(tasks, "open_network", open_network)


def test_inputs_that_are_missing_for_a_while(finished, capsys):
    before = lines(RESULTS)
    networks = {Path(row["network"]) for row in finished.rows}
    for network in networks:
        network.rename(f"{network}.away")
    for _ in range(2):
        assert finished.run() == 1
        assert [line["status"] for line in finished.stored()] == ["error"] * len(before)
        assert lines(REMOVED) == before
    for network in networks:
        Path(f"{network}.away").rename(network)
    assert_resumes(finished, capsys, before)
    assert not REMOVED.exists()


@pytest.mark.parametrize("flags", [("--length", "lenght"), ("--ranks", "1", "--timeout", "1e-9")])
def test_a_run_that_fails(finished, capsys, flags):
    before = lines(RESULTS)
    assert finished.run("--workers", "1", *flags) == 1
    assert_resumes(finished, capsys, before)


def test_switching_between_questions_solves_and_stores_each_once(finished, capsys):
    finished.plan(finished.rows[:2])
    first = lines(RESULTS)[:2]
    assert finished.run("--workers", "1", "--criterion", "regret") == 0
    assert {line["result"]["settings"]["criterion"] for line in finished.stored()} == {"regret"}
    second, everything = lines(RESULTS), sorted(lines(RESULTS, REMOVED))
    for _ in range(2):
        assert_resumes(finished, capsys, first)
        assert finished.run("--criterion", "regret") == 0
        assert lines(RESULTS) == second
        assert sorted(lines(RESULTS, REMOVED)) == everything


def test_an_id_that_leaves_and_comes_back(finished, capsys):
    before, rows = lines(RESULTS), finished.rows
    finished.plan(rows[1:])
    assert_resumes(finished, capsys, before[1:])
    finished.plan(rows)
    assert_resumes(finished, capsys, before)


@pytest.mark.parametrize("target", ["removed.jsonl", "results.jsonl", "summary.csv"])
def test_a_run_that_stops_before_one_of_its_files_is_in_place(
    released, capsys, monkeypatch, target
):
    def stop(path, destination, real=Path.replace):
        if destination.name == target:
            raise KeyboardInterrupt
        return real(path, destination)

    rows = released.rows  # the last one comes back, while the first fails and the second leaves
    released.plan([rows[0] | {"demand": "missing.csv"}, *rows[2:]])
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", stop)
        assert released.run() == 130
    assert not Path("out/summary.csv").exists()
    released.plan(rows)
    assert_resumes(released, capsys, STORED)
    assert not REMOVED.exists()


def test_removed_lines_that_are_repeated_damaged_or_not_ended(released, capsys):
    REMOVED.write_bytes(b"damage\n" + STORED[-1] + STORED[-1].rstrip())
    assert_resumes(released, capsys, STORED)
    assert lines(REMOVED) == [b"damage\n"]


@pytest.mark.parametrize(
    "reworded",
    [lambda notes: tuple(map(str.upper, notes)), lambda notes: ("new", *notes), lambda _: ()],
    ids=["reworded", "one more", "none"],
)
@pytest.mark.parametrize("home", [".", "old study", "moved/far away"])
def test_a_released_folder_resumes_anywhere_and_with_any_notes(
    study, capsys, monkeypatch, home, reworded
):
    shutil.copytree(SAMPLE, home, dirs_exist_ok=True)
    reword_notes(monkeypatch, reworded)
    assert run(["batch", f"{home}/manifest.jsonl", "--out", f"{home}/out"]) == 0
    assert " 0 solved, 10 already done" in capsys.readouterr().out
    assert lines(home / RESULTS) == STORED


def test_a_new_folder_resumes_with_any_notes(released, capsys, monkeypatch):
    shutil.rmtree("out")
    released.plan(released.rows[:2])
    assert released.run("--workers", "1") == 0
    reword_notes(monkeypatch, lambda notes: tuple(map(str.upper, notes)))
    assert_resumes(released, capsys, lines(RESULTS))


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize(
    ("file", "old", "new", "changed"),
    [
        ("one_way.gr", "a 4 3 3", "a 4 3 4", "one-way"),
        ("lots.csv", "4", "5", "candidates"),
        ("nets/zones_net.tntp", "2\t6", "2\t7", "lengths"),
        ("nets/town.graphml", ">7<", ">8<", "attributes"),
        ("demand/late.csv", "2,5", "2,6", "files"),
        ("xy.csv", "5000", "5001", "coordinates above"),
    ],
)
def test_a_released_result_does_not_count_for_changed_inputs(released, file, old, new, changed):
    Path(file).write_text(Path(file).read_text().replace(old, new))
    built = map(tasks.TaskBuilder(fingerprints=True).build, released.rows)
    with open_folder(Path("out")) as folder:
        assert [task.id for task in built if not folder.reuse(task.id, task.fingerprint)] == [
            changed
        ]


def test_fingerprints_stay_as_they_are(released):
    """Stored folders depend on it. For a network without notes, the two schemes agree."""
    shutil.copytree(SAMPLE.with_name("version_1"), released.folder, dirs_exist_ok=True)
    task = tasks.TaskBuilder(fingerprints=True).build(
        {"network": "streets.csv", "demand": "demand.csv"}
    )
    assert task.fingerprint.text == "2-" + released.stored()[0]["fingerprint"]


def fingerprint(**row):
    task = tasks.TaskBuilder(fingerprints=True).build({"demand": "people.csv", **row})
    return task.fingerprint


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize(("direction", "same"), [("ignore", True), ("to_site", False)])
def test_a_one_way_code_counts_only_with_a_direction(study, direction, same):
    Path("people.csv").write_text("node,am\n1,1\n3,2\n")
    texts = set()
    for code in ("no", "yes", "-1"):
        Path("roads.csv").write_text(f"u,v,length,oneway\n1,2,5,{code}\n2,3,4,no\n3,1,9,no\n")
        texts.add(fingerprint(network="roads.csv", direction=direction).text)
    assert len(texts) == (1 if same else 3)


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize(
    ("heading", "stored", "counts"),
    [
        ("id", "83554bb58b534044f82717e68bdadfc0", False),
        ("node", "59fec23ad01efa02e43748068518571c", True),
    ],
)
def test_a_released_result_does_not_count_if_it_took_points_for_nodes(
    study, heading, stored, counts
):
    """``stored`` is the fingerprint that the first release gave these files."""
    Path("people.csv").write_text("node,am\n1,1\n3,2\n")
    Path("roads.csv").write_text("u,v,length\n1,2,5\n2,3,4\n")
    Path("xy.csv").write_text("id,lon,lat\n1,4.001,50\n2,4.002,50\n3,4.003,50\n")
    Path("plots.csv").write_text(f"{heading},name,lon,lat\n1,Mill,4.003,50\n2,Dock,4.002,50\n")
    found = fingerprint(
        network="roads.csv", coordinates="xy.csv", crs="EPSG:4326", sites="plots.csv"
    )
    assert found.matches(stored, []) == counts
