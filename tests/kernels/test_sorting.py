import numpy as np
import pytest

from lexrob.kernels import group, sort_pairs


@pytest.mark.parametrize(("size", "count"), [(0, 0), (0, 3), (5, 40), (200, 7)])
def test_group(rng, size, count):
    keys = rng.integers(-2, count, size)
    order, starts = group(keys, count)
    wanted = [[i for i in range(size) if keys[i] == key] for key in range(count)]
    assert [order[starts[key] : starts[key + 1]].tolist() for key in range(count)] == wanted
    assert len(order) == sum(map(len, wanted))


@pytest.mark.parametrize("size", [0, 1, 2, 96, 97, 1000])
def test_sort_pairs_is_stable_and_leaves_the_rest(rng, size):
    awkward = [0.0, -0.0, 5e-324, 0.5, np.nextafter(0.5, 1), 1.0, 1e300, np.inf, *rng.random(20)]
    keys, items = rng.choice(awkward, size + 3), np.arange(size + 3)
    pairs = list(zip(keys.tolist(), items.tolist(), strict=True))
    sort_pairs(keys, items, size)
    assert list(zip(keys, items, strict=True)) == sorted(pairs[:size]) + pairs[size:]
