import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from lexrob import InputError, Problem
from lexrob._api.demand import as_demand
from lexrob._base.arrays import starts_of
from lexrob._model.geometry import Lines
from tests.readers.towns import FILES, demand, mapped, noted, saved

CORNER = [(0, 0), (100, 0), (100, 100)], [(0, 1), (1, 2)]


def points(xy, axes=("x", "y"), **weights):
    return pd.DataFrame(xy, columns=list(axes)).assign(**weights)


@pytest.mark.parametrize("centre", [(25, 60), (179.99, -17), (-70, -80)])
def test_the_nearest_node_is_the_nearest_on_the_ellipsoid(centre):
    rng = np.random.default_rng(1)
    nodes, spots = (centre + rng.uniform(-0.05, 0.05, (size, 2)) for size in (60, 200))
    for xy in nodes, spots:
        xy[:, 0] = (xy[:, 0] + 180) % 360 - 180
    network = mapped(nodes, [(i, i + 1) for i in range(59)], crs="EPSG:4326")
    found = demand(points(spots, ("lon", "lat")), network)
    pairs = np.hstack([spots.repeat(60, axis=0), np.tile(nodes, (200, 1))])
    metres = pyproj.Geod(ellps="WGS84").inv(*pairs.T)[2].reshape(200, 60)
    assert found.weights[:, 0].tolist() == np.bincount(metres.argmin(axis=1), minlength=60).tolist()
    assert found.snapping.median_move == pytest.approx(np.median(metres.min(axis=1)))
    assert found.snapping.largest_move == pytest.approx(metres.min(axis=1).max())


@pytest.mark.parametrize("seed", range(4))
def test_edge_snapping_agrees_with_shapely(seed):
    rng = np.random.default_rng(seed)
    nodes = rng.normal(size=(40, 2)) * rng.choice([1, 10, 100], (40, 1))  # short beside long
    edges = [(i, int(rng.integers(i))) for i in range(1, 40)]
    shapes = [[nodes[u], *(nodes[u] + rng.normal(size=(u % 3, 2))), nodes[v]] for u, v in edges]
    lines = Lines(starts_of(np.array(list(map(len, shapes)))), np.concatenate(shapes))
    lengths = rng.uniform(1, 5, 39)
    network = mapped(nodes, edges, lengths, shapes=lines)
    spots = rng.normal(size=(150, 2)) * rng.choice([1, 30], (150, 1))
    frame = pd.concat([points(spots), pd.DataFrame(np.eye(150))], axis=1)  # a scenario a point
    found = demand(frame, network, snap="edge")
    streets = np.array(list(map(shapely.LineString, shapes)))
    landed = shapely.points(found.weights.T @ nodes)
    inside = found.on_edges
    rows, scenarios = np.nonzero(inside.weights)
    fractions = (inside.offsets / lengths[inside.edges])[rows]
    landed[scenarios] = shapely.line_interpolate_point(
        streets[inside.edges[rows]], fractions, normalized=True
    )
    best = shapely.distance(shapely.points(spots), shapely.multilinestrings(streets))
    assert shapely.distance(shapely.points(spots), landed) == pytest.approx(best, abs=1e-8)
    assert ((fractions > 0) & (fractions < 1)).all()


def test_points_on_ends_go_to_nodes_and_equal_points_merge():
    frame = points(
        [(-5, 0), (100, 0), (25, 3), (25, -3), (100, 130), (100, 50)], a=[1, 2, 3, 4, 5, 0]
    )
    found = demand(frame, mapped(*CORNER, lengths=[8, 8]), snap="edge")
    assert found.weights.T.tolist() == [[1, 2, 5]]
    inside = found.on_edges
    assert (inside.edges.tolist(), inside.offsets.tolist(), inside.weights.tolist()) == (
        [0],
        [2],
        [[7]],
    )
    with pytest.raises(InputError, match="another network"):
        as_demand(found, mapped(*CORNER, lengths=[9, 9]))


def test_of_two_edges_with_one_shape_the_shorter_is_taken():
    network = mapped([(0, 0), (10, 0)], [(0, 1), (1, 0), (0, 1)], [9, 5, 7])
    inside = demand(points([(2, 1)]), network, snap="edge").on_edges
    assert (inside.edges.tolist(), inside.offsets.tolist()) == ([1], [pytest.approx(4)])


def test_an_edge_across_the_date_line():
    network = mapped([(179.9, 10), (-179.9, 10)], [(0, 1)], [100], "EPSG:4326")
    found = demand(points([(-179.95, 10.001)], ("lon", "lat")), network, snap="edge")
    assert found.on_edges.offsets == pytest.approx([75], abs=1e-3)
    assert found.snapping.largest_move == pytest.approx(110.6, abs=0.1)


@pytest.mark.parametrize(
    ("network", "name", "largest", "unit"),
    [
        ("osmnx.graphml", "points_near_nodes.csv", 67.0, "m"),
        ("web_mercator.geojson", "points_mercator.csv", 5.6, "m"),
        ("feet.geojson", "points_feet.csv", None, "ft"),
    ],
)
def test_moves_are_reported_on_the_ground(network, name, largest, unit):
    found = demand(FILES / name, FILES / network, snap="node" if largest else "edge")
    assert found.snapping.largest_move == pytest.approx(largest or 20, abs=0.1)
    assert found.snapping.unit == unit
    assert noted(found, "at the median")


@pytest.mark.parametrize("snap", ["node", "edge"])
@pytest.mark.parametrize(
    ("network", "name", "hint"),
    [
        ("osmnx.graphml", "points_axes.csv", "axes swapped"),
        ("feet.geojson", "points_degrees.csv", "name them lon,lat"),
    ],
)
def test_far_points_get_a_hint(network, name, hint, snap):
    with pytest.raises(InputError, match=f"{name}.*{hint}"):
        demand(FILES / name, FILES / network, snap=snap)


@pytest.mark.parametrize("snap", ["node", "edge"])
def test_max_snap_is_inclusive(snap):
    frame, network = points([(0, 0), (-30, 0)]), mapped(*CORNER)
    assert demand(frame, network, snap=snap, max_snap=30).weights[0, 0] == 2
    with pytest.raises(InputError, match=r"1 of 2 points.*point 2.*max_snap="):
        demand(frame, network, snap=snap, max_snap=29)


@pytest.mark.parametrize("snap", ["node", "edge"])
def test_points_snap_to_the_component_that_is_kept(snap):
    network = mapped([(0, 0), (10, 0), (20, 0), (30, 0), (40, 0)], [(0, 1), (2, 3), (3, 4)])
    frame = points([(0, 1), (40, 1)], a=[3, 1])
    whole = demand(frame, network, snap=snap)
    assert whole.weights.T.tolist() == [[3, 0, 0, 0, 1]]
    with pytest.raises(InputError, match="largest_component=True"):
        Problem(network, whole)
    found = demand(frame, network, snap=snap, largest_component=True)
    assert found.weights.T.tolist() == [[3, 1, 0, 0, 0]]
    assert noted(found, "25.0% of the demand was snapped onto it")


def test_an_id_that_numbers_the_points_is_not_a_node(tmp_path):
    path = saved(tmp_path, "id,x,y,a\n0,99,99,5\n1,1,1,2")
    assert demand(path, mapped(*CORNER)).weights.T.tolist() == [[2, 0, 5]]


def test_degrees_need_a_known_system():
    with pytest.raises(InputError, match="crs="):
        demand(points([(1, 1)], ("lon", "lat")), mapped(*CORNER))


@pytest.mark.parametrize("form", ["frame", "table", "points.gpkg", "points.shp", "points.geojson"])
def test_points_are_reprojected(tmp_path, form):
    xy = np.array(CORNER[0]) + np.array([385_000, 6_672_000])
    layer = gpd.GeoDataFrame({"a": [1, 2, 3]}, geometry=shapely.points(xy[::-1]), crs=32635)
    source = layer = layer.to_crs(4326)
    if form == "table":
        source = points(
            layer.get_coordinates().values, ("Pickup_Longitude", "Pickup_Latitude"), a=layer.a
        )
    elif form != "frame":
        layer.to_file(source := tmp_path / form)
    found = demand(source, mapped(xy, CORNER[1], crs="EPSG:32635"))
    assert (found.scenarios, found.weights.T.tolist()) == (("a",), [[3, 2, 1]])
    assert found.snapping.largest_move < 0.01


def test_a_layer_without_attributes_counts_its_points():
    layer = gpd.GeoDataFrame(geometry=shapely.points([(1, 1), (2, 2), (99, 1)]))
    assert demand(layer, mapped(*CORNER)).weights.T.tolist() == [[2, 1, 0]]


def test_several_point_layers_need_a_choice(tmp_path):
    path = tmp_path / "points.gpkg"
    for name, xy in ("fires", (1, 1)), ("floods", (99, 1)):
        gpd.GeoDataFrame(geometry=shapely.points([xy]), crs=32635).to_file(path, layer=name)
    with pytest.raises(InputError, match=r"'fires', 'floods'.*with layer="):
        demand(path, mapped(*CORNER))
    assert demand(path, mapped(*CORNER), layer="floods").weights.T.tolist() == [[0, 1, 0]]
