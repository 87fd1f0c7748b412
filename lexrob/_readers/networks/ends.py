"""Which two columns hold the ends of the edges: by their names, their cells and the geometry."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints
from lexrob._base.errors import InputError, some
from lexrob._base.spelling import option
from lexrob._model.geometry import Lines, ground_distance
from lexrob._model.labels import Labels
from lexrob._readers.networks.gaps import vertex_numbers
from lexrob._readers.networks.georeference import at_ends_of_shapes
from lexrob._readers.networks.node_ids import edge_nodes
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.tables.ends import Likelihood, end_names
from lexrob._readers.tables.header import name_key
from lexrob._readers.tables.table import Table
from lexrob._readers.tables.typed import as_text

MOSTLY = 0.8
"""The share of line ends that must lie at their nodes for two columns to pass for ids."""

_NO_ID = re.compile(r"^(?:-?\d*[.,]0*[1-9]\d*$|\d+([-/.])\d\d?\1\d\d|\d\d?:\d\d)", re.MULTILINE)
"""A fraction, a date or a time."""
_VAGUE = ("from", "tail")
"""Those of the usual names that other things have too."""
_APART = 0.25
"""How far a line's end may lie from its node, relative to the length of a line."""


class Ends(NamedTuple):
    """Two columns that may hold the ends."""

    columns: tuple[int, int]
    likelihood: Likelihood | None
    """None if the user has named them."""
    is_plain: bool
    """Whether their names can hardly mean anything else, as ``from, to`` can."""

    def recorded(self, table: Table, evidence: str = "") -> tuple[int, int]:
        """Record that these are the ends, and return them."""
        reason = "as asked" if self.likelihood is None else f"by its name{evidence}"
        for column, role in zip(self.columns, ("first end", "second end"), strict=True):
            table.record(column, role, reason)
        return self.columns

    def titles(self, table: Table) -> str:
        """Name the columns for a message."""
        return " and ".join(map(table.title, self.columns))


class IdFit(NamedTuple):
    """Two columns of ids, held against the lines."""

    labels: Labels
    nodes: Ints
    """(lines, 2): the node at each line's first point and at its last."""
    share: float
    """Of the ends that share an id, those that lie at one place. 0 if these are no ids."""


def possible_ends(table: Table, options: NetworkOptions) -> list[Ends]:
    """Return the pairs of columns that may hold the ends, the likeliest first."""
    if options.ends is not None:
        u, v = map(table.column, options.end_names)
        return [Ends((u, v), None, True)]
    found = []
    for first, second, likelihood in end_names(table.names):
        columns = table.column(first), table.column(second)
        if likelihood == Likelihood.USUAL or _hold_ids(table, columns, likelihood):
            is_plain = likelihood <= Likelihood.NODES and name_key(first) not in _VAGUE
            found.append(Ends(columns, likelihood, is_plain))
    return found


def end_columns(table: Table, found: list[Ends], advice: str = "") -> tuple[int, int]:
    """Return the best of a table's `possible_ends`, or refuse."""
    way_on = f"Name the two columns with {option('ends')}"
    if not found:
        raise table.error(
            f"an edge table needs the columns u,v or from,to or source,target or "
            f"the like; this has {some(table.names, 12)}. {way_on}{advice}"
        )
    rivals = [one for one in found if one.likelihood == found[0].likelihood != Likelihood.USUAL]
    if len(rivals) > 1:
        pairs = ", or ".join(one.titles(table) for one in rivals[:3])
        raise table.error(f"the ends of the edges could be {pairs}. {way_on}")
    if not len(table):
        raise table.error("the table has no edges")
    return found[0].recorded(table)


def are_unset(table: Table, ends: Ends) -> bool:
    """Whether most cells are blank, 0 or -1, as those of pgRouting are before it fills them."""
    cells = [cell for column in ends.columns for cell in table.texts(column)]
    return sum(map(cells.count, ("", "0", "-1"))) > 0.75 * len(cells)


def fit_of(table: Table, ends: Ends, lines: Lines, geographic: bool) -> IdFit | None:
    """Hold two columns against a line for each row, which may be drawn either way.

    None if a cell is no id at all, unless the user has named the columns.
    """
    try:
        labels, u, v = edge_nodes(replace(table, notes=[]), ends.columns)
    except InputError:
        if ends.likelihood is None:
            raise
        return None
    nodes, points = np.column_stack([u, v]), np.hstack(lines.ends).reshape(-1, 2)
    xy = np.full((len(labels), 2), np.nan)
    xy[nodes.ravel()] = points
    if not (near := _near(xy[nodes.ravel()], points, geographic)).all():
        xy = at_ends_of_shapes(np.full_like(xy, np.nan), u, v, lines)
        along, against = (
            ground_distance(xy[way.ravel()], points, geographic).reshape(-1, 2).sum(axis=1)
            for way in (nodes, nodes[:, ::-1])
        )
        nodes = np.where((against < along)[:, None], nodes[:, ::-1], nodes)
        near = _near(xy[nodes.ravel()], points, geographic)
    shared = np.bincount(nodes.ravel())[nodes.ravel()] > 1
    share = float(near[shared].mean()) if shared.any() else 1.0
    return IdFit(labels, nodes, share * _join_what_touches(nodes.ravel(), points, ends.is_plain))


def _near(places: Floats, points: Floats, geographic: bool) -> Bools:
    spans = ground_distance(points[0::2], points[1::2], geographic)
    reach = _APART * np.maximum(spans, np.median(spans)).repeat(2)
    near: Bools = ground_distance(places, points, geographic) <= reach
    return near


def _join_what_touches(nodes: Ints, points: Floats, is_plain: bool) -> bool:
    """Whether ends in one place mostly have one id. House numbers do not, and flyovers are few."""
    places = vertex_numbers(points)
    pairs, sizes = np.unique(places * len(nodes) + nodes, return_counts=True)
    place, touching = pairs // len(nodes), np.bincount(places)
    if is_plain:  # it is enough that an end agrees with some other
        return bool(2 * sizes[sizes > 1].sum() >= touching[touching > 1].sum())
    return bool(2 * (np.bincount(place)[touching > 1] == 1).sum() >= (touching > 1).sum())


def _hold_ids(table: Table, columns: tuple[int, int], likelihood: Likelihood) -> bool:
    """Whether the cells bear out two names. Numbers under a vague name must occur in both."""
    if any(_NO_ID.search(as_text(table.columns[column])) for column in columns):
        return False
    if likelihood < Likelihood.ALIKE:
        return True
    first, second = (set(table.texts(column)) for column in columns)
    is_text = not any(map(table.has_numbers, columns))
    return "" not in first | second and (is_text or bool(first & second))
