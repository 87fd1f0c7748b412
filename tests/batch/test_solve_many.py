import gc
import multiprocessing
import subprocess
import sys
import time
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, nullcontext
from itertools import count, islice

import geopandas
import networkx as nx
import numpy as np
import psutil
import pytest
import shapely

import lexrob
from lexrob._api import job as network_reader
from lexrob._batch import clock, worker
from tests.batch.study import ENDLESS, FATAL, NODES, OnArrival, plain, streets, weights, workers_of

GRID = lexrob.Network.from_edges(*streets())
SPAWN = multiprocessing.get_context("spawn")


class Recording(ThreadPoolExecutor):
    """One thread, and a record of the chunks and of the networks that went with them."""

    def __init__(self):
        super().__init__(1)
        self.chunks, self.networks = [], 0

    def submit(self, function, chunk, network):
        self.chunks.append(chunk)
        self.networks += network is not None
        return super().submit(function, chunk, network)


@pytest.fixture
def threads():
    with Recording() as executor:
        yield executor


def instance(seed, **more):
    return {"id": seed, "network": GRID, "demand": weights(seed)} | more


def solved(instances, executor=None):
    outcomes = list(lexrob.solve_many(instances, executor))
    assert len({outcome.id for outcome in outcomes}) == len(outcomes)
    return {outcome.id: outcome for outcome in outcomes}


def failures(outcomes):
    return {name: outcome.error for name, outcome in outcomes.items() if outcome.error}


@pytest.mark.parametrize(
    "executor",
    [nullcontext, lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, SPAWN)],
    ids=["local", "threads", "processes"],
)
def test_each_outcome_equals_a_plain_solve(study, executor):
    study.fill(3)
    for seed, year in enumerate(("2030", "2040")):
        (study.folder / year).mkdir()
        study.write_demand(f"{year}/d.csv", seed)
    graph = nx.Graph([("a", "b", {"length": 2}), ("b", "c", {"length": 3})])
    nx.set_node_attributes(graph, {"a": 1, "b": 2, "c": 4}, "people")
    instances = [
        *study.rows,
        *(instance(seed, criterion="regret", top=3) for seed in range(20)),
        {"id": "several files", "network": "grid.csv", "demand": ["2030/d.csv", "2040/d.csv"]},
        instance(20, sites=[3, 9, 27], alpha=[900, 800, 700]),
        {"id": ("any", "label"), "network": graph, "demand": {"x": {"a": 1}, "y": {"c": 2}}},
        {"id": "attribute", "network": graph, "demand": ["people"]},
    ]
    with executor() as pool:
        outcomes = solved(instances, pool)
    assert {name: outcome.result for name, outcome in outcomes.items()} == {
        each["id"]: plain(each) for each in instances
    }


def test_a_failure_is_an_outcome(study, threads):
    (study.folder / "bad.csv").write_text("node,am\n1,-4\n")
    instances = [
        {"network": GRID, "demand": "./bad.csv"},
        {"network": "none.csv", "demand": weights(0)},
        {"network": GRID},
        {"network": GRID, "demand": weights(0), "critrion": "regret"},
        {"network": GRID, "demand": weights(0), "alpha": -1},
        "text",
        {"network": GRID, "demand": weights(0)},
    ]
    errors = failures(solved(instances, threads))
    assert sorted(errors) == [0, 1, 2, 3, 4, 5]
    assert errors[0].startswith("./bad.csv")
    assert errors[1] == "none.csv: there is no such file"
    assert "no demand" in errors[2]
    assert "did you mean 'criterion'" in errors[3]


def test_misuse_is_refused_at_the_call():
    with pytest.raises(lexrob.InputError, match="list of mappings"):
        lexrob.solve_many(instance(0))
    with pytest.raises(lexrob.InputError, match="executor must be"):
        lexrob.solve_many([], executor=4)


def test_instances_are_drawn_lazily_and_the_workers_end_with_the_iteration():
    seeds, before = count(), set(workers_of(psutil.Process()))
    with closing(lexrob.solve_many(map(instance, seeds))) as outcomes:
        assert len(list(islice(outcomes, 3))) == 3
        assert set(workers_of(psutil.Process())) - before
    assert next(seeds) < 200
    assert not set(workers_of(psutil.Process())) - before


def test_the_caller_may_reuse_its_arrays_graphs_and_files(study, threads):
    array, graph, expected = np.empty((NODES, 3)), nx.path_graph(NODES), {}

    def instances():
        for seed in range(4):
            array[:] = weights(seed)
            nx.set_edge_attributes(graph, seed + 1, "length")
            study.write_network("grid.csv", seed)
            study.write_demand("d.csv", seed)
            for network, demand in ((graph, array), ("grid.csv", "d.csv")):
                each = {"id": len(expected), "network": network, "demand": demand}
                expected[each["id"]] = plain(each)
                yield each

    assert {name: o.result for name, o in solved(instances(), threads).items()} == expected


def test_the_caller_may_reuse_the_folder_of_a_network(tmp_path, threads):
    def instances():
        for length in 2, 5:
            links = f"link_id,from_node_id,to_node_id,length\n1,1,2,{length}\n"
            (tmp_path / "link.csv").write_text(links)
            yield {"id": length, "network": tmp_path, "demand": [1, 1]}

    outcomes = solved(instances(), threads)
    assert {name: o.result.ideal[0] for name, o in outcomes.items()} == {2: 2, 5: 5}


def test_a_folder_is_read_again_when_a_table_arrives(tmp_path, threads):
    tables = {
        "notes.txt": "",
        "link.csv": "link_id,from_node_id,to_node_id,length\n1,1,2,5\n",
        "node.csv": "node_id,x_coord,y_coord\n1,3,0\n2,8,0\n",
    }

    def instances():
        for name, text in tables.items():
            (tmp_path / name).write_text(text)
            yield {"id": name, "network": tmp_path, "demand": [2, 1]}

    outcomes = solved(instances(), threads)
    assert "without the link.csv" in outcomes["notes.txt"].error
    assert [outcomes[name].result.best.x for name in ("link.csv", "node.csv")] == [None, 3]


def test_the_caller_may_rewrite_the_attributes_of_a_shapefile(tmp_path, threads):
    road, line = tmp_path / "4.shp", [shapely.LineString([(0, 0), (1, 0)])]
    for cost in 4, 9:
        layer = geopandas.GeoDataFrame({"cost": [cost]}, geometry=line, crs=3857)
        layer.to_file(tmp_path / f"{cost}.shp")

    def instances():
        for cost in 4, 9:
            (tmp_path / "4.dbf").write_bytes((tmp_path / f"{cost}.dbf").read_bytes())
            yield {"id": cost, "network": road, "demand": [1, 1], "length": "cost"}

    outcomes = solved(instances(), threads)
    assert {name: o.result.ideal[0] for name, o in outcomes.items()} == {4: 4, 9: 9}


@pytest.mark.filterwarnings("ignore:crs has no effect")
def test_the_caller_may_rewrite_a_file_beside_the_network(tmp_path, threads):
    (tmp_path / "road.gr").write_text("p sp 2 2\na 1 2 5\na 2 1 5\n")

    def instances():
        for x in 3, 4, None:
            (tmp_path / "road.co").write_text(f"p aux sp co 2\nv 1 {x} 0\nv 2 9 0\n")
            if x is None:
                (tmp_path / "road.co").unlink()
            yield {"id": x, "network": tmp_path / "road.gr", "demand": [2, 1], "crs": "planar"}

    outcomes = solved(instances(), threads)
    assert {name: o.result.best.x for name, o in outcomes.items()} == {3: 3, 4: 4, None: None}


def test_a_network_is_read_and_sent_once_and_small_instances_share_chunks(
    study, threads, monkeypatch
):
    reads, read = [], network_reader.read_for
    cached, find = [], worker.WorkerCache.network

    def watched(*arguments):
        cached.append(weakref.ref(network := find(*arguments)))
        return network

    monkeypatch.setattr(worker.WorkerCache, "network", watched)
    monkeypatch.setattr(network_reader, "read_for", lambda how, x: reads.append(x) or read(how, x))
    monkeypatch.setattr("lexrob._batch.scheduler.CHUNK_SECONDS", 60)
    study.write_network("other.csv", 1)
    names = ("grid.csv", "other.csv")
    outcomes = solved((instance(seed, network=names[seed % 2]) for seed in range(60)), threads)
    assert not failures(outcomes)
    assert (len(reads), threads.networks) == (2, 2)
    assert len(threads.chunks) < 15
    assert outcomes[59].result.stats.searches == 0 < outcomes[0].result.stats.searches
    threads.shutdown()
    gc.collect()
    assert cached
    assert not any(network() for network in cached)


def test_instances_that_differ_only_in_alpha_share_one_problem(threads, monkeypatch):
    monkeypatch.setattr("lexrob._batch.scheduler.CHUNK_SECONDS", 60)
    posed, pose = [], worker.pose
    monkeypatch.setattr(worker, "pose", lambda *job: posed.append(job) or pose(*job))
    instances = [
        instance(seed, id=(seed, alpha), alpha=alpha)
        for alpha in ("1x", "nonsense", "3x", "2x")
        for seed in range(3)
    ]
    outcomes = solved(instances, threads)
    assert len(posed) == 3
    for each in instances:
        assert each["alpha"] == "nonsense" or outcomes[each["id"]].result == plain(each)


def test_a_dead_or_stuck_worker_costs_one_instance_of_its_chunk(monkeypatch):
    monkeypatch.setattr("lexrob._batch.scheduler.CHUNK_SECONDS", 60)
    instances = [instance(seed) for seed in range(40)]
    instances[20]["demand"] = FATAL
    instances[30] |= {"demand": ENDLESS, "time_limit": 0.1}
    outcomes = solved(instances)
    assert len(outcomes) == 40
    assert failures(outcomes) == {
        20: "the worker died on this instance (exit status 9)",
        30: "timed out: the time limit is 0.1 s",
    }


def test_a_process_pool_that_breaks_costs_one_instance():
    instances = [instance(seed) for seed in range(12)]
    instances[0]["demand"] = FATAL
    with ProcessPoolExecutor(1, SPAWN) as executor:
        outcomes = solved(instances, executor)
    assert (len(outcomes), list(failures(outcomes))) == (12, [0])


def test_a_stuck_instance_does_not_hold_up_an_executor(threads, monkeypatch):
    monkeypatch.setattr(clock, "GRACE", 0.1)
    monkeypatch.setattr("lexrob._batch.scheduler.CHUNK_SECONDS", 60)
    instances = [instance(seed) for seed in range(12)]
    instances[6] |= {"demand": OnArrival(time.sleep, 5), "time_limit": 0.1}
    outcomes = solved(instances, threads)
    assert len(outcomes) == 12
    assert failures(outcomes) == {6: "timed out: the time limit is 0.1 s"}


def test_an_executor_that_is_shut_down_gives_outcomes_too(threads):
    threads.shutdown()
    assert len(failures(solved(map(instance, range(5)), threads))) == 5


def test_a_script_needs_no_main_guard_and_may_end_with_work_under_way(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import lexrob\n"
        "network = lexrob.Network.from_edges([0], [1], [2.0])\n"
        "instances = ({'network': network, 'demand': [1, w]} for w in range(2, 10**9))\n"
        "outcomes = lexrob.solve_many(instances)\n"
        "print([next(outcomes) for _ in range(50)][-1].result.nodes)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == ("(1,)\n", "")


CALLERS = {
    "a daemonic process": "with multiprocessing.Pool(1) as pool:\n        pool.apply(run)",
    "after the main thread": "threading.Thread(target=run, args=[0]).start()",
    "beyond the main thread": "threading.Thread(target=run, args=[3]).start(); begun.wait()",
}


@pytest.mark.parametrize("caller", CALLERS)
def test_the_caller_need_not_be_the_main_thread_of_the_main_process(tmp_path, caller):
    script = tmp_path / "script.py"
    script.write_text(f"""
import multiprocessing, threading
import lexrob

begun = threading.Event()

def instances():
    for number in range(80):
        yield {{"network": lexrob.Network.from_edges([0], [1], [2.0]), "demand": [1, 2 + number]}}

def run(ending=None):
    if ending == 0:
        threading.main_thread().join()
    found = []
    for outcome in lexrob.solve_many(instances()):
        found.append(outcome.error or outcome.result.nodes)
        if len(found) == ending:
            begun.set()
            threading.main_thread().join()
    print(len(found), set(found), flush=True)

if __name__ == "__main__":
    {CALLERS[caller]}
""")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == ("80 {(1,)}\n", "")
