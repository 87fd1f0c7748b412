"""Plans in words."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import ROUND_FLOOR, Context
from functools import partial
from itertools import compress

import numpy as np

from lexrob._base.errors import counted
from lexrob._base.spelling import option
from lexrob._base.words import DIGITS, at_least, label, listed, number
from lexrob._results.document import Block, Document, TextRows, rest_row
from lexrob._results.plans import (
    OTHERWISE,
    Plan,
    PlanDetails,
    PlansRecord,
    details_of,
    flagged,
    place_counts,
    place_names,
)
from lexrob._results.records import Place
from lexrob._results.sentences import alpha_text, criterion_name, own_alpha, siting_question

GLANCE, MOST_ROWS = 20, 1000
"""How many rows of a table are shown unasked, and at most."""
UNPROVEN = "NOT PROVEN: the time ran out, and better plans may exist."


def plans_document(result: PlansRecord, most: int | None = None) -> Document:
    """Describe the best plan, the first ``most`` of the list, and how often each site is in it."""
    blocks = list(_blocks(result, min(most or GLANCE, MOST_ROWS)))
    return Document(title(result), blocks, notes=result.notes)


def title(result: PlansRecord) -> str:
    """Name the problem, after a warning if its answer is not proven."""
    count = len(result.scenarios)
    if details := details_of(result):
        question = siting_question(details.settings, details.context, count)
        question += f"; {counted(len(result.best.places), 'site')} to open"
    else:
        question = f"{'The best' if count == 1 else 'Robust'} plans of a model by "
        question += f"{criterion_name(result.criterion)} over {counted(count, 'scenario')}"
    return question if result.proven else f"{UNPROVEN} {question}"


def doubt(result: PlansRecord) -> list[str]:
    """Say how far off an answer can be, if it is not proven."""
    if result.proven:
        return []
    if len(result.scenarios) == 1:
        return [bounds(result)]
    return [f"Alphas are measured only among the plans found. {bounds(result)}"]


def bounds(result: PlansRecord) -> str:
    """Put ``alpha_min_bounds`` in a sentence, rounded outwards."""
    low, high = result.alpha_min_bounds
    if len(result.scenarios) == 1:
        how = "an unknown amount" if math.isinf(high) else f"at most {at_least(high)}"
        return f"This plan's {criterion_name(result.criterion)} is {how} above the least possible."
    least = number(float(Context(DIGITS, ROUND_FLOOR).create_decimal(low)), grouped=False)
    span = f"between {least} and {at_least(high)}"
    span = f"{least} or more, with no upper bound yet" if math.isinf(high) else span
    return f"This plan's true alpha, and the least that is possible (alpha_min), are {span}."


def alpha_meaning(result: PlansRecord) -> str:
    """Complete "Alpha is"."""
    among, count = "plan" if result.proven else "plan found", len(result.scenarios)
    meaning = own_alpha("plan", among, result.criterion, result.ranks, count)
    return meaning if result.proven else meaning.replace("that is possible", "that was found")


def best_plan(result: PlansRecord, details: PlanDetails) -> str:
    """Say how well the best plan serves the demand."""
    costs, today, cost_scale = result.best.costs, details.context.costs_today, details.cost_scale
    figures = cost_scale.alone(costs, result.scenarios)
    if figures and today is not None:
        figures = cost_scale.against(costs, today, "with the existing facilities alone")
    return f"{_best(result)} opens {counted(len(result.best.places), 'site')}. {figures}".rstrip()


def served_shares(result: PlansRecord, details: PlanDetails) -> dict[int, str]:
    """Write the share of the demand for each of the best plan's sites, and for what they leave."""
    site, demand, best = details.clients.site, details.clients.demand, result.best
    own = {at: _share(best.shares[at], idle) for at, idle in enumerate(best.idle)}
    rest = {key: demand[site == key].sum() / demand.sum() for key in OTHERWISE if key in site}
    return own | {key: f"{number(100 * share, 3)}%" for key, share in rest.items()}


def _share(share: float, idle: bool) -> str:
    if not share:
        return "serves nobody"
    return f"{number(100 * share, 3)}%{', but adds nothing' if idle else ''}"


def _best(result: PlansRecord) -> str:
    return "The best plan" if result.proven else "The best plan found"


def _blocks(result: PlansRecord, most: int) -> Iterator[Block]:
    details, best = details_of(result), result.best
    columns: dict[str, Callable[[Plan], str]] = {}
    several = len(result.scenarios) > 1
    if details is None:
        yield _best_solution(result)
        columns["Variables that are not 0"] = _variables
        columns["Worst cost" if several else "Cost"] = lambda plan: number(plan.costs.max())
    else:
        names = place_names(result, details)
        yield best_plan(result, details)
        yield _sites_grid(result, details, names)
        columns["Sites"] = partial(_change, best, names)
        columns |= details.cost_scale.columns()
    yield from doubt(result)
    yield _list_lead(result)
    if result.plans and result.plans != (best,):
        columns["Alpha"] = lambda plan: at_least(plan.alpha)
        rows = (
            [str(position), *(write(plan) for write in columns.values())]
            for position, plan in enumerate(result.plans[:most], 1)
        )
        yield _grid(["", *columns], rows, len(result.plans) - most)
    if details is not None and len(result.plans) > 1 and len(best.places) > 1:
        yield from _frequency(result, names, max(most, GLANCE))
    if several or result.plans != (best,):
        yield f"Alpha is {alpha_meaning(result)}"


def _grid(headings: list[str], rows: Iterable[list[str]], rest: int = 0) -> TextRows:
    return [headings, *rows, *rest_row(rest, len(headings))]


def _sites_grid(result: PlansRecord, details: PlanDetails, names: Mapping[Place, str]) -> TextRows:
    """List the best plan's sites, with their nodes where the names do not give them."""
    rows = [["", "Site", "Share of demand"]]
    for key, share in served_shares(result, details).items():
        if key in OTHERWISE:
            rows.append(["", OTHERWISE[key].capitalize(), share])
            continue
        place = result.best.places[key]
        name, node = names[place], f"node {label(place.node)}"
        is_told = place.edge is not None or node in name
        rows.append(["-", name if is_told else f"{name}: {node}", share])
    return rows


def _best_solution(result: PlansRecord) -> str:
    costs, worst = result.best.costs, result.scenarios[int(result.best.costs.argmax())]
    cost = number(costs.max())
    if len(costs) > 1:
        cost = f"{number(costs.mean())} on average, and {cost} in the worst scenario"
        cost += f" ({label(worst)})"
    x = np.asarray(result.best.x)
    rest = ", and every other variable is 0" if x.any() and not x.all() else ""
    return f"{_best(result)} has {_variables(result.best, 50)}{rest}. Its cost is {cost}."


def _variables(plan: Plan, most: int = 12) -> str:
    x = np.asarray(plan.x)
    used = np.flatnonzero(x).tolist()
    return listed(used, lambda at: f"x[{at}]={number(x[at], grouped=False)}", most) or "x=0"


def _change(best: Plan, names: Mapping[Place, str], plan: Plan) -> str:
    """Say how a plan differs from the best, if they have any site in common."""
    sites = dict(zip(plan.places, flagged(plan, (names[p] for p in plan.places)), strict=True))
    gone = [names[place] for place in best.places if place not in sites]
    if len(gone) == len(sites) or len(sites) == 1:
        return "; ".join(sites.values())
    if not gone:
        return "The sites above"
    new = [name for place, name in sites.items() if place not in best.places]
    idle = [name for place, name in sites.items() if place in best.places and name != names[place]]
    return "\n  and still ".join([f"{'; '.join(new)}\n  instead of {'; '.join(gone)}", *idle])


def _list_lead(result: PlansRecord) -> str:
    count, alpha = len(result.plans), alpha_text(result)
    found = "" if result.proven else " found"
    plans, least = counted(count, "plan") + found, at_least(result.alpha_min)
    if not count:
        return f"No plan{found} is within alpha = {alpha}. The best needs {least}."
    if result.plans == (result.best,):
        own = f"{_best(result)} has an alpha of {least}. " if len(result.scenarios) > 1 else ""
        details, size = details_of(result), len(result.best.places)
        if result.top is None and details and details.context.candidate_nodes > size:
            return f"{own}To see the next best plans, ask for {option('top', 10)}."
        return f"{own}No other plan is listed."
    if result.top is None:
        return f"Within alpha = {alpha}, the list has {plans}, best first."
    return f"The best {plans}." if count == result.top else f"All {plans}, best first."


def _frequency(result: PlansRecord, names: Mapping[Place, str], most: int) -> Iterator[Block]:
    """A site that some plan could do without is no safe step, even if it is in them all."""
    counts, total = place_counts(result).most_common(), len(result.plans)
    unused = {place for plan in result.plans for place in compress(plan.places, plan.idle)}
    safe = [names[place] for place, count in counts if count == total and place not in unused]
    if not safe:
        needed = " and needed" * (counts[0][1] == total)
        yield f"No site is included{needed} in every one of these {total:,} plans."
    elif result.proven:
        yield f"In all {total:,} of these plans, and so a safe first step: {'; '.join(safe)}."
    else:
        yield f"In all {total:,} of these plans, but maybe not in a better one: {'; '.join(safe)}."
    rows = (["-", names[place], f"{count:,} of {total:,}"] for place, count in counts[:most])
    yield _grid(["", "Site", "In plans"], rows, len(counts) - most)
