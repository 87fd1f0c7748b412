"""One step of branch and bound: bound a set of plans, and then list, shrink or split it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, starts_of
from lexrob._engine.plans.bundles import Bundles
from lexrob.kernels import (
    ANY_SCENARIO,
    Cutoff,
    Groups,
    Linear,
    Reach,
    Service,
    leanings,
    linear_bound,
    list_plans,
    plan_costs,
    reach_of,
    screen_sites,
)

_STEPS = 15
_SHRUNK = 0.8
"""A branch that keeps less than this share of its sites is bounded again before it is split."""
_TESTS_A_SITE, _PLANS_A_SITE = 30, 1
"""Listing a branch's plans may take about as long as bounding it did."""


class Branch(NamedTuple):
    """A set of plans, with what is known of it."""

    groups: Groups
    radii: Floats
    """Those of its parent, to start from."""
    floors: Floats
    """No plan of interest in it costs less."""


class Outcome(NamedTuple):
    """Some plans of a branch with their costs, and branches that hold all others of interest."""

    plans: Ints
    costs: Floats
    branches: list[Branch]


def explore(service: Service, bundles: Bundles, cutoff: Cutoff, branch: Branch) -> Outcome:
    """Bound a branch. List what is left of it if that is little, and else shrink or split it."""
    groups, radii, floors = branch.groups, branch.radii.copy(), branch.floors.copy()
    mixtures, weights = bundles
    size, q = int(groups.counts.sum()), len(floors)
    if (reach := reach_of(service, groups, weights)) is None:
        return Outcome(np.zeros((0, size), np.int64), np.zeros((0, q)), [])
    if cutoff.rule == ANY_SCENARIO:
        mixtures = mixtures * (floors < cutoff.limits)
    bound = Linear(np.zeros(q), np.zeros((len(groups.sites), q)))
    plans = linear_bound(service, groups, reach, mixtures, radii, _STEPS, bound)
    kept = screen_sites(groups, bound, cutoff, floors)

    rest, branches = _keeping(groups, kept), []
    if (np.diff(rest.starts) >= rest.counts).all():
        effort = len(kept) * len(radii)
        listed = np.empty((_PLANS_A_SITE * effort, size), np.int64)
        bound = Linear(bound.base, bound.gains[kept])
        count = list_plans(rest, bound, cutoff, floors, _TESTS_A_SITE * effort, listed)
        if count >= 0:
            plans = np.concatenate([plans, listed[:count]])
        elif len(rest.sites) < _SHRUNK * len(kept):
            branches = [Branch(rest, radii, floors)]
        else:
            branches = [
                Branch(part, radii, floors) for part in _split(service, rest, reach, weights)
            ]
    return Outcome(plans, plan_costs(service, plans), branches)


def _keeping(groups: Groups, kept: Bools) -> Groups:
    return Groups(
        groups.sites[kept], starts_of(kept.astype(np.int64))[groups.starts], groups.counts
    )


def _split(service: Service, groups: Groups, reach: Reach, weights: Floats) -> list[Groups]:
    """Cut the group that matters most in two, with a part for each way to divide its count."""
    members = [groups.sites[first:stop] for first, stop in pairwise(groups.starts.tolist())]
    has_choice = np.diff(groups.starts) > groups.counts
    group = int(np.where(has_choice, reach.spreads * groups.counts, -1).argmax())
    near = reach.blocks[reach.starts[group] : reach.starts[group + 1]]
    leaning = leanings(service, members[group], near, reach.high, weights)
    cut = min(max(int(np.sum(leaning < 0) + np.sum(leaning == 0) // 2), 1), len(leaning) - 1)
    own = members[group][np.argsort(leaning, kind="stable")]
    others = list(zip(members, groups.counts.tolist(), strict=True))
    count = others.pop(group)[1]
    return [
        _joined([*others, (own[:cut], share), (own[cut:], count - share)])
        for share in range(max(count - (len(own) - cut), 0), min(count, cut) + 1)
    ]


def _joined(groups: list[tuple[Ints, int]]) -> Groups:
    members, counts = zip(*(group for group in groups if group[1]), strict=True)
    return Groups(np.concatenate(members), np.cumsum([0, *map(len, members)]), np.array(counts))
