"""The internal state of a `Problem`, for the modules that work with one."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lexrob._api.options import naming_readers
from lexrob._api.problem_data import WAY_OUT, ProblemData
from lexrob._api.selection import Candidates
from lexrob._api.site import NOWHERE, site_at
from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, counted, some
from lexrob._base.limits import within_memory
from lexrob._base.progress import Bar
from lexrob._base.work import Progress, Work
from lexrob._criterion.alpha import Alpha
from lexrob._criterion.steps import Answers, Criterion, Least, Question, check_divisors
from lexrob._engine.screening.region import Point, Region
from lexrob._engine.screening.search_space import Allowed
from lexrob._engine.screening.sites import NetworkSites
from lexrob._model.caveats import advice
from lexrob._model.places import Places, Stretches
from lexrob._results.cost_scale import CostScale
from lexrob._results.records import Context, Location, Settings, Site

NetworkCriterion = Criterion[Point, Region]


@dataclass(frozen=True)
class WorkOptions:
    """The threads and the progress reports of a problem's calls."""

    threads: int | None
    progress: Progress | bool | None

    def __reduce__(self) -> tuple[Any, ...]:
        """A progress function belongs to its own process, and is left behind."""
        return WorkOptions, (self.threads, self.progress is True)

    @contextmanager
    def start(self, time_limit: float | None = None) -> Iterator[Work]:
        """Start one public call."""
        with ExitStack() as stack, np.errstate(under="ignore"):  # the host may trap underflow
            stack.enter_context(within_memory("solving this problem", WAY_OUT))
            progress = stack.enter_context(Bar()) if self.progress is True else self.progress
            with Work(self.threads, progress if callable(progress) else None, time_limit) as work:
                yield work


@dataclass(frozen=True, eq=False)
class ProblemState:
    """A problem's data and question, and the answers found so far."""

    data: ProblemData
    candidates: Candidates
    question: Question
    ranks: int | None
    """As asked."""
    method: str
    options: WorkOptions
    answers: Answers[Point, Region] = field(default_factory=Answers)

    def __post_init__(self) -> None:
        if self.question.criterion == "relative_regret":  # without demand, the least cost is zero
            check_divisors(self.totals, self.question)

    @property
    def columns(self) -> Ints:
        """The positions of the question's scenarios among the data's."""
        columns = self.question.columns
        return np.arange(len(self.data.scenarios)) if columns is None else columns

    @property
    def totals(self) -> Floats:
        """Each scenario's demand."""
        return self.data.cache.weights.totals[self.columns]

    @property
    def idle(self) -> Bools:
        """The scenarios without demand, in which no site costs anything."""
        return np.asarray(self.totals == 0)

    @property
    def unit(self) -> str | None:
        """The unit of length."""
        return self.data.labels.data.unit

    @contextmanager
    def criterion(self, time_limit: float | None = None) -> Iterator[NetworkCriterion]:
        """Open the engine for one public call."""
        cache = self.data.cache
        with self.options.start(time_limit) as work, cache.open(work):
            sites = NetworkSites(cache, self.candidates.sites, self.method, work)
            yield Criterion(sites, self.question, self.answers, work)

    def find(self, site: Any) -> Point:
        """Find a `Site`, a node by its label, a candidate by its name, or a point."""
        labels = self.data.labels
        if isinstance(site, Location) and site.edge is not None:
            return labels.on_edge(site.edge, site.offset)
        if isinstance(site, Location):
            if (node := labels.data.labels.find([site.node]))[0] >= 0:
                return labels.at_place(Places(node, node, np.zeros(1), (None,), np.zeros(1)))
            site = site.node
        if isinstance(site, str) and labels.data.labels.find([site])[0] < 0:
            named = [node for node, name in self.candidates.names.items() if name == site]
            if len(named) > 1:
                raise InputError(f"{len(named):,} candidates have the name {site!r}")
            if named:
                return Point(named[0])
        from lexrob._readers.places import read_place

        with naming_readers("demand"):
            return labels.at_place(read_place(site, labels.data, "the site", self.data.siting.rule))

    def allows(self, point: Point) -> bool:
        """Whether a point is among the sites that the problem chooses from."""
        nodes, edges = self.candidates.sites
        if point.edge < 0:
            return nodes is None or point.node in nodes
        return edges if isinstance(edges, bool) else bool(edges[point.edge])

    def place(self, point: Point) -> dict[str, Any]:
        """Return the fields of a `Site` that say where a point is, and what it is called."""
        name = self.candidates.names.get(point.node) if point.edge < 0 else None
        labels = self.data.labels
        return NOWHERE | labels.describe(point) | {"name": name, "street": labels.street(point)}

    def describe(self, criterion: NetworkCriterion, point: Point) -> Site:
        """Say where a point is, and what it costs."""
        costs = criterion.feasible.costs(point)
        return site_at(self.place(point), costs, criterion.gap(), self.data.scenarios)

    def costs_today(self, criterion: NetworkCriterion) -> Floats | None:
        """Return the costs with the existing facilities alone: those of a site at one of them."""
        if (existing := self.data.siting.existing) is None:
            return None
        if len(nodes := self.data.labels.nodes_of(existing)) and nodes[0] >= 0:
            return criterion.feasible.costs(Point(int(nodes[0])))[self.columns]
        return None

    @property
    def cost_scale(self) -> CostScale:
        """What turns this problem's costs into trips or shares."""
        unit = self.data.labels.data.trip_unit or self.unit
        return CostScale(
            self.settings(), None if self.data.has_scenario_lengths else unit, self.totals
        )

    def counted_sites(self, work: Work) -> NetworkSites:
        """Return the sites that ``top`` counts: the user's nodes or candidates."""
        allowed = Allowed(self.candidates.counted, False)
        return NetworkSites(self.data.cache, allowed, self.method, work)

    def alpha_for(self, criterion: NetworkCriterion, top: int) -> float:
        """Return the least alpha that admits some number of the user's nodes or candidates."""
        gap, least, work = criterion.gap(), criterion.alpha_min(), criterion.work
        nodes = self.counted_sites(work)
        if not self.candidates.size:  # the allowed sites are all inside edges
            return least
        with work.phase("top"):
            return max(nodes.nth_least(gap, min(top, self.candidates.size)), least)

    def asking(self, criterion: str, ranks: int | None, kept: Ints) -> "ProblemState":
        """Return the state for another question, with the answers that still hold for it."""
        old, columns, answers = self.question, self.columns[kept], Answers[Point, Region]()
        names = tuple(old.names[s] for s in kept.tolist())
        if (optima := self.answers.optima) is not None:
            answers.optima = Least(optima.values[kept], [optima.solutions[s] for s in kept])
        if criterion == old.criterion and np.array_equal(columns, self.columns):
            answers.ideal = self.answers.ideal
        everyone = np.array_equal(columns, np.arange(len(self.data.scenarios)))
        chosen = None if everyone else columns
        question = Question(criterion, ranks or len(kept), names, chosen, old.is_drawn)
        return replace(self, question=question, ranks=ranks, answers=answers)

    def settings(self, alpha: Alpha | None = None, top: int | None = None) -> Settings:
        """Record the question in a result or a comparison."""
        siting = self.data.siting
        return Settings(
            criterion=self.question.criterion,
            objective=self.data.objective.name,
            sites=self.candidates.kind,
            ranks=self.ranks,
            scenario_lengths=self.data.has_scenario_lengths,
            method=self.method,
            alpha=None if alpha is None else alpha.asked,
            top=top,
            direction=siting.direction,
            existing=0 if siting.existing is None else len(siting.existing.nodes),
            limited=siting.allowed is not None,
            **self.data.objective.of(self.columns).keywords,
        )

    def context(self, nodes: Ints, stretches: Stretches, costs_today: Floats | None) -> Context:
        """Record what it takes to describe and to map a set of sites without the network."""
        labels, geometry = self.data.labels, self.data.labels.data.geometry
        return Context(
            unit=self.unit,
            demand=self.totals,
            candidate_nodes=self.candidates.size,
            candidate_length=self.candidates.length,
            crs=geometry.crs if geometry else None,
            geographic=geometry.geographic if geometry else False,
            node_xy=geometry.xy[nodes] if geometry else None,
            segment_lines=labels.lines(stretches),
            names=self._names(nodes, stretches),
            existing=self.data.siting.existing_names(labels.data),
            streets=labels.streets(nodes, stretches),
            trip_unit=labels.data.trip_unit,
            costs_today=costs_today,
            is_matrix=labels.data.matrix is not None,
        )

    def bare_context(self, costs_today: Floats | None = None) -> Context:
        """Return the context of an answer that holds no robust set."""
        none, offsets = np.zeros(0, np.int64), np.zeros(0)
        return self.context(none, Stretches(none, offsets, offsets), costs_today)

    def _names(self, nodes: Ints, stretches: Stretches) -> tuple[str | None, ...]:
        """Name some candidates. Those inside edges are stretches of no length."""
        if not (names := self.candidates.names):
            return ()
        found = np.r_[nodes, self.data.labels.nodes_at(stretches.edges, stretches.start)]
        return tuple(map(names.get, self.data.labels.positions(found).tolist()))

    def notes(self, alpha: Alpha) -> tuple[str, ...]:
        """Return all the notes of an answer."""
        posed = self.data.input_notes + self.candidates.notes + self.idle_notes()
        return posed + self.data.objective_notes + alpha.notes + self.advice()

    def idle_notes(self) -> tuple[str, ...]:
        """Note any scenarios without demand."""
        if not len(idle := np.flatnonzero(self.idle)):
            return ()
        names = some(self.question.names[s] for s in idle)
        return (f"no demand at all in {counted(len(idle), 'scenario')}: {names}",)

    def advice(self) -> tuple[str, ...]:
        """Note the ways on for demand that has no real scenarios. This is never a warning."""
        return () if self.question.is_drawn else advice(self.data.scenarios)
