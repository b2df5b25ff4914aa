"""What each facility must gain, in any plan that adds no more sort points than the one in hand.

A first bound is what the facility's own flows need, with no limit anywhere else. Then the instance is solved again with
less room at the facility. Either the least extra rises, which proves that it must gain more, or another plan shows
where else the sort points could go. The checker verifies each of these.
"""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from certsort.model.errors import SolverFailed
from certsort.model.instance import Instance
from certsort.model.outcomes import EXTRA
from certsort.report.explanation.small_cores import part_of
from certsort.solving.api import solve


class Gain(NamedTuple):
    """The plan adds `added`. The least that any as good adds there is from `lower` to `upper`."""

    added: int
    lower: int
    upper: int


def gains_of(instance: Instance, added: Mapping[str, int], deadline: float) -> dict[str, Gain]:
    """The instance's target is the one that the extra is counted from."""
    gains = {name: Gain(count, 0, count) for name, count in added.items()}
    with suppress(SolverFailed):  # what is verified by then stands
        for name, count in added.items():
            if (left := deadline - time.monotonic()) > 0:
                gains[name] = Gain(count, solve(_alone(instance, name), "auto", left / 4, minimize=EXTRA).lower, count)
        _narrow(instance, gains, deadline)
    return gains


def _alone(instance: Instance, facility: str) -> Instance:
    part = part_of(instance, (commodity for commodity in instance.commodities if commodity.source == facility))
    return replace(part, target=None, capacities={facility: instance.sort_points(facility, instance.target)}, room={})


def _narrow(instance: Instance, gains: dict[str, Gain], deadline: float) -> None:
    extra = sum(gain.added for gain in gains.values())
    pending = [name for name, gain in gains.items() if gain.lower < gain.upper]
    patience = dict.fromkeys(pending, max((deadline - time.monotonic()) / (len(pending) + 1), 0.5))
    while pending and (left := deadline - time.monotonic()) > 0:
        count, lower, upper = gains[name := pending.pop(0)]
        if lower == upper:
            continue
        room = upper - 1 if upper == count else (lower + upper - 1) // 2  # most often the plan's own is the least
        tighter = replace(instance, room={**instance.room, name: room})
        result = solve(tighter, "auto", min(left, patience[name]), minimize=EXTRA)
        if result.answer == "infeasible" or result.lower > extra:
            gains[name] = Gain(count, room + 1, upper)
        elif result.added is not None and sum(result.added.values()) <= extra:
            for other, gain in gains.items():
                gains[other] = gain._replace(upper=min(gain.upper, result.added.get(other, 0)))
        else:
            patience[name] *= 2
        pending.append(name)
