"""Searches in the network. Results that shape clauses are sorted, so the order of the edges does not matter."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from .instance import SPP, Commodity, Instance
from .limits import Meter, Rejected
from .reading import Path

VERSION = 3  # the latest, of the certificate's format
Neighbours = dict[str, list[str]]


class Network:
    def __init__(self, instance: Instance, meter: Meter, version: int = VERSION) -> None:
        self.instance, self.meter, self.version = instance, meter, version
        self._onward, self._backward = dict[str, dict[str, int]](), dict[str, dict[str, int]]()
        self._paths: dict[Commodity, list[Path]] = {}

    def require_version(self, version: int, what: str) -> None:
        if self.version < version:
            raise Rejected(f"{what} needs version {version}, and the certificate has version {self.version}")

    @cached_property
    def commodities(self) -> dict[Commodity, None]:
        return dict.fromkeys(self.instance.commodities)

    @cached_property
    def neighbours(self) -> tuple[Neighbours, Neighbours]:
        """The successors and the predecessors of each facility."""
        after, before = Neighbours(), Neighbours()
        for tail, head in self.instance.edges:
            after.setdefault(tail, []).append(head)
            before.setdefault(head, []).append(tail)
        return after, before

    # The distance to each facility that lies onward of a given one, and from each that leads to it.

    def onward(self, start: str) -> dict[str, int]:
        return self._onward.get(start) or self._onward.setdefault(start, dict(self.search(start, self.neighbours[0])))

    def backward(self, end: str) -> dict[str, int]:
        return self._backward.get(end) or self._backward.setdefault(end, dict(self.search(end, self.neighbours[1])))

    def search(self, start: str, neighbours: Neighbours) -> Iterator[tuple[str, int]]:
        return self.spread([start], neighbours)

    def spread(self, starts: Iterable[str], neighbours: Neighbours) -> Iterator[tuple[str, int]]:
        """Each facility in reach of the starts with its distance, nearest first."""
        queue = [(start, 0) for start in dict.fromkeys(starts)]
        seen = {start for start, _ in queue}
        yield from queue
        for facility, distance in queue:
            self.meter.spend(5 + len(neighbours.get(facility, ())), "searching the network")
            for other in neighbours.get(facility, ()):
                if other not in seen:
                    seen.add(other)
                    queue.append((other, distance + 1))
                    yield queue[-1]

    def heads(self, facility: str, destination: str) -> list[str]:
        """For MD-RSPP: where a lane from this facility can end, if the destination is to stay in reach."""
        onward, backward = self.onward(facility), self.backward(destination)
        self.meter.spend(10 + 4 * min(len(onward), len(backward)), "listing lanes")
        return sorted((onward.keys() & backward.keys()) - {facility})

    def paths(self, commodity: Commodity) -> list[Path]:
        """For MD-SPP the route; for MD-RSPP-PL every base path. A witness is a subsequence of one of them."""
        if self.instance.problem == SPP:
            return [commodity.route]
        if commodity not in self._paths:
            self._paths[commodity] = sorted(self.base_paths(commodity.source, commodity.destination))
        return self._paths[commodity]

    def base_paths(self, source: str, destination: str) -> Iterator[Path]:
        """The simple paths with at most path_length edges."""
        most, distance, after = self.instance.path_length or 0, self.backward(destination), self.neighbours[0]
        stack: list[Path] = [(source,)]
        while stack:
            if (path := stack.pop())[-1] == destination:
                yield path
                continue
            heads = after.get(path[-1], ())
            near = [head for head in heads if len(path) + distance.get(head, most) <= most]
            self.meter.pay_for_extending(len(path), len(heads), len(near))
            stack += [(*path, head) for head in near if head not in path]
