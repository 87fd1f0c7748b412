"""Matrices without labels: arrays and nested lists."""

from typing import Any

import numpy as np

from lexrob._base.checks import real_array
from lexrob._base.errors import InputError
from lexrob._readers.networks.matrices.grid import Grid, check_shape
from lexrob._readers.tables.numbers import is_number


def array_grid(given: Any, name: str) -> Grid:
    """Copy an array or nested lists."""
    try:
        values = real_array(name, given)
    except InputError:
        _refuse_text(given, name)
        raise
    if values.ndim != 2:
        raise InputError(
            f"{name} must have a row for each client and a column for each site, but its shape "
            f"is {values.shape}"
        )
    check_shape(name, *values.shape)
    if (values < 0).any():
        row, column = divmod(int((values < 0).argmax()), values.shape[1])
        raise InputError(
            f"{name}, row {row}, column {column}: {values[row, column]:g} is negative; "
            "use inf where there is no way"
        )
    rows, columns = map(np.arange, values.shape)
    return Grid(name, np.array(values, order="C"), rows, columns, False)


def _refuse_text(given: Any, name: str) -> None:
    for row, cells in enumerate(_items(given)):
        for column, cell in enumerate(_items(cells)):
            if isinstance(cell, str) and not is_number(cell):
                where = f"{name}, row {row}, column {column}"
                raise InputError(f"{where}: {str(cell)[:60]!r} is not a number") from None


def _items(given: Any) -> Any:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    return given if isinstance(given, list | tuple) else ()
