import numpy as np
import pytest
from numpy.testing import assert_allclose

from lexrob.kernels import Profiles, sweep_levels
from tests.kernels.inputs import heights, polyline, probes, seeds, starts_of, unpacked, whole_floats


def concurrent(rng, t, q):
    return 1 + np.outer(t - 1 / 3, rng.normal(size=q))


LINES = {
    "parallel and coincident": lambda rng, t, q: whole_floats(rng, len(t), q),
    "concurrent but for rounding": concurrent,
    "general": lambda rng, t, q: rng.normal(size=(len(t), q)),
}


@seeds
@pytest.mark.parametrize("kind", LINES)
@pytest.mark.parametrize("q", [1, 3, 24])
def test_sweep_levels(rng, kind, q):
    fractions = [polyline(rng)[0] for _ in range(3)]
    values = [LINES[kind](rng, t, q) for t in fractions]
    profiles = Profiles(starts_of(fractions), np.concatenate(fractions), np.concatenate(values))
    levels, steps = sweep_levels(profiles)
    where = probes(levels.t[::7])
    wanted = [
        np.sort([np.interp(where, t, line) for line in lines.T], axis=0)[::-1]
        for t, lines in zip(fractions, values, strict=True)
    ]
    found = [heights(level, where) for level in unpacked(levels)]
    assert_allclose(found, np.concatenate(wanted), rtol=0, atol=1e-12)
    assert steps <= len(profiles.fractions) * q * (q + 1) / 2
