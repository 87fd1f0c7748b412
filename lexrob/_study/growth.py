"""Measuring a study, fitting its exponents, and holding them against the paper's bounds."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from lexrob._api.problem import solve
from lexrob._base.arrays import Floats
from lexrob._study.families import Size, Study
from lexrob.generators import Instance

STEPS = ("sweep_steps", "interval_steps", "find_steps")
TIMES = ("sweep_seconds", "seconds")
MEASURES = STEPS + TIMES

_LIMITS = {1: 1.15, 2: 2.3, 3: 3.2}
"""The largest measured exponent that still agrees with each bound."""
_CROSSING_FLOOR = 1.8


class Run(NamedTuple):
    """One solve. Times are processor time on one thread, which other programs disturb little."""

    size: Size
    seed: int
    values: dict[str, float]
    """The MEASURES, and the pieces for each edge swept."""


class Fit(NamedTuple):
    """A power law fitted to one measure."""

    measure: str
    exponent: float
    """NaN if the measure is positive at fewer than three sizes."""
    low: float
    high: float
    """With ``low``, the exponent's 95% confidence interval."""
    last: float
    """The exponent between the two largest sizes, where fixed costs matter least."""
    bound: int
    """The paper's exponent."""
    floor: float | None

    @property
    def fault(self) -> str | None:
        """Say how the exponent contradicts the bounds on the paper's algorithm, if it does."""
        if np.isnan(self.exponent):
            return "nothing measured"
        if self.exponent > _LIMITS[self.bound]:
            return f"above {_LIMITS[self.bound]}"
        if self.floor is not None and self.exponent < self.floor:
            return f"below {self.floor}"
        return None


def runs_of(study: Study, seeds: Sequence[int], method: str = "sweep") -> Iterator[Run]:
    """Solve an instance of each size for each seed, after an untimed solve to load the kernels."""
    _measure(study.family.make(study.sizes[0], seeds[0]), method)
    for seed in seeds:
        for size in study.sizes:
            yield Run(size, seed, _measure(study.family.make(size, seed), method))


def _measure(instance: Instance, method: str) -> dict[str, float]:
    """Solve an instance and return its measures. The "ideal" phase is timed as one sweep."""
    ticks: list[float] = []

    def note(phase: str, *_: object) -> None:
        if phase == "ideal":
            ticks.append(time.thread_time())

    started = time.thread_time()
    stats = solve(*instance, method=method, threads=1, progress=note).stats
    return {name: getattr(stats, name) for name in STEPS} | {
        "sweep_seconds": ticks[-1] - ticks[0],
        "seconds": time.thread_time() - started,
        "pieces_per_edge": stats.pieces / max(stats.edges_swept, 1),
    }


def points(study: Study, runs: Sequence[Run], measure: str) -> tuple[Floats, Floats]:
    """Return the variable and the measure in the runs that have a place on logarithmic axes."""
    pairs = np.array([(getattr(r.size, study.variable), r.values[measure]) for r in runs], float)
    x, y = pairs[pairs[:, 1] > 0].T
    return x, y


def fit(study: Study, runs: Sequence[Run], measure: str) -> Fit:
    """Fit by least squares, to the mean logarithm at each size.

    Seeds at one size share that size's departure from a power law, so they count as one point.
    """
    of_sweep = study.variable == "q" and measure.startswith("sweep")
    bound = 1 if study.variable != "q" else 2 if of_sweep else 3
    floor = _CROSSING_FLOOR if of_sweep and study.family.crossing else None
    sizes, values = np.log(points(study, runs, measure))
    x, group = np.unique(sizes, return_inverse=True)
    if len(x) < 3:
        return Fit(measure, np.nan, np.nan, np.nan, np.nan, bound, floor)
    y = np.bincount(group, values) / np.bincount(group)
    x, y, freedom = x - x.mean(), y - y.mean(), len(x) - 2
    slope = float(x @ y / (x @ x))
    error = np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
    margin, last = float(stdtrit(freedom, 0.975) * error), float((y[-1] - y[-2]) / (x[-1] - x[-2]))
    return Fit(measure, slope, slope - margin, slope + margin, last, bound, floor)


class Measurements(NamedTuple):
    """A study that has been run."""

    study: Study
    runs: list[Run]

    def fits(self, measures: Sequence[str] = MEASURES) -> list[Fit]:
        """Fit some of the measures."""
        return [fit(self.study, self.runs, measure) for measure in measures]

    def faults(self, measures: Sequence[str] = MEASURES) -> list[str]:
        """List the exponents that contradict the bounds."""
        return [
            f"{self.study}: {found.measure} has the exponent {found.exponent:.2f}, {found.fault}"
            for found in self.fits(measures)
            if found.fault
        ]
