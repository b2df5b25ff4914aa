"""From a set of lanes to the "plan" of a certificate: a witness for every commodity, with as few lanes as it can."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any

from certsort.checker import Rejected
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.model.instance import RSPP, RSPP_PL, SPP, Commodity, Instance, Lane, Path
from certsort.model.matching import matched
from certsort.model.outcomes import Plan

SHORT = 16  # routes up to this length share the work on their common ends
Ways = Mapping[Commodity, tuple[Path, Path]]  # a witness and, for MD-RSPP-PL, its base path


def plan_data(
    instance: Instance, lanes: Iterable[Lane], meter: Meter | None = None, ways: Ways | None = None
) -> dict[str, Any]:
    """Raises Rejected if the lanes leave a commodity unserved. Those in `ways` keep the witness that they have."""
    ordered = sorted({(tail, head) for tail, head in lanes})
    return _written(instance, ordered, _witnesses(instance, ordered, meter, ways))


def lean_plan_data(
    instance: Instance, plan: Plan, meter: Meter | None = None, ways: Ways | None = None
) -> dict[str, Any]:
    """As `plan_data`, without the lanes that no witness takes, unless they are required."""
    if plan.witnesses is None or ways:
        found = _witnesses(instance, sorted(plan.lanes), meter, ways)
    else:
        found = plan.witnesses()
        if len(found) < len(instance.commodities):
            found |= {(c[0],): (c[0],) for c in instance.commodities if c[0] == c[1]}
    if len(set(map(itemgetter(0, -1), found))) < len(found):  # one may stand in for another
        taken = set(matched(instance, found, meter).values())
        found = {witness: path for witness, path in found.items() if witness in taken}
    return _written(instance, sorted({*chain.from_iterable(map(pairwise, found)), *instance.required}), found)


def _witnesses(instance: Instance, lanes: list[Lane], meter: Meter | None, ways: Ways | None) -> dict[Path, Path]:
    finder = WitnessFinder(Network(instance, meter or Unmetered()), lanes)
    found: dict[Path, Path] = {}
    for count, commodity in enumerate(instance.commodities):
        if ways and commodity in ways:
            found.setdefault(*ways[commodity])
        elif witness := finder.witness(commodity):
            found[witness] = finder.base_path
        else:
            raise Rejected(f"the plan does not serve {commodity}")
        if not count % 1024:
            finder.network.meter.spend(0, "finding witnesses")  # lets a meter with a deadline stop the work
    return found


def _written(instance: Instance, lanes: list[Lane], found: dict[Path, Path]) -> dict[str, Any]:
    data: dict[str, Any] = {"lanes": list(map(list, lanes)), "witnesses": list(map(list, found))}
    if instance.problem == RSPP_PL:
        data["base_paths"] = list(map(list, found.values()))
    return data


class Unmetered(Meter):
    """For searches outside the checker, which a time limit bounds instead."""

    def spend(self, steps: int, task: str) -> None:
        pass


@dataclass(slots=True, eq=False)
class Arrival:
    """A path in the plan, by its last facility. Its length adds up the network's distances along its lanes."""

    facility: str
    length: int
    previous: "Arrival | None"

    def path(self) -> Path:
        stops = [self.facility]
        arrival = self.previous
        while arrival:
            stops.append(arrival.facility)
            arrival = arrival.previous
        return tuple(reversed(stops))


class WitnessFinder:
    """Finds witnesses in one plan. After each one, `base_path` is the path of the network that it follows."""

    def __init__(self, network: Network, lanes: Iterable[Lane]) -> None:
        self.network = network
        self.base_path: Path = ()
        self.heads: dict[str, dict[str, None]] = defaultdict(dict)
        for tail, head in lanes:
            self.heads[tail][head] = None
        self._finishes: dict[Path, list[Path]] = {}
        self._arrivals: dict[str, dict[str, list[Arrival]]] = {}
        self._problem = network.instance.problem

    def witness(self, commodity: Commodity) -> Path | None:
        source, destination, route = commodity
        if source == destination:
            self.base_path = (source,)
            return self.base_path
        if self._problem == SPP:
            return self.along(route)
        arrivals = self.arrivals(source).get(destination, [])
        for witness in map(Arrival.path, arrivals):
            if self._problem == RSPP:
                return witness
            self.base_path = (source,)
            for head in witness[1:]:
                self.base_path += shortest_path(self.network, self.base_path[-1], head)[1:]
            if len(set(self.base_path)) == len(self.base_path):
                return witness
        for path in self._promising_paths(source, destination) if arrivals else ():  # each of those walks meets itself
            if found := self.along(path):
                self.base_path = path
                return found
        return None

    def along(self, route: Path) -> Path | None:
        """A witness that is a subsequence of the route."""
        if len(route) > SHORT:
            arrival = self.reached_along(route).get(route[-1])
            return arrival.path() if arrival else None
        heads = self.heads[route[0]]
        for finish in self._finishes.get(route[1:]) or self._finishes_of(route[1:]):
            if finish[0] in heads:
                return (route[0], *finish)
        return None

    def _finishes_of(self, rest: Path) -> list[Path]:
        """A witness to the end of `rest` from each of its facilities that has one: the shortest, then latest, first."""
        finishes: list[Path] = [rest[-1:]]
        for facility in rest[-2::-1]:
            heads = self.heads[facility]
            if onward := next((finish for finish in finishes if finish[0] in heads), None):
                finishes.append((facility, *onward))
                finishes.sort(key=len)
        self._finishes[rest] = finishes
        return finishes

    def reached_along(self, route: Path) -> dict[str, Arrival]:
        """The stops that a parcel can reach if it keeps to the route."""
        place = {facility: index for index, facility in enumerate(route)}
        queue = [Arrival(route[0], 0, None)]
        reached = {route[0]: queue[0]}
        for arrival in queue:
            here = place[arrival.facility]
            for head in self.heads[arrival.facility]:
                if place.get(head, -1) > here and head not in reached:
                    reached[head] = Arrival(head, 0, arrival)
                    queue.append(reached[head])
        return reached

    def arrivals(self, source: str) -> dict[str, list[Arrival]]:
        """For each facility in reach, a path with the fewest lanes. With a path length, that is within the length, and
        any paths follow that have more lanes and less length."""
        if source in self._arrivals:
            return self._arrivals[source]
        most, backward = self.network.instance.path_length, self.network.backward
        latest = [Arrival(source, 0, None)]
        found = {source: list(latest)}
        while latest:
            better: dict[str, Arrival] = {}
            for arrival in latest:
                tail = arrival.facility
                for head in self.heads[tail]:
                    length = 0 if most is None else arrival.length + backward(head).get(tail, most + 1)
                    if length <= (most or 0) and (head not in found or length < found[head][-1].length):
                        if head in better:
                            found[head].pop()
                        better[head] = Arrival(head, length, arrival)
                        found.setdefault(head, []).append(better[head])
            latest = [better[head] for head in sorted(better)]
        self.network.meter.spend(0, "finding witnesses")
        self._arrivals[source] = found
        return found

    def _promising_paths(self, source: str, destination: str) -> Iterator[Path]:
        """The base paths along which the plan's lanes may reach the destination in time. There can be very many, so
        they come one by one, the shortest continuation first."""
        network, most = self.network, self.network.instance.path_length or 0

        def to_go(here: str, head: str) -> int:
            onward = self.arrivals(head).get(destination)
            return network.backward(head).get(here, most + 1) + onward[-1].length if onward else most + 1

        # Beside each path: the facilities off it for which a parcel may be in a bag by now.
        stack: list[tuple[Path, set[str]]] = [((source,), set(self.heads[source]))]
        while stack:
            path, bags = stack.pop()
            if path[-1] == destination:
                yield path
                continue
            options = []
            for stop in network.neighbours[0].get(path[-1], ()):
                if stop not in path:
                    onward = bags.union(self.heads[stop]).difference(path) if stop in bags else bags
                    network.meter.spend(10 + 5 * len(onward), "finding witnesses")
                    left = min((to_go(stop, head) for head in onward), default=most + 1)
                    if len(path) + left <= most:
                        options.append((left, stop, onward - {stop}))
            stack += [((*path, stop), onward) for _, stop, onward in sorted(options, reverse=True)]


def shortest_path(network: Network, source: str, destination: str) -> Path:
    """A shortest path of the network, or () if there is none."""
    distance, after = network.backward(destination), network.neighbours[0]
    if source not in distance:
        return ()
    path = [source]
    for left in reversed(range(distance[source])):
        path.append(next(head for head in after[path[-1]] if distance.get(head) == left))
    return tuple(path)
