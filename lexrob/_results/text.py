"""Results as text for a terminal."""

import textwrap
from collections.abc import Iterable

from lexrob._base.words import listed, number
from lexrob._results import sentences
from lexrob._results.records import AnyResult, TableRecord, context_of

WIDTH = 100
MOST_SEGMENTS = 5

NamedLines = list[tuple[str, list[str]]]
"""Named figures, each with one or more lines."""
Cells = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


def result_text(result: AnyResult) -> str:
    """Describe a result in a screenful, however large its set."""
    paragraphs = [sentences.question(result), *sentences.summary(result)]
    return "\n\n".join([*map(wrapped, paragraphs), facts_text(result_facts(result))])


def result_facts(result: AnyResult) -> NamedLines:
    """Return the figures that stand under the sentences."""
    facts = [
        ("Scenarios", [listed(result.scenarios)]),
        ("Ideal, by rank", [_numbers(result.ideal)]),
    ]
    if isinstance(result, TableRecord):
        if result.alternatives:
            facts.append(("Alternatives", [listed(result.alternatives, most=20)]))
        return facts
    facts.append(("Best site, by rank", [_numbers(result.best.disutility)]))
    if result.nodes:
        facts.append(("Nodes", [listed(result.nodes)]))
    if result.segments:
        unit, rest = context_of(result).unit, len(result.segments) - MOST_SEGMENTS
        lines = [sentences.stretch(segment, unit) for segment in result.segments[:MOST_SEGMENTS]]
        facts.append(("Segments", [*lines, f"and {rest:,} more"] if rest > 0 else lines))
    return facts


def _numbers(values: Iterable[float]) -> str:
    return listed([number(value, grouped=False) for value in values])


def facts_text(facts: NamedLines) -> str:
    """Write named lines in two columns."""
    margin = max(len(name) for name, _ in facts) + 2
    return "\n".join(
        wrapped(line, ("" if position else name).ljust(margin))
        for name, lines in facts
        for position, line in enumerate(lines)
    )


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
