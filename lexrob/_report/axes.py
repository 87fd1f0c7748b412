"""Drawing on Matplotlib's axes."""

from __future__ import annotations

from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import require
from lexrob._base.ties import SNAP
from lexrob._base.words import LONGEST_LABEL, label, number
from lexrob._model.geometry import Lines
from lexrob._report.style import DEMAND, INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINES_A_PATH = 5000
_MOST_BUBBLES = 4000
_CELLS = 110
_LINE = 70
_FAR = 3
"""A line that reaches so many times as high as those below it is far off."""


def axes_or_new(ax: Axes | None) -> Axes:
    """Return the given axes, or those of a new figure."""
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "plotting").subplots(layout="constrained")[1]
    return ax


def literal(name: object, most: int = LONGEST_LABEL) -> str:
    """Write a label that Matplotlib neither sets as mathematics nor hides from a legend."""
    text = label(name, most).replace("$", r"\$")
    return "\u200b" + text if text.startswith("_") else text


def tag(ax: Axes, name: object, xy: Any, shift: tuple[float, float], **style: Any) -> None:
    """Write a label some points away from a place."""
    from matplotlib.patheffects import withStroke

    halo = withStroke(linewidth=2, foreground="white")
    style = {"fontsize": "small", "color": INK, "zorder": 7, "path_effects": [halo], **style}
    ax.annotate(literal(name), xy, shift, textcoords="offset points", **style)


def heading(ax: Axes, text: str, lines_below: int = 0) -> None:
    """Write a sentence or two above the axes, and above some lines of a small title."""
    lines = [literal(line, _LINE) for line in wrap(text, _LINE)]
    ax.set_title("\n".join(lines + [""] * lines_below), fontsize="medium")


def top_of_most(low: float, high: float, lines: Floats) -> float:
    """Return where to end an axis that must span two values, if some lines would flatten the rest.

    It is infinite if all the lines can be shown.
    """
    for shown, peak in enumerate(np.sort(lines.max(axis=1)).tolist()):
        if shown and peak - low > _FAR * (high - low) > 0:
            return high + (high - low) / 8
        high = max(high, peak)
    return np.inf


def legend_below(ax: Axes, columns: int = 3) -> None:
    """Put the legend where it hides nothing."""
    from matplotlib.transforms import ScaledTranslation

    inches = 0.55 if ax.get_xlabel() else 0.05
    below = ax.transAxes + ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=columns,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
    )


def chart(ax: Axes, x: str, y: str) -> None:
    """Name a chart's axes, and write their numbers in full."""
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_formatter(lambda value, _: number(value, 10))


def whole_ticks(axis: Any) -> None:
    """Mark whole numbers only."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def draw_lines(ax: Axes, lines: Lines, **style: Any) -> None:
    """Draw many lines as a few long paths with gaps, which is far quicker than one by one."""
    from matplotlib.collections import LineCollection

    gapped = np.insert(lines.points, lines.starts[1:], np.nan, axis=0)
    firsts = np.arange(_LINES_A_PATH, len(lines), _LINES_A_PATH)
    paths = np.split(gapped, lines.starts[firsts] + firsts)
    drawn = LineCollection(paths, capstyle="round", rasterized=len(paths) > 4, **style)
    ax.add_collection(drawn, autolim=False)


def draw_level(ax: Axes, x: Floats, y: Floats, colour: str, name: str) -> None:
    """Draw a line with gaps where it jumps, and a dot on each point that is below both sides."""
    jumps = (x[:-1] == x[1:]) & (np.abs(np.diff(y)) > SNAP * np.abs(y).max())
    gaps = np.flatnonzero(jumps) + 1
    style: dict[str, Any] = {"linewidth": 5, "alpha": 0.55, "solid_capstyle": "butt"}
    ax.plot(*np.insert([x, y], gaps, np.nan, axis=1), color=colour, label=name, **style)
    falls, rises = jumps & (np.diff(y) < 0), jumps & (np.diff(y) > 0)
    alone = np.r_[True, falls] & np.r_[rises, True]
    if alone.any():  # an empty line that is not clipped would upset the figure's layout
        style = {"ms": 5, "zorder": 4, "clip_on": False, "gid": f"{name} dots"}
        ax.plot(x[alone], y[alone], "o", color=colour, **style)


def within(xy: Floats, box: Floats) -> Bools:
    """Return which points are in a box."""
    return np.asarray(((box[0] <= xy) & (xy <= box[1])).all(axis=1))


def bubbles(xy: Floats, weights: Floats, box: Floats, groups: Ints) -> tuple[Floats, Floats, Ints]:
    """Return the places, areas and groups of discs for the demand in a box, pooled if many."""
    inside = within(xy, box)
    xy, weights, groups = xy[inside], weights[inside], groups[inside]
    if not len(weights):
        return xy, weights, groups
    if len(weights) > _MOST_BUBBLES:
        column, row = ((xy - box[0]) / (box[1] - box[0]) * _CELLS).astype(np.int64).T
        keys = (groups * (_CELLS + 1) + column) * (_CELLS + 1) + row
        _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
        moments = np.column_stack([np.bincount(cell, weights * along) for along in xy.T])
        weights = np.bincount(cell, weights).astype(np.float64)
        xy, groups = moments / weights[:, None], groups[first]
    shares = weights / weights.max()
    return xy, shares * min(450, 9000 / shares.sum(), 8000 / np.sqrt(len(shares))), groups


def draw_demand(ax: Axes, xy: Floats, weights: Floats, box: Floats) -> None:
    """Draw the demand inside a box as discs of proportional area."""
    xy, areas, _ = bubbles(xy, weights, box, np.zeros(len(xy), np.int64))
    if len(areas):
        style: dict[str, Any] = {"color": DEMAND, "alpha": 0.35, "linewidths": 0, "zorder": 2}
        ax.scatter(xy[:, 0], xy[:, 1], areas, **style)
        ax.scatter([], [], 60, label="mean demand", **style)
