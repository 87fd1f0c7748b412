"""Describing a site in a criterion."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._criterion.scores import Gap
from lexrob._results.records import Location, Site

NOWHERE = dict.fromkeys(field.name for field in fields(Location))
"""The fields of a `Site` that say where it is."""


def site_at(place: Mapping[str, Any], costs: Floats, gap: Gap, names: Sequence[Hashable]) -> Site:
    """Make a site from its costs in all the named scenarios, some of which may not count."""
    return Site(**{**NOWHERE, **place}, **standing(costs, gap, names))


def standing(costs: Floats, gap: Gap, names: Sequence[Hashable]) -> dict[str, Any]:
    """Return the fields of a site or a plan that say how it does in the criterion."""
    columns = np.arange(len(costs)) if gap.transform.columns is None else gap.transform.columns
    values = gap.transform(costs)
    if gap.transform.shift is not None:
        # Only a site outside the candidates can beat an optimum by more than rounding.
        values = np.where(values < -gap.tolerance(np.zeros(1)), values, np.maximum(values, 0.0))
    order = np.argsort(-values, kind="stable")
    gaps = values[order[: len(gap.ideal)]] - gap.ideal
    alpha = gaps.max(keepdims=True)
    rank = int(np.argmax(gaps >= alpha - gap.tolerance(alpha)))
    return {
        "costs": costs[columns],
        "disutility": values[order],
        "alpha": max(float(alpha[0]), 0.0),
        "rank": rank + 1,
        "scenario": names[columns[order[rank]]],
    }
