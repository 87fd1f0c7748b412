"""The edges' attributes: as numbers, and as text that stays packed until it is used."""

import zlib
from ast import literal_eval
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.numbers import Parsed
from lexrob._readers.tables.shapes import SHAPE_NAMES, shape_column
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import Column, as_text, cell_text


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
    shapes = shape_column(table, "linestring")
    columns: dict[Hashable, Column] = {
        name: stored if isinstance(stored, str) else stored.copy()
        for column, (name, stored) in enumerate(zip(table.names, table.columns, strict=True))
        if name and column not in skipped and column != shapes and name_key(name) not in SHAPE_NAMES
    }
    return Tags(columns, rows)


def numeric_columns(
    table: Table, skipped: Collection[int] = (), parse: Callable[[Table, int], Parsed] = Table.parse
) -> dict[Hashable, Floats]:
    """Return the named columns that hold numbers and no text, with NaN for a blank."""
    found: dict[Hashable, Floats] = {}
    for column, name in enumerate(table.names):
        if name and column not in skipped and table.has_numbers(column):
            with suppress(InputError):  # a doubtful decimal mark, in a column that is not in use
                values, _, is_text = parse(table, column)
                if not is_text.any():
                    found[name] = values
    return found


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
