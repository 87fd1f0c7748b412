"""Log-log plots of studies against the paper's bounds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lexrob._base.errors import require
from lexrob._study.growth import STEPS, TIMES, Measurements, points
from lexrob._study.tables import exponent_text

_STYLES = {
    "sweep_steps": ("sweep", "#0072b2", "o"),
    "interval_steps": ("intervals", "#e69f00", "s"),
    "find_steps": ("Find", "#009e73", "^"),
    "sweep_seconds": ("one sweep", "#0072b2", "o"),
    "seconds": ("whole solve", "#d55e00", "D"),
}
_POWERS = {1: ("", "--"), 2: ("²", ":"), 3: ("³", "--")}


def family_figure(studies: Sequence[Measurements], method: str) -> Any:
    """Draw one family: a column for each variable, with steps above and time below."""
    figures = require("matplotlib.figure", "plot", "Plotting")
    figure = figures.Figure(figsize=(4.4 * len(studies) + 0.4, 7.4), layout="constrained")
    columns = figure.subplots(2, len(studies), squeeze=False).T
    for measured, (upper, lower) in zip(studies, columns, strict=True):
        _draw(upper, measured, STEPS)
        _draw(lower, measured, TIMES)
        upper.set_title(measured.study.span, fontsize="medium")
    columns[0, 0].set_ylabel("steps")
    columns[0, 1].set_ylabel("processor seconds")
    figure.suptitle(f"{studies[0].study.family.name}, method {method}")
    return figure


def _draw(axes: Any, measured: Measurements, measures: Sequence[str]) -> None:
    """Draw measures, fits and bounds. A bound's line starts at the highest measure it bounds."""
    study, starts = measured.study, dict[int, tuple[float, float]]()
    sizes = np.array([getattr(size, study.variable) for size in study.sizes])
    for found in measured.fits(measures):
        name, colour, marker = _STYLES[found.measure]
        x, y = points(study, measured.runs, found.measure)
        axes.plot(x, y, marker, color=colour, ms=4, label=f"{name}: {exponent_text(found)}")
        if not np.isnan(found.exponent):
            scale = np.exp(np.mean(np.log(y) - found.exponent * np.log(x)))
            axes.plot(sizes, scale * sizes**found.exponent, color=colour, lw=1)
            first = float(y[x.argmin()]), float(x.min())
            starts[found.bound] = max(starts.get(found.bound, first), first)
    for bound, (height, size) in starts.items():
        power, dashes = _POWERS[bound]
        label = f"{'sweep ' * (bound == 2)}bound: {study.variable}{power}"
        axes.plot(sizes, height * (sizes / size) ** bound, dashes, color="0.4", lw=1, label=label)
    axes.set(xscale="log", xlabel=study.variable, yscale="log" if starts else "linear")
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.set_xticks([], minor=True)
    axes.grid(color="0.92")
    axes.legend(fontsize="small", title="exponent", title_fontsize="small", alignment="left")
