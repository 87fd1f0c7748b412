"""What the columns of demand and of places mean."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import lexrob
from lexrob import InputError
from lexrob._model.crs import WGS84, transform
from tests.readers.towns import demand, mapped, noted, quietly, saved, town

UTM = "EPSG:32632"
LON_LAT = np.array([(10.74 + 0.004 * i, 59.91 + 0.001 * (i % 3)) for i in range(8)]).round(6)
XY = transform(LON_LAT, WGS84, UTM).round()
ROAD = [(i, i + 1) for i in range(7)]
DEGREES, METRES = mapped(LON_LAT, ROAD, crs=WGS84), mapped(XY, ROAD, crs=UTM)
BARE = lexrob.Network.from_edges(*zip(*ROAD, strict=True), [1] * 7)
AT, AM, PM = [6, 2, 5], [9, 1, 3], [2, 7, 4]
POINTS = shapely.points(LON_LAT[AT])


def table(**columns):
    return pd.DataFrame({**columns, "am": AM, "pm": PM})


def check(found, at=AT):
    assert found.scenarios == ("am", "pm")
    assert found.weights[at].T.tolist() == [AM, PM]


@pytest.fixture(params=["frame", "csv", "parquet"])
def given(request, tmp_path):
    """Hand a data frame over as it is, or as a file."""

    def hand_over(frame):
        if request.param == "frame":
            return frame
        getattr(frame, f"to_{request.param}")(path := tmp_path / "table", index=False)
        return path

    return hand_over


def cells(form, xy=LON_LAT):
    return [form.format(x=x, y=y) for x, y in xy[AT].tolist()]


PLACES = {
    "other names": {"longitud": LON_LAT[AT, 0], "latitud": LON_LAT[AT, 1]},
    "census": {"INTPTLAT": LON_LAT[AT, 1], "INTPTLON": LON_LAT[AT, 0]},
    "suffix": {"lon_dd": LON_LAT[AT, 0], "lat_dd": LON_LAT[AT, 1]},
    "no names": {"p": LON_LAT[AT, 1], "q": LON_LAT[AT, 0]},
    "wkt": {"geometry": shapely.to_wkt(POINTS)},
    "wkb": {"geom": shapely.to_wkb(POINTS, hex=True)},
    "ewkb": {"geom": shapely.to_wkb(shapely.set_srid(POINTS, 4326), True, include_srid=True)},
    "ewkt": {"the_geom": cells("SRID=32632;POINT({x} {y})", XY)},
    "geojson": {"shape": shapely.to_geojson(POINTS)},
    "polygon": {"WKT": shapely.to_wkt(shapely.buffer(POINTS, 0.0005))},
    "pair": {"where": cells("{x},{y}")},
    "latitude first": {"Location": cells("({y}, {x})")},
    "address": {"Location": cells("12 Mill St ({y}, {x})")},
    "apart": {"p": LON_LAT[AT, 0], "name": ["a", "b", "c"], "q": LON_LAT[AT, 1]},
    "kml": {"coordinates": cells("{x},{y},0")},
    "R": {"geometry": cells("c({x}, {y})")},
    "snapped": {"nearest_node": AT},
    "vertex": {"ClosestVertexID": AT},
}


@pytest.mark.parametrize("network", [DEGREES, METRES], ids=["degrees", "metres"])
@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_row_numbers_give_way_to_any_other_place(given, network, place):
    source = given(table(id=[1, 2, 3], **place))
    check(demand(source, network))
    assert quietly(network.nearest, source)[0] == tuple(AT)


@pytest.mark.parametrize("names", [("E", "N"), ("Rechtswert", "Hochwert"), ("a", "b")])
def test_projected_coordinates_under_any_names(given, names):
    check(demand(given(table(id=[1, 2, 3], **dict(zip(names, XY[AT].T, strict=True)))), METRES))


@pytest.mark.parametrize("name", ["wkt", "other names", "no names", "pair"])
def test_row_numbers_are_no_nodes_where_the_points_are_of_no_use(given, name):
    source = given(table(id=[1, 2, 3], **PLACES[name]))
    with pytest.raises(InputError, match="node_column="):
        demand(source, BARE, scenarios="am,pm")
    check(demand(source, BARE, node_column="id", scenarios="am,pm"), [1, 2, 3])


def test_a_table_of_all_nodes_goes_by_its_ids_without_coordinates():
    frame = pd.DataFrame({"id": range(8), "lon": LON_LAT[:, 0], "lat": LON_LAT[:, 1], "w": 2})
    assert demand(frame, BARE).weights.ravel().tolist() == [2] * 8


def test_an_index_that_only_counts_the_rows_is_questioned(given):
    for source in table(), table().am:
        assert noted(demand(source, BARE), "only counts the rows (3, for 8 nodes)")
    assert not demand(given(table(id=[1, 2, 3])), BARE).notes
    assert not demand(table().set_axis(AT), BARE).notes
    assert noted(demand(given(table(id=[1, 2, 3], address="Mill 1")), BARE), "only counts")


@pytest.mark.parametrize("name", ["stop_id", "NEAR_FID", "node_idx"])
def test_row_numbers_beside_other_ids_need_a_choice(given, name):
    source = given(table(id=[1, 2, 3], **{name: AT}))
    with pytest.raises(InputError, match=f"{name!r} could hold the node ids.*node_column="):
        demand(source, BARE)
    check(demand(source, BARE, node_column=name))


def test_repeated_nodes_beside_a_destination_are_trips(tmp_path):
    found = demand(saved(tmp_path, "node,dest,trips\n1,2,3\n1,3,4\n2,0,1"), BARE)
    assert found.weights[:3].tolist() == [[0], [7], [1]]


def test_a_lone_column_like_a_code_is_noted():
    assert noted(demand(pd.DataFrame({"node": AT, "k": [3201, 3203, 3205]}), BARE), "only run")


def test_an_id_and_a_point_must_agree(given):
    x, y = XY[AT].T + 30
    assert not noted(found := demand(given(table(node=AT, x=x, y=y)), METRES), "disagree")
    assert found.snapping is None
    source = given(table(node=[6, 2, 0], x=x, y=y))
    with pytest.raises(InputError, match=r"not at node 0.*point_columns='x,y' or node_column='n"):
        demand(source, METRES)
    with pytest.raises(InputError, match="not at node 0"):
        quietly(METRES.nearest, source)
    check(demand(source, METRES, point_columns=["x", "y"]))
    check(demand(source, METRES, node_column="node"), [6, 2, 0])
    x, y = XY[AT].T
    assert noted(demand(given(table(node=[6, 2, 4], x=x, y=y)), METRES), "disagree in 1 row of 3")


def test_the_osmid_of_a_shop_is_no_node(given):
    lon, lat = LON_LAT[AT].T
    check(demand(given(table(osmid=[901, 902, 903], lon=lon, lat=lat)), DEGREES))


def lines(**columns):
    """The road from its far end, so that lexrob's number for node i is 7 - i."""
    shapes = [shapely.LineString(XY[[v, u]]) for u, v in ROAD[::-1]]
    frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=UTM)
    return frame, quietly(lexrob.read_network, frame)


def test_made_up_numbers_give_way_to_geometry():
    nodes = geopandas.GeoDataFrame(table(nodeID=AT), geometry=POINTS, crs=WGS84)
    found = demand(nodes, lines()[1])
    check(found, [1, 5, 2])
    assert noted(found, "go by their coordinates")


def test_made_up_numbers_do_not_pass_for_a_layers_own_ids():
    frame, network = lines(u=range(7, 0, -1), v=range(6, -1, -1))
    problem = lexrob.Problem(network, np.arange(8))
    for call in (
        lambda: demand(table(node=AT), network),
        lambda: demand({6: 1}, network),
        lambda: lexrob.Problem(network, np.ones(8), existing=[6]),
        lambda: problem.evaluate(6),
    ):
        with pytest.raises(InputError, match="network_format='edges'"):
            call()
    for call in lambda: network.distances([6]), lambda: problem.costs([6]):
        with pytest.warns(lexrob.InputWarning, match="network_format='edges'"):
            call()
    assert problem.evaluate(best := problem.solve().best).node == best.node
    check(demand(table(node=AT), quietly(lexrob.read_network, frame, network_format="edges")))
    check(demand(table(node=AT), lines(u=range(107, 100, -1), v=range(106, 99, -1))[1]))


def test_polygons_and_bare_geometry():
    horseshoe = shapely.box(*(XY[2] - 60), *(XY[2] + 60)) - shapely.box(
        *(XY[2] - 50), *(XY[2] + 70)
    )
    shapes = [shapely.Point(XY[6]).buffer(400), horseshoe, shapely.Point(XY[5])]
    areas = geopandas.GeoDataFrame(table(), geometry=shapes, crs=UTM)
    check(found := demand(areas, METRES))
    assert noted(found, "inside each polygon (2 features)")
    assert found.snapping.largest_move > 50
    assert demand(areas.geometry, METRES).weights.ravel().tolist() == [0, 0, 1, 0, 0, 1, 1, 0]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((name, "a code") for name in ("ZIP", "postal_code", "PLZ", "COUNTYFP10", "TRACTCE")),
        *((name, "a code") for name in ("Census Tract", "house_no", "GEOID20", "INSEE_COM")),
        *((name, "an area") for name in ("Shape__Area", "ALAND", "area_km2", "SQMI", "Fläche")),
        *((name, "a distance") for name in ("Shape_Leng", "NEAR_DIST", "dist_km", "trip_miles")),
        *((name, "a time") for name in ("travel_time", "duration_s", "hour", "tt_min")),
        *((name, "a code") for name in ("postnummer", "cod_mun", "OBJECTID_1", "id_zona", "STATE")),
        *((name, "an area") for name in ("AREASQKM21", "surface_ha", "SHAPE_STAr")),
        *((name, "a distance") for name in ("Shape_Le_1", "distancia", "distkm")),
    ],
)
def test_numbers_that_are_not_demand_are_left_out(name, kind):
    source = table(node=AT, **{name: [4, 6, 5]})
    check(found := demand(source, BARE))
    assert noted(found, f"{name!r} (a")
    assert noted(found, kind) or name == "GEOID20"
    assert demand(source, BARE, scenarios=[name]).weights.sum() == 15


@pytest.mark.parametrize(
    "names",
    [
        ("day", "night"), ("home", "work"), ("east", "north"), ("demand_x", "demand_y"),
        ("long_distance", "short_distance"), ("day_time", "night_time"), ("code_1", "code_2"),
        ("pop_min", "pop_m"), ("low_income", "high_income"), ("pop_5km", "year_2030"),
        ("trips_from", "trips_to"), ("weekday", "num_calls"), ("zone_a", "area_1"),
        ("pickup", "dropoff"), ("start", "end"), ("week", "year"), ("urban_area", "rural_area"),
        ("phone", "online"), ("base", "plus_10_pct"), ("idle", "areas"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("ids", ["node", "id", "zone"])
def test_scenarios_with_suggestive_names_stay(given, names, ids):
    source = given(pd.DataFrame({ids: AT, names[0]: [1, 2, 3], names[1]: [5, 4, 7]}))
    found = demand(source, DEGREES)
    assert (found.scenarios, found.notes) == (names, ())
    assert found.weights[AT].tolist() == [[1, 5], [2, 4], [3, 7]]


@pytest.mark.parametrize(
    ("values", "name", "why"),
    [
        ([301, 5001, 1103], "kommune", "is typically 1,103"),
        ([201, 203, 202], "bezirk", "only runs from 201 to 203"),
        ([31, 45, 28], "median_age", "is named like another measure"),
    ],
)
def test_unlike_columns_need_a_choice(given, values, name, why):
    source = given(table(node=AT, **{name: values}))
    with pytest.raises(InputError, match=f"{name!r} {why}.*scenarios="):
        demand(source, BARE)
    check(demand(source, BARE, scenarios="am,pm"))
    assert demand(source, BARE, scenarios="count").weights[AT].tolist() == [[1]] * 3


@pytest.mark.parametrize("name", ["...1", "X", "field_1", "#", "site", "Year"])
def test_row_numbers_and_years_are_no_scenarios(given, name):
    values = [2024, 2024, 2025] if name == "Year" else [1, 2, 3]
    check(demand(given(table(**{name: values}, node=AT)), BARE))


@pytest.mark.parametrize("name", ["node_osm", "Knoten", "HubName", "nearest_corner", "location"])
def test_row_numbers_do_not_outrank_snapped_nodes(given, name):
    source = given(table(id=[1, 2, 3], **{name: AT}))
    with pytest.raises(InputError, match=f"{name!r} could hold the node ids"):
        demand(source, BARE)
    check(demand(source, BARE, node_column=name, scenarios="am,pm"))


def test_the_first_of_some_points_is_no_header(tmp_path):
    path = saved(tmp_path, "\n".join(cells("{x},{y}")))
    with pytest.raises(InputError, match="the header is missing"):
        DEGREES.nearest(path)


def test_the_feature_ids_of_some_points_are_no_nodes(given):
    with pytest.raises(InputError, match="no coordinates"):
        demand(given(table(OBJECTID=[1, 2, 4], **PLACES["wkt"])), BARE)


def test_what_may_be_trips_needs_a_choice(given, tmp_path):
    trips = pd.DataFrame({"fra": [2, 2, 5, 6], "til": [5, 6, 2, 2], "trips": [1, 3, 4, 7]})
    with pytest.raises(InputError, match="'fra' and 'til' look like the two ends"):
        demand(saved(tmp_path, trips.to_csv(index=False)), BARE)
    source = given(trips.rename(columns={"fra": "origin", "til": "destination"}).assign(skim=2.5))
    with pytest.raises(InputError, match="'skim' may be something else"):
        demand(source, BARE)
    assert demand(source, BARE, scenarios="trips").weights[AT].tolist() == [[7], [4], [4]]


def test_a_series_of_scenarios_may_differ_by_any_factor(given):
    assert not demand(given(pd.DataFrame({"node": AT, "s1": AM, "s2": 1e9})), BARE).notes
    assert not demand(given(table(node=AT, festival=[0, 0, 50_000])), BARE).notes


@pytest.mark.parametrize(
    "ends",
    [
        {"from": AT, "to": [0, 1, 1]},
        {"i": AT, "j": [0, 1, 1]},
        {"origen": AT, "destino": [0, 1, 1]},
        {"FROMNODE": AT, "TONODE": [0, 1, 1]},
        dict(zip(["dest_x", "dest_y", "x", "y"], [*XY[[0, 1, 1]].T, *XY[AT].T], strict=True)),
        {"a_node": AT, "b_node": [0, 1, 1]},
        {"target": [0, 1, 1], "source": AT},
        {"PULocationID": AT, "DOLocationID": [0, 1, 1], "trip_distance": [1.5, 2, 3]},
        {"id": [1, 2, 3], "start_node": AT, "end_node": [0, 1, 1]},
        dict(zip(["start_lng", "start_lat"], LON_LAT[AT].T, strict=True))
        | dict(zip(["end_lng", "end_lat"], LON_LAT[[0, 1, 1]].T, strict=True)),
        dict(zip(["x1", "y1", "x2", "y2"], [*XY[AT].T, *XY[[0, 1, 1]].T], strict=True)),
        {"dropoff": shapely.to_wkt(shapely.points(XY[[0, 1, 1]])), "pickup": cells("{y} {x}")},
    ],
    ids=lambda ends: ",".join(ends),
)
def test_the_second_end_of_a_trip_is_no_scenario(given, ends):
    source = given(table(**ends))
    check(demand(source, METRES))
    arriving = demand(source, METRES, trip_end="destination").weights
    assert (arriving[:2].tolist(), arriving[2:].any()) == ([[9, 2], [4, 11]], False)
    if "pickup" not in ends:
        assert demand(source, METRES, trip_end="both").weights.sum() == 52


@pytest.mark.parametrize(
    "text",
    [
        "zone,2,5,6\n2,0,1,3\n5,2,4,0\n6,7,0,0",
        ",6,2,5,Total\n2,3,0,1,4\n5,0,2,4,6\n6,0,7,0,7\nTotal,3,9,5,17",
        '"",X2,X5,X6\n2,0,1,3\n5,2,4,0\n6,7,0,0',
        "zone,to_2,to_5,to_6\n2,0,1,3\n5,2,4,0\n6,7,0,0",
        "origin,1,2,3,4,5,6\n1,0,0,0,0,0,0\n2,0,0,0,0,1,3\n5,0,2,0,0,4,0\n6,0,7,0,0,0,0",
        "origin,2,5,6,7\n2,0,1,3,0\n5,2,4,0,0\n6,7,0,0,0",
    ],
)
def test_a_trip_matrix_is_one_scenario(tmp_path, text):
    for end, expected in ("origin", [4, 6, 7]), ("destination", [9, 5, 3]):
        found = demand(saved(tmp_path, text), BARE, trip_end=end)
        assert found.weights[[2, 5, 6]].T.tolist() == [expected]
        assert noted(found, "one matrix of trips")


def test_numbered_scenarios_are_no_trip_matrix(tmp_path):
    assert len(demand(pd.DataFrame(np.ones((8, 8))), BARE).scenarios) == 8
    assert (
        len(demand(saved(tmp_path, "node,1,2,3\n1,4,5,6\n2,1,1,1\n4,1,1,1"), BARE).scenarios) == 3
    )


def test_a_series_by_node_and_scenario_is_a_long_table():
    series = table().set_axis(AT).stack()
    for source in series, series.swaplevel(), series.to_dict(), series.rename_axis(["node", "s"]):
        check(demand(source, BARE))
    trips = pd.DataFrame({"origin": AT, "destination": 0, "n": AM}).groupby(
        ["origin", "destination"]
    )
    assert demand(trips.n.sum(), BARE).weights[AT].T.tolist() == [AM]


def gmns(folder, zones, kinds=("",) * 5):
    links = "".join(f"{i},{i},{i + 1},1\n" for i in range(1, 5))
    saved(folder, "link_id,from_node_id,to_node_id,length\n" + links, "link.csv")
    nodes = "".join(f"{i},{z},{k}\n" for i, z, k in zip(range(1, 6), zones, kinds, strict=True))
    saved(folder, "node_id,zone_id,node_type\n" + nodes, "node.csv")
    return quietly(lexrob.read_network, folder)


@pytest.mark.parametrize(
    "text",
    [
        "o_zone_id,d_zone_id,volume\n1,2,3\n2,1,4",
        "origin,destination,trips\n1,2,3\n2,1,4",
        "zone_id,people\n1,3\n2,4",
        "taz,1,2\n1,0,3\n2,4,0",
        "<NUMBER OF ZONES> 2\nOrigin 1\n2 : 3;\nOrigin 2\n1 : 4;",
    ],
)
def test_zones_go_through_zone_id(tmp_path, text):
    source = saved(tmp_path, text)
    network = gmns(tmp_path, ["", "", 2, "", 1])
    assert demand(source, network).weights.ravel().tolist() == [0, 0, 4, 0, 3]
    network = gmns(tmp_path, [1, 1, 2, 2, 1], ["", "centroid", "", "centroid", ""])
    assert demand(source, network).weights.ravel().tolist() == [0, 3, 0, 4, 0]
    found = demand(source, gmns(tmp_path, [1, 2, 2, 1, 1]))
    assert found.weights.ravel().tolist() == [3, 4, 0, 0, 0]
    assert noted(found, "the node that has its number")
    with pytest.raises(InputError, match="3 nodes have the zone_id 1"):
        demand(source, gmns(tmp_path, [1, 1, 2, 2, 1]))


def test_zones_in_a_series_and_in_a_list(tmp_path):
    network = gmns(tmp_path, ["", "", 2, "", 1])
    people = pd.Series([3, 4], pd.Index([1, 2], name="zone_id"))
    for source in people, people.to_frame("am").stack():
        assert demand(source, network).weights.ravel().tolist() == [0, 0, 4, 0, 3]
    sites = saved(tmp_path, "zone_id\n2")
    assert quietly(lexrob.solve, network, [1] * 5, sites=sites).nodes == (3,)


def test_a_series_by_zone_and_scenario_keeps_the_note_on_zones(tmp_path):
    people = pd.DataFrame({"am": [3, 4]}, pd.Index([1, 2], name="zone_id")).stack()
    assert noted(demand(people, gmns(tmp_path, [1, 2, 2, 1, 1])), "the node that has its number")


def test_nodes_stay_nodes_on_a_network_with_zones(tmp_path):
    network = gmns(tmp_path, ["", "", 2, "", 1])
    for text in "node,w\n1,3\n2,4", "from_node_id,to_node_id,w\n1,2,3\n2,1,4":
        assert demand(saved(tmp_path, text), network).weights.ravel().tolist() == [3, 4, 0, 0, 0]
    with pytest.raises(InputError, match="no node has the zone_id '3'"):
        demand(saved(tmp_path, "zone,w\n1,1\n3,1"), network)


def test_a_round_id_as_r_writes_it(tmp_path):
    network = town([100_000, 1, 2, 3, 118_002_000_000])
    assert demand(saved(tmp_path, "node,a\n1e+05,2\n1,3"), network).weights[0, 0] == 2
    with pytest.raises(InputError, match="no node"):
        demand(saved(tmp_path, "node,a\n1.18002e+11,2"), network)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (table(node=AT), {"trip_end": "both"}, "trip_end='both' needs trips"),
        (np.ones(8), {"trip_end": "destination"}, "needs trips"),
        (np.ones(8), {"node_column": "a"}, "node_column needs a table"),
        (table(node=AT), {"node_column": "knot"}, "no column 'knot'"),
        (table(node=AT), {"point_columns": "a,b,c"}, "point_columns must name"),
        (table(node=AT), {"point_columns": 3}, "point_columns must name"),
        (table(node=AT), {"point_columns": "am,pm", "node_column": "node"}, "not both"),
        (table(at=["POINT EMPTY", "POINT (1 2)", ""]), {}, "row 0, column 'at'.*not a point"),
        (table(at=["POINT (1 2)", "here", ""]), {}, "row 1, column 'at': 'here' is not a point"),
    ],
)
def test_options_that_cannot_be_obeyed(source, options, message):
    with pytest.raises(InputError, match=message):
        demand(source, METRES, **options)


@pytest.mark.parametrize(
    "options", [{"layer": "a"}, {"sheet": "a"}, {"date_order": "dmy"}, {"snap": "edge"}]
)
def test_an_option_without_effect_is_noted(options):
    assert noted(demand(table(node=AT), BARE, **options), f"{next(iter(options))} has no effect")
