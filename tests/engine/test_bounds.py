"""Every bound that screening asks for, at every level, is held against the exact costs."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import lexrob
from benchmarks import workloads
from lexrob._base.work import Work
from lexrob._engine.costs import landmarks, searched
from lexrob._engine.paths import layout
from lexrob._engine.paths.levels import BLOCKS, DISTRICTS, NODES, members
from tests.instances import GRAPHS, sizeable

N = 2500
MODELS = {
    "median": {},
    "center": {"objective": "center"},
    "coverage": {"objective": "coverage", "radius": 0.5},
    "existing": {"existing": [5, 700]},
    "to site": {"direction": "to_site"},
    "round trip": {"direction": "round_trip"},
    "directed center": {"direction": "from_site", "objective": "center"},
}


def posed(model, graph="road", demand="rivals", q=3, unit=1.0):
    """Return a way to make the problem."""
    shape, options = GRAPHS[graph](N, 0), dict(MODELS[model])
    instance = sizeable(graph, demand, n=N, q=q)
    u, v, length = map(np.array, zip(*instance.edges, strict=True))
    network = lexrob.Network.from_edges(u, v, length * unit)
    if "direction" in options:
        u, v, length, back = workloads.one_way(shape, 0)
        network = lexrob.Network.from_edges(u, v, length * unit, reverse_length=back * unit)
    if "radius" in options:
        options["radius"] *= network.distances([0]).mean()
    return lambda **more: lexrob.Problem(network, instance.weights * unit, **options, **more)


def exact_costs(problem):
    cache = problem._state.data.cache
    with Work(1) as work, cache.open(work):
        return cache.exact(np.arange(cache.layout.n), work)


@pytest.fixture
def tightness(monkeypatch):
    """Check the bounds of a solve, and return how near they came, by side and level."""
    monkeypatch.setattr(layout, "_DISTRICT", 2)  # so that a small network has enough districts

    def check(make, **query):
        exact, nearest = exact_costs(make()), defaultdict(float)

        def checked(side, extreme, bound):
            def wrapper(self, level, items):
                found, (nodes, starts) = (
                    bound(self, level, items),
                    members(self.layout, level, items),
                )
                unknown = ~self.known[items] if level == NODES else slice(None)
                if len(items):
                    wanted = extreme.reduceat(exact[nodes], starts[:-1])
                    low, high = (found, wanted) if side == "lower" else (wanted, found)
                    assert (low <= high).all()
                    shares = (low[unknown] / high[unknown].clip(1e-300)).max(initial=0)
                    nearest[side, level] = max(nearest[side, level], shares)
                return found

            return wrapper

        for side, extreme in ("lower", np.minimum), ("upper", np.maximum):
            bound = getattr(searched.SearchedBounds, side)
            monkeypatch.setattr(searched.SearchedBounds, side, checked(side, extreme, bound))
        make(threads=3).solve(**query)
        return nearest

    return check


@pytest.mark.parametrize(("graph", "q"), [("road", 1), ("road", 19), ("mixed scales", 3)])
@pytest.mark.parametrize("unit", [1e-130, 1, 1e130])
def test_the_bounds_of_a_median_hold_and_come_close(tightness, graph, q, unit):
    nearest = tightness(posed("median", graph, q=q, unit=unit), top=1000)
    assert min(nearest["lower", NODES], nearest["upper", NODES]) > 0.9
    assert (
        min(nearest["lower", BLOCKS], nearest["lower", DISTRICTS], nearest["upper", BLOCKS]) > 0.3
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("demand", ["hotspots", "sparse", "few"])
def test_the_bounds_of_every_model_hold(tightness, model, demand):
    assert tightness(posed(model, demand=demand), top=300)["lower", BLOCKS] > 0.5


def test_earlier_searches_serve_as_landmarks(monkeypatch):
    instance = sizeable(n=20_000, q=32)
    network = instance.network()
    found = instance.problem(network, threads=1).solve(top=2000)
    monkeypatch.setattr(landmarks, "_KEPT_BYTES", 0)  # room for the latest alone
    forgetful = instance.problem(network, threads=1).solve(top=2000)
    assert found == forgetful
    assert found.stats.searches < forgetful.stats.searches


def test_searches_that_no_bound_takes_up_are_not_all_kept(monkeypatch):
    monkeypatch.setattr(landmarks, "_KEPT_BYTES", 0)
    monkeypatch.setattr(landmarks, "_KEPT_SEARCHES", 1)
    instance = sizeable(n=20_000, q=32)
    problem = instance.problem(threads=1)
    problem.solve()
    unused = problem._state.data.cache.costs._bounds.above._landmarks
    assert len(unused) > 4
    assert sum(one.ascents is not None for one in unused) == 3
    found = problem.solve(top=200)
    monkeypatch.undo()
    assert found == instance.problem(threads=1).solve(top=200)


def test_costs_that_another_thread_records_anew_are_read_whole():
    """Two threads may search from one node. The later moves its row, perhaps to a larger table."""
    problem = sizeable(n=600).problem()
    cache = problem._state.data.cache
    with Work(1) as work, cache.open(work):
        costs, edges = cache.costs, cache.layout.edges[:1]
        ((_, batch),) = costs.plan.for_edges(edges, landmarks=False)
        (wanted,) = costs.profiles(edges, batch, work)

        class Moving(np.ndarray):
            def __getitem__(self, nodes):
                table = costs.exact
                moved = table.append(np.tile(table.values[rows[batch.sources]], (50, 1)))
                rows[batch.sources] = moved[: len(batch.sources)]
                return rows[nodes]

        rows = costs.exact_row
        table, costs.exact_row = costs.exact.values, rows.view(Moving)
        table[3:] = np.nan
        (found,) = costs.profiles(edges, batch, work)
    assert np.array_equal(found.values, wanted.values)


@pytest.mark.parametrize("model", ["median", "center", "round trip"])
def test_lengths_whose_total_has_no_inverse(model):
    instance = sizeable("messy", n=900).asking(sites="nodes", **MODELS[model])
    edges = [(u, v, length * 2.0**-1060) for u, v, length in instance.edges]
    tiny = replace(instance, edges=edges, weights=instance.weights * 2.0**300)
    found, wanted = tiny.problem().solve(top=30), instance.problem().solve(top=30)
    assert found.nodes == wanted.nodes
    assert np.array_equal(found.ideal, wanted.ideal * 2.0**-760)
