"""The values that a report shows."""

from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lexrob._api.alpha_profile import allowed_ramps, first_to_enter
from lexrob._api.problem import Problem, state_of
from lexrob._base.arrays import Floats
from lexrob._base.ties import TIE
from lexrob._base.words import DIGITS, LONGEST_NAME, capitalised, label
from lexrob._report.facts import measure_name
from lexrob._report.style import INK, SERIES
from lexrob._results import sentences
from lexrob._results.alpha_profile import AlphaProfile, Ramps, ramps_of
from lexrob._results.comparison import REFERENCE, RULES, Comparison, same_sites, tolerance
from lexrob._results.cost_scale import CostScale
from lexrob._results.public import Result
from lexrob._results.records import Site, context_of, exact_place
from lexrob._results.shortlist import ranking_of

FEWEST_NODES, MOST_NODES = 100, 300
"""The control for alpha reaches twice as many nodes as were asked for, within these bounds."""
MOST_TIED = 1500
"""With the nodes that tie with the last of those, it holds no more than this."""
MOST_RAMPS = 80_000
_LISTED = 10
"""The ranked list has this many sites, unless ``top`` asks for others."""
_LONGEST_MARK = 24


class ComparedSite(NamedTuple):
    """A site of the comparison, with all the names under which it appears."""

    mark: str
    """A star for the recommended site, a short name for one of the user's, or else a letter."""
    colour: str
    names: list[str]
    site: Site
    allowed: bool = True
    """A site of the user's may be none of the problem's, and is then never robust."""

    @property
    def own_names(self) -> list[str]:
        """The user's names for the site."""
        return [self.called(name) for name in self.names if name not in RULES]

    def called(self, name: str) -> str:
        """Write one of the user's names for the site. A street beats one made up by ``--with``."""
        site = self.site
        if name in (f"node {site.node}", f"place {site.name}"):
            name = site.name or site.street or name
        return label(name, LONGEST_NAME)


@dataclass(frozen=True)
class Findings:
    """A result, its comparison, and the robust sets of all alphas up to ``reach``."""

    result: Result
    comparison: Comparison
    contenders: list[ComparedSite]
    profile: AlphaProfile
    ramps: Ramps
    last: float
    """The alpha at which the last site enters, which ``reach`` may fall short of."""
    reach: float
    tolerance: float
    is_complete: bool
    """Whether every site is robust at ``reach``."""
    first_sites: tuple[Site, ...]
    """The nodes or candidates that need the least alpha."""

    @property
    def is_plain(self) -> bool:
        """Whether there is just one scenario, and so no question of robustness."""
        return len(self.result.scenarios) == 1

    @property
    def adjective(self) -> str:
        """What a site within alpha is called."""
        return "acceptable" if self.is_plain else "robust"

    @property
    def ranks(self) -> int:
        """How many ranks count."""
        return self.result.settings.ranks or len(self.result.scenarios)

    @property
    def alpha_text(self) -> str:
        """The alpha that was asked for."""
        return sentences.alpha_text(self.result, grouped=True)

    @property
    def unit(self) -> str | None:
        """The network's unit of length."""
        return context_of(self.result).shown_unit

    @property
    def cost_scale(self) -> CostScale:
        """What turns costs into trips or shares."""
        return CostScale.of(self.result)

    @property
    def measure(self) -> str:
        """What sites are ranked by."""
        return measure_name(self.result.settings.criterion, self.result.settings.objective)

    @property
    def own_sites(self) -> list[tuple[ComparedSite, str]]:
        """The user's own sites with their names, in the order given."""
        by_name = {name: one for one in self.contenders for name in one.names}
        return [(by_name[name], name) for name in self.comparison if name not in RULES]

    def gaps(self, one: ComparedSite) -> Floats:
        """Return how far a site is above the ideal. One that is not allowed can be below it."""
        gaps = one.site.disutility - self.result.ideal
        return np.where(np.abs(gaps) <= self.tolerance, 0.0, gaps)

    def exact_place(self, site: Site, digits: int = DIGITS) -> str:
        """Name a site's node, or its edge and offset."""
        return capitalised(exact_place(site, self.unit, digits))


def gather(problem: Problem, result: Result, comparison: Comparison) -> Findings:
    """Compute the alpha profile, and keep as much of it as fits in a page."""
    state = state_of(problem)
    top = min(max(2 * len(result.nodes), FEWEST_NODES), MOST_NODES)
    profile, candidates = first_to_enter(state, top, MOST_TIED), state.candidates
    ramps, last = ramps_of(profile), float(profile.alphas.max(initial=result.alpha_min))
    is_complete = candidates.kind != "network" and len(profile.nodes) == candidates.size
    if result.settings.limited and candidates.kind == "network" and candidates.size < top:
        ramps = allowed_ramps(state)  # the nodes are too few to set the range
        last, is_complete = float(ramps.alphas.max(initial=last)), True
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
    listed = min(result.settings.top or _LISTED, MOST_NODES)
    sites = ranking_of(problem.shortlist(listed)).sites if candidates.size else ()
    is_complete &= reach == last
    return Findings(
        result, comparison, contenders, profile, kept, last, reach, tie, is_complete, sites
    )


def _contenders(comparison: Comparison) -> list[ComparedSite]:
    """Group the sites that coincide. With one scenario the rules agree, and are left out."""
    unasked = RULES[1:] if len(comparison.ideal) == 1 else ()
    groups = same_sites({name: site for name, site in comparison.items() if name not in unasked})
    found = [ComparedSite("★", INK, groups.pop(REFERENCE), comparison[REFERENCE])]
    letters = iter("ABCDEF")
    for names, colour in zip(groups.values(), cycle(SERIES)):
        one = ComparedSite("", colour, names, comparison[names[0]])
        own = one.own_names
        found.append(one._replace(mark=label(own[0], _LONGEST_MARK) if own else next(letters)))
    return found
