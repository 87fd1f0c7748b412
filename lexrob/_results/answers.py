"""The kinds of answer, and the table of each."""

from lexrob._results.comparison import ComparisonRecord
from lexrob._results.interval import IntervalRecord, interval_rows
from lexrob._results.plan_rows import plan_rows
from lexrob._results.plans import PlansRecord
from lexrob._results.records import ResultRecord, TableRecord
from lexrob._results.result_rows import alternative_rows, comparison_rows, shortlist_rows, site_rows
from lexrob._results.rows import Rows
from lexrob._results.shortlist import ShortlistRecord, ranking_of

Mappable = ResultRecord | ShortlistRecord | PlansRecord | IntervalRecord
Answer = Mappable | TableRecord | ComparisonRecord


def rows_of(answer: Answer) -> Rows:
    """Return the table of any answer."""
    if isinstance(answer, ResultRecord):
        return site_rows(answer)
    if isinstance(answer, TableRecord):
        return alternative_rows(answer)
    if isinstance(answer, ComparisonRecord):
        return comparison_rows(answer)
    if isinstance(answer, PlansRecord):
        return plan_rows(answer)
    if isinstance(answer, IntervalRecord):
        return interval_rows(answer)
    return shortlist_rows(ranking_of(answer))
