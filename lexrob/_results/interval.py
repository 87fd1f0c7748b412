"""The data that `interval_regret` returns, and its table."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._results.records import Context, Record, Settings, Site, Stats
from lexrob._results.rows import Rows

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
class IntervalRecord(Record):
    """The data of an `IntervalResult`."""

    site: Site
    regret: float
    weights: Floats
    rival: Site
    searched: bool
    notes: tuple[str, ...]
    stats: Stats = field(compare=False)
    _details: Details = field(compare=False)


def details_of(result: IntervalRecord) -> Details:
    """Return what a result knows of its network, which is not part of the public interface."""
    return result._details  # noqa: SLF001


def client_rows(result: IntervalRecord) -> list[dict[str, Any]]:
    """Return a row for each client, with its interval and its weight in the worst case."""
    *_, labels, xy, demand = details_of(result)
    numbers = np.hstack([np.full((len(labels), 2), np.nan) if xy is None else xy, demand])
    rows = zip(labels, *numbers.T.tolist(), strict=True)
    return [dict(zip(("node", "x", "y", *DEMAND), row, strict=True)) for row in rows]


def interval_rows(result: IntervalRecord) -> Rows:
    """Return the site, its rival and the clients."""
    sites = [
        {"kind": kind, "cost": site.costs.item(), "regret": site.disutility.item()}
        | {name: getattr(site, name) for name in _SITE}
        for kind, site in (("site", result.site), ("rival", result.rival))
    ]
    clients = ({"kind": "demand", **row} for row in client_rows(result))
    return Rows(("kind", *_SITE, "cost", "regret", *DEMAND), [*sites, *clients])
