"""`read_network`: handing a source to the reader of its kind."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lexrob._base.errors import InputError, check_choice, type_name
from lexrob._base.evidence import record_format
from lexrob._base.limits import within_memory
from lexrob._base.spelling import bare, option
from lexrob._model.crs import unit_in_name
from lexrob._model.network import NetworkData
from lexrob._readers.geoparquet import is_geoparquet
from lexrob._readers.layers import is_layer
from lexrob._readers.networks.dimacs import read_dimacs, scan_dimacs
from lexrob._readers.networks.edge_tables import (
    read_edge_file,
    read_edge_frame,
    read_edge_layer,
    read_table_lines,
)
from lexrob._readers.networks.gmns import read_gmns
from lexrob._readers.networks.graphml import read_graphml
from lexrob._readers.networks.in_memory import read_igraph, read_networkx, read_sparse
from lexrob._readers.networks.kinds import KINDS, check_options
from lexrob._readers.networks.lines import read_lines
from lexrob._readers.networks.matrices.read import name_of, read_distances
from lexrob._readers.networks.matrices.recognise import edges_or_matrix
from lexrob._readers.networks.networkx_files import read_edgelist, read_gexf, read_gml
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.orlib import read_orlib
from lexrob._readers.networks.osm import read_osm
from lexrob._readers.networks.recognition import likely_kind, marked_kind, plain_suffix
from lexrob._readers.networks.tntp import read_tntp
from lexrob._readers.source import decode, read_blocks, read_bytes
from lexrob._readers.tables.table import is_workbook

_READERS = {
    "edges": read_edge_file,
    "osm": read_osm,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "gml": read_gml,
    "edgelist": read_edgelist,
}
_TEXT_READERS = {"dimacs": read_dimacs, "tntp": read_tntp, "orlib": read_orlib}
FORMATS = (*_READERS, *_TEXT_READERS, "gmns", "lines", "matrix")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_ALIASES = {"csv": "edges", "geojson": "lines", "gpkg": "lines", "shp": "lines", "pbf": "osm"}


class _Source(NamedTuple):
    """A source whose kind is known, with what messages call it."""

    kind: str
    name: str
    read: Callable[[NetworkOptions], NetworkData]


def read_network_data(
    source: Any, network_format: str | None, options: NetworkOptions
) -> NetworkData:
    """Read a path or an object."""
    if isinstance(network_format, str):
        network_format = _ALIASES.get(network_format.lower(), network_format.lower())
    if network_format is not None:
        check_choice("network_format", network_format, FORMATS)
    is_path = isinstance(source, str | os.PathLike)
    with within_memory(f"reading {os.fspath(source) if is_path else 'the network'}"):
        if network_format == "matrix":
            kind, name, read = _Source("matrix", name_of(source), partial(read_distances, source))
        elif is_path:
            kind, name, read = _file(Path(source), network_format, options)
        else:
            kind, name, read = _object(source, network_format)
        record_format(name, KINDS[kind].title)
        notes = check_options(kind, name, options)
        if network_format is None and kind in ("edges", "edge sheet", "edge frame"):
            read = partial(edges_or_matrix, read, source)
        data = read(options)
    if options.crs is not None and data.geometry is None:
        notes += (
            f"{bare('crs')} has no effect: the nodes have no coordinates; "
            f"give them with {option('coordinates')}",
        )
    if data.unit is None and options.length is not None:
        data = replace(data, trip_unit=unit_in_name(str(options.length)))
    if notes or options.hops:
        data = replace(data, notes=data.notes + notes, unit="hops" if options.hops else data.unit)
    return data


def _object(source: Any, kind: str | None) -> _Source:
    if hasattr(source, "columns") and kind in (None, "edges", "lines"):
        # OSMnx's frames of edges are indexed by u, v and key, and those ids are worth keeping.
        indexed = {"u", "v"} <= set(getattr(getattr(source, "index", None), "names", ()))
        if not is_layer(source):
            if kind == "lines":
                return _Source("frame lines", "the data frame", partial(read_table_lines, source))
            return _Source("edge frame", "the data frame", partial(read_edge_frame, source))
        if kind == "lines" or (kind is None and not indexed):
            return _Source("lone lines", "the GeoDataFrame", partial(read_lines, source))
        return _Source("edge frame", "the GeoDataFrame", partial(read_edge_layer, source))
    if kind is not None:
        raise InputError(f"the format {kind} needs a path, not {type_name(source)}")
    if hasattr(source, "is_multigraph"):
        return _Source("networkx", "the graph", partial(read_networkx, source))
    if hasattr(source, "get_edgelist") and hasattr(source, "vs"):
        return _Source("igraph", "the graph", partial(read_igraph, source))
    if hasattr(source, "tocoo"):
        return _Source("sparse", "the matrix", partial(read_sparse, source))
    way_on = "Give its edges to Network.from_edges(u, v, length)"
    if hasattr(source, "__array__") or isinstance(source, list | tuple):
        way_on = (
            "Give a table of distances to Network.from_matrix, an adjacency matrix to "
            "Network.from_scipy as scipy.sparse.csr_array(matrix), and edges to Network.from_edges"
        )
    raise InputError(
        "a network must be a Network, a NetworkX or igraph graph, a SciPy sparse matrix, "
        f"a data frame or a path, not {type_name(source)}. {way_on}"
    )


def _file(path: Path, kind: str | None, options: NetworkOptions) -> _Source:
    name, is_lone = str(path), plain_suffix(path) in (".geojson", ".json", ".shp", ".parquet")
    if kind == "edges" and is_layer(path):
        kind = "lone edge layer" if is_lone else "edge layer"
        return _Source(kind, name, partial(read_edge_layer, path))
    if kind is None and is_geoparquet(path):
        return _Source("geoparquet", name, partial(read_edge_layer, path, or_lines=True))
    if kind == "lines" and plain_suffix(path) in _TABLE_SUFFIXES and not is_layer(path):
        return _Source("table lines", name, partial(read_table_lines, path))
    kind = kind or _kind_by_name(path)
    if kind in (None, "dimacs") and (data := scan_dimacs(path, options)):
        return _Source("dimacs", name, lambda _: data)
    is_read_apart = kind in ("gmns", "lines")
    content = next(read_blocks(path, 1), b"") if is_read_apart else read_bytes(path)
    kind = _kind_by_content(path, content, kind)
    if kind == "gmns":
        return _Source(kind, name, partial(read_gmns, path))
    if kind == "lines":
        return _Source("lone lines" if is_lone else kind, name, partial(read_lines, path))
    if kind == "edges" and is_workbook(content):
        return _Source("edge sheet", name, partial(read_edge_file, content, name))
    if kind in _TEXT_READERS:
        return _Source(kind, name, partial(_TEXT_READERS[kind], decode(content, name), path))
    return _Source(kind, name, partial(_READERS[kind], content, name))


def _kind_by_name(path: Path) -> str | None:
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path's, it takes any name without raising)
        return "gmns"
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path} is a zip archive; unpack it, and name the network's file in it")
    return "lines" if is_layer(path) else None


def _kind_by_content(path: Path, content: bytes, given: str | None) -> str:
    marked = marked_kind(path, content)
    if marked and not given and plain_suffix(path) == ".graphml":
        given = "graphml"
    if marked and given and marked != given:
        raise InputError(
            f"{path} is {KINDS[marked].title}, not {KINDS[given].title}; "
            f"use {option('network_format', marked)}"
        )
    return given or marked or likely_kind(path, content)
