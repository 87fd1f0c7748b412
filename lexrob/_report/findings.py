"""The values that a report shows."""

from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lexrob._api.alpha_profile import alpha_profile
from lexrob._api.problem import Problem
from lexrob._report.style import INK, SERIES
from lexrob._results.alpha_profile import AlphaProfile, Ramps, ramps_of
from lexrob._results.comparison import REFERENCE, same_sites, tolerance
from lexrob._results.public import Comparison, Result
from lexrob._results.records import Site, context_of

FEWEST_NODES, MOST_NODES = 100, 300
"""The control for alpha reaches twice as many nodes as were asked for, within these bounds."""
MOST_RAMPS = 80_000


class Contender(NamedTuple):
    """A site of the comparison, with all the names under which it appears."""

    mark: str
    colour: str
    names: list[str]
    site: Site


@dataclass(frozen=True)
class Findings:
    """A result, its comparison, and the robust sets of all alphas up to ``reach``."""

    result: Result
    comparison: Comparison
    contenders: list[Contender]
    profile: AlphaProfile
    ramps: Ramps
    reach: float
    tolerance: float


def gather(problem: Problem, result: Result, comparison: Comparison) -> Findings:
    """Compute the alpha profile, and keep as much of it as fits in a page."""
    profile = alpha_profile(problem, min(max(2 * len(result.nodes), FEWEST_NODES), MOST_NODES))
    ramps, tie, reach = ramps_of(profile), tolerance(comparison), float(profile.alphas[-1])
    if len(profile.nodes) < context_of(result).candidate_nodes:
        reach -= 4 * tie  # nodes that tie with the last one may be missing
    lows = ramps.alphas.min(axis=1)
    if len(lows) > MOST_RAMPS:
        reach = min(reach, float(np.partition(lows, MOST_RAMPS)[MOST_RAMPS]) - 4 * tie)
    kept = Ramps(*(column[lows <= reach + tie] for column in ramps))
    return Findings(result, comparison, _contenders(comparison), profile, kept, reach, tie)


def _contenders(comparison: Comparison) -> list[Contender]:
    groups = same_sites(comparison)
    best = Contender("★", INK, groups.pop(REFERENCE), comparison[REFERENCE])
    others = [
        Contender(
            chr(ord("A") + at) if at < 26 else str(at + 1), colour, names, comparison[names[0]]
        )
        for at, (names, colour) in enumerate(zip(groups.values(), cycle(SERIES)))
    ]
    return [best, *others]
