"""Counting: weighted blockers demand more than the sort points can supply.

Every fact used here reads "a plan holds at least so many lanes of this set". Add the facts up, each times its weight.
The left side is the load of the plan's lanes, the right side is the demand, and no plan's load exceeds the supply.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .blockers import read_blocker
from .instance import Commodity
from .limits import Rejected
from .network import Network
from .reading import Lane, at, each, record, whole


class Assumption(NamedTuple):
    """What one branch of a split assumes: sign × (the number of these lanes in the plan) ≥ least."""

    lanes: set[Lane]
    sign: int
    least: int


def check_counting(
    network: Network, core: Sequence[Commodity], target: int | None, assumptions: Sequence[Assumption], data: Any
) -> None:
    record(data, ("rule", "blockers"), ("split_weights",))
    load: dict[Lane, int] = {}

    def add(lanes: set[Lane], weight: int) -> None:
        network.meter.spend(2 * len(lanes), "adding up loads")
        for lane in lanes:
            load[lane] = load.get(lane, 0) + weight

    def add_blocker(blocker: Any) -> int:
        network.meter.spend(-200, "reading blockers")
        lanes = read_blocker(network, core, blocker, ("weight",))
        weight = at("weight", whole, blocker["weight"], 1)
        add(lanes, weight)
        return weight

    demand = sum(each("blockers", data["blockers"], add_blocker))
    weights = each("split_weights", data.get("split_weights", []), whole)
    if len(weights) != len(assumptions):
        raise Rejected(f"there are {len(weights)} split weights under {len(assumptions)} splits")
    for weight, assumption in zip(weights, assumptions):
        add(assumption.lanes, weight * assumption.sign)
        demand += weight * assumption.least

    loads_at: dict[str, list[int]] = {}
    for (tail, _), amount in load.items():
        loads_at.setdefault(tail, []).append(max(amount, 0))  # a plan can leave out a lane of negative load
    supply = 0
    for facility, loads in loads_at.items():
        supply += sum(sorted(loads, reverse=True)[: network.instance.sort_points(facility, target)])
    if demand <= supply:
        raise Rejected(f"the blockers demand {demand}, and the sort points can supply {supply}")
