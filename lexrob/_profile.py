"""How the robust set grows with alpha."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lexrob._arrays import Floats, Ints, distinct
from lexrob._checks import whole_number
from lexrob._engine.solver import Solver
from lexrob._engine.work import Work
from lexrob._output.words import listed, number
from lexrob._places import Places
from lexrob._problem import Problem, checked
from lexrob._result import Record
from lexrob.kernels import Polylines


class Ramps(NamedTuple):
    """Pieces of edges along which the alpha that a point needs is a straight line."""

    edges: Ints
    offsets: Floats
    """(pieces, 2): where each piece starts and ends."""
    alphas: Floats
    """(pieces, 2): the alpha needed there."""

    def lengths_within(self, alphas: Floats, tolerance: float, work: Work) -> Floats:
        """Return the length of all the points that each of some ascending alphas admits."""
        (low, high), width = np.sort(self.alphas).T, self.offsets[:, 1] - self.offsets[:, 0]
        whole = alphas.searchsorted(high - tolerance)
        lengths: Floats = np.bincount(whole, width, len(alphas) + 1)[:-1].cumsum(dtype=np.float64)
        first = np.minimum(alphas.searchsorted(low + tolerance, "right"), whole)
        ramps = np.flatnonzero(first < whole)
        while len(ramps):  # each ramp's next alpha among those that admit a part of it
            work.check()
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
        from lexrob._output.comparison import profile_html

        return profile_html(self)


def alpha_profile(problem: Problem, top: int = 100) -> AlphaProfile:
    """Return the first ``top`` nodes to become robust, and the alpha at which each does."""
    top = min(whole_number("top", top, 1), checked(problem)._sites.size)
    places = problem._instance.places
    with problem._solver() as solver:
        gap, last = solver.gap(), problem._alpha_for(solver, top)
        region = solver.robust(last)
        nodes = region.nodes[places.layout.order[region.nodes] < len(places.data.labels)]
        with solver.work.phase("profile"):
            alphas = gap.at(solver.survey.exact(nodes, solver.work))[:, 0]
            ramps = _ramps(distinct(region.pieces.edges), places, solver)
            alpha_min, tolerance = solver.alpha_min(), float(gap.tolerance(np.array([last]))[0])
            order = alphas.argsort()
            alphas, nodes = np.maximum(alphas[order], alpha_min), places.layout.order[nodes[order]]
            together = np.cumsum(np.diff(alphas, prepend=alphas[0]) > tolerance)
            nodes, alphas = nodes[np.lexsort((nodes, together))[:top]], alphas[:top]
            lengths = ramps.lengths_within(alphas, tolerance, solver.work)
    return AlphaProfile(places.data.labels.take(nodes), alphas, lengths, alpha_min, ramps)


def _ramps(edges: Ints, places: Places, solver: Solver) -> Ramps:
    def ramps(group: Ints, curves: Polylines) -> Ramps:
        owners = np.repeat(group, np.diff(curves.starts))
        first = np.flatnonzero(curves.t[:-1] < curves.t[1:])
        own_edges, offsets = places.offsets(owners, curves.t)
        ends = np.column_stack([first, first + 1])
        return Ramps(own_edges[first], offsets[ends], curves.y[ends])

    gap, work = solver.gap(), solver.work
    found = solver.survey.along(edges, lambda e, costs: ramps(e, gap.curves(costs, work)), work)
    none = Ramps(edges[:0], np.zeros((0, 2)), np.zeros((0, 2)))
    joined = Ramps(*map(np.concatenate, zip(none, *(part for _, part in found), strict=True)))
    order = np.lexsort((joined.offsets[:, 0], joined.edges))
    return Ramps(joined.edges[order], joined.offsets[order], joined.alphas[order])
