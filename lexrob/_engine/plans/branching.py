"""One step of branch and bound: bound a set of plans, and then list, shrink or split it."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from lexrob._base.arrays import A, Bools, Floats, Ints, starts_of
from lexrob._base.work import Work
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

_FEW_STEPS = 15
_SHRUNK = 0.8
"""A branch that keeps less than this share of its sites is bounded again before it is split."""
_TESTS_A_PLAN = 50
"""Costing a plan takes about as long as so many tests of a bound."""
_OVERHEAD, _FEW_CLIENTS = 2**23, 512
"""What a branch takes beside its bound, in floats touched; and a plan, in clients."""
_AT_ONCE = 2**29
"""A kernel should not touch many more floats than this, so that a search can soon be stopped."""


class Branch(NamedTuple):
    """A set of plans, with what is known of it."""

    groups: Groups
    radii: Floats
    """Those of its parent, to start from."""
    floors: Floats
    """No plan of interest in it costs less."""


class Explored(NamedTuple):
    """Some plans of a branch with their costs, and branches that hold all others of interest."""

    plans: Ints
    costs: Floats
    branches: list[Branch]


def explore(
    service: Service, bundles: Bundles, cutoff: Cutoff, work: Work, branch: Branch
) -> Explored:
    """Bound a branch. List what is left of it if that is little, and else shrink or split it."""
    groups, radii, floors = branch.groups, branch.radii.copy(), branch.floors.copy()
    size, q, (shares, weights) = int(groups.counts.sum()), len(floors), bundles
    if (reach := reach_of(service, groups, weights)) is None:
        return Explored(np.zeros((0, size), np.int64), np.zeros((0, q)), [])
    if cutoff.rule == ANY_SCENARIO:
        shares = shares * (floors < cutoff.limits)
    cells = len(groups.sites) * len(weights)
    steps = 2 * size * (4 if len(groups.counts) == 1 and size > 5 else 1)
    steps = max(min(steps, _AT_ONCE // cells), _FEW_STEPS)
    bound = Linear(np.zeros(q), np.zeros((len(groups.sites), q)))

    def raise_bound(rows: slice) -> Ints:
        return linear_bound(service, groups, reach, shares[rows], radii[rows], steps, bound)

    plans = _in_parts(raise_bound, len(radii), cells * (steps + q // len(radii)), work)
    kept = screen_sites(groups, bound, cutoff, floors)
    rest, parts = _keeping(groups, kept), []
    if (np.diff(rest.starts) >= rest.counts).all():
        # Listing the plans may take about as long as bounding them did.
        effort = cells * (q + size + steps * len(radii)) // 2 + _OVERHEAD
        most = effort // ((q + size) * max(len(weights), _FEW_CLIENTS)) + 1
        listed, bound = np.empty((most, size), np.int64), bound._replace(gains=bound.gains[kept])
        if (count := list_plans(rest, bound, cutoff, floors, _TESTS_A_PLAN * most, listed)) >= 0:
            plans = np.concatenate([plans, listed[:count]])
        elif len(rest.sites) < _SHRUNK * len(kept):
            parts = [rest]
        else:
            parts = _split(service, rest, reach, weights)
    costs = costs_of(service, plans, work)
    return Explored(plans, costs, [Branch(part, radii, floors) for part in parts])


def costs_of(service: Service, plans: Ints, work: Work) -> Floats:
    """Return the costs of some plans."""
    size = service.weights.size + plans.shape[1] * len(service.longest)
    return _in_parts(lambda rows: plan_costs(service, plans[rows]), len(plans), size, work)


def _in_parts(job: Callable[[slice], A], rows: int, size: int, work: Work) -> A:
    """Run a job on some rows, each of which touches so many floats."""
    if (step := max(_AT_ONCE // 8 // size, 1)) >= rows:
        return job(slice(None))
    parts = [slice(first, first + step) for first in range(0, rows, step)]
    return cast(A, np.concatenate(list(work.map(job, parts, step * size))))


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
