import json

import geopandas
import numpy as np
import pytest

from lexrob import InputError
from lexrob._model.geometry import Lines
from tests.results.results import empty, example


def geometries(result):
    return [feature["geometry"] for feature in result.__geo_interface__["features"]]


def test_a_stretch_keeps_its_bends_and_a_single_point_is_a_point():
    assert geometries(example()) == [
        {"type": "Point", "coordinates": [10, 60]},
        {"type": "LineString", "coordinates": [[10, 60], [10.002, 60], [10.002, 60.001]]},
        {"type": "Point", "coordinates": [10.1, 60.1]},
        {"type": "Point", "coordinates": [10.001, 60]},
    ]


def test_a_projected_result_opens_in_the_right_place(tmp_path):
    # The false origin of UTM zone 33 north is on the equator at 15 degrees east.
    utm = {"crs": "EPSG:32633", "geographic": False, "node_xy": np.array([[500_000.0, 0.0]])}
    path = tmp_path / "sites.geojson"
    path.write_text(json.dumps(example(context=utm).__geo_interface__))
    layer = geopandas.read_file(path)
    assert layer.crs == "EPSG:4326"
    assert layer["kind"].tolist() == ["node", "segment", "segment", "best"]
    assert layer.geometry[0].coords[0] == pytest.approx((15, 0))


def test_an_empty_set_shows_only_the_best_site():
    collection = empty().__geo_interface__
    assert collection["is_empty"]
    assert [feature["properties"]["kind"] for feature in collection["features"]] == ["best"]


def test_a_place_that_is_not_known_has_no_geometry():
    assert geometries(example(context={"node_xy": np.full((1, 2), np.nan)}))[0] is None


def test_a_line_is_cut_at_the_antimeridian():
    lines = Lines(np.array([0, 2, 4]), np.array([[179.0, 0], [183, 4], [0, 0], [0, 0]]))
    assert geometries(example(context={"segment_lines": lines}))[1] == {
        "type": "MultiLineString",
        "coordinates": [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]],
    }


@pytest.mark.parametrize(
    ("context", "said"),
    [
        ({"node_xy": None, "segment_lines": None}, "needs coordinates"),
        ({"crs": None, "geographic": False}, "crs="),
    ],
)
def test_a_result_that_is_on_no_map_says_so(context, said):
    result = example(context=context)
    assert not hasattr(result, "__geo_interface__")
    with pytest.raises(InputError, match=said):
        geometries(result)
