"""The problem: a network, its demand, and a question about them."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from enum import Enum
from typing import Any

import numpy as np

from lexrob._api.demand import as_demand
from lexrob._api.instance import WAY_OUT, Instance
from lexrob._api.levels import Levels, levels_along
from lexrob._api.network import Network, as_network
from lexrob._api.selection import candidates_of, scenario_positions
from lexrob._api.site import site_at
from lexrob._base.arrays import Floats, Ints, frozen
from lexrob._base.checks import real_number, whole_number
from lexrob._base.errors import InputError, check_choice, counted, some, warn
from lexrob._base.limits import within_memory
from lexrob._base.work import Progress, Work
from lexrob._criterion.alpha import CRITERIA, Alpha, AlphaLike, plain
from lexrob._criterion.region import Point
from lexrob._engine.screening.solver import Answers, Least, Question, Solver, ZeroOptimumError
from lexrob._results.public import Result
from lexrob._results.records import Context, Settings, Site, Stats


class _Keep(Enum):
    SAME = "same"


class Problem:
    """Where should one facility go on a network, given demand scenarios?

    Parameters
    ----------
    network
        A `Network`, a NetworkX graph, a SciPy sparse matrix or a path.
    weights
        (nodes, scenarios): an array, a data frame, a dictionary, a list of node attributes, a
        `Demand` or a path. It is copied.
    criterion
        "cost", "regret" or "relative_regret".
    objective
        "median" (the sum of the weighted distances) or "center" (the largest of them).
    sites
        "network" for any point, "nodes", or a list of candidate nodes.
    ranks
        Count only this many of the worst ranks.
    scenario_lengths
        (edges, scenarios), or the name of an edge column for each scenario.
    method
        "auto", or "sweep" for the paper's algorithm on every edge. The answer is the same.
    threads
        By default, the CPUs that this process may use.
    progress
        True for a bar, or ``callable(phase, done, total)``; ``total`` may be None. An exception
        from it cancels the work, and the problem stays usable.
    """

    __module__ = "lexrob"

    def __init__(
        self,
        network: Any,
        weights: Any,
        *,
        criterion: str = "cost",
        objective: str = "median",
        sites: str | Iterable[Hashable] = "network",
        ranks: int | None = None,
        scenario_lengths: Any = None,
        method: str = "auto",
        threads: int | None = None,
        progress: Progress | bool | None = None,
    ) -> None:
        check_choice("criterion", criterion, CRITERIA)
        check_choice("objective", objective, ("median", "center"))
        check_choice("method", method, ("auto", "sweep"))
        if isinstance(sites, str):
            check_choice("sites (unless a list of nodes)", sites, ("network", "nodes"))
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be None, True or a function, not {progress!r}")
        self._threads = None if threads is None else whole_number("threads", threads, 1)
        self._progress = progress

        with self._work() as work:
            network = as_network(network)
            demand = as_demand(weights, network)
            self._instance = Instance(network, demand, objective, scenario_lengths, work)
        self._sites = candidates_of(self._instance, sites)
        on_edges = self._sites.kind == "network"
        q = len(demand.scenarios)
        self._ranks = None if ranks is None else whole_number("ranks", ranks, 1, q)
        nodes = None if on_edges else self._sites.nodes
        self._question = Question(
            np.arange(q), criterion, self._ranks or q, nodes, on_edges, method
        )
        self._answers = Answers()
        warn(self._scenario_notes())

    @property
    def network(self) -> Network:
        """The network, whose ``edges`` an ``edge`` refers to."""
        return self._instance.network

    @property
    def scenarios(self) -> tuple[Hashable, ...]:
        """The scenarios' names; their positions if the weights had none."""
        return tuple(self._instance.scenarios[s] for s in self._question.scenarios.tolist())

    @property
    def ideal(self) -> Floats:
        """The least k-th largest value of any site, for each k."""
        with self._solver() as solver:
            return frozen(solver.ideal().values.copy())

    @property
    def alpha_min(self) -> float:
        """The least alpha that admits a site."""
        with self._solver() as solver:
            return solver.alpha_min()

    @property
    def scenario_optima(self) -> Floats:
        """Each scenario's least cost."""
        with self._solver() as solver:
            return frozen(solver.optima().values.copy())

    @property
    def ideal_sites(self) -> tuple[Site, ...]:
        """For each rank, a site that attains the ideal."""
        with self._solver() as solver:
            return tuple(self._site(solver, point) for point in solver.ideal().points)

    @property
    def optimal_sites(self) -> tuple[Site, ...]:
        """For each scenario, a site of least cost."""
        with self._solver() as solver:
            return tuple(self._site(solver, point) for point in solver.optima().points)

    @within_memory("solving this problem", WAY_OUT)
    def solve(
        self, alpha: AlphaLike = None, *, top: int | None = None, time_limit: float | None = None
    ) -> Result:
        """Return the sites whose every counted rank is within alpha of the ideal.

        ``alpha`` is a number in the criterion's unit, one number a rank, a percentage of the
        minmax value ("5%"), or a multiple of alpha_min ("1.5x"); by default, alpha_min. ``top``
        asks instead for the least alpha that admits that many nodes. After ``time_limit``
        seconds, `TimeoutError` is raised; a later call goes on from what was learnt.
        """
        question, places = self._question, self._instance.places
        asked = Alpha.parse(alpha, question.ranks)
        if top is not None:
            top = whole_number("top", top, 1)
            if alpha is not None:
                raise InputError("give alpha or top, not both")
        limit = None if time_limit is None else real_number("time_limit", time_limit)

        with self._solver(limit) as solver:
            ideal, alpha_min = solver.ideal().values.copy(), solver.alpha_min()
            value = asked.value(question.criterion, float(ideal[0]), alpha_min)
            if top is not None:
                value = self._alpha_for(solver, top)
            nodes, stretches = places.split(solver.robust(value))
            fell_out = None if len(nodes) or len(stretches.edges) else solver.empty_at_rank(value)
            best = self._site(solver, solver.best())
        geometry = places.data.geometry
        notes = self._instance.input_notes + self._sites.notes + self._scenario_notes()
        return Result(
            alpha=plain(value),
            alpha_min=alpha_min,
            ideal=ideal,
            scenarios=self.scenarios,
            nodes=places.data.labels.take(nodes),
            segments=places.segments(stretches),
            best=best,
            empty_at_rank=fell_out,
            notes=notes + asked.notes,
            settings=Settings(
                criterion=question.criterion,
                objective=self._instance.objective,
                sites=self._sites.kind,
                ranks=self._ranks,
                scenario_lengths=self._instance.has_scenario_lengths,
                method=question.method,
                alpha=asked.asked,
                top=top,
            ),
            stats=Stats(**solver.work.counts, seconds=solver.work.seconds),
            _context=Context(
                unit=places.data.unit,
                demand=self._totals,
                candidate_nodes=self._sites.size,
                candidate_length=places.length if question.on_edges else 0.0,
                crs=geometry.crs if geometry else None,
                geographic=geometry.geographic if geometry else False,
                node_xy=geometry.xy[nodes] if geometry else None,
                segment_lines=places.lines(stretches),
            ),
        )

    def evaluate(
        self, node: Hashable = None, *, edge: int | None = None, offset: float | None = None
    ) -> Site:
        """Return a node, or the point of an edge at an offset, with the alpha that it needs."""
        places = self._instance.places
        if node is not None and edge is None and offset is None:
            point = places.at_node(node)
        elif node is None and edge is not None and offset is not None:
            point = places.on_edge(edge, offset)
        else:
            raise InputError("evaluate takes a node, or else both edge and offset")
        with self._solver() as solver:
            return self._site(solver, point)

    @within_memory("listing these costs", "Name fewer nodes.")
    def costs(self, nodes: Iterable[Hashable] | None = None) -> Floats:
        """Return plain costs as (nodes, scenarios); ``inf`` where no path leads to the demand.

        On a general network each node takes a search, so name the nodes when it is large.
        """
        labels, layout = self._instance.places.data.labels, self._instance.survey.layout
        wanted = np.arange(len(labels)) if nodes is None else labels.positions(nodes, "nodes")
        inner = layout.position[wanted]
        costs = np.full((len(inner), len(self._question.scenarios)), np.inf)
        with self._solver() as solver, solver.work.phase("costs"):
            exact = solver.survey.exact(inner[inner >= 0], solver.work)
            costs[inner >= 0] = solver.lens("cost")(exact)
        return costs

    def levels(self, edge: int) -> Levels:
        """Return the k-levels along an edge, with its acceptable intervals."""
        with self._solver() as solver:
            return levels_along(edge, self._instance.places, solver)

    def replace(
        self,
        *,
        criterion: str | None = None,
        ranks: int | _Keep | None = _Keep.SAME,
        scenarios: Iterable[Hashable] | None = None,
    ) -> Problem:
        """Ask another question of the same data, reusing the searches made so far.

        ``scenarios`` lists those to keep, by name or else by position.
        """
        old, known = self._question, self._answers
        kept = np.arange(len(old.scenarios))
        if scenarios is not None:
            kept = scenario_positions(scenarios, self.scenarios)
        criterion = old.criterion if criterion is None else criterion
        check_choice("criterion", criterion, CRITERIA)
        new = copy.copy(self)
        if ranks is _Keep.SAME:
            new._ranks = self._ranks and min(self._ranks, len(kept))
        else:
            new._ranks = None if ranks is None else whole_number("ranks", ranks, 1, len(kept))
        new._question = replace(
            old, scenarios=old.scenarios[kept], criterion=criterion, ranks=new._ranks or len(kept)
        )
        new._answers = Answers()
        if (optima := known.optima) is not None:
            new._answers.optima = Least(optima.values[kept], [optima.points[s] for s in kept])
        if scenarios is None and criterion == old.criterion:
            new._answers.ideal = known.ideal
        new._scenario_notes()
        return new

    def __copy__(self) -> Problem:
        new = object.__new__(Problem)
        vars(new).update(vars(self))
        return new

    def __getstate__(self) -> dict[str, Any]:
        """A progress function belongs to its own process, and is left behind."""
        return vars(self) | {"_progress": self._progress is True}

    def __repr__(self) -> str:
        nodes = counted(len(self._instance.places.data.labels), "node")
        scenarios = counted(len(self._question.scenarios), "scenario")
        kind = f"{self._instance.objective}, {self._question.criterion}"
        return f"<Problem on {nodes} in {scenarios}: {kind}>"

    @contextmanager
    def _work(self, time_limit: float | None = None) -> Iterator[Work]:
        """Start the threads, the clock and the progress reports of one public call."""
        with ExitStack() as stack, np.errstate(under="ignore"):  # the host may trap underflow
            stack.enter_context(within_memory("solving this problem", WAY_OUT))
            progress = self._progress
            if progress is True:
                from lexrob._base.progress import Bar

                progress = stack.enter_context(Bar())
            with Work(self._threads, progress if callable(progress) else None, time_limit) as work:
                yield work

    @contextmanager
    def _solver(self, time_limit: float | None = None) -> Iterator[Solver]:
        """Open the engine for one public call."""
        with self._work(time_limit) as work, self._instance.survey.open(work):
            try:
                yield Solver(self._instance.survey, self._question, self._answers, work)
            except ZeroOptimumError as error:
                raise self._zero_optimum(error.args[0]) from None

    def _site(self, solver: Solver, point: Point) -> Site:
        """Describe a point, in this problem's criterion."""
        place, names = self._instance.places.describe(point), self._instance.scenarios
        return site_at(place, solver.costs_at(point), solver.gap(), names)

    def _alpha_for(self, solver: Solver, top: int) -> float:
        """Return the least alpha that admits some number of the user's own nodes."""
        return solver.alpha_for(min(top, self._sites.size), self._sites.nodes)

    @property
    def _totals(self) -> Floats:
        return self._instance.survey.weights.totals[self._question.scenarios]

    def _scenario_notes(self) -> tuple[str, ...]:
        """Note the scenarios without demand, or refuse them under relative regret."""
        idle = np.flatnonzero(self._totals == 0)
        if not len(idle):
            return ()
        if self._question.criterion == "relative_regret":
            raise self._zero_optimum(idle)
        names = some(self.scenarios[s] for s in idle)
        return (f"no demand at all in {counted(len(idle), 'scenario')}: {names}",)

    def _zero_optimum(self, scenarios: Ints) -> InputError:
        return InputError(
            "relative regret divides by each scenario's least cost, which is zero in "
            f"{some(self.scenarios[s] for s in scenarios)}. Use regret, or leave out such scenarios"
        )


def checked(problem: Problem) -> Problem:
    """Refuse anything but a Problem."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a lexrob.Problem, not {type(problem).__name__}")
    return problem


def solve(
    network: Any,
    weights: Any,
    alpha: AlphaLike = None,
    *,
    top: int | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Result:
    """Solve in one call. ``options`` are the keywords of `Problem`; see `Problem.solve`."""
    return Problem(network, weights, **options).solve(alpha, top=top, time_limit=time_limit)
