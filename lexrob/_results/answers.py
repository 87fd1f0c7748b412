"""The kinds of answer, and what each puts in a table, a workbook and a map."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lexrob._results import features
from lexrob._results.comparison import ComparisonRecord
from lexrob._results.interval import IntervalRecord, interval_rows
from lexrob._results.plan_rows import plan_rows, plan_sheets
from lexrob._results.plans import PlansRecord
from lexrob._results.records import ResultRecord, TableRecord
from lexrob._results.result_rows import alternative_rows, comparison_rows, shortlist_rows, site_rows
from lexrob._results.rows import Rows, Sheets
from lexrob._results.shortlist import ShortlistRecord
from lexrob._results.shortlist_text import shortlist_sheets


class _Kind(NamedTuple):
    rows: Callable[[Any], Rows]
    places: Callable[[Any, str], features.Features] | None = None
    sheets: Callable[[Any], Sheets] | None = None


_KINDS = {
    ResultRecord: _Kind(site_rows, features.of_result),
    ShortlistRecord: _Kind(shortlist_rows, features.of_shortlist, shortlist_sheets),
    PlansRecord: _Kind(plan_rows, features.of_plans, plan_sheets),
    IntervalRecord: _Kind(interval_rows, features.of_interval),
    TableRecord: _Kind(alternative_rows),
    ComparisonRecord: _Kind(comparison_rows),
}


def rows_of(answer: object) -> Rows:
    """Return an answer's table."""
    return _kind(answer).rows(answer)


def sheets_of(answer: object) -> Sheets:
    """Return an answer's workbook, which by default holds only its table."""
    sheets = _kind(answer).sheets
    return sheets(answer) if sheets else Sheets({"Sites": rows_of(answer)})


def features_of(answer: object, purpose: str) -> features.Features:
    """Return the places of an answer on a network. An error names the ``purpose``."""
    places = _kind(answer).places
    assert places is not None
    return places(answer, purpose)


def _kind(answer: object) -> _Kind:
    return next(kind for record, kind in _KINDS.items() if isinstance(answer, record))
