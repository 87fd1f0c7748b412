import csv
import sys
from pathlib import Path

import pytest

from lexrob._study.families import FAMILIES

QUICK = ["scaling", "--family", "crossing-tree", "--vary", "n", "--sizes", "16,32,64", "--q", "4"]


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_writes_measurements_exponents_and_a_plot(cli):
    run = cli(*QUICK, "--out", "new/study", "--seed", "5")
    assert run.status == 0
    assert "crossing-tree in n" in run.out
    sizes = [(r["n"], r["m"], r["q"], r["seed"]) for r in rows("new/study/measurements.csv")]
    assert sizes == [(str(n), str(n - 1), "4", seed) for seed in "56" for n in (16, 32, 64)]
    sweep = rows("new/study/exponents.csv")[0]
    assert sweep["measure"] == "sweep_steps"
    assert 0.9 < float(sweep["low"]) <= float(sweep["exponent"]) <= float(sweep["high"]) < 1.3
    assert Path("new/study/crossing-tree.png").read_bytes().startswith(b"\x89PNG")


def test_auto_is_measured_even_where_it_sweeps_nothing(cli):
    assert cli(*QUICK, "--method", "auto").status == 0
    assert {row["method"] for row in rows("scaling/exponents.csv")} == {"auto"}


def test_without_matplotlib_the_tables_are_still_written(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    run = cli(*QUICK)
    assert run.status == 0
    assert "lexrob[plot]" in run.err
    assert {path.name for path in Path("scaling").iterdir()} == {
        "measurements.csv",
        "exponents.csv",
    }


def test_the_help_names_every_family(cli):
    text = "".join(cli("scaling", "--help").out.split())
    assert all(name in text for name in FAMILIES)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--family ring", "--family must be one of 'tree'"),
        ("--vary k", "--vary must be one of"),
        ("--method fast", "--method must be one of"),
        ("--sizes 8,16,32", "--sizes needs one --vary"),
        ("--vary q --sizes 8,16,8", "three different"),
        ("--vary q --sizes 8,x,32", "--sizes must be"),
        ("--family tree --vary m", "n - 1 edges"),
        ("--family network --vary n --m 100", "m = 100 with n = 128"),
        ("--repeats 0", "--repeats must be"),
        ("--out town.csv", "cannot write town.csv"),
    ],
)
def test_bad_options_are_named(cli, arguments, message):
    run = cli("scaling", *arguments.split())
    assert run.status == 2
    assert message in run.err
