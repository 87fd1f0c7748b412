"""Every reader keeps the edges' attributes as text."""

import pickle

import networkx as nx
import pandas as pd

from tests.readers.networks import geojson, read, saved


def tags(network):
    data = pickle.loads(pickle.dumps(network))._data
    return {name: values.tolist() for name, values in data.edge_tags.items()}


def test_a_table_keeps_its_cells_and_paired_arcs_those_of_the_first(tmp_path):
    text = """u,v,length,ref,kind,geometry\na,b,1,007,"['x', 'y']",\nb,a,1,8,z,\nb,c,2.50,,[z],\n"""
    assert tags(read(saved(tmp_path, "edges.csv", text))) == {
        "length": ["1", "2.50"],
        "ref": ["007", None],
        "kind": [("x", "y"), "[z]"],
    }


def test_a_frame_is_copied():
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "length": [4.0, 5.5], "name": [["A"], None]})
    network = read(frame)
    frame.loc[0, "length"] = 9
    assert tags(network) == {"length": ["4", "5.5"], "name": [("A",), None]}


def test_a_graph_and_its_graphml(tmp_path):
    graph = nx.Graph()
    graph.add_edge(1, 2, length=3, highway=["primary", "it's"], lit=True)
    graph.add_edge(2, 3, length=4, highway="service", name="Mill Lane")
    expected = {
        "length": ["3", "4"],
        "highway": [("primary", "it's"), "service"],
        "lit": ["True", None],
        "name": [None, "Mill Lane"],
    }
    assert tags(read(graph)) == expected
    graph.edges[1, 2]["highway"] = str(graph.edges[1, 2]["highway"])
    nx.write_graphml(graph, tmp_path / "town.graphml")
    assert tags(read(tmp_path / "town.graphml")) == expected


def test_each_part_of_a_line_has_the_whole_value(tmp_path):
    lines = [[[0, 0], [1, 0], [4, 0]], [[1, 0], [1, 1]]]
    path = geojson(tmp_path, lines, properties=[{"lanes": 2}, {"name": "Spur"}])
    assert tags(read(path)) == {"lanes": ["2", "2", None], "name": [None, None, "Spur"]}


def test_tntp_and_gmns(tmp_path):
    path = saved(tmp_path, "a_net.tntp", "<NUMBER OF NODES> 2\n1 2 900 3 ;\n2 1 800 3 ;\n")
    assert tags(read(path)) == {"capacity": ["900"], "length": ["3"]}
    saved(tmp_path, "link.csv", "link_id,from_node_id,to_node_id,length,name\n7,1,2,3,Elm\n")
    assert tags(read(tmp_path)) == {"link_id": ["7"], "length": ["3"], "name": ["Elm"]}
