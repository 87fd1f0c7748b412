"""Numbers as people write them: with a decimal point or comma, and with grouped thousands.

A column of text is one string with a cell on each line, so that a pattern scans it in one call.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats

MARKS = (".", ",")

_GAPS = " \u00a0\u202f\u2009'\u2019"
_ASCII = str.maketrans("\u2212\uff0d\uff0e\uff0c", "--.,")  # a true minus, and full-width forms
_EXPONENT = r"(?:[eE][+-]?\d++)?"


class Parsed(NamedTuple):
    """A column read as numbers."""

    values: Floats
    """NaN where a cell is blank or text, or spells NaN."""
    blank: Bools
    text: Bools


def parse(column: str, mark: str) -> Parsed:
    """Read each line of ``column`` as a number whose decimal mark is ``mark``."""
    if _other(mark) not in column and "_" not in column:
        with suppress(ValueError):
            cells = column.replace(mark, ".").split("\n")
            values = np.fromiter(map(float, cells), np.float64, len(cells))
            return Parsed(values, np.zeros(len(cells), bool), np.zeros(len(cells), bool))
    cells = column.translate(_ASCII).split("\n")
    is_valid = _number(mark).fullmatch
    plain = {ord(mark): ".", **dict.fromkeys(map(ord, _other(mark) + _GAPS))}
    known = {cell: float(cell.translate(plain)) for cell in set(cells) if is_valid(cell)}
    valid = np.fromiter(map(known.__contains__, cells), bool, len(cells))
    blank = ~np.fromiter(map(bool, cells), bool, len(cells))
    values = np.array([known.get(cell, np.nan) for cell in cells])
    return Parsed(values, blank, ~(valid | blank))


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return any(_number(mark).fullmatch(cell) for mark in MARKS)


def has_number(column: str) -> bool:
    """Whether any line of a column is a number under either decimal mark."""
    column = column if column.isascii() else column.translate(_ASCII)
    return any(_number(mark).search(column) for mark in MARKS)


def proven_marks(columns: Iterable[str]) -> set[str]:
    """Return the decimal marks that some cell cannot do without: ``2,5`` or ``1.250.000``."""
    marked = [column for column in columns if "." in column or "," in column]
    return {mark for mark in MARKS if any(map(_proof(mark).search, marked))}


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _pattern(mark: str) -> str:
    point, group = re.escape(mark), f"[{_other(mark)}{_GAPS}]"
    whole = rf"(?:(?!0)\d{{1,3}}(?:{group}\d{{3}})++(?![eE])|\d++)"
    return rf"[+-]?(?:{whole}(?:{point}\d*+)?|{point}\d++){_EXPONENT}"


@cache
def _number(mark: str) -> re.Pattern[str]:
    return re.compile(rf"^(?:{_pattern(mark)}|[+-]?(?ai:nan|inf|infinity))$", re.MULTILINE)


@cache
def _proof(mark: str) -> re.Pattern[str]:
    return re.compile(rf"^(?!{_pattern(_other(mark))}$){_pattern(mark)}$", re.MULTILINE)
