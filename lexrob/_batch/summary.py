"""The row that each stored line of a batch has in ``summary.csv``."""

from typing import Any

from lexrob._results.stored import PLANS_FORMAT

ANSWERED = ("ok", "unproven")
"""The statuses of lines that hold a result."""
_BEST = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y")
COLUMNS = (
    *("id", "status", "alpha", "alpha_min", "minmax", "nodes", "segments", "length"),
    *(f"best_{name}" for name in _BEST),
    *("seconds", "notes", "error"),
)
PLAN_COLUMNS = (
    *("facilities", "plans", "best_sites", "best_names", "idle_sites"),
    *("proven", "alpha_min_low", "alpha_min_high"),
)


def summary_row(record: dict[str, Any]) -> dict[str, Any]:
    """Return the row of a stored line."""
    if record["status"] not in ANSWERED:
        return {name: record[name] for name in ("id", "status", "error")}
    result, alpha = record["result"], record["result"]["alpha"]
    return {
        "id": record["id"],
        "status": record["status"],
        "alpha": ",".join(map(str, alpha)) if isinstance(alpha, list) else alpha,
        "alpha_min": result["alpha_min"],
        "minmax": result["ideal"][0],
        **(_of_plans if result.get("format") == PLANS_FORMAT else _of_sites)(result),
        "seconds": round(sum(result["stats"]["seconds"].values()), 6),
        "notes": " | ".join(result["notes"]),
    }


def _of_sites(result: dict[str, Any]) -> dict[str, Any]:
    return {
        "nodes": len(result["nodes"]),
        "segments": len(result["segments"]),
        "length": result["length"],
        **{f"best_{name}": result["best"][name] for name in _BEST},
    }


def _of_plans(result: dict[str, Any]) -> dict[str, Any]:
    places = [result["places"][at] for at in result["best"]["places"]]
    sites = (p["node"] or f"edge {p['edge']} at {p['offset']}" for p in places)
    names = [place["name"] or place["street"] or "" for place in places]
    return {
        "facilities": len(places),
        "plans": len(result["plans"]),
        "best_sites": " | ".join(sites),
        "best_names": " | ".join(names) if any(names) else None,
        "idle_sites": sum(result["best"]["idle"]),
        "proven": result["proven"],
        "alpha_min_low": result["alpha_min_bounds"][0],
        "alpha_min_high": result["alpha_min_bounds"][1],
    }
