"""Time lexrob beside other tools, and check that the answers agree.

    python -m benchmarks.peers [NETWORK ...] [--demand FILE] [-q 64] [--seconds 15] [--only PEER]
                               [--one-way]

A network is a DIMACS or TNTP file, taken as undirected and without its zones; by default three are
generated. With --one-way, some random streets become one-way, and trips go to the site. Every node
has demand, with hotspots, unless a file is named. The exit status is 1 if an answer differs.
"""

import argparse
import multiprocessing
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

import lexrob
from benchmarks import by_hand, measure
from benchmarks import workloads as w
from benchmarks.measure import THREADS, OneWay, Streets, direction_of, figure, race, solve, timed

CLOSE = 1e-9
"""Answers agree when they differ by less than this share of the largest cost compared."""
TOP = 20
MODEL_SIDE = 80
"""The most clients, and the most candidates, in spopt's model."""
NOTES = """
Only lexrob answers for points inside edges: the other tools answer for nodes only. All use two
cores. A time marked * is extrapolated, and its answer was checked on the part that was run.
spopt finds each scenario's 1-median and no robust set. It is given the distances for nothing, and
its time is scaled in proportion to the model's variables, which flatters it."""


class Trial(NamedTuple):
    seconds: float
    agrees: bool
    part: str = ""
    """What was run, if the time is extrapolated from it."""


def workers(count: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


def only_at(nodes: w.Ints, weights: w.Floats) -> w.Floats:
    """Return weights without the demand of all other nodes."""
    kept = np.zeros_like(weights)
    kept[nodes] = weights[nodes]
    return kept


def clients_of(weights: w.Floats) -> w.Ints:
    """The nodes with demand, shuffled so that the first few are a fair sample."""
    return np.random.default_rng(0).permutation(np.flatnonzero(weights.any(axis=1)))


def same_nodes(graph: Streets, weights: w.Floats, ideal: w.Floats, alphas: w.Floats) -> bool:
    """Compare the ideal, alpha_min and a robust set with lexrob's for nodes."""
    ours, slack = solve(graph, weights, sites="nodes", top=TOP), CLOSE * ideal[0]
    member = np.isin(np.arange(graph.n), ours.nodes)
    return bool(
        np.abs(np.r_[ours.ideal - ideal, ours.alpha_min - alphas.min()]).max() <= slack
        and (alphas[member] <= ours.alpha + slack).all()
        and (alphas[~member] >= ours.alpha - slack).all()
    )


def searching(
    build: Callable[[Streets], by_hand.Search], graph: Streets, weights: w.Floats, seconds: float
) -> Trial:
    clients = clients_of(weights)
    parts = np.array_split(clients, min(THREADS, len(clients)))
    with workers(THREADS) as pool:
        jobs = [pool.submit(by_hand.add_up, build, graph, p, weights[p], seconds) for p in parts]
        shares = [job.result() for job in jobs]
    ranking, answer = timed(lambda: by_hand.rank(sum(share.costs for share in shares)))
    done = np.concatenate([share.sources for share in shares])
    rate = sum(len(share.sources) / share.searching for share in shares)
    return Trial(
        min(share.building for share in shares) + len(clients) / rate + ranking,
        same_nodes(graph, only_at(done, weights), *answer),
        f"{len(done):,} of {len(clients):,} searches" if len(done) < len(clients) else "",
    )


def p_median(graph: Streets, weights: w.Floats, _: float) -> Trial:
    column = weights[:, [weights.sum(axis=0).argmax()]]
    clients = clients_of(column)[:MODEL_SIDE]
    sites = np.random.default_rng(1).permutation(graph.n)[:MODEL_SIDE]
    network = measure.network_of(graph)
    with workers(1) as pool:
        distances = dijkstra(graph.matrix(), indices=clients)[:, sites]
        seconds, least = pool.submit(by_hand.spopt_median, distances, column[clients, 0]).result()
    options = {"sites": sites, "direction": direction_of(graph)}
    (ours,) = lexrob.Problem(network, only_at(clients, column), **options).scenario_optima
    models = np.count_nonzero(weights) * graph.n / distances.size
    return Trial(
        seconds * max(models / THREADS, 1),
        abs(ours - least) <= 1e-6 * ours,  # the solvers' own tolerance
        f"one scenario, {len(clients)} clients by {len(sites)} sites" if models > 1 else "",
    )


def growing_parts(graph: w.Graph, centre: int) -> Iterator[w.Graph]:
    """Yield ever larger neighbourhoods of a node, and at last the whole. Ids are positions."""
    place = dijkstra(graph.matrix(), indices=centre).argsort().argsort()
    size = 1000
    while size < graph.n:
        kept = (place[graph.u] < size) & (place[graph.v] < size)
        yield w.simplify(graph.u[kept], graph.v[kept], graph.length[kept])
        size *= 2
    yield graph._replace(ids=np.arange(graph.n))


def sweep(graph: w.Graph, weights: w.Floats, seconds: float) -> Trial:
    """Sweep the largest part that the seconds allow, and scale by mn, or by n on a tree."""

    def size(part: w.Graph) -> int:
        return part.n * (1 if len(graph.u) < graph.n else len(part.u))

    taken, last = 0.0, graph
    for part in growing_parts(graph, int(weights.sum(axis=1).argmax())):
        if taken * size(part) / size(last) > seconds:
            break
        last = part
        taken, swept = timed(partial(solve, part, weights[part.ids], method="sweep"))
    ours = solve(last, weights[last.ids])
    gaps = np.r_[ours.ideal - swept.ideal, ours.alpha_min - swept.alpha_min]
    return Trial(
        taken * size(graph) / size(last),
        np.abs(gaps).max() <= CLOSE * ours.ideal[0]
        and ours.nodes == swept.nodes
        and [s.edge for s in ours.segments] == [s.edge for s in swept.segments],
        f"{last.n:,} of {graph.n:,} nodes" if last.n < graph.n else "",
    )


PEERS: dict[str, tuple[str, Callable[..., Trial]]] = {
    "scipy": ("SciPy with NumPy", partial(searching, by_hand.scipy_search)),
    "edsger": ("edsger with NumPy", partial(searching, by_hand.edsger_search)),
    "igraph": ("igraph with NumPy", partial(searching, by_hand.igraph_search)),
    "networkx": ("NetworkX with NumPy", partial(searching, by_hand.networkx_search)),
    "spopt": ("spopt, p-median with p = 1", p_median),
    "sweep": ('lexrob, method="sweep"', sweep),
}


def compare(name: str, graph: Streets, weights: w.Floats, peers: list[str], seconds: float) -> bool:
    """Print one instance's table, and return whether all answers agree."""
    print(
        f"\n{name}: {graph.n:,} nodes, {len(graph.u):,} edges, {weights.shape[1]:,} scenarios, "
        f"demand at {len(clients_of(weights)):,} nodes\n"
    )
    measure.print_header("Tool", "Seconds", "Times lexrob's", "Answer", "Extrapolated from")
    (ours,), agreed = race(partial(solve, graph, weights), repeats=3), True
    measure.print_row(["lexrob", figure(ours), "1", "", ""])
    if isinstance(graph, OneWay):  # the nodes of a neighbourhood may not reach each other
        peers = [peer for peer in peers if peer != "sweep"]
    for title, peer in map(PEERS.__getitem__, peers):
        try:
            # A part of the demand may leave scenarios empty, which is no cause for a note.
            with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
                trial = peer(graph, weights, seconds)
        except ImportError as error:
            cells = ["", "", f'no {error.name}: pip install ".[peers]"', ""]
        except BrokenProcessPool:
            cells = ["", "", "its process crashed", ""]
        else:
            times = [
                figure(t) + "*" * bool(trial.part) for t in (trial.seconds, trial.seconds / ours)
            ]
            cells = [*times, "agrees" if trial.agrees else "**differs**", trial.part]
            agreed &= trial.agrees
        measure.print_row([title, *cells])
    return agreed


def generated() -> Iterator[tuple[str, w.Graph, bool]]:
    streets = w.grid(100)
    lengths = np.random.default_rng(1).uniform(1, 2, len(streets.u))
    for one_way in False, True:
        yield "A grid with random lengths", streets._replace(length=lengths), one_way
    yield "A tree", w.tree(20_000, 1, reach=50), False


def read_graph(path: Path) -> w.Graph:
    if not {".gr", ".tntp"} & set(path.suffixes):
        raise lexrob.InputError(f"{path}: a network must be a .gr or a .tntp file, gzipped or not")
    return (w.read_tntp if ".tntp" in path.suffixes else w.read_dimacs)(path)


def read_weights(demand: Path, path: Path, graph: w.Graph) -> w.Floats:
    """Read demand as lexrob does, snapping points to nodes, and keep the graph's own nodes."""
    with warnings.catch_warnings(action="ignore", category=lexrob.InputWarning):
        network = lexrob.read_network(path)
        weights = lexrob.read_demand(demand, network).weights
    row_of = {node: row for row, node in enumerate(network.nodes)}
    kept = weights[[row_of[node] for node in graph.ids.tolist()]]
    if np.count_nonzero(kept) < np.count_nonzero(weights):
        raise lexrob.InputError(f"{demand} has demand outside the network's largest component")
    return kept


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", nargs="*", type=Path, metavar="NETWORK")
    parser.add_argument("--demand", type=Path, help="any file that lexrob.read_demand takes")
    parser.add_argument("-q", type=int, default=64, help="scenarios, without --demand")
    parser.add_argument("--seconds", type=float, default=15, help="to run each peer for")
    parser.add_argument("--only", action="append", choices=PEERS, help="can be repeated")
    parser.add_argument("--one-way", action="store_true", help="make some streets one-way")
    asked = parser.parse_args(arguments)
    if asked.one_way and not asked.networks:
        parser.error("--one-way needs a NETWORK")
    if asked.demand and len(asked.networks) != 1:
        parser.error("--demand needs one NETWORK")
    if asked.q < 1 or not asked.seconds > 0:
        parser.error("-q and --seconds must be positive")
    try:
        graphs = [(path.name, read_graph(path), asked.one_way) for path in asked.networks]
        demand = asked.demand and read_weights(asked.demand, asked.networks[0], graphs[0][1])
    except (OSError, ValueError) as error:
        parser.error(str(error))

    measure.warm_up()
    print(f"{measure.machine()}.")
    agreed = True
    for name, graph, one_way in graphs or generated():
        weights = w.hotspots(graph, asked.q, 1) if demand is None else demand
        title = name + ", with one-way streets" * one_way
        streets = OneWay.of(graph, 1) if one_way else graph
        agreed &= compare(title, streets, weights, asked.only or list(PEERS), asked.seconds)
    print(NOTES)
    return int(not agreed)


if __name__ == "__main__":
    raise SystemExit(main())
