"""What `interval_regret` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.errors import counted
from lexrob._base.words import listed, number
from lexrob._results import schema
from lexrob._results.answers import MappedAnswer
from lexrob._results.cost_scale import CostScale
from lexrob._results.document import Document, NamedLines
from lexrob._results.features import Features, points_of
from lexrob._results.ids import id_type_of, write_id
from lexrob._results.records import Context, Record, Settings, Site, Stats
from lexrob._results.rows import OutputTable, columns_of
from lexrob._results.schema import JsonObject, json_value, write_keys
from lexrob._results.sentences import headline, location, rival, siting
from lexrob._results.stored import VERSION, site_dict, site_labels

_SITE = ("name", "street", "node", "edge", "u", "v", "key", "offset", "x", "y")
DEMAND = ("low", "high", "weight", "site_distance", "rival_distance")


class Details(NamedTuple):
    """What it takes to describe and to map a worst case without the network."""

    settings: Settings
    context: Context
    labels: tuple[Any, ...]
    """Of the clients. None for one inside an edge."""
    xy: Floats | None
    demand: Floats
    """A row for each client, and a column for each of `DEMAND`."""


@dataclass(frozen=True, eq=False, repr=False)
class IntervalResult(Record, MappedAnswer):
    """A site's worst regret over intervals of demand, and the case that brings it about.

    Attributes
    ----------
    site, regret
        A `Site`, with its cost in its worst case, and its regret there.
    weights, rival
        That case, as a weight for each node, and the best `Site` in it. `to_frame` also has any
        demand inside edges.
    searched
        True if no site has a smaller worst regret; False if the site was given.
    notes, stats
        As for `Result`.
    """

    site: Site
    regret: float
    weights: Floats
    rival: Site
    searched: bool
    notes: tuple[str, ...]
    stats: Stats = field(compare=False)
    _details: Details = field(compare=False)

    def to_dict(self) -> JsonObject:
        """Return the result as plain data that is valid JSON."""
        settings, context, labels, *_ = self._details
        clients = (label for label in labels if label is not None)
        ids = id_type_of([*site_labels(self.site), *site_labels(self.rival), *clients])
        return {
            "format": "lexrob.interval",
            "version": VERSION,
            "regret": self.regret,
            "searched": self.searched,
            "id_type": ids,
            "site": site_dict(self.site, ids),
            "rival": site_dict(self.rival, ids),
            "demand": [
                json_value(row | {"node": write_id(row["node"], ids)})
                for row in self._client_rows()
            ],
            "notes": list(self.notes),
            "settings": write_keys(schema.SETTINGS, settings),
            "stats": write_keys(schema.STATS, self.stats),
            "context": write_keys(schema.CONTEXT, context),
        }

    def _document(self) -> Document:
        return Document(self._title(), self._summary(), self._facts(), notes=self.notes)

    def _rows(self) -> OutputTable:
        """Return the site, its rival and the clients."""
        sites = [
            {"kind": kind, "cost": site.costs.item(), "regret": site.disutility.item()}
            | columns_of(site, _SITE)
            for kind, site in (("site", self.site), ("rival", self.rival))
        ]
        clients = ({"kind": "demand", **row} for row in self._client_rows())
        return OutputTable(("kind", *_SITE, "cost", "regret", *DEMAND), [*sites, *clients])

    def _features(self) -> Features | None:
        settings, context, _, xy, _ = self._details
        if xy is None:
            return None
        columns, (site, rival, *demand) = self._rows()
        table = OutputTable(columns, [*demand, rival, site])
        return Features("interval", self._title(), settings, context, table, points_of(table))

    def _client_rows(self) -> list[dict[str, Any]]:
        """Return a row for each client, with its interval and its weight in the worst case."""
        *_, labels, xy, demand = self._details
        numbers = np.hstack([np.full((len(labels), 2), np.nan) if xy is None else xy, demand])
        rows = zip(labels, *numbers.T.tolist(), strict=True)
        return [dict(zip(("node", "x", "y", *DEMAND), row, strict=True)) for row in rows]

    def _title(self) -> str:
        """Name the problem that was solved."""
        settings, context, *_ = self._details
        kind = "Minmax regret median" if self.searched else "Worst regret of one site"
        return "; ".join([f"{kind} over intervals of demand", *siting(settings, context)])

    def _summary(self) -> list[str]:
        settings, context, *_, demand = self._details
        noun, where = rival(settings, context), headline(self.site, context.shown_unit)
        opening = f"The {'best ' * self.searched}site is {where}."
        if self.regret <= 0:
            return [f"{opening} No {noun} costs less, whatever the demand is within its intervals."]
        promise = (
            f"{opening} Whatever the demand is within its intervals, it costs at most "
            f"{number(self.regret)} more than the best {noun} for that demand."
        ) + f" No {noun} has a smaller worst regret." * self.searched
        raised = int((demand[:, 2] > demand[:, 0]).sum())
        cost_scale = CostScale.under(settings, context)
        return [
            promise,
            f"In its worst case the best {noun}, its rival, is "
            f"{headline(self.rival, context.shown_unit)}. The demand is then high at {raised:,} of "
            f"{counted(len(demand), 'place')}, which the rival is nearer to, and low at the "
            f"others. {cost_scale.against(self.site.costs, self.rival.costs, 'at the rival')}",
        ]

    def _facts(self) -> NamedLines:
        context = self._details.context
        costs = (
            f"{number(self.site.costs[0])} at the site, {number(self.rival.costs[0])} at the rival"
        )
        facts = [
            ("Location", [location(self.site, context)]),
            ("Rival", [location(self.rival, context)]),
            ("Worst regret", [number(self.regret)]),
            ("Costs in that case", [costs]),
        ]
        if context.existing:
            facts.append(("Existing", [listed(context.existing)]))
        return facts
