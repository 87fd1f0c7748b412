"""The ways to say which solutions are wanted: by alpha, or by their number."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lexrob._base.arrays import Floats
from lexrob._base.checks import real_number, whole_number
from lexrob._base.errors import InputError, counted, warn
from lexrob._base.limits import MAX_COST
from lexrob._base.spelling import bare

CRITERIA = ("cost", "regret", "relative_regret")
AlphaLike = float | str | Iterable[float] | None

_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"\+?(\d+|[1-9]\d{0,2}(\.\d{3})+),\d+(e[-+]?\d+)?")
_USUAL_PAIR = re.compile(r"[1-9]\d,[1-9]\d")
"""Such as "60,45": so likely meant by rank that a note is enough, without a warning."""


@dataclass(frozen=True)
class Alpha:
    """An alpha as asked for: some amounts, in the criterion's unit, in "%" or in "x"."""

    amounts: float | tuple[float, ...]
    unit: str
    asked: float | tuple[float, ...] | str | None
    notes: tuple[str, ...] = ()
    """Which reading was taken, if there are two."""

    @classmethod
    def parse(cls, alpha: AlphaLike, ranks: int) -> "Alpha":
        """Check an alpha before any work is done. Warn if its commas have two readings."""
        if alpha is None:
            return cls(1.0, "x", None)
        if isinstance(alpha, str):
            text = alpha.strip().lower()
            if text == "min":
                return cls(1.0, "x", text)
            if text.endswith(("%", "x")):
                return cls(_amount(text[:-1], alpha), text[-1], text)
            if "," in text:
                amounts = _by_rank(text.split(","), alpha, ranks)
                return cls(amounts, "", amounts, _note_other_readings(text))
        given: Any = alpha.tolist() if hasattr(alpha, "tolist") else alpha
        if isinstance(given, str | bytes | dict | set) or not isinstance(given, Iterable):
            amount = _amount(given, alpha)
            return cls(amount, "", amount)
        amounts = _by_rank(given, alpha, ranks)
        return cls(amounts, "", amounts)

    def value(self, criterion: str, minmax: float, alpha_min: float) -> float | Floats:
        """Return the alpha in the criterion's own unit."""
        if isinstance(self.amounts, tuple):
            return np.array(self.amounts)
        if self.unit == "%":
            whole = 1.0 if criterion == "relative_regret" else abs(minmax)
            return min(self.amounts * whole / 100, MAX_COST)
        return min(self.amounts * alpha_min, MAX_COST) if self.unit == "x" else self.amounts


class Request(NamedTuple):
    """Which solutions are wanted, and by when."""

    alpha: Alpha
    top: int | None
    time_limit: float | None

    @classmethod
    def parse(
        cls, alpha: AlphaLike, top: object, time_limit: object, ranks: int, most: float = np.inf
    ) -> "Request":
        """Check a request before any work is done. ``most`` limits ``top``."""
        if alpha is not None and top is not None:
            raise InputError(f"give {bare('alpha')} or {bare('top')}, not both")
        return cls(
            Alpha.parse(alpha, ranks),
            None if top is None else whole_number("top", top, 1, most),
            None if time_limit is None else real_number("time_limit", time_limit),
        )


def as_numbers(alpha: float | Floats) -> float | tuple[float, ...]:
    """Return an alpha as Python numbers."""
    return tuple(alpha.tolist()) if isinstance(alpha, np.ndarray) else float(alpha)


def _by_rank(given: Iterable[Any], alpha: object, ranks: int) -> tuple[float, ...]:
    amounts = tuple(_amount(amount, alpha) for amount in given)
    if len(amounts) != ranks:
        raise InputError(
            f"{bare('alpha')} lists {counted(len(amounts), 'number')}, but needs one for each of "
            f"the {counted(ranks, 'counted rank')}{_as_one_number(alpha)}"
        )
    return amounts


def _note_other_readings(text: str) -> tuple[str, ...]:
    """Note, and warn, that a list of alphas could also be one number."""
    if not (advice := _as_one_number(text)):
        return ()
    note = (
        f"alpha {text!r} was read as one number for each rank{advice}. To keep this reading "
        f"without this note, write {text.replace(',', ', ')!r}"
    )
    if not _USUAL_PAIR.fullmatch(text):
        warn([note])
    return (note,)


def _as_one_number(alpha: object) -> str:
    """Return a sentence to append on how to write text without its commas, if it is a number."""
    text = alpha.strip().lower() if isinstance(alpha, str) else ""
    number = text.rstrip("%x")
    spellings = []
    if _THOUSANDS.fullmatch(number):
        spellings.append(text.replace(",", ""))
    if _DECIMAL_COMMA.fullmatch(number):
        whole, _, fraction = text.partition(",")
        spellings.append(f"{whole.replace('.', '')}.{fraction}")
    return f". For a single number, write {' or '.join(spellings)}" if spellings else ""


def _amount(amount: Any, alpha: object) -> float:
    try:
        if not isinstance(amount, bool) and 0 <= float(amount) < np.inf:
            return abs(float(amount))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"{bare('alpha')} must be a finite number that is not negative, one such number a rank, a "
        f'percentage ("5%"), a multiple of alpha_min ("1.5x") or "min"; not {alpha!r}'
        + _as_one_number(alpha)
    )
