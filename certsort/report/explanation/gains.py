"""What each facility must gain, in any plan that adds no more sort points than the one in hand.

The instance is solved again with less room at one facility. Either the least extra rises, which proves that the
facility must gain more, or another plan shows where else the sort points could go. The checker verifies both.
"""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from certsort.model.errors import SolverFailed
from certsort.model.instance import Instance
from certsort.solving.api import solve


class Gain(NamedTuple):
    """The plan adds `added`. The least that any as good adds there is from `lower` to `upper`."""

    added: int
    lower: int
    upper: int


def gains_of(instance: Instance, added: Mapping[str, int], deadline: float) -> dict[str, Gain]:
    """The instance's target is the one that the extra is counted from."""
    gains, extra = {name: Gain(count, 0, count) for name, count in added.items()}, sum(added.values())
    pending = list(gains)
    with suppress(SolverFailed):  # what is verified by then stands
        while pending and (left := deadline - time.monotonic()) > 0:
            count, lower, upper = gains[name := pending.pop(0)]
            if lower == upper:
                continue
            room = upper - 1 if upper == count else (lower + upper - 1) // 2  # most often the plan's own is the least
            tighter = replace(instance, room=instance.room | {name: room})
            result = solve(tighter, minimize="extra", time_limit=min(left, 3 * left / (len(pending) + 1)))
            if result.answer == "infeasible" or result.lower > extra:
                gains[name] = Gain(count, room + 1, upper)
            elif result.upper is not None and result.upper <= extra:
                for other, gain in gains.items():
                    gains[other] = gain._replace(upper=min(gain.upper, result.added.get(other, 0)))
            else:
                continue
            pending.append(name)
    return gains
