"""Telling of the gaps between lines, and of the distance that would close them."""

from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import counted
from lexrob._base.spelling import option
from lexrob._base.words import measure
from lexrob._model.crs import facts
from lexrob._model.gaps import Gaps, join_option
from lexrob._model.geometry import Lines
from lexrob._model.network import NetworkData
from lexrob._readers.networks.gaps import loose_ends, near_misses

_HAIR, _SMALL = 0.2, 5.0
"""Metres: a gap that nobody has meant, and one that is small beside any street."""
_ROUND = np.array([float(f"{digit}e{power}") for power in range(-12, 101) for digit in (1, 2, 5)])


def with_gaps(
    data: NetworkData, lines: Lines, vertices: Ints, firsts: Ints, drawn: Floats, join: float | None
) -> NetworkData:
    """Keep the small gaps of a network of lines, and note those that matter unless it is joined.

    ``firsts`` has each edge's first point among the lines, and ``drawn`` its length on the map.
    """
    assert data.geometry is not None
    known, parts, has_ids = facts(data.geometry.crs), data.components, data.layer_ids is not None
    may_part = parts.any() or data.is_directed
    if not may_part and (has_ids or join is not None):
        return data
    usual, metre = float(np.median(drawn)), 1 / (known.metres or np.inf)
    hair = float(_rounded(min(usual / 100, _HAIR * metre) or usual / 2000))
    small = float(_rounded(max(usual / 10, _SMALL * metre))) if may_part else hair
    ends = loose_ends(lines, vertices, has_ids)
    hairs, near = near_misses(lines, vertices, ends, [hair, small], data.geometry.crs)
    own, edges = (np.searchsorted(firsts, x, "right") - 1 for x in (near.ends, near.segments))
    gaps = Gaps(
        np.where(firsts[own] == near.ends, data.u[own], data.v[own]),
        np.column_stack([data.u[edges], data.v[edges]]),
        np.isfinite(data.both_ways[edges]),
        _rounded(np.maximum(near.gaps, max(hair / 200, join or 0))),
    )
    if join is not None:
        return replace(data, gaps=gaps)
    remarks, whole = [], 0.0
    if parts.any():
        whole = gaps.least_join(parts, np.unique(parts, return_index=True)[1]) or 0.0
        count, reach = f"{parts.max() + 1:,} separate parts", measure(small, known.unit)
        remarks.append(
            f"the lines form {count}; {join_option(whole)} would make them one"
            if whole
            else f"the lines form {count}; {option('join')} up to {reach} would not make them one"
        )
    # A junction may well lie near a line that passes over it, so there a hair is finer.
    is_dead = np.bincount(vertices)[vertices[hairs.ends]] == 1
    told = (is_dead | (hairs.gaps <= hair / 20)) & (not has_ids)
    if told.any() and (closing := float(_rounded(max(hairs.gaps[told].max(), hair / 200)))) > whole:
        places = np.unique(hairs.ends[told])
        x, y = lines.points[places[0]]
        remarks.append(
            f"a line ends a hair from another at {counted(len(places), 'point')}, first at "
            f"({x:.10g}, {y:.10g}), and does not meet it; {join_option(closing)} would close that"
        )
    notes = (*data.notes, "; ".join(remarks)) if remarks else data.notes
    return replace(data, gaps=gaps, notes=notes)


def _rounded(distances: Floats | float) -> Floats:
    """Round up to 1, 2 or 5 times a power of ten."""
    rounded: Floats = _ROUND[np.minimum(np.searchsorted(_ROUND, distances), len(_ROUND) - 1)]
    return rounded
