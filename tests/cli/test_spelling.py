"""Messages name keywords in Python and flags on the command line."""

import ast
import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import lexrob
from lexrob._base.spelling import option, spelling
from lexrob._cli.flags import flag

FLAG = re.compile(r"(?<![\w(!-])--(?:[a-z]|$)")
REPEATS = "node,am\nMill,1\nMill,2\nBank,4\n"


def test_only_the_command_line_spells_a_flag():
    package = Path(lexrob.__file__).parent
    spelled = {}
    for path in package.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in set(nodes) - docstrings:
            text = node.value if isinstance(node, ast.Constant) else None
            if isinstance(text, str) and text != "--" and FLAG.search(text):  # "--" dashes a line
                spelled.setdefault(path.relative_to(package).parts[0], text)
    assert list(spelled) == ["_cli"], spelled


@pytest.mark.parametrize(
    ("files", "given", "in_python", "in_shell"),
    [
        ("ends_only.csv wide.csv", {}, "length=, or count edges with hops=True", "with --hops"),
        ("town.csv empty_cell.csv", {}, "blank_as_zero=True reads", "--blank-as-zero reads"),
        (
            "island.csv island_demand.csv",
            {},
            ". largest_component=True keeps",
            ". --largest-component keeps",
        ),
        ("town.csv wide.csv", {"max_snap": -1}, "max_snap must be", "--max-snap must be"),
        ("town.csv wide.csv", {"ranks": 9}, "ranks must be", "--ranks must be"),
        (
            "town.csv wide.csv",
            {"scenario_lengths": "a,b,c"},
            "scenario_lengths: the edges",
            "--scenario-lengths: the edges",
        ),
    ],
)
def test_an_error_has_both_spellings(cli, files, given, in_python, in_shell):
    network, demand = files.split()
    flags = [f"{flag(name)}={value}" for name, value in given.items()]
    said = cli("solve", network, demand, *flags).err
    assert in_shell in said
    assert "=" not in said
    assert "---" not in said
    with ThreadPoolExecutor(1) as pool:
        (outcome,) = lexrob.solve_many([{"network": network, "demand": demand, **given}], pool)
    assert in_python in outcome.error
    assert "--" not in outcome.error


def test_an_error_is_plain_text_and_leaves_the_users_text_alone(cli):
    Path("--hops length=.csv").write_text("u,v\n1,2\n")
    with pytest.raises(lexrob.InputError, match=r"^--hops length=\.csv.*hops=True$") as caught:
        lexrob.read_network("--hops length=.csv")
    assert pickle.loads(pickle.dumps(caught.value)).args == (str(caught.value),)
    said = cli("solve", "./--hops length=.csv", "wide.csv").err
    assert re.search(r"--hops length=\.csv.*--hops$", said)


def test_a_note_has_both_spellings(cli):
    Path("repeats.csv").write_text(REPEATS)
    note, _ = cli("solve", "town.csv", "repeats.csv", "--format", "json").json["notes"]
    assert note.endswith("use --group-by")
    with pytest.warns(lexrob.InputWarning, match="use group_by=$"):
        demand = lexrob.read_demand("repeats.csv", "town.csv")
    assert demand.notes == (note.replace("--group-by", "group_by="),)


def test_the_workers_of_a_batch_spell_flags(cli):
    Path("repeats.csv").write_text(REPEATS)
    rows = "id,network,demand\nnoted,town.csv,repeats.csv\nfailed,town.csv,empty_cell.csv\n"
    Path("manifest.csv").write_text(rows)
    run = cli("batch", "manifest.csv", "--out", "out", "--workers", "1")
    assert "--blank-as-zero reads" in run.err
    lines = map(json.loads, Path("out/results.jsonl").read_text().splitlines())
    (notes,) = (line["result"]["notes"] for line in lines if line["id"] == "noted")
    assert notes[0].endswith("use --group-by")
    assert "error: --workers must" in cli("batch", "manifest.csv", "--out=out", "--workers=0").err


def test_the_demands_layer_is_named_as_the_caller_gives_it(cli):
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([0], [0]), crs=4326)
    for layer in "fires", "floods":
        points.to_file("events.gpkg", layer=layer)
    assert cli("solve", "town.csv", "events.gpkg").err.endswith("with --demand-layer\n")
    with pytest.raises(lexrob.InputError, match=r"with layer=$"):
        lexrob.read_demand("events.gpkg", "town.csv")
    with ThreadPoolExecutor(1) as pool:
        (outcome,) = lexrob.solve_many([{"network": "town.csv", "demand": "events.gpkg"}], pool)
    assert outcome.error.endswith("with demand_layer=")


def test_a_spelling_holds_only_in_its_thread_and_its_block():
    with ThreadPoolExecutor(1) as other:
        assert other.submit(option, "crs").result() == "crs="
        with spelling(flag):
            assert option("crs", "planar") == "--crs planar"
            assert other.submit(option, "crs", "planar").result() == "crs='planar'"
    assert option("crs") == "crs="
