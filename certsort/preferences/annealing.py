"""Running the kernel in slices: setting up a plan, mending it, and cooling."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from certsort.engines.drivers.interpreted import interpret
from certsort.engines.drivers.native import Ints, Kernel
from certsort.preferences import moves
from certsort.preferences.moves import COST, UNSERVED, WORK, State

KERNEL = Kernel(moves.run)
SLICE, SLOW_SLICE = 3_000_000, 60_000  # units of work between looks at the clock: compiled, and in Python
NOTHING = np.zeros(1, np.int32)
HOT, COLD = 0.3, 0.03  # temperatures, against the cost of a typical move


class Allowance(NamedTuple):
    """A stage ends when its work is done, or sooner at its deadline."""

    work: float
    deadline: float | None

    def part(self, share: float) -> "Allowance":
        now = time.monotonic()
        return Allowance(self.work * share, None if self.deadline is None else now + (self.deadline - now) * share)


class Annealer:
    """`is_ready` says whether the kernel may run compiled. Either way it makes the same moves."""

    def __init__(self, state: State, is_ready: Callable[[], bool], deadline: float | None) -> None:
        self.state, self.is_ready, self.deadline = state, is_ready, deadline
        self.best, self.least = state.is_open.copy(), np.inf
        self.hurried = False  # did a deadline cut a stage short?

    def set_plan(self, lanes: Ints) -> None:
        wanted = np.zeros_like(self.state.is_open)
        wanted[lanes] = 1
        self._toggle(np.flatnonzero(wanted != self.state.is_open))
        self._keep()

    def mend(self, allowance: Allowance) -> bool:
        """Bring the plan within the limits, and then serve every flow. False if that fails."""
        state = self.state
        state.need[:] = 1
        for facility in np.flatnonzero(state.used > state.limit):
            while (excess := state.used[facility] - state.limit[facility]) > 0:
                lanes = state.slots[state.first_slot[facility] :][: state.used[facility]].copy()
                self._toggle(lanes.repeat(2))
                self._toggle(lanes[np.argsort(state.loss[lanes], kind="stable")[: 1 + excess // 4]])
        for _ in self._slices(allowance, 1, lambda _: 0):
            if not state.counters[UNSERVED]:
                return True
        return not state.counters[UNSERVED]

    def cool(self, allowance: Allowance, *, by_sorts: bool, heat: float = 1) -> None:
        """From a valid plan. A short descent shows what a typical move costs, where that is not a whole lane."""
        state, unit = self.state, 1.0
        state.need[:] = 2 * state.weight + 1 if by_sorts else 1
        for _ in self._slices(allowance.part(0.05), 2, lambda _: 0):
            pass
        if by_sorts:
            needs, state.need[:] = state.need.copy(), state.weight
            lanes = np.flatnonzero(state.is_open)
            self._toggle(lanes[:: 1 + len(lanes) // 500].repeat(2))
            unit = float(np.median(state.loss[lanes[:: 1 + len(lanes) // 500]]))
            state.need[:] = needs
        hot, fall = unit * HOT * heat, COLD / HOT / heat**0.5
        for _ in self._slices(allowance.part(0.95), 2 * unit, lambda done: hot * fall**done * (done < 0.93)):
            pass

    def _slices(self, allowance: Allowance, slack: float, heat: Callable[[float], float]) -> Iterator[None]:
        counters, began = self.state.counters, time.monotonic()
        first, size = int(counters[WORK]), int(min(SLICE, allowance.work / 100 + 1))
        while (done := (int(counters[WORK]) - first) / allowance.work) < 1:
            temperature, until = heat(done), int(counters[WORK]) + size
            while (left := until - int(counters[WORK])) > 0:
                if allowance.deadline is not None:
                    spent = (time.monotonic() - began) / max(allowance.deadline - began, 1e-9)
                    if spent >= 1:
                        self.hurried = True
                        return
                    temperature = heat(spent) if spent > done + 0.05 else temperature
                self._run(NOTHING, 0, left, temperature, slack)
                self._keep()
            yield

    def _toggle(self, lanes: "np.typing.NDArray[np.integer]") -> None:
        left = lanes.astype(np.int32)
        while len(left):
            if self.deadline is not None and time.monotonic() > self.deadline:
                raise TimeoutError
            left = left[self._run(left, len(left), SLICE, 0, 0) :]

    def _run(self, lanes: Ints, count: int, work: int, temperature: float, slack: float) -> int:
        if self.is_ready():
            return KERNEL(self.state, lanes, count, work, temperature, slack)
        return interpret(KERNEL, self.state, lanes, count, min(work, SLOW_SLICE), temperature, slack)

    def _keep(self) -> None:
        state = self.state
        if not state.counters[UNSERVED] and state.totals[COST] < self.least and (state.used <= state.limit).all():
            self.best, self.least = state.is_open.copy(), float(state.totals[COST])
