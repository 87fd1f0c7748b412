"""Every reader keeps what its source says of direction."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import lexrob
from lexrob._api.job import open_network
from tests.readers.networks import CASES, geojson, read, rows, said, saved

X = np.inf
BOTH, ALONG, AGAINST, CLOSED = [1, 1], [1, X], [X, 1], [X, X]


def ways(network):
    return network._data.both_ways.tolist()


def table(folder, text, **options):
    return read(saved(folder, "edges.csv", text.replace(" ", "\n")), **options)


def street(folder, properties, **options):
    """Read a row of lines of length 1."""
    lines = [[[x, 0], [x + 1, 0]] for x in range(len(properties))]
    return read(geojson(folder, lines, properties=properties), **options)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("form", ["graph", "graphml", "table", "dimacs"])
def test_the_open_ways_are_the_arcs_with_their_own_values(tmp_path, form, seed):
    random = np.random.default_rng(seed)
    arcs = [(1, 2, 1, 0), (2, 1, 1, 1)]
    arcs += [(*random.integers(1, 5, 3).tolist(), minutes) for minutes in range(2, 25)]
    source = graph = nx.MultiDiGraph((u, v, {"length": x, "am": am}) for u, v, x, am in arcs)
    if form == "graphml":
        nx.write_graphml(graph, source := tmp_path / "town.graphml")
    elif form == "table":
        source = pd.DataFrame(arcs, columns=["u", "v", "length", "am"])
    elif form == "dimacs":
        lines = "".join(f"a {u} {v} {x}\n" for u, v, x, _ in arcs)
        source, arcs = saved(tmp_path, "a.gr", "p sp 4 25\n" + lines), [x[:3] for x in arcs]
    network = read(source)
    data, found = network._data, []
    for edge, way in np.argwhere(data.both_ways < X):
        ends = network.edges[edge][:2][:: 1 - 2 * way]
        am = [data.way_columns["am"][edge, way]] if form != "dimacs" else []
        found.append((*ends, data.both_ways[edge, way], *am))
    assert sorted(found) == sorted(arcs)


def test_paired_arcs_keep_their_own_lengths():
    network = read(nx.DiGraph([(1, 2, {"length": 1 + 1e-7}), (2, 1, {"length": 1})]))
    assert (rows(network), ways(network), network.notes) == ([(1, 2, 1)], [[1 + 1e-7, 1]], ())


def test_two_way_sources_say_nothing(tmp_path):
    for network in (
        read(nx.path_graph(3).to_directed(), hops=True),
        read(csr_array([[2, 1], [1, 0]])),
        table(tmp_path, "u,v,length 1,2,1 2,3,1"),
        table(tmp_path, "u,v,length,oneway 1,2,1,no 2,3,1,"),
        street(tmp_path, [{"dir": "N"}, {"highway": "motorway"}]),
    ):
        data = network._data
        assert (data.ways, data.no_through, data.way_columns, data.notes) == (None, None, {}, ())


def test_a_triangular_matrix_is_one_way_and_says_so_in_any_direction():
    network = read(csr_array([[0, 1], [0, 0]]))
    assert ways(network) == [ALONG]
    (note,) = network._data.notes_for("to_site")
    assert "matrix + matrix.T" in note


def test_mixed_graphml(tmp_path):
    text = """<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>
        <edge source="a" target="b"/><edge source="b" target="c" directed="false"/>
        </graph></graphml>"""
    assert ways(read(saved(tmp_path, "a.graphml", text), hops=True)) == [ALONG, BOTH]


def test_tntp_zones():
    data = read(CASES / "zones_net.tntp")._data
    assert data.labels.values[data.no_through].tolist() == [1]
    assert data.direction_notes == data.notes
    assert data.notes[0].endswith("below it unless direction= is given")


def test_gmns(tmp_path):
    links = "link_id,from_node_id,to_node_id,directed,dir_flag,length\n"
    saved(tmp_path, "link.csv", links + "1,1,2,TRUE,-1,1\n2,2,3,false,0,1\n3,3,4,?,1,1\n")
    saved(tmp_path, "node.csv", "node_id,node_type\n4,Centroid\n1,\n2,external\n3,\n")
    network = read(tmp_path)
    assert ways(network) == [ALONG, BOTH, BOTH]
    assert network._data.no_through.tolist() == [False, False, False, True]
    assert "1 centroid" in network._data.direction_notes[0]
    (note,) = network._data.notes_for("to_site")
    assert "directed is not understood in 1 line ('?')" in note


@pytest.mark.parametrize(
    ("column", "codes", "expected"),
    [
        ("oneway", ["yes", "True", "-1", "reverse"], [ALONG, ALONG, AGAINST, AGAINST]),
        ("oneway", ["no", None, "alternating", "1.0"], [BOTH, BOTH, BOTH, ALONG]),
        ("oneway", [True, False], [ALONG, BOTH]),
        ("oneway", ["F", "T", "B"], [ALONG, AGAINST, BOTH]),
        ("ONEWAY", ["FT", "TF", "N", None], [ALONG, AGAINST, CLOSED, BOTH]),
        ("One_Way", ["Y", "N"], [ALONG, BOTH]),
        ("DIR_TRAVEL", ["F", "T", "B", "N"], [ALONG, AGAINST, BOTH, CLOSED]),
        ("Dir", [1, -1, 0], [ALONG, AGAINST, BOTH]),
        ("SENS_CIR", [1, -1, 0], [ALONG, AGAINST, BOTH]),
    ],
)
def test_codes(tmp_path, column, codes, expected):
    count = len(codes)
    frame = pd.DataFrame({"u": range(count), "v": range(1, count + 1), "length": 1, column: codes})
    for network in read(frame), street(tmp_path, [{column: code} for code in codes]):
        assert rows(network) == [(x, x + 1, 1) for x in range(count)]
        assert ways(network) == expected
        assert network._data.notes_for("to_site") == ()


@pytest.mark.parametrize(
    ("column", "codes", "told"),
    [
        ("oneway", ["reversible", "no"], "in 1 feature ('reversible')"),
        ("oneway", ["t", "f"], "in 2 features ('t', 'f')"),
        ("oneway", ["N", None], "in 1 feature ('n')"),
        ("dir", [1, 2], "also holds '2'"),
    ],
)
def test_a_code_in_doubt_is_told(tmp_path, column, codes, told):
    network = street(tmp_path, [{column: code} for code in codes])
    assert ways(network) == [BOTH, BOTH]
    assert told in network._data.notes_for("to_site")[0]


def test_what_openstreetmap_implies(tmp_path):
    tags = [{"junction": "roundabout"}, {"junction": "roundabout", "oneway": "no"}]
    assert ways(street(tmp_path, [*tags, {"highway": "motorway"}])) == [ALONG, BOTH, ALONG]
    tags = ['"junction"=>"roundabout"', '"lit"=>"yes","oneway"=>"-1"', '"bus:oneway"=>"yes"']
    assert ways(street(tmp_path, [{"other_tags": x} for x in tags])) == [ALONG, AGAINST, BOTH]


def test_a_table_of_arcs_gains_no_way(tmp_path):
    network = table(tmp_path, "u,v,length,oneway 1,2,3,False 2,1,5,False 2,3,1,True")
    assert ways(network) == [[3, X], [5, X], [1, X]]
    assert "1 one-way link and 1 link whose" in said(network)


def test_a_table_of_streets_may_have_parallel_ones(tmp_path):
    network = table(tmp_path, "u,v,length,oneway 1,2,3,no 2,1,5,no 2,3,1,no 3,4,1,no")
    assert (ways(network), network.notes) == ([[3, 3], [5, 5], BOTH, BOTH], ())


def test_an_undirected_osmnx_table_runs_by_from_and_to(tmp_path):
    text = "u,v,from,to,length,oneway 1,2,2,1,1,True 2,3,2,3,1,True"
    assert ways(table(tmp_path, text)) == [AGAINST, ALONG]


def test_a_way_back_with_a_doubtful_decimal_mark_asks_for_it(tmp_path):
    text = "u;v;length;reverse_length 1;2;4;1.250 2;3;5;7"
    assert "'1.250' may be 1.25 or 1250. Say which with decimal=" in said(table(tmp_path, text))
    assert ways(table(tmp_path, text, decimal=",")) == [[4, 1250], [5, 7]]


def test_pgrouting(tmp_path):
    text = "source,target,cost,reverse_cost 1,2,4,6 2,3,5,-1 3,4,-1,7 4,5,-1,-1 4,1,2,"
    network = table(tmp_path, text)
    assert rows(network) == [(1, 2, 4), (2, 3, 5), (3, 4, 7), (4, 1, 2)]
    assert ways(network) == [[4, 6], [5, X], [X, 7], [2, 2]]
    assert "left out 1 line closed both ways" in said(network)
    assert "'reverse_cost' has no number for 1 edge" in said(network)


@pytest.mark.parametrize("options", [{}, {"hops": True}])
def test_costs_close_ways_whatever_the_length(tmp_path, options):
    text = "u,v,length,cost,reverse_cost 1,2,1,4,6 2,3,1,-1,5 3,4,1,-1,-1"
    network = table(tmp_path, text, **options)
    assert ways(network) == [BOTH, AGAINST, CLOSED]
    assert network._data.way_columns["cost"][0].tolist() == [4, 6]
    assert "1 one-way link and 1 closed link" in said(network)


@pytest.mark.parametrize("back", ["reverse_length", "Reverse-Cost"])
def test_a_reverse_length_and_codes_combine(tmp_path, back):
    text = f"u,v,length,{back},oneway 1,2,1,2, 2,3,1,inf, 3,4,1,,yes 4,5,1,3,-1"
    network = table(tmp_path, text)
    assert ways(network) == [[1, 2], ALONG, ALONG, [X, 3]]
    assert network._data.notes_for("to_site") == ()


def test_paired_rows_give_each_way_its_shorter_length(tmp_path):
    network = table(tmp_path, "u,v,cost,reverse_cost 1,2,5,3 2,1,5,-1 3,2,1,-1 2,3,1,-1")
    assert ways(network) == [[5, 3], BOTH]


def test_a_bad_cost_is_refused_with_its_line(tmp_path):
    with pytest.raises(lexrob.InputError, match=r"line 3, column 'cost': 'x' is not a number"):
        table(tmp_path, "u,v,cost,reverse_cost 1,2,-1,3 2,3,x,1")


def test_both_ways_of_a_line_are_shared_among_its_edges(tmp_path):
    lines = [[[0, 0], [1, 0], [4, 0]], [[1, 0], [1, 1]]]
    times = [{"AB_time": 8, "BA_time": 4}, {"AB_time": -1, "BA_time": 2}]
    network = read(geojson(tmp_path, lines, properties=times), length="AB_time")
    assert ways(network) == [[2, 1], [6, 3], [X, 2]]


@pytest.mark.parametrize("code", [None, "yes"])
def test_a_line_drawn_once_each_way_is_one_two_way_edge(tmp_path, code):
    tags = [{"am": 2, "oneway": code}, {"am": 5, "oneway": code}]
    network = read(geojson(tmp_path, [[[0, 0], [1, 0]], [[1, 0], [0, 0]]], properties=tags))
    assert (ways(network), network._data.way_columns["am"].tolist()) == ([BOTH], [[2, 5]])


def test_a_direction_silences_the_notes_that_ask_for_one():
    with warnings.catch_warnings(action="error"):
        network = open_network(CASES / "one_way.gr", {"direction": "to_site"})
    assert "unless direction= is given" in said(network)


@pytest.mark.parametrize("word", ["no", "N", "0.00"])
def test_opposite_rows_that_are_not_directed_stay_two_edges(word):
    rows = pd.DataFrame({"u": [1, 2], "v": [2, 1], "length": 5, "directed": word})
    assert len(read(rows).edges) == 2
