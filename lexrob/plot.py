"""Matplotlib plots. Each draws on ``ax``, or else on a new figure, and returns the axes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import reduce
from itertools import cycle
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np

from lexrob._api.problem import Problem, state_of
from lexrob._base.arrays import Floats
from lexrob._base.checks import whole_number
from lexrob._base.errors import InputError
from lexrob._base.words import at_least, label, listed, number
from lexrob._criterion.alpha import Alpha, AlphaLike
from lexrob._report import axes as _axes
from lexrob._report.along_edge import Spans, allowed_on, common, with_nodes
from lexrob._report.facts import measure_name
from lexrob._report.plan_map import PlanMap
from lexrob._report.scene import Scene
from lexrob._report.siting import SitingShapes
from lexrob._report.style import ALLOWED, EXISTING, INK, ROBUST, SERIES, STREET
from lexrob._results.alpha_profile import AlphaProfile, names_of, noun_of
from lexrob._results.comparison import same_sites
from lexrob._results.public import PlanResult, Result
from lexrob._results.records import Site, called
from lexrob._results.sentences import best_site

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["alpha_profile", "disutility", "levels", "network"]

_Sites = Mapping[str, Any]
_Style = dict[str, Any]
_MOST_NAMES = 30
_MOST_LINE_NAMES = 12
_MOST_RANKS = 6


def network(
    problem: Problem,
    result: Result | PlanResult | None = None,
    *,
    sites: _Sites | None = None,
    zoom: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network and its mean demand. Without coordinates it is laid out by its distances.

    Existing facilities, candidates and the limits on sites are drawn if the problem has any.

    Parameters
    ----------
    problem, result
        The problem, and a result of it whose robust set and best site are drawn. For a result of
        `solve_plans`, the demand has the colour of the site that serves it in the best plan.
    sites
        More sites to mark, by name, each a node, a point or a `Site`. A comparison will do.
    zoom
        Whether to show only the surroundings of the result and of those sites.
    ax
        The axes to draw on. By default, those of a new figure.

    Examples
    --------
    >>> import lexrob
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> ax = lexrob.plot.network(problem, problem.solve(45), sites={"today": "v4"})
    >>> ax = lexrob.plot.network(problem, lexrob.solve_plans(problem, 2))
    """
    if not isinstance(result, Result | PlanResult | None):
        raise InputError(f"expected the Result of problem.solve(), not {type(result).__name__}")
    scene, marked = Scene(problem), _distinct_sites(problem, sites)
    plan = PlanMap(result, scene) if isinstance(result, PlanResult) else None
    result = result if isinstance(result, Result) else None
    ax, streets = _axes.axes_or_new(ax), scene.edges()
    spots = np.array([scene.spot(site) for site in marked.values()]).reshape(-1, 2)
    focus = np.r_[spots, _draw_result(ax, scene, result)] if result else spots
    focus = np.r_[focus, plan.spots] if plan else focus
    for name, spot, colour in zip(marked, spots, _colours(problem, marked), strict=True):
        if result is None or marked[name] != result.best:
            title = _legend_name(name, marked[name])
            ax.plot(*spot, "D", color=colour, mec="white", ms=8, zorder=5, label=title)

    siting = SitingShapes(problem, scene)
    box = siting.whole_view(np.r_[scene.xy, streets.points])
    box = scene.frame(focus) if zoom and len(focus) else box
    in_view = np.sum(_axes.within(scene.xy, box))
    width = float(np.clip(30 / np.sqrt(in_view + 1), 0.2, 1.5))
    _axes.draw_lines(ax, streets, color=STREET, linewidth=width, zorder=1)
    if plan:
        plan.draw(ax, box)
        siting.candidates = plan.others(siting.candidates)
    else:
        _axes.draw_demand(ax, scene.demand_xy, scene.demand, box)
    _draw_siting(ax, siting, box, width)
    if len(scene.xy) <= _MOST_NAMES:
        ax.plot(*scene.xy.T, "o", color=INK, ms=3, zorder=3)
        for node, xy in zip(problem.network.nodes, scene.xy, strict=True):
            _axes.tag(ax, node, xy, (6, 8))
    ax.set(xlim=box[:, 0], ylim=box[:, 1], aspect=scene.aspect)
    ax.set_axis_off()
    ax.set_title("\n".join(scene.caveats), loc="right", fontsize="x-small", color="grey")
    if heading := plan.heading if plan else result and best_site(result):
        _axes.heading(ax, heading, lines_below=len(scene.caveats))
    if ax.get_legend_handles_labels()[0]:
        _axes.legend_below(ax, 2 if marked or plan else 3)
    return ax


def levels(
    problem: Problem,
    edge: int,
    alpha: AlphaLike = None,
    *,
    ranks: Iterable[int] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw each scenario's line along an edge, the k-levels, and where these are acceptable.

    A dashed line is a rank's ideal plus alpha, and a bar at the bottom shows where its level stays
    under that line. The last bar is the robust part of the edge: what all counted ranks, and any
    limits on sites, leave. Where a level jumps, a dot marks a value below both sides.

    Parameters
    ----------
    problem, edge, alpha, ax
        As for `Problem.levels`, `Problem.solve` and `network`.
    ranks
        The levels to show, by default the six worst. ``[]`` leaves only the scenarios' lines.

    Examples
    --------
    >>> import lexrob
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> ax = lexrob.plot.levels(problem, edge=2, alpha=45, ranks=[1, 2])
    """
    state, alphas, found = state_of(problem), _alphas(problem, alpha), problem.levels(edge)
    if ranks is None:
        ranks = range(1, min(len(alphas), _MOST_RANKS) + 1)
    shown = [whole_number("ranks", rank, 1, len(alphas)) for rank in ranks]
    ax, (u, v, *_) = _axes.axes_or_new(ax), problem.network.edges[edge]
    offsets, by_scenario, acceptable = with_nodes(state, found, alphas)
    ax.plot(offsets, by_scenario, color=INK, linewidth=0.7, zorder=3)
    _name_line_ends(ax, problem.scenarios, found.offsets[-1], found.by_scenario)
    unit = state.bare_context().shown_unit
    along = f"offset from {_axes.literal(u)} towards {_axes.literal(v)}"
    if street := state.data.labels.street(state.data.labels.on_edge(edge, offsets[-1] / 2)):
        _axes.heading(ax, street)
    _axes.chart(ax, f"{along} ({_axes.literal(unit)})" if unit else along, _measure(problem))
    ax.margins(x=0)
    if not shown:
        return ax

    limits = problem.ideal[: len(alphas)] + alphas
    bars, values = [], -np.sort(-by_scenario)
    for rank, colour in zip(shown, cycle(SERIES)):
        _axes.draw_level(ax, offsets, values[:, rank - 1], colour, f"rank {rank}")
        ax.axhline(limits[rank - 1], color=colour, linestyle="--", linewidth=1)
        bars.append((f"rank {rank}", colour, acceptable[rank - 1]))
    robust, allowed = reduce(common, acceptable), allowed_on(state, edge)
    if allowed == [(0, offsets[-1])]:
        bars.append(("all ranks", ROBUST, robust))
    else:
        bars += [("allowed", STREET, allowed), ("robust", ROBUST, common(robust, allowed))]
    _draw_bars(ax, bars)
    ax.plot([], [], color=INK, linewidth=0.7, label="a scenario")
    ax.plot([], [], "--", color=INK, linewidth=1, label=f"limit at {_alpha_name(alphas)}")
    _axes.legend_below(ax, 4)
    return ax


def disutility(
    problem: Problem,
    sites: _Sites | None = None,
    alpha: AlphaLike = None,
    *,
    excess: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw sites' values by rank against the ideal. A robust site stays inside the band.

    A site so far off that it would flatten the others leaves the chart, and the legend says so.

    Parameters
    ----------
    problem, sites, alpha, ax
        As for `network` and `Problem.solve`. Without ``sites``, the best site is drawn.
    excess
        Whether to subtract the ideal, which helps when the ranks differ far more than the sites.

    Examples
    --------
    >>> import lexrob
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> ax = lexrob.plot.disutility(problem, lexrob.compare(problem), alpha=45)
    """
    alphas, ideal = _alphas(problem, alpha), problem.ideal
    marked = _distinct_sites(problem, sites) or {"best site": problem.solve().best}
    ax, ranks = _axes.axes_or_new(ax), np.arange(1, len(ideal) + 1)
    base = ideal if excess else np.zeros(len(ideal))
    floor, k = ideal - base, len(alphas)
    band: _Style = {"color": ROBUST, "alpha": 0.15, "label": f"within {_alpha_name(alphas)}"}
    if k == 1:
        ax.bar(1, alphas, 0.2, floor[0], **band)
    else:
        ax.fill_between(ranks[:k], floor[:k], floor[:k] + alphas, linewidth=0, **band)
    marker = "o" if len(ideal) <= _MOST_NAMES else ""
    ax.plot(ranks, floor, "--", marker=marker and "_", color=INK, linewidth=1, label="ideal")
    values = np.array([site.disutility - base for site in marked.values()])
    low = float(min(floor.min(), values.min()))
    top = _axes.top_of_most(low, float(max(floor.max(), (floor[:k] + alphas).max())), values)
    for name, row, colour in zip(marked, values, _colours(problem, marked), strict=True):
        title, off = _legend_name(name, marked[name]), row > top
        if off.any():
            title += f"\nabove the chart, at up to {number(row.max())}"
            style: _Style = {"transform": ax.get_xaxis_transform(), "clip_on": False, "ms": 5}
            ax.plot(ranks[off], np.ones(off.sum()), "^", color=colour, **style)
        ax.plot(ranks, row, label=title, color=colour, marker=marker, ms=4)
    if top < np.inf:
        ax.set_ylim(low - (top - low) / 20, top)
    measure = _measure(problem) + " above the ideal" * excess
    _axes.chart(ax, "rank (1 is the site's worst scenario)", measure)
    ax.set_xlim(0.7, len(ideal) + 0.3)
    _axes.whole_ticks(ax.xaxis)
    _axes.legend_below(ax, 2 if len(marked) > 1 else 3)
    return ax


def alpha_profile(profile: AlphaProfile, *, ax: Axes | None = None) -> Axes:
    """Draw how many nodes are robust as alpha grows.

    Parameters
    ----------
    profile, ax
        What `lexrob.alpha_profile` returns, and the axes, as for `network`.

    Examples
    --------
    >>> import lexrob
    >>> problem = lexrob.Problem("examples/paper/edges.csv", "examples/paper/demand.csv")
    >>> ax = lexrob.plot.alpha_profile(lexrob.alpha_profile(problem))
    """
    if not isinstance(profile, AlphaProfile):
        given = type(profile).__name__
        raise InputError(f"expected what lexrob.alpha_profile(problem) returns, not {given}")
    ax, alphas = _axes.axes_or_new(ax), np.r_[profile.alpha_min, profile.alphas]
    noun = noun_of(profile)
    ax.step(alphas, np.arange(len(alphas)), where="post", color=ROBUST, label=f"robust {noun}s")
    least = f"alpha_min = {at_least(profile.alpha_min, grouped=True)}"
    ax.axvline(profile.alpha_min, color=INK, linestyle="--", linewidth=1, label=least)
    if len(profile.nodes) <= _MOST_LINE_NAMES:
        for count, (name, alpha) in enumerate(
            zip(names_of(profile), profile.alphas, strict=True), 1
        ):
            ax.plot(alpha, count, "o", color=ROBUST, ms=4)
            # Names run away from the nearer side, where there is room.
            side = 1 if 2 * alpha < alphas[0] + alphas[-1] else -1
            style: _Style = {"ha": "left", "va": "top"} if side > 0 else {"ha": "right"}
            _axes.tag(ax, name, (alpha, count), (4 * side, -3 * side), **style)
    _axes.chart(ax, "alpha", f"{noun}s in the robust set")
    _axes.whole_ticks(ax.yaxis)
    ax.locator_params("x", nbins=5)
    _axes.legend_below(ax)
    return ax


def _distinct_sites(problem: Problem, sites: _Sites | None) -> dict[str, Site]:
    """Describe sites in the problem's criterion, and join the names of those that coincide."""
    if not isinstance(sites, Mapping | None):
        raise InputError(f'sites must map names to nodes or sites, as in {{"today": 7}}: {sites!r}')

    found = {name: problem.evaluate(site) for name, site in (sites or {}).items()}
    return {listed(names, label, 3): found[first] for first, names in same_sites(found).items()}


def _legend_name(name: str, site: Site) -> str:
    """Write what the user calls a site, and under it where that is."""
    place = called(None if site.name == name else site.name, site.street)
    return "\n".join(_axes.literal(line) for line in (name, *wrap(place, 40)))


def _colours(problem: Problem, sites: Mapping[str, Site]) -> list[str]:
    """Give sites the same colours in every plot. The best has that of the robust set."""
    best, others = problem.solve().best if sites else None, cycle(SERIES)
    return [ROBUST if site == best else next(others) for site in sites.values()]


def _draw_result(ax: Axes, scene: Scene, result: Result) -> Floats:
    """Draw a robust set and the best site, and return all their points."""
    (lines, points), best = scene.robust_set(result), scene.spot(result.best)
    name = "robust at" if len(result.scenarios) > 1 else "within"
    name += f" {_alpha_name(np.atleast_1d(result.alpha))}"
    crowded = len(points) > 10 * _MOST_NAMES
    _axes.draw_lines(ax, lines, color=ROBUST, linewidth=1 if crowded else 4, zorder=4)
    ax.plot(*points.T, "o", color=ROBUST, ms=1.5 if crowded else 5, zorder=4, rasterized=crowded)
    sign = "o" if len(points) and not len(lines) else "-"
    name = f"nothing is {name}" if result.is_empty else name
    ax.plot([], [], sign, color=ROBUST, linewidth=4, label=name)
    ax.plot(*best, "*", color=INK, mec="white", mew=0.4, ms=11, zorder=6, label="best site")
    return np.vstack([lines.points, points, best])


def _draw_siting(ax: Axes, siting: SitingShapes, box: Floats, width: float) -> None:
    """Draw the limits on sites, the candidates and the existing facilities."""
    streets: _Style = {"color": ALLOWED, "alpha": 0.6, "linewidth": width + 0.4, "zorder": 1.5}
    outline: _Style = {"color": ALLOWED, "linestyle": "--", "linewidth": 1.3, "zorder": 3}
    if len(siting.streets):
        _axes.draw_lines(ax, siting.streets, **streets)
        ax.plot([], [], color=ALLOWED, alpha=0.6, linewidth=2, label="allowed streets")
    if len(siting.outline):
        _axes.draw_lines(ax, siting.outline, **outline)
        ax.plot([], [], label="allowed area", **outline)
    ring: _Style = {"marker": "o", "color": INK, "mfc": "white", "mew": 0.8, "zorder": 3.5}
    square: _Style = {"marker": "s", "color": EXISTING, "mec": "white", "mew": 0.5, "zorder": 4.5}
    for name, (xy, names), style in (
        ("allowed point", (siting.points, []), {"marker": ".", "color": ALLOWED, "zorder": 3}),
        ("candidate", siting.candidates, ring),
        ("existing facility", siting.existing, square),
    ):
        if count := int(_axes.within(xy, box).sum()):
            size = float(np.clip(40 / np.sqrt(count), 1.5, 7))
            ax.plot(*xy.T, linestyle="", ms=size, label=name, rasterized=count > 5000, **style)
        for text, spot in zip(names, xy, strict=False):
            _axes.tag(ax, text, spot, (0, -7), color=style["color"], ha="center", va="top")


def _name_line_ends(ax: Axes, names: Iterable[Hashable], x: float, values: Floats) -> None:
    """Name the lines at their right ends. Lines that end together share a label."""
    if values.shape[1] > _MOST_LINE_NAMES:
        return
    groups: list[tuple[float, list[Hashable]]] = []
    for y, name in sorted(zip(values[-1], names, strict=True), key=lambda end: end[0]):
        if not groups or y - groups[-1][0] > 0.05 * np.ptp(values):
            groups.append((y, []))
        groups[-1][1].append(name)
    for y, together in groups:
        _axes.tag(ax, listed(together, label, 3), (x, y), (4, 0), va="center")


def _draw_bars(ax: Axes, bars: list[tuple[str, str, Spans]]) -> None:
    """Make room under the lines, and draw a row of intervals for each bar."""
    step = min(0.05, 0.4 / len(bars))
    (low, high), room = ax.get_ylim(), step * (len(bars) + 0.5)
    ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high])
    ax.set_ylim(high - (high - low) / (1 - room), high)
    strip = ax.get_xaxis_transform()
    style: _Style = {"linewidth": 6, "solid_capstyle": "butt", "clip_on": False, "ms": 6, "mew": 2}
    for row, (name, colour, intervals) in enumerate(reversed(bars), 1):
        y = step * (row - 0.25)
        ax.plot([0, 1], [y, y], transform=ax.transAxes, color=STREET, linewidth=0.5)
        _axes.tag(ax, name, (1, y), (4, 0), xycoords="axes fraction", va="center")
        for interval in intervals:
            ax.plot(interval, [y, y], "|-", color=colour, transform=strip, gid=name, **style)


def _alphas(problem: Problem, alpha: AlphaLike) -> Floats:
    """Return an alpha for each counted rank."""
    question = state_of(problem).question
    asked = Alpha.parse(alpha, question.ranks)
    value = asked.value(question.criterion, float(problem.ideal[0]), problem.alpha_min)
    return np.zeros(question.ranks) + value


def _alpha_name(alphas: Floats) -> str:
    is_one = (alphas == alphas[0]).all()
    return f"α = {at_least(alphas[0], grouped=True)}" if is_one else "α by rank"


def _measure(problem: Problem) -> str:
    state = state_of(problem)
    return measure_name(state.question.criterion, state.data.objective.name)
