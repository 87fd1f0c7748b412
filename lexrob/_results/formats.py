"""Answers as files. The command line imports this at once, so the writers are imported late."""

import json
import os
from pathlib import Path
from typing import Any

from lexrob._base.errors import InputError, require
from lexrob._base.files import check_writable, whole_file, writing
from lexrob._base.spelling import is_respelled, option

SUFFIXES = {
    ".txt": "text",
    ".json": "json",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".geojson": "geojson",
    ".gpkg": "gpkg",
}
TABULAR = ("text", "json", "csv", "xlsx")
MAPS = ("geojson", "gpkg")
BINARY = ("xlsx", "gpkg")
RESULT = (*TABULAR, *MAPS)
SHORTLIST = tuple(name for name in RESULT if name != "json")


def to_file(answer: Any, path: str | os.PathLike[str], formats: tuple[str, ...]) -> None:
    """Write an answer in the format that a path's suffix names."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"to_file takes the path of a file, not {path!r}")
    format = format_of(path, formats)
    check_libraries(format)
    check_writable(path)
    write(answer, path, format)


def format_of(path: str | os.PathLike[str], formats: tuple[str, ...]) -> str:
    """Return the format that a path's suffix names. Without a suffix, it is text."""
    suffix = Path(path).suffix.lower()
    if suffix and SUFFIXES.get(suffix) not in formats:
        known = ", ".join(suffix for suffix, name in SUFFIXES.items() if name in formats)
        way_out = f"; or name the {option('format')}" if is_respelled() else ""
        raise InputError(f"{path}: the suffix must be one of {known}{way_out}")
    return SUFFIXES.get(suffix, "text")


def check_libraries(format: str) -> None:
    """Refuse a format whose extra is not installed."""
    if format == "xlsx":
        require("openpyxl", "tables", "writing an Excel file")
    if format == "gpkg":
        for module in "pyogrio", "pyproj", "shapely":
            require(module, "geo", "writing a GeoPackage")


def write(answer: Any, path: str | os.PathLike[str], format: str) -> None:
    """Write a whole file, in place of any old one."""
    with whole_file(path) as file:
        file.write(_bytes(answer, format))
    if format == "gpkg":
        # A GIS that has the old file open keeps a journal, which SQLite would apply to the new one.
        with writing(path):
            for journal in "wal", "shm", "journal":
                Path(f"{os.path.realpath(path)}-{journal}").unlink(missing_ok=True)


def as_text(answer: Any, format: str) -> str:
    """Return an answer in a format that is not binary."""
    from lexrob._results.answers import rows_of
    from lexrob._results.rows import csv_lines

    if format == "csv":
        return "".join(csv_lines(rows_of(answer)))
    if format == "text":
        return f"{answer}\n"
    data = answer.to_dict() if format == "json" else answer.__geo_interface__
    return json.dumps(data, allow_nan=False) + "\n"


def _bytes(answer: Any, format: str) -> bytes:
    if format == "xlsx":
        from lexrob._results.workbook import workbook

        return workbook(answer)
    if format == "gpkg":
        from lexrob._results.geopackage import geopackage

        return geopackage(answer)
    return as_text(answer, format).encode(errors="backslashreplace")
