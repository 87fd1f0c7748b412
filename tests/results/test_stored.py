import datetime
import json
import pickle
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexrob import InputError, Result
from lexrob._results.schema import Key, read_keys, write_keys
from lexrob._results.stored import site_dict
from tests.released.samples import differences
from tests.results.results import empty, example

SAMPLE = Path(__file__).with_name("result_v1.json")


def through_json(result):
    return Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False)))


@pytest.mark.parametrize("result", [example(), empty()], ids=["full", "empty"])
def test_a_result_read_back_is_equal_and_can_be_described_and_mapped(result):
    restored = through_json(result)
    assert restored == result
    assert str(restored) == str(result)
    assert restored.__geo_interface__ == result.__geo_interface__
    assert restored.stats == result.stats
    assert not restored.ideal.flags.writeable


@pytest.mark.parametrize(
    ("labels", "id_type", "first"),
    [
        ((1, 2, 3), "int", "1"),
        ((2**53 + 1, 2**80, -5), "int", "9007199254740993"),
        (("007", "7", "NA"), "str", "007"),
        ((0.1, 2.0, float("inf")), "float", "0.1"),
        (("7", 7, 7.5), "literal", "'7'"),
        (((0, 1), (0,), ("a", (float("-inf"), None))), "literal", "(0, 1)"),
        ((True, b"x", 2), "literal", "True"),
    ],
)
def test_ids_are_strings_and_come_back_as_they_were(labels, id_type, first):
    result = example(labels)
    stored = result.to_dict()
    assert (stored["id_type"], stored["nodes"]) == (id_type, [first])
    one, two = through_json(result).segments
    assert repr((one.u, two.u, two.v)) == repr(labels)


scalars = st.integers() | st.text() | st.floats(allow_nan=False) | st.booleans()
labels = st.recursive(scalars, lambda inner: st.lists(inner, max_size=3).map(tuple), max_leaves=5)


@given(st.tuples(labels, labels, labels), st.tuples(labels, labels))
def test_any_plain_labels_survive(nodes, scenarios):
    result = example(nodes, scenarios=scenarios)
    restored = through_json(result)
    assert repr((restored.segments, restored.scenarios)) == repr((result.segments, scenarios))


def test_numpy_scalars_dates_and_foreign_objects_as_labels():
    day, moment = datetime.date(2024, 2, 29), datetime.datetime(2024, 2, 29, 8)
    result = example(((np.int64(1), np.str_("x")), np.float32(0.5), 3), scenarios=(day, moment))
    assert through_json(result) == result
    assert through_json(example((Path("a"), Path("b"), Path("c")))).nodes == ("a",)


@pytest.mark.parametrize("alpha", [float("inf"), (60.0, float("inf"))])
def test_infinity_and_unknown_coordinates_are_strict_json(alpha):
    unknown = {"node_xy": np.full((1, 2), np.nan)}
    result = example(alpha=alpha, settings={"alpha": alpha}, context=unknown)
    restored = through_json(result)
    assert restored == result
    assert np.isnan(restored._context.node_xy).all()


def test_the_first_format_is_still_read_and_written():
    stored = json.loads(SAMPLE.read_text())
    assert Result.from_dict(stored) == example()
    assert not differences(stored, example().to_dict())


def parts(stored):
    named = (stored[name] for name in ("settings", "stats", "context", "best"))
    return [stored, *named, *stored["segments"]]


def test_unknown_keys_are_ignored_at_every_level():
    stored = example().to_dict()
    for part in parts(stored):
        part["added_later"] = [1]
    assert Result.from_dict(stored).to_dict() == example().to_dict()


@pytest.mark.parametrize(
    ("part", "key"), [("settings", "top"), ("best", "x"), ("context", "node_xy"), (None, "notes")]
)
def test_a_missing_released_key_is_damage(part, key):
    stored = example().to_dict()
    del stored.get(part, stored)[key]
    with pytest.raises(InputError, match=f"damaged: '{key}' is missing"):
        Result.from_dict(stored)


def test_a_key_can_be_added_later_and_can_outlive_its_fields_name():
    keys = [Key("top", field="count"), Key("radius", float, missing="inf")]
    assert write_keys(keys, SimpleNamespace(count=3, radius=2.0)) == {"top": 3, "radius": 2.0}
    assert read_keys(keys, {"top": 3}) == {"count": 3, "radius": float("inf")}


def test_a_newer_format_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"version 2.*up to version 1\. Upgrade"):
        Result.from_dict(example().to_dict() | {"version": 2})


@pytest.mark.parametrize(
    "change",
    [
        {"format": "x"},
        {"version": "1"},
        {"nodes": 3},
        {"id_type": "x"},
        {"best": {}},
        {"ideal": "x"},
        {"alpha_min": 10**400},
        {"settings": []},
        {"stats": None},
        {"context": "x"},
        {"segments": [3]},
    ],
)
def test_damaged_data_is_an_input_error(change):
    with pytest.raises(InputError):
        Result.from_dict(example().to_dict() | change)


def test_a_site_by_itself_names_its_id_type():
    at_node = {"node": 7, "nearest_node": 7} | dict.fromkeys(("edge", "u", "v", "key", "offset"))
    stored = site_dict(replace(example().best, **at_node))
    assert (stored["id_type"], stored["node"], stored["u"]) == ("int", "7", None)
    assert stored["costs"] == [80, 120]


def test_a_pickled_result_keeps_its_context():
    assert str(pickle.loads(pickle.dumps(example()))) == str(example())
