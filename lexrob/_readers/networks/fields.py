"""What DIMACS, TNTP and OR-Library files share: rows of fields, and nodes numbered from 1."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.evidence import record_role
from lexrob._base.limits import MAX_NODES
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData, number_nodes
from lexrob._readers.networks.edges import weighed
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.text import NumberedRow

COUNT = r"(\d{1,30})"
"""The pattern of a count in a header."""

_SPARE_NODES = 100_000
"""How many nodes a header may declare beyond the ends of all its edges."""


def split_rows(text: str, comment: str | tuple[str, ...] = ()) -> Iterator[NumberedRow]:
    """Yield the lines that are neither blank nor comments."""
    for number, line in enumerate(re.finditer(r".*\n?", text), 1):
        fields = line[0].rstrip("\x1a").split()
        if fields and not fields[0].startswith(comment):
            yield number, fields


def field_table(
    name: str, rows: Iterable[NumberedRow], names: Sequence[str], decimal: str | None
) -> Table:
    """Collect rows that each have a field for every name."""
    lines, cells = [], []
    for line, fields in rows:
        if len(fields) != len(names):
            raise InputError(
                f"{name}, line {line}: expected {counted(len(names), 'field')} "
                f"({' '.join(names[:12])}), found {len(fields):,}"
            )
        lines.append(line)
        cells += fields
    columns = ("\n".join(cells[column :: len(names)]) for column in range(len(names)))
    return Table(name, list(names), list(columns), np.array(lines, np.int64), " ", decimal, "line")


def field_network(
    table: Table, nodes: tuple[Labels, Ints, Ints], options: NetworkOptions
) -> NetworkData:
    """Make an edge of each row. The first two fields are its ends, and another is its length."""
    if not len(nodes[0]):
        raise table.error("the network has no nodes")
    table.record(0, "first end", "by the format")
    table.record(1, "second end", "by the format")
    if (length := options.length_column(table.names[2:], table.name)) is not None:
        record_role(table.name, length, "length", "as asked" if options.length else "by the format")
    return weighed(NetworkData(*nodes, np.broadcast_to(0.0, len(table))), table, (0, 1), length)


def check_rows(table: Table, declared: int, noun: str, advice: str = "") -> None:
    """Refuse a file that has not as many rows as its header declares."""
    if len(table) != declared:
        cause = "the file is cut short" if len(table) < declared else "the header is wrong"
        raise table.error(
            f"{cause}: it declares {counted(declared, noun)} and holds {len(table):,}{advice}"
        )


def node_numbers(table: Table, column: int, most: int | None = None) -> Ints:
    """Return a column of whole numbers. With ``most``, they must run from 1 to that."""
    low, high = (0, 2**53 - 1) if most is None else (1, min(most, 2**53 - 1))
    stored = table.columns[column]
    is_whole = not isinstance(stored, str) and stored.dtype == np.int64
    if is_whole and len(table) and low <= np.min(stored) and np.max(stored) <= high:
        return np.asarray(stored)
    values = table.numbers(column)
    for row in np.flatnonzero((values < low) | (values > high) | (values != values.round()))[:1]:
        cell = table.cell(int(row), column)[:40]
        table.refuse(int(row), column, f"{cell} is not a node number from {low} to {high}")
    return values.astype(np.int64)


def numbered_ends(table: Table, count: int) -> tuple[Labels, Ints, Ints]:
    """Return `declared_nodes` for a table whose first two columns run from 1 to ``count``."""
    return declared_nodes(table, count, *(node_numbers(table, end, count) for end in (0, 1)))


def declared_nodes(table: Table, count: int, u: Ints, v: Ints) -> tuple[Labels, Ints, Ints]:
    """Return the nodes 1 to ``count``, and the edges' ends as positions.

    A count out of all proportion to the edges sizes nothing: then only their ends are nodes.
    """
    if count <= min(2 * len(u) + _SPARE_NODES, MAX_NODES):
        return Labels(np.arange(1, count + 1)), u - 1, v - 1
    labels, u, v = number_nodes(u, v)
    table.notes.append(
        f"{table.name} declares {count:,} nodes; only the {len(labels):,} on an edge are kept"
    )
    return labels, u, v
