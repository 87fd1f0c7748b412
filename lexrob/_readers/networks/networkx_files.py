"""GEXF, GML and edge lists, which NetworkX parses once they are in the dialect that it knows."""

import io
import re
from collections import ChainMap
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np

from lexrob._base.errors import InputError
from lexrob._model.network import NetworkData
from lexrob._readers.networks.graph_files import (
    file_graph,
    with_names_as_aliases,
    with_names_as_labels,
)
from lexrob._readers.networks.graphs import AttributeGraph, read_graph
from lexrob._readers.networks.node_ids import as_ids
from lexrob._readers.networks.options import NetworkOptions
from lexrob._readers.networks.xml_document import XmlDocument
from lexrob._readers.source import decode
from lexrob._readers.tables.header import telling_names

_GEXF = "http://www.gexf.net/1.2draft"
_GML_NUMBER = re.compile(r'"[^"]*+"|(?<=\s)(?:([+-]?\d++)(?=[eE][+-]?\d)|([+-]?Inf|NaN)\b)')
_GML_GRAPH = re.compile(r'(?:"[^"]*+"|#.*+|[^\["#]++)*+\[')
_DATA_LINE = re.compile(r"^[ \t]*+([^#\s].*+)", re.MULTILINE)
_NODE = r"\([^()]*+\)|[^\s,;|]++"
_PLAIN_ENDS = re.compile(rf"({_NODE})[\s,;|]++({_NODE})(?:[\s,;|]++([^\s,;|]++))?[\s,;|]*+")
_NO_LITERAL = re.compile(
    r"""('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")|\b(?:np|numpy)\.(?:\w++(?=\()|(True|False)_)"""
    r"|\b(?:nan|inf)\b|<[^<>]*+>"
)


def read_gexf(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read what a GEXF file holds."""
    document = _Gexf(name)
    document.parse(content)
    with _parsing(name, "GEXF") as networkx:
        parsed = networkx.read_gexf(io.BytesIO(ElementTree.tostring(document.tree.close())))
    defaults = {kind: parsed.graph.get(f"{kind}_default", {}) for kind in ("node", "edge")}
    if document.is_weighted and document.is_gephis:  # Gephi does not write a weight of 1
        defaults["edge"].setdefault("weight", 1)
    rows = sorted(parsed.edges(data=True), key=lambda row: int(row[2]["id"]))
    places = [int(row[2].pop("id")) for row in rows]
    for _, node in parsed.nodes(data=True):
        _take_position(node, node.pop("viz", {}).get("position"))
    # NetworkX makes up the nodes that edges name, and only the declared ones have a label.
    nodes = {one: ChainMap(node, defaults["node"]) for one, node in parsed.nodes(data=True) if node}
    edges = [ChainMap(row[2], defaults["edge"]) for row in rows]
    graph = file_graph(name, nodes, [end for row in rows for end in row[:2]], edges)
    keys = [edge.get(_Gexf.KEY, "") for edge in edges]
    graph = replace(
        graph,
        keys=as_ids(keys) if keys and all(keys) else None,
        directed=np.array(document.directed, bool)[places],
    )
    return read_graph(with_names_as_aliases(graph, "label"), options)


class _Gexf(XmlDocument):
    """Rewrites any version as 1.2, with attributes as text and each edge as a numbered arc."""

    KEY = "edge key"

    def __init__(self, name: str) -> None:
        super().__init__(name, "GEXF")
        self.tree = ElementTree.TreeBuilder()
        self.directed: list[bool] = []
        self._open: list[str] = []
        self._direction = "undirected"
        self.is_weighted = self.is_gephis = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        attributes = {key: value for key, value in attributes.items() if "xml" not in key}
        if tag == "gexf":
            attributes = {}
        elif tag == "graph":
            self._direction = attributes.get("defaultedgetype", self._direction)
            attributes = {"defaultedgetype": "directed"}
        elif tag == "attributes":
            attributes.pop("mode", None)
        elif tag == "attribute":
            title = attributes.get("title", attributes.get("id", ""))
            is_key = title in ("key", "networkx_key")
            attributes |= {"type": "string", "title": self.KEY if is_key else title}
        elif tag == "edge":
            self.is_weighted |= "weight" in attributes
            attributes["id"] = str(len(self.directed))
            self.directed.append(attributes.pop("type", self._direction) == "directed")
        if {"start", "end", "timestamp"} & attributes.keys() and tag == "attvalue":
            self.refuse("values that change over time are not read; export a static graph")
        for moment in "start", "end":
            attributes.pop(moment, None)
        space = f"{_GEXF}/viz" if tag == "position" else "" if tag == "spells" else _GEXF
        self._open.append(f"{{{space}}}{tag}" if space else tag)
        self.tree.start(self._open[-1], attributes)

    def _end(self) -> None:
        tag, text = self._open.pop(), "".join(self.text).strip()
        self.is_gephis |= tag.endswith("}creator") and "Gephi" in text
        if tag.endswith("}default"):
            self.tree.data(text)
        self.tree.end(tag)


def read_gml(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read what a GML file holds."""
    # NetworkX would take igraph's 1e-07 for 1, and it refuses parallel edges unless forewarned.
    text = _GML_NUMBER.sub(_gml_number, decode(content, name))
    head = found[0] if (found := _GML_GRAPH.match(text)) else ""
    with _parsing(name, "GML") as networkx:
        parsed = networkx.parse_gml(f"{head} multigraph 1\n{text[len(head) :]}", label=None)
    for _, node in parsed.nodes(data=True):
        _take_position(node, node.pop("graphics", None))
    graph = _parsed_graph(name, parsed)
    directed = [edge.get("directed", parsed.is_directed()) in (1, "1") for edge in graph.edges]
    keys = as_ids([str(key) for *_, key in parsed.edges(keys=True)])
    graph = replace(graph, keys=keys, directed=np.array(directed, bool), about=parsed.graph)
    names = ("name", "label") if "igraph" in head else ("label", "name")
    if list(parsed) != list(range(len(parsed))):
        return read_graph(with_names_as_aliases(graph, names[0]), options)
    return read_graph(with_names_as_labels(graph, *names), options)


def _gml_number(found: re.Match[str]) -> str:
    return f"{found[1]}.0" if found[1] else found[2].upper() if found[2] else found[0]


def resembles_edgelist(text: str, is_named_so: bool) -> bool:
    """Whether the first line is two nodes and a dictionary, or just two in a file named so."""
    line = found[1].rstrip() if (found := _DATA_LINE.search(text)) else ""
    ends, brace, rest = line.partition("{")
    is_dictionary = brace and rest.endswith("}") and rest.startswith(("}", "'", '"'))
    fields = _fields(ends)
    is_pair = len(fields) == 2 and telling_names(fields) < 2
    return bool(fields) if is_dictionary else is_named_so and is_pair


def read_edgelist(content: bytes, name: str, options: NetworkOptions) -> NetworkData:
    """Read lines of two nodes, each perhaps with a weight or a dictionary of literals."""
    text, at = decode(content, name), 0

    def lines() -> Iterator[str]:
        nonlocal at
        for line in _DATA_LINE.finditer(text):
            at = line.start()
            start, brace, rest = line[1].partition("{")
            fields = _fields(start)
            if len(fields) not in (2, 3) or (brace and len(fields) == 3):
                raise ValueError
            weight = repr({"weight": fields.pop()}) if len(fields) == 3 else "{}"
            yield "\n".join([*fields, _NO_LITERAL.sub(_literal, brace + rest) or weight])

    import networkx

    try:
        parsed = networkx.parse_edgelist(lines(), None, "\n", networkx.MultiDiGraph)
    except (ValueError, TypeError):
        line = text.count("\n", 0, at) + 1
        raise InputError(
            f"{name}, line {line}: expected two nodes and then a weight or a dictionary, as in "
            "1 2 {'weight': 3.0}. Names with spaces need another delimiter"
        ) from None
    return read_graph(replace(_parsed_graph(name, parsed), directed=None), options)


def _fields(text: str) -> list[str]:
    """Split at a delimiter that lets names have spaces, or else at spaces. Tuples stay whole."""
    for mark in "\t;|,":
        cells = [cell.strip() for cell in text.strip().removesuffix(mark).split(mark)]
        if len(cells) > 1 and all(cell and cell.count("(") == cell.count(")") for cell in cells):
            return cells
    found = _PLAIN_ENDS.fullmatch(text)
    return list(filter(None, found.groups())) if found else []


def _literal(found: re.Match[str]) -> str:
    """Spell as literals NumPy's scalars and the numbers that have none. Objects are dropped."""
    words = {"nan": "None", "inf": "1e999"}
    return found[1] or found[2] or words.get(found[0], "None" if found[0][0] == "<" else "")


def _parsed_graph(name: str, parsed: Any) -> AttributeGraph:
    nodes = {str(node): about for node, about in parsed.nodes(data=True)}
    rows = list(parsed.edges(data=True))
    ends = [str(end) for row in rows for end in row[:2]]
    return file_graph(name, nodes, ends, [row[2] for row in rows])


def _take_position(node: dict[Hashable, Any], drawn: Any) -> None:
    """Keep where a node is drawn as ``pos``, which counts if it has no other coordinates."""
    if isinstance(drawn, dict):
        node.setdefault("pos", (drawn.get("x"), drawn.get("y")))


@contextmanager
def _parsing(name: str, title: str) -> Iterator[Any]:
    """Yield NetworkX, and turn its complaint, of whatever type, into an `InputError`."""
    import networkx

    try:
        yield networkx
    except MemoryError:
        raise
    except Exception as error:
        cause = str(error)[:200]
        raise InputError(f"{name} is cut short or is not valid {title}: {cause}") from None
