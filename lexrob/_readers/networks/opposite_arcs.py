"""From arcs to streets: two opposite arcs of equal length are one undirected edge."""

from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, places_in_runs
from lexrob._base.errors import counted
from lexrob._model.network import NetworkData
from lexrob._readers.networks.tags import tags_of

TOLERANCE = 1e-6
"""How far the lengths of two arcs of one street may differ, relative to the longer."""


def pair_arcs(data: NetworkData, directed: Bools | bool | None) -> NetworkData:
    """Merge opposite arcs, and note those that stay one-way.

    ``directed`` says which rows are arcs. None is for a plain table, whose rows are taken for
    arcs only if two of them run opposite ways.
    """
    if directed is None:
        there, back = (data.pairs(way) for way in (data.u < data.v, data.u > data.v))
        directed = bool(np.isin(there, back).any())
    is_arc = np.broadcast_to(directed, data.u.shape)
    if not is_arc.any():
        return data
    first, second = opposites(data, np.flatnonzero(is_arc))
    single = is_arc & (data.u != data.v)
    single[first] = single[second] = False
    notes = _one_way_notes(data, single, first)
    return merged(replace(data, notes=data.notes + notes), first, second)


def opposites(data: NetworkData, arcs: Ints) -> tuple[Ints, Ints]:
    """Match some arcs one to one with opposite arcs of equal length; the earlier comes first."""
    if len(arcs) < 2:
        return arcs[:0], arcs[:0]
    pair = data.pairs(arcs)
    order = np.argsort(pair, kind="stable")
    arcs, pair = arcs[order], pair[order]
    # Nearly all pairs of nodes have one arc or two. Only the others need sorting by length.
    same = np.concatenate([[False, False], pair[1:] == pair[:-1], [False, False]])
    two = np.flatnonzero(same[2:-1] & ~same[1:-2] & ~same[3:])
    crowded = same[1:-2] | same[2:-1]
    crowded[two] = crowded[two + 1] = False
    a, b = np.hstack([[arcs[two], arcs[two + 1]], _match(data, arcs[crowded], pair[crowded])])
    good = (data.u[a] == data.v[b]) & _equal(data.length[a], data.length[b])
    return np.minimum(a, b)[good], np.maximum(a, b)[good]


def merged(data: NetworkData, first: Ints, second: Ints) -> NetworkData:
    """Drop each second arc. The first takes the smaller length, and the smaller of any column."""
    kept = np.delete(np.arange(len(data.length)), second)

    def least(values: Floats) -> Floats:
        values = values.copy()
        values[first] = np.fmin(values[first], values[second])
        return values[kept]

    geometry = data.geometry
    if geometry is not None and geometry.shapes is not None:
        geometry = replace(geometry, shapes=geometry.shapes.take(kept))
    return replace(
        data,
        u=data.u[kept],
        v=data.v[kept],
        length=least(data.length),
        keys=None if data.keys is None else data.keys[kept],
        geometry=geometry,
        edge_columns={name: least(values) for name, values in data.edge_columns.items()},
        edge_tags=tags_of(data.edge_tags, kept),
    )


def _equal(a: Floats, b: Floats) -> Bools:
    return np.abs(a - b) <= TOLERANCE * np.maximum(a, b)


def _match(data: NetworkData, arcs: Ints, pair: Ints) -> tuple[Ints, Ints]:
    """Among arcs of one length between two nodes, match the k-th each way."""
    order = np.lexsort((data.length[arcs], pair))
    arcs, pair = arcs[order], pair[order]
    length = data.length[arcs]
    fresh = np.ones(len(arcs), bool)
    fresh[1:] = (pair[1:] != pair[:-1]) | ~_equal(length[1:], length[:-1])
    group = fresh.cumsum()
    u, v = data.u[arcs], data.v[arcs]
    # A loop has no direction to tell, so every other one counts as the way back.
    backward = np.where(u == v, places_in_runs(group) % 2 == 1, u > v)
    sides = group[~backward], group[backward]
    there, back = (side * len(arcs) + places_in_runs(side) for side in sides)
    _, i, j = np.intersect1d(there, back, assume_unique=True, return_indices=True)
    return arcs[~backward][i], arcs[backward][j]


def _one_way_notes(data: NetworkData, single: Bools, paired: Ints) -> tuple[str, ...]:
    """Count the pairs of nodes joined in one direction only, and those whose directions differ."""
    arcs = np.flatnonzero(single)
    if not len(arcs):
        return ()
    backward = data.u[arcs] > data.v[arcs]
    pairs, pair = np.unique(data.pairs(arcs), return_inverse=True)
    there, back = (np.bincount(pair[way], minlength=len(pairs)) for way in (~backward, backward))
    unequal = int(((there * back > 0) | np.isin(pairs, data.pairs(paired))).sum())
    found = [counted(len(pairs) - unequal, "one-way link")] if len(pairs) > unequal else []
    if unequal:
        found.append(f"{counted(unequal, 'link')} whose two directions differ")
    return (f"the network has {' and '.join(found)}; every arc is taken as two-way",)
