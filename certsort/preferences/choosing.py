"""A better plan for the same target, by local search. Only the target is ever proved least."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from certsort.checker.network import Network
from certsort.model.instance import Commodity, Instance, Lane, real_commodities
from certsort.model.plans import FEW_LANES, FEW_SORTS
from certsort.preferences.annealing import Allowance, Annealer
from certsort.preferences.layout import Layout
from certsort.preferences.moves import STOPS
from certsort.preferences.paths import flows_of

WORK = 5e8  # units of the kernel's work at most, which is a few seconds
EFFORT = 50  # a small network gets this many times the square of its size
SMALL = 5_000  # pairs of stops, below which a search has the time to start hot
ROUNDS = 4  # of choosing paths anew, where the commodities have no routes, or very long ones


@dataclass
class Choice:
    """`lanes` is a valid plan at all times, and gets better while `improve` runs."""

    instance: Instance
    network: Network  # its meter may raise TimeoutError
    target: int
    lanes: frozenset[Lane]
    prefer: str | None
    start: frozenset[Lane] | None  # the allowed lanes of the starting plan
    volumes: Mapping[Commodity, float] | None
    hurried: bool = False

    def improve(self, is_ready: Callable[[], bool], deadline: float | None) -> None:
        rng, weights = random.Random(0), self._weights()
        rounds = 1 if all(0 < len(commodity.route) <= STOPS for commodity in weights) else ROUNDS
        hurried = False
        for done in range(rounds if weights else 0):
            plans = [self.lanes] if self.start is None else [self.lanes, self.start]
            layout = Layout(self.instance, self.target, flows_of(self.instance, self.network, plans, weights, rng))
            size = len(layout.state.lane_of) + len(layout.state.ahead)
            work = min(WORK, size * min(EFFORT * size, 40_000)) / rounds
            allowance = Allowance(work * (rounds - done), deadline).part(1 / (rounds - done))
            layout.state.seed[0] += done
            annealer = Annealer(layout.state, is_ready, deadline)
            try:
                self._search(layout, annealer, allowance, first=not done)
            finally:
                hurried |= annealer.hurried
                if annealer.least < np.inf:
                    self.lanes = layout.lanes(annealer.best)
        self.hurried = hurried

    def _search(self, layout: Layout, annealer: Annealer, allowance: Allowance, *, first: bool) -> None:
        # The aim costs about 1 a unit, and what only breaks ties far less.
        price, by_sorts = layout.state.price, self.prefer == FEW_SORTS
        change = {None: 1, FEW_LANES: 0.01, FEW_SORTS: 1e-4}[self.prefer]
        price[:] = change if self.start is not None or by_sorts else 0
        if self.start is not None:
            price[layout.numbers(self.start)] = -change
        price += self.prefer == FEW_LANES
        annealer.set_plan(layout.numbers(self.lanes))
        if self.start is not None and self.prefer is None and first:
            # Mending the starting plan stays nearer to it than any way back from the solver's plan, when it works.
            annealer.set_plan(layout.numbers(self.start))
            if not annealer.mend(allowance.part(0.5)):
                annealer.set_plan(layout.numbers(self.lanes))
        if by_sorts and len(layout.state.lane_of) < SMALL:
            annealer.cool(allowance.part(0.7), by_sorts=True, heat=8)
            annealer.set_plan(np.flatnonzero(annealer.best).astype(np.int32))
            allowance = allowance._replace(work=0.3 * allowance.work)
        annealer.cool(allowance, by_sorts=by_sorts)

    def _weights(self) -> dict[Commodity, float]:
        """The cost of a sort. A commodity with no volume still costs a little, so that it gets what room is left."""
        commodities = real_commodities(self.instance)
        scale = 1 if self.prefer == FEW_SORTS else 0.002 / max(len(commodities), 1)
        if not self.volumes:
            return dict.fromkeys(commodities, scale)
        mean = sum(self.volumes.values()) / len(commodities)
        return {commodity: scale * max(self.volumes[commodity] / mean, 1e-3) for commodity in commodities}
