import numpy as np
import pytest
from numpy.testing import assert_allclose

from lexrob.kernels import BUNDLE, median_pieces
from tests.kernels.inputs import heights, probes, seeds, table_and_clients

lengths = pytest.mark.parametrize("length", [0.1, 4.0, 1e4])


def edge(rng, length):
    """Pseudonodes repeat and fall on the ends, exactly or but for rounding."""
    _, clients = table_and_clients(rng, 3)
    from_u = length * (1 + rng.integers(9, size=len(clients.nodes)) / 3)
    leads = rng.choice([-1, -0.5, 0, 0.3, 1, *rng.uniform(-1, 1, rng.choice([0, 60]))], len(from_u))
    return from_u, from_u + leads * length, length, clients


def terms(where, from_u, from_v, length, clients):
    """Weight times distance, as (points, clients, scenarios)."""
    t = where[:, None]
    distances = np.minimum(from_u + t * length, from_v + (1 - t) * length)
    return distances[:, :, None] * clients.weights[clients.rows]


@seeds
@lengths
@pytest.mark.parametrize("run", [1, 3, 2 * BUNDLE + 5])
def test_median_pieces(rng, length, run):
    from_u, from_v, _, clients = edge(rng, length)
    clients = clients._replace(rows=rng.choice(clients.rows, run * len(from_u)))
    inputs = from_u.repeat(run), from_v.repeat(run), length, clients
    weights = clients.weights[clients.rows]
    bundles = np.add.reduceat(weights, np.arange(0, len(weights), BUNDLE))
    ends = terms(np.array([0.0, 1.0]), *inputs).sum(axis=1)
    fractions, costs = median_pieces(*inputs, bundles, ends)
    where = probes(fractions)
    found = [heights((fractions, line), where) for line in costs.T]
    assert_allclose(found, terms(where, *inputs).sum(axis=1).T, rtol=1e-13)
    assert np.diff(fractions).min() > 1e-9
