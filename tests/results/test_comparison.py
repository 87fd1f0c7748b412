import json
from pathlib import Path

import numpy as np
import pytest

import lexrob
from tests.released.samples import differences
from tests.report.problems import HOSTILE, grid, paper, uneven


def rows(comparison):
    return [" ".join(line.split()) for line in repr(comparison).splitlines()]


def test_the_papers_table_2():
    shown = rows(lexrob.compare(paper(), extra={"v1": "v1"}))
    assert "minmax_cost 197 197 152 84.5" in shown
    assert "v1 212 167 122 77" in shown
    assert "ideal 197 147 87 77" in shown


def test_among_the_papers_two_sites_the_difference_is_its_last_row():
    comparison = lexrob.compare(paper(), extra={"v1": "v1"})
    apart = {site["name"]: site["difference"] for site in comparison.to_dict()["sites"]}
    assert np.subtract(apart["minmax_cost"], apart["v1"]) == pytest.approx([-15, 30, 30, 7.5])
    assert "minmax_cost -26.6667 +18.3333 +33.3333 +3.33333" in rows(comparison)


def test_each_site_is_placed_and_weighed_in_words():
    text = " ".join(rows(lexrob.compare(paper())))
    assert (
        "minmax_cost On the edge from v1 to v4, 2.5 from v1. Average trip 11.5. Needs alpha = 65, "
        "set at rank 3 by scenario s2. Better at 1 rank by 26.6667, "
        "worse at 3 ranks by up to 33.3333."
    ) in text
    assert "leximax The same site as minmax_cost." in text


def test_many_ranks_get_a_row_each():
    comparison = lexrob.compare(uneven(grid(5), q=64))
    assert max(map(len, repr(comparison).splitlines())) <= 100
    last = [row.split() for row in rows(comparison) if row.startswith("64 ")]
    assert len(last) == 2
    expected = [comparison.ideal[-1], comparison["alpha_robust"].disutility[-1]]
    assert [float(cell.replace(",", "")) for cell in last[0][1:3]] == pytest.approx(expected, 1e-5)


def test_labels_stay_text():
    problem = paper([*HOSTILE, "\x1b[2J", "e", "f", "g"], [*HOSTILE, "d"])
    comparison = lexrob.compare(problem, extra={HOSTILE[0]: "\x1b[2J"})
    assert "\x1b" not in repr(comparison)
    for html in comparison._repr_html_(), lexrob.alpha_profile(problem)._repr_html_():
        assert "&lt;script&gt;" in html
        assert not any(tag in html for tag in ("<script", "<img", "<b>"))


def test_format_version_1_stays():
    kept = json.loads(Path(__file__).with_name("comparison_v1.json").read_text())
    stored = lexrob.compare(paper(sites="nodes"), extra={"today": "v4"}).to_dict()
    assert not differences(kept, json.loads(json.dumps(stored, allow_nan=False)))


def test_points_that_differ_by_rounding_are_one_site():
    problem = paper()
    offsets = {"again": 5 / 6 + 1e-13, "nearby": 5 / 6 + 1e-3}
    extra = {name: problem.evaluate(edge=0, offset=offset) for name, offset in offsets.items()}
    lines = str(lexrob.compare(problem, extra)).splitlines()
    again, nearby = (
        next(line for line in lines if line.startswith(f"{name}  ")) for name in offsets
    )
    assert "The same site as alpha_robust" in again
    assert "The same site" not in nearby


def test_a_site_that_was_no_candidate_may_beat_the_ideal():
    problem, own = paper(sites=["v2", "v5"]), {"today": "v1", "plot": "v5"}
    comparison = lexrob.compare(problem, own)
    assert comparison["today"].disutility[0] < comparison.ideal[0]
    before, _ = " ".join(rows(comparison)).split("That site may not be chosen.")
    assert "today" in before
    assert "plot" not in before
    for answer in comparison, problem.solve(), problem.shortlist(2, extra=own):
        assert "any candidate" in " ".join(rows(answer))


def test_one_scenario_gives_costs_and_no_ranks():
    comparison = lexrob.compare(lexrob.CostTable([[3], [1]]), {"today": 0})
    assert "alpha_robust At alternative 1. Cost 1." in rows(comparison)
    assert "today At alternative 0. Cost 3." in rows(comparison)
    assert "rank" not in repr(comparison) + comparison._repr_html_()
