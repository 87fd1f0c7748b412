"""`solve_milp` against enumeration, and on models that mislead HiGHS."""

import os
from itertools import product

import numpy as np
import pytest

import lexrob
from lexrob._engine.milp import highs, search
from tests.engine.milp.models import (
    CRITERIA,
    Truth,
    check_binary,
    check_mixed,
    listed,
    mixed_model,
    random_model,
)

pytestmark = pytest.mark.filterwarnings("error")
BINARY = {"integrality": 1, "bounds": (0, 1)}


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("seed", range(7))
def test_binary_models(seed, criterion):
    check_binary(Truth(*random_model(seed, "binary", criterion)), seed)


@pytest.mark.parametrize("kind", ["integer", "semi"])
@pytest.mark.parametrize("seed", range(6))
def test_general_integers_give_the_best_plan(seed, kind):
    truth = Truth(*random_model(seed, kind, CRITERIA[seed // 2]))
    found = truth.solved()
    assert listed(found) == [tuple(found.best.x)]
    assert tuple(found.best.x) in truth.within(found.alpha_min)
    assert "only the best plan is listed" in found.notes[0]


@pytest.mark.parametrize("seed", range(4))
def test_each_choice_of_binaries_has_its_best_continuous_values(seed):
    check_mixed(Truth(*mixed_model(seed, CRITERIA[seed % 2])))


@pytest.mark.parametrize("unit", [1e-13, 1e14])
def test_units_do_not_matter(unit):
    model, points = random_model(13, "binary", "regret")
    model["costs"] *= unit
    model["constraints"] = tuple(part * unit for part in model["constraints"])
    check_binary(Truth(model, points), 13)


def test_costs_that_differ_in_the_seventh_digit():
    model, points = random_model(2, "binary", "cost")
    Truth(model | {"costs": model["costs"] + 1e6}, points).solved()


def test_a_penalty_does_not_drown_the_other_costs():
    model, points = random_model(0, "binary", "cost")
    model["costs"][[0, 1, 2], [0, 1, 2]] = 1e9
    check_binary(Truth(model, points), 6)


def test_runners_up_that_pay_a_penalty():
    model, points = random_model(118, "binary", "relative_regret")
    rng = np.random.default_rng(217)
    rng.integers(3)
    penalised = rng.random(model["costs"].shape) < 0.15
    model["costs"][penalised] = 10.0 ** rng.integers(4, 10)
    check_binary(Truth(model, points), 118)


def test_a_linear_model_is_best_between_its_vertices():
    found = lexrob.solve_milp([[9, 1], [1, 9]], constraints=([1, 1], 1, 1))
    assert found.ideal == pytest.approx([5, 1])
    assert found.alpha_min == pytest.approx(2)
    assert found.best.disutility == pytest.approx([7, 3])


def test_the_best_plan_wastes_nothing_in_ranks_that_do_not_count():
    costs = [[10, 0, 0], [0, 1, 0], [0, 0, -1]]
    found = lexrob.solve_milp(costs, bounds=([1, 2, -5], [1, 9, -3]), ranks=1)
    assert found.best.x.tolist() == [1, 2, -3]


@pytest.mark.parametrize("least", [0, 1])
def test_costs_without_a_ceiling(least):
    """With zeros among the costs, not even the other scenarios put a ceiling on one."""
    costs = np.random.default_rng(1).integers(least, 4, (3, 5)).astype(float)
    points = np.array([x for x in product(range(8), repeat=3) if np.dot(x, [1, 2, 3]) >= 7], float)
    model = {"costs": costs, "constraints": ([1, 2, 3], 7, np.inf), "integrality": 1}
    Truth(model, points).solved()


@pytest.mark.parametrize("most", [10, 1e7, np.inf])
def test_a_semi_continuous_variable_is_zero_or_within_its_bounds(most):
    model = {"costs": [1, 3], "integrality": [2, 0], "bounds": ([4.5, 0], most)}
    assert lexrob.solve_milp(**model, constraints=[([1, 1], 1)]).best.x.tolist() == [0, 1]
    assert lexrob.solve_milp(**model, constraints=[([1, 1], 2)]).best.x.tolist() == [4.5, 0]
    need = min(most, 3e6)
    assert lexrob.solve_milp(**model, constraints=[([1, 1], need)]).best.x.tolist() == [need, 0]


def test_a_nearly_whole_binary_does_not_open_a_big_m(monkeypatch):
    """Making costs 100 to set up and 1 a piece, and buying 50 a piece. HiGHS sets up for free."""
    solve, leaked = highs.milp, []

    def leaking(objective, *, bounds, **rest):
        answer = solve(objective, bounds=bounds, **rest)
        if objective.any() and rest["integrality"].any() and bounds.ub[0] > bounds.lb[0]:
            answer.x = np.r_[1e-9, bounds.ub[1], 0, np.zeros(len(objective) - 3)]
            answer.fun = objective @ answer.x
            leaked.append(answer)
        return answer

    monkeypatch.setattr(highs, "milp", leaking)
    model = {"integrality": [1, 0, 0], "bounds": (0, 1)}
    rows = [([-1e9, 1, 0], -np.inf, 0), ([0, 1, 1], 1)]
    with pytest.warns(lexrob.InputWarning, match="variable 1 has a big M of 1e.09.* below 10,"):
        found = lexrob.solve_milp([100, 1, 50], constraints=rows, **model)
    assert found.best.x.tolist() == [0, 0, 1]
    assert leaked


def test_a_loose_big_m_gives_what_a_tight_one_does():
    rng = np.random.default_rng(4)
    costs, yields = rng.random((6, 3)) * np.repeat([[1e4], [3]], 3, axis=0), rng.random(3) + 0.3

    def alphas(m):
        rows = [(np.c_[-m * np.eye(3), np.eye(3)], -np.inf, 0), (np.r_[0, 0, 0, yields], 1e4)]
        model = {"integrality": np.repeat([1, 0], 3), "bounds": (0, np.repeat([1, np.inf], 3))}
        found = lexrob.solve_milp(costs, constraints=rows, **model, criterion="regret", top=4)
        return [*found.ideal, *(plan.alpha for plan in found.plans)]

    with pytest.warns(lexrob.InputWarning, match="big M"):
        loose = alphas(1e10)
    assert loose == pytest.approx(alphas(4e4), abs=1e-4)


def test_an_answer_that_breaks_a_constraint_is_refused(monkeypatch):
    solve = highs.milp

    def wrong(*args, **keywords):
        answer = solve(*args, **keywords)
        answer.x[:] = 1
        return answer

    monkeypatch.setattr(highs, "milp", wrong)
    with pytest.raises(lexrob.InputError, match="cannot solve this model reliably"):
        lexrob.solve_milp([1, 2], constraints=([1, 1], 1, 1), **BINARY)


def test_ties_are_capped_and_the_best_is_still_the_leximax():
    costs = np.c_[np.r_[100, np.zeros(12)], np.r_[0, np.tile([-1, 1], 6)]]
    model = {"integrality": 1, "bounds": (np.eye(13)[0], 1), "ranks": 1}
    found = lexrob.solve_milp(costs, **model)
    assert search.MOST_TIES < len(found.plans) < 2 * search.MOST_TIES
    assert "more than 100 plans tie" in found.notes[0]
    assert found.best.costs.tolist() == [100, -6]
    assert lexrob.solve_milp(costs, **model, top=1).plans[0].costs.tolist() == [100, -6]
    with pytest.raises(lexrob.InputError, match="more than 2,000 plans are within this alpha"):
        lexrob.solve_milp(costs, **model, alpha=1)


def test_only_what_highs_prints_is_held_back(monkeypatch, capfd):
    solve, calls = highs.milp, []

    def printing(*args, **keywords):
        calls.append(os.write(1, b"HighsMipSolverData::debugging();\nanother thread\n"))
        return solve(*args, **keywords)

    monkeypatch.setattr(highs, "milp", printing)
    Truth(*mixed_model(39, "regret")).solved()
    assert capfd.readouterr() == ("another thread\n" * len(calls), "")
