"""A second signature of a kernel would make users wait for the compiler again."""

import pickle
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import lexrob
from lexrob.kernels import KERNELS
from tests.instances import OBJECTIVES, sizeable, with_demand_inside, with_scenario_lengths

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def narrow(array):
    return array.astype(np.int32 if array.dtype.kind == "i" else np.float32)


def strided(array):
    return np.repeat(array, 2, axis=0)[::2]


def big_endian(array):
    return array.astype(array.dtype.newbyteorder(">"))


def received(value):
    return pickle.loads(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))


def ask_everything(problem):
    problem.solve(0), problem.solve(top=20), problem.costs([1]), problem.levels(0).acceptable("2x")
    lexrob.compare(problem), lexrob.alpha_profile(problem, 3)
    problem.replace(criterion="regret", scenarios=[0]).solve()


def assert_one_signature_each():
    assert {name: f.signatures for name, f in KERNELS.items() if len(f.signatures) > 1} == {}


@pytest.mark.parametrize("form", [read_only, np.asfortranarray, narrow, strided, big_endian])
@pytest.mark.parametrize(
    ("graph", "demand"), [("road", "noise"), ("road", "few"), ("tree", "noise")]
)
def test_any_form_of_array(form, graph, demand):
    instance = with_scenario_lengths(sizeable(graph, demand, n=150))
    edges = [form(np.array(column)) for column in zip(*instance.edges, strict=True)]
    network, nodes = lexrob.Network.from_edges(*edges), form(np.arange(0, 150, 3))
    weights, lengths = form(instance.weights), form(instance.options["scenario_lengths"])
    network.distances(nodes, nodes[:1]), network.distances(nodes, nodes)
    for objective in OBJECTIVES:
        ask_everything(lexrob.Problem(network, weights, objective=objective))
    ask_everything(lexrob.Problem(network.prepare(), weights[:, 0], sites=nodes))
    ask_everything(lexrob.Problem(network, weights, scenario_lengths=lengths))
    assert_one_signature_each()


@pytest.mark.parametrize("graph", ["road", "tree"])
def test_what_was_pickled(graph):
    instance = sizeable(graph, n=150)
    for network in instance.network(), instance.network().prepare():
        received(network).distances([0])
        ask_everything(instance.problem(received(network)))
        ask_everything(received(instance.problem(network)))
    ask_everything(received(with_scenario_lengths(with_demand_inside(instance)).problem()))
    received(instance.problem().levels(0)).acceptable()
    assert_one_signature_each()


def test_every_kernel_runs_in_the_tests_against_its_twin():
    """A fresh process runs them with one seed. A kernel that never ran there has no signature."""
    code = """
import sys, pytest
from lexrob.kernels import KERNELS

class OneSeed:
    def pytest_collection_modifyitems(self, items):
        seeded = (item for item in items if hasattr(item, "callspec"))
        later = {item for item in seeded if item.callspec.params.get("rng")}
        items[:] = [item for item in items if item not in later]

assert pytest.main(["-q", "-p", "no:cacheprovider", *sys.argv[1:]], [OneSeed()]) == 0
sys.exit(", ".join(name for name, kernel in KERNELS.items() if not kernel.signatures) or 0)
"""
    others = {"test_signatures.py", "test_interrupts.py", "test_cache.py", "test_compiler.py"}
    twins = [path for path in Path(__file__).parent.glob("test_*.py") if path.name not in others]
    command = [sys.executable, "-c", code, *twins]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
