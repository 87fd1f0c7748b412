"""What every kind of answer can do, given its words, its table and its places."""

import json
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from lexrob._base.errors import InputError
from lexrob._base.files import check_writable
from lexrob._results import formats, geojson
from lexrob._results.document import Document
from lexrob._results.features import Features, no_coordinates
from lexrob._results.rows import OutputTable, csv_lines, frame

Sheets = tuple[Mapping[str, OutputTable], Sequence[str]]
"""A workbook's tables by title, and the lines that explain them."""


class TabularAnswer(ABC):
    """An answer that prints, and that has a table. For JSON, a subclass adds ``to_dict``."""

    @abstractmethod
    def _document(self) -> Document: ...

    @abstractmethod
    def _rows(self) -> OutputTable: ...

    def _sheets(self) -> Sheets:
        return {"Sites": self._rows()}, ()

    def _formats(self) -> tuple[str, ...]:
        return formats.TABULAR

    def to_frame(self) -> Any:
        """Return the answer's table, which is that of its CSV file, as a pandas data frame.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> lexrob.Problem(*files).shortlist(2).to_frame()["node"].tolist()
        ['v1', 'v4']
        """
        return frame(self._rows())

    def to_file(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix.

        Parameters
        ----------
        path
            It ends in .txt, .csv or .xlsx. An answer with ``to_dict`` also takes .json, and one
            with places .geojson and .gpkg.

        Examples
        --------
        >>> import lexrob
        >>> files = "examples/paper/edges.csv", "examples/paper/demand.csv"
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     lexrob.solve(*files).to_file(path := pathlib.Path(folder, "sites.json"))
        ...     "alpha_min" in path.read_text()
        True
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"to_file takes the path of a file, not {path!r}")
        format = formats.format_of(path, self._formats())
        formats.check_libraries(format)
        check_writable(path)
        formats.write(content(self, format), path, format)

    def __repr__(self) -> str:
        return self._document().text()

    def _repr_html_(self) -> str:
        return self._document().html()


class MappedAnswer(TabularAnswer):
    """An answer that also has places on a network."""

    @abstractmethod
    def _features(self) -> Features | None:
        """Return None if the network has no coordinates."""

    def _formats(self) -> tuple[str, ...]:
        return formats.RESULT

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The places, as GeoJSON features in longitude and latitude."""
        if (features := self._features()) is None:
            raise no_coordinates("GeoJSON")
        return geojson.collection(features)


def content(answer: Any, format: str) -> bytes:
    """Return an answer's file. The writers that need an extra are imported only here."""
    if format == "xlsx":
        from lexrob._results.workbook import workbook

        return workbook(*answer._sheets())  # noqa: SLF001
    if format == "gpkg":
        from lexrob._results.geopackage import geopackage

        if (features := answer._features()) is None:  # noqa: SLF001
            raise no_coordinates("a GeoPackage")
        return geopackage(features)
    if format == "csv":
        text = "".join(csv_lines(answer._rows()))  # noqa: SLF001
    elif format == "text":
        text = f"{answer}\n"
    else:
        data = answer.to_dict() if format == "json" else answer.__geo_interface__
        text = json.dumps(data, allow_nan=False) + "\n"
    return text.encode(errors="backslashreplace")
