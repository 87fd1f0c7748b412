"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd save it."""

from collections import ChainMap
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.errors import InputError, some
from lexrob._base.spelling import option
from lexrob._model.network import NetworkData
from lexrob._readers.networks.graph_files import file_graph, with_names_as_labels
from lexrob._readers.networks.graphs import AttributeGraph, Attributes, read_graph
from lexrob._readers.networks.node_ids import as_ids
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.xml_document import XmlDocument


def read_graphml(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read what a file holds."""
    document = _Document(name, options.layer)
    document.parse(content)
    cells = len(document.keys) * (len(document.nodes) + len(document.edges))
    if cells > 10 * len(content) + 10**6:
        raise InputError(f"{name} declares {len(document.keys):,} attributes, and uses few of them")
    graph = document.graph()
    is_igraphs = "v_name" in document.keys or b"Created by igraph" in content[:1000]
    if is_igraphs and all(node == f"n{row}" for row, node in enumerate(document.nodes)):
        graph = with_names_as_labels(graph, "name", "_nx_name", "id")
    return read_graph(graph, options)


class _Document(XmlDocument):
    """Collects one graph from the events of the XML parser. Nested graphs are flattened."""

    def __init__(self, name: str, wanted: str | None) -> None:
        super().__init__(name, "GraphML")
        self.wanted = wanted
        self.keys: dict[str, tuple[str, str]] = {}
        """The name of each attribute, and what it is for."""
        self.defaults: dict[str, dict[Hashable, Any]] = {"node": {}, "edge": {}, "graph": {}}
        self.about: dict[Hashable, Any] = {}
        self.nodes: dict[str, dict[Hashable, Any]] = {}
        self.edges: list[dict[Hashable, Any]] = []
        self.ends: list[str] = []
        self.edge_ids: list[str | None] = []
        self.directed: list[bool] = []
        self.graphs: list[str] = []
        self._open: list[tuple[str, Any]] = []
        """Each open element's tag, and what its children add to."""
        self._arcs: list[bool] = []

    def graph(self) -> AttributeGraph:
        """Return what was read."""
        if self.wanted is not None and self.wanted not in self.graphs:
            raise InputError(f"{self.name} has no graph {self.wanted!r}, only {some(self.graphs)}")
        if self.wanted is None and len(self.graphs) > 1:
            raise InputError(
                f"{self.name} has the graphs {some(self.graphs)}; use {option('layer')}"
            )
        rows = self._with_defaults("node", list(self.nodes.values()))
        nodes = dict(zip(self.nodes, rows, strict=True))
        return replace(
            file_graph(self.name, nodes, self.ends, self._with_defaults("edge", self.edges)),
            keys=self._edge_keys(),
            directed=np.array(self.directed, bool),
            about=ChainMap(self.about, self.defaults["graph"]),
        )

    def _with_defaults(self, tag: str, rows: list[dict[Hashable, Any]]) -> list[Attributes]:
        defaults = self.defaults[tag]
        return [ChainMap(row, defaults) if defaults else row for row in rows]

    def _edge_keys(self) -> NDArray[Any] | None:
        """NetworkX saves a multigraph's keys as the edges' ids, and once did as attributes."""
        for keys in self.edge_ids, [edge.get("key") for edge in self.edges]:
            if keys and all(keys):
                return as_ids([str(key) for key in keys])
        return None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, owner = self._open[-1] if self._open else ("", self.about)
        try:
            skipped = owner is None or parent in ("data", "default")
            self._open.append((tag, None if skipped else self._enter(tag, attributes, owner)))
        except KeyError as error:
            self.refuse(f"<{tag}> lacks its {error}")

    def _enter(self, tag: str, attributes: dict[str, str], owner: Any) -> Any:
        """Record an element, and return what its content adds to; None to pass over it."""
        parent = self._open[-1][0] if self._open else ""
        if tag == "data" and parent != "key":
            if attributes["key"] not in self.keys:
                self.refuse(f"the key {attributes['key']!r} is not declared")
            return [owner], self.keys[attributes["key"]][0]
        if tag == "node" and parent == "graph":
            if attributes["id"] in self.nodes:
                self.refuse(f"the node {attributes['id']!r} is declared twice")
            return self.nodes.setdefault(attributes["id"], {})
        if tag == "edge" and parent == "graph":
            self.ends += attributes["source"], attributes["target"]
            self.edge_ids.append(attributes.get("id"))
            said = attributes.get("directed")
            self.directed.append(self._arcs[-1] if said is None else said in ("true", "1"))
            self.edges.append({})
            return self.edges[-1]
        if tag == "graph":
            return self._enter_graph(attributes, nested=parent != "graphml")
        if tag == "key":
            key = attributes["id"]
            self.keys[key] = attributes.get("attr.name", key), attributes.get("for", "all")
            return self.keys[key]
        if tag == "default" and parent == "key":
            name, domain = owner
            return [found for kind, found in self.defaults.items() if domain in (kind, "all")], name
        if tag == "hyperedge":
            self.refuse("a hyperedge is no street; each edge must have two ends")
        return None if parent else owner

    def _enter_graph(self, attributes: dict[str, str], nested: bool) -> Any:
        if not nested:
            self.graphs.append(attributes.get("id", str(len(self.graphs) + 1)))
            if self.graphs[-1] != (self.wanted or self.graphs[0]):
                return None
        self._arcs.append(attributes.get("edgedefault") == "directed")
        return {} if nested else self.about

    def _end(self) -> None:
        tag, owner = self._open.pop()
        if owner is not None and tag in ("data", "default"):
            for row in owner[0]:
                row[owner[1]] = "".join(self.text).strip()
        elif owner is not None and tag == "graph":
            self._arcs.pop()
