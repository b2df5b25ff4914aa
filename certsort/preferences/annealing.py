"""Simulated annealing with ejection chains, over the plans that keep within the sort points.

An episode opens or closes a lane, makes room for it, and then opens lanes for the commodities that this left unserved.
It is undone unless all are served again, at a cost that the temperature allows. So the plan is valid between episodes.
A plan that starts with unserved commodities is mended by the same steps, while those weigh more and more.
"""

import math
from collections.abc import Iterable

from certsort.engines.compiled.arrays import Ints, Reals, ints, lowest, reals, sort_down
from certsort.engines.index.corridors import Corridors
from certsort.engines.plans.state import FOREVER, State, finishing, spread

NEVER = 1_000_000  # the sorts along a corridor that holds no witness
DEPTH = 24  # lanes that an episode may open


class Annealing(State):
    sorts: Ints  # by corridor
    fewest: Ints  # by commodity, as are the next three: its sorts, when it was last served
    locked: Ints  # the sorts of a witness that cannot be lost, or NEVER
    weight: Reals  # the cost of a sort
    need: Reals  # how bad it is to leave it unserved
    price: Reals  # by lane, as is the next
    loss: Reals  # what closing it cost, when that was last tried
    trail: Ints  # the episode's changes
    chances: Reals  # quantiles of the exponential distribution
    cost: float

    def __init__(self, at: Corridors, weights: list[float], price: float, seed: int) -> None:
        State.__init__(self, at, seed)
        count = len(weights)
        self.sorts, self.fewest, self.locked = ints(len(at.owner), NEVER), ints(count), ints(count, NEVER)
        self.weight, self.need, self.price, self.loss = reals(count), reals(count), reals(at.lanes), reals(at.lanes)
        self.trail, self.chances, self.cost = ints(2 * DEPTH + 4), reals(1024), 0
        for commodity in range(count):
            self.weight[commodity] = weights[commodity]
            self._note(commodity, False)
        for lane in range(at.lanes):
            self.price[lane] = price
        for facility in range(at.graph.size):
            self.most[facility] = at.graph.base[facility]
        for quantile in range(1024):
            self.chances[quantile] = -math.log((quantile + 0.5) / 1024)

    def lock(self, commodity: int, sorts: int, lanes: Iterable[int]) -> None:
        """Keep a witness that the corridors do not hold. These of its lanes have numbers."""
        self.locked[commodity] = self.fewest[commodity] = sorts
        self._note(commodity, True)
        for lane in lanes:
            self.moved[lane] = FOREVER

    def set_needs(self, by_weight: float, more: float) -> None:
        for commodity in range(len(self.need)):
            self.need[commodity] = by_weight * self.weight[commodity] + more

    def toggle(self, lane: int) -> float:
        """Open or close a lane. Return the rise in cost and in needs."""
        at, sign = self.at, 1 if self._switch(lane) else -1
        cost, missing = self.price[lane] * sign, 0.0
        for use in range(at.first_use[lane], at.first_use[lane + 1]):
            corridor = at.uses[use] >> 12
            first, end = at.first_stop[corridor], 1 << at.last(corridor)
            self.out[first + (at.uses[use] >> 6 & 63)] ^= 1 << (at.uses[use] & 63)
            seen = front = 1
            sorts: int = 0
            while front and not seen & end:
                reached: int = 0
                while front:
                    reached |= self.out[first + lowest(front)]
                    front &= front - 1
                    self.work += 1
                front, seen, sorts = reached & ~seen, reached | seen, sorts + 1
            self.work += 2
            sorts = sorts if seen & end else NEVER
            if sorts == self.sorts[corridor]:
                continue
            self.sorts[corridor], commodity = sorts, at.owner[corridor]
            sorts = self.locked[commodity]
            for each in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
                sorts = min(sorts, self.sorts[each])
                self.work += 1
            if sorts < NEVER:
                cost += self.weight[commodity] * (sorts - self.fewest[commodity])
                self.fewest[commodity] = sorts
            missing += self.need[commodity] * ((sorts == NEVER) - (self.place[commodity] >= 0))
            self._note(commodity, sorts < NEVER)
        self.work += 8
        self.cost += cost
        self.loss[lane] = (cost + missing) * -sign
        return cost + missing

    def weigh(self, lane: int) -> float:
        """The rise if the lane were toggled."""
        rise = self.toggle(lane)
        self.toggle(lane)
        return rise

    def relieve(self, facility: int) -> bool:
        """Close some of the lanes that it has too many, those that are missed least. Say whether there were any."""
        count, order = 0, ints(self.used[facility])
        for entry in range(self.at.first_lane[facility], self.at.first_lane[facility] + self.used[facility]):
            order[count] = self.order[entry]
            count += self.moved[self.order[entry]] != FOREVER
        excess: int = min(count, self.used[facility] - self.most[facility])
        if excess <= 0:
            return False
        for entry in range(count):
            self.weigh(order[entry])
        sort_down(order, self.loss, 0, count)
        for entry in range(count - 1 - excess // 4, count):
            self.toggle(order[entry])
        return True

    def _victim(self, facility: int, since: int) -> int:
        """An open lane of the facility that was cheap to close, among a few; or -1. Those moved `since` are spared."""
        best: int = -1
        for _ in range(2 << self.dice.below(5) if self.used[facility] else 0):
            lane = self.order[self.at.first_lane[facility] + self.dice.below(self.used[facility])]
            self.work += 2
            if self.moved[lane] < since and (best < 0 or self.loss[lane] < self.loss[best]):
                best = lane
        return best

    def _opening(self, commodity: int, since: int) -> int:
        """A closed lane that serves an unserved commodity, or now and then one that only takes it further; or -1."""
        at, corridor = self.at, self.at.first_corridor[commodity]
        corridor += self.dice.below(at.first_corridor[commodity + 1] - corridor)
        first, chosen, options = at.first_stop[corridor], -1, 0
        starts = spread(self.out, first, 1, 1)
        goals = finishing(self.out, first, at.last(corridor)) if self.dice.below(8) else ~starts
        while starts:
            stop = first + lowest(starts)
            ends, tail = at.allowed[stop] & goals, at.facility[stop]
            odds = 4 if self.used[tail] < self.most[tail] else min(self.most[tail], 1)
            while ends:
                lane = at.lane_at[at.row[stop] + lowest(ends)]
                if self.moved[lane] < since:
                    options += odds
                    chosen = lane if self.dice.below(options) < odds else chosen
                self.work += 2
                ends &= ends - 1
            starts &= starts - 1
        self.work += at.last(corridor)
        return chosen

    def _best_of(self, tries: int, facility: int, commodity: int, since: int) -> int:
        """The best of some lanes to close at a facility, or else to open for a commodity; or -1."""
        best, least = -1, 0.0
        for _ in range(tries):
            lane = self._victim(facility, since) if facility >= 0 else self._opening(commodity, since)
            if lane < 0 or lane == best:
                continue
            rise, tail = self.weigh(lane) if tries > 1 else 0.0, self.at.tail[lane]
            if facility < 0 and self.used[tail] >= self.most[tail]:
                if (other := self._victim(tail, since)) < 0:
                    continue
                rise += self.loss[other]
            if best < 0 or rise < least:
                best, least = lane, rise
        return best

    def _first_lane(self, since: int) -> int:
        """Of an episode: drawn by its uses or evenly, and as often as not one to close."""
        at, kind = self.at, self.dice.below(4)
        lane = at.lane_at[self.dice.below(len(at.lane_at))] if kind & 1 else self.dice.below(at.lanes)
        if kind == 0 or (kind == 1 and self._is_held(lane)):
            return self._victim(at.tail[lane], since)
        return lane if self.moved[lane] != FOREVER else -1

    def _episode(self, temperature: float, slack: float) -> None:
        """One trial from a valid plan, or one step of mending an invalid one."""
        mending, bar = self.waiting > 0, self.cost + temperature * self.chances[self.dice.below(1024)] + 1e-9
        since = self.moves + 1 - (self.dice.below(6) + 1 if mending else 0)
        lane, steps = -1 if mending else self._first_lane(since), 2 if mending else 1 + (DEPTH >> self.dice.below(4))
        fits, changes = True, 0
        for step in range(steps):
            if step:
                if not self.waiting or (not mending and self.cost > bar + slack):
                    break
                lane = self._best_of(6 if mending else 2, -1, self.unserved[self.dice.below(self.waiting)], since)
            while lane >= 0:  # the lane, and then the one that makes room for it
                self.moves += 1
                self.moved[lane], self.trail[changes], changes = self.moves, lane, changes + 1
                self.toggle(lane)
                fits = self.used[self.at.tail[lane]] <= self.most[self.at.tail[lane]]
                lane = -1 if fits else self._best_of(6 if mending else 1, self.at.tail[lane], -1, since)
            if not fits or (not mending and self.waiting > 4 * (steps - step)):
                break
        self.moves += mending
        for place in range(min(self.waiting, 50) if mending else 0):
            self.need[self.unserved[place]] += slack / 8
        if not fits or (not mending and (self.waiting > 0 or self.cost > bar)):
            for place in range(changes - 1, -1, -1):
                self.toggle(self.trail[place])
        self.work += 10

    def advance(self, work: int, temperature: float, slack: float) -> None:
        until = self.work + work
        while self.work < until:
            self._episode(temperature, slack)
