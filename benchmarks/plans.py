"""Which sizes of plans are practical, and how other ways to find them do.

    LEXROB_DATA=... python -m benchmarks.plans [sizes] [peers] [--seconds 60] [--seed 1 2 3]

All instances are lower Manhattan by hour, with random nodes as candidates. The exit status is 1 if
an answer differs.
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, islice
from math import comb
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import milp
from scipy.sparse.csgraph import dijkstra
from threadpoolctl import threadpool_limits

import lexrob
from benchmarks import by_hand, measure
from benchmarks.bench import Bench
from benchmarks.measure import THREADS, figure, race, solve, timed
from benchmarks.peers import CLOSE, Trial
from benchmarks.rows import HOURS, TEN_BY_REGRET
from benchmarks.workloads import Floats

CANDIDATES, FACILITIES = (50, 200, 2196), (2, 3, 5, 8, 10)
BESIDE = (10, 2), (50, 3), (200, 5)
_MODELLED = 50
"""The most candidates in a model. With 200, the two solvers together took over eight minutes."""
_PLANS_AT_ONCE = 256


def enumerated(distances: Floats, weights: Floats, ours: Any, seconds: float) -> Trial:
    """Cost every plan with NumPy. If time runs out, those that were costed must be no better."""
    size, started, parts = len(ours.best.sites), time.perf_counter(), []
    plans = combinations(range(len(distances)), size)

    def cost(chunk: list[tuple[int, ...]]) -> Floats:
        first, *others = np.array(chunk).T
        nearest = distances[first]
        for sites in others:
            np.minimum(nearest, distances[sites], out=nearest)
        return nearest @ weights

    with ThreadPoolExecutor(THREADS) as pool, threadpool_limits(1):
        while time.perf_counter() - started < seconds:
            chunks = filter(None, (list(islice(plans, _PLANS_AT_ONCE)) for _ in range(16)))
            if not (costs := list(pool.map(cost, chunks))):
                break
            parts += costs
    table, total = np.concatenate(parts), comb(len(distances), size)
    taken, slack = time.perf_counter() - started, CLOSE * ours.ideal[0]
    if len(table) < total:
        ideal = np.sort(table)[:, ::-1].min(axis=0)
        return Trial(taken * total / len(table), bool((ideal >= ours.ideal - slack).all()), "*")
    truth = lexrob.CostTable(table)
    gaps = np.r_[truth.ideal - ours.ideal, truth.alpha_min - ours.alpha_min]
    return Trial(taken, bool(np.abs(gaps).max() <= slack))


def textbook(distances: Floats, weights: Floats, size: int) -> tuple[Floats, dict[str, Any]]:
    """Return the costs and the model of ReVelle and Swain: open sites, then their shares."""
    sites, clients = distances.shape
    shares = (distances[:, :, None] * weights).reshape(sites * clients, -1)
    opened = sparse.kron(sparse.eye(sites), np.ones((clients, 1)))
    served = sparse.kron(np.ones((1, sites)), sparse.eye(clients))
    rows = sparse.bmat(
        [[np.ones((1, sites)), None], [None, served], [-opened, sparse.eye(sites * clients)]]
    )
    low = np.r_[size, np.ones(clients), np.full(sites * clients, -np.inf)]
    return np.vstack([np.zeros((sites, weights.shape[1])), shares]), {
        "constraints": (rows.tocsr(), low, np.maximum(low, 0)),
        "integrality": np.arange(sites * (clients + 1)) < sites,
        "bounds": (0, 1),
    }


def highs(distances: Floats, weights: Floats, ours: Any, seconds: float) -> Trial:
    """One scenario is one call of HiGHS, and several go through `solve_milp`."""
    costs, model = textbook(distances, weights, len(ours.best.sites))
    slack, unfinished = 1e-6 * ours.ideal[0], Trial(seconds, True, ">")
    if weights.shape[1] == 1:
        options = {"time_limit": seconds, "mip_rel_gap": 0}
        taken, found = timed(lambda: milp(costs[:, 0], **model, options=options))
        return unfinished if found.status else Trial(taken, abs(found.fun - ours.ideal[0]) <= slack)
    try:
        taken, found = timed(lambda: lexrob.solve_milp(costs, **model, time_limit=seconds))
    except TimeoutError:
        return unfinished
    low, high = found.alpha_min_bounds
    agrees = low - slack <= ours.alpha_min <= high + slack
    agrees &= not found.proven or bool(np.abs(found.ideal - ours.ideal).max() <= slack)
    return Trial(taken, agrees, "" if found.proven else ">")


def spopt(distances: Floats, weights: Floats, ours: Any, seconds: float) -> Trial:
    """It has no time limit here, since most of its time goes into building the model."""
    taken, least = by_hand.spopt_median(distances.T, weights[:, 0], len(ours.best.sites))
    return Trial(taken, abs(least - ours.ideal[0]) <= 1e-6 * least)


def peers(seed: int, seconds: float) -> bool:
    """Print the peers' times as multiples of lexrob's. They are given the distances."""
    graph, hours = Bench(1, seed).load(HOURS)
    clients, agreed = hours.any(axis=1), True
    measure.print_header("Sites", "Scenarios", "lexrob", "Enumeration", "HiGHS", "spopt")
    for weights in hours[:, 17:18], hours:
        for count, size in BESIDE:
            sites = HOURS._replace(candidates=count).options(graph, seed)["sites"]
            distances = np.ascontiguousarray(dijkstra(graph.matrix(), indices=sites)[:, clients])

            def run(weights: Floats = weights, size: int = size, sites: Any = sites) -> Any:
                return solve(graph, weights, size, sites=sites)

            (taken,), ours, cells = race(run, repeats=3), run(), []
            models = (highs, spopt) if weights.shape[1] == 1 else (highs,)
            for peer in enumerated, *(models if count <= _MODELLED else ()):
                trial = peer(distances, weights[clients], ours, seconds)
                agreed &= trial.agrees
                cell = {"*": "{}*", ">": "over {}", "": "{}"}[trial.part]
                cells.append(
                    cell.format(figure(trial.seconds / taken)) if trial.agrees else "WRONG"
                )
            row = [
                f"{size} of {count}",
                str(weights.shape[1]),
                f"{figure(taken)} s",
                *cells,
                "",
                "",
            ]
            measure.print_row(row[:6])
    return agreed


def sizes(seeds: list[int], seconds: float) -> None:
    """Print the seconds of the worst seed, until a size is not proven in time."""
    measure.print_header("Candidates", *(f"{size} facilities" for size in FACILITIES))
    for count in CANDIDATES:
        case, cells = HOURS._replace(candidates=count), [""] * len(FACILITIES)
        for place, size in enumerate(FACILITIES):
            times = []
            for seed in seeds[: 1 if count == CANDIDATES[-1] else None]:  # all nodes: no draw
                run = Bench(1, seed).run(case, facilities=size, time_limit=seconds, **TEN_BY_REGRET)
                taken, found = timed(run)
                times.append(taken if found.proven else np.inf)
            cells[place] = figure(max(times)) if max(times) < np.inf else f"over {seconds:g}"
            if max(times) == np.inf:
                break
        measure.print_row([f"{count:,}", *cells])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", default=["sizes", "peers"], metavar="sizes|peers")
    parser.add_argument("--seconds", type=float, default=60, help="for each run")
    parser.add_argument(
        "--seed", type=int, nargs="+", default=[1, 2, 3], help="peers use the first"
    )
    asked = parser.parse_args()
    if unknown := set(asked.tables) - {"sizes", "peers"}:
        parser.error(f"there is no table {unknown.pop()!r}")
    measure.warm_up()
    print(f"{measure.machine()}.\n")
    if "sizes" in asked.tables:
        sizes(asked.seed, asked.seconds)
    return int("peers" in asked.tables and not peers(asked.seed[0], asked.seconds))


if __name__ == "__main__":
    raise SystemExit(main())
