"""From the LP's lanes to a plan, by a small integer program on what the LP leaves in doubt.

Lanes of high value are fixed, and lanes of low value are left out. A commodity then has a few ways to be served, each
a set of doubtful lanes, or else takes a lane of its own from its source to its destination. Commodities with the same
ways share one variable, whatever their source, which is what makes a hub network's program small.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import prod

import highspy
import numpy as np

from certsort.engines.drivers.highs import INFINITY, Row, add_rows, new_model
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance, Lane, Path, real_commodities
from certsort.model.outcomes import Plan

Way = frozenset[int]  # doubtful lanes, by number, that together serve a commodity
Ways = tuple[Way, ...]
FIXED = -1
SERVED: Ways = (frozenset(),)
MOST_WAYS = 12


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    from certsort.engines.bounds.branching import solved
    from certsort.engines.bounds.pdhg import Relaxation
    from certsort.engines.bounds.separation import Separator
    from certsort.engines.descent import indexed

    if corridors := (yield from indexed(instance, bounds)):
        root = Relaxation(Separator(corridors), list(range(len(corridors.graph.commodities))))
        yield from solved(root, corridors.graph.ceiling(), 1000)
        values = {corridors.named(lane): root.values[lane] for lane in root.likely(1e-3)}
        for doubt in (0.1, 0.9), (0.03, 0.97):
            if bounds.is_open(target := max(bounds.goal, root.whole_bound())):
                yield round_off(instance, values, doubt, target, 5)


class Neighbourhood:
    """The plans that hold the fixed lanes, some of the doubtful ones, and direct lanes."""

    def __init__(self, fixed: Iterable[Lane], doubtful: Mapping[Lane, float]) -> None:
        self.fixed = set(fixed)
        self.lanes = [lane for lane in doubtful if lane not in self.fixed]
        self._values = [doubtful[lane] for lane in self.lanes]
        self._out: dict[str, dict[str, int]] = defaultdict(dict)
        for number, (tail, head) in enumerate(self.lanes):
            self._out[tail][head] = number
        for tail, head in self.fixed:
            self._out[tail][head] = FIXED
        self._by_rest: dict[Path, list[Ways]] = {}
        self._by_start: dict[tuple[Path, tuple[int | None, ...]], Ways] = {}

    def ways(self, route: Path) -> Ways:
        rest = route[1:]
        key = rest, tuple(map(self._out[route[0]].get, rest))
        if key not in self._by_start:
            self._by_start[key] = self._joined(key[1], self._from_each(rest))
        return self._by_start[key]

    def _from_each(self, rest: Path) -> list[Ways]:
        if rest not in self._by_rest:
            onward = [SERVED]
            for stop in reversed(range(len(rest) - 1)):
                onward.insert(0, self._joined(map(self._out[rest[stop]].get, rest[stop + 1 :]), onward))
            self._by_rest[rest] = onward
        return self._by_rest[rest]

    def _joined(self, first: Iterable[int | None], onward: list[Ways]) -> Ways:
        pairs = [(lane, way) for lane, ways in zip(first, onward) if lane is not None for way in ways]
        return self._best(way if lane == FIXED else way | {lane} for lane, way in pairs)

    def _best(self, ways: Iterable[Way]) -> Ways:
        """Those that hold no other one, and only the likeliest of many."""
        kept: list[Way] = []
        for way in sorted(set(ways), key=lambda way: (-prod(self._values[lane] for lane in way), len(way))):
            if len(kept) < MOST_WAYS and not any(other <= way for other in kept):
                kept.append(way)
        return tuple(kept)


def round_off(
    instance: Instance, values: Mapping[Lane, float], doubt: tuple[float, float], target: int, seconds: float
) -> Plan | None:
    """For MD-SPP: a plan for the target, if one is found in time. The lanes with a value in `doubt` are left open."""
    routes = [commodity.route for commodity in real_commodities(instance)]
    inner = {facility for route in routes for facility in route[1:-1]}
    # A lane that only its own commodity can use needs no variable: it is bought when that commodity is unserved.
    shared = {lane: value for lane, value in values.items() if lane[0] in inner or lane[1] in inner}
    near = Neighbourhood(
        {lane for lane, value in shared.items() if value > doubt[1]},
        {lane: min(value, 0.999) for lane, value in shared.items() if value >= doubt[0]},
    )
    groups: dict[Ways, list[Lane]] = defaultdict(list)
    for route in routes:
        if (ways := near.ways(route)) != SERVED:
            groups[ways].append((route[0], route[-1]))

    program = _Program(instance, near, groups)
    chosen = program.solve(target, seconds)
    if chosen is None:
        return None
    lanes = near.fixed | {near.lanes[lane] for lane in chosen}
    for ways, direct in groups.items():
        if not any(way <= chosen for way in ways):
            lanes.update(direct)
    return Plan(frozenset(lanes))


class _Program:
    """Column 0 is the target. Then come doubtful lanes, ways of several lanes, and groups that go direct."""

    def __init__(self, instance: Instance, near: Neighbourhood, groups: Mapping[Ways, list[Lane]]) -> None:
        self.rows: list[Row] = []
        self.columns: dict[object, int] = {"target": 0}
        bought: dict[str, Counter[int]] = defaultdict(Counter)
        for ways, direct in groups.items():
            column = self.column(ways)
            for source, _ in direct:
                bought[source][column] += 1
            self.rows.append((1, dict.fromkeys([column, *map(self.way, ways)], 1), INFINITY))
        for key, column in self.columns.items():
            if isinstance(key, int):
                bought[near.lanes[key][0]][column] = 1
        held = Counter(tail for tail, _ in near.fixed)
        for facility in dict.fromkeys([*bought, *sorted(held)]):
            if facility not in instance.capacities:
                self.rows.append((-INFINITY, {0: -1, **bought[facility]}, -held[facility]))
            elif (capacity := instance.capacities[facility]) is not None:
                self.rows.append((-INFINITY, bought[facility], min(capacity, 2**40) - held[facility]))

    def column(self, key: object) -> int:
        return self.columns.setdefault(key, len(self.columns))

    def way(self, way: Way) -> int:
        if len(way) == 1:
            return self.column(min(way))
        if way not in self.columns:
            self.rows += [(0, {self.column(way): -1, self.column(lane): 1}, INFINITY) for lane in way]
        return self.columns[way]

    def solve(self, target: int, seconds: float) -> set[int] | None:
        count = len(self.columns)
        model = new_model()
        model.setOptionValue("time_limit", seconds)
        model.addVars(count, np.append(target, np.zeros(count - 1)), np.append(target, np.ones(count - 1)))
        model.changeColCost(0, 1)
        add_rows(model, self.rows)
        model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
        model.run()
        if model.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        found = model.getSolution().col_value
        return {key for key, column in self.columns.items() if isinstance(key, int) and found[column] > 0.5}
