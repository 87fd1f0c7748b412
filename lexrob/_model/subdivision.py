"""Cutting edges at the points where demand lies inside them."""

import numpy as np

from lexrob._base.arrays import Floats, Ints, starts_of
from lexrob._model.demand import EdgeDemand
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData


class Subdivision:
    """A network with a new node at each such point. Its edges are *parts* of the given ones.

    The given nodes keep their positions, and the parts keep the edges' order and direction.
    """

    def __init__(self, data: NetworkData, inside: EdgeDemand) -> None:
        points, self._point_of = np.unique(
            np.column_stack([inside.edges, inside.offsets]), axis=0, return_inverse=True
        )
        self.point_edges: Ints = points[:, 0].astype(np.int64)
        self.point_offsets: Floats = points[:, 1]
        counts = np.bincount(self.point_edges, minlength=len(data.length)) + 1
        self.first_part = starts_of(counts)
        self.edge_of: Ints = np.repeat(np.arange(len(counts)), counts)

        u, v = data.u[self.edge_of], data.v[self.edge_of]
        self.begin, self.end = np.zeros(len(u)), data.length[self.edge_of]
        before = self.point_edges + np.arange(len(points))  # the part that ends at each point
        v[before] = u[before + 1] = len(data.labels) + np.arange(len(points))
        self.end[before] = self.begin[before + 1] = self.point_offsets
        nodes = Labels(np.arange(len(data.labels) + len(points)))
        self.data = NetworkData(nodes, u, v, self.end - self.begin)
        whole = data.length[self.edge_of]
        self._shares = np.divide(self.data.length, whole, np.ones(len(u)), where=whole > 0)

    def weights(self, at_nodes: Floats, inside: EdgeDemand) -> Floats:
        """Return the weights of all nodes, old and new."""
        weights = np.zeros((len(self.data.labels), at_nodes.shape[1]))
        weights[: len(at_nodes)] = at_nodes
        np.add.at(weights, len(at_nodes) + self._point_of.ravel(), inside.weights)
        return weights

    def lengths(self, scenario_lengths: Floats) -> Floats:
        """Share each edge's lengths among its parts."""
        return scenario_lengths[self.edge_of] * self._shares[:, None]
