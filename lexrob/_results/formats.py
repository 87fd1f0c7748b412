"""The formats of files. The command line imports this at once, so it needs no NumPy."""

import os
from pathlib import Path

from lexrob._base.errors import InputError, require
from lexrob._base.files import whole_file, writing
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


def write(content: bytes, path: str | os.PathLike[str], format: str) -> None:
    """Write a whole file, in place of any old one."""
    with whole_file(path) as file:
        file.write(content)
    if format == "gpkg":
        # A GIS that has the old file open keeps a journal, which SQLite would apply to the new one.
        with writing(path):
            for journal in "wal", "shm", "journal":
                Path(f"{os.path.realpath(path)}-{journal}").unlink(missing_ok=True)
