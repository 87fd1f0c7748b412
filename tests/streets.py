"""Seeded instances with directions, zones and existing facilities, and their costs by SciPy."""

import pickle
from dataclasses import dataclass, field, replace

import numpy as np
from cachetools import LRUCache, cached
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import lexrob
from tests.instances import sizeable

DIRECTIONS = ("to_site", "from_site", "round_trip")
OBJECTIVES = ("median", "center", "coverage")


@cached(LRUCache(2**27, lambda found: found.nbytes), key=lambda *given: pickle.dumps(given))
def directed_distances(n, tails, heads, lengths, zones, sources):
    """Zones get a second node that has their arcs out, and from which searches start."""
    kept = np.isfinite(lengths)
    start = np.arange(n) + n * np.isin(np.arange(n), zones)
    order = np.argsort(lengths[kept], kind="stable")
    pairs, first = np.unique((start[tails] * 2 * n + heads)[kept][order], return_index=True)
    graph = csr_array((lengths[kept][order][first], divmod(pairs, 2 * n)), (2 * n, 2 * n))
    found = dijkstra(graph, indices=start[sources])[:, :n].copy()
    found[np.arange(len(sources)), sources] = 0
    found.flags.writeable = False  # each objective and direction asks for the same searches
    return found


@dataclass(frozen=True, eq=False)
class Streets:
    u: np.ndarray
    v: np.ndarray
    length: np.ndarray
    reverse: np.ndarray
    weights: np.ndarray
    zones: list = field(default_factory=list)
    options: dict = field(default_factory=dict)

    def network(self):
        nodes = range(len(self.weights))
        return lexrob.Network.from_edges(
            self.u, self.v, self.length, nodes, self.reverse, self.zones
        )

    def asking(self, **options):
        return replace(self, options=self.options | options)

    def problem(self, network=None, **options):
        return lexrob.Problem(network or self.network(), self.weights, **self.options | options)

    def distances(self, sites):
        """(sites, nodes), in the direction that is asked for."""
        tails, heads, n = np.r_[self.u, self.v], np.r_[self.v, self.u], len(self.weights)
        direction, lengths = (
            self.options.get("direction", "ignore"),
            np.r_[self.length, self.reverse],
        )
        if direction == "ignore":
            return directed_distances(n, tails, heads, np.tile(self.length, 2), [], sites)
        legs = {"from_site": [(tails, heads)], "to_site": [(heads, tails)]}
        legs = legs.get(direction, [(tails, heads), (heads, tails)])
        return sum(directed_distances(n, *leg, lengths, self.zones, sites) for leg in legs)

    def costs(self, sites=None):
        """(sites, scenarios); all infinite for a site that some demand has no path with."""
        distances = self.distances(np.arange(len(self.weights)) if sites is None else sites)
        if existing := self.options.get("existing"):
            distances = np.minimum(distances, self.distances(np.array(existing)).min(axis=0))
        objective, clients = self.options.get("objective", "median"), self.weights.any(axis=1)
        distances, weights = distances[:, clients], self.weights[clients]
        if objective == "coverage":
            return (distances > self.options["radius"] * (1 + 1e-12)) @ weights
        served, finite = np.isfinite(distances).all(axis=1), np.nan_to_num(distances, posinf=0)
        costs = finite @ weights
        if objective == "center":
            costs = np.column_stack([(finite * column).max(axis=1) for column in weights.T])
        if objective == "ordered":
            terms = self.options["order_weights"][: len(weights)]
            ranked = np.sort(finite[:, :, None] * weights, axis=1)[:, ::-1]
            costs = (ranked[:, : len(terms)] * terms).sum(axis=1)
        return np.where(served[:, None], costs, np.inf)

    def cut(self, edges, fractions):
        """Make a point of each of some distinct edges a node. They follow the others, in order."""
        new, v = len(self.weights) + np.arange(len(edges)), self.v.copy()
        v[edges], shares = new, np.ones(len(v))
        shares[edges] = fractions
        length, reverse = (
            np.r_[way * shares, way[edges] * (1 - fractions)] for way in (self.length, self.reverse)
        )
        weights = np.pad(self.weights, ((0, len(edges)), (0, 0)))
        u, v = np.r_[self.u, new], np.r_[v, self.v[edges]]
        return Streets(u, v, length, reverse, weights, self.zones, self.options)

    def costs_inside(self, edges, fractions):
        return self.cut(edges, fractions).costs(len(self.weights) + np.arange(len(edges)))


def order_weights(rng, n, q):
    """A trimmed mean, the 20 largest, a center with some median, and a few of any size."""
    rank = np.arange(n)
    kinds = [
        (rank >= 3) & (rank < n // 2),
        rank < 20,
        0.01 + (rank == 0),
        rng.random(n) * (rank < 9),
    ]
    return np.column_stack([kinds[s % 4] for s in range(q)])


def streets(seed, direction, objective, n=600, q=4, graph="road", existing=None):
    """Large enough to be contracted and screened. Some nodes cannot serve the demand."""
    rng = np.random.default_rng(seed)
    plain = sizeable(graph, ["hotspots", "rivals", "sparse"][seed % 3], n, q, seed)
    u, v, length = map(np.array, zip(*plain.edges, strict=True))
    reverse = length * rng.choice([1, 1, 1, 0.75, 1.5], len(u))
    reverse[rng.random(len(u)) < 0.1] = np.inf
    zones = rng.choice(plain.n, 25 * (seed % 2), replace=False).tolist()
    found = Streets(u, v, length, reverse, plain.weights.copy(), zones, {"direction": "round_trip"})
    served = np.isfinite(found.distances(np.setdiff1d(rng.choice(plain.n, 12), zones)))
    found.weights[~served[served.sum(axis=1).argmax()]] = 0
    found = found.asking(direction=direction, objective=objective)
    if objective == "coverage":
        found = found.asking(radius=float(np.ceil(length.mean()) * rng.choice([4, 7])))
    if objective == "ordered":
        found = found.asking(order_weights=order_weights(rng, plain.n, q))
    if (seed % 4 > 1) if existing is None else existing:
        found = found.asking(existing=rng.choice(plain.n, 3).tolist())
    return found
