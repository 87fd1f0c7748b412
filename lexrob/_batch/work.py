"""What a worker does with a chunk, wherever it runs."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from lexrob._api.job import pose
from lexrob._api.network import Network
from lexrob._base.errors import InputError
from lexrob._base.spelling import spelling
from lexrob._batch.clock import Clock
from lexrob._batch.copies import Copies, unpacked
from lexrob._batch.messages import Alarm, Chunk, Order, Reply, describe
from lexrob._batch.recent import Recent

if TYPE_CHECKING:
    from lexrob._api.problem import Problem
    from lexrob._results.public import Result

PREPARED_BYTES = 2**28
"""The most that a worker spends on the distances of one network."""
NETWORKS_BYTES = 2**29


class _Posed(NamedTuple):
    """A problem that is kept in case the next order differs only in its question."""

    key: str
    problem: Problem
    clock: Clock
    restore: Callable[[str], str]


@dataclass(eq=False)
class Holding:
    """A network that a worker holds, and what it has learnt about it."""

    key: str
    network: Network
    size: int
    searches: int = 0
    prepared: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)


class Bench:
    """A worker's networks and its last problem. Several threads may work at one bench."""

    def __init__(self) -> None:
        self._holdings: Recent[Holding] = Recent(NETWORKS_BYTES)
        self._last: dict[str, _Posed] = {}
        self._lock = threading.Lock()

    def network(self, key: str, fetch: Callable[[], bytes]) -> Holding:
        """Return a network, fetching it if it is not here."""
        with self._lock:
            if (holding := self._holdings.get(key)) is None:
                content = fetch()
                holding = Holding(key, Network(pickle.loads(content)), 4 * len(content))
                self._hold(holding)
        return holding

    def forget(self, key: str) -> None:
        """Let go of a network."""
        self._holdings.discard(key)
        self._last.pop(key, None)

    def work(self, chunk: Chunk, holding: Holding, send: Callable[[Reply | Alarm], None]) -> None:
        """Send a reply to each order in turn."""
        for module in ("lexrob._api.problem", "lexrob._readers.demand.read"):
            import_module(module)  # only where the work is done, and before any clock runs
        posed = self._last.pop(holding.key, None)  # taken away, so that no other thread uses it
        for order in chunk.orders:
            if posed is None or posed.key != order.problem.key:
                posed = None
                self._prepare_if_worthwhile(holding, chunk.threads)
            clock, started = posed.clock if posed else Clock(), time.perf_counter()
            try:
                with spelling(chunk.speller), clock.running(order.limit, send):
                    posed = posed or _pose(holding.network, order, chunk.threads, clock)
                    result = _answer(posed, order)
            except Exception as error:
                send(Reply(None, describe(error), time.perf_counter() - started))
                posed = posed if isinstance(error, InputError) else None
            else:
                holding.searches += result.stats.searches
                send(Reply(result, None, time.perf_counter() - started))
        self._last = {holding.key: posed} if posed else {}

    def _prepare_if_worthwhile(self, holding: Holding, threads: int) -> None:
        """Keep all distances once searching has cost as much as they would."""
        nodes = len(holding.network._data.labels)
        with holding.lock:
            if not holding.prepared and holding.searches >= nodes:
                holding.prepared = True
                holding.network = holding.network.prepare(PREPARED_BYTES, threads=threads)
                holding.size += min(8 * nodes**2, PREPARED_BYTES)
                self._hold(holding)

    def _hold(self, holding: Holding) -> None:
        self._holdings.put(holding.key, holding, max(holding.size, NETWORKS_BYTES / 256))


def _pose(network: Network, order: Order, threads: int, clock: Clock) -> _Posed:
    demand, options = pickle.loads(order.problem.content)
    options.setdefault("threads", threads)
    with unpacked() as (unpack, restore):
        if isinstance(demand, Copies):
            demand = unpack(demand)
        if isinstance(options.get("sites"), Copies):
            (options["sites"],) = unpack(options["sites"])
        try:
            return _Posed(order.problem.key, pose(network, demand, options, clock), clock, restore)
        except InputError as error:
            raise InputError(restore(str(error))) from None


def _answer(posed: _Posed, order: Order) -> Result:
    posed.clock()
    result = posed.problem.solve(**order.question)

    def restored(name: Any) -> Any:  # files of one name give scenarios named by their paths
        return posed.restore(name) if isinstance(name, str) else name

    return replace(
        result,
        notes=tuple(map(restored, result.notes)),
        scenarios=tuple(map(restored, result.scenarios)),
        best=replace(result.best, scenario=restored(result.best.scenario)),
    )
