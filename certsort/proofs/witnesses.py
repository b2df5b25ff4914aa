"""From a set of lanes to the "plan" of a certificate: a witness for every commodity."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from certsort.checker import Rejected
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.model.instance import RSPP, RSPP_PL, SPP, Commodity, Instance, Lane, Path

SHORT = 16  # routes up to this length share the work on their common ends


def plan_data(instance: Instance, lanes: Iterable[Lane], meter: Meter | None = None) -> dict[str, Any]:
    """Raises Rejected if the lanes leave a commodity unserved."""
    ordered = sorted({(tail, head) for tail, head in lanes})
    finder = WitnessFinder(Network(instance, meter or Unmetered()), ordered)
    found: dict[Path, Path] = {}
    for count, commodity in enumerate(instance.commodities):
        witness = finder.witness(commodity)
        if witness is None:
            raise Rejected(f"the plan does not serve {commodity}")
        found[witness] = finder.base_path
        if not count % 1024:
            finder.network.meter.spend(0, "finding witnesses")  # lets a meter with a deadline stop the work
    data: dict[str, Any] = {"lanes": list(map(list, ordered)), "witnesses": list(map(list, found))}
    if instance.problem == RSPP_PL:
        data["base_paths"] = list(map(list, found.values()))
    return data


class Unmetered(Meter):
    """For searches outside the checker, which a time limit bounds instead."""

    def spend(self, steps: int, task: str) -> None:
        pass


class WitnessFinder:
    """Finds witnesses in one plan. After each one, `base_path` is the path of the network that it follows."""

    def __init__(self, network: Network, lanes: Iterable[Lane]) -> None:
        self.network = network
        self.base_path: Path = ()
        self.heads: dict[str, dict[str, None]] = defaultdict(dict)
        for tail, head in lanes:
            self.heads[tail][head] = None
        self._finishes: dict[Path, list[Path]] = {}
        self._trees: dict[str, dict[str, str]] = {}
        self._problem = network.instance.problem

    def witness(self, commodity: Commodity) -> Path | None:
        source, destination, route = commodity
        if source == destination:
            self.base_path = (source,)
            return self.base_path
        if self._problem == SPP:
            return self.along(route)
        if source not in self._trees:
            self._trees[source] = self._cheapest_tree(source)
        witness = _trace(self._trees[source], destination)
        if witness is None or self._problem == RSPP:
            return witness
        self.base_path = (source,)
        for head in witness[1:]:
            self.base_path += shortest_path(self.network, self.base_path[-1], head)[1:]
        if len(set(self.base_path)) == len(self.base_path):
            return witness
        for path in self.network.paths(commodity):  # the shortest walk crosses itself: try every base path
            if witness := self.along(path):
                self.base_path = path
                return witness
        return None

    def along(self, route: Path) -> Path | None:
        """A witness that is a subsequence of the route."""
        if len(route) > SHORT:
            return self._along_long(route)
        heads = self.heads[route[0]]
        for finish in self._finishes.get(route[1:]) or self._finishes_of(route[1:]):
            if finish[0] in heads:
                return (route[0], *finish)
        return None

    def _finishes_of(self, rest: Path) -> list[Path]:
        """A witness to the end of `rest` from each of its facilities that has one, the latest first."""
        finishes: list[Path] = [rest[-1:]]
        for facility in rest[-2::-1]:
            heads = self.heads[facility]
            finishes += next(([(facility, *finish)] for finish in finishes if finish[0] in heads), [])
        self._finishes[rest] = finishes
        return finishes

    def _along_long(self, route: Path) -> Path | None:
        place = {facility: index for index, facility in enumerate(route)}
        parent = {route[0]: route[0]}
        for index, tail in enumerate(route):
            if tail in parent:
                for head in self.heads[tail]:
                    if place.get(head, -1) > index:
                        parent.setdefault(head, tail)
        return _trace(parent, route[-1])

    def _cheapest_tree(self, source: str) -> dict[str, str]:
        """Paths in the plan. With a path length, each lane costs its distance in the network, within that length."""
        most = self.network.instance.path_length
        parent: dict[str, str] = {}
        queue = [(0, source, source)]
        while queue:
            cost, tail, previous = heapq.heappop(queue)
            if tail in parent:
                continue
            parent[tail] = previous
            for head in self.heads[tail]:
                further = cost + (1 if most is None else self.network.backward(head).get(tail, most + 1))
                if head not in parent and (most is None or further <= most):
                    heapq.heappush(queue, (further, head, tail))
        self.network.meter.spend(0, "finding witnesses")
        return parent


def shortest_path(network: Network, source: str, destination: str) -> Path:
    """A shortest path of the network, or () if there is none."""
    distance, after = network.backward(destination), network.neighbours[0]
    if source not in distance:
        return ()
    path = [source]
    for left in reversed(range(distance[source])):
        path.append(next(head for head in after[path[-1]] if distance.get(head) == left))
    return tuple(path)


def _trace(parent: dict[str, str], end: str) -> Path | None:
    if end not in parent:
        return None
    path = [end]
    while parent[path[-1]] != path[-1]:
        path.append(parent[path[-1]])
    return tuple(reversed(path))
