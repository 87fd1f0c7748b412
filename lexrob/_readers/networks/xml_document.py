"""Parsing XML within the limits."""

import re
from abc import ABC, abstractmethod
from typing import NoReturn
from xml.parsers import expat

from lexrob._base.errors import InputError
from lexrob._base.limits import MAX_NESTING
from lexrob._readers.source import decode

_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]{,99}encoding=["'](?!utf)""", re.IGNORECASE)


class XmlDocument(ABC):
    """Takes the events of the parser. ``title`` names the format, and is its root's tag too."""

    def __init__(self, name: str, title: str) -> None:
        self.name, self._title = name, title
        self.text: list[str] = []
        """The text since the last element began."""
        self._depth = 0
        self._parser = expat.ParserCreate()

    def parse(self, content: bytes) -> None:
        """Read the document. Editors change a file's encoding, but leave it saying UTF-8."""
        source = content if _OTHER_ENCODING.match(content) else decode(content, self.name).lstrip()
        parser = self._parser
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler = self._opened
        parser.EndElementHandler = self._closed
        parser.CharacterDataHandler = self.text.append
        try:
            parser.Parse(source, True)
        except InputError:
            raise
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise InputError(f"{self.name} is cut short or is not valid XML: {error}") from None

    @abstractmethod
    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """Begin an element, whose tag has lost its prefix."""

    @abstractmethod
    def _end(self) -> None:
        """End the innermost element."""

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}, line {self._parser.CurrentLineNumber}: {cause}")

    def _doctype(self, name: str, system: str | None, public: str | None, inline: int) -> None:
        if inline:
            self.refuse("a DOCTYPE with declarations is refused, as its entities could expand")

    def _opened(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._depth >= MAX_NESTING:
            self.refuse(f"elements are nested more than {MAX_NESTING} levels deep")
        if not self._depth and tag != self._title.lower():
            self.refuse(
                f"this is XML, but not {self._title}: it starts with <{tag[:40]}>. "
                "Save the network as GraphML, or as a CSV file with the columns from,to,length"
            )
        self._depth += 1
        self.text.clear()
        self._start(tag, attributes)

    def _closed(self, _: str) -> None:
        self._depth -= 1
        self._end()
