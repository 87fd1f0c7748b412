"""Time and peak memory of a solve in n, m and q, on trees and networks, by both methods."""

import numpy as np

import lexrob
from lexrob import generators

from . import SMALLEST

METHODS = ["auto", "sweep"]


def load_kernels():
    for network in generators.random_tree(1000), generators.random_network(1000, 1200):
        for method in METHODS:
            lexrob.solve(network, generators.hotspot_weights(network, 4), method=method)


load_kernels()  # at import, so that with --launch-method forkserver it happens once for all


def doublings(first):
    return [first << step for step in range(1 if SMALLEST else 5)]


class _Solving:
    """Subclasses say what varies. The peak is the process's, Python and Numba included."""

    timeout = 600

    def setup(self, size, method):
        network, q = self.instance(size)
        self.weights = generators.hotspot_weights(network, q)
        u, v, _, length = map(np.array, zip(*network.edges, strict=True))
        self.edges = u, v, length  # a Network would keep its layout from one solve to the next

    def _solve(self, method):
        lexrob.solve(lexrob.Network.from_edges(*self.edges), self.weights, method=method)

    def time_solve(self, size, method):
        self._solve(method)

    def peakmem_solve(self, size, method):
        self._solve(method)


class TreeNodes(_Solving):
    param_names, params = ("n", "method"), (doublings(4096), METHODS)

    def instance(self, n):
        return generators.random_tree(n), 32


class TreeScenarios(_Solving):
    param_names, params = ("q", "method"), (doublings(16), METHODS)

    def instance(self, q):
        return generators.random_tree(4096), q


class NetworkNodes(_Solving):
    param_names, params = ("n", "method"), (doublings(160), METHODS)

    def instance(self, n):
        return generators.random_network(n, 4096), 16


class NetworkEdges(_Solving):
    param_names, params = ("m", "method"), (doublings(512), METHODS)

    def instance(self, m):
        return generators.random_network(256, m), 16


class NetworkScenarios(_Solving):
    param_names, params = ("q", "method"), (doublings(16), METHODS)

    def instance(self, q):
        return generators.random_network(256, 512), q
