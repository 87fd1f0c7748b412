"""A connected part of a network, with its nodes renumbered into compact blocks.

The engine's *nodes* are these numbers; ``order`` leads back to the network's. Edges keep their
own numbers. Neighbours lie close in memory, and one bound can rule out a whole block.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints, distinct, runs
from lexrob._base.lazy import lazy
from lexrob.kernels import (
    HOP,
    LANES,
    TREE_BLOCK,
    Tree,
    adjacency,
    claim,
    crossing,
    group,
    root_tree,
    run_members,
)

Adjacency = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]]

_BLOCK = 32
"""The usual number of nodes in a block."""
_DISTRICT = 32
"""The usual number of blocks in a district."""


class Graph(NamedTuple):
    """Nodes 0 to n - 1, and edges between them."""

    n: int
    u: Ints
    v: Ints
    length: Floats


@dataclass(frozen=True, eq=False)
class Layout:
    """Each block has some consecutive nodes, and the edges whose later end is among them."""

    graph: Graph
    order: Ints
    block_starts: Ints
    edges: Ints
    """Block by block."""
    edge_starts: Ints
    district_starts: Ints
    """Each district has some consecutive blocks, which lie close together."""
    tree: Tree | None = None

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.order)

    @property
    def blocks(self) -> int:
        """The number of blocks."""
        return len(self.block_starts) - 1

    @lazy
    def position(self) -> Ints:
        """The inverse of ``order``; -1 for nodes in other parts of the network."""
        return _inverse(self.order, self.graph.n)

    @lazy
    def block_of(self) -> Ints:
        """Each node's block."""
        return np.repeat(np.arange(self.blocks), np.diff(self.block_starts))

    @lazy
    def adjacency(self) -> Adjacency:
        """Adjacency lists, in which an arc's edge is a position in ``edges``."""
        return adjacency(self.n, *self.ends(self.edges))

    @lazy
    def members(self) -> tuple[Ints, Ints]:
        """Each block's nodes and the other ends of its edges, as starts and nodes."""
        return run_members(*self.adjacency[:2], self.block_starts)

    @lazy
    def outskirts(self) -> Ints:
        """LANES nodes that lie far apart. A large network's are chosen block by block."""
        if self.blocks < LANES**2:
            return np.resize(_far_apart(self.adjacency, LANES), LANES)
        starts, nodes = self.members
        firsts = self.block_starts[:-1]
        between = crossing(self.block_of, nodes, firsts.repeat(np.diff(starts)))
        return firsts[_far_apart(adjacency(self.blocks, *between), LANES)]

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the u and the v of some edges."""
        graph, position = self.graph, self.position
        return position.take(graph.u.take(edges)), position.take(graph.v.take(edges))

    def nodes_in(self, blocks: Ints) -> Ints:
        """Return the nodes of some blocks."""
        return runs(self.block_starts, blocks)

    def edges_in(self, blocks: Ints) -> Ints:
        """Return those edges of some blocks that have interior points."""
        edges = self.edges[runs(self.edge_starts, blocks)]
        return edges[self.graph.length[edges] > 0]


def lay_out_tree(graph: Graph) -> Layout | None:
    """Lay out a graph that is one tree, or return None."""
    if len(graph.u) != graph.n - 1:
        return None
    tree = root_tree(graph.n, graph.u, graph.v)
    if not len(tree.nodes):
        return None
    starts = np.append(np.arange(0, graph.n, TREE_BLOCK), graph.n)
    districts = np.append(np.arange(0, len(starts) - 1, _DISTRICT), len(starts) - 1)
    edge_starts = np.maximum(starts - 1, 0)
    return Layout(graph, tree.nodes, starts, tree.edges[1:], edge_starts, districts, tree)


def lay_out(graph: Graph) -> Layout:
    """Lay out a connected graph. Blocks grow around scattered nodes, districts around blocks."""
    block, blocks = _gathered(graph.n, graph.u, graph.v, _BLOCK)
    between = crossing(block, graph.u, graph.v)
    district, districts = _gathered(blocks, *between, _DISTRICT)
    district = _places(districts, *crossing(district, *between))[district]
    ordered, district_starts = group(district, districts)
    block = _inverse(ordered, blocks).take(block)
    order, block_starts = group(block, blocks)
    later = block.take(graph.u)
    edges, edge_starts = group(np.maximum(later, block.take(graph.v), out=later), blocks)
    return Layout(graph, order, block_starts, edges, edge_starts, district_starts)


def _gathered(n: int, u: Ints, v: Ints, size: int) -> tuple[Ints, int]:
    """Gather nodes into groups of about some size. Return each one's group, and their number."""
    seeds = _scattered(n, size)
    return nearest_seed(adjacency(n, u, v), seeds), len(seeds)


def _places(n: int, u: Ints, v: Ints) -> Ints:
    """Give the nodes of a connected graph an order in which any run is fairly compact."""
    if n <= 4:
        return np.arange(n)
    owner, count = _gathered(n, u, v, 4)
    return _inverse(group(_places(count, *crossing(owner, u, v))[owner], count)[0], n)


def lay_out_part(graph: Graph, nodes: Ints) -> Layout:
    """Lay out one component of a graph."""
    position = _inverse(nodes, graph.n)
    edges = np.flatnonzero(position[graph.u] >= 0)
    part = Graph(
        len(nodes), position[graph.u[edges]], position[graph.v[edges]], graph.length[edges]
    )
    inner = lay_out_tree(part) or lay_out(part)
    order = nodes[inner.order]
    tree = inner.tree and inner.tree._replace(nodes=order)
    return replace(inner, graph=graph, order=order, edges=edges[inner.edges], tree=tree)


def lay_out_joined(graph: Graph, components: Ints) -> Layout:
    """Lay out all the components, after adding edges between them that have no inside."""
    first = np.unique(components, return_index=True)[1]
    u, v = np.concatenate([graph.u, first[:-1]]), np.concatenate([graph.v, first[1:]])
    return lay_out(Graph(graph.n, u, v, np.pad(graph.length, (0, len(first) - 1))))


def nearest_seed(lists: Adjacency, seeds: Ints) -> Ints:
    """Return, for each node of a connected graph, which of some seeds is fewest hops away."""
    owners = np.full(len(lists[0]) - 1, HOP * HOP)
    claim(lists[0], lists[1], seeds, owners)
    owners &= HOP - 1
    return owners


def _far_apart(lists: Adjacency, count: int) -> Ints:
    """Return nodes of a connected graph, each as many hops as can be from those before it."""
    n = len(lists[0]) - 1
    hops = np.full(n, HOP * HOP)
    claim(lists[0], lists[1], np.zeros(1, np.int64), hops)
    chosen = [hops.argmax()]
    hops[:] = HOP * HOP
    while len(chosen) < min(count, n):
        claim(lists[0], lists[1], np.array(chosen[-1:]), hops)
        chosen.append(hops.argmax())
    return np.array(chosen)


def _scattered(n: int, one_in: int) -> Ints:
    """Pick distinct nodes at golden-ratio steps, which no regular numbering resonates with."""
    picks = (np.arange(-(-n // one_in)) * 0.6180339887498949 % 1 * n).astype(np.int64)
    return distinct(np.sort(picks))


def _inverse(order: Ints, n: int) -> Ints:
    position = np.full(n, -1)
    position[order] = np.arange(len(order))
    return position
