"""Timing, peak memory and tables, for the benchmark commands."""

import multiprocessing
import os
import pickle
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import lexrob
from benchmarks.workloads import Floats, Graph, grid, noise, tree

THREADS = 2
_STATUS = Path("/proc/self/status")


class UnavailableError(Exception):
    """A measurement cannot be made here. The message says why."""


class Usage(NamedTuple):
    """What one solve took."""

    seconds: float
    bytes: int
    """The peak of resident memory, above what the inputs and the loaded kernels hold."""


def network_of(graph: Graph) -> lexrob.Network:
    return lexrob.Network.from_edges(graph.u, graph.v, graph.length)


def solve(graph: Graph, weights: Floats, threads: int = THREADS, **options: Any) -> lexrob.Result:
    """One run: from arrays in memory to the result."""
    return lexrob.solve(network_of(graph), weights, threads=threads, **options)


def warm_up() -> None:
    """Compile or load the kernels, so that no run is charged for it."""
    for graph in grid(30), tree(900, 1):
        weights = noise(graph, 4, 1)
        solve(graph, weights, criterion="regret", top=20)
        solve(graph, weights, objective="center")
        solve(graph, weights, existing=[0])
        solve(graph, weights, objective="coverage", radius=5)


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    """Return the seconds that a job takes, and what it returns."""
    started = time.perf_counter()
    answer = job()
    return time.perf_counter() - started, answer


def race(*jobs: Callable[[], Any], repeats: int) -> list[float]:
    """Let jobs take turns, and return the best time of each."""
    return np.min([[timed(job)[0] for job in jobs] for _ in range(repeats)], axis=0).tolist()


def usage(graph: Graph, weights: Floats, **options: Any) -> Usage:
    """Solve in a fresh process, whose memory holds nothing left over from making the inputs."""
    if not _STATUS.exists():
        raise UnavailableError("peak memory is read from Linux's /proc")
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1, spawn) as child:
        folder = Path(name)
        np.save(folder / "weights.npy", weights)
        (folder / "graph").write_bytes(pickle.dumps(graph, protocol=5))
        return child.submit(_usage_here, folder, options).result()


def _usage_here(folder: Path, options: dict[str, Any]) -> Usage:
    warm_up()
    with (folder / "graph").open("rb") as file:
        graph = pickle.load(file)
    weights = np.load(folder / "weights.npy")
    _STATUS.with_name("clear_refs").write_text("5")  # this process's peak starts again
    before = _memory("VmRSS")
    seconds, _ = timed(lambda: solve(graph, weights, **options))
    return Usage(seconds, _memory("VmHWM") - before)


def _memory(field: str) -> int:
    return 1024 * int(_STATUS.read_text().partition(f"{field}:")[2].split()[0])


def machine() -> str:
    """Describe what the figures depend on."""
    from threadpoolctl import threadpool_info

    blas = {pool.get("architecture") or pool["internal_api"] for pool in threadpool_info()}
    load = f", load average {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    kernel = ", ".join(sorted(blas)) or "unknown"
    if "OPENBLAS_CORETYPE" in os.environ:
        kernel += ", which OPENBLAS_CORETYPE forces and which may not be the fastest"
    return f"{os.cpu_count()} CPUs{load}; BLAS kernel {kernel}"


def figure(value: float) -> str:
    """Write a number with three digits, and without an exponent if it is large."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def print_row(cells: Iterable[str]) -> None:
    """Print a row of a Markdown table at once, since the next may be long in coming."""
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles))
