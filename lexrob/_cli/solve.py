"""``lexrob solve``."""

from typing import Annotated

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination
from lexrob._cli.inputs import read_problem
from lexrob._cli.parameters import DemandPaths, NetworkPath, OutputPath, format_option, with_options
from lexrob._cli.streams import say, working
from lexrob._results.formats import RESULT


@with_options("question", "problem", "network", "demand")
def solve(
    network: NetworkPath,
    demand: DemandPaths,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(RESULT)] = None,
    *,
    options: Options,
) -> None:
    """Find the robust sites on a network."""
    destination = Destination(output, format, RESULT, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        problem = read_problem(network, demand, options, bar, destination)
        result = problem.solve(**keywords(options, "question"))
        notes += destination.untold(result.notes)
    destination.write(result)
    if output is not None and options.get("top", 1) > 1:
        say("These sites are in no order. To rank them, with their costs, run lexrob shortlist.")
