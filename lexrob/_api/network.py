"""The network: labelled nodes, and edges with lengths."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lexrob._base.arrays import Floats, frozen
from lexrob._base.checks import real_array, whole_number
from lexrob._base.errors import InputError, check_choice, counted, type_name, warn
from lexrob._base.lazy import lazy
from lexrob._base.limits import within_memory
from lexrob._model.labels import Labels, label_array
from lexrob._model.matrix import DistanceMatrix
from lexrob._model.network import DIRECTIONS, NetworkData, number_nodes, with_reverse, with_zones
from lexrob._readers.own_ids import named_nodes

if TYPE_CHECKING:
    from lexrob._engine.paths.path_cache import PathCache


class Edge(NamedTuple):
    """A row of `Network.edges`."""

    u: Any
    v: Any
    key: Any
    length: float


class Network:
    """A network of streets. Make one with a ``from_*`` method or `read_network`.

    Examples
    --------
    >>> import lexrob
    >>> lexrob.Network.from_edges(["a", "b"], ["b", "c"], [3, 4])
    <Network of 3 nodes and 2 edges>
    """

    __module__ = "lexrob"

    def __init__(self, data: NetworkData, path_cache: PathCache | None = None) -> None:
        if not isinstance(data, NetworkData):
            raise InputError(
                "make a Network with from_edges, from_networkx, from_scipy or from_matrix"
            )
        self._data = data
        if path_cache is not None:
            self._path_cache = path_cache

    @classmethod
    @within_memory("making the network")
    def from_edges(
        cls,
        u: Iterable[Hashable],
        v: Iterable[Hashable],
        length: ArrayLike,
        nodes: Iterable[Hashable] | None = None,
        reverse_length: ArrayLike | None = None,
        no_through: Iterable[Hashable] | None = None,
    ) -> Network:
        """Make a network from each edge's two ends and its length. Every edge is kept.

        Parameters
        ----------
        u, v, length
            One entry for each edge: the labels of its ends, and its length.
        nodes
            The node order. By default sorted if all labels are integers, else as they appear.
        reverse_length
            Each edge's length from v to u: ``inf`` on a one-way street. By default ``length``.
        no_through
            The nodes at which a path may begin or end, but which none passes. Like
            ``reverse_length``, it counts only where a ``direction`` is given.

        Examples
        --------
        >>> import lexrob
        >>> lexrob.Network.from_edges([7, 2], [2, 5], [3, 4]).nodes
        (2, 5, 7)
        """
        lengths = real_array("lengths", length).copy()
        tails, heads = label_array(u), label_array(v)
        if not tails.shape == heads.shape == lengths.shape:
            raise InputError(
                "u, v and length must each have one entry an edge; their shapes are "
                f"{tails.shape}, {heads.shape} and {lengths.shape}"
            )
        data = NetworkData(*number_nodes(tails, heads, nodes), lengths)
        if reverse_length is not None:
            data = with_reverse(data, real_array("reverse_length", reverse_length))
        if no_through is not None:
            data = with_zones(data, data.labels.positions(no_through, "no_through"))
        return cls(data)

    @classmethod
    def from_networkx(cls, graph: Any, length: str = "length") -> Network:
        """Make a network from any kind of NetworkX graph. Opposite arcs become one edge.

        Parameters
        ----------
        graph, length
            The graph, and the edge attribute that is the length.

        Examples
        --------
        >>> import lexrob, networkx as nx
        >>> lexrob.Network.from_networkx(nx.Graph([("a", "b", {"km": 3})]), "km").edges
        (Edge(u='a', v='b', key=0, length=3.0),)
        """
        if not hasattr(graph, "is_multigraph"):
            raise InputError(
                f"expected a NetworkX graph, not {type_name(graph)}; read_network takes other kinds"
            )
        return cls(data_of(read_network(graph, length=None if length == "length" else length)))

    @classmethod
    def from_scipy(cls, matrix: Any) -> Network:
        """Make a network from a sparse matrix. Its nodes are numbered from 0.

        Parameters
        ----------
        matrix
            A square SciPy sparse matrix of lengths. Each stored entry, a zero too, is an arc
            from its row to its column.

        Examples
        --------
        >>> import lexrob
        >>> from scipy.sparse import csr_array
        >>> lexrob.Network.from_scipy(csr_array([[0, 3], [3, 0]])).edges
        (Edge(u=0, v=1, key=0, length=3.0),)
        """
        if not hasattr(matrix, "tocoo"):
            raise InputError(
                f"expected a SciPy sparse matrix, not {type(matrix).__name__}; if zero means no "
                "edge, convert it with scipy.sparse.csr_array. Network.from_matrix takes distances"
            )
        return cls(data_of(matrix))

    @classmethod
    def from_matrix(cls, distances: Any) -> Network:
        """Make a network from distances that are used as given: no way leads through a third place.

        The rows are the clients, and the columns are the only sites. There are no edges.

        Parameters
        ----------
        distances
            (clients, sites): an array, whose rows and columns are both numbered from 0, a data
            frame or a file. Or a long table of client, site and distance. NaN and ``inf`` mean
            that there is no way. It is copied.

        Examples
        --------
        >>> import lexrob
        >>> network = lexrob.Network.from_matrix([[4, 1, 9], [2, 6, 3]])
        >>> lexrob.solve(network, [[5, 3], [1, 1]]).best.node
        1
        """
        return read_network(distances, network_format="matrix")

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

    @property
    def coordinates(self) -> Floats | None:
        """Each node's x and y as (nodes, 2), read-only and NaN where unknown; None without any."""
        geometry = self._data.geometry
        return None if geometry is None else frozen(geometry.xy.view())

    def nearest(self, places: Any) -> tuple[tuple[Any, ...], Floats]:
        """Return the node nearest to each place, and how far the place is from it.

        Parameters
        ----------
        places
            Points or nodes: a list, a dictionary by name, a file, a data frame or a layer.

        Returns
        -------
        nodes, distances
            In the order of ``places``. A distance is a straight line, however long: in metres for
            longitude and latitude, and otherwise in the unit of the coordinates.

        Examples
        --------
        >>> import lexrob, networkx as nx
        >>> graph = nx.Graph([("a", "b", {"length": 500})])
        >>> graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 500, "y": 0})])
        >>> lexrob.read_network(graph, crs="planar").nearest([(470, 40), "a"])
        (('b', 'a'), array([50.,  0.]))
        """
        from lexrob._readers.places import nearest_nodes

        found = nearest_nodes(places, self._data)
        return self._data.labels.take(found.nodes), found.moves

    @within_memory("finding these distances", "Ask for fewer sources or targets at a time.")
    def distances(
        self,
        sources: Iterable[Hashable] | None = None,
        targets: Iterable[Hashable] | None = None,
        direction: str = "ignore",
    ) -> Floats:
        """Return shortest distances as (sources, targets), ``inf`` where there is no path.

        Parameters
        ----------
        sources, targets
            Lists of nodes. Both default to all nodes; in a matrix, to its rows and its columns.
        direction
            As for `Problem`, with the sources as the sites: "from_site" leads from them.

        Examples
        --------
        >>> import lexrob
        >>> lexrob.Network.from_edges(["a", "b"], ["b", "c"], [3, 4]).distances(["a"])
        array([[0., 3., 7.]])
        """
        check_choice("direction", direction, DIRECTIONS)
        labels = self._data.labels
        if self._data.matrix is not None:
            return _entries(self._data.matrix, labels, sources, targets, direction)
        ends = (
            named_nodes(self._data, sources, "sources"),
            named_nodes(self._data, targets, "targets"),
        )
        return self._path_cache.distances(*ends, direction)

    @within_memory("preparing the network", "Lower max_bytes.")
    def prepare(self, max_bytes: float = 2e9, *, threads: int | None = None) -> Network:
        """Return this network with the work done that does not depend on weights.

        Parameters
        ----------
        max_bytes
            The distances between all nodes are kept if they fit in this many bytes.
        threads
            How many threads find them. By default one for each CPU.

        Examples
        --------
        >>> import lexrob
        >>> lexrob.Network.from_edges(["a", "b"], ["b", "c"], [3, 4]).prepare(1e6)
        <Network of 3 nodes and 2 edges>
        """
        threads = None if threads is None else whole_number("threads", threads, 1)
        if not isinstance(max_bytes, Real) or not max_bytes >= 0:
            raise InputError(f"max_bytes must be a number of bytes, not {max_bytes!r}")
        if self._data.matrix is not None:
            return Network(self._data)
        return Network(self._data, self._path_cache.prepared(max_bytes, threads))

    @lazy
    def _path_cache(self) -> PathCache:
        from lexrob._engine.paths.path_cache import PathCache

        return PathCache(self._data)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.startswith("_")}

    def __repr__(self) -> str:
        if self._data.matrix is not None:
            return f"<Network of {self._data.matrix.size}>"
        nodes, edges = len(self._data.labels), len(self._data.length)
        return f"<Network of {counted(nodes, 'node')} and {counted(edges, 'edge')}>"


def _entries(
    matrix: DistanceMatrix, labels: Labels, sources: Any, targets: Any, direction: str
) -> Floats:
    """Do as `Network.distances` in a matrix, whose entries lead from rows to columns."""
    roles, backward = [("sources", sources), ("targets", targets)], direction == "to_site"
    (row_role, starts), (column_role, ends) = roles[::-1] if backward else roles
    rows = np.arange(matrix.rows) if starts is None else labels.positions(starts, row_role)
    columns = matrix.columns if ends is None else labels.positions(ends, column_role)
    matrix.check_clients(rows, labels, row_role)
    matrix.check_sites(columns, labels, column_role)
    values = matrix.trips(direction) if direction == "round_trip" else matrix.values
    found = values[np.ix_(rows, matrix.columns.searchsorted(columns))]
    return found.T if backward else found


def read_network(
    source: Any,
    *,
    network_format: str | None = None,
    layer: str | None = None,
    length: Hashable | None = None,
    hops: bool = False,
    join: float | None = None,
    decimal: str | None = None,
    coordinates: Any = None,
    crs: Any = None,
    ends: Sequence[Hashable] | str | None = None,
    mode: str | None = None,
) -> Network:
    """Read a network. Each assumption is an `InputWarning` and a line in its ``notes``.

    Parameters
    ----------
    source
        A file, a GMNS folder, a data frame, a NetworkX or igraph graph, or a SciPy sparse matrix.
    network_format
        "edges", "osm", "graphml", "gexf", "gml", "edgelist", "dimacs", "tntp", "orlib", "gmns",
        "lines" or "matrix". By default it is recognised from the source.
    layer
        The layer of a GeoPackage, the sheet of a workbook or the graph of a GraphML file.
    length
        The column or attribute that is the length. By default ``length``, or else the only one
        of ``distance``, ``weight`` and ``cost``. Lines are measured along their geometry.
    hops
        Give every edge the length 1.
    join
        Join the end of a line to the lines within this distance: in metres for lon/lat and Web
        Mercator, and otherwise in the layer's unit.
    decimal
        "." or ",", for a table that leaves its decimal mark in doubt.
    coordinates
        The nodes' coordinates: a DIMACS .co file, a TNTP node file, a table with ids and x,y or
        lon,lat, or a point layer with ids. A frame may have them in its index. By default the
        coordinates are looked for beside the network.
    crs
        The coordinate system, such as "EPSG:2263", in place of what the source says or suggests;
        "planar" for none.
    ends
        The two columns that hold the ends of each edge, if their names do not tell.
    mode
        Which ways of an OpenStreetMap extract to keep: "drive" (the default), "walk" or "bike".

    Examples
    --------
    >>> import lexrob
    >>> lexrob.read_network("examples/paper/edges.csv").edges[0]
    Edge(u='v1', v='v2', key=0, length=5.0)
    """
    return read_for(
        "ignore", source, network_format, layer=layer, length=length, hops=hops, join=join,
        decimal=decimal, coordinates=coordinates, crs=crs, ends=ends, mode=mode,
    )  # fmt: skip


def read_for(
    direction: str, source: Any, network_format: str | None = None, **options: Any
) -> Network:
    """Do as `read_network`, but warn only of the assumptions that hold in a direction."""
    if isinstance(source, Network):
        if network_format or any(x is not None and x is not False for x in options.values()):
            raise InputError("a Network is already read, so the options of reading do not apply")
        return source
    from lexrob._readers.networks.options import NetworkOptions
    from lexrob._readers.networks.read import read_network_data

    data = read_network_data(source, network_format, NetworkOptions(**options))
    warn(data.notes_for(direction))
    return Network(data)


def data_of(network: Any) -> NetworkData:
    """Return the arrays of a network, or of anything that can stand for one."""
    return read_network(network)._data  # noqa: SLF001


def is_laid_out(network: Network) -> bool:
    """Whether a network may hold its layout and paths already."""
    return "_path_cache" in vars(network)


def path_cache_of(network: Network) -> PathCache:
    """Return the layouts and paths that all problems on a network share."""
    return network._path_cache  # noqa: SLF001
