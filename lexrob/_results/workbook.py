"""Answers as Excel files."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from lexrob._base.errors import InputError
from lexrob._results.rows import OutputTable, storable, typed_columns

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384
WIDEST, NUMBER_WIDTH = 60, 13


def workbook(tables: Mapping[str, OutputTable], about: Sequence[str]) -> bytes:
    """Return the file's content: the tables by title, and a last sheet that explains them."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in tables.items():
        _write_sheet(book.create_sheet(title), table)
    if about:
        sheet = book.create_sheet("About")
        sheet.column_dimensions["A"].width = 2 * WIDEST
        for row, line in enumerate(about, 1):
            _put(sheet.cell(row, 1), storable(line), "@").alignment = Alignment(wrap_text=True)
    book.save(file)
    return file.getvalue()


def _write_sheet(sheet: Any, table: OutputTable) -> None:
    columns = typed_columns(table)
    if len(columns) > MOST_COLUMNS or len(columns[0][1]) > MOST_ROWS:
        raise InputError(
            f"an Excel sheet holds at most {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns. "
            "Ask for CSV"
        )
    sheet.freeze_panes = "A2"
    for position, (name, column) in enumerate(zip(table.columns, columns, strict=True), 1):
        _write_column(sheet, position, storable(name), *column)


def _write_column(sheet: Any, position: int, name: str, kind: type, values: list[Any]) -> None:
    present = [value for value in values if value is not None]
    style = {str: "@", int: "0"}.get(kind, "General")
    widths = [len(str(value)) for value in present]
    if kind is float:
        largest, widths = max(map(abs, present), default=0), [NUMBER_WIDTH]
        if 1000 <= largest < 1e15 and name not in ("x", "y"):
            style, widths = "#,##0", [len(f"{largest:,.0f}")]
    width = min(max([len(name), *widths]), WIDEST) + 2
    sheet.column_dimensions[get_column_letter(position)].width = width
    _put(sheet.cell(1, position), name, "@").font = Font(name="Calibri", size=11, bold=True)
    for row, value in enumerate(values, 2):
        if value is not None:
            _put(sheet.cell(row, position), value, style)


def _put(cell: Any, value: Any, style: str) -> Any:
    """Fill a cell. Left alone, openpyxl takes "=1" for a formula, and rounds to 16 digits."""
    if isinstance(value, bool):
        cell.value = value
        return cell
    cell.value, cell.number_format = str(value), style
    cell.data_type = "n" if not isinstance(value, str) and math.isfinite(value) else "s"
    return cell
