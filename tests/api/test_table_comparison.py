"""The other criteria on a cost table, against their definitions and against a network's nodes."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lexrob
from tests.reference import paper_problem


@pytest.mark.parametrize("criterion", ["cost", "regret", "relative_regret"])
@pytest.mark.parametrize("seed", range(10))
def test_each_criterion_picks_the_row_of_its_definition(seed, criterion):
    rng = np.random.default_rng(seed)
    costs, chances = rng.uniform(1, 9, (30, 5)), rng.dirichlet(np.ones(5))
    regrets, expected = costs - costs.min(axis=0), costs @ chances
    shares = (regrets / costs.min(axis=0)).max(axis=1)
    p = float(np.median(shares))
    reliable = [min(r for r in row if chances[row <= r].sum() >= 0.7) for row in regrets]

    table = lexrob.CostTable(costs, criterion)
    sites = lexrob.compare(table, {"mine": 3}, probabilities=chances, p=p, reliability=0.7)

    own = {"cost": costs.max(axis=1), "regret": regrets.max(axis=1), "relative_regret": shares}
    assert {name: site.node for name, site in sites.items()} == {
        "alpha_robust": table.solve().best,
        "minmax_cost": own["cost"].argmin(),
        "minmax_regret": own["regret"].argmin(),
        "leximax": own[criterion].argmin(),
        "p_robust": np.where(shares <= p, expected, np.inf).argmin(),
        "alpha_reliable": np.argmin(reliable),
        "least_expected": expected.argmin(),
        "mine": 3,
    }
    assert_allclose(sites.least_p, shares.min())
    assert_allclose(sites["mine"].costs, costs[3])
    assert lexrob.p_robust(table, shares.min() * 0.99) is None


def test_a_table_of_node_costs_compares_like_the_nodes():
    problem = paper_problem(sites="nodes")
    table = lexrob.CostTable(pd.DataFrame(problem.costs(), index=problem.network.nodes))
    ours, theirs = (lexrob.compare(subject, {"today": "v4"}) for subject in (table, problem))
    assert [(name, site.node, site.alpha) for name, site in ours.items()] == [
        (name, site.node, site.alpha) for name, site in theirs.items()
    ]
    assert "At alternative v1" in str(ours)
    assert json.loads(json.dumps(ours.to_dict()))["sites"][-1]["node"] == "v4"


def test_negative_costs_stay_negative_and_have_no_p():
    costs = np.array([[-5.0, -1.0], [-3.0, -3.0], [-3.0, -4.0]])
    table = lexrob.CostTable(costs)
    costs[:] = 0  # the table has its own copy
    assert lexrob.leximax(table).disutility.tolist() == [-3, -4]
    assert "p_robust" not in lexrob.compare(table)
    with pytest.raises(lexrob.InputError, match="zero or less"):
        lexrob.p_robust(table)
    with pytest.raises(lexrob.InputError, match="no alternative 7"):
        lexrob.compare(table, {"mine": 7})
