"""The values that a report shows."""

from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lexrob._api.alpha_profile import allowed_ramps, first_to_enter
from lexrob._api.problem import Problem, state_of
from lexrob._base.ties import TIE
from lexrob._report.style import INK, SERIES
from lexrob._results.alpha_profile import AlphaProfile, Ramps, ramps_of
from lexrob._results.comparison import REFERENCE, same_sites, tolerance
from lexrob._results.public import Comparison, Result
from lexrob._results.records import Site

FEWEST_NODES, MOST_NODES = 100, 300
"""The control for alpha reaches twice as many nodes as were asked for, within these bounds."""
MOST_TIED = 1500
"""With the nodes that tie with the last of those, it holds no more than this."""
MOST_RAMPS = 80_000


class Contender(NamedTuple):
    """A site of the comparison, with all the names under which it appears."""

    mark: str
    colour: str
    names: list[str]
    site: Site
    allowed: bool = True
    """A site of the user's may be none of the problem's, and is then never robust."""


@dataclass(frozen=True)
class Findings:
    """A result, its comparison, and the robust sets of all alphas up to ``reach``."""

    result: Result
    comparison: Comparison
    contenders: list[Contender]
    profile: AlphaProfile
    ramps: Ramps
    last: float
    """The alpha at which the last site enters, which ``reach`` may fall short of."""
    reach: float
    tolerance: float


def gather(problem: Problem, result: Result, comparison: Comparison) -> Findings:
    """Compute the alpha profile, and keep as much of it as fits in a page."""
    state = state_of(problem)
    top = min(max(2 * len(result.nodes), FEWEST_NODES), MOST_NODES)
    profile, candidates = first_to_enter(state, top, MOST_TIED), state.candidates
    ramps, last = ramps_of(profile), float(profile.alphas.max(initial=result.alpha_min))
    if result.settings.limited and candidates.kind == "network" and candidates.size < top:
        ramps = allowed_ramps(state)  # the nodes are too few to set the range
        last = float(ramps.alphas.max(initial=last))
    tie, reach = max(tolerance(comparison), TIE * last), last
    if len(profile.nodes) == MOST_TIED < candidates.size:  # some that tie may be missing
        reach = float(np.nextafter(last - 4 * tie, -np.inf))
    lows = ramps.alphas.min(axis=1)
    if len(lows) > MOST_RAMPS:
        reach = min(reach, float(np.partition(lows, MOST_RAMPS)[MOST_RAMPS]) - 4 * tie)
    kept = Ramps(*(column[lows <= reach + tie] for column in ramps))
    contenders = [
        one._replace(allowed=state.allows(state.find(one.site))) for one in _contenders(comparison)
    ]
    return Findings(result, comparison, contenders, profile, kept, last, reach, tie)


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
