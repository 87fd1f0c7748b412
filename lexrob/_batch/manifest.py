"""A manifest: CSV or JSON Lines, one instance a row. It is indexed on disk, not held in memory."""

import codecs
import csv
import gzip
import json
import re
import sqlite3
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from lexrob._api.options import Options, check_names, is_candidates_file, of_stage, option_name
from lexrob._base.errors import InputError, some
from lexrob._batch.copies import check_is_file
from lexrob._readers.source import decode

Row = dict[str, Any]
LONGEST_LINE = 2**26
_OWN = ("id", "network", "demand")
_DEMAND_SEPARATOR = "|"
_TITLE_LINES = 20


class Manifest:
    """The rows of a manifest, checked for sound ids before any is solved."""

    def __init__(self, path: Path, defaults: Options) -> None:
        self._path, self._defaults, self._count = path, defaults, 0
        self._index = sqlite3.connect("")  # a temporary file, with a cache of 2 MB
        self._index.execute(
            "CREATE TABLE rows (line INTEGER PRIMARY KEY, id UNIQUE, network, kind, demand, row)"
        )
        try:
            for line, row in _rows(path):
                self._add(line, row)
        except BaseException:
            self.close()
            raise

    def __len__(self) -> int:
        return self._count

    def __contains__(self, key: object) -> bool:
        return bool(self._index.execute("SELECT 1 FROM rows WHERE id = ?", [key]).fetchone())

    def __iter__(self) -> Iterator[str]:
        """Yield each id's `id_key`, in the file's order."""
        return (key for (key,) in self._index.execute("SELECT id FROM rows ORDER BY line"))

    def instances(self) -> Iterator[Row]:
        """Yield the rows in an order that keeps together those that can share work."""
        rows = self._index.execute(
            """SELECT row FROM rows ORDER BY
                min(line) OVER (PARTITION BY network),
                min(line) OVER (PARTITION BY network, kind),
                min(line) OVER (PARTITION BY network, kind, demand),
                line"""
        )
        return (json.loads(row) for (row,) in rows)

    def close(self) -> None:
        """Drop the index."""
        self._index.close()

    def _add(self, line: int, row: Row) -> None:
        where = f"{self._path}, line {line}"
        if type(row.get("id")) not in (str, int) or row["id"] == "":
            raise InputError(f"{where}: each instance needs an id, as text or a whole number")
        row = self._completed(row)
        groups = (
            [row.get("network"), of_stage(row, "network"), row.get("decimal")],
            of_stage(row, "demand", "problem"),
            row.get("demand"),
        )
        key = id_key(row["id"])
        try:
            values = [line, key, *map(json.dumps, groups), json.dumps(row)]
            self._index.execute("INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?)", values)
        except sqlite3.IntegrityError:
            (first,) = self._index.execute("SELECT line FROM rows WHERE id = ?", [key]).fetchone()
            raise InputError(f"{where}: the id {row['id']!r} is on line {first} too") from None
        self._count += 1

    def _completed(self, row: Row) -> Row:
        """Make a row's paths relative to the manifest, and add the options it leaves open."""
        row = {name: value for name, value in row.items() if value not in (None, "")}
        for name in ("network", "demand", "coordinates", "sites"):
            if name in row and (name != "sites" or is_candidates_file(row[name])):
                row[name] = self._located(row[name], several=name == "demand")
        defaults = dict(self._defaults)
        for rivals in ({"alpha", "top"}, {"length", "hops"}):
            if rivals & row.keys():
                defaults = {name: value for name, value in defaults.items() if name not in rivals}
        return defaults | row

    def _located(self, value: Any, several: bool) -> Any:
        if several and isinstance(value, str) and _DEMAND_SEPARATOR in value:
            value = [part.strip() for part in value.split(_DEMAND_SEPARATOR)]
        if several and isinstance(value, list):
            return [self._located(part, several=False) for part in value]
        return str(self._path.parent / value) if isinstance(value, str) else value


def id_key(name: object) -> str:
    """Return the text by which an id is known. 7 and "7" are one id."""
    return json.dumps(str(name))


def _rows(path: Path) -> Iterator[tuple[int, Row]]:
    with closing(_lines(path)) as lines:
        for start, first in enumerate(lines, 1):
            if first.strip(" \t\r\n,;"):
                read = _json_rows if first.lstrip().startswith(("{", "[")) else _csv_rows
                yield from read(path, start, chain([first], lines))
                return
    raise InputError(f"{path}: the manifest is empty")


def _lines(path: Path) -> Generator[str, None, None]:
    """Yield the text a line at a time. The reader of tables would hold all of it in memory."""
    try:
        check_is_file(path)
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


def _json_rows(path: Path, start: int, lines: Iterator[str]) -> Iterator[tuple[int, Row]]:
    for line, text in enumerate(lines, start):
        if not text.strip():
            continue
        try:
            row = json.loads(text)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "it is too deeply nested or too long")
            raise InputError(f"{path}, line {line}: not a line of JSON: {cause}") from None
        if not isinstance(row, dict):
            raise InputError(f"{path}, line {line}: each line must hold one JSON object")
        yield line, {option_name(name): value for name, value in row.items() if _is_read(name)}


def _csv_rows(path: Path, start: int, lines: Iterator[str]) -> Iterator[tuple[int, Row]]:
    top = list(islice(lines, _TITLE_LINES))
    titles = next((n for n, text in enumerate(top) if _names_the_inputs(text)), 0)
    start, separator = start + titles, max(",;\t", key=top[titles].count)
    reader = csv.reader(
        chain(top[titles:], lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        names = _column_names(f"{path}, line {start}", next(reader))
        for cells in reader:
            line, cells = start - 1 + reader.line_num, [cell.strip() for cell in cells]
            if any(cell and not name for name, cell in zip_longest(names, cells)):
                raise InputError(
                    f"{path}, line {line}: there are more cells than named columns. "
                    f"Put quotes around a value that holds {separator!r}"
                )
            if any(cells):
                row = {n: cell for n, cell in zip(names, cells, strict=False) if _is_read(n)}
                yield line, _checked_alpha(f"{path}, line {line}", row, separator)
    except csv.Error as error:
        raise InputError(f"{path}, line {start - 1 + reader.line_num}: {error}") from None


def _names_the_inputs(line: str) -> bool:
    return {"network", "demand"} <= {
        cell.strip(' "') for cell in re.split("[,;\t\r\n]", line.lower())
    }


def _is_read(name: str) -> bool:
    """Whether a column or key counts. One that starts with # is the user's own."""
    return bool(name) and not name.startswith("#")


def _column_names(where: str, heading: list[str]) -> list[str]:
    names = [option_name(name) for name in heading]
    if missing := [name for name in _OWN if name not in names]:
        raise InputError(
            f"{where}: the header must name id, network and demand; {some(missing)} cannot be found"
        )
    if twice := {name for name in names if name and names.count(name) > 1}:
        raise InputError(f"{where}: the column {some(sorted(twice))} stands twice")
    try:
        check_names(name for name in names if _is_read(name) and name not in _OWN)
    except InputError as error:
        raise InputError(f"{where}: {error} (a column of remarks starts with #)") from None
    return names


def _checked_alpha(where: str, row: Row, separator: str) -> Row:
    """In a table with semicolons, "1,5" may be one and a half or an alpha for each of two ranks."""
    if separator != "," and row.get("alpha", "").count(",") == 1:
        first, second = row["alpha"].split(",")
        if "." not in row["alpha"] and not second.startswith(" "):
            raise InputError(
                f"{where}: the alpha {row['alpha']!r} can be read in two ways. Write "
                f"'{first}.{second}' for one number, or '{first}, {second}' for two ranks"
            )
    return row
