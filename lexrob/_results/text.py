"""Results as text for a terminal."""

import textwrap
from collections.abc import Iterable
from itertools import chain, islice

from lexrob._base.words import label, listed, number
from lexrob._model.caveats import caveat_sentences
from lexrob._results import sentences
from lexrob._results.records import (
    AnyResult,
    ResultRecord,
    TableRecord,
    called,
    candidate_names,
    context_of,
    street_names,
)

WIDTH = 100
MOST_SEGMENTS = 5
MOST_NAMED = 10

NamedLines = list[tuple[str, list[str]]]
"""Named figures, each with one or more lines."""
Cells = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""
Block = str | Cells
"""A paragraph or a table."""


def result_text(result: AnyResult) -> str:
    """Describe a result in a screenful, however large its set."""
    paragraphs = [sentences.question(result), *sentences.summary(result)]
    paragraphs += caveat_sentences(result.notes)
    return f"{blocks_text(paragraphs)}\n\n{facts_text(result_facts(result))}"


def result_facts(result: AnyResult) -> NamedLines:
    """Return the figures that stand under the sentences."""
    facts, is_plain = [("Scenarios", [listed(result.scenarios)])], len(result.scenarios) == 1
    if not is_plain:
        facts.append(("Ideal, by rank", [_numbers(result.ideal)]))
    if isinstance(result, TableRecord):
        if result.alternatives:
            facts.append(("Alternatives", [listed(result.alternatives, most=20)]))
        return facts
    best, context = result.best, context_of(result)
    if best.edge is not None or best.x is not None or best.name or best.street:
        facts.insert(0, ("Location", [sentences.location(best, context)]))
    if is_plain:
        facts.append(("Least cost", [_numbers(best.costs)]))
    else:
        facts.append(("Best site, by rank", [_numbers(best.disutility)]))
    if (direction := result.settings.direction) in sentences.TRIPS and not context.is_matrix:
        facts.append(("Direction", [f"{direction}: one-way streets and zones count"]))
    if existing := context.existing:
        facts.append(("Existing", [listed(existing)]))
    return facts + _members(result)


def _members(result: ResultRecord) -> NamedLines:
    """List the robust set, by name where it has any."""
    unit, count = context_of(result).unit, len(result.nodes)
    names = [*map(called, candidate_names(result), street_names(result))]
    nodes = map(_named, names, (f"node {label(node)}" for node in result.nodes))
    stretches = map(_named, names[count:], (sentences.stretch(s, unit) for s in result.segments))
    if result.settings.sites == "candidates" and (result.segments or any(names)):
        return [("Candidates", _first(chain(nodes, stretches), MOST_NAMED, len(names)))]
    lines = _first(nodes, MOST_NAMED, count) if any(names[:count]) else [listed(result.nodes)]
    facts = [("Nodes", lines)] if count else []
    if result.segments:
        facts.append(("Segments", _first(stretches, MOST_SEGMENTS, len(result.segments))))
    return facts


def _named(name: str, place: str) -> str:
    return f"{name}: {place}" if name else place


def _first(lines: Iterable[str], most: int, total: int) -> list[str]:
    shown = list(islice(lines, most))
    return [*shown, f"and {total - most:,} more"] if total > most else shown


def _numbers(values: Iterable[float]) -> str:
    return listed([number(value, grouped=False) for value in values])


def blocks_text(blocks: Iterable[Block]) -> str:
    """Write paragraphs and tables, with a blank line between them."""
    return "\n\n".join(wrapped(b) if isinstance(b, str) else _grid_text(b) for b in blocks)


def rest_row(rest: int, columns: int) -> Cells:
    """Return the row that counts those left out of a table, if any are."""
    return [["", f"and {rest:,} more"] + [""] * (columns - 2)] if rest > 0 else []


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


def _grid_text(grid: Cells) -> str:
    """Lay out a grid within the page's width. Names wrap, and figures keep their room."""
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    (_, site, *headings), *rows = grid
    figures = (
        Column(name.replace(" ", "\n", 1), justify="right", no_wrap=True) for name in headings
    )
    mark, name = Column(justify="right", no_wrap=True), Column(site, overflow="fold")
    table = Table(mark, name, *figures, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=WIDTH, height=len(grid), legacy_windows=False, force_jupyter=False)
    lines = console.render_lines(table, console.options.reset_height(), pad=False)
    return "\n".join("".join(part.text for part in line).rstrip() for line in lines)
