"""Seeded families of large instances, the ones that the benchmarks use.

Each function returns an instance in its JSON form, which `solve`, `decide` and `check` take as it is. One that has an
`answer` makes a YES or a NO by a construction that its docstring explains.

>>> import certsort
>>> from certsort import families
>>> certsort.solve(families.rings(1000, False, seed=1), "unit-target").answer
'no'
"""

import math
import random
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from typing import Any

from certsort.checker import BadInput

__all__ = ["circular_orders", "corridors", "fans", "layers", "parcel_network", "rings", "strip"]

Data = dict[str, Any]
Cell = tuple[int, int]

TRUNK_COST = 0.6
DEMAND_SHARE = 0.4  # of all pairs of a warehouse and a station
# Routes on the grid, as (row, column), that have no plan for target 2, although it takes a search to see that.
OVERLOAD = {
    "md-spp": [
        [(1, 0), (1, -1), (2, -1)],
        [(1, 0), (1, 1), (0, 1)],
        [(1, 0), (1, 1), (1, 2), (0, 2)],
        [(1, 0), (1, 1), (2, 1), (2, 2)],
    ],
    "md-rspp-pl": [
        [(1, 0), (0, 0), (0, -1)],
        [(1, 0), (0, 0), (0, 1), (0, 2)],
        [(1, 0), (1, -1), (1, -2), (1, -3)],
        [(1, 0), (1, 1), (2, 1), (2, 2)],
        [(1, 0), (2, 0), (2, -1)],
    ],
}


def parcel_network(commodities: int, seed: int = 0) -> Data:
    """MD-SPP without a target: warehouses, two tiers of hubs, and delivery stations.

    Facilities are points in a square, most of them around a few cities. A parcel goes from its warehouse to one of the
    two nearest national hubs, then to one of the two regional hubs nearest to its station, whichever way is cheapest.
    Trunk legs are cheaper by the mile, and a parcel whose warehouse lies near that regional hub goes straight there.
    """
    _require("commodities", commodities, 1)
    rng = random.Random(seed)
    warehouses = max(2, round(math.sqrt(commodities / DEMAND_SHARE / 5)))
    stations = math.ceil(commodities / DEMAND_SHARE / warehouses)
    cities = [(rng.random(), rng.random()) for _ in range(12)]
    place: dict[str, tuple[float, ...]] = {}

    def scatter(prefix: str, count: int, spread: float) -> list[str]:
        names = [f"{prefix}{index}" for index in range(count)]
        for name in names:
            place[name] = tuple(rng.gauss(axis, spread) for axis in rng.choice(cities))
        return names

    sources, sinks = scatter("warehouse", warehouses, 0.1), scatter("station", stations, 0.08)
    national = scatter("national", max(2, round(warehouses**0.4)), 0.05)
    regional = scatter("regional", max(3, round(stations**0.42)), 0.05)

    def miles(a: str, b: str) -> float:
        return math.dist(place[a], place[b])

    def nearest(name: str, hubs: list[str]) -> list[str]:
        return sorted(hubs, key=lambda hub: miles(name, hub))[:2]

    def ways_in(source: str) -> dict[str, tuple[float, list[str]]]:
        """The cheapest way from the warehouse to each regional hub."""
        ways = {
            last: min((miles(source, hub) + TRUNK_COST * miles(hub, last), [source, hub, last]) for hub in first)
            for first in [nearest(source, national)]
            for last in regional
        }
        local = nearest(source, regional)[0]
        return ways | {local: (miles(source, local), [source, local])}

    inbound = {source: ways_in(source) for source in sources}
    outbound = {sink: [(hub, miles(hub, sink)) for hub in nearest(sink, regional)] for sink in sinks}
    routes = []
    for pair in sorted(rng.sample(range(warehouses * stations), commodities)):
        source, sink = sources[pair // stations], sinks[pair % stations]
        _, way = min((inbound[source][hub][0] + last, inbound[source][hub][1]) for hub, last in outbound[sink])
        routes.append({"source": source, "destination": sink, "route": [*way, sink]})
    return {"problem": "md-spp", "commodities": routes}


def rings(size: int, answer: bool, *, seed: int = 0) -> Data:
    """T = 1. Rings of 1 to 4 facilities in a random DAG, and as many commodities as facilities.

    The commodities follow a hidden plan, most of whose lanes between rings are no edge. For NO, two facilities that
    commodities tie together from afar must also reach two different dead ends.
    """
    _require("size", size, 20)
    rng = _random(size, seed)
    names, blocks = [f"f{index}" for index in range(size - 2)], []
    start = 0
    while start < len(names):
        blocks.append(names[start : (start := start + rng.randint(1, 4))])
    last = len(blocks) - 1
    edges = [edge for ring in blocks if ring[1:] for edge in pairwise([*ring, ring[0]])]
    parent = [min(last, index + rng.randint(1, 300)) for index in range(len(blocks))]
    plan: dict[str, str] = {}
    for index, ring in enumerate(blocks):
        plan.update(pairwise(rng.sample(ring, len(ring)) if index == last else ring))
        if index < last:
            edges += [
                (rng.choice(ring), rng.choice(blocks[to])) for to in (parent[index], rng.randint(index + 1, last))
            ]
            plan[ring[-1]] = blocks[parent[parent[index]] if rng.random() < 0.8 else parent[index]][0]
    edges += [(names[-1], "left"), (names[-1], "right")]
    pairs = []
    for source in rng.choices(list(plan), k=size - 2):
        destination = source
        for _ in range(rng.randint(1, 30)):
            destination = plan.get(destination, destination)
        pairs.append((source, destination))
    touching: dict[str, list[str]] = {}
    for pair in pairs:
        for one, other in (pair, pair[::-1]):
            touching.setdefault(one, []).append(other)
    tied = [max(touching, key=lambda name: len(touching[name]))]
    for name in tied:
        tied += touching.pop(name, ())
    pairs += [(tied[0], "left"), (tied[-1], "left" if answer else "right")]
    rng.shuffle(edges)
    return _free(edges, pairs, 1)


def circular_orders(count: int, length: int, answer: bool, *, seed: int = 0) -> Data:
    """T = 1. One source, whose routes shuffle the same facilities and pass nearly all the other destinations.

    Route i misses destination i + 1, so the one walk from the source meets i before i + 1. For NO the last route
    misses the first destination too, and every commodity is needed to close that circle.
    """
    _require("count", count, 3)
    _require("length", length, 2 * count)
    rng = _random(count, seed)
    ends = [f"t{index}" for index in range(count)]
    routes = []
    for index, end in enumerate(ends):
        stops = ends[0 if answer or index + 1 < count else 1 : index]
        filler = ends[index + 2 :] + [f"f{at}" for at in range(length - count)]
        slots = sorted(rng.sample(range(len(filler)), len(stops)), reverse=True)
        rng.shuffle(filler)
        for slot, stop in zip(slots, reversed(stops)):
            filler.insert(slot, stop)
        routes.append(["s", *filler, end])
    return _routed(routes, 1)


def corridors(length: int, answer: bool, shuffled: bool = False, *, seed: int = 0) -> Data:
    """T = 2. Four commodities leave one source, and run through shared corridors in opposite directions.

    For YES all four share one corridor, two each way. For NO each pair of the first three shares one, but no facility
    has all three, and the fourth needs the source's other lane.
    """
    _require("length", length, 2)

    def corridor(name: str, size: int) -> list[str]:
        return [f"{name}{at}" for at in range(size)]

    if answer:
        ways = [corridor("c", length)[::step] for step in (1, -1, 1, -1)]
    else:
        shared = [corridor(name, length // 2) for name in "abc"]
        ways = [shared[index] + shared[index - 1][::-1] for index in range(3)] + [corridor("d", length)]
    if shuffled:
        ways = [_random(index, seed).sample(way, len(way)) for index, way in enumerate(ways)]
    return _routed([["s", *way, f"t{index}"] for index, way in enumerate(ways)], 2)


def fans(count: int, size: int, answer: bool, *, seed: int = 0) -> Data:
    """T = 2. One source sends to 3 or 4 destinations, each at the end of a random DAG of its own.

    With 3, a plan needs a facility that reaches two destinations, and for YES one edge makes a few. With 4, hundreds
    of hubs reach two or three of the first three destinations, but no hub reaches another and the fourth destination
    needs a lane to itself. For YES one edge leads from a hub for three to a hub for two.
    """
    if count not in (3, 4):
        raise BadInput(f"count: expected 3 or 4, not {count!r}")
    _require("size", size, 20)
    rng = _random(count, seed)
    hubs = 0 if count == 3 else size // 2
    each = (size - 1 - hubs) // count
    branches = [[f"b{index}.{at}" for at in range(each)] for index in range(count)]
    edges = []
    for branch in branches:
        edges += [
            ("s", branch[0]),
            *pairwise(branch),
            *(sorted(rng.sample(branch, 2), key=branch.index) for _ in branch),
        ]
    groups = [*combinations(range(3), 2), (0, 1, 2)]
    for hub in range(size - 1 - each * count if hubs else 0):
        edges += [("s", f"h{hub}"), *((f"h{hub}", rng.choice(branches[index])) for index in groups[hub % 4])]
    if answer:
        edges.append(("h3", "h6") if hubs else (branches[0][3], branches[2][-5]))
    return _free(edges, [("s", branch[-1]) for branch in branches], 2)


def layers(count: int, depth: int, size: int, *, seed: int = 0) -> Data:
    """T = 2. Layers of interchangeable hubs between one source and its destinations, so colours compete.

    A witness has at most depth + 1 lanes, so more than 2^(depth + 1) commodities make a NO. Fewer make a YES if the
    layers hold a binary tree, as a single layer always does.
    """
    _require("count", count, 1)
    _require("depth", depth, 1)
    _require("size", size, count + 1 + 3 * depth)
    rng = _random(count, seed)
    ends = [f"t{index}" for index in range(count)]
    hubs = [[f"h{level}.{at}" for at in range((size - 1 - count) // depth)] for level in range(depth)]
    edges = [("s", hub) for hub in hubs[0]] + [(hub, end) for hub in hubs[-1] for end in ends]
    edges += [(hub, head) for upper, lower in pairwise(hubs) for hub in upper for head in rng.sample(lower, 3)]
    return _free(edges, [("s", end) for end in ends], 2)


def strip(problem: str, size: int, answer: bool, *, seed: int = 0) -> Data:
    """T = 2. A grid of three rows with edges both ways: width 3, degree 4, path length 3.

    Each facility sends up to three commodities along a hidden plan, so neither trivial plan works.
    For NO, a facility in the middle also sends along the routes of OVERLOAD.
    """
    if problem not in OVERLOAD:
        raise BadInput(f"problem: expected {' or '.join(OVERLOAD)}, not {problem!r}")
    _require("size", size, 20)
    rng = _random(size, seed)
    columns = -(-size // 3)

    def around(cell: Cell) -> list[Cell]:
        row, column = cell
        cells = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
        return [(row, column) for row, column in cells if 0 <= row < 3 and 0 <= column < columns]

    cells = [(row, column) for column in range(columns) for row in range(3)]
    plan = {}
    for cell in cells:
        plan[cell] = [[cell, near] for near in rng.sample(around(cell), 2)]
        for way in plan[cell]:
            if rng.random() < 0.3:
                way.append(rng.choice([far for far in around(way[1]) if far != cell]))
    routes = []
    for cell in cells:
        walks = list(plan[cell])
        for walk in walks:
            longer = (walk + way[1:] for way in plan[walk[-1]])
            walks += [way for way in longer if len(set(way)) == len(way) <= 4]
        by_end = list({walk[-1]: walk for walk in walks}.values())
        routes += rng.sample(by_end, min(3, len(by_end)))
    if not answer:
        routes += [[(row, columns // 2 + step) for row, step in route] for route in OVERLOAD[problem]]
    named = [[f"{row},{column}" for row, column in route] for route in routes]
    edges = [(f"{cell[0]},{cell[1]}", f"{row},{column}") for cell in cells for row, column in around(cell)]
    if problem == "md-spp":
        return _routed(named, 2) | {"edges": list(map(list, edges))}
    return _free(edges, [(route[0], route[-1]) for route in named], 2) | {"problem": problem, "path_length": 3}


def _require(name: str, value: int, least: int) -> None:
    if not isinstance(value, int) or value < least:
        raise BadInput(f"{name}: expected a whole number of at least {least}, not {value!r}")


def _random(size: int, seed: int) -> random.Random:
    return random.Random(size + (seed << 32))


def _routed(routes: Iterable[list[str]], target: int) -> Data:
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes]
    return {"problem": "md-spp", "commodities": commodities, "target": target}


def _free(edges: Iterable[Sequence[str]], pairs: Iterable[tuple[str, str]], target: int) -> Data:
    commodities = [{"source": source, "destination": destination} for source, destination in pairs]
    return {"problem": "md-rspp", "edges": list(map(list, edges)), "commodities": commodities, "target": target}
