"""The report, as headless Chromium shows it."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

import lexrob
from lexrob._cli.app import run
from lexrob._report import findings
from lexrob._report import page as page_module
from lexrob._report.page import report_html
from tests.report.problems import HOSTILE, grid, paper, uneven

pytest.importorskip("plotly")


@pytest.fixture
def written(tmp_path):
    def write(problem, extra=None, **question):
        sites = lexrob.compare(problem, extra)
        html = report_html(problem, problem.solve(**question), sites, [HOSTILE[0]])
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        return tmp_path / "report.html"

    return write


def choose(page, alpha):
    page.evaluate("document.getElementById('status').textContent = ''")
    page.fill("#typed", str(alpha))
    page.press("#typed", "Enter")
    return page.locator("#status:not(:empty)").inner_text()


def trace(page, name):
    find = "name => document.getElementById('map').data.find(trace => trace.name === name)"
    found = page.evaluate(find, name)
    return np.array([found["x"], found["y"]], float).T


def view(page):
    return np.array(page.evaluate("document.getElementById('map').layout.xaxis.range"))


def test_lower_manhattan(data, visit, tmp_path):
    path, city = tmp_path / "report.html", data / "nyc" / "lower_manhattan"
    files = f"{city}.graphml", f"{city}_pickups_by_hour.csv"
    assert run(["report", *files, "--top", "10", "--with", "42421828", "-o", str(path)]) == 0
    page = visit(path)
    assert "every arc is taken as two-way" in page.inner_text("#assumptions")
    assert "Your site, node 42421828, needs alpha" in page.inner_text("#recommendation")
    assert len(trace(page, "robust points")) == 10

    before = page.locator("#map").screenshot()
    page.press("#alpha", "End")
    page.wait_for_selector("#status:not(:has-text('holds 10 nodes'))")
    assert page.locator("#map").screenshot() != before
    assert len(trace(page, "robust points")) > 50


def test_lower_manhattan_with_a_hostile_scenario(data, visit, tmp_path):
    path, city = tmp_path / "report.html", data / "nyc" / "lower_manhattan"
    header, rows = Path(f"{city}_pickups_by_hour.csv").read_text().split("\n", 1)
    names = [f"<script>window.hacked={hour}</script>" for hour in range(header.count(",") - 1)]
    (tmp_path / "demand.csv").write_text(",".join(["lon", "lat", *names]) + "\n" + rows)
    assert run(["report", f"{city}.graphml", str(tmp_path / "demand.csv"), "-o", str(path)]) == 0
    page = visit(path)
    assert page.evaluate("window.hacked") is None
    assert names[0] in page.inner_text("#assumptions")


def test_the_papers_example_with_hostile_labels(written, visit):
    page = visit(written(paper([*HOSTILE, *"defg"], [*HOSTILE, "d"]), {HOSTILE[1]: "d"}, alpha=45))
    assert page.evaluate("window.hacked") is None
    assert page.locator("main script, main img, main b").count() == 0
    drawn = [text.strip() for text in page.locator("#map .textpoint").all_text_contents()]
    for name in HOSTILE:
        assert name in drawn
        assert name in page.inner_text("#assumptions")
    assert "no coordinates" in page.inner_text("main")

    assert "1 node and a length of 3.619" in page.inner_text("#status")
    assert page.locator("#contenders .robust:visible").count() == 3
    assert "holds 1 point inside an edge" in choose(page, 31.6667)
    assert page.locator("#contenders .robust:visible").count() == 1
    assert "no site is robust" in choose(page, 31)
    assert "The map is unchanged" in choose(page, "many")

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_selector("#map .main-svg[width='326']", state="attached")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("options", [{}, {"objective": "center", "criterion": "relative_regret"}])
def test_the_control_draws_what_solve_returns(options, written, visit):
    problem = uneven(grid(7), **options)
    page = visit(written(problem))
    page.click("#whole")
    corner, far = (
        np.nanmin(trace(page, "streets"), axis=0),
        np.nanmax(trace(page, "streets"), axis=0),
    )
    for top in 3, 11, 30:
        result = problem.solve(problem.solve(top=top).alpha * 1.001)
        assert f"holds {len(result.nodes)} nodes" in choose(page, result.alpha)
        drawn = (trace(page, "robust segments") - corner) / (far - corner) * 6000
        expected = result._context.segment_lines.points
        assert drawn[~np.isnan(drawn[:, 0])] == pytest.approx(expected, abs=0.01)
    page.press("#alpha", "End")
    page.wait_for_selector("#status:has-text('49 nodes')")


def test_the_map_pans_and_zooms(written, visit):
    page = visit(written(uneven(grid(7), sites="nodes"), alpha=[9000, 8000, 7000, 6000, 5000]))
    first = view(page)
    page.click("#zoom-in")
    assert np.ptp(view(page)) == pytest.approx(np.ptp(first) / 2)

    page.hover("#map")
    box, closer = page.locator("#map").bounding_box(), view(page)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    assert view(page) == pytest.approx(closer + np.ptp(closer) / 4, rel=0.01)


def test_an_alpha_beyond_the_controls_reach_is_its_last_stop(written, visit, monkeypatch):
    monkeypatch.setattr(findings, "MOST_RAMPS", 300)
    problem = uneven(grid(12))
    page = visit(written(problem, alpha=1e9))
    assert "144 nodes" in page.inner_text("#status")
    page.press("#alpha", "ArrowLeft")
    page.wait_for_selector("#status:not(:has-text('144 nodes'))")
    nodes = len(problem.solve(float(page.input_value("#typed"))).nodes)
    assert 0 < nodes < 99
    assert f"holds {nodes} node" in page.inner_text("#status")
    page.press("#alpha", "End")
    page.wait_for_selector("#status:has-text('144 nodes')")


def test_a_large_robust_set_is_painted_over_the_streets(written, visit):
    page = visit(written(uneven(grid(65), q=2), alpha=1e12))
    assert page.locator("#map image").count() == 3  # streets, robust segments, robust nodes


def stored(path):
    return json.loads(path.read_text("utf-8").partition('id="data">')[2].partition("</script>")[0])


def test_a_map_too_large_for_the_file_is_cropped(written, monkeypatch):
    problem = uneven(grid(60), q=2, sites="nodes")
    whole = written(problem)
    assert not stored(whole)["cropped"]
    monkeypatch.setattr(page_module, "MOST_BYTES", whole.stat().st_size - 2000)
    cropped = written(problem)
    assert stored(cropped)["cropped"]
    assert cropped.stat().st_size <= page_module.MOST_BYTES


def test_new_york(data, visit, tmp_path):
    path = tmp_path / "report.html"
    files = data / "dimacs" / "USA-road-d.NY.gr.gz", data / "nyc" / "region_pickups_by_hour.csv"
    assert run(["report", *map(str, files), "-o", str(path)]) == 0
    assert path.stat().st_size < 15e6
    page = visit(path)
    assert page.is_hidden("#cropped")
    page.click("#whole")
    page.wait_for_selector("#map image")
    assert page.locator("#map *").count() < 3000


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roads.csv").write_text("u,v,length\n1,2,5\n2,3,4\n")
    (tmp_path / "demand.csv").write_text("node,day,night\n1,5,1\n3,1,5\n")
    return "roads.csv", "demand.csv"


def test_the_command_writes_one_file(files, tmp_path, capsys):
    assert run(["report", *files, "--alpha", "7", "--with", "3"]) == 0
    assert stored(tmp_path / "report.html")["asked"]["text"] == "7"
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[-1]) == ("", "Wrote report.html")


@pytest.mark.parametrize("folder", ["{}/private", "./private", "private"])
def test_the_page_names_files_but_not_their_folders(folder, files, tmp_path):
    (tmp_path / "private").mkdir()
    (tmp_path / "private" / "calls.csv").write_text("node,kind,day\n1,a,5\n3,b,1\n")
    assert run(["report", files[0], f"{folder.format(tmp_path)}/calls.csv"]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<li>calls.csv: columns that are not scenarios" in page
    assert "private/" not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a.pdf"], "must be .html"),
        (["-o", "no/a.html"], "no folder"),
        (["--with", "9"], "9"),
    ],
)
def test_the_command_refuses(arguments, message, files, tmp_path, capsys):
    assert run(["report", *files, *arguments]) == 2
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 2


def test_a_missing_extra_is_named(files, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    assert run(["report", *files]) == 2
    assert 'pip install ".[plot]"' in capsys.readouterr().err


def test_alphas_are_grouped_and_labels_are_not(written):
    network = lexrob.Network.from_edges(["alpha = 12345"], ["b"], [1])
    problem = lexrob.Problem(network, np.array([[9000, 0], [2000, 5000]]), sites="nodes")
    html = written(problem, alpha=1500).read_text(encoding="utf-8")
    assert "at node alpha = 12345. It is robust from alpha_min = 2,000." in html
    assert "At alpha = 1,500 the robust set is empty" in html
    assert "An alpha of 2,000 or more would do" in html
    assert "is at most 1,500 above" in html
