"""Graphs of the 9th DIMACS Challenge: a .gr file, and the .co file beside it."""

import re
from pathlib import Path

from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import beside, given_positions
from lexrob._readers.networks.dimacs_text import parse_arcs
from lexrob._readers.networks.edges import finished, weighed
from lexrob._readers.networks.fields import declared_nodes, node_numbers
from lexrob._readers.networks.options import Options


def read_dimacs(text: str, path: Path, options: Options) -> NetworkData:
    """Read the text of a .gr file."""
    count, table = parse_arcs(text, str(path))
    u, v = (node_numbers(table, end, count) for end in (0, 1))
    data = weighed(table, (0, 1), declared_nodes(table, count, u, v), options)
    stem = re.sub(r"(\.\w+)?(\.gz)?$", "", path.name, count=1)
    # The Challenge's travel-time graphs share the coordinates of its distance graphs.
    companion = beside(path, [f"{stem}.co", f"{stem.replace('-t.', '-d.')}.co"])
    return finished(data, given_positions(data.labels, options, companion), True, options)
