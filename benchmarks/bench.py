"""How each kind of target is measured."""

import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

import lexrob
from benchmarks import startup
from benchmarks import workloads as w
from benchmarks.cases import GRAPHS, NY_ARCS, NY_PICKUPS, Case, data, write_dimacs
from benchmarks.extracts import write_extract
from benchmarks.measure import (
    STATUS,
    THREADS,
    OneWay,
    Streets,
    Usage,
    figure,
    network_of,
    race,
    solve,
    timed,
    usage,
)

PATIENCE = 120
"""The seconds after which a stress case counts as not finishing."""


def _read_quietly(path: Path) -> None:
    with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
        lexrob.read_network(path)


class Bench:
    """The measurements for one seed. Each returns the figure that its target limits.

    The latest instances are kept, so rows that share one should follow each other.
    """

    def __init__(self, repeats: int, seed: int) -> None:
        self.repeats, self.seed = repeats, seed
        self.graph = lru_cache(maxsize=2)(lambda name: GRAPHS[name](seed))
        self._demand = lru_cache(maxsize=2)(lambda case: case.demand(self.graph(case.graph), seed))
        self.usage, self.reading_usage = cache(self._usage), cache(self._reading_usage)
        self.extract_growth = cache(self._extract_growth)

    def load(self, case: Case) -> tuple[w.Graph, Any]:
        return self.graph(case.graph), self._demand(
            case._replace(lengths=0, existing=0, candidates=0)
        )

    def run(self, case: Case, **options: Any) -> "partial[lexrob.Result]":
        """Return a solve. With a direction, some of the streets are one-way."""
        graph, weights = self.load(case)
        streets: Streets = OneWay.of(graph, self.seed) if "direction" in options else graph
        return partial(solve, streets, weights, **case.options(graph, self.seed), **options)

    def _usage(self, case: Case, **options: Any) -> Usage:
        run = self.run(case, **options)
        return usage(solve, *run.args, repeats=self.repeats, **run.keywords)

    def ratio(self, ours: Callable[[], Any], theirs: Callable[[], Any]) -> float:
        first, second = race(ours, theirs, repeats=self.repeats)
        return first / second

    def in_units(self, job: Callable[[], Any], graph: str) -> float:
        return race(job, repeats=self.repeats)[0] / w.unit_seconds(self.graph(graph))

    def units(self, case: Case, **options: Any) -> tuple[float, str]:
        """The seconds and the memory come with them, where memory can be read."""
        if not STATUS.exists():
            return self.in_units(self.run(case, **options), case.graph), ""
        seconds, peak = self.usage(case, **options)
        units = seconds / w.unit_seconds(self.graph(case.graph))
        return units, f" ({figure(seconds)} s, {figure(peak / 1e9)} GB)"

    def gigabytes(self, case: Case, **options: Any) -> float:
        return self.usage(case, **options).bytes / 1e9

    def memory_in_weights(self, case: Case) -> float:
        return self.usage(case).bytes / self.load(case)[1].nbytes

    def time_growth(self, small: Case, large: Case) -> float:
        return self.ratio(self.run(large), self.run(small))

    def memory_growth(self, small: Case, large: Case) -> float:
        return self.usage(large).bytes / self.usage(small).bytes

    def thread_gain(self, case: Case) -> tuple[float, str]:
        """Two separate solves side by side show how much the machine's second core can give."""
        alone = self.run(case, threads=1)

        def side_by_side() -> None:
            with ThreadPoolExecutor(THREADS) as pool:
                list(pool.map(lambda _: alone(), range(THREADS)))

        one, two, both = race(alone, self.run(case), side_by_side, repeats=self.repeats)
        gain, possible = one / two, THREADS * one / both
        return 100 * gain / possible, f": {figure(gain)} of {figure(possible)}"

    def prepared_draws(self, case: Case) -> float:
        """The median of 20 solves for sparse Poisson draws of the weights, after 5."""
        graph, weights = self.load(case)
        network, means, times = network_of(graph).prepare(), csr_array(weights), []
        rng = np.random.default_rng(self.seed)
        for _ in range(25):
            draw = means.copy()
            draw.data[:] = rng.poisson(means.data)
            draw.eliminate_zeros()
            times.append(timed(partial(lexrob.solve, network, draw, threads=THREADS))[0])
        return float(np.median(times[5:])) / w.unit_seconds(graph)

    def intervals(self, case: Case) -> tuple[float, str]:
        graph, weights = self.load(case)
        low, high = np.outer([0.7, 1.3], weights.sum(axis=1))

        def run() -> None:
            lexrob.interval_regret(network_of(graph), low, high, threads=THREADS)

        (seconds,) = race(run, repeats=self.repeats)
        return seconds / w.unit_seconds(graph), f" ({figure(seconds)} s)"

    def prepared_against_numpy(self, sites: str) -> float:
        """Both go through the same 50 sets of weights. NumPy gets its best number of threads."""
        graph = self.graph("sketch")
        network = network_of(graph).prepare()
        matrix = network.distances()
        tables = [w.hotspots(graph, 20, self.seed + i) for i in range(50)]
        found = lexrob.solve(network, tables[0], sites="nodes").ideal
        np.testing.assert_allclose(found, np.sort(matrix @ tables[0]).min(axis=0)[::-1], rtol=1e-9)

        def ours() -> None:
            for weights in tables:
                lexrob.solve(network, weights, sites=sites, threads=THREADS)

        def theirs() -> None:
            for weights in tables:
                (matrix @ weights).sort()

        seconds, best = race(ours, repeats=self.repeats + 1)[0], np.inf
        for threads in 1, THREADS:
            with threadpool_limits(threads):
                best = min(best, *race(theirs, repeats=self.repeats + 1))
        return seconds / best

    def prepared_gain(self, case: Case) -> float:
        graph, weights = self.load(case)
        prepared = partial(lexrob.solve, network_of(graph).prepare(), threads=THREADS)
        prepared(w.hotspots(graph, case.q, self.seed + 1))
        return self.ratio(self.run(case), partial(prepared, weights))

    def cost_table(self) -> float:
        costs = np.random.default_rng(self.seed).lognormal(size=(1_000_000, 64))
        alpha = 1.5 * lexrob.CostTable(costs).alpha_min

        def ours() -> tuple[int, ...]:
            return lexrob.CostTable(costs).solve(alpha).alternatives

        def theirs() -> w.Ints:
            ranked = np.sort(costs)
            return np.flatnonzero((ranked <= ranked.min(axis=0) + alpha).all(axis=1))

        np.testing.assert_array_equal(ours(), theirs())
        return self.ratio(ours, theirs)

    def against_solve(
        self, case: Case, study: Callable[[Any], Any], criterion: str, solved: dict[str, Any]
    ) -> float:
        """The study starts from the arrays, too. ``solved`` are the options of the solve."""
        graph, weights = self.load(case)
        problem = partial(lexrob.Problem, weights=weights, criterion=criterion, threads=THREADS)
        return self.ratio(lambda: study(problem(network_of(graph))), self.run(case, **solved))

    def reading(self) -> float:
        arcs, pickups = data(NY_ARCS), data(NY_PICKUPS)
        with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
            return self.in_units(
                lambda: lexrob.read_demand(pickups, lexrob.read_network(arcs)), "ny"
            )

    def whole_command(self) -> float:
        command = startup.command("solve", data(NY_ARCS), data(NY_PICKUPS), "--threads", THREADS)
        run = partial(startup.python, command)
        run()  # compiles the readers' kernels
        return self.in_units(run, "ny")

    def _reading_usage(self, graph: str) -> tuple[float, float]:
        """Return the seconds for each byte of a graph's DIMACS file, and the gigabytes."""
        with tempfile.TemporaryDirectory() as folder:
            small, path = Path(folder, "small.gr"), Path(folder, "large.gr")
            write_dimacs(w.grid(300), small)
            write_dimacs(self.graph(graph), path)
            lexrob.read_network(small)  # compiles the reader's kernels
            seconds, peak = usage(lexrob.read_network, path)
            return seconds / path.stat().st_size, peak / 1e9

    def _extract_growth(self, suffix: str) -> dict[str, tuple[float, str]]:
        """Compare reading 1,000,000 nodes with 250,000, in time and in memory."""
        with tempfile.TemporaryDirectory() as folder:
            reads = []
            for side in 500, 1000:
                write_extract(side, self.seed, path := Path(folder, f"{side}{suffix}"))
                reads.append(partial(_read_quietly, path))
            short, long = race(*reads, repeats=self.repeats)
            small, large = (usage(read).bytes for read in reads)
        return {
            "time": (long / short, f" ({figure(long)} s)"),
            "memory": (large / small, f" ({figure(large / 1e9)} GB)"),
        }

    def first_use_on_streets(self) -> float:
        files = "nyc/lower_manhattan.graphml", "nyc/lower_manhattan_pickups_by_hour.csv"
        return startup.first_use_ratio(startup.command("solve", *map(data, files)), self.repeats)

    def stress(self, case: Case, **options: Any) -> tuple[float, str]:
        seconds, peak = self.usage(case, time_limit=PATIENCE, **options)
        return peak / 1e9, f", in {figure(seconds / w.unit_seconds(self.graph(case.graph)))} units"
