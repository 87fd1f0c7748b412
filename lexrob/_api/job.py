"""From inputs and options to a `Problem`: the one route of commands and batches."""

from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexrob._api.network import Network, read_for
from lexrob._api.options import Options, is_candidates_file, is_path, keywords, renaming
from lexrob._base.errors import InputError
from lexrob._base.file_names import split_layer
from lexrob._base.spelling import bare

if TYPE_CHECKING:
    from lexrob._api.problem import Problem
    from lexrob._model.demand import Demand
    from lexrob._results.interval import IntervalResult


def open_network(source: Any, options: Options) -> Network:
    """Read a network, or take one that is given as an object."""
    reading, direction = keywords(options, "network"), options.get("direction", "ignore")
    if "decimal" in options and "decimal" not in reading and is_path(source):
        # The demand's decimal mark holds for the network too, unless its numbers rule that out.
        with suppress(InputError):
            lent = {"decimal": options["decimal"], "lent_decimal": True}
            return read_for(direction, source, **reading, **lent)
    with renaming("network") if "decimal" in reading else nullcontext():
        return read_for(direction, source, **reading)


def open_demand(network: Network, source: Any, options: Options) -> "Demand":
    """Read demand."""
    from lexrob._api.demand import read_demand

    direction = options.get("direction", "ignore")
    with renaming("demand"):
        return read_demand(source, network, **keywords(options, "demand"), direction=direction)


def pose(network: Network, demand: Any, options: Options, progress: Any = None) -> "Problem":
    """Make the problem that some options describe. ``demand`` is paths, or any weights."""
    from lexrob._api.problem import Problem

    settings = _settings(options)
    if are_paths(demand) or keywords(options, "demand"):
        demand = open_demand(network, demand, options)
    with renaming("problem"):
        return Problem(network, demand, progress=progress, **settings)


def solve_interval(
    network: Network, paths: Any, columns: tuple[str, str], at: Any, options: Options, progress: Any
) -> "IntervalResult":
    """Answer for the intervals between two columns of some files."""
    from lexrob._api.interval import regret_for
    from lexrob._api.interval_demand import from_columns

    settings = _settings(options) | keywords(options, "question")
    reading = keywords(options, "demand") | {"direction": options.get("direction", "ignore")}
    with renaming("demand"):
        demand = from_columns(network, paths, columns, **reading)
    with renaming("problem"):
        return regret_for(network, demand, at=at, progress=progress, **settings)


def _settings(options: Options) -> Options:
    """Return the keywords of `Problem`."""
    settings = keywords(options, "problem")
    if is_candidates_file(settings.get("sites")):
        sites = settings["sites"] = Path(settings["sites"])
        if not Path(split_layer(sites)[0]).exists():
            raise InputError(
                f"{bare('sites')} must be network, nodes or a file; there is no file {sites}"
            )
    return settings


def are_paths(demand: Any) -> bool:
    """Whether demand is a path or a list of paths."""
    if isinstance(demand, list | tuple):
        return bool(demand) and all(map(is_path, demand))
    return is_path(demand)
