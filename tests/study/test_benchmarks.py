"""The benchmark commands judge rightly. Nothing here depends on a time."""

import numpy as np
import pytest

pytest.importorskip("threadpoolctl", reason='needs pip install ".[bench]"')

import lexrob
from benchmarks import bench, by_hand, cases, measure, peers, plans, rows, targets
from benchmarks import workloads as w

GRAPH = w.expander(200, 1)
WEIGHTS = w.noise(GRAPH, 4, 1)


@pytest.mark.parametrize("build", [by_hand.scipy_search, by_hand.networkx_search])
def test_a_peers_answer_is_accepted_and_a_wrong_one_is_not(build):
    costs = by_hand.add_up(build, GRAPH, np.arange(GRAPH.n), WEIGHTS, 1e6).costs
    ideal, alphas = by_hand.rank(costs)
    assert peers.same_nodes(GRAPH, WEIGHTS, ideal, alphas)
    assert not peers.same_nodes(GRAPH, WEIGHTS, ideal * (1 + 1e-7), alphas)
    assert not peers.same_nodes(GRAPH, WEIGHTS, ideal, alphas[::-1])


@pytest.mark.parametrize("build", [by_hand.scipy_search, by_hand.networkx_search])
def test_a_peer_must_go_the_right_way_on_one_way_streets(build):
    streets = measure.OneWay.of(GRAPH, 1)
    for searched, right in (streets, True), (streets._replace(u=streets.v, v=streets.u), False):
        costs = by_hand.add_up(build, searched, np.arange(GRAPH.n), WEIGHTS, 1e6).costs
        assert peers.same_nodes(streets, WEIGHTS, *by_hand.rank(costs)) == right


def test_a_peer_out_of_time_is_checked_on_the_demand_that_it_reached():
    trial = peers.searching(by_hand.scipy_search, GRAPH, WEIGHTS, 0)
    assert trial.agrees
    assert trial.part == "2 of 200 searches"


def test_the_table_tells_missing_extrapolated_and_wrong_peers(monkeypatch, capsys):
    def missing(*_):
        raise ModuleNotFoundError(name="edsger")

    monkeypatch.setitem(peers.PEERS, "edsger", ("missing", missing))
    monkeypatch.setitem(peers.PEERS, "igraph", ("wrong", lambda *_: peers.Trial(7, False, "half")))
    assert peers.compare("", GRAPH, WEIGHTS, ["edsger", "sweep"], 1)
    assert "no edsger" in capsys.readouterr().out
    assert not peers.compare("", GRAPH, WEIGHTS, ["igraph"], 1)
    assert "| wrong | 7* |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("value", "at_least", "verdict"),
    [(3, False, "met"), (5, False, "**missed**"), (3, True, "**missed**"), (5, True, "met")],
)
def test_verdicts(value, at_least, verdict):
    target = rows.Target("", "", 4, "", lambda _: value, at_least)
    assert targets.judge(target, bench.Bench(1, 1))[2:] == (str(value), verdict)


def test_the_worst_seed_counts_and_a_row_without_seeds_is_measured_once():
    def fails_once(measured):
        if measured.seed == 2:
            raise MemoryError("no room")
        return 1

    def row(values, **more):
        return rows.Target("", "", 4, "", lambda b: values[b.seed - 1], **more)

    chosen = [row([3, 5, 2]), row([9, 5, 7], at_least=True), row([3], seeded=False)]
    found = targets.worst_outcomes([*chosen, rows.Target("", "", 4, "", fails_once)], [1, 2, 3], 1)
    wanted = [("5", "**missed**"), ("5", "met"), ("3", "met"), ("", "**missed**: no room")]
    assert [outcome[2:] for outcome in found] == wanted


@pytest.mark.skipif(not measure.STATUS.exists(), reason="peak memory is read from /proc")
def test_one_run_gives_both_time_and_memory(monkeypatch):
    runs = []
    monkeypatch.setattr(
        bench, "usage", lambda *a, **k: runs.append((a, k)) or measure.Usage(6.0, 2e9)
    )
    monkeypatch.setattr(w, "unit_seconds", lambda _: 2.0)
    chosen = rows.scale("", cases.Case("grid 100", q=6, clients=50, lengths=3), 4, 1, top=5)
    found = targets.worst_outcomes(chosen, [1], 1)
    assert [outcome[2:] for outcome in found] == [("3 (6 s, 2 GB)", "met"), ("2", "**missed**")]
    (((_, _, weights), options),) = runs
    assert (weights.nnz, options["top"]) == (300, 5)
    assert np.unique(options["scenario_lengths"], axis=1).shape[1] == 3


def test_a_written_dimacs_file_holds_its_graph(tmp_path):
    graph = GRAPH._replace(length=np.ceil(1000 * GRAPH.length))
    cases.write_dimacs(graph, tmp_path / "graph.gr")
    for found, wanted in zip(w.read_dimacs(tmp_path / "graph.gr")[1:], graph[1:], strict=True):
        np.testing.assert_array_equal(found, wanted)
    assert len(lexrob.read_network(tmp_path / "graph.gr").edges) == len(graph.u)


def test_rows_without_their_data_are_skipped_with_the_reason(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(w, "DATA", tmp_path)
    monkeypatch.setattr(measure, "warm_up", lambda: None)
    assert targets.main(["ny-", "chicago", "prepared", "continent", "sketch", "first-streets"]) == 0
    table = capsys.readouterr().out.splitlines()[4:]
    assert table
    assert all("skipped: set LEXROB_DATA" in row for row in table)


@pytest.mark.parametrize(("peer", "q"), [(plans.enumerated, 3), (plans.highs, 1), (plans.highs, 3)])
def test_a_peers_plans_are_accepted_and_wrong_ones_are_not(peer, q):
    graph = w.expander(12, 1)
    weights, sites = w.noise(graph, q, 1), np.arange(6)
    ours = measure.solve(graph, weights, 2, sites=sites)
    distances = measure.network_of(graph).distances(sites)
    assert peer(distances, weights, ours, 1e6)[1:] == (True, "")
    assert not peer(distances * 1.01, weights, ours, 1e6).agrees
