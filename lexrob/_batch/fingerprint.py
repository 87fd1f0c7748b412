"""Digests by which a later run sees whether an instance is still the same.

They are part of the folder's format: a change here makes every stored batch run again.
"""

from collections.abc import Iterator, Mapping
from hashlib import sha256
from typing import Any

import numpy as np

from lexrob._batch.copies import Copies, folder_prefix
from lexrob._network import NetworkData


def network_fingerprint(data: NetworkData, source: Any) -> str:
    """Digest a network as it was read, which covers whatever files lay beside its own."""
    parts: list[Any] = [data.labels.values, data.u, data.v, data.length, data.keys, data.unit]
    if (geometry := data.geometry) is not None:
        parts += [geometry.xy, geometry.crs]
        if geometry.shapes is not None:
            parts += [geometry.shapes.starts, geometry.shapes.points]
    folder = folder_prefix(source)
    notes = [note.replace(folder, "") for note in data.notes]  # a batch may be moved
    return digest([parts, notes])


def digest(value: Any) -> str:
    """Digest nested lists and mappings of arrays, file copies, text and numbers."""
    found = sha256()
    for piece in _pieces(value):
        found.update(b"%d:" % len(piece))
        found.update(piece)
    return found.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, Copies):
        value = [copy.contents for copy in value.files]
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
