"""A primal-dual heuristic: the local searches and the LP take turns, and guide each other.

The local search shows which sources are hard to serve, and the LP of those alone often proves the bound, quickly and
with a short proof. Where it does not, the whole LP gives the local searches their lanes and weights to start from, and
a few splits follow if it falls just short. Each round has more effort than the last. The search pauses often, so it can
run in the caller's own process.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count

from certsort.engines.bounds import branching
from certsort.engines.bounds.duals import NO_LEVEL
from certsort.engines.bounds.pdhg import Relaxation
from certsort.engines.bounds.separation import Separator
from certsort.engines.compiled import is_compiled
from certsort.engines.compiled.arrays import Reals, copy_reals, reals
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.graph import PAUSE, Graph
from certsort.engines.index.indexing import indexed
from certsort.engines.plans.balancing import Balancing
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds, Event, is_left_out
from certsort.model.instance import Instance, has_fixed_lanes
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import counting_refutation

SLICE = PAUSE if is_compiled() else PAUSE // 100  # work between two pauses
EFFORT, EFFORT_A_USE = 50, 5  # work in the first round: for each commodity, or each lane of a corridor if that is more
STRIDE = 10  # while plans come easily, the level falls by one part in so many at a time
EASY = 25  # a plan comes easily within one part in so many of the effort
NEARLY = 5  # unserved commodities, with which the local search goes on before the whole LP is solved
PARTS = (128, 16, 4)  # a core is the hardest sources, with one commodity in so many
LEAST_STEPS, CORE_STEPS = 60, 150  # of PDHG: before its bound says anything, and for a core of the first round
SLIGHT = 0.02  # what the LP may still gain, for all that it counts as solved
LIKELY = 0.3  # the value of a lane from which the local search starts
HINTS = 4  # of the LP's first restarts, whose values are kept for balancing
RUN = 100  # work for each commodity in one run of balancing
NEAR, FEW_SPLITS = 0.1, 10  # an LP that is this near to refuting a level gets so many splits


def closing(graph: Graph, bounds: Bounds) -> int:
    """The lower bound that would settle the question."""
    if bounds.target is not None:
        return min(bounds.target, graph.ceiling()) + 1
    return graph.ceiling() + 1 if bounds.upper is None else bounds.upper


def improve(local: Weighting, bounds: Bounds, effort: int, least: int, name: str) -> Iterator[Event]:
    """Look for ever better plans, down to the least level that may have one. A success earns more effort."""
    graph = local.at.graph
    best, found, until = closing(graph, bounds), None, local.work + effort * (not is_left_out(name))
    last, least, easy_until = until + 2 * effort, min(least, graph.ceiling()), local.work + effort // EASY
    while local.work < min(until, last) and least < (best := min(best, closing(graph, bounds))):
        is_easy = local.work < easy_until
        local.aim(max(least, best - 1 - best // STRIDE * is_easy))
        if local.advance(min(SLICE, (easy_until if is_easy else until) - local.work)):
            found, best = local.held(), local.level()
            until, easy_until = max(until, local.work + effort // 2), (local.work + effort // EASY) * is_easy
        elif found is not None and effort > 10 * SLICE:
            yield local.at.plan(found, name)
            found = None
        yield None
    if found is not None:
        yield local.at.plan(found, name)


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if corridors := (yield from indexed(instance, bounds)):
        yield from Descent(corridors, bounds).run()


def _is_spent(whole: Relaxation) -> bool:
    """Is the LP unlikely to refute another level?"""
    return whole.steps > CORE_STEPS and whole.outlook() <= whole.whole_bound() + SLIGHT


class Descent:
    def __init__(self, corridors: Corridors, bounds: Bounds) -> None:
        self.corridors, self.graph, self.bounds = corridors, corridors.graph, bounds
        self.hints: list[Reals] = []  # the first values of the LP, and then the latest lanes of the local search
        self.tries = 0
        self.splitting: dict[int, Iterator[Event]] = {}  # by the level that it tries to refute

    def run(self) -> Iterator[Event]:
        corridors, bounds, size = self.corridors, self.bounds, len(self.graph.commodities)
        plain = Weighting(corridors, reals(self.graph.size), 0)
        yield from plain.start(corridors.edges())
        effort = 20_000 + max(EFFORT * size, EFFORT_A_USE * len(corridors.uses))
        yield from improve(plain, bounds, effort, bounds.goal, "weighting")
        whole, is_misled = Relaxation(Separator(corridors), list(range(size))), False
        yield from self.from_cores(whole, plain.hardness(), self.closing(), CORE_STEPS, PARTS[:-1])
        yield from improve(plain, bounds, effort // 2 * (plain.waiting <= NEARLY), bounds.goal, "weighting")
        for seed in count():
            yield from self.relax(whole, effort)
            is_spent = _is_spent(whole)
            yield from self.balance(whole, 2 * effort if is_spent else effort // 4 * (seed > 0))
            guided, least = Weighting(corridors, whole.prices, seed), max(bounds.goal, whole.whole_bound())
            if least < self.closing():
                yield from guided.start(whole.likely(LIKELY) + (plain.held() if is_misled else []))
                yield from improve(guided, bounds, effort if is_spent else effort // 2, least, "guided-weighting")
                is_misled |= guided.waiting > size // 4  # an LP with many optima may spread its value too thinly
                self.hints[HINTS:] = [guided.values()]
            wanted = min(self.closing(), max(whole.whole_bound(), math.ceil(whole.outlook() - SLIGHT) * (seed > 0)))
            yield from self.from_cores(whole, whole.prices, wanted, min(whole.steps * 2, 4 * CORE_STEPS), PARTS)
            yield from self.from_whole(whole)
            yield from self.split(whole, (8 if is_spent else 2) * effort)
            is_ahead = is_spent and plain.waiting <= guided.waiting
            yield from improve(plain, bounds, 3 * effort if is_ahead else effort // 4, bounds.goal, "weighting")
            effort += effort * 2 // 5

    def closing(self) -> int:
        return closing(self.graph, self.bounds)

    def relax(self, whole: Relaxation, effort: int) -> Iterator[Event]:
        start = whole.separator.work
        while whole.steps < LEAST_STEPS or (
            whole.separator.work < start + (effort // 8 if _is_spent(whole) else effort)
            and whole.whole_bound() < self.closing()
        ):
            yield from whole.advance()
            if len(self.hints) < HINTS:
                self.hints.append(copy_reals(whole.values, self.corridors.lanes))

    def balance(self, whole: Relaxation, effort: int) -> Iterator[Event]:
        """Try for a plan at the LP's bound, and in turn halfway from there to the best plan.

        It comes soon or never, so the runs are short, each with another hint.
        """
        least, each = max(self.bounds.goal, whole.whole_bound()), RUN * len(self.graph.commodities)
        while effort > 0 and least < self.closing() and not is_left_out("balancing"):
            self.tries += 1
            level = least if self.tries % 2 else (least + self.closing()) // 2
            hint = self.hints[-self.tries % len(self.hints)]
            local = Balancing(whole.at, whole.values, hint, whole.prices, level, self.tries)
            yield from local.begin()
            until = local.work + min(each, effort)
            while not (done := local.advance(min(SLICE, each, effort))) and local.work < until:
                yield None
            yield local.at.plan(local.lanes(), "balancing") if done else None
            effort -= max(local.work, each)

    def from_cores(
        self, whole: Relaxation, hardness: Reals, wanted: int, steps: int, parts: Sequence[int]
    ) -> Iterator[Event]:
        """Try for this bound on the commodities of the hardest sources alone."""
        size = 0
        for part in () if is_left_out("core-lp") else parts:
            if wanted <= self.bounds.goal or size > len(self.graph.commodities) // part:
                continue
            core = whole.part(self.graph.hardest(hardness, len(self.graph.commodities) // part))
            size = len(core.commodities)
            while core.whole_bound() < wanted and core.steps < steps:
                yield from core.advance()
                if core.steps >= LEAST_STEPS and core.outlook() <= wanted - 1:
                    break
            if core.whole_bound() >= wanted or part == PARTS[0]:
                yield self.proof(core, "core-lp")

    def from_whole(self, whole: Relaxation) -> Iterator[Event]:
        """Where the checker cannot afford the LP's proof, the commodities with the fewest base paths may do."""
        yield self.proof(whole, "lp")
        if whole.whole_bound() > self.bounds.goal:
            cheapest = sorted(whole.commodities, key=self.corridors.lane_count.__getitem__)
            core = whole.part(cheapest[: len(cheapest) * 3 // 5])
            yield from branching.solved(core, self.bounds.goal, CORE_STEPS)
            yield self.proof(core, "lp")

    def split(self, whole: Relaxation, effort: int) -> Iterator[Event]:
        """A few splits here are done before another process has started on a full branch-and-bound."""
        level, until = self.bounds.goal, whole.separator.work + effort
        if not level - NEAR < whole.bound <= level or is_left_out("few-splits"):
            return
        if level not in self.splitting:
            self.splitting = {level: branching.refute(whole.dear_part(), level, FEW_SPLITS)}
        for event in self.splitting[level]:
            yield Refutation(event.data, "few-splits") if isinstance(event, Refutation) else event
            if whole.separator.work > until:
                return

    def proof(self, relaxation: Relaxation, name: str) -> Event:
        """The LP's bound, if it is news."""
        level = min(relaxation.whole_bound() - 1, self.graph.ceiling())
        if level < min(self.bounds.goal, self.graph.ceiling()) or not (found := relaxation.counting(level)):
            return None
        refuted = None if found.needed == NO_LEVEL else math.ceil(found.needed) - 1
        return Refutation(counting_refutation(refuted, found.blockers, has_fixed_lanes(self.graph.instance)).data, name)
