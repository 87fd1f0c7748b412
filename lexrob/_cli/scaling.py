"""``lexrob scaling``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lexrob._api.options import parse_count
from lexrob._base.errors import MissingExtraError, check_choice
from lexrob._base.files import check_writable, whole_file, write_text, writing
from lexrob._base.progress import Bar
from lexrob._cli.streams import show, working

if TYPE_CHECKING:
    from lexrob._study.families import Study
    from lexrob._study.growth import Measurements

MEASUREMENTS, EXPONENTS = "measurements.csv", "exponents.csv"

OutFolder = Annotated[
    str, typer.Option("--out", metavar="DIR", help="The folder for tables and plots.")
]
Families = Annotated[
    list[str] | None,
    typer.Option(
        "--family",
        metavar="NAME",
        help="Random: tree, network. Built to be hard: crossing-tree, crossing, intervals, "
        "pseudonodes. Can be repeated. Default: all.",
    ),
]
Vary = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="n|m|q", help="Can be repeated. Default: each in turn."),
]
Sizes = Annotated[
    str | None,
    typer.Option("--sizes", metavar="A,B,C", help="Values of --vary. Default: four doublings."),
]
_HELD = "{}: held at this, or doubled from it. Default: the family's own."
NodeCount = Annotated[str | None, typer.Option("--n", metavar="N", help=_HELD.format("Nodes"))]
EdgeCount = Annotated[str | None, typer.Option("--m", metavar="M", help=_HELD.format("Edges"))]
ScenarioCount = Annotated[
    str | None, typer.Option("--q", metavar="Q", help=_HELD.format("Scenarios"))
]
Method = Annotated[str, typer.Option("--method", metavar="sweep|auto", help="What to measure.")]
Repeats = Annotated[str, typer.Option("--repeats", metavar="N", help="Instances of each size.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", min=0, help="The first one's seed.")]


def scaling(
    out: OutFolder = "scaling",
    family: Families = None,
    vary: Vary = None,
    sizes: Sizes = None,
    n: NodeCount = None,
    m: EdgeCount = None,
    q: ScenarioCount = None,
    method: Method = "sweep",
    repeats: Repeats = "2",
    seed: Seed = 0,
) -> None:
    """Measure how time and steps grow with n, m and q.

    Solves generated instances, and writes the measurements, the fitted exponents, and log-log
    plots against the paper's bounds. The defaults take about a minute.
    """
    from lexrob._study import tables
    from lexrob._study.families import plan

    check_choice("method", method, ("sweep", "auto"))
    given = {"n": n, "m": m, "q": q}.items()
    fixed = {name: parse_count(name, value) for name, value in given if value is not None}
    values = None if sizes is None else [parse_count("sizes", x) for x in sizes.split(",")]
    studies = plan(family or (), vary or (), values, **fixed)
    seeds, folder = range(seed, seed + parse_count("repeats", repeats)), Path(out)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    check_writable(folder / MEASUREMENTS)

    with working() as notes:
        outcomes = _run(studies, seeds, method)
        write_text(folder / MEASUREMENTS, tables.measurements_csv(outcomes, method))
        write_text(folder / EXPONENTS, tables.exponents_csv(outcomes, method))
        try:
            _plot(outcomes, method, folder)
        except MissingExtraError as error:
            notes.append(f"no plots were drawn. {error}")
        if method == "sweep":
            notes += [fault for outcome in outcomes for fault in outcome.faults()]
    show(
        "Exponents, with 95% confidence intervals. The paper's bounds are 1 in n and in m, and 3\n"
        f"in q, of which the sweep takes 2.\n\n{tables.exponents_text(outcomes)}\n"
        f"The files are in {folder.resolve()}\n"
    )


def _run(studies: "list[Study]", seeds: range, method: str) -> "list[Measurements]":
    from lexrob._study.growth import Measurements, runs_of

    outcomes = [Measurements(study, []) for study in studies]
    with Bar() as bar:
        for number, (study, runs) in enumerate(outcomes, 1):
            name, total = f"{study} ({number} of {len(studies)})", len(seeds) * len(study.sizes)
            for run in runs_of(study, seeds, method):
                runs.append(run)
                bar(name, len(runs), total)
    return outcomes


def _plot(outcomes: "list[Measurements]", method: str, folder: Path) -> None:
    from lexrob._study.plots import family_figure

    for name in dict.fromkeys(outcome.study.family.name for outcome in outcomes):
        figure = family_figure([o for o in outcomes if o.study.family.name == name], method)
        with whole_file(folder / f"{name}.png") as file:
            figure.savefig(file, format="png", dpi=120)
