"""Results as HTML fragments for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape

from lexrob._base.words import printable
from lexrob._results import sentences
from lexrob._results.records import AnyResult
from lexrob._results.text import Block, Cells, NamedLines, result_facts


def result_html(result: AnyResult) -> str:
    """Write the content of `result_text`, and the notes, as HTML."""
    body = blocks_html(sentences.summary(result)) + facts_html(result_facts(result), result.notes)
    return fragment(sentences.question(result), body)


def blocks_html(blocks: Iterable[Block]) -> str:
    """Write paragraphs of plain text, and tables."""
    return "".join(f"<p>{escape(b)}</p>" if isinstance(b, str) else grid_html(b) for b in blocks)


def facts_html(facts: NamedLines, notes: Sequence[str] = ()) -> str:
    """Write named lines of plain text as a table, which any notes end."""
    if notes:
        facts = [*facts, ("Notes", [printable(note) for note in notes])]
    left = 'style="text-align: left; vertical-align: top"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{'<br>'.join(map(escape, lines))}</td></tr>"
        for name, lines in facts
    )
    return f"<table>{rows}</table>"


def fragment(heading: str, body: str) -> str:
    """Wrap HTML for a notebook. The two classes keep MathJax away from dollar signs in labels."""
    title = f"<p><strong>{escape(heading)}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{title}{body}</div>'


def grid_html(grid: Cells) -> str:
    """Write a grid as a table."""
    head = "".join(f"<th>{escape(cell)}</th>" for cell in grid[0])
    rows = "".join(
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in grid[1:]
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
