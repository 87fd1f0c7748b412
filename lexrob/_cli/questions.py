"""The commands that read their input, ask it one question and write the answer."""

from typing import Annotated

import typer

from lexrob._api.options import Options, input_files, keywords, parse_count
from lexrob._base.errors import InputError
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination
from lexrob._cli.inputs import checked_network, own_places, read_problem
from lexrob._cli.parameters import (
    DemandPaths,
    Extra,
    NetworkPath,
    OutputPath,
    format_option,
    with_options,
)
from lexrob._cli.streams import say, working
from lexrob._results.formats import RESULT, SHORTLIST, TABULAR

CostsPath = Annotated[
    str,
    typer.Argument(
        metavar="COSTS", help="A table with a row for each alternative and a column a scenario."
    ),
]
Top = Annotated[str, typer.Option("--top", metavar="N", help="How many to list.")]
Low = Annotated[str, typer.Option("--low", metavar="COLUMN", help="Each place's least demand.")]
High = Annotated[str, typer.Option("--high", metavar="COLUMN", help="Each place's most demand.")]
At = Annotated[
    str | None,
    typer.Option("--at", metavar="PLACE", help="Give the regret of this node, candidate or X,Y."),
]
_SITING = "direction existing sites site_edges site_area site_where method threads time_limit"


@with_options("question", "problem", "network", "demand")
def solve(
    network: NetworkPath,
    demand: DemandPaths,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(RESULT)] = None,
    facilities: Annotated[str | None, typer.Option("--facilities", hidden=True)] = None,
    *,
    options: Options,
) -> None:
    """Find the robust sites on a network."""
    if facilities is not None:
        raise InputError("solve places one facility. With --facilities, run lexrob plan")
    destination = Destination(output, format, RESULT, input_files(network, demand, options))
    with working() as notes, Bar() as bar:
        problem = read_problem(network, demand, options, bar, destination)
        result = problem.solve(**keywords(options, "question"))
        notes += destination.untold(result.notes)
    destination.write(result)
    if output is not None and options.get("top", 1) > 1:
        say("These sites are in no order. To rank them, with their costs, run lexrob shortlist.")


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


@with_options(
    "alpha", "top", "criterion", "ranks", "scenarios", "sheet", "decimal", "blank_as_zero"
)
def table(
    costs: CostsPath,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(TABULAR)] = None,
    *,
    options: Options,
) -> None:
    """Find the robust rows of a cost table."""
    destination = Destination(output, format, TABULAR, [costs])
    with working() as notes:
        from lexrob._api.cost_table import CostTable
        from lexrob._readers.costs import read_costs

        read = read_costs(costs, **keywords(options, "demand"))
        alternatives = CostTable(read, **keywords(options, "problem"))
        result = alternatives.solve(**keywords(options, "question"))
        notes += result.notes
    destination.write(result)
