"""How the robust set grows with alpha."""

import numpy as np

from lexrob._api.problem import Problem, checked
from lexrob._api.site_labels import Places
from lexrob._base.arrays import Ints, distinct
from lexrob._base.checks import whole_number
from lexrob._engine.screening.solver import Solver
from lexrob._results.alpha_profile import AlphaProfile, Ramps
from lexrob.kernels import Polylines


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
            lengths = ramps.lengths_within(alphas, tolerance, solver.work.check)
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
