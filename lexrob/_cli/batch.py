"""``lexrob batch``."""

import time
import warnings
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
    from lexrob._batch.messages import Pool
    from lexrob._batch.run import Tally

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


@with_options("question", "problem", "network", "demand")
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
    from lexrob._batch.run import run_batch

    started = time.perf_counter()
    count = None if workers is None else parse_count("workers", workers)
    limit = None if timeout is None else parse_seconds("timeout", timeout)
    if count is not None and dask not in (None, "local"):
        raise InputError("--workers does not apply to a cluster that is already running")
    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as stack:
            rows = stack.enter_context(closing(Manifest(Path(manifest), options)))
            folder = stack.enter_context(open_folder(Path(out)))
            pool = stack.enter_context(closing(_pool(stack, count, dask, len(rows))))
            tally = run_batch(rows, folder, pool, limit, stack.enter_context(Bar()))
    except sqlite3.Error as error:
        raise InputError(f"cannot write the batch's temporary index: {error}") from None
    _report(tally, Path(out), time.perf_counter() - started)
    if tally.failed:
        raise typer.Exit(1)


def _pool(stack: ExitStack, workers: int | None, dask: str | None, instances: int) -> "Pool":
    from lexrob._base.limits import usable_cpus
    from lexrob._batch.local import LocalPool

    workers = max(min(workers or usable_cpus(), instances), 1)
    threads = max(usable_cpus() // workers, 1)
    if dask is None:
        return LocalPool(workers, threads, compile_notice())
    from lexrob._batch.cluster import DaskPool, connect

    client = stack.enter_context(connect(dask, workers, lambda: say("Waiting for a Dask worker.")))
    return DaskPool(client, threads if dask == "local" else 1)


def _report(tally: "Tally", folder: Path, seconds: float) -> None:
    from lexrob._batch.folder import RESULTS, SUMMARY

    for outcome in tally.first_failures:
        say(f"failed: {label(outcome.id)}: {outcome.error}")
    if tally.failed > len(tally.first_failures):
        say(f"failed: {tally.failed - len(tally.first_failures):,} more")
    if tally.with_notes:
        say(f"note: {SUMMARY} has notes on {counted(tally.with_notes, 'new result')}")
    show(
        f"{counted(tally.done, 'instance')} in {seconds:,.1f} s: {tally.solved:,} solved, "
        f"{tally.kept:,} already done, {tally.failed:,} failed.\n"
        f"See {folder / SUMMARY} and {folder / RESULTS}\n"
    )
