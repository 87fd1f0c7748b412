"""Graphs of the 9th DIMACS Challenge: a .gr file, and the .co file beside it."""

import re
from pathlib import Path

from lexrob._model.network import NetworkData
from lexrob._readers.networks.coordinates import beside, given_positions
from lexrob._readers.networks.dimacs_text import parse_arcs
from lexrob._readers.networks.edges import finished, weighed
from lexrob._readers.networks.fields import numbered_ends
from lexrob._readers.networks.options import NetworkOptions


def read_dimacs(text: str, path: Path, options: NetworkOptions) -> NetworkData:
    """Read the text of a .gr file."""
    count, table = parse_arcs(text, str(path))
    data = weighed(table, (0, 1), numbered_ends(table, count), options)
    stem = re.sub(r"(\.\w+)?(\.gz)?$", "", path.name, count=1)
    # The Challenge's travel-time graphs share the coordinates of its distance graphs.
    companion = beside(path, [f"{stem}.co", f"{stem.replace('-t.', '-d.')}.co"])
    return finished(data, given_positions(data.labels, options, companion), True, options)
