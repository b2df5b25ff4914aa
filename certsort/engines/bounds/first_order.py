"""The cut LP of a large MD-SPP instance, by a first-order method.

    minimise T   subject to   every cut of every route holds lanes of total value at least 1,
                              the lanes out of a facility have total value at most T (or its capacity).

The method is the restarted, reflected Halpern variant of primal-dual hybrid gradient, with diagonal step sizes. A step
costs a few passes over the routes. A counting proof needs only duals that pass T - 1, and a plan needs only a hint of
which lanes matter, so a few hundred steps do what takes the simplex method minutes.

Routes of one length form a block that shares one matrix of cuts. Long routes keep only the cuts between a beginning
and the rest, and very long ones are left out; the bound stays valid either way.
"""

import math
from collections.abc import Sequence
from itertools import chain, combinations, product

import numpy as np

from certsort.engines.bounds.duals import (
    FLEXIBLE,
    ORDINARY,
    Indices,
    Numbers,
    capacity_array,
    needed_target,
    refuted_target,
    whole_weights,
)
from certsort.model.instance import Commodity, Instance, Lane, Path
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, counting_refutation

ALL_CUTS, LONGEST = 7, 24  # facilities on a route
DEGREE_SCALE = 8.0  # of the rows that count sort points, against the cuts
STEPS = 20  # between two looks at the bound
REAL = np.float32


class Block:
    def __init__(self, routes: list[Path], number: dict[str, int], first_row: int) -> None:
        length = len(routes[0])
        self.routes = routes
        self.stops = np.fromiter(map(number.__getitem__, chain.from_iterable(routes)), np.intp).reshape(-1, length).T
        self.pairs = list(combinations(range(length), 2))
        self.lanes: Indices = np.stack([self.stops[i] * len(number) + self.stops[j] for i, j in self.pairs])
        if length <= ALL_CUTS:
            self.cuts = [(True, *inside, False) for inside in product((False, True), repeat=length - 2)]
        else:
            self.cuts = [tuple(stop < end for stop in range(length)) for end in range(1, length)]
        self.crossing = np.array([[cut[i] and not cut[j] for i, j in self.pairs] for cut in self.cuts], REAL)
        self.rows = slice(first_row, first_row + len(self.cuts) * len(routes))


class Relaxation:
    def __init__(self, instance: Instance, routes: Sequence[Path]) -> None:
        by_length: dict[int, list[Path]] = {}
        for route in routes:
            by_length.setdefault(len(route), []).append(route)
        self.names = list(dict.fromkeys(chain.from_iterable(routes)))
        number = {name: index for index, name in enumerate(self.names)}
        self.blocks: list[Block] = []
        rows = 0
        for group in by_length.values():
            self.blocks.append(Block(group, number, rows))
            rows = self.blocks[-1].rows.stop
        keys, self._lanes = _numbered(np.concatenate([block.lanes.ravel() for block in self.blocks]), len(number) ** 2)
        start = 0
        for block in self.blocks:
            block.lanes = self._lanes[start : start + block.lanes.size].reshape(block.lanes.shape)
            start += block.lanes.size
        self.tails, self.heads = np.divmod(keys, len(number))
        self.capacity = capacity_array(instance, self.names)
        self._spread = np.empty(len(self._lanes))

        # The primal vector is the lanes; the dual vector is the cuts and then a price for each facility.
        self._ordinary = self.capacity == ORDINARY
        self._given = np.where(self.capacity == ORDINARY, 0, np.minimum(self.capacity, len(number))).astype(REAL)
        self._rows = rows
        degree = np.bincount(self.tails, minlength=len(number))
        self._primal_step = (1 / (self.load(np.ones(rows, REAL)) + DEGREE_SCALE)).astype(REAL)
        self._dual_step = np.append(1 / self.cover(np.ones(len(keys), REAL)), DEGREE_SCALE / (degree + 1)).astype(REAL)
        self._weight = 4 / len(number)  # dual steps against primal ones; restarts adapt it
        self.primal, self.dual = np.zeros_like(self._primal_step), np.zeros_like(self._dual_step)
        self.steps, self.target = 0, 0.0
        self._history, self._best = [0.0], self.dual[:rows]  # the best bound by each look, and its duals
        self._restart(math.inf)

    def _restart(self, residual: float) -> None:
        self._anchor = self.primal, self.dual
        self._x, self._y = self.primal.copy(), self.dual.copy()
        self._age, self._first_residual, self._last_residual = 0, residual, math.inf

    def cover(self, values: Numbers, out: Numbers | None = None) -> Numbers:
        """The value of the lanes across each cut."""
        out = np.empty(self._rows, REAL) if out is None else out
        for block in self.blocks:
            np.matmul(
                block.crossing, values.take(block.lanes, mode="clip"), out=out[block.rows].reshape(len(block.cuts), -1)
            )
        return out

    def load(self, weights: Numbers) -> Numbers:
        """The weight of the cuts that each lane crosses."""
        start = 0
        for block in self.blocks:
            spread = block.crossing.T @ weights[block.rows].reshape(len(block.cuts), -1)
            self._spread[start : start + spread.size] = spread.ravel()
            start += spread.size
        return np.bincount(self._lanes, self._spread, len(self.tails)).astype(float, copy=False)

    def advance(self) -> None:
        """Take some steps, and restart from the last one if that promises faster progress."""
        rows, x, y = self._rows, self._x, self._y
        primal_step, dual_step = self._primal_step / REAL(self._weight), self._dual_step * REAL(self._weight)
        gradient, ascent = np.empty_like(x), np.empty_like(y)
        for step in range(STEPS):
            prices = y[rows:]
            np.subtract(self.load(y), prices.take(self.tails), out=gradient)
            gradient *= primal_step
            gradient += x
            primal = np.minimum(np.maximum(gradient, 0), 1)
            beyond = 2 * primal - x
            np.subtract(1, self.cover(beyond, ascent)[:rows], out=ascent[:rows])
            ascent[rows:] = np.bincount(self.tails, beyond, len(prices)) - self._given
            ascent *= dual_step
            ascent += y
            self.target = _level(ascent[rows:][self._ordinary], dual_step[rows:][self._ordinary])
            ascent[rows:] -= self.target * self._ordinary * dual_step[rows:]
            np.maximum(ascent, 0, out=ascent)
            if step == STEPS - 1:
                self.primal, self.dual = primal, ascent.copy()
                moved = self._distance(primal - x, ascent - y)
            # Reflect, and lean towards the last restart by a share that fades.
            self._age += 1
            share = REAL(self._age / (self._age + 1))
            x = self._anchor[0] + share * (beyond - self._anchor[0])
            ascent *= 2
            np.subtract(ascent, y, out=y)
            y -= self._anchor[1]
            y *= share
            y += self._anchor[1]
        self._x = x
        self.steps += STEPS
        needed = self.needed_target(self.dual[:rows]) * (1 - 1e-6)  # less the rounding error of single precision
        if needed > self._history[-1]:
            self._best = self.dual[:rows]
        self._history.append(max(needed, self._history[-1]))
        self._consider_restart(math.hypot(moved[0] * self._weight**0.5, moved[1] / self._weight**0.5))

    def _distance(self, primal: Numbers, dual: Numbers) -> tuple[float, float]:
        return float(primal @ (primal / self._primal_step)) ** 0.5, float(dual @ (dual / self._dual_step)) ** 0.5

    def _consider_restart(self, residual: float) -> None:
        stalled = self._last_residual < residual < 0.8 * self._first_residual
        self._last_residual = residual
        if stalled or residual < 0.2 * self._first_residual or self._age >= 0.36 * self.steps:
            primal, dual = self._distance(self.primal - self._anchor[0], self.dual - self._anchor[1])
            if min(primal, dual) > 1e-9:
                # Where no target works the duals have no bound, and must not overflow.
                self._weight = min(math.sqrt(self._weight * dual / primal), 1e4)
            self._restart(residual)

    def needed_target(self, weights: Numbers) -> float:
        """The lower bound that these weights on the cuts give."""
        return needed_target(self.load(weights), float(weights.sum(dtype=np.float64)), self.tails, self.capacity)

    def whole_bound(self) -> int:
        """The least target that the best duals so far do not refute; FLEXIBLE if they refute all."""
        return math.ceil(min(self._history[-1], FLEXIBLE))

    def is_ripe(self, known: int) -> bool:
        """Does the bound seem unable to pass another whole number, or the one that is known?"""
        best, lower = self._history[-1], max(known, self.whole_bound())
        gain = best - self._history[len(self._history) // 2]
        return best == math.inf or (self.steps >= 60 and best + gain < lower and self._estimate() < lower + 0.01)

    def _estimate(self) -> float:
        """A guess from above at the LP's optimum: the current T, and the price of what its lanes still violate."""
        values = self.primal
        short = np.maximum(1 - self.cover(values), 0)
        over = np.bincount(self.tails, values, len(self.names)) - self.target * self._ordinary - self._given
        return float(self.target + short @ self.dual[: self._rows] + np.maximum(over, 0) @ self.dual[self._rows :])

    def prices(self) -> Numbers:
        """What a sort point is worth at each facility."""
        return self.dual[self._rows :]

    def dearest_routes(self, count: int) -> list[Path]:
        """So many routes, from the sources whose sort points are worth most."""
        sources = np.concatenate([block.stops[0] for block in self.blocks])
        chosen = np.lexsort((sources, -self.prices()[sources]))[:count]
        return list(map([route for block in self.blocks for route in block.routes].__getitem__, chosen.tolist()))

    def values(self, least: float) -> dict[Lane, float]:
        """The lanes whose value is at least `least`."""
        chosen = np.flatnonzero(self.primal >= least)
        return dict(zip(self.named(chosen), self.primal[chosen].tolist()))

    def named(self, lanes: Indices) -> list[Lane]:
        name = self.names.__getitem__
        return list(zip(map(name, self.tails[lanes].tolist()), map(name, self.heads[lanes].tolist())))

    def refutation(self) -> Refutation | None:
        """A counting proof of the whole bound, if the duals survive rounding."""
        target = refuted_target(self._history[-1])
        most = FLEXIBLE if target is None else target
        weights = whole_weights(self._best, lambda whole: self.needed_target(whole) > most)
        if weights is None:
            return None
        weighted = []
        for block in self.blocks:
            for cut, row in zip(block.cuts, weights[block.rows].reshape(len(block.cuts), -1)):
                inside = [stop for stop, within in enumerate(cut) if within]
                chosen = np.flatnonzero(row)
                for index, weight in zip(chosen.tolist(), row[chosen].astype(np.int64).tolist()):
                    route = block.routes[index]
                    blocker = Blocker(Commodity(route[0], route[-1], route), tuple([route[stop] for stop in inside]))
                    weighted.append((blocker, weight))
        return counting_refutation(target, weighted)


def _level(prices: Numbers, steps: Numbers) -> float:
    """The least T ≥ 0 at which the positive parts of prices - T * steps add up to at most 1.

    T is the multiplier of that constraint. As a variable of its own it would swing slowly and hold up all the rest.
    """
    order = np.argsort(-prices / steps)
    return float(((np.cumsum(prices[order]) - 1) / np.cumsum(steps[order])).max(initial=0))


def _numbered(keys: Indices, span: int) -> tuple[Indices, Indices]:
    """The distinct keys in order, and each key's place among them. A table beats sorting where it is small."""
    if span > 20 * len(keys):
        return np.unique(keys, return_inverse=True)
    present = np.zeros(span, bool)
    present[keys] = True
    distinct = np.flatnonzero(present)
    place = np.empty(span, np.intp)
    place[distinct] = np.arange(len(distinct))
    return distinct, place[keys]
