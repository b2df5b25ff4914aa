"""All three problems in one form: the lanes that each commodity may take, and its witness in a plan.

A corridor is a few stops, from a commodity's source to its destination, with the lanes that are allowed among them. A
commodity is served if the plan leads through one of its corridors. A route is one corridor, and so is each base path;
their lanes lead forward. Where routes are free, the corridor is all that lies between the ends.

A set of stops is the bits of one integer. What does not fit is left out, and the commodity is then not `whole`: a plan
that serves it is still a plan, but lanes that block its corridors may not block it.
"""

from collections.abc import Generator, Iterable
from functools import partial

from certsort.engines.compiled.arrays import Groups, Ints, Longs, copy_ints, ints, longs, lowest
from certsort.engines.index.graph import FAR, Graph
from certsort.engines.index.paths import Paths
from certsort.model.instance import Lane, Path
from certsort.model.outcomes import Plan

ROOM = 12_000_000  # lanes in all corridors together, at 16 bytes each, as far as there is a choice
MOST_PATHS = 1000  # of one commodity
FEW_PATHS = 12  # that are kept of a commodity that has more
DENSE = 1500  # facilities, up to which every lane gets a number if some commodity is not whole
FREE = -1  # a lane that is neither required nor forbidden


class Corridors:
    """Each `first_x` has a last entry too, so that it gives ranges."""

    graph: Graph
    complete: bool  # is every commodity whole?
    dense: bool  # has every lane a number?
    cut_short: bool
    first_corridor: Ints  # by commodity, as are the next two
    whole: Ints
    lane_count: Ints  # each lane as often as it occurs
    owner: Ints  # by corridor: its commodity
    first_stop: Ints  # by corridor
    facility: Ints  # by stop
    allowed: Longs  # by stop: the places in its corridor to which a lane may lead
    row: Ints  # by stop: lane_at[row + place] is its lane to that place
    lane_at: Ints
    lanes: int
    first_lane: Ints  # by facility
    tail: Ints  # by lane, as are the next three
    head: Ints
    fixed: Ints  # 1 if it is required, 0 if it is forbidden, or FREE
    first_use: Ints
    uses: Longs  # a corridor, the place of the tail and that of the head: the last two have six bits each
    start: Ints  # by stop: the first stop of its corridor
    latest: Ints  # by head: the last lane to it that got a number

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def build(self, paths: Paths, dense: bool) -> Generator[None, None, "Corridors"]:
        """Pauses often."""
        graph, count = self.graph, len(self.graph.source)
        for commodity in range(count):
            paths.add(commodity)
            if graph.is_due():
                yield
        self.first_corridor, self.whole, self.cut_short = paths.first_corridor, paths.whole, paths.cut_short
        self.first_stop, self.facility = paths.first_stop, paths.facility
        stops = self.first_stop[paths.corridors]
        self.owner, self.lane_count = ints(paths.corridors), ints(count)
        self.allowed, self.row, self.start = longs(stops), ints(stops), ints(stops)
        self.complete = True
        pairs: int = 0
        for commodity in range(count):
            self.complete &= self.whole[commodity] == 1
            pairs = self._allow(commodity, pairs)
            if graph.is_due():
                yield
        self.dense = dense and not self.complete and graph.size <= DENSE
        required = graph.pairs(graph.instance.required)
        most = graph.size * graph.size if self.dense else min(pairs + len(required), graph.size * graph.size)
        self.lane_at, self.lanes, self.first_lane = ints(pairs), 0, ints(graph.size + 1)
        self.tail, self.head, self.first_use = ints(min(most, 1 << 16)), ints(min(most, 1 << 16)), ints(2 + (1 << 16))
        self.latest, visits = ints(graph.size, -1), Groups(self.facility, stops, graph.size)
        required.reverse()
        for tail in range(graph.size):
            self._number_lanes(tail, visits)
            while required and required[len(required) - 1][0] == tail:
                self._lane(tail, required.pop()[1])
            self.first_lane[tail + 1] = self.lanes
            if graph.is_due():
                yield
        for lane in range(self.lanes):
            self.first_use[lane + 2] += self.first_use[lane + 1]
        self.uses = longs(self.first_use[self.lanes + 1])
        for corridor in range(paths.corridors):
            self._list_uses(corridor)
            if graph.is_due():
                yield
        self.fixed = ints(self.lanes, FREE)
        for held, given in enumerate((graph.instance.forbidden, graph.instance.required)):
            for each in self.among(given):
                self.fixed[each] = held
        return self

    def _allow(self, commodity: int, pairs: int) -> int:
        """Give its stops their rows, from `pairs` on, and return where the next row starts."""
        graph = self.graph
        for corridor in range(self.first_corridor[commodity], self.first_corridor[commodity + 1]):
            first, size = self.first_stop[corridor], self.first_stop[corridor + 1] - self.first_stop[corridor]
            self.owner[corridor] = commodity
            for place in range(size):
                stop, skipped = first + place, 1 if graph.free and place < size - 1 else place + 1
                self.allowed[stop], self.row[stop], self.start[stop] = (
                    (1 << size) - (1 << skipped),
                    pairs - skipped,
                    first,
                )
                pairs += size - skipped
                self.lane_count[commodity] += size - skipped
                for other in range(1, size - 1 if graph.free and place else 0):
                    if other == place or graph.distance(self.facility[stop], self.facility[first + other]) == FAR:
                        self.allowed[stop] &= ~(1 << other)
            graph.work += size * size if graph.free else size
        return pairs

    def _lane(self, tail: int, head: int) -> int:
        if self.latest[head] < self.first_lane[tail]:
            if self.lanes == len(self.tail):
                self.tail, self.head = copy_ints(self.tail, 2 * self.lanes), copy_ints(self.head, 2 * self.lanes)
                self.first_use = copy_ints(self.first_use, 2 * self.lanes + 2)
            self.latest[head], self.tail[self.lanes], self.head[self.lanes] = self.lanes, tail, head
            self.lanes += 1
        return self.latest[head]

    def _number_lanes(self, tail: int, visits: Groups) -> None:
        for visit in range(visits.first[tail], visits.first[tail + 1]):
            stop = visits.members[visit]
            places = self.allowed[stop]
            while places:
                lane = self._lane(tail, self.facility[self.start[stop] + lowest(places)])
                self.lane_at[self.row[stop] + lowest(places)] = lane
                self.first_use[lane + 2] += 1
                self.graph.work += 1
                places &= places - 1
        for head in range(self.graph.size if self.dense else 0):
            if head != tail and (self.graph.routed or self.graph.cost(tail, head) <= self.graph.length):
                self._lane(tail, head)

    def _list_uses(self, corridor: int) -> None:
        for stop in range(self.first_stop[corridor], self.first_stop[corridor + 1]):
            places = self.allowed[stop]
            while places:
                after = self.lane_at[self.row[stop] + lowest(places)] + 1
                self.uses[self.first_use[after]] = corridor << 12 | (stop - self.start[stop]) << 6 | lowest(places)
                self.first_use[after] += 1
                self.graph.work += 2
                places &= places - 1

    def last(self, corridor: int) -> int:
        """The place of its destination."""
        return self.first_stop[corridor + 1] - self.first_stop[corridor] - 1

    def direct_lane(self, commodity: int) -> int:
        corridor = self.first_corridor[commodity]
        return self.lane_at[self.row[self.first_stop[corridor]] + self.last(corridor)]

    def among(self, lanes: Iterable[Lane]) -> list[int]:
        """The numbers of those of the lanes that have one."""
        found, known = [], -1
        tail: int
        head: int
        for tail, head in self.graph.pairs(lanes):
            for lane in range(self.first_lane[tail], self.first_lane[tail + 1] if tail != known else 0):
                self.latest[self.head[lane]] = lane
            known = tail
            if self.first_lane[tail] <= self.latest[head] < self.first_lane[tail + 1]:
                found.append(self.latest[head])
        return found

    def edges(self) -> list[int]:
        """The lanes of the plan that sorts at every stop of a shortest way."""
        if self.graph.free:
            return self.among(self.graph.instance.edges)
        taken = ints(self.lanes)
        for commodity in range(len(self.graph.source)):
            corridor = self.first_corridor[commodity]
            for place in range(self.last(corridor)):
                taken[self.lane_at[self.row[self.first_stop[corridor] + place] + place + 1]] = 1
        return [lane for lane in range(self.lanes) if taken[lane]]

    def named(self, lane: int) -> Lane:
        return self.graph.names[self.tail[lane]], self.graph.names[self.head[lane]]

    def plan(self, lanes: list[int], search: str) -> Plan:
        """The lanes serve every commodity. Its witnesses are found only if they are asked for."""
        witnesses = None if self.cut_short else partial(self.witnesses, lanes)
        return Plan(frozenset([self.named(lane) for lane in lanes]), witnesses, search)

    def witnesses(self, lanes: list[int]) -> dict[Path, Path]:
        """For each commodity that is served, a witness with the fewest lanes, and the corridor that it follows."""
        out, levels, names, found = longs(len(self.allowed)), longs(64), self.graph.names, {}
        lane: int
        for lane in lanes:
            for use in range(self.first_use[lane], self.first_use[lane + 1]):
                out[self.first_stop[self.uses[use] >> 12] + (self.uses[use] >> 6 & 63)] |= 1 << (self.uses[use] & 63)
        for commodity in range(len(self.graph.source)):
            best, fewest = -1, 64
            for corridor in range(self.first_corridor[commodity], self.first_corridor[commodity + 1]):
                if (sorts := self._layer(corridor, out, levels)) < fewest:
                    best, fewest = corridor, sorts
            if best >= 0:
                first, place = self.first_stop[best], 0
                witness = [names[self.facility[first]]]
                for level in range(self._layer(best, out, levels) - 1, -1, -1):
                    places = out[first + place] & levels[level]
                    while places:  # the latest, so that parcels with the same way ahead share it
                        place, places = lowest(places), places & (places - 1)
                    witness.append(names[self.facility[first + place]])
                stops = self.last(best) + 1 if self.graph.length else 0
                found[tuple(witness)] = tuple([names[self.facility[first + each]] for each in range(stops)])
        return found

    def _layer(self, corridor: int, out: Longs, levels: Longs) -> int:
        """Sort the places by the lanes that they need to the destination. Return the source's number, or 64."""
        first, last = self.first_stop[corridor], self.last(corridor)
        seen = levels[0] = 1 << last
        level = 0
        while levels[level] and not seen & 1:
            levels[level + 1] = 0
            for place in range(last):
                if out[first + place] & levels[level] and not seen >> place & 1:
                    levels[level + 1] |= 1 << place
            level += 1
            seen |= levels[level]
        return level if seen & 1 else 64


def all_corridors(graph: Graph) -> Generator[None, None, Corridors]:
    """As many as there is room for, with every lane numbered where a commodity needs that. It pauses often."""
    return Corridors(graph).build(Paths(graph, ROOM, MOST_PATHS, FEW_PATHS, (), 0), True)
