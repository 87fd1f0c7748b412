"""Whether the id and the point of each row are the same place."""

import numpy as np

from lexrob._base.arrays import Bools, Ints
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import Points
from lexrob._readers.demand.snap import project
from lexrob._readers.demand.snap_index import nearest_node, on_ground


def disagreement(data: NetworkData, nodes: Ints, points: Points) -> tuple[Bools, Bools]:
    """Mark the points that are clearly nearer to another node, and those far from their own.

    Far is not even by one of the node's edges. A point that is by no node at all contradicts none.
    """
    assert data.geometry is not None
    ground = on_ground(data.geometry.xy, data.geometry)
    located = on_ground(project("", points, data.geometry, []), data.geometry)
    distance = np.linalg.norm(located - ground[nodes], axis=1)
    distance[nodes < 0] = np.nan
    spans = np.nan_to_num(np.linalg.norm(ground[data.u] - ground[data.v], axis=1))
    longest = np.zeros(len(ground))
    for ends in data.u, data.v:
        np.maximum.at(longest, ends, spans)
    slack = np.median(spans) / 4 if len(spans) else 0
    rows, excess = np.flatnonzero(distance > slack), np.zeros(len(nodes))
    if len(rows):
        excess[rows] = distance[rows] - 2 * nearest_node(ground, located[rows], np.inf).distance
    return excess > slack, excess > np.maximum(longest[nodes], slack)
