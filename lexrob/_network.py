"""The network: labelled nodes, and undirected edges with lengths."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lexrob._arrays import Bools, Floats, Ints, places_in_runs
from lexrob._checks import real_array, whole_number
from lexrob._errors import InputError, counted, some
from lexrob._geometry import Geometry
from lexrob._labels import Labels, label_array
from lexrob._lazy import lazy
from lexrob._limits import MAX_EDGES, MAX_NODES, check_count, within_memory

if TYPE_CHECKING:
    from lexrob._engine.atlas import Atlas


class Edge(NamedTuple):
    """A row of `Network.edges`."""

    u: Any
    v: Any
    key: Any
    length: float


@dataclass(frozen=True, eq=False)
class NetworkData:
    """What a network is made of, for lexrob's own use. Nothing here is ever modified."""

    labels: Labels
    u: Ints
    """Each edge's first node, as a position in ``labels``."""
    v: Ints
    length: Floats
    keys: NDArray[Any] | None = None
    """Each edge's key. By default parallel edges count from 0, as in NetworkX."""
    geometry: Geometry | None = None
    unit: str | None = None
    """The unit of length, as a short word ("m", "ft"), if known."""
    node_columns: Mapping[Hashable, Floats] = field(default_factory=dict)
    """Numeric node attributes, which can serve as weights. NaN where missing."""
    edge_columns: Mapping[Hashable, Floats] = field(default_factory=dict)
    """Numeric edge attributes, which can serve as scenario lengths. NaN where missing."""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not len(self.labels):
            raise InputError("the network has no nodes")
        check_count(len(self.labels), MAX_NODES, "nodes")
        check_count(len(self.length), MAX_EDGES, "edges")
        if len(self.length) and not (self.length.min() >= 0 and self.length.max() < np.inf):
            edge = int(np.argmin((self.length >= 0) & (self.length < np.inf)))
            u, v = self.labels.take(np.array([self.u[edge], self.v[edge]]))
            raise InputError(
                f"edge {edge}, from {u!r} to {v!r}, has length {self.length[edge]}; "
                "lengths must be finite and not negative"
            )

    @lazy
    def components(self) -> Ints:
        """Each node's connected component, numbered from 0 in order of their first nodes."""
        from lexrob.kernels import components

        return components(len(self.labels), self.u, self.v)

    def pairs(self, edges: Ints | Bools | slice = slice(None)) -> Ints:
        """Number some edges so that those with the same two ends, in any order, agree."""
        u, v = self.u[edges], self.v[edges]
        numbers: Ints = np.minimum(u, v) * len(self.labels) + np.maximum(u, v)
        return numbers

    def keys_of(self, edges: Ints) -> list[Any]:
        """Return the keys of some edges."""
        if self.keys is not None:
            return list(self.keys[edges].tolist())
        # Only edges that share both ends with a chosen one can precede it.
        touched = np.zeros(len(self.labels), bool)
        touched[self.u[edges]] = touched[self.v[edges]] = True
        near = np.flatnonzero(touched[self.u] & touched[self.v])
        pair = self.pairs(near)
        order = np.argsort(pair, kind="stable")
        keys = np.empty_like(order)
        keys[order] = places_in_runs(pair[order])
        return list(keys[np.searchsorted(near, edges)].tolist())


class Network:
    """An undirected network. Make one with a ``from_*`` method or `read_network`."""

    __module__ = "lexrob"

    def __init__(self, data: NetworkData, atlas: Atlas | None = None) -> None:
        if not isinstance(data, NetworkData):
            raise InputError("make a Network with from_edges, from_networkx or from_scipy")
        self._data = data
        if atlas is not None:
            self._atlas = atlas

    @classmethod
    @within_memory("making the network")
    def from_edges(
        cls,
        u: Iterable[Hashable],
        v: Iterable[Hashable],
        length: ArrayLike,
        nodes: Iterable[Hashable] | None = None,
    ) -> Network:
        """Make a network from each edge's two ends and its length. Every edge is kept.

        The node order is ``nodes`` if given; else the sorted labels when all are integers;
        else the order of first appearance.
        """
        lengths = real_array("lengths", length).copy()
        tails, heads = label_array(u), label_array(v)
        if not tails.shape == heads.shape == lengths.shape:
            raise InputError(
                "u, v and length must each have one entry an edge; their shapes are "
                f"{tails.shape}, {heads.shape} and {lengths.shape}"
            )
        return cls(NetworkData(*number_nodes(tails, heads, nodes), lengths))

    @classmethod
    def from_networkx(cls, graph: Any, length: str = "length") -> Network:
        """Make a network from any kind of NetworkX graph. Opposite arcs become one edge."""
        from lexrob._formats.networks.graphs import from_networkx

        return cls(from_networkx(graph, length))

    @classmethod
    def from_scipy(cls, matrix: Any) -> Network:
        """Make a network from a square sparse matrix of lengths. Stored zeros are edges."""
        from lexrob._formats.networks.graphs import from_scipy

        return cls(from_scipy(matrix))

    @lazy
    def nodes(self) -> tuple[Any, ...]:
        """The node labels. The rows of a weight array follow this order."""
        return tuple(self._data.labels.values.tolist())

    @lazy
    def edges(self) -> tuple[Edge, ...]:
        """The rows (u, v, key, length). An ``edge`` is always a position here."""
        data = self._data
        keys = data.keys_of(np.arange(len(data.length)))
        ends = data.labels.take(data.u), data.labels.take(data.v)
        return tuple(map(Edge, *ends, keys, data.length.tolist()))

    @property
    def notes(self) -> tuple[str, ...]:
        """The assumptions made in reading the network."""
        return self._data.notes

    @within_memory("finding these distances", "Ask for fewer sources or targets at a time.")
    def distances(
        self, sources: Iterable[Hashable] | None = None, targets: Iterable[Hashable] | None = None
    ) -> Floats:
        """Return shortest distances as (sources, targets), ``inf`` where there is no path.

        Both default to all nodes.
        """
        labels = self._data.labels
        everyone = np.arange(len(labels))
        return self._atlas.distances(
            everyone if sources is None else labels.positions(sources, "sources"),
            everyone if targets is None else labels.positions(targets, "targets"),
        )

    @within_memory("preparing the network", "Lower max_bytes.")
    def prepare(self, max_bytes: float = 2e9, *, threads: int | None = None) -> Network:
        """Return this network with the work done that does not depend on weights.

        It keeps the distances between all nodes if they fit in ``max_bytes``.
        """
        threads = None if threads is None else whole_number("threads", threads, 1)
        return Network(self._data, self._atlas.prepared(max_bytes, threads))

    @lazy
    def _atlas(self) -> Atlas:
        from lexrob._engine.atlas import Atlas

        return Atlas(self._data)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.startswith("_")}

    def __repr__(self) -> str:
        nodes, edges = len(self._data.labels), len(self._data.length)
        return f"<Network of {counted(nodes, 'node')} and {counted(edges, 'edge')}>"


def as_network(source: Any) -> Network:
    """Take a Network, a NetworkX graph, a SciPy sparse matrix, a GeoDataFrame or a path."""
    if isinstance(source, Network):
        return source
    if hasattr(source, "is_multigraph"):
        return Network.from_networkx(source)
    if hasattr(source, "tocoo"):
        return Network.from_scipy(source)
    if isinstance(source, str | os.PathLike) or hasattr(source, "columns"):
        from lexrob._formats.networks.read import read_network

        return read_network(source)
    raise InputError(
        "a network must be a Network, a NetworkX graph, a SciPy sparse matrix, a data frame or "
        f"a path, not {type(source).__name__}"
    )


def number_nodes(
    tails: NDArray[Any], heads: NDArray[Any], nodes: Iterable[Hashable] | None = None
) -> tuple[Labels, Ints, Ints]:
    """Put the nodes in order, and return them with the positions of the edges' ends."""
    if nodes is not None:
        labels = Labels(label_array(nodes).copy())
        repeated = labels.find(labels.values) != np.arange(len(labels))
        if repeated.any():
            raise InputError(f"nodes lists {some(labels.values[repeated].tolist())} twice")
        return labels, labels.positions(tails, "u"), labels.positions(heads, "v")
    if tails.dtype == heads.dtype == np.int64:
        return _number_integers(tails, heads)
    ends = np.column_stack([tails.astype(object), heads.astype(object)]).ravel().tolist()
    try:
        distinct = list(dict.fromkeys(ends))
    except TypeError as error:
        raise InputError(f"node labels must be hashable: {error}") from None
    if any(label is None or (isinstance(label, float) and label != label) for label in distinct):
        raise InputError("an edge has a missing end (None or NaN)")
    if all(isinstance(x, int) or (isinstance(x, float) and x.is_integer()) for x in distinct):
        distinct = sorted(map(int, distinct))
    return number_nodes(tails, heads, distinct)


def _number_integers(tails: Ints, heads: Ints) -> tuple[Labels, Ints, Ints]:
    if len(tails) and min(tails.min(), heads.min()) >= 0:
        size = int(max(tails.max(), heads.max())) + 1
        if size <= 8 * len(tails):  # dense enough to number without a sort
            present = np.zeros(size, bool)
            present[tails] = present[heads] = True
            if present.all():
                return Labels(np.arange(size)), tails.copy(), heads.copy()
            position = present.cumsum() - 1
            return Labels(np.flatnonzero(present)), position[tails], position[heads]
    values, ends = np.unique(np.concatenate([tails, heads]), return_inverse=True)
    return Labels(values), ends[: len(tails)], ends[len(tails) :]
