"""Delimited text: find the separator and the header, and cut the rows into columns."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import MAX_COLUMNS
from lexrob._readers.tables.header import SAMPLE, find_header

NumberedRow = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

_BATCH_CELLS = 2**14
_USUAL_PADDING, _MOST_PADDING = 30, 10**7
"""Rows may stop short, but not so that a small file becomes a vast table."""
_PIECE = 2**18
_END = "\0"
"""A line after the last. It goes missing if a quotation mark is left open."""
_NO_SEPARATOR = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"^[^\S\n]*+[^\s,;|].*|^[^\S\n]*+[,;|][,;| \t]*+[^\s,;|].*", re.MULTILINE)
_SEPARATING_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


class Cells(NamedTuple):
    """A table as it is cut from a text file or a worksheet."""

    names: list[str]
    columns: list[str | NDArray[Any]]
    """Each column's stripped cells, one a line; or its numbers, if the file stores them as such."""
    lines: Ints
    separator: str
    skipped: int
    """The rows above the header that are not blank."""


def split_text(text: str, name: str, *, header: bool = True, spaces: bool = True) -> Cells:
    """Cut text into columns. ``spaces`` says whether runs of spaces may be the separator."""
    if len(_CONTROL.findall(text, 0, 2000)) > 2:
        raise InputError(f"{name}: this is not a table in CSV, Excel or Parquet form")
    text = text.replace("\0", "").rstrip("\x1a")  # padding, and the end mark of old exports
    end = text.find("\n", len(text.rstrip()))
    text = text if end < 0 else text[: end + 1]  # drop the blank lines at the end in one step
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() - 1 :], declared[1].replace('"', ",")
    else:
        separator = _find_separator(text, name, spaces)
    rows = _rows(text, separator, name)
    top = [(line, [cell.strip() for cell in row]) for line, row in islice(rows, SAMPLE)]
    if not top:
        raise InputError(f"{name}: the file is empty")
    if header:
        skipped, names = find_header([_uncommented(row, separator) for _, row in top])
        top = top[skipped + 1 :]
    else:
        skipped, names = 0, [""] * max(len(row) for _, row in top)
    columns, lines = _columns(_fitted(chain(top, rows), len(names), name, separator), len(names))
    return Cells(names, list(columns), lines, separator, skipped)


def _uncommented(row: list[str], separator: str) -> list[str]:
    """Drop the ``#`` that NumPy puts before a header."""
    if separator == " " and row[0] == "#" and len(row) > 1:
        return row[1:]
    return [row[0].removeprefix("# "), *row[1:]]


def _find_separator(text: str, name: str, spaces: bool) -> str:
    """Return the separator that cuts most of the first lines into equally many cells."""
    sample = [found[0] for found in islice(_LINE.finditer(text), SAMPLE)]
    sample = [line for line in sample if not line.startswith(("#", "```"))] or sample
    joined = "\n".join(sample)
    support = {mark: _support(sample, mark, name) for mark in "\t;|," if mark in joined}
    best = max(support, key=support.__getitem__, default=_NO_SEPARATOR)
    # Commas that all stand between digits may be decimal commas, and tabs may only align.
    doubtful = best == "\t" or (best == "," and not _SEPARATING_COMMA.search(joined))
    agreed = support.get(best, 0)
    if agreed < len(sample) and (doubtful or agreed < 2 or 3 * agreed < len(sample)):
        if spaces and _support(sample, " ", name) > agreed:
            return " "
        if all(line.rstrip().endswith(best) for line in sample):  # one column, and a blank one
            return best
        if not spaces and 2 * agreed <= len(sample):
            return _NO_SEPARATOR
    return best if agreed else _NO_SEPARATOR


def _support(sample: list[str], separator: str, name: str) -> int:
    """Count the lines that agree on a number of cells, if there are two cells or more."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):  # the lines before it decide, and the real pass reports the fault
        for row in _reader(_cut(sample, separator, name), separator):
            widths[len(row)] += any(row[1:]) or len(row) > 2
    return max(widths.values(), default=0)


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _cut(lines: list[str], separator: str, name: str) -> Iterable[str]:
    """Make lines ready for the CSV reader."""
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    if max(map(len, lines), default=0) > MAX_COLUMNS and any(
        line.count(separator) > MAX_COLUMNS for line in lines
    ):
        raise InputError(f"{name}: has more columns than the limit of {MAX_COLUMNS:,}")
    return lines


def _lines(text: str, separator: str, name: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        lines = text[start:end].removesuffix("\n").split("\n")
        yield from _cut(lines, separator, name)
        start = end


def _rows(text: str, separator: str, name: str) -> Iterator[NumberedRow]:
    """Yield the rows that hold something, without comments and code fences."""
    lines = _lines(text, separator, name)
    if '"' in text:
        rows = _quoted_rows(lines, separator, name)
    else:
        rows = enumerate(map(str.split, lines, repeat(separator)), 1)
    for line, row in rows:
        is_remark = len(row) == 1 and row[0].startswith(("# ", "```"))
        if row and (row[0].strip() or "".join(row).strip()) and not is_remark:
            yield line, row


def _quoted_rows(lines: Iterator[str], separator: str, name: str) -> Iterator[NumberedRow]:
    """Yield rows whose cells may be quoted, and then may go on in the next line."""
    reader = _reader((line + "\n" for line in chain(lines, [_END])), separator)
    line = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and _END in row[-1]:
                break
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a cell is longer than the limit of "
            f"{csv.field_size_limit():,} characters. Is a quotation mark left open?"
        ) from None
    raise InputError(f"{name}, line {line}: a quotation mark is never closed")


def _columns(rows: Iterator[NumberedRow], width: int) -> tuple[list[str], Ints]:
    """Gather columns a batch of rows at a time, so that few cells exist as objects at once."""
    parts: list[list[str]] = [[] for _ in range(width)]
    lines = array("q")
    while batch := list(islice(rows, _BATCH_CELLS // width + 16)):
        numbers, cells = zip(*batch, strict=True)
        lines.extend(numbers)
        for part, column in zip(parts, zip(*cells, strict=True), strict=True):
            part.append(join_cells(column))
    return ["\n".join(part) for part in parts], np.array(lines, np.int64)


def join_cells(cells: tuple[str, ...] | list[str]) -> str:
    """Put stripped cells one on a line. A line break inside a cell becomes a space."""
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells):
        return "\n".join([cell.replace("\n", " ").strip() for cell in cells])
    if " " in joined or "\t" in joined or not joined.isascii():
        return "\n".join(map(str.strip, cells))
    return joined


def _fitted(
    rows: Iterator[NumberedRow], width: int, name: str, separator: str
) -> Iterator[NumberedRow]:
    """Pad or trim rows to the header's width, where that loses nothing."""
    padding = 0
    for line, row in rows:
        if separator == " " and row[0] == "#":
            continue
        if len(row) != width:
            padding += max(width - len(row) - _USUAL_PADDING, 0)
            too_short = len(row) < width and (separator == " " or padding > _MOST_PADDING)
            if too_short or "".join(row[width:]).strip():
                advice = "Put a cell in quotation marks if it holds the separator"
                raise InputError(
                    f"{name}, line {line}: {counted(len(row), 'cell')} under a header of {width}. "
                    + ("Give every column a cell" if too_short else advice)
                )
            row = row[:width] + [""] * (width - len(row))
        yield line, row
