"""The rows that plans have in a table. Each row says whether the answer is proven."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lexrob._base.words import label
from lexrob._results.answers import Sheets
from lexrob._results.features import Features, UnmappableError, points_of
from lexrob._results.plan_text import alpha_meaning, doubt, title
from lexrob._results.plans import (
    Plan,
    PlanDetails,
    PlansRecord,
    details_of,
    numbered,
    place_counts,
    place_names,
    server_names,
)
from lexrob._results.rows import OutputTable, columns_of, cost_columns

Row = dict[str, Any]
_PROOF = ("proven", "alpha_min_low", "alpha_min_high")
_PLACE = ("name", "street", "node", "x", "y")
_SITE = ("plan", "best", "site", *_PLACE, "share", "idle", "in_plans", "alpha")


def plan_rows(result: PlansRecord) -> OutputTable:
    """Return a row for each site of each plan; for a model, a row for each plan."""
    details, costs = details_of(result), cost_columns(result.scenarios, str.casefold)
    if details is not None:
        columns = (*_SITE, *details.cost_scale.field_names, *_PROOF, *costs)
        return OutputTable(columns, _site_rows(result, details, costs))
    variables = [f"x[{at}]" for at in range(np.asarray(result.best.x).size)]
    rows = (
        _plan_row(result, position, plan, costs)
        | dict(zip(variables, np.asarray(plan.x).tolist(), strict=True))
        for position, plan in numbered(result)
    )
    return OutputTable(("plan", "best", "alpha", *_PROOF, *costs, *variables), rows)


def demand_rows(result: PlansRecord, details: PlanDetails) -> OutputTable:
    """Return a row for each client, with the site that serves it in the best plan."""
    clients, names, proof = details.clients, server_names(result, details), _proof(result)
    xy = np.full((len(clients.site), 2), np.nan) if clients.xy is None else clients.xy
    columns = ("node", "x", "y", "demand", "site", "distance")
    sites = map(names.get, clients.site.tolist())
    values = clients.labels, *xy.T.tolist(), clients.demand.tolist(), sites
    rows = zip(*values, clients.distance.tolist(), strict=True)
    return OutputTable(
        (*columns, *_PROOF), (dict(zip(columns, c, strict=True)) | proof for c in rows)
    )


def plan_features(result: PlansRecord) -> Features | None:
    """Return the demand, the existing facilities and the plans' sites."""
    if (details := details_of(result)) is None:
        raise UnmappableError("a model's plans have no places for GeoJSON. Ask for CSV or Excel")
    if details.clients.xy is None:
        return None
    rows = [
        *({"kind": "demand", **row} for row in demand_rows(result, details).rows),
        *(
            {"kind": "existing", **columns_of(p, _PLACE), **_proof(result)}
            for p in details.existing
        ),
        *({"kind": "site", **row} for row in _site_rows(result, details, [])),
    ]
    columns = ("kind", *_SITE, *details.cost_scale.field_names, "demand", "distance", *_PROOF)
    table, (settings, context, *_) = OutputTable(columns, rows), details
    members = columns_of(result, ("proven", "alpha_min_bounds", "alpha", "alpha_min"))
    return Features("plans", title(result), settings, context, table, points_of(table), members)


def plan_sheets(result: PlansRecord) -> Sheets:
    """Return the plans, any demand that they serve, and what the columns hold."""
    tables = {"Plans": plan_rows(result)}
    if details := details_of(result):
        tables["Demand"] = demand_rows(result, details)
    return tables, _columns_explained(result)


def _columns_explained(result: PlansRecord) -> list[str]:
    """Say what a file's columns hold, for someone who has nothing but the file."""
    lines = [
        title(result),
        *doubt(result),
        "plan: the place in the list, by rising alpha. A best plan that is not listed has none.",
        f"alpha: {alpha_meaning(result)}",
        "proven: whether the search ended. alpha_min_low and alpha_min_high hold the least alpha.",
        "cost ...: the plan's cost in that scenario.",
    ]
    if (details := details_of(result)) is None:
        return [*lines, "x[...]: the model's variables."]
    cost_scale = details.cost_scale
    (mean, worst), unit = cost_scale.field_names, label(cost_scale.unit or "the network's unit")
    return [
        *lines,
        f"{mean}, {worst}: the {cost_scale.name}, averaged over the scenarios and in the worst.",
        "share: the part of the demand that the site serves in that plan.",
        "idle: whether the plan would do as well without the site, as when it serves nobody.",
        "in_plans: how many of the listed plans have the site.",
        "Demand: each place's mean demand, its site in the best plan, and how far away that is.",
        f"Lengths are in {unit}. A share of 1 is all the demand.",
    ]


def _site_rows(result: PlansRecord, details: PlanDetails, costs: list[str]) -> Iterator[Row]:
    names, counts, cost_scale = (
        place_names(result, details),
        place_counts(result),
        details.cost_scale,
    )
    for position, plan in numbered(result):
        shared = _plan_row(result, position, plan, costs) | cost_scale.fields(plan.costs)
        for place, share, idle in zip(plan.places, plan.shares, plan.idle, strict=True):
            own = {"site": names[place], "share": share, "idle": idle}
            yield shared | own | columns_of(place, _PLACE) | {"in_plans": counts[place]}


def _plan_row(result: PlansRecord, position: int | None, plan: Plan, costs: list[str]) -> Row:
    row = {"plan": position, "best": plan is result.best, "alpha": plan.alpha}
    return row | _proof(result) | dict(zip(costs, plan.costs.tolist(), strict=False))


def _proof(result: PlansRecord) -> Row:
    return dict(zip(_PROOF, (result.proven, *result.alpha_min_bounds), strict=True))
