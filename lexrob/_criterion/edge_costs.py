"""Costs along edges, as the criterion takes them: straight from each point to the next."""

from collections.abc import Sequence

import numpy as np

from lexrob._base.arrays import Bools, Floats, distinct, starts_of
from lexrob._base.ties import NOISE
from lexrob.kernels import Intervals, Profiles

Profile = tuple[Floats, Floats]
"""One edge's fractions, and its costs there as (points, scenarios)."""


def overlay(parts: Sequence[Profile]) -> Profile:
    """Put profiles of one edge side by side, cut at all their points."""
    fractions = distinct(np.sort(np.concatenate([part[0] for part in parts])))
    return fractions, np.concatenate([values_at(part, fractions) for part in parts], axis=1)


def values_at(profile: Profile, where: Floats) -> Floats:
    """Return the costs at some fractions of an edge."""
    fractions, values = profile
    right = np.minimum(fractions.searchsorted(where, "right"), len(fractions) - 1)
    width = fractions[right] - fractions[right - 1]
    share = np.divide(where - fractions[right - 1], width, np.ones(len(where)), where=width > 0)
    found: Floats = (1 - share[:, None]) * values[right - 1] + share[:, None] * values[right]
    return found


def packed(profiles: Sequence[Profile]) -> Profiles:
    """Pack the profiles of several edges for the kernels."""
    fractions, values = zip(*profiles, strict=True)
    starts = starts_of(np.array([len(points) for points in fractions]))
    return Profiles(starts, np.concatenate(fractions), np.concatenate(values))


def unpacked(profiles: Profiles, edge: int) -> Profile:
    """Return the profile of one of the packed edges."""
    points = slice(profiles.starts[edge], profiles.starts[edge + 1])
    return profiles.fractions[points], profiles.values[points]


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
