"""``lexrob batch``."""

import math
import time
import warnings
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lexrob._api.options import Options, parse_count, parse_seconds
from lexrob._base.errors import InputError, counted
from lexrob._base.progress import Bar
from lexrob._base.words import label
from lexrob._cli.parameters import with_options
from lexrob._cli.streams import compile_notice, say, show

if TYPE_CHECKING:
    from lexrob._batch.outcome import Outcome
    from lexrob._batch.pool import WorkerPool

SHOWN_FAILURES = 5

ManifestPath = Annotated[
    str,
    typer.Argument(
        metavar="MANIFEST",
        help="CSV or JSON Lines, a row an instance: id, network, demand and options of solve.",
    ),
]
Out = Annotated[str, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
Workers = Annotated[
    str | None, typer.Option("--workers", metavar="N", help="Processes. Default: one for each CPU.")
]
Dask = Annotated[
    str | None,
    typer.Option("--dask", metavar="local|ADDRESS", help="Start a Dask cluster here, or join one."),
]
Timeout = Annotated[
    str | None,
    typer.Option("--timeout", metavar="SECONDS", help="Fail an instance that takes longer."),
]


@with_options("plans", "question", "problem", "network", "demand")
def batch(
    manifest: ManifestPath,
    out: Out,
    workers: Workers = None,
    dask: Dask = None,
    timeout: Timeout = None,
    *,
    options: Options,
) -> None:
    """Solve the instances of a manifest; run it again to resume.

    A second run does only what is missing, failed or changed. The options of solve apply to the
    rows that leave them blank.
    """
    import sqlite3

    from lexrob._batch.folder import open_folder
    from lexrob._batch.manifest import Manifest
    from lexrob._batch.many import run_batch

    started = time.perf_counter()
    count = None if workers is None else parse_count("workers", workers)
    limit = math.inf if timeout is None else parse_seconds("timeout", timeout)
    if count is not None and dask not in (None, "local"):
        raise InputError("--workers does not apply to a cluster that is already running")
    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as stack:
            rows = stack.enter_context(closing(Manifest(Path(manifest), options)))
            folder = stack.enter_context(open_folder(Path(out)))
            pool = stack.enter_context(closing(_pool(stack, count, dask, len(rows))))
            tally, progress = _Tally(), stack.enter_context(Bar())
            progress("instances", 0, len(rows))
            for outcome in stack.enter_context(closing(run_batch(rows, folder, pool, limit))):
                tally.add(outcome)
                progress("instances", tally.counts.total(), len(rows))
    except sqlite3.Error as error:
        raise InputError(f"cannot write the batch's temporary index: {error}") from None
    tally.report(Path(out), folder.unproven, time.perf_counter() - started)
    if tally.failures:
        raise typer.Exit(1)


def _pool(stack: ExitStack, workers: int | None, dask: str | None, instances: int) -> "WorkerPool":
    from lexrob._base.limits import usable_cpus
    from lexrob._batch.pool import WorkerPool

    workers = max(min(workers or usable_cpus(), instances), 1)
    threads = max(usable_cpus() // workers, 1)
    if dask is None:
        return WorkerPool(None, workers, threads, compile_notice())
    from lexrob._batch.cluster import DaskPool, connect

    client = stack.enter_context(connect(dask, workers, lambda: say("Waiting for a Dask worker.")))
    return DaskPool(client, threads if dask == "local" else 1)


class _Tally:
    """What a run has done, for the lines that it ends with."""

    def __init__(self) -> None:
        self.counts = Counter({"solved": 0, "already done": 0, "failed": 0})
        self.failures: list[str] = []
        self._with_notes = 0

    def add(self, outcome: "Outcome") -> None:
        if outcome.result is not None:
            self.counts["solved"] += 1
            self._with_notes += bool(outcome.result.notes)
        elif outcome.error is None:
            self.counts["already done"] += 1
        else:
            self.counts["failed"] += 1
            if len(self.failures) < SHOWN_FAILURES:
                self.failures.append(f"{label(outcome.id)}: {outcome.error}")

    def report(self, folder: Path, unproven: int, seconds: float) -> None:
        from lexrob._batch.folder import RESULTS, SUMMARY

        for failure in self.failures:
            say(f"failed: {failure}")
        if more := self.counts["failed"] - len(self.failures):
            say(f"failed: {more:,} more")
        if self._with_notes:
            say(f"note: {SUMMARY} has notes on {counted(self._with_notes, 'new result')}")
        counts = ", ".join(f"{count:,} {word}" for word, count in self.counts.items())
        if unproven:
            counts += f". The time ran out on {unproven:,}, whose plans are NOT PROVEN"
        show(
            f"{counted(self.counts.total(), 'instance')} in {seconds:,.1f} s: {counts}.\n"
            f"See {folder / SUMMARY} and {folder / RESULTS}\n"
        )
