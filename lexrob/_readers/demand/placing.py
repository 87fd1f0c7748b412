"""Put rows of demand on a network: snap them, keep one component, and add them up."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Floats, Ints, frozen
from lexrob._base.limits import MAX_COST
from lexrob._model.demand import Demand, EdgeDemand, percent, row_totals
from lexrob._model.network import NetworkData
from lexrob._model.places import Part, SnapRule
from lexrob._readers.demand.records import DemandOptions, Points, Records, check_weights_fit
from lexrob._readers.demand.snap import Snapper, Spots


def place(
    sources: list[Records], data: NetworkData, options: DemandOptions, notes: list[str]
) -> Demand:
    """Return the demand of all the sources, with their scenarios side by side."""
    scenarios: list[Hashable] = [name for records in sources for name in records.scenarios]
    check_weights_fit(len(data.labels), len(scenarios))
    at_points = [records.name for records in sources if isinstance(records.places, Points)]
    snapper = Snapper(data, options, at_points[0]) if at_points else None

    def locate(part: Part | None) -> list[Spots]:
        return [
            snapper.snap(records.name, records.places, notes, part)
            if snapper and isinstance(records.places, Points)
            else Spots(np.asarray(records.places))
            for records in sources
        ]

    spots = locate(None)
    kept = None
    if options.largest_component:
        kept, holds_all = _main_part(sources, spots, data, options.direction, notes)
        spots = spots if holds_all else locate(kept)
    weights = _added_up(sources, [one.nodes for one in spots], len(data.labels))
    if kept is not None:
        weights[~kept.nodes] = 0
    moves = [one.moves for one in spots if one.moves is not None]
    snapping = snapper.report(np.concatenate(moves), notes) if snapper else None
    inside = _inside_edges(sources, spots)
    said, lengths = tuple(dict.fromkeys(notes)), None if inside is None else data.length
    rule = SnapRule(options.snap, options.max_snap, kept)
    return Demand(
        frozen(weights), tuple(scenarios), said, snapping, inside, data.labels, lengths, rule
    )


def only_scenarios(records: Records, chosen: list[int]) -> Records:
    """Return rows of demand with some of their scenarios, in the order given."""
    scenarios = tuple(records.scenarios[one] for one in chosen)
    if records.groups is None:
        return replace(records, scenarios=scenarios, weights=records.weights[:, chosen])
    renumbered = np.full(len(records.scenarios), -1)
    renumbered[chosen] = np.arange(len(chosen))
    groups, places = renumbered[records.groups], records.places
    rows = groups >= 0
    places = replace(places, xy=places.xy[rows]) if isinstance(places, Points) else places[rows]
    return Records(records.name, places, scenarios, records.weights[rows], groups[rows])


def _main_part(
    sources: list[Records], spots: list[Spots], data: NetworkData, direction: str, notes: list[str]
) -> tuple[Part, bool]:
    """Return the part with most demand and whether it has all. Say what becomes of the rest."""
    of_nodes, of_edges = data.parts(direction)
    sizes = np.bincount(of_nodes)
    # The demand of rows that name a node, and of points. The last column is for that in no part.
    totals = np.zeros((2, len(sizes) + 1))
    for records, one in zip(sources, spots, strict=True):
        parts = of_nodes[one.nodes]
        if one.edges is not None:
            parts = np.where(one.nodes < 0, of_edges[one.edges] % totals.shape[1], parts)
        amounts = np.minimum(row_totals(records.weights), MAX_COST)
        totals[int(one.moves is not None)] += np.bincount(parts, amounts, totals.shape[1])
    kept = int(np.lexsort((-sizes, -totals.sum(axis=0)[:-1]))[0])
    dropped, moved = np.delete(totals, kept, axis=1).sum(axis=1)
    part = Part(of_nodes == kept, of_edges == kept)
    if not dropped and not moved:
        return part, True
    strong = direction != "ignore"
    kind, others = ("strongly connected part", "parts") if strong else ("component", "components")
    fates = [
        f"{percent(amount, totals.sum())} of the demand {fate}"
        for amount, fate in (
            (dropped, "lay outside and was dropped"),
            (moved, f"was snapped onto it from other {others}"),
        )
        if amount
    ]
    notes.append(
        f"kept the {kind} with most demand ({sizes[kept]:,} of {sizes.sum():,} nodes); "
        + ", and ".join(fates)
    )
    return part, False


def _added_up(sources: list[Records], bins: list[Ints], size: int) -> Floats:
    """Return (size, scenarios): the sum of the rows in each bin. Those in bin -1 are left out."""
    blocks = [
        records.add_up(rows % (size + 1), size + 1)[:size]
        for records, rows in zip(sources, bins, strict=True)
    ]
    return blocks[0] if len(blocks) == 1 else np.hstack(blocks)


def _inside_edges(sources: list[Records], spots: list[Spots]) -> EdgeDemand | None:
    """Gather the rows inside edges, with one entry for each distinct point that has demand."""
    places = [
        np.zeros(0, complex)
        if one.edges is None or one.offsets is None
        else (one.edges + 1j * one.offsets)[one.nodes < 0]
        for one in spots
    ]
    distinct = np.unique(np.concatenate(places))  # complex numbers sort as pairs
    if not len(distinct):
        return None
    bins = [np.full(len(one.nodes), -1) for one in spots]
    for rows, one, inside in zip(bins, spots, places, strict=True):
        rows[one.nodes < 0] = np.searchsorted(distinct, inside)
    weights = _added_up(sources, bins, len(distinct))
    used = weights.any(axis=1)
    edges, offsets = distinct.real.astype(np.int64)[used], distinct.imag[used]
    return EdgeDemand(frozen(edges), frozen(offsets), frozen(weights[used])) if used.any() else None
