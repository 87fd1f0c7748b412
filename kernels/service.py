"""The costs of plans, in which each client uses the nearest of several sites."""

from typing import NamedTuple

import numpy as np

from ._jit import Floats, Index, Ints, kernel, step
from ._lanes import LANES, lanes_below, load, maximum, minimum, multiply_add, splat, store, total


class Service(NamedTuple):
    """Candidates and clients. Clients come in *blocks* of LANES, filled up with zeros."""

    distances: Floats
    """(candidates, clients); infinite where there is no way."""
    weights: Floats
    """(scenarios, clients)."""
    longest: Floats
    """Each client's longest finite distance."""


@step
def weighed(values: Floats, blocks: Ints, count: Index, weights: Floats, row: Index) -> float:
    """Sum the first rows of a table, each times the weights of its block."""
    first, sums = row * (weights.shape[1] // LANES), splat(0.0)
    for place in range(count):
        sums = multiply_add(load(values, place), load(weights, first + blocks[place]), sums)
    return total(sums)


@step
def savings(
    distances: Floats, site: Index, radii: Floats, blocks: Ints, saved: Floats, where: Ints
) -> int:
    """Write by how much a site is within the radii, for those of some blocks in which it is."""
    first, count = site * (distances.shape[1] // LANES), 0
    for block in blocks:
        radius, distance = load(radii, block), load(distances, first + block)
        store(saved, count, maximum(radius - distance, splat(0.0)))
        where[count] = block
        count += lanes_below(distance, radius) != 0
    return count


@step
def every_block(service: Service) -> Ints:
    blocks = np.empty(service.longest.size // LANES, np.int64)
    for block in range(blocks.size):
        blocks[block] = block
    return blocks


@kernel
def plan_costs(service: Service, plans: Ints) -> Floats:
    """Return (plans, scenarios). A plan that leaves a client without a way costs infinitely much.

    O(plans * clients * (sites + scenarios)).
    """
    distances, weights, longest = service
    blocks, nearest = every_block(service), np.empty(longest.size)
    costs = np.empty((len(plans), len(weights)))
    for plan in range(len(plans)):
        missed = 0
        for block in blocks:
            least = splat(np.inf)
            for slot in range(plans.shape[1]):
                least = minimum(least, load(distances, plans[plan, slot] * blocks.size + block))
            missed |= lanes_below(load(longest, block), least)
            store(nearest, block, least)
        for s in range(len(weights)):
            costs[plan, s] = np.inf if missed else weighed(nearest, blocks, blocks.size, weights, s)
    return costs


@kernel
def costs_with_each(service: Service, nearest: Floats) -> Floats:
    """Estimate (candidates, scenarios) when each joins sites that are at some finite distances.

    The costs come from a subtraction, and so are not exact. O(candidates * clients * scenarios).
    """
    distances, weights, _ = service
    blocks, costs = every_block(service), np.empty((len(distances), len(weights)))
    saved, where, before = np.empty(nearest.size), every_block(service), np.empty(len(weights))
    for s in range(len(weights)):
        before[s] = weighed(nearest, blocks, blocks.size, weights, s)
    for site in range(len(distances)):
        count = savings(distances, site, nearest, blocks, saved, where)
        for s in range(len(weights)):
            costs[site, s] = before[s] - weighed(saved, where, count, weights, s)
    return costs
