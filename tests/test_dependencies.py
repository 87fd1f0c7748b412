"""A short use of each dependency, which `.ci/lowest` runs with the lowest versions allowed.

Rich has its test in `output/test_progress.py`.
"""

import io
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pyogrio.raw
import pytest
import scipy.sparse
import shapely
from distributed import Client
from matplotlib.figure import Figure

import lexrob
from tests.released.samples import FILES, PAPER, command, paper

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
ALPHA_MIN = json.loads((Path(__file__).parent / "released/written/result_paper.json").read_text())[
    "alpha_min"
]


def test_typer_shows_help_and_solves():
    assert "--alpha" in command("solve", "--help")
    answer = json.loads(command("solve", *PAPER, "--format", "json"))
    assert answer["alpha_min"] == pytest.approx(ALPHA_MIN)


def test_typer_refuses_an_unknown_flag():
    line = [sys.executable, "-m", "lexrob", "solve", "--nonsense"]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    assert run.returncode == 2
    assert "--nonsense" in run.stderr


def test_scipy_solves_a_model():
    model = {"constraints": ([1, 1, 1], 1, 1), "integrality": 1, "bounds": (0, 1)}
    found = lexrob.solve_milp([[9, 2, 4], [6, 6, 6], [7, 3, 5]], **model, top=3)
    assert [plan.alpha for plan in found.plans] == [1, 3, 4]


def test_networkx_and_scipy_give_networks():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 2.0, "length")
    matrix = scipy.sparse.csr_array(nx.to_numpy_array(graph, weight="length"))
    for network in graph, matrix:
        assert lexrob.solve(network, [[3, 1], [1, 1], [1, 1], [1, 1]]).ideal.tolist() == [8, 8]


def test_networkx_parses_its_files(tmp_path):
    for write in nx.write_gexf, nx.write_gml, nx.write_edgelist:
        write(nx.Graph([(5, 3, {"weight": 2.5})]), tmp_path / "graph")
        network = lexrob.read_network(tmp_path / "graph")
        assert network.distances([3], [5]).tolist() == [[2.5]]


def test_pyogrio_shapely_and_pyproj_read_a_layer_and_snap_to_it(tmp_path):
    path, x, y = str(tmp_path / "streets.gpkg"), 500_000, 6_650_000
    lines = shapely.to_wkb(shapely.linestrings([[(x, y), (x + 100, y)], [(x, y), (x, y + 50)]]))
    pyogrio.raw.write(path, lines, [], [], geometry_type="LineString", crs="EPSG:32635")
    (tmp_path / "points.csv").write_text(f"x,y,a,b\n{x + 30},{y + 1},2,1\n")
    network = lexrob.read_network(path)
    demand = lexrob.read_demand(tmp_path / "points.csv", network, snap="edge")
    result = lexrob.solve(network, demand)
    assert result.best.x == pytest.approx(x + 30, abs=0.01)
    best = result.__geo_interface__["features"][-1]["geometry"]["coordinates"]
    assert best == pytest.approx([27, 60], abs=0.02)
    result.to_file(tmp_path / "sites.gpkg")
    about, _, shapes, fields = pyogrio.raw.read(tmp_path / "sites.gpkg")
    assert (about["crs"], fields[0][-1]) == ("EPSG:32635", "best")
    assert shapely.from_wkb(shapes[-1]).x == result.best.x


def test_pandas_and_pyarrow_carry_tables(tmp_path):
    pd.read_csv(PAPER[1]).to_parquet(tmp_path / "demand.parquet")
    result = lexrob.solve(pd.read_csv(PAPER[0]), tmp_path / "demand.parquet", 45)
    assert result.to_frame().equals(paper().solve(45).to_frame())


def test_calamine_reads_a_workbook():
    network = lexrob.read_network(FILES / "town.csv")
    demand = lexrob.read_demand(FILES / "pivot.xlsx", network, blank_as_zero=True)
    assert demand.weights[0].tolist() == [1375, 175, 325]


def test_openpyxl_writes_every_digit_and_no_formula(tmp_path):
    shortlist = paper().replace(criterion="relative_regret").shortlist(extra={"=Café": "v2"})
    shortlist.to_file(tmp_path / "list.xlsx")
    table = pd.read_excel(tmp_path / "list.xlsx", engine="calamine")
    assert table["name"].iloc[-1] == "=Café"
    assert table["mean_trip"].tolist() == shortlist.to_frame()["mean_trip"].tolist()


def test_osmium_reads_an_extract():
    for name in "map.osm", "map.osm.pbf":
        network = lexrob.read_network(FILES.parent / "field" / name)
        assert (network.nodes[0], len(network.edges)) == (3100200317, 8)
        assert network.coordinates[0].tolist() == [10.74, 59.91]


def test_matplotlib_draws_each_plot():
    problem, figure, picture = paper(), Figure(), io.BytesIO()
    axes = figure.subplots(4)
    lexrob.plot.network(problem, problem.solve(45), ax=axes[0])
    lexrob.plot.levels(problem, 0, ax=axes[1])
    lexrob.plot.disutility(problem, ax=axes[2])
    lexrob.plot.alpha_profile(lexrob.alpha_profile(problem), ax=axes[3])
    figure.savefig(picture, format="png")
    assert picture.getvalue().startswith(b"\x89PNG")
    assert all(ax.has_data() for ax in axes)


def test_plotly_goes_into_a_report():
    assert "plotly" in command("report", *PAPER, "-o", "-").lower()


def test_loky_filelock_and_cachetools_serve_a_batch(tmp_path):
    row = {"id": 1, "network": str(PAPER[0]), "demand": str(PAPER[1])}
    (tmp_path / "rows").write_text(json.dumps(row))
    assert "1 solved" in command("batch", str(tmp_path / "rows"), "--out", str(tmp_path / "out"))


def test_dask_runs_a_batch():
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, processes=False, **local) as client:
        (outcome,) = lexrob.solve_many([{"network": PAPER[0], "demand": PAPER[1]}], client)
    assert outcome.error is None
    assert outcome.result.alpha_min == pytest.approx(ALPHA_MIN)
