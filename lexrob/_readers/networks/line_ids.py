"""Layers whose lines have ids for their ends. Those decide what meets what."""

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.spelling import option
from lexrob._model.geometry import Lines
from lexrob._model.labels import Labels
from lexrob._readers.networks.ends import MOSTLY, IdFit, are_unset, fit_of, possible_ends
from lexrob._readers.networks.gaps import vertex_numbers
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.tables.table import Table


def vertices_by_ids(
    table: Table, lines: Lines, features: Ints, geographic: bool, options: NetworkOptions
) -> tuple[Labels, Ints] | tuple[None, None]:
    """Return a layer's own ids, and numbers that the points share where lines meet by those.

    The first numbers are the positions of the ids. ``features`` has the row of each line.
    """
    rows, first = np.unique(features, return_index=True)
    tips = np.column_stack([lines.starts[first], lines.starts[[*first[1:], len(lines)]] - 1])
    chords = Lines(2 * np.arange(len(rows) + 1), lines.points[tips.ravel()])
    if (fit := _fitting(table, rows, chords, geographic, options)) is None:
        return None, None
    vertices = np.arange(len(lines.points))
    if len(lines) > len(rows):  # the parts of one feature meet where they touch
        ends = np.concatenate([lines.starts[:-1], lines.starts[1:] - 1])
        places = vertex_numbers(lines.points[ends], geographic) * len(table) + np.tile(features, 2)
        _, first, place = np.unique(places, return_index=True, return_inverse=True)
        vertices[ends] = ends[first][place]
    numbers = len(fit.labels) + np.arange(len(vertices))
    numbers[vertices[tips]] = fit.nodes
    vertices = numbers[vertices]
    vertices[tips] = fit.nodes
    return fit.labels, vertices


def node_labels(ids: Labels, homes: Ints, at_nodes: Ints) -> Labels:
    """Return each node's id, given the vertex of each id and of each node."""
    place = np.full(max(homes.max(), at_nodes.max()) + 1, -1)
    place[homes] = np.arange(len(homes))
    found = place[at_nodes]
    return Labels(
        (ids.values if found.min() >= 0 else np.append(ids.values, np.array(None)))[found]
    )


def _fitting(
    table: Table, rows: Ints, chords: Lines, geographic: bool, options: NetworkOptions
) -> IdFit | None:
    """Return the first two columns that the lines bear out. Note those that nearly were ids."""
    doubts = []
    for ends in possible_ends(table, options):
        drawn = table if len(rows) == len(table) else table.take(rows)
        fit, titles = fit_of(drawn, ends, chords, geographic), ends.titles(table)
        if fit is not None and (fit.share == 1 or options.ends is not None):
            ends.recorded(table, ", and the lines agree")
            if fit.share < 1:
                table.note(
                    f"lines meet by the ids in {titles}, which do not agree with "
                    "where they are drawn"
                )
            return fit
        for column in ends.columns:
            table.record(column, "no node id", "the lines do not agree")
        if (ends.is_plain or (fit and fit.share > MOSTLY)) and not are_unset(drawn, ends):
            fault = "do not agree with the lines" if fit else "are blank or rounded in places"
            doubts.append(
                f"{table.name}: the ids in {titles} {fault}, so lines meet where they share a "
                f"vertex; to go by the ids, name them with {option('ends')}"
            )
    table.notes.extend(doubts[:1])
    return None
