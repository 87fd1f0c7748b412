"""``lexrob compare``."""

from typing import Annotated

from lexrob._api.options import Options, input_files, keywords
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
from lexrob._results.formats import TABULAR


@with_options("comparison", "problem", "network", "demand")
def compare(
    network: NetworkPath,
    demand: DemandPaths,
    extra: Extra = None,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(TABULAR)] = None,
    *,
    options: Options,
) -> None:
    """Show the site that each decision rule picks, side by side."""
    destination = Destination(output, format, TABULAR, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        from lexrob._api.compare import compare
        from lexrob._model.caveats import caveats

        problem = read_problem(network, demand, options, bar, destination)
        sites = compare(problem, own_places(problem, extra), **keywords(options, "comparison"))
        notes += destination.untold(caveats(sites.notes))
    destination.write(sites)
