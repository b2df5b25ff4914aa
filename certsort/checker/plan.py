"""A plan proves an upper bound: its lanes exist, they respect the capacities, and they serve every commodity."""

from collections import Counter
from itertools import pairwise
from typing import Any

from .instance import RSPP, RSPP_PL, SPP
from .limits import Rejected
from .network import Network
from .reading import Lane, Path, arrows, each, lane_set, names, record


def check_plan(network: Network, data: Any) -> int:
    """Return the least target that the plan meets."""
    instance = network.instance
    record(data, ("lanes", "witnesses", "base_paths") if instance.problem == RSPP_PL else ("lanes", "witnesses"))
    lanes = lane_set(data["lanes"])
    witnesses = each("witnesses", data["witnesses"], names)
    for witness in witnesses:
        if not lanes.issuperset(pairwise(witness)):
            stray = next(step for step in pairwise(witness) if step not in lanes)
            raise Rejected(f"the witness {arrows(witness)} takes {arrows(stray)}, which is not a lane of the plan")
    if instance.problem == RSPP_PL:
        require_base_paths(network, witnesses, each("base_paths", data["base_paths"], names))
    used = require_served(network, witnesses)
    # A step along a route or a base path is in the closure already.
    confirmed = set() if instance.problem == RSPP else {step for witness in used for step in pairwise(witness)}
    require_in_closure(network, lanes - confirmed)

    lanes_out = Counter(tail for tail, _ in lanes)
    for facility, capacity in instance.capacities.items():
        count = lanes_out.pop(facility, 0)
        if capacity is not None and count > capacity:
            raise Rejected(f"{count} lanes leave {facility!r}, whose capacity is {capacity}")
    return max(lanes_out.values(), default=0)


def follows(witness: Path, path: Path) -> bool:
    """Is the witness a subsequence of the path, with the same ends?"""
    rest = iter(path)
    return witness[0] == path[0] and witness[-1] == path[-1] and all(stop in rest for stop in witness)


def require_base_paths(network: Network, witnesses: list[Path], paths: list[Path]) -> None:
    edges, most = set(network.instance.edges), network.instance.path_length or 0
    if len(paths) != len(witnesses):
        raise Rejected(f"there are {len(witnesses)} witnesses and {len(paths)} base paths")
    for witness, path in zip(witnesses, paths):
        if len(set(path)) < len(path) or not edges.issuperset(pairwise(path)):
            raise Rejected(f"the base path {arrows(path)} is not a simple path of the network")
        if len(path) - 1 > most:
            raise Rejected(f"the base path {arrows(path)} has more than {most} edges")
        if not follows(witness, path):
            raise Rejected(f"the witness {arrows(witness)} does not follow its base path {arrows(path)}")


def require_served(network: Network, witnesses: list[Path]) -> list[Path]:
    """Return a witness for each commodity. They are matched by their ends, so their order does not matter."""
    by_ends: dict[Lane, list[Path]] = {}
    for witness in witnesses:
        by_ends.setdefault((witness[0], witness[-1]), []).append(witness)
    used, routed = [], network.instance.problem == SPP
    for commodity in dict.fromkeys(network.instance.commodities):
        for witness in by_ends.get((commodity.source, commodity.destination), ()):
            if not routed or follows(witness, commodity.route):
                used.append(witness)
                break
            network.meter.spend(5 + len(commodity.route), "matching witnesses to routes")
        else:
            raise Rejected(f"no witness serves {commodity}")
    return used


def require_in_closure(network: Network, lanes: set[Lane]) -> None:
    heads: dict[str, set[str]] = {}
    for tail, head in sorted(lanes):
        if tail == head:
            raise Rejected(f"the lane {arrows((tail, head))} ends where it starts")
        heads.setdefault(tail, set()).add(head)
    for tail, wanted in heads.items():
        missing = wanted.difference(network.search(tail, network.neighbours[0], wanted))
        if missing:
            raise Rejected(f"the lane {arrows((tail, min(missing)))} does not follow any path of the network")
