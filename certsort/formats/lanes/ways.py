"""The way that each parcel takes through a plan, chosen so that a sorter need read only its destination.

For one destination, that asks for one lane at each facility such that every parcel arrives by a witness. The search
places the parcels in turn, with conflict-directed backjumping, and is exact until its steps run out. Where it fails,
the parcels that do not fit keep their own ways.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.model.instance import RSPP_PL, Commodity, Instance, Lane, Path
from certsort.model.matching import matched

STEPS = 20_000, 200  # of the search for one destination, and more for each of its parcels
Ways = dict[Commodity, Path]
Chosen = dict[str, tuple[str, int]]  # at each facility, the bag and the number of the parcel that chose it


def plan_lanes(plan: dict[str, Any]) -> list[Lane]:
    return [(str(tail), str(head)) for tail, head in plan["lanes"]]


def witnesses_of(instance: Instance, plan: dict[str, Any]) -> Ways:
    """Each commodity's witness in a verified plan, with any loop cut out."""
    found = matched(instance, (tuple(map(str, witness)) for witness in plan["witnesses"]))
    return {commodity: _without_loops(witness) for commodity, witness in found.items()}


def base_paths_of(plan: dict[str, Any]) -> dict[Path, Path]:
    """By witness. Only a plan for MD-RSPP-PL has any."""
    pairs = zip(plan["witnesses"], plan.get("base_paths", ()))
    return {tuple(map(str, witness)): tuple(map(str, path)) for witness, path in pairs}


def shortest_along(instance: Instance) -> Callable[[Path], Path]:
    """Gives a witness's walk through the network, by a shortest path along each lane."""
    network = Network(instance, _Free())

    def along(witness: Path) -> Path:
        walk = [witness[0]]
        for stop in witness[1:]:
            left = network.backward(stop)
            while walk[-1] != stop:
                walk.append(min(filter(left.__contains__, network.neighbours[0][walk[-1]]), key=left.__getitem__))
        return tuple(walk)

    return along


def _without_loops(walk: Path) -> Path:
    last = {facility: place for place, facility in enumerate(walk)}
    if len(last) == len(walk):
        return walk
    path = [walk[0]]
    while last[path[-1]] + 1 < len(walk):
        path.append(walk[last[path[-1]] + 1])
    return tuple(path)


def by_destination(instance: Instance, plan: dict[str, Any]) -> dict[str, Any]:
    """A valid plan with the same lanes, and with witnesses that part as seldom as was found. It is not verified."""
    ways = witnesses_of(instance, plan)
    groups: dict[str, Ways] = {}
    for commodity, witness in ways.items():
        groups.setdefault(commodity.destination, {})[commodity] = witness
    search, better = _Search(instance, plan), Ways()
    for destination, group in groups.items():
        if exceptions := _exceptions(group.values()):
            found = search.ways_to(destination, group)
            better |= found if _exceptions(found.values()) < exceptions else {}
    if not better:
        return plan
    witnesses = dict.fromkeys((ways | better).values())
    paths = {"base_paths": [list(search.base_path(each)) for each in witnesses]} if "base_paths" in plan else {}
    return plan | {"witnesses": list(map(list, witnesses))} | paths


def _exceptions(witnesses: Iterable[Path]) -> int:
    """How often a parcel for one destination goes into another bag than the usual one."""
    counts = Counter(lane for witness in witnesses for lane in pairwise(witness))
    usual = {tail: count for (tail, _), count in reversed(counts.most_common())}
    return counts.total() - sum(usual.values())


class _Search:
    def __init__(self, instance: Instance, plan: dict[str, Any]) -> None:
        self.most = instance.path_length if instance.problem == RSPP_PL else None
        self.network, self.paths, self.along = Network(instance, _Free()), base_paths_of(plan), shortest_along(instance)
        self.heads: dict[str, list[str]] = {}
        self.tails: dict[str, list[str]] = {}
        for tail, head in sorted(plan_lanes(plan)):
            self.heads.setdefault(tail, []).append(head)
            self.tails.setdefault(head, []).append(tail)
        self.steps = 0
        self.sorts: dict[str, int] = {}  # the fewest, from each facility to the destination in hand

    def ways_to(self, destination: str, given: Ways) -> Ways:
        self.sorts = dict(self.network.search(destination, self.tails))
        # Those that start nearest choose first, so that the others follow short ways.
        parcels = sorted(given.items(), key=lambda item: (self.sorts[item[0].source], -len(item[1])))
        self.steps = STEPS[0] + STEPS[1] * len(parcels)
        if (found := self._all(parcels)) is not None:
            return found
        chosen, found = Chosen(), {}
        for commodity, witness in parcels:
            self.steps = STEPS[1]
            found[commodity] = way = next(self._ways(commodity, witness, chosen, set()), witness)
            chosen.update({tail: (head, 0) for tail, head in pairwise(way) if tail not in chosen})
        return found

    def _all(self, parcels: list[tuple[Commodity, Path]]) -> Ways | None:
        chosen, placed = Chosen(), list[Path]()
        tries: list[tuple[Iterator[Path], set[int]]] = []
        while (number := len(placed)) < len(parcels):
            if len(tries) == number:
                blamed: set[int] = set()
                tries.append((self._ways(*parcels[number], chosen, blamed), blamed))
            ways, blamed = tries[-1]
            if way := next(ways, None):
                placed.append(way)
                chosen.update({tail: (head, number) for tail, head in pairwise(way) if tail not in chosen})
                continue
            if not blamed or self.steps < 0:
                return None
            culprit = max(blamed)
            tries[culprit][1].update(blamed - {culprit})
            del placed[culprit:], tries[culprit + 1 :]
            for facility in [facility for facility, (_, chooser) in chosen.items() if chooser >= culprit]:
                del chosen[facility]
        return {commodity: way for (commodity, _), way in zip(parcels, placed)}

    def _ways(self, commodity: Commodity, own: Path, chosen: Chosen, blamed: set[int]) -> Iterator[Path]:
        """The witnesses that obey the choices, its own or a short one first. Those who chose are noted in `blamed`."""
        source, destination, route = commodity
        place, usual = {stop: index for index, stop in enumerate(route)}, dict(pairwise(own))
        stack: list[tuple[Path, int]] = [((source,), 0)]
        while stack and self.steps >= 0:
            self.steps -= 1
            way, length = stack.pop()
            if (here := way[-1]) == destination:
                if self.most is None or len(set(path := self.base_path(way))) == len(path):
                    yield way
                continue
            if here in chosen:
                heads = [chosen[here][0]]
                blamed.add(chosen[here][1])
            else:
                heads = [head for head in self.heads[here] if head in self.sorts]
                heads.sort(key=lambda head: (head == usual.get(here), -self.sorts[head]))
            for head in heads:
                if head in way or (route and place.get(head, -1) < place[here]):
                    continue
                if self.most is None:
                    stack.append(((*way, head), 0))
                    continue
                further = length + self.network.backward(head)[here]
                if further + self.network.backward(destination)[head] <= self.most:
                    stack.append(((*way, head), further))

    def base_path(self, witness: Path) -> Path:
        return self.paths.get(witness) or self.along(witness)


class _Free(Meter):
    def spend(self, steps: int, task: str) -> None:
        pass
