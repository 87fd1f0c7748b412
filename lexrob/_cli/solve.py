"""``lexrob solve``."""

from typing import Annotated

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.progress import Bar
from lexrob._cli.destination import TABULAR, Destination
from lexrob._cli.parameters import DemandPaths, NetworkPath, OutputPath, format_option, with_options
from lexrob._cli.streams import working

FORMATS = (*TABULAR, "geojson")


@with_options("question", "problem", "network", "demand")
def solve(
    network: NetworkPath,
    demand: DemandPaths,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(FORMATS)] = None,
    *,
    options: Options,
) -> None:
    """Find the robust sites on a network."""
    destination = Destination(output, format, FORMATS, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        from lexrob._api.job import open_network, pose
        from lexrob._results.result_rows import site_rows

        bar("reading", 0, None)
        streets = open_network(network, options)
        if destination.format == "geojson":
            from lexrob._api.network import data_of
            from lexrob._results.geojson import check_mappable

            check_mappable(data_of(streets).geometry)
        problem = pose(streets, demand, options, bar)
        result = problem.solve(**keywords(options, "question"))
        notes += result.notes
    destination.write(result, site_rows(result))
