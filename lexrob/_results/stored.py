"""Results as plain data that is strict JSON, and the way back."""

from collections.abc import Mapping
from typing import Any, TypeVar

from lexrob._base.errors import InputError
from lexrob._results import schema
from lexrob._results.ids import id_type_of, read_id, write_id
from lexrob._results.plans import Plan, PlansRecord, details_of, place_counts
from lexrob._results.records import (
    AnyResult,
    Context,
    Location,
    ResultRecord,
    Segment,
    Settings,
    Site,
    Stats,
    TableRecord,
    context_of,
)
from lexrob._results.schema import JsonObject, json_value, read_keys, write_keys

FORMAT, PLANS_FORMAT = "lexrob.result", "lexrob.plans"
VERSION = 1

_R = TypeVar("_R", bound=ResultRecord)
_SITE_IDS = ("node", "u", "v", "nearest_node")
_DAMAGE = (AttributeError, OverflowError, RecursionError, SyntaxError, TypeError, ValueError)


def result_dict(result: ResultRecord) -> JsonObject:
    """Return everything in a result as plain data."""
    ids = result_id_type(result)
    segment_keys = schema.segment_keys(ids)
    return {
        "format": FORMAT,
        **_answer(result),
        "id_type": ids,
        "nodes": [write_id(node, ids) for node in result.nodes],
        "segments": [write_keys(segment_keys, segment) for segment in result.segments],
        "length": result.length,
        "best": site_dict(result.best, ids),
        "settings": write_keys(schema.SETTINGS, result.settings),
        "stats": write_keys(schema.STATS, result.stats),
        "context": write_keys(schema.CONTEXT, context_of(result)),
    }


def table_dict(result: TableRecord) -> JsonObject:
    """Return the result of a cost table as plain data."""
    ids = id_type_of((result.best, *result.alternatives))
    return {
        "format": "lexrob.table",
        **_answer(result),
        "id_type": ids,
        "alternatives": [write_id(row, ids) for row in result.alternatives],
        "best": write_id(result.best, ids),
        "settings": write_keys(schema.TABLE_SETTINGS, result),
    }


def plans_dict(result: PlansRecord) -> JsonObject:
    """Return plans as plain data. Each refers to its sites by their positions in "places"."""
    details, counts = details_of(result), place_counts(result)
    places = {place: at for at, place in enumerate(dict.fromkeys([*result.best.places, *counts]))}
    ids = id_type_of(node for place in places for node in site_labels(place))
    keys = schema.site_keys(ids, standing=())

    def plan_dict(plan: Plan) -> JsonObject:
        return {
            "sites": None if plan.sites is None else [write_id(p.node, ids) for p in plan.places],
            "places": [places[place] for place in plan.places],
            "shares": list(plan.shares),
            "idle": list(plan.idle),
            "x": json_value(plan.x),
            **write_keys(schema.STANDING, plan),
        }

    return {
        "format": PLANS_FORMAT,
        "version": VERSION,
        **write_keys(schema.PLANS, result),
        "id_type": ids,
        "best": plan_dict(result.best),
        "plans": [*map(plan_dict, result.plans)],
        "places": [write_keys(keys, place) | {"in_plans": counts[place]} for place in places],
        "settings": details and write_keys(schema.SETTINGS, details.settings),
        "stats": write_keys(schema.STATS, result.stats),
        "context": details and write_keys(schema.CONTEXT, details.context),
    }


def site_dict(site: Site, id_type: str | None = None, name_key: str = "name") -> JsonObject:
    """Return a site as plain data. Sites that stand together should share an ``id_type``."""
    ids = id_type or id_type_of(site_labels(site))
    return {"id_type": ids, **write_keys(schema.site_keys(ids, name_key), site)}


def site_labels(site: Location) -> list[Any]:
    """Return the node labels that a site holds."""
    return [label for name in _SITE_IDS if (label := getattr(site, name)) is not None]


def result_id_type(result: ResultRecord) -> str:
    """Return the ``id_type`` of all node labels in a result."""
    ends = (end for segment in result.segments for end in (segment.u, segment.v))
    return id_type_of((*result.nodes, *ends, *site_labels(result.best)))


def result_from_dict(kind: type[_R], data: Mapping[str, Any]) -> _R:
    """Undo `result_dict`, as an instance of ``kind``."""
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise InputError(f'this is not a stored result: it lacks "format": "{FORMAT}"')
    check_version(data.get("version"), VERSION, "this result")
    try:
        return _result(kind, data)
    except KeyError as error:
        raise InputError(f"the stored result is damaged: {error} is missing or unknown") from None
    except _DAMAGE as error:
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


def _answer(result: AnyResult) -> JsonObject:
    return {"version": VERSION, **write_keys(schema.ANSWER, result)}


def _result(kind: type[_R], data: Mapping[str, Any]) -> _R:
    ids, best = data["id_type"], data["best"]
    segment_keys = schema.segment_keys(ids)
    return kind(
        **read_keys(schema.ANSWER, data),
        nodes=tuple(read_id(node, ids) for node in data["nodes"]),
        segments=tuple(Segment(**read_keys(segment_keys, each)) for each in data["segments"]),
        best=Site(**read_keys(schema.site_keys(best["id_type"]), best)),
        settings=Settings(**read_keys(schema.SETTINGS, data["settings"])),
        stats=Stats(**read_keys(schema.STATS, data.get("stats", {}))),
        _context=Context(**read_keys(schema.CONTEXT, data["context"])),
    )
