"""An answer's words and tables, laid out for a terminal or for a notebook."""

import textwrap
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from lexrob._base.words import printable
from lexrob._model.caveats import caveat_sentences

WIDTH = 100

NamedLines = Sequence[tuple[str, list[str]]]
"""Named figures, each with one or more lines."""
TextRows = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""
Block = str | TextRows
"""A paragraph, or a list whose rows have a mark, a name and figures."""


class Document(NamedTuple):
    """Plain text, in the order in which it is shown."""

    title: str
    blocks: Sequence[Block]
    facts: NamedLines = ()
    tables: Sequence[tuple[str, TextRows]] = ()
    """Tables of figures alone, each with its title."""
    notes: Sequence[str] = ()
    """HTML has them all, after the facts. Text has only the caveats, after the blocks."""

    def text(self) -> str:
        """Write the parts with a blank line between them."""
        blocks = [self.title, *self.blocks, *caveat_sentences(self.notes)]
        parts = [wrapped(b) if isinstance(b, str) else _grid_text(b) for b in blocks]
        if self.facts:
            parts.append(_facts_text(self.facts))
        parts += ("\n".join([wrapped(title), *aligned(grid)]) for title, grid in self.tables)
        return "\n\n".join(parts)

    def html(self) -> str:
        """Write a fragment. Its two classes keep MathJax away from dollar signs in labels."""
        notes = [("Notes", [printable(note) for note in self.notes])] if self.notes else []
        body = f"<p><strong>{escape(self.title)}</strong></p>{_blocks_html(self.blocks)}"
        if facts := [*self.facts, *notes]:
            body += _facts_html(facts)
        body += "".join(map(_blocks_html, self.tables))
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def rest_row(rest: int, columns: int) -> TextRows:
    """Return the row that counts those left out of a table, if any are."""
    return [["", f"and {rest:,} more"] + [""] * (columns - 2)] if rest > 0 else []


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


def aligned(grid: TextRows) -> list[str]:
    """Return the lines of a table of figures, however wide it is."""
    margin, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return [
        "  ".join([name.ljust(margin), *map(str.rjust, cells, widths)]) for name, *cells in grid
    ]


def _facts_text(facts: NamedLines) -> str:
    margin = max(len(name) for name, _ in facts) + 2
    return "\n".join(
        wrapped(line, ("" if position else name).ljust(margin))
        for name, lines in facts
        for position, line in enumerate(lines)
    )


def _grid_text(grid: TextRows) -> str:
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


def _blocks_html(blocks: Sequence[Block]) -> str:
    return "".join(f"<p>{escape(b)}</p>" if isinstance(b, str) else _grid_html(b) for b in blocks)


def _facts_html(facts: NamedLines) -> str:
    left = 'style="text-align: left; vertical-align: top"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{'<br>'.join(map(escape, lines))}</td></tr>"
        for name, lines in facts
    )
    return f"<table>{rows}</table>"


def _grid_html(grid: TextRows) -> str:
    head = "".join(f"<th>{escape(cell)}</th>" for cell in grid[0])
    rows = "".join(
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in grid[1:]
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
