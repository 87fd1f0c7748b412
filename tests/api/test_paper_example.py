"""The tree of section 4.3. Offsets on its first three edges are from v1."""

import pytest
from numpy.testing import assert_allclose

import lexrob
from tests.reference import paper_problem


@pytest.fixture(params=["auto", "sweep"])
def method(request):
    return request.param


@pytest.fixture
def problem(method):
    return paper_problem(method=method)


def pieces(result):
    return [(segment.edge, segment.start, segment.end) for segment in result.segments]


def test_ideal_and_optima(problem):
    assert_allclose(problem.ideal, [197, 147, 87, 77])
    assert_allclose(problem.scenario_optima, [77, 102, 87, 138])


def test_minmax_site(problem):
    site = lexrob.minmax(problem)
    assert (site.u, site.v, site.offset) == ("v1", "v4", pytest.approx(2.5))
    assert site.disutility[0] == pytest.approx(197)


def test_set_of_the_worst_rank(method):
    result = paper_problem(method=method, ranks=1).solve(45)
    assert_allclose(pieces(result), [(0, 0, 15 / 7), (1, 0, 3), (2, 0, 25 / 4)])


def test_set_of_two_ranks_has_a_gap(method):
    result = paper_problem(method=method, ranks=2).solve(45)
    on_v1_v4 = [piece for piece in pieces(result) if piece[0] == 2]
    assert_allclose(on_v1_v4, [(2, 0, 25 / 12), (2, 10 / 3, 35 / 6)])


def test_acceptable_intervals_of_the_worst_rank(problem):
    assert_allclose(problem.levels(edge=2).acceptable(45)[0], [(0, 25 / 4)])


def test_robust_set(problem):
    result = problem.solve(45)
    assert result.nodes == ("v1",)
    assert_allclose(pieces(result), [(0, 0, 25 / 14), (1, 0, 1), (2, 0, 5 / 6)])
    assert result.length == pytest.approx(25 / 14 + 1 + 5 / 6)


def test_alpha_min_lies_inside_an_edge(problem):
    result = problem.solve()
    assert result.alpha_min == result.alpha == pytest.approx(95 / 3)
    assert result.nodes == ()
    assert_allclose(pieces(result), [(0, 5 / 6, 5 / 6)])
    assert (result.best.u, result.best.v, result.best.offset) == ("v1", "v2", pytest.approx(5 / 6))
    assert problem.solve(31.66).is_empty


def test_the_printed_alpha_min_is_what_v1_needs(problem):
    assert problem.evaluate("v1").alpha == pytest.approx(35)
    result = problem.solve(top=1)
    assert (result.alpha, result.nodes) == (pytest.approx(35), ("v1",))


def test_table_2(problem):
    comparison = lexrob.compare(problem, extra={"v1": "v1"})
    assert_allclose(comparison["minmax_cost"].disutility, [197, 197, 152, 84.5])
    assert_allclose(comparison["v1"].disutility, [212, 167, 122, 77])


def test_compare_agrees_with_each_criterion(problem):
    chances = [0.1, 0.2, 0.3, 0.4]
    extra = {"mine": problem.evaluate(edge=1, offset=4)}
    comparison = lexrob.compare(problem, extra, probabilities=chances, p=1.0, reliability=0.6)
    minmax_regret = lexrob.minmax(problem.replace(criterion="regret"))
    assert_allclose(comparison["minmax_regret"].costs, minmax_regret.costs)
    assert list(comparison.items()) == [
        ("alpha_robust", problem.solve().best),
        ("minmax_cost", lexrob.minmax(problem)),
        ("minmax_regret", comparison["minmax_regret"]),
        ("leximax", lexrob.leximax(problem)),
        ("p_robust", lexrob.p_robust(problem, 1.0, chances)),
        ("alpha_reliable", lexrob.alpha_reliable(problem, 0.6, chances)),
        ("least_expected", lexrob.least_expected(problem, chances)),
        *extra.items(),
    ]
    assert "p_robust" not in lexrob.compare(problem, p=comparison.least_p * 0.99)
