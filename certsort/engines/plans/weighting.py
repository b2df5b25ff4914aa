"""A local search for plans that keeps within the sort points, and swaps one lane at a time to serve more.

A move takes an unserved commodity, opens the best of the lanes that would serve it, and closes the lane at that
facility that is missed least. A commodity that stays unserved gains weight, until serving it is worth a loss elsewhere.
"""

import numpy as np

from certsort.engines.corridors import Corridors, Layout
from certsort.engines.drivers.native import Ints, Kernel, Longs, Reals, draw
from certsort.engines.plans.serving import (
    MOVES,
    UNSERVED,
    WORK,
    State,
    credit,
    flip,
    held_lanes,
    new_state,
    rescore,
    sort_points,
)

TENURE = 2  # moves, at least, for which a lane stays closed


class Weighting:
    def __init__(self, corridors: Corridors, start: Ints | Longs, weights: Reals | None = None, seed: int = 0) -> None:
        """Start from these lanes, and from these weights of the commodities."""
        self.corridors, column = corridors, np.zeros(len(corridors.commodities), np.int32)
        whole = 1 + (column if weights is None else weights).astype(np.int64)
        self.state = new_state(
            corridors, start, whole, np.arange(len(corridors.layout.tail), dtype=np.int32), column, seed
        )

    @property
    def work(self) -> int:
        return int(self.state.counters[WORK])

    def aim(self, target: int) -> None:
        self.state.most[:] = sort_points(self.corridors, target)

    def advance(self, work: int) -> bool:
        """Go on for so much work. Say whether the lanes now meet the target."""
        return bool(ADVANCE(self.corridors.layout, self.state, len(self.state.most), work))

    def lanes(self) -> Longs:
        return held_lanes(self.corridors.layout, self.state)


def _least_missed(at: Layout, state: State, facility: int) -> int:
    """The lane to close there: of least score, and then the oldest. One that was just opened is the last resort."""
    best, least = -1, 0
    for entry in range(at.first_lane[facility], at.first_lane[facility] + state.used[facility]):
        lane = state.order[entry]
        age = state.counters[MOVES] - state.moved[lane]
        loss = state.score[lane] + (0 if age > 1 else 1 << 50 if age else 1 << 51)
        if best < 0 or loss < least or (loss == least and state.moved[lane] < state.moved[best]):
            best, least = lane, loss
    state.counters[WORK] += 1 + state.used[facility] // 4
    return best


def _best_opening(at: Layout, state: State, commodity: int) -> int:
    """Of the lanes that would serve the commodity, the one that gains most over what its facility must give up."""
    best, most, facility, loss = -1, 0, -1, 0
    tenure = TENURE + draw(state.seed) % 3
    for entry in range(state.first_scored[commodity], state.first_scored[commodity] + state.count_scored[commodity]):
        lane = state.scored[entry]
        if state.most[at.tail[lane]] == 0 or state.counters[MOVES] - state.moved[lane] <= tenure:
            continue
        if at.tail[lane] != facility:
            facility = at.tail[lane]
            loss = (
                state.score[_least_missed(at, state, facility)] if state.used[facility] >= state.most[facility] else 0
            )
        gain = state.score[lane] - loss
        if best < 0 or gain > most or (gain == most and state.moved[lane] < state.moved[best]):
            best, most = lane, gain
    if most <= 0:
        state.weight[commodity] += 1
        credit(state, commodity, 1)
    return best


def _advance(at: Layout, state: State, facilities: int, work: int) -> int:
    until, facility, checked = state.counters[WORK] + work, 0, 0
    while True:
        if checked < facilities and state.counters[WORK] > until:
            return 0
        if state.used[facility] > state.most[facility]:
            lane = _least_missed(at, state, facility)
        elif checked < facilities:  # the target may have changed
            facility, checked = checked, checked + 1
            continue
        elif state.counters[UNSERVED] == 0 or state.counters[WORK] > until:
            return 1 if state.counters[UNSERVED] == 0 else 0
        else:
            state.counters[MOVES] += 1
            state.counters[WORK] += 5
            lane = _best_opening(at, state, state.unserved[draw(state.seed) % state.counters[UNSERVED]])
            if lane < 0:
                continue
            facility = at.tail[lane]
        for entry in range(flip(at, state, lane)):
            rescore(at, state, state.stale[entry])


ADVANCE = Kernel(_advance)
