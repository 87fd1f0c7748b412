"""The public networks load with their known counts."""

import numpy as np
import pytest

import lexrob
from lexrob._model.geometry import edge_lines, ground_distance
from tests.readers.networks import read, said

# Nodes, distinct pairs of neighbours, components, pairs joined one way only, and the unit.
COUNTS = {
    "dimacs/USA-road-d.NY.gr.gz": (264_346, 365_050, 1, 0, "dm"),
    "dimacs/rome99.gr": (3353, 4831, 1, 803, None),
    "tntp/SiouxFalls_net.tntp": (24, 38, 1, 0, None),
    "tntp/Anaheim_net.tntp": (416, 634, 1, 354, "ft"),
    "tntp/ChicagoSketch_net.tntp": (933, 1475, 1, 0, "mi"),
    "tntp/ChicagoRegional_net.tntp.gz": (12_982, 20_627, 4, 2236, None),
    "orlib/pmed1.txt": (100, 198, 1, 0, None),
    "orlib/pmed6.txt": (200, 786, 1, 0, None),
    "orlib/pmed40.txt": (900, 15_879, 1, 0, None),
    "nyc/lower_manhattan.graphml": (2196, 3840, 1, 3237, "m"),
    "osm/helsinki_centre.graphml": (3547, 4500, 1, 541, "m"),
    "osm/manhattan_east_walk.graphml": (2646, 4150, 1, 0, "m"),
    "gis/tempe/streets.shp": (220, 293, 1, 0, "ft"),
    "gis/soho/Soho_Network.shp": (198, 160, 45, 0, "m"),
    "gis/montreal/networks.gpkg mtl_network": (1846, 2923, 3, 0, "m"),
    "gis/montreal/networks.gpkg main_network_mtl": (14_021, 16_116, 31, 0, "m"),
    "gmns/lima": (2232, 3224, 1, 353, "ft"),
    "gmns/arlington": (20, 20, 2, 0, "mi"),
}
ZONES = {"tntp/Anaheim_net.tntp": 38, "tntp/ChicagoRegional_net.tntp.gz": 1790}
STRONG_PARTS = {"nyc/lower_manhattan.graphml": 82, "osm/helsinki_centre.graphml": 24}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(data, name):
    path, _, layer = name.partition(" ")
    network = read(data / path, layer=layer or None)
    found = network._data
    nodes, pairs, components, one_way, unit = COUNTS[name]
    ends = np.sort([found.u, found.v], axis=0)[:, found.u != found.v]
    assert (len(found.labels), len(np.unique(ends[0] * nodes + ends[1]))) == (nodes, pairs)
    assert (found.components.max() + 1, found.unit) == (components, unit)
    assert f"{one_way:,} one-way" in said(network) if one_way else "one-way" not in said(network)
    tails, heads = np.array([found.u, found.v]), np.array([found.v, found.u])
    is_open = np.isfinite(found.both_ways.T)
    arcs = set(zip(tails[is_open].tolist(), heads[is_open].tolist(), strict=True))
    assert sum((v, u) not in arcs for u, v in arcs) == one_way
    assert found.zones.sum() == ZONES.get(name, 0)
    if name in STRONG_PARTS:
        assert found.strong_parts.max() + 1 == STRONG_PARTS[name]


def test_every_zone_of_anaheim_is_in_its_main_part(data):
    parts = read(data / "tntp/Anaheim_net.tntp")._data.strong_parts
    assert set(parts[:38]) == {np.bincount(parts).argmax()}


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("dimacs/USA-road-d.NY.gr.gz", (-74, 40.8)),
        ("tntp/SiouxFalls_net.tntp", (-96.7, 43.5)),
        ("tntp/Anaheim_net.tntp", (-117.9, 33.8)),
        ("nyc/lower_manhattan.graphml", (-74, 40.7)),
    ],
)
def test_networks_lie_in_the_right_place(data, name, place):
    geometry = read(data / name)._data.geometry
    assert (geometry.crs, geometry.geographic) == ("EPSG:4326", True)
    assert np.abs(geometry.xy - place).max() < 0.6


@pytest.mark.parametrize("name", ["nyc/lower_manhattan.graphml", "osm/helsinki_centre.graphml"])
def test_shapes_run_from_u_to_v(data, name):
    found = read(data / name)._data
    first, last = edge_lines(found.geometry, found.u, found.v, np.arange(len(found.u))).ends
    assert np.count_nonzero(found.geometry.shapes.sizes) > 1000
    assert ground_distance(first, found.geometry.xy[found.u], True).max() < 0.1
    assert ground_distance(last, found.geometry.xy[found.v], True).max() < 0.1


def test_soho_becomes_one_network_when_near_misses_are_joined(data):
    assert read(data / "gis/soho/Soho_Network.shp", join=0.1)._data.components.max() == 0


@pytest.mark.parametrize(
    ("name", "median", "cost"),
    [("pmed1", 7, 10_140), ("pmed6", 172, 11_975), ("pmed40", 750, 17_425)],
)
def test_or_library_medians(data, name, median, cost):
    network = read(data / "orlib" / f"{name}.txt")
    result = lexrob.solve(network, np.ones(len(network.nodes)))
    assert (result.best.node, *result.ideal) == (median, cost)
