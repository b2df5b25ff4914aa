"""A blocker is a commodity and a set of lanes such that every witness of the commodity takes one of them."""

from collections.abc import Sequence
from typing import Any

from .instance import RSPP, Commodity
from .limits import Rejected
from .network import Network
from .reading import Lane, Path, at, lane_set, mapping, name, names, record, show, whole

Core = Sequence[Commodity]


def core_member(core: Core, value: Any) -> Commodity:
    if (number := whole(value)) >= len(core):
        raise Rejected(f"the core has no commodity {number}")
    return core[number]


def read_blocker(network: Network, core: Core, data: Any, more_keys: tuple[str, ...] = ()) -> set[Lane]:
    """Return the lanes of a blocker, once it is certain that every plan holds one of them."""
    record(data, ("commodity", *more_keys), ("cut", "lanes", "arrivals"))
    commodity = at("commodity", core_member, core, data["commodity"])
    if ("cut" in data) + ("lanes" in data) + ("arrivals" in data) != 1:
        raise Rejected("a blocker has either a cut or lanes or arrivals")
    if "arrivals" in data:
        network.require_version(2, "a blocker with arrivals")
        return lanes_in_time(network, commodity, at("arrivals", read_arrivals, data["arrivals"]))
    if "cut" in data:
        return lanes_across(network, commodity, set(at("cut", names, data["cut"])))
    if served_without(network, commodity, lanes := lane_set(data["lanes"])):
        raise Rejected(f"the lanes do not block {commodity}: it can be served without them")
    return lanes


def lanes_across(network: Network, commodity: Commodity, cut: set[str]) -> set[Lane]:
    """The lanes on which a witness can leave the cut. It starts inside and ends outside, so it takes one."""
    source, destination, _ = commodity
    if source not in cut or destination in cut:
        raise Rejected(f"the cut must hold the source of {commodity} and not its destination")
    lanes: set[Lane] = set()
    if network.instance.problem == RSPP:
        for tail in cut & network.onward(source).keys():
            heads = [head for head in network.heads(tail, destination) if head not in cut]
            network.meter.spend(6 * len(heads), "listing the lanes across cuts")
            lanes.update((tail, head) for head in heads)
        return lanes
    for path in (paths := network.paths(commodity)):
        inside = [place for place, facility in enumerate(path) if facility in cut]
        network.meter.pay_for_cutting(len(path), len(inside), len(paths))
        lanes.update([(path[place], head) for place in inside for head in path[place + 1 :] if head not in cut])
    return lanes


def read_arrivals(value: Any) -> dict[str, int]:
    return {name(key): at(show(key), whole, edges) for key, edges in mapping(value).items()}


def lanes_in_time(network: Network, commodity: Commodity, arrivals: dict[str, int]) -> set[Lane]:
    """The lanes on which a witness can first get to a facility that is not listed, or get to one ahead of its arrival.

    An arrival counts edges of the base path. The destination is not listed, so every witness takes such a lane.
    """
    source, destination, _ = commodity
    if (most := network.instance.path_length) is None:
        raise Rejected("arrivals need a path length")
    if arrivals.get(source) != 0 or destination in arrivals:
        raise Rejected(f"the arrivals must give 0 for the source of {commodity}, and leave out its destination")
    remaining, lanes = network.backward(destination), set[Lane]()
    for tail, start in arrivals.items():
        onward = network.onward(tail)
        heads = [v for v, edges in onward.items() if v in remaining and start + edges + remaining[v] <= most]
        network.meter.spend(2 * len(onward) + 5 * len(heads), "listing the lanes in time")
        lanes.update((tail, v) for v in heads if v not in arrivals or start + onward[v] < arrivals[v])
    return lanes


def served_without(network: Network, commodity: Commodity, lanes: set[Lane]) -> bool:
    """Would the plan that holds every other lane serve the commodity?"""
    source, destination, route = commodity
    if network.instance.problem == RSPP:
        seen, queue = {source}, [source]
        for tail in queue:
            fresh = [to for to in network.heads(tail, destination) if to not in seen and (tail, to) not in lanes]
            seen.update(fresh)
            queue += fresh
        return destination in seen
    # A witness must leave its source. Seeing that spares the listing of base paths, of which there may be too many.
    if not route and source != destination and all(v == source or (source, v) in lanes for v in network.onward(source)):
        return False
    for path in (paths := network.paths(commodity)):
        network.meter.pay_for_confirming(len(path), len(lanes), len(paths))
        if path_served_without(path, lanes):
            return True
    return False


def path_served_without(path: Path, lanes: set[Lane]) -> bool:
    reached = [path[0]]
    for head in path[1:]:
        if any((tail, head) not in lanes for tail in reached):
            reached.append(head)
    return reached[-1] == path[-1]
