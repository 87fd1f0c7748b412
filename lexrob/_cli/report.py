"""``lexrob report``."""

from pathlib import Path
from typing import Annotated

import typer

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.files import write_text
from lexrob._base.progress import Bar
from lexrob._cli.destination import check_output
from lexrob._cli.inputs import own_places, read_problem
from lexrob._cli.parameters import DemandPaths, Extra, NetworkPath, with_options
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
    with working() as notes, Bar() as bar:
        from lexrob._report.page import plotting_library
        from lexrob._report.writing import check_page, compose
        from lexrob._results.sentences import best_site

        if output != "-":
            check_page(output)
            check_output(output, input_files(network, demand, options))
        plotting_library()  # a missing extra is told before the work
        problem = read_problem(network, demand, options, bar)
        names = [Path(path).resolve().name for path in (network, *demand)]
        asked = keywords(options, "question") | keywords(options, "comparison")
        page, result = compose(problem, names, own_places(problem, extra), **asked)
        notes += result.notes
    if output == "-":
        show(page, "utf-8")
        return
    with reader_may_leave():
        write_text(output, page)
    say(f"{best_site(result)}\n\nWrote {output}")
