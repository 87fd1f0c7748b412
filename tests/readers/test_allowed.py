import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiPolygon, Polygon, box

from lexrob import InputError, InputWarning
from lexrob._model.crs import WGS84, transform
from lexrob._model.geometry import Lines, edge_lines, point_at
from lexrob._readers.allowed import allowed_part
from tests.readers.towns import mapped, quietly, saved, town

XY, EDGES = [(0, 0), (10, 0), (10, 10), (0, 10)], [(0, 1), (1, 2), (2, 3), (3, 0)]
SQUARE = replace(
    mapped(XY, EDGES, [100] * 4)._data,
    edge_tags={
        "highway": np.array(["primary", ("service", "secondary"), None, "service"], object),
        "lanes": np.array(["2", "2.0", "1", None], object),
    },
    edge_columns={"speed": np.array([30, 50, np.nan, 30])},
)
UTM, ORIGIN = "EPSG:32635", np.array([500_000, 6_650_000])


def allowed(data=SQUARE, **limits):
    part = quietly(allowed_part, data, **limits)
    rows = np.column_stack(part.stretches).round(7).tolist()
    return np.flatnonzero(part.nodes).tolist(), list(map(tuple, rows))


def test_no_limit():
    assert allowed_part(SQUARE) is None


@pytest.mark.parametrize("edges", [[1, 0, 1], {0, 1}, "0, 1", range(2), [True, True, False, False]])
def test_edges_come_with_their_ends(edges):
    assert allowed(site_edges=edges) == ([0, 1, 2], [(0, 0, 100), (1, 0, 100)])


@pytest.mark.parametrize(
    ("where", "edges"),
    [
        ({"highway": ["primary", "secondary"]}, [0, 1]),
        ({"highway": "service"}, [1, 3]),
        ("Highway = Primary, secondary", [0, 1]),
        ("highway=service;lanes=2", [1]),
        ({"lanes": 2}, [0, 1]),
        ("speed=30", [0, 3]),
        ({"speed": None}, [2]),
    ],
)
def test_edges_by_attribute(where, edges):
    assert allowed(site_where=where) == allowed(site_edges=edges)


@pytest.mark.parametrize(
    ("area", "nodes", "stretches"),
    [
        (box(-1, -1, 4, 3), [0], [(0, 0, 40), (3, 70, 100)]),
        (box(2, -1, 4, 1), [], [(0, 20, 40)]),
        (box(0, -5, 10, 0), [0, 1], [(0, 0, 100)]),
        (box(10, 10, 12, 12), [2], []),
        (Polygon([(5, 0), (6, -1), (4, -1)]), [], [(0, 50, 50)]),
        (box(1, -2, 9, 2) - box(3, -1, 4, 1), [], [(0, 10, 30), (0, 40, 90)]),
        (MultiPolygon([box(1, -1, 5, 1), box(3, -2, 7, 2)]), [], [(0, 10, 70)]),
        ([box(1, -1, 5, 1), box(5, -1, 7, 1)], [], [(0, 10, 70)]),
        (Polygon([(2, -1), (8, 1), (8, -1), (2, 1)]), [], [(0, 20, 80)]),
    ],
)
def test_an_area_is_closed_and_cuts_edges(area, nodes, stretches):
    assert allowed(site_area=area) == (nodes, stretches)


def test_a_closed_shape_that_crosses_itself():
    points = np.array([(0, 0), (4, 0), (4, 2), (2, 2), (2, -2), (0, -2), (0, 0)], float)
    loop = mapped([(0, 0)], [(0, 0)], [32], shapes=Lines(np.array([0, 7]), points))._data
    assert allowed(loop, site_area=box(1, -1, 3, 1)) == ([], [(0, 2, 6), (0, 18, 22)])


@pytest.mark.parametrize("seed", range(5))
def test_random_shapes_agree_with_their_points(seed):
    rng = np.random.default_rng(seed)
    points = rng.random((200, 2)) / 50 + (24, 60)
    xy = points.reshape(40, 5, 2)[:, [0, -1]].reshape(-1, 2)
    shapes = Lines(np.arange(0, 201, 5), points)
    data = mapped(xy, np.arange(80).reshape(-1, 2), rng.random(40) + 1, WGS84, shapes)._data
    area = shapely.union_all(shapely.buffer(shapely.points(points[2::20]), 0.003))
    edges, start, end = allowed_part(data, site_area=area).stretches
    asked, share = rng.integers(40, size=5000), rng.random(5000)
    at = point_at(edge_lines(data.geometry, data.u, data.v, asked), share, True)
    offset = (share * data.length[asked])[:, None]
    found = ((asked[:, None] == edges) & (start <= offset) & (offset <= end)).any(axis=1)
    assert 0 < found.mean() < 1
    assert (found == shapely.intersects_xy(area, *at.T)).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_block_in_another_system_keeps_its_streets_and_no_slivers(seed):
    corners = ORIGIN + 30 * np.array(XY) + 50 * np.random.default_rng(seed).random((4, 2))
    outer = 3 * corners - 2 * corners.mean(axis=0)
    data = mapped([*corners, *outer], [*EDGES, *((i, i + 4) for i in range(4))], crs=UTM)._data
    with pytest.warns(InputWarning, match="longitude and latitude"):
        part = allowed_part(data, site_area=Polygon(transform(corners, UTM, WGS84)))
    assert part.nodes.tolist() == [True] * 4 + [False] * 4
    assert np.column_stack(part.stretches).tolist() == [[edge, 0, 1] for edge in range(4)]
    assert part.outline.points.min(axis=0) == pytest.approx(corners.min(axis=0), abs=1e-3)


def test_areas_from_files_and_frames(tmp_path):
    geopandas = pytest.importorskip("geopandas")
    data = mapped(ORIGIN + XY, EDGES, [100] * 4, UTM)._data
    area = geopandas.GeoSeries([box(500_002, 6_649_999, 500_004, 6_650_001)], crs=UTM).to_crs(WGS84)
    file = saved(tmp_path, json.dumps(area.__geo_interface__), "area.geojson")
    for layer in "north", "south":
        area.to_file(tmp_path / "city.gpkg", layer=layer)
    for source in area, area.to_frame("geometry"), file, f"{tmp_path}/city.gpkg:south":
        assert allowed(data, site_area=source)[1] == [pytest.approx((0, 20, 40), abs=1e-4)]
    with pytest.raises(InputError, match=r"choose one as in .*city\.gpkg:north"):
        allowed(data, site_area=tmp_path / "city.gpkg")


def test_limits_intersect():
    assert allowed(site_area=box(-1, -1, 4, 3), site_where="highway=service") == (
        [0],
        [(3, 70, 100)],
    )
    assert allowed(site_edges=[0], site_where="highway=secondary") == ([1], [])


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"site_edges": []}, "allows no edge"),
        ({"site_edges": [4, -1]}, "no edge 4, -1; the network has 4 edges"),
        ({"site_edges": [True]}, "mask has 1 entry"),
        ({"site_edges": [(0, 1)]}, "must be positions"),
        ({"site_edges": "a,b"}, "must be positions"),
        ({"site_where": "kind=a"}, "no attribute 'kind'; they have 'highway', 'lanes', 'speed'"),
        ({"site_where": "highway=primary,x"}, "'x' as its 'highway'.*'primary', 'secondary'"),
        ({"site_where": "highway"}, "attributes and their values"),
        ({"site_where": "highway=primary;lanes=1"}, "none meets them all"),
        ({"site_area": Polygon()}, "area is empty"),
        ({"site_area": Polygon([(0, 0), (1, 1), (2, 2)])}, "area is empty"),
        ({"site_area": LineString(XY)}, "found a LineString"),
        ({"site_area": (0, 0, 1, 1)}, "must be polygons"),
        ({"site_area": box(2, 2, 3, 3)}, "no street lies in the area. It spans x from 2 to 3"),
        ({"site_area": box(2, -1, 3, 1), "site_edges": [2]}, "site_edges and site_area each"),
        ({"data": town()._data, "site_area": box(0, 0, 1, 1)}, "needs coordinates"),
    ],
)
def test_faults_are_named(limits, message):
    with pytest.raises(InputError, match=message):
        allowed(**limits)
