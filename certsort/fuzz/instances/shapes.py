"""Random instances of several shapes.

All chance comes through one function, `below(n)`. Campaigns take it from a seeded generator, and the public strategies
from Hypothesis, so both draw from the same shapes. A draw of 0 is always the simpler choice, which is what lets
Hypothesis shrink.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product
from typing import Any, TypeVar

from certsort.model.instance import RSPP_PL, SPP, Instance

Item = TypeVar("Item")
Edges = list[tuple[int, int]]


class Dice:
    def __init__(self, below: Callable[[int], int]) -> None:
        self.below = below

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1) if most > least else most

    def up_to(self, least: int, most: int) -> int:
        """Leaning to the large end, since few small instances are hard."""
        return max(self.between(least, most), self.between(least, most))

    def chance(self, percent: int) -> bool:
        return self.below(100) >= 100 - percent

    def pick(self, items: Sequence[Item]) -> Item:
        return items[self.between(0, len(items) - 1)]

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        rest = list(items)
        return [rest.pop(self.between(0, len(rest) - 1)) for _ in items]


def _oriented(dice: Dice, links: Edges) -> Edges:
    inward, both = dice.pick((0, 30, 50)), dice.pick((0, 0, 25, 70))
    edges = []
    for link in links:
        edges += [link, link[::-1]] if dice.chance(both) else [link[::-1] if dice.chance(inward) else link]
    return edges


def _star(dice: Dice, size: int) -> Edges:
    return [(1, 0), *_oriented(dice, [(0, leaf) for leaf in range(2, size)])]


def _out_tree(dice: Dice, size: int) -> Edges:
    """Deep, bushy, or a few hubs that share all the leaves."""
    reach, hubs = dice.pick((2, 3, size, size, 1)), size
    if reach == 1 or dice.chance(40):
        hubs = dice.between(2, max(2, size // 2 if reach > 1 else size - 2))
    return [
        (dice.between(max(0, child - reach), child - 1) if child < hubs else dice.up_to(0, hubs - 1), child)
        for child in range(1, size)
    ]


def _tree(dice: Dice, size: int) -> Edges:
    return _oriented(dice, _out_tree(dice, size))


def _dag(dice: Dice, size: int) -> Edges:
    edges = _out_tree(dice, size)
    most = dice.between(0, 2)
    for head in range(1, size):
        edges += [(dice.below(head), head) for _ in range(dice.between(0, most))]
    return edges


def _rooted(dice: Dice, size: int) -> Edges:
    """A network in which facility 0 reaches much."""
    return dice.pick((_out_tree, _out_tree, _dag, _dag, _cyclic, _dense, _shared_routes))(dice, size)


def _groups(dice: Dice, size: int, largest: int) -> list[range]:
    ends = [0]
    while ends[-1] < size:
        ends.append(min(size, ends[-1] + dice.between(1, max(1, min(largest, size - 1)))))
    return [range(*span) for span in pairwise(ends)]


def _layered(dice: Dice, size: int) -> Edges:
    edges, density = [], dice.pick((0, 40, 80))
    for upper, lower in pairwise(_groups(dice, size, max(3, size // 3))):
        edges += [(dice.pick(upper), head) for head in lower]
        edges += [edge for edge in product(upper, lower) if dice.chance(density)]
    return edges


def _cyclic(dice: Dice, size: int) -> Edges:
    """Rings with chords, joined by a DAG; now and then an edge back fuses several of them."""
    groups = _groups(dice, size, dice.pick((2, 3, max(3, size // 2))))
    edges: Edges = []
    for place, ring in enumerate(groups):
        edges += pairwise([*ring, ring[0]])
        edges += [(dice.pick(ring), dice.pick(ring)) for _ in range(dice.below(len(ring)))]
        if place:
            edges += [(dice.below(ring[0]), dice.pick(ring)) for _ in range(dice.between(1, 2))]
    if len(groups) == size or dice.chance(25):
        edges.append(dice.pick([(head, tail) for tail, head in edges if tail != head]))
    return edges


def _dense(dice: Dice, size: int) -> Edges:
    """Many ways between any two facilities, so that routes meet in differing orders."""
    forward, back = dice.pick((25, 40, 60)), dice.pick((0, 0, 10, 40))
    links = [(tail, head) for tail in range(size) for head in range(tail + 1, min(size, tail + 9))]
    edges = _tree(dice, size) + [link for link in links if dice.chance(forward)]
    return edges + [link[::-1] for link in links if dice.chance(back)]


def _shared_routes(dice: Dice, size: int) -> Edges:
    """A trunk, with branches that feed it, leave it, or leave it and join it again."""
    junctions = dice.chance(60)  # short branches at the trunk's two ends only, so that nothing leaves it in between
    length = dice.between(max(2, size // 3), max(2, size // 2 if junctions else size - 2))
    edges = list(pairwise(range(length)))
    for branch in _groups(dice, size - length, 1 if junctions else max(2, size // 4)):
        stops = [length + place for place in branch]
        early = 0 if junctions else dice.below(length - 1)
        late = length - 1 if junctions else dice.between(early + 1, length - 1)
        ways = [[late, *stops]] * 4 + [[early, *stops], [*stops, early], [early, *stops, late]]
        edges += pairwise(dice.pick(ways))
    return edges


def _opposite_routes(dice: Dice, size: int) -> Edges:
    edges = _shared_routes(dice, size)
    trunk = next((place for place, edge in enumerate(edges) if edge != (place, place + 1)), len(edges))
    return edges + [edge[::-1] for place, edge in enumerate(edges) if place < trunk or dice.chance(40)]


_NETWORKS = {
    "star": _star,
    "tree": _tree,
    "dag": _dag,
    "layered": _layered,
    "cyclic": _cyclic,
    "dense": _dense,
    "shared-routes": _shared_routes,
    "opposite-routes": _opposite_routes,
    "unroutable": _dag,
    "out-tree": _out_tree,
    "single-source": _rooted,
}
SHAPES = tuple(_NETWORKS)


def suits(shape: str, problem: str) -> bool:
    """In MD-SPP every commodity brings its route."""
    return (shape, problem) != ("unroutable", SPP)


def draw(dice: Dice, problem: str, shape: str, *, facilities: int, commodities: int, capacities: bool) -> Instance:
    """An instance without a target, with at most so many facilities (at least 2) and commodities (at least 1)."""
    size = dice.up_to(3, facilities)
    twins = size > 4 and shape in ("dag", "cyclic", "dense", "shared-routes") and dice.chance(25)
    edges = [edge for edge in dict.fromkeys(_NETWORKS[shape](dice, size - twins)) if edge[0] != edge[1]]
    path_length = dice.pick((2, 3, 3, 4, 1, 2, 4, 5, size)) if problem == RSPP_PL else size
    count = dice.up_to(min(3, commodities), commodities) if dice.chance(90) else dice.between(1, commodities)
    routes = []
    if shape == "single-source" or (shape == "out-tree" and dice.chance(40)):
        routes = _spread(dice, edges, [min(edges)[0]], commodities, path_length)
        count = len(routes)
    elif dice.chance(25):
        after = successors(edges)
        busiest = sorted(after, key=lambda facility: (not dice.chance(80), facility > 1, -len(after[facility])))
        routes = _spread(dice, edges, busiest[: dice.between(1, max(3, 4 * commodities // size))], count, path_length)
        count = min(count, len(routes) + dice.below(3))
    elif dice.chance(75 if commodities < 6 else 10):  # a few commodities compete only if most of them share a source
        routes = _fan(dice, edges, count, path_length)
    elif dice.chance(60):
        routes = _planned(dice, edges, path_length)[:commodities]
        count = min(commodities, len(routes) + dice.chance(30)) or count
    routes = _routes(dice, edges, routes, count, path_length, shape)
    if twins:
        routes = _twinned(dice, routes, size - 1)[:commodities]
    elif problem == SPP and shape in ("cyclic", "dense", "opposite-routes") and dice.chance(60):
        routes = _pinned(dice, size, commodities)
    edges = list(dict.fromkeys([*edges, *(edge for route in routes for edge in pairwise(route))]))
    if twins and problem != SPP:
        routes = list({(route[0], route[-1]): route for route in routes}.values())
    if shape == "unroutable":
        routes[dice.below(len(routes))] = _no_route(dice, edges, path_length)

    # Neither the names nor the order of the lists may give away a topological order.
    names = [f"v{number}" for number in dice.shuffled(range(size))]
    data: dict[str, Any] = {
        "problem": problem,
        "edges": [[names[tail], names[head]] for tail, head in dice.shuffled(edges)],
        "commodities": [
            {"source": names[route[0]], "destination": names[route[-1]]}
            | ({"route": [names[stop] for stop in route]} if problem == SPP else {})
            for route in dice.shuffled(routes)
        ],
    }
    if problem == RSPP_PL:
        data["path_length"] = path_length
    if capacities:
        busy = [names[stop] for route in routes for stop in route[:-1]] or names
        count = dice.between(0, max(3, size // 4))
        data["capacities"] = {dice.pick(busy): dice.pick((1, None, 2, 0, 1, None, 3)) for _ in range(count)}
    return Instance.from_dict(data)


def successors(edges: Iterable[tuple[Item, Item]]) -> dict[Item, list[Item]]:
    after: dict[Item, list[Item]] = {}
    for tail, head in edges:
        after.setdefault(tail, []).append(head)
    return after


def _fan(dice: Dice, edges: Edges, count: int, most_edges: int) -> list[list[int]]:
    """Up to four routes from one busy facility, which leave it in as many directions as they can."""
    after = successors(edges)
    busiest = sorted(after, key=lambda facility: -len(after[facility]))
    source = busiest[0] if dice.chance(60) else dice.pick(busiest)
    heads = dice.shuffled(after[source])
    starts = [[source, heads[place % len(heads)]] for place in range(min(count, dice.between(3, 4)))]
    return [walk(dice, after, start, most_edges, dice.pick((30, 70, 95))) for start in starts]


def _spread(dice: Dice, edges: Edges, sources: list[int], count: int, most_edges: int) -> list[list[int]]:
    """From each source to most of what it reaches. Only so does a small instance need a high target."""
    after, routes = successors(edges), []
    inner, again = dice.pick((100, 60, 20)), dice.pick((0, 0, 30))
    for source in sources:
        paths, seen = [[source]], {source}
        for _ in range(4 * count):
            if not paths:
                break
            path = paths.pop(dice.below(len(paths)))
            heads = [head for head in after.get(path[-1], ()) if head not in path and len(path) <= most_edges]
            heads = [head for head in heads if head not in seen or dice.chance(again)]
            seen.update(heads)
            paths += [[*path, head] for head in heads]
            if len(path) > 1 and dice.chance(inner if heads else 95):
                routes.append(path)
    return dice.shuffled(routes)[:count] or [[sources[0], after[sources[0]][0]]]


def _twinned(dice: Dice, routes: list[list[int]], twin: int) -> list[list[int]]:
    """A new facility is like one of the others, but that its routes may skip a stop. Rules for twins err on those."""
    some = dice.pick(routes)
    model = dice.pick(some) if dice.chance(50) else some[0]
    skipped = dice.pick(some[1:-1] or [model]) if dice.chance(60) else model
    own = [route for route in routes if model in route]
    copies = [
        [twin if stop == model else stop for stop in route if stop != skipped or stop in (route[0], model, route[-1])]
        for route in own
    ]
    return [*own, *copies, *(route for route in routes if model not in route)]


def _pinned(dice: Dice, size: int, count: int) -> list[list[int]]:
    """A route, near copies of it, and routes of one edge that force the lanes of one way through it.

    So facilities are exactly full, and the answer turns on one stop, or on the order of two.
    """
    stops = dice.shuffled(range(min(size, dice.between(5, 8))))
    target, pins = dice.pick((1, 1, 2, 2, 3)), dice.pick((60, 80, 100))
    way = stops[: dice.between(3, max(3, min(5, len(stops) - 1)))]
    model = _near(dice, way, stops, dice.below(3), swaps=0)
    routes = [model, *(_near(dice, model, stops, dice.between(1, 3), swaps=50) for _ in range(dice.below(3)))]
    for tail, head in pairwise(way):
        heads = [head, *dice.shuffled([stop for stop in stops if stop not in (tail, head)])][:target]
        routes += [[tail, stop] for stop in heads] * dice.chance(pins)
        if not dice.chance(pins):  # company for this stop, which may take a sort point too
            routes.append(dice.shuffled(stops)[: dice.between(2, 4)])
    return [route for place, route in enumerate(routes) if route not in routes[:place]][:count]


def _near(dice: Dice, route: list[int], stops: Sequence[int], changes: int, *, swaps: int) -> list[int]:
    """With the same ends. Each change adds a stop, or with so many percent moves or drops one."""
    inner = route[1:-1]
    for _ in range(changes):
        spare = [stop for stop in stops if stop not in (route[0], *inner, route[-1])]
        if inner and dice.chance(swaps):
            stop = inner.pop(dice.below(len(inner)))
            spare = [stop] * dice.chance(75)
        if spare:
            inner.insert(dice.between(0, len(inner)), dice.pick(spare))
    return [route[0], *inner, route[-1]]


def with_fixed_lanes(dice: Dice, instance: Instance) -> Instance:
    """With a few required and forbidden lanes, most of them ones that a commodity could take."""
    after = successors(instance.edges)
    routes = [list(route) or shortest(after, source, end) for source, end, route in instance.commodities]
    routes += [walk(dice, after, list(dice.pick(instance.edges)), len(after), 70) for _ in range(2)]
    lanes = list(dict.fromkeys(lane for route in routes for lane in combinations(route, 2)))
    picked = dict.fromkeys(dice.pick(lanes) for _ in range(dice.between(1, max(3, len(lanes) // 6))))
    share = dice.pick((0, 50, 50, 100))
    required = tuple(lane for lane in picked if dice.chance(share))
    return replace(instance, required=required, forbidden=tuple(lane for lane in picked if lane not in required))


def with_room(dice: Dice, instance: Instance) -> Instance:
    share = dice.pick((0, 30, 30, 90))
    return replace(
        instance, room={name: dice.pick((0, 1, 1, 2, 3)) for name in instance.facilities if dice.chance(share)}
    )


def _planned(dice: Dice, edges: Edges, most_edges: int) -> list[list[int]]:
    """Make a plan first, and then ask for all that it serves, so that little else than that plan will do.

    This is how an instance comes to need a long lane, or sorting at a facility that has no commodity of its own.
    """
    after = successors(edges)
    target, onward, hubs = dice.pick((1, 2, 2, 2, 3, 4)), dice.pick((30, 60, 90)), dice.pick((0, 20, 40))
    entries = Counter(head for _, head in edges)
    # Silent facilities have no commodity of their own; most that merely pass an edge on are among them.
    silent = {name for name in after if entries[name] and dice.chance(hubs if len(after[name]) > 1 else 2 * hubs)}
    lanes: dict[int, list[list[int]]] = {}  # each as the path that it follows
    for tail, heads in after.items():
        paths = {}
        for _ in range(4 * target):
            path = walk(dice, after, [tail, dice.pick(heads)], most_edges, 90 if tail in silent else onward)
            if tail not in silent and dice.chance(60):
                path = next((path[: end + 1] for end, stop in enumerate(path) if stop in silent), path)
            paths[path[-1]] = path
            if len(paths) == target:
                break
        lanes[tail] = list(paths.values())
    served = []
    for source in after:
        routes = [[source]] if source not in silent else []
        for route in routes:
            if len(routes) < 12:
                longer = (route + path[1:] for path in lanes.get(route[-1], ()))
                routes += [path for path in longer if len(set(path)) == len(path) <= most_edges + 1]
        served += [route for route in routes[1:] if route[-1] not in silent]
    return dice.shuffled(served)


def walk(dice: Dice, after: dict[Item, list[Item]], route: list[Item], most_edges: int, onward: int) -> list[Item]:
    """Lengthen a route, each time with so many percent."""
    while len(route) <= most_edges and dice.chance(onward):
        heads = [head for head in after.get(route[-1], ()) if head not in route]
        if not heads:
            break
        route = [*route, dice.pick(heads)]
    return route


def _routes(
    dice: Dice, edges: Edges, routes: list[list[int]], count: int, most_edges: int, shape: str
) -> list[list[int]]:
    """More simple paths, which tend to meet: only commodities that share facilities compete for sort points."""
    after = successors(edges)
    onward = dice.pick((60, 80, 90)) if not shape.endswith("-routes") else 100 - min(10, 100 // len(edges))
    again, back = dice.pick((20, 50, 75)), 40 if shape == "opposite-routes" else dice.pick((0, 20, 40))
    tails = list(after)
    routes = [route for place, route in enumerate(routes) if route not in routes[:place]]
    for _ in range(4 * count):
        if len(routes) == count:
            break
        earlier = dice.pick(routes) if routes else []
        if earlier and dice.chance(back) and (route := shortest(after, earlier[-1], earlier[0])):
            route = route[: most_edges + 1]
        else:
            if earlier and dice.chance(again):
                route = (
                    earlier[: dice.between(1, max(1, len(earlier) - 1))] if dice.chance(75) else [dice.pick(earlier)]
                )
            else:
                route = [tails[min(dice.below(len(tails)), dice.below(len(tails)))]]
            route = walk(dice, after, route, min(len(route), most_edges), 100)
            route = walk(dice, after, route, most_edges, onward)
        # Repeated commodities, and a source that is its destination, are rare but legal.
        if dice.chance(1):
            routes.append(dice.pick((route, route[:1], earlier or route)))
        elif len(route) > 1 and route not in routes:
            routes.append(route)
    return routes or [list(edges[0])]


def shortest(after: dict[Item, list[Item]], source: Item, destination: Item) -> list[Item]:
    paths, seen = [[source]], {source}
    for path in paths:
        if path[-1] == destination:
            return path
        fresh = [head for head in after.get(path[-1], ()) if head not in seen]
        seen.update(fresh)
        paths += [[*path, head] for head in fresh]
    return []


def _no_route(dice: Dice, edges: Edges, most_edges: int) -> list[int]:
    """Two ends that no path joins, or none short enough. In a DAG there are such ends."""
    after = successors(edges)
    source, options = dice.pick(edges)[1], [tail for tail, _ in edges] + [head for _, head in edges]
    far = [end for end in dict.fromkeys(options) if not 0 < len(shortest(after, source, end)) <= most_edges + 1]
    return [source, dice.pick(far)]
