"""Ties: where each facility has one lane at most, parcels that meet never part."""

from typing import Any

from .blockers import Core
from .limits import Rejected
from .network import Network
from .reading import arrows, at, names, record


def check_ties(network: Network, core: Core, target: int | None, data: Any) -> None:
    """Every plan leads each facility of the chain to its first one, the goal. But the last cannot get there."""
    record(data, ("rule", "chain"))
    goal, *chain = at("chain", names, data["chain"])
    upstream = network.backward(goal)
    network.meter.spend(3 * len(upstream) + 3 * len(core), "following ties")
    for facility in upstream:
        if facility != goal and network.instance.sort_points(facility, target) not in (0, 1):
            raise Rejected(f"{facility!r} reaches the goal, and has more than one sort point")
    beyond = {goal} if network.instance.sort_points(goal, target) == 0 else network.onward(goal)
    ends = {commodity[:2] for commodity in core}

    here, passed = goal, set[str]()  # each of `passed` is further from the goal than `here`
    for there in chain:
        if (here, there) in ends and here != there and there not in beyond:
            passed.add(here)  # there is one way on from here, and the parcel must arrive before the goal
        elif (there, here) in ends:
            passed = set()  # the parcel gets here, and the plan leads on
        else:
            raise Rejected(f"no commodity ties {arrows((here, there))}")
        here = there
    dead_end = here != goal and network.instance.sort_points(here, target) == 0
    if here not in passed and here in upstream and not dead_end:
        raise Rejected(f"the chain ends at {here!r}, which a plan may lead to the goal")
