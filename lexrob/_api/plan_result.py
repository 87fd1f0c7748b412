"""From what a search has chosen to the result that users hold."""

from collections.abc import Callable
from typing import Any

from lexrob._api.site import standing
from lexrob._base.work import Work
from lexrob._criterion.alpha import Request
from lexrob._criterion.anytime import Choice, SearchedSet, X
from lexrob._criterion.steps import Question
from lexrob._results.plans import Plan, PlanDetails
from lexrob._results.public import PlanResult
from lexrob._results.records import Stats


def plan_result(
    choice: Choice[X],
    feasible: SearchedSet[X],
    question: Question,
    request: Request,
    work: Work,
    describe: Callable[[X], dict[str, Any]],
    notes: tuple[str, ...],
    details: PlanDetails | None = None,
) -> PlanResult:
    """``describe`` gives the fields of a `Plan` that say which solution it is."""
    plans = {
        solution: Plan(
            **describe(solution), **standing(feasible.costs(solution), choice.gap, question.names)
        )
        for solution in (choice.best, *choice.robust)
    }
    return PlanResult(
        alpha=choice.alpha,
        alpha_min=choice.alpha_min,
        alpha_min_bounds=choice.bounds,
        proven=choice.proven,
        ideal=choice.ideal,
        scenario_optima=choice.optima,
        scenarios=question.names,
        best=plans[choice.best],
        plans=tuple(plans[solution] for solution in choice.robust),
        notes=(*notes, *feasible.notes),
        criterion=question.criterion,
        ranks=question.ranks,
        top=request.top,
        stats=Stats(work.counts["searches"], seconds=work.seconds),
        _details=details,
    )
