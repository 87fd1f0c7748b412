"""The arguments and options that commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from lexrob._api.options import OPTIONS, Option, named_files, parse_options
from lexrob._base.errors import InputError
from lexrob._cli.flags import flag

Command = Callable[..., None]
_SEPARATORS = {"existing": ";", "site_edges": ",", "site_where": ";", "site_area": ""}
"""The flags whose values add up when they are repeated, each with the text that joins them."""

NetworkPath = Annotated[
    str,
    typer.Argument(
        metavar="NETWORK",
        help="An edge table, a line layer, an OpenStreetMap extract, a graph or a distance matrix.",
    ),
]
DemandPaths = Annotated[
    list[str],
    typer.Argument(
        metavar="DEMAND",
        help="Demand by node or by point, in a table or a layer; or TNTP trip tables.",
    ),
]
Extra = Annotated[
    list[str] | None,
    typer.Option(
        "--with",
        metavar="[NAME=]PLACE",
        help="Also show this node, candidate or X,Y, as in today=17. Repeatable.",
    ),
]
OutputPath = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write to a file, whose suffix picks the format."
    ),
]


def format_option(formats: tuple[str, ...]) -> Any:
    """Declare ``--format``."""
    return typer.Option("--format", metavar="|".join(formats), help="Default: text.")


def with_options(
    *wanted: str, without: tuple[str, ...] = (), **helps: str
) -> Callable[[Command], Command]:
    """Give a command flags from `OPTIONS`, chosen by stage or by name.

    The command's keyword ``options`` receives those that were given, parsed. ``helps`` replace
    the help of those that mean something else in this command.
    """
    chosen = [o for o in OPTIONS if {o.stage, o.name} & {*wanted} and o.name not in without]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def parsing(**arguments: Any) -> None:
            given = {option.name: arguments.pop(option.name) for option in chosen}
            given |= {name: _joined(name, given[name]) for name in _SEPARATORS if name in given}
            command(**arguments, options=parse_options(given))

        own = signature(command)
        parameters = [p for p in own.parameters.values() if p.name != "options"]
        parameters += (_parameter(o._replace(help=helps.get(o.name, o.help))) for o in chosen)
        parsing.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
        parsing.__annotations__ = {p.name: p.annotation for p in parameters}
        return parsing

    return decorate


def _joined(name: str, values: list[str] | None) -> str | None:
    """Make one value of a repeated flag's."""
    if not values:
        return None
    if len(values) > 1 and any(named_files({name: value}) for value in values):
        raise InputError(f"{flag(name)} cannot be repeated with a file; put everything in one file")
    return _SEPARATORS[name].join(values)


def _parameter(option: Option) -> Parameter:
    """Take every value as text, so that flags and manifests are parsed by the same code."""
    declared = typer.Option(flag(option.name), metavar=option.metavar or None, help=option.help)
    text = list[str] if option.name in _SEPARATORS else str
    kind, default = (text | None, None) if option.metavar else (bool, False)
    annotation = Annotated[kind, declared]  # type: ignore[valid-type]
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
