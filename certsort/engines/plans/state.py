"""What every local search keeps up to date as lanes open and close: the lanes of each facility, and who is unserved."""

from collections.abc import Iterable

from certsort.engines.compiled.arrays import Dice, Ints, Longs, Reals, ints, longs, lowest, reals
from certsort.engines.index.corridors import FREE, Corridors

FOREVER = 4_000_000_000_000_000_000  # a lane that was last moved then is tabu for good


class State:
    at: Corridors
    most: Ints  # by facility: its own sort points
    used: Ints  # by facility
    extra: int  # the lanes beyond those sort points, at all facilities
    order: Ints  # the lanes of each facility, those that it holds first
    rank: Ints  # by lane: where it is in that order
    moved: Longs  # by lane: the move that last opened or closed it
    out: Longs  # by stop: the places to which it holds a lane
    unserved: Ints
    waiting: int  # how many are unserved
    place: Ints  # by commodity: where it is among the unserved, or -1
    moves: int
    work: int
    dice: Dice

    def __init__(self, at: Corridors, seed: int) -> None:
        """It holds no lane yet."""
        self.at, self.dice, count = at, Dice(seed), len(at.graph.source)
        self.most, self.used, self.out = ints(at.graph.size), ints(at.graph.size), longs(len(at.allowed))
        self.order, self.rank, self.moved = ints(at.lanes), ints(at.lanes), longs(at.lanes, -100)
        for lane in range(at.lanes):
            self.order[lane] = self.rank[lane] = lane
            if at.fixed[lane] != FREE:
                self.moved[lane] = FOREVER
        self.unserved, self.place = ints(count), ints(count, -1)
        self.extra = self.waiting = self.moves = self.work = 0

    def _is_held(self, lane: int) -> bool:
        return self.rank[lane] < self.at.first_lane[self.at.tail[lane]] + self.used[self.at.tail[lane]]

    def held(self) -> list[int]:
        lanes = []
        for facility in range(len(self.used)):
            for entry in range(self.at.first_lane[facility], self.at.first_lane[facility] + self.used[facility]):
                lanes.append(self.order[entry])
        return lanes

    def values(self) -> Reals:
        """By lane: 1 if it is held."""
        values = reals(self.at.lanes)
        for lane in range(self.at.lanes):
            values[lane] = self._is_held(lane)
        return values

    def differences(self, lanes: Iterable[int]) -> list[int]:
        """The lanes to switch, so as to hold these, as far as they are free, and the required ones."""
        wanted, fixed = ints(self.at.lanes), self.at.fixed
        for given in lanes:
            wanted[given] = 1
        for lane in range(self.at.lanes):
            wanted[lane] = (wanted[lane] if self.moved[lane] != FOREVER else fixed[lane] != 0) != self._is_held(lane)
        return [lane for lane in range(self.at.lanes) if wanted[lane]]

    def limit(self, facility: int, most: int) -> None:
        self.extra += max(self.used[facility] - most, 0) - max(self.used[facility] - self.most[facility], 0)
        self.most[facility] = most

    def _switch(self, lane: int) -> bool:
        """Open or close a lane at its facility, and say whether it opened. `out` is left to the caller."""
        tail, opens = self.at.tail[lane], not self._is_held(lane)
        edge = self.at.first_lane[tail] + self.used[tail] - (0 if opens else 1)
        other = self.order[edge]
        self.order[self.rank[lane]], self.rank[other] = other, self.rank[lane]
        self.order[edge], self.rank[lane] = lane, edge
        if edge - self.at.first_lane[tail] >= self.most[tail]:
            self.extra += 1 if opens else -1
        self.used[tail] += 1 if opens else -1
        return opens

    def _note(self, commodity: int, served: bool) -> None:
        place = self.place[commodity]
        if served and place >= 0:
            self.waiting -= 1
            other = self.unserved[self.waiting]
            self.unserved[place], self.place[other] = other, place
            self.place[commodity] = -1
        elif not served and place < 0:
            self.unserved[self.waiting], self.place[commodity] = commodity, self.waiting
            self.waiting += 1


def spread(out: Longs, first: int, reached: int, fresh: int) -> int:
    """The places of a corridor that are in reach, if those that are fresh have not been followed yet."""
    while fresh:
        more = out[first + lowest(fresh)] & ~reached
        reached |= more
        fresh = fresh & (fresh - 1) | more
    return reached


def finishing(out: Longs, first: int, last: int) -> int:
    """The places of a corridor, but for the source, from which its destination is in reach."""
    found: int = 1 << last
    before: int = 0
    while found != before:
        before = found
        for place in range(last - 1, 0, -1):
            found |= (1 if out[first + place] & found else 0) << place
    return found
