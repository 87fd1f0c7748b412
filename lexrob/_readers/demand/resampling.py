"""Poisson scenarios from one scenario of counts."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np

from lexrob._base.arrays import Floats, frozen
from lexrob._base.errors import InputError, counted, some
from lexrob._base.spelling import bare, option
from lexrob._model.caveats import sampling_note
from lexrob._model.demand import Demand, weights_of
from lexrob._model.demand_rows import rows_in_use, zero_weights
from lexrob._model.network import NetworkData
from lexrob._readers.demand.records import Records

MAX_COUNT = 1e12
"""Beyond this, rounding distorts NumPy's draws, long before it refuses to make them."""
_ROUNDING = 1e-14
"""How far from whole, as a share of itself, arithmetic may leave a count."""
_CHUNK = 2**18


def check_counts(sources: list[Records], data: NetworkData) -> None:
    """Refuse rows that are not counts, before their fractions can add up to whole numbers."""
    _check_single([name for records in sources for name in records.scenarios])
    (records,) = sources
    _as_counts(records.weights[:, 0], lambda row: records.place_name(row, data.labels))


def resampled(demand: Demand, data: NetworkData, draws: int, seed: int) -> Demand:
    """Draw scenarios in which each place's weight is Poisson, with its count as the mean."""
    _check_single(demand.scenarios)
    rows, inside = rows_in_use(weights_of(demand)), demand.on_edges
    size = len(rows.nodes)

    def place(row: int) -> str:
        if inside is None or row < size:
            return f"node {data.labels.label(int(rows.nodes[row]))!r}"
        return f"the point at {inside.offsets[row - size]:g} on edge {inside.edges[row - size]}"

    weights = rows.values if inside is None else np.vstack([rows.values, inside.weights])
    if not (counts := _as_counts(weights[:, 0], place)).any():
        raise InputError(f"{bare('resample')} has nothing to draw from: every count is zero")
    drawn = _poisson(counts, draws, seed)
    return replace(
        demand,
        weights=replace(rows, values=drawn[:size]),  # type: ignore[arg-type]
        scenarios=tuple(f"draw{number}" for number in range(1, draws + 1)),
        notes=(*demand.notes, sampling_note(draws, seed)),
        on_edges=inside and replace(inside, weights=frozen(drawn[size:])),
    )


def _poisson(counts: Floats, draws: int, seed: int) -> Floats:
    """Draw one scenario after another, so that more draws leave the first ones as they were."""
    drawn, step = zero_weights(len(counts), draws), max(_CHUNK // len(counts), 1)
    # NumPy keeps the streams of RandomState the same in every version, but not those of Generator.
    random = np.random.RandomState(np.random.PCG64(seed))
    for first in range(0, draws, step):
        block = drawn[:, first : first + step].T
        block[:] = random.poisson(counts, block.shape)
    return drawn


def _check_single(scenarios: Sequence[Hashable]) -> None:
    if len(scenarios) > 1:
        raise InputError(
            f"{bare('resample')} draws from one scenario of counts, but the demand has "
            f"{counted(len(scenarios), 'scenario')}: {some(scenarios)}. Read one of them with "
            f"{option('scenarios', str(scenarios[0]))}, or use them all without {bare('resample')}"
        )


def _as_counts(weights: Floats, place: Callable[[int], str]) -> Floats:
    """Return weights as whole numbers, or name the first that is no count."""
    counts = np.rint(weights)
    with np.errstate(invalid="ignore"):
        valid = (np.abs(weights - counts) <= _ROUNDING * counts) & (counts <= MAX_COUNT)
    if valid.all():
        return counts
    row = int(valid.argmin())
    raise InputError(
        f"{bare('resample')} needs counts, which are whole numbers from 0 to {MAX_COUNT:g}, but "
        f"{place(row)} has the weight {weights[row]}. Give the numbers that were counted, not "
        "rates, shares or averages"
    )
