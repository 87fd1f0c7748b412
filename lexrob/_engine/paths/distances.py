"""Shortest distances on a layout, for one set of lengths that are the same both ways."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.lazy import lazy
from lexrob._base.work import Work, new_table
from lexrob._engine.paths.contraction import contracted_arcs, lists_of
from lexrob._engine.paths.differences import DistanceDifferences, find_differences
from lexrob._engine.paths.layout import Adjacency, Layout
from lexrob._engine.paths.search_plans import cover
from lexrob.kernels import LANES, Arcs, Lists, Scope, rows_to_table, search, table_to_rows


class Outskirts(NamedTuple):
    """Far-apart nodes, and the table of their distances."""

    nodes: Ints
    table: Floats


def distance_matrix(
    lists: Adjacency,
    fill_table: Callable[[Ints, Floats], None],
    sources: Ints,
    targets: Ints,
    work: Work,
) -> Floats:
    """Return the distances from distinct sources to targets, a block of sources at a time."""
    n = len(lists[0]) - 1
    matrix = np.empty((len(sources), len(targets)))
    row_of = np.empty(n, np.int64)
    row_of[sources] = np.arange(len(sources))

    def fill(block: Ints) -> None:
        table = work.table(n)
        fill_table(block, table)
        table_to_rows(table, targets, matrix, row_of[block])

    blocks = cover(lists, sources)
    for done, _ in enumerate(work.map(fill, blocks, n * LANES), 1):
        work.report(done, len(blocks))
    work.count(searches=len(sources))
    return matrix


class Paths:
    """Searches on demand, or reads a stored matrix. Both give the very same floats."""

    def __init__(self, layout: Layout, lengths: Floats) -> None:
        self.layout = layout
        self.lengths = lengths
        """Of all the network's edges."""
        self.matrix: Floats | None = None
        self.differences: DistanceDifferences | None = None
        self._outskirts: Outskirts | None = None

    @property
    def ways(self) -> Floats:
        """Each edge's length there and back."""
        return np.broadcast_to(self.lengths[:, None], (len(self.lengths), 2))

    @lazy
    def zones(self) -> Bools:
        """The nodes that no path passes. There are none."""
        return np.zeros(self.layout.n, bool)

    def reversed(self) -> "Paths":
        """Return the paths that lead to a source instead of from it."""
        return self

    @lazy
    def arcs(self) -> Arcs:
        """What searches run on."""
        return contracted_arcs(self._lists())

    def _lists(self) -> Lists:
        return lists_of(self.layout.adjacency, self.lengths[self.layout.edges])

    def prepare(self, max_bytes: float, work: Work) -> None:
        """Work ahead, as far as the results fit."""
        n, lists = self.layout.n, self.layout.adjacency
        if 8 * n * n <= max_bytes:
            self.matrix = distance_matrix(
                lists, partial(search, self.arcs), np.arange(n), np.arange(n), work
            )
            max_bytes -= self.matrix.nbytes
            self.differences = find_differences(self._lists(), self.matrix, max_bytes)
        if self.differences is None and 8 * n * LANES <= max_bytes:
            self.outskirts(work)

    def table(self, sources: Ints, work: Work) -> Floats:
        """Return the distances from some sources, in this thread's scratch table."""
        table = work.table(self.layout.n)
        self.fill(table, sources, None, work)
        return table

    def fill(
        self,
        table: Floats,
        sources: Ints,
        lanes: Ints | None,
        work: Work,
        scope: Scope | None = None,
    ) -> None:
        """Write the distances from some sources, as the kernel `search` does."""
        if self.matrix is None or lanes is not None:
            search(self.arcs, sources, table, lanes, scope)
            work.count(searches=len(sources) if lanes is None else int(lanes[-1]) + 1)
        else:
            rows_to_table(self.matrix, sources, table)

    def outskirts(self, work: Work) -> Outskirts:
        """Search from the network's outskirts, once."""
        if self._outskirts is None:
            layout, table = self.layout, new_table(self.layout.n)
            nodes = layout.outskirts

            def fill(lanes: slice) -> None:
                table[:, lanes] = self.table(nodes[lanes], work)[:, : len(nodes[lanes])]

            step = -(-LANES // work.threads)
            work.run(fill, [slice(at, at + step) for at in range(0, LANES, step)], table.size)
            self._outskirts = Outskirts(nodes, table)
        return self._outskirts
