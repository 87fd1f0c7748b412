"""Where an answer goes, and in which format."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexrob._base.errors import InputError, check_choice
from lexrob._base.files import check_writable, is_stream
from lexrob._cli.streams import reader_may_leave, say, show
from lexrob._results.formats import BINARY, MAPS, check_libraries, format_of, write

if TYPE_CHECKING:
    from lexrob._api.network import Network


class Destination:
    """Standard output or a file. It is checked when it is made, before the work."""

    def __init__(
        self, path: str | None, named: str | None, formats: tuple[str, ...], inputs: Iterable[Any]
    ) -> None:
        self._path = None if path == "-" else path
        self.format = format_of(self._path or "", formats) if named is None else named.lower()
        check_choice("format", self.format, formats)
        if self._path is not None:
            check_output(self._path, inputs)
        elif self.format in BINARY:
            raise InputError(
                f"{self.format} is not text, so it needs a file: -o sites.{self.format}"
            )
        check_libraries(self.format)

    def check_network(self, network: "Network") -> None:
        """Refuse a network that cannot be put on a map in this format."""
        if self.format not in MAPS:
            return
        from lexrob._api.network import data_of
        from lexrob._results.features import known_points
        from lexrob._results.geojson import check_mappable

        if self.format == "geojson":
            check_mappable(data_of(network).geometry)
        else:
            known_points(data_of(network).geometry, "a GeoPackage")

    def untold(self, notes: Sequence[str]) -> list[str]:
        """Return an answer's notes, without the caveats if `write` will show those in its text."""
        from lexrob._model.caveats import caveats

        shows_text = self._adds_words or (self._path is None and self.format == "text")
        shown = caveats(notes) if shows_text else []
        return [note for note in notes if note not in shown]

    @property
    def _adds_words(self) -> bool:
        return self._path is not None and self.format != "text" and not is_stream(self._path)

    def write(self, answer: Any) -> None:
        """Write an answer. When data goes to a file, the answer is also told in words."""
        from lexrob._results.answers import content

        data = content(answer, self.format)
        if self._path is None:
            show(data.decode(), None if self.format == "text" else "utf-8")
            return
        with reader_may_leave():
            write(data, self._path, self.format)
        if self._adds_words:
            say(f"{answer!r}\n\nWrote {self._path}")


def check_output(path: str, inputs: Iterable[Any]) -> None:
    """Refuse an output file that cannot be written, or that is one of the inputs."""
    check_writable(path)
    if is_stream(path) or not Path(path).exists():
        return
    for source in inputs:
        if isinstance(source, str) and Path(source).exists() and Path(path).samefile(source):
            raise InputError(f"cannot write {path}: it is one of the input files")
