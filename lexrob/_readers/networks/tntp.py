"""Networks in the TNTP format of Transportation Networks for Research."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from lexrob._base.errors import InputError
from lexrob._model.crs import unit_name
from lexrob._model.network import NetworkData, number_nodes, with_zones
from lexrob._readers.networks import fields
from lexrob._readers.networks.coordinates import beside, given_positions
from lexrob._readers.networks.edges import finished
from lexrob._readers.networks.opposite_arcs import with_direction_note
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.tags import table_tags
from lexrob._readers.tables.header import named
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.text import NumberedRow

_STANDARD = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
_STANDARD += ["b", "power", "speed", "toll", "link_type"]
_MOST_FIELDS = 1000
_PREAMBLE = re.compile(r"(?:\s*+[<~].*+)*+")
_METADATA = re.compile(r"<(?:NUMBER OF \w+|FIRST THRU NODE|END OF METADATA)>", re.IGNORECASE)


def resembles_tntp(text: str) -> bool:
    """Whether the text starts with TNTP's metadata."""
    return bool(_METADATA.search(_preamble(text)))


def read_tntp(text: str, path: Path, options: NetworkOptions) -> NetworkData:
    """Read the text of a _net.tntp file, and the node file beside it."""
    preamble = _preamble(text)
    table = _links(text, preamble, str(path), options.decimal)
    if (links := _declared(preamble, "NUMBER OF LINKS")) > len(table):
        fields.check_rows(table, links, "link")
    elif 0 < links < len(table):
        table.notes.append(f"{path} declares {links:,} links and holds {len(table):,}")
    u, v = (fields.node_numbers(table, end) for end in (0, 1))
    count = _declared(preamble, "NUMBER OF NODES")
    in_range = min(u.min(), v.min()) >= 1 and max(u.max(), v.max()) <= count
    nodes = fields.declared_nodes(table, count, u, v) if in_range else number_nodes(u, v)
    data = replace(fields.field_network(table, nodes, options), edge_tags=table_tags(table, (0, 1)))
    if (first := _declared(preamble, "FIRST THRU NODE")) > 1:
        note = (
            f"{path}: FIRST THRU NODE is {first}, but paths may cross the zones numbered below it"
        )
        zones = np.flatnonzero(data.labels.values < min(first, 2**53))
        data = with_direction_note(with_zones(data, zones), note)
    positions = given_positions(data.labels, options, _node_file(path))
    stated = re.search(r"length ?[(\[](\w+)[)\]]", preamble, re.IGNORECASE)
    is_stated = str(options.length or "length").lower() == "length"
    return finished(
        data, positions, True, options, unit_name(stated[1]) if stated and is_stated else None
    )


def _preamble(text: str) -> str:
    """Return the metadata and the comments before the first link."""
    found = _PREAMBLE.match(text)
    return found[0] if found else ""


def _declared(preamble: str, tag: str) -> int:
    found = re.search(rf"<{tag}>[ \t]*+{fields.COUNT}", preamble, re.IGNORECASE)
    return int(found[1]) if found else 0


def _links(text: str, preamble: str, name: str, decimal: str | None) -> Table:
    rows = list(fields.split_rows(text.replace(";", " "), ("~", "<")))
    if not rows:
        raise InputError(f"{name}: the file is cut short: it holds no links")
    if (first := rows[0])[1][0].lower() == "origin":
        raise InputError(f"{name} is a trip table, which is demand; the network is in _net.tntp")
    if len(first[1]) > _MOST_FIELDS:
        raise InputError(f"{name}, line {first[0]}: a link has more than {_MOST_FIELDS} fields")
    rows = _with_empty_fields(rows, text.split("\n"), preamble)
    return fields.field_table(name, rows, _names(preamble, max(len(rows[0][1]), 2)), decimal)


def _with_empty_fields(
    rows: list[NumberedRow], lines: list[str], preamble: str
) -> list[NumberedRow]:
    """Split the short rows at each tab, if all rows then have the header's fields or as many."""

    def by_tabs(line: int) -> list[str]:
        link = lines[line - 1].partition(";")[0].lstrip().rstrip(" ")
        link = link.removesuffix("\t") if ";" in lines[line - 1] else link
        return [cell.strip() for cell in link.split("\t")]

    longest = max(len(cells) for _, cells in rows)
    titled = len(_titles(preamble, "\t"))
    for width in titled if titled > 1 else len(_STANDARD), longest:
        fitted = [(line, cells if len(cells) >= width else by_tabs(line)) for line, cells in rows]
        if all(len(cells) == width and all(cells[:2]) for _, cells in fitted):
            return fitted
    return rows


def _titles(preamble: str, separator: str | None) -> list[str]:
    """Return the words of the last comment, without their units."""
    comment = re.sub(r"\([^()]*\)|;", "", preamble.rpartition("~")[2].partition("\n")[0])
    return [cell.strip() for cell in comment.split(separator) if cell.strip()]


def _names(preamble: str, width: int) -> list[str]:
    """Name the columns as the comment above them does if it is usable, else as the standard."""
    standard = [*_STANDARD, *(f"column_{n}" for n in range(len(_STANDARD) + 1, width + 1))][:width]
    for separator in "\t", None:
        names = _titles(preamble, separator)
        if len(names) == width and (length := named(names, "length")):
            usual = names.index(str(length[0])) == 3 and not named(names, "free_flow_time")
            return standard[:5] + names[5:] if usual else names
    return standard


def _node_file(path: Path) -> Path | None:
    stem = re.sub(r"([._]net)?\.\w+(\.gz)?$", "", path.name, flags=re.IGNORECASE)
    kinds = "tntp", "txt", "csv", "geojson"
    return beside(path, (f"{stem}_{word}.{kind}" for kind in kinds for word in ("node", "nodes")))
