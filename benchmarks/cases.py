"""The instances of the targets, by name."""

import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import lexrob
from benchmarks import workloads as w
from benchmarks.measure import UnavailableError

NY_ARCS, NY_PLACES = "dimacs/USA-road-d.NY.gr.gz", "dimacs/USA-road-d.NY.co.gz"
NY_PICKUPS = "nyc/region_pickups_by_hour.csv"


def data(name: str) -> Path:
    if not (w.DATA / name).exists():
        raise UnavailableError(f"set LEXROB_DATA to a folder with {name}")
    return w.DATA / name


@cache
def _road(name: str) -> w.Graph:
    return (w.read_tntp if name.startswith("tntp") else w.read_dimacs)(data(name))


@cache
def _pickups() -> w.Floats:
    data(NY_PLACES), data(NY_PICKUPS)
    return w.ny_pickups()


@cache
def _manhattan() -> tuple[w.Graph, w.Floats]:
    """Lower Manhattan without direction, and its pickups by hour."""
    with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
        network = lexrob.read_network(data("nyc/lower_manhattan.graphml"))
        demand = lexrob.read_demand(data("nyc/lower_manhattan_node_weights_by_hour.csv"), network)
    u, v, _, length = map(np.array, zip(*network.edges, strict=True))
    return w.simplify(u, v, length), demand.weights[np.argsort(network.nodes)]


def _continent(side: int, seed: int) -> w.Graph:
    data(NY_ARCS), data(NY_PLACES)
    return w.continent(side, seed)


GRAPHS: dict[str, Callable[[int], w.Graph]] = {
    "ny": lambda _: _road(NY_ARCS),
    "manhattan": lambda _: _manhattan()[0],
    "chicago": lambda _: _road("tntp/ChicagoRegional_net.tntp.gz"),
    "sketch": lambda _: _road("tntp/ChicagoSketch_net.tntp"),
    "continent 3": partial(_continent, 3),
    "continent 6": partial(_continent, 6),
    "hub": partial(w.hub, 20_000),
    "fused": partial(w.fused, 200),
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
    "pickups": lambda *_: _pickups(),
    "hours": lambda *_: _manhattan()[1],
    "hotspots": w.hotspots,
    "rivals": w.rivals,
    "noise": w.noise,
    "equal": lambda graph, q, _: np.ones((graph.n, q)),
}


class Case(NamedTuple):
    """An instance, by its keys in GRAPHS and WEIGHTS."""

    graph: str
    weights: str = "hotspots"
    q: int = 64
    clients: int = 0
    """If not 0, hotspots lie at this many nodes only, and are passed as a sparse matrix."""
    lengths: int = 0
    """The sets of lengths. In each, every edge is 1 to 1.5 times as long."""
    existing: int = 0
    """The existing facilities, at random nodes."""
    candidates: int = 0
    """If not 0, so many random nodes are the only sites."""

    def __str__(self) -> str:
        demand = f"{self.weights} at {self.clients:,} nodes" if self.clients else self.weights
        lengths = f", {self.lengths} sets of lengths" * bool(self.lengths)
        existing = f", {self.existing} existing facilities" * bool(self.existing)
        sites = f", {self.candidates:,} candidates" * bool(self.candidates)
        return f"{self.graph}, {demand}, q = {self.q:,}{lengths}{existing}{sites}"

    def demand(self, graph: w.Graph, seed: int) -> Any:
        if self.clients:
            return w.towns(graph, self.clients, self.q, seed)
        return np.ascontiguousarray(WEIGHTS[self.weights](graph, self.q, seed))

    def options(self, graph: w.Graph, seed: int) -> dict[str, Any]:
        rng, options = np.random.default_rng(seed), {}
        if self.lengths:
            sets = graph.length[:, None] * rng.uniform(1, 1.5, (len(graph.u), self.lengths))
            options["scenario_lengths"] = sets.take(np.arange(self.q) % self.lengths, axis=1)
        if self.existing:
            options["existing"] = rng.choice(graph.n, self.existing, replace=False).tolist()
        if self.candidates:
            options["sites"] = rng.choice(graph.n, self.candidates, replace=False)
        return options


def write_dimacs(graph: w.Graph, path: Path) -> None:
    """Write both arcs of each edge. The lengths must be whole numbers."""
    with path.open("w") as file:
        file.write(f"p sp {graph.n} {2 * len(graph.u)}\n")
        for first in range(0, len(graph.u), 2**16):
            u, v, length = (column[first : first + 2**16] for column in graph[1:])
            arcs = np.column_stack([u + 1, v + 1, length, v + 1, u + 1, length]).astype(np.int64)
            file.write("a %d %d %d\n" * (2 * len(u)) % tuple(arcs.ravel().tolist()))
