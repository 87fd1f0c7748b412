"""A benchmark for each kernel: ``pytest benchmarks/test_kernels.py``.

The arguments are those of the kernel's largest call in some real solves, so they have the shapes
and values that matter. A kernel that no solve calls from Python needs an entry in `direct_calls`.
"""

import sys
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pytest

import lexrob
from benchmarks import workloads as w
from benchmarks.measure import network_of, solve
from lexrob import generators
from lexrob.kernels import KERNELS


def arrays_in(value):
    if isinstance(value, tuple):
        return [array for item in value for array in arrays_in(item)]
    return [value] if isinstance(value, np.ndarray) else []


def size_of(arguments):
    return sum(array.size for array in arrays_in(arguments))


class Call:
    """Arguments, which can be put back as they were after a kernel has written to them."""

    def __init__(self, *arguments):
        self.arguments = arguments
        self._saved = [(a, a.copy()) for a in arrays_in(arguments) if a.flags.writeable]

    def restored(self):
        for array, contents in self._saved:
            array[...] = contents
        return self.arguments, {}


def solves():
    streets = w.grid(100)
    streets = streets._replace(length=np.random.default_rng(1).uniform(1, 2, len(streets.u)))
    for graph in streets, w.tree(50_000, 1, reach=50):
        weights = w.hotspots(graph, 32, 1)
        solve(graph, weights, threads=1, criterion="regret", top=100)
        solve(graph, weights, threads=1, objective="center")
    u, v, length, reverse = w.one_way(streets, 1)
    one_way = lexrob.Network.from_edges(u, v, length, reverse_length=reverse)
    for options in {"existing": [0, 5050]}, {"objective": "coverage", "radius": 20}:
        weights = w.hotspots(streets, 32, 1)
        lexrob.solve(one_way, weights, direction="round_trip", top=100, threads=1, **options)
    scattered = w.expander(3000, 1)  # few clients and weak bounds: the clients are searched from
    solve(scattered, w.noise(scattered, 32, 1) * (np.arange(3000) % 50 == 0)[:, None], threads=1)
    small = w.grid(30)
    for sites in "network", "nodes":
        lexrob.solve(network_of(small).prepare(), w.hotspots(small, 32, 1), sites=sites, threads=1)
    lengths = small.length[:, None] * np.random.default_rng(1).uniform(1, 1.5, (len(small.u), 32))
    solve(small, w.hotspots(small, 32, 1), scenario_lengths=lengths, top=10, threads=1)
    solve(small, w.hotspots(small, 4, 1), objective="ordered", order_weights=[3, 2, 1], threads=1)
    lexrob.solve_plans(lexrob.Problem(network_of(small), w.hotspots(small, 16, 1), threads=1), 3)
    lexrob.solve(*generators.many_intervals(16, 64, 64), method="sweep", threads=1)


def direct_calls():
    rng, t = np.random.default_rng(1), np.linspace(0, 1, 10_000)
    arcs = np.frombuffer(b"a 123456 123457 803\n" * 50_000, np.uint8).copy()
    nodes, points = np.sort(rng.random((100_000, 3)), axis=0), np.c_[t, t, t]
    arcs.flags.writeable, starts = False, nodes[:, 0].searchsorted(t)
    return {
        "tagged_rows": Call(arcs, ord("a"), np.empty((4, 50_000), np.int64)),
        "nearest_along": Call(nodes, 0, points, starts, 10_000, np.empty(t.size)),
        "sort_pairs": Call(rng.random(100_000), np.arange(100_000), 100_000),
        "raise_envelope": Call(np.array([t, rng.random(t.size)]), t**2, rng.random(t.size), 0.0),
    }


@pytest.fixture(scope="module")
def calls():
    largest = {}

    def recorder(name):
        def record(*arguments):
            if name not in largest or size_of(arguments) > size_of(largest[name].arguments):
                largest[name] = Call(*arguments)
            return KERNELS[name](*arguments)

        return record

    solves()  # imports every module that calls kernels
    callers = [module for name, module in sys.modules.items() if name.startswith("lexrob.")]
    with ExitStack() as stack:
        for module in callers:
            for name, kernel in KERNELS.items():
                if vars(module).get(name) is kernel:
                    stack.enter_context(mock.patch.object(module, name, recorder(name)))
        solves()
    return largest | direct_calls()


@pytest.mark.parametrize("name", KERNELS)
def test_kernel(benchmark, calls, name):
    assert name in calls, f"no solve calls {name}: add one that does, or a direct call"
    benchmark.extra_info["array elements"] = size_of(calls[name].arguments)
    benchmark.pedantic(KERNELS[name], setup=calls[name].restored, rounds=20, warmup_rounds=1)
