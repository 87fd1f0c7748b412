"""Seeded networks and scenarios, for experiments.

Networks are connected, and their nodes count from 0. The same arguments give the same instance.
`crossing_lines`, `many_intervals` and `many_pseudonodes` are built to be hard for the sweep.
"""

from typing import Any, NamedTuple

import numpy as np

from lexrob._api.network import Network, read_network
from lexrob._base.arrays import Floats, Ints
from lexrob._base.checks import whole_number
from lexrob._base.limits import MAX_EDGES, MAX_NODES, check_memory

__all__ = [
    "Instance",
    "crossing_lines",
    "hotspot_weights",
    "many_intervals",
    "many_pseudonodes",
    "random_network",
    "random_tree",
    "random_weights",
]

_AREAS = 24


class Instance(NamedTuple):
    """The first three arguments of `lexrob.solve`.

    Attributes
    ----------
    network, weights, alpha
        The alpha is one that keeps Find at work up to the last rank.

    Examples
    --------
    >>> import lexrob
    >>> lexrob.solve(*crossing_lines(n=4, m=5, q=3), method="sweep").nodes
    (0, 1, 2, 3)
    """

    network: Network
    weights: Floats
    alpha: float | Floats


def random_tree(n: int, *, reach: int | None = None, seed: int = 0) -> Network:
    """Return a tree with lengths from 1 to 10.

    Parameters
    ----------
    n, seed
        The number of nodes, and the random seed.
    reach
        Each node hangs from one of this many nodes before it. 1 gives a path; None, for any
        earlier node, gives a tree of logarithmic depth.

    Examples
    --------
    >>> [edge[:2] for edge in random_tree(4, reach=1).edges]
    [(0, 1), (1, 2), (2, 3)]
    """
    n, rng = _nodes(n), _random(seed)
    reach = n if reach is None else min(whole_number("reach", reach, 1), n)
    child = np.arange(1, n)
    parent = child - 1 - rng.integers(np.minimum(child, reach))
    return Network.from_edges(parent, child, rng.uniform(1, 10, n - 1))


def random_network(n: int, m: int, *, seed: int = 0) -> Network:
    """Return a random tree with further random edges, with lengths from 1 to 10.

    Parameters
    ----------
    n, m, seed
        The numbers of nodes and edges, and the random seed. Edges are parallel only when m
        exceeds the number of pairs of nodes.

    Examples
    --------
    >>> len(random_network(n=5, m=8).edges)
    8
    """
    n, rng = _nodes(n), _random(seed)
    m = _edges(m, n - 1)
    child = np.arange(1, n)
    first = child * (child - 1) // 2  # pair (u, v) with u < v has the number first[v - 1] + u
    in_tree, total = first + rng.integers(child), n * (n - 1) // 2
    drawn = rng.choice(total, min(m, total), replace=False)
    pairs = np.resize(np.concatenate([in_tree, drawn[~np.isin(drawn, in_tree)]]), m)
    v = np.searchsorted(first, pairs, side="right")
    return Network.from_edges(pairs - first[v - 1], v, rng.uniform(1, 10, m))


def random_weights(network: Any, q: int, *, seed: int = 0) -> Floats:
    """Return independent log-normal weights. The scenarios' costs are close, and cross often.

    Parameters
    ----------
    network, q, seed
        Any network that `lexrob.solve` takes, the number of scenarios, and the random seed.

    Examples
    --------
    >>> random_weights(random_tree(5), q=3).shape
    (5, 3)
    """
    n = len(read_network(network).nodes)
    return _random(seed).lognormal(size=(n, _scenarios(q, n)))


def hotspot_weights(network: Any, q: int, *, seed: int = 0) -> Floats:
    """Return weights like a city's: 70% of the demand stays, and 30% moves among 24 areas.

    An area's demand fades with the distance from its centre. The mean weight is 1.

    Parameters
    ----------
    network, q, seed
        As for `random_weights`.

    Examples
    --------
    >>> hotspot_weights(random_tree(50), q=3).sum(axis=0).round().tolist()
    [50.0, 50.0, 50.0]
    """
    network, rng = read_network(network), _random(seed)
    n = len(network.nodes)
    q = _scenarios(q, n)
    distances = network.distances([network.nodes[i] for i in rng.integers(n, size=_AREAS)])
    areas = np.exp(-distances / (0.15 * distances[np.isfinite(distances)].mean() or 1.0))
    areas /= areas.sum(axis=1, keepdims=True)
    moving = areas.T @ rng.dirichlet(np.full(_AREAS, 0.15), q).T
    staying = rng.lognormal(size=(n, 1))
    weights: Floats = n * (0.7 * staying / staying.sum() + 0.3 * moving)
    return weights


def crossing_lines(n: int, m: int, q: int, *, seed: int = 0) -> Instance:
    """Return an instance in which every two scenarios' costs cross inside every edge.

    Parameters
    ----------
    n, m, q, seed
        The numbers of nodes, edges and scenarios, and the random seed. m = n - 1 gives a tree.

    Examples
    --------
    >>> import lexrob
    >>> len(lexrob.solve(*crossing_lines(n=6, m=9, q=4)).segments)  # alpha admits every site
    9
    """
    n, rng = _nodes(n, 4), _random(seed)
    m, q = _edges(m, n - 1), _scenarios(q, n)
    u, v = _two_stars(n, m, rng)
    # Each edge joins an even node to an odd one, and the scenarios' order is reversed between
    # them. No further edge is a short cut, so the tree alone sets the costs at the nodes.
    rises = (np.arange(q) + rng.uniform(0, 0.9, (2, q))) / q
    shifts = (rises * [[1], [-1]])[np.arange(n) % 2]
    # With unit lengths, the inverse of a tree's distance matrix is (tt' / (n - 1) - Laplacian) / 2,
    # where t = 2 - degree. It gives the change of weights that shifts the costs as wanted.
    tails, heads = u[: n - 1], v[: n - 1]
    degree = np.bincount(np.concatenate([tails, heads]))[:, None]
    change = (2 - degree) * ((2 - degree) * shifts).sum(axis=0) / (n - 1)
    np.subtract.at(change, tails, shifts[tails] - shifts[heads])
    np.subtract.at(change, heads, shifts[heads] - shifts[tails])
    weights = 2 * degree + change / 2
    lengths = np.where(np.arange(m) < n - 1, 1.0, 3.0)
    return Instance(Network.from_edges(u, v, lengths), weights, _above_all(weights, 5.0))


def many_intervals(n: int, m: int, q: int, *, seed: int = 0) -> Instance:
    """Return an instance in which half of the ranks are acceptable on about q / 4 intervals.

    That holds on m - n + 2 edges, where the robust set has about q / 2 segments each. The cost
    lines form a lattice there, whose middle levels zigzag. Alpha, one for each rank, cuts
    through the teeth.

    Parameters
    ----------
    n, m, q, seed
        As for `crossing_lines`.

    Examples
    --------
    >>> many_intervals(n=6, m=9, q=16).alpha.shape
    (16,)
    """
    n, rng = _nodes(n, 4), _random(seed)
    m, q = _edges(m, n - 1), _scenarios(q, n)
    spoke, slope = 2.0**-7, max(q // 4, 1)
    lengths = np.where(np.arange(m) < n - 1, spoke, 1 - 2 * spoke)
    lengths[0] = 1.0  # the hubs are 1 apart, also by way of every further edge
    heights, rising = 1.0 + np.arange(q) // 2, np.arange(q) % 2
    weights = np.zeros((n, q))
    weights[0], weights[1] = heights + slope * rising, heights + slope * (1 - rising)
    crossings = np.linspace(0, 1, 2 * slope + 1)[:, None]
    levels = np.sort(crossings * weights[0] + (1 - crossings) * weights[1])[:, ::-1]
    swing = np.ptp(levels, axis=0)
    alpha = np.where(swing < 0.6, 0.375, swing)  # a tooth is 0.5 high
    return Instance(Network.from_edges(*_two_stars(n, m, rng), lengths), weights, alpha)


def many_pseudonodes(n: int, m: int, q: int, *, seed: int = 0) -> Instance:
    """Return a ring with m - n long chords, each of which has about n distinct pseudonodes.

    Parameters
    ----------
    n, m, q, seed
        As for `crossing_lines`, with m of at least n. The weights are those of `random_weights`.

    Examples
    --------
    >>> import lexrob
    >>> len(lexrob.solve(*many_pseudonodes(n=8, m=12, q=3)).nodes)  # alpha admits every site
    8
    """
    n, rng = _nodes(n, 4), _random(seed)
    m, q = _edges(m, n), _scenarios(q, n)
    around = rng.uniform(1, 2, n)
    u = np.concatenate([np.arange(n), rng.integers(n, size=m - n)])
    span = np.concatenate([np.ones(n, np.int64), n // 2 - rng.integers(n // 16 + 1, size=m - n)])
    lengths = np.concatenate([around, around.sum() * rng.uniform(0.5, 0.6, m - n)])
    network = Network.from_edges(u, (u + span) % n, lengths)
    weights = random_weights(network, q, seed=seed)
    return Instance(network, weights, _above_all(weights, around.sum()))


def _two_stars(n: int, m: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Join hubs 0 and 1, hang odd nodes from 0 and even ones from 1, then link odd to even."""
    others = np.arange(1, n)
    even, odd = others[1::2], others[2::2]
    total, links = len(even) * len(odd), m - (n - 1)
    pairs = np.resize(rng.choice(total, min(links, total), replace=False), links)
    u = np.concatenate([1 - others % 2, odd[pairs % len(odd)]])
    return u, np.concatenate([others, even[pairs // len(odd)]])


def _above_all(weights: Floats, farthest: float) -> float:
    """Return more than any site costs, when no node is farther than that from it."""
    return float(weights.sum(axis=0).max() * farthest)


def _nodes(n: int, least: int = 2) -> int:
    return whole_number("n", n, least, MAX_NODES)


def _edges(m: int, least: int) -> int:
    return whole_number("m", m, least, MAX_EDGES)


def _scenarios(q: int, n: int) -> int:
    q = whole_number("q", q, 1)
    check_memory(32 * n * q, f"making {n:,} by {q:,} weights", "Use a smaller n or q.")
    return q


def _random(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number("seed", seed, 0))
