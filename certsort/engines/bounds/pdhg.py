"""The cut LP by primal-dual hybrid gradient (PDHG), with cutting planes added between its restarts.

    minimise T   subject to   every blocker holds lanes of total value at least 1,
                              the lanes out of a facility have total value at most T (or its capacity).

With a pool, what is minimised is the total value beyond the facilities' limits. The method is the restarted, reflected
Halpern variant, with diagonal step sizes. A step is one pass over the blockers. It never runs to optimality: a counting
proof needs only duals that pass T - 1, and a plan needs only a hint of which lanes matter.

At the optimum a few sources hold nearly all of the price, and plain steps take long to move it there, since the duals
of all their blockers must move with it. So a restart shifts price towards the overloaded sources, as the method of
multiplicative weights would, and the dear sources then get longer dual steps.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from certsort.checker.limits import limit
from certsort.engines.bounds.duals import NO_LEVEL, needed_level
from certsort.engines.bounds.separation import Cuts, Separator
from certsort.engines.compiled.arrays import Ints, Reals, copy_ints, copy_reals, ints, positive, reals, sort_down
from certsort.engines.index.corridors import FREE, Corridors
from certsort.engines.index.graph import BY_TARGET, PAUSE
from certsort.model.instance import Lane
from certsort.proofs.refutations import Blocker

DEGREE_SCALE = 2.5  # of the rows that count sort points, against the blockers
SHIFT = 0.2  # the share by which a restart raises a source's price, for each lane that it has too many
BOOST = 1.5  # what a source with the mean price gains in the length of its dual steps, which is 1 without a price
STEPS = 12  # between two restarts, at first
MOST_STEPS = 100  # between two restarts, so that new blockers keep coming in
TREES_FROM = 100  # steps. Blockers from trees are dear and seldom matter, so they come late, and a few at a time
SPARE = 0.02  # a blocker with no dual goes once its lanes have this much more value than they need
CHEAP = 0.01  # a source whose price is below this share of the highest hardly matters
SCALES = (1, 2, 6, 12, 60, 240, 1680, 2**14, 2**18, 2**24)  # for the greatest weight; a small one leaves few blockers


class Counting(NamedTuple):
    """A counting proof of all the levels below `needed`. `splits` weighs each lane that is held or left out."""

    needed: float
    blockers: list[tuple[Blocker, int]]
    splits: dict[tuple[Lane, bool], int]


class Variables:
    """Those of one kind: lanes, blockers or facilities."""

    value: Reals  # after the last step
    point: Reals  # from which the next step is taken
    anchor: Reals  # the value at the last restart
    step: Reals

    def __init__(self, value: Reals, size: int) -> None:
        self.value, self.step = value, reals(size)
        self.point, self.anchor = copy_reals(value, size), copy_reals(value, size)

    def _lean(self, index: int, share: float) -> None:
        """Reflect, and lean towards the last restart by a share that fades."""
        anchor = self.anchor[index]
        self.point[index] = anchor + share * (2 * self.value[index] - self.point[index] - anchor)

    def _moved(self) -> float:
        """The square of the distance from the last restart."""
        total = 0.0
        for index in range(len(self.step)):
            total += (self.value[index] - self.anchor[index]) ** 2 / self.step[index]
        return total


class Relaxation:
    at: Corridors
    separator: Separator
    commodities: list[int]
    turn: int  # the commodity, by its place in that list, that is next to be separated in a tree
    cuts: Cuts
    values: Reals  # by lane
    fixed: Ints  # by lane: 0, 1 or FREE
    prices: Reals  # by facility
    scale: Reals  # by facility: of the dual steps there
    weight: float  # dual steps against primal ones; restarts adapt it
    steps: int
    level: float  # that the lanes meet
    bound: float  # that the duals prove to be needed
    history: list[tuple[int, float]]  # the best bound after so many steps
    # Between two restarts the LP has only the lanes that are in a blocker or have a value, numbered afresh.
    active: Ints
    first_active: Ints  # by facility
    entries: Ints  # the blockers' lanes, by those numbers
    load: Reals  # by active lane: the weight of its blockers
    beyond: Reals  # by active lane: its value, reflected

    def __init__(self, separator: Separator, commodities: list[int]) -> None:
        at = self.at = separator.at
        self.separator, self.commodities, self.cuts = separator, commodities, Cuts()
        self.values, self.fixed, self.prices = reals(at.lanes), at.fixed, reals(at.graph.size)
        for lane in range(at.lanes):
            self.values[lane] = at.fixed[lane] == 1
        self.weight = 1.0 if at.graph.pooled else 5 / at.graph.size
        self.steps = self.turn = 0
        self.level = self.bound = 0.0
        self.history = [(0, 0.0)]

    def part(self, commodities: list[int]) -> "Relaxation":
        """A copy that goes on with only these of its commodities."""
        other, is_kept = Relaxation(self.separator, commodities), ints(len(self.at.whole))
        commodity: int
        for commodity in commodities:
            is_kept[commodity] = 1
        other.cuts, other.fixed = self.cuts.of(is_kept), copy_ints(self.fixed, self.at.lanes)
        for lane in range(self.at.lanes):
            other.values[lane] = self.fixed[lane] == 1
        for entry in range(other.cuts.first[other.cuts.count]):
            other.values[other.cuts.lanes[entry]] = self.values[other.cuts.lanes[entry]]
        other.prices, other.weight = copy_reals(self.prices, len(self.prices)), self.weight
        return other

    def dear_part(self) -> "Relaxation":
        """The commodities of the sources that have a price are mostly enough, and their LP is much quicker."""
        least, source = CHEAP * max(self.prices), self.at.graph.source
        return self.part([commodity for commodity in self.commodities if self.prices[source[commodity]] >= least])

    def branch(self, lane: int, held: bool) -> "Relaxation":
        """A copy that goes on with this lane fixed."""
        other = self.part(self.commodities)
        other.values[lane], other.fixed[lane], other.history = held, held, [(0, self.bound)]
        return other

    def advance(self) -> Iterator[None]:
        """Renew the blockers, restart, and take some steps. It pauses at least once."""
        separator, enough = self.separator, 1 - min(SPARE, 5 / (self.steps + 1))
        separator.look_at(self.values)
        pause = separator.work + PAUSE
        commodity: int
        for commodity in self.commodities:
            if self.at.whole[commodity]:
                separator.separate(self.cuts, commodity, enough, False)
            if separator.work > pause:
                pause = separator.work + PAUSE
                yield
        pause = separator.work + PAUSE
        for _ in range(len(self.commodities) if self.at.dense and self.steps >= TREES_FROM else 0):
            if separator.work < pause:
                self.turn = (self.turn + 1) % len(self.commodities)
                if not self.at.whole[commodity := self.commodities[self.turn]]:
                    separator.separate(self.cuts, commodity, enough, True)
        self.cuts = self.cuts.tidied(self.values, SPARE)
        self._shift_prices()
        lanes, prices = self._restart(), Variables(self.prices, len(self.prices))
        blockers = Variables(self.cuts.dual, self.cuts.count)
        self._prepare(blockers, prices)
        steps, cost = min(MOST_STEPS, STEPS + self.steps // 4), (len(self.entries) + len(self.active)) // 8 + 1
        for age in range(1, steps + 1):
            self._step(lanes, blockers, prices, age / (age + 1), age == steps)
            if age % (1 + PAUSE // cost) == 0:
                yield
        self.steps += steps
        separator.work += (steps + 10) * cost + self.at.lanes // 4 + 1000
        for index in range(len(self.active)):
            self.values[self.active[index]] = lanes.value[index]
        primal, dual = lanes._moved(), blockers._moved() + prices._moved()
        if min(primal, dual) > 1e-18:  # where no level works the duals have no bound, and must not overflow
            self.weight = min(self.weight * math.pow(0.5 * dual / primal, 0.3), 1e4)
        self.bound = self._needed(self.cuts.dual, 1 - 1e-9) * (1 - 1e-9)  # less the rounding error
        self.history.append((self.steps, max(self.bound, self.history[len(self.history) - 1][1])))
        yield

    def _shift_prices(self) -> None:
        at, cuts, graph = self.at, self.cuts, self.at.graph
        unmet, factors, self.scale = reals(graph.size), reals(graph.size), reals(graph.size)
        for row in range(cuts.count):
            unmet[graph.source[cuts.commodity[row]]] += cuts.dual[row] * (1 - cuts.value(row, self.values))
        before = after = 1e-300
        for facility in range(graph.size):
            factors[facility], price = 1.0, self.prices[facility]
            if graph.base[facility] == BY_TARGET and price > 0:
                over = unmet[facility] / price - self.level
                for lane in range(at.first_lane[facility], at.first_lane[facility + 1]):
                    over += self.values[lane]
                factors[facility] = min(max(1 + SHIFT * over, 0.5), 2.0)
                before, after = before + price, after + price * factors[facility]
        for facility in range(graph.size):
            factors[facility] *= before / after
            self.prices[facility] *= factors[facility]
            self.scale[facility] = 1 + BOOST * min(self.prices[facility], 1.0) * (1 if graph.pooled else graph.size)
        for row in range(cuts.count):
            cuts.dual[row] *= factors[graph.source[cuts.commodity[row]]]

    def _restart(self) -> Variables:
        at, cuts, count = self.at, self.cuts, 0
        number, mass, self.entries = ints(at.lanes), reals(at.lanes), ints(cuts.first[cuts.count])
        for row in range(cuts.count):
            for entry in range(cuts.first[row], cuts.first[row + 1]):
                mass[cuts.lanes[entry]] += self.scale[at.graph.source[cuts.commodity[row]]]
        for lane in range(at.lanes):
            count += mass[lane] > 0 or self.values[lane] > 0
        self.active, self.first_active, values, steps = ints(count), ints(at.graph.size + 1), reals(count), reals(count)
        self.load, self.beyond, count = reals(count), reals(count), 0
        for facility in range(at.graph.size):
            for lane in range(at.first_lane[facility], at.first_lane[facility + 1]):
                if mass[lane] > 0 or self.values[lane] > 0:
                    self.active[count], values[count], number[lane] = lane, self.values[lane], count
                    step = 1 / (mass[lane] + DEGREE_SCALE * self.scale[facility]) / self.weight
                    steps[count] = step if self.fixed[lane] == FREE else 1e-200  # which keeps a fixed lane at its value
                    count += 1
            self.first_active[facility + 1] = count
        for entry in range(len(self.entries)):
            self.entries[entry] = number[cuts.lanes[entry]]
        lanes = Variables(values, count)
        lanes.step = steps
        return lanes

    def _prepare(self, blockers: Variables, prices: Variables) -> None:
        for row in range(self.cuts.count):
            scale = self.scale[self.at.graph.source[self.cuts.commodity[row]]]
            blockers.step[row] = scale * self.weight / (self.cuts.first[row + 1] - self.cuts.first[row])
            self._spread(row, blockers.point[row])
        for facility in range(len(prices.step)):
            degree = self.first_active[facility + 1] - self.first_active[facility]
            prices.step[facility] = self.scale[facility] * self.weight * DEGREE_SCALE / (degree + 1)

    def _spread(self, row: int, weight: float) -> None:
        if self.cuts.first[row + 1] - self.cuts.first[row] < 8 or weight != 0:  # a test costs more than a short row
            for entry in range(self.cuts.first[row], self.cuts.first[row + 1]):
                self.load[self.entries[entry]] += weight

    def _step(self, lanes: Variables, blockers: Variables, prices: Variables, share: float, is_last: bool) -> None:
        graph, extra = self.at.graph, 0.0
        for facility in range(graph.size):
            price, used = prices.point[facility], -1.0 * max(graph.base[facility], 0)
            for lane in range(self.first_active[facility], self.first_active[facility + 1]):
                value = 1 - positive(1 - positive(lanes.point[lane] + lanes.step[lane] * (self.load[lane] - price)))
                beyond = 2 * value - lanes.point[lane]
                lanes.value[lane], self.beyond[lane], self.load[lane] = value, beyond, 0.0
                lanes.point[lane] = lanes.anchor[lane] + share * (beyond - lanes.anchor[lane])
                used += beyond
            prices.value[facility], extra = price + prices.step[facility] * used, extra + max(used, 0.0)
        self.level = extra if graph.pooled else self._target(prices)
        for facility in range(graph.size):
            price = prices.value[facility]
            if graph.base[facility] == BY_TARGET:
                price -= self.level * prices.step[facility]
            elif price > 1:  # a sort point from the pool costs 1, as far as there is room
                price = max(price - graph.room[facility] * prices.step[facility], 1.0)
            prices.value[facility] = max(price, 0.0)
            prices._lean(facility, share)
        for row in range(self.cuts.count):
            short = 1.0
            for entry in range(self.cuts.first[row], self.cuts.first[row + 1]):
                short -= self.beyond[self.entries[entry]]
            blockers.value[row] = positive(blockers.point[row] + blockers.step[row] * short)
            blockers._lean(row, share)
            self._spread(row, 0.0 if is_last else blockers.point[row])

    def _target(self, prices: Variables) -> float:
        """The least T ≥ 0 at which the positive parts of price - T * step add up to at most 1, by Newton's method.

        T is the multiplier of that constraint. As a variable of its own it would swing slowly and hold up all the rest.
        """
        target = 0.0
        while True:
            total = slope = 0.0
            for facility in range(len(prices.step)):
                if (
                    self.at.graph.base[facility] == BY_TARGET
                    and prices.value[facility] > target * prices.step[facility]
                ):
                    total += prices.value[facility]
                    slope += prices.step[facility]
            if slope == 0 or not (total - 1) / slope > target:
                return target
            target = (total - 1) / slope

    def _needed(self, weights: Reals, part: float) -> float:
        """The bound from these weights of the blockers. A lane left out has no load, and one held has the top."""
        self.load, demand, top = reals(len(self.active)), 0.0, 0.0
        for row in range(self.cuts.count):
            self._spread(row, weights[row])
            demand += weights[row]
        for index in range(len(self.active)):
            top = max(top, self.load[index])
        load = copy_reals(self.load, len(self.load))
        for index in range(len(self.active)):
            if self.fixed[self.active[index]] != FREE:
                demand += (top - load[index]) * self.fixed[self.active[index]]
                load[index] = top * self.fixed[self.active[index]]
        return needed_level(self.at.graph, self.first_active, load, demand * part)

    def whole_bound(self) -> int:
        """The least level that the duals do not refute."""
        return math.ceil(self.bound)

    def outlook(self) -> float:
        """A guess from above at the LP's optimum: the bound may gain again what the later half of the steps gained."""
        earlier = max([bound for steps, bound in self.history if 2 * steps <= self.steps])
        return min(max(2 * self.history[len(self.history) - 1][1] - earlier, self.level), NO_LEVEL)

    def likely(self, least: float) -> list[int]:
        return [lane for lane in range(self.at.lanes) if self.values[lane] > least]

    def in_doubt(self, most: int) -> list[int]:
        """The lanes to branch on: those that are fractional, dear and much used."""
        at, order, promise, count, top = self.at, ints(self.at.lanes), reals(self.at.lanes), 0, 1e-9
        for facility in range(len(self.prices)):
            top = max(top, self.prices[facility])
        for lane in range(at.lanes):
            doubt = min(self.values[lane], 1 - self.values[lane])
            if doubt >= 0.01:
                uses: float = math.sqrt(1 + at.first_use[lane + 1] - at.first_use[lane])
                order[count], promise[lane] = lane, doubt * (self.prices[at.tail[lane]] + 1e-3 * top) * uses
                count += 1
        sort_down(order, promise, 0, count)
        return [order[entry] for entry in range(min(count, most))]

    def _checking(self, weights: Reals) -> int:
        """About the checker's steps for the blockers that it must hold against each base path of their commodity."""
        steps: int = 0
        for row in range(self.cuts.count):
            commodity = self.cuts.commodity[row]
            if weights[row] > 0 and self.at.whole[commodity] and self.at.graph.length:
                steps += 10 * self.at.lane_count[commodity]
        return steps

    def counting(self, level: int) -> Counting | None:
        """The duals' coarsest rounding to whole weights that refutes the level, if the checker can afford it."""
        cuts, weights, top = self.cuts, reals(self.cuts.count), 1e-300
        for row in range(cuts.count):
            top = max(top, cuts.dual[row])
        scale: float
        for scale in SCALES:
            for row in range(cuts.count):
                weights[row] = int(cuts.dual[row] / top * scale + 0.5)
            if (needed := self._needed(weights, 1.0)) > level:
                break
        else:
            return None
        if self._checking(weights) > limit("WORK"):
            return None
        top, splits = 0.0, {}
        for index in range(len(self.active)):
            top = max(top, self.load[index])
        for index in range(len(self.active)):
            lane = self.active[index]
            weight = int(top - self.load[index] if self.fixed[lane] == 1 else self.load[index])
            if self.fixed[lane] != self.at.fixed[lane] and weight:
                splits[self.at.named(lane), self.fixed[lane] == 1] = weight
        rows = [row for row in range(cuts.count) if weights[row] > 0]
        return Counting(needed, [(self.separator.written(cuts, row), int(weights[row])) for row in rows], splits)
