"""``--resample`` and ``--seed``, as flags and in a manifest."""

import csv
import json
from pathlib import Path

import pytest

import lexrob

ONE = "lat60.geojson", "points_lat60.csv", "--scenarios", "h08"
DRAWN = *ONE, "--resample", "8", "--seed", "0"
NOISE = "(8 draws, seed 0), so they show only sampling noise, not changes in demand"
COMMANDS = [["solve"], ["shortlist"], ["compare"], ["plan", "--facilities", "2"]]
OUTPUTS = [[], ["--format", "csv"], ["-o", "out.csv"], ["-o", "out.txt"]]


def said(run):
    assert run.status == 0, run.err
    return " ".join(f"{run.out} {run.err}".split())


@pytest.mark.parametrize("command", COMMANDS)
def test_each_note_is_said_once_wherever_the_answer_goes(cli, command):
    for output in OUTPUTS:
        assert said(cli(*command, *DRAWN, *output)).count(NOISE) == 1
        text = said(cli(*command, *ONE, *output))
        assert text.count("--resample 50") == text.count("lexrob interval --low A --high B") == 1


def test_inspect_and_the_report_say_what_the_draws_show(cli):
    assert NOISE in said(cli("inspect", *DRAWN))
    pytest.importorskip("plotly")
    first_screen, rest = said(cli("report", *DRAWN, "-o", "-")).split("</header>", 1)
    assert NOISE in first_screen
    assert f"<li>the scenarios are Poisson draws from the counts {NOISE}" in rest


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
@pytest.mark.parametrize("seed", [0, 2**64 + 1])
def test_flags_draw_as_keywords_do(cli, seed):
    found = cli("solve", *ONE, "--resample", "8", "--seed", str(seed), "--format", "json").json
    demand = lexrob.read_demand(ONE[1], ONE[0], scenarios="h08", resample=8, seed=seed)
    assert found["ideal"] == lexrob.solve(ONE[0], demand).ideal.tolist()
    assert demand.notes[-1] in found["notes"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--seed 0", "--seed needs --resample"),
        ("--resample 8", "Read one of them with --scenarios h08"),
        ("--resample 8 --seed=-1", "--seed must be a whole number from 0"),
        ("--resample 0", "--resample must be a whole number from 1"),
    ],
)
def test_errors_name_the_flags(cli, flags, message):
    run = cli("solve", *ONE[:2], *flags.split())
    assert run.status == 2
    assert message in run.err


def test_a_manifest_has_both_columns(cli):
    cells = {"zero": "8,0", "default": "8,", "other": "8,1.0", "plain": ","}
    rows = [f"{name},{ONE[0]},{ONE[1]},h08,{text}" for name, text in cells.items()]
    Path("study.csv").write_text("\n".join(["id,network,demand,scenarios,resample,seed", *rows]))
    said(cli("batch", "study.csv", "--out", "out", "--workers", "1"))
    summary = csv.DictReader(Path("out/summary.csv").read_text("utf-8-sig").splitlines())
    notes = {row["id"]: row["notes"] for row in summary}
    assert NOISE in notes["zero"]
    assert "--resample 50" in notes["plain"]
    lines = map(json.loads, Path("out/results.jsonl").read_text().splitlines())
    ideal = {line["id"]: line["result"]["ideal"] for line in lines}
    assert ideal["zero"] == ideal["default"] != ideal["other"]


@pytest.mark.parametrize(
    ("names", "times"), [("low,high", 1), ("Max,Min", 1), ("low,noon", 0), ("low,high,peak", 0)]
)
def test_a_low_and_a_high_scenario_point_to_intervals(cli, names, times):
    weights = ",".join(map(str, range(1, names.count(",") + 2)))
    Path("road.csv").write_text("u,v,length\na,b,1\nb,c,1\n")
    Path("ends.csv").write_text(f"node,{names}\na,{weights}\nc,{weights}\n")
    for command in COMMANDS:
        for output in OUTPUTS:
            text = said(cli(*command, "road.csv", "ends.csv", *output))
            assert text.count("lexrob interval --low A --high B") == times
