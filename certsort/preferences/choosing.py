"""A better plan for the same target, by local search. Only the target is ever proved least."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from certsort.checker.network import Network
from certsort.engines.compiled import is_compiled
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.graph import Graph
from certsort.engines.index.paths import WIDEST, Paths
from certsort.model.instance import Commodity, Instance, Lane, real_commodities
from certsort.model.plans import FEW_LANES, FEW_SORTS
from certsort.preferences.annealing import Annealing
from certsort.preferences.cooling import Allowance, Cooling
from certsort.proofs.witnesses import Unmetered, WitnessFinder

WORK = 5e8 if is_compiled() else 2e7  # at most, which is a few seconds
EFFORT = 50  # a small network gets this many times the square of its size
SMALL = 5_000  # pairs of stops, below which a search has the time to start hot
ROUNDS = 4  # of choosing corridors anew, where the commodities have no routes, or very long ones
PAIRS = 6_000_000  # of stops, in all corridors together
PATHS, MOST = 60_000, 40  # base paths to choose from: in all, and for one commodity


@dataclass
class Choosing:
    """`lanes` is a plan for the instance's target at all times, and gets better while `improve` runs."""

    instance: Instance
    lanes: frozenset[Lane]
    prefer: str | None
    start: frozenset[Lane] | None  # the allowed lanes of the starting plan
    volumes: Mapping[Commodity, float] | None
    hurried: bool = False

    def improve(self, deadline: float | None) -> None:
        graph, self.hurried, hurried = Graph(self.instance, real_commodities(self.instance), True), True, False
        rounds = 1 if all(0 < len(commodity.route) <= WIDEST for commodity in graph.commodities) else ROUNDS
        with suppress(TimeoutError):
            for done in range(rounds if graph.commodities else 0):
                hurried |= self._round(graph, Allowance(1 / rounds, deadline), done, 1 / (rounds - done))
            self.hurried = hurried

    def _round(self, graph: Graph, whole: Allowance, seed: int, share: float) -> bool:
        """Say whether the deadline hurried it."""
        plans = [self.lanes] if self.start is None else [self.lanes, self.start]
        at, most = Corridors(graph), max(4, min(MOST, PATHS // len(graph.commodities)))
        for _ in at.build(Paths(graph, PAIRS, most, most, plans, seed), False):
            whole.keep_time()
        # The aim costs about 1 a unit, and what only breaks ties far less.
        change = {None: 1, FEW_LANES: 0.01, FEW_SORTS: 1e-4}[self.prefer]
        price = (change if self.start is not None or self.prefer == FEW_SORTS else 0) + (self.prefer == FEW_LANES)
        state = Annealing(at, self._weights(graph.commodities), price, seed)
        for lane in at.among(self.start or ()):
            state.price[lane] -= 2 * change
        cooling, size = Cooling(state, whole), len(at.lane_at) + len(at.allowed)
        cooling.set_plan(at.among(self.lanes))
        outside = self._lock(state, whole)
        cooling.keep()
        allowance = whole.part(share)._replace(work=whole.work * min(WORK, size * min(EFFORT * size, 40_000)))
        try:
            self._search(cooling, allowance, first=not seed)
        finally:
            if cooling.best is not None:
                self.lanes = frozenset({*outside, *map(at.named, cooling.best)})
        return cooling.hurried

    def _lock(self, state: Annealing, whole: Allowance) -> set[Lane]:
        """Keep the witnesses that the corridors do not hold. Return their lanes that have no number."""
        at, outside = state.at, set[Lane]()
        finder = WitnessFinder(Network(self.instance, Unmetered()), sorted(self.lanes) if state.waiting else ())
        while state.waiting:
            lanes = list(pairwise(finder.witness(at.graph.commodities[state.unserved[0]]) or ()))
            outside.update(set(lanes).difference(map(at.named, numbered := at.among(lanes))))
            state.lock(state.unserved[0], len(lanes), numbered)
            whole.keep_time()
        for facility in (at.graph.number[tail] for tail, _ in outside if tail in at.graph.number):
            state.limit(facility, state.most[facility] - 1)
        return outside

    def _search(self, cooling: Cooling, allowance: Allowance, *, first: bool) -> None:
        at, by_sorts = cooling.state.at, self.prefer == FEW_SORTS
        if self.start is not None and self.prefer is None and first:
            # Mending the starting plan stays nearer to it than any way back from the solver's plan, when it works.
            cooling.set_plan(at.among(self.start))
            if not cooling.mend(allowance.part(0.5)):
                cooling.set_plan(at.among(self.lanes))
        if by_sorts and len(at.lane_at) < SMALL:
            cooling.cool(allowance.part(0.7), by_sorts=True, heat=8)
            cooling.set_plan(cooling.best or ())
            allowance = allowance._replace(work=0.3 * allowance.work)
        cooling.cool(allowance, by_sorts=by_sorts)

    def _weights(self, commodities: list[Commodity]) -> list[float]:
        """The cost of a sort. A commodity with no volume still costs a little, so that it gets what room is left."""
        scale = 1 if self.prefer == FEW_SORTS else 0.002 / len(commodities)
        if not self.volumes:
            return [scale] * len(commodities)
        mean = sum(self.volumes.values()) / len(commodities)
        return [scale * max(self.volumes[commodity] / mean, 1e-3) for commodity in commodities]
