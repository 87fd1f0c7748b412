import numpy as np
import pytest
from numpy.testing import assert_array_equal

from lexrob._engine.paths.contraction import contracted_arcs, lists_of
from lexrob.kernels import (
    LANES,
    Lists,
    Scope,
    adjacency,
    bypass,
    copy_arcs,
    descent,
    needed_slots,
    search,
)
from tests.kernels.inputs import all_distances, multigraph, seeds, starts_of, whole_floats


def distances_in(lists):
    n = len(lists.starts) - 1
    tails = np.repeat(np.arange(n), np.diff(lists.starts))
    return all_distances(n, tails, lists.heads.astype(int), lists.lengths)


@seeds
@pytest.mark.parametrize("most", [1, 3, 8])
def test_bypass_keeps_the_distances_of_the_rest(rng, most):
    u, v = multigraph(rng, 40)
    lists = lists_of(adjacency(40, u, v), whole_floats(rng, len(u)))
    gone, rest = bypass(lists, most)
    is_gone, degrees = np.isin(np.arange(40), gone), np.diff(lists.starts)
    kept = np.ix_(~is_gone, ~is_gone)
    assert_array_equal(distances_in(rest)[kept], distances_in(lists)[kept])
    assert not np.diff(rest.starts)[gone].any()
    assert not is_gone[rest.heads].any()
    # A node goes exactly when it has few arcs and no neighbour has gone.
    beside_gone = np.isin(np.arange(40), np.r_[u[is_gone[v] & (u != v)], v[is_gone[u] & (u != v)]])
    assert_array_equal(is_gone, (degrees >= 1) & (degrees <= most) & ~beside_gone)


@seeds
def test_descent_puts_each_node_after_its_heads(rng):
    height, pending = rng.permutation(30), rng.random(30) < 0.8
    heads = [np.flatnonzero((height > own) & (rng.random(30) < 0.2)) for own in height]
    arrays = starts_of(heads).astype(np.uint32), np.concatenate(heads).astype(np.uint32)
    order = descent(*arrays, pending.copy()).tolist()
    assert sorted(order) == np.flatnonzero(pending).tolist()
    for place, node in enumerate(order):
        assert not set(heads[node]) & set(order[place:])


def test_copy_arcs():
    source = Lists(np.uint32([0, 2, 3, 5]), np.uint32([1, 2, 0, 0, 1]), np.arange(5.0))
    target = Lists(np.uint32([0, 1, 3, 3]), np.full(3, 9, np.uint32), np.full(3, np.nan))
    copy_arcs(np.array([2, 1]), source, np.uint32([2, 0, 1]), target)
    assert (target.heads.tolist(), target.lengths.tolist()) == ([2, 2, 0], [2, 3, 4])


def nearly_a_tree(rng, n):
    child = np.arange(1, n)
    u = np.r_[child, rng.integers(n, size=rng.choice([0, 30, 150]))]
    v = np.r_[rng.integers(np.maximum(child - 20, 0), child), rng.integers(n, size=len(u) - n + 1)]
    lengths = whole_floats(rng, len(u))
    return contracted_arcs(lists_of(adjacency(n, u, v), lengths)), all_distances(n, u, v, lengths)


@seeds
def test_a_contracted_search_finds_the_same_distances(rng):
    arcs, distances = nearly_a_tree(rng, 520)
    sources, table = rng.integers(520, size=LANES), np.empty((520, LANES))
    search(arcs, sources, table)
    assert arcs.core < 520 / 3
    assert_array_equal(table, distances[sources].T)


@seeds
def test_needed_slots(rng):
    arcs, targets = nearly_a_tree(rng, 520)[0], rng.integers(520, size=12)

    def above(slot):
        if slot < arcs.core:
            return set()
        return {slot}.union(*map(above, arcs.heads[arcs.starts[slot] : arcs.starts[slot + 1]]))

    wanted = set().union(*map(above, arcs.slots[targets]))
    assert needed_slots(arcs, targets).tolist() == sorted(wanted)


@seeds
def test_a_search_within_limits_is_exact_below_them_and_stops_there(rng):
    arcs, distances = nearly_a_tree(rng, 520)
    targets, limits = rng.permutation(520)[:200], distances[rng.integers(520, size=30)].min(axis=0)
    sources, table = distances[targets[0]].argsort()[:LANES], np.full((520, LANES), np.nan)
    search(arcs, sources, table, scope=Scope(needed_slots(arcs, targets), limits + 0.5))
    found, exact, caps = table[targets], distances[sources].T[targets], limits[targets, None]
    assert_array_equal(np.minimum(found, caps), np.minimum(exact, caps))
    assert (found >= exact).all()
    assert (found > exact).any()
    assert np.isnan(table).any()
