"""All three problems in one form, as arrays for the compiled searches.

A corridor is a few stops, from a commodity's source to its destination, with the lanes that are allowed among them. A
commodity is served if the plan leads through one of its corridors. A route is one corridor, and so is each base path;
their lanes lead forward. Where routes are free, the corridor is all that lies between the ends.

A set of stops is the bits of one integer. What does not fit is left out, and the commodity is then not `whole`: a plan
that serves it is still a plan, but lanes that block its corridors may not block it.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from certsort.checker.network import Network
from certsort.engines.base_paths import list_base_paths
from certsort.engines.bounds.duals import capacity_array
from certsort.engines.drivers.native import Ints, Kernel, Longs, lowest
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Lane
from certsort.proofs.witnesses import Unmetered

WIDEST = 62  # stops in a corridor
ROOM = 12_000_000  # lanes in all corridors together, as far as there is a choice


class Layout(NamedTuple):
    """Each `first_x` has a last entry too, so that it gives ranges."""

    first_corridor: Ints  # by commodity
    owner: Ints  # by corridor: its commodity
    first_stop: Ints  # by corridor
    facility: Ints  # by stop
    allowed: Longs  # by stop: the places in its corridor to which a lane may lead
    row: Ints  # by stop: lane_at[row + place] is its lane to that place
    lane_at: Ints
    first_lane: Ints  # by facility
    tail: Ints  # by lane
    head: Ints  # by lane
    first_use: Ints  # by lane
    uses: Longs  # a corridor, the place of the tail and that of the head: the last two have six bits each


class Corridors:
    def __init__(self, instance: Instance, commodities: Sequence[Commodity]) -> None:
        """Each commodity needs a lane, and has a witness in the closure."""
        self.instance, self.commodities = instance, commodities
        if instance.problem == SPP:
            routes = [commodity.route for commodity in commodities]
            self.names: Sequence[str] = list(dict.fromkeys(chain.from_iterable(routes)))
        else:
            self.names = instance.facilities
        self.number = {name: index for index, name in enumerate(self.names)}
        self.capacity = capacity_array(instance, self.names)
        counts = np.ones(len(commodities), np.int32)
        if instance.problem == SPP:
            sizes, stops, self.whole = self._numbered(routes, WIDEST)
        elif instance.problem == RSPP:
            sizes, stops, self.whole, allowed = self._between()
        else:
            counts, sizes, stops, self.whole = list_base_paths(instance, self.number, commodities, WIDEST, ROOM)
        place = np.arange(len(stops)) - np.repeat(_firsts(sizes)[:-1], sizes)
        size = np.repeat(sizes.astype(np.int64), sizes)
        if instance.problem != RSPP:
            allowed = (1 << size) - (2 << place)
        skipped = np.ones_like(place) if instance.problem == RSPP else place + 1
        rows = _firsts(size - skipped)
        most = min(int(rows[-1]), len(self.names) ** 2)
        layout = Layout(
            _firsts(counts),
            np.repeat(np.arange(len(counts), dtype=np.int32), counts),
            _firsts(sizes),
            stops,
            allowed,
            (rows[:-1] - skipped).astype(np.int32),
            np.empty(rows[-1], np.int32),
            np.zeros(len(self.names) + 1, np.int32),
            np.empty(most, np.int32),
            np.empty(most, np.int32),
            np.zeros(most + 2, np.int32),
            np.empty(rows[-1], np.int64),
        )
        first_visit = _firsts(np.bincount(stops, minlength=len(self.names)))
        latest = np.full(len(self.names), -1, np.int32)
        lanes = NUMBER_LANES(layout, len(sizes), len(self.names), first_visit, np.empty(len(stops), np.int64), latest)
        self.layout = layout._replace(
            tail=layout.tail[:lanes], head=layout.head[:lanes], first_use=layout.first_use[: lanes + 1]
        )

    def _numbered(self, paths: Sequence[Sequence[str]], widest: int) -> tuple[Ints, Ints, Ints]:
        """The sizes, the stops, and which paths are whole. One that is too long keeps its two ends."""
        sizes = np.fromiter(map(len, paths), np.int32, len(paths))
        whole = (sizes <= widest).astype(np.int32)
        if not whole.all():
            half = widest // 2
            paths = [path if len(path) <= widest else (*path[:half], *path[half - widest :]) for path in paths]
        stops = np.fromiter(map(self.number.__getitem__, chain.from_iterable(paths)), np.int32)
        return np.minimum(sizes, widest), stops, whole

    def _between(self) -> tuple[Ints, Ints, Ints, Longs]:
        """For MD-RSPP: as `_numbered`, and the lanes that the closure allows."""
        network = Network(self.instance, Unmetered())
        widest = max(4, min(WIDEST, int((ROOM / max(len(self.commodities), 1)) ** 0.5)))
        paths, allowed = [], []
        inner: dict[tuple[str, ...], list[int]] = {}  # many commodities have the same facilities between their ends
        for source, destination, _ in self.commodities:
            middle = tuple(name for name in network.heads(source, destination) if name != destination)
            paths.append((source, *middle, destination))
            if len(middle) > widest - 2:
                middle = middle[: widest // 2 - 1] + middle[len(middle) + widest // 2 - widest + 1 :]
            if middle not in inner:
                inner[middle] = [
                    sum(2 << place for place, head in enumerate(middle) if head != tail and head in onward)
                    | 2 << len(middle)
                    for tail, onward in zip(middle, map(network.onward, middle))
                ]
            allowed += [(4 << len(middle)) - 2, *inner[middle], 0]
        return *self._numbered(paths, widest), np.array(allowed, np.int64)

    def sources(self) -> Ints:
        return self.layout.facility[self.layout.first_stop[self.layout.first_corridor[:-1]]]

    def direct_lanes(self) -> Ints:
        """For each commodity, the lane from its source to its destination."""
        at = self.layout
        first, end = at.first_stop[at.first_corridor[:-1]], at.first_stop[at.first_corridor[:-1] + 1]
        return np.take(at.lane_at, at.row[first] + end - first - 1)

    def lane_counts(self) -> Longs:
        """For each commodity, the lanes of its corridors, each as often as it occurs."""
        at = self.layout
        return np.add.reduceat(np.bitwise_count(at.allowed), at.first_stop[at.first_corridor[:-1]], dtype=np.int64)

    def named(self, lanes: Ints | Longs) -> list[Lane]:
        name = self.names.__getitem__
        return list(zip(map(name, self.layout.tail[lanes].tolist()), map(name, self.layout.head[lanes].tolist())))

    def among(self, lanes: Iterable[Lane]) -> Longs:
        """The numbers of those of the lanes that lie in a corridor."""
        number, count = self.number, len(self.names)
        keys = [number[tail] * count + number[head] for tail, head in lanes if tail in number and head in number]
        return np.flatnonzero(np.isin(self.layout.tail.astype(np.int64) * count + self.layout.head, keys))


def _firsts(sizes: Ints | Longs) -> Ints:
    firsts = np.zeros(len(sizes) + 1, np.int32)
    np.cumsum(sizes, out=firsts[1:])
    return firsts


def _number_lanes(at: Layout, corridors: int, facilities: int, first_visit: Ints, visits: Longs, latest: Ints) -> int:
    """Number the lanes tail by tail, list the uses of each, and return how many there are."""
    for corridor in range(corridors):
        for stop in range(at.first_stop[corridor], at.first_stop[corridor + 1]):
            visits[first_visit[at.facility[stop]]] = corridor << 6 | stop - at.first_stop[corridor]
            first_visit[at.facility[stop]] += 1
    lanes = begin = 0
    for tail in range(facilities):
        for visit in range(begin, first_visit[tail]):
            first = at.first_stop[visits[visit] >> 6]
            stop = first + (visits[visit] & 63)
            places = at.allowed[stop]
            while places:
                head = at.facility[first + lowest(places)]
                if latest[head] < at.first_lane[tail]:
                    latest[head], at.tail[lanes], at.head[lanes] = lanes, tail, head
                    lanes += 1
                at.lane_at[at.row[stop] + lowest(places)] = latest[head]
                at.first_use[latest[head] + 2] += 1
                places &= places - 1
        begin, at.first_lane[tail + 1] = first_visit[tail], lanes
    for lane in range(lanes):
        at.first_use[lane + 2] += at.first_use[lane + 1]
    for corridor in range(corridors):
        for stop in range(at.first_stop[corridor], at.first_stop[corridor + 1]):
            places = at.allowed[stop]
            while places:
                after = at.lane_at[at.row[stop] + lowest(places)] + 1
                at.uses[at.first_use[after]] = corridor << 12 | (stop - at.first_stop[corridor]) << 6 | lowest(places)
                at.first_use[after] += 1
                places &= places - 1
    return lanes


NUMBER_LANES = Kernel(_number_lanes)
