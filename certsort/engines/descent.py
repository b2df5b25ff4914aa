"""Both bounds from the compiled searches, which guide each other.

The local search shows which sources are hard to serve, and the LP of those alone often proves the bound, quickly and
with a short proof. Where it does not, the whole LP gives the local searches their lanes and weights to start from. Each
round has more effort than the last. The search pauses often, so it can run in the caller's own process.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from certsort.engines import base_paths, corridors
from certsort.engines.bounds import blocking, first_order
from certsort.engines.bounds.duals import FLEXIBLE, ORDINARY, Numbers, refuted_target
from certsort.engines.bounds.first_order import Relaxation
from certsort.engines.corridors import Corridors
from certsort.engines.drivers.native import Kernel
from certsort.engines.plans import balancing, serving, weighting
from certsort.engines.plans.balancing import Balancing
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, real_commodities
from certsort.model.outcomes import Plan
from certsort.proofs.refutations import counting_refutation

KERNELS: tuple[Kernel[...], ...] = (
    corridors.NUMBER_LANES,
    base_paths.LIST,
    serving.HOLD,
    weighting.ADVANCE,
    blocking.PURGE,
    blocking.SEPARATE,
    first_order.STEP,
    balancing.BALANCE,
)
SLICE = 2_000_000  # work between two pauses, at about ten nanoseconds a unit
PARTS = (64, 12, 3)  # a core is the hardest sources, with one commodity in so many
CORE_STEPS = 250
LIKELY = 0.3  # the value of a lane from which the local search starts
DEAR = 10  # the weight with which a commodity starts if its source has the mean price


def is_compiled() -> bool:
    return all(kernel.is_compiled() for kernel in KERNELS)


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if not (commodities := real_commodities(instance)):
        return
    if not is_compiled():
        yield "compiling: the first run on a machine spends some seconds on compiling, which later runs do not"
    yield from Descent(Corridors(instance, commodities), bounds).run()


class Descent:
    def __init__(self, corridors: Corridors, bounds: Bounds) -> None:
        self.corridors, self.bounds, self.sources = corridors, bounds, corridors.sources()

    def run(self) -> Iterator[Event]:
        corridors, bounds = self.corridors, self.bounds
        yield None
        plain = Weighting(corridors, corridors.among(corridors.instance.edges))
        effort = SLICE + 100 * len(self.sources)
        yield from self.improve(plain, effort, bounds.goal)
        hardness = np.bincount(self.sources, plain.state.weight - 0.999, len(corridors.names)).astype(float)
        yield from self.from_cores(hardness, self.closing(), CORE_STEPS)
        whole = Relaxation(corridors)
        for seed in count():
            until = whole.work + effort
            while whole.steps < 70 or (whole.work < until and whole.whole_bound() < self.closing()):
                whole.advance()
                yield None
            yield from self.balance(whole, effort // 4, seed)
            prices = whole.prices[self.sources]
            weights = DEAR * prices / max(prices.mean(), 1e-30)
            guided = Weighting(corridors, np.flatnonzero(whole.values > LIKELY), weights, seed)
            yield from self.improve(guided, effort, max(bounds.goal, whole.whole_bound()))
            wanted = min(self.closing(), max(whole.whole_bound(), math.ceil(whole.outlook()) * (seed > 0)))
            yield from self.from_cores(whole.prices, wanted, min(whole.steps * 2, 4 * CORE_STEPS))
            yield self.proof(whole)
            yield from self.improve(plain, effort // 2, bounds.goal)
            effort += effort // 2

    def closing(self) -> int:
        """The lower bound that would settle the question."""
        if self.bounds.target is not None:
            return self.bounds.target + 1
        return FLEXIBLE if self.bounds.upper is None else self.bounds.upper

    def improve(self, local: Weighting, effort: int, least: int) -> Iterator[Event]:
        """Look for ever better plans, down to the least target that may have one. A success earns more effort."""
        bounds, best, found = self.bounds, self.closing(), None
        until, ordinary = local.work + effort, self.corridors.capacity == ORDINARY
        last = until + 2 * effort
        while local.work < min(until, last) and max(least, bounds.goal) < (best := min(best, self.closing())):
            local.aim(min(best - 1, len(ordinary)))
            if local.advance(min(SLICE, until - local.work)):
                found, best = local.lanes(), int(local.state.used[ordinary].max(initial=0))
                until = max(until, local.work + effort // 2)
            elif found is not None and effort > 10 * SLICE:
                yield Plan(frozenset(self.corridors.named(found)))
                found = None
            yield None
        if found is not None:
            yield Plan(frozenset(self.corridors.named(found)))

    def balance(self, whole: Relaxation, effort: int, seed: int) -> Iterator[Event]:
        """Try for a plan at the LP's bound. If that fails, halve the way from there to the best plan."""
        least = target = max(self.bounds.goal, whole.whole_bound())
        while least <= target < self.closing() and target <= len(self.corridors.names):
            local = Balancing(self.corridors, whole.values, whole.prices, target, seed)
            until = local.work + effort
            while not (done := local.advance(min(SLICE, effort))) and local.work < until:
                yield None
            if done:
                yield Plan(frozenset(self.corridors.named(local.lanes())))
            else:
                least = target + 1
            target = (least + min(target if done else FLEXIBLE, self.closing()) - 1) // 2

    def from_cores(self, hardness: Numbers, wanted: int, steps: int) -> Iterator[Event]:
        """Try for this bound on the commodities of the hardest sources alone."""
        order = np.lexsort((self.sources, -hardness[self.sources]))
        size = 0
        for part in PARTS:
            if wanted <= self.bounds.goal or size > len(order) // part:
                continue
            size = 1 + int(np.flatnonzero(self.sources[order] == self.sources[order[len(order) // part]])[-1])
            core = Relaxation(self.corridors, np.sort(order[:size]))
            while (
                core.whole_bound() < wanted and core.steps < steps and (core.steps < 70 or core.outlook() > wanted - 1)
            ):
                core.advance()
                yield None
            if core.whole_bound() >= wanted or part == PARTS[0]:
                yield self.proof(core)

    def proof(self, relaxation: Relaxation) -> Event:
        """The LP's bound, if it is news."""
        reached = relaxation.whole_bound()
        if reached > self.bounds.goal and (found := relaxation.count(min(reached - 1, len(self.corridors.names)))):
            return counting_refutation(refuted_target(found.needed), found.blockers)
        return None
