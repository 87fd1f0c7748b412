"""The problem: a network, its demand, and a question about them."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Mapping
from enum import Enum
from typing import Any

import numpy as np

from lexrob._api.demand import as_demand
from lexrob._api.levels import Levels, levels_along
from lexrob._api.network import Network, data_of, read_for
from lexrob._api.options import naming_readers
from lexrob._api.problem_data import WAY_OUT, ProblemData
from lexrob._api.problem_state import ProblemState, WorkOptions
from lexrob._api.ranking import check_rankable, named_places, shortlist_of
from lexrob._api.selection import candidates_of, scenario_positions
from lexrob._api.siting import read_siting
from lexrob._base.arrays import Floats, frozen
from lexrob._base.checks import whole_number
from lexrob._base.errors import InputError, check_choice, counted, warn
from lexrob._base.limits import within_memory
from lexrob._base.work import Progress
from lexrob._criterion.alpha import CRITERIA, AlphaLike, Request, as_numbers
from lexrob._criterion.steps import Question
from lexrob._engine.screening.sites import METHODS
from lexrob._model.caveats import are_drawn
from lexrob._model.demand import snap_rule
from lexrob._model.network import DIRECTIONS
from lexrob._objectives import make_objective
from lexrob._readers.own_ids import named_nodes
from lexrob._results.public import Result
from lexrob._results.records import Site, Stats
from lexrob._results.shortlist import Shortlist


class _Keep(Enum):
    SAME = "same"


class Problem:
    """Where should one facility go on a network, given demand scenarios?

    Parameters
    ----------
    network
        A `Network`, a NetworkX graph, a SciPy sparse matrix or a path.
    weights
        (nodes, scenarios): an array, a SciPy sparse matrix, a data frame, a dictionary, a list of
        node attributes, a `Demand` or a path. The rows of nodes that have demand are copied.
    criterion
        "cost", "regret" or "relative_regret".
    objective
        "median" (the sum of the weighted distances), "center" (the largest of them),
        "coverage" (the demand beyond ``radius``) or "ordered" (see ``order_weights``).
    radius
        For coverage, in the unit of the lengths.
    order_weights
        For the ordered median: factors for the weighted distances, from the largest down. One
        list, or (terms, scenarios). Those missing at the end are 0.
    direction
        "to_site", "from_site" or "round_trip" keep to one-way streets and pass through no zone.
        With "ignore", every edge is two-way.
    existing
        Facilities that stay open: node labels, or a file, data frame or layer of nodes or points.
        Each client uses the nearest, or the new site if that is nearer. Points snap as the demand
        does: see ``snap``, ``max_snap`` and ``largest_component`` of `read_demand`.
    sites
        "network" for any point, "nodes", or candidates given as for ``existing``.
    site_edges, site_area, site_where
        Limit the sites to some positions in ``network.edges`` (or a mask), to polygons, or to
        edges by attribute, as in ``{"highway": ["primary"]}``. Travel is not limited.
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

    Examples
    --------
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> problem.ideal, round(problem.alpha_min, 2)
    (array([197., 147.,  87.,  77.]), 31.67)
    """

    __module__ = "lexrob"

    def __init__(
        self,
        network: Any,
        weights: Any,
        *,
        criterion: str = "cost",
        objective: str = "median",
        radius: float | None = None,
        order_weights: Any = None,
        direction: str = "ignore",
        existing: Any = None,
        sites: Any = "network",
        site_edges: Any = None,
        site_area: Any = None,
        site_where: Any = None,
        ranks: int | None = None,
        scenario_lengths: Any = None,
        method: str = "auto",
        threads: int | None = None,
        progress: Progress | bool | None = None,
    ) -> None:
        check_choice("criterion", criterion, CRITERIA)
        cost = make_objective(objective, radius=radius, order_weights=order_weights)
        check_choice("direction", direction, DIRECTIONS)
        check_choice("method", method, list(METHODS))
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be None, True or a function, not {progress!r}")
        options = WorkOptions(
            None if threads is None else whole_number("threads", threads, 1), progress
        )
        limits = {"site_edges": site_edges, "site_area": site_area, "site_where": site_where}
        with options.start() as work:
            with naming_readers("network"):
                network = read_for(direction, network)
            with naming_readers("demand"):
                demand = as_demand(weights, network)
                rule = snap_rule(demand, data_of(network))
                siting = read_siting(data_of(network), rule, direction, existing, sites, limits)
                data = ProblemData(network, demand, cost, siting, scenario_lengths, method, work)
        candidates, names = candidates_of(data.labels, siting, sites), tuple(demand.scenarios)
        warn(candidates.notes)
        ranks = None if ranks is None else whole_number("ranks", ranks, 1, len(names))
        question = Question(criterion, ranks or len(names), names, is_drawn=are_drawn(demand.notes))
        self._state = ProblemState(data, candidates, question, ranks, method, options)
        warn(self._state.idle_notes())

    @property
    def network(self) -> Network:
        """The network, whose ``edges`` an ``edge`` refers to."""
        return self._state.data.network

    @property
    def scenarios(self) -> tuple[Hashable, ...]:
        """The scenarios' names; their positions if the weights had none."""
        return self._state.question.names

    @property
    def ideal(self) -> Floats:
        """The least k-th largest value of any site, for each k."""
        with self._state.criterion() as criterion:
            return frozen(criterion.ideal().values.copy())

    @property
    def alpha_min(self) -> float:
        """The least alpha that admits a site."""
        with self._state.criterion() as criterion:
            return criterion.alpha_min()

    @property
    def scenario_optima(self) -> Floats:
        """Each scenario's least cost."""
        with self._state.criterion() as criterion:
            return frozen(criterion.optima().values.copy())

    @property
    def ideal_sites(self) -> tuple[Site, ...]:
        """For each rank, a site that attains the ideal."""
        with self._state.criterion() as criterion:
            return tuple(self._state.describe(criterion, x) for x in criterion.ideal().solutions)

    @property
    def optimal_sites(self) -> tuple[Site, ...]:
        """For each scenario, a site of least cost."""
        with self._state.criterion() as criterion:
            return tuple(self._state.describe(criterion, x) for x in criterion.optima().solutions)

    @within_memory("solving this problem", WAY_OUT)
    def solve(
        self, alpha: AlphaLike = None, *, top: int | None = None, time_limit: float | None = None
    ) -> Result:
        """Return the sites whose every counted rank is within alpha of the ideal.

        Parameters
        ----------
        alpha
            A number in the criterion's unit, one number a rank, a percentage of the minmax value
            ("5%"), or a multiple of alpha_min ("1.5x"). By default, alpha_min.
        top
            Instead of ``alpha``: use the least that admits this many nodes. `shortlist` ranks them.
        time_limit
            Seconds, after which `TimeoutError` is raised. A later call goes on from there.

        Examples
        --------
        >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
        >>> problem.solve(45).nodes, problem.solve(top=2).nodes
        (('v1',), ('v1', 'v4'))
        """
        state, question, labels = self._state, self._state.question, self._state.data.labels
        asked, top, limit = Request.parse(alpha, top, time_limit, question.ranks)
        with state.criterion(limit) as criterion:
            ideal, alpha_min = criterion.ideal().values.copy(), criterion.alpha_min()
            value = asked.value(question.criterion, float(ideal[0]), alpha_min)
            if top is not None:
                value = state.alpha_for(criterion, top)
            nodes, stretches = labels.split(criterion.robust(value))
            is_empty = not len(nodes) and not len(stretches.edges)
            fell_out = criterion.empty_at_rank(value) if is_empty else None
            best = state.describe(criterion, criterion.best())
            costs_today = state.costs_today(criterion)
        return Result(
            alpha=as_numbers(value),
            alpha_min=alpha_min,
            ideal=ideal,
            scenarios=question.names,
            nodes=state.data.node_labels.take(nodes),
            segments=labels.segments(stretches),
            best=best,
            empty_at_rank=fell_out,
            notes=state.notes(asked),
            settings=state.settings(asked, top),
            stats=Stats(**criterion.work.counts, seconds=criterion.work.seconds),
            _context=state.context(nodes, stretches, costs_today),
        )

    def shortlist(self, top: int = 10, extra: Mapping[str, Any] | None = None) -> Shortlist:
        """Rank the best nodes, or candidates, by the alpha that each needs.

        Ties go by leximax, and then by node order. The list prints as a table, and has
        ``to_frame()`` and ``to_file(path)``.

        Parameters
        ----------
        top
            How many to list, if there are that many.
        extra
            Sites of your own to add, by name: each as for `evaluate`, or a `Site`.

        Examples
        --------
        >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
        >>> table = problem.shortlist(top=2, extra={"today": "v2"}).to_frame()
        >>> table["node"].tolist(), table["alpha"].tolist()
        (['v1', 'v4', 'v2'], [35.0, 83.0, 90.0])
        """
        state, top = self._state, whole_number("top", top, 1)
        check_rankable(state)
        own = {name: state.find(site) for name, site in named_places(extra).items()}
        return shortlist_of(state, self.solve(), top, own)

    def evaluate(
        self, node: Hashable = None, *, edge: int | None = None, offset: float | None = None
    ) -> Site:
        """Return a site with its costs and the alpha that it needs.

        Parameters
        ----------
        node
            A node's label, a candidate's name, or a point (x, y), which snaps as demand does.
        edge, offset
            Or else a position in ``network.edges``, and the distance from that edge's ``u``.

        Examples
        --------
        >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
        >>> problem.evaluate("v1").alpha, problem.evaluate(edge=2, offset=2.5).alpha
        (35.0, 65.0)
        """
        if node is not None and edge is None and offset is None:
            point = self._state.find(node)
        elif node is None and edge is not None and offset is not None:
            point = self._state.data.labels.on_edge(edge, offset)
        else:
            raise InputError("evaluate takes a point or a node, or else both edge and offset")
        with self._state.criterion() as criterion:
            return self._state.describe(criterion, point)

    @within_memory("listing these costs", "Name fewer nodes.")
    def costs(self, nodes: Iterable[Hashable] | None = None) -> Floats:
        """Return plain costs as (nodes, scenarios); ``inf`` where some demand cannot be served.

        Parameters
        ----------
        nodes
            By default all. On a general network each takes a search, so name them if it is large.

        Examples
        --------
        >>> lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv").costs(["v1"])
        array([[ 77., 122., 167., 212.]])
        """
        cache, wanted = self._state.data.cache, named_nodes(data_of(self.network), nodes, "nodes")
        inner = self._state.data.labels.positions(wanted)
        costs = np.full((len(inner), len(self.scenarios)), np.inf)
        with self._state.criterion() as criterion, criterion.work.phase("costs"):
            exact = cache.exact(inner[inner >= 0], criterion.work)
            costs[inner >= 0] = criterion.transform("cost")(exact)
        return costs

    def levels(self, edge: int) -> Levels:
        """Return the k-levels along an edge, with its acceptable intervals.

        Parameters
        ----------
        edge
            A position in ``network.edges``.

        Examples
        --------
        >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
        >>> problem.levels(2).acceptable(45)[0]  # of the worst rank
        [(0.0, 6.25)]
        """
        with self._state.criterion() as criterion:
            return levels_along(edge, self._state.data, criterion)

    def replace(
        self,
        *,
        criterion: str | None = None,
        ranks: int | _Keep | None = _Keep.SAME,
        scenarios: Iterable[Hashable] | None = None,
    ) -> Problem:
        """Ask another question of the same data, reusing the searches made so far.

        Parameters
        ----------
        criterion, ranks
            As for `Problem`. By default they stay.
        scenarios
            Those to keep, by name or else by position.

        Examples
        --------
        >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
        >>> problem.replace(scenarios=["s1", "s2"]).scenario_optima
        array([ 77., 102.])
        """
        old, kept = self._state, np.arange(len(self.scenarios))
        if scenarios is not None:
            kept = scenario_positions(scenarios, self.scenarios)
        criterion = old.question.criterion if criterion is None else criterion
        check_choice("criterion", criterion, CRITERIA)
        if ranks is _Keep.SAME:
            ranks = old.ranks and min(old.ranks, len(kept))
        elif ranks is not None:
            ranks = whole_number("ranks", ranks, 1, len(kept))
        new = copy.copy(self)
        new._state = old.asking(criterion, ranks, kept)  # noqa: SLF001
        return new

    def __repr__(self) -> str:
        data, question = self._state.data, self._state.question
        nodes = counted(len(data.node_labels), "node")
        kind = f"{data.objective.name}, {question.criterion}"
        return f"<Problem on {nodes} in {counted(len(question.names), 'scenario')}: {kind}>"


def state_of(problem: Problem) -> ProblemState:
    """Return the internal state of a problem, and refuse anything else."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a lexrob.Problem, not {type(problem).__name__}")
    return problem._state  # noqa: SLF001


def solve(
    network: Any,
    weights: Any,
    alpha: AlphaLike = None,
    *,
    top: int | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Result:
    """Make a problem and solve it.

    Parameters
    ----------
    network, weights, **options
        As for `Problem`.
    alpha, top, time_limit
        As for `Problem.solve`.

    Examples
    --------
    >>> lexrob.solve("examples/paper/edges.csv", "examples/paper/demand.csv", 45).nodes
    ('v1',)
    """
    return Problem(network, weights, **options).solve(alpha, top=top, time_limit=time_limit)
