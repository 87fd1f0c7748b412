"""The site of least worst regret, by adding worst cases to a list of scenarios.

Minmax regret over the list is a lower bound. It is attained once the site that it picks does no
worse in its own worst case. Each round adds a new corner of the intervals, so the rounds end.
"""

from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.lazy import lazy
from lexrob._base.ties import NOISE, TIE
from lexrob._base.work import Work
from lexrob._criterion.scores import CostTransform, Gap, Scenarios
from lexrob._engine.costs.cost_cache import CostCache
from lexrob._engine.costs.matrix import MatrixTravel
from lexrob._engine.costs.objective import Objective
from lexrob._engine.costs.weights import Weights
from lexrob._engine.intervals.rival import RivalObjective
from lexrob._engine.intervals.tree import rival_costs
from lexrob._engine.paths.travel import Travel
from lexrob._engine.screening.region import Point
from lexrob._engine.screening.search_space import Allowed
from lexrob._engine.screening.sites import NetworkSites
from lexrob._model.demand_rows import DemandRows


class WorstCase(NamedTuple):
    """The weights under which a site has most regret. Each array has an entry for each client."""

    site: Point
    rival: Point
    weights: Floats
    from_site: Floats
    from_rival: Floats

    def regret(self, distances: Floats) -> float:
        """Return the regret, under these weights, of a site at some distances."""
        return float((self.weights * (distances - self.from_rival)).sum())


class IntervalRegret:
    """Answers for the clients and the travel of a cache, whose objective is the median."""

    def __init__(
        self, cache: CostCache, low: Floats, high: Floats, allowed: Allowed, method: str, work: Work
    ) -> None:
        self._cache, self._low, self._high, self._spread = cache, low, high, high - low
        self._allowed, self._method, self._work = allowed, method, work

    def least(self) -> WorstCase:
        """Return the worst case of the site whose worst regret is least."""
        middle = (self._low + self._high) / 2
        worst = self.worst_case(self._median(self._cache.objective, middle))
        cases = [worst._replace(weights=middle, from_rival=worst.from_site)]
        while not _is_among(worst, cases):
            cases.append(worst)
            from_site = self._distances(site := self._minmax(cases))
            rivals = {case.rival: case.from_rival for case in cases[1:]}
            known = (self._against(site, from_site, *rival) for rival in rivals.items())
            worst = max(known, key=lambda case: case.regret(case.from_site))
            if _is_among(worst, cases):  # only a new rival could do more
                worst = self.worst_case(site)
        return worst

    def worst_case(self, site: Point) -> WorstCase:
        """Search for a site's rival."""
        from_site, travel = self._distances(site), self._cache.travel
        is_quick = self._method == "auto" and travel.layout.tree
        if is_quick and isinstance(travel, Travel) and travel.metric:
            rival = self._rival_on_tree(site, travel)
        else:
            rival = self._median(RivalObjective(self._low, self._spread, from_site), self._high)
        return self._against(site, from_site, rival, self._distances(rival))

    def _against(
        self, site: Point, from_site: Floats, rival: Point, from_rival: Floats
    ) -> WorstCase:
        """A client weighs most if the rival is nearer to it, and least otherwise."""
        weights = np.where(from_rival < from_site * (1 - NOISE * TIE), self._high, self._low)
        return WorstCase(site, rival, weights, from_site, from_rival)

    def _rival_on_tree(self, site: Point, travel: Travel) -> Point:
        nodes, medians = np.arange(travel.layout.n), self._medians
        with self._work.phase("rival"):
            distances = travel.from_point(*site, nodes, self._work)
            costs = rival_costs(travel.layout, site, distances, medians, self._spread.sum())
        nodes = nodes if self._allowed.nodes is None else self._allowed.nodes
        return Point(int(nodes[costs[nodes].argmin()]))

    @lazy
    def _medians(self) -> Floats:
        cache = self._new_cache(self._cache.objective, np.column_stack([self._high, self._spread]))
        return cache.exact(np.arange(cache.layout.n), self._work)

    def _median(self, objective: Objective, weights: Floats) -> Point:
        sites = self._sites(objective, weights[:, None])
        with self._work.phase("rival"):
            return sites.minimise(Scenarios(CostTransform())).solutions[0]

    def _minmax(self, cases: list[WorstCase]) -> Point:
        sites = self._sites(self._cache.objective, np.column_stack([c.weights for c in cases]))
        regret = CostTransform(shift=np.array([(c.weights * c.from_rival).sum() for c in cases]))
        with self._work.phase("minmax"):
            return sites.leximax(sites.argmin(Gap(regret, np.zeros(1)))[1], regret)

    def _sites(self, objective: Objective, values: Floats) -> NetworkSites:
        cache = self._new_cache(objective, values)
        return NetworkSites(cache, self._allowed, self._method, self._work)

    def _new_cache(self, objective: Objective, values: Floats) -> CostCache:
        """Start anew on the same paths. No other call can reach the new cache."""
        old, work = self._cache, self._work
        rows = DemandRows(old.layout.graph.n, old.weights.nodes, values)
        cache = CostCache(old.travel, Weights.snapshot(rows, work), objective, None)
        cache.start(work)
        return cache

    def _distances(self, site: Point) -> Floats:
        """Return each client's distance from a site, or from a nearer existing facility."""
        travel, clients, work = self._cache.travel, self._cache.weights.nodes, self._work
        found: Floats
        if isinstance(travel, MatrixTravel):
            (trips,) = travel.trips
            nearest = travel.nearest_existing(trips, clients)
            found = trips.distances[clients, site.node]
        else:
            nodes = travel.layout.position[clients]
            nearest = travel.nearest_existing(work)[nodes]
            found = travel.from_point(*site, nodes, work)
        return np.minimum(found, nearest, out=found)


def _is_among(worst: WorstCase, cases: list[WorstCase]) -> bool:
    """Whether a site does as badly in one of some cases as in its worst, but for rounding."""
    noise = NOISE * TIE * float((worst.weights * worst.from_site).sum())
    known = max(case.regret(worst.from_site) for case in cases)
    return worst.regret(worst.from_site) <= known + noise
