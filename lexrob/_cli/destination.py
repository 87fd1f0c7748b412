"""Where an answer goes, and in which format."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lexrob._base.errors import InputError, check_choice
from lexrob._base.files import check_writable, is_stream, write_text
from lexrob._cli.streams import reader_may_leave, say, show
from lexrob._results.rows import Rows, csv_lines

SUFFIXES = {".txt": "text", ".json": "json", ".csv": "csv", ".geojson": "geojson"}
TABULAR = ("text", "json", "csv")


class Destination:
    """Standard output or a file. It is checked when it is made, before the work."""

    def __init__(
        self, path: str | None, named: str | None, formats: tuple[str, ...], inputs: Iterable[Any]
    ) -> None:
        self._path = None if path == "-" else path
        self.format = _format_of(self._path, formats) if named is None else named.lower()
        check_choice("format", self.format, formats)
        if self._path is not None:
            check_output(self._path, inputs)

    def write(self, answer: Any, rows: Rows) -> None:
        """Write an answer. When data goes to a file, the answer is also told in words."""
        text = self._written(answer, rows)
        if self._path is None:
            show(text, None if self.format == "text" else "utf-8")
            return
        with reader_may_leave():
            write_text(self._path, text)
        if self.format != "text" and not is_stream(self._path):
            say(f"{answer}\n\nWrote {self._path}")

    def _written(self, answer: Any, rows: Rows) -> str:
        if self.format == "csv":
            return "".join(csv_lines(rows))
        if self.format == "text":
            return f"{answer}\n"
        data = answer.to_dict() if self.format == "json" else answer.__geo_interface__
        return json.dumps(data, allow_nan=False) + "\n"


def check_output(path: str, inputs: Iterable[Any]) -> None:
    """Refuse an output file that cannot be written, or that is one of the inputs."""
    check_writable(path)
    if is_stream(path) or not Path(path).exists():
        return
    for source in inputs:
        if isinstance(source, str) and Path(source).exists() and Path(path).samefile(source):
            raise InputError(f"cannot write {path}: it is one of the input files")


def _format_of(path: str | None, formats: tuple[str, ...]) -> str:
    suffix = Path(path or "").suffix.lower()
    if suffix and SUFFIXES.get(suffix) not in formats:
        known = ", ".join(suffix for suffix, name in SUFFIXES.items() if name in formats)
        raise InputError(f"{path}: the suffix must be one of {known}; or name the --format")
    return SUFFIXES.get(suffix, "text")
