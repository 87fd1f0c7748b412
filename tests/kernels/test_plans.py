"""The kernels of plans, against every plan written out."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lexrob.kernels import (
    ANY_RANK,
    ANY_SCENARIO,
    EVERY_RANK,
    LANES,
    Cutoff,
    Groups,
    Linear,
    Service,
    costs_with_each,
    leanings,
    linear_bound,
    list_plans,
    plan_costs,
    reach_of,
    screen_sites,
)

pytestmark = pytest.mark.parametrize("rng", range(6), indirect=True)
SITES, CLIENTS, Q = 12, 3 * LANES, 5


@pytest.fixture
def service(rng):
    """Places on a line, with ties. Some ways are closed, but none from the first site."""
    clients, sites = np.sort(rng.integers(0, 40, CLIENTS)), np.sort(rng.integers(0, 40, SITES))
    distances = np.abs(sites[:, None] - clients) * 0.3
    distances[1:][rng.random((SITES - 1, CLIENTS)) < 0.03] = np.inf
    longest = distances.max(axis=0, initial=0, where=distances < np.inf)
    return Service(distances, rng.integers(0, 4, (Q, CLIENTS)) * 0.7, longest)


@pytest.fixture
def groups(rng):
    starts = np.array([0, *np.sort(rng.choice(range(1, SITES), 2, replace=False)), SITES])
    return Groups(np.arange(SITES), starts, np.minimum(rng.integers(1, 4, 3), np.diff(starts)))


def members(groups):
    return [groups.sites[first:stop] for first, stop in pairwise(groups.starts)]


def every_plan(groups):
    choices = map(combinations, members(groups), groups.counts)
    return np.array([sum(parts, ()) for parts in product(*choices)])


def slow_costs(service, plans):
    nearest = service.distances[plans].min(axis=1)
    costs = np.nan_to_num(nearest, posinf=0) @ service.weights.T
    return np.where(np.isinf(nearest).any(axis=1)[:, None], np.inf, costs)


def slow_passes(cutoff, costs):
    values = ((np.ceil(costs) if cutoff.whole else costs) - cutoff.shift) / cutoff.scale
    if cutoff.rule != ANY_SCENARIO:
        values = np.sort(values)[:, ::-1][:, : len(cutoff.limits)]
    return (np.all if cutoff.rule == EVERY_RANK else np.any)(values < cutoff.limits, axis=1)


def bounded(service, groups, shares, steps):
    reach = reach_of(service, groups, service.weights[0])
    radii, bound = np.zeros((len(shares), CLIENTS)), Linear(np.zeros(Q), np.zeros((SITES, Q)))
    return linear_bound(service, groups, reach, shares, radii, steps, bound), radii, bound


def test_plan_costs(service):
    plans = np.array(list(combinations(range(SITES), 2)))
    assert_allclose(plan_costs(service, plans), slow_costs(service, plans), rtol=1e-14)


def test_costs_with_each(service):
    plans = np.array([(0, site) for site in range(SITES)])
    assert_allclose(costs_with_each(service, service.distances[0]), slow_costs(service, plans))


def test_reach(service, groups):
    weights = service.weights[0]
    reach = reach_of(service, groups, weights)
    ranked = np.sort(service.distances[every_plan(groups)], axis=1)
    assert (reach.high >= np.minimum(ranked[:, 0].max(axis=0), service.longest)).all()
    assert_array_equal(reach.low, np.minimum(ranked[:, 1].min(axis=0), reach.high))
    for group, sites in enumerate(members(groups)):
        capped = np.minimum(service.distances[sites], reach.high)
        near = np.unique(np.flatnonzero((capped < reach.high).any(axis=0)) // LANES)
        assert_array_equal(reach.blocks[reach.starts[group] : reach.starts[group + 1]], near)
        assert reach.spreads[group] == pytest.approx(np.ptp(capped, axis=0) @ weights)


def test_no_reach_if_a_client_is_left_out(service):
    service.distances[1:, 7] = np.inf
    others = Groups(np.arange(1, SITES), np.array([0, SITES - 1]), np.array([2]))
    assert reach_of(service, others, service.weights[0]) is None


@pytest.mark.parametrize("shares", [np.ones((1, Q)), np.eye(Q)], ids=["shared", "own"])
def test_linear_bound_is_that_of_its_radii_and_below_the_costs(service, groups, shares):
    cheap, radii, bound = bounded(service, groups, shares, 20)
    radii, plans = radii[shares.argmax(axis=0)], every_plan(groups)
    saved = np.maximum(radii - service.distances[:, None], 0)
    assert_allclose(bound.base, (radii * service.weights).sum(axis=1), rtol=1e-13)
    assert_allclose(bound.gains, (saved * service.weights).sum(axis=2), rtol=1e-13)
    assert (bound.base - bound.gains[plans].sum(axis=1) <= plan_costs(service, plans)).all()
    assert set(map(tuple, np.sort(cheap))) <= set(map(tuple, plans))


def test_steps_bring_the_bound_near_the_least_cost(service):
    groups = Groups(np.arange(SITES), np.array([0, SITES]), np.array([3]))
    plans, bound = every_plan(groups), bounded(service, groups, np.eye(Q), 100)[2]
    least = (bound.base - bound.gains[plans].sum(axis=1)).min(axis=0)
    assert_allclose(least, slow_costs(service, plans).min(axis=0), rtol=0.03)


@pytest.mark.parametrize("rule", [ANY_SCENARIO, ANY_RANK, EVERY_RANK])
@pytest.mark.parametrize("whole", [False, True])
def test_screening_keeps_what_the_bound_allows(rng, groups, rule, whole):
    bound = Linear(np.full(Q, 60.0), rng.integers(0, 40, (SITES, Q)) / 4)
    plans, floors = every_plan(groups), rng.integers(0, 30, Q) * 1.0
    bounds = np.maximum(bound.base - bound.gains[plans].sum(axis=1), floors)
    shift, scale = rng.integers(0, 4, Q) * 1.0, 2.0 ** rng.integers(0, 2, Q)
    values = (bounds - shift) / scale
    values = values if rule == ANY_SCENARIO else np.sort(values)[:, ::-1][:, : rng.choice([3, Q])]
    limits = np.quantile(values, 0.6 if rule == EVERY_RANK else 0.05, axis=0, method="higher")
    cutoff = Cutoff(rule, limits + 0.25, shift, scale, whole)

    listed, wanted = np.empty_like(plans), plans[slow_passes(cutoff, bounds)]
    assert_array_equal(listed[: list_plans(groups, bound, cutoff, floors, 10**6, listed)], wanted)
    if len(wanted):
        assert list_plans(groups, bound, cutoff, floors, 10**6, listed[: len(wanted) - 1]) == -1
        assert list_plans(groups, bound, cutoff, floors, len(wanted), listed) == -1

    with_each = np.array([bounds[(plans == site).any(axis=1)].min(axis=0) for site in range(SITES)])
    assert_array_equal(screen_sites(groups, bound, cutoff, floors), slow_passes(cutoff, with_each))
    assert_array_equal(floors, (np.ceil(bounds) if whole else bounds).min(axis=0))


def test_leanings(rng, service):
    sites, weights = rng.permutation(SITES)[:9], rng.random(CLIENTS)
    counted = weights * (np.arange(CLIENTS) // LANES != 1)
    rows = np.minimum(service.distances[sites], service.longest)
    apart = np.abs(rows[:, None] - rows) @ counted
    first = apart[0].argmax()
    found = leanings(service, sites, np.array([0, 2]), service.longest, weights)
    assert_allclose(found, apart[first] - apart[apart[first].argmax()], atol=1e-12)
