"""A primal-dual heuristic: the local searches and the LP take turns, and guide each other.

The local search shows which sources are hard to serve, and the LP of those alone often proves the bound, quickly and
with a short proof. Where it does not, the whole LP gives the local searches their lanes and weights to start from. Each
round has more effort than the last. The search pauses often, so it can run in the caller's own process.
"""

import math
from collections.abc import Generator, Iterator
from itertools import count

from certsort.engines.bounds.duals import NO_LEVEL
from certsort.engines.bounds.pdhg import Relaxation
from certsort.engines.bounds.separation import Separator
from certsort.engines.compiled import is_compiled
from certsort.engines.compiled.arrays import Reals, reals
from certsort.engines.index.corridors import Corridors, all_corridors
from certsort.engines.index.graph import PAUSE, Graph
from certsort.engines.plans.balancing import Balancing
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds, Event, is_left_out
from certsort.engines.trivial import out_of_reach
from certsort.model.instance import Instance, has_fixed_lanes, real_commodities
from certsort.model.outcomes import EXTRA, Plan, Refutation
from certsort.proofs.refutations import counting_refutation

SLICE = PAUSE if is_compiled() else PAUSE // 100  # work between two pauses
EFFORT, EFFORT_A_USE = 60, 5  # work in the first round: for each commodity, or each lane of a corridor if that is more
PARTS = (64, 12, 3)  # a core is the hardest sources, with one commodity in so many
LEAST_STEPS, CORE_STEPS = 70, 250  # of PDHG: before its bound says anything, and for a core of the first round
LIKELY = 0.3  # the value of a lane from which the local search starts


def graph_of(instance: Instance, bounds: Bounds) -> Generator[Event, None, Graph | None]:
    """Pauses, and returns the instance in numbers; or yields the answer, if that needs no search."""
    graph = Graph(instance, real_commodities(instance), bounds.minimize == EXTRA)
    if not graph.commodities:
        yield Plan(frozenset(instance.required))
        return None
    for commodity in range(0 if graph.routed else len(graph.commodities)):
        if graph.is_stranded(commodity):
            yield out_of_reach(graph.commodities[commodity])
            return None
        if graph.is_due():
            yield None
    return graph


def indexed(instance: Instance, bounds: Bounds) -> Generator[Event, None, Corridors | None]:
    graph = yield from graph_of(instance, bounds)
    return None if graph is None else (yield from all_corridors(graph))


def closing(graph: Graph, bounds: Bounds) -> int:
    """The lower bound that would settle the question."""
    if bounds.target is not None:
        return min(bounds.target, graph.ceiling()) + 1
    return graph.ceiling() + 1 if bounds.upper is None else bounds.upper


def improve(local: Weighting, bounds: Bounds, effort: int, least: int, name: str) -> Iterator[Event]:
    """Look for ever better plans, down to the least level that may have one. A success earns more effort."""
    graph = local.at.graph
    best, found, until = closing(graph, bounds), None, local.work + effort * (not is_left_out(name))
    last, least = until + 2 * effort, min(least, graph.ceiling())
    while local.work < min(until, last) and least < (best := min(best, closing(graph, bounds))):
        local.aim(best - 1)
        if local.advance(min(SLICE, until - local.work)):
            found, best = local.held(), local.level()
            until = max(until, local.work + effort // 2)
        elif found is not None and effort > 10 * SLICE:
            yield local.at.plan(found, name)
            found = None
        yield None
    if found is not None:
        yield local.at.plan(found, name)


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if corridors := (yield from indexed(instance, bounds)):
        yield from Descent(corridors, bounds).run()


class Descent:
    def __init__(self, corridors: Corridors, bounds: Bounds) -> None:
        self.corridors, self.graph, self.bounds = corridors, corridors.graph, bounds

    def run(self) -> Iterator[Event]:
        corridors, bounds, size = self.corridors, self.bounds, len(self.graph.commodities)
        plain = Weighting(corridors, reals(self.graph.size), 0)
        yield from plain.start(corridors.edges())
        effort = 20_000 + max(EFFORT * size, EFFORT_A_USE * len(corridors.uses))
        yield from improve(plain, bounds, effort, bounds.goal, "weighting")
        separator = Separator(corridors)
        yield from self.from_cores(separator, plain.hardness(), self.closing(), CORE_STEPS)
        whole, is_misled = Relaxation(separator, list(range(size))), False
        for seed in count():
            is_spent = whole.steps > CORE_STEPS and whole.outlook() <= whole.whole_bound()
            until = whole.work + (effort // 4 if is_spent else effort)
            while whole.steps < LEAST_STEPS or (whole.work < until and whole.whole_bound() < self.closing()):
                yield from whole.advance()
            yield from self.balance(whole, effort // 4, seed)
            guided = Weighting(corridors, whole.prices, seed)
            yield from guided.start(whole.likely(LIKELY) + (plain.held() if is_misled else []))
            yield from improve(guided, bounds, effort, max(bounds.goal, whole.whole_bound()), "guided-weighting")
            is_misled |= guided.waiting > size // 4  # an LP with many optima may spread its value too thinly
            wanted = min(self.closing(), max(whole.whole_bound(), math.ceil(whole.outlook()) * (seed > 0)))
            yield from self.from_cores(separator, whole.prices, wanted, min(whole.steps * 2, 4 * CORE_STEPS))
            yield self.proof(whole, "lp")
            is_ahead = is_spent and plain.waiting <= guided.waiting
            yield from improve(plain, bounds, 3 * effort if is_ahead else effort // 2, bounds.goal, "weighting")
            effort += effort // 2

    def closing(self) -> int:
        return closing(self.graph, self.bounds)

    def balance(self, whole: Relaxation, effort: int, seed: int) -> Iterator[Event]:
        """Try for a plan at the LP's bound. If that fails, halve the way from there to the best plan."""
        least = level = max(self.bounds.goal, whole.whole_bound())
        while least <= level < self.closing() and not is_left_out("balancing"):
            local = Balancing(whole.at, whole.values, whole.prices, level, seed)
            yield from local.begin()
            until = local.work + effort
            while not (done := local.advance(min(SLICE, effort))) and local.work < until:
                yield None
            if done:
                yield local.at.plan(local.lanes(), "balancing")
            if level < self.closing():  # it failed, or its lanes break a rule that it does not know
                least = level + 1
            level = (least + self.closing() - 1) // 2

    def from_cores(self, separator: Separator, hardness: Reals, wanted: int, steps: int) -> Iterator[Event]:
        """Try for this bound on the commodities of the hardest sources alone."""
        size = 0
        for part in PARTS * (not is_left_out("core-lp")):
            if wanted <= self.bounds.goal or size > len(self.graph.commodities) // part:
                continue
            core = Relaxation(separator, self.graph.hardest(hardness, len(self.graph.commodities) // part))
            size = len(core.commodities)
            while core.whole_bound() < wanted and core.steps < steps:
                yield from core.advance()
                if core.steps >= LEAST_STEPS and core.outlook() <= wanted - 1:
                    break
            if core.whole_bound() >= wanted or part == PARTS[0]:
                yield self.proof(core, "core-lp")

    def proof(self, relaxation: Relaxation, name: str) -> Event:
        """The LP's bound, if it is news."""
        level = min(relaxation.whole_bound() - 1, self.graph.ceiling())
        if level < min(self.bounds.goal, self.graph.ceiling()) or not (found := relaxation.counting(level)):
            return None
        refuted = None if found.needed == NO_LEVEL else math.ceil(found.needed) - 1
        return Refutation(counting_refutation(refuted, found.blockers, has_fixed_lanes(self.graph.instance)).data, name)
