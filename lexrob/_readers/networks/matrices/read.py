"""Reading a matrix of distances from a file or an object."""

import io
import json
import os
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from tokenize import TokenError
from typing import Any, NoReturn

import numpy as np

from lexrob._base.errors import InputError, some
from lexrob._base.evidence import record_format, record_role
from lexrob._base.spelling import option
from lexrob._model.network import NetworkData
from lexrob._readers.layers import is_layer, read_layer
from lexrob._readers.networks.coordinates import given_positions
from lexrob._readers.networks.georeference import placed
from lexrob._readers.networks.kinds import check_options
from lexrob._readers.networks.matrices.arrays import array_grid
from lexrob._readers.networks.matrices.grid import Grid, as_network
from lexrob._readers.networks.matrices.long import lists_pairs, long_grid, pair_columns
from lexrob._readers.networks.matrices.wide import file_grid, frame_grid
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.source import decode, read_bytes
from lexrob._readers.tables.binary import read_parquet
from lexrob._readers.tables.numbers import is_number
from lexrob._readers.tables.table import Table, is_binary_table, parse_table, read_table

_NUMPY_FILE = b"\x93NUMPY"
_JSON = re.compile(rb"(?:\xef\xbb\xbf)?\s*[{\[]\s*[\"\[]")
_NO_LAYERS = (".json", ".parquet")
_JSON_KEYS = ("distances", "durations")


def name_of(source: Any) -> str:
    """Return what messages call a source."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    return "the data frame" if hasattr(source, "columns") else "the distance matrix"


def read_distances(source: Any, options: NetworkOptions) -> NetworkData:
    """Read a path, a data frame, a Series or an array, and the coordinates that the user names."""
    read = _read_file if isinstance(source, str | os.PathLike) else _read_object
    grid = read(source, name_of(source), options)
    data = as_network(grid)
    assert data.matrix is not None
    record_format(grid.name, f"a distance matrix of {data.matrix.size}")
    return placed(data, given_positions(data.labels, options), options.crs)


def _read_object(source: Any, name: str, options: NetworkOptions) -> Grid:
    if hasattr(source, "to_frame") and getattr(getattr(source, "index", None), "nlevels", 1) > 1:
        source = source.to_frame(source.name or "distance")
    if hasattr(source, "columns"):
        return _read_frame(source, name_of(source), options)
    if hasattr(source, "tocoo"):
        raise InputError(
            "a sparse matrix does not tell a distance of zero from none. Pass matrix.toarray(), "
            "or use Network.from_scipy if its entries are edges"
        )
    return _read_array(source, name, options)


def _read_file(path: Any, name: str, options: NetworkOptions) -> Grid:
    if is_layer(path) and not name.lower().removesuffix(".gz").endswith(_NO_LAYERS):
        table = read_layer(path, options.layer, "LineString").table()
        return _long(table, options) or _no_pairs(table)
    content = read_bytes(path)
    if content.startswith(_NUMPY_FILE):
        try:
            values = np.load(io.BytesIO(content), allow_pickle=False)
        except (ValueError, EOFError, SyntaxError, TokenError) as error:
            raise InputError(f"{name}: cannot be read as an array of numbers: {error}") from None
        return _read_array(values, name, options)
    if _JSON.match(content):
        return _read_json(content, name, options)
    if content.startswith(b"PAR1") and is_binary_table(content):
        return _read_frame(read_parquet(content, name), name, options)
    table = header_table(content, name, options)
    if grid := _long(table, options):
        return grid
    bare_table = partial(parse_table, content, name, options.layer, options.decimal, header=False)
    if len(table.names) == 3 and is_number(table.names[2]) and lists_pairs(rows := bare_table()):
        return _unnamed_pairs(replace(rows, names=["client", "site", "distance"]), options)
    if lists_pairs(table):
        return _unnamed_pairs(table, options)
    if options.length is not None:
        _no_pairs(table)
    return file_grid(table, bare_table)


def _read_frame(frame: Any, name: str, options: NetworkOptions) -> Grid:
    check_options("matrix frame", name, options)
    table = replace(read_table(frame, decimal=options.decimal), name=name)
    if grid := _long(table, options):
        return grid
    index = len(table.names) - len(frame.columns)
    if index == 2 and (len(frame.columns) == 1 or options.length is not None):
        return long_grid(table, (0, 1), options)
    if not index and all(isinstance(key, str) for key in table.keys) and lists_pairs(table):
        return _unnamed_pairs(table, options)
    if options.length is not None:
        _no_pairs(table)
    return frame_grid(frame, table)


def _read_json(content: bytes, name: str, options: NetworkOptions) -> Grid:
    """Read nested lists, or the answer of OSRM's table service."""
    check_options("matrix answer", name, options)
    try:
        found = json.loads(decode(content, name))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: cannot be read as JSON: {error}") from None
    if isinstance(found, dict):
        keys = [key for key in _JSON_KEYS if key in found and options.length in (None, key)]
        if len(keys) != 1:
            raise InputError(
                f"{name}: {option('length')} must name one of {some(_JSON_KEYS)} that the "
                f"file has; its keys are {some(found, 12)}"
            )
        record_role(name, keys[0], "distance", "by its name")
        return array_grid(found[keys[0]], name)
    return _read_array(found, name, options)


def _read_array(values: Any, name: str, options: NetworkOptions) -> Grid:
    check_options("array", name, options)
    return array_grid(values, name)


def _long(table: Table, options: NetworkOptions) -> Grid | None:
    ends = pair_columns(table, options)
    return None if ends is None else long_grid(table, ends, options)


def _unnamed_pairs(table: Table, options: NetworkOptions) -> Grid:
    table.note("took its three columns for client, site and distance")
    return long_grid(table, (0, 1), options)


def _no_pairs(table: Table) -> NoReturn:
    raise table.error(
        f"which of {some(table.names, 12)} hold the clients and the sites of a long "
        f"table? Name them with {option('ends')}"
    )


def header_table(content: bytes, name: str, options: NetworkOptions) -> Table:
    """Read a table whose header may lack a cell above the rows' labels, as R writes it."""
    try:
        return parse_table(content, name, options.layer, options.decimal)
    except InputError as error:
        with suppress(InputError):
            text = decode(content, name)
            separator = max(" \t;,", key=lambda mark: (mark != " ") * text.count(mark, 0, 4096))
            table = parse_table(
                f'""{separator}{text}'.encode(), name, options.layer, options.decimal
            )
            if all(table.texts(-1)):  # and not just one row that is too long
                return table
        raise error from None
