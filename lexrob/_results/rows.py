"""Results as tables: data frames and CSV."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lexrob._base.errors import require
from lexrob._base.words import printable
from lexrob._results.records import ResultRecord, Site, TableRecord, context_of

_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_LABELS = ("node", "u", "v", "key", "alternative")
_DTYPES = {"kind": str, "edge": "Int64", "best": bool} | dict.fromkeys(
    ("start", "end", "length", "x", "y"), float
)


class Rows(NamedTuple):
    """A table whose rows leave out the columns that do not apply to them."""

    columns: Sequence[str]
    rows: Iterable[Mapping[str, Any]]


def site_rows(result: ResultRecord) -> Rows:
    """Return a row for each robust node and each segment."""
    columns = ("kind", "node", "edge", "u", "v", "key", "start", "end", "length", "x", "y", "best")
    return Rows(columns, [*_node_rows(result), *_segment_rows(result)])


def alternative_rows(result: TableRecord) -> Rows:
    """Return a row for each robust alternative."""
    rows = [{"alternative": row, "best": row == result.best} for row in result.alternatives]
    return Rows(("alternative", "best"), rows)


def comparison_rows(sites: Mapping[str, Site], scenarios: Sequence[Any]) -> Rows:
    """Return a row for each named site, with its cost in every scenario."""
    fields = ("node", "edge", "u", "v", "key", "offset", "nearest_node", "x", "y", "alpha")
    costs = [f"cost {scenario}" for scenario in scenarios]
    rows = [
        {"name": name}
        | {field: getattr(site, field) for field in fields}
        | dict(zip(costs, site.costs.tolist(), strict=True))
        for name, site in sites.items()
    ]
    return Rows(("name", *fields, *costs), rows)


def frame(table: Rows) -> Any:
    """Return a table as a pandas data frame. Labels stay the objects that they are."""
    pandas = require("pandas", "tables", "to_frame")
    rows = list(table.rows)
    dtypes = _DTYPES | dict.fromkeys(_LABELS, object)
    return pandas.DataFrame(
        {
            name: pandas.Series([row.get(name) for row in rows], dtype=dtypes.get(name))
            for name in table.columns
        }
    )


def csv_lines(table: Rows) -> Iterator[str]:
    """Write a table as CSV, a line at a time."""
    yield _csv_line(table.columns)
    for row in table.rows:
        yield _csv_line(row.get(name) for name in table.columns)


def _csv_line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, values))
    return line.getvalue()


def _cell(value: Any) -> str:
    """Write a cell. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float):
        return str(value)
    text = printable(str(value))
    if text.lstrip().startswith(tuple("=+-@")) and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    # A spreadsheet that splits at semicolons starts a new cell after each.
    return re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)


def _node_rows(result: ResultRecord) -> Iterator[dict[str, Any]]:
    xy, best = context_of(result).node_xy, result.best
    places = [(None, None)] * len(result.nodes) if xy is None else xy.tolist()
    for node, (x, y) in zip(result.nodes, places, strict=True):
        is_best = best.edge is None and node == best.node
        yield {"kind": "node", "node": node, "x": x, "y": y, "best": is_best}


def _segment_rows(result: ResultRecord) -> Iterator[dict[str, Any]]:
    lines, best = context_of(result).segment_lines, result.best
    for position, segment in enumerate(result.segments):
        x, y = (None, None) if lines is None else lines.points[lines.starts[position]].tolist()
        row = {name: getattr(segment, name) for name in ("edge", "u", "v", "key", "start", "end")}
        slack = 1e-9 * segment.end
        is_best = (
            best.offset is not None
            and segment.edge == best.edge
            and segment.start - slack <= best.offset <= segment.end + slack
        )
        length = segment.end - segment.start
        yield {"kind": "segment", **row, "length": length, "x": x, "y": y, "best": is_best}
