"""A manifest: CSV or JSON Lines, one instance a row. It is indexed on disk, not held in memory."""

import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from lexrob._api.options import Options, check_names, named_files, of_stage, option_name
from lexrob._base.errors import InputError, some
from lexrob._batch.copies import check_is_file
from lexrob._readers.tables.stream import stream_lines, stream_rows

ManifestRow = dict[str, Any]
_OWN = ("id", "network", "demand")
_BETWEEN_FILES = re.compile(r"\|(?!layername=)", re.IGNORECASE)
_AMBIGUOUS = re.compile(r"([^,.]*),(?! )([^,.]*)")
"""In a table with semicolons, "1,5" may be one and a half or an alpha for each of two ranks."""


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

    def instances(self) -> Iterator[ManifestRow]:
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

    def _add(self, line: int, row: ManifestRow) -> None:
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

    def _completed(self, row: ManifestRow) -> ManifestRow:
        """Make a row's paths relative to the manifest, and add the options it leaves open."""
        row = {name: value for name, value in row.items() if value not in (None, "")}
        if isinstance(demand := row.get("demand"), str) and _BETWEEN_FILES.search(demand):
            row["demand"] = [part.strip() for part in _BETWEEN_FILES.split(demand)]
        for name in row.keys() & {"network", "demand", *named_files(row)}:
            several = name == "demand" and isinstance(row[name], list)
            row[name] = [*map(self._located, row[name])] if several else self._located(row[name])
        defaults = dict(self._defaults)
        for rivals in ({"alpha", "top"}, {"length", "hops"}):
            if rivals & row.keys():
                defaults = {name: value for name, value in defaults.items() if name not in rivals}
        return defaults | row

    def _located(self, value: Any) -> Any:
        return str(self._path.parent / value) if isinstance(value, str) else value


def id_key(name: object) -> str:
    """Return the text by which an id is known. 7 and "7" are one id."""
    return json.dumps(str(name))


def _rows(path: Path) -> Iterator[tuple[int, ManifestRow]]:
    check_is_file(path)
    with closing(stream_lines(path)) as lines:
        for start, first in enumerate(lines, 1):
            if first.strip(" \t\r\n,;"):
                read = _json_rows if first.lstrip().startswith(("{", "[")) else _csv_rows
                yield from read(path, start, chain([first], lines))
                return
    raise InputError(f"{path}: the manifest is empty")


def _json_rows(path: Path, start: int, lines: Iterator[str]) -> Iterator[tuple[int, ManifestRow]]:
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


def _csv_rows(path: Path, start: int, lines: Iterator[str]) -> Iterator[tuple[int, ManifestRow]]:
    rows = stream_rows(lines, str(path), start, {"network", "demand"})
    line, heading, separator = next(rows)
    names = _column_names(f"{path}, line {line}", heading)
    for line, cells, _ in rows:
        if any(cell and not name for name, cell in zip_longest(names, cells)):
            raise InputError(
                f"{path}, line {line}: there are more cells than named columns. "
                f"Put quotes around a value that holds {separator!r}"
            )
        row = {name: cell for name, cell in zip(names, cells, strict=False) if _is_read(name)}
        if separator != "," and (found := _AMBIGUOUS.fullmatch(row.get("alpha", ""))):
            raise InputError(
                f"{path}, line {line}: the alpha {found[0]!r} can be read in two ways. Write "
                f"'{found[1]}.{found[2]}' for one number, or '{found[1]}, {found[2]}' for two ranks"
            )
        if any(cells):
            yield line, row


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
