"""The folder of a batch.

While a batch runs, ``results.jsonl`` is only appended to, and an id's last line counts. A line
that a crash cut short is dropped by the next run. At the end the file is replaced by one with a
line for each id.

No result is ever dropped. One that no longer counts goes to ``removed.jsonl`` before it leaves
``results.jsonl``, and one that counts again is appended to ``results.jsonl`` before it leaves
``removed.jsonl``. So a crash can only leave it in both, and the next run keeps one copy.
"""

import json
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lexrob._base.errors import InputError
from lexrob._base.files import PARTIAL, whole_file, write_text, writing
from lexrob._base.spelling import bare
from lexrob._batch.fingerprint import Fingerprint
from lexrob._batch.manifest import Manifest, id_key
from lexrob._batch.outcome import Outcome, is_proven
from lexrob._batch.summary import ANSWERED, COLUMNS, PLAN_COLUMNS, summary_row
from lexrob._results.rows import OutputTable, csv_lines
from lexrob._results.stored import check_version

FORMAT, VERSION = "lexrob.batch", 1
MARK, LOCK = "batch.json", ".lock"
RESULTS, SUMMARY, REMOVED = "results.jsonl", "summary.csv", "removed.jsonl"
SYNC_SECONDS = 1.0


@contextmanager
def open_folder(path: Path) -> Iterator["Folder"]:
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
    """The stored lines of a batch, with an index on disk in which an id's last row counts."""

    def __init__(self, path: Path) -> None:
        self._path, self._size, self._synced = path, 0, 0.0
        self.unproven = 0
        """How many instances have plans that are not proven, once the run has finished."""
        self._log = (path / RESULTS).open("ab", buffering=0)
        self._index = sqlite3.connect("")
        self._index.execute(
            "CREATE TABLE lines (id, fingerprint, file, start, UNIQUE (id, fingerprint))"
        )
        with suppress(FileNotFoundError), (path / REMOVED).open("rb") as file:
            for line in file:
                self._register(_parsed(line), REMOVED, file.tell() - len(line))
        with (path / RESULTS).open("rb") as file:
            for line in filter(lambda line: line.endswith(b"\n"), file):
                if record := _parsed(line):
                    self._register(record, RESULTS, self._size)
                self._size += len(line)
        self._log.truncate(self._size)

    def reuse(self, name: Any, fingerprint: Fingerprint) -> bool:
        """Make a stored result for these inputs the id's last line. Say whether there is one."""
        rows = self._rows(id_key(name))
        if rows and rows[0][:2] == (fingerprint.text, RESULTS):
            return True
        for row in sorted(rows, key=lambda row: row[0] != fingerprint.text):
            stored, file, start = row
            record = json.loads(line := self._read(file, start))
            if stored and fingerprint.matches(stored, record["result"]["notes"]):
                if row != rows[0] or file != RESULTS:
                    self._append(record, line)
                return True
        return False

    def store(self, outcome: Outcome, fingerprint: str | None) -> None:
        """Append an outcome. If the disk refuses, no part of it stays."""
        record: dict[str, Any] = {"id": outcome.id, "status": "error", "error": outcome.error}
        if outcome.result is not None:
            status = "ok" if is_proven(outcome) else "unproven"
            record = {"id": outcome.id, "status": status, "fingerprint": fingerprint}
            record["result"] = outcome.result.to_dict()
        self._append(record, json.dumps(record, allow_nan=False).encode() + b"\n")

    def finish(self, manifest: Manifest) -> None:
        """Leave one line for each of the manifest's ids, in its order, and write the summary."""
        results = self._path / RESULTS
        with writing(results):
            os.fsync(self._log.fileno())
            self._log.close()
            (self._path / SUMMARY).unlink(missing_ok=True)
            self._set_aside(manifest)
            with whole_file(results) as compacted:
                compacted.writelines(self._read(*self._rows(key)[0][1:]) for key in manifest)
        with whole_file(self._path / SUMMARY) as summary, results.open("rb") as log:
            has_plans = any("facilities" in row for row in manifest.instances())
            columns = COLUMNS + PLAN_COLUMNS if has_plans else COLUMNS
            rows = OutputTable(columns, map(self._summarised, log))
            summary.writelines(text.encode() for text in csv_lines(rows))

    def close(self) -> None:
        """Let go of the log and the index."""
        self._log.close()
        self._index.close()

    def _summarised(self, line: bytes) -> dict[str, Any]:
        row = summary_row(json.loads(line))
        self.unproven += row["status"] == "unproven"
        return row

    def _append(self, record: dict[str, Any], line: bytes) -> None:
        with writing(self._path / RESULTS):
            if not self._synced:
                (self._path / SUMMARY).unlink(missing_ok=True)  # it stands for a finished run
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
        self._register(record, RESULTS, self._size)
        self._size += len(line)

    def _register(self, record: dict[str, Any], file: str, start: int) -> None:
        """Index a line. An error has an empty fingerprint; any other removed line is kept."""
        about: tuple[str | None, str | None] = None, None
        if record.get("status") in ANSWERED:
            about = id_key(record["id"]), str(record.get("fingerprint"))
        elif file == RESULTS:
            about = id_key(record["id"]), ""
        self._index.execute("REPLACE INTO lines VALUES (?, ?, ?, ?)", [*about, file, start])

    def _rows(self, key: str) -> list[tuple[str, str, int]]:
        query = "SELECT fingerprint, file, start FROM lines WHERE id = ? ORDER BY rowid DESC"
        return self._index.execute(query, [key]).fetchall()

    def _read(self, file: str, start: int) -> bytes:
        with writing(self._path / file), (self._path / file).open("rb") as opened:
            opened.seek(start)
            return opened.readline().removesuffix(b"\n") + b"\n"  # an editor may drop the last

    def _set_aside(self, manifest: Manifest) -> None:
        """Keep each result that does not count now: its id, inputs or question may come back."""
        query = "SELECT id, file, start FROM lines WHERE fingerprint IS NOT '' ORDER BY rowid"
        lines = (
            self._read(file, start)
            for key, file, start in self._index.execute(query)
            if key not in manifest or self._rows(key)[0][1:] != (file, start)
        )
        if (first := next(lines, None)) is None:
            (self._path / REMOVED).unlink(missing_ok=True)
            return
        with whole_file(self._path / REMOVED) as removed:
            removed.write(first)
            removed.writelines(lines)
        with suppress(OSError), ExitStack() as stack:  # this renaming must reach the disk first
            stack.callback(os.close, descriptor := os.open(self._path, os.O_RDONLY))
            os.fsync(descriptor)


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


def _parsed(line: bytes) -> dict[str, Any]:
    """Return a stored line, which is empty if it is damaged."""
    try:
        record: dict[str, Any] = json.loads(line)
        summary_row(record)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
    return record
