"""The least scores found so far, and the sites that tie for them."""

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, less
from lexrob._base.lazy import lazy
from lexrob._base.ties import NOISE
from lexrob._criterion.scores import Score
from lexrob._engine.screening.region import Point


class Incumbents:
    """The best sites so far. All nodes are offered first, and then edges.

    A point of an edge counts only where it beats every node by more than rounding, so the outcome
    is the same whichever hopeless sites were skipped.
    """

    def __init__(self, score: Score, guesses: Floats) -> None:
        """Start from the exact scores of some nodes, which must be offered later if they tie."""
        self._score = score
        self._improve(guesses.min(axis=0))
        self._best_node = self.values
        self.nodes = self.edges = np.zeros(0, np.int64)
        self._node_scores = self._edge_scores = self.fractions = guesses[:0]

    def margin(self, scores: Floats) -> Floats:
        """Return how far lower bounds are from mattering: they do where it is not positive."""
        margin: Floats = less(scores, self._limit).min(axis=1)
        return margin

    def edge_margin(self, scores: Floats) -> Floats:
        """Like `margin`, for the interiors of edges."""
        margin: Floats = less(scores, np.minimum(self._limit, self._to_beat)).min(axis=1)
        return margin

    def guess(self, scores: Floats) -> None:
        """Take more exact scores of nodes that must be offered later if they tie."""
        if len(scores):
            self._improve(np.minimum(self.values, scores.min(axis=0)))
            self._best_node = self.values

    def offer_nodes(self, nodes: Ints, scores: Floats) -> None:
        """Take nodes' exact scores."""
        if len(nodes):
            self.guess(scores)
            nodes = np.concatenate([self.nodes, nodes])
            scores = np.concatenate([self._node_scores, scores])
            kept = self._tied(scores)
            self.nodes, self._node_scores = nodes[kept], scores[kept]

    def offer_edges(self, edges: Ints, scores: Floats, fractions: Floats) -> None:
        """Take edges' least scores, and where they have them."""
        scores = np.where(scores <= self._to_beat, scores, np.inf)
        self._improve(np.minimum(self.values, scores.min(axis=0)))
        scores = np.concatenate([self._edge_scores, scores])
        kept = self._tied(scores)
        self.edges = np.concatenate([self.edges, edges])[kept]
        self.fractions = np.concatenate([self.fractions, fractions])[kept]
        self._edge_scores = scores[kept]

    def ties(self, index: int) -> tuple[Ints, Ints, Floats]:
        """Return the nodes, and the edges and fractions, that attain one of the scores."""
        nodes = self.nodes[self._node_scores[:, index] <= self._limit[index]]
        tied = self._edge_scores[:, index] <= self._limit[index]
        return nodes, self.edges[tied], self.fractions[tied, index]

    def points(self, order: Ints) -> list[Point]:
        """Return a site for each score: a node if one attains it, and the first in input order."""
        nodes = _first_ties(order[self.nodes], self._node_scores <= self._limit)
        if min(nodes) >= 0:
            return list(map(Point, self.nodes[nodes].tolist()))
        edges = _first_ties(self.edges, self._edge_scores <= self._limit)
        return [
            Point(int(self.nodes[node]))
            if node >= 0
            else Point(-1, int(self.edges[edge]), float(self.fractions[edge, index]))
            for index, (node, edge) in enumerate(zip(nodes, edges, strict=True))
        ]

    @lazy
    def _to_beat(self) -> Floats:
        noise = NOISE * np.abs(self._score.tolerance(self._best_node))
        return np.nextafter(self._best_node - noise, -np.inf)

    def _improve(self, values: Floats) -> None:
        self.values = values
        self._limit = values + self._score.tolerance(values)

    def _tied(self, scores: Floats) -> Bools:
        return np.asarray((scores <= self._limit).any(axis=1))


def _first_ties(keys: Ints, tied: Bools) -> list[int]:
    """Return each column's tied row of least key, or -1 if it has none."""
    rows = np.full(tied.shape[1], -1)
    if len(keys):
        order = keys.argsort()
        rows = np.where(tied.any(axis=0), order[tied[order].argmax(axis=0)], rows)
    return list(rows.tolist())
