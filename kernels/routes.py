"""Costs inside an edge, where each client takes the shortest of a few routes.

A route leaves the edge by one of its ends, or by one each way on a round trip, or does not use the
site at all, because an existing facility serves the client. Its length is a straight line in the
fraction, so a client's distance is concave. At 0 and at 1 it is the limit from inside the edge.
"""

from typing import NamedTuple

import numpy as np

from ._jit import Floats, Ints, kernel, step
from .envelopes import appended, raise_envelope
from .levels import Polylines
from .pieces import ROUNDING, add_tents
from .sorting import sort_pairs
from .sums import Clients, two_sum

REACH = 1e-12
"""A distance within this share of the radius is covered."""


class Routes(NamedTuple):
    """Route r is ``beyond[r, client]`` long, plus a share that runs straight between its ends."""

    ends: Floats
    """(routes, 2): that share at the fractions 0 and 1. Finite."""
    beyond: Floats
    """(routes, clients). Infinite where the route does not lead to the client."""


@step
def _shortest(routes: Routes, client: int, t: Floats, y: Floats, bends: Floats) -> int:
    """Write a client's distance as vertices, with the fall in slope at each, and count them."""
    ends, beyond = routes
    first, last = np.inf, np.inf
    for r in range(len(ends)):
        first = min(first, beyond[r, client] + ends[r, 0])
        last = min(last, beyond[r, client] + ends[r, 1])
    noise = ROUNDING * max(first, last)
    start, end, slope = first, np.inf, 0.0
    for r in range(len(ends)):
        if beyond[r, client] + ends[r, 0] <= first + noise and beyond[r, client] + ends[r, 1] < end:
            end, slope = beyond[r, client] + ends[r, 1], ends[r, 1] - ends[r, 0]
    t[0], y[0], size = 0.0, first, 1
    while end > last + noise:
        soonest, taken = np.inf, -1
        for r in range(len(ends)):
            behind = max(beyond[r, client] + ends[r, 0] - start, 0.0)
            ahead = end - (beyond[r, client] + ends[r, 1])
            if (
                ahead > 0.0
                and ends[r, 1] - ends[r, 0] < slope
                and behind / (behind + ahead) < soonest
            ):
                soonest, taken = behind / (behind + ahead), r
        if taken < 0:
            break
        t[size], bends[size] = max(soonest, t[size - 1]), slope - (ends[taken, 1] - ends[taken, 0])
        y[size] = (1.0 - t[size]) * start + t[size] * end
        start, end = beyond[taken, client] + ends[taken, 0], beyond[taken, client] + ends[taken, 1]
        slope, size = ends[taken, 1] - ends[taken, 0], size + 1
    t[size], y[size] = 1.0, last
    return size + 1


@kernel
def distances_along(routes: Routes) -> Floats:
    """Return t and y, each (vertices, clients), of all the distances. The last vertex repeats."""
    most, n = len(routes.ends) + 1, routes.beyond.shape[1]
    found, t, y, bends = np.empty((2, most, n)), np.empty(most), np.empty(most), np.empty(most)
    for client in range(n):
        last = _shortest(routes, client, t, y, bends) - 1
        for k in range(most):
            found[0, k, client], found[1, k, client] = t[min(k, last)], y[min(k, last)]
    return found


def median_along(
    routes: Routes, clients: Clients, distances: Floats, costs: Floats
) -> tuple[Floats, Floats]:
    """Return the fractions at which some client changes its route, and the median costs there.

    ``distances`` (2, clients) and ``costs`` (2, scenarios) are those of the edge's end nodes. Every
    client needs a finite route. Weights are read only where a distance jumps or bends.
    """
    fractions = np.empty(routes.beyond.size + 2)
    found = _median_along(routes, clients, distances, costs, fractions)
    return fractions[: len(found)].copy(), found


@kernel
def _median_along(
    routes: Routes, clients: Clients, distances: Floats, costs: Floats, fractions: Floats
) -> Floats:
    q, room, most = costs.shape[1], routes.beyond.size, len(routes.ends) + 1
    t, y, bends = np.empty(most), np.empty(most), np.empty(most)
    peaks, order, rows = np.empty(room), np.empty(room, np.int64), np.empty(room, np.int64)
    falls, heights = np.empty(room), np.empty(room)
    limits, lost = costs.copy(), np.zeros((2, q))
    count = room * 0  # for a literal 0, Numba would compile sort_pairs a second time
    for client in range(clients.rows.size):
        size, row = _shortest(routes, client, t, y, bends), clients.rows[client]
        for end in range(2):
            jump = y[end * (size - 1)] - distances[end, client]
            if jump > ROUNDING * distances[end, client]:
                for s in range(q):
                    limits[end, s], error = two_sum(limits[end, s], jump * clients.weights[row, s])
                    lost[end, s] += error
        for k in range(1, size - 1):
            peaks[count], order[count], rows[count] = t[k], count, row
            falls[count], heights[count] = bends[k], y[k]
            count += 1
    for end in range(2):
        for s in range(q):
            limits[end, s] += lost[end, s]
    sort_pairs(peaks, order, count)

    point_of = np.empty(count, np.int64)
    fractions[0], last = 0.0, 0
    for i in range(count):
        if (
            last == 0
            or (peaks[i] - fractions[last]) * falls[order[i]] > ROUNDING * heights[order[i]]
        ):
            last += 1
            fractions[last] = peaks[i]
        point_of[i] = last
    fractions[last + 1] = 1.0
    masses = np.zeros((last + 2, q))
    for i in range(count):
        point, row, fall = point_of[i], rows[order[i]], falls[order[i]]
        for s in range(q):
            masses[point, s] += fall * clients.weights[row, s]
    return add_tents(limits, fractions, masses, 1.0)


def center_along(routes: Routes, clients: Clients) -> Polylines:
    """Return each scenario's largest weighted distance. Every client needs a finite route.

    Most clients stay below the lowest point of another and are passed over, so this takes
    O(clients * q) in practice.
    """
    starts = np.zeros(clients.weights.shape[1] + 1, np.int64)
    t, y = _center_along(routes, clients, starts)[:, : starts[-1]]
    return Polylines(starts, t, y)


@kernel
def _center_along(routes: Routes, clients: Clients, starts: Ints) -> Floats:
    q, most = clients.weights.shape[1], len(routes.ends) + 1
    t, y, bends, weighted = np.empty(most), np.empty(most), np.empty(most), np.empty(most)
    floor, farthest = np.zeros(q), np.empty(clients.rows.size)
    (ends, beyond), weights = routes, clients.weights
    for client in range(clients.rows.size):
        nearest, at_most, row = np.inf, np.inf, clients.rows[client]
        for r in range(len(ends)):
            nearest = min(nearest, beyond[r, client] + min(ends[r, 0], ends[r, 1]))
            at_most = min(at_most, beyond[r, client] + max(ends[r, 0], ends[r, 1]))
        farthest[client] = at_most
        for s in range(q):
            floor[s] = max(floor[s], weights[row, s] * nearest)
    envelopes = [np.empty((2, 2)) for _ in range(q)]
    for s in range(q):
        envelopes[s][0, 0], envelopes[s][0, 1] = 0.0, 1.0
        envelopes[s][1, 0] = envelopes[s][1, 1] = floor[s]

    for client in range(clients.rows.size):
        row, size = clients.rows[client], 0
        for s in range(q):
            weight = weights[row, s]
            if weight * farthest[client] > floor[s]:
                size = size or _shortest(routes, client, t, y, bends)
                for k in range(size):
                    weighted[k] = weight * y[k]
                envelopes[s] = raise_envelope(envelopes[s], t[:size], weighted[:size], 0.0)

    found = np.empty((2, 2 * q))
    for s in range(q):
        found = appended(found, starts[s], envelopes[s])
        starts[s + 1] = starts[s] + envelopes[s].shape[1]
    return found


def coverage_along(
    routes: Routes, radius: float, clients: Clients, masses: Floats
) -> tuple[Floats, Floats]:
    """Return the fractions at which the uncovered demand steps, and that demand.

    Its even rows hold between the steps, and its odd rows at them. ``masses`` is `cell_masses`.
    Weights are read only in cells that the edge covers in part.
    """
    steps = np.empty(2 * len(clients.rows))
    found = _coverage_along(routes, radius, clients, masses, steps)
    return steps[: len(found) // 2].copy(), found


@step
def _uncovered(routes: Routes, radius: float, client: int, span: Floats, slack: Floats) -> bool:
    """Write the open interval on which all routes are too long, and say whether there is one.

    ``slack`` is how far each of its ends would move for a radius that is larger by REACH.
    """
    ends, beyond = routes
    loose = radius * (1.0 + REACH)
    span[0], span[1], slack[0], slack[1] = 0.0, 1.0, 0.0, 0.0
    for r in range(len(ends)):
        first, last = beyond[r, client] + ends[r, 0], beyond[r, client] + ends[r, 1]
        if max(first, last) <= loose:
            return False
        if first <= loose and (radius - first) / (last - first) > span[0]:
            span[0], slack[0] = (radius - first) / (last - first), (loose - radius) / (last - first)
        if last <= loose and (first - radius) / (first - last) < span[1]:
            span[1], slack[1] = (first - radius) / (first - last), (loose - radius) / (first - last)
    return bool(span[1] - span[0] > slack[0] + slack[1])


@step
def _count_in(sums: Floats, weights: Floats, sign: float) -> None:
    """Add or take off a client. The rows are the sum, its rounding, and the number of terms."""
    for s in range(weights.size):
        sums[0, s], error = two_sum(sums[0, s], sign * weights[s])
        sums[1, s] += error
        sums[2, s] += sign * (weights[s] > 0.0)


@step
def _total(sums: Floats, row: Floats) -> None:
    for s in range(row.size):
        row[s] = sums[0, s] + sums[1, s] if sums[2, s] else 0.0


@kernel
def _coverage_along(
    routes: Routes, radius: float, clients: Clients, masses: Floats, steps: Floats
) -> Floats:
    n, q = clients.rows.size, masses.shape[1]
    waiting, counted, finished = 0, 1, 2
    state, sums = np.zeros(n, np.uint8), np.zeros((3, q))
    span, slack, slacks = np.empty(2), np.empty(2), np.empty(2 * n)
    events = np.empty(2 * n, np.int64)  # 2 * client where it is lost, and 1 more where regained
    count = n * 0  # for a literal 0, Numba would compile sort_pairs a second time
    for cell in range(len(masses)):
        first, stop = clients.cell_starts[cell], clients.cell_starts[cell + 1]
        lost = 0
        for client in range(first, stop):
            if _uncovered(routes, radius, client, span, slack):
                if span[0] <= slack[0]:
                    state[client], lost = counted, lost + 1
                for end in range(2):
                    if slack[end] < span[end] < 1.0 - slack[end]:
                        steps[count], events[count] = span[end], 2 * client + end
                        slacks[2 * client + end], count = slack[end], count + 1
        if lost == stop - first and not (count and events[count - 1] >= 2 * first):
            _count_in(sums, masses[cell], 1.0)
            continue
        for client in range(first, stop):
            if state[client] == counted:
                _count_in(sums, clients.weights[clients.rows[client]], 1.0)
    sort_pairs(steps, events, count)

    found, size, first = np.empty((2 * count + 1, q)), 0, 0
    _total(sums, found[0])
    while first < count:
        stop = first + 1
        while stop < count and (
            steps[stop] - steps[first] <= slacks[events[first]] + slacks[events[stop]]
        ):
            stop += 1
        for regained in (1, 0):  # the step itself is covered from both sides
            for event in events[first:stop]:
                client = event // 2
                if event % 2 == regained:
                    if state[client] == (counted if regained else waiting):
                        _count_in(sums, clients.weights[clients.rows[client]], 1.0 - 2 * regained)
                    state[client] = max(state[client], finished if regained else counted)
            _total(sums, found[2 * size + 2 - regained])
        steps[size], size, first = steps[first], size + 1, stop
    return found[: 2 * size + 1]
