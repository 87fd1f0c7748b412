"""Instances with ``facilities``."""

import csv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lexrob


def summary():
    return list(csv.DictReader(Path("out/summary.csv").read_text().splitlines()))


def test_unproven_plans_are_kept_only_under_the_same_time_limit(study, capsys):
    study.fill(2)
    study.rows[1] |= {"facilities": 2, "alpha": "min"}
    study.plan([study.rows[0], study.rows[1] | {"time_limit": 1e-9}])
    for counts in "2 solved, 0 already done", "0 solved, 2 already done":
        assert study.run("--workers", "1") == 0
        assert f"{counts}, 0 failed. The time ran out on 1" in capsys.readouterr().out
        assert [(r["status"], r["proven"]) for r in summary()] == [
            ("ok", ""),
            ("unproven", "False"),
        ]

    study.plan([study.rows[0], study.rows[1] | {"time_limit": 600}])
    assert study.run("--workers", "1") == 0
    assert "1 solved, 1 already done, 0 failed.\n" in capsys.readouterr().out
    sites = lexrob.solve_plans(lexrob.Problem("grid.csv", "d1.csv"), 2).best.sites
    assert (summary()[1]["status"], summary()[1]["best_sites"]) == ("ok", "{} | {}".format(*sites))

    study.plan([study.rows[0], study.rows[1] | {"time_limit": 1e-9}])
    assert study.run("--workers", "1") == 0
    assert summary()[1]["proven"] == "True"


def test_solve_many_gives_what_solve_plans_does(study):
    study.fill(1)
    with ThreadPoolExecutor(1) as threads:
        (outcome,) = lexrob.solve_many([study.rows[0] | {"facilities": 2}], threads)
    assert outcome.result == lexrob.solve_plans(lexrob.Problem("grid.csv", "d0.csv"), 2, "2x")
