"""Text tables a line at a time, for those that must not be held in memory."""

import codecs
import csv
import gzip
import re
import zlib
from collections.abc import Generator, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from lexrob._base.errors import InputError
from lexrob._readers.source import decode
from lexrob._readers.tables.header import SAMPLE

LONGEST_LINE = 2**26


def stream_lines(path: Path) -> Generator[str, None, None]:
    """Yield the lines of a file, which may be gzipped, in UTF-8, UTF-16 or Windows-1252."""
    try:
        with path.open("rb") as file:
            opener: Any = gzip.open if file.read(2) == b"\x1f\x8b" else open
        with opener(path, "rb") as file:
            wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with opener(path, "rt", encoding="utf-16" if wide else "latin-1", newline="") as file:
            while text := file.readline(LONGEST_LINE):
                if len(text) == LONGEST_LINE:
                    raise InputError(f"{path}: a line is longer than the limit of {LONGEST_LINE:,}")
                yield text if wide or text.isascii() else decode(text.encode("latin-1"), str(path))
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from None


def stream_rows(
    lines: Iterator[str], name: str, start: int, columns: set[str]
) -> Iterator[tuple[int, list[str], str]]:
    """Yield the line number, stripped cells and separator of each row, from the header on.

    The header is the first line that names ``columns``. It alone decides the separator, so rows
    may stop short and cells may hold the other marks. ``start`` is the first line's number.
    """
    top = list(islice(lines, SAMPLE))
    words = ({cell.strip(' "') for cell in re.split("[,;\t\r\n]", text.lower())} for text in top)
    titles = next((count for count, found in enumerate(words) if columns <= found), 0)
    above, separator = start - 1 + titles, max(",;\t", key=top[titles].count)
    reader = csv.reader(
        chain(top[titles:], lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        for cells in reader:
            yield above + reader.line_num, [cell.strip() for cell in cells], separator
    except csv.Error as error:
        raise InputError(f"{name}, line {above + reader.line_num}: {error}") from None
