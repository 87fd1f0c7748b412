"""Measure the speed and memory targets, and print them as a Markdown table.

    LEXROB_DATA=... python -m benchmarks.targets [NAME ...] [--repeats 3] [--seed 1] [--list]

A name picks the rows whose own names contain it. A unit is one SciPy single-source search on the
same graph, timed beside the run. The best of the repeats counts. The exit status is 1 if a target
is missed.
"""

import argparse
import os
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

import lexrob
from benchmarks import measure, startup
from benchmarks import workloads as w
from benchmarks.measure import THREADS, UnavailableError, figure, network_of, race, solve, usage

GRAPHS: dict[str, Callable[[int], w.Graph]] = {
    "ny": lambda _: w.read_dimacs(data("dimacs/USA-road-d.NY.gr.gz")),
    "chicago": lambda _: w.read_tntp(data("tntp/ChicagoRegional_net.tntp.gz")),
    "sketch": lambda _: w.read_tntp(data("tntp/ChicagoSketch_net.tntp")),
    "expander": partial(w.expander, 3000),
    "ring": partial(w.ring, 3000),
    "even ring": lambda seed: w.ring(3000, seed)._replace(length=np.ones(3000)),
    "grid 100": lambda _: w.grid(100),
    "grid 316": lambda _: w.grid(316),
    "tree 100,000": partial(w.tree, 100_000, reach=50),
    "tree": partial(w.tree, 1_000_000, reach=50),
    "path": partial(w.tree, 1_000_000, reach=1),
}
WEIGHTS: dict[str, Callable[[w.Graph, int, int], w.Floats]] = {
    "pickups": lambda *_: w.ny_pickups(),
    "hotspots": w.hotspots,
    "rivals": w.rivals,
    "noise": w.noise,
    "equal": lambda graph, q, _: np.ones((graph.n, q)),
}
PATIENCE = 120
"""The seconds after which a stress case counts as not finishing."""


def data(name: str) -> os.PathLike[str]:
    if not (w.DATA / name).exists():
        raise UnavailableError(f"set LEXROB_DATA to a folder with {name}")
    return w.DATA / name


class Case(NamedTuple):
    """An instance, by its keys in GRAPHS and WEIGHTS."""

    graph: str
    weights: str = "hotspots"
    q: int = 64

    def __str__(self) -> str:
        return f"{self.graph}, {self.weights}, q = {self.q:,}"


class Bench:
    """The measurements. Each returns the figure that its target limits."""

    def __init__(self, repeats: int, seed: int) -> None:
        self.repeats, self.seed = repeats, seed
        self.graph = cache(lambda name: GRAPHS[name](seed))
        self.load = lru_cache(maxsize=2)(self._load)
        self.usage = cache(lambda case, **options: usage(*self.load(case), **options))

    def _load(self, case: Case) -> tuple[w.Graph, w.Floats]:
        graph = self.graph(case.graph)
        return graph, np.ascontiguousarray(WEIGHTS[case.weights](graph, case.q, self.seed))

    def run(self, case: Case, **options: Any) -> Callable[[], lexrob.Result]:
        return partial(solve, *self.load(case), **options)

    def ratio(self, ours: Callable[[], Any], theirs: Callable[[], Any]) -> float:
        first, second = race(ours, theirs, repeats=self.repeats)
        return first / second

    def in_units(self, job: Callable[[], Any], graph: str) -> float:
        return race(job, repeats=self.repeats)[0] / w.unit_seconds(self.graph(graph))

    def units(self, case: Case, **options: Any) -> float:
        return self.in_units(self.run(case, **options), case.graph)

    def one_way(self, case: Case, direction: str) -> float:
        graph, weights = self.load(case)
        u, v, length, reverse = w.one_way(graph, self.seed)

        def run() -> None:
            network = lexrob.Network.from_edges(u, v, length, reverse_length=reverse)
            lexrob.solve(network, weights, direction=direction, threads=THREADS)

        return self.in_units(run, case.graph)

    def beside_existing(self, case: Case) -> float:
        nodes = np.random.default_rng(self.seed).choice(self.graph(case.graph).n, 20, replace=False)
        return self.units(case, existing=nodes.tolist())

    def gigabytes(self, case: Case) -> float:
        return self.usage(case).bytes / 1e9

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
        return one / two, f", where two separate solves gain {figure(THREADS * one / both)}"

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

    def against_regret(self, case: Case, study: Callable[[Any], Any], criterion: str) -> float:
        """The study starts from the arrays, too."""
        graph, weights = self.load(case)
        problem = partial(lexrob.Problem, weights=weights, criterion=criterion, threads=THREADS)
        regret = self.run(case, criterion="regret")
        return self.ratio(lambda: study(problem(network_of(graph))), regret)

    def four_lengths(self, case: Case) -> float:
        plain = self.graph(case.graph).length[:, None]
        sets = plain * np.random.default_rng(self.seed).uniform(1, 1.5, (len(plain), 4))
        lengths = sets[:, np.arange(case.q) % 4]
        return self.ratio(self.run(case, scenario_lengths=lengths), self.run(case))

    def reading(self) -> float:
        files = data("dimacs/USA-road-d.NY.gr.gz"), data("nyc/region_pickups_by_hour.csv")
        with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
            return self.in_units(
                lambda: lexrob.read_demand(files[1], lexrob.read_network(files[0])), "ny"
            )

    def stress(self, case: Case, **options: Any) -> tuple[float, str]:
        seconds, peak = self.usage(case, time_limit=PATIENCE, **options)
        units = seconds / w.unit_seconds(self.graph(case.graph))
        return peak / 1e9, f", in {figure(units)} units"


def leave_each_out(problem: lexrob.Problem) -> None:
    names = problem.scenarios
    for left_out in range(len(names)):
        problem.replace(scenarios=names[:left_out] + names[left_out + 1 :]).solve()


class Target(NamedTuple):
    name: str
    what: str
    limit: float
    unit: str
    measure: Callable[[Bench], float | tuple[float, str]]
    at_least: bool = False


def _described(case: Case, options: dict[str, Any]) -> str:
    return ", ".join([str(case), *(f"{key}={value}" for key, value in options.items())])


def speed(name: str, case: Case, limit: float, **options: Any) -> Target:
    what = _described(case, options)
    return Target(name, what, limit, "units", lambda b: b.units(case, **options))


def one_way(name: str, case: Case, limit: float, direction: str) -> Target:
    what = f"{case}, one-way streets, {direction}"
    return Target(name, what, limit, "units", lambda b: b.one_way(case, direction))


def existing(name: str, case: Case, limit: float) -> Target:
    what = f"{case}, 20 existing facilities"
    return Target(name, what, limit, "units", lambda b: b.beside_existing(case))


def growth(name: str, small: Case, large: Case) -> list[Target]:
    what = f"{large} against {small}"
    return [
        Target(f"{name}-time", what, 20, "× time", lambda b: b.time_growth(small, large)),
        Target(f"{name}-memory", what, 12, "× memory", lambda b: b.memory_growth(small, large)),
    ]


def stress(name: str, case: Case, limit: float = 1, **options: Any) -> Target:
    """These need only finish in bounded memory: 1 GB, or on a tree 3 times the weights."""
    what = _described(case, options)
    return Target(name, what, limit, "GB", lambda b: b.stress(case, **options))


def tree_memory(name: str, case: Case) -> Target:
    return Target(name, str(case), 3, "× weights", lambda b: b.memory_in_weights(case))


def study(name: str, what: str, limit: float, job: Callable[[Any], Any], criterion: str) -> Target:
    what = f"{CHICAGO}: {what} by {criterion}, against a regret solve"
    return Target(name, what, limit, "× time", lambda b: b.against_regret(CHICAGO, job, criterion))


NY, PICKUPS, RIVALS = Case("ny"), Case("ny", "pickups", 24), Case("ny", "rivals", 16)
CHICAGO, TREE, PATH = Case("chicago"), Case("tree", "rivals"), Case("path", "rivals")
TARGETS = [
    speed("ny-pickups-cost", PICKUPS, 60),
    speed("ny-pickups-regret", PICKUPS, 60, criterion="regret"),
    speed("ny-hotspots-cost", NY, 150),
    speed("ny-hotspots-regret", NY, 250, criterion="regret"),
    speed("ny-hotspots-top", NY, 600, top=2643),
    Target("ny-memory", str(NY), 1, "GB", lambda b: b.gigabytes(NY)),
    Target("ny-threads", f"{NY}: two threads against one", 1.6, "× speed",
           lambda b: b.thread_gain(NY), at_least=True),
    speed("ny-rivals-cost", RIVALS, 250),
    speed("ny-rivals-regret", RIVALS, 700, criterion="regret"),
    Target("ny-reading", "ny: reading the files and snapping", 40, "units", Bench.reading),
    one_way("ny-streets-to-site", PICKUPS, 15, "to_site"),
    one_way("ny-streets-round-trip", PICKUPS, 25, "round_trip"),
    one_way("ny-streets-from-site", NY, 40, "from_site"),
    existing("ny-streets-existing-pickups", PICKUPS, 15),
    existing("ny-streets-existing-hotspots", NY, 60),
    speed("ny-streets-coverage", PICKUPS, 60, objective="coverage", radius=20_000),
    speed("chicago-cost", CHICAGO, 250),
    speed("chicago-regret", CHICAGO, 350, criterion="regret"),
    speed("chicago-center", CHICAGO, 1000, objective="center"),
    study("chicago-compare", "compare", 3, lexrob.compare, "cost"),
    study("chicago-leave-out-cost", "64 leave-one-out solves", 8, leave_each_out, "cost"),
    study("chicago-leave-out-regret", "64 leave-one-out solves", 8, leave_each_out, "regret"),
    Target("chicago-lengths", f"{CHICAGO}: four sets of lengths against one", 5, "× time",
           lambda b: b.four_lengths(CHICAGO)),
    speed("expander", Case("expander", "noise", 8), 3000),
    speed("ring-noise", Case("ring", "noise", 8), 3000),
    speed("tree-cost", TREE, 4),
    speed("tree-regret", TREE, 4, criterion="regret"),
    speed("tree-top", TREE, 6, top=10_000),
    tree_memory("tree-memory", TREE),
    speed("path-cost", PATH, 8),
    tree_memory("path-memory", PATH),
    *growth("growth-grid", Case("grid 100"), Case("grid 316")),
    *growth("growth-tree", Case("tree 100,000"), Case("tree")),
    *growth("growth-scenarios", CHICAGO, Case("chicago", q=640)),
    Target("prepared-nodes", "prepared sketch, q = 20, nodes, against NumPy", 1.5, "× time",
           lambda b: b.prepared_against_numpy("nodes")),
    Target("prepared-network", "the same, whole network, against NumPy for nodes", 4, "× time",
           lambda b: b.prepared_against_numpy("network")),
    Target("prepared-chicago", f"{CHICAGO}: prepared against unprepared", 3, "× speed",
           lambda b: b.prepared_gain(CHICAGO), at_least=True),
    Target("table", "CostTable, 1,000,000 by 64, against NumPy", 1, "× time", Bench.cost_table),
    Target("start-help", "lexrob --help, against importing Numba", 1, "× time",
           lambda b: startup.help_ratio(b.repeats + 2)),
    Target("start-example", "the paper's example, against a cached Numba script", 1.5, "× time",
           lambda b: startup.example_ratio(b.repeats + 2)),
    Target("start-first-use", "the same, compiling included", 15, "× time",
           lambda b: startup.first_use_ratio(b.repeats)),
    stress("stress-scenarios", Case("grid 100", q=2000)),
    stress("stress-scenarios-tree", Case("tree 100,000", "noise", 1000), limit=2.4),
    stress("stress-ring", Case("even ring", "equal", 8)),
    stress("stress-grid", Case("grid 100", "equal", 8), alpha="50%"),
]  # fmt: skip


def judge(target: Target, bench: Bench) -> tuple[str, str]:
    """Return the measured figure and the verdict."""
    try:
        found = target.measure(bench)
    except UnavailableError as reason:
        return "", f"skipped: {reason}"
    except (TimeoutError, RuntimeError) as error:
        return "", f"**missed**: {error}"
    value, more = found if isinstance(found, tuple) else (found, "")
    met = value >= target.limit if target.at_least else value <= target.limit
    return figure(value) + more, "met" if met else "**missed**"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--repeats", type=int, default=3, choices=range(1, 100), metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="name the rows, and measure nothing")
    asked = parser.parse_args(arguments)
    for name in asked.names:
        if not any(name in target.name for target in TARGETS):
            parser.error(f"no row's name contains {name!r}; --list shows them")
    chosen = [t for t in TARGETS if any(name in t.name for name in asked.names or [""])]
    if asked.list:
        print(*(target.name for target in chosen), sep="\n")
        return 0

    measure.warm_up()
    print(f"{measure.machine()}. Seed {asked.seed}, best of {asked.repeats}.\n")
    measure.print_header("Name", "What", "Target", "Measured", "Verdict")
    bench, missed = Bench(asked.repeats, asked.seed), False
    for target in chosen:
        value, verdict = judge(target, bench)
        limit = f"{'≥' if target.at_least else '≤'} {figure(target.limit)} {target.unit}"
        measure.print_row([target.name, target.what, limit, value, verdict])
        missed |= verdict.startswith("**missed")
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
