"""``summary.csv``: a row for each stored line."""

from collections.abc import Iterable, Iterator
from typing import Any

from lexrob._results.rows import Rows, csv_lines

_BEST = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y")
_COLUMNS = (
    *("id", "status", "alpha", "alpha_min", "minmax", "nodes", "segments", "length"),
    *(f"best_{name}" for name in _BEST),
    *("seconds", "notes", "error"),
)


def summary_lines(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    """Yield the file's lines."""
    return (text.encode() for text in csv_lines(Rows(_COLUMNS, map(summary_row, records))))


def summary_row(record: dict[str, Any]) -> dict[str, Any]:
    """Pick the columns from a line of ``results.jsonl``."""
    if record["status"] != "ok":
        return {name: record[name] for name in ("id", "status", "error")}
    result, alpha = record["result"], record["result"]["alpha"]
    return {
        "id": record["id"],
        "status": "ok",
        "alpha": ",".join(map(str, alpha)) if isinstance(alpha, list) else alpha,
        "alpha_min": result["alpha_min"],
        "minmax": result["ideal"][0],
        "nodes": len(result["nodes"]),
        "segments": len(result["segments"]),
        "length": result["length"],
        **{f"best_{name}": result["best"][name] for name in _BEST},
        "seconds": round(sum(result["stats"]["seconds"].values()), 6),
        "notes": " | ".join(result["notes"]),
    }
