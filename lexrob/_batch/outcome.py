"""What a batch gives for each instance."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lexrob._base.errors import InputError

if TYPE_CHECKING:
    from lexrob._results.public import PlanResult, Result


@dataclass(frozen=True)
class Outcome:
    """What became of one instance: a result, or the reason why there is none.

    Parameters
    ----------
    id : object
        The instance's ``id``, or else its position.
    result : Result or None
        The answer, if the instance was solved. With ``facilities``, that of `solve_plans`.
    error : str or None
        Why it was not.

    Examples
    --------
    >>> import lexrob
    >>> (outcome,) = lexrob.solve_many([{"id": "north", "demand": [1, 3]}])
    >>> outcome
    Outcome(id='north', result=None, error='the instance has no network')
    """

    id: Any
    result: "Result | PlanResult | None" = None
    error: str | None = None


def is_proven(outcome: Outcome) -> bool:
    """Whether an outcome is anything but plans whose time ran out."""
    return getattr(outcome.result, "proven", True)


def describe(error: BaseException) -> str:
    """Say in one message why an instance failed."""
    if isinstance(error, InputError | TimeoutError | ChildProcessError) and str(error):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")
