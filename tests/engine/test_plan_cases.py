"""Several facilities, against answers that were found by enumerating every plan."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lexrob
from tests.engine.test_real_cases import load
from tests.reference import read_cases

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")


@pytest.mark.parametrize("case", read_cases("plans.jsonl"), ids=lambda case: case["name"])
def test_case(case, request):
    if not case["graph"].endswith(")") or case["graph"].startswith("road"):
        request.getfixturevalue("data")
    network, weights = load(case["graph"], case["weights"])
    assert weights.sum() == pytest.approx(case["weight_sum"], rel=1e-9)
    options = {"sites": case["candidates"], "existing": case["existing"] or None}
    problem = lexrob.Problem(network, weights, criterion=case["criterion"], **options)
    found = lexrob.solve_plans(problem, case["p"], top=5)

    size = 1 if case["criterion"] == "relative_regret" else max(case["scenario_optima"])
    assert found.proven
    assert_allclose(found.scenario_optima, case["scenario_optima"], rtol=1e-11)
    assert_allclose(found.ideal, case["ideal"], rtol=0, atol=1e-11 * size)
    assert found.alpha_min == pytest.approx(case["alpha_min"], abs=1e-11 * size)
    assert [sorted(plan.sites) for plan in found.plans] == [plan["sites"] for plan in case["top"]]
    alphas = [plan["alpha"] for plan in case["top"]]
    assert_allclose([plan.alpha for plan in found.plans], alphas, rtol=0, atol=1e-11 * size)


@pytest.mark.parametrize(("name", "optimum"), [("pmed1", 5819), ("pmed6", 7824)])
def test_optima_of_the_or_library(data, name, optimum):
    network = lexrob.read_network(data / "orlib" / f"{name}.txt")
    found = lexrob.solve_plans(lexrob.Problem(network, np.ones(len(network.nodes))), 5)
    assert found.best.costs.tolist() == [optimum]
