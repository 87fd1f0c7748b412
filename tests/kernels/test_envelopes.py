import numpy as np
import pytest
from numpy.testing import assert_allclose

from lexrob.kernels import gap_envelopes, raise_envelope
from tests.kernels.inputs import heights, packed, polyline, probes, seeds, unpacked, whole_floats


@seeds
def test_raise_envelope_again_and_again(rng):
    lines, shifts = [polyline(rng) for _ in range(9)], [0.0, *whole_floats(rng, 8) / 2]
    envelope = np.array(lines[0])
    for count in range(1, len(lines)):
        envelope = raise_envelope(envelope, *lines[count], shifts[count])
        where = probes(envelope[0])
        shifted = [heights(lines[i], where) - shifts[i] for i in range(count + 1)]
        assert_allclose(heights(envelope, where), np.max(shifted, axis=0), rtol=0, atol=1e-13)


@seeds
@pytest.mark.parametrize(("q", "ranks"), [(1, 1), (5, 2), (5, 5)])
def test_gap_envelopes(rng, q, ranks):
    lines, ideal = [polyline(rng) for _ in range(4 * q)], whole_floats(rng, ranks)
    found = gap_envelopes(packed(lines), q, ideal)
    where = probes(found.t)
    levels = np.reshape([heights(line, where) for line in lines], (4, q, -1))
    wanted = (levels[:, :ranks] - ideal[:, None]).max(axis=1)
    assert_allclose([heights(line, where) for line in unpacked(found)], wanted, rtol=0, atol=1e-13)
