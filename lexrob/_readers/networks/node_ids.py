"""The node ids of a network file."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._model.labels import Labels, label_array
from lexrob._model.network import number_nodes
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import as_text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{,99}")
_SAVED_AS_FLOAT = re.compile(r"(?:0|-?[1-9][0-9]{,14})\.0+")
_EXPONENT = re.compile(r"^([1-9](?:[.,][0-9]{1,30})?)([eE])\+([0-9]{1,2})$", re.MULTILINE)


def as_ids(texts: list[str]) -> NDArray[Any]:
    """Return ids as integers if all are plain integers, and else exactly as they are."""
    if all(map(_INTEGER.fullmatch, texts)):
        return label_array(map(int, texts))
    return np.array(texts, object)


def table_ids(table: Table, *columns: int) -> list[NDArray[Any]]:
    """Read columns of ids. A column in which all end in ``.0`` holds whole numbers.

    pandas saves a column so if it once had a blank, and its 2.0 must meet another column's 2.
    """
    ids = table.joint_ids(*columns)
    for place, column in enumerate(columns):
        if _is_text(ids[place]) and _EXPONENT.search(as_text(table.columns[column])):
            ids[place] = _without_exponents(table, column)
        if _is_text(ids[place]) and all(map(_SAVED_AS_FLOAT.fullmatch, ids[place])):
            table.note(
                f"the ids in column {table.title(column)}, such as "
                f"{ids[place][0]}, are taken for whole numbers"
            )
            ids[place] = np.array([one.partition(".")[0] for one in ids[place]], object)
    return ids


def file_nodes(*ids: NDArray[Any]) -> tuple[Labels, Ints]:
    """Put the nodes of several lists of ids in order, and return the last list's positions.

    The ids become integers if all are plain integers, and else all become text.
    """
    joined = np.concatenate(ids)
    if any(map(_is_text, ids)):
        joined = as_ids([str(label) for label in joined.tolist()])
    if joined.dtype == object:
        order = dict.fromkeys(joined.tolist())
        labels = Labels(label_array(order if _is_text(joined) else sorted(order)))
        positions = labels.find(joined)
    else:
        labels, positions, _ = number_nodes(joined, joined)
    return labels, positions[len(joined) - len(ids[-1]) :]


def edge_nodes(
    table: Table, ends: tuple[int, int], *listed: NDArray[Any]
) -> tuple[Labels, Ints, Ints]:
    """Return the nodes of an edge table, with any that are ``listed``, and its edges' ends."""
    labels, positions = file_nodes(*listed, np.column_stack(table_ids(table, *ends)).ravel())
    table.notes.extend(_lookalikes(labels, table.name))
    return labels, positions[0::2].copy(), positions[1::2].copy()


def _without_exponents(table: Table, column: int) -> NDArray[Any]:
    """Write out ids such as 1e+05, and refuse those that have lost digits.

    R writes a round number so if that is shorter. A spreadsheet, whose E is a capital, rounds.
    """
    cells = table.texts(column)
    for row, cell in enumerate(cells):
        if parts := _EXPONENT.fullmatch(cell):
            number, places = Decimal(cell.replace(",", ".")), int(parts[3])
            shown, needed = (len(x.as_tuple().digits) for x in (number, number.normalize()))
            is_round = needed <= 3 if parts[2] == "e" else needed == 1 and places < 11
            if places > 15 or number % 1 or not (shown > places or is_round):
                cause = (
                    f"the id {cell} has been rounded, as a spreadsheet does to long numbers, so "
                    "several nodes may have become one. Export the table again with its ids as text"
                )
                table.refuse(row, column, cause)
            cells[row] = str(int(number))
    return np.array(cells, object)


def _is_text(ids: NDArray[Any]) -> bool:
    return len(ids) > 0 and isinstance(ids[0], str)


def _lookalikes(labels: Labels, name: str) -> list[str]:
    """Point out the first two ids that may be one node typed in two ways."""
    seen: dict[str, str] = {}
    for label in labels.values if _is_text(labels.values) else ():
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
        if (other := seen.setdefault(plain.removesuffix(".0"), label)) != label:
            return [f"{name}: the ids {other!a} and {label!a} look alike, but are two nodes"]
    return []
