"""Costs as people think of them: the average trip, or the share of the demand that is covered."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.words import label, measure, number
from lexrob._model.crs import METRES
from lexrob._objectives import objective_class
from lexrob._results.records import Context, ResultRecord, Settings, context_of

DIGITS = 3
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}


def everyday(length: float, unit: str | None) -> str:
    """Write a length in km or m, or a time in minutes or seconds, to three digits."""
    for sizes, small, large in (METRES, "m", "km"), (_SECONDS, "s", "min"):
        if unit in sizes:
            amount = length * sizes[unit]
            shown = large if float(f"{abs(amount):.{DIGITS}g}") >= sizes[large] else small
            return measure(amount / sizes[shown], shown, DIGITS)
    return measure(length, unit, DIGITS)


@dataclass(frozen=True, eq=False)
class CostScale:
    """Turns a site's costs into figures. Scenarios without demand do not count."""

    settings: Settings
    unit: str | None
    """That of a trip."""
    demand: Floats
    """Each scenario's total."""

    @classmethod
    def of(cls, result: ResultRecord) -> "CostScale":
        """Return the cost scale of a result."""
        return cls.under(result.settings, context_of(result))

    @classmethod
    def under(cls, settings: Settings, context: Context) -> "CostScale":
        """Return the cost scale of any answer on a network."""
        unit = None if settings.scenario_lengths else context.shown_unit
        return cls(settings, unit, context.demand)

    @property
    def is_share(self) -> bool:
        """Whether the figure is the share covered, of which more is better."""
        return bool(objective_class(self.settings.objective).is_share)

    @property
    def is_trip(self) -> bool:
        """Whether the figure is a length. If it is no share either, it is the cost itself."""
        return bool(objective_class(self.settings.objective).additive) and not self.is_share

    @property
    def name(self) -> str:
        """What the figure is: "average trip", for instance."""
        name = "share covered" if self.is_share else objective_class(self.settings.objective).trip
        return (
            name.replace("trip", "round trip") if self.settings.direction == "round_trip" else name
        )

    @property
    def has_figures(self) -> bool:
        """Whether there is any demand, without which there are no trips."""
        return bool(self.demand.any())

    @property
    def field_names(self) -> tuple[str, str]:
        """What a file calls a site's mean figure and its worst."""
        if self.is_trip:
            return "mean_trip", "worst_mean_trip"
        name = "share_covered" if self.is_share else "cost"
        return f"mean_{name}", f"worst_{name}"

    def fields(self, costs: Floats) -> dict[str, float]:
        """Return the mean and the worst figure, for a file."""
        mean, worst = self.field_names
        return {mean: float(self.mean(costs)), worst: float(self.worst(costs))}

    def by_scenario(self, costs: Floats) -> Floats:
        """Return the figure in each scenario, along the last axis; NaN where there is no demand."""
        demand = np.where(self.demand > 0, self.demand, np.nan)
        if self.is_share:
            return np.clip(1 - costs / demand, 0, 1)
        return costs / demand if self.is_trip else np.where(self.demand > 0, costs, np.nan)

    def overall(self, costs: Floats) -> Floats:
        """Return the figure for the demand of all scenarios together, as sentences give it."""
        if not (self.is_share or self.is_trip):
            return self.mean(costs)
        ratio = costs.sum(axis=-1) / (self.demand.sum() or np.nan)
        return np.asarray(np.clip(1 - ratio, 0, 1) if self.is_share else ratio)

    def mean(self, costs: Floats) -> Floats:
        """Return the figure averaged over the scenarios, busy or not; NaN if none has demand."""
        figures = self.by_scenario(costs)[..., self.demand > 0]
        return np.asarray(figures.sum(axis=-1) / (figures.shape[-1] or np.nan))

    def worst(self, costs: Floats) -> Floats:
        """Return the figure in the scenario where it is worst."""
        worst = np.fmin if self.is_share else np.fmax
        return np.asarray(worst.reduce(self.by_scenario(costs), axis=-1))

    def write(self, figure: float | Floats) -> str:
        """Write a figure with its unit. A share short of all the demand is never 100%."""
        value = float(figure)
        if self.is_share:
            return "over 99.9%" if 0.9995 <= value < 1 else f"{number(100 * value, DIGITS)}%"
        return everyday(value, self.unit if self.is_trip else None)

    def figure(self, costs: Floats) -> str:
        """Write the overall figure."""
        return self.write(self.overall(costs))

    def columns(self) -> dict[str, Callable[[Any], str]]:
        """Return the headings of a table's figures, with what writes each for a site or a plan."""
        columns: dict[str, Callable[[Any], str]] = {}
        if self.has_figures:
            columns[self.name.capitalize()] = lambda row: self.figure(row.costs)
            if len(self.demand) > 1:
                columns["Worst scenario"] = lambda row: self.write(self.worst(row.costs))
        return columns

    def change(self, costs: Floats, other: Floats) -> str:
        """Say how some costs compare with others: "35% shorter", for instance."""
        ours, theirs = float(self.overall(costs)), float(self.overall(other))
        if not abs(ours - theirs) > 5e-4 * theirs:
            return "about the same" if abs(ours - theirs) > 1e-9 * theirs else "the same"
        if self.is_share:
            points = number(100 * abs(ours - theirs), DIGITS)
            return f"{points} percentage points {'more' if ours > theirs else 'less'}"
        if not theirs:
            return "longer"
        percent = number(100 * abs(ours / theirs - 1), 2)
        return f"{percent}% {'shorter' if ours < theirs else 'longer'}"

    def against(self, costs: Floats, other: Floats, where: str) -> str:
        """Compare two sites in a sentence. ``where`` is such as "today" or "at Mill Lane"."""
        ours, theirs = self.figure(costs), self.figure(other)
        return f"The {self.name} is {ours} against {theirs} {where}, {self.change(costs, other)}."

    def alone(self, costs: Floats, scenarios: tuple[object, ...]) -> str:
        """Give a site's figure in a sentence, with its worst scenario; "" without any demand."""
        if not self.has_figures:
            return ""
        mean, worst = self.overall(costs), self.worst(costs)
        sentence = f"The {self.name} is {self.write(mean)}"
        if self.is_trip and self.unit in ("ft", "mi"):
            sentence += (
                f" ({measure(float(mean) * METRES[self.unit] / METRES['mi'], 'mi', DIGITS)})"
            )
        if len(scenarios) == 1:
            return f"{sentence}."
        scenario = scenarios[int(np.argmax(self.by_scenario(costs) == worst))]
        return (
            f"{sentence} over all scenarios, and {self.write(worst)} in the worst "
            f"({label(scenario)})."
        )
