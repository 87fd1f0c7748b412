"""``lexrob report``."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.errors import InputError
from lexrob._base.files import write_text
from lexrob._base.progress import Bar
from lexrob._cli.compare import Extra, compared
from lexrob._cli.destination import check_output
from lexrob._cli.parameters import DemandPaths, NetworkPath, with_options
from lexrob._cli.streams import reader_may_leave, say, show, working

Page = Annotated[
    str, typer.Option("--output", "-o", metavar="FILE", help="The HTML file to write.")
]


@with_options("alpha", "top", "comparison", "problem", "network", "demand")
def report(
    network: NetworkPath,
    demand: DemandPaths,
    output: Page = "report.html",
    extra: Extra = None,
    *,
    options: Options,
) -> None:
    """Write a report with a map, as one HTML file that works offline."""
    if Path(output).suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"{output}: a report is HTML, so the suffix must be .html")
    inputs = input_files(network, demand, options)
    if output != "-":
        check_output(output, inputs)
    with working() as notes, Bar() as bar:
        from lexrob._api.job import open_network, pose
        from lexrob._report.page import plotting_library, report_html
        from lexrob._results.sentences import best_site

        plotting_library()  # a missing extra is told before the work
        bar("reading", 0, None)
        problem = pose(open_network(network, options), demand, options, bar)
        result = problem.solve(**keywords(options, "question"))
        sites = compared(problem, extra, options)
        names = [Path(path).resolve().name for path in (network, *demand)]
        shared = replace(result, notes=_without_folders(result.notes, inputs))
        page = report_html(problem, shared, sites, names)
        notes += result.notes
    if output == "-":
        show(page, "utf-8")
        return
    with reader_may_leave():
        write_text(output, page)
    say(f"{best_site(result)}\n\nWrote {output}")


def _without_folders(notes: Iterable[str], paths: Iterable[str]) -> tuple[str, ...]:
    """Leave the files' bare names in notes: a report is handed on, and paths can be private."""
    folders = {str(Path(path).parent) for path in paths} | set(map(os.path.dirname, paths))
    longest_first = sorted(folders - {""}, key=len, reverse=True)
    pattern = "|".join(re.escape(folder.rstrip(os.sep) + os.sep) for folder in longest_first)
    return tuple(re.sub(rf"(?<!\S)(?:{pattern})", "", note) for note in notes)
