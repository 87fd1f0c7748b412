"""Small models full of ties, and what enumeration says of them."""

from itertools import product

import numpy as np
import pytest

import lexrob

CRITERIA = "cost", "regret", "relative_regret"


def random_model(seed, kind, criterion, largest=4):
    """Return the arguments of a model, and all of its solutions."""
    rng = np.random.default_rng(seed)
    n, q = (7 if kind == "binary" else 4), int(rng.integers(1, 6))
    positive = criterion == "relative_regret"
    lower = np.zeros(n, int) if positive else rng.integers(-1, 1, n)
    upper = lower + (1 if kind == "binary" else 3)
    semi = (rng.random(n) < 0.5) & (kind == "semi")
    lower, upper = lower + 3 * semi, upper + 2 * semi
    ranges = [[0] * int(s) + [*range(a, b + 1)] for a, b, s in zip(lower, upper, semi, strict=True)]
    points = np.array(list(product(*ranges)), float)
    matrix = np.vstack([np.ones(n), rng.integers(-2, 5, (2, n))])
    sums = matrix @ points[rng.integers(len(points) // 2, len(points))]
    least, most = sums - [0, 3, np.inf], sums + np.array([2, 3, 1])
    points = points[((least <= points @ matrix.T) & (points @ matrix.T <= most)).all(axis=1)]
    return {
        "costs": rng.integers(1 if positive else -largest // 2, largest, (n, q)).astype(float),
        "constraints": (matrix, least, most),
        "integrality": 1 + 2 * semi,
        "bounds": (lower, upper),
        "criterion": criterion,
        "ranks": int(rng.integers(1, q + 1)) if seed % 3 == 0 else None,
    }, points


class Truth:
    """The criterion on a list of all solutions."""

    def __init__(self, model, points):
        self.model, self.points, costs = model, points, points @ model["costs"]
        self.optima, criterion = costs.min(axis=0), model.get("criterion", "cost")
        values = costs if criterion == "cost" else costs - self.optima
        values = values / self.optima if criterion == "relative_regret" else values
        self.vectors = -np.sort(-values)
        self.ideal = self.vectors.min(axis=0)
        self.gaps = (self.vectors - self.ideal)[:, : model.get("ranks")]
        self.alphas = self.gaps.max(axis=1)
        self.noise = 1e-11 * (1 if criterion == "relative_regret" else np.abs(self.optima).max())
        self.noise += 1e-11 * np.abs(self.ideal).max()

    def within(self, alpha):
        inside = (self.gaps <= np.add(alpha, self.noise)).all(axis=1)
        return sorted(map(tuple, self.points[inside].tolist()))

    def close(self, value):
        return pytest.approx(value, rel=1e-10, abs=self.noise)

    def solved(self, **request):
        """Solve the model, and check all that does not depend on the request."""
        found = lexrob.solve_milp(**self.model, **request)
        assert found.proven
        assert found.scenario_optima == self.close(self.optima)
        assert found.ideal == self.close(self.ideal)
        assert found.alpha_min == self.close(self.alphas.min())
        ties = self.vectors[self.alphas <= self.alphas.min() + self.noise]
        for k in range(ties.shape[1]):
            ties = ties[ties[:, k] <= ties[:, k].min() + self.noise]
        assert found.best.disutility == self.close(ties[0])
        return found


def listed(found):
    return sorted(tuple(plan.x.tolist()) for plan in found.plans)


def check_binary(truth, seed):
    """Ask for a list in one of its forms."""
    least, ranks = truth.alphas.min(), truth.gaps.shape[1]
    wide = float(np.sort(truth.alphas)[:8].max())
    by_rank = np.random.default_rng(seed).choice([least / 2, wide, 2 * wide, 1e30], ranks)
    whole = 1 if truth.model["criterion"] == "relative_regret" else abs(truth.ideal[0])
    forms = [(None, least), (wide, wide), (least / 2, least / 2), (by_rank, by_rank)]
    forms += [("1.5x", 1.5 * least), ("20%", whole / 5), ("top", None)]
    alpha, meant = forms[seed % len(forms)]
    if meant is None:
        found = truth.solved(top=5)
        assert [plan.alpha for plan in found.plans] == truth.close(np.sort(truth.alphas)[:5])
        assert len(set(listed(found)) & set(truth.within(found.alpha))) == len(found.plans)
    else:
        assert listed(truth.solved(alpha=alpha)) == truth.within(meant)


def mixed_model(seed, criterion):
    """Return a model of three binaries and a share, and all solutions at which anything bends.

    The share costs -4, 0 or 4 and the rest whole numbers, so all bends lie on a grid.
    """
    rng = np.random.default_rng(seed)
    costs = np.vstack([rng.integers(1, 5, (3, 3)), 4 * rng.integers(-1, 2, (1, 3)), [5, 5, 5]])
    points = np.array(list(product([0, 1], [0, 1], [0, 1], np.arange(49) / 48, [1])))
    matrix = np.array([[1, 1, 1, 0, 0], [1, 0.5, 0, -1, 0]])
    return {
        "costs": costs.astype(float),
        "constraints": (matrix, [1, 0], np.inf),
        "integrality": [1, 1, 1, 0, 0],
        "bounds": ([0, 0, 0, 0, 1], 1),
        "criterion": criterion,
    }, points[(points @ matrix.T >= [1, 0]).all(axis=1)]


def check_mixed(truth):
    found = truth.solved(top=8)
    expected = {}
    for point, alpha, vector in zip(truth.points, truth.alphas, truth.vectors, strict=True):
        key, standing = tuple(point[:3]), np.round([alpha, *vector], 9).tolist()
        expected[key] = min(expected.get(key, standing), standing)
    assert len(found.plans) == len(expected)
    for plan in found.plans:
        assert [plan.alpha, *plan.disutility] == pytest.approx(expected[tuple(plan.x[:3])])
    ties = [key for key, standing in expected.items() if standing[0] <= found.alpha_min + 1e-8]
    assert [x[:3] for x in listed(truth.solved())] == sorted(ties)
