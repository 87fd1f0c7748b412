"""What the release wrote is still read whole, and still written."""

import csv
import json

import pytest

from lexrob import Result

from .samples import ANSWERS, CSV_COMMANDS, MAPPED, RESULTS, WRITTEN, command, differences

pytestmark = pytest.mark.filterwarnings("ignore::lexrob.InputWarning")
ROUNDING = 1e-12
"""A new solve may add in another order, or on another processor."""


def released(name):
    return json.loads((WRITTEN / name).read_text())


def through_json(data):
    return json.loads(json.dumps(data, allow_nan=False))


def labels(result):
    ends = [(segment.u, segment.v, segment.key) for segment in result.segments]
    best = result.best
    return repr([result.nodes, result.scenarios, ends, best.nearest_node, best.key, best.scenario])


@pytest.mark.parametrize("name", RESULTS)
def test_a_released_result_is_read_whole(name):
    stored = released(f"{name}.json")
    restored, solved = Result.from_dict(stored), RESULTS[name]()
    assert not differences(stored, through_json(restored.to_dict()))
    assert labels(restored) == labels(solved)
    assert restored.settings == solved.settings
    assert restored.to_frame().shape[0] == len(solved.nodes) + len(solved.segments)
    assert str(restored).splitlines()[0] == str(solved).splitlines()[0]


@pytest.mark.parametrize("name", ANSWERS)
def test_every_released_key_is_written_with_its_value(name):
    old, new = released(f"{name}.json"), through_json(ANSWERS[name]().to_dict())
    if name in RESULTS:
        for data in old, new:  # the work done may differ
            data["stats"] = {key: type(value) for key, value in data["stats"].items()}
    assert not differences(old, new, ROUNDING)


@pytest.mark.parametrize("name", MAPPED)
def test_geojson_keeps_its_properties(name):
    for result in MAPPED[name](), Result.from_dict(released(f"{name}.json")):
        new = through_json(result.__geo_interface__)
        assert not differences(released(f"{name}.geojson"), new, ROUNDING)


def cells(text):
    def value(cell):
        return float(cell) if "." in cell and cell.replace(".", "", 1).isdigit() else cell

    return [list(map(value, row)) for row in csv.reader(text.splitlines())]


@pytest.mark.parametrize("name", CSV_COMMANDS)
def test_csv_keeps_its_columns_in_their_places(name):
    old = cells((WRITTEN / f"{name}.csv").read_text())
    new = cells(command(*CSV_COMMANDS[name], "--format", "csv"))
    assert not differences(old, [row[: len(old[0])] for row in new], ROUNDING)


def test_only_added_keys_pass_as_unchanged():
    old = {"a": [{"b": 1.0}]}
    assert not differences(old, {"a": [{"b": 1.0, "c": 2}], "d": 3})
    for items in [], [{"c": 1.0}], [{"b": 1}], [{"b": 1.000001}], [{"b": 1.0}] * 2:
        assert differences(old, {"a": items}, ROUNDING)
