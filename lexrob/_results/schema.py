"""The keys of the stored formats.

Released keys keep their names and meanings. To store one more field, add a `Key` whose
``missing`` is what the files written without it meant.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, starts_of
from lexrob._model.geometry import Lines
from lexrob._results.ids import read_id, read_name, write_id, write_name

JsonObject = dict[str, Any]
_REQUIRED = object()


def json_value(value: Any) -> Any:
    """Turn numbers and their containers into JSON's own. NaN is null; infinity is "inf"."""
    if value is None or type(value) in (int, str):
        return value
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if isinstance(value, Mapping):
        return {name: json_value(item) for name, item in value.items()}
    return value


class Key(NamedTuple):
    """A key of a stored object, and the field that it holds."""

    name: str
    read: Callable[[Any], Any] | None = lambda stored: stored
    """None for a value that follows from the others."""
    write: Callable[[Any], Any] = json_value
    missing: Any = _REQUIRED
    """The stored value to assume in a file without the key. By default such a file is damaged."""
    field: str | None = None
    """The field's name, where it is not the key's."""


def write_keys(keys: Sequence[Key], record: object) -> JsonObject:
    """Return a record's fields as plain data."""
    return {key.name: key.write(getattr(record, key.field or key.name)) for key in keys}


def read_keys(keys: Sequence[Key], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields that plain data holds. Unknown keys are ignored."""
    fields = {}
    for key in keys:
        if key.read is None:
            continue
        if (value := stored.get(key.name, key.missing)) is _REQUIRED:
            raise KeyError(key.name)
        fields[key.field or key.name] = key.read(value)
    return fields


def _alpha(stored: Any) -> float | tuple[float, ...]:
    return tuple(map(float, stored)) if isinstance(stored, list) else float(stored)


def _alpha_as_asked(stored: Any) -> Any:
    return _alpha(stored) if isinstance(stored, list) or stored == "inf" else stored


def _tuples(stored: Any) -> Any:
    return tuple(map(_tuples, stored)) if isinstance(stored, list) else stored


def _floats(stored: Any) -> Floats:
    return np.array(stored, np.float64)


def _points(stored: Any) -> Floats | None:
    return None if stored is None else _floats(stored).reshape(-1, 2)


def _read_lines(stored: Any) -> Lines | None:
    if stored is None:
        return None
    starts = starts_of(np.array([len(line) for line in stored], np.int64))
    return Lines(starts, _floats([point for line in stored for point in line]).reshape(-1, 2))


def _write_lines(lines: Lines | None) -> list[Any] | None:
    if lines is None:
        return None
    points = json_value(lines.points)
    return [points[a:b] for a, b in pairwise(lines.starts.tolist())]


def _node(name: str, id_type: str) -> Key:
    return Key(name, partial(read_id, id_type=id_type), partial(write_id, id_type=id_type))


def _each(convert: Callable[[Any], Any], container: type) -> Callable[[Any], Any]:
    return lambda items: container(map(convert, items))


ANSWER = (
    Key("alpha", _alpha),
    Key("alpha_min", float),
    Key("ideal", _floats),
    Key("scenarios", _each(read_name, tuple), _each(write_name, list)),
    Key("is_empty", read=None),
    Key("empty_at_rank"),
    Key("notes", tuple),
)
"""What the results of networks and of cost tables share."""

SETTINGS = (
    Key("criterion"),
    Key("objective"),
    Key("sites"),
    Key("ranks"),
    Key("scenario_lengths"),
    Key("method"),
    Key("alpha", _alpha_as_asked),
    Key("top"),
    Key("direction", missing="ignore"),
    Key("existing", missing=0),
    Key("limited", missing=False),
    Key("radius", missing=None),
    Key("order_weights", _tuples, missing=None),
)

TABLE_SETTINGS = (Key("criterion"), Key("ranks"))

STATS = (
    Key("searches", missing=0),
    Key("edges_swept", missing=0),
    Key("pieces", missing=0),
    Key("sweep_steps", missing=0),
    Key("interval_steps", missing=0),
    Key("find_steps", missing=0),
    Key("seconds", dict, missing={}),
)

CONTEXT = (
    Key("unit"),
    Key("demand", _floats),
    Key("candidate_nodes"),
    Key("candidate_length"),
    Key("crs", missing=None),
    Key("geographic", missing=False),
    Key("node_xy", _points),
    Key("segment_lines", _read_lines, _write_lines),
    Key("names", tuple, missing=[]),
    Key("existing", tuple, missing=[]),
    Key("is_matrix", missing=False),
    Key("streets", tuple, missing=[]),
    Key("trip_unit", missing=None),
    Key("costs_today", lambda stored: stored and _floats(stored), missing=None),
)


def segment_keys(id_type: str) -> tuple[Key, ...]:
    """Return the keys of a segment."""
    return (
        Key("edge", write=int),
        _node("u", id_type),
        _node("v", id_type),
        Key("key", read_name, write_name),
        Key("start", float, float),
        Key("end", float, float),
    )


PLANS = (
    Key("proven"),
    Key("alpha_min_bounds"),
    *(key for key in ANSWER if "empty" not in key.name),
    Key("scenario_optima"),
    Key("criterion"),
    Key("ranks"),
    Key("top"),
)

STANDING = (
    Key("costs", _floats),
    Key("disutility", _floats),
    Key("alpha"),
    Key("rank"),
    Key("scenario", read_name, write_name),
)
"""How a site or a plan does in the criterion."""


def site_keys(
    id_type: str, name_key: str = "name", standing: tuple[Key, ...] = STANDING
) -> tuple[Key, ...]:
    """Return the keys of a site. In a comparison, "name" and "difference" are taken already."""
    return (
        _node("node", id_type),
        Key("edge"),
        _node("u", id_type),
        _node("v", id_type),
        Key("key", read_name, write_name),
        Key("offset"),
        _node("nearest_node", id_type),
        Key("x"),
        Key("y"),
        *standing,
        Key(name_key, missing=None, field="name"),
        Key("street", missing=None),
    )
