"""Tabu search with constraint weighting. It keeps within the sort points, and swaps one lane at a time to serve more.

A move takes an unserved commodity, opens the best of the lanes that would serve it, and closes the lane that is missed
least: at that facility, or at any that draws on the pool. Where no such move gains, the unserved commodities gain
weight, until serving them is worth a loss elsewhere. Old weight fades. Now and then a move opens two lanes, through a
stop that the commodity could not use before; without that, no parcel would ever be the first to go through a new hub.
"""

from certsort.engines.compiled.arrays import Reals, longs, lowest, reals
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.graph import BY_TARGET
from certsort.engines.plans.scoring import Scoring
from certsort.engines.plans.state import FOREVER, finishing

TENURE = 2  # moves, at least, for which a lane stays as it is
CROWD = 200  # unserved commodities, beyond which only the one at hand gains weight
MEMORY = 100  # weight that each commodity gains on average, before all lose a third
DEAR = 10  # the weight with which a commodity starts if its source has the mean price
DETOURS = 250  # one move in so many opens two lanes
DRAWS = 8  # detours of which the best is taken
NO_LANE = 1_000_000_000_000_000_000  # the loss where no lane can be closed


class Weighting(Scoring):
    pool: int
    pending: int  # the second lane of a detour, or -1
    gained: int  # weight, since it last faded
    checked: int  # the facilities below this one are known to be within their limits

    def __init__(self, at: Corridors, prices: Reals, seed: int) -> None:
        """The prices of sort points, by facility, give the commodities their first weights."""
        Scoring.__init__(self, at, seed)
        self.score, total = longs(at.lanes), 1e-30
        for lane in range(at.lanes):
            self.row[lane] = lane
        for commodity in range(len(self.weight)):
            total += prices[at.graph.source[commodity]] / len(self.weight)
        for commodity in range(len(self.weight)):
            self.weight[commodity] += int(DEAR * prices[at.graph.source[commodity]] / total)
        self.pool = self.checked = self.gained = 0
        self.pending = -1

    def aim(self, level: int) -> None:
        self.pool, self.checked = level if self.at.graph.pooled else 0, 0
        for facility in range(len(self.most)):
            self.limit(facility, self.at.graph.sort_points(facility, level))

    def level(self) -> int:
        """The least that its lanes meet."""
        target = 0
        for facility in range(len(self.used)):
            if self.at.graph.base[facility] == BY_TARGET:
                target = max(target, self.used[facility])
        return self.extra if self.at.graph.pooled else target

    def hardness(self) -> Reals:
        """By source: the weight that its commodities have gained."""
        gained = reals(len(self.used))
        for commodity in range(len(self.weight)):
            gained[self.at.graph.source[commodity]] += self.weight[commodity] - 0.999
        return gained

    def _loss(self, lane: int) -> int:
        """Of closing it. One that was just opened is the last resort."""
        if lane < 0 or self.moved[lane] == FOREVER:
            return NO_LANE
        age = self.moves - self.moved[lane]
        return self.score[lane] + (0 if age > 2 else 1 << 50 if age else 1 << 51)

    def _least_missed(self, facility: int) -> int:
        """The lane to close there: of least score, and then the oldest. It is -1 if all are required."""
        best: int = -1
        least: int = NO_LANE
        for entry in range(self.at.first_lane[facility], self.at.first_lane[facility] + self.used[facility]):
            lane = self.order[entry]
            loss = self._loss(lane)
            if loss < least or (loss == least < NO_LANE and self.moved[lane] < self.moved[best]):
                best, least = lane, loss
        self.work += 1 + self.used[facility] // 4
        return best

    def _least_missed_in_pool(self) -> int:
        best: int = -1
        for facility in range(len(self.used)):
            if self.used[facility] > self.most[facility]:
                lane = self._least_missed(facility)
                if self._loss(lane) < self._loss(best) + (self._loss(lane) < NO_LANE and self.dice.below(2)):
                    best = lane
        self.work += len(self.used) // 16
        return best

    def _best_opening(self, commodity: int) -> int:
        """Of the lanes that would serve the commodity, the one that gains most over what must be given up for it."""
        best, most, facility, usable = -1, 0, -1, False
        loss: int = 0
        tenure = TENURE + self.dice.below(3)
        pooled: int = self._loss(self._least_missed_in_pool()) if self.pool and self.extra >= self.pool else NO_LANE
        for entry in range(self.first_scored[commodity], self.first_scored[commodity] + self.count_scored[commodity]):
            lane = self.scored[entry]
            if self.at.tail[lane] != facility:
                facility = self.at.tail[lane]
                over, room = self.used[facility] - self.most[facility], self.at.graph.room[facility]
                loss = 0
                if over >= room or (over >= 0 and self.extra >= self.pool):
                    loss = min(self._loss(self._least_missed(facility)), pooled if over < room else NO_LANE)
                    loss = loss if loss == NO_LANE else loss & (1 << 50) - 1
            if loss == NO_LANE or self.moved[lane] == FOREVER:
                continue
            usable, gain = True, self.score[lane] - loss
            if self.moves - self.moved[lane] > tenure and (
                best < 0 or gain > most or (gain == most and self.moved[lane] < self.moved[best])
            ):
                best, most = lane, gain
        if most <= 0:
            self._reweigh(commodity)
        return best if usable else self._any_step(commodity)

    def _detour(self, commodity: int) -> int:
        """The first of two lanes that would serve the commodity together, or -1. The second is left pending."""
        at, first, best = self.at, self.at.first_corridor[commodity], -1
        most: int = 0
        for _ in range(DRAWS):
            corridor = first + self.dice.below(at.first_corridor[commodity + 1] - first)
            start, last, reached = at.first_stop[corridor], at.last(corridor), self.reached[corridor]
            middle, goals = self.dice.below(last), finishing(self.out, start, last)
            before, after = self.dice.below(middle), middle + 1 + self.dice.below(last - middle)
            before, after = before if reached >> before & 1 else 0, after if goals >> after & 1 else last
            is_allowed = at.allowed[start + before] >> middle & at.allowed[start + middle] >> after & 1
            if not is_allowed or (reached | goals) >> middle & 1:
                continue
            one, other = at.lane_at[at.row[start + before] + middle], at.lane_at[at.row[start + middle] + after]
            gain = self._net_gain(one) + self._net_gain(other)
            if gain > -NO_LANE // 2 and (best < 0 or gain > most):
                best, most, self.pending = one, gain, other
        return best

    def _net_gain(self, lane: int) -> int:
        facility = self.at.tail[lane]
        if self.moved[lane] == FOREVER:
            return -NO_LANE
        if self.used[facility] < self.most[facility] + self.at.graph.room[facility]:
            return self.score[lane]
        return self.score[lane] - self._loss(self._least_missed(facility))

    def _reweigh(self, commodity: int) -> None:
        self._add_weight(commodity, 1)
        for entry in range(self.waiting if self.waiting <= CROWD else 0):
            self._add_weight(self.unserved[entry], 1)
        if self.gained > MEMORY * len(self.weight):
            for other in range(len(self.weight)):
                self._add_weight(other, -((self.weight[other] - 1 + self.dice.below(3)) // 3))
            self.gained = 0

    def _add_weight(self, commodity: int, weight: int) -> None:
        self.weight[commodity] += weight
        self._credit(commodity, weight)
        self.gained += weight
        self.work += self.count_scored[commodity] // 4

    def _any_step(self, commodity: int) -> int:
        """Where forbidden lanes leave no one lane that serves it: a lane that takes its parcels further, or -1."""
        at, first = self.at, self.at.first_corridor[commodity]
        corridor = first + self.dice.below(at.first_corridor[commodity + 1] - first)
        best, options, starts = -1, 0, self.reached[corridor]
        while starts:
            stop = at.first_stop[corridor] + lowest(starts)
            ends = at.allowed[stop] & ~self.reached[corridor]
            while ends:
                lane = at.lane_at[at.row[stop] + lowest(ends)]
                options += self.moved[lane] != FOREVER
                if self.moved[lane] != FOREVER and self.dice.below(options) == 0:
                    best = lane
                ends &= ends - 1
            starts &= starts - 1
        return best

    def advance(self, work: int) -> bool:
        """Go on for so much work. Say whether the lanes now meet the level."""
        until, facility = self.work + work, max(self.checked - 1, 0)
        while True:
            if self.used[facility] > self.most[facility] + self.at.graph.room[facility]:
                lane = self._least_missed(facility)
            elif self.checked < len(self.used):
                facility = self.checked
                self.checked += 1
                continue
            elif self.extra > self.pool:
                lane = self._least_missed_in_pool()
            elif self.pending >= 0:
                lane, self.pending = self.pending, -1
                facility = self.at.tail[lane]
            elif self.waiting == 0 or self.work > until:
                return self.waiting == 0
            else:
                self.moves += 1
                self.work += 5
                commodity = self.unserved[self.dice.below(self.waiting)]
                lane = self._best_opening(commodity) if self.dice.below(DETOURS) else self._detour(commodity)
                if lane < 0:
                    continue
                facility = self.at.tail[lane]
            if lane < 0:  # the required lanes alone are too many
                self.work += work
                return False
            for entry in range(self._flip(lane)):
                self._rescore(self.stale[entry])
            if self.checked < len(self.used) and self.work > until:
                return False
