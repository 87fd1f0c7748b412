"""``lexrob shortlist``."""

from typing import Annotated

import typer

from lexrob._api.options import Options, input_files, parse_count
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination
from lexrob._cli.inputs import own_places, read_problem
from lexrob._cli.parameters import (
    DemandPaths,
    Extra,
    NetworkPath,
    OutputPath,
    format_option,
    with_options,
)
from lexrob._cli.streams import working
from lexrob._results.formats import SHORTLIST

Top = Annotated[str, typer.Option("--top", metavar="N", help="How many to list.")]


@with_options("problem", "network", "demand")
def shortlist(
    network: NetworkPath,
    demand: DemandPaths,
    top: Top = "10",
    extra: Extra = None,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(SHORTLIST)] = None,
    *,
    options: Options,
) -> None:
    """Rank the best nodes or candidates, with each one's costs."""
    count = parse_count("top", top)
    destination = Destination(output, format, SHORTLIST, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        from lexrob._results.shortlist import ranking_of

        problem = read_problem(network, demand, options, bar, destination)
        ranked = problem.shortlist(count, extra=own_places(problem, extra))
        notes += destination.untold(ranking_of(ranked).result.notes)
    destination.write(ranked)
