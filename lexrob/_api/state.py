"""One interface to a `Problem` and a `CostTable`, for the functions that take either."""

from collections.abc import Hashable
from contextlib import AbstractContextManager
from typing import Any, Protocol

from lexrob._api.cost_table import CostTable, table_state
from lexrob._api.problem import Problem, state_of
from lexrob._base.arrays import Bools
from lexrob._base.errors import InputError
from lexrob._criterion.steps import Criterion, Question
from lexrob._results.records import Site


class State(Protocol):
    """What the states of a problem and of a table have in common."""

    @property
    def question(self) -> Question: ...
    @property
    def idle(self) -> Bools: ...
    @property
    def unit(self) -> str | None: ...
    def criterion(self) -> AbstractContextManager[Criterion[Any, Any]]: ...
    def find(self, site: Hashable | Site) -> Any: ...
    def describe(self, criterion: Criterion[Any, Any], solution: Any, /) -> Site: ...


def any_state(subject: Problem | CostTable) -> State:
    """Return the internal state of a problem or a table."""
    if not isinstance(subject, Problem | CostTable):
        raise InputError(f"expected a lexrob.Problem or CostTable, not {type(subject).__name__}")
    return state_of(subject) if isinstance(subject, Problem) else table_state(subject)
