"""Bounds by the triangle inequality, with the sources of earlier searches as landmarks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexrob._base.arrays import Floats, Ints
from lexrob._base.work import Work
from lexrob._engine.costs.growing_table import GrowingTable
from lexrob._engine.paths.legs import Targets
from lexrob._engine.paths.levels import BLOCKS, DISTRICTS, LEVELS, count_items, members
from lexrob._engine.paths.travel import Travel
from lexrob.kernels import LANES, MARGIN, SINGLE_MARGIN, Ascent, raise_cells

_NEAREST = 8
"""An item takes bounds from this many of a search's sources. Those farther away add little."""
_UNDERFLOW = 1e-30
"""More than all that single precision loses on the smallest numbers."""
_KEPT_BYTES = 2**27
_KEPT_SEARCHES = 8
_CHUNK = 2**14
"""The most nodes to descend to at once."""


@dataclass
class Landmarks:
    """The sources of one search. Lane l gives ``values[l] - sign * distance`` in every column."""

    travel: Travel
    sources: Ints
    values: NDArray[Any]
    ascents: list[Ascent] | None = None
    """Made when first needed."""
    sign: float = 1.0
    districts: Floats | None = None
    """For the outskirts, the most that sign times the distance is in each district."""


class Envelope:
    """The highest values that landmarks give to the items in doubt, and to no others.

    A value holds for all the members of an item. Each item has taken up the landmarks as far as
    some point in their list, and catches up only while it is in doubt. The rows are in single
    precision, in a ``unit`` that exceeds every value.
    """

    def __init__(
        self, travel: Travel, columns: int, local: Callable[[Targets], Ints] | None = None
    ) -> None:
        """``local`` gives a bit for each group of columns whose clients a node may reach without
        passing the core. To all others it must go by one of the core nodes that it hangs from,
        which bounds its distances more tightly than the triangle inequality alone.
        """
        self._travel, self._local, self.unit = travel, local, travel.longest
        self.rows = GrowingTable(-(-columns // LANES) * LANES, -1.0, np.float32)
        sizes = [count_items(travel.layout, level) for level in LEVELS]
        self.row_of = [np.zeros(size, np.int32) for size in sizes]
        self._taken = [np.zeros(size, np.int32) for size in sizes]
        self._landmarks: list[Landmarks | None] = []

    def add(self, landmarks: Landmarks) -> None:
        """Add landmarks, whose values have a column for each of the envelope's."""
        shares = landmarks.values / self.unit
        values = np.zeros((LANES, self.rows.values.shape[1]), np.float32)
        values[:, : shares.shape[1]] = shares - (SINGLE_MARGIN * np.abs(shares) + _UNDERFLOW)
        self._landmarks.append(replace(landmarks, values=values))
        # An envelope that is not in use must not keep every search. It can make them again.
        size = sum(ascent.core.nbytes for ascent in landmarks.ascents or ())
        place = len(self._landmarks) - 1 - max(2 * _KEPT_BYTES // max(size, 1), _KEPT_SEARCHES)
        if place >= 2 and (old := self._landmarks[place]):
            self._landmarks[place] = replace(old, ascents=None)

    def tighten(self, level: int, items: Ints, work: Work, only_new: bool = False) -> bool:
        """Let the items that lag most take up some more landmarks. Returns whether any lagged."""
        taken, row_of, available = self._taken[level], self.row_of[level], self._landmarks
        count = len(available)
        if level == DISTRICTS:
            count = sum(one is not None and one.districts is not None for one in available[:2])
        first = 0 if only_new else int(taken[items].min(initial=count))
        stop = min(max(2 * first, first + 4), count)
        items = np.sort(items[taken[items] < min(stop, 1 if only_new else stop)])
        if not len(items):
            return False
        new, default = items[row_of[items] == 0], self.rows.values[0]
        row_of[new] = self.rows.append(np.broadcast_to(default, (len(new), len(default))))
        landmarks = [(place, one) for place in range(first, stop) if (one := available[place])]
        unmade = [one for _, one in landmarks if one.ascents is None]
        for one, ascents in zip(
            unmade,
            work.map(lambda one: one.travel.ascend(one.sources, work), unmade, np.inf),
            strict=True,
        ):
            one.ascents = ascents

        step = _CHUNK // (32 if level == BLOCKS else 4)
        step = min(step, max(-(-len(items) // work.threads), step // 16))
        work.run(
            lambda at: self._take_up(level, items[at : at + step], landmarks, work),
            range(0, len(items), step),
            _CHUNK * LANES,
        )
        taken[items] = stop
        self._forget(stop, work)
        return True

    def _take_up(
        self, level: int, items: Ints, landmarks: list[tuple[int, Landmarks]], work: Work
    ) -> None:
        travel, taken = self._travel, self._taken[level][items]
        rows, local = self.row_of[level][items].astype(np.int64), np.zeros(len(items), np.int64)
        if level != DISTRICTS:
            targets = travel.targets(*members(travel.layout, level, items), work)
            if self._local is not None:
                local = self._local(targets)
        for place, one in landmarks:
            work.check()
            assert one.ascents is not None
            if level == DISTRICTS:
                assert one.districts is not None
                away = [one.districts[items]]
            else:
                away = [one.travel.farthest(one.ascents, targets, one.sign, work)]
            if level != DISTRICTS and self._local is not None and one.sign > 0:
                cores = [found._replace(slots=found.slots[:0]) for found in one.ascents]
                away.insert(0, travel.reversed.farthest(cores, targets, -1.0, work, -1 - MARGIN))
            due = slice(None) if taken.max() <= place else taken <= place
            lanes, both = (
                _NEAREST if one.districts is None else LANES,
                np.stack([d[due] for d in away]),
            )
            raise_cells(self.rows.values, rows[due], one.values, both, local[due], self.unit, lanes)

    def _forget(self, stop: int, work: Work) -> None:
        """Keep the memory of searches bounded. The outskirts and the latest matter most."""
        core = self._travel.legs[0].contracted(work).core * 8 * LANES * len(self._travel.legs)
        for place in range(2, stop - max(_KEPT_BYTES // max(core, 1), _KEPT_SEARCHES)):
            self._landmarks[place] = None
