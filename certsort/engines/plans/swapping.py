"""From the first-order method's lanes to a plan, by a local search in numpy.

Each facility starts with its lanes of highest value. A commodity that they leave unserved takes a lane of its own, at
the price of its source: the LP's, but growing exponentially with the sort points used there. In each round a few lanes
are swapped for ones that save more, judged for all lanes at once by counting every commodity's witnesses.
"""

from collections.abc import Container

import numpy as np

from certsort.engines.bounds.duals import FLEXIBLE, ORDINARY, Indices, Numbers
from certsort.engines.bounds.first_order import Relaxation
from certsort.model.instance import Lane

STEEPNESS = 2.0  # a source's price grows e-fold with every sqrt(target) / STEEPNESS lanes
GRUDGE, MEMORY = 0.1, 0.98  # a facility gets dearer in each round that it is overloaded, and that fades
NOISE = 1.2  # a swap may lose up to this factor, which lets the search leave a plateau
SHARE = 0.3  # of the facilities, those that move in one round; if all did, they would undo each other's work


class Swapper:
    def __init__(self, relaxation: Relaxation, target: int, done: Container[str]) -> None:
        """The facilities that are `done` bag for every destination, so all their lanes count as held and as free."""
        self.relaxation, self.target = relaxation, min(target, len(relaxation.names))
        self._random = np.random.default_rng(0)
        capacity = np.where([name in done for name in relaxation.names], FLEXIBLE, relaxation.capacity)
        self._ordinary = capacity == ORDINARY
        self._most = np.where(self._ordinary, self.target, capacity)
        free = (capacity == FLEXIBLE)[relaxation.tails]
        # A lane out of a source that serves one commodity alone is no better than the direct one.
        uses = np.bincount(np.concatenate([block.lanes.ravel() for block in relaxation.blocks]))
        for block in relaxation.blocks:
            uses[block.lanes[len(block.stops) - 1 :]] += 1
        self._open = (uses > 1) & ~free
        likely = np.flatnonzero(self._open & (relaxation.primal > 0.3))
        likely, rank = self._ranked(likely, -relaxation.primal[likely])
        self.held = free
        self.held[likely[rank < self._most[relaxation.tails[likely]]]] = True
        prices = relaxation.prices().astype(float)
        self._base = np.log(prices + 0.1 * prices.mean() + 1e-30)
        self._grudge = np.zeros(len(capacity))
        self.rounds = self.best_round = 0
        self.best, self._best_plan = FLEXIBLE, self.held  # the least target met so far, within the capacities
        self._survey()

    def _ranked(self, lanes: Indices, key: Numbers) -> tuple[Indices, Indices]:
        """The lanes by tail and then by key, and the place of each among those of its tail."""
        lanes = lanes[np.lexsort((key, self.relaxation.tails[lanes]))]
        tails = self.relaxation.tails[lanes]
        return lanes, np.arange(len(lanes)) - np.searchsorted(tails, tails)

    def _survey(self) -> None:
        """Find the unserved commodities, the lanes that would serve each, and the lanes that others depend on."""
        relaxation = self.relaxation
        direct, self._decisive = [], []
        for block in relaxation.blocks:
            held, last = self.held.take(block.lanes), len(block.stops) - 1
            # The number of witnesses from the source to each stop, and from each stop to the destination.
            before, after = np.zeros((2, *block.stops.shape), np.uint8 if last < 9 else np.uint32)
            before[0] = after[last] = 1
            for row, (i, j) in enumerate(block.pairs):
                before[j] += before[i] * held[row]
            for row, (i, j) in reversed(list(enumerate(block.pairs))):
                after[i] += after[j] * held[row]
            unserved = before[last] == 0
            direct.append(block.lanes[last - 1][unserved])
            for row, (i, j) in enumerate(block.pairs):
                through = before[i] * after[j]
                decisive = np.flatnonzero((through > 0) & (unserved | (held[row] & (through == before[last]))))
                self._decisive.append((block.lanes[row].take(decisive), block.stops[0].take(decisive)))
        plan = self.held.copy()
        plan[np.concatenate(direct)] = True
        self.used = np.bincount(relaxation.tails[plan], minlength=len(relaxation.names))
        met = int(self.used[self._ordinary].max(initial=0))
        if met < self.best and (self.used <= self._most)[~self._ordinary].all():
            self.best, self._best_plan, self.best_round = met, plan, self.rounds

    def best_lanes(self) -> list[Lane]:
        return self.relaxation.named(np.flatnonzero(self._best_plan))

    def advance(self) -> None:
        tails, count = self.relaxation.tails, len(self.used)
        over = self.used - self._most
        self._grudge = MEMORY * self._grudge + GRUDGE * (over > 0)
        level = over * STEEPNESS / (self.target + 1) ** 0.5 + self._grudge + self._base
        price = np.exp(np.maximum(level - level.max(), -50))
        lanes, sources = map(np.concatenate, zip(*self._decisive))
        worth = np.bincount(lanes, price[sources], len(tails)).astype(float)  # what a lane saves, or would save
        moving = self._open & (self._random.random(count) < SHARE)[tails]
        kept = np.flatnonzero(moving & self.held)
        wanted = np.flatnonzero(moving & ~self.held & (worth > 0))
        worst, best = np.full((2, count), -1)
        kept, rank = self._ranked(kept, worth[kept])
        worst[tails[kept[rank == 0]]] = kept[rank == 0]
        wanted, rank = self._ranked(wanted, -worth[wanted] * self._random.uniform(0.8, 1, len(wanted)))
        best[tails[wanted[rank == 0]]] = wanted[rank == 0]
        loss, gain = np.where(worst < 0, np.inf, worth[worst]), np.where(best < 0, 0, worth[best])
        # Only at a source does a sort point have another use.
        spent = np.bincount(tails[self.held], minlength=count)
        rent = np.where(self.used > spent, price, 0)
        opens = (gain > 1.01 * rent) & (spent < self._most)
        swaps = ~opens & (gain * self._random.uniform(1, NOISE, count) > loss)
        self.held[best[opens | swaps]] = True
        self.held[worst[swaps | (loss < 0.99 * rent)]] = False
        self.rounds += 1
        self._survey()
