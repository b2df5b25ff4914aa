"""A pool of blockers for the first-order method: those that its lanes violate come in, and idle ones go.

To find one, send flow along a commodity's witnesses until each has a full lane. If the flow falls short of 1, the full
lanes are a blocker. Lanes are then left out of it, the dearest first, for as long as it still blocks.
"""

import copy
from typing import NamedTuple, Self

import numpy as np

from certsort.engines.corridors import Corridors, Layout
from certsort.engines.drivers.native import Ints, Kernel, Longs, Reals, lowest
from certsort.proofs.refutations import Blocker

SMALL = 1e-4  # a lane of less value counts as closed
ROWS, CURSOR = range(2)  # the counters


class Rows(NamedTuple):
    first: Ints  # by row, and one more
    lanes: Ints
    commodity: Ints  # by row, as are the next three
    cut: Longs  # the places inside the cut, or none if the commodity has several corridors
    key: Longs  # a hash of the lanes
    dual: Reals
    table: Longs  # the keys, hashed
    counters: Longs


class Scratch(NamedTuple):
    salt: Longs  # by lane, as are the next four
    seen: Longs  # a stamp: `left` is the present commodity's
    left: Reals  # what the flow leaves of its value
    chosen: Longs  # a stamp: it is in the blocker
    latest: Ints  # its last entry in `use`
    out: Longs  # by stop: the places to which its lanes are open
    reached: Longs  # by corridor
    finishing: Longs  # by corridor: the places from which the destination is in reach
    use: Longs  # the uses of the blocker's lanes, as in Layout
    earlier: Ints  # by entry in `use`: the one before it of the same lane
    blocker: Ints
    parent: Longs  # by place
    stamp: Longs  # the latest


class Pool:
    def __init__(self, corridors: Corridors) -> None:
        self.corridors, at = corridors, corridors.layout
        lanes = len(at.tail)
        self.widest = int(corridors.lane_counts().max())
        self.rows = _empty(1 << 10, 1 << 13)
        self._scratch = Scratch(
            _salt(lanes),
            np.zeros(lanes, np.int64),
            np.zeros(lanes),
            np.zeros(lanes, np.int64),
            np.zeros(lanes, np.int32),
            np.zeros(len(at.facility), np.int64),
            np.zeros(len(at.owner), np.int64),
            np.zeros(len(at.owner), np.int64),
            np.zeros(self.widest, np.int64),
            np.zeros(self.widest, np.int32),
            np.zeros(self.widest, np.int32),
            np.zeros(64, np.int64),
            np.zeros(1, np.int64),
        )

    def __len__(self) -> int:
        return int(self.rows.counters[ROWS])

    def copy(self) -> Self:
        other = copy.copy(self)
        other.rows = Rows._make(array.copy() for array in self.rows)
        return other

    def blockers(self, chosen: Longs) -> list[Blocker]:
        corridors, rows, at = self.corridors, self.rows, self.corridors.layout
        found = []
        for row, number, cut in zip(chosen.tolist(), rows.commodity[chosen].tolist(), rows.cut[chosen].tolist()):
            commodity = corridors.commodities[number]
            if not cut:
                lanes = corridors.named(rows.lanes[rows.first[row] : rows.first[row + 1]])
                found.append(Blocker(commodity, lanes=tuple(lanes)))
                continue
            if not (stops := commodity.route):
                first, end = at.first_stop[at.first_corridor[number] :][:2]
                stops = tuple([corridors.names[facility] for facility in at.facility[first:end].tolist()])
            found.append(Blocker(commodity, tuple([stop for place, stop in enumerate(stops) if cut >> place & 1])))
        return found

    def renew(self, values: Reals, commodities: Ints, spare: float, enough: float) -> None:
        """Drop the rows that have no dual and value to spare. Add blockers whose value is less than enough."""
        PURGE(self.rows, len(self.rows.table), values, spare)
        self.rows.counters[CURSOR] = 0
        while True:
            rows = self.rows
            room = len(rows.key), len(rows.lanes) - 2 * self.widest
            if SEPARATE(
                self.corridors.layout, rows, self._scratch, values, commodities, len(commodities), enough, *room
            ):
                return
            full = len(self) + 2 >= room[0]
            self.rows = _empty(room[0] * (2 if full else 1), len(rows.lanes) * (1 if full else 2))
            for field, old in rows._asdict().items():
                getattr(self.rows, field)[: len(old)] = old
            PURGE(self.rows, len(self.rows.table), values, np.inf)


def _salt(count: int) -> Longs:
    """Numbers that look random, by SplitMix64."""
    salt = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        salt = (salt ^ salt >> np.uint64(shift)) * np.uint64(factor)
    return np.array((salt ^ salt >> np.uint64(31)) >> np.uint64(1), np.int64)


def _empty(rows: int, entries: int) -> Rows:
    return Rows(
        np.zeros(rows + 1, np.int32),
        np.zeros(entries, np.int32),
        np.zeros(rows, np.int32),
        np.zeros(rows, np.int64),
        np.zeros(rows, np.int64),
        np.zeros(rows),
        np.zeros(2 * rows, np.int64),
        np.zeros(2, np.int64),
    )


def _is_new(rows: Rows, slots: int, key: int) -> bool:
    slot = key >> 1 & slots - 1
    while rows.table[slot] and rows.table[slot] != key:
        slot = slot + 1 & slots - 1
    new: bool = rows.table[slot] == 0
    rows.table[slot] = key
    return new


def _purge(rows: Rows, slots: int, values: Reals, spare: float) -> int:
    for slot in range(slots):
        rows.table[slot] = 0
    kept = begin = 0
    for row in range(rows.counters[ROWS]):
        end, into, value = rows.first[row + 1], rows.first[kept], 0.0
        for entry in range(begin, end):
            value += values[rows.lanes[entry]]
            rows.lanes[into + entry - begin] = rows.lanes[entry]
        if rows.dual[row] > 0 or value < 1 + spare:
            _is_new(rows, slots, rows.key[row])
            rows.commodity[kept], rows.cut[kept] = rows.commodity[row], rows.cut[row]
            rows.key[kept], rows.dual[kept] = rows.key[row], rows.dual[row]
            kept += 1
            rows.first[kept] = into + end - begin
        begin = end
    rows.counters[ROWS] = kept
    return kept


def _fill(at: Layout, work: Scratch, values: Reals, corridor: int, stamp: int, wanted: float) -> float:
    """Send flow through the corridor, by the fewest lanes first, until it is blocked or carries what is wanted."""
    first = at.first_stop[corridor]
    last = at.first_stop[corridor + 1] - first - 1
    flow = 0.0
    while flow < wanted:
        seen, fresh, later = 1, 1, 0
        while fresh and not seen >> last:
            here = lowest(fresh)
            places = at.allowed[first + here] & ~seen
            while places:
                lane = at.lane_at[at.row[first + here] + lowest(places)]
                if values[lane] > SMALL and (work.seen[lane] != stamp or work.left[lane] > SMALL):
                    later |= places & -places
                    work.parent[lowest(places)] = here
                places &= places - 1
            seen |= later
            fresh &= fresh - 1
            if not fresh:
                fresh, later = later, 0
        if not seen >> last:
            break
        more, here = 1.0, last
        while here:
            lane = at.lane_at[at.row[first + work.parent[here]] + here]
            if work.seen[lane] != stamp:
                work.seen[lane], work.left[lane] = stamp, values[lane]
            more, here = min(more, work.left[lane]), work.parent[here]
        here = last
        while here:
            work.left[at.lane_at[at.row[first + work.parent[here]] + here]] -= more
            here = work.parent[here]
        flow += more
    return flow


def _settle(at: Layout, work: Scratch, corridor: int) -> None:
    """Follow the open lanes from both ends."""
    first = at.first_stop[corridor]
    last = at.first_stop[corridor + 1] - first - 1
    reached = fresh = 1
    while fresh:
        more = work.out[first + lowest(fresh)] & ~reached
        reached |= more
        fresh = fresh & (fresh - 1) | more
    finishing, before = 1 << last, 0
    while finishing != before:
        before = finishing
        for place in range(last - 1, 0, -1):
            finishing |= (1 if work.out[first + place] & finishing else 0) << place
    work.reached[corridor], work.finishing[corridor] = reached, finishing


def _choose(at: Layout, work: Scratch, values: Reals, commodity: int, filled: int, stamp: int, near: int) -> int:
    """List the full lanes that lie nearest to the source, or else to the destination. Return how many."""
    count = 0
    for corridor in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
        first, end = at.first_stop[corridor], at.first_stop[corridor + 1]
        for stop in range(first, end):
            places, work.out[stop] = at.allowed[stop], 0
            while places:
                lane = at.lane_at[at.row[stop] + lowest(places)]
                if values[lane] > SMALL and (work.seen[lane] != filled or work.left[lane] > SMALL):
                    work.out[stop] |= places & -places
                places &= places - 1
        _settle(at, work, corridor)
        inside = work.reached[corridor] if near else ~work.finishing[corridor]
        for stop in range(first, end):
            places = at.allowed[stop] & ~inside if inside >> stop - first & 1 else 0
            while places:
                lane = at.lane_at[at.row[stop] + lowest(places)]
                if work.chosen[lane] != stamp:
                    work.chosen[lane], work.latest[lane], work.blocker[count] = stamp, -1, lane
                    count += 1
                places &= places - 1
    return count


def _thin(at: Layout, work: Scratch, values: Reals, commodity: int, stamp: int, count: int) -> int:
    """Leave out the lanes that the blocker does not need. Return how many are left."""
    uses = 0
    for corridor in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
        first = at.first_stop[corridor]
        for stop in range(first, at.first_stop[corridor + 1]):
            places = work.out[stop] = at.allowed[stop]
            while places:
                lane = at.lane_at[at.row[stop] + lowest(places)]
                if work.chosen[lane] == stamp:
                    work.out[stop] ^= places & -places
                    work.use[uses] = corridor << 12 | (stop - first) << 6 | lowest(places)
                    work.earlier[uses], work.latest[lane] = work.latest[lane], uses
                    uses += 1
                places &= places - 1
        _settle(at, work, corridor)
    for entry in range(1, count):  # the dearest first; few have any value
        lane, place = work.blocker[entry], entry
        while place and values[lane] > SMALL and values[work.blocker[place - 1]] < values[lane]:
            work.blocker[place] = work.blocker[place - 1]
            place -= 1
        work.blocker[place] = lane
    kept = 0
    for entry in range(count):
        lane = work.blocker[entry]
        link = work.latest[lane]
        while link >= 0:
            use = work.use[link]
            if work.reached[use >> 12] >> (use >> 6 & 63) & work.finishing[use >> 12] >> (use & 63) & 1:
                break
            link = work.earlier[link]
        if link >= 0:
            work.blocker[kept] = lane
            kept += 1
            continue
        link = work.latest[lane]
        while link >= 0:
            use = work.use[link]
            work.out[at.first_stop[use >> 12] + (use >> 6 & 63)] |= 1 << (use & 63)
            _settle(at, work, use >> 12)
            link = work.earlier[link]
    return kept


def _separate(
    at: Layout, rows: Rows, work: Scratch, values: Reals, listed: Ints, count: int, enough: float, most: int, room: int
) -> int:
    """Go on through the listed commodities. Return 0 if there is no room for more rows."""
    while rows.counters[CURSOR] < count:
        if rows.counters[ROWS] + 2 >= most or rows.first[rows.counters[ROWS]] >= room:
            return 0
        commodity = listed[rows.counters[CURSOR]]
        rows.counters[CURSOR] += 1
        work.stamp[0] += 3
        filled, flow, first = work.stamp[0], 0.0, at.first_corridor[commodity]
        for corridor in range(first, at.first_corridor[commodity + 1]):
            flow += _fill(at, work, values, corridor, filled, enough - flow)
            if flow >= enough:
                break
        for near in range(2 if flow < enough else 0):
            size = _choose(at, work, values, commodity, filled, filled + near, near)
            cut = work.reached[first] if near else ~work.finishing[first]
            if at.first_corridor[commodity + 1] > first + 1:  # a cut of one corridor has no lane to spare
                cut, size = 0, _thin(at, work, values, commodity, filled + near, size)
            row, key, value = rows.counters[ROWS], 0, 0.0
            for entry in range(size):
                rows.lanes[rows.first[row] + entry] = work.blocker[entry]
                key ^= work.salt[work.blocker[entry]]
                value += values[work.blocker[entry]]
            if value < enough and _is_new(rows, 2 * most, key | 1):
                rows.commodity[row], rows.cut[row], rows.key[row] = commodity, cut, key | 1
                rows.dual[row], rows.first[row + 1] = 0, rows.first[row] + size
                rows.counters[ROWS] += 1
    return 1


PURGE, SEPARATE = Kernel(_purge), Kernel(_separate)
