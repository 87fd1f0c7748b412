"""Files that are written whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from lexrob._base.errors import InputError

PARTIAL = ".lexrob-{}.partial"


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file for writing. It takes its place only if the block ends without an error."""
    with writing(path):
        if is_stream(path):
            with Path(path).open("wb") as file:
                yield file
            return
        with _partial(path) as (partial, target):
            with partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, partial)
            partial.replace(target)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write a whole file in UTF-8."""
    with whole_file(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `whole_file` could not write, before any work is spent on it."""
    with writing(path):
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not Path(path).parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if not is_stream(path):
            with _partial(path) as (partial, _):
                partial.touch(exist_ok=False)


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether a path is a pipe or a device, which must be written to and not replaced."""
    named = Path(path).absolute().as_posix().startswith(("/dev/std", "/dev/fd/"))
    return named or (Path(path).exists() and not Path(path).is_file())


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn the system's refusal to write into a plain message."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def _partial(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """Name a scratch file beside the real target of a path, and leave none behind."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(PARTIAL.format(os.urandom(8).hex()))
    try:
        yield partial, target
    finally:
        with suppress(OSError):
            partial.unlink()
