"""All that is wrong with a user's plan, where the checker would stop at the first fault. Nothing here is trusted."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from certsort.checker.network import Network
from certsort.checker.plan import follows
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Lane, Path, real_commodities
from certsort.model.plans import GivenPlan, Move, Rule
from certsort.proofs.witnesses import Unmetered, WitnessFinder

UNKNOWN, LOOP, NO_PATH, BARRED = "unknown facility", "loop", "no path", "forbidden"  # why a lane is not allowed
NO_LANE, TOO_LONG, OUT_OF_REACH = "no lane", "too long", "out of reach"  # why a flow is not served, with TOO_LONG
NO_ROW, CIRCLE, OFF_ROUTE, BAD_LANE = "no row", "circle", "off route", "bad lane"  # why rules misroute it


class Stuck(NamedTuple):
    """How far a parcel gets, and why it ends there. `row` is that of the rule that misroutes it."""

    way: Path
    cause: str
    row: int | None = None


class Audit:
    """`ways` has a witness for each commodity that arrives. With rules, that is the way on which they send it."""

    def __init__(self, instance: Instance, plan: GivenPlan) -> None:
        self.instance, self.plan = instance, plan
        self.network = Network(instance, Unmetered())
        self.used = Counter(tail for tail, _ in plan.lanes)
        self.over = {
            facility: most
            for facility, count in sorted(self.used.items(), key=lambda item: (-item[1], item[0]))
            if (most := instance.sort_points(facility, instance.target)) is not None and count > most
        }
        self.facilities = set(instance.facilities)
        self.forbidden = self._forbidden()
        self.missing = sorted(set(instance.required) - plan.lanes)
        self.allowed = plan.lanes - self.forbidden.keys()
        self.ways: dict[Commodity, tuple[Path, Path]] = {}
        self.unserved: dict[Commodity, Stuck] = {}
        self.misrouted: dict[Commodity, Stuck] = {}  # the lanes could serve these, but the rules do not
        self._finder = WitnessFinder(self.network, sorted(self.allowed))
        self._rules: dict[Lane, list[tuple[int, Rule]]] = {}
        for row, rule in (plan.rules or {}).items():
            self._rules.setdefault((rule.facility, rule.destination), []).append((row, rule))
        for commodity in real_commodities(instance):
            self._place(commodity)

    @property
    def valid(self) -> bool:
        return not (self.over or self.forbidden or self.missing or self.unserved or self.misrouted)

    @property
    def faults(self) -> str:
        """Their counts, in a line."""
        kinds = (
            (self.unserved, "flow is not served", "flows are not served"),
            (self.misrouted, "flow is misrouted", "flows are misrouted"),
            (self.forbidden, "lane is not allowed", "lanes are not allowed"),
            (self.missing, "required lane is missing", "required lanes are missing"),
            (self.over, "facility is over its limit", "facilities are over their limits"),
        )
        return "; ".join(f"{len(found):,} {many if len(found) > 1 else one}" for found, one, many in kinds if found)

    @property
    def idle(self) -> list[Lane]:
        """The lanes that could close: no parcel takes them, and they are neither required nor locked."""
        taken = (lane for witness, _ in self.ways.values() for lane in pairwise(witness))
        return sorted(self.allowed.difference(taken, self.instance.required, self.plan.locked or ()))

    @property
    def witnesses(self) -> Mapping[Commodity, Path]:
        return {commodity: witness for commodity, (witness, _) in self.ways.items()}

    def moves(self, witnesses: Mapping[Commodity, Path]) -> tuple[Move, ...]:
        """Where these new ways put a parcel into another bag than the rules do. Without rules, that is not known."""
        if self.plan.rules is None:
            return ()
        passing: dict[Lane, list[tuple[Commodity, str]]] = {}
        for commodity, witness in witnesses.items():
            for tail, head in pairwise(witness):
                passing.setdefault((tail, commodity.destination), []).append((commodity, head))
        moves = set()
        for (facility, destination), parcels in passing.items():
            part = len({head for _, head in parcels}) > 1
            for commodity, head in parcels:
                was = found[1].bag_for if (found := self._rule(facility, commodity)) else ""
                if was != head:
                    moves.add(Move(facility, destination, commodity.source * part, was, head))
        return tuple(sorted(moves))

    def _forbidden(self) -> dict[Lane, str]:
        known, edges, found = self.facilities, set(self.instance.edges), {}
        hub = max(self.network.neighbours[1], key=lambda name: len(self.network.neighbours[1][name]), default="")
        barred = set(self.instance.forbidden)
        for tail, head in sorted(self.plan.lanes):
            if tail not in known or head not in known:
                found[tail, head] = UNKNOWN
            elif tail == head:
                found[tail, head] = LOOP
            elif (tail, head) in barred:
                found[tail, head] = BARRED
            elif (tail, head) in edges or (tail in self.network.backward(hub) and head in self.network.onward(hub)):
                continue
            elif all(head != other for other, _ in self.network.search(tail, self.network.neighbours[0])):
                found[tail, head] = NO_PATH
        return found

    def _place(self, commodity: Commodity) -> None:
        followed = None if self.plan.rules is None else self._follow(commodity)
        if followed is not None and not isinstance(followed, Stuck):
            self.ways[commodity] = followed
        elif not (witness := self._finder.witness(commodity)):
            self.unserved[commodity] = followed or self._stuck(commodity)
        elif followed:
            self.misrouted[commodity] = followed
        else:
            self.ways[commodity] = witness, self._finder.base_path

    def _stuck(self, commodity: Commodity) -> Stuck:
        """At the facility nearest to its destination that the lanes can take it to."""
        source, destination, route = commodity
        if route:
            reached = self._finder.reached_along(route)
            return Stuck(next(reached[stop] for stop in reversed(route) if stop in reached).path(), NO_LANE)
        left, most = self.network.backward(destination), self.instance.path_length
        if source not in left or (most is not None and left[source] > most):
            return Stuck((source,), OUT_OF_REACH)
        arrivals = [each[-1] for stop, each in self._finder.arrivals(source).items() if stop in left]
        in_time = [arrival for arrival in arrivals if most is None or arrival.length + left[arrival.facility] <= most]
        nearest = min(in_time, key=lambda arrival: left[arrival.facility])
        return Stuck(nearest.path(), TOO_LONG if nearest.facility == destination else NO_LANE)

    def _rule(self, facility: str, commodity: Commodity) -> tuple[int, Rule] | None:
        """The first that fits, with its row."""
        source, destination, route = commodity
        rules = self._rules.get((facility, destination), [])
        if general := self._rules.get((facility, "")):
            rules = sorted(rules + general)
        for row, rule in rules:
            if rule.source in ("", source) and (not rule.route or rule.route == " > ".join(route)):
                return row, rule
        return None

    def _follow(self, commodity: Commodity) -> tuple[Path, Path] | Stuck:
        """Send a parcel by the first row that fits, at each facility."""
        source, destination, route = commodity
        way, seen = [source], {source}
        while (here := way[-1]) != destination:
            if not (found := self._rule(here, commodity)):
                return Stuck(tuple(way), NO_ROW)
            row, rule = found
            way.append(rule.bag_for)
            if (here, rule.bag_for) in self.forbidden:
                return Stuck(tuple(way), BAD_LANE, row)
            if rule.bag_for in seen:
                return Stuck(tuple(way), CIRCLE, row)
            if route and (rule.bag_for not in route or route.index(rule.bag_for) < route.index(here)):
                return Stuck(tuple(way), OFF_ROUTE, row)
            seen.add(rule.bag_for)
        witness = tuple(way)
        if self.instance.problem in (SPP, RSPP):
            return witness, ()
        finder = WitnessFinder(self.network, pairwise(witness))
        if finder.witness(commodity) and follows(witness, finder.base_path):
            return witness, finder.base_path
        return Stuck(witness, TOO_LONG)
