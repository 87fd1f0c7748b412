"""The reference cases, and the paper's example."""

import json
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import lexrob

CASES = Path(__file__).parent / "cases"


def read_cases(name):
    return [json.loads(line) for line in (CASES / name).read_text().splitlines()]


def paper_problem(**options):
    """The tree of section 4.3. Its edges are v1-v2, v1-v3, v1-v4, v4-v5, v3-v6 and v3-v7."""
    network = lexrob.Network.from_edges(
        ["v1", "v1", "v1", "v4", "v3", "v3"],
        ["v2", "v3", "v4", "v5", "v6", "v7"],
        [5, 10, 7, 8, 10, 10],
    )
    weights = np.ones((7, 4))
    weights[[1, 2, 4], [1, 2, 3]] = 10
    return lexrob.Problem(network, weights, **options)


def assert_same_set(found, wanted, lengths):
    """Compare two results' nodes exactly, and their offsets to a millionth of each edge."""
    assert found.nodes == wanted.nodes
    edges = [segment.edge for segment in wanted.segments]
    assert [segment.edge for segment in found.segments] == edges
    shares = [
        np.reshape([(s.start, s.end) for s in result.segments], (-1, 2)) / lengths[edges, None]
        for result in (found, wanted)
    ]
    assert_allclose(*shares, rtol=0, atol=1e-6)
    assert found.empty_at_rank == wanted.empty_at_rank
