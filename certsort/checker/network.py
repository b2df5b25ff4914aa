"""Searches in the network: which facilities lie onward, and which paths a commodity may follow.

Results that shape the checker's clauses are sorted, so that the order of the instance's edges does not matter.
"""

from functools import cached_property

from .instance import SPP, Commodity, Instance
from .limits import Meter
from .reading import Path

Neighbours = dict[str, list[str]]


class Network:
    def __init__(self, instance: Instance, meter: Meter) -> None:
        self.instance, self.meter = instance, meter
        self._onward: dict[str, dict[str, int]] = {}
        self._backward: dict[str, dict[str, int]] = {}
        self._paths: dict[Commodity, list[Path]] = {}

    @cached_property
    def neighbours(self) -> tuple[Neighbours, Neighbours]:
        """The successors and the predecessors of each facility."""
        after: Neighbours = {}
        before: Neighbours = {}
        for tail, head in self.instance.edges:
            after.setdefault(tail, []).append(head)
            before.setdefault(head, []).append(tail)
        return after, before

    def search(self, start: str, neighbours: Neighbours, wanted: set[str] | None = None) -> dict[str, int]:
        """The distance from `start` to each facility in reach. It may stop once it has seen all that are wanted."""
        distance, queue = {start: 0}, [start]
        missing = None if wanted is None else set(wanted)
        for facility in queue:
            if missing is not None and not missing:
                break
            self.meter.spend(5 + len(neighbours.get(facility, ())), "searching the network")
            for other in neighbours.get(facility, ()):
                if other not in distance:
                    distance[other] = distance[facility] + 1
                    queue.append(other)
                    if missing:
                        missing.discard(other)
        return distance

    def onward(self, facility: str) -> dict[str, int]:
        if facility not in self._onward:
            self._onward[facility] = self.search(facility, self.neighbours[0])
        return self._onward[facility]

    def backward(self, facility: str) -> dict[str, int]:
        if facility not in self._backward:
            self._backward[facility] = self.search(facility, self.neighbours[1])
        return self._backward[facility]

    def heads(self, facility: str, destination: str) -> list[str]:
        """For MD-RSPP: where a lane from this facility can end, if the destination is to stay in reach."""
        onward, backward = self.onward(facility), self.backward(destination)
        self.meter.spend(1 + 3 * min(len(onward), len(backward)), "listing lanes")
        return sorted((onward.keys() & backward.keys()) - {facility})

    def paths(self, commodity: Commodity) -> list[Path]:
        """For MD-SPP the route; for MD-RSPP-PL every base path. A witness is a subsequence of one of them."""
        if self.instance.problem == SPP:
            return [commodity.route]
        if commodity not in self._paths:
            self._paths[commodity] = sorted(self.base_paths(commodity.source, commodity.destination))
        return self._paths[commodity]

    def base_paths(self, source: str, destination: str) -> list[Path]:
        """The simple paths with at most path_length edges."""
        most = self.instance.path_length or 0
        distance, after = self.backward(destination), self.neighbours[0]
        found: list[Path] = []
        stack: list[Path] = [(source,)]
        while stack:
            path = stack.pop()
            if path[-1] == destination:
                found.append(path)
                continue
            options = after.get(path[-1], ())
            near = [head for head in options if len(path) + distance.get(head, most) <= most]
            self.meter.spend(10 + len(options) + len(near) * len(path), "listing base paths")
            stack += [(*path, head) for head in near if head not in path]
        return found
