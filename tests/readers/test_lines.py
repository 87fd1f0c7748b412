"""Layers, and the networks that their lines form."""

import gzip
import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose

from lexrob import InputError
from lexrob._readers.layers import is_layer, read_layer
from tests.readers.networks import CASES, geojson, read, rows, said, saved, shape

FEET = [(0, 1, 1000), (1, 2, 600), (0, 3, 600)]


def parts(network):
    return network._data.components.max() + 1


@pytest.mark.parametrize(
    ("name", "lengths", "unit"),
    [
        ("lat60.geojson", [1116.0, 1114.1, 1576.9], "m"),
        ("web_mercator.geojson", [501.2, 300.2, 400.3], "m"),
        ("feet.geojson", [1000, 600, 600], "ft"),
    ],
)
def test_lines_are_measured_on_the_ground(name, lengths, unit):
    network = read(CASES / name)
    assert_allclose([edge.length for edge in network.edges], lengths, rtol=3e-4)
    assert (network._data.unit, network.notes) == (unit, ())


@pytest.mark.parametrize("folder", ["plain", "vsizip!"])
@pytest.mark.parametrize("name", ["roads.gpkg", "roads.shp"])
def test_every_kind_of_layer_gives_the_same(tmp_path, name, folder):
    frame = geopandas.read_file(CASES / "feet.geojson")
    (tmp_path / "new").mkdir()
    frame.to_file(tmp_path / "new" / name)
    path = (tmp_path / "new").rename(tmp_path / folder) / name
    packed = path.with_name(name + ".gz")
    packed.write_bytes(gzip.compress(path.read_bytes()))
    for source in frame, path, packed:
        assert is_layer(source)
        network = read(source)
        assert (rows(network), network._data.unit) == (FEET, "ft")


def test_lines_join_at_shared_inner_vertices_and_share_their_numbers(tmp_path):
    lines = [[[0, 0], [1, 0], [1, 0], [2, 0], [8, 0]], [[2, 4, 9], [2, 0, 9], [2, -4, 9]]]
    path = geojson(tmp_path, lines, properties=[{"minutes": 4}, {"minutes": 6}])
    network = read(path)
    assert rows(network) == [(0, 1, 2), (1, 2, 6), (3, 1, 4), (1, 4, 4)]
    assert shape(network, 0) == [[0, 0], [1, 0], [2, 0]]
    assert network._data.edge_columns["minutes"].tolist() == [1, 3, 3, 3]
    assert [edge.length for edge in read(path, length="minutes").edges] == [1, 3, 3, 3]


def test_a_bad_length_names_its_feature(tmp_path):
    path = geojson(tmp_path, [[[0, 0], [1, 0]]] * 2, properties=[{"t": 1}, {"t": None}])
    with pytest.raises(InputError, match="feature 2, column 't'"):
        read(path, length="t")


def test_multiple_parts_and_features_that_are_no_lines(tmp_path):
    multi = {"type": "MultiLineString", "coordinates": [[[0, 0], [3, 0]], [[3, 0], [3, 4]]]}
    nested = {"type": "GeometryCollection", "geometries": [multi]}
    network = read(geojson(tmp_path, [None, nested, {"type": "Point", "coordinates": [1, 1]}]))
    assert rows(network) == [(0, 1, 3), (1, 2, 4)]
    assert "2 features without a line" in said(network)


def test_a_street_drawn_both_ways_is_one_but_a_roundabout_has_two_halves(tmp_path):
    north = [[0, 0], [3, 4], [6, 0]]
    lines = [north, [[6, 0], [3, -4], [0, 0]], [[6, 0], [9, 0]], [[9, 0], [6, 0]]]
    assert rows(read(geojson(tmp_path, lines))) == [(0, 1, 10), (1, 0, 10), (1, 2, 3)]


def test_gaps_close_only_on_request_and_bridges_never():
    path = CASES / "bridge_and_gap.geojson"
    assert [len(read(path, join=join).nodes) for join in (None, 0.005, 0.02, 50)] == [5, 5, 4, 4]
    assert len(read(path, join=50).edges) == 4


@pytest.mark.parametrize("gap", [0.5, 0, -0.5])
def test_an_end_joins_the_middle_of_a_line(tmp_path, gap):
    path = geojson(tmp_path, [[[0, 0], [100, 0]], [[70, 50], [70, gap]], [[30, -50], [30, -gap]]])
    assert "3 separate parts" in said(read(path))
    network = read(path, join=abs(gap))
    assert rows(network) == [(0, 1, 30), (1, 2, 40), (2, 3, 30), (4, 2, 50 - gap), (5, 1, 50 - gap)]


def test_joining_leaves_short_pieces_alone(tmp_path):
    path = geojson(tmp_path, [[[x, 0], [x + 1, 0]] for x in range(20)])
    assert read(path, join=3).edges == read(path).edges


def test_a_loop_closes_on_itself(tmp_path):
    network = read(geojson(tmp_path, [[[0, 0], [50, 0], [50, 20], [30, 20], [30, 1]]]), join=2)
    assert rows(network) == [(0, 1, 30), (1, 1, 79)]


def test_the_joining_distance_is_in_metres_for_lon_lat(tmp_path):
    # A ten-thousandth of a degree of longitude is 5.58 m here.
    path = geojson(tmp_path, [[[25, 60], [25, 60.01]], [[25.0001, 60.005], [25.01, 60.005]]], None)
    assert [parts(read(path, join=join)) for join in (5.5, 5.7)] == [2, 1]


def test_layers_without_a_coordinate_system(tmp_path):
    degrees = geopandas.GeoDataFrame(geometry=[shapely.LineString([(25, 60), (25.02, 60)])])
    assert read(degrees).edges[0].length == pytest.approx(1116, abs=0.1)
    assert "taken for longitude" in said(read(degrees))
    assert read(degrees, crs="planar").edges[0].length == pytest.approx(0.02)
    projected = geojson(tmp_path, [[[985000, 200000], [986000, 200000]]], None)
    assert "measured as a plane" in said(read(projected))
    assert read(projected, crs=2263)._data.unit == "ft"


def test_layers_of_edges_can_keep_their_ids(tmp_path):
    frame = geopandas.read_file(CASES / "feet.geojson")
    frame = frame.assign(u=[7, 8, 7], v=[8, 9, 6], key=0, length=[1, 2, 3])
    assert rows(read(frame)) == FEET
    frame.to_file(tmp_path / "edges.gpkg")
    told = [read(source, network_format="edges") for source in (frame, tmp_path / "edges.gpkg")]
    for network in read(frame.set_index(["u", "v", "key"])), *told:
        assert rows(network) == [(7, 8, 1), (8, 9, 2), (7, 6, 3)]
        assert network._data.geometry.xy[0].tolist() == [985000, 200600]
        assert network._data.geometry.crs == "EPSG:2263"


def test_a_frame_of_points_gives_coordinates_by_its_index():
    index = pd.Index([9, 7], name="osmid")
    nodes = geopandas.GeoDataFrame(geometry=shapely.points([(1, 2), (3, 4)]), index=index, crs=2263)
    geometry = read(
        pd.DataFrame({"u": [7], "v": [9], "length": [3]}), coordinates=nodes
    )._data.geometry
    assert (geometry.xy.tolist(), geometry.crs) == ([[3, 4], [1, 2]], "EPSG:2263")


def test_choosing_a_layer(tmp_path):
    path, lines = tmp_path / "town.gpkg", geopandas.read_file(CASES / "feet.geojson")
    lines.to_file(path, layer="roads")
    lines.set_geometry(lines.centroid).to_file(path, layer="shops")
    assert rows(read(path)) == FEET
    lines[:1].to_file(path, layer="paths")
    assert rows(read(path, layer="paths")) == FEET[:1]
    for layer, cause in (None, "layer="), ("rails", "'roads'"), ("shops", "no lines"):
        with pytest.raises(InputError, match=cause):
            read(path, layer=layer)


def test_points_with_dates_as_recorded(tmp_path):
    when = pd.to_datetime(["2016-03-04 23:30:00+02:00", None])
    frame = geopandas.GeoDataFrame(
        {"when": when}, geometry=shapely.points([(1, 2), (3, 4)]), crs=4326
    )
    frame.to_file(tmp_path / "p.geojson")
    for source in frame, tmp_path / "p.geojson":
        layer = read_layer(source)
        assert (layer.crs, layer.points().tolist()) == ("EPSG:4326", [[1, 2], [3, 4]])
        assert layer.columns["when"].tolist() == ["2016-03-04T23:30:00+02:00", None]
    with pytest.raises(InputError, match="feature 1: expected a point, found LineString"):
        read_layer(CASES / "feet.geojson").points()


def test_deep_nesting_is_refused_but_brackets_in_text_are_not(tmp_path):
    with pytest.raises(InputError, match=r"nested\.geojson\.gz is nested more than"):
        read(CASES / "nested.geojson.gz")
    path = geojson(tmp_path, [[[0, 0], [1, 0]]], properties=[{"name": '\\"' + "[" * 500}])
    assert rows(read(path)) == [(0, 1, 1)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [([[0, 0]], "not valid"), ([[0, 0], [np.nan, 1]], "not finite"), ([[0, 0], "x"], "not valid")],
)
def test_bad_geometry_names_its_feature(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"feature 2.*{cause}"):
        read(geojson(tmp_path, [[[0, 0], [1, 1]], line]))


def test_a_file_cannot_point_to_another(tmp_path):
    source = f"<SrcDataSource>{CASES / 'feet.geojson'}</SrcDataSource>"
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="feet">{source}</OGRVRTLayer></OGRVRTDataSource>'
    )
    for name in "a.gpkg", "a.shp", "a.geojson":
        with pytest.raises(InputError, match=r"does not start as|not valid JSON"):
            read(saved(tmp_path, name, virtual))
    linked = json.loads((CASES / "feet.geojson").read_text())
    linked["crs"] = {"type": "link", "properties": {"href": "other.prj"}}
    with pytest.raises(InputError, match="links are not followed"):
        read(saved(tmp_path, "a.geojson", json.dumps(linked)))
    with pytest.raises(InputError, match="no such file"):
        read(f"/vsigzip/{CASES / 'nested.geojson.gz'}")


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.shp"])
def test_a_layer_that_is_cut_short(tmp_path, name):
    geopandas.read_file(CASES / "feet.geojson").to_file(tmp_path / name)
    (tmp_path / name).write_bytes(
        (tmp_path / name).read_bytes()[: -5000 if "gpkg" in name else -20]
    )
    with pytest.raises(InputError, match=name):
        read(tmp_path / name)
