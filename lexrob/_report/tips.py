"""What the map tells of a place: a tip, whose first line is its title."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from lexrob._api.problem import Problem, state_of
from lexrob._base.arrays import Ints
from lexrob._base.words import at_least, capitalised, label
from lexrob._model.places import Stretches
from lexrob._report.findings import ComparedSite, Findings
from lexrob._results.comparison import REFERENCE
from lexrob._results.records import (
    Segment,
    Site,
    called,
    candidate_names,
    edge_name,
    street_names,
)

_FIRST = 10
"""The list beside the map names no more sites than this."""


class Tips:
    """The tips of the ranked sites, and of the robust set that was asked for."""

    def __init__(self, problem: Problem, findings: Findings) -> None:
        self._state = state = state_of(problem)
        self._findings, self._result = findings, findings.result
        self._robust = findings.adjective.capitalize()
        self._unranked = f"{self._robust} at this alpha"
        with state.criterion() as criterion:
            sites = [state.describe(criterion, state.find(one)) for one in findings.profile.nodes]
        self.entries = [self._of_site(site) for site in sites]
        """For the sites of the alpha profile, which come with their figures."""
        result = findings.result
        ranked = {_key(site): tip for site, tip in zip(sites, self.entries, strict=True)}
        places = [*result.nodes, *result.segments]
        names = map(called, candidate_names(result), street_names(result))
        tips = [
            ranked.get(_key(one)) or _tip(name, _where(one), self._unranked)
            for one, name in zip(places, names, strict=True)
        ]
        self.nodes, self.segments = tips[: len(result.nodes)], tips[len(result.nodes) :]

    def listed(self) -> dict[str, Any]:
        """Return the first sites of the set asked for, best first, and its places on streets."""
        is_list = self._result.settings.sites == "candidates"
        sites, along = (self.nodes + self.segments, []) if is_list else (self.nodes, self.segments)
        order = {tip: at for at, tip in enumerate(self.entries)}
        titles = list(dict.fromkeys(tip.partition("\n")[0] for tip in along))
        return {
            "first": sorted(sites, key=lambda tip: order.get(tip, len(order)))[:_FIRST],
            "along": {"first": titles[:_FIRST], "count": len(titles)},
        }

    def of_edges(self, edges: Ints) -> list[str]:
        """Return the tips of any robust parts of some edges."""
        labels = self._state.data.labels
        length = labels.data.length[edges]
        whole = Stretches(edges, 0 * length, length)
        streets = labels.streets(edges[:0], whole) or (None,) * len(edges)
        return [
            _tip(called(None, street), _where(segment), self._unranked)
            for street, segment in zip(streets, labels.segments(whole), strict=True)
        ]

    def of_contender(self, one: ComparedSite) -> dict[str, Any]:
        """Return the flag and the tip of a compared site. Another rule's flag is only its mark."""
        site, own = one.site, one.own_names
        where = [called(site.name, None)] if site.name else _in_lines(called(None, site.street))
        if not where and site.edge is None:
            where = [_where(site.node)]
        given = ", ".join(name for name in own if name not in (site.street, *where))
        is_best = REFERENCE in one.names
        titles = ["★ Recommended"] if is_best else []
        if own:
            titles.append(f"Your site: {given}" if given else "Your site")
        return {
            "named": bool(titles),
            "own": bool(own) and not is_best,
            "flag": titles + where if titles else [one.mark],
            "street": site.street,
            "tip": "\n".join([*(titles or [f"Site {one.mark}"]), self._of_site(site, one.allowed)]),
        }

    def _of_site(self, site: Site, allowed: bool = True) -> str:
        where = self._findings.exact_place(site)
        return _tip(called(site.name, site.street), where, *self._figures(site, allowed))

    def _figures(self, site: Site, allowed: bool) -> Iterator[str]:
        cost_scale = self._findings.cost_scale
        if cost_scale.has_figures:
            yield f"{cost_scale.name}: {cost_scale.figure(site.costs)}"
        alpha = at_least(max(site.alpha, self._result.alpha_min), grouped=True)
        yield f"{self._robust} from alpha = {alpha}" if allowed else "Not an allowed site"


def _tip(name: str, *lines: str) -> str:
    return "\n".join(filter(None, [name, *map(capitalised, lines)]))


def _in_lines(street: str) -> list[str]:
    """Give a street and its cross street a line each."""
    return re.split(", (?=at |near )", street, maxsplit=1) if street else []


def _where(one: Hashable | Segment) -> str:
    return f"on {edge_name(one)}" if isinstance(one, Segment) else f"node {label(one)}"


def _key(one: Hashable | Site | Segment) -> Hashable:
    """Identify a node, a point or a segment, however it is given."""
    if isinstance(one, Site):
        return (one.node,) if one.edge is None else (one.edge, one.offset, one.offset)
    return (one.edge, one.start, one.end) if isinstance(one, Segment) else (one,)
