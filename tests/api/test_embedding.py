"""Inside another program: threads, cancelling, time limits, pickling and logging."""

import copy
import logging
import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np
import pytest

import lexrob
from tests.instances import sizeable, with_demand_inside, with_scenario_lengths
from tests.reference import paper_problem

INSTANCES = {
    "median": lambda: sizeable(n=2000).asking(criterion="regret"),
    "sparse": lambda: sizeable(demand="sparse", n=400),
    "center": lambda: sizeable(n=2000).asking(objective="center"),
    "tree": lambda: sizeable("tree", n=2000).asking(criterion="relative_regret"),
    "lengths": lambda: with_scenario_lengths(with_demand_inside(sizeable())),
    "sweep": lambda: sizeable(n=150).asking(method="sweep"),
}


class Cancelled(BaseException):
    """Like KeyboardInterrupt, it is no Exception."""


@pytest.fixture(scope="module", params=INSTANCES)
def instance(request):
    return INSTANCES[request.param]().asking(threads=2)


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def spread(total):
    return np.unique(np.linspace(0, total - 1, 12).astype(int)).tolist()


def workers():
    return [thread for thread in threading.enumerate() if thread.name.startswith("lexrob")]


def test_many_threads_on_one_problem(instance):
    questions = [
        lambda problem: problem.solve(),
        lambda problem: problem.solve(top=20),
        lambda problem: problem.replace(criterion="cost", scenarios=[2, 0]).solve("1.5x"),
        lambda problem: problem.evaluate(5),
        lexrob.leximax,
        lexrob.least_expected,
    ] * 2
    shared, alone = instance.problem(), instance.problem()
    with ThreadPoolExecutor(len(questions)) as pool:
        found = list(pool.map(lambda ask: ask(shared), questions))
    assert found == [ask(alone) for ask in questions]


@pytest.mark.parametrize("prepared", [False, True])
def test_many_threads_on_one_network(prepared):
    demands = [sizeable(demand=kind, n=600) for kind in ("hotspots", "rivals", "few")]
    instances = [each.asking(objective=name) for each in demands for name in ("median", "center")]
    network = demands[0].network().prepare() if prepared else demands[0].network()
    with ThreadPoolExecutor(len(instances)) as pool:
        found = list(pool.map(lambda each: each.problem(network).solve(top=5), instances))
    assert found == [each.problem().solve(top=5) for each in instances]


def test_progress_is_reported_in_the_callers_thread(instance):
    calls = []
    instance.problem(progress=lambda *call: calls.append((threading.get_ident(), *call))).solve()
    assert {"ideal", "alpha_min"} <= {phase for _, phase, _, _ in calls}
    for thread, _, done, total in calls:
        assert thread == threading.get_ident()
        assert 0 <= done <= (done if total is None else total)


def test_a_cancelled_problem_still_gives_the_right_answer(instance, monkeypatch):
    monkeypatch.setattr("lexrob._base.work._REPORT_SECONDS", 1000)  # the same calls every time
    network, calls = instance.network().prepare(0), count()
    wanted = instance.problem(network, progress=lambda *_: next(calls)).solve(top=10)
    for moment in spread(next(calls) - 2):
        left = count(moment, -1)

        def cancel(*_, left=left):
            if next(left) == 0:
                raise Cancelled

        problem = instance.problem(network, progress=cancel)
        with pytest.raises(Cancelled):
            problem.solve(top=10)
        assert not workers()
        assert problem.solve(top=10) == wanted


def test_a_problem_out_of_time_still_gives_the_right_answer(instance, monkeypatch):
    """The clock ticks once whenever it is read, so the limit falls at every kind of check."""
    ticks = count()
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    wanted = instance.problem().solve(top=10, time_limit=1e9)
    for limit in spread(0.8 * next(ticks)):
        problem = instance.problem()
        with pytest.raises(TimeoutError, match="time limit"):
            problem.solve(top=10, time_limit=limit)
        assert not workers()
        assert problem.solve(top=10) == wanted


def test_waiting_for_another_thread_counts_towards_the_time_limit():
    inside, release = threading.Event(), threading.Event()
    problem = paper_problem(progress=lambda *_: (inside.set(), release.wait()))
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(problem.solve)
        try:
            inside.wait()
            with pytest.raises(TimeoutError):
                problem.solve(time_limit=0.01)
        finally:
            release.set()
        assert slow.result() == paper_problem().solve()


def test_problems_can_be_pickled_at_any_stage(instance):
    problem = instance.problem(progress=lambda *_: None)
    fresh, wanted = pickled(problem), problem.solve(top=10)
    for other in fresh, pickled(problem), copy.deepcopy(problem):
        assert other.solve(top=10) == wanted
    changed = problem.replace(ranks=1, scenarios=[3, 1])
    assert pickled(changed).solve() == changed.solve()


def test_a_prepared_network_stays_prepared_when_pickled():
    instance = sizeable()
    plain, prepared = (pickled(net) for net in (instance.network(), instance.network().prepare()))
    assert plain.edges == prepared.edges == instance.network().edges
    wanted, found = (instance.problem(network).solve(top=9) for network in (plain, prepared))
    assert found == wanted
    assert found.stats.searches == 0 < wanted.stats.searches


@pytest.mark.parametrize("max_bytes", [0, 200_000, 2_000_000, 4_000_000])
def test_preparing_keeps_within_its_budget(max_bytes):
    network = sizeable(n=600).network()
    sizes = [len(pickle.dumps(network.prepare(budget))) for budget in (max_bytes, 0)]
    assert sizes[0] - sizes[1] <= max_bytes
    assert (sizes[0] > 8 * 600**2) == (max_bytes > 8 * 600**2)


def test_answers_can_be_pickled_and_stay_frozen():
    problem = paper_problem()
    result, levels, table = problem.solve(45), problem.levels(2), lexrob.CostTable(problem.costs())
    comparison, profile = lexrob.compare(problem), lexrob.alpha_profile(problem)
    for answer in result, result.best, levels, table.solve(), comparison, profile:
        assert pickled(answer) == answer
        assert repr(pickled(answer)) == repr(answer)
    for answer in result, result.best, levels, profile:
        assert hash(pickled(answer)) == hash(answer)
    assert pickled(levels).acceptable(45) == levels.acceptable(45)
    assert pickled(table).solve(40) == table.solve(40)
    assert not pickled(result).ideal.flags.writeable
    with pytest.raises(AttributeError):
        result.alpha = 0


def test_phases_are_logged_quietly(caplog):
    with caplog.at_level(logging.DEBUG, "lexrob"):
        paper_problem().solve()
    records = [record for record in caplog.records if record.name == "lexrob"]
    assert any("alpha_min" in record.getMessage() for record in records)
    assert {record.levelno for record in records} == {logging.DEBUG}


@pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
def test_a_host_that_traps_floating_point_errors(instance):
    wanted = instance.problem().solve(top=10)
    with np.errstate(all="raise"):
        assert instance.problem().solve(top=10) == wanted
        assert lexrob.solve(instance.network(), np.zeros(instance.n)).alpha_min == 0
