"""The bytes or the text of an input file, within the limits."""

import bz2
import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lexrob._base.errors import InputError
from lexrob._base.evidence import record_file
from lexrob._base.limits import MAX_FILE_BYTES, MAX_PACKING, READING_OVERHEAD, memory_limit

PathLike = str | os.PathLike[str]

_BLOCK = 2**20
_PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9]1AY&SY)")
_HARMLESS = 2**25
"""A file may unpack to this many bytes however well it was packed."""
_SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike) -> bytes:
    """Return what a file holds, unpacked if it is gzip or bzip2, whatever its name."""
    name = os.fspath(path)
    with _opened(path) as file:
        check_size(name, os.fstat(file.fileno()).st_size)
        data = b"".join(_blocks(name, file))  # a pipe has no size beforehand
    packing = _packing(data)
    return _unpack(name, data, packing) if packing else data


def read_blocks(path: PathLike, overhead: int) -> Iterator[bytes]:
    """Yield what `read_bytes` returns, a block at a time. Nothing for a pipe, which is read once.

    ``overhead`` is the memory that the caller needs for each byte.
    """
    if not os.path.isfile(name := os.fspath(path)):  # noqa: PTH113 (it takes any name)
        return
    with _opened(path) as file:
        if not (packing := _packing(file.peek())):
            yield from _blocks(name, file, overhead=overhead)
            return
        with _unpacking(name, file, packing) as unpacked:
            yield from _blocks(name, unpacked, 0, os.fstat(file.fileno()).st_size, overhead)


def first_bytes(path: Path) -> bytes:
    """Return a regular file's first bytes. A pipe is left unread."""
    with suppress(OSError, ValueError):  # whoever reads it reports the cause
        if path.is_file():
            with path.open("rb") as file:
                return file.read(64)
    return b""


def read_text(path: PathLike) -> str:
    """Return a file's text, as `decode` gives it."""
    return decode(read_bytes(path), os.fspath(path))


def decode(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252. No byte-order mark is left; lines end in LF."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding or data.startswith(codecs.BOM_UTF8):
            raise InputError(
                f"{name}: damaged or cut short at byte {error.start:,}: not valid {error.encoding}"
            ) from None
        text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def sidecars(path: Path, kind: str | None = None) -> Iterator[tuple[str, Path]]:
    """Yield the files that belong to a Shapefile or a GeoPackage, each with its plain suffix.

    ``kind`` is the suffix that the file should have; by default, its own.
    """
    unzipped = Path(path.name.removesuffix(".gz"))
    for suffix in _SIDECARS.get(kind or unzipped.suffix.lower(), ()):
        for spelt in suffix, suffix.upper(), f"{suffix}.gz":
            if (part := path.with_name(unzipped.stem + spelt)).is_file():
                yield suffix, part


def check_size(
    name: str, size: int, packed: int | None = None, overhead: int = READING_OVERHEAD
) -> None:
    """Refuse content that is too large, or that unpacks from suspiciously few ``packed`` bytes."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: holds more than the limit of {MAX_FILE_BYTES:,} bytes")
    if packed is not None and size > max(_HARMLESS, MAX_PACKING * packed):
        raise InputError(
            f"{name}: unpacks to more than {MAX_PACKING} times its size, which is the limit. "
            "If you trust the file, unpack it first"
        )
    if size > _BLOCK and size * overhead > (memory := memory_limit()):
        raise InputError(
            f"{name}: holds more than {memory / overhead / 1e6:,.0f} MB, the limit "
            f"for a process that can have {memory / 1e9:,.1f} GB of memory"
        )


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _blocks(
    name: str,
    file: io.BufferedIOBase,
    size: int = 0,
    packed: int | None = None,
    overhead: int = READING_OVERHEAD,
) -> Iterator[bytes]:
    """Yield the rest of a file, of which ``size`` bytes are read, while it is within the limits."""
    while block := file.read(_BLOCK):
        size += len(block)
        check_size(name, size, packed, overhead)
        yield block


def _packing(start: bytes) -> str | None:
    return found.lastgroup if (found := _PACKED.match(start)) else None


def _unpack(name: str, data: bytes, packing: str) -> bytes:
    with _unpacking(name, io.BytesIO(data), packing) as file:
        start = file.read(_HARMLESS)
        if len(start) < _HARMLESS:
            return start
        # Measure before keeping anything more, so that a bomb costs no memory.
        rest = sum(map(len, _blocks(name, file, len(start), len(data))))
        file.seek(0)
        return file.read(len(start) + rest)


@contextmanager
def _opened(path: PathLike) -> Iterator[io.BufferedReader]:
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            record_file(name)
            yield file
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file") from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if Path(path).is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{name}: cannot be read as a file: {cause}") from None


@contextmanager
def _unpacking(name: str, packed: io.BufferedIOBase, packing: str) -> Iterator[io.BufferedIOBase]:
    try:
        with gzip.GzipFile(fileobj=packed) if packing == "gzip" else bz2.BZ2File(packed) as file:
            yield file
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the {packing} file is damaged or cut short: {error}") from None
