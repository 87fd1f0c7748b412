"""The ways to give alpha."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexrob._arrays import Floats
from lexrob._errors import InputError, counted
from lexrob._limits import MAX_COST

CRITERIA = ("cost", "regret", "relative_regret")
AlphaLike = float | str | Iterable[float] | None


@dataclass(frozen=True)
class Alpha:
    """An alpha as asked for: some amounts, in the criterion's unit, in "%" or in "x"."""

    amounts: float | tuple[float, ...]
    unit: str
    asked: float | tuple[float, ...] | str | None

    @classmethod
    def parse(cls, alpha: AlphaLike, ranks: int) -> "Alpha":
        """Check an alpha before any work is done."""
        if alpha is None:
            return cls(1.0, "x", None)
        if isinstance(alpha, str):
            text = alpha.strip().lower()
            if text == "min":
                return cls(1.0, "x", text)
            if text.endswith(("%", "x")):
                return cls(_amount(text[:-1], alpha), text[-1], text)
            given: Any = text.split(",") if "," in text else text
        else:
            given = alpha.tolist() if hasattr(alpha, "tolist") else alpha
        if isinstance(given, str | bytes | dict | set) or not isinstance(given, Iterable):
            amount = _amount(given, alpha)
            return cls(amount, "", amount)
        amounts = tuple(_amount(amount, alpha) for amount in given)
        if len(amounts) != ranks:
            raise InputError(
                f"alpha lists {counted(len(amounts), 'number')}, but needs one for each of the "
                f"{counted(ranks, 'counted rank')}"
                + (". Write a decimal point, not a comma" if isinstance(alpha, str) else "")
            )
        return cls(amounts, "", amounts)

    def value(self, criterion: str, minmax: float, alpha_min: float) -> float | Floats:
        """Return the alpha in the criterion's own unit."""
        if isinstance(self.amounts, tuple):
            return np.array(self.amounts)
        if self.unit == "%":
            whole = 1.0 if criterion == "relative_regret" else abs(minmax)
            return min(self.amounts * whole / 100, MAX_COST)
        return min(self.amounts * alpha_min, MAX_COST) if self.unit == "x" else self.amounts


def plain(alpha: float | Floats) -> float | tuple[float, ...]:
    """Return an alpha as Python numbers."""
    return tuple(alpha.tolist()) if isinstance(alpha, np.ndarray) else float(alpha)


def _amount(amount: Any, alpha: object) -> float:
    try:
        if not isinstance(amount, bool) and 0 <= float(amount) < np.inf:
            return abs(float(amount))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        "alpha must be a finite number that is not negative, one such number a rank, a percentage "
        f'("5%"), a multiple of alpha_min ("1.5x") or "min"; not {alpha!r}'
    )
