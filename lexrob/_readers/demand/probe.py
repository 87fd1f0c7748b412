"""The first rows of a table, from which the roles of its columns are judged."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import find_nodes
from lexrob._readers.tables.header import name_key, words
from lexrob._readers.tables.table import Table

_ROWS = 200
_FIRST_OF_A_SERIES = 4
_NO_DIGITS = str.maketrans("", "", "0123456789")
_usual_key = cache(name_key)


class Probe:
    """A table beside the network that it is read for."""

    def __init__(self, table: Table, data: NetworkData, taken: list[int]) -> None:
        self.table, self.data = table, data
        self.free = sorted({*range(len(table.names))} - {*taken})
        """All columns but those ``taken``, which have a use already."""
        self.names: dict[int, str] = {}
        """The `words` of the free columns, but for the later ones of a series such as h0 to h23."""
        seen: Counter[str] = Counter()
        for column in self.free:
            seen[series := table.names[column].translate(_NO_DIGITS)] += 1
            if seen[series] <= _FIRST_OF_A_SERIES or not table.names[column]:
                self.names[column] = words(table.names[column])
        self._keys = {name_key(table.names[column]) for column in self.names}
        columns = [
            "\n".join(one.split("\n", _ROWS)[:_ROWS]) if isinstance(one, str) else one[:_ROWS]
            for one in table.columns
        ]
        self.top = top = replace(table, columns=columns, lines=table.lines[:_ROWS], notes=[])
        self.values = cache(lambda column: top.parse(column, small=True).values)
        """Gives a column's first cells as numbers, with NaN for those that are none."""

    def find(self, *names: str) -> int | None:
        """Return the free column with the first of some names."""
        present = (name for name in names if _usual_key(name) in self._keys)
        return next((c for c in map(self.table.find, present) if c in self.names), None)

    def numbers(self, column: int) -> Floats:
        """Return the finite ones of `values`."""
        values = self.values(column)
        return values[np.isfinite(values)]

    def share_of_nodes(self, column: int, labels: Labels | None = None) -> float:
        """Return the share of cells that are node ids, or else among some other labels."""
        cells = label_array(self.top.texts(column))
        return float(np.mean(find_nodes(labels or self.data.labels, cells) >= 0))

    def holds_nodes(self, column: int) -> bool:
        """Whether most cells are ids of the network's nodes, or those of its layer."""
        known = (self.data.labels, self.data.layer_ids)
        return any(self.share_of_nodes(column, labels) > 0.5 for labels in known if labels)

    def repeats(self, column: int) -> bool:
        """Whether some cell of a column occurs twice."""
        return len(set(self.top.texts(column))) < len(self.top)

    def is_small(self, column: int) -> bool:
        """Whether a column has numbers so small that they could be node ids by chance."""
        return bool((np.abs(self.values(column)) <= 100 * len(self.data.labels) + 10_000).any())
