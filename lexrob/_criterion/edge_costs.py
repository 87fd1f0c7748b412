"""Costs along edges, as the criterion takes them: straight from each point to the next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, distinct, starts_of
from lexrob._base.ties import NOISE, TIE
from lexrob.kernels import Intervals, Profiles


class Profile(NamedTuple):
    """The costs along one edge, as in `Profiles`. At 0 and 1 they are the limits from inside."""

    fractions: Floats
    values: Floats
    steps: bool = False


def step_profile(steps: Floats, values: Floats) -> Profile:
    """Make a step function. The even rows of values hold between the steps, the odd at them."""
    rows = np.arange(len(values)).repeat(np.resize([2, 1], len(values)))
    return Profile(np.concatenate([[0.0], steps.repeat(3), [1.0]]), values[rows], steps=True)


def overlay(parts: Sequence[Profile]) -> Profile:
    """Put profiles of one edge side by side, cut at all their points."""
    where = distinct(np.sort(np.concatenate([part.fractions for part in parts])))
    if steps := parts[0].steps:
        inner = where[1:-1][np.diff(where[:-1]) > TIE]
        ends = np.concatenate([[0.0], inner, [1.0]]).repeat(2)[1:-1]
        where = (ends[:-1] + ends[1:]) / 2
    values = np.concatenate([values_at(part, where) for part in parts], axis=1)
    return step_profile(where[1::2], values) if steps else Profile(where, values)


def values_at(profile: Profile, where: Floats) -> Floats:
    """Return the costs at some fractions of an edge. Within a tie of a step, they are its own."""
    fractions, values, steps = profile
    right = np.minimum(fractions.searchsorted(where, "right"), len(fractions) - 1)
    if steps:
        before, after = where - fractions[right - 1], fractions[right] - where
        nearest = np.clip(np.where(before <= after, right - 2, right + 1), 0, len(fractions) - 1)
        return values[np.where(np.minimum(before, after) <= TIE, nearest, right)]
    width = fractions[right] - fractions[right - 1]
    share = np.divide(where - fractions[right - 1], width, np.ones(len(where)), where=width > 0)
    found: Floats = (1 - share[:, None]) * values[right - 1] + share[:, None] * values[right]
    return found


def packed(profiles: Sequence[Profile]) -> Profiles:
    """Pack the profiles of several edges for the kernels."""
    fractions, values, steps = zip(*profiles, strict=True)
    starts = starts_of(np.array([len(points) for points in fractions]))
    return Profiles(starts, np.concatenate(fractions), np.concatenate(values), steps[0])


def unpacked(profiles: Profiles, edge: int) -> Profile:
    """Return the profile of one of the packed edges."""
    points = slice(profiles.starts[edge], profiles.starts[edge + 1])
    return Profile(profiles.fractions[points], profiles.values[points], profiles.steps)


def chords(ends: Floats) -> Profiles:
    """Pack straight lines, given as (edges, 2, scenarios)."""
    fractions = np.zeros(2 * len(ends))
    fractions[1::2] = 1.0
    return Profiles(np.arange(0, len(fractions) + 1, 2), fractions, ends.reshape(-1, ends.shape[2]))


def settle(intervals: Intervals) -> tuple[Floats, Floats, Bools]:
    """Return the intervals' starts and ends, and which are single points but for rounding."""
    outer_start, start, end, outer_end = intervals.rows.T
    single = end - start <= NOISE * (outer_end - outer_start)
    low = np.maximum(np.minimum(start, end), outer_start)
    high = np.minimum(np.maximum(start, end), outer_end)
    middle = np.minimum(np.maximum((low + high) / 2, 0.0), 1.0)
    return np.where(single, middle, start), np.where(single, middle, end), single
