"""One reader for every table: CSV in its dialects, Excel, Parquet and data frames.

    table = read_table("edges.csv")
    length = table.find("length", "distance")        # a column's position, or None
    values = table.numbers(length)                   # errors name the file, line and column
    u, v = table.joint_ids(table.column("u"), table.column("v"))

Nothing here warns: the public function passes ``table.notes`` on.
"""

import os
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError, check_choice, counted, some
from lexrob._base.evidence import record_role
from lexrob._base.lazy import lazy
from lexrob._base.limits import within_memory
from lexrob._base.spelling import bare, option
from lexrob._model.labels import label_array
from lexrob._readers.source import decode, read_bytes
from lexrob._readers.tables.binary import read_parquet, read_sheet
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.numbers import MARKS, Parsed, has_number, parse, proven_marks
from lexrob._readers.tables.text import split_text
from lexrob._readers.tables.typed import Column, as_column, as_text, frame_columns

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_AN_INTEGER = re.compile(r"^(?!(?:0|-?[1-9][0-9]{0,99})$)", re.MULTILINE)
_COMMA_NUMBER = re.compile(r"^[+-]?\d+,\d+$", re.MULTILINE)
_USUAL_MARK = {",": ".", ";": ",", " ": ".", "": "."}
"""The decimal mark that goes with a separator. A data frame's separator is ""."""


@dataclass(eq=False)
class Table:
    """Named columns of equal length. Columns and rows are addressed by position."""

    name: str
    """The file, as messages call it."""
    names: list[str]
    """As written, but stripped; "" for a column without a name."""
    columns: list[Column]
    lines: Ints
    """Each row's line in the file, or its row in a sheet or a frame."""
    separator: str = ""
    decimal: str | None = None
    row_word: str = "row"
    notes: list[str] = field(default_factory=list)
    keys: Sequence[Hashable] = ()
    """A data frame's own column labels, which need not be text."""
    scenarios_named: bool = False
    """Whether the user has said which columns are scenarios."""

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *names: Hashable) -> int | None:
        """Return the column with the first of these names that exists.

        Letter case, spaces, hyphens and underscores count only where they tell two columns apart.
        """
        for name in names:
            found = self._named(name)
            if len(found) > 1:
                raise self.error(f"{len(found)} columns are named {name!r}")
            if found:
                return found[0]
        return None

    def first(self, name: Hashable) -> int | None:
        """Do as `find` for one name, but take the first of the columns that share it."""
        return next(iter(self._named(name)), None)

    def column(self, name: Hashable) -> int:
        """Return the column of this name, or refuse with the names that exist."""
        found = self.find(name)
        if found is None:
            raise self.error(f"there is no column {name!r}; the columns are {some(self.names, 30)}")
        return found

    def texts(self, column: int) -> list[str]:
        """Return a column as stripped text, with "" for a blank."""
        return as_text(self.columns[column]).split("\n") if len(self) else []

    def cell(self, row: int, column: int) -> str:
        """Return one of `texts`."""
        stored = self.columns[column]
        return self.texts(column)[row] if isinstance(stored, str) else as_text(stored[[row]])

    def ids(self, column: int) -> NDArray[Any]:
        """Return a column as labels: integers if all are plain integers, else text. No blanks."""
        return self.joint_ids(column)[0]

    def joint_ids(self, *columns: int) -> list[NDArray[Any]]:
        """Return several columns as `ids` does, with one type for all of them."""
        stored = [self.columns[column] for column in columns]
        if all(not isinstance(one, str) and one.dtype.kind in "iu" for one in stored):
            return [label_array(one) for one in stored]
        cells = [self.texts(column) for column in columns]
        for column, texts in zip(columns, cells, strict=True):
            if "" in texts:
                self.refuse(texts.index(""), column, "the cell is blank")
        if any(_NOT_AN_INTEGER.search(as_text(one)) for one in stored):
            return [np.array(texts, object) for texts in cells]
        return [_integers(texts) for texts in cells]

    def numbers(
        self,
        column: int,
        *,
        negative: bool = False,
        blank: float | None = None,
        scenario: bool = False,
        small: bool = False,
    ) -> Floats:
        """Return a column as finite numbers, which may be ``negative`` only on request.

        A blank cell is refused, unless ``blank`` gives it a value. Refusing a ``scenario`` names
        the options that help. ``small`` is as for `parse`.
        """
        values, is_blank, is_text = self.parse(column, small=small)
        fine = np.isfinite(values) if negative else (values >= 0) & (values < np.inf)
        if fine.all():
            return values
        if blank is not None:
            fine |= is_blank
            if fine.all():
                return np.where(is_blank, blank, values)
        row = int(np.argmin(fine))
        cell = _shown(self.cell(row, column))
        if is_blank[row]:
            cause = "the cell is blank"
            cause += f". {option('blank_as_zero', True)} reads blanks as 0" if scenario else ""
        elif not is_text[row]:
            cause = f"{cell} is {'negative' if np.isfinite(values[row]) else 'not a finite number'}"
        elif re.fullmatch(r"'[-+\d]*[.,][\d.,]*\d'", cell):
            mark = f"the file's decimal mark, which {option('decimal')} sets"
            cause = f"{cell} is not a number with {mark}"
        else:
            cause = f"{cell} is not a number"
            advice = ". If the column is no scenario, name those that are with "
            cause += advice + option("scenarios") if scenario and not self.scenarios_named else ""
        raise InputError(f"{self.where(row, column)}: {cause}")

    def parse(self, column: int, *, small: bool = False) -> Parsed:
        """Read a column as numbers, and say which cells are blank and which are text.

        It raises only if the decimal mark is in doubt. ``small`` promises values below 1,000, such
        as degrees, which leaves no doubt.
        """
        stored = self.columns[column]
        nowhere = np.zeros(len(self), bool)
        if not len(self):
            return Parsed(np.zeros(0), nowhere, nowhere)
        if not isinstance(stored, str):
            values = np.array(stored, np.float64)  # a frame's column may be sparse
            return Parsed(values, np.isnan(values), nowhere)
        if "." not in stored and "," not in stored:
            return parse(stored, ".")
        if small:
            return parse(stored, "." if "." in stored else ",")
        if self._mark:
            return parse(stored, self._mark)
        return self._parse_in_doubt(column, stored)

    def has_numbers(self, column: int) -> bool:
        """Whether any cell of a column is a number. This never raises."""
        stored = self.columns[column]
        if isinstance(stored, str):
            return has_number(stored)
        return not np.isnan(stored).all()

    def take(self, rows: Ints) -> "Table":
        """Return a table of some rows. It shares this one's notes and decimal mark."""
        columns = [
            "\n".join(map(stored.split("\n").__getitem__, rows.tolist()))
            if isinstance(stored, str)
            else stored[rows]
            for stored in self.columns
        ]
        return replace(self, columns=columns, lines=self.lines[rows], decimal=self._mark)

    def where(self, row: int, column: int | None = None) -> str:
        """Name a row or a cell: ``demand.csv, line 4, column 'noon'``."""
        place = f"{self.name}, {self.row_word} {self.lines[row]}"
        return place if column is None else f"{place}, column {self.title(column)}"

    def title(self, column: int) -> str:
        """Name a column for a message: by its name, or else by its number."""
        return _shown(self.names[column]) if self.names[column] else str(column + 1)

    def listed(self, columns: Iterable[int]) -> str:
        """Name some columns for a message."""
        return some((self.names[column] for column in columns), 12)

    def label(self, column: int) -> Hashable:
        """Return a column's name as the user knows it."""
        return self.keys[column] if self.keys else self.names[column]

    def refuse(self, row: int, column: int, cause: str) -> NoReturn:
        """Raise the error about one cell."""
        raise InputError(f"{self.where(row, column)}: {cause}")

    def error(self, cause: str) -> InputError:
        """Return an error about the whole table."""
        return InputError(f"{self.name}: {cause}")

    def note(self, assumption: str) -> None:
        """Add a note about the whole table."""
        self.notes.append(f"{self.name}: {assumption}")

    def record(self, column: int, role: str, reason: str) -> None:
        """Record what a column was taken for, and why, for ``lexrob inspect``."""
        record_role(self.name, self.names[column], role, reason)

    def _named(self, name: Hashable) -> list[int]:
        found = self._positions.get(name_key(name), [])
        return [column for column in found if self.names[column] == str(name)] or found

    @lazy
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            positions.setdefault(name_key(name), []).append(column)
        return positions

    @lazy
    def _mark(self) -> str | None:
        """The file's decimal mark, unless its cells leave that open or contradict each other."""
        if self.decimal:
            return self.decimal
        texts = [stored for stored in self.columns if isinstance(stored, str)]
        usual = _USUAL_MARK.get(self.separator)
        if usual == "." and not any("," in text for text in texts):
            return usual
        proven = proven_marks(texts)
        if proven:
            return proven.pop() if len(proven) == 1 else None
        if self.separator == "," or (usual == "," and any(map(_COMMA_NUMBER.search, texts))):
            return usual
        return None

    def _parse_in_doubt(self, column: int, stored: str) -> Parsed:
        """Read a column under both marks, and keep the only reading that makes sense."""
        point, comma = (parse(stored, mark) for mark in MARKS)
        if point.text.sum() != comma.text.sum():
            return min(point, comma, key=lambda parsed: int(parsed.text.sum()))
        differ = (point.values < comma.values) | (point.values > comma.values)
        if differ.any() and (_USUAL_MARK.get(self.separator) != "." or "," in stored):
            row = int(differ.argmax())
            cell, both = self.texts(column)[row], f"{point.values[row]:g} or {comma.values[row]:g}"
            marks = " or ".join(option("decimal", mark) for mark in MARKS)
            self.refuse(row, column, f"{cell!r} may be {both}. Say which with {marks}")
        return point


def read_table(
    source: Any,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    header: bool = True,
    spaces: bool = True,
    holding: str = "",
) -> Table:
    """Read a path or a data frame. The kind of file is told from its content.

    ``sheet`` is a worksheet's name, or its position from 0. ``decimal`` is "." or ",". Without
    ``header`` every row is data. Without ``spaces``, spaces never separate cells.
    ``holding`` picks among a workbook's sheets: "edges", "nodes", or "" for demand and the like.
    A data frame's index becomes the first columns, unless it only counts the rows.
    """
    if decimal is not None:
        check_choice("decimal", decimal, MARKS)
    if isinstance(source, str | os.PathLike):
        with within_memory(f"reading {os.fspath(source)}"):
            content, name = read_bytes(source), os.fspath(source)
            return parse_table(
                content, name, sheet, decimal, header=header, spaces=spaces, holding=holding
            )
    if not hasattr(source, "columns"):
        raise InputError(f"a table must be a path or a data frame, not {type(source).__name__}")
    return replace(
        make_table("the data frame", *frame_columns(source), first_row=0), decimal=decimal
    )


def make_table(
    name: str, names: Sequence[Hashable], columns: Sequence[Any], first_row: int = 1
) -> Table:
    """Make a table of arrays or lists, such as a layer's attributes. None and NaN are blank."""
    size = len(columns[0]) if len(columns) else 0
    titles, lines = [str(one).strip() for one in names], np.arange(first_row, first_row + size)
    return Table(name, titles, list(map(as_column, columns)), lines, keys=names)


def is_workbook(data: bytes) -> bool:
    """Whether a file's content starts as a workbook does."""
    return data.startswith(_WORKBOOKS)


def is_binary_table(data: bytes) -> bool:
    """Whether a file's content starts as a workbook or a Parquet file does."""
    return data.startswith(_WORKBOOKS) or (data.startswith(b"PAR1") and b"\0" in data)


def parse_table(
    data: bytes,
    name: str,
    sheet: str | int | None,
    decimal: str | None,
    *,
    header: bool = True,
    spaces: bool = True,
    holding: str = "",
) -> Table:
    """Read a file's content, as `read_table` does."""
    if data.startswith(_WORKBOOKS):
        grid, title, notes = read_sheet(data, name, sheet, header, holding)
        table = Table(title, grid.names, grid.columns, grid.lines, "\t", decimal, notes=notes)
    elif sheet is not None:
        given = bare("layer" if holding == "edges" else "sheet")
        raise InputError(f"{name}: {given} was given, but this is not a workbook")
    elif is_binary_table(data):
        return replace(make_table(name, *frame_columns(read_parquet(data, name))), decimal=decimal)
    else:
        grid = split_text(decode(data, name), name, header=header, spaces=spaces)
        table = Table(name, grid.names, grid.columns, grid.lines, grid.separator, decimal, "line")
    if grid.skipped:
        table.note(
            f"skipped {counted(grid.skipped, table.row_word)} above the header "
            f"({some(table.names, 3)})"
        )
    return table


def _integers(texts: list[str]) -> NDArray[Any]:
    try:
        return np.fromiter(map(int, texts), np.int64, len(texts))
    except OverflowError:
        return label_array(map(int, texts))


def _shown(cell: str) -> str:
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")
