"""The benchmark commands judge rightly. Nothing here depends on a time."""

import numpy as np
import pytest

pytest.importorskip("threadpoolctl", reason='needs pip install ".[bench]"')

from benchmarks import by_hand, peers, targets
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
    target = targets.Target("", "", 4, "", lambda _: value, at_least)
    assert targets.judge(target, targets.Bench(1, 1)) == (str(value), verdict)


def test_rows_without_their_data_are_skipped_with_the_reason(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(w, "DATA", tmp_path)
    assert targets.main(["ny-", "chicago", "prepared"]) == 0
    table = capsys.readouterr().out.splitlines()[4:]
    assert table
    assert all("skipped: set LEXROB_DATA" in row for row in table)
