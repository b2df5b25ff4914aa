"""Finding the gadgets of an instance: small groups of commodities that meet only in a few shared facilities.

Two commodities belong together if one's source is on the other's way. Names play no part, and neither does the order
of the commodities: gadgets that differ only in those have the same shape.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, combinations, islice, pairwise
from typing import NamedTuple

from certsort.checker.limits import Meter, OverLimit
from certsort.checker.network import Network
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Path, real_commodities

# The most that a gadget may have.
COMMODITIES, SHARED = 48, 12
WAYS, STOPS = 16, 8  # for one commodity, and on one way
COPIES = 3  # of a shape on average, below which a solver does as well on the whole instance
SAMPLE = 60  # sources

Way = tuple[int, ...]
Link = tuple[int, int]  # a lane between two of a shape's facilities


class Shape(NamedTuple):
    """A gadget whose facilities are 0, 1, 2, ..."""

    ways: tuple[tuple[Way, ...], ...]  # for each commodity; a witness is a subsequence of one
    points: tuple[int | None, ...]  # the sort points of each facility that parcels leave; None for the others too
    shared: tuple[int, ...]  # the facilities whose sort points other gadgets want as well
    free: tuple[Link, ...]  # lanes that another gadget is sure to pay for


class Gadget(NamedTuple):
    shape: Shape
    facilities: tuple[str, ...]
    commodities: tuple[Commodity, ...]

    @property
    def shared(self) -> list[str]:
        return [self.facilities[facility] for facility in self.shape.shared]


class NoGadgets(Exception):
    """The instance does not fall into small gadgets. The message names the part, and the limit that it passes."""


def find_gadgets(instance: Instance, target: int, names: Sequence[Hashable] | None = None) -> list[Gadget] | None:
    try:
        return gadgets_of(instance, target, names)
    except NoGadgets:
        return None


def gadgets_of(
    instance: Instance, target: int, names: Sequence[Hashable] | None = None, *, apart: bool = True
) -> list[Gadget]:
    """Raises NoGadgets. `names` gives each commodity's gadget, if it is known.

    With `apart`, gadgets that could use the same lane are joined, so that their needs at a facility add up.
    """
    if instance.required or instance.forbidden:
        raise NoGadgets("the instance has required or forbidden lanes, which no gadget may have")
    try:
        ways = _all_ways(instance)
    except OverLimit:
        raise NoGadgets("the network is too large to list each commodity's ways") from None
    forced = {own[0]: commodity for commodity, own in ways.items() if len(own) == 1 and len(own[0]) == 2}
    groups = _Groups([commodity for commodity, own in ways.items() if len(own) > 1 or len(own[0]) > 2])
    if names is None:
        starts = {commodity[0]: commodity for commodity in groups.leader}
        pairs = ((c, starts[stop]) for c in groups.leader for way in ways[c] for stop in way[:-1] if stop in starts)
    else:
        first: dict[Hashable, Commodity] = {}
        pairs = ((c, first.setdefault(name, c)) for c, name in zip(instance.commodities, names) if c in groups.leader)
    groups.join(pairs, "has")
    if apart:
        users: dict[Path, Commodity] = {}
        lanes = ((c, lane) for c in groups.leader for way in ways[c] for lane in combinations(way, 2))
        paid = ((c, lane) for c, lane in lanes if lane not in forced)
        groups.join(((c, users.setdefault(lane, c)) for c, lane in paid), "and those that could use its lanes have")

    members: dict[Hashable, list[Commodity]] = defaultdict(list)
    passing: dict[str, set[Hashable]] = defaultdict(set)
    for commodity in groups.leader:
        members[leader := groups.find(commodity)].append(commodity)
        for way in ways[commodity]:
            for stop in way[:-1]:
                passing[stop].add(leader)
    # A commodity with a single lane joins no gadgets together. At a shared facility, such ones are a gadget.
    for (tail, _), commodity in forced.items():
        members[next(iter(passing[tail])) if len(passing[tail]) == 1 else tail].append(commodity)
    shared = {facility for facility, users_here in passing.items() if len(users_here) > 1}
    limited = {facility for facility in shared if instance.sort_points(facility, target) is not None}
    given = {lane for lane in forced if lane[0] in shared}

    gadgets = []
    for key, commodities in members.items():
        place: dict[str, int] = {}
        local = [[tuple([place.setdefault(f, len(place)) for f in way]) for way in ways[c]] for c in commodities]
        tails = {stop for commodity in commodities for way in ways[commodity] for stop in way[:-1]}
        own = (lane for c in commodities for way in ways[c] for lane in combinations(way, 2))
        free = given.intersection(own) if given and not isinstance(key, str) else ()
        raw = Shape(
            tuple(map(tuple, local)),
            tuple([instance.sort_points(facility, target) if facility in tails else None for facility in place]),
            tuple(sorted([place[facility] for facility in tails & limited])),
            tuple(sorted((place[tail], place[head]) for tail, head in free)),
        )
        if len(raw.shared) > SHARED:
            count = f"{len(raw.shared)} shared facilities"
            raise NoGadgets(f"the gadget of {commodities[0].source} has {count}, and the limit is {SHARED}")
        shape, facilities, order = _canonical(raw)
        real = list(place)
        gadgets.append(Gadget(shape, tuple([real[f] for f in facilities]), tuple([commodities[c] for c in order])))
    return gadgets


def looks_repetitive(instance: Instance) -> bool:
    """Do the commodities of the first few sources fall into small gadgets of few shapes? This takes milliseconds."""
    sent: Counter[str] = Counter()
    for start in range(0, len(instance.commodities), 1000):  # a real network soon shows a busy source
        sent.update([commodity[0] for commodity in instance.commodities[start : start + 1000]])
        if not start % 4000 and max(sent.values()) > 2 * COMMODITIES:
            return False
    if len(sent) < 2 * COPIES or max(sent.values()) > 2 * COMMODITIES:
        return False
    few = set(islice(sent, SAMPLE))
    sample = [commodity for commodity in instance.commodities if commodity[0] in few]
    edges = () if instance.problem == SPP else instance.edges
    gadgets = find_gadgets(replace(instance, commodities=tuple(sample), listed_edges=edges), 1)
    return gadgets is not None and (len(few) == len(sent) or 2 * len({g.shape for g in gadgets}) <= len(gadgets))


def is_repetitive(gadgets: Sequence[Gadget]) -> bool:
    """Do the gadgets share anything, and are there enough copies for their contracts to pay?"""
    shapes = {gadget.shape for gadget in gadgets}
    return any(shape.shared for shape in shapes) and COPIES * len(shapes) <= len(gadgets)


def _all_ways(instance: Instance) -> dict[Commodity, list[Path]]:
    meter = Meter()
    network, ways = Network(instance, meter), {}
    meter.left = 20_000
    for commodity in real_commodities(instance):
        meter.left += 2000  # a network that costs more to search is no row of small gadgets
        if instance.problem == SPP:
            own = [commodity.route]
        else:
            listed = _free_ways if instance.problem == RSPP else Network.base_paths
            own = list(islice(listed(network, commodity.source, commodity.destination), WAYS + 1))
        if not 0 < len(own) <= WAYS or max(map(len, own)) > STOPS:
            fault = f"more than the limit of {WAYS} ways" if own else "no way"
            if 0 < len(own) <= WAYS:
                fault = f"a way of {max(map(len, own))} stops, and the limit is {STOPS}"
            raise NoGadgets(f"the commodity from {commodity.source} to {commodity.destination} has {fault}")
        ways[commodity] = own
    return ways


def _free_ways(network: Network, source: str, destination: str) -> Iterator[Path]:
    """For MD-RSPP: every witness that repeats no facility."""
    stack: list[Path] = [(source,)]
    while stack:
        if (way := stack.pop())[-1] == destination:
            yield way
        else:
            stack += [(*way, head) for head in network.heads(way[-1], destination) if head not in way]


class _Groups:
    def __init__(self, commodities: Iterable[Commodity]) -> None:
        self.leader = {commodity: commodity for commodity in commodities}
        self.size = dict.fromkeys(self.leader, 1)

    def find(self, commodity: Commodity) -> Commodity:
        while (above := self.leader[commodity]) is not commodity:
            commodity = above
        return commodity

    def join(self, pairs: Iterable[tuple[Commodity, Commodity]], has: str) -> None:
        """Raises NoGadgets as soon as a group is too large for a gadget."""
        for one, other in pairs:
            if one is not other and (one := self.find(one)) is not (other := self.find(other)):
                self.leader[one] = other
                self.size[other] += self.size[one]
                if self.size[other] > COMMODITIES:
                    raise NoGadgets(
                        f"the gadget of {other.source} {has} more than the limit of {COMMODITIES} commodities"
                    )


@lru_cache(maxsize=4096)
def _canonical(raw: Shape) -> tuple[Shape, list[int], list[int]]:
    """The shape, and the old numbers of its facilities and commodities. A tie that is broken badly costs only time."""
    count = len(raw.points)
    colours = _ranks([(-1 if points is None else points, f in raw.shared) for f, points in enumerate(raw.points)])
    paths = [*chain(*raw.ways), *raw.free]
    inner = {stop for path in paths for stop in path[:-1]}
    while True:
        before = 0
        while before < (before := len(set(colours))):
            seen: list[list[tuple[int, list[int]]]] = [[] for _ in range(count)]
            for path in paths:
                painted = [colours[stop] for stop in path]
                for position, stop in enumerate(path):
                    seen[stop].append((position, painted))
            colours = _ranks([(colour, sorted(sights)) for colour, sights in zip(colours, seen)])
        # Dead ends of one colour have the same ways in, so their order does not matter.
        sizes = Counter(colours)
        tied = [facility for facility in inner if sizes[colours[facility]] > 1]
        if not tied:
            break
        chosen = min(tied, key=colours.__getitem__)
        colours = _ranks([(colour, facility != chosen) for facility, colour in enumerate(colours)])

    def painting(way: Way) -> list[tuple[int, int]]:
        return [(colours[stop], stop) for stop in way]

    ways = [sorted(own, key=painting) for own in raw.ways]
    order = sorted(range(len(ways)), key=lambda commodity: list(map(painting, ways[commodity])))
    facilities = list(dict.fromkeys(stop for commodity in order for way in ways[commodity] for stop in way))
    new = {old: number for number, old in enumerate(facilities)}
    shape = Shape(
        tuple(tuple(tuple(new[stop] for stop in way) for way in ways[commodity]) for commodity in order),
        tuple(raw.points[old] for old in facilities),
        tuple(sorted(new[old] for old in raw.shared)),
        tuple(sorted((new[tail], new[head]) for tail, head in raw.free)),
    )
    return shape, facilities, order


def _ranks(values: Sequence[tuple[int, object]]) -> list[int]:
    ranks = [0] * len(values)
    order = sorted(range(len(values)), key=values.__getitem__)
    for earlier, later in pairwise(order):
        ranks[later] = ranks[earlier] + (values[later] != values[earlier])
    return ranks
