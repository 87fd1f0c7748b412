"""Costs along edges, as the criterion takes them: straight from each point to the next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct, starts_of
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


def overlay(parts: Sequence[Profile], order: Ints) -> Profile:
    """Put profiles of one edge side by side, with their scenarios in some order.

    Each scenario keeps its own fractions, but step functions are cut at the steps of all.
    """
    parts = [column for part in parts for column in _with_shared_fractions(part)]
    fractions, values, steps = zip(*parts, strict=True)
    if len(parts) == 1:
        return parts[0]._replace(values=values[0].take(order, 1))
    if steps[0]:
        where = distinct(np.sort(np.concatenate(fractions)))
        inner = where[1:-1][np.diff(where[:-1]) > TIE]
        ends = np.concatenate([[0.0], inner, [1.0]]).repeat(2)[1:-1]
        where = (ends[:-1] + ends[1:]) / 2
        joined = np.concatenate([values_at(part, where) for part in parts], axis=1)
        return step_profile(where[1::2], joined.take(order, 1))
    points, widths = np.array([part.shape for part in values]).T
    owner = np.arange(len(parts)).repeat(widths)[order]
    rows = np.minimum(np.arange(points.max())[:, None], points[owner] - 1)
    firsts = (starts_of(points * widths) - starts_of(widths))[owner] + order
    return Profile(
        np.concatenate(fractions)[starts_of(points)[owner] + rows],
        np.concatenate(values, axis=None)[firsts + rows * widths[owner]],
    )


def _with_shared_fractions(profile: Profile) -> list[Profile]:
    if profile.fractions.ndim == 1:
        return [profile]
    lines = zip(profile.fractions.T, profile.values.T, strict=True)
    return [Profile(t, y[:, None]) for t, y in lines]


def bends(profile: Profile) -> Floats:
    """Return fractions between which all the costs are straight."""
    fractions = profile.fractions
    return fractions if fractions.ndim == 1 else distinct(np.sort(fractions, axis=None))


def aligned(profile: Profile) -> Profile:
    """Return the same costs at fractions that all scenarios share."""
    if profile.fractions.ndim == 1:
        return profile
    return Profile(where := bends(profile), values_at(profile, where))


def values_at(profile: Profile, where: Floats) -> Floats:
    """Return the costs at some fractions of an edge. Within a tie of a step, they are its own."""
    fractions, values, steps = profile
    if fractions.ndim == 2:
        lines = zip(fractions.T, values.T, strict=True)
        return np.column_stack([np.interp(where, t, y) for t, y in lines])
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
