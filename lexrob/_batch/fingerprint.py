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

from lexrob._base.file_names import split_layer
from lexrob._batch.copies import FileCopies
from lexrob._model.network import NetworkData

_SCHEME = "2-"
"""Starts a fingerprint. Those of the first scheme have no such mark, and cover notes too."""


def network_state(data: NetworkData) -> Any:
    """Begin ``digest([network, notes])``. The network as read covers the files beside its own."""
    parts: list[Any] = [data.labels.values, data.u, data.v, data.length, data.keys, data.unit]
    if (geometry := data.geometry) is not None:
        parts += [geometry.xy, geometry.crs]
        if geometry.shapes is not None:
            parts += [geometry.shapes.starts, geometry.shapes.points]
    if (matrix := data.matrix) is not None:
        parts += [matrix.values, matrix.columns, matrix.attributes, matrix.entries]
    return _fed(sha256(), chain([b"list of 2"], _pieces(parts)))


class Fingerprint:
    """All that a result depends on. ``folder`` is where the network lies, and is not part of it."""

    def __init__(self, network_state: Any, folder: str, *rest: Any, limit: float = np.inf) -> None:
        self._network_state, self._folder, self._rest = network_state, folder, rest
        self.text = _SCHEME + self._digest(())
        self.unproven = f"{self.text} stopped at {limit!r} s"
        """For plans whose time ran out, which another time limit would change."""

    def matches(self, stored: str, result_notes: list[str]) -> bool:
        """Whether the result that was stored with a fingerprint is this instance's."""
        if stored.startswith(_SCHEME):
            return stored in (self.text, self.unproven)
        return stored in map(self._digest, _first_scheme_notes(result_notes, self._folder))

    def _digest(self, notes: tuple[str, ...]) -> str:
        return digest([digest(notes, self._network_state.copy()), *self._rest])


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


def digest(value: Any, state: Any = None) -> str:
    """Digest nested lists and mappings of arrays, file copies, text and numbers."""
    return str(_fed(state or sha256(), _pieces(value)).hexdigest()[:32])


def _fed(state: Any, pieces: Iterable[bytes]) -> Any:
    for piece in pieces:
        state.update(b"%d:" % len(piece))
        state.update(piece)
    return state


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, FileCopies):
        layers = [split_layer(path)[1] for path in value.paths]
        value = [value.contents, layers] if any(layers) else value.contents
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
