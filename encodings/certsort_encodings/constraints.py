"""The clauses and counts behind the CNF and OPB encodings. Their models, cut down to the lanes, are exactly the plans.

"Finishes" at a facility means that the plan holds a witness from there to the destination. It implies a step: a lane to
the destination, or to a facility that finishes. What keeps those steps from going round in circles differs:

    MD-SPP      they go forward along the route; a short route needs only its cuts, with no further variables
    MD-RSPP     a step inside a strongly connected component lowers a binary rank
    MD-RSPP-PL  they go forward along a simple base path, which the solver lays one facility a position

A commodity costs |route|², |V|² log |V| or p·|V|² literals.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from .formula import Lane, TooLarge

SHORT = 6  # facilities on a route. Its 2^(n-2) cuts are then fewer than the clauses of its steps, and a tighter LP.


class Constraints:
    """Variables count from 1.

    clauses   lists of literals, none empty
    counts    (variables, most): at most so many of these variables are true
    targeted  for each facility that the target limits, its lanes; the target itself is left to the caller
    """

    def __init__(self, instance: Mapping[str, Any], size_limit: int | None = None) -> None:
        self.variables = 0
        self.lanes: dict[Lane, int] = {}
        self.clauses: list[Sequence[int]] = []
        self.counts: list[tuple[list[int], int]] = []
        self._room = size_limit
        self._named: dict[Hashable, int] = {}
        self._cuts: set[frozenset[int]] = set()
        self._defined: set[int] = set()
        self._network = _Network((str(tail), str(head)) for tail, head in instance.get("edges", ()))

        problem = instance["problem"]
        paths = (
            commodity["route"] if problem == "md-spp" else (commodity["source"], commodity["destination"])
            for commodity in instance["commodities"]
        )
        for path in dict.fromkeys(tuple(map(str, path)) for path in paths):
            if path[0] == path[-1]:
                continue
            if problem == "md-spp" and len(path) <= SHORT:
                self._serve_by_cuts(path)
            elif problem == "md-spp":
                self._serve_by_steps(path)
            elif problem == "md-rspp":
                self._serve_freely(*path)
            else:
                self._serve_within(instance["path_length"], *path)

        for tail, head in instance.get("required", ()):
            self.add(self._lane(str(tail), str(head)))
        for tail, head in instance.get("forbidden", ()):
            if variable := self.lanes.get((str(tail), str(head))):
                self.add(-variable)

        self.targeted: dict[str, list[int]] = {}
        for (tail, _), lane in self.lanes.items():
            self.targeted.setdefault(tail, []).append(lane)
        for facility, capacity in instance.get("capacities", {}).items():
            lanes = self.targeted.pop(str(facility), [])
            if capacity is not None:
                self.at_most(capacity, lanes)

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        if not literals:  # several readers take a lone 0 for the end of the file
            literals = (self.fresh(),)
            self.add(-literals[0])
        self._spend(len(literals))
        self.clauses.append(literals)

    def at_most(self, most: int, variables: list[int]) -> None:
        if most < len(variables):
            self.counts.append((variables, most))

    def _spend(self, literals: int) -> None:
        if self._room is not None:
            self._room -= literals
            if self._room < 0:
                raise TooLarge

    def _variable(self, *name: Hashable) -> int:
        if name not in self._named:
            self._named[name] = self.fresh()
        return self._named[name]

    def _first_use(self, variable: int) -> bool:
        first = variable not in self._defined
        self._defined.add(variable)
        return first

    def _lane(self, tail: str, head: str) -> int:
        if (tail, head) not in self.lanes:
            self.lanes[tail, head] = self.fresh()
        return self.lanes[tail, head]

    def _step(self, tail: str, head: str, then: int | None) -> int:
        """A variable that implies the lane and `then`. None stands for true."""
        lane = self._lane(tail, head)
        if then is None:
            return lane
        step = self.fresh()
        self.add(-step, lane)
        self.add(-step, then)
        return step

    def _serve_by_cuts(self, route: Sequence[str]) -> None:
        for middle in product((True, False), repeat=len(route) - 2):
            inside = (True, *middle, False)
            across = [
                self._lane(route[tail], route[head])
                for head in range(len(route))
                for tail in range(head)
                if inside[tail] and not inside[head]
            ]
            if (cut := frozenset(across)) not in self._cuts:
                self._cuts.add(cut)
                self.add(*across)

    def _serve_by_steps(self, route: Sequence[str]) -> None:
        """Routes that end alike share the variables of their common end."""
        later: list[tuple[str, int | None]] = [(route[-1], None)]
        finishes = 0
        for tail in reversed(route[:-1]):
            finishes = self._variable("finishes", tail, later[-1])
            if self._first_use(finishes):
                self.add(-finishes, *(self._step(tail, head, then) for head, then in later))
            later.append((tail, finishes))
        self.add(finishes)

    def _serve_freely(self, source: str, destination: str) -> None:
        """Commodities with one destination share its variables."""
        network = self._network
        if source not in network.distances_to(destination):
            return self.add()
        self.add(self._variable("finishes", source, destination))
        for tail in network.between(source, destination):
            if tail == destination or not self._first_use(finishes := self._variable("finishes", tail, destination)):
                continue
            heads = [head for head in network.between(tail, destination) if head not in (tail, destination)]
            cycle = network.distances_to(tail).keys() & heads
            steps = [self._lane(tail, destination)]
            for head in heads:
                steps.append(self._step(tail, head, self._variable("finishes", head, destination)))
                if head in cycle:
                    self._lower_rank(steps[-1], tail, head, destination, bits=len(cycle).bit_length())
            self.add(-finishes, *steps)

    def _lower_rank(self, step: int, tail: str, head: str, destination: str, *, bits: int) -> None:
        """If `step`, the head's rank is below the tail's. `undecided` means that the higher bits have not shown it."""
        undecided = step
        for bit in reversed(range(bits)):
            high, low = self._variable("rank", tail, destination, bit), self._variable("rank", head, destination, bit)
            still = [self.fresh()] if bit else []
            self.add(-undecided, high, *still)
            self.add(-undecided, -low, *still)
            if still:
                self.add(-undecided, high, -low)
                undecided = still[0]

    def _serve_within(self, path_length: int, source: str, destination: str) -> None:
        network = self._network
        remaining = network.distances_to(destination)
        if remaining.get(source, path_length + 1) > path_length:
            return self.add()
        longest = min(path_length, len(network.between(source, destination)) - 1)
        layers = [{source: self.fresh()}]  # for each position, the variables "this facility is there"
        for left in reversed(range(longest)):
            heads = (head for tail in layers[-1] if tail != destination for head in network.after(tail))
            near = (head for head in heads if head != source and remaining.get(head, longest) <= left)
            layers.append({head: self.fresh() for head in dict.fromkeys(near)})
            self._spend(len(layers[-1]))

        places: dict[str, list[int]] = {}
        later: dict[str, int] = {}  # "this facility is at a later position, and finishes"
        following: dict[str, int] = {}
        for position, layer in reversed(list(enumerate(layers))):
            self.at_most(1, list(layer.values()))
            onward = dict(later)
            for tail, there in layer.items():
                places.setdefault(tail, []).append(there)
                if tail == destination:
                    continue
                self.add(-there, *(following[head] for head in network.after(tail) if head in following))
                finishes = self.fresh()
                self.add(-finishes, there)
                spare = longest - position
                stops = [
                    head
                    for head in later
                    if head != tail and network.distances_from(tail).get(head, spare + 1) + remaining[head] <= spare
                ]
                steps = [self._step(tail, head, later[head]) for head in stops]
                self.add(-finishes, self._lane(tail, destination), *steps)
                onward[tail] = self.fresh()
                self.add(-onward[tail], finishes, *([later[tail]] if tail in later else []))
            later, following = onward, layer
        for variables in places.values():
            self.at_most(1, variables)
        self.add(later[source])


class _Network:
    def __init__(self, edges: Iterable[Lane]) -> None:
        self._after: dict[str, list[str]] = {}
        self._before: dict[str, list[str]] = {}
        self._from: dict[str, dict[str, int]] = {}
        self._to: dict[str, dict[str, int]] = {}
        for tail, head in dict.fromkeys(edges):
            if tail != head:
                self._after.setdefault(tail, []).append(head)
                self._before.setdefault(head, []).append(tail)

    def after(self, facility: str) -> list[str]:
        return self._after.get(facility, [])

    def distances_from(self, source: str) -> dict[str, int]:
        return self._from.get(source) or self._from.setdefault(source, _flood(source, self._after))

    def distances_to(self, destination: str) -> dict[str, int]:
        return self._to.get(destination) or self._to.setdefault(destination, _flood(destination, self._before))

    def between(self, source: str, destination: str) -> list[str]:
        """The facilities on walks from one to the other, both included."""
        leading = self.distances_to(destination)
        return [facility for facility in self.distances_from(source) if facility in leading]


def _flood(start: str, neighbours: Mapping[str, list[str]]) -> dict[str, int]:
    distances, frontier, distance = {start: 0}, [start], 0
    while frontier:
        distance += 1
        around = (other for facility in frontier for other in neighbours.get(facility, ()))
        frontier = [other for other in dict.fromkeys(around) if other not in distances]
        distances.update(dict.fromkeys(frontier, distance))
    return distances
