"""Numbers and labels, written for people."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context, Decimal
from typing import Any

DIGITS = 6
LONGEST_LABEL = 60
LONGEST_NAME = 150
"""A street with its cross street can be longer than a label."""
# Controls, format characters such as the right-to-left override, surrogates and line separators.
_UNSEEN = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_JOINERS = "\u200c\u200d"  # part of ordinary spelling in Persian and Indic scripts


def printable(text: str) -> str:
    """Spell out the characters that a terminal would act on instead of showing."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSEEN and char not in _JOINERS
        else char
        for char in text
    )


def label(value: object, most: int = LONGEST_LABEL) -> str:
    """Write the label of a node, a scenario or an alternative on one short line."""
    text = printable(str(value))
    return text if len(text) <= most else text[: most - 3] + "..."


def capitalised(text: str) -> str:
    """Start with a capital. Unlike `str.capitalize`, this leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def number(value: float, digits: int = DIGITS, *, grouped: bool = True) -> str:
    """Write a number to some significant digits, with its whole part in full."""
    comma = "," if grouped else ""
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:{comma}.0f}"
    return f"{value + 0.0:{comma}.{digits}g}"


def measure(value: float, unit: str | None, digits: int = DIGITS) -> str:
    """Write a length with its unit, if that is known."""
    return f"{number(value, digits)} {label(unit)}" if unit else number(value, digits)


def significant(value: float, digits: int, *, grouped: bool = False) -> str:
    """Write a number as it can be typed, or else ``grouped`` by commas, for reading."""
    return f"{value:{',' if grouped else ''}.{digits}g}"


def at_least(value: float, *, grouped: bool = False) -> str:
    """Write a least alpha, rounded up so that typing it back is enough."""
    if not 0 < value < math.inf:
        return f"{value + 0.0:g}"
    digits = max(DIGITS, len(str(int(value)))) if value < 1e15 else DIGITS
    # Forgive a hundredth of what counts as a tie, so that 12.000000000000002 stays 12.
    rounded = Context(digits, ROUND_CEILING).plus(Decimal.from_float(value * (1 - 1e-14)))
    return significant(float(rounded), digits, grouped=grouped)


def listed(items: Sequence[Any], write: Callable[[Any], str] = label, most: int = 8) -> str:
    """List the first few items, and count the rest."""
    shown = ", ".join(map(write, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
