"""OR-Library's p-median files: ``n m p``, then m undirected edges."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from lexrob._base.errors import InputError, counted
from lexrob._base.spelling import option
from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import given_positions
from lexrob._readers.networks.edges import finished
from lexrob._readers.networks.fields import (
    COUNT,
    check_rows,
    field_network,
    field_table,
    numbered_ends,
    split_rows,
)
from lexrob._readers.networks.options import NetworkOptions

_HEADER = re.compile(rf"\s*+{COUNT}[ \t]++{COUNT}[ \t]++{COUNT}[ \t]*+(?:\n|$)")


def resembles_orlib(text: str) -> bool:
    """Whether the first line could be ``n m p``, judging by the nodes of the next lines."""
    if not (header := _HEADER.match(text)):
        return False
    nodes, _, medians = map(int, header.groups())
    ends = [end for _, fields in islice(split_rows(text), 1, 1000) for end in fields[:2]]
    fitting = sum(bool(re.fullmatch(COUNT, end)) and 1 <= int(end) <= nodes for end in ends)
    return medians <= nodes and fitting >= 0.9 * len(ends)


def read_orlib(text: str, path: Path, options: NetworkOptions) -> NetworkData:
    """Read the text of a file. A pair of nodes that is repeated keeps its last length."""
    if not (header := _HEADER.match(text)):
        raise InputError(f"{path}: the first line must be the counts of nodes, edges and medians")
    rows = islice(split_rows(text), 1, None)
    table = field_table(str(path), rows, ("u", "v", "length"), options.decimal)
    advice = ". If it is a list of edges and no OR-Library file, use "
    check_rows(table, int(header[2]), "edge", advice + option("network_format", "edges"))
    data = _last_lengths(field_network(table, numbered_ends(table, int(header[1])), options))
    return finished(data, given_positions(data.labels, options), False, options)


def _last_lengths(data: NetworkData) -> NetworkData:
    """Keep each pair of nodes once, in its first place and with its last length."""
    pair = data.pairs()
    first = np.unique(pair, return_index=True)[1]
    last = len(pair) - 1 - np.unique(pair[::-1], return_index=True)[1]
    if len(first) == len(pair):
        return data
    first, last = np.sort(first), last[np.argsort(first)]
    note = (
        f"the file lists an edge again in {counted(len(pair) - len(first), 'row')}; "
        "the last length counts, as OR-Library prescribes"
    )
    return replace(
        data,
        u=data.u[first],
        v=data.v[first],
        length=data.length[last],
        edge_columns={name: values[last] for name, values in data.edge_columns.items()},
        notes=(*data.notes, note),
    )
