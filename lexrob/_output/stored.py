"""Results as plain data that is strict JSON, and the way back."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from lexrob._arrays import Floats, starts_of
from lexrob._errors import InputError
from lexrob._geometry import Lines
from lexrob._output.ids import id_type_of, read_id, read_name, write_id, write_name
from lexrob._result import Context, Result, Segment, Settings, Site, Stats

if TYPE_CHECKING:
    from lexrob._table_result import TableResult

FORMAT = "lexrob.result"
VERSION = 1

Plain = dict[str, Any]
_SITE_IDS = ("node", "u", "v", "nearest_node")


def result_dict(result: Result) -> Plain:
    """Return everything in a result as plain data."""
    ids = result_id_type(result)
    settings = result.settings
    return {
        "format": FORMAT,
        **_answer(result),
        "id_type": ids,
        "nodes": [write_id(node, ids) for node in result.nodes],
        "segments": [_segment_dict(segment, ids) for segment in result.segments],
        "length": result.length,
        "best": site_dict(result.best, ids),
        "settings": {name: plain(value) for name, value in vars(settings).items()},
        "stats": {name: plain(value) for name, value in vars(result.stats).items()},
        "context": _context_dict(result._context),
    }


def table_dict(result: TableResult) -> Plain:
    """Return the result of a cost table as plain data."""
    ids = id_type_of((result.best, *result.alternatives))
    return {
        "format": "lexrob.table",
        **_answer(result),
        "id_type": ids,
        "alternatives": [write_id(row, ids) for row in result.alternatives],
        "best": write_id(result.best, ids),
        "settings": {"criterion": result.criterion, "ranks": plain(result.ranks)},
    }


def site_dict(site: Site, id_type: str | None = None) -> Plain:
    """Return a site as plain data. Sites that stand together should share an ``id_type``."""
    ids = id_type or id_type_of(site_labels(site))
    names = {"key": write_name(site.key), "scenario": write_name(site.scenario)}
    names |= {name: write_id(getattr(site, name), ids) for name in _SITE_IDS}
    fields = {name: names[name] if name in names else plain(x) for name, x in vars(site).items()}
    return {"id_type": ids, **fields}


def site_labels(site: Site) -> list[Any]:
    """Return the node labels that a site holds."""
    return [label for name in _SITE_IDS if (label := getattr(site, name)) is not None]


def result_id_type(result: Result) -> str:
    """Return the ``id_type`` of all node labels in a result."""
    ends = (end for segment in result.segments for end in (segment.u, segment.v))
    return id_type_of((*result.nodes, *ends, *site_labels(result.best)))


def plain(value: Any) -> Any:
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
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return value


def result_from_dict(data: Mapping[str, Any]) -> Result:
    """Undo `result_dict`."""
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise InputError(f'this is not a stored result: it lacks "format": "{FORMAT}"')
    check_version(data.get("version"), VERSION, "this result")
    try:
        return _result(data)
    except KeyError as error:
        raise InputError(f"the stored result is damaged: {error} is missing or unknown") from None
    except (AttributeError, SyntaxError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the stored result is damaged: {error}") from None


def check_version(found: object, known: int, what: str) -> None:
    """Refuse a format version that this lexrob cannot read."""
    if type(found) is not int or found < 1:
        raise InputError(f"{what} has no valid format version")
    if found > known:
        raise InputError(
            f"{what} has format version {found}, and this lexrob reads up to version {known}. "
            "Upgrade lexrob to read it"
        )


def _answer(result: Result | TableResult) -> Plain:
    return {
        "version": VERSION,
        "alpha": plain(result.alpha),
        "alpha_min": plain(result.alpha_min),
        "ideal": plain(result.ideal),
        "scenarios": [write_name(name) for name in result.scenarios],
        "is_empty": result.is_empty,
        "empty_at_rank": plain(result.empty_at_rank),
        "notes": list(result.notes),
    }


def _segment_dict(segment: Segment, ids: str) -> Plain:
    return {
        "edge": int(segment.edge),
        "u": write_id(segment.u, ids),
        "v": write_id(segment.v, ids),
        "key": write_name(segment.key),
        "start": float(segment.start),
        "end": float(segment.end),
    }


def _context_dict(context: Context) -> Plain:
    stored = {name: plain(value) for name, value in vars(context).items()}
    if (lines := context.segment_lines) is not None:
        points = plain(lines.points)
        stored["segment_lines"] = [points[a:b] for a, b in pairwise(lines.starts.tolist())]
    return stored


def _result(data: Mapping[str, Any]) -> Result:
    ids, settings = data["id_type"], data["settings"]
    return Result(
        alpha=_alpha(data["alpha"]),
        alpha_min=float(data["alpha_min"]),
        ideal=_floats(data["ideal"]),
        scenarios=tuple(map(read_name, data["scenarios"])),
        nodes=tuple(read_id(node, ids) for node in data["nodes"]),
        segments=tuple(_segment(segment, ids) for segment in data["segments"]),
        best=_site(data["best"]),
        empty_at_rank=data["empty_at_rank"],
        notes=tuple(data["notes"]),
        settings=Settings(**{**settings, "alpha": _alpha_as_asked(settings["alpha"])}),
        stats=Stats(**data.get("stats", {})),
        _context=_context(data["context"]),
    )


def _alpha(stored: Any) -> float | tuple[float, ...]:
    return tuple(map(float, stored)) if isinstance(stored, list) else float(stored)


def _alpha_as_asked(stored: Any) -> Any:
    return _alpha(stored) if isinstance(stored, list) or stored == "inf" else stored


def _floats(stored: Any) -> Floats:
    return np.array(stored, np.float64)


def _segment(stored: Plain, ids: str) -> Segment:
    u, v, key = read_id(stored["u"], ids), read_id(stored["v"], ids), read_name(stored["key"])
    return Segment(stored["edge"], u, v, key, float(stored["start"]), float(stored["end"]))


def _site(stored: Plain) -> Site:
    fields = dict(stored)
    ids = fields.pop("id_type")
    fields |= {name: read_id(stored[name], ids) for name in _SITE_IDS}
    fields |= {name: read_name(stored[name]) for name in ("key", "scenario")}
    fields |= {name: _floats(stored[name]) for name in ("costs", "disutility")}
    return Site(**fields)


def _context(stored: Plain) -> Context:
    fields = {**stored, "demand": _floats(stored["demand"])}
    if stored["node_xy"] is not None:
        fields["node_xy"] = _floats(stored["node_xy"]).reshape(-1, 2)
    if (lines := stored["segment_lines"]) is not None:
        starts = starts_of(np.array([len(line) for line in lines], np.int64))
        points = _floats([point for line in lines for point in line]).reshape(-1, 2)
        fields["segment_lines"] = Lines(starts, points)
    return Context(**fields)
