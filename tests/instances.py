"""Seeded instances: tiny ones that are full of ties, and ones large enough to be screened."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

import lexrob
from benchmarks import workloads
from lexrob._model.demand import EdgeDemand

CRITERIA = ("cost", "regret", "relative_regret")
OBJECTIVES = ("median", "center")
SITES = ("network", "nodes", "candidates")


@dataclass(frozen=True, eq=False)
class Instance:
    n: int
    edges: list
    """Rows of (u, v, length)."""
    weights: np.ndarray
    inside: list = field(default_factory=list)
    """Demand inside edges, as rows of (edge, offset, weights)."""
    options: dict = field(default_factory=dict)

    def network(self):
        columns = ([edge[column] for edge in self.edges] for column in range(3))
        return lexrob.Network.from_edges(*columns, nodes=range(self.n))

    def demand(self):
        if not self.inside:
            return self.weights
        edges, offsets, weights = zip(*self.inside, strict=True)
        inside = EdgeDemand(np.array(edges), np.array(offsets, float), np.array(weights, float))
        return lexrob.Demand(self.weights, tuple(range(self.weights.shape[1])), on_edges=inside)

    def problem(self, network=None, **options):
        return lexrob.Problem(network or self.network(), self.demand(), **self.options | options)

    def asking(self, **options):
        return replace(self, options=self.options | options)

    def keeping(self, scenarios):
        """Return the instance with some scenarios, in that order; None keeps them all."""
        kept = slice(None) if scenarios is None else scenarios
        inside = [(edge, at, np.array(row)[kept].tolist()) for edge, at, row in self.inside]
        new = replace(self, weights=self.weights[:, kept], inside=inside)
        lengths = self.options.get("scenario_lengths")
        return new if lengths is None else new.asking(scenario_lengths=lengths[:, kept])

    @property
    def lengths(self):
        return np.array([length for _, _, length in self.edges], float)


def tiny(seed):
    """Any feature may occur. Small whole numbers make for exact ties."""
    rng = np.random.default_rng(seed)
    n, q, most = int(rng.integers(2, 7)), int(rng.integers(1, 5)), int(rng.choice([2, 3, 9]))
    pairs = [(int(rng.integers(node)), node) for node in range(1, n)]
    pairs += rng.integers(n, size=(rng.choice([0, 0, 1, 2, 3]), 2)).tolist()
    weights = rng.integers(most + 1, size=(n, q)) * (rng.random((n, q)) < rng.choice([0.6, 1]))
    weights[0, 0] += not weights.any()
    if q > 1 and rng.random() < 0.15:
        weights[:, -1] = 0 if weights[:, :-1].any() and rng.random() < 0.6 else weights[:, -1]
    edges = [(u, v, float(rng.integers(1, most + 1) * (rng.random() > 0.1))) for u, v in pairs]
    inside = [
        (edge, edges[edge][2] * rng.integers(1, 4) / 4, rng.integers(most + 1, size=q).tolist())
        for edge in rng.integers(len(edges), size=rng.choice([0, 0, 1, 3])).tolist()
        if edges[edge][2]
    ]
    if rng.random() < 0.2:  # an island and a lone node, both without demand
        edges.append((n, n + 1, 1.0))
        weights = np.vstack([weights, np.zeros((3, q))])
    label = rng.permutation(len(weights))
    edges = [(int(label[u]), int(label[v]), length) for u, v, length in edges]

    options = {"objective": str(rng.choice(OBJECTIVES)), "criterion": str(rng.choice(CRITERIA))}
    candidates = rng.choice(label[:n], 3).tolist() + label[n:].tolist()
    options["sites"] = ["network", "network", "network", "nodes", candidates][rng.integers(5)]
    if rng.random() < 0.3:
        options["ranks"] = int(rng.integers(1, q + 1))
    if rng.random() < 0.3:
        factors = rng.choice([0, 1, 1, 1, 1, 2, 2, 3], (len(edges), 2))[:, rng.integers(2, size=q)]
        options["scenario_lengths"] = np.array([length for *_, length in edges])[:, None] * factors
    return Instance(len(label), edges, weights[label.argsort()].astype(float), inside, options)


def road_like(n, seed):
    """A plane graph with about 1.35 edges a node."""
    rng = np.random.default_rng(seed)
    xy = rng.random((n, 2)) * 1000
    corners = Delaunay(xy).simplices
    u, v = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    full = workloads.simplify(u, v, np.hypot(*(xy[u] - xy[v]).T))
    tree = minimum_spanning_tree(coo_array((full.length, (full.u, full.v)), shape=(n, n))).tocoo()
    more = rng.random(len(full.u)) < 0.18
    u, v = np.r_[tree.row, full.u[more]], np.r_[tree.col, full.v[more]]
    return workloads.simplify(u, v, np.r_[tree.data, full.length[more]])


GRAPHS = {
    "road": road_like,
    "tree": lambda n, seed: workloads.tree(n, seed, reach=20),
    "expander": workloads.expander,
    "even ring": lambda n, seed: workloads.ring(n, seed)._replace(length=np.ones(n)),
    "even grid": lambda n, _: workloads.grid(round(n**0.5)),
    "messy": road_like,
    "mixed scales": road_like,
}
DEMANDS = ("hotspots", "rivals", "noise", "sparse", "few", "even")


def sizeable(graph="road", demand="hotspots", n=300, q=4, seed=0):
    """A network past the size up to which every node is simply searched."""
    rng, shape = np.random.default_rng(seed), GRAPHS[graph](n, seed)
    n, u, v, length = shape.n, shape.u, shape.v, shape.length
    if demand == "even":
        weights = np.ones((n, q)) * rng.integers(1, 3, q)
    elif demand in ("sparse", "few"):
        clients = rng.choice(n, n // 8 if demand == "sparse" else 7, replace=False)
        weights = np.zeros((n, q))
        weights[clients] = rng.integers(1, 10, (len(clients), q))
    else:
        weights = getattr(workloads, demand)(shape, q, seed)
    if graph == "messy":  # parallel edges, self-loops and zero lengths
        twice, loops = rng.choice(len(u), n // 5), rng.choice(n, n // 5)
        u, v = np.r_[u, v[twice], loops], np.r_[v, u[twice], loops]
        length = np.r_[length, length[twice] * rng.choice([1, 3], len(twice)), length[loops]]
        length = np.ceil(length / 20) * (rng.random(len(u)) > 0.1)
    if graph == "mixed scales":
        length = length * 10.0 ** rng.uniform(-3, 3, len(u))
        weights = weights * 10.0 ** rng.uniform(-2, 2, (n, 1))
    return Instance(n, list(zip(u.tolist(), v.tolist(), length.tolist(), strict=True)), weights)


def with_sites(instance, sites, seed=0):
    candidates = np.random.default_rng(seed).choice(instance.n, instance.n // 5).tolist()
    return instance.asking(sites=candidates if sites == "candidates" else sites)


def with_scenario_lengths(instance, seed=0):
    """The scenarios take turns with three sets of lengths, one of them the network's own."""
    factors = np.random.default_rng(seed).choice([0.5, 1, 1, 1.5, 4], (len(instance.edges), 3))
    factors[:, 1] = 1
    turns = np.arange(instance.weights.shape[1]) % 3
    return instance.asking(scenario_lengths=instance.lengths[:, None] * factors[:, turns])


def with_demand_inside(instance, seed=0):
    rng, lengths = np.random.default_rng(seed), instance.lengths
    rows = instance.weights[instance.weights.any(axis=1)]
    edges = rng.choice(np.flatnonzero(lengths), len(rows) // 3).tolist()
    inside = [(e, lengths[e] * rng.integers(1, 8) / 8, rng.choice(rows).tolist()) for e in edges]
    return replace(instance, inside=inside)
