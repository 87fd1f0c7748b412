"""Digests by which a later run sees whether an instance is still the same.

They are part of the folder's format: a change here makes every stored batch run again. So they
cover data and options, and never the wording of a message.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from itertools import chain, product
from typing import Any

import numpy as np

from lexrob._batch.copies import FileCopies, folder_prefix
from lexrob._model.network import NetworkData

_SCHEME = "2-"
"""Starts a fingerprint. Those of the first scheme have no such mark, and cover notes too."""


class NetworkDigest:
    """A network as it was read, which covers whatever files lay beside its own."""

    def __init__(self, data: NetworkData, source: Any) -> None:
        parts: list[Any] = [data.labels.values, data.u, data.v, data.length, data.keys, data.unit]
        if (geometry := data.geometry) is not None:
            parts += [geometry.xy, geometry.crs]
            if geometry.shapes is not None:
                parts += [geometry.shapes.starts, geometry.shapes.points]
        self._state = _fed(sha256(), chain([b"list of 2"], _pieces(parts)))
        self.folder = folder_prefix(source)
        self.known_notes: tuple[str, ...] = ()
        """The notes with which a fingerprint of the first scheme was last recognised."""

    def text(self, notes: tuple[str, ...] = ()) -> str:
        """Return ``digest([parts, notes])`` without going over the network again."""
        return _text(_fed(self._state.copy(), _pieces(notes)))


class Fingerprint:
    """All that an instance's result depends on."""

    def __init__(self, network: NetworkDigest, *rest: Any) -> None:
        self._network, self._rest = network, rest
        self.text = _SCHEME + self._digest()

    def matches(self, stored: str, result_notes: list[str]) -> bool:
        """Whether the result that was stored with a fingerprint is this instance's."""
        if stored.startswith(_SCHEME):
            return stored == self.text
        network = self._network
        for notes in chain(
            [network.known_notes], _first_scheme_notes(result_notes, network.folder)
        ):
            if stored == self._digest(notes):
                network.known_notes = notes
                return True
        return False

    def _digest(self, notes: tuple[str, ...] = ()) -> str:
        return digest([self._network.text(notes), *self._rest])


def _first_scheme_notes(result_notes: list[str], folder: str) -> Iterator[tuple[str, ...]]:
    """Yield each form in which the first scheme may have digested the network's notes.

    They are the first few of the result's notes, less the folder that the network lay in. That
    folder may have moved, so any text from the start of a word to a separator is tried as well.
    A wrong guess gives a digest that matches nothing.
    """
    yield ()
    folders = [folder, ""]
    for count, note in enumerate(result_notes, 1):
        starts = [word.start() for word in re.finditer(r"\S+", note)]
        ends = [separator.end() for separator in re.finditer(r"[/\\]", note)]
        folders += [note[start:end] for start, end in product(starts, ends) if start < end]
        first = result_notes[:count]
        yield from dict.fromkeys(tuple(text.replace(old, "") for text in first) for old in folders)


def digest(value: Any) -> str:
    """Digest nested lists and mappings of arrays, file copies, text and numbers."""
    return _text(_fed(sha256(), _pieces(value)))


def _fed(state: Any, pieces: Iterable[bytes]) -> Any:
    for piece in pieces:
        state.update(b"%d:" % len(piece))
        state.update(piece)
    return state


def _text(state: Any) -> str:
    return str(state.hexdigest()[:32])


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, FileCopies):
        value = value.contents
    if isinstance(value, Mapping):
        value = sorted(value.items(), key=lambda item: str(item[0]))
    if isinstance(value, list | tuple):
        yield b"list of %d" % len(value)
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "if":
        yield value.astype(f"<{value.dtype.kind}8", copy=False).tobytes()
    elif isinstance(value, bytes):
        yield value
    else:
        yield ascii(value.tolist() if isinstance(value, np.ndarray) else value).encode()
