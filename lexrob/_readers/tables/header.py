"""Column names: the words that have a meaning, and which row of a table holds them."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from typing import Any

from lexrob._readers.tables.numbers import is_number

SAMPLE = 80
"""How many rows are looked at to find the separator and the header."""

NODE_NAMES = ("node", "node_id", "osmid", "vertex", "vertex_id")
ID_NAMES = (*NODE_NAMES, "id", "zone", "zone_id", "taz", "row labels")
LONGITUDES = ("lon", "longitude", "lng", "long")
LATITUDES = ("lat", "latitude")
EASTINGS = ("x", "x_coord", "easting", "point_x", "loc_x")
NORTHINGS = ("y", "y_coord", "northing", "point_y", "loc_y")
LON_LAT = tuple(product(LONGITUDES, LATITUDES))
X_Y = tuple(zip(EASTINGS, NORTHINGS, strict=True))

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_FILLER = re.compile(r"[\s_\-]+")


def name_key(name: object) -> str:
    """Reduce a column name so that ``Node ID``, ``node_id`` and ``NodeId`` are the same."""
    return _FILLER.sub("", str(name)).casefold()


def words(name: object) -> str:
    """Write a name such as ``fromNode.ID2`` as words in lower case, without accents."""
    letters = (c for c in unicodedata.normalize("NFKD", str(name)) if not unicodedata.combining(c))
    return " ".join(_WORD.findall("".join(letters))).lower()


_ENDS = ("u", "v", "from", "to", "source", "target", "from_node_id", "to_node_id")
_OTHERS = ("length", "distance", "weight", "cost", "scenario", "lon", "lat", "x", "y", "site")
_TELLING = frozenset(map(name_key, (*ID_NAMES, *_ENDS, *_OTHERS, "longitude", "latitude")))


def named(names: Iterable[Hashable], wanted: Hashable) -> list[Hashable]:
    """Return the names equal to one, or else those that differ only in case and spacing."""
    names = list(names)
    exact = [name for name in names if name == wanted]
    return exact or [name for name in names if name_key(name) == name_key(wanted)]


def named_pair(names: Iterable[Hashable], pairs: Iterable[tuple[str, str]]) -> tuple[Any, ...]:
    """Return the first of some pairs of names that is present, as it is spelt; else ()."""
    names = list(names)
    for pair in pairs:
        found = [named(names, wanted) for wanted in pair]
        if all(found):
            return tuple(matches[0] for matches in found)
    return ()


def split_names(given: Any) -> list[Any]:
    """Return the names in an option: a list, or one text with commas. Anything else has none."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(",")]
    return list(given) if isinstance(given, Iterable) else []


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, list[str]]:
    """Return which of a table's first rows is the header, and its names. No row may be blank.

    Titles and export details fill fewer cells than the header, and data holds numbers. So the
    header is the first well-filled row, unless a later one is a fuller or likelier list of names.
    """
    body = rows[len(rows) // 2 :]
    width, fullest = max(map(len, body)), max(map(_filled, body))
    best, best_score = 0, (0, 0)
    for position, row in enumerate(rows[: SAMPLE // 2]):
        filled = _filled(row)
        if filled < best_score[0] or (best_score[1] and best_score[0] >= fullest):
            continue
        telling = telling_names(row)
        if not telling and (len(row) > width or 2 * filled <= fullest):
            continue
        score = (filled, telling)
        if score > best_score and (
            not best_score[0]
            or (telling and filled > best_score[0])
            or not any(map(is_number, row))
        ):
            best, best_score = position, score
    return best, [" ".join(cell.split()) for cell in rows[best]]


def telling_names(row: Sequence[str]) -> int:
    """Count the cells that are usual names of columns."""
    return sum(name_key(cell) in _TELLING for cell in row)


def _filled(row: Sequence[str]) -> int:
    """Count the cells in use. The first is free, since an index column has no name."""
    return 1 + sum(map(bool, row[1:]))
