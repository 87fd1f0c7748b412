"""The forms of a model that `solve_milp` takes, and those that it refuses."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import lexrob

pytestmark = pytest.mark.filterwarnings("error")
A, MOST = np.array([[-1, 1], [3, 2], [2, 3]]), np.array([1, 12, 12])
ROWS = A, -np.inf, MOST


@pytest.mark.parametrize(
    "model",
    [
        {"constraints": LinearConstraint(*ROWS)},
        {"constraints": ROWS, "integrality": 1},
        {"constraints": [ROWS], "integrality": [True, False]},
        {"constraints": [(a, -np.inf, most) for a, most in zip(A, MOST, strict=True)]},
        {"constraints": [LinearConstraint(a, ub=most) for a, most in zip(A, MOST, strict=True)]},
        {"constraints": (sparse.coo_matrix(A), -np.inf, MOST), "bounds": Bounds(0, [1, 5])},
        {"constraints": [(sparse.csc_array(A), -np.inf, MOST), ([1, 0], 3)]},
        {"constraints": ROWS, "integrality": [3, 2], "bounds": ([3, 2.5], 9)},
        {"constraints": [], "bounds": (-1, 2), "integrality": 1},
        {"bounds": ([0, 0], [2, 3])},
    ],
)
def test_one_scenario_is_what_scipy_finds(model):
    found = lexrob.solve_milp([-1, -3], **model)
    assert found.best.costs == pytest.approx([milp([-1, -3], **model).fun], abs=1e-5)
    assert (found.alpha_min, found.best.sites) == (0, None)


def test_a_data_frame_names_the_scenarios():
    costs = pd.DataFrame({"dry": [1, 4], "wet": [9, 5]})
    found = lexrob.solve_milp(costs, constraints=([1, 1], 1, 1), integrality=1, bounds=(0, 1))
    assert (found.scenarios, found.best.scenario, found.alpha_min) == (("dry", "wet"), "dry", 3)


def test_an_alpha_below_the_least_still_gives_the_best_plan():
    found = lexrob.solve_milp([[9, 1], [1, 9]], constraints=([1, 1], 1, 1), alpha=1)
    assert (found.plans, found.best.alpha) == ((), pytest.approx(2))


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ({"costs": [[1, 2], [np.nan, 1]]}, "variable 1 costs nan in scenario 0"),
        ({"costs": np.ones((2, 2, 2))}, "their shape is"),
        ({"costs": []}, "their shape is"),
        ({"costs": ["a", "b"]}, "must be real numbers"),
        ({"constraints": ([1, 1, 1], 0, 1)}, "3 columns, but costs have 2 rows"),
        ({"constraints": (A, 0, [1, 2])}, "constraints must be a LinearConstraint"),
        ({"constraints": 5}, "constraints must be a LinearConstraint"),
        ({"constraints": ([1, np.nan], 0, 1)}, "finite coefficients"),
        ({"constraints": ([1, 1], 2, 1)}, "infeasible: .* constraint row 0"),
        ({"constraints": ([2, 2], 1, 1), "integrality": 1}, "infeasible: no values"),
        ({"bounds": (0.2, 0.8), "integrality": [0, 1]}, "no whole number .* variable 1"),
        ({"bounds": (0, None)}, "not NaN or None"),
        ({"bounds": (0, [1, 1, 1])}, "bounds must be one number, or one for each"),
        ({"bounds": 1}, "bounds must be a Bounds"),
        ({"costs": np.ones((4, 2)), "bounds": [(0, 1)] * 4}, "not a pair for each variable"),
        ({"integrality": 4}, "integrality must be 0"),
        ({"costs": [[1, 1], [1, -1]]}, "unbounded: .* in scenario 1"),
        ({"costs": [[1, 1], [1, -1]], "integrality": 1}, "unbounded: .* in scenario 1"),
        ({"criterion": "relative_regret"}, "not positive"),
        ({"ranks": 3}, "ranks"),
        ({"top": 2}, "all of them binary"),
        ({"alpha": "2x", "integrality": 1}, "all of them binary"),
        ({"alpha": 1, "integrality": 1}, "above alpha_min, which is 0"),
    ],
)
def test_faults_are_named(model, cause):
    with pytest.raises(lexrob.InputError, match=cause):
        lexrob.solve_milp(**{"costs": [[1, 2], [2, 1]]} | model)
