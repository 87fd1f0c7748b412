"""Demand: a weight for each node in each scenario."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from lexrob._base.arrays import Floats, Ints
from lexrob._base.errors import InputError, counted
from lexrob._base.limits import MAX_COST
from lexrob._base.spelling import option
from lexrob._model.labels import Labels
from lexrob._model.network import NetworkData

_LISTED = 5


@dataclass(frozen=True, eq=False)
class EdgeDemand:
    """Demand at points strictly inside edges."""

    edges: Ints
    offsets: Floats
    """From each edge's u, in the network's lengths."""
    weights: Floats
    """(points, scenarios)."""


@dataclass(frozen=True)
class Snapping:
    """What was done to bring points onto the network."""

    to: str
    """"node" or "edge"."""
    points: int
    median_move: float
    largest_move: float
    unit: str | None


@dataclass(frozen=True, eq=False)
class Demand:
    """Demand on one network, as `read_demand` returns it."""

    weights: Floats
    """(nodes, scenarios), in the network's node order."""
    scenarios: tuple[Hashable, ...]
    notes: tuple[str, ...] = ()
    snapping: Snapping | None = None
    on_edges: EdgeDemand | None = None
    """The demand that was snapped inside edges. It is not part of ``weights``."""
    _labels: Labels | None = field(default=None, repr=False)
    """The nodes that the rows stand for, to notice use on another network."""
    _lengths: Floats | None = field(default=None, repr=False)
    """Likewise the edge lengths that ``on_edges`` refers to."""

    def __repr__(self) -> str:
        nodes, scenarios = (
            counted(len(self.weights), "node"),
            counted(len(self.scenarios), "scenario"),
        )
        return f"<Demand on {nodes} in {scenarios}>"


def demand_component(data: NetworkData, node_totals: Floats, on_edges: EdgeDemand | None) -> int:
    """Return the one component that has demand, or the largest if none has any."""
    sizes = np.bincount(data.components)
    if len(sizes) == 1:
        return 0
    totals = _component_totals(data, node_totals, on_edges)
    wanted = np.flatnonzero(totals)
    if len(wanted) <= 1:
        return int(wanted[0] if len(wanted) else sizes.argmax())
    parts = [
        f"{percent(totals[part], totals.sum())} in the {counted(sizes[part], 'node')} around "
        f"{data.labels.label(int(np.argmax(data.components == part)))!r}"
        for part in np.argsort(-totals, kind="stable")[: min(len(wanted), _LISTED)]
    ]
    raise InputError(
        f"the demand lies in {len(wanted):,} components with no path between them: "
        f"{'; '.join(parts)}{'; and others' if len(wanted) > _LISTED else ''}. "
        f"{option('largest_component', True)} keeps the one with most demand"
    )


def _component_totals(
    data: NetworkData, node_totals: Floats, on_edges: EdgeDemand | None
) -> Floats:
    """Return the demand in each component, over all scenarios."""
    parts = data.components
    if on_edges is not None:
        parts = np.concatenate([parts, parts[data.u[on_edges.edges]]])
        node_totals = np.concatenate([node_totals, row_totals(on_edges.weights)])
    # The cap keeps shares finite for weights that will be refused later as too large.
    return np.bincount(parts, np.minimum(node_totals, MAX_COST)).astype(np.float64)


def row_totals(weights: Floats) -> Floats:
    """Add up each row's scenarios. Overflow gives infinity, quietly."""
    totals: Floats = np.einsum("ij->i", weights)
    return totals


def percent(part: float, whole: float) -> str:
    """Write a share so that a little is not 0% and nearly all is not 100%."""
    share = 100 * part / whole
    return f"{share:.2g}%" if share < 1 else f"{share:.{1 if share < 99.9 else 4}f}%"
