"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd save it."""

import re
from collections import ChainMap
from collections.abc import Hashable
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np
from numpy.typing import NDArray

from lexrob._base.errors import InputError, some
from lexrob._base.limits import MAX_NESTING
from lexrob._base.spelling import option
from lexrob._model.network import NetworkData
from lexrob._readers.networks.in_memory import AttributeGraph, Attributes, read_graph
from lexrob._readers.networks.node_ids import as_ids, file_nodes
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.source import decode

_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]{,99}encoding=["'](?!utf)""", re.IGNORECASE)


def read_graphml(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read what a file holds. Editors change a file's encoding, but leave it saying UTF-8."""
    document = _Document(name, options.layer)
    document.parse(content if _OTHER_ENCODING.match(content) else decode(content, name).lstrip())
    cells = len(document.keys) * (len(document.nodes) + len(document.edges))
    if cells > 10 * len(content) + 10**6:
        raise InputError(f"{name} declares {len(document.keys):,} attributes, and uses few of them")
    return read_graph(document.graph(), options)


class _Document:
    """Collects one graph from the events of the XML parser. Nested graphs are flattened."""

    def __init__(self, name: str, wanted: str | None) -> None:
        self.name, self.wanted = name, wanted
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
        self._text: list[str] = []
        self._parser = expat.ParserCreate()

    def parse(self, content: bytes | str) -> None:
        """Read the document."""
        parser = self._parser
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        try:
            parser.Parse(content, True)
        except InputError:
            raise
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise InputError(f"{self.name} is cut short or is not valid XML: {error}") from None

    def graph(self) -> AttributeGraph:
        """Return what was read."""
        if self.wanted is not None and self.wanted not in self.graphs:
            raise InputError(f"{self.name} has no graph {self.wanted!r}, only {some(self.graphs)}")
        if self.wanted is None and len(self.graphs) > 1:
            raise InputError(
                f"{self.name} has the graphs {some(self.graphs)}; use {option('layer')}"
            )
        if not self.nodes:
            raise InputError(f"{self.name}: the graph has no nodes")
        row_of = {node: row for row, node in enumerate(self.nodes)}
        if unknown := dict.fromkeys(end for end in self.ends if end not in row_of):
            raise InputError(f"{self.name}: edges end at undeclared nodes: {some(unknown)}")
        labels, position = file_nodes(np.array(list(self.nodes), object))
        ends = position[np.array([row_of[end] for end in self.ends], np.int64)]
        nodes = self._with_defaults("node", list(self.nodes.values()))
        return AttributeGraph(
            self.name,
            labels,
            ends[0::2].copy(),
            ends[1::2].copy(),
            self._edge_keys(),
            np.array(self.directed, bool),
            [nodes[row] for row in np.argsort(position)],
            self._with_defaults("edge", self.edges),
            ChainMap(self.about, self.defaults["graph"]),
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

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}, line {self._parser.CurrentLineNumber}: {cause}")

    def _doctype(self, name: str, system: str | None, public: str | None, inline: int) -> None:
        if inline:
            self._refuse("a DOCTYPE with declarations is refused, as its entities could expand")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if len(self._open) >= MAX_NESTING:
            self._refuse(f"elements are nested more than {MAX_NESTING} levels deep")
        if not self._open and tag != "graphml":
            self._refuse(f"this is XML, but not GraphML: it starts with <{tag[:40]}>")
        parent, owner = self._open[-1] if self._open else ("", self.about)
        self._text.clear()
        try:
            skipped = owner is None or parent in ("data", "default")
            self._open.append((tag, None if skipped else self._enter(tag, attributes, owner)))
        except KeyError as error:
            self._refuse(f"<{tag}> lacks its {error}")

    def _enter(self, tag: str, attributes: dict[str, str], owner: Any) -> Any:
        """Record an element, and return what its content adds to; None to pass over it."""
        parent = self._open[-1][0] if self._open else ""
        if tag == "data" and parent != "key":
            if attributes["key"] not in self.keys:
                self._refuse(f"the key {attributes['key']!r} is not declared")
            return [owner], self.keys[attributes["key"]][0]
        if tag == "node" and parent == "graph":
            if attributes["id"] in self.nodes:
                self._refuse(f"the node {attributes['id']!r} is declared twice")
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
            self._refuse("a hyperedge is no street; each edge must have two ends")
        return None if parent else owner

    def _enter_graph(self, attributes: dict[str, str], nested: bool) -> Any:
        if not nested:
            self.graphs.append(attributes.get("id", str(len(self.graphs) + 1)))
            if self.graphs[-1] != (self.wanted or self.graphs[0]):
                return None
        self._arcs.append(attributes.get("edgedefault") == "directed")
        return {} if nested else self.about

    def _end(self, _: str) -> None:
        tag, owner = self._open.pop()
        if owner is not None and tag in ("data", "default"):
            for row in owner[0]:
                row[owner[1]] = "".join(self._text).strip()
        elif owner is not None and tag == "graph":
            self._arcs.pop()
