"""The cut LP by a first-order method, with blockers added as they are violated.

    minimise T   subject to   every blocker holds lanes of total value at least 1,
                              the lanes out of a facility have total value at most T (or its capacity).

The method is the restarted, reflected Halpern variant of primal-dual hybrid gradient, with diagonal step sizes. A step
is one pass over the blockers. A counting proof needs only duals that pass T - 1, and a plan needs only a hint of which
lanes matter, so a few hundred steps do what takes the simplex method minutes.
"""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from certsort.engines.bounds.blocking import Pool
from certsort.engines.bounds.duals import FLEXIBLE, ORDINARY, Count, Numbers, needed_target, whole_weights
from certsort.engines.corridors import Corridors
from certsort.engines.drivers.native import Ints, Kernel, Longs, Reals

DEGREE_SCALE = 8.0  # of the rows that count sort points, against the blockers
STEPS, MOST_STEPS = 20, 100  # between two restarts; they grow
SPARE = 0.02  # a blocker with no dual goes once its lanes have this much more value than they need
FREE = -1


class Side(NamedTuple):
    """The variables of one kind: lanes, blockers or facilities."""

    value: Reals  # after the last step
    point: Reals  # from which the next step is taken
    anchor: Reals  # the value at the last restart
    step: Reals


class Frame(NamedTuple):
    """The LP between two restarts. It has only the lanes that are in a blocker or have a value, numbered afresh."""

    first: Ints  # by blocker
    lanes: Ints
    first_lane: Ints  # by facility
    given: Reals  # by facility: its capacity, or -1 where the target is its limit
    fixed: Ints  # by lane: 0, 1 or FREE
    load: Reals  # by lane: the weight of its blockers
    beyond: Reals  # by lane: its value, reflected
    target: Reals  # one number


def _side(value: Reals, step: Reals) -> Side:
    return Side(value, value.copy(), value.copy(), step)


class Relaxation:
    def __init__(self, corridors: Corridors, chosen: Ints | Longs | None = None) -> None:
        """The LP of the chosen commodities, or of all. Those that are not whole are left out."""
        self.corridors, count = corridors, len(corridors.names)
        self.pool = Pool(corridors)
        self.commodities = np.flatnonzero(corridors.whole) if chosen is None else chosen[corridors.whole[chosen] > 0]
        self._given = np.where(corridors.capacity == ORDINARY, -1, np.minimum(corridors.capacity, count)).astype(float)
        self.values, self.prices = np.zeros(len(corridors.layout.tail)), np.zeros(count)
        self.fixed = np.full(len(self.values), FREE, np.int32)
        self._weight = 8 / count  # dual steps against primal ones; restarts adapt it
        self.steps = self.work = 0
        self.target = self.bound = 0.0  # the T of the lanes, and the T that the duals prove to be needed
        self._history = [(0, 0.0)]  # the best bound after so many steps

    def branch(self, lanes: Ints | Longs, held: bool) -> Self:
        """A copy that goes on with these lanes fixed."""
        other = copy.copy(self)
        other.values, other.prices, other.fixed = self.values.copy(), self.prices.copy(), self.fixed.copy()
        other.values[lanes] = other.fixed[lanes] = held
        other.pool, other.steps, other.work, other._history = self.pool.copy(), 0, 0, [(0, self.bound)]
        return other

    def advance(self) -> None:
        """Renew the blockers, restart, and take some steps."""
        at, pool = self.corridors.layout, self.pool
        pool.renew(self.values, self.commodities.astype(np.int32), SPARE, 1 - min(SPARE, 5 / (self.steps + 1)))
        rows, count = pool.rows, len(pool)
        entries = rows.lanes[: rows.first[count]]
        degree = np.bincount(entries, minlength=len(self.values))
        active = np.flatnonzero((degree > 0) | (self.values > 0))
        place = np.empty(len(self.values), np.int32)
        place[active] = np.arange(len(active))
        first_lane, fixed = np.searchsorted(active, at.first_lane).astype(np.int32), self.fixed[active]
        load, beyond = np.zeros((2, len(active)))
        frame = Frame(rows.first, place[entries], first_lane, self._given, fixed, load, beyond, np.zeros(1))
        lanes = _side(self.values[active], 1 / (degree[active] + DEGREE_SCALE) / self._weight)
        blockers = _side(rows.dual[:count], self._weight / np.diff(rows.first[: count + 1]))
        facilities = _side(self.prices, self._weight * DEGREE_SCALE / (np.diff(first_lane) + 1))
        steps = min(MOST_STEPS, STEPS + self.steps // 5)
        STEP(frame, lanes, blockers, facilities, count, len(self.prices), steps)
        self.steps += steps
        self.work += (steps + 40) * (len(entries) + len(active)) // 8 + 30_000  # in the units of the local search
        self.values[active], self.target = lanes.value, float(frame.target[0])
        primal, dual = _moved(lanes), math.hypot(_moved(blockers), _moved(facilities))
        if min(primal, dual) > 1e-9:
            # Where no target works the duals have no bound, and must not overflow.
            self._weight = min(self._weight * (dual / primal) ** 0.7, 1e4)
        self.bound = self._needed(load, float(blockers.value.sum()), active) * (1 - 1e-9)  # less the rounding error
        self._history.append((self.steps, max(self.bound, self._history[-1][1])))

    def _needed(self, load: Numbers, demand: float, lanes: Longs) -> float:
        """The bound from the load of these lanes. One that is left out has none, and one that is held comes first."""
        fixed, top = self.fixed[lanes], load.max(initial=0)
        demand += float((top - load[fixed == 1]).sum())
        load = np.where(fixed == FREE, load, top * fixed)
        return needed_target(load, demand, self.corridors.layout.tail[lanes], self.corridors.capacity)

    def whole_bound(self) -> int:
        """The least target that the duals do not refute; FLEXIBLE if they refute all."""
        return math.ceil(min(self.bound, FLEXIBLE))

    def outlook(self) -> float:
        """A guess from above at the LP's optimum: the bound may gain again what the later half of the steps gained."""
        best = self._history[-1][1]
        earlier = max(bound for steps, bound in self._history if 2 * steps <= self.steps)
        return min(max(2 * best - earlier, self.target), FLEXIBLE) if best < math.inf else FLEXIBLE

    def count(self, target: int) -> Count | None:
        """The duals as a counting proof, if they still refute the target once they are rounded."""
        rows = self.pool.rows
        used = np.flatnonzero(rows.dual[: len(self.pool)] > 0)
        sizes = rows.first[used + 1] - rows.first[used]
        entries = rows.lanes[np.repeat(rows.first[used] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())]
        present = self.fixed != FREE
        present[entries] = True
        lanes, places = np.flatnonzero(present), (np.cumsum(present) - 1)[entries]

        def load(weights: Numbers) -> Numbers:
            return np.bincount(places, np.repeat(weights, sizes), len(lanes)).astype(float)

        def needed(weights: Numbers) -> float:
            return self._needed(load(weights), float(weights.sum()), lanes)

        weights = whole_weights(rows.dual[used], lambda whole: needed(whole) > target)
        if weights is None:
            return None
        loads, fixed = load(weights), self.fixed[lanes]
        split = np.flatnonzero(fixed != FREE)
        extra = np.where(fixed == 1, loads.max() - loads, loads)[split].astype(np.int64).tolist()
        choices = zip(zip(self.corridors.named(lanes[split]), map(bool, fixed[split])), extra)
        blockers = self.pool.blockers(used[weights > 0])
        return Count(
            needed(weights),
            list(zip(blockers, weights[weights > 0].astype(np.int64).tolist())),
            {choice: weight for choice, weight in choices if weight},
        )


def _moved(side: Side) -> float:
    return math.sqrt(float((np.square(side.value - side.anchor) / side.step).sum()))


def _level(frame: Frame, prices: Side, facilities: int) -> float:
    """The least T ≥ 0 at which the positive parts of price - T * step add up to at most 1, by Newton's method.

    T is the multiplier of that constraint. As a variable of its own it would swing slowly and hold up all the rest.
    """
    level = 0.0
    while True:
        total = slope = 0.0
        for facility in range(facilities):
            if frame.given[facility] < 0 and prices.value[facility] > level * prices.step[facility]:
                total += prices.value[facility]
                slope += prices.step[facility]
        if slope == 0 or not (total - 1) / slope > level:
            return level
        level = (total - 1) / slope


def _lean(side: Side, index: int, share: float) -> None:
    """Reflect, and lean towards the last restart by a share that fades."""
    anchor = side.anchor[index]
    side.point[index] = anchor + share * (2 * side.value[index] - side.point[index] - anchor)


def _spread(frame: Frame, row: int, weight: float) -> None:
    if weight != 0:
        for entry in range(frame.first[row], frame.first[row + 1]):
            frame.load[frame.lanes[entry]] += weight


def _step(frame: Frame, lanes: Side, blockers: Side, prices: Side, rows: int, facilities: int, steps: int) -> int:
    """Take so many steps, and leave the load of the last duals."""
    for row in range(rows):
        _spread(frame, row, blockers.point[row])
    for age in range(1, steps + 1):
        share = age / (age + 1)
        for facility in range(facilities):
            price, used = prices.point[facility], -max(frame.given[facility], 0.0)
            for lane in range(frame.first_lane[facility], frame.first_lane[facility + 1]):
                value = min(max(lanes.point[lane] + lanes.step[lane] * (frame.load[lane] - price), 0.0), 1.0)
                value = value if frame.fixed[lane] == FREE else frame.fixed[lane]
                beyond = 2 * value - lanes.point[lane]
                lanes.value[lane], frame.beyond[lane], frame.load[lane] = value, beyond, 0.0
                lanes.point[lane] = lanes.anchor[lane] + share * (beyond - lanes.anchor[lane])
                used += beyond
            prices.value[facility] = price + prices.step[facility] * used
        level = frame.target[0] = _level(frame, prices, facilities)
        for facility in range(facilities):
            less = level * prices.step[facility] if frame.given[facility] < 0 else 0.0
            prices.value[facility] = max(prices.value[facility] - less, 0.0)
            _lean(prices, facility, share)
        for row in range(rows):
            short = 1.0
            for entry in range(frame.first[row], frame.first[row + 1]):
                short -= frame.beyond[frame.lanes[entry]]
            blockers.value[row] = max(blockers.point[row] + blockers.step[row] * short, 0.0)
            _lean(blockers, row, share)
            _spread(frame, row, blockers.point[row] if age < steps else blockers.value[row])
    return 0


STEP = Kernel(_step)
