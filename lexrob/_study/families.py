"""The families of instances that are studied, and their sizes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lexrob import generators
from lexrob._api.network import Network
from lexrob._api.problem import solve
from lexrob._base.errors import InputError, check_choice
from lexrob._base.spelling import bare, option
from lexrob.generators import Instance

VARIABLES = ("n", "m", "q")
DOUBLINGS = 4


class Size(NamedTuple):
    """The numbers of nodes, edges and scenarios."""

    n: int
    m: int
    q: int


@dataclass(frozen=True)
class Family:
    """A way to make instances of any size."""

    name: str
    make: Callable[[Size, int], Instance]
    """Takes a size and a seed."""
    starts: Mapping[str, Size]
    """For each variable, the size from which it is doubled."""
    crossing: bool = False
    """Whether all lines cross on each edge, so that the sweep cannot beat q²."""

    @property
    def is_tree(self) -> bool:
        """On a tree m is no variable, being n - 1."""
        return "m" not in self.starts


@dataclass(frozen=True)
class Study:
    """One variable of one family, at several sizes."""

    family: Family
    variable: str
    sizes: tuple[Size, ...]

    @classmethod
    def of(
        cls, family: Family, variable: str, values: Iterable[int] | None = None, **fixed: int
    ) -> "Study":
        """Plan a study. The family has defaults for the values, and for the other variables."""
        start = family.starts[variable]._replace(**fixed)
        if values is None:
            values = [getattr(start, variable) << step for step in range(DOUBLINGS + 1)]
        sizes = [start._replace(**{variable: value}) for value in sorted(set(values))]
        if len(sizes) < 3:
            raise InputError(
                f"a confidence interval needs at least three different {option('sizes')}"
            )
        if family.is_tree:
            sizes = [size._replace(m=size.n - 1) for size in sizes]
        elif short := [size for size in sizes if size.m < size.n]:
            raise InputError(
                f"the family {family.name} needs m of at least n, but would have m = "
                f"{short[0].m:,} with n = {short[0].n:,}. "
                f"Set {option('n')}, {option('m')} or {option('sizes')}"
            )
        return cls(family, variable, tuple(sizes))

    def __str__(self) -> str:
        return f"{self.family.name} in {self.variable}"

    @property
    def span(self) -> str:
        """The sizes in words."""
        first, last = self.sizes[0]._asdict(), self.sizes[-1]._asdict()
        return ", ".join(
            f"{name} = {first[name]:,}" + f" to {last[name]:,}" * (name == self.variable)
            for name in self.family.starts
        )


def _half_admitted(network: Network, size: Size, seed: int) -> Instance:
    weights = generators.random_weights(network, size.q, seed=seed)
    alpha = solve(network, weights, top=size.n // 2, sites="nodes").alpha
    return Instance(network, weights, alpha)  # type: ignore[arg-type]


def _tree(size: Size, seed: int) -> Instance:
    return _half_admitted(generators.random_tree(size.n, seed=seed), size, seed)


def _network(size: Size, seed: int) -> Instance:
    return _half_admitted(generators.random_network(size.n, size.m, seed=seed), size, seed)


def _hard(generator: Callable[..., Instance]) -> Callable[[Size, int], Instance]:
    return lambda size, seed: generator(*size, seed=seed)


_CROSSING = _hard(generators.crossing_lines)
FAMILIES = {
    family.name: family
    for family in (
        Family("tree", _tree, {"n": Size(4096, 0, 8), "q": Size(1024, 0, 16)}),
        Family(
            "network", _network,
            {"n": Size(32, 1024, 8), "m": Size(32, 256, 8), "q": Size(32, 96, 16)},
        ),
        Family(
            "crossing-tree", _CROSSING,
            {"n": Size(4096, 0, 8), "q": Size(24, 0, 32)}, crossing=True,
        ),
        Family(
            "crossing", _CROSSING,
            {"n": Size(32, 1024, 16), "m": Size(32, 256, 16), "q": Size(8, 16, 32)}, crossing=True,
        ),
        Family(
            "intervals", _hard(generators.many_intervals),
            {"n": Size(32, 1024, 16), "m": Size(32, 256, 16), "q": Size(8, 32, 32)},
        ),
        Family(
            "pseudonodes", _hard(generators.many_pseudonodes),
            {"n": Size(16, 1024, 8), "m": Size(32, 256, 8), "q": Size(32, 128, 16)},
        ),
    )
}  # fmt: skip


def plan(
    families: Iterable[str] = (),
    variables: Iterable[str] = (),
    values: list[int] | None = None,
    **fixed: int,
) -> list[Study]:
    """Return the studies of some families in some variables; by default, all."""
    families, variables = list(dict.fromkeys(families)), list(dict.fromkeys(variables))
    for name in families:
        check_choice("family", name, list(FAMILIES))
    for name in variables:
        check_choice("vary", name, VARIABLES)
    if values is not None and len(variables) != 1:
        raise InputError(
            f"{bare('sizes')} needs one {option('vary')}, to say what they are sizes of"
        )
    studies = [
        Study.of(FAMILIES[name], variable, values, **fixed)
        for name in families or FAMILIES
        for variable in variables or VARIABLES
        if variable in FAMILIES[name].starts
    ]
    if not studies:
        raise InputError(
            f"a tree has n - 1 edges, so m cannot vary alone. Use {option('vary', 'n')}"
        )
    return studies
