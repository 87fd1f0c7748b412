"""What `CostTable.solve` returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from lexrob._base.arrays import Floats
from lexrob._results.records import Record


@dataclass(frozen=True, eq=False, repr=False)
class TableResult(Record):
    """The lexicographic α-robust rows of a cost table."""

    alpha: float | tuple[float, ...]
    alpha_min: float
    ideal: Floats
    scenarios: tuple[Hashable, ...]
    alternatives: tuple[Any, ...]
    """The robust rows' labels, or their positions if the table has no labels."""
    best: Any
    """A row that attains ``alpha_min``, whatever alpha was asked for."""
    empty_at_rank: int | None
    """For an empty set, the rank at which the last rows fell out."""
    criterion: str
    ranks: int | None
    notes: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether no row is robust at this alpha."""
        return not self.alternatives

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data that is valid JSON."""
        from lexrob._results.stored import table_dict

        return table_dict(self)

    def to_frame(self) -> Any:
        """Return a pandas data frame with a row for each robust alternative."""
        from lexrob._results.rows import alternative_rows, frame

        return frame(alternative_rows(self))

    def __repr__(self) -> str:
        from lexrob._results.text import table_text

        return table_text(self)

    def _repr_html_(self) -> str:
        from lexrob._results.notebook import table_html

        return table_html(self)
