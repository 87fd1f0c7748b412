"""The layouts and paths of a network, which depend on no weights."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError
from lexrob._base.lazy import lazy
from lexrob._base.limits import check_memory, memory_limit
from lexrob._base.work import Work
from lexrob._engine.paths.contraction import lists_of, plain_arcs
from lexrob._engine.paths.distances import Paths, distance_matrix
from lexrob._engine.paths.layout import Graph, Layout, lay_out, lay_out_part, lay_out_tree
from lexrob.kernels import LANES, adjacency

if TYPE_CHECKING:
    from lexrob._model.network import NetworkData


class PathCache:
    """A network's layouts and paths, made when first needed and shared by all its problems."""

    def __init__(self, data: NetworkData) -> None:
        self._data = data
        self.graph = Graph(len(data.labels), data.u, data.v, data.length)
        self._paths: dict[int, Paths] = {}

    @lazy
    def _tree(self) -> Layout | None:
        return lay_out_tree(self.graph)

    @lazy
    def is_connected(self) -> bool:
        """Whether every node reaches every other."""
        return self._tree is not None or not self._data.components.any()

    def paths(self, component: int) -> Paths:
        """Return the paths within one of the network's components."""
        if component not in self._paths:
            if self.is_connected:
                layout = self._tree or lay_out(self.graph)
            else:
                nodes = np.flatnonzero(self._data.components == component)
                layout = lay_out_part(self.graph, nodes)
            self._paths.setdefault(component, Paths(layout, self.graph.length))
        return self._paths[component]

    def prepared(self, max_bytes: float, threads: int | None) -> PathCache:
        """Return a cache that has worked out as much of the largest component as fits."""
        if not isinstance(max_bytes, Real) or not max_bytes >= 0:
            raise InputError(f"max_bytes must be a number of bytes, not {max_bytes!r}")
        budget = min(max_bytes, memory_limit() / 2)
        path_cache = PathCache(self._data)
        largest = 0 if path_cache.is_connected else np.bincount(self._data.components).argmax()
        paths = path_cache.paths(int(largest))
        if paths.layout.tree is None:
            with Work(threads) as work:
                paths.prepare(budget, work)
        return path_cache

    def distances(self, sources: Ints, targets: Ints) -> Floats:
        """Return the distances between some of the network's nodes."""
        check_memory(
            8 * len(sources) * len(targets),
            f"a matrix of {len(sources):,} by {len(targets):,} distances",
            "Ask for fewer sources or targets at a time; solving needs no such matrix.",
        )
        if len(targets) * LANES < len(sources):  # search from the smaller side
            return np.ascontiguousarray(self.distances(targets, sources).T)
        lists = adjacency(self.graph.n, self.graph.u, self.graph.v)
        distinct, rows = np.unique(sources, return_inverse=True)
        repeats = len(distinct) < len(sources)
        with Work() as work:
            arcs = plain_arcs(lists_of(lists, self.graph.length))
            matrix = distance_matrix(lists, arcs, distinct if repeats else sources, targets, work)
        return matrix[rows] if repeats else matrix
