"""Finding the blockers that fractional lanes violate: by a least cut, or for MD-RSPP-PL among the listed witnesses.

Where those are too many to list, distances alone give blockers. They are weaker: they let a parcel double back.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from itertools import combinations, pairwise

from certsort.algorithms.paths import base_paths
from certsort.checker.blockers import lanes_across, lanes_in_time
from certsort.checker.network import Network
from certsort.model.instance import RSPP, RSPP_PL, Commodity, Lane, Path
from certsort.proofs.refutations import Blocker

Support = Mapping[str, Mapping[str, float]]  # the value of each lane that has one, by tail and head
MOST_WITNESSES = 20_000  # of one commodity, counted for each base path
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
        if problem == RSPP_PL:
            for blocker, lanes in self._candidates(commodity, support, enough):
                if sum(_value(support, lane) for lane in lanes) < enough:
                    yield blocker, lanes
                    break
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
        place = {facility: index for index, facility in enumerate(route)}
        return place, lambda tail, head: place[head] > place[tail]

    def _candidates(self, commodity: Commodity, support: Support, enough: float) -> Iterator[tuple[Blocker, set[Lane]]]:
        """For MD-RSPP-PL: blockers that may be violated, the strongest first."""
        if (takers := self._witnesses_by_lane(commodity)) is not None:
            lanes = _cheap_blocker(takers, partial(_value, support))
            yield Blocker(commodity, lanes=tuple(lanes)), set(lanes)
        elif arrivals := self._late_arrivals(commodity, support, enough):
            wider = arrivals | self._dead_ends(commodity)
            for each in (arrivals,) if wider == arrivals else (wider, arrivals):
                yield Blocker(commodity, arrivals=tuple(each.items())), lanes_in_time(self.network, commodity, each)

    def _dead_ends(self, commodity: Commodity) -> dict[str, int]:
        """The earliest arrivals at facilities with no sort point. A blocker that lists them has no lane into them."""
        capacities, onward = self.network.instance.capacities, self.network.onward(commodity.source)
        return {
            name: edges for name, edges in onward.items() if capacities.get(name) == 0 and name not in commodity[:2]
        }

    def _late_arrivals(self, commodity: Commodity, support: Support, enough: float) -> dict[str, int] | None:
        """Send flow along the ways that are short enough. If too little fits, return the arrivals of the rest."""
        source, destination, _ = commodity
        most, remaining = self.network.instance.path_length or 0, self.network.backward(destination)
        taken: dict[Lane, float] = defaultdict(float)
        flow = 0.0
        while flow < enough:
            arrivals: dict[str, int] = {}
            queue: list[tuple[int, Path]] = [(0, (source,))]
            while queue and destination not in arrivals:
                edges, way = heapq.heappop(queue)
                if (tail := way[-1]) not in arrivals:
                    arrivals[tail], onward = edges, self.network.onward(tail)
                    for head, value in support.get(tail, {}).items():
                        in_time = edges + onward[head] + remaining.get(head, most + 1) <= most
                        if in_time and head not in arrivals and value - taken[tail, head] > SMALL:
                            heapq.heappush(queue, (edges + onward[head], (*way, head)))
            if destination not in arrivals:
                return arrivals
            more = min(_value(support, lane) - taken[lane] for lane in pairwise(way))
            for lane in pairwise(way):
                taken[lane] += more
            flow += more
        return None

    def few_paths(self, commodity: Commodity) -> list[Path] | None:
        """The route or the base paths, unless they have too many witnesses."""
        paths, witnesses = [], 0
        for path in base_paths(self.network, commodity):
            paths.append(path)
            if (witnesses := witnesses + 2 ** (len(path) - 2)) > MOST_WITNESSES and not commodity.route:
                return None
        return paths

    def _witnesses_by_lane(self, commodity: Commodity) -> dict[Lane, int] | None:
        """For each lane, the witnesses that take it, as the bits of an integer."""
        if commodity not in self._takers:
            takers: dict[Lane, int] | None = None
            if (paths := self.few_paths(commodity)) is not None:
                takers = defaultdict(int)
                inner = (
                    stops for path in paths for size in range(len(path) - 1) for stops in combinations(path[1:-1], size)
                )
                for index, stops in enumerate(dict.fromkeys(inner)):
                    for lane in pairwise((commodity.source, *stops, commodity.destination)):
                        takers[lane] |= 1 << index
            self._takers[commodity] = takers
        return self._takers[commodity]


def _value(support: Support, lane: Lane) -> float:
    return support[lane[0]].get(lane[1], 0) if lane[0] in support else 0


def _cheap_blocker(takers: Mapping[Lane, int], value: Callable[[Lane], float]) -> list[Lane]:
    """Start from all the lanes, and leave out the dearest for as long as every witness still takes one."""
    order = sorted(takers, key=value)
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
