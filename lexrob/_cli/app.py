"""The commands, and what their failures mean for the exit status."""

from collections.abc import Sequence
from typing import Annotated

import typer

from lexrob._base.errors import InputError
from lexrob._base.spelling import spelling
from lexrob._base.version import __version__
from lexrob._cli import batch, compiling, inspecting, plan, questions, report, scaling
from lexrob._cli.flags import flag
from lexrob._cli.streams import say

FAILED, BAD_INPUT = 1, 2

# Help in plain text: drawing it with Rich would take longer than the rest of the start-up.
app = typer.Typer(
    rich_markup_mode=None,
    add_completion=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(questions.solve)
app.command()(questions.shortlist)
app.command()(plan.plan)
app.command()(questions.interval)
app.command()(inspecting.inspect)
app.command()(questions.table)
app.command()(questions.compare)
app.command()(report.report)
app.command()(batch.batch)
app.command()(scaling.scaling)
app.command("compile")(compiling.compile_kernels)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"lexrob {__version__}")
        raise typer.Exit


@app.callback()
def _lexrob(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find where one facility, or several, should go on a network when demand is uncertain."""


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        with spelling(flag):
            typer.main.get_command(app).main(list(arguments), prog_name="lexrob")
    except SystemExit as end:
        return int(end.code or 0)
    except (InputError, TimeoutError) as error:
        say(f"error: {error}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except MemoryError:
        say("error: the memory ran out. Try fewer scenarios or a smaller network")
        return BAD_INPUT
    return 0
