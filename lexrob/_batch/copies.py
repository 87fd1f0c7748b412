"""Input files as bytes, so that a worker needs no access to the disk that holds them."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from lexrob._base.errors import InputError
from lexrob._readers.source import check_size, sidecars


class Copy(NamedTuple):
    """A file as it was when its instance was drawn."""

    path: str
    contents: dict[str, bytes]
    """By file name: its own, and those of the files that belong to it."""


class Copies(NamedTuple):
    """The files that stand in the place of a path, or of a list of paths."""

    files: list[Copy]

    @classmethod
    def of(cls, paths: list[str | os.PathLike[str]]) -> "Copies":
        """Read some files."""
        return cls([_copy(os.fspath(path)) for path in paths])


@contextmanager
def unpacked() -> Iterator[tuple[Callable[[Copies], list[str]], Callable[[str], str]]]:
    """Give two functions: one puts copies on this disk, one restores their paths in a message."""
    folders: dict[str, Path] = {}

    def unpack(copies: Copies) -> list[str]:
        paths = []
        for copy in copies.files:
            name = Path(copy.path).name
            folder = folders.setdefault(folder_prefix(copy.path), Path(scratch, str(len(folders))))
            folder.mkdir(exist_ok=True)
            for part, content in copy.contents.items():
                (folder / part).write_bytes(content)
            paths.append(str(folder / name))
        return paths

    def restore(message: str) -> str:
        for home, folder in folders.items():
            message = message.replace(f"{folder}{os.sep}", home)
        return message

    with TemporaryDirectory(prefix="lexrob-", ignore_cleanup_errors=True) as scratch:
        yield unpack, restore


def folder_prefix(path: str | os.PathLike[str]) -> str:
    """Return what stands before the name in a path, exactly as it is written."""
    return os.fspath(path).rpartition(Path(path).name or os.curdir)[0]


def check_is_file(path: str | os.PathLike[str], or_folder: bool = False) -> None:
    """Refuse what is not an ordinary file. A pipe would hold up the whole batch."""
    if not Path(path).exists():
        raise InputError(f"{os.fspath(path)}: there is no such file")
    if not (Path(path).is_file() or (or_folder and Path(path).is_dir())):
        raise InputError(f"{os.fspath(path)}: a batch reads ordinary files only")


def _copy(path: str) -> Copy:
    main = Path(path)
    try:
        check_is_file(path)
        parts = [main, *(part for _, part in sidecars(main))]
        check_size(path, sum(part.stat().st_size for part in parts))
        return Copy(path, {part.name: part.read_bytes() for part in parts})
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
