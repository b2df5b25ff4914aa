"""The clauses that a resolution proof starts from. Every plan makes all of them true.

Each variable has a key, which says what it means about a plan; they are numbered from 1 as they are first used.

    ("lane", u, v)       the plan holds the lane u > v
    ("reaches", u, t)    MD-RSPP: the plan has a path from u to t
    ("serves", u, rest)  the plan holds a witness along the path that is u and then `rest`, where
                         `rest` is the destination's name, or the number of the "serves" variable of the remainder
    ("step", lane, then) the variables with these two numbers are both true
    ("more", u, i, j)    the plan holds more than j of the first i + 1 lanes out of u, in the counter's order
    ("added", i, j)      more than j are true of the first i + 1 "more" variables that each mean a sort point added
"""

from collections.abc import Sequence

from .instance import RSPP, Commodity
from .network import Network
from .reading import Lane


class Formula:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.variables: dict[tuple[str | int, ...], int] = {}
        self.lanes: dict[Lane, int] = {}
        self.clauses: list[list[int]] = []
        self._defined: set[int] = set()

    def variable(self, *key: str | int) -> int:
        return self.variables.setdefault(key, len(self.variables) + 1)

    def lane(self, tail: str, head: str) -> int:
        return self.lanes.setdefault((tail, head), self.variable("lane", tail, head))

    def add(self, *literals: int) -> None:
        self.network.meter.spend(10 + 5 * len(literals), "building clauses")
        self.clauses.append(list(literals))

    def first_use(self, variable: int) -> bool:
        fresh = variable not in self._defined
        self._defined.add(variable)
        return fresh

    def add_blocker(self, lanes: set[Lane]) -> None:
        self.add(*(self.lane(*lane) for lane in sorted(lanes)))

    def add_reachability(self, commodity: Commodity) -> None:
        source, destination, _ = commodity
        if source == destination:
            return
        if self.network.instance.problem != RSPP:
            self.add(*(self.serves(path) for path in self.network.paths(commodity)))
            return
        self.add(self.variable("reaches", source, destination))
        for tail in [source, *self.network.heads(source, destination)]:
            if tail != destination and self.first_use(here := self.variable("reaches", tail, destination)):
                heads = self.network.heads(tail, destination)
                self.add_steps(here, tail, [(head, self.reaches(head, destination)) for head in heads])

    def reaches(self, facility: str, destination: str) -> int | None:
        return None if facility == destination else self.variable("reaches", facility, destination)

    def serves(self, path: tuple[str, ...]) -> int:
        """The variable for a path. Paths that end alike share the variables of their common end."""
        self.network.meter.spend(5 * len(path), "building clauses")
        later: list[tuple[str, int | None]] = [(path[-1], None)]
        here = 0
        for tail in reversed(path[:-1]):
            here = self.variable("serves", tail, here or path[-1])
            if self.first_use(here):
                self.add_steps(here, tail, later)
            later.append((tail, here))
        return here

    def add_steps(self, here: int, tail: str, options: list[tuple[str, int | None]]) -> None:
        """If `here` is true, a lane leads from `tail` to an option that is the destination or is true in turn."""
        steps = []
        for head, then in options:
            step = lane = self.lane(tail, head)
            if then is not None and self.first_use(step := self.variable("step", lane, then)):
                self.add(-step, lane)
                self.add(-step, then)
            steps.append(step)
        self.add(-here, *steps)

    def add_fixed(self) -> None:
        """A unit clause for each required lane, and for each forbidden lane that is in the clauses so far."""
        for lane in sorted(set(self.network.instance.required)):
            self.add(self.lane(*lane))
        for lane in sorted(self.lanes.keys() & self.network.instance.forbidden):
            self.add(-self.lanes[lane])

    def add_limits(self, target: int | None, order: Sequence[Lane] = (), extra: int | None = 0) -> None:
        """A sequential counter for each facility that has more lanes in the clauses so far than sort points, and one
        for the pool: the `extra` sort points that may be added in all, or None for any number.

        A counter is sound in any order of its lanes. Those of `order` come first, and then the others, sorted.
        """
        lanes_out: dict[str, list[int]] = {}
        for lane in dict.fromkeys([*order, *sorted(self.lanes)]):
            if lane in self.lanes:
                lanes_out.setdefault(lane[0], []).append(self.lanes[lane])
        added: list[int] = []
        for facility, lanes in sorted(lanes_out.items()):
            if (own := self.network.instance.sort_points(facility, target)) is not None and own < len(lanes):
                room = self.network.instance.room.get(facility)
                most = own + min(gain for gain in (len(lanes), extra, room) if gain is not None)
                if extra or most < len(lanes):
                    added += self.add_counter(facility, lanes, most)[own:]
        if extra and extra < len(added):
            self.add_counter(None, added, extra)

    def add_counter(self, facility: str | None, lanes: list[int], most: int) -> list[int]:
        """At most so many are true. Return the variables for more than 0, more than 1, ... None names the pool."""
        key = ("added",) if facility is None else ("more", facility)
        before: list[int] = []
        for i, lane in enumerate(lanes):
            if i >= most:
                self.add(-lane, *(-full for full in before[-1:]))
            after = [self.variable(*key, i, j) for j in range(min(i + 1, most))]
            for j, more in enumerate(after):
                self.add(-lane, *([-before[j - 1]] if j else []), more)
                if j < len(before):
                    self.add(-before[j], more)
            before = after
        return before
