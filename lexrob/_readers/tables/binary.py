"""Workbooks and Parquet files, sized up before their libraries unpack them."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import signature
from typing import Any

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import InputError, require, some
from lexrob._base.limits import MAX_CELLS, check_count, check_memory
from lexrob._base.spelling import option
from lexrob._readers.source import check_size
from lexrob._readers.tables.header import SAMPLE, find_header
from lexrob._readers.tables.sheets import likeliest_sheet
from lexrob._readers.tables.text import Cells, join_cells
from lexrob._readers.tables.typed import cell_text

_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*+>')
_FAULTY_CELL = re.compile(
    rb'c r="([A-Z]{1,3})([0-9]{1,9})"(?:[^>]{0,80} t="e"|(?![^>]{0,80} t="str")[^>/]*+><f[ >])'
)
_CELL_BYTES = 48
_SHEETS, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_ATTRIBUTE = re.compile(r"""[\s:](\w{1,20})=("[^"]*"|'[^']*')""")


def read_sheet(
    data: bytes, name: str, sheet: str | int | None, header: bool, holding: str = ""
) -> tuple[Cells, str, list[str]]:
    """Return a worksheet's cells, what to call it in messages, and notes.

    ``holding`` is as for `likeliest_sheet`.
    """
    calamine = require("python_calamine", "tables", f"{name}: reading a workbook")
    with reading(name, "a workbook"):
        faults = _check_workbook(data, name) if data.startswith(b"PK") else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        wanted = calamine.SheetVisibleEnum.Visible, calamine.SheetTypeEnum.WorkSheet
        titles = [one.name for one in book.sheets_metadata if (one.visible, one.typ) == wanted]
        if sheet is None:
            title = _likeliest(book, titles, holding)
        else:
            title = _title(book.sheet_names, sheet, name)
        cells = _cells(book, title)
        for row, column in faults.get(title, []):
            if row <= len(cells) and column <= len(cells[0]) and cells[row - 1][column - 1] == "":
                cells[row - 1][column - 1] = "#ERROR"
    notes = []
    if len(titles) > 1:
        if sheet is None:
            advice = f"{option('layer' if holding == 'edges' else 'sheet')} picks another"
            notes.append(f"{name}: read sheet {title!r} of {some(titles)}; {advice}")
        name = f"{name}, sheet {title!r}"
    return _grid(cells, name, header), name, notes


def read_parquet(data: bytes, name: str) -> Any:
    """Return a Parquet file as a pandas data frame."""
    with reading(name, "Parquet"):
        return arrow_table(data, name).to_pandas(use_threads=False)


def arrow_table(data: bytes, name: str) -> Any:
    """Return a Parquet file as an Arrow table."""
    parquet = require("pyarrow.parquet", "tables", f"{name}: reading Parquet")
    require("pandas", "tables", f"{name}: reading Parquet")
    with reading(name, "Parquet"):
        file = parquet.ParquetFile(io.BytesIO(data))
        facts = file.metadata
        groups = map(facts.row_group, range(facts.num_row_groups))
        check_size(name, sum(group.total_byte_size for group in groups))
        _check_cells(name, facts.num_rows, facts.num_columns)
        return file.read(use_threads=False)


@contextmanager
def reading(name: str, kind: str) -> Iterator[None]:
    """Turn a library's complaint, of whatever type, into an `InputError`."""
    try:
        yield
    except BaseException as error:
        # A panic in a Rust library is not an Exception.
        failed = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, InputError) or not failed:
            raise
        raise InputError(f"{name}: cannot be read as {kind}: {error}") from error


def _check_workbook(data: bytes, name: str) -> dict[str, list[tuple[int, int]]]:
    """Refuse a zip bomb, and a stray cell so far out that the sheet would not fit in memory.

    Return, by sheet, the (row, column) of cells with an error or a formula that was never
    calculated. The library reads those as blank, which must not pass for zero.
    """
    faults = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(name, sum(part.file_size for part in archive.infolist()), len(data))
        titles = _sheet_titles(archive)
        for part in archive.namelist():
            content = archive.read(part)  # fails if the part is not the size that it declares
            rows, letters = 0, b""
            for column, row in map(re.Match.groups, _FILLED_CELL.finditer(content)):
                rows, letters = max(rows, int(row)), max(letters, column.rjust(3, b"@"))
            _check_cells(name, rows, _column_number(letters))
            if part.lower() in titles:
                faults[titles[part.lower()]] = [
                    (int(row), _column_number(column))
                    for column, row in _FAULTY_CELL.findall(content)
                ]
    return faults


def _sheet_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the title of the sheet that each part holds. Their own numbers say nothing."""
    if not {_SHEETS, _LINKS} <= set(archive.namelist()):
        return {}
    links, sheets = (_attributes(archive.read(part)) for part in (_LINKS, _SHEETS))
    parts = {one["Id"]: posixpath.join("/xl", one["Target"]) for one in links if "Target" in one}
    return {
        posixpath.normpath(parts[one["id"]])[1:].lower(): one["name"]
        for one in sheets
        if "sheetId" in one and one.get("id") in parts
    }


def _attributes(xml: bytes) -> list[dict[str, str]]:
    """Return the attributes of each tag, without the prefixes of their names."""
    tags = map(_ATTRIBUTE.findall, xml.decode(errors="replace").split("<"))
    return [{name: html.unescape(value[1:-1]) for name, value in tag} for tag in tags]


def _column_number(letters: bytes) -> int:
    """A is 1 and AA is 27. "@" pads on the left."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


def _cells(book: Any, title: str, rows: int | None = None) -> list[list[Any]]:
    # Newer releases of calamine warn unless they are told this, and older ones lack the keyword.
    is_newer = "load_merged_cells" in signature(book.get_sheet_by_name).parameters
    sheet = book.get_sheet_by_name(title, **({"load_merged_cells": False} if is_newer else {}))
    return list(sheet.to_python(skip_empty_area=False, nrows=rows))


def _likeliest(book: Any, titles: list[str], holding: str) -> str:
    if len(titles) == 1:
        return titles[0]
    tops = {x: [list(map(cell_text, row)) for row in _cells(book, x, SAMPLE)] for x in titles}
    return likeliest_sheet(tops, holding)


def _check_cells(name: str, rows: int, columns: int) -> None:
    check_count(rows * columns, MAX_CELLS, f"cells in {name}")
    work = f"{name}: {rows:,} rows by {columns:,} columns"
    check_memory(rows * columns * _CELL_BYTES, work, "Leave out what is not needed.")


def _title(titles: list[str], sheet: str | int, name: str) -> str:
    for title in titles:
        if isinstance(sheet, str) and title.strip().casefold() == sheet.strip().casefold():
            return title
    if str(sheet) in map(str, range(len(titles))):
        return titles[int(sheet)]
    raise InputError(f"{name}: there is no sheet {sheet!r}; the sheets are {some(titles, 30)}")


def _grid(cells: list[list[Any]], name: str, header: bool) -> Cells:
    lines = [line for line, row in enumerate(cells, 1) if any(map(cell_text, row))]
    if not lines:
        raise InputError(f"{name}: the sheet is empty")
    columns = zip(*(cells[line - 1] for line in lines), strict=True)
    used = [column for column in columns if any(map(cell_text, column))]
    skipped, names = 0, [""] * len(used)
    if header:
        top = list(zip(*(map(cell_text, column[:SAMPLE]) for column in used), strict=True))
        skipped, names = find_header(top)
    first = skipped + header
    body = [_column(column[first:]) for column in used]
    return Cells(names, body, np.array(lines[first:], np.int64), "\t", skipped)


def _column(cells: tuple[Any, ...]) -> str | Floats:
    if all(type(cell) is float or cell == "" for cell in cells):
        return np.array([np.nan if cell == "" else cell for cell in cells], np.float64)
    return join_cells([cell_text(cell) for cell in cells])
