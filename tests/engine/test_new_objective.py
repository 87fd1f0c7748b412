"""An objective takes one class and its registration."""

import sys
from dataclasses import dataclass

import pytest
from numpy.testing import assert_allclose

import lexrob
from lexrob._criterion.edge_costs import Profile
from lexrob._engine.costs.objective import Objective
from lexrob._objectives import OBJECTIVES
from lexrob.kernels import cell_moments, median_along
from tests.reference import paper_problem


@dataclass
class WithoutUnitCosts(Objective):
    """Twice the median."""

    name = title = definition = trip = "double"
    per_unit = ""
    additive = concave = needs_paths = True

    def cell_costs(self, distances, clients):
        return 2 * cell_moments(distances, clients)

    def profile(self, routes, clients, masses, ends, work):
        fractions, values = median_along(routes, clients, ends.distances, ends.costs / 2)
        return Profile(fractions, 2 * values)


class Double(WithoutUnitCosts):
    def unit_costs(self, distances):
        return 2 * distances


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(sys.modules, "lexrob._objectives.double", sys.modules[__name__])
    monkeypatch.setitem(OBJECTIVES, "double", "Double")


@pytest.mark.parametrize("method", ["auto", "sweep"])
def test_a_new_objective_serves_sites(method):
    found = paper_problem(objective="double", method=method).solve()
    assert_allclose(found.ideal, [394, 294, 174, 154])
    assert found.alpha_min == pytest.approx(190 / 3)


def test_a_new_objective_serves_plans():
    once, twice = (lexrob.solve_plans(paper_problem(objective=o), 2) for o in ("median", "double"))
    assert_allclose(twice.best.costs, 2 * once.best.costs)


def test_an_additive_objective_is_not_taken_for_the_median(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "double", "WithoutUnitCosts")
    with pytest.raises(NotImplementedError, match="no unit_costs"):
        lexrob.solve_plans(paper_problem(objective="double"), 2)
