"""``lexrob interval``."""

from typing import Annotated

import typer

from lexrob._api.options import Options, input_files
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination
from lexrob._cli.inputs import checked_network
from lexrob._cli.parameters import DemandPaths, NetworkPath, OutputPath, format_option, with_options
from lexrob._cli.streams import working
from lexrob._results.formats import RESULT

Low = Annotated[str, typer.Option("--low", metavar="COLUMN", help="Each place's least demand.")]
High = Annotated[str, typer.Option("--high", metavar="COLUMN", help="Each place's most demand.")]
At = Annotated[
    str | None,
    typer.Option("--at", metavar="PLACE", help="Give the regret of this node, candidate or X,Y."),
]
_SITING = "direction existing sites site_edges site_area site_where method threads time_limit"


@with_options(*_SITING.split(), "network", "demand", without=("scenarios", "resample", "seed"))
def interval(
    network: NetworkPath,
    demand: DemandPaths,
    low: Low,
    high: High,
    at: At = None,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(RESULT)] = None,
    *,
    options: Options,
) -> None:
    """Find the minmax regret site for low and high estimates."""
    destination = Destination(output, format, RESULT, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        from lexrob._api.job import solve_interval

        streets = checked_network(network, options, bar, destination)
        found = solve_interval(streets, demand, (low, high), at, options, bar)
        notes += found.notes
    destination.write(found)
