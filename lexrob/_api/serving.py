"""The places from which all demand can be served, and the error when there is none."""

import numpy as np

from lexrob._api.site_labels import SiteLabels
from lexrob._base.arrays import Bools, Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.spelling import option
from lexrob._base.work import Work
from lexrob._engine.costs.weights import Weights
from lexrob._engine.paths.travel import Travel
from lexrob._model.demand import percent

EVEN_IN_PLANS = "Even if several sites are to open, one must be able to serve all the demand"
_LISTED = 5


def serving_sites(
    labels: SiteLabels, travel: Travel, weights: Weights, direction: str, work: Work
) -> tuple[Bools, Bools]:
    """Mark the engine's nodes and edges whose costs are all finite."""
    order, directed = travel.layout.order, direction != "ignore"
    clients, rows = weights.clients_in(travel.layout)
    unserved = np.isinf(travel.nearest_existing(work)[clients])
    clients, demand = clients[unserved], weights.node_totals[rows[unserved]]
    nodes, edges = travel.serving(clients, work)
    if nodes.any():
        return nodes, edges

    data = labels.engine_data
    part = (data.strong_parts if directed else data.components)[order]
    inside = np.flatnonzero(part == np.bincount(part[clients], demand).argmax())
    site = inside[np.argmin(travel.legs[0].zones[inside])][None]
    lost = np.isinf(travel.distances(site, work)[0, clients])
    missed: Ints = clients[lost]
    largest = missed[np.lexsort((order[missed], -demand[lost]))[:_LISTED]]
    places = ", ".join(map(labels.name_of, largest.tolist()))
    places += " and others" if len(missed) > _LISTED else ""
    share = percent(demand[lost].sum(), weights.node_totals.sum())
    also = f" and {option('direction', direction)}" * directed
    advice = labels.data.join_advice(labels.nodes_near(order[clients]), direction)
    most, kept = "it", "that part"
    if not unserved.all():
        most, kept = "what no existing facility reaches", "the part with most demand"
    raise InputError(
        f"no site can serve all the demand. From the {'strongly ' * directed}connected part with "
        f"most of {most} ({counted(len(inside), 'node')}), {share} "
        f"of the demand cannot be served, at {counted(len(missed), 'place')}: {places}. "
        f"{advice}With {option('largest_component', True)}{also}, only {kept} is kept. "
        f"{EVEN_IN_PLANS}"
    )
