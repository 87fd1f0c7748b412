"""Lagrangian bounds on the costs of a set of plans.

Give each client i any radius u[i]. With weights w and distances d, every plan S then costs at least

    sum of w[i] u[i]  -  sum over j in S of gain[j],    gain[j] = sum of w[i] max(0, u[i] - d[j, i])

This is linear in S, so a set of plans is bounded by taking its greatest gains.
"""

from typing import NamedTuple

import numpy as np

from ._jit import Floats, Index, Ints, kernel, step
from ._lanes import (
    LANES,
    lanes_below,
    load,
    maximum,
    minimum,
    multiply_add,
    one_if_below,
    splat,
    store,
    total,
)
from .service import Service, every_block, savings, weighed

_ROUNDING = 2.0**-52
_FIRST_STRIDE, _LONGER, _SHORTER = 0.3, 1.3, 0.7
_NEWEST = 0.25
"""The share of the newest subgradient in their running average."""
_FEW_STEPS = 15
"""With more steps than these, the stride shortens more slowly and the average reaches further."""


class Groups(NamedTuple):
    """The plans that open so many sites from each of some disjoint groups of candidates."""

    sites: Ints
    starts: Ints
    counts: Ints


class Reach(NamedTuple):
    """Which groups can serve which clients."""

    low: Floats
    """No two sites of a plan are nearer to the client than this, so no smaller radius is better."""
    high: Floats
    """Some site of each plan is this near, so no larger radius is better."""
    blocks: Ints
    """For each group in turn, the blocks with a client to whom a member is nearer than ``high``."""
    starts: Ints
    spreads: Floats
    """For each group, how much the choice among its members can matter."""


class Linear(NamedTuple):
    """A plan costs at least ``base`` less the gains of its sites."""

    base: Floats
    gains: Floats
    """(sites of the groups, scenarios)."""


def reach_of(service: Service, groups: Groups, weights: Floats) -> Reach | None:
    """Return None if all the plans leave a client without a way. O(sites * clients)."""
    clients, count = len(service.longest), len(groups.counts)
    blocks, starts = np.empty(count * clients // LANES, np.int64), np.zeros(count + 1, np.int64)
    reach = Reach(np.empty(clients), np.empty(clients), blocks, starts, np.empty(count))
    return reach if find_reach(service, groups, weights, reach) else None


@kernel
def find_reach(service: Service, groups: Groups, weights: Floats, reach: Reach) -> bool:
    """Fill in what `reach_of` returns."""
    (distances, _, longest), (sites, starts, counts) = service, groups
    blocks, endless = longest.size // LANES, splat(np.inf)
    nearest, farthest = np.empty((counts.size, longest.size)), np.empty((counts.size, longest.size))
    first, second = np.empty(longest.size), np.empty(longest.size)
    for block in range(blocks):
        store(first, block, endless)
        store(reach.low, block, endless)
        store(reach.high, block, load(longest, block))
    for group in range(counts.size):
        least, most = nearest[group], farthest[group]
        for block in range(blocks):
            store(least, block, endless)
            store(second, block, endless)
            store(most, block, splat(0.0))
        for site in sites[starts[group] : starts[group + 1]]:
            for block in range(blocks):
                distance, so_far = load(distances, site * blocks + block), load(least, block)
                store(second, block, minimum(load(second, block), maximum(so_far, distance)))
                store(least, block, minimum(so_far, distance))
                store(most, block, maximum(load(most, block), distance))
        all_open = counts[group] == starts[group + 1] - starts[group]
        for block in range(blocks):
            own, others = load(least, block), load(first, block)
            low = minimum(load(reach.low, block), maximum(own, others))
            store(reach.low, block, minimum(low, load(second, block)) if counts[group] > 1 else low)
            store(first, block, minimum(own, others))
            high = own if all_open else load(most, block)
            store(reach.high, block, minimum(load(reach.high, block), high))

    missed, used = 0, 0
    for block in range(blocks):
        missed |= lanes_below(load(longest, block), load(first, block))
        store(reach.low, block, minimum(load(reach.low, block), load(reach.high, block)))
    for group in range(counts.size):
        spread = splat(0.0)
        for block in range(blocks):
            own, high = load(nearest, group * blocks + block), load(reach.high, block)
            width = minimum(load(farthest, group * blocks + block), high) - minimum(own, high)
            spread = multiply_add(width, load(weights, block), spread)
            reach.blocks[used] = block
            used += lanes_below(own, high) != 0
        reach.starts[group + 1], reach.spreads[group] = used, total(spread)
    return not missed


@step
def _bound(
    service: Service, groups: Groups, reach: Reach, weights: Floats, radii: Floats, plan: Ints
) -> float:
    """Return the bound for one row of weights, and write the plan that has it."""
    distances, (sites, starts, counts) = service.distances, groups
    blocks, gains, sums = radii.size // LANES, np.empty(plan.size), splat(0.0)
    for block in range(blocks):
        sums = multiply_add(load(radii, block), load(weights, block), sums)
    bound, stop = total(sums), 0
    for group in range(counts.size):
        first, stop = stop, stop + counts[group]
        for member in range(starts[group], starts[group + 1]):
            row, sums = sites[member] * blocks, splat(0.0)
            for place in range(reach.starts[group], reach.starts[group + 1]):
                block = reach.blocks[np.uint64(place)]
                saved = maximum(load(radii, block) - load(distances, row + block), splat(0.0))
                sums = multiply_add(saved, load(weights, block), sums)
            gain, slot = total(sums), min(first + member - starts[group], stop)
            while slot > first and gains[slot - 1] < gain:
                if slot < stop:
                    gains[slot], plan[slot] = gains[slot - 1], plan[slot - 1]
                slot -= 1
            if slot < stop:
                gains[slot], plan[slot] = gain, sites[member]
    for slot in range(stop):
        bound -= gains[slot]
    return bound


@step
def _raise_bound(
    service: Service,
    groups: Groups,
    reach: Reach,
    weights: Floats,
    radii: Floats,
    steps: Index,
    cheapest: Ints,
) -> None:
    """Improve radii by steps along an average of subgradients, towards the cheapest plan seen."""
    blocks, plan = radii.size // LANES, np.empty(cheapest.size, np.int64)
    trial, direction = np.empty(radii.size), np.zeros(radii.size)
    best, target, stride, length = -np.inf, np.inf, _FIRST_STRIDE, 0.0
    pace = min(_FEW_STEPS / steps, 1.0) ** 0.6
    shorter, newest = _SHORTER**pace, _NEWEST * pace
    for taken in range(steps):
        for block in range(blocks):
            moved = multiply_add(load(direction, block), splat(length), load(radii, block))
            moved = minimum(maximum(moved, load(reach.low, block)), load(reach.high, block))
            store(trial, block, moved)
        bound = _bound(service, groups, reach, weights, trial, plan)
        is_better = bound > best or not taken
        best, stride = max(best, bound), stride * (_LONGER if is_better else shorter)
        share, cost, norm = splat(newest if taken else 1.0), splat(0.0), splat(0.0)
        for block in range(blocks):
            radius, nearest, slope = load(trial, block), load(service.longest, block), splat(1.0)
            for site in plan:
                distance = load(service.distances, site * blocks + block)
                nearest, slope = minimum(nearest, distance), slope - one_if_below(distance, radius)
            if is_better:
                store(radii, block, radius)
            radius, weight = load(radii, block), load(weights, block)
            slope = multiply_add(slope - load(direction, block), share, load(direction, block))
            store(direction, block, slope)
            slope = minimum(slope, one_if_below(radius, load(reach.high, block)))
            slope = slope * maximum(
                one_if_below(load(reach.low, block), radius), one_if_below(splat(0.0), slope)
            )
            cost = multiply_add(nearest, weight, cost)
            norm = multiply_add(slope * slope, weight, norm)
        if total(cost) < target or not taken:
            target = total(cost)
            for slot in range(plan.size):
                cheapest[slot] = plan[slot]
        if target <= best or not total(norm) > 0.0:
            break
        length = min(stride * (target - best) / total(norm), 1e300)


@kernel
def linear_bound(
    service: Service,
    groups: Groups,
    reach: Reach,
    mixtures: Floats,
    radii: Floats,
    steps: int,
    bound: Linear,
) -> Ints:
    """Improve each row of radii, and write the bound that it gives for its scenarios.

    A row of ``mixtures`` has the shares of the scenarios that use that row of radii, and zeros.
    Returns a cheap plan for each row that is in use. O(sites * clients * (steps * rows + q)).
    """
    (distances, weights, longest), (sites, starts, counts) = service, groups
    blocks, where, slots = every_block(service), every_block(service), 0
    for count in counts:
        slots += count
    plans, found = np.empty((len(mixtures), slots), np.int64), 0
    saved, own = np.empty(longest.size), np.empty(len(weights), np.int64)
    margin = _ROUNDING * (blocks.size + slots + LANES)
    for row in range(len(mixtures)):
        mixed, users = np.zeros(longest.size), 0
        for s in range(len(weights)):
            if mixtures[row, s] > 0.0:
                own[users], share = s, splat(mixtures[row, s])
                users += 1
                for block in blocks:
                    weight = load(weights, s * blocks.size + block)
                    store(mixed, block, multiply_add(weight, share, load(mixed, block)))
        if not users:
            continue
        _raise_bound(service, groups, reach, mixed, radii[row], steps, plans[found])
        found += 1
        for s in own[:users]:
            bound.base[s] = weighed(radii[row], blocks, blocks.size, weights, s) * (1 - margin)
        for group in range(counts.size):
            near = reach.blocks[reach.starts[group] : reach.starts[group + 1]]
            for member in range(starts[group], starts[group + 1]):
                count = savings(distances, sites[member], radii[row], near, saved, where)
                for s in own[:users]:
                    bound.gains[member, s] = weighed(saved, where, count, weights, s) * (1 + margin)
    return plans[:found]


@kernel
def leanings(service: Service, sites: Ints, blocks: Ints, caps: Floats, weights: Floats) -> Floats:
    """Take two sites that are far apart, and return how much nearer each is to the second.

    Sites are as far apart as their capped distances differ, over some blocks of clients.
    """
    distances, width = service.distances, caps.size // LANES
    apart, pole = np.zeros(sites.size), sites[0]
    for turn in range(3):
        farthest, most = pole, -1.0
        for member in range(sites.size):
            sums = splat(0.0)
            for block in blocks:
                a = minimum(load(distances, pole * width + block), load(caps, block))
                b = minimum(load(distances, sites[member] * width + block), load(caps, block))
                sums = multiply_add(maximum(a - b, b - a), load(weights, block), sums)
            gap = total(sums)
            apart[member] = apart[member] - gap if turn == 2 else gap
            if gap > most:
                farthest, most = sites[member], gap
        pole = farthest
    return apart
