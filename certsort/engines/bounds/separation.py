"""Finding the blockers that fractional lanes violate: by a least cut, or for MD-RSPP-PL among the listed witnesses."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import chain, combinations, pairwise

from certsort.checker.blockers import lanes_across
from certsort.checker.network import Network
from certsort.model.instance import RSPP, SPP, Commodity, Lane
from certsort.proofs.refutations import Blocker

Support = Mapping[str, Mapping[str, float]]  # the value of each lane that has one, by tail and head
MOST_WITNESSES = 20_000  # of one commodity; past that its cuts must do, which is a weaker bound
SMALL = 1e-7


class Separator:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._takers: dict[Commodity, dict[Lane, int] | None] = {}

    def violated(self, commodity: Commodity, support: Support, enough: float) -> Iterator[tuple[Blocker, set[Lane]]]:
        """Blockers of the commodity whose lanes have a total value below `enough`, each with its lanes."""
        problem = self.network.instance.problem
        if support.get(commodity.source, {}).get(commodity.destination, 0) >= enough:
            return
        if problem not in (SPP, RSPP) and (takers := self._witnesses_by_lane(commodity)) is not None:
            values = {lane: support[lane[0]].get(lane[1], 0) if lane[0] in support else 0 for lane in takers}
            lanes = _cheap_blocker(takers, values)
            if sum(map(values.__getitem__, lanes)) < enough:
                yield Blocker(commodity, lanes=tuple(lanes)), set(lanes)
            return
        between, usable = self._usable(commodity)
        room = {
            tail: {
                head: value for head, value in support.get(tail, {}).items() if head in between and usable(tail, head)
            }
            for tail in between
        }
        for cut in _least_cuts(commodity, room, enough):
            yield Blocker(commodity, cut), lanes_across(self.network, commodity, set(cut))

    def _usable(self, commodity: Commodity) -> tuple[Collection[str], Callable[[str, str], bool]]:
        """The facilities that a witness can visit, and a test for the lanes that it can take among them."""
        source, destination, route = commodity
        if self.network.instance.problem == RSPP:
            return dict.fromkeys([source, *self.network.heads(source, destination)]), lambda tail, head: True
        if self.network.instance.problem == SPP:
            place = {facility: index for index, facility in enumerate(route)}
            return place, lambda tail, head: place[head] > place[tail]
        paths = self.network.paths(commodity)
        lanes = {lane for path in paths for lane in combinations(path, 2)}
        return dict.fromkeys(chain.from_iterable(paths)), lambda tail, head: (tail, head) in lanes

    def _witnesses_by_lane(self, commodity: Commodity) -> dict[Lane, int] | None:
        """For each lane, the witnesses that take it, as the bits of an integer."""
        if commodity not in self._takers:
            paths = self.network.paths(commodity)
            takers: dict[Lane, int] | None = None
            if sum(2 ** (len(path) - 2) for path in paths) <= MOST_WITNESSES:
                takers = defaultdict(int)
                inner = (
                    stops for path in paths for size in range(len(path) - 1) for stops in combinations(path[1:-1], size)
                )
                for index, stops in enumerate(dict.fromkeys(inner)):
                    for lane in pairwise((commodity.source, *stops, commodity.destination)):
                        takers[lane] |= 1 << index
            self._takers[commodity] = takers
        return self._takers[commodity]


def _cheap_blocker(takers: Mapping[Lane, int], values: Mapping[Lane, float]) -> list[Lane]:
    """Start from all the lanes, and leave out the dearest for as long as every witness still takes one."""
    order = sorted(takers, key=values.__getitem__)
    before = [0]
    for lane in order:
        before.append(before[-1] | takers[lane])
    everything, hit, kept = before.pop(), 0, []
    for lane in reversed(order):
        if hit | before.pop() != everything:
            hit |= takers[lane]
            kept.append(lane)
    return kept


def _least_cuts(commodity: Commodity, room: dict[str, dict[str, float]], enough: float) -> list[tuple[str, ...]]:
    """Augment a flow until it is enough. If it falls short, return the least cuts nearest to each of its ends."""
    source, destination, _ = commodity
    flow = 0.0
    while destination in (parent := _tree(source, room)):
        steps, head = [], destination
        while head != source:
            steps.append((parent[head], head))
            head = parent[head]
        more = min(room[tail][head] for tail, head in steps)
        flow += more
        if flow >= enough:
            return []
        for tail, head in steps:
            room[tail][head] -= more
            room[head][tail] = room[head].get(tail, 0) + more
    backward: dict[str, dict[str, float]] = defaultdict(dict)
    for tail, heads in room.items():
        for head, left in heads.items():
            backward[head][tail] = left
    beyond = _tree(destination, backward)
    wide = tuple(facility for facility in room if facility not in beyond)
    return [tuple(parent), wide] if len(wide) > len(parent) else [wide]


def _tree(start: str, room: Support) -> dict[str, str]:
    parent, queue = {start: start}, [start]
    for tail in queue:
        for head, left in room[tail].items():
            if left > SMALL and head not in parent:
                parent[head] = tail
                queue.append(head)
    return parent
