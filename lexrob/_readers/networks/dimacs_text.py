"""The lines of the 9th DIMACS Challenge's files: comments, a problem line, then tagged rows."""

import io
import re
from collections.abc import Iterator, Sequence

import numpy as np

from lexrob._base.errors import InputError
from lexrob._readers.networks.fields import COUNT, check_rows, field_table, split_rows
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.text import Row

_COMMENTS = r"(?:\s*+[cC].*+)*+\s*+"
_PROBLEM = re.compile(_COMMENTS + r"[pP][ \t]++(\w++[ \t].*+)")
_GAP = re.compile(_COMMENTS)


def problem_line(text: str) -> re.Match[str] | None:
    """Find the line ``p ...``, which only comments may precede."""
    return _PROBLEM.match(text)


def parse_arcs(text: str, name: str) -> tuple[int, Table]:
    """Read a .gr file: the declared number of nodes, and the arcs."""
    (nodes, arcs), start = _header(text, name, f"sp {COUNT} {COUNT}", "p sp NODES ARCS")
    table = _rows(text, start, name, "a", ("tail", "head", "length"))
    check_rows(table, arcs, "arc")
    return nodes, table


def parse_coordinates(text: str, name: str) -> Table:
    """Read a .co file."""
    (nodes,), start = _header(text, name, f"aux sp co {COUNT}", "p aux sp co NODES")
    table = _rows(text, start, name, "v", ("node", "x", "y"))
    check_rows(table, nodes, "node")
    return table


def _header(text: str, name: str, pattern: str, form: str) -> tuple[list[int], int]:
    """Return the problem line's counts, and where the first row starts."""
    line = problem_line(text)
    counts = line and re.fullmatch(pattern, " ".join(line[1].lower().split()))
    if not line or not counts:
        raise InputError(f"{name}: the first line after the comments must be {form!r}")
    gap = _GAP.match(text, line.end())
    return [int(count) for count in counts.groups()], (gap or line).end()


def _rows(text: str, start: int, name: str, tag: str, names: Sequence[str]) -> Table:
    body, before = text[start:], text.count("\n", 0, start)
    return _plain_rows(body, before, name, tag, names) or field_table(
        name, _untagged(body, before, name, tag), names, "."
    )


def _plain_rows(body: str, before: int, name: str, tag: str, names: Sequence[str]) -> Table | None:
    """Read at speed a body that has only rows of integers. None if it has anything else."""
    raw = body.encode(errors="replace")
    if not raw or raw.translate(None, b"0123456789- \t\n" + tag.encode()):
        return None
    layout = [("tag", "S2"), *((field, "i8") for field in names)]
    try:
        rows = np.loadtxt(io.BytesIO(raw), np.dtype(layout), comments=None, ndmin=1)
    except ValueError:
        return None
    if (rows["tag"] != tag.encode()).any() or len(rows) != raw.rstrip().count(b"\n") + 1:
        return None
    lines = np.arange(before + 1, before + 1 + len(rows))
    return Table(name, list(names), [rows[field] for field in names], lines, row_word="line")


def _untagged(body: str, before: int, name: str, tag: str) -> Iterator[Row]:
    for line, (first, *fields) in split_rows(body, ("c", "C")):
        if first.lower() != tag:
            raise InputError(
                f"{name}, line {before + line}: expected a line that starts with {tag!r} or 'c', "
                f"not with {first[:20]!r}"
            )
        yield before + line, fields
