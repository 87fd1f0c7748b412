"""GMNS networks: link.csv, with node.csv, geometry.csv and config.csv beside it."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Ints
from lexrob._base.errors import InputError, counted
from lexrob._model.crs import crs_name, unit_name
from lexrob._model.network import NetworkData, with_zones
from lexrob._readers.networks import edges
from lexrob._readers.networks.coordinates import beside, given_positions, table_positions
from lexrob._readers.networks.ends import end_columns, possible_ends
from lexrob._readers.networks.georeference import Positions
from lexrob._readers.networks.node_ids import table_ids
from lexrob._readers.networks.opposite_arcs import with_direction_note
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.reverse_columns import open_rows
from lexrob._readers.networks.shapes import shapes_of
from lexrob._readers.networks.tags import numeric_columns
from lexrob._readers.tables.header import LON_LAT, X_Y, named_pair
from lexrob._readers.tables.table import Table, read_table

_LINK_FILE = re.compile(r"(.*)links?\.csv(\.gz)?", re.IGNORECASE)


def resembles_gmns(path: Path, text: str) -> bool:
    """Whether a file has the name and the columns of a GMNS link table."""
    return bool(_LINK_FILE.fullmatch(path.name)) and "from_node_id" in text[:4096].lower()


def read_gmns(path: Path, options: NetworkOptions) -> NetworkData:
    """Read a GMNS folder, or the link table in one."""
    link_file = beside(path / "_", ["link.csv", "links.csv"]) if path.is_dir() else path
    if link_file is None:
        raise InputError(f"{path} is a folder without the link.csv of GMNS; name a file in it")
    links = open_rows(read_table(link_file, decimal=options.decimal), options)
    nodes, config = (_companion(link_file, kind, options) for kind in ("node", "config"))
    ends = end_columns(links, possible_ends(links, options))
    listed = table_ids(nodes, nodes.column("node_id")) if nodes else []
    data = edges.bare_network(links, ends, *listed)
    data = _with_nodes(data, nodes, listed[0]) if nodes else data
    crs = crs_name(_setting(config, "crs"))
    if options.coordinates is None and nodes and named_pair(nodes.names, X_Y + LON_LAT):
        positions = table_positions(nodes, data.labels, crs)
    else:
        positions = given_positions(data.labels, options)
    shapes, notes = shapes_of(_geometries(links, link_file, options))
    # The shapes are in the system of the nodes, whatever the configuration says.
    positions = positions.shaped(Positions(None, positions.crs or crs, shapes, notes))
    unit = unit_name(_setting(config, "long_length"))
    return edges.table_network(links, ends, data, positions, options, key="link_id", unit=unit)


def _companion(link_file: Path, kind: str, options: NetworkOptions) -> Table | None:
    match = _LINK_FILE.fullmatch(link_file.name)
    prefix = match[1] if match else ""
    path = beside(link_file, [f"{prefix}{kind}.csv", f"{prefix}{kind}s.csv"])
    return None if path is None else read_table(path, decimal=options.decimal)


def _setting(config: Table | None, name: str) -> str:
    column = config.find(name) if config else None
    return config.texts(column)[0] if config and column is not None else ""


def _with_nodes(data: NetworkData, nodes: Table, listed: NDArray[Any]) -> NetworkData:
    """Add what the node table says of its ``listed`` nodes."""
    row_of = np.full(len(data.labels), -1)
    row_of[data.labels.find(listed)] = np.arange(len(listed))
    columns = numeric_columns(nodes, [nodes.column("node_id")])
    unlisted = int((row_of < 0).sum())
    notes = (f"{nodes.name} lacks {counted(unlisted, 'node')} of the links",) if unlisted else ()
    data = replace(
        data,
        node_columns={name: np.append(values, np.nan)[row_of] for name, values in columns.items()},
        zone_ids=_zone_ids(nodes, row_of),
        notes=data.notes + notes,
    )
    return _with_centroids(data, nodes, listed)


def _zone_ids(nodes: Table, row_of: Ints) -> NDArray[Any] | None:
    """Return each node's ``zone_id``. A column with blanks is often saved with 5 as 5.0."""
    column = nodes.find("zone_id")
    if column is None or not any(cells := nodes.texts(column)):
        return None
    nodes.record(column, "zone of the node", "by its name")
    return np.array([re.sub(r"^(-?\d+)[.,]0+$", r"\1", x) for x in (*cells, "")], object)[row_of]


def _with_centroids(data: NetworkData, nodes: Table, listed: NDArray[Any]) -> NetworkData:
    """Let no path pass through the nodes whose ``node_type`` is centroid."""
    kinds = [] if (column := nodes.first("node_type")) is None else nodes.texts(column)
    rows = np.flatnonzero([kind.lower() == "centroid" for kind in kinds])
    if not len(rows):
        return data
    note = f"{nodes.name} has {counted(len(rows), 'centroid')}, which paths may cross"
    return with_direction_note(with_zones(data, data.labels.find(listed[rows])), note)


def _geometries(links: Table, link_file: Path, options: NetworkOptions) -> list[str]:
    """Return each link's WKT: its own, or else the one that its geometry_id points to."""
    own, key = links.find("geometry"), links.find("geometry_id")
    cells = [""] * len(links) if own is None else links.texts(own)
    if key is None or not (shared := _companion(link_file, "geometry", options)):
        return cells
    ids, lines = (shared.texts(shared.column(name)) for name in ("geometry_id", "geometry"))
    by_id = dict(zip(ids, lines, strict=True))
    return [cell or by_id.get(one, "") for cell, one in zip(cells, links.texts(key), strict=True)]
