"""A signal handler that raises must never crash the process. The signals are real."""

import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest

from lexrob.kernels import KERNELS

INTERRUPTED = """
import signal, sys
import numpy as np
from lexrob import Problem, minmax  # an interrupted import is beyond any library's repair
from tests.instances import sizeable

class Stop(BaseException):
    pass

def stop(*_):
    raise Stop

def ask(problem):
    return problem.solve(top=5), problem.solve("3x"), minmax(problem)

instances = [
    sizeable(n=600).asking(threads=1),
    sizeable("tree", n=3000).asking(threads=1),
    sizeable(n=200).asking(objective="center", threads=1),
    sizeable(n=40, q=24).asking(method="sweep", threads=1),
]
cold = sys.argv[1] == "cold"  # the kernels are then still to be loaded
networks = [instance.network() for instance in instances]
wanted = None if cold else [ask(instance.problem()) for instance in instances]
signal.signal(signal.SIGALRM, stop)
rng, stopped = np.random.default_rng(0), 0
while stopped < 300:
    try:
        signal.setitimer(signal.ITIMER_REAL, rng.uniform(0.0002, 0.01), 0.5)
        while True:
            ask(instances[stopped % 4].problem(networks[stopped % 4] if cold else None))
    except Stop:
        signal.setitimer(signal.ITIMER_REAL, 0)
        stopped += 1
found = [ask(instance.problem(network)) for instance, network in zip(instances, networks)]
assert found == (wanted or [ask(instance.problem()) for instance in instances])
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there are no timer signals here")
@pytest.mark.parametrize("start", ["warm", "cold"])
def test_three_hundred_interrupts(start):
    command = [sys.executable, "-c", INTERRUPTED, start]
    root = Path(__file__).parents[2]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


class Pair(NamedTuple):
    first: np.ndarray
    second: np.ndarray


def plain_tuple(array):
    return array, array


def named_tuple(array):
    return Pair(array, array)


def list_of_arrays(array):
    return [array, array]


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
@pytest.mark.parametrize("function", [plain_tuple, named_tuple, list_of_arrays])
def test_a_kernel_with_several_results_is_refused(function):
    compiled = type(KERNELS["ball"])(function, targetoptions={"nopython": True})
    for _ in range(2):
        with pytest.raises(TypeError, match="Return one array or one number"):
            compiled(np.zeros(1))
