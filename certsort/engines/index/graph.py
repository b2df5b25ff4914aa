"""An instance in numbers: its facilities and their limits, its commodities, and the distances in its network."""

from collections.abc import Iterable

from certsort.engines.compiled.arrays import Groups, Ints, Reals, copy_ints, ints, sort_down
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Lane

BY_TARGET = -1  # the sort points of a facility whose limit is the target that is being minimised
FAR = 500_000_000  # the distance where there is no path
PAUSE = 2_000_000  # work between two pauses
MOST_DISTANCES = 40_000_000  # that are kept at one time


class Graph:
    """A *level* is a value of what is minimised: the target, or else the extra, a pool of sort points for all."""

    instance: Instance
    commodities: list[Commodity]
    names: list[str]
    number: dict[str, int]
    size: int
    routed: bool  # MD-SPP
    free: bool  # MD-RSPP
    pooled: bool
    length: int  # the most edges on a base path; 0 where there is no such limit
    source: Ints  # by commodity, as are the next two
    destination: Ints
    first_stop: Ints
    route: Ints  # by stop
    tail: Ints  # by edge, as is the next; MD-SPP needs no edges
    head: Ints
    leaving: Groups
    entering: Groups
    base: Ints  # by facility: its sort points
    room: Ints  # by facility: the most that it may draw from the pool
    table: Ints  # distances, a column for each head that was asked for
    column: Ints  # by head: where that starts, or -1
    filled: int
    queue: Ints
    work: int  # a unit of work is about ten nanoseconds, here and in all the searches

    def __init__(self, instance: Instance, commodities: list[Commodity], pooled: bool) -> None:
        """Each commodity needs a lane."""
        self.instance, self.commodities, self.pooled = instance, commodities, pooled
        self.routed, self.free = instance.problem == SPP, instance.problem == RSPP
        self.names, self.number, count = [], {}, len(commodities)
        self.source, self.destination, self.first_stop = ints(count), ints(count), ints(count + 1)
        self.route, stops = ints(sum([len(commodity[2]) for commodity in commodities])), 0
        for index in range(count):
            source, destination, route = commodities[index]
            for name in route:
                self.route[stops] = self._numbered(name)
                stops += 1
            self.source[index], self.destination[index] = self._numbered(source), self._numbered(destination)
            self.first_stop[index + 1] = stops
        edges = () if self.routed else instance.edges
        self.tail, self.head = ints(len(edges)), ints(len(edges))
        for index in range(len(edges)):
            self.tail[index], self.head[index] = self._numbered(edges[index][0]), self._numbered(edges[index][1])
        for lane in instance.required:
            self._numbered(lane[0])
            self._numbered(lane[1])
        self.size = size = len(self.names)
        self.leaving, self.entering = Groups(self.tail, len(edges), size), Groups(self.head, len(edges), size)
        self.length = min(instance.path_length or 0, FAR // 5)
        self.table, self.column, self.queue = ints(0), ints(size, -1), ints(size)
        self.filled = self.work = 0
        self.base, self.room = ints(size), ints(size)
        for index in range(size):
            most = instance.capacities.get(self.names[index], instance.target if pooled else BY_TARGET)
            self.base[index] = size if most is None else min(most, len(self.names))
            more = instance.room.get(self.names[index]) if pooled else 0
            self.room[index] = size if more is None else min(more, len(self.names))

    def _numbered(self, name: str) -> int:
        known = self.number.get(name)
        if known is None:
            known = self.number[name] = len(self.names)
            self.names.append(name)
        return known

    def pairs(self, lanes: Iterable[Lane]) -> list[tuple[int, int]]:
        """Of those lanes whose ends are known here, in order."""
        number = self.number
        return sorted([(number[tail], number[head]) for tail, head in lanes if tail in number and head in number])

    def ceiling(self) -> int:
        """From this level on, only the capacities and the room limit a plan."""
        return self.size * self.size if self.pooled else self.size

    def sort_points(self, facility: int, level: int) -> int:
        """Those of its own, without the pool."""
        return min(level, self.size) if self.base[facility] == BY_TARGET else self.base[facility]

    def distance(self, tail: int, head: int) -> int:
        if self.column[head] < 0:
            self._measure(head)
        return self.table[self.column[head] + tail]

    def _measure(self, head: int) -> None:
        """Breadth-first search, backwards."""
        if self.filled + self.size > max(MOST_DISTANCES, self.size):
            self.column, self.filled = ints(self.size, -1), 0
        if self.filled + self.size > len(self.table):
            self.table = copy_ints(self.table, min(2 * self.filled + 16 * self.size, MOST_DISTANCES + self.size))
        start = self.column[head] = self.filled
        self.filled += self.size
        for facility in range(self.size):
            self.table[start + facility] = FAR
        self.table[start + head], self.queue[0] = 0, head
        done, seen = 0, 1
        while done < seen:
            here = self.queue[done]
            done += 1
            for entry in range(self.entering.first[here], self.entering.first[here + 1]):
                tail = self.tail[self.entering.members[entry]]
                if self.table[start + tail] == FAR:
                    self.table[start + tail], self.queue[seen] = self.table[start + here] + 1, tail
                    seen += 1
        self.work += (self.size + len(self.tail)) // 4

    def cost(self, tail: int, head: int) -> int:
        """Where routes are chosen: how much of the path length a lane takes at least."""
        edges = self.distance(tail, head)
        return 0 if self.free and edges < FAR else edges

    def is_stranded(self, commodity: int) -> bool:
        """Can no plan serve it?"""
        return not self.routed and self.cost(self.source[commodity], self.destination[commodity]) > self.length

    def is_due(self) -> bool:
        """For a pause."""
        if self.work < PAUSE:
            return False
        self.work = 0
        return True

    def hardest(self, hardness: Reals, count: int) -> list[int]:
        """All the commodities of the hardest sources, and at least so many."""
        order, starting = ints(self.size), Groups(self.source, len(self.source), self.size)
        for facility in range(self.size):
            order[facility] = facility
        sort_down(order, hardness, 0, self.size)
        found: list[int] = []
        for rank in range(self.size):
            if len(found) <= count:
                for entry in range(starting.first[order[rank]], starting.first[order[rank] + 1]):
                    found.append(starting.members[entry])
        return found
