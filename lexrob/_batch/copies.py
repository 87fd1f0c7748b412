"""Input files as bytes, so that a worker needs no access to the disk that holds them."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from lexrob._base.errors import InputError
from lexrob._base.file_names import split_layer
from lexrob._readers.source import check_size, sidecars


class FileCopies(NamedTuple):
    """Files as they were when their instance was drawn."""

    paths: list[str]
    contents: list[dict[str, bytes]]
    """For each path, by file name: its own bytes, and those of the files that belong to it."""

    @classmethod
    def of(cls, paths: list[Any]) -> "FileCopies":
        """Read some files."""
        names = list(map(os.fspath, paths))
        return cls(names, [_contents(split_layer(name)[0]) for name in names])


class Unpacker:
    """Writes copies into a scratch folder, and remembers where they came from."""

    def __init__(self, scratch: str) -> None:
        self._scratch = scratch
        self._folders: dict[str, Path] = {}

    def write(self, copies: FileCopies) -> list[str]:
        """Return the paths of the new files. Those from one folder share a folder again."""
        written = []
        for path, contents in zip(copies.paths, copies.contents, strict=True):
            unused = Path(self._scratch, str(len(self._folders)))
            folder = self._folders.setdefault(folder_prefix(path), unused)
            folder.mkdir(exist_ok=True)
            for name, content in contents.items():
                (folder / name).write_bytes(content)
            written.append(str(folder / Path(path).name))
        return written

    def restore_paths(self, text: Any) -> Any:
        """Put the original paths back into a message or a label."""
        if isinstance(text, str):
            for original, folder in self._folders.items():
                text = text.replace(f"{folder}{os.sep}", original)
        return text


def folder_prefix(path: str | os.PathLike[str]) -> str:
    """Return what stands before the name in a path, exactly as it is written."""
    return os.fspath(path).rpartition(Path(path).name or os.curdir)[0]


def check_is_file(path: str | os.PathLike[str], or_folder: bool = False) -> None:
    """Refuse what is not an ordinary file. A pipe would hold up the whole batch."""
    if not Path(path).exists():
        raise InputError(f"{os.fspath(path)}: there is no such file")
    if not (Path(path).is_file() or (or_folder and Path(path).is_dir())):
        raise InputError(f"{os.fspath(path)}: a batch reads ordinary files only")


def _contents(path: str) -> dict[str, bytes]:
    try:
        check_is_file(path)
        parts = [Path(path), *(part for _, part in sidecars(Path(path)))]
        check_size(path, sum(part.stat().st_size for part in parts))
        return {part.name: part.read_bytes() for part in parts}
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
