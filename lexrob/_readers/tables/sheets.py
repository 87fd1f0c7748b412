"""Which sheet of a workbook to read, when the user names none."""

import re
from collections.abc import Mapping

from lexrob._readers.tables.ends import Likelihood, end_coordinates, end_names
from lexrob._readers.tables.header import (
    ID_NAMES,
    LON_LAT,
    X_Y,
    find_header,
    name_key,
    named_pair,
    telling_names,
)

_TITLES = {
    "edges": "edge|arc|link|road|street|network",
    "nodes": "node|vert|junction|coord",
    "": "demand|weight|scenario|population|customer|client",
}
_LENGTH = re.compile(r"len|dist|cost|weight|time|minute|met(er|re)|mile|km|geom|wkt")
_PLACES = {*map(name_key, (*ID_NAMES, "name", "label", "")), *map(name_key, sum(X_Y + LON_LAT, ()))}


def likeliest_sheet(tops: Mapping[str, list[list[str]]], holding: str) -> str:
    """Choose by each sheet's first rows. ``holding`` is "edges", "nodes", or "" for demand.

    The first sheet with a usual column name is taken, or else with a table, past any cover. A
    workbook with edges may hold the other inputs too, so there the sheet must suit the purpose.
    """
    filled = {title: [row for row in rows if any(row)] for title, rows in tops.items()}
    headers = {title: find_header(rows)[1] if rows else [] for title, rows in filled.items()}
    edges = {title: _likeness_to_edges(names) for title, names in headers.items()}

    def merit(title: str) -> tuple[int, ...]:
        names, is_telling = headers[title], any(map(telling_names, filled[title]))
        plain = is_telling, is_telling or max(map(len, tops[title]), default=0) > 1, bool(names)
        is_titled = bool(names and re.search(_TITLES[holding], title, re.IGNORECASE))
        if holding == "edges":
            return edges[title], edges[title] == 1 and is_titled, *plain
        if max(edges.values()) < 2 and not any(
            edges[one] and re.search(_TITLES["edges"], one, re.IGNORECASE) for one in tops
        ):
            return plain
        if holding == "nodes":
            suits = bool(named_pair(names, X_Y + LON_LAT))
        else:
            suits = not _PLACES.issuperset(map(name_key, names))
        return is_titled and edges[title] < 2, plain[1] and not edges[title], is_telling, suits

    return max(tops, key=merit)


def _likeness_to_edges(names: list[str]) -> int:
    """Return 2 for ends with a length, 1 for ends alone, as trips have too, and otherwise 0."""
    has_length = any(_LENGTH.search(name_key(name)) for name in names)
    # Scenarios are often called a and b, or s1 and s2.
    pairs = [
        pair
        for pair in end_names(names)
        if pair.likelihood <= Likelihood.NODES
        or (pair.likelihood == Likelihood.BARE and len(pair.first) > 1)
        or (has_length and not any(name_key(name) in map(name_key, ID_NAMES) for name in names))
    ]
    return 1 + has_length if pairs or end_coordinates(names)[0] else 0
