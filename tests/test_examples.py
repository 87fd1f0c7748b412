"""What each script in examples/ prints or draws, against the paper or against brute force."""

import runpy
from itertools import pairwise, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import lexrob

EXAMPLES = Path(__file__).parents[1] / "examples"
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def run(capsys):
    """Run a script. Return its variables, and the lines that it printed."""

    def run_script(name):
        variables = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        return variables, capsys.readouterr().out.splitlines()

    return run_script


def distances_in(network):
    graph = nx.Graph()
    graph.add_weighted_edges_from((edge.u, edge.v, edge.length) for edge in network.edges)
    return nx.floyd_warshall_numpy(graph, network.nodes)


def alphas_needed(costs):
    ranked = np.sort(costs, axis=1)
    return (ranked - ranked.min(axis=0)).max(axis=1)


def test_every_example_is_checked():
    assert [path for path in EXAMPLES.glob("*.py") if f"test_{path.stem}" not in globals()] == []


def test_leave_one_out(run):
    given, printed = run("leave_one_out")
    nodes = given["network"].nodes
    distances = 100 * np.abs(np.array(nodes)[:, None] - nodes).sum(axis=2)
    costs = distances @ given["weights"]
    regrets = costs - costs.min(axis=0)
    best = alphas_needed(regrets).argmin()
    others = [alphas_needed(np.delete(regrets, left, axis=1)).argmin() for left in range(6)]
    assert printed == [f"with all scenarios: node {nodes[best]}"] + [
        f"without scenario {left}: node {nodes[at]}, {distances[best, at]:,} m away"
        for left, at in enumerate(others)
    ]


def check_best_three(lines, before_name, names, needed):
    """Any of the plans that tie for the third place may be shown."""
    alpha_of = dict(zip(names, needed, strict=True))
    shown = [alpha_of.pop(line.partition(before_name)[2]) for line in lines]
    assert shown == sorted(needed)[:3]
    assert [line.partition(":")[0] for line in lines] == [f"alpha {alpha}" for alpha in shown]


def test_knapsack(run):
    given, printed = run("knapsack")
    choices = np.array(list(product([False, True], repeat=8)))
    choices = choices[choices @ given["prices"] <= given["budget"]]
    gains = choices @ given["gains"]
    needed = alphas_needed(gains.max(axis=0) - gains)
    names = [", ".join(given["projects"][choice]) for choice in choices]
    check_best_three([line.partition(", which")[0] for line in printed], ": ", names, needed)


def test_shortest_path(run):
    given, printed = run("shortest_path")
    minutes = dict(zip(given["arcs"], given["minutes"], strict=True))
    routes = list(nx.all_simple_paths(given["streets"], given["start"], given["goal"]))
    costs = [sum(minutes[arc] for arc in pairwise(route)) for route in routes]
    check_best_three(printed[1:], " by ", map(str, routes), alphas_needed(costs))


def test_rank_solutions(run):
    given, printed = run("rank_solutions")
    distances, plans = distances_in(given["network"]), given["plans"]
    costs = distances[np.array(plans)].min(axis=1) @ given["weights"]
    needed = dict(zip(plans, alphas_needed(costs), strict=True))
    ranked, alpha = sorted(plans, key=needed.get), 0.05 * costs.max(axis=1).min()
    assert printed == [
        *(f"depots {plan}: robust from alpha = {needed[plan]:,.0f}" for plan in ranked),
        f"the best plan: {ranked[0]}",
        f"within 5% of the ideal: {[plan for plan in plans if needed[plan] <= alpha]}",
    ]


def test_simulation_loop(run, monkeypatch):
    days, solve = [], lexrob.solve
    monkeypatch.setattr(lexrob, "solve", lambda *a, **k: days.append(a[1]) or solve(*a, **k))
    given, printed = run("simulation_loop")
    nodes, distances = given["network"].nodes, distances_in(given["network"])
    depot, moves = (10, 10), []
    for day, weights in enumerate(days, 1):
        needed = alphas_needed(distances @ weights)
        if needed[nodes.index(depot)] > 1.2 * needed.min():
            moves.append(f"day {day}: the depot moves from {depot} to {nodes[needed.argmin()]}")
            depot = nodes[needed.argmin()]
    assert 0 < len(moves) < len(days)
    assert printed == moves


def test_paper_figures(run, tmp_path, monkeypatch):
    pytest.importorskip("matplotlib").use("Agg")
    from matplotlib.figure import Figure

    monkeypatch.setattr("sys.argv", ["paper_figures.py", str(tmp_path)])
    drawn, save = {}, Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda f, to, **k: drawn.update({to.stem: f.axes[0]}) or save(f, to, **k)
    )
    _, printed = run("paper_figures")
    names = "figure_5", "figure_6", "figure_7", "levels", "example"
    assert printed == [f"Wrote {tmp_path / name}.png" for name in names]
    assert all((tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG") for name in names)

    at_v1_and_v4 = [line.get_ydata()[[0, -1]] for line in drawn["figure_5"].lines]
    assert np.ravel(at_v1_and_v4) == pytest.approx([77, 98, 122, 206, 167, 251, 212, 170])
    for name, reach in ("figure_6", [15 / 7, 3, 25 / 4]), ("figure_7", [25 / 14, 1, 5 / 6]):
        ends = drawn[name].collections[0].get_paths()[0].vertices[1::3]
        assert np.hypot(*ends.T) == pytest.approx(reach)
    (minmax,) = (line for line in drawn["figure_7"].lines if line.get_label() == "minmax site")
    assert minmax.get_xydata()[0] == pytest.approx([-2.5, 0])


def test_town_report(run, tmp_path, monkeypatch):
    pytest.importorskip("plotly")
    monkeypatch.setattr("sys.argv", ["town_report.py", str(tmp_path / "town.html")])
    given, _ = run("town_report")
    page = (tmp_path / "town.html").read_text(encoding="utf-8")
    assert f">{given['problem'].solve().best.street}</h1>" in page
    assert "today (Castle Road, at Orchard Street)" in page
