"""Good plans without proof: add the best site, and then swap one site at a time."""

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._criterion.scores import Score
from lexrob._engine.plans.goals import Best, EachLeast, Sites
from lexrob.kernels import Service, costs_with_each, plan_costs

_PLANS = 10
"""The neighbours of so many plans are tried, and of one more for each site of a plan."""


def greedy_plan(service: Service, size: int, weights: Floats, work: Work) -> Ints:
    """Start from a site that serves everyone, and add what saves most under some weights."""
    distances, mean = service.distances, service._replace(weights=weights[None])
    costs = plan_costs(mean, np.arange(len(distances))[:, None])[:, 0]
    plan: list[int] = []
    nearest = service.longest
    while True:
        work.check()
        plan.append(int(costs.argmin()))
        if len(plan) == size:
            return np.array(plan)
        nearest = np.minimum(nearest, distances[plan[-1]])
        costs = costs_with_each(mean, nearest)[:, 0]
        costs[plan] = np.inf


def swapped(service: Service, score: Score, plan: Sites, slot: int, count: int) -> Ints:
    """Replace one site by the few that then do best, for each of a score's functions."""
    others = list(plan[:slot] + plan[slot + 1 :])
    nearest = np.minimum(service.distances[others].min(axis=0, initial=np.inf), service.longest)
    free = np.delete(np.arange(len(service.distances)), others)
    values = score.at(costs_with_each(service, nearest)[free])
    best = np.unique(np.argsort(values, axis=0, kind="stable")[:count])
    return np.column_stack([np.tile(others, (len(best), 1)).astype(np.int64), free[best]])


def improve(service: Service, goal: EachLeast | Best, work: Work) -> None:
    """Offer a goal the neighbours of its best plans, until none is better or enough were tried."""
    tried: set[Sites] = set()
    for _ in range(_PLANS + len(next(iter(goal.plans)))):
        plans = list(goal.plans)
        leaders = goal.score.at(np.array(list(goal.plans.values()))).argmin(axis=0)
        plan = next((plans[row] for row in leaders if plans[row] not in tried), None)
        if plan is None:
            return
        tried.add(plan)

        def job(slot: int, plan: Sites = plan) -> tuple[Ints, Floats]:
            found = swapped(service, goal.score, plan, slot, goal.count)
            return found, plan_costs(service, found)

        for found, costs in work.map(job, range(len(plan)), service.distances.size):
            goal.offer(found, costs)
