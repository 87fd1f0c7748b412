"""The folder of a batch.

While a batch runs, ``results.jsonl`` is only appended to, and an id's last line counts. A line
that a crash cut short is dropped by the next run. At the end the file is replaced by one with a
line for each id.
"""

from __future__ import annotations

import json
import os
import sqlite3
import sys
import time
from collections.abc import Container, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from lexrob._batch.manifest import id_key
from lexrob._batch.messages import Outcome
from lexrob._errors import InputError
from lexrob._output.files import PARTIAL, whole_file, write_text, writing
from lexrob._output.rows import Rows, csv_lines
from lexrob._output.stored import check_version

FORMAT = "lexrob.batch"
VERSION = 1
MARK, LOCK = "batch.json", ".lock"
RESULTS, SUMMARY, REMOVED = "results.jsonl", "summary.csv", "removed.jsonl"
SYNC_SECONDS = 1.0

_BEST = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y")
_COLUMNS = (
    *("id", "status", "alpha", "alpha_min", "minmax", "nodes", "segments", "length"),
    *(f"best_{name}" for name in _BEST),
    *("seconds", "notes", "error"),
)


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Take a folder for one run, making it if need be."""
    with ExitStack() as stack:
        with writing(path):
            if path.exists() and not path.is_dir():
                raise InputError(f"cannot write to {path}: it is not a folder")
            path.mkdir(parents=True, exist_ok=True)
            _lock(stack.enter_context((path / LOCK).open("ab")), path)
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
        self._index.execute("CREATE TABLE lines (id PRIMARY KEY, start, size, solved)")
        self._size = 0
        self._synced = 0.0
        with (path / RESULTS).open("rb") as file:
            for line in file:
                if line.endswith(b"\n"):
                    self._register(_parsed(line), len(line))
        self._log.truncate(self._size)

    def has(self, name: Any, fingerprint: str | None) -> bool:
        """Whether an id has a result for exactly these inputs."""
        query = "SELECT 1 FROM lines WHERE id = ? AND solved = ?"
        return bool(self._index.execute(query, [id_key(name), fingerprint]).fetchone())

    def store(self, outcome: Outcome, fingerprint: str | None) -> None:
        """Append an outcome. If the disk refuses, no part of it stays."""
        record: dict[str, Any] = {"id": outcome.id, "status": "error", "error": outcome.error}
        if outcome.result is not None:
            record = {"id": outcome.id, "status": "ok", "fingerprint": fingerprint}
            record["result"] = outcome.result.to_dict()
        line = json.dumps(record, allow_nan=False).encode() + b"\n"
        with writing(self.path / RESULTS):
            if not self._synced:
                (self.path / SUMMARY).unlink(missing_ok=True)  # it stands for a finished run
            self._append(line)
        self._register(record, len(line))

    def finish(self, keys: Iterable[str], wanted: Container[str]) -> None:
        """Leave one line for each key, in their order, and write the summary."""
        results = self.path / RESULTS
        with writing(results):
            os.fsync(self._log.fileno())
            self._log.close()
            self._set_aside(wanted)
            with whole_file(results) as compacted, results.open("rb") as log:
                compacted.writelines(self._line(log, key) for key in keys)
        with whole_file(self.path / SUMMARY) as summary, results.open("rb") as log:
            rows = Rows(_COLUMNS, (_summary_row(json.loads(line)) for line in log))
            summary.writelines(text.encode() for text in csv_lines(rows))

    def close(self) -> None:
        """Let go of the log and the index."""
        self._log.close()
        self._index.close()

    def _append(self, line: bytes) -> None:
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
        if record is not None:
            solved = str(record.get("fingerprint")) if record["status"] == "ok" else None
            values = [id_key(record["id"]), self._size, size, solved]
            self._index.execute("REPLACE INTO lines VALUES (?, ?, ?, ?)", values)
        self._size += size

    def _line(self, log: BinaryIO, key: str) -> bytes:
        query = "SELECT start, size FROM lines WHERE id = ?"
        start, size = self._index.execute(query, [key]).fetchone()
        log.seek(start)
        return log.read(size)

    def _set_aside(self, wanted: Container[str]) -> None:
        """Keep the results of ids that left the manifest: it may have been the wrong manifest."""
        solved = self._index.execute("SELECT id FROM lines WHERE solved NOT NULL ORDER BY start")
        gone = (key for (key,) in solved if key not in wanted)
        if (first := next(gone, None)) is None:
            return
        removed = self.path / REMOVED
        with whole_file(removed) as file, (self.path / RESULTS).open("rb") as log:
            with suppress(FileNotFoundError), removed.open("rb") as earlier:
                file.writelines(earlier)
            file.write(self._line(log, first))
            file.writelines(self._line(log, key) for key in gone)


def _lock(file: BinaryIO, path: Path) -> None:
    """Take a lock that the system releases however this process ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"{path} is in use by another run of lexrob batch") from None


def _check_format(path: Path) -> None:
    if not (path / MARK).exists():
        if taken := [name for name in (RESULTS, SUMMARY, REMOVED) if (path / name).exists()]:
            raise InputError(
                f"{path} holds {taken[0]} but no {MARK}, so it is not the folder of a batch. "
                "Choose another with --out"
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
        _summary_row(record)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    return record


def _summary_row(record: dict[str, Any]) -> dict[str, Any]:
    if record["status"] != "ok":
        return {name: record[name] for name in ("id", "status", "error")}
    result, alpha = record["result"], record["result"]["alpha"]
    return {
        "id": record["id"],
        "status": "ok",
        "alpha": ",".join(map(str, alpha)) if isinstance(alpha, list) else alpha,
        "alpha_min": result["alpha_min"],
        "minmax": result["ideal"][0],
        "nodes": len(result["nodes"]),
        "segments": len(result["segments"]),
        "length": result["length"],
        **{f"best_{name}": result["best"][name] for name in _BEST},
        "seconds": round(sum(result["stats"]["seconds"].values()), 6),
        "notes": " | ".join(result["notes"]),
    }
