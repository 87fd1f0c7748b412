"""Several facilities, against the table of all plans."""

from functools import partial
from itertools import combinations, count

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lexrob
from lexrob._base.work import Work
from lexrob._criterion import anytime
from lexrob._engine.plans import branching, goals, search, swaps
from tests.streets import DIRECTIONS, Streets, streets

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
CRITERIA = ("cost", "regret", "relative_regret")


def tied(seed, n=None):
    """A ring with chords, whose few distinct lengths and weights make many plans tie."""
    rng = np.random.default_rng(seed)
    n, q = n or int(rng.integers(3, 15)), int(rng.integers(1, 6))
    u, v = np.r_[np.arange(n), rng.choice(n, 3)], np.r_[(np.arange(n) + 1) % n, rng.choice(n, 3)]
    length = rng.choice([0, 1, 1, 1, 2, 3], n + 3) * rng.choice([1, 0.1, 1e-9, 1e12])
    reverse = np.where(rng.random(n + 3) < 0.2, np.inf, length)
    weights = rng.choice([0, 1, 1, 2], (n, q)) * rng.choice([1, 1, 0.3])
    options = {"direction": rng.choice(["ignore", *DIRECTIONS]).item()}
    if seed % 3 == 0:
        options |= {"objective": "coverage", "radius": float(length.max()) / 2}
    if seed % 4 == 0:
        options["existing"] = [int(rng.integers(n))]
    return Streets(u, v, length, reverse, weights, [], options)


def all_plans(case, size, sites=None):
    """Return the plans that serve all the demand, and their costs."""
    n, clients = len(case.weights), case.weights.any(axis=1)
    distances = case.distances(np.arange(n))[:, clients]
    today = distances[case.options.get("existing", [])].min(axis=0, initial=np.inf)
    plans = np.array(list(combinations(range(n) if sites is None else sorted(sites), size)))
    nearest = np.minimum(distances[plans].min(axis=1), today)
    if "radius" in case.options:
        nearest = nearest > case.options["radius"] * (1 + 1e-12)
    served = np.isfinite(nearest).all(axis=1)
    return list(map(tuple, plans[served].tolist())), nearest[served] @ case.weights[clients]


class Truth:
    def __init__(self, plans, costs, criterion, ranks=None):
        self.optima = costs.min(axis=0)
        values = costs if criterion == "cost" else costs - self.optima
        values = values / self.optima if criterion == "relative_regret" else values
        ranked = np.sort(values)[:, ::-1]
        self.ideal, self.size = ranked.min(axis=0), 1e-11 * max(costs.max(), 1e-300)
        self.size /= self.optima.min() if criterion == "relative_regret" else 1
        self.gaps = dict(zip(plans, (ranked - self.ideal)[:, :ranks], strict=True))
        self.alphas = {plan: gaps.max() for plan, gaps in self.gaps.items()}
        self.costs = dict(zip(plans, costs, strict=True))
        self.alpha_min = min(self.alphas.values())

    def within(self, alpha):
        return {plan for plan, gaps in self.gaps.items() if (gaps <= alpha + self.size).all()}

    def check(self, found, top=None):
        close = partial(assert_allclose, rtol=0, atol=self.size)
        assert found.proven
        assert_allclose(found.scenario_optima, self.optima, rtol=1e-11)
        close(found.ideal, self.ideal)
        close([found.alpha_min, *found.alpha_min_bounds, found.best.alpha], self.alpha_min)
        sites = [plan.sites for plan in found.plans]
        assert len(set(sites)) == len(sites)
        for plan in found.plans[:20]:
            assert_allclose(plan.costs, self.costs[plan.sites], rtol=1e-12)
        alphas = [plan.alpha for plan in found.plans]
        close(alphas, [self.alphas[plan] for plan in sites])
        close(alphas, sorted(self.alphas.values())[:top] if top else sorted(alphas))
        assert top or set(sites) == self.within(np.array(found.alpha))


@pytest.fixture
def by_branching(monkeypatch):
    """Small instances would be settled by swaps and by listing the root."""
    monkeypatch.setattr(branching, "_OVERHEAD", 0)
    monkeypatch.setattr(branching, "_TESTS_A_PLAN", 20)
    monkeypatch.setattr(swaps, "_PLANS", -100)
    monkeypatch.setattr(search, "_ROUND", 3)


def posed(case, seed, size, **options):
    plans, costs = all_plans(case, size, options.get("sites"))
    criterion = CRITERIA[seed // 2 % (3 if costs.min() > 0 else 2)]
    ranks = [None, 1, max(costs.shape[1] - 1, 1)][seed // 5 % 3]
    problem = case.problem(criterion=criterion, ranks=ranks, **options)
    return problem, Truth(plans, costs, criterion, ranks)


@pytest.mark.parametrize("seed", range(60))
def test_instances_full_of_ties(seed, request):
    if seed % 2:
        request.getfixturevalue("by_branching")
    case = tied(seed)
    size = 1 + seed % min(len(case.weights), 7)
    problem, truth = posed(case, seed, size)
    truth.check(lexrob.solve_plans(problem, size))
    truth.check(lexrob.solve_plans(problem, size, top=7), top=7)
    gaps = list(truth.gaps.values())[seed % len(truth.gaps)]
    for alpha in truth.alpha_min / 2, float(np.median(list(truth.alphas.values()))), gaps:
        truth.check(lexrob.solve_plans(problem, size, alpha))


@pytest.mark.parametrize("seed", range(6))
def test_candidates_on_streets_with_zones_and_dead_ends(seed):
    case = streets(seed, DIRECTIONS[seed % 3], "coverage" if seed == 4 else "median")
    rng, alone = np.random.default_rng(seed), np.isfinite(case.costs()[:, 0])
    sites = [*rng.choice(np.flatnonzero(alone), 18, replace=False), *np.flatnonzero(~alone)[:4]]
    problem, truth = posed(case, seed, 4, sites=sites)
    truth.check(lexrob.solve_plans(problem, 4, top=10), top=10)


def test_a_plan_may_use_sites_that_cannot_serve_everyone_alone():
    distances = np.array([[9, 1, np.inf], [9, np.inf, 1], [0, 1, 1]])
    problem = lexrob.Problem(lexrob.Network.from_matrix(distances), np.ones(3))
    assert lexrob.solve_plans(problem, 2).best.costs.tolist() == [3]
    assert len(lexrob.solve_plans(problem, 1, top=3).plans) == 1


def test_messages_tell_a_single_site_from_a_plan():
    distances = np.array([[1, 2, np.inf], [1, np.inf, 1]])
    with pytest.warns(lexrob.InputWarning, match="2 nodes .* cannot be chosen as a single site"):
        lexrob.Problem(lexrob.Network.from_matrix(distances), np.ones(2))
    with pytest.raises(lexrob.InputError, match="Even if several sites are to open"):
        lexrob.Problem(lexrob.Network.from_matrix(distances[:, 1:]), np.ones(2))


def test_a_lack_of_candidates_is_explained():
    islands = lexrob.Network.from_edges([0, 2], [1, 3], [1, 1])
    problem = lexrob.Problem(islands, [1, 1, 0, 0], sites=[0, 0, 1, 2])
    with pytest.raises(lexrob.InputError, match=r"only 2 .*; 1 candidate with no path.*same place"):
        lexrob.solve_plans(problem, 3)
    assert "No other plan" in str(lexrob.solve_plans(problem, 2))


@pytest.mark.parametrize("seed", range(12))
def test_a_site_is_idle_if_the_plan_costs_the_same_without_it(seed):
    case = tied(seed, n=9)
    without = dict(zip(*all_plans(case, 3), strict=True))
    for plan in lexrob.solve_plans(case.problem(), 4, top=126).plans:
        rests = (without.get(tuple(s for s in plan.sites if s != gone)) for gone in plan.sites)
        same = [c is not None and np.allclose(c, plan.costs, rtol=1e-12, atol=0) for c in rests]
        assert list(plan.idle) == same


@pytest.mark.parametrize("seed", range(12))
def test_one_facility_agrees_with_solve_on_nodes(seed):
    problem = tied(seed).problem(sites="nodes", criterion=CRITERIA[seed % 2])
    one, plans = problem.solve("2x"), lexrob.solve_plans(problem, 1, "2x")
    assert_allclose(plans.ideal, one.ideal, rtol=1e-12, atol=1e-12 * plans.best.costs.max())
    assert sorted(plan.sites[0] for plan in plans.plans) == sorted(one.nodes)
    assert plans.best.sites == (one.best.node,)


def test_some_of_the_scenarios():
    case = streets(0, "to_site", "median", n=100)
    fewer = lexrob.Problem(case.network(), case.weights[:, [3, 1]], **case.options)
    found = lexrob.solve_plans(case.problem().replace(scenarios=[3, 1]), 2, top=3)
    wanted = lexrob.solve_plans(fewer, 2, top=3)
    assert [plan.sites for plan in found.plans] == [plan.sites for plan in wanted.plans]
    assert found.ideal.tolist() == wanted.ideal.tolist()


@pytest.mark.parametrize("seed", [1, 2, 5, 7, 10, 11])
def test_a_run_stopped_at_any_moment_has_bounds_that_hold_the_truth(
    seed, by_branching, monkeypatch
):
    problem, truth = posed(tied(seed, n=22), seed, 3, threads=1)
    highs = []
    for checks in count():
        left = iter(range(checks + checks**2 // 8))

        def stop(work, left=left):
            if work._time_limit is not None and next(left, None) is None:
                raise TimeoutError

        monkeypatch.setattr(Work, "_stop_if_over", stop)
        found = lexrob.solve_plans(problem, 3, top=3, time_limit=1e9)
        if found.proven:
            break
        low, high = found.alpha_min_bounds
        assert low - truth.size <= truth.alpha_min <= truth.alphas[found.best.sites]
        assert truth.alphas[found.best.sites] <= high + truth.size
        assert low <= found.alpha_min <= high
        assert_allclose(found.best.costs, truth.costs[found.best.sites], rtol=1e-12)
        highs.append(high)
    truth.check(found, top=3)
    assert highs[-1] < highs[0]


def test_threads_and_a_lack_of_memory_do_not_change_the_answer(monkeypatch):
    case = streets(1, "from_site", "median", n=200)
    wanted = lexrob.solve_plans(case.problem(threads=1), 4, top=5)
    monkeypatch.setattr("lexrob._base.work._WORTH_A_THREAD", 0)
    monkeypatch.setattr(branching, "_AT_ONCE", 2**17)
    monkeypatch.setattr(search, "MOST_BYTES", 20_000)
    found = lexrob.solve_plans(case.problem(threads=3), 4, top=5)
    assert (found.plans, found.ideal.tolist()) == (wanted.plans, wanted.ideal.tolist())


@pytest.fixture(scope="module")
def all_tied():
    """One facility already covers everything, so 2.6e8 plans of 4 are equally good."""
    network = lexrob.generators.random_network(280, 500)
    options = {"objective": "coverage", "radius": 1e9, "existing": [0]}
    return lexrob.Problem(network, np.full((280, 2), 0.1), **options)


def test_countless_ties_end_with_a_note(all_tied):
    found = lexrob.solve_plans(all_tied, 4, top=3)
    assert (found.proven, found.alpha_min, len(found.plans)) == (True, 0, 3)
    assert "others may be just as good" in found.notes[-1]


def test_an_alpha_lists_all_its_plans_or_none(all_tied, monkeypatch):
    monkeypatch.setattr(search, "_TIES_TO_LIST", 10)
    assert len(lexrob.solve_plans(all_tied, 1).plans) < 280
    assert len(lexrob.solve_plans(all_tied, 1, 0).plans) == 280
    monkeypatch.setattr(goals, "MAX_PLANS", 500)
    with pytest.raises(lexrob.InputError, match=r"more than 500 plans are within.*top=100"):
        lexrob.solve_plans(all_tied, 4, 0)


def test_progress_can_cancel_and_the_problem_stays_usable():
    phases = []

    def progress(phase, done, total):
        phases.append(phase)
        if phases.count("ideal") == 2 and phase == "ideal":
            raise KeyboardInterrupt

    problem = tied(1, n=22).problem(progress=progress)
    with pytest.raises(KeyboardInterrupt):
        lexrob.solve_plans(problem, 3, time_limit=1e9)
    assert phases[0] == "distances"
    assert lexrob.solve_plans(problem, 3).proven


@pytest.mark.parametrize(
    ("options", "asked", "message"),
    [
        ({"objective": "center"}, {}, "objective='center' is for one facility only"),
        ({"scenario_lengths": np.ones((21, 3))}, {}, "scenario_lengths is for one facility only"),
        ({"method": "sweep"}, {}, "method='sweep' is for one facility only"),
        ({"sites": [1]}, {}, "facilities is 2, but there is a choice of only 1 candidate"),
        ({}, {"facilities": 0}, "facilities must be a whole number of at least 1"),
        ({}, {"alpha": 1, "top": 2}, "give alpha or top, not both"),
        ({}, {"top": anytime.MAX_PLANS + 1}, "top must be a whole number from 1 to 100000"),
        ({}, {"time_limit": -1}, "time_limit must be a number that is not negative"),
    ],
)
def test_refusals(options, asked, message):
    problem = lexrob.Problem(lexrob.generators.random_tree(22), np.ones((22, 3)), **options)
    with pytest.raises(lexrob.InputError, match=message):
        lexrob.solve_plans(problem, **{"facilities": 2} | asked)


@pytest.mark.parametrize(
    ("n", "message"), [(20_001, "20,001 nodes are too many"), (15_000, "limit of 200,000,000")]
)
def test_too_many_candidates_get_the_way_on(n, message):
    problem = lexrob.Problem(lexrob.generators.random_tree(n), np.ones(n))
    with pytest.raises(lexrob.InputError, match=f"{message}.*Name fewer candidates with sites="):
        lexrob.solve_plans(problem, 2)
