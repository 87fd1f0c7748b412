"""Comparisons of sites as text, as HTML and as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import counted
from lexrob._base.ties import TIE
from lexrob._base.words import at_least, label, listed, number, printable
from lexrob._results.ids import id_type_of, write_name
from lexrob._results.notebook import facts_html, fragment
from lexrob._results.records import Record, Site
from lexrob._results.schema import Plain, plain
from lexrob._results.sentences import criterion_name, place
from lexrob._results.stored import site_dict, site_labels
from lexrob._results.text import WIDTH, wrapped

FORMAT = "lexrob.comparison"
VERSION = 1
REFERENCE = "alpha_robust"
_SHORTLIST = 10

Grid = list[list[str]]
"""Rows of cells. The first row and the first column are headings."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Mapping[str, Site]):
    """Sites by name, the α-robust one first. It prints as a table."""

    _sites: dict[str, Site]
    ideal: Floats
    criterion: str
    least_p: float | None
    """The least p that admits a p-robust site; None if a scenario's optimum is zero."""
    notes: tuple[str, ...]
    _unit: str | None

    def __getitem__(self, name: str) -> Site:
        return self._sites[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sites)

    def __len__(self) -> int:
        return len(self._sites)

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison as plain data that is valid JSON."""
        return comparison_dict(self)

    def __repr__(self) -> str:
        return comparison_text(self)

    def _repr_html_(self) -> str:
        return comparison_html(self)


class Ramps(NamedTuple):
    """Pieces of edges along which the alpha that a point needs is a straight line."""

    edges: Ints
    offsets: Floats
    """(pieces, 2): where each piece starts and ends."""
    alphas: Floats
    """(pieces, 2): the alpha needed there."""

    def lengths_within(self, alphas: Floats, tolerance: float, check: Callable[[], None]) -> Floats:
        """Return the length of all the points that each of some ascending alphas admits."""
        (low, high), width = np.sort(self.alphas).T, self.offsets[:, 1] - self.offsets[:, 0]
        whole = alphas.searchsorted(high - tolerance)
        lengths: Floats = np.bincount(whole, width, len(alphas) + 1)[:-1].cumsum(dtype=np.float64)
        first = np.minimum(alphas.searchsorted(low + tolerance, "right"), whole)
        ramps = np.flatnonzero(first < whole)
        while len(ramps):  # each ramp's next alpha among those that admit a part of it
            check()
            at = first[ramps]
            share = (alphas[at] - low[ramps]) / (high[ramps] - low[ramps])
            np.add.at(lengths, at, share * width[ramps])
            first[ramps] += 1
            ramps = ramps[at + 1 < whole[ramps]]
        return lengths


@dataclass(frozen=True, eq=False, repr=False)
class AlphaProfile(Record):
    """The first nodes to enter the robust set as alpha grows."""

    nodes: tuple[Any, ...]
    """In order of entry; those that enter together, in node order."""
    alphas: Floats
    """The alpha at which each enters."""
    lengths: Floats
    """The length of the robust segments at each of those alphas."""
    alpha_min: float
    _ramps: Ramps = field(compare=False)
    """Every edge that the last alpha reaches."""

    def __repr__(self) -> str:
        entries = list(zip(self.nodes, self.alphas, strict=True))
        shown = listed(entries, lambda entry: f"{entry[0]!r} at {number(entry[1])}")
        return f"<AlphaProfile from alpha_min = {number(self.alpha_min)}: {shown}>"

    def _repr_html_(self) -> str:
        return profile_html(self)


class Table(NamedTuple):
    """Figures by rank."""

    title: str
    grid: Grid


def comparison_text(comparison: Comparison) -> str:
    """Say where each site is, and tabulate it at every rank."""
    margin = max(len(label(name)) for name in comparison) + 2
    sites = [wrapped(text, label(name).ljust(margin)) for name, text in _descriptions(comparison)]
    tables = [
        "\n".join([wrapped(title), *_aligned(grid)]) for title, grid in rank_tables(comparison)
    ]
    notes = [wrapped(printable(note), "note: ") for note in comparison.notes]
    return "\n\n".join([_heading(comparison), "\n".join(sites), *tables, "\n".join(notes)])


def comparison_html(comparison: Comparison) -> str:
    """Show what the text says."""
    sites = facts_html([(label(name), [text]) for name, text in _descriptions(comparison)])
    tables = "".join(
        f"<p>{escape(title)}</p>{grid_html(grid)}" for title, grid in rank_tables(comparison)
    )
    notes = "<br>".join(escape(printable(note)) for note in comparison.notes)
    return fragment(_heading(comparison), f"{sites}{tables}<p>{notes}</p>")


def profile_html(profile: AlphaProfile) -> str:
    """List the first nodes to become robust."""
    rest = len(profile.nodes) - _SHORTLIST
    heading = f"Nodes in order of entry, from alpha_min = {at_least(profile.alpha_min)}"
    more = f"<p>and {rest:,} more</p>" if rest > 0 else ""
    return fragment(heading, grid_html(shortlist(profile, at_least)) + more)


def shortlist(profile: AlphaProfile, write: Callable[[float], str]) -> Grid:
    """Tabulate the first nodes to become robust. ``write`` spells their alphas."""
    first = zip(profile.nodes[:_SHORTLIST], profile.alphas, strict=False)
    return [["Node", "Robust from alpha"], *([label(node), write(alpha)] for node, alpha in first)]


def comparison_dict(comparison: Comparison) -> Plain:
    """Return a comparison as plain data. ``difference`` is against the α-robust site."""
    ids = id_type_of(node for site in comparison.values() for node in site_labels(site))
    return {
        "format": FORMAT,
        "version": VERSION,
        "criterion": comparison.criterion,
        "unit": comparison._unit,
        "ideal": plain(comparison.ideal),
        "least_p": plain(comparison.least_p),
        "id_type": ids,
        "sites": [
            {
                "name": write_name(name),
                **site_dict(site, ids),
                "difference": plain(difference(comparison, name)),
            }
            for name, site in comparison.items()
        ],
        "notes": list(comparison.notes),
    }


def difference(comparison: Comparison, name: str) -> Floats:
    """Return a site's disutility less that of the α-robust site. Ties are zero."""
    apart = comparison[name].disutility - comparison[REFERENCE].disutility
    return np.where(np.abs(apart) <= tolerance(comparison), 0.0, apart)


def tolerance(comparison: Comparison) -> float:
    """Return by how much values near the α-robust site's may differ and still tie."""
    robust, relative = comparison[REFERENCE], comparison.criterion == "relative_regret"
    return TIE * float(1 + robust.disutility[0] if relative else np.abs(robust.costs).max())


def same_sites(sites: Mapping[str, Site]) -> dict[str, list[str]]:
    """Return all the names of each distinct site, under the first of them."""
    groups: dict[str, list[str]] = {}
    for name, site in sites.items():
        first = next((first for first in groups if _coincide(sites[first], site)), name)
        groups.setdefault(first, []).append(name)
    return groups


def _coincide(a: Site, b: Site) -> bool:
    """Two criteria can reach one point of an edge by sums that round differently."""
    if a.offset is None or b.offset is None:
        return a == b
    return a.edge == b.edge and math.isclose(a.offset, b.offset, rel_tol=1e-8)


def trade(comparison: Comparison, name: str) -> str:
    """Say what a site gains and gives up against the α-robust one."""
    apart = difference(comparison, name)
    parts = [
        f"{word} at {counted(len(amounts), 'rank')} by "
        f"{'up to ' if len(amounts) > 1 else ''}{number(amounts.max())}"
        for word, amounts in (("better", -apart[apart < 0]), ("worse", apart[apart > 0]))
        if len(amounts)
    ]
    return ", ".join(parts).capitalize() or "Equal at every rank"


def rank_tables(comparison: Comparison, shown: Mapping[str, str] | None = None) -> list[Table]:
    """Tabulate the disutilities, and their differences from the α-robust site's.

    A site has a row, as in the paper. If the ranks are too many for that, each distinct site has
    a column. ``shown`` gives the sites to show, each with its heading.
    """
    heading = shown or {name: label(name) for name in comparison}

    def tables(names: list[str]) -> list[Table]:
        ranks = ["rank", *map(str, range(1, len(comparison.ideal) + 1))]
        values = [[heading[name], *map(number, comparison[name].disutility)] for name in names]
        gaps = [[heading[name], *map(_signed, difference(comparison, name))] for name in names[1:]]
        kind = criterion_name(comparison.criterion).capitalize()
        ideal = ["ideal", *map(number, comparison.ideal)]
        against = f"Difference from {heading[REFERENCE]}: minus is a gain, plus is a loss"
        return [
            Table(f"{kind} by rank, from each site's worst scenario", [ranks, ideal, *values]),
            *([Table(against, [ranks, *gaps])] if gaps else []),
        ]

    wide = tables(list(heading))
    if all(len(_aligned(grid)[0]) <= WIDTH for _, grid in wide):
        return wide
    distinct = tables(list(same_sites(comparison)))
    return [Table(title, [*map(list, zip(*grid, strict=True))]) for title, grid in distinct]


def grid_html(grid: Grid) -> str:
    """Write a grid as a table."""
    head = "".join(f"<th>{escape(cell)}</th>" for cell in grid[0])
    rows = "".join(
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in grid[1:]
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"


def _heading(comparison: Comparison) -> str:
    scenarios = counted(len(comparison.ideal), "scenario")
    return f"Sites compared by {criterion_name(comparison.criterion)} over {scenarios}"


def _descriptions(comparison: Comparison) -> Iterator[tuple[str, str]]:
    firsts = {name: first for first, names in same_sites(comparison).items() for name in names}
    for name, site in comparison.items():
        where = place(site, comparison._unit)
        if name != (first := firsts[name]):
            yield name, f"The same site as {label(first)}."
            continue
        text = (
            f"{where[0].upper()}{where[1:]}. Needs alpha = {at_least(site.alpha)}, "
            f"set at rank {site.rank} by scenario {label(site.scenario)}."
        )
        yield name, text if name == REFERENCE else f"{text} {trade(comparison, name)}."


def _signed(value: float) -> str:
    return f"+{number(value)}" if value > 0 else number(value)


def _aligned(grid: Grid) -> list[str]:
    margin, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return [
        "  ".join([name.ljust(margin), *map(str.rjust, cells, widths)]) for name, *cells in grid
    ]
