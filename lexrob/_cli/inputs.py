"""How commands read a problem and the user's own places. The solver is imported only then."""

from typing import TYPE_CHECKING

from lexrob._api.options import Options
from lexrob._base.errors import InputError
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination

if TYPE_CHECKING:
    from lexrob._api.network import Network
    from lexrob._api.problem import Problem


def checked_network(
    path: str, options: Options, bar: Bar, destination: Destination | None = None
) -> "Network":
    """Read a network, and refuse at once one whose answer could not go to the destination."""
    from lexrob._api.job import open_network

    bar("reading", 0, None)
    network = open_network(path, options)
    if destination is not None:
        destination.check_network(network)
    return network


def read_problem(
    path: str, demand: list[str], options: Options, bar: Bar, destination: Destination | None = None
) -> "Problem":
    """Read a network as `checked_network` does, and then its demand."""
    from lexrob._api.job import pose

    return pose(checked_network(path, options, bar, destination), demand, options, bar)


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
