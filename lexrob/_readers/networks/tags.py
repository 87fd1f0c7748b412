"""The edges' attributes as text. They stay packed as the source's columns until one is used."""

import zlib
from ast import literal_eval
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import Column, as_text, cell_text

SHAPE_NAMES = ("geometry", "wkt")


class Tags(Mapping[Hashable, NDArray[Any]]):
    """`NetworkData.edge_tags` of a source. ``rows`` has each edge's row, unless they are alike."""

    def __init__(
        self, columns: Mapping[Hashable, Column | bytes], rows: Ints | None = None
    ) -> None:
        self.columns = {name: _packed(column) for name, column in columns.items()}
        self.rows = rows

    def __len__(self) -> int:
        return len(self.columns)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.columns)

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __getitem__(self, name: Hashable) -> NDArray[Any]:
        cells = _unpacked(self.columns[name]).split("\n")
        values = {cell: _value(cell) for cell in set(cells)}
        tags = np.fromiter(map(values.__getitem__, cells), object, len(cells))
        return tags if self.rows is None else tags[self.rows]


def table_tags(table: Table, skipped: Collection[int] = (), rows: Ints | None = None) -> Tags:
    """Keep a table's named columns, other than its shapes. A frame's arrays are copied."""
    columns: dict[Hashable, Column] = {
        name: stored if isinstance(stored, str) else stored.copy()
        for column, (name, stored) in enumerate(zip(table.names, table.columns, strict=True))
        if name and column not in skipped and name_key(name) not in SHAPE_NAMES
    }
    return Tags(columns, rows)


def tags_of(tags: Mapping[Hashable, NDArray[Any]], edges: Ints) -> Tags:
    """Return the tags of some edges."""
    if not isinstance(tags, Tags) or not tags:
        return Tags({})
    return Tags(tags.columns, edges if tags.rows is None else tags.rows[edges])


def _packed(column: Column | bytes) -> NDArray[Any] | bytes:
    if isinstance(column, str):
        return zlib.compress(column.encode(errors="surrogatepass"), 1)
    return column


def _unpacked(column: NDArray[Any] | bytes) -> str:
    if isinstance(column, bytes):
        return zlib.decompress(column).decode(errors="surrogatepass")
    return as_text(column)


def _value(cell: str) -> str | tuple[str, ...] | None:
    """Read a cell. OSMnx lists the values of the ways that it has joined into one edge."""
    if cell.startswith("[") and cell.endswith("]"):
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return tuple(filter(None, map(cell_text, literal_eval(cell)))) or None
    return cell or None
