"""The codes by which tables and layers say which way a street may be driven."""

import re

import numpy as np

from lexrob._base.arrays import Bools
from lexrob._base.errors import counted, some
from lexrob._base.evidence import record_role
from lexrob._readers.tables.header import named
from lexrob._readers.tables.table import Table

Codes = dict[str, tuple[bool, bool]]
"""Whether the way from u to v is open, and the way back."""

_BOTH, _ALONG, _AGAINST, _CLOSED = (True, True), (True, False), (False, True), (False, False)
_SIGNS: Codes = {"": _BOTH, "0": _BOTH, "1": _ALONG, "-1": _AGAINST}
_LETTERS: Codes = {"": _BOTH, "b": _BOTH, "f": _ALONG, "t": _AGAINST, "n": _CLOSED}
_ONEWAY: Codes = {
    **_SIGNS,
    **dict.fromkeys(("yes", "y", "true", "ft"), _ALONG),
    **dict.fromkeys(("reverse", "reversed", "tf"), _AGAINST),
    **dict.fromkeys(("no", "false", "b", "alternating", "unknown"), _BOTH),
}
_DIRECTED: Codes = {
    **dict.fromkeys(("", "1", "true", "t", "yes", "y"), _ALONG),
    **dict.fromkeys(("0", "false", "f", "no", "n"), _BOTH),
}
_WHOLE = re.compile(r"\+?(-?\d+)(?:[.,]0*)?")


def directed_ways(table: Table) -> Bools | None:
    """Return (rows, 2): the ways that GMNS's column ``directed`` leaves open, if it says."""
    cells = _cells(table, "directed")
    return _decoded(table, "directed", cells, _DIRECTED) if any(cells) else None


def arc_rows(table: Table) -> Bools | None:
    """Tell which rows may be paired, by the column ``directed``. None if nothing says."""
    cells = [] if table.find("directed") is None else _cells(table, "directed")
    return np.array([_DIRECTED.get(cell) != _BOTH for cell in cells]) if any(cells) else None


def coded_ways(table: Table, drawn: bool) -> Bools | None:
    """Return (rows, 2): the ways that a column of one-way codes leaves open, if there is one.

    Rows that are ``drawn`` lines can be one-way by their kind alone.
    """
    if any(cells := _cells(table, "dir_travel")):
        return _decoded(table, "dir_travel", cells, _LETTERS)
    if any(cells := _cells(table, "sens_cir")):
        return _decoded(table, "sens_cir", cells, _SIGNS)
    stated = _osm_cells(table, "oneway")
    if not any(stated) and (signs := _transcad_ways(table)) is not None:
        return signs
    if not any(stated) and not drawn:
        return None
    cells = _with_implied(table, stated)
    return _decoded(table, "oneway", cells, _oneway_codes(table, stated)) if any(cells) else None


def _oneway_codes(table: Table, cells: list[str]) -> Codes:
    """Settle by the column's other values what F, T and N mean, since they also mean yes and no."""
    present, codes = set(cells), dict(_ONEWAY)
    is_esri, is_yes_no = bool(present & {"ft", "tf"}), "y" in present
    is_lettered = "b" in present or table.first("fclass") is not None
    if is_esri or is_lettered:
        codes |= {"f": _ALONG, "t": _AGAINST}
    if is_yes_no != (is_esri or is_lettered):
        codes["n"] = _BOTH if is_yes_no else _CLOSED
    return codes


def _transcad_ways(table: Table) -> Bools | None:
    """Read ``dir``. The name is also used for compass points and bearings, so all must fit."""
    cells = _cells(table, "dir")
    present = set(cells) - {""}
    if not present & _SIGNS.keys():
        return None
    if unknown := sorted(present - _SIGNS.keys()):
        table.note(
            f"'dir' is not read as one-way codes (1, -1, 0), because it also holds {some(unknown)}"
        )
        return None
    return _decoded(table, "dir", cells, _SIGNS)


def _with_implied(table: Table, cells: list[str]) -> list[str]:
    """Fill in the blanks on roundabouts and motorways, which OpenStreetMap takes for one-way."""
    implying: list[tuple[str, tuple[str, ...]]] = [("junction", ("roundabout", "circular"))]
    if any(cells):  # without any code, motorways need not be drawn as two carriageways
        implying.append(("highway", ("motorway",)))
    for name, values in implying:
        if kinds := _osm_cells(table, name):
            pairs = zip(cells or [""] * len(kinds), kinds, strict=True)
            cells = [cell or ("yes" if kind in values else "") for cell, kind in pairs]
    return cells


def _osm_cells(table: Table, key: str) -> list[str]:
    """Return a tag: its own column, or else its entry in the ``other_tags`` that GDAL writes."""
    if cells := _cells(table, key):
        return cells
    entry = re.compile(rf'"{key}"=>"([^"]*)"')
    return [found[1] if (found := entry.search(x)) else "" for x in _cells(table, "other_tags")]


def _cells(table: Table, name: str) -> list[str]:
    """Return a column in lower case, with 1.0 as 1. Empty if there is no such column."""
    if (column := table.first(name)) is None:
        return []
    cells = table.texts(column)
    plain = {x: whole[1] if (whole := _WHOLE.fullmatch(x)) else x.lower() for x in set(cells)}
    return list(map(plain.__getitem__, cells))


def _decoded(table: Table, name: str, cells: list[str], codes: Codes) -> Bools:
    """Look up each cell. One that is no code leaves both ways open, with a note."""
    record_role(table.name, next(iter(named(table.names, name)), name), "direction", "by its name")
    place = {code: place for place, code in enumerate(codes)}
    rows = np.array([place.get(cell, -1) for cell in cells])
    if len(unknown := np.flatnonzero(rows < 0)):
        table.note(
            f"{name} is not understood in {counted(len(unknown), table.row_word)} "
            f"({some(dict.fromkeys(cells[row] for row in unknown))}), so both ways are left open "
            "there; write yes, no or -1 in a column 'oneway'"
        )
    ways: Bools = np.array([*codes.values(), _BOTH])[rows]
    return ways
