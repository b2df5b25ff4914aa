"""The cooling schedule of the annealing, which runs in slices: setting up a plan, mending it, and cooling."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from statistics import median
from typing import NamedTuple

from certsort.engines.descent import SLICE
from certsort.preferences.annealing import Annealing

HOT, COLD = 0.3, 0.03  # temperatures, against the cost of a typical move


class Allowance(NamedTuple):
    """A stage ends when its work is done, or sooner at its deadline."""

    work: float
    deadline: float | None

    def part(self, share: float) -> "Allowance":
        now = time.monotonic()
        return Allowance(self.work * share, None if self.deadline is None else now + (self.deadline - now) * share)

    def keep_time(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TimeoutError


class Cooling:
    def __init__(self, state: Annealing, whole: Allowance) -> None:
        self.state, self.whole = state, whole
        self.best: list[int] | None = None
        self.least = math.inf
        self.hurried = False  # did a deadline cut a stage short?

    def set_plan(self, lanes: Iterable[int]) -> None:
        for lane in self.state.differences(lanes):
            self.state.toggle(lane)
            self.whole.keep_time()

    def keep(self) -> None:
        state = self.state
        if not state.waiting and not state.extra and state.cost < self.least:
            self.best, self.least = state.held(), state.cost

    def mend(self, allowance: Allowance) -> bool:
        """Bring the plan within the limits, and then serve every commodity. False if that fails."""
        state = self.state
        state.set_needs(0, 1)
        for facility in range(len(state.used)):
            while state.relieve(facility):
                self.whole.keep_time()
        self.keep()
        return not state.extra and any(not state.waiting for _ in self._slices(allowance, 1, lambda _: 0))

    def cool(self, allowance: Allowance, *, by_sorts: bool, heat: float = 1) -> None:
        """From a valid plan. A short descent shows what a typical move costs, where that is not a whole lane."""
        state, unit = self.state, 1.0
        state.set_needs(2 * by_sorts, 1)
        for _ in self._slices(allowance.part(0.05), 2, lambda _: 0):
            pass
        if by_sorts and (lanes := state.held()):
            state.set_needs(1, 0)
            unit = median(map(state.weigh, lanes[:: 1 + len(lanes) // 500]))
            state.set_needs(2, 1)
        hot, fall = unit * HOT * heat, COLD / HOT / heat**0.5
        for _ in self._slices(allowance.part(0.95), 2 * unit, lambda done: hot * fall**done * (done < 0.93)):
            pass

    def _slices(self, allowance: Allowance, slack: float, heat: Callable[[float], float]) -> Iterator[None]:
        first, began = self.state.work, time.monotonic()
        while (done := (self.state.work - first) / allowance.work) < 1:
            if allowance.deadline is not None:
                spent = (time.monotonic() - began) / max(allowance.deadline - began, 1e-9)
                if spent >= 1:
                    self.hurried = True
                    return
                done = spent if spent > done + 0.05 else done
            self.state.advance(int(min(SLICE, allowance.work / 100 + 1)), heat(done), slack)
            self.keep()
            yield
