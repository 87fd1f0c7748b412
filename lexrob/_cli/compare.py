"""``lexrob compare``."""

from typing import TYPE_CHECKING, Annotated

import typer

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.errors import InputError
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination
from lexrob._cli.parameters import DemandPaths, NetworkPath, OutputPath, format_option, with_options
from lexrob._cli.streams import working
from lexrob._results.formats import TABULAR

if TYPE_CHECKING:
    from lexrob._api.problem import Problem

Extra = Annotated[
    list[str] | None,
    typer.Option(
        "--with",
        metavar="[NAME=]PLACE",
        help="Also show this node, candidate or X,Y, as in today=17. Repeatable.",
    ),
]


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
        from lexrob._api.job import open_network, pose
        from lexrob._model.scenario_notes import caveats

        bar("reading", 0, None)
        problem = pose(open_network(network, options), demand, options, bar)
        sites = compare(problem, own_places(problem, extra), **keywords(options, "comparison"))
        notes += destination.untold(caveats(sites.notes))
    destination.write(sites)


def own_places(problem: "Problem", extra: list[str] | None) -> dict[str, str]:
    """Name the places of ``--with``: as in NAME=PLACE, unless the whole text is a place."""
    from lexrob._api.problem import state_of

    state, places = state_of(problem), dict[str, str]()
    for text in extra or ():
        name, _, place = (part.strip() for part in text.partition("="))
        if state.data.node_labels.find([text])[0] >= 0:
            name, place = f"node {text}", text
        elif not (name and place) or text in state.candidates.names.values():
            name, place = f"place {text}", text
        if places.setdefault(name, place) != place:
            raise InputError(f"--with gives the name {name!r} to two places")
    return places
