"""The folder of a batch.

While a batch runs, ``results.jsonl`` is only appended to, and an id's last line counts. A line
that a crash cut short is dropped by the next run. At the end the file is replaced by one with a
line for each id.

No result is ever dropped. One that no longer counts goes to ``removed.jsonl`` before it leaves
``results.jsonl``, and one that counts again is appended to ``results.jsonl`` before it leaves
``removed.jsonl``. So a crash can only leave it in both, and the next run keeps one copy.
"""

from __future__ import annotations

import json
import os
import sqlite3
import time
from collections.abc import Container, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout

from lexrob._base.errors import InputError
from lexrob._base.files import PARTIAL, whole_file, write_text, writing
from lexrob._base.spelling import bare
from lexrob._batch.fingerprint import Fingerprint
from lexrob._batch.manifest import Manifest, id_key
from lexrob._batch.outcome import Outcome
from lexrob._batch.summary import summary_lines, summary_row
from lexrob._results.stored import check_version

FORMAT = "lexrob.batch"
VERSION = 1
MARK, LOCK = "batch.json", ".lock"
RESULTS, SUMMARY, REMOVED = "results.jsonl", "summary.csv", "removed.jsonl"
SYNC_SECONDS = 1.0

_INDEX = """
    CREATE TABLE last_lines (id PRIMARY KEY, start, size);
    CREATE TABLE results (id, fingerprint, notes, file, start, size, UNIQUE (id, fingerprint));
"""


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Take a folder for one run, making it if need be."""
    with ExitStack() as stack:
        with writing(path):
            if path.exists() and not path.is_dir():
                raise InputError(f"cannot write to {path}: it is not a folder")
            path.mkdir(parents=True, exist_ok=True)
            try:  # only the system's own kind of lock is released however this process ends
                lock = FileLock(path / LOCK, 0, fallback_to_soft=False, preserve_lock_file=True)
                stack.enter_context(lock)
            except Timeout:
                raise InputError(f"{path} is in use by another run of lexrob batch") from None
            _check_format(path)
            for leftover in path.glob(PARTIAL.format("*")):
                leftover.unlink()
            folder = stack.enter_context(closing(Folder(path)))
        yield folder


class Folder:
    """The stored lines of a batch, with an index that lies on disk."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._log = (path / RESULTS).open("ab", buffering=0)
        self._index = sqlite3.connect("")
        self._index.executescript(_INDEX)
        self._size = 0
        self._synced = 0.0
        with suppress(FileNotFoundError), (path / REMOVED).open("rb") as file:
            for line in file:
                self._register_result(_parsed(line), REMOVED, file.tell() - len(line), len(line))
        with (path / RESULTS).open("rb") as file:
            for line in file:
                if line.endswith(b"\n"):
                    self._register(_parsed(line), len(line))
        self._log.truncate(self._size)

    def reuse(self, name: Any, fingerprint: Fingerprint) -> bool:
        """Make a stored result for these inputs the id's last line. Say whether there is one."""
        key = id_key(name)
        query = """SELECT fingerprint, notes, file, start, size FROM results WHERE id = ?
            ORDER BY fingerprint = ? DESC, rowid DESC"""
        found = self._index.execute(query, [key, fingerprint.text]).fetchall()
        for stored, notes, file, start, size in found:
            if fingerprint.matches(stored, json.loads(notes)):
                if not self._is_last(key, file, start):
                    with writing(self.path / RESULTS):
                        line = self._read(file, start, size)
                    self._append(json.loads(line), line)
                return True
        return False

    def store(self, outcome: Outcome, fingerprint: str | None) -> None:
        """Append an outcome. If the disk refuses, no part of it stays."""
        record: dict[str, Any] = {"id": outcome.id, "status": "error", "error": outcome.error}
        if outcome.result is not None:
            record = {"id": outcome.id, "status": "ok", "fingerprint": fingerprint}
            record["result"] = outcome.result.to_dict()
        self._append(record, json.dumps(record, allow_nan=False).encode() + b"\n")

    def finish(self, manifest: Manifest) -> None:
        """Leave one line for each of the manifest's ids, in its order, and write the summary."""
        results = self.path / RESULTS
        with writing(results):
            os.fsync(self._log.fileno())
            self._log.close()
            (self.path / SUMMARY).unlink(missing_ok=True)
            self._set_aside(manifest)
            with whole_file(results) as compacted, results.open("rb") as log:
                compacted.writelines(_line(log, *self._last_line(key)) for key in manifest)
        with whole_file(self.path / SUMMARY) as summary, results.open("rb") as log:
            summary.writelines(summary_lines(map(json.loads, log)))

    def close(self) -> None:
        """Let go of the log and the index."""
        self._log.close()
        self._index.close()

    def _append(self, record: dict[str, Any], line: bytes) -> None:
        with writing(self.path / RESULTS):
            if not self._synced:
                (self.path / SUMMARY).unlink(missing_ok=True)  # it stands for a finished run
            self._write(line)
        self._register(record, len(line))

    def _write(self, line: bytes) -> None:
        try:
            rest = memoryview(line)
            while rest:
                rest = rest[self._log.write(rest) :]
            if time.monotonic() > self._synced + SYNC_SECONDS or not self._synced:
                os.fsync(self._log.fileno())
                self._synced = time.monotonic()
        except OSError:
            with suppress(OSError):
                self._log.truncate(self._size)
            raise

    def _register(self, record: dict[str, Any] | None, size: int) -> None:
        """Index the next line of the log."""
        if record is not None:
            values = [id_key(record["id"]), self._size, size]
            self._index.execute("REPLACE INTO last_lines VALUES (?, ?, ?)", values)
            if record["status"] == "ok":
                self._register_result(record, RESULTS, self._size, size)
        self._size += size

    def _register_result(
        self, record: dict[str, Any] | None, file: str, start: int, size: int
    ) -> None:
        """Index a line that must be kept. One that holds no result has no id, and is never used."""
        about: list[str | None] = [None, None, None]
        if record is not None and record["status"] == "ok":
            notes = json.dumps(record["result"]["notes"])
            about = [id_key(record["id"]), str(record.get("fingerprint")), notes]
        values = [*about, file, start, size]
        self._index.execute("REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?)", values)

    def _last_line(self, key: str) -> tuple[int, int]:
        query = "SELECT start, size FROM last_lines WHERE id = ?"
        start, size = self._index.execute(query, [key]).fetchone()
        return start, size

    def _is_last(self, key: str, file: str, start: int) -> bool:
        return file == RESULTS and start == self._last_line(key)[0]

    def _read(self, file: str, start: int, size: int) -> bytes:
        with (self.path / file).open("rb") as opened:
            return _line(opened, start, size)

    def _set_aside(self, wanted: Container[str]) -> None:
        """Keep each result that does not count now: its id, inputs or question may come back."""
        results = self._index.execute("SELECT id, file, start, size FROM results ORDER BY rowid")
        lines = (
            self._read(file, start, size)
            for key, file, start, size in results
            if not (self._is_last(key, file, start) and key in wanted)
        )
        if (first := next(lines, None)) is None:
            (self.path / REMOVED).unlink(missing_ok=True)
            return
        with whole_file(self.path / REMOVED) as removed:
            removed.writelines(chain([first], lines))
        _sync_names(self.path)


def _line(file: BinaryIO, start: int, size: int) -> bytes:
    file.seek(start)
    return file.read(size).removesuffix(b"\n") + b"\n"  # an editor may have dropped the last one


def _sync_names(folder: Path) -> None:
    """Put a renaming on the disk before the next one, where the system offers that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _check_format(path: Path) -> None:
    if not (path / MARK).exists():
        if taken := [name for name in (RESULTS, SUMMARY, REMOVED) if (path / name).exists()]:
            raise InputError(
                f"{path} holds {taken[0]} but no {MARK}, so it is not the folder of a batch. "
                f"Choose another with {bare('out')}"
            )
        write_text(path / MARK, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
    try:
        mark = json.loads((path / MARK).read_bytes())
    except (ValueError, RecursionError):
        mark = None
    if not isinstance(mark, dict) or mark.get("format") != FORMAT:
        raise InputError(f"{path / MARK} was not written by lexrob. Choose another folder")
    check_version(mark.get("version"), VERSION, f"the folder {path}")


def _parsed(line: bytes) -> dict[str, Any] | None:
    """Return a stored line, or None if it is damaged."""
    try:
        record: dict[str, Any] = json.loads(line)
        summary_row(record)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    return record
