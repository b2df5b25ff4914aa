"""Tabu search with adaptive penalties, on the lanes that many sources share and that the LP leaves in doubt.

A commodity that the shared lanes leave unserved takes a lane of its own at its source. So a swap at a hub relieves some
sources and burdens others, which a search that serves one commodity at a time cannot weigh. Here each lane has a score
for each source. A move relieves an overloaded source by the swap that costs least, and sources that stay overloaded
get dearer.
"""

from collections.abc import Iterator

from certsort.engines.compiled.arrays import Ints, Longs, Reals, ints, longs, reals, sort_down
from certsort.engines.index.corridors import Corridors
from certsort.engines.plans.scoring import Scoring
from certsort.engines.plans.weighting import TENURE

CELLS = 20_000_000  # scores, at most
DOUBT = 0.01  # a lane whose value is nearer than this to 0 or 1 stays as it is
HINT = 0.15  # the weight of the hint against the LP
UNIT = 100  # a typical price, and the first penalty
RISE = 10  # what a penalty gains when no move helps
TRIES = 300  # swaps that are weighed for one move
STRIDE = 1_000_003  # a prime, to visit the lanes out of order


class Balancing(Scoring):
    sources: int
    doubtful: Ints  # lanes, in order
    first_doubtful: Ints  # by facility
    own: Ints  # by facility: its column, or -1 if it is no source
    over: Longs  # by source, as are the next three: the lanes that it has too many
    price: Longs  # of a sort point, by the LP
    penalty: Longs  # for each lane too many
    trial: Longs  # `over`, after the move that is being weighed
    worth: Longs  # by lane, as is the next: its scores, at the prices
    valued: Longs  # the move in which that was worked out
    least: int  # the cost of the best move so far
    flips: Ints  # its two lanes, or -1
    likeliest: list[int]

    def __init__(self, at: Corridors, values: Reals, hint: Reals, prices: Reals, level: int, seed: int) -> None:
        """From the LP's lanes and its prices. Where the hint differs from those lanes, they are in doubt too."""
        Scoring.__init__(self, at, seed)
        graph, shared = at.graph, reals(at.lanes)
        for lane in range(at.lanes):
            shared[lane] = values[lane] + HINT * (hint[lane] - values[lane])
        self.own, self.sources = ints(graph.size, -1), 0
        for commodity in range(len(graph.source)):
            if self.own[graph.source[commodity]] < 0:
                self.own[graph.source[commodity]] = self.sources
                self.sources += 1
            self.column[commodity], lane = self.own[graph.source[commodity]], at.direct_lane(commodity)
            if (
                at.first_use[lane + 1] - at.first_use[lane]
                <= at.first_corridor[commodity + 1] - at.first_corridor[commodity]
            ):
                shared[lane] = 0
        self._share_out(values, level)
        self._choose_lanes(shared)
        self.over, self.price, self.trial = longs(self.sources), longs(self.sources), longs(self.sources)
        self.penalty, self.flips = longs(self.sources, UNIT), ints(2)
        self.worth, self.valued = longs(at.lanes), longs(at.lanes)
        total = squares = 1e-30
        for facility in range(graph.size):
            if self.own[facility] >= 0:
                total, squares = total + prices[facility], squares + prices[facility] * prices[facility]
        for facility in range(graph.size):
            if self.own[facility] >= 0:
                self.price[self.own[facility]] = int(UNIT * prices[facility] * total / squares)

    def _share_out(self, values: Reals, level: int) -> None:
        """Give each facility its sort points, and hand out a pool to those that the LP finds most in need."""
        graph, need = self.at.graph, reals(self.at.graph.size)
        for lane in range(self.at.lanes):
            need[self.at.tail[lane]] += values[lane]
        for facility in range(graph.size):
            self.most[facility] = graph.sort_points(facility, level)
        for _ in range(min(level, self.at.lanes) if graph.pooled else 0):
            best = -1
            for facility in range(graph.size):
                has_room = self.most[facility] < graph.base[facility] + graph.room[facility]
                if has_room and (best < 0 or need[facility] - self.most[facility] > need[best] - self.most[best]):
                    best = facility
            if best >= 0:
                self.most[best] += 1

    def _choose_lanes(self, shared: Reals) -> None:
        """List the lanes in doubt. Each facility starts with those of most value: as many as their values add up to."""
        at, order, doubt, count = self.at, ints(self.at.lanes), reals(self.at.lanes), 0
        self.likeliest = []
        for facility in range(at.graph.size):
            likely, total = 0, 0.5
            for lane in range(at.first_lane[facility], at.first_lane[facility + 1]):
                if shared[lane] > DOUBT:
                    order[likely], doubt[lane] = lane, min(shared[lane], 1 - shared[lane])
                    likely, total = likely + 1, total + shared[lane]
            sort_down(order, shared, 0, likely)
            for entry in range(min(likely, int(total), self.most[facility])):
                self.likeliest.append(order[entry])
        for lane in range(at.lanes):
            order[count] = lane
            count += doubt[lane] > DOUBT
        sort_down(order, doubt, 0, count)
        count = min(count, CELLS // self.sources)
        for entry in range(count):
            self.row[order[entry]] = 1
        self.doubtful, self.first_doubtful, listed = ints(count), ints(at.graph.size + 1), 0
        for facility in range(at.graph.size):
            for lane in range(at.first_lane[facility], at.first_lane[facility + 1]):
                if self.row[lane]:
                    self.doubtful[listed] = lane
                    listed += 1
                # The first row stays empty, and the last takes the scores that nobody reads.
                self.row[lane] = (listed if self.row[lane] else count + 1) * self.sources
            self.first_doubtful[facility + 1] = listed
        self.score = longs((count + 2) * self.sources)

    def begin(self) -> Iterator[None]:
        yield from self.start(self.likeliest)
        for entry in range(self.waiting):
            self.over[self.column[self.unserved[entry]]] += 1
        for facility in range(len(self.own)):
            if self.own[facility] >= 0:
                self.over[self.own[facility]] += self.used[facility] - self.most[facility]

    def lanes(self) -> list[int]:
        return [*self.held(), *[self.at.direct_lane(self.unserved[entry]) for entry in range(self.waiting)]]

    def _cost(self, closing: int) -> int:
        """Of the trial's loads, once the lane with this row is closed."""
        cost: int = 0
        for source in range(self.sources):
            over = self.trial[source] + self.score[closing + source]
            cost += self.price[source] * over + (self.penalty[source] * max(over, 0) * (over + 1) >> 1)
        self.work += 1 + self.sources // 16
        return cost

    def _worth(self, lane: int) -> int:
        """The least that closing it costs, whatever else the move does. It is worked out once in each move."""
        if self.valued[lane] != self.moves:
            self.valued[lane], self.worth[lane] = self.moves, 0
            for source in range(self.sources):
                self.worth[lane] += self.price[source] * self.score[self.row[lane] + source]
            self.work += 1 + self.sources // 16
        return self.worth[lane]

    def _offer(self, cost: int, lane: int, other: int) -> None:
        if cost < self.least:
            self.least, self.flips[0], self.flips[1] = cost, lane, other

    def _weigh(self, needy: int, lane: int) -> int:
        """Offer the moves that flip this lane to relieve the needy source. Return how many of them are swaps."""
        tail, held, gain = self.at.tail[lane], self._is_held(lane), self.score[self.row[lane] + needy]
        own, sign, swaps = self.own[tail], 1 if held else -1, 0
        helps = (own == needy and gain == 0) if held else gain > 0
        if not helps or self.moves - self.moved[lane] <= TENURE:
            return 0
        for source in range(self.sources):
            self.trial[source] = self.over[source] + sign * self.score[self.row[lane] + source]
        if own >= 0:
            self.trial[own] -= sign
        if held or self.used[tail] < self.most[tail]:
            self._offer(self._cost(0), lane, -1)
        if held:
            return 0
        if own >= 0:
            self.trial[own] -= 1
        alone = self._cost(0)
        for entry in range(self.first_doubtful[tail], self.first_doubtful[tail + 1]):
            other = self.doubtful[entry]
            is_free = self._is_held(other) and self.moves - self.moved[other] > TENURE
            if is_free and self.score[self.row[other] + needy] < gain:
                if alone + self._worth(other) < self.least:
                    self._offer(self._cost(self.row[other]), lane, other)
                swaps += 1
        return swaps

    def _change(self, lane: int) -> None:
        if self.own[self.at.tail[lane]] >= 0:
            self.over[self.own[self.at.tail[lane]]] += -1 if self._is_held(lane) else 1
        for entry in range(self._flip(lane)):
            commodity = self.stale[entry]
            self.over[self.column[commodity]] += (self.through[commodity] == 0) - (self.place[commodity] >= 0)
            self._rescore(commodity)

    def advance(self, work: int) -> bool:
        """Go on for so much work. Say whether no source is overloaded now."""
        until, lanes = self.work + work, len(self.doubtful)
        while True:
            needy = overloaded = 0
            for source in range(self.sources):
                self.trial[source] = self.over[source]
                if self.over[source] > 0:
                    overloaded += 1
                    needy = source if self.dice.below(overloaded) == 0 else needy
            if not overloaded or self.work > until:
                return not overloaded
            self.moves += 1
            now = self._cost(0)
            self.least, offset, turn, swaps = now + 1, self.dice.below(lanes), 0, 0
            while turn < lanes and swaps <= TRIES:
                swaps += self._weigh(needy, self.doubtful[(offset + turn * STRIDE) % lanes])
                turn += 1
            self.work += turn + self.sources // 4 + 1
            for source in range(self.sources if self.least >= now else 0):
                if self.over[source] > 0:
                    self.penalty[source] += RISE
                elif self.moves % 16 == 0:
                    self.penalty[source] -= (self.penalty[source] - UNIT) // 20
            for side in range(2):
                if self.least <= now and self.flips[side] >= 0:
                    self._change(self.flips[side])
