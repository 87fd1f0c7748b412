"""What a linear bound rules out: a whole set of plans, some of its sites, or single plans."""

from typing import NamedTuple

import numpy as np

from ._jit import Bools, Floats, Index, Ints, kernel, step
from .plan_bounds import Groups, Linear

ANY_SCENARIO, ANY_RANK, EVERY_RANK = range(3)


class Cutoff(NamedTuple):
    """A plan is of interest if its values, (costs - shift) / scale, are below some limits."""

    rule: int
    """Which must be below their limits: ANY_SCENARIO, ANY_RANK or EVERY_RANK."""
    limits: Floats
    """One for each scenario, or for each of the first ranks. The latter must not rise."""
    shift: Floats
    scale: Floats
    whole: bool
    """Whether all costs are whole numbers, so that bounds can be rounded up."""


@step
def _passes(cutoff: Cutoff, floors: Floats, bounds: Floats) -> bool:
    """Test the larger of two bounds on costs, and overwrite the second."""
    rule, limits, shift, scale, whole = cutoff
    for s in range(bounds.size):
        cost = max(bounds[s], floors[s])
        bounds[s] = ((np.ceil(cost) if whole else cost) - shift[s]) / scale[s]
    if rule == ANY_SCENARIO:
        below = False
        for s in range(bounds.size):
            below |= bounds[s] < limits[s]
        return below
    # A rank is below its limit unless more values reach that than there are ranks before it.
    # Limits do not rise with the rank, so each count settles a run of ranks.
    rank = 0 if rule == ANY_RANK else limits.size - 1
    while 0 <= rank < limits.size:
        limit, reaching = limits[rank], 0
        for s in range(bounds.size):
            reaching += bounds[s] >= limit
        if (reaching <= rank) == (rule == ANY_RANK):
            return rule == ANY_RANK
        rank = reaching if rule == ANY_RANK else reaching - 1
    return rule == EVERY_RANK


@kernel
def screen_sites(groups: Groups, bound: Linear, cutoff: Cutoff, floors: Floats) -> Bools:
    """Raise the floors under the plans' costs, and tell the sites that may be in one of interest.

    O(sites * scenarios * (ranks + sites of a plan)).
    """
    (sites, starts, counts), (base, gains), q = groups, bound, floors.size
    least, greatest = np.empty(q), np.empty(sites.size + 1)
    marginal, bounds = np.empty((counts.size, q)), np.empty(q)
    for s in range(q):
        least[s] = base[s]
        for group in range(counts.size):
            for member in range(starts[group], starts[group + 1]):
                slot = min(member - starts[group], counts[group])
                while slot > 0 and greatest[slot - 1] < gains[member, s]:
                    greatest[slot] = greatest[slot - 1]
                    slot -= 1
                greatest[slot] = gains[member, s]
            for slot in range(counts[group]):
                least[s] -= greatest[slot]
            marginal[group, s] = greatest[counts[group] - 1]
        floors[s] = max(floors[s], np.ceil(least[s]) if cutoff.whole else least[s])
    kept = np.empty(sites.size, np.bool_)
    for group in range(counts.size):
        for member in range(starts[group], starts[group + 1]):
            for s in range(q):
                bounds[s] = least[s] + max(marginal[group, s] - gains[member, s], 0.0)
            kept[member] = _passes(cutoff, floors, bounds)
    return kept


@kernel
def list_plans(
    groups: Groups, bound: Linear, cutoff: Cutoff, floors: Floats, budget: int, plans: Ints
) -> int:
    """Write the plans that may be of interest, depth first, and return how many there are.

    Returns -1 if they do not fit, or if that takes more tests than the budget.
    """
    (sites, starts, counts), (base, gains), q = groups, bound, floors.size
    slots, slot = plans.shape[1], 0
    first, stop = np.zeros(slots + 1, np.int64), np.empty(slots, np.int64)
    offset = np.zeros(slots + 1, np.int64)
    for group in range(counts.size):
        for place in range(counts[group]):
            first[slot] = starts[group] + place
            stop[slot] = starts[group + 1] - (counts[group] - 1 - place)
            offset[slot + 1] = offset[slot] + stop[slot] - first[slot]
            slot += 1
    first[slots] = sites.size

    # The most that a slot and those after it gain, if it takes a given member or a later one.
    ahead = np.zeros((offset[slots] + 1, q))
    for slot in range(slots - 1, -1, -1):
        for member in range(stop[slot] - 1, first[slot] - 1, -1):
            row, after = (
                _row(offset, first, slot, member),
                _row(offset, first, slot + 1, member + 1),
            )
            for s in range(q):
                later = ahead[row + 1, s] if member + 1 < stop[slot] else 0.0
                ahead[row, s] = max(gains[member, s] + ahead[after, s], later)

    left, bounds, chosen = np.empty((slots + 1, q)), np.empty(q), np.empty(slots, np.int64)
    for s in range(q):
        left[0, s] = base[s]
    slot, found, chosen[0] = 0, 0, -1
    for _ in range(budget):
        member = chosen[slot] = max(chosen[slot] + 1, first[slot])
        if member >= stop[slot]:
            if (slot := slot - 1) < 0:
                return found
            continue
        after = _row(offset, first, slot + 1, member + 1)
        for s in range(q):
            left[slot + 1, s] = left[slot, s] - gains[member, s]
            bounds[s] = left[slot + 1, s] - ahead[after, s]
        if not _passes(cutoff, floors, bounds):
            continue
        if slot + 1 < slots:
            slot += 1
            chosen[slot] = member
            continue
        if found == len(plans):
            break
        for each in range(slots):
            plans[found, each] = sites[chosen[each]]
        found += 1
    return -1


@step
def _row(offset: Ints, first: Ints, slot: Index, member: Index) -> Index:
    """Return the row of a slot's table for its first member from a given one on."""
    row: Index = offset[slot] + max(member - first[slot], 0)
    return row
