"""GraphML."""

import networkx as nx
import pytest

from lexrob import InputError
from tests.readers.networks import CASES, read, rows, saved, shape

KEY = '<key id="d" for="edge" attr.name="length" attr.type="double"><default>7</default></key>'
NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="a" target="b"/>'


def document(body, keys=KEY, before=""):
    return f'{before}<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def test_osmnx_saves_numbers_as_text():
    network = read(CASES / "osmnx.graphml")
    assert network.nodes == (42421828, 42421877, 11956649243, 11956649244)
    assert (len(network.edges), network.edges[0]) == (5, (42421828, 42421877, 0, 111.6))
    geometry = network._data.geometry
    assert (geometry.crs, geometry.xy[1].tolist()) == ("EPSG:4326", [25.002, 60])
    timed = read(CASES / "osmnx.graphml", length="travel_time")
    assert (network._data.unit, timed._data.unit, timed.edges[0].length) == ("m", "s", 22.3)


def test_a_misspelt_attribute_gets_the_list():
    with pytest.raises(InputError, match=r"'lenght'.*'travel_time'"):
        read(CASES / "osmnx.graphml", length="lenght")


def test_a_file_from_networkx_leads_back_to_its_graph(tmp_path):
    graph = nx.MultiGraph()
    graph.add_nodes_from([(9, {"people": 2, "x": 0, "y": 0}), (3, {"people": 5, "x": 8, "y": 0})])
    graph.add_edge(9, 3, key=4, weight=1, geometry="LINESTRING (8 0, 4 4, 0 0)")
    graph.add_edge(9, 3, key=2, weight=2.5)
    nx.write_graphml(graph, tmp_path / "g.xml")
    network = read(tmp_path / "g.xml")
    assert network.edges == ((9, 3, 4, 1), (9, 3, 2, 2.5))
    assert (network.nodes, network._data.node_columns["people"].tolist()) == ((3, 9), [5, 2])
    assert shape(network, 0) == [[0, 0], [4, 4], [8, 0]]


def test_defaults_nesting_and_mixed_directions(tmp_path):
    body = """<edge source="a" target="c"><data key="d"> 2 </data></edge>
        <node id="a"><data key="y"><y:Shape><node id="drawn"/></y:Shape></data></node>
        <node id="b"><graph edgedefault="directed"><node id="c"/>
            <edge source="b" target="c"/><edge source="c" target="b"/></graph></node>
        <edge source="a" target="b" directed="true"/><edge source="b" target="a" directed="true"/>
        <edge source="c" target="a"><data key="d">2</data></edge>"""
    network = read(saved(tmp_path, "g.graphml", document(body, KEY + '<key id="y" for="node"/>')))
    assert network.nodes == ("a", "b", "c")
    assert rows(network) == [("a", "c", 2), ("b", "c", 7), ("a", "b", 7), ("c", "a", 2)]


def test_the_declared_encoding_counts(tmp_path):
    text = document('<node id="Łódź"/>', before='<?xml version="1.0" encoding="ISO-8859-2"?>')
    (tmp_path / "g.graphml").write_bytes(text.encode("iso-8859-2"))
    assert read(tmp_path / "g.graphml").nodes == ("Łódź",)


def test_one_of_several_graphs(tmp_path):
    path = saved(
        tmp_path, "g.graphml", document(f'<node id="z"/></graph><graph id="town">{NODES}{EDGE}')
    )
    with pytest.raises(InputError, match="layer="):
        read(path)
    assert read(path, layer="town").nodes == ("a", "b")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
BAD = {
    "entities": document('<node id="&e12;"/>', before=f'<!DOCTYPE g [<!ENTITY e0 "x">{LAUGHS}]>'),
    "DOCTYPE": document(NODES, before='<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]>'),
    "nested": document("<node id='a'>" + "<x>" * 200),
    "cut short": document(NODES + EDGE)[:-9],
    "undeclared nodes: 'b'": document('<node id="a"/>' + EDGE),
    "declared twice": document(NODES * 2),
    "'target'": document(NODES + '<edge source="a"/>'),
    "key 'q'": document('<node id="a"><data key="q">1</data></node>'),
    "hyperedge": document(NODES + "<hyperedge/>"),
    "no nodes": document(""),
    "not GraphML": '<?xml version="1.0"?><osm/>',
    "uses few": document(
        "".join(f'<node id="{n}"/>' for n in range(3000)),
        "".join(f'<key id="{n}"/>' for n in range(3000)),
    ),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_files(tmp_path, cause):
    with pytest.raises(InputError, match=rf"g\.graphml.*{cause}"):
        read(saved(tmp_path, "g.graphml", BAD[cause]))
