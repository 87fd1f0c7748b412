"""The speed and memory targets."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import lexrob
from benchmarks import startup
from benchmarks.bench import Bench
from benchmarks.cases import Case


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
    seeded: bool = True
    """If not, the first seed alone is measured."""


def _described(case: Case, options: dict[str, Any]) -> str:
    return ", ".join([str(case), *(f"{key}={value}" for key, value in options.items())])


def speed(name: str, case: Case, limit: float, **options: Any) -> Target:
    what = _described(case, options) + " on one-way streets" * ("direction" in options)
    return Target(name, what, limit, "units", lambda b: b.units(case, **options))


def scale(name: str, case: Case, units: float, gigabytes: float, **options: Any) -> list[Target]:
    """Both figures come from one measurement."""
    time = speed(f"{name}-time", case, units, **options)
    return [
        time,
        Target(
            f"{name}-memory", time.what, gigabytes, "GB", lambda b: b.gigabytes(case, **options)
        ),
    ]


def growth(name: str, small: Case, large: Case) -> list[Target]:
    what = f"{large} against {small}"
    return [
        Target(f"{name}-time", what, 20, "× time", lambda b: b.time_growth(small, large)),
        Target(f"{name}-memory", what, 12, "× memory", lambda b: b.memory_growth(small, large)),
    ]


def extract(name: str, suffix: str) -> list[Target]:
    what = f"reading {suffix}: 1,000,000 nodes against 250,000"
    return [
        Target(f"{name}-time", what, 5, "× time",
               lambda b: b.extract_growth(suffix)["time"], seeded=False),
        Target(f"{name}-memory", what, 5, "× memory",
               lambda b: b.extract_growth(suffix)["memory"], seeded=False),
    ]  # fmt: skip


def stress(name: str, case: Case, limit: float = 1, **options: Any) -> Target:
    """These need only finish in bounded memory: 1 GB, or on a tree 3 times the weights."""
    what = _described(case, options)
    return Target(name, what, limit, "GB", lambda b: b.stress(case, **options))


def ordered(name: str, what: str, terms: Any) -> Target:
    options = {"objective": "ordered", "order_weights": tuple(terms)}
    what = f"{HOURS}: an ordered median of {what}"
    return Target(name, what, 500_000, "units", lambda b: b.units(HOURS, **options), seeded=False)


def tree_memory(name: str, case: Case) -> Target:
    return Target(name, str(case), 3, "× weights", lambda b: b.memory_in_weights(case))


def study(name: str, what: str, limit: float, job: Callable[[Any], Any], criterion: str) -> Target:
    what = f"{CHICAGO}: {what} by {criterion}, against a regret solve"
    solved = {"criterion": "regret"}
    return Target(
        name, what, limit, "× time", lambda b: b.against_solve(CHICAGO, job, criterion, solved)
    )


NY, PICKUPS, RIVALS = Case("ny"), Case("ny", "pickups", 24), Case("ny", "rivals", 16)
CHICAGO, TREE, PATH = Case("chicago"), Case("tree", "rivals"), Case("path", "rivals")
HOURS, TEN_BY_REGRET = Case("manhattan", "hours", 24), {"criterion": "regret", "top": 10}
TARGETS = [
    speed("ny-pickups-cost", PICKUPS, 6),
    speed("ny-pickups-regret", PICKUPS, 60, criterion="regret"),
    Target("ny-prepared", f"{PICKUPS}: Poisson draws on a prepared network", 1, "units",
           lambda b: b.prepared_draws(PICKUPS)),
    *scale("ny-lengths", PICKUPS._replace(lengths=24), 80, 1),
    speed("ny-hotspots-cost", NY, 15),
    speed("ny-hotspots-regret", NY, 20, criterion="regret"),
    speed("ny-hotspots-top", NY, 40, top=2643),
    speed("ny-hotspots-half", NY, 150, alpha="40%"),
    speed("ny-hotspots-center", NY, 100, objective="center", top=2000),
    Target("ny-memory", str(NY), 1, "GB", lambda b: b.gigabytes(NY)),
    Target("ny-threads", f"{NY}: the gain of two threads, against that of two separate solves",
           90, "%", lambda b: b.thread_gain(NY), at_least=True),
    speed("ny-streets-to-site", PICKUPS, 15, direction="to_site"),
    speed("ny-streets-round-trip", PICKUPS, 25, direction="round_trip"),
    speed("ny-streets-from-site", NY, 40, direction="from_site"),
    speed("ny-streets-existing-pickups", PICKUPS._replace(existing=20), 15),
    speed("ny-streets-existing-hotspots", NY._replace(existing=20), 60),
    speed("ny-streets-coverage", PICKUPS, 60, objective="coverage", radius=20_000),
    speed("ny-rivals-cost", RIVALS, 250),
    speed("ny-rivals-regret", RIVALS, 700, criterion="regret"),
    *scale("ny-days", Case("ny", q=365, clients=5000), 20, 0.3),
    *scale("ny-hours", Case("ny", q=8760, clients=5000), 300, 2, sites="nodes"),
    Target("ny-reading", "ny: reading the files and snapping", 40, "units", Bench.reading,
           seeded=False),
    Target("ny-command", "ny, pickups: the whole command, from the files", 34, "units",
           Bench.whole_command, seeded=False),
    *scale("continent-3", Case("continent 3", clients=50_000), 20, 1.5),
    *scale("continent-6", Case("continent 6", clients=100_000), 20, 6),
    Target("continent-reading-memory", "continent 6: reading a DIMACS file", 6, "GB",
           lambda b: b.reading_usage("continent 6")[1], seeded=False),
    Target("continent-reading-time", "the same, for each byte, against continent 3", 1.5, "× time",
           lambda b: b.reading_usage("continent 6")[0] / b.reading_usage("continent 3")[0],
           seeded=False),
    *extract("osm-pbf", ".osm.pbf"),
    *extract("osm-xml", ".osm"),
    speed("chicago-cost", CHICAGO, 250),
    speed("chicago-regret", CHICAGO, 350, criterion="regret"),
    speed("chicago-center", CHICAGO, 1000, objective="center"),
    study("chicago-compare", "compare", 3, lexrob.compare, "cost"),
    study("chicago-leave-out-cost", "64 leave-one-out solves", 8, leave_each_out, "cost"),
    study("chicago-leave-out-regret", "64 leave-one-out solves", 8, leave_each_out, "regret"),
    Target("chicago-profile", f"{CHICAGO}: alpha_profile against solve, top=2000", 3, "× time",
           lambda b: b.against_solve(
               CHICAGO, partial(lexrob.alpha_profile, top=2000), "cost", {"top": 2000})),
    Target("chicago-lengths", f"{CHICAGO}: four sets of lengths against one", 5, "× time",
           lambda b: b.time_growth(CHICAGO, CHICAGO._replace(lengths=4))),
    *scale("sketch-lengths", Case("sketch", q=480, lengths=480), 40_000, 0.5, top=10),
    speed("plans-five", HOURS._replace(candidates=200), 15_000, facilities=5, **TEN_BY_REGRET),
    speed("plans-three", HOURS, 40_000, facilities=3, **TEN_BY_REGRET),
    Target("ny-intervals", "ny, pickups added up: intervals of 30% either way", 600, "units",
           lambda b: b.intervals(PICKUPS)),
    ordered("ordered-centrum", "the 100 largest", np.ones(100)),
    ordered("ordered-linear", "2,000 falling order weights", np.linspace(1, 0, 2000)),
    speed("hub", Case("hub", "noise", 16), 100),
    speed("fused", Case("fused", "noise", 8), 300),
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
           lambda b: startup.help_ratio(b.repeats + 2), seeded=False),
    Target("start-example", "the paper's example, against a cached Numba script", 1.5, "× time",
           lambda b: startup.example_ratio(b.repeats + 2), seeded=False),
    Target("start-first-use", "the same, compiling included", 15, "× time",
           lambda b: startup.first_use_ratio(startup.EXAMPLE, b.repeats), seeded=False),
    Target("start-first-streets", "the same for lower Manhattan", 10, "× time",
           Bench.first_use_on_streets, seeded=False),
    stress("stress-scenarios", Case("grid 100", q=2000)),
    stress("stress-scenarios-tree", Case("tree 100,000", "noise", 1000), limit=2.4),
    stress("stress-ring", Case("even ring", "equal", 8)),
    stress("stress-grid", Case("grid 100", "equal", 8), alpha="50%"),
]  # fmt: skip
