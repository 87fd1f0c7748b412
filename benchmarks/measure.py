"""Timing, peak memory and tables, for the benchmark commands."""

import multiprocessing
import os
import pickle
import platform
import re
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

import lexrob
from benchmarks.workloads import Floats, Graph, Ints, grid, noise, one_way, tree

THREADS = 2
_LONG_ENOUGH = 3
"""The seconds after which `usage` does not repeat a run."""
STATUS = Path("/proc/self/status")


class UnavailableError(Exception):
    """A measurement cannot be made here. The message says why."""


class Usage(NamedTuple):
    """What one run took."""

    seconds: float
    bytes: int
    """The peak of resident memory, above what the inputs and the loaded kernels hold."""


class OneWay(NamedTuple):
    """Like a `Graph`, with a length for each way. `solve` counts the trips to the site."""

    ids: Ints
    u: Ints
    v: Ints
    length: Floats
    reverse: Floats

    @classmethod
    def of(cls, graph: Graph, seed: int) -> "OneWay":
        return cls(graph.ids, *one_way(graph, seed))

    @property
    def n(self) -> int:
        return len(self.ids)

    def matrix(self) -> csr_array:
        """The open arcs, by tail and head."""
        ends = np.array([np.r_[self.u, self.v], np.r_[self.v, self.u]], np.int32)
        lengths = np.r_[self.length, self.reverse]
        kept = lengths < np.inf
        return csr_array((lengths[kept], tuple(ends[:, kept])), shape=(self.n, self.n))


Streets = Graph | OneWay


def network_of(graph: Streets) -> lexrob.Network:
    reverse = graph.reverse if isinstance(graph, OneWay) else None
    return lexrob.Network.from_edges(graph.u, graph.v, graph.length, reverse_length=reverse)


def direction_of(graph: Streets) -> str:
    return "to_site" if isinstance(graph, OneWay) else "ignore"


def solve(graph: Streets, weights: Any, facilities: int = 0, **options: Any) -> Any:
    """One run: from arrays in memory to the result. With ``facilities``, it chooses plans."""
    asked = {name: options.pop(name, None) for name in ("alpha", "top", "time_limit")}
    usual = {"threads": THREADS, "direction": direction_of(graph)}
    problem = lexrob.Problem(network_of(graph), weights, **usual | options)
    return (
        lexrob.solve_plans(problem, facilities, **asked) if facilities else problem.solve(**asked)
    )


def warm_up() -> None:
    """Compile or load the kernels, so that no run is charged for it."""
    for graph in grid(30), tree(900, 1):
        weights = noise(graph, 4, 1)
        solve(graph, csr_array(weights), criterion="regret", top=20)
        solve(graph, weights, objective="center")
        solve(graph, weights, existing=[0])
        solve(graph, weights, objective="coverage", radius=5)
        solve(graph, weights, scenario_lengths=weights[graph.u], top=20)
        solve(OneWay.of(graph, 1), weights)
        solve(graph, weights, facilities=4, sites=np.arange(0, 900, 20))


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    """Return the seconds that a job takes, and what it returns."""
    started = time.perf_counter()
    answer = job()
    return time.perf_counter() - started, answer


def race(*jobs: Callable[[], Any], repeats: int) -> list[float]:
    """Let jobs take turns, and return the best time of each."""
    return np.min([[timed(job)[0] for job in jobs] for _ in range(repeats)], axis=0).tolist()


def usage(job: Callable[..., Any], *inputs: Any, repeats: int = 1, **options: Any) -> Usage:
    """Run a job in a fresh process, whose memory holds nothing left over from making the inputs.

    The first run gives the memory. Only a short job is repeated for its time.
    """
    if not STATUS.exists():
        raise UnavailableError("peak memory is read from Linux's /proc")
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, spawn) as child:
        with (path := Path(folder, "inputs")).open("wb") as file:
            pickle.dump((inputs, options), file, protocol=5)
        return child.submit(_usage_here, job, path, repeats).result()


def _usage_here(job: Callable[..., Any], path: Path, repeats: int) -> Usage:
    warm_up()
    with path.open("rb") as file:
        inputs, options = pickle.load(file)
    # A user's arrays come from NumPy, which asks for huge pages.
    inputs = [given.copy() if isinstance(given, np.ndarray) else given for given in inputs]
    run = partial(job, *inputs, **options)
    STATUS.with_name("clear_refs").write_text("5")  # this process's peak starts again
    before = _memory("VmRSS")
    times = [timed(run)[0]]
    peak = _memory("VmHWM") - before
    while len(times) < repeats and sum(times) < _LONG_ENOUGH:
        times.append(timed(run)[0])
    return Usage(min(times), peak)


def _memory(field: str) -> int:
    return 1024 * int(STATUS.read_text().partition(f"{field}:")[2].split()[0])


def processor() -> str:
    """Name the processor, and say whether the kernels can use AVX-512."""
    from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

    name, details = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if details.exists() and (named := re.search(r"model name\s*: (.+)", details.read_text())):
        name = named[1]
    wide = "with" if get_host_cpu_features().get("avx512f") else "without"
    forced = [key for key in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES") if key in os.environ]
    compiled = "".join(f", kernels compiled for {key}={os.environ[key]}" for key in forced)
    return f"{name} ({get_host_cpu_name()}, {wide} AVX-512{compiled})"


def machine() -> str:
    """Describe what the figures depend on."""
    from threadpoolctl import threadpool_info

    blas = {pool.get("architecture") or pool["internal_api"] for pool in threadpool_info()}
    load = f", load average {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    kernel = ", ".join(sorted(blas)) or "unknown"
    if "OPENBLAS_CORETYPE" in os.environ:
        kernel += ", which OPENBLAS_CORETYPE forces and which may not be the fastest"
    return f"{processor()}, {os.cpu_count()} CPUs{load}; BLAS kernel {kernel}"


def figure(value: float) -> str:
    """Write a number with three digits, and without an exponent if it is large."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def print_row(cells: Iterable[str]) -> None:
    """Print a row of a Markdown table at once, since the next may be long in coming."""
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles))
