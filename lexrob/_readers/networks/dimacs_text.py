"""The lines of the 9th DIMACS Challenge's files: comments, a problem line, then tagged rows."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from lexrob._base.errors import InputError
from lexrob._readers.networks.fields import COUNT, check_rows, field_table, split_rows
from lexrob._readers.source import PathLike, decode, read_blocks
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.text import NumberedRow

_COMMENTS = r"(?:\s*+[cC].*+)*+\s*+"
_PROBLEM = re.compile(_COMMENTS + r"[pP][ \t]++(\w++[ \t].*+)")
_OVERHEAD = 4
"""Bytes of memory for each byte of a file that is read in blocks, up to the finished network."""
_PIECE = 2**20


class FileKind(NamedTuple):
    """One kind of file. The last count of its problem line is that of the rows."""

    pattern: str
    form: str
    tag: str
    fields: tuple[str, ...]
    noun: str


ARCS = FileKind(f"sp {COUNT} {COUNT}", "p sp NODES ARCS", "a", ("tail", "head", "length"), "arc")
COORDINATES = FileKind(f"aux sp co {COUNT}", "p aux sp co NODES", "v", ("node", "x", "y"), "node")


class Content(NamedTuple):
    """The declared number of nodes, and the rows."""

    nodes: int
    table: Table


def problem_line(text: str) -> re.Match[str] | None:
    """Find the line ``p ...``, which only comments may precede."""
    return _PROBLEM.match(text)


def scan_file(path: PathLike, kind: FileKind) -> Content | None:
    """Read a file without holding its text. None unless it is of this kind, with whole numbers."""
    return _scan(read_blocks(path, _OVERHEAD), os.fspath(path), kind)


def parse_text(text: str, name: str, kind: FileKind) -> Content:
    """Read a file's text, whatever its fields hold."""
    if not (header := _header(text, kind)):
        raise InputError(f"{name}: the first line after the comments must be {kind.form!r}")
    pieces = (text[at : at + _PIECE].encode(errors="replace") for at in range(0, len(text), _PIECE))
    if content := _scan(pieces, name, kind):
        return content
    counts, start = header
    table = _text_rows(text[start:], text.count("\n", 0, start), name, kind)
    check_rows(table, counts[-1], kind.noun)
    return Content(counts[0], table)


def _header(text: str, kind: FileKind) -> tuple[list[int], int] | None:
    """Return the problem line's counts, and where it ends."""
    line = problem_line(text)
    counts = line and re.fullmatch(kind.pattern, " ".join(line[1].lower().split()))
    return ([int(count) for count in counts.groups()], line.end()) if line and counts else None


def _scan(blocks: Iterable[bytes], name: str, kind: FileKind) -> Content | None:
    pieces = _whole_lines(blocks)
    first = next(pieces, b"")
    top = "" if b"\0" in first else first.decode("utf-8-sig", "replace")
    if not (header := _header(top, kind)):
        return None
    from lexrob.kernels import tagged_rows

    counts, start = header
    before = top.count("\n", 0, start)
    columns = [bytearray() for _ in range(len(kind.fields) + 1)]  # they grow without copying
    for piece in chain([top[start:].encode()], pieces):
        if not piece.endswith(b"\n"):
            return None
        text = np.frombuffer(piece, np.uint8)
        rows = np.empty((len(columns), np.count_nonzero(text == ord("\n"))), np.int64)
        if (count := tagged_rows(text, ord(kind.tag), rows)) < 0:
            _text_rows(decode(piece, name), before, name, kind)  # refuses a damaged line
            return None
        rows[-1, :count] += before + 1
        for column, values in zip(columns, rows, strict=True):
            column += values[:count].data
        before += rows.shape[1]
    *fields, lines = (np.frombuffer(column, np.int64) for column in columns)
    table = Table(name, list(kind.fields), list(fields), lines, row_word="line")
    check_rows(table, counts[-1], kind.noun)
    return Content(counts[0], table)


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut blocks after a line's end, which becomes LF. A line longer than a block is cut short."""
    rest = b""
    for block in blocks:
        text = rest + block
        end = text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -1) + 1
        if not end and len(text) > _PIECE:
            yield text
            return
        text, rest = text[:end], text[end:]
        if text:
            yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
    yield rest.replace(b"\r", b"\n") + b"\n"


def _text_rows(body: str, before: int, name: str, kind: FileKind) -> Table:
    return field_table(name, _untagged(body, before, name, kind.tag), kind.fields, ".")


def _untagged(body: str, before: int, name: str, tag: str) -> Iterator[NumberedRow]:
    for line, (first, *fields) in split_rows(body, ("c", "C")):
        if first.lower() != tag:
            raise InputError(
                f"{name}, line {before + line}: expected a line that starts with {tag!r} or 'c', "
                f"not with {first[:20]!r}"
            )
        yield before + line, fields
