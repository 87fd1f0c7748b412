"""Public networks with direction, against SciPy on a graph that is built here from the files."""

import gzip
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

import lexrob
from tests.streets import DIRECTIONS, Streets

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
FILES = {
    "manhattan": "nyc/lower_manhattan.graphml",
    "helsinki": "osm/helsinki_centre.graphml",
    "anaheim": "tntp/Anaheim_net.tntp",
    "chicago": "tntp/ChicagoRegional_net.tntp.gz",
}
CLIENTS = 120


def arcs_of(path):
    """Return the rows (tail, head, length), and the first node that paths may pass."""
    if path.suffix == ".graphml":
        arcs = nx.read_graphml(path, force_multigraph=True).edges(data="length")
        return [(int(u), int(v), float(length)) for u, v, length in arcs], 0
    text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
    rows = [line.split() for line in text.splitlines() if line.strip()[:1].isdigit()]
    first = int(re.search(r"<FIRST THRU NODE>\s*(\d+)", text)[1])
    return [(int(row[0]), int(row[1]), float(row[3])) for row in rows], first


@pytest.fixture(scope="module", params=FILES)
def city(request, data):
    """The network, the ids of its linked nodes, and one-way streets with demand on those."""
    path = data / FILES[request.param]
    arcs, first = arcs_of(path)
    tails, heads, length = map(np.array, zip(*arcs, strict=True))
    ids, ends = np.unique(np.r_[tails, heads], return_inverse=True)
    (u, v), n, zones = ends.reshape(2, -1), len(ids), np.flatnonzero(ids < first)
    through = ~np.isin(u, zones) & ~np.isin(v, zones)
    graph = csr_array((np.ones(through.sum()), (u[through], v[through])), (n, n))
    parts = connected_components(graph, connection="strong")[1]
    core = parts == np.bincount(parts).argmax()
    linked = np.intersect1d(u[core[v]], v[core[u]])  # the core, and the zones on it
    rng, weights = np.random.default_rng(0), np.zeros((n, 4))
    weights[rng.choice(linked, CLIENTS, replace=False)] = rng.exponential(10, (CLIENTS, 4))
    streets = Streets(u, v, length, np.full(len(u), np.inf), weights, zones)
    return lexrob.read_network(path), ids, streets


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_every_node_agrees_with_scipy(city, direction):
    network, ids, streets = city
    clients = np.flatnonzero(streets.weights.any(axis=1))
    weights = streets.weights[clients]
    opposite = {"to_site": "from_site", "from_site": "to_site"}.get(direction, direction)
    plain = streets.asking(direction=opposite).distances(clients).T
    radius = 1.0001 * float(np.quantile(plain[np.isfinite(plain)], 0.15))
    demand = pd.DataFrame(weights, index=ids[clients], columns=list("abcd"))
    for existing in [], clients[:3]:
        distances = np.minimum(plain, plain[existing].min(axis=0, initial=np.inf))
        for objective, costs in {
            "median": np.column_stack([(distances * w).sum(axis=1) for w in weights.T]),
            "center": np.column_stack([(distances * w).max(axis=1) for w in weights.T]),
            "coverage": (distances > radius) @ weights,
        }.items():
            ranked = -np.sort(-costs, axis=1)
            needed = (ranked - ranked.min(axis=0)).max(axis=1)
            result = lexrob.solve(
                network,
                demand,
                top=10,
                sites="nodes",
                direction=direction,
                existing=ids[existing],
                objective=objective,
                radius=radius if objective == "coverage" else None,
            )
            slack = 1e-10 * ranked[:, 0].min()
            assert result.ideal == pytest.approx(ranked.min(axis=0), rel=1e-10)
            assert result.alpha_min == pytest.approx(needed.min(), abs=slack)
            assert sorted(result.nodes) == ids[needed <= np.sort(needed)[9] + slack].tolist()
