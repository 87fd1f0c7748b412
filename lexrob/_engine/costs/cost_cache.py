"""The costs of one demand that are known so far, and the searches that add to them."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.edge_costs import Profile, chords, packed, unpacked
from lexrob._engine.costs.bounds import CostBounds, StackedBounds
from lexrob._engine.costs.matrix import MatrixBounds, MatrixTravel
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.levels import NODES
from lexrob._engine.paths.search_plans import Search
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, Profiles

R = TypeVar("R")

_KEPT_BYTES = 2**26
_VERTICES = 2**21
_USUAL_PIECES = 16


class CostCache:
    """Bounds and exact costs. They depend on no criterion, so all questions share them."""

    def __init__(
        self,
        travel: Travel | MatrixTravel,
        weights: Weights,
        objective: Objective,
        scenario_lengths: Floats | None,
    ) -> None:
        self.layout, self.weights = travel.layout, weights
        self.travel, self.objective, self._scenario_lengths = travel, objective, scenario_lengths
        self.probed: Ints = np.zeros(0, np.int64)
        """The known nodes that some question has found promising."""
        self._costs: CostBounds | None = None
        self._groups: list[CostBounds] = []
        self._profiles: dict[int, Profile] = {}
        self._kept_bytes = 0
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the input is pickled. What was learnt from it is large, and quick to learn again."""
        return CostCache, (self.travel, self.weights, self.objective, self._scenario_lengths)

    @contextmanager
    def open(self, work: Work) -> Iterator[None]:
        """Take the cache for one call, with its `costs`."""
        with self.held(work):
            self.start(work)
            yield

    def start(self, work: Work) -> None:
        """Make `costs`, unless that is done. No other call may be using the cache."""
        if self._costs is None:
            with work.phase("costs"):
                self._costs = self._build(work)

    @contextmanager
    def held(self, work: Work) -> Iterator[None]:
        """Take the cache for one call. Other threads wait, within their own time limits."""
        while not self._lock.acquire(timeout=0.05):
            work.check()
        try:
            yield
        finally:
            try:
                work.close()  # a cancelled call's jobs end before the next call begins
            finally:
                self._lock.release()

    @property
    def costs(self) -> CostBounds:
        """The bounds and exact costs. The cache must be open."""
        assert self._costs is not None
        return self._costs

    def probe(self, searches: list[Search], work: Work) -> None:
        """Make a round of searches for a question."""
        work.run(lambda batch: self.costs.search(batch, work), searches, self._search_size)
        self.probed = np.concatenate([self.probed, *(batch.sources for batch in searches)])

    def exact(self, nodes: Ints, work: Work) -> Floats:
        """Return the exact costs of some nodes."""
        self.resolve(nodes, work)
        return self.costs.lower(NODES, nodes)

    def resolve(self, nodes: Ints, work: Work) -> None:
        """Make some nodes known."""
        unknown = nodes[~self.costs.known[nodes]]
        if len(unknown):
            batches = self.costs.plan.for_nodes(unknown)
            done = work.map(
                lambda batch: self.costs.search(batch, work), batches, self._search_size
            )
            for count, _ in enumerate(done, 1):
                work.report(count, len(batches))

    def profile(self, edge: int, work: Work) -> Profile:
        """Return the exact costs along one edge."""
        if edge in self._profiles:
            return self._profiles[edge]
        ((_, profiles),) = self.along(np.array([edge]), lambda _, profiles: profiles, work)
        return unpacked(profiles, 0)

    def along(
        self, edges: Ints, job: Callable[[Ints, Profiles], R], work: Work, most: int | None = None
    ) -> Iterator[tuple[Ints, R]]:
        """Run a job on the exact profiles of edges, and yield each group of them with its result.

        With ``most``, about that many searches are made, from the first edges on, and their
        sources serve as landmarks.
        """

        def run(task: tuple[Ints, Search | None]) -> list[tuple[Ints, R]]:
            results = []
            for group, profiles in self._profiles_of(*task, work):
                work.check()
                work.count(edges_swept=len(group), pieces=len(profiles.fractions) - len(group))
                results.append((group, job(group, profiles)))
            return results

        tasks = list(self._tasks(edges, most))
        for done, results in enumerate(work.map(run, tasks, self._search_size), 1):
            if most is None and len(tasks) > 1:
                work.report(done, len(tasks))
            yield from results

    def worth_profiles(
        self, edges: Ints, test: Callable[[Ints, Profiles], Ints], work: Work
    ) -> Ints:
        """Return the edges that a test picks by the lines below their costs, which need no search.

        Where those lines are the exact costs, the test would only be made twice.
        """
        if self.costs.straight or not len(edges):
            return edges
        chunks = self.chunks(edges)
        size = len(chunks[0]) * self.costs.q
        picked = work.map(lambda c: test(c, chords(self.costs.edge_floor(c))), chunks, size)
        return np.concatenate(list(picked))

    def chunks(self, edges: Ints, pieces: int = 1) -> list[Ints]:
        """Split edges so that a chunk's levels stay small even if all lines cross."""
        size = min(max(_VERTICES // (pieces * self.costs.q**2), 1), 4096)
        return [edges[first : first + size] for first in range(0, len(edges), size)]

    @property
    def _search_size(self) -> int:
        return self.layout.n * max(1 if self.costs.tight else LANES, self.costs.q)

    def _tasks(self, edges: Ints, most: int | None) -> Iterator[tuple[Ints, Search | None]]:
        if self.costs.straight:
            yield from ((chunk, None) for chunk in self.chunks(edges)[:most])
            return
        kept = np.array([edge in self._profiles for edge in edges.tolist()], bool)
        yield from ((chunk, None) for chunk in self.chunks(edges[kept], _USUAL_PIECES))
        if not kept.all():
            some = edges[~kept][: most and most * LANES // 2]
            yield from self.costs.plan.for_edges(some, landmarks=most is not None)

    def _profiles_of(
        self, edges: Ints, batch: Search | None, work: Work
    ) -> Iterator[tuple[Ints, Profiles]]:
        if self.costs.straight:
            yield edges, chords(self.costs.edge_floor(edges))
            return
        found = self._profiles
        if batch is not None:
            found = dict(zip(edges.tolist(), self.costs.profiles(edges, batch, work), strict=True))
            if self._kept_bytes < _KEPT_BYTES:
                self._profiles.update(found)
                self._kept_bytes += sum(profile.values.nbytes + 400 for profile in found.values())
        for chunk in self.chunks(edges, _USUAL_PIECES):
            yield chunk, packed([found[edge] for edge in chunk.tolist()])

    def _build(self, work: Work) -> CostBounds:
        if isinstance(shared := self.travel, MatrixTravel):
            return MatrixBounds(self.objective, shared, self.weights, work)
        if (lengths := self._scenario_lengths) is None:
            return self.objective.cost_bounds(shared, self.weights, work, 1)
        sharing: dict[bytes, list[int]] = {}
        for scenario in range(lengths.shape[-1]):
            work.check()
            sharing.setdefault(lengths[..., scenario].tobytes(), []).append(scenario)
        groups, scenarios = self._groups, [np.array(members) for members in sharing.values()]

        def build(members: Ints) -> CostBounds:
            travel = shared.with_lengths(lengths[..., members[0]])
            objective, weights = self.objective.of(members), self.weights.of(members)
            return objective.cost_bounds(travel, weights, work, len(sharing))

        for group in work.map(build, scenarios[len(groups) :], self.layout.n**2):
            groups.append(group)  # a cancelled call keeps those that it has built
        return StackedBounds(groups, scenarios)
