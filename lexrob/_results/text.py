"""Results as text for a terminal."""

import textwrap
from collections.abc import Iterable

from lexrob._base.words import listed, number
from lexrob._results import sentences
from lexrob._results.records import (
    ResultRecord,
    TableRecord,
    context_of,
)

WIDTH = 100
MOST_SEGMENTS = 5

NamedLines = list[tuple[str, list[str]]]
"""Named figures, each with one or more lines."""
Cells = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


def result_text(result: ResultRecord) -> str:
    """Describe a result in a screenful, however large its set."""
    return _page(sentences.question(result), sentences.summary(result), result_facts(result))


def table_text(result: TableRecord) -> str:
    """Describe the result of a cost table."""
    heading = sentences.table_question(result)
    return _page(heading, sentences.table_summary(result), table_facts(result))


def result_facts(result: ResultRecord) -> NamedLines:
    """Return the figures that stand under the sentences."""
    unit = context_of(result).unit
    segments = [sentences.stretch(segment, unit) for segment in result.segments[:MOST_SEGMENTS]]
    if len(result.segments) > MOST_SEGMENTS:
        segments.append(f"and {len(result.segments) - MOST_SEGMENTS:,} more")
    return [
        ("Scenarios", [listed(result.scenarios)]),
        ("Ideal, by rank", [_numbers(result.ideal)]),
        ("Best site, by rank", [_numbers(result.best.disutility)]),
        *([("Nodes", [listed(result.nodes)])] if result.nodes else []),
        *([("Segments", segments)] if segments else []),
    ]


def table_facts(result: TableRecord) -> NamedLines:
    """Return the figures that stand under a cost table's sentences."""
    return [
        ("Scenarios", [listed(result.scenarios)]),
        ("Ideal, by rank", [_numbers(result.ideal)]),
        *([] if result.is_empty else [("Alternatives", [listed(result.alternatives, most=20)])]),
    ]


def _numbers(values: Iterable[float]) -> str:
    return listed([number(value).replace(",", "") for value in values])


def _page(heading: str, paragraphs: list[str], facts: NamedLines) -> str:
    margin = max(len(name) for name, _ in facts) + 2
    figures = [
        wrapped(line, ("" if position else name).ljust(margin))
        for name, lines in facts
        for position, line in enumerate(lines)
    ]
    return "\n\n".join([wrapped(heading), *map(wrapped, paragraphs), "\n".join(figures)])


def wrapped(text: str, lead: str = "") -> str:
    """Fill lines to the page's width, in a column that starts after ``lead``."""
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
