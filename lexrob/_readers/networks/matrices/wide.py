"""Matrices with a row for each client and a column for each site."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats
from lexrob._base.errors import some
from lexrob._base.evidence import record_role
from lexrob._model.labels import label_array
from lexrob._readers.networks.matrices.grid import Grid, cell_values, check_shape, distances_in
from lexrob._readers.networks.node_ids import as_ids, table_ids
from lexrob._readers.tables.header import ID_NAMES, LATITUDES, LONGITUDES, name_key
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.scenarios import is_unnamed, names_an_id, without_total_row
from lexrob._readers.tables.table import Table, make_table

_CORNERS = (*ID_NAMES, "name", "label", "from", "from/to", "from\\to", "origin", "client")
_NO_SITES = frozenset(
    (
        *(*LONGITUDES, *LATITUDES, "demand", "weight", "population", "total", "grandtotal"),
        *("name", "address", "remarks", "notes", "comment", "geometry"),
    )
)


def frame_grid(frame: Any, table: Table) -> Grid:
    """Read a data frame, whose ``table`` begins with its index if that was set."""
    first = len(table.names) - len(frame.columns)
    rows = label_array(frame.index) if first else None
    if not first and table.names and len(table):
        if _is_corner(table) or _is_text(table) or _has_labels_twice(table):
            rows, first = _ids(table), 1
        elif len(table) > 2 and isinstance(table.keys[0], str) and _are_rising_ids(table):
            table.note(
                f"column {table.title(0)} is taken for a site; if it labels the "
                "clients, make it the index"
            )
    table = _without_extras(table, first)
    columns = label_array(table.keys[first:])
    if all(isinstance(label, str) for label in columns) and not _are_text(rows):
        columns = _header_ids(table, first)
    return _grid(table, first, rows, columns)


def file_grid(table: Table, without_header: Callable[[], Table]) -> Grid:
    """Read a file's table, in which either the rows or the columns may lack labels."""
    table = _without_padding(table)
    by_text = len(table) > 0 and _is_text(table)
    if not _has_header(table, by_text):
        table, columns = _without_padding(without_header()), None
        first = int(_is_text(table) or _has_zero_diagonal(table, 1))
    else:
        first = int(by_text or _has_row_numbers(table))
        table = without_total_row(table, [0], range(first, len(table.names)))
        table = _without_extras(table, first)
        columns = _header_ids(table, first)
    rows = _ids(table) if first else None
    if rows is not None and columns is not None and _are_text(rows) != _are_text(columns):
        rows, columns = (label_array(map(str, ids.tolist())) for ids in (rows, columns))
    grid = _grid(table, first, rows, columns)
    bare = " and ".join(side for side, ids in (("rows", rows), ("columns", columns)) if ids is None)
    if bare and not grid.is_labelled:
        grid.notes.append(f"{table.name}: the {bare} have no labels, so they are numbered from 0")
    elif (bare and not _are_text(grid.rows)) or _has_fractions(grid.columns):
        grid.notes.append(f"{table.name}: took {some(grid.columns.tolist(), 3)} for labels")
    return grid


def _grid(
    table: Table, first: int, rows: NDArray[Any] | None, columns: NDArray[Any] | None
) -> Grid:
    """Read the columns from the first on. With a diagonal of zeros, one side labels the other."""
    shape = len(table), len(table.names) - first
    check_shape(table.name, *shape)
    values = np.empty(shape)
    for column in range(shape[1]):
        values[:, column] = distances_in(table, first + column)
    if first:
        record_role(table.name, table.names[0] or "column 1", "clients", "it labels the rows")
    is_labelled = rows is not None and columns is not None
    if (rows is None) != (columns is None) and shape[0] == shape[1] and _is_hollow(values):
        rows = columns = columns if rows is None else rows
        is_labelled = True
    rows = np.arange(shape[0]) if rows is None else rows
    columns = np.arange(shape[1]) if columns is None else columns
    return Grid(table.name, values, rows, columns, is_labelled, table.notes)


def _without_padding(table: Table) -> Table:
    """Drop a last column that only a separator at the end of each line has made."""
    if len(table.names) < 2 or table.names[-1] or any(table.texts(-1)):
        return table
    is_triangle = len(table) == len(table.names) and not any(table.names)
    return table if is_triangle else _with_columns(table, range(len(table.names) - 1))


def _without_extras(table: Table, first: int) -> Table:
    """Leave out the columns whose names say that they describe the clients."""
    extras = [c for c, name in enumerate(table.names) if c >= first and name_key(name) in _NO_SITES]
    if not (extras := [column for column in extras if table.names[column] not in table.texts(0)]):
        return table
    for column in extras:
        table.record(column, "left out", "no site, by its name")
    table.note(f"left out {some(table.names[column] for column in extras)}, as no sites")
    return _with_columns(table, [c for c in range(len(table.names)) if c not in extras])


def _with_columns(table: Table, kept: Sequence[int]) -> Table:
    names, columns = [table.names[c] for c in kept], [table.columns[c] for c in kept]
    keys = [table.keys[column] for column in kept] if table.keys else ()
    return replace(table, names=names, columns=columns, keys=keys)


def _has_header(table: Table, by_text: bool) -> bool:
    """Whether the first row holds labels. Labels that are numbers need something to show it."""
    top = _as_column(table, table.names[1:] if table.names[1:] else table.names)
    if not len(table):
        return _is_text(top)
    if _is_text(top) or (table.names[0] and _is_corner(table)):
        return True
    if not table.names[0]:  # the corner, unless all of a diagonal is blank
        is_square = len(table) + 1 == len(table.names)
        return all(table.names[1:]) and not (is_square and _is_blank_diagonal(table))
    if _has_zero_diagonal(table, 0) and _are_ids(_as_column(table, table.names)):
        return True
    if _is_text(_as_column(table, table.names[:1])):
        return _are_ids(top) and not (by_text and _has_zero_diagonal(table, 1, 1))
    # As pandas numbers the columns. In a square, this is the first of some places in a row.
    counts = table.names == [str(number) for number in range(len(table.names))]
    if counts and len(table) + 1 != len(table.names) > 2:
        table.note("took the first row, which counts from 0, for a header")
        return True
    return False


def _has_row_numbers(table: Table) -> bool:
    """Whether a first column of numbers, under a header, labels the rows."""
    if _is_corner(table):
        return True
    if not _are_ids(table) or _has_zero_diagonal(table, 0):
        return False
    if set(table.texts(0)) & set(table.names[1:]) and table.names[0][:1].isalpha():
        return True
    stems = {name.rstrip("0123456789") for name in table.names}
    if len(stems) == 1 or max(map(len, table.names)) == 1:  # V1, V2, V3 or A, B, C
        return False
    table.note(f"took column {table.title(0)} for the clients' labels, and not for a site")
    return True


def _is_corner(table: Table) -> bool:
    """Whether the first column's name is that of labels."""
    name = table.names[0]
    return is_unnamed(table, 0) or names_an_id(name) or name_key(name) in map(name_key, _CORNERS)


def _is_text(table: Table) -> bool:
    """Whether the first column has labels that are text. Fewer words are typos among distances."""
    if not isinstance(table.columns[0], str):
        return False
    values, _, is_text = cell_values(replace(table, decimal=table.decimal or "."), 0)
    is_text = is_text & table.parse(0, small=True).text
    return bool(is_text.sum() >= max(np.isfinite(values).sum(), 1))


def _are_ids(table: Table) -> bool:
    """Whether the first column has distinct whole numbers."""
    cells = table.texts(0)
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _has_zero_diagonal(table: Table, first: int, above: int = 0) -> bool:
    """Whether the columns from the first on are a square with zeros on its diagonal.

    ``above`` is 1 if the header counts as the square's first row.
    """
    if not 1 < len(table) + above == len(table.names) - first:
        return False
    cells = (table.cell(row, first + above + row) for row in range(len(table)))
    return all(cell and not cell.strip("0.,e+") for cell in cells)


def _is_blank_diagonal(table: Table) -> bool:
    """Whether the diagonal from the corner is blank, beneath a first row that labels nothing."""
    is_blank = not any(table.cell(row, row + 1) for row in range(len(table)))
    return is_blank and not _has_labels_twice(table)


def _has_labels_twice(table: Table) -> bool:
    """Whether the first row and column are the same rising ids, as distances seldom are."""
    return _are_rising_ids(table) and table.texts(0) == table.names[1:]


def _are_rising_ids(table: Table) -> bool:
    cells = table.texts(0)
    return _are_ids(table) and cells == sorted(cells, key=lambda cell: (len(cell), cell))


def _is_hollow(values: Floats) -> bool:
    return len(values) > 1 and not (values.diagonal() > 0).any()


def _as_column(table: Table, cells: list[str]) -> Table:
    return make_table(table.name, ["header"], [cells])


def _ids(table: Table) -> NDArray[Any]:
    """Read the first column as labels."""
    ids = table_ids(table, 0)[0]
    return as_ids(ids.tolist()) if _are_text(ids) else ids


def _header_ids(table: Table, first: int) -> NDArray[Any]:
    """Read the labels of a header as those of rows are read."""
    names = table.names[first:]
    return _ids(_as_column(table, names)) if names and all(names) else as_ids(names)


def _are_text(ids: NDArray[Any] | None) -> bool:
    return ids is not None and any(isinstance(label, str) for label in ids[:1].tolist())


def _has_fractions(ids: NDArray[Any]) -> bool:
    """Whether some labels look like distances."""
    return _are_text(ids) and all(map(is_number, ids)) and not all(map(str.isdecimal, ids))
