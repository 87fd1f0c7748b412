"""Small problems that together call every kernel, with the types that real problems have."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lexrob import Network, Problem, generators, read_demand, read_network, solve, solve_plans
from lexrob._base.arrays import Floats, Ints


def _grid(side: int) -> tuple[Ints, Ints, Floats]:
    node = np.arange(side * side).reshape(side, side)
    u, v = np.append(node[:, :-1], node[:-1]), np.append(node[:, 1:], node[1:])
    return u, v, np.random.default_rng(0).uniform(1, 2, len(u))


def _files() -> None:
    with TemporaryDirectory() as folder:
        arcs, nodes, points = (Path(folder, name) for name in ("a.gr", "a.co", "points.csv"))
        arcs.write_text("p sp 2 2\na 1 2 5\na 2 1 5\n")
        nodes.write_text("p aux sp co 2\nv 1 0 0\nv 2 3 4\n")
        points.write_text("x,y,early,late\n0,0,1,2\n3,4,2,1\n")
        network = read_network(arcs)
        solve(network, read_demand(points, network))


def _streets_and_trees() -> None:
    for network in Network.from_edges(*_grid(100)), generators.random_tree(5000, reach=50):
        weights = generators.hotspot_weights(network, 32)
        solve(network, weights, criterion="regret", top=100)
        solve(network, weights, objective="center")


def _one_way_streets() -> None:
    u, v, length = _grid(60)
    network = Network.from_edges(u, v, length, reverse_length=length[::-1])
    weights = generators.hotspot_weights(network, 8)
    solve(network, weights, direction="round_trip", top=20, existing=[0, 1830])
    solve(network, weights, direction="round_trip", top=20, objective="coverage", radius=20)


def _few_clients() -> None:
    network = generators.random_network(3000, 6000)
    solve(network, generators.random_weights(network, 32) * (np.arange(3000) % 50 == 0)[:, None])


def _prepared_network() -> None:
    network = Network.from_edges(*_grid(30)).prepare()
    weights = generators.hotspot_weights(network, 32)
    solve(network, weights)
    solve(network, weights, sites="nodes")


def _scenario_lengths() -> None:
    u, v, length = _grid(30)
    network = Network.from_edges(u, v, length)
    lengths = length[:, None] * np.random.default_rng(0).uniform(1, 1.5, (len(u), 32))
    solve(network, generators.hotspot_weights(network, 32), scenario_lengths=lengths, top=10)


def _ordered() -> None:
    network = Network.from_edges(*_grid(8))
    solve(
        network, generators.hotspot_weights(network, 2), objective="ordered", order_weights=[2, 1]
    )


def _plans() -> None:
    network = Network.from_edges(*_grid(15))
    solve_plans(Problem(network, generators.hotspot_weights(network, 8)), 4, top=3)


def _sweep() -> None:
    solve(*generators.many_intervals(16, 64, 64), method="sweep")


SAMPLES = (
    _files,
    _streets_and_trees,
    _one_way_streets,
    _few_clients,
    _prepared_network,
    _scenario_lengths,
    _ordered,
    _plans,
    _sweep,
)
