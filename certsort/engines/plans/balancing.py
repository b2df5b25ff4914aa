"""A local search for the lanes that many sources share, among those that the LP leaves in doubt.

A commodity that the shared lanes leave unserved takes a lane of its own at its source. So a swap at a hub relieves some
sources and burdens others, which a search that serves one commodity at a time cannot weigh. Here each lane has a score
for each source. A move relieves an overloaded source by the swap that costs least, and sources that stay overloaded
get dearer.
"""

from typing import NamedTuple

import numpy as np

from certsort.engines.corridors import Corridors, Layout
from certsort.engines.drivers.native import Ints, Kernel, Longs, Reals, draw
from certsort.engines.plans.serving import (
    MOVES,
    WORK,
    State,
    flip,
    held_lanes,
    is_held,
    new_state,
    rescore,
    sort_points,
)

CELLS = 20_000_000  # scores, at most
DOUBT = 0.01  # a lane whose value is nearer than this to 0 or 1 stays as it is
UNIT, RISE = 100, 10  # a typical price and the first penalty; what a penalty gains when no move helps
TRIES = 300  # swaps that are weighed for one move
TENURE = 2  # moves for which a lane stays as it is
STRIDE = 1_000_003  # a prime, to visit the lanes out of order


class Scales(NamedTuple):
    doubtful: Ints  # lanes, in order
    first_doubtful: Ints  # by facility
    column: Ints  # by facility, or -1 if it is no source
    over: Longs  # by source, as are the next three: the lanes that it has too many
    price: Longs  # of a sort point, by the LP
    penalty: Longs  # for each lane too many
    trial: Longs  # `over`, after the move that is being weighed
    move: Longs  # the best so far: its cost, and the two lanes that it flips, or -1


class Balancing:
    def __init__(self, corridors: Corridors, values: Reals, prices: Reals, target: int, seed: int = 0) -> None:
        """Start from the LP's lanes and its prices of sort points."""
        self.corridors, at = corridors, corridors.layout
        self._direct = corridors.direct_lanes()
        sources, column = np.unique(corridors.sources(), return_inverse=True)
        shared = np.ones(len(values), bool)
        shared[self._direct] = np.diff(at.first_use)[self._direct] > np.diff(at.first_corridor)
        doubt = np.minimum(values, 1 - values) * shared
        doubtful = np.sort(np.argsort(-doubt)[: min(int((doubt > DOUBT).sum()), CELLS // len(sources))])
        row = np.full(len(values), (len(doubtful) + 1) * len(sources), np.int32)  # the first row stays empty
        row[doubtful] = (1 + np.arange(len(doubtful))) * len(sources)
        most, weights = sort_points(corridors, target), np.ones(len(column), np.int64)
        start = _likeliest(at, values * shared, most)
        self.state = state = new_state(corridors, start, weights, row, column.astype(np.int32), seed)
        state.most[:] = most
        columns = np.full(len(most), -1, np.int32)
        columns[sources] = np.arange(len(sources))
        price = prices[sources] / max(prices[sources].max(), 1e-30)
        price /= max(price @ price / max(price.sum(), 1e-30), 1e-30)
        self.scales = Scales(
            doubtful.astype(np.int32),
            np.searchsorted(doubtful, at.first_lane).astype(np.int32),
            columns,
            np.bincount(column[state.place >= 0], minlength=len(sources)) + (state.used - most)[sources],
            (UNIT * price).astype(np.int64),
            np.full(len(sources), UNIT, np.int64),
            np.zeros(len(sources), np.int64),
            np.zeros(3, np.int64),
        )

    @property
    def work(self) -> int:
        return int(self.state.counters[WORK])

    def advance(self, work: int) -> bool:
        """Go on for so much work. Say whether the lanes now meet the target."""
        scales = self.scales
        return bool(BALANCE(self.corridors.layout, self.state, scales, len(scales.over), len(scales.doubtful), work))

    def lanes(self) -> Longs:
        held = np.zeros(len(self.state.rank), bool)
        held[held_lanes(self.corridors.layout, self.state)] = held[self._direct[self.state.place >= 0]] = True
        return np.flatnonzero(held)


def _likeliest(at: Layout, values: Reals, most: Ints) -> Longs:
    """At each facility, the lanes of most value: as many as their values add up to, within its sort points."""
    likely = np.flatnonzero(values > DOUBT)
    likely = likely[np.lexsort((-values[likely], at.tail[likely]))]
    tails = at.tail[likely]
    room = np.minimum(most, np.rint(np.bincount(tails, values[likely], len(most))))
    return likely[np.arange(len(likely)) - np.searchsorted(tails, tails) < room[tails]]


def _cost(state: State, scales: Scales, sources: int, closing: int) -> int:
    """Of the trial's loads, once the lane with this row is closed."""
    cost = 0
    for source in range(sources):
        over = scales.trial[source] + state.score[closing + source]
        cost += scales.price[source] * over + scales.penalty[source] * max(over, 0) * (over + 1) // 2
    state.counters[WORK] += 1 + sources // 16
    return cost


def _offer(scales: Scales, cost: int, lane: int, other: int) -> None:
    if cost < scales.move[0]:
        scales.move[0], scales.move[1], scales.move[2] = cost, lane, other


def _weigh(at: Layout, state: State, scales: Scales, sources: int, needy: int, lane: int) -> int:
    """Offer the moves that flip this lane to relieve the needy source. Return how many of them are swaps."""
    tail, held, gain = at.tail[lane], is_held(at, state, lane), state.score[state.row[lane] + needy]
    own, sign = scales.column[tail], 1 if held else -1
    helps = (own == needy and gain == 0) if held else gain > 0
    if not helps or state.counters[MOVES] - state.moved[lane] <= TENURE:
        return 0
    for source in range(sources):
        scales.trial[source] = scales.over[source] + sign * state.score[state.row[lane] + source]
    if own >= 0:
        scales.trial[own] -= sign
    if held or state.used[tail] < state.most[tail]:
        _offer(scales, _cost(state, scales, sources, 0), lane, -1)
    if held:
        return 0
    if own >= 0:
        scales.trial[own] -= 1
    swaps = 0
    for entry in range(scales.first_doubtful[tail], scales.first_doubtful[tail + 1]):
        other = scales.doubtful[entry]
        is_free = is_held(at, state, other) and state.counters[MOVES] - state.moved[other] > TENURE
        if is_free and state.score[state.row[other] + needy] < gain:
            _offer(scales, _cost(state, scales, sources, state.row[other]), lane, other)
            swaps += 1
    return swaps


def _change(at: Layout, state: State, scales: Scales, lane: int) -> None:
    if scales.column[at.tail[lane]] >= 0:
        scales.over[scales.column[at.tail[lane]]] += -1 if is_held(at, state, lane) else 1
    for entry in range(flip(at, state, lane)):
        commodity = state.stale[entry]
        scales.over[state.column[commodity]] += (state.through[commodity] == 0) - (state.place[commodity] >= 0)
        rescore(at, state, commodity)


def _balance(at: Layout, state: State, scales: Scales, sources: int, lanes: int, work: int) -> int:
    until = state.counters[WORK] + work
    while True:
        needy = overloaded = 0
        for source in range(sources):
            scales.trial[source] = scales.over[source]
            if scales.over[source] > 0:
                overloaded += 1
                needy = source if draw(state.seed) % overloaded == 0 else needy
        if not overloaded or state.counters[WORK] > until:
            return 0 if overloaded else 1
        state.counters[MOVES] += 1
        now = _cost(state, scales, sources, 0)
        scales.move[0], offset, turn, swaps = now + 1, draw(state.seed), 0, 0
        while turn < lanes and swaps <= TRIES:
            swaps += _weigh(at, state, scales, sources, needy, scales.doubtful[(offset + turn * STRIDE) % lanes])
            turn += 1
        state.counters[WORK] += turn + sources // 4 + 1
        for source in range(sources if scales.move[0] >= now else 0):
            if scales.over[source] > 0:
                scales.penalty[source] += RISE
            elif state.counters[MOVES] % 16 == 0:
                scales.penalty[source] -= (scales.penalty[source] - UNIT) // 20
        for side in range(1, 3):
            if scales.move[0] <= now and scales.move[side] >= 0:
                _change(at, state, scales, scales.move[side])


BALANCE = Kernel(_balance)
