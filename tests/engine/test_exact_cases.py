"""Both methods against answers that were worked out in rational arithmetic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lexrob
from tests.reference import read_cases

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")


STREETS = read_cases("streets.jsonl")
KEYWORDS = "objective criterion sites ranks direction existing site_edges radius"


def problem_of(case, method):
    u, v, length = zip(*case["edges"], strict=True) if case["edges"] else ((), (), ())
    reverse = [np.inf if back is None else back for back in case.get("reverse", length)]
    return lexrob.Problem(
        lexrob.Network.from_edges(u, v, length, range(case["n"]), reverse, case.get("no_through")),
        np.transpose(case["weights"]),
        scenario_lengths=case.get("lengths") and np.transpose(case["lengths"]),
        order_weights=case.get("order_weights") and np.transpose(case["order_weights"]),
        method=method,
        **{key: case[key] for key in KEYWORDS.split() if key in case},
    )


@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("case", read_cases("exact.jsonl") + STREETS, ids=lambda case: case["name"])
def test_case(case, method):
    problem = problem_of(case, method)
    costs = problem.costs()
    costs = costs[np.isfinite(costs).all(axis=1)]
    relative = case["criterion"] == "relative_regret"
    close = {
        "rtol": 0,
        "atol": 1e-11 * (costs / case["scenario_optima"] if relative else costs).max(),
    }

    assert_allclose(problem.scenario_optima, case["scenario_optima"], 0, 1e-11 * costs.max())
    assert_allclose(problem.ideal, case["ideal"], **close)
    assert_allclose(problem.alpha_min, case["alpha_min"], **close)
    assert_allclose(lexrob.minmax(problem).disutility[0], case["minmax"], **close)
    assert_allclose(lexrob.leximax(problem).disutility, case["leximax"], **close)
    attained = [site.disutility[k] for k, site in enumerate(problem.ideal_sites)]
    assert_allclose(attained, case["ideal"], **close)

    for query in case["queries"]:
        result = problem.solve(query["alpha"])
        assert list(result.nodes) == query["nodes"]
        assert [segment.edge for segment in result.segments] == [i[0] for i in query["intervals"]]
        for segment, (edge, start, end) in zip(result.segments, query["intervals"], strict=True):
            assert_allclose(
                (segment.start, segment.end), (start, end), 0, 1e-6 * case["edges"][edge][2]
            )
            assert (segment.start == segment.end) == (start == end)
        assert_allclose(result.best.alpha, case["alpha_min"], **close)
        assert (result.empty_at_rank is not None) == result.is_empty
