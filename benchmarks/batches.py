"""What a batch costs over a loop written by hand, and how it scales with workers.

    LEXROB_DATA=... python -m benchmarks.batches [--repeats 3] [--only overhead|scaling]

Every run is a fresh process, timed from its start to its end, with compiled kernels cached. The
runs of a comparison take turns, and the best time of each counts. Their answers must agree.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.workloads import hotspots, road

BY_HAND = """
import csv, json, lexrob
network = lexrob.read_network("network.csv").prepare()
with open("manifest.csv") as manifest, open("out/results.jsonl", "w") as results:
    for row in csv.DictReader(manifest):
        demand = lexrob.read_demand(row["demand"], network)
        result = lexrob.Problem(network, demand, threads=1).solve()
        print(json.dumps({"id": row["id"], "result": result.to_dict()}), file=results)
"""
LOOP = [sys.executable, "-c", BY_HAND]
BATCH = [sys.executable, "-m", "lexrob", "batch", "manifest.csv", "--out", "out", "--threads", "1"]


def write_study(folder: Path, name: str, tables: int, q: int) -> None:
    """Write a road network, demand tables with hotspots, and their manifest."""
    graph = road(name)
    edges = np.column_stack([graph.u, graph.v, graph.length])
    plain = {"delimiter": ",", "comments": ""}
    np.savetxt(folder / "network.csv", edges, fmt="%.12g", header="u,v,length", **plain)
    header = ",".join(["node", *(f"s{scenario}" for scenario in range(q))])
    with (folder / "manifest.csv").open("w", newline="") as file:
        manifest = csv.writer(file)
        manifest.writerow(["id", "network", "demand"])
        for seed in range(tables):
            table = np.column_stack([np.arange(graph.n), hotspots(graph, q, seed)])
            np.savetxt(folder / f"{seed}.csv", table, fmt="%.6g", header=header, **plain)
            manifest.writerow([seed, "network.csv", f"{seed}.csv"])


def timed(folder: Path, command: list[str], one_core: bool) -> tuple[float, list[float]]:
    """Run a command into an empty folder. Return its seconds, and each instance's alpha_min."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()
    pin = (lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])) if one_core else None
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, preexec_fn=pin)
    seconds = time.perf_counter() - started
    lines = (folder / "out/results.jsonl").read_text().splitlines()
    return seconds, [json.loads(line)["result"]["alpha_min"] for line in lines]


def race(folder: Path, runs: dict[str, tuple[list[str], bool]], repeats: int) -> list[float]:
    """Print and return the best time of each run."""
    _, expected = timed(folder, BATCH, one_core=False)  # also fills the cache of kernels
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(repeats):
        for name, run in runs.items():
            seconds, answers = timed(folder, *run)
            if answers != expected:
                raise SystemExit(f"{name} gave other answers")
            best[name] = min(best[name], seconds)
    for name, seconds in best.items():
        print(f"  {name:<42}{seconds:8.2f} s")
    return list(best.values())


def overhead(folder: Path, repeats: int) -> None:
    print("1,000 demand tables on Chicago Sketch (933 nodes), 20 scenarios")
    write_study(folder, "sketch", 1000, 20)
    runs = {
        "loop over a prepared network, one core": (LOOP, True),
        "lexrob batch, one core": (BATCH, True),
        "lexrob batch, all cores": (BATCH, False),
    }
    loop, pinned, free = race(folder, runs, repeats)
    print(f"  batch / loop: {pinned / loop:.2f} on one core, {free / loop:.2f} on all (aim: 1.25)")


def scaling(folder: Path, repeats: int) -> None:
    print("40 demand tables on Chicago Regional (12,979 nodes), 64 scenarios, one thread each")
    write_study(folder, "chicago", 40, 64)
    runs = {
        "one worker": ([*BATCH, "--workers", "1"], False),
        "two workers": ([*BATCH, "--workers", "2"], False),
        "two Dask workers": ([*BATCH, "--workers", "2", "--dask", "local"], False),
    }
    one, two, dask = race(folder, runs, repeats)
    print(f"  throughput, two workers / one: {one / two:.2f} (aim: at least 1.7)")
    print(f"  time, Dask / local workers: {dask / two:.2f} (aim: at most 1.3)")


def main() -> None:
    studies = {"overhead": overhead, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=studies)
    arguments = parser.parse_args()
    for name, study in studies.items():
        if arguments.only in (None, name):
            with tempfile.TemporaryDirectory() as folder:
                study(Path(folder), arguments.repeats)


if __name__ == "__main__":
    main()
