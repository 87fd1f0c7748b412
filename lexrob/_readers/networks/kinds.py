"""The kinds of source that a network is read from, and the options that each has a use for."""

from typing import NamedTuple

from lexrob._base.errors import InputError
from lexrob._base.spelling import bare
from lexrob._readers.networks.options import NetworkOptions


class SourceKind(NamedTuple):
    """A kind of source. Any option that it neither uses nor notes is refused."""

    title: str
    used: str
    noted: str = ""
    """Options that do nothing here, but cannot make the answer wrong."""


_GRAPH = "length hops coordinates crs"
_TABLE = f"{_GRAPH} decimal ends"
_ROWS = f"{_TABLE} join"
"""Rows without ids are read as lines, and their reader refuses what then does not apply."""
_LINES = "length hops crs join ends"
KINDS = {
    "edges": SourceKind("an edge table", _ROWS),
    "edge sheet": SourceKind("an edge table in a workbook", f"{_ROWS} layer"),
    "edge layer": SourceKind("an edge table in a layer", f"{_TABLE} layer"),
    "lone edge layer": SourceKind("an edge table in a single layer", _TABLE, "layer"),
    "edge frame": SourceKind("a data frame of edges", _ROWS, "layer"),
    "geoparquet": SourceKind("GeoParquet", _ROWS),
    "table lines": SourceKind("a table of lines", f"{_LINES} decimal layer"),
    "frame lines": SourceKind("a data frame of lines", f"{_LINES} decimal"),
    "gmns": SourceKind("a GMNS network", _TABLE),
    "lines": SourceKind("a layer of lines", f"{_LINES} layer", "decimal"),
    "lone lines": SourceKind("a single layer of lines", _LINES, "decimal layer"),
    "osm": SourceKind("an OpenStreetMap extract", "length hops mode", "crs"),
    "graphml": SourceKind("GraphML", f"{_GRAPH} layer", "decimal"),
    "gexf": SourceKind("GEXF", _GRAPH),
    "gml": SourceKind("GML", _GRAPH),
    "edgelist": SourceKind("a NetworkX edge list", _GRAPH),
    "dimacs": SourceKind("a DIMACS graph", _GRAPH, "decimal"),
    "tntp": SourceKind("a TNTP network", f"{_GRAPH} decimal"),
    "orlib": SourceKind("an OR-Library file", f"{_GRAPH} decimal"),
    "networkx": SourceKind("a NetworkX graph", _GRAPH, "decimal"),
    "igraph": SourceKind("an igraph graph", _GRAPH),
    "matrix": SourceKind("a distance matrix", "layer length decimal ends coordinates crs"),
    "matrix frame": SourceKind("a data frame of distances", "length decimal ends coordinates crs"),
    "matrix answer": SourceKind("the answer of a routing service", "length coordinates crs"),
    "array": SourceKind("an array of distances", "coordinates crs"),
    "sparse": SourceKind("a sparse matrix", "hops coordinates crs", "decimal"),
}
_PURPOSES = {
    "layer": "picks a layer of a GeoPackage, a sheet of a workbook or a graph of GraphML",
    "length": "names a column or an attribute",
    "hops": "counts the edges of a path",
    "join": "applies to layers of lines",
    "decimal": "applies to numbers in tables",
    "coordinates": "places the nodes of a network that is not drawn on a map",
    "crs": "names a coordinate system that is in doubt",
    "ends": "names two columns of an edge table or a layer",
    "mode": "picks the ways of an OpenStreetMap extract",
}


def check_options(kind: str, name: str, options: NetworkOptions) -> tuple[str, ...]:
    """Refuse the options that would do nothing for a source, or else return notes on them."""
    title, used, noted = KINDS[kind]
    notes = []
    for option, purpose in _PURPOSES.items():
        if option in used.split() or not _is_asked(option, options):
            continue
        reason = f"it {purpose}, and {name} is read as {title}"
        if option not in noted.split():
            raise InputError(f"{bare(option)} does not apply: {reason}")
        notes.append(f"{bare(option)} has no effect: {reason}")
    return tuple(notes)


def _is_asked(option: str, options: NetworkOptions) -> bool:
    """Whether an option is given, and meant for the network's own source."""
    if option == "decimal" and (options.lent_decimal or options.coordinates is not None):
        return False
    value = getattr(options, option)
    return value is not None and value is not False
