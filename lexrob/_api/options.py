"""The options for reading and solving. Commands and manifest rows all take them from here.

An option that is not given is not passed on, so its default stays with the function that takes it.
"""

import csv
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from difflib import get_close_matches
from itertools import zip_longest
from numbers import Real
from typing import Any, NamedTuple

from lexrob._base.errors import InputError, check_choice
from lexrob._base.file_names import names_file, split_layer
from lexrob._base.spelling import SPELLER, bare, is_respelled, option, spelling
from lexrob._objectives import OBJECTIVES

Options = dict[str, Any]
Parser = Callable[[str, Any], Any]
"""Takes an option's name and its value: text as typed, or an object from JSON or Python."""


def parse_count(name: str, value: Any) -> int:
    """Take a whole number from 1."""
    number = _number(name, value)
    if number < 1 or not number.is_integer():
        raise InputError(f"{bare(name)} must be a whole number from 1, not {value!r}")
    return int(number)


def parse_seconds(name: str, value: Any) -> float:
    """Take a positive number."""
    if (number := _number(name, value)) <= 0:
        raise InputError(f"{bare(name)} must be more than 0 seconds, not {value!r}")
    return number


def _seed(name: str, value: Any) -> int:
    """Take a whole number from 0, with all its digits."""
    if digits := re.fullmatch(r"\s*(\d{1,100})(\.0*)?\s*", str(value)):
        return int(digits[1])
    raise InputError(f"{bare(name)} must be a whole number from 0, not {value!r}")


def _number(name: str, value: Any) -> float:
    try:
        number = float(value) if isinstance(value, str | Real) else math.nan
    except (ValueError, OverflowError):
        number = math.nan
    if math.isnan(number) or isinstance(value, bool):
        raise InputError(f"{bare(name)} must be a number, not {value!r}")
    return number


def _numbers(name: str, value: Any) -> Any:
    return [_number(name, part) for part in value.split(",")] if isinstance(value, str) else value


def _terms(name: str, value: Any) -> Any:
    """Take numbers, or a list of them for each scenario with semicolons between the lists."""
    if not isinstance(value, str) or ";" not in value:
        return [value] if isinstance(value, Real) else _numbers(name, value)
    lists = (_numbers(name, part) for part in value.split(";"))
    return list(map(list, zip_longest(*lists, fillvalue=0.0)))


def _names(name: str, value: Any) -> Any:
    """Split text at commas. A name that holds a comma stands in double quotes."""
    if not isinstance(value, str):
        return value
    try:
        return [part.strip() for part in next(csv.reader([value], skipinitialspace=True))]
    except csv.Error:
        raise InputError(f"{bare(name)} must be names with commas between them") from None


def _switch(name: str, value: Any) -> bool:
    word = str(value).lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{bare(name)} must be true or false, not {value!r}")
    return word in ("true", "yes", "1")


class Option(NamedTuple):
    """A keyword of the library, as a flag and as a column of a manifest."""

    name: str
    stage: str
    """What takes it: "network", "demand", "problem", "question", "plans" or "comparison"."""
    metavar: str
    """Empty for a switch."""
    help: str
    parse: Parser = lambda _, value: value


def _choice(name: str, value: Any) -> str:
    """Take one of the words in an option's metavar."""
    choices = _BY_NAME[name].metavar.split("|")
    word = option_name(value) if isinstance(value, str) else value
    check_choice(name, word if word in choices else value, choices)
    return str(word)


def _stage(stage: str, *options: tuple[Any, ...]) -> list[Option]:
    return [Option(name, stage, *rest) for name, *rest in options]


OPTIONS = [
    Option("facilities", "plans", "P", "How many new sites to open together.", parse_count),
    *_stage(
        "question",
        ("alpha", "A", "The tolerance: 45, or 60,45,45,30 by rank, or 5%, or 1.5x. Default: min."),
        ("top", "N", "Use the least alpha that admits N nodes, candidates or rows.", parse_count),
        ("time_limit", "SECONDS", "Give up solving after this long.", parse_seconds),
    ),
    *_stage(
        "comparison",
        ("probabilities", "P,P,...", "One for each scenario. Default: all equal.", _numbers),
        ("p", "P", "The p-robust site's relative regret. Default: the least possible.", _number),
        ("reliability", "R", "The share of scenarios that count. Default: 0.9.", _number),
    ),
    *_stage(
        "problem",
        ("criterion", "cost|regret|relative_regret", "Default: cost.", _choice),
        ("objective", "|".join(OBJECTIVES), "What a site's cost is. Default: median.", _choice),
        ("radius", "DISTANCE", "For coverage: how far a facility reaches.", _number),
        (
            "order_weights",
            "W,W,...",
            "For ordered: factors for the weighted trips, longest first. ; parts the scenarios.",
            _terms,
        ),
        (
            "direction",
            "ignore|to_site|from_site|round_trip",
            "Which way trips run on one-way streets. Default: ignore.",
            _choice,
        ),
        ("existing", "FILE|A,B,...|X,Y;X,Y;...", "Facilities that stay open: nodes or points."),
        ("sites", "network|nodes|FILE", "Any point (the default), nodes, or a file's places."),
        ("site_edges", "I,J,...", "Allow sites only on these edges, counted from 0."),
        ("site_area", "FILE", "Allow sites only in these polygons."),
        ("site_where", "NAME=A,B", "Allow sites only on edges with one of these values."),
        ("ranks", "K", "Count only the K worst ranks.", parse_count),
        ("scenario_lengths", "A,B,...", "Edge columns: the lengths in each scenario.", _names),
        ("method", "auto|sweep", "sweep is the paper's algorithm on every edge.", _choice),
        ("threads", "N", "Default: all CPUs.", parse_count),
    ),
    *_stage(
        "network",
        ("network_format", "FORMAT", "The network's format, if it is not recognised."),
        ("layer", "NAME", "The network's layer, in a file with several."),
        ("mode", "drive|walk|bike", "The ways of an OpenStreetMap file. Default: drive.", _choice),
        ("ends", "U,V", "The columns that hold the two ends of each edge.", _names),
        ("length", "NAME", "The column or attribute that is the length."),
        ("hops", "", "Count edges instead of lengths.", _switch),
        ("join", "DISTANCE", "Join lines that come this close.", _number),
        ("coordinates", "FILE", "The nodes' coordinates, if they are not beside the network."),
        ("crs", "CRS", "The network's coordinate system, such as EPSG:2263, or planar."),
        ("network_decimal", "MARK", "The network's decimal mark, if it is not the demand's."),
    ),
    *_stage(
        "demand",
        ("scenarios", "A,B,...", "Use only these scenarios."),
        ("node_column", "NAME", "The column of node ids."),
        ("point_columns", "X,Y", "The columns of coordinates, or one column of points.", _names),
        ("sheet", "NAME", "The worksheet to read."),
        ("demand_layer", "NAME", "The demand's layer, in a file with several."),
        ("decimal", "MARK", "The decimal mark of the tables: . or ,"),
        ("blank_as_zero", "", "Read blank cells as 0.", _switch),
        ("snap", "node|edge", "Where all points move to. Default: node.", _choice),
        ("max_snap", "DISTANCE", "The farthest that a point may move.", _number),
        ("largest_component", "", "Keep only the connected part with most demand.", _switch),
        ("group_by", "COLUMN", "The column that says which scenario a row belongs to."),
        ("period", "hour|weekday|month", "Group rows into scenarios by their date.", _choice),
        ("date_order", "dmy|mdy|ymd", "How to read dates like 01/02/2024.", _choice),
        ("weight", "COLUMN", "The column with each row's weight. Without one, rows count 1."),
        ("trip_end", "origin|destination|both", "Where a trip counts. Default: origin.", _choice),
        ("resample", "N", "Draw N Poisson scenarios from one scenario of counts.", parse_count),
        ("seed", "N", "The seed of those draws. Default: 0.", _seed),
    ),
]
_BY_NAME = {option.name: option for option in OPTIONS}
_KEYWORDS = {"network_decimal": "decimal", "demand_layer": "layer"}
"""Both readers have these keywords, so one of the two flags needs another name."""


def option_name(text: str) -> str:
    """Turn ``max-snap`` or ``Max snap`` into ``max_snap``."""
    return text.strip().lstrip("-").lower().replace("-", "_").replace(" ", "_")


def check_names(names: Iterable[Any]) -> None:
    """Refuse a name that is not an option of ``solve``."""
    known = [option.name for option in OPTIONS if option.stage != "comparison"]
    for name in names:
        if name not in known:
            close = get_close_matches(str(name), known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"there are {', '.join(known)}"
            raise InputError(f"{name!r} is not an option of solve; {hint}")


def parse_options(given: Mapping[str, Any]) -> Options:
    """Parse the options that have a value."""
    options = {
        name: _BY_NAME[name].parse(name, value)
        for name, value in given.items()
        if value is not None and value is not False
    }
    if "alpha" in options and "top" in options:
        raise InputError(f"give {option('alpha')} or {option('top')}, not both")
    return options


def of_stage(options: Options, *stages: str) -> Options:
    """Return the options that belong to some stages, in the order of `OPTIONS`."""
    names = (option.name for option in OPTIONS if option.stage in stages)
    return {name: options[name] for name in names if name in options}


def renaming(stage: str) -> AbstractContextManager[None]:
    """Make messages from a stage's function name each keyword as `OPTIONS` does."""
    names = {word: name for name, word in _KEYWORDS.items() if _BY_NAME[name].stage == stage}
    speller = SPELLER.get()
    return spelling(lambda word, value: speller(names.get(word, word), value))


def naming_readers(stage: str) -> AbstractContextManager[None]:
    """Make the messages of a call without the readers' keywords say which reader takes each.

    ``stage`` is for those that both readers have. Commands and manifests take every option.
    """

    def speller(word: str, value: object) -> str:
        home = _BY_NAME[word].stage if word in _BY_NAME else None
        home = stage if word in _KEYWORDS.values() else home
        spelled = plain(word, value)
        return f"read_{home}({spelled})" if home in ("network", "demand") else spelled

    plain = SPELLER.get()
    return nullcontext() if is_respelled() else spelling(speller)


def keywords(options: Options, stage: str) -> Options:
    """Return the keyword arguments for a stage's function."""
    return {_KEYWORDS.get(name, name): value for name, value in of_stage(options, stage).items()}


def is_path(value: object) -> bool:
    """Whether a value is a path."""
    return isinstance(value, str | os.PathLike)


def is_candidates_file(sites: object) -> bool:
    """Whether the value of ``sites`` names a file."""
    return is_path(sites) and sites not in ("network", "nodes")


FILE_OPTIONS: dict[str, Callable[[object], bool]] = {
    "sites": is_candidates_file,
    "existing": names_file,
    "site_area": is_path,
    "coordinates": is_path,
}
"""The options that can name a file, each with its test of whether a value does.

A batch resolves, copies and fingerprints these files, and no command overwrites one.
"""


def named_files(options: Options) -> Options:
    """Return the options whose values name files."""
    return {name: options[name] for name, test in FILE_OPTIONS.items() if test(options.get(name))}


def input_files(network: str, demand: list[str], options: Options) -> list[str]:
    """List the files that a command was told to read, without the layers that they name."""
    named = [network, *demand, *filter(None, named_files(options).values())]
    return [split_layer(path)[0] for path in named]
