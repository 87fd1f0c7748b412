"""`solve_milp` when its time runs out, on a clock that only calls to HiGHS move."""

from itertools import count, product
from types import SimpleNamespace

import numpy as np
import pytest

import lexrob
from lexrob._api import milp
from lexrob._engine.milp import highs, solver
from tests.engine.milp.models import CRITERIA, Truth

SOLVE = highs.milp


def stopped(monkeypatch, model, calls, midway):
    """Let the time end with some call. If ``midway``, that call has not closed its gap."""
    made, clock = count(1), SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now

    def solve(objective, **keywords):
        answer = SOLVE(objective, **keywords)
        if next(made) == calls:
            clock.now = 1e6
            if midway and answer.status == 0:
                other = SOLVE(0 * objective, **keywords).x
                answer.update(status=1, x=other if keywords["integrality"].any() else None)
                answer.update(mip_dual_bound=answer.fun - 1)
        return answer

    monkeypatch.setattr(highs, "milp", solve)
    for module in milp, highs, solver:
        monkeypatch.setattr(module, "time", clock)
    return lexrob.solve_milp(**model, top=2, time_limit=1000)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("midway", [False, True])
def test_the_bounds_hold_the_truth_at_every_moment(monkeypatch, criterion, midway):
    costs = [[30, 2, 9], [3, 25, 8], [12, 11, 13], [7, 9, 21], [16, 15, 1]]
    weights, points = [3, 4, 5, 4, 3], np.array(list(product([0, 1], repeat=5)))
    points = points[points @ weights >= 6]
    model = {"costs": costs, "constraints": (weights, 6, np.inf), "criterion": criterion}
    model |= {"integrality": 1, "bounds": (0, 1)}
    truth, widths = Truth(model, points), []
    for calls in count(1):
        found = stopped(monkeypatch, model, calls, midway)
        low, high = found.alpha_min_bounds
        (own,) = truth.alphas[(points == found.best.x).all(axis=1)]
        assert low - truth.noise <= truth.alphas.min() <= own <= high + truth.noise
        if found.proven:
            break
        widths.append(high - low)
    assert [plan.alpha for plan in found.plans] == truth.close(np.sort(truth.alphas)[:2])
    assert found.ideal == truth.close(truth.ideal)
    assert widths[-1] == 0 < truth.alphas.min()
    assert np.isfinite(widths[4:]).all()


def test_no_time_for_any_solution():
    with pytest.raises(TimeoutError, match="before any solution of the model was found"):
        lexrob.solve_milp([1, 2], integrality=1, time_limit=0)
