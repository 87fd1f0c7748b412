"""The options of `read_network`, and the rule for which column is the length."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from lexrob._base.errors import InputError, check_choice, some
from lexrob._base.spelling import bare, option
from lexrob._readers.tables.header import name_key, named, split_names
from lexrob._readers.tables.numbers import MARKS

_FALLBACKS = ("distance", "weight", "cost")


@dataclass(frozen=True)
class NetworkOptions:
    """The keywords of `read_network`, which describes them."""

    layer: str | None = None
    length: Hashable | None = None
    hops: bool = False
    join: float | None = None
    decimal: str | None = None
    coordinates: Any = None
    crs: Any = None
    ends: Sequence[Hashable] | str | None = None
    mode: str | None = None
    lent_decimal: bool = False
    """Whether ``decimal`` was given for the demand, so that the network need have no use for it."""

    def __post_init__(self) -> None:
        if self.hops and self.length is not None:
            raise InputError(f"give {option('length')} or {option('hops', True)}, not both")
        if not isinstance(self.length, Hashable):
            raise InputError(f"{bare('length')} must be a name, not {type(self.length).__name__}")
        if self.decimal is not None:
            check_choice("decimal", self.decimal, MARKS)
        join: Any = self.join
        if join is not None and not (isinstance(join, Real) and 0 <= float(join) < float("inf")):
            raise InputError(f"{bare('join')} must be a distance of zero or more, not {join!r}")
        if self.ends is not None and len(set(map(name_key, self.end_names))) != 2:
            raise InputError(f"{bare('ends')} must name two columns, not {self.ends!r}")

    @property
    def end_names(self) -> list[str]:
        """The two columns that ``ends`` names; none if it is not given, or is not two names."""
        found = [str(name).strip() for name in split_names(self.ends)]
        return found if len(found) == 2 else []

    def length_names(self, names: Sequence[Hashable]) -> list[Hashable]:
        """Return those of some columns or attributes that are named as the length is."""
        if self.length is not None:
            return named(names, self.length)
        return named(names, "length") or [x for n in _FALLBACKS for x in named(names, n)]

    def length_column(self, names: Iterable[Hashable], source: str) -> Hashable | None:
        """Choose the length among some columns or attributes. None stands for counting hops."""
        if self.hops:
            return None
        names = list(names)
        found = self.length_names(names)
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{source}: {some(found)} could each be the length; use {option('length')}"
            )
        choice = f"there are {some(names, 30)}" if names else "there is nothing else"
        raise InputError(
            f"{source}: the edges have no {self.length or 'length'!r}; {choice}. "
            f"Name the length with {option('length')}, or count edges with {option('hops', True)}"
        )
