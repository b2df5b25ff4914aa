"""What the local searches keep up to date as lanes open and close: who is served, and which lanes decide that.

A lane's score is the weight of the commodities that it alone serves if it is held, or that it would serve if not.
"""

from typing import NamedTuple

import numpy as np

from certsort.engines.bounds.duals import ORDINARY
from certsort.engines.corridors import Corridors, Layout
from certsort.engines.drivers.native import Ints, Kernel, Longs, lowest

UNSERVED, MOVES, STAMP, WORK = range(4)  # the counters; a unit of work is about ten nanoseconds


class State(NamedTuple):
    most: Ints  # by facility: its sort points
    used: Ints  # by facility
    order: Ints  # the lanes of each facility, those that it holds first
    rank: Ints  # by lane: where it is in that order
    score: Longs  # at a lane's row plus a commodity's column
    row: Ints  # by lane
    column: Ints  # by commodity
    moved: Longs  # by lane: the move that last opened or closed it
    mark: Longs  # by lane: a stamp
    out: Longs  # by stop: the places to which it holds a lane
    reached: Longs  # by corridor: the places that a parcel can get to
    through: Ints  # by commodity: how many of its corridors lead through
    weight: Longs  # by commodity
    first_scored: Ints  # by commodity
    count_scored: Ints
    scored: Ints  # the lanes whose score includes a commodity's weight
    unserved: Ints
    place: Ints  # by commodity: where it is among the unserved, or -1
    stale: Ints  # the commodities whose lanes must be scored again
    is_stale: Ints
    step: Longs  # by place: scratch for one witness
    seed: Longs
    counters: Longs


def new_state(corridors: Corridors, start: Ints | Longs, weights: Longs, row: Ints, column: Ints, seed: int) -> State:
    """The state in which the lanes of `start` are held."""
    at = corridors.layout
    commodities, lanes = len(corridors.commodities), len(at.tail)
    first_scored = np.append(0, np.cumsum(np.minimum(corridors.lane_counts(), lanes))).astype(np.int32)
    state = State(
        most=np.zeros(len(corridors.names), np.int32),
        used=np.zeros(len(corridors.names), np.int32),
        order=np.arange(lanes, dtype=np.int32),
        rank=np.arange(lanes, dtype=np.int32),
        score=np.zeros(row.max() + column.max() + 1, np.int64),
        row=row,
        column=column,
        moved=np.full(lanes, -100, np.int64),
        mark=np.zeros(lanes, np.int64),
        out=np.zeros(len(at.facility), np.int64),
        reached=np.ones(len(at.owner), np.int64),
        through=np.zeros(commodities, np.int32),
        weight=weights,
        first_scored=first_scored,
        count_scored=np.zeros(commodities, np.int32),
        scored=np.empty(first_scored[-1], np.int32),
        unserved=np.zeros(commodities, np.int32),
        place=np.full(commodities, -1, np.int32),
        stale=np.zeros(commodities, np.int32),
        is_stale=np.zeros(commodities, np.int32),
        step=np.zeros(128, np.int64),
        seed=np.array([seed * 7919 + 12345], np.int64),
        counters=np.zeros(4, np.int64),
    )
    wanted = np.zeros(lanes, np.int32)
    wanted[start] = 1
    HOLD(at, state, wanted, lanes, commodities)
    return state


def sort_points(corridors: Corridors, target: int) -> Ints:
    """Those of each facility, as far as it has lanes for them."""
    capacity, lanes = corridors.capacity, np.diff(corridors.layout.first_lane)
    return np.minimum(np.where(capacity == ORDINARY, min(target, len(capacity)), capacity), lanes).astype(np.int32)


def held_lanes(at: Layout, state: State) -> Longs:
    return np.flatnonzero(state.rank < (at.first_lane[:-1] + state.used)[at.tail])


def is_held(at: Layout, state: State, lane: int) -> bool:
    held: bool = state.rank[lane] < at.first_lane[at.tail[lane]] + state.used[at.tail[lane]]
    return held


def _spread(state: State, first: int, reached: int, fresh: int) -> int:
    """The places in reach, if those that are fresh have not been followed yet."""
    while fresh:
        more = state.out[first + lowest(fresh)] & ~reached
        reached |= more
        fresh = fresh & (fresh - 1) | more
    return reached


def flip(at: Layout, state: State, lane: int) -> int:
    """Open or close a lane. Return the number of commodities that are now stale."""
    tail = at.tail[lane]
    opens = not is_held(at, state, lane)
    edge = at.first_lane[tail] + state.used[tail] - (0 if opens else 1)
    other = state.order[edge]
    state.order[state.rank[lane]], state.rank[other] = other, state.rank[lane]
    state.order[edge], state.rank[lane] = lane, edge
    state.used[tail] += 1 if opens else -1
    state.moved[lane] = state.counters[MOVES]
    state.counters[WORK] += at.first_use[lane + 1] - at.first_use[lane]
    stale = 0
    for use in range(at.first_use[lane], at.first_use[lane + 1]):
        corridor, start, end = at.uses[use] >> 12, at.uses[use] >> 6 & 63, 1 << (at.uses[use] & 63)
        first, commodity = at.first_stop[corridor], at.owner[corridor]
        state.out[first + start] ^= end
        matters = state.place[commodity] >= 0
        before = state.reached[corridor]
        if before >> start & 1:
            last = at.first_stop[corridor + 1] - first - 1
            after = _spread(state, first, before | end, end & ~before) if opens else _spread(state, first, 1, 1)
            state.reached[corridor] = after
            state.through[commodity] += (after >> last) - (before >> last)
            if (before | after) >> last and (state.count_scored[commodity] > 0 or not opens):
                matters = True
        if matters and not state.is_stale[commodity]:
            state.is_stale[commodity], state.stale[stale] = 1, commodity
            stale += 1
    return stale


def _mark_bridges(at: Layout, state: State, corridor: int, known: int, into: int) -> int:
    """Stamp the lanes that every way through the corridor takes, and list them from `into` on.

    If `known` is a stamp, only lanes that bear it count. Return how many there are.
    """
    first = at.first_stop[corridor]
    last = at.first_stop[corridor + 1] - first - 1
    seen = fresh = 1
    while not seen >> last:
        here = lowest(fresh)
        more = state.out[first + here] & ~seen
        seen |= more
        fresh = fresh & (fresh - 1) | more
        while more:
            state.step[64 + lowest(more)] = here
            more &= more - 1
    here, ahead = last, 0
    while here:
        ahead |= 1 << here
        state.step[state.step[64 + here]] = here
        here = state.step[64 + here]
    # A lane of that witness is a bridge unless something before it leads, off the witness, to a place beyond it.
    seen = count = 0
    while here != last:
        onward = state.step[here]
        fresh = state.out[first + here] & ~(1 << onward) & ~seen
        seen |= fresh | 1 << here
        fresh &= ~ahead
        while fresh:
            more = state.out[first + lowest(fresh)] & ~seen
            seen |= more
            fresh = fresh & (fresh - 1) | more & ~ahead
        lane = at.lane_at[at.row[first + here] + onward]
        if not seen & ahead and (known == 0 or state.mark[lane] == known):
            state.mark[lane], state.scored[into + count] = state.counters[STAMP], lane
            count += 1
        ahead &= ~(1 << onward)
        here = onward
    state.counters[WORK] += 4 + last
    return count


def _mark_openings(at: Layout, state: State, corridor: int, into: int) -> int:
    """Stamp the lanes that would each lead through the corridor, and list the new ones from `into` on."""
    first = at.first_stop[corridor]
    last = at.first_stop[corridor + 1] - first - 1
    finishing, before = 1 << last, 0
    while finishing != before:
        before = finishing
        for place in range(last - 1, 0, -1):
            finishing |= (1 if state.out[first + place] & finishing else 0) << place
    count, starts = 0, state.reached[corridor]
    while starts:
        stop = first + lowest(starts)
        ends = at.allowed[stop] & finishing
        while ends:
            lane = at.lane_at[at.row[stop] + lowest(ends)]
            if state.mark[lane] != state.counters[STAMP]:
                state.mark[lane], state.scored[into + count] = state.counters[STAMP], lane
                count += 1
            ends &= ends - 1
        starts &= starts - 1
    state.counters[WORK] += last + count
    return count


def credit(state: State, commodity: int, weight: int) -> None:
    for entry in range(state.first_scored[commodity], state.first_scored[commodity] + state.count_scored[commodity]):
        state.score[state.row[state.scored[entry]] + state.column[commodity]] += weight


def rescore(at: Layout, state: State, commodity: int) -> None:
    credit(state, commodity, -state.weight[commodity])
    into, left, place = state.first_scored[commodity], state.through[commodity], state.place[commodity]
    count = known = 0
    if left:
        corridor = at.first_corridor[commodity]
        while left:
            if state.reached[corridor] >> at.first_stop[corridor + 1] - at.first_stop[corridor] - 1:
                state.counters[STAMP] += 1
                count, known = _mark_bridges(at, state, corridor, known, into), state.counters[STAMP]
                left = left - 1 if count else 0
            corridor += 1
        if place >= 0:
            state.counters[UNSERVED] -= 1
            other = state.unserved[state.counters[UNSERVED]]
            state.unserved[place], state.place[other] = other, place
            state.place[commodity] = -1
    else:
        state.counters[STAMP] += 1
        for corridor in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
            count += _mark_openings(at, state, corridor, into + count)
        if place < 0:
            state.unserved[state.counters[UNSERVED]], state.place[commodity] = commodity, state.counters[UNSERVED]
            state.counters[UNSERVED] += 1
    state.count_scored[commodity], state.is_stale[commodity] = count, 0
    credit(state, commodity, state.weight[commodity])


def _hold(at: Layout, state: State, wanted: Ints, lanes: int, commodities: int) -> int:
    for lane in range(lanes):
        if is_held(at, state, lane) != (wanted[lane] == 1):
            flip(at, state, lane)
    for commodity in range(commodities):
        rescore(at, state, commodity)
    return 0


HOLD = Kernel(_hold)
