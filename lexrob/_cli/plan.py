"""``lexrob plan``."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

from lexrob._api.options import Options, input_files, keywords
from lexrob._base.errors import InputError, InputWarning, require
from lexrob._base.files import whole_file
from lexrob._base.progress import Bar
from lexrob._cli.destination import Destination, check_output
from lexrob._cli.inputs import read_problem
from lexrob._cli.parameters import DemandPaths, NetworkPath, OutputPath, format_option, with_options
from lexrob._cli.streams import say, working
from lexrob._results.formats import RESULT

PICTURES = ("png", "svg", "pdf")
Picture = Annotated[
    str | None,
    typer.Option("--map", metavar="FILE", help="Draw who serves whom, as .png, .svg or .pdf."),
]


@with_options(
    "plans",
    "question",
    "problem",
    "network",
    "demand",
    top="List the N best plans.",
    time_limit="After this long, give the best plans found, marked as not proven.",
    objective="median (the default) or coverage; the others are for one facility only.",
    sites="Any node (the default), or a file's places.",
)
def plan(
    network: NetworkPath,
    demand: DemandPaths,
    output: OutputPath = None,
    format: Annotated[str | None, format_option(RESULT)] = None,
    picture: Picture = None,
    *,
    options: Options,
) -> None:
    """Choose several sites that open together."""
    if "facilities" not in options:
        raise InputError("say how many sites to open, as in --facilities 3")
    inputs = input_files(network, demand, options)
    destination = Destination(output, format, RESULT, inputs)
    kind = None if picture is None else _picture_format(picture, output, inputs)
    with working() as notes, Bar() as bar:
        from lexrob._api.plans import solve_plans

        # The problem's warnings are about single sites. The result has the notes that hold.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            problem = read_problem(network, demand, options, bar, destination)
        found = solve_plans(problem, options["facilities"], **keywords(options, "question"))
        notes += destination.untold(found.notes)
        if not found.proven:
            notes.append("the time ran out, so these plans are not proven to be the best")
    destination.write(found)
    if picture is not None:
        from matplotlib.figure import Figure

        from lexrob import plot

        figure = Figure((9, 9), dpi=150, layout="constrained")
        # A name may have letters that the font lacks, which is no reason for Python's warning.
        with warnings.catch_warnings(action="ignore"), whole_file(picture) as file:
            plot.network(problem, found, ax=figure.subplots())
            figure.savefig(file, format=kind, bbox_inches="tight")
        say(f"Wrote {picture}")


def _picture_format(path: str, output: str | None, inputs: list[str]) -> str:
    """Refuse a map that could not be written, before the work."""
    if (kind := Path(path).suffix.lower()[1:]) not in PICTURES:
        raise InputError(f"--map {path}: the suffix must be one of .{', .'.join(PICTURES)}")
    if output is not None and Path(output).resolve() == Path(path).resolve():
        raise InputError(f"--map and -o both name {path}")
    check_output(path, inputs)
    require("matplotlib", "plot", "--map")
    return kind
