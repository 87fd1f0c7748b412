"""Between the engine's nodes and fractions, and the user's labels and offsets."""

from collections import deque
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from lexrob._base.arrays import Bools, Floats, Ints, distinct, places_in_runs, runs
from lexrob._base.checks import real_number, whole_number
from lexrob._base.errors import InputError
from lexrob._base.lazy import lazy
from lexrob._base.ties import SNAP
from lexrob._engine.paths.layout import Layout
from lexrob._engine.screening.region import Point, Region
from lexrob._model.geometry import Lines, cut, edge_lines, point_at
from lexrob._model.network import NetworkData
from lexrob._model.places import AllowedPart, Places, Stretches
from lexrob._model.street_names import StreetNames
from lexrob._model.subdivision import Subdivision
from lexrob._results.records import Segment


class SiteLabels:
    """Translates sites of one layout, whose edges may be parts of the user's."""

    def __init__(self, data: NetworkData, layout: Layout, parts: Subdivision | None) -> None:
        self.data, self.layout, self._parts = data, layout, parts
        self._n = len(data.labels)
        self.serving: tuple[Bools, Bools] | None = None
        """The engine's nodes and edges whose costs are finite; None if all are."""

    @lazy
    def own_nodes(self) -> Ints | None:
        """The engine's nodes that are the user's too; None if all are."""
        return None if self._parts is None else np.flatnonzero(self.layout.order < self._n)

    @property
    def engine_data(self) -> NetworkData:
        """The network that the engine works on, whose nodes ``layout.order`` counts."""
        return self.data if self._parts is None else self._parts.data

    def positions(self, nodes: Ints) -> Ints:
        """Return the engine's nodes for some of ``engine_data``; -1 where costs are infinite."""
        found = self.layout.position[nodes]
        return found if self.serving is None else np.where(self.serving[0][found], found, -1)

    def nodes_of(self, places: Places) -> Ints:
        """Return the `positions` of places, which the subdivision has made nodes."""
        nodes = places.nodes.copy()
        nodes[nodes < 0] = self.nodes_at(*places.inside)
        return self.positions(nodes)

    def nodes_at(self, edges: Ints, offsets: Floats) -> Ints:
        """Return the nodes of ``engine_data`` at points where the user's edges were cut."""
        return edges[:0] if self._parts is None else self._parts.nodes_at(edges, offsets)

    def nodes_near(self, nodes: Ints) -> Ints:
        """Return the user's nodes among some of ``engine_data``, and the others' edges' ends."""
        if self._parts is None:
            return nodes
        edges = self._parts.point_edges[nodes[nodes >= self._n] - self._n]
        return np.concatenate([nodes[nodes < self._n], self.data.u[edges], self.data.v[edges]])

    def within(self, part: AllowedPart) -> tuple[Bools, Bools]:
        """Mark the engine's nodes and edges that lie in a part, whose ends are nodes."""
        graph, (edges, start, end) = self.layout.graph, part.stretches
        nodes, inside = np.pad(part.nodes, (0, graph.n - self._n)), np.zeros(len(graph.u), bool)
        if (parts := self._parts) is None:
            inside[edges] = True
        else:
            begins = parts.edge_of + 1j * parts.begin  # complex numbers sort as pairs
            first, stop = (begins.searchsorted(edges + 1j * at) for at in (start, end))
            changes = np.bincount(first, minlength=len(inside) + 1)
            changes -= np.bincount(stop, minlength=len(inside) + 1)
            inside = changes.cumsum()[:-1] > 0
            for offsets in start, end:
                cut = (offsets > 0) & (offsets < self.data.length[edges])
                nodes[parts.nodes_at(edges[cut], offsets[cut])] = True
        nodes[graph.u[inside]] = nodes[graph.v[inside]] = True
        return nodes[self.layout.order], inside

    def name_of(self, node: int) -> str:
        """Name one of the engine's nodes in a message."""
        place = self.describe(Point(node))
        if "node" in place:
            return f"node {place['node']!r}"
        return f"a point of the edge from {place['u']!r} to {place['v']!r}"

    def client_name(self, node: int) -> str:
        """Name a node of ``engine_data`` in a message."""
        if node < self._n:
            return f"node {self.data.labels.label(node)!r}"
        return self.name_of(int(self.layout.position[node]))

    def clients(self, nodes: Ints) -> tuple[tuple[Any, ...], Floats | None]:
        """Return the labels and the places of some ascending nodes of ``engine_data``.

        Those inside edges come last, and their labels are None.
        """
        data, own = self.data, nodes[nodes < self._n]
        labels = (*data.labels.take(own), *[None] * (len(nodes) - len(own)))
        if (geometry := data.geometry) is None:
            return labels, None
        if len(own) == len(nodes):
            return labels, geometry.xy[own]
        edges, offsets = self.new_nodes(nodes[len(own) :])
        lines = edge_lines(geometry, data.u, data.v, edges)
        inside = point_at(lines, offsets / data.length[edges], geometry.geographic)
        return labels, np.vstack([geometry.xy[own], inside])

    def at_place(self, place: Places) -> Point:
        """Find a single place."""
        if place.nodes[0] < 0:
            return self.on_edge(int(place.edges[0]), float(place.offsets[0]))
        if self.data.matrix is not None:
            self.data.matrix.check_sites(place.nodes, self.data.labels, "the site")
        (node,) = self.positions(place.nodes).tolist()
        if node < 0:
            raise InputError(f"node {self.data.labels.label(place.nodes[0])!r} {self.lack}")
        return Point(node)

    def parts_of(self, edge: object) -> Ints:
        """Return the engine's edges that make up one of the user's."""
        self.data.refuse_on_matrix("edge")
        edge = whole_number("edge", edge, 0, len(self.data.length) - 1)
        if self.layout.position[self.data.u[edge]] < 0:
            raise InputError(f"edge {edge} has no path to the demand")
        first, stop = (
            (edge, edge + 1) if self._parts is None else self._parts.first_part[edge : edge + 2]
        )
        return np.arange(first, stop)

    def check_serving(self, edge: int, parts: Ints) -> None:
        """Refuse parts of one of the user's edges if their costs are infinite."""
        if self.serving is not None and not self.serving[1][parts].all():
            raise InputError(f"edge {edge} {self.lack}")

    @property
    def lack(self) -> str:
        """Why a place has infinite costs."""
        return (
            "has no path to the demand" if self.serving is None else "cannot serve all the demand"
        )

    def on_edge(self, edge: int, offset: object) -> Point:
        """Find the point of an edge at an offset from its u. At an end, it is that node."""
        parts, length = self.parts_of(edge), self.data.length[edge]
        offset = min(real_number(f"the offset on edge {edge}", offset, length * (1 + SNAP)), length)
        ends = self.offsets(parts, np.ones(len(parts)))[1]
        part = parts[ends.searchsorted(offset)][None]
        begin, end = self.offsets(part.repeat(2), np.array([0.0, 1.0]))[1]
        if offset in (begin, end):
            node = int(self.layout.ends(part)[int(offset > begin)][0])
            if self.serving is not None and not self.serving[0][node]:
                raise InputError(f"{self.name_of(node)} {self.lack}")
            return Point(node)
        self.check_serving(edge, part)
        return Point(-1, int(part[0]), float((offset - begin) / (end - begin)))

    def offsets(self, edges: Ints, fractions: Floats) -> tuple[Ints, Floats]:
        """Return the user's edges and offsets for fractions of the engine's edges."""
        if (parts := self._parts) is None:
            return edges, fractions * self.data.length[edges]
        begin, end = parts.begin[edges], parts.end[edges]
        return parts.edge_of[edges], np.clip((1 - fractions) * begin + fractions * end, begin, end)

    def describe(self, point: Point) -> dict[str, Any]:
        """Return the fields of a `Site` that say where it is."""
        data, geometry = self.data, self.data.geometry
        fields: dict[str, Any] = {}
        node = self.layout.order[point.node] if point.edge < 0 else self._n
        if node < self._n:
            fields["node"] = fields["nearest_node"] = data.labels.label(node)
            xy = None if geometry is None else geometry.xy[node]
        else:
            edges, offsets = self._inside(point)
            (segment,) = self.segments(Stretches(edges, offsets, offsets))
            u, v, fraction = segment.u, segment.v, segment.start / data.length[segment.edge]
            fields.update(edge=segment.edge, u=u, v=v, key=segment.key, offset=segment.start)
            fields["nearest_node"] = u if fraction <= 0.5 else v
            xy = None
            if geometry is not None:
                line = edge_lines(geometry, data.u, data.v, edges)
                xy = point_at(line, fraction, geometry.geographic)[0]
        if xy is not None and np.isfinite(xy).all():
            fields["x"], fields["y"] = xy.tolist()
        return fields

    def street(self, point: Point) -> str | None:
        """Name the street that a point is on, with its nearest cross street."""
        if (streets := self._streets) is None:
            return None
        if point.edge < 0 and (node := int(self.layout.order[point.node])) < self._n:
            return streets.of_node(node)
        edges, offsets = self._inside(point)
        return streets.of_point(edges.item(), offsets.item())

    def _inside(self, point: Point) -> tuple[Ints, Floats]:
        """Return the user's edge and the offset of a point that is none of the user's nodes."""
        if point.edge < 0:
            return self.new_nodes(self.layout.order[[point.node]])
        return self.offsets(np.array([point.edge]), np.array([point.fraction]))

    def streets(self, nodes: Ints, stretches: Stretches) -> tuple[str | None, ...]:
        """Name some of the user's nodes, and then the middles of stretches; () without names."""
        if (streets := self._streets) is None:
            return ()
        edges, middles = stretches.edges.tolist(), ((stretches.start + stretches.end) / 2).tolist()
        return *map(streets.of_node, nodes.tolist()), *map(streets.of_point, edges, middles)

    @lazy
    def _streets(self) -> StreetNames | None:
        names = self.data.street_names
        return None if names is None else StreetNames(self.data, names)

    def split(self, region: Region) -> tuple[Ints, Stretches]:
        """Return a region as the user's nodes and maximal stretches, both in order."""
        nodes = np.sort(self.layout.order[region.nodes])
        edges, start = self.offsets(region.pieces.edges, region.pieces.start)
        end = self.offsets(region.pieces.edges, region.pieces.end)[1]
        if self._parts is not None:
            inner, offsets = self.new_nodes(nodes[nodes >= self._n])
            edges, start, end = np.r_[edges, inner], np.r_[start, offsets], np.r_[end, offsets]
            order = np.lexsort((end, start, edges))
            nodes = nodes[nodes < self._n]
            edges, start, end = edges[order], start[order], end[order]
        if len(edges) < 2:
            return nodes, Stretches(edges, start, end)
        first = np.flatnonzero(np.r_[True, (edges[1:] != edges[:-1]) | (start[1:] > end[:-1])])
        return nodes, Stretches(edges[first], start[first], np.maximum.reduceat(end, first))

    def segments(self, stretches: Stretches) -> tuple[Segment, ...]:
        """Label stretches."""
        data, (edges, start, end) = self.data, stretches
        if not len(edges):
            return ()
        u, v = data.labels.take(data.u[edges]), data.labels.take(data.v[edges])
        return _segments(edges.tolist(), u, v, self._keys(edges), start.tolist(), end.tolist())

    def _keys(self, edges: Ints) -> list[Any]:
        """Like `keys_of`, without a pass over all edges: parallel ones lie in one block."""
        data, layout = self.data, self.layout
        if data.keys is not None or self._parts is not None:
            return data.keys_of(edges)
        blocks = layout.block_starts.searchsorted(np.maximum(*layout.ends(edges)), "right") - 1
        near = np.sort(layout.edges[runs(layout.edge_starts, distinct(np.sort(blocks)))])
        near = near[near < len(data.length)]  # the others join components
        pairs = data.pairs(near)
        order, keys = np.argsort(pairs, kind="stable"), np.empty(len(near), np.int64)
        keys[order] = places_in_runs(pairs[order])
        return list(keys[near.searchsorted(edges)].tolist())

    def lines(self, stretches: Stretches) -> Lines | None:
        """Return the shapes of stretches, if the network has coordinates."""
        data, (edges, start, end) = self.data, stretches
        if data.geometry is None:
            return None
        whole, length = edge_lines(data.geometry, data.u, data.v, edges), data.length[edges]
        return cut(whole, start / length, end / length, data.geometry.geographic)

    def new_nodes(self, nodes: Ints) -> tuple[Ints, Floats]:
        """Return the edges and offsets of the nodes that a subdivision has added."""
        assert self._parts is not None
        return self._parts.point_edges[nodes - self._n], self._parts.point_offsets[nodes - self._n]


def _segments(*columns: Sequence[Any]) -> tuple[Segment, ...]:
    """Make segments a field at a time, which is several times as fast as a frozen constructor."""
    segments = tuple(map(Segment.__new__, repeat(Segment, len(columns[0]))))
    for name, column in zip(Segment.__match_args__, columns, strict=True):
        deque(map(getattr(Segment, name).__set__, segments, column), maxlen=0)
    return segments
