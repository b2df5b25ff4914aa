"""SMT-LIB, straight from the definitions. As the oracle for everything else, it shares no logic with any of it.

There is a Boolean for each lane, and for each commodity a term that says "the plan holds a witness":

    MD-SPP      a stop of the route is reached if a lane leads to it from an earlier stop that is reached
    MD-RSPP     a facility is reached if a lane leads to it from one that is reached, and of lower integer rank
                where the two share a cycle; without ranks, a cycle of lanes would reach itself. Where at most FEW
                facilities lie between the ends, in a component of KNOT or more, a lane crosses each cut instead
    MD-RSPP-PL  the solver lays a simple base path, one facility a position, and reaches stops as on a route

Every rule runs from "reached" to its reason, so a model holds a plan, and a plan gives a model. The size is polynomial:
a commodity costs |route|², |V|² or p·|V|². Symbols are numbered, so no facility's name is ever part of one.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

from .formula import Formula, Lane, TooLarge, comments

# To refute ranks, a solver tries the orders of a component: seconds at 8 facilities. Its cuts take milliseconds.
FEW, KNOT = 10, 6


def to_smtlib(instance: Mapping[str, Any], *, size_limit: int | None = None) -> Formula:
    """Satisfiable exactly when the instance has a plan for its target. Past `size_limit` literals: TooLarge.

    With no target, it minimises the integer `target`. That command is not standard; Z3 has it.
    """
    script = Script(instance, size_limit=size_limit)
    lanes = {symbol: lane for lane, symbol in script.lanes.items()}
    return Formula("\n".join([*comments(";", instance, lanes), *script.lines(instance.get("target"))]) + "\n", lanes)


class Script:
    """The encoding of an instance in its JSON form. Its parts are apart, so that one script serves many targets.

    lanes   the symbol of each lane that is required, or that some witness may take
    served  for each commodity in turn, a term that implies that the plan serves it
    """

    def __init__(self, instance: Mapping[str, Any], *, z3: bool = False, size_limit: int | None = None) -> None:
        """With `z3`, counts use that solver's own `at-most`, which is quicker than a sum and is not standard."""
        self.lanes: dict[Lane, str] = {}
        self._z3, self._budget = z3, size_limit
        self._declarations: list[str] = []
        self._rules: list[str] = []
        self._capacities = {str(name): most for name, most in instance.get("capacities", {}).items()}
        self._room = {str(name): most for name, most in instance.get("room", {}).items()}
        self._successors: dict[str, dict[str, None]] = {}
        self._predecessors: dict[str, dict[str, None]] = {}
        self._searches: dict[tuple[str, bool], dict[str, int]] = {}
        self._reached_on_route: dict[tuple[str, str, str], str] = {}
        self._reached_from: dict[tuple[str, str], str] = {}
        self._ranks: dict[tuple[str, str], str] = {}
        for tail, head in instance.get("edges", ()):
            if str(tail) != str(head):
                self._successors.setdefault(str(tail), {})[str(head)] = None
                self._predecessors.setdefault(str(head), {})[str(tail)] = None
        self.served = [self._serve(instance, commodity) for commodity in instance["commodities"]]
        for tail, head in instance.get("required", ()):
            self._rules.append(f"(assert {self._lane(str(tail), str(head))})")
        for tail, head in instance.get("forbidden", ()):
            if symbol := self.lanes.get((str(tail), str(head))):
                self._rules.append(f"(assert (not {symbol}))")

    def definitions(self) -> list[str]:
        """The commands that declare every symbol, tie `served` to the lanes, and fix the lanes that are not free."""
        return self._declarations + self._rules

    def limits(self, target: int | None, extra: int | None = 0) -> list[str]:
        """The commands that keep each facility within its sort points. With no target, only the capacities count.

        Up to `extra` more may be added in all, or any number with None, within each facility's room.
        """
        commands, gains = [], list[str]()
        for facility, lanes in self._lanes_out().items():
            if (most := self._capacities.get(facility, target)) is None:
                continue
            room, own = self._room.get(facility), list[str]()
            for _ in range(min(gain for gain in (len(lanes) - most, room, extra) if gain is not None)):
                own.append(f"added{len(gains) + len(own)}")
                commands.append(f"(declare-const {own[-1]} Bool)")
            if most < len(lanes):  # each sort point that is not added counts as if a lane had taken it
                commands.append(f"(assert {self._at_most(most + len(own), [*lanes, *(f'(not {s})' for s in own)])})")
            commands += (f"(assert (=> {later} {earlier}))" for earlier, later in pairwise(own))
            gains += own
        if extra is not None and extra < len(gains):
            commands.append(f"(assert {self._at_most(extra, gains)})")
        return commands

    def lines(self, target: int | None) -> Iterator[str]:
        """A whole script."""
        yield "(set-option :produce-models true)"
        yield "(set-logic QF_LIA)"
        yield from self.definitions()
        yield from (f"(assert {term})" for term in dict.fromkeys(self.served))
        yield from self.limits(target)
        if target is None:
            yield "(declare-const target Int)"
            yield "(assert (<= 0 target))"
            for facility, lanes in self._lanes_out().items():
                if facility not in self._capacities:
                    yield f"(assert (<= {_count(lanes)} target))"
            yield "(minimize target)"
        yield "(check-sat)"

    def _serve(self, instance: Mapping[str, Any], commodity: Mapping[str, Any]) -> str:
        source, destination = str(commodity["source"]), str(commodity["destination"])
        if source == destination:
            return "true"
        if instance["problem"] == "md-spp":
            return self._along_route([str(stop) for stop in commodity["route"]])
        if destination not in self._distances(source):
            return "false"
        if instance["problem"] == "md-rspp":
            between = [name for name in self._distances(source) if name in self._distances(destination, backward=True)]
            if len(between) <= FEW and any(self._component_size(name) >= KNOT for name in between):
                return self._across_every_cut(source, destination, between)
            return self._along_any_path(source, destination)
        return self._along_base_path(source, destination, instance["path_length"])

    def _along_route(self, route: Sequence[str]) -> str:
        """Routes that start alike share the symbols of their common start."""
        reached = ["true"]
        for stop in route[1:]:
            key = route[0], reached[-1], stop
            if (symbol := self._reached_on_route.get(key)) is None:
                symbol = self._reached_on_route[key] = self._declare("reached")
                self._require(symbol, _any(_all(then, self._lane(tail, stop)) for tail, then in zip(route, reached)))
            reached.append(symbol)
        return reached[-1]

    def _along_any_path(self, source: str, destination: str) -> str:
        """Commodities with one source share its symbols."""
        onward = self._distances(source)
        fresh = [
            facility
            for facility in self._distances(destination, backward=True)
            if facility in onward and facility != source and (source, facility) not in self._reached_from
        ]
        self._reached_from[source, source] = "true"
        self._reached_from.update({(source, facility): self._declare("reached") for facility in fresh})
        for head in fresh:
            reasons = []
            for tail in self._distances(head, backward=True):
                if tail != head and tail in onward:
                    parts = [self._reached_from[source, tail], self._lane(tail, head)]
                    if tail != source and tail in self._distances(head):
                        parts.append(f"(< {self._rank(source, tail)} {self._rank(source, head)})")
                    reasons.append(_all(*parts))
            self._require(self._reached_from[source, head], _any(reasons))
        return self._reached_from[source, destination]

    def _across_every_cut(self, source: str, destination: str, between: list[str]) -> str:
        """There is a path exactly when a lane leaves every set that holds the source and not the destination."""
        others = [facility for facility in between if facility not in (source, destination)]
        out = {
            tail: [
                (head, self._lane(tail, head))
                for head in (*others, destination)
                if head != tail and head in self._distances(tail)
            ]
            for tail in (source, *others)
        }
        cuts = ((source, *more) for size in range(len(others) + 1) for more in combinations(others, size))
        return _all(*(_any(lane for tail in cut for head, lane in out[tail] if head not in cut) for cut in cuts))

    def _component_size(self, facility: str) -> int:
        return len(self._distances(facility).keys() & self._distances(facility, backward=True).keys())

    def _along_base_path(self, source: str, destination: str, path_length: int) -> str:
        to_go = self._distances(destination, backward=True)
        longest = min(path_length, len(to_go.keys() & self._distances(source).keys()) - 1)
        before = {source: "true"}  # for each facility, "it is at the previous position of the base path"
        positions: dict[str, list[str]] = {}
        reached = {source: "true"}  # for each facility, "the witness stops there at some earlier position"
        for position in range(1, longest + 1):
            options = dict.fromkeys(
                head
                for tail in before
                if tail != destination
                for head in self._successors.get(tail, ())
                if head != source and position + to_go.get(head, longest) <= longest
            )
            here = {facility: self._declare("at") for facility in options}
            stops = {}
            for head, at in here.items():
                positions.setdefault(head, []).append(at)
                tails = (tail for tail in self._predecessors[head] if tail in before and tail != destination)
                self._require(at, _any(before[tail] for tail in tails))
                reasons = [
                    _all(then, self._lane(tail, head))
                    for tail, then in reached.items()
                    if tail not in (head, destination) and self._distances(tail).get(head, position + 1) <= position
                ]
                stops[head] = self._declare("reached")
                self._require(stops[head], _any([_all(at, _any(reasons)), reached.get(head, "false")]))
            self._at_most_one(list(here.values()))
            before = here
            reached |= stops
        for symbols in positions.values():
            self._at_most_one(symbols)
        return reached.get(destination, "false")

    def _distances(self, start: str, *, backward: bool = False) -> dict[str, int]:
        if (start, backward) not in self._searches:
            neighbours = self._predecessors if backward else self._successors
            found = self._searches[start, backward] = {start: 0}
            queue = [start]
            for facility in queue:
                for other in neighbours.get(facility, ()):
                    if other not in found:
                        found[other] = found[facility] + 1
                        queue.append(other)
        return self._searches[start, backward]

    def _lane(self, tail: str, head: str) -> str:
        if self._budget is not None:
            self._budget -= 5  # with its declaration, its count and the symbols beside it
            if self._budget < 0:
                raise TooLarge
        if (tail, head) not in self.lanes:
            self.lanes[tail, head] = symbol = f"lane{len(self.lanes) + 1}"
            self._declarations.append(f"(declare-const {symbol} Bool)")
        return self.lanes[tail, head]

    def _rank(self, source: str, facility: str) -> str:
        if (source, facility) not in self._ranks:
            self._ranks[source, facility] = self._declare("rank", "Int")
        return self._ranks[source, facility]

    def _declare(self, kind: str, sort: str = "Bool") -> str:
        symbol = f"{kind}{len(self._declarations)}"
        self._declarations.append(f"(declare-const {symbol} {sort})")
        return symbol

    def _require(self, symbol: str, reason: str) -> None:
        if reason != "true":
            self._rules.append(f"(assert (=> {symbol} {reason}))")

    def _at_most_one(self, symbols: list[str]) -> None:
        if len(symbols) > 1:
            self._rules.append(f"(assert {self._at_most(1, symbols)})")

    def _at_most(self, most: int, symbols: list[str]) -> str:
        return f"((_ at-most {most}) {' '.join(symbols)})" if self._z3 else f"(<= {_count(symbols)} {most})"

    def _lanes_out(self) -> dict[str, list[str]]:
        lanes_out: dict[str, list[str]] = {}
        for (tail, _), symbol in self.lanes.items():
            lanes_out.setdefault(tail, []).append(symbol)
        return lanes_out


def _apply(operator: str, terms: list[str], neutral: str) -> str:
    """The standard wants two or more operands."""
    kept = [term for term in terms if term != neutral]
    return f"({operator} {' '.join(kept)})" if len(kept) > 1 else kept[0] if kept else neutral


def _all(*terms: str) -> str:
    return _apply("and", list(terms), "true")


def _any(terms: Iterable[str]) -> str:
    return _apply("or", list(terms), "false")


def _count(symbols: list[str]) -> str:
    return _apply("+", [f"(ite {symbol} 1 0)" for symbol in symbols], "0")
