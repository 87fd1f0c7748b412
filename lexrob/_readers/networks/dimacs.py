"""Graphs of the 9th DIMACS Challenge: a .gr file, and the .co file beside it."""

import re
from pathlib import Path

from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import beside, given_positions
from lexrob._readers.networks.dimacs_text import ARCS, Content, parse_text, scan_file
from lexrob._readers.networks.edges import finished
from lexrob._readers.networks.fields import field_network, numbered_ends
from lexrob._readers.networks.options import NetworkOptions


def scan_dimacs(path: Path, options: NetworkOptions) -> NetworkData | None:
    """Read a .gr file of whole numbers, however large. None for any other file."""
    if not (content := scan_file(path, ARCS)):
        return None
    arcs = _arcs(content, options)
    del content  # it is larger than the network
    return _streets(arcs, path, options)


def read_dimacs(text: str, path: Path, options: NetworkOptions) -> NetworkData:
    """Read the text of any .gr file."""
    return _streets(_arcs(parse_text(text, str(path), ARCS), options), path, options)


def _arcs(content: Content, options: NetworkOptions) -> NetworkData:
    return field_network(content.table, numbered_ends(content.table, content.nodes), options)


def _streets(arcs: NetworkData, path: Path, options: NetworkOptions) -> NetworkData:
    stem = re.sub(r"(\.\w+)?(\.gz)?$", "", path.name, count=1)
    # The Challenge's travel-time graphs share the coordinates of its distance graphs.
    companion = beside(path, [f"{stem}.co", f"{stem.replace('-t.', '-d.')}.co"])
    return finished(arcs, given_positions(arcs.labels, options, companion), True, options)
