"""Incremental scores, as in local search for set cover: which lanes decide whether each commodity is served.

A lane's score is the weight of the commodities that it alone serves if it is held, or that it would serve if not.
"""

from collections.abc import Iterable, Iterator

from certsort.engines.compiled.arrays import Ints, Longs, ints, longs, lowest
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.graph import PAUSE
from certsort.engines.plans.state import FOREVER, State, finishing, spread


class Scoring(State):
    score: Longs  # at a lane's row plus a commodity's column
    row: Ints  # by lane
    column: Ints  # by commodity, as are the next five
    weight: Longs
    through: Ints  # how many of its corridors lead through
    first_scored: Ints
    count_scored: Ints
    is_stale: Ints
    scored: Ints  # the lanes whose score includes a commodity's weight
    stale: Ints  # the commodities whose lanes must be scored again
    reached: Longs  # by corridor: the places that a parcel can get to
    mark: Longs  # by lane: a stamp
    stamp: int
    onward: Ints  # by place, as is the next: scratch for one witness
    back: Ints

    def __init__(self, at: Corridors, seed: int) -> None:
        State.__init__(self, at, seed)
        count = len(self.place)
        self.row, self.column, self.weight, self.through = ints(at.lanes), ints(count), longs(count, 1), ints(count)
        self.first_scored, self.count_scored = ints(count + 1), ints(count)
        for commodity in range(count):
            self.first_scored[commodity + 1] = self.first_scored[commodity] + min(at.lane_count[commodity], at.lanes)
        self.scored, self.stale, self.is_stale = ints(self.first_scored[count]), ints(count), ints(count)
        self.reached, self.mark, self.stamp = longs(len(at.owner), 1), longs(at.lanes), 0
        self.onward, self.back = ints(64), ints(64)

    def start(self, lanes: Iterable[int]) -> Iterator[None]:
        """Hold these lanes and score all, with pauses. The rows, columns and weights must be set by now."""
        until = self.work + PAUSE
        for lane in self.differences(lanes):
            self._flip(lane)
            if self.work > until:
                until = self.work + PAUSE
                yield
        for commodity in range(len(self.place)):
            self._rescore(commodity)
            if self.work > until:
                until = self.work + PAUSE
                yield

    def _flip(self, lane: int) -> int:
        """Open or close a lane. Return the number of commodities that are now stale."""
        at, opens, stale = self.at, self._switch(lane), 0
        if self.moved[lane] != FOREVER:
            self.moved[lane] = self.moves
        self.work += at.first_use[lane + 1] - at.first_use[lane]
        for use in range(at.first_use[lane], at.first_use[lane + 1]):
            corridor, start, end = at.uses[use] >> 12, at.uses[use] >> 6 & 63, 1 << (at.uses[use] & 63)
            first, commodity = at.first_stop[corridor], at.owner[corridor]
            self.out[first + start] ^= end
            matters, before = self.place[commodity] >= 0, self.reached[corridor]
            if before >> start & 1:
                last = at.last(corridor)
                after = spread(self.out, first, before | end, end & ~before) if opens else spread(self.out, first, 1, 1)
                self.reached[corridor] = after
                self.through[commodity] += (after >> last) - (before >> last)
                if (before | after) >> last and (self.count_scored[commodity] > 0 or not opens):
                    matters = True
            if matters and not self.is_stale[commodity]:
                self.is_stale[commodity], self.stale[stale] = 1, commodity
                stale += 1
        return stale

    def _mark_bridges(self, corridor: int, known: int, into: int) -> int:
        """Stamp the lanes that every way through the corridor takes, and list them from `into` on.

        If `known` is a stamp, only lanes that bear it count. Return how many there are.
        """
        first, last = self.at.first_stop[corridor], self.at.last(corridor)
        seen = fresh = 1
        while not seen >> last:
            here = lowest(fresh)
            more = self.out[first + here] & ~seen
            seen |= more
            fresh = fresh & (fresh - 1) | more
            while more:
                self.back[lowest(more)] = here
                more &= more - 1
        here, ahead = last, 0
        while here:
            ahead |= 1 << here
            self.onward[self.back[here]] = here
            here = self.back[here]
        # A lane of that witness is a bridge unless something before it leads, off the witness, to a place beyond it.
        seen = count = 0
        while here != last:
            onward = self.onward[here]
            fresh = self.out[first + here] & ~(1 << onward) & ~seen
            seen |= fresh | 1 << here
            fresh &= ~ahead
            while fresh:
                more = self.out[first + lowest(fresh)] & ~seen
                seen |= more
                fresh = fresh & (fresh - 1) | more & ~ahead
            lane = self.at.lane_at[self.at.row[first + here] + onward]
            if not seen & ahead and (known == 0 or self.mark[lane] == known):
                self.mark[lane], self.scored[into + count] = self.stamp, lane
                count += 1
            ahead &= ~(1 << onward)
            here = onward
        self.work += 4 + last
        return count

    def _mark_openings(self, corridor: int, into: int) -> int:
        """Stamp the lanes that would each lead through the corridor, and list the new ones from `into` on."""
        first, last = self.at.first_stop[corridor], self.at.last(corridor)
        count, starts, goals = 0, self.reached[corridor], finishing(self.out, first, last)
        while starts:
            stop = first + lowest(starts)
            ends = self.at.allowed[stop] & goals
            while ends:
                lane = self.at.lane_at[self.at.row[stop] + lowest(ends)]
                if self.mark[lane] != self.stamp:
                    self.mark[lane], self.scored[into + count] = self.stamp, lane
                    count += 1
                ends &= ends - 1
            starts &= starts - 1
        self.work += last + count
        return count

    def _credit(self, commodity: int, weight: int) -> None:
        for entry in range(self.first_scored[commodity], self.first_scored[commodity] + self.count_scored[commodity]):
            self.score[self.row[self.scored[entry]] + self.column[commodity]] += weight

    def _rescore(self, commodity: int) -> None:
        self._credit(commodity, -self.weight[commodity])
        into, left, corridor = self.first_scored[commodity], self.through[commodity], self.at.first_corridor[commodity]
        count = known = 0
        self._note(commodity, left > 0)
        if not left:
            self.stamp += 1
            for each in range(corridor, self.at.first_corridor[commodity + 1]):
                count += self._mark_openings(each, into + count)
        while left:
            if self.reached[corridor] >> self.at.last(corridor):
                self.stamp += 1
                count, known = self._mark_bridges(corridor, known, into), self.stamp
                left = left - 1 if count else 0
            corridor += 1
        self.count_scored[commodity], self.is_stale[commodity] = count, 0
        self._credit(commodity, self.weight[commodity])
