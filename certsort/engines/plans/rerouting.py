"""A local search for plans: close a lane of an overloaded facility, and find its commodities other witnesses.

A witness is free on lanes that exist, and pays for each new one, dearly at a facility that is full. A facility that
stays overloaded gets dearer, so that an overload moves on until it finds room. It starts from the routes' own edges,
which on road and backbone networks is a few moves from the optimum.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, Lane, Path
from certsort.model.outcomes import Plan

HOP, NEW_LANE = 0.001, 0.05  # against a facility's penalty, which starts at 1
TRIES = 3  # lanes that are closed on trial before the best is taken
LONGEST = 60  # a longer route is not searched, since that costs its length squared


class Rerouter:
    def __init__(self, instance: Instance, choices: Sequence[Sequence[Path]]) -> None:
        """Each choice lists the paths that one commodity may follow."""
        self.instance, self.choices = instance, choices
        self.witnesses = [paths[0] for paths in choices]
        self.users: dict[str, dict[str, set[int]]] = defaultdict(dict)  # by tail and head
        for commodity, witness in enumerate(self.witnesses):
            for tail, head in pairwise(witness):
                self.users[tail].setdefault(head, set()).add(commodity)
        self.penalty: dict[str, float] = defaultdict(lambda: 1.0)
        self.most: dict[str, float] = {}
        self.work = 0
        self._random = random.Random(0)
        self._closed: dict[Lane, int] = {}  # until which move a lane stays closed
        self._moves = 0

    def aim(self, target: int) -> None:
        self.most = defaultdict(lambda: target)
        self.most.update({name: math.inf if most is None else most for name, most in self.instance.capacities.items()})

    def lanes(self) -> frozenset[Lane]:
        return frozenset((tail, head) for tail, heads in self.users.items() for head in heads)

    def excess(self) -> dict[str, float]:
        return {tail: over for tail, heads in self.users.items() if (over := len(heads) - self.most[tail]) > 0}

    def move(self) -> bool:
        """Close one lane. False if no facility is overloaded."""
        overloaded = list(self.excess())
        if not overloaded:
            return False
        self._moves += 1
        self.work += len(self.users) // 10
        tail = self._random.choice(overloaded)
        heads = self.users[tail]
        order = sorted(heads, key=lambda head: len(heads[head]) ** 0.5 * self._random.random())
        trials = []
        for head in order[:TRIES]:
            before = {commodity: self.witnesses[commodity] for commodity in heads[head]}
            cost = self._close((tail, head))
            trials.append((cost, head, {commodity: self.witnesses[commodity] for commodity in before}))
            if cost < 0:
                break
            for commodity, witness in before.items():
                self._assign(commodity, witness)
        cost, head, after = min(trials, key=lambda trial: trial[0])
        for commodity, witness in after.items():
            self._assign(commodity, witness)
        self._closed[tail, head] = self._moves + self._random.randint(2, 8)
        if cost >= 0:
            self.penalty[tail] += 0.2
        return True

    def _close(self, lane: Lane) -> float:
        """Take the lane's commodities elsewhere, and return the change in penalties."""
        cost = 0.0
        self._closed[lane], until = self._moves + 1, self._closed.get(lane, 0)
        for commodity in sorted(self.users[lane[0]][lane[1]]):
            cost += self._assign(commodity, ())
            cost += self._assign(commodity, self._witness(commodity))
        self._closed[lane] = until
        return cost

    def _assign(self, commodity: int, witness: Path) -> float:
        cost = 0.0
        for tail, head in pairwise(self.witnesses[commodity]):
            heads = self.users[tail]
            heads[head].discard(commodity)
            if not heads[head]:
                cost -= self.penalty[tail] if len(heads) > self.most[tail] else 0
                del heads[head]
        self.witnesses[commodity] = witness
        for tail, head in pairwise(witness):
            heads = self.users[tail]
            if head not in heads:
                cost += self.penalty[tail] if len(heads) >= self.most[tail] else 0
                heads[head] = set()
            heads[head].add(commodity)
        return cost

    def _witness(self, commodity: int) -> Path:
        best: tuple[float, Path] = (math.inf, ())
        for path in self.choices[commodity]:
            best = min(best, self._cheapest(path))
            if best[0] < NEW_LANE:
                break
        return best[1]

    def _cheapest(self, path: Path) -> tuple[float, Path]:
        if len(path) > LONGEST:
            path = (*path[: LONGEST // 2], *path[-LONGEST // 2 :])
        self.work += len(path) ** 2 // 4 + 4
        best: list[tuple[float, Path]] = [(0.0, path[-1:])]
        for tail in path[-2::-1]:
            heads = self.users[tail]
            opening = NEW_LANE + (self.penalty[tail] if len(heads) >= self.most[tail] else 0)
            least, onward = math.inf, best[0][1]
            for cost, witness in best:
                if witness[0] not in heads:
                    cost += opening
                if cost < least and self._closed.get((tail, witness[0]), 0) > self._moves:
                    cost += 1e6
                if cost < least:
                    least, onward = cost, witness
            best.append((least + HOP, (tail, *onward)))
        return best[-1]


def search(instance: Instance, bounds: Bounds, choices: Sequence[Sequence[Path]], work: float) -> Iterator[Event]:
    """Improve the plan step by step, until a step has taken this much work (about a microsecond a unit)."""
    rerouter = Rerouter(instance, choices)
    while not bounds.settled:
        if bounds.target is not None:
            target = bounds.target
        elif bounds.upper is None:
            target = len(instance.facilities)
        else:
            target = bounds.upper - 1 - (bounds.upper - bounds.lower) // 8
        rerouter.aim(target)
        rerouter.work = 0
        while rerouter.move():
            if rerouter.work > work:
                return
            yield None
        yield Plan(rerouter.lanes())


def surplus(instance: Instance, lanes: frozenset[Lane], target: int) -> int:
    """How many of these lanes are beyond the sort points of their facilities."""
    limits = [(count, instance.sort_points(tail, target)) for tail, count in Counter(tail for tail, _ in lanes).items()]
    return sum(count - most for count, most in limits if most is not None and count > most)
