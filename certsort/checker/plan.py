"""A plan proves an upper bound: its lanes are allowed, serve every commodity, and need so many sort points."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, combinations, groupby, islice, pairwise
from typing import Any

from .instance import RSPP, RSPP_PL, Commodity
from .limits import Rejected
from .network import Network
from .reading import Lane, Path, arrows, each, lane_set, names, record


def target_met(network: Network, data: Any) -> int:
    lanes_out = check_plan(network, data)
    for facility, capacity in network.instance.capacities.items():
        count = lanes_out.pop(facility, 0)
        if capacity is not None and count > capacity:
            raise Rejected(f"{count} lanes leave {facility!r}, whose capacity is {capacity}")
    return max(lanes_out.values(), default=0)


def extra_needed(network: Network, target: int | None, data: Any) -> int:
    extra = 0
    for facility, count in sorted(check_plan(network, data).items()):
        if (own := network.instance.sort_points(facility, target)) is not None:
            if (room := network.instance.room.get(facility)) is not None and count > own + room:
                raise Rejected(f"it adds {count - own} sort points at {facility!r}, which has room for {room}")
            extra += max(0, count - own)
    return extra


def check_plan(network: Network, data: Any) -> Counter[str]:
    """Return the number of lanes out of each facility."""
    problem = network.instance.problem
    record(data, ("lanes", "witnesses", "base_paths") if problem == RSPP_PL else ("lanes", "witnesses"))
    lanes, witnesses = lane_set(data["lanes"]), each("witnesses", data["witnesses"], names)
    if strays := (taken := set(chain.from_iterable(map(pairwise, witnesses)))) - lanes:
        stray, witness = min((step, witness) for witness in witnesses for step in pairwise(witness) if step in strays)
        raise Rejected(f"the witness {arrows(witness)} takes {arrows(stray)}, which is not a lane of the plan")
    by_ends: dict[Lane, dict[Path, None]] = {}  # witnesses are matched by their ends, so their order does not matter
    for witness in witnesses:
        by_ends.setdefault((witness[0], witness[-1]), {})[witness] = None
    if missing := set(network.instance.required) - lanes:
        raise Rejected(f"the plan lacks the required lane {arrows(min(missing))}")
    if barred := lanes.intersection(network.instance.forbidden):
        raise Rejected(f"the plan holds the forbidden lane {arrows(min(barred))}")
    if problem == RSPP_PL:
        require_base_paths(network, witnesses, each("base_paths", data["base_paths"], names))
    used = {witness_of(network, commodity, by_ends.get(commodity[:2], {})) for commodity in network.commodities}
    # A step along a route or a base path is in the closure already.
    confirmed = taken if len(used) == len(witnesses) else set(chain.from_iterable(map(pairwise, used)))
    require_in_closure(network, sorted(lanes if problem == RSPP else lanes - confirmed))
    return Counter(tail for tail, _ in lanes)


def follows(witness: Path, path: Path) -> bool:
    """Is the witness a subsequence of the path, with the same ends?"""
    rest = iter(path)  # each search uses it up as far as its match
    for stop in witness:
        if stop not in rest:
            return False
    return witness[0] == path[0] and witness[-1] == path[-1]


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


def witness_of(network: Network, commodity: Commodity, candidates: dict[Path, None]) -> Path:
    """One of the candidates, which have the commodity's ends, that also follows its route if it has one."""
    route, tries = commodity.route, iter(candidates)
    if len(candidates).bit_length() >= len(route) > 2:  # the route has fewer subsequences than there are candidates
        tries = ((route[0], *stops, route[-1]) for n in range(len(route)) for stops in combinations(route[1:-1], n))
    for witness in tries:
        if witness in candidates and (not route or follows(witness, route)):
            return witness
        network.meter.spend(5 + len(route) + len(witness), "matching witnesses to routes")
    raise Rejected(f"no witness serves {commodity}")


def require_in_closure(network: Network, lanes: list[Lane]) -> None:
    for lane in outside_closure(network, lanes):
        raise Rejected(f"the lane {arrows(lane)} does not follow any path of the network")


def outside_closure(network: Network, lanes: list[Lane]) -> Iterator[Lane]:
    # Any hub is sound. A busy one saves the search for nearly every lane of a strongly connected network.
    hub = max((tail for tail, _ in lanes), key=lambda tail: len(network.neighbours[1].get(tail, ())), default="")
    far = [(u, v) for u, v in lanes if u == v or u not in network.backward(hub) or v not in network.onward(hub)]
    for tail, group in groupby(far, lambda lane: lane[0]):
        missing = {head for _, head in group}
        for facility, _ in islice(network.search(tail, network.neighbours[0]), 1, None):  # all but the tail itself
            missing.discard(facility)
            if not missing:
                break
        yield from ((tail, head) for head in sorted(missing))
