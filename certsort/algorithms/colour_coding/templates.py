"""The `colour-coding` method: MD-RSPP with few commodities, at a target of 2 or more (Theorem 4.12).

A *template* is a plan whose stops are the sources and destinations, and *splitters* that stand for other facilities. By
Lemma 4.1 there are fewer than 2^k splitters for k commodities. Each has a colour. A template can be realised exactly
when, under one colouring of a perfect family, every colour has a viable facility. The family is deterministic, so a NO
is exact. The cost is a function of k times a polynomial in the size of the network.

Templates are not listed first. They grow a lane at a time where a stop is crowded, and one that cannot be realised is
dropped with all that would grow from it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from certsort.algorithms.backjumping import Blame, WitnessSearch
from certsort.algorithms.colour_coding.colourings import Classes, colourings
from certsort.algorithms.colour_coding.viability import Closure, viable
from certsort.algorithms.condensation import Condensation
from certsort.model.instance import Instance, real_commodities
from certsort.model.outcomes import NoPlan, Plan


class Splitter(NamedTuple):
    colour: int
    sort_points: int


Stop = int | Splitter  # a source or a destination, by its number, has a colour to itself


def decide(instance: Instance) -> Plan | NoPlan:
    commodities = real_commodities(instance)
    network = Condensation(instance)
    numbered = dict(zip(instance.commodities, zip(network.sources, network.destinations)))
    ends = [numbered[commodity] for commodity in commodities]
    search = TemplateSearch(Closure(network), ends, [instance.sort_points(f, instance.target) for f in network.names])
    for commodity, ways in zip(commodities, search.ways):
        if not ways:
            return NoPlan((commodity,))
    if not search.run():
        return NoPlan(tuple(commodities[number] for number in search.core))
    return Plan(frozenset((network.names[tail], network.names[head]) for tail, head in search.realised()))


class TemplateSearch(WitnessSearch[Stop]):
    def __init__(self, closure: Closure, ends: list[tuple[int, int]], limits: list[int | None]) -> None:
        super().__init__(ends)
        self.closure, self.limits = closure, limits
        self.ways: list[frozenset[int]] = []  # the facilities on the ways of each commodity
        for source, destination in ends:
            onward, backward = closure.heads(frozenset([source])), closure.tails(frozenset([destination]))
            self.ways.append(onward & backward | {source, destination} if destination in onward else frozenset())
        terminals = {end for pair in ends for end in pair}
        self.terminals = [sorted(ways & terminals) for ways in self.ways]
        # A splitter is of use only with two commodities and two lanes, and it never needs more lanes than commodities.
        palettes: dict[int, set[int]] = defaultdict(set)
        for facility, visitors in Counter(facility for ways in self.ways for facility in ways).items():
            most = limits[facility]
            if facility not in terminals and visitors > 1 and (most is None or most > 1):
                palettes[min(most or len(ends), len(ends))].add(facility)
        self.palettes = {most: frozenset(palettes[most]) for most in sorted(palettes, reverse=True)}
        self._shared: dict[tuple[int, int], list[int]] = {}

    def sort_points(self, stop: Stop) -> int | None:
        return stop.sort_points if isinstance(stop, Splitter) else self.limits[stop]

    def grounds(self, commodity: int) -> Blame:
        return sum(1 << depth for depth in self.depths[commodity])

    def may_take(self, commodity: int, head: Stop) -> bool:
        if head in self.witnesses[commodity]:
            return False
        if isinstance(head, Splitter):
            return not self.palettes[head.sort_points].isdisjoint(self.ways[commodity])
        return head in self.ways[commodity]

    def next_stops(self, commodity: int) -> list[Stop]:
        tail, splitters = self.witnesses[commodity][-1], self._visits()
        heads: list[Stop] = [
            *(self.terminals[commodity] if isinstance(tail, Splitter) else self._shared_heads(commodity, tail)),
            *(Splitter(len(splitters), most) for most in self.palettes),
            *splitters,
        ]
        return [head for head in heads if self.may_take(commodity, head)]

    def _shared_heads(self, commodity: int, tail: int) -> list[int]:
        """The commodity's destination, and the terminals to which it could share a lane from this one."""
        if (commodity, tail) not in self._shared:
            others = [ways for other, ways in enumerate(self.ways) if other != commodity and tail in ways]
            onward = self.closure.heads(frozenset([tail]))
            self._shared[commodity, tail] = [
                head
                for head in self.terminals[commodity]
                if head == self.destinations[commodity] or (head in onward and any(head in ways for ways in others))
            ]
        return self._shared[commodity, tail]

    def objection(self, tail: Stop, head: Stop) -> Blame | None:
        touched = [stop for stop in (tail, head) if isinstance(stop, Splitter)]
        if not touched:
            return None
        visits, lanes, classes = self._template()
        cluster = _cluster(touched, lanes, {})
        narrowed = viable(self.closure, lanes, classes)
        if narrowed is not None:
            cluster = _cluster(touched, lanes, narrowed)
            if not self._repeats(cluster, visits, narrowed) and self._colouring(cluster, lanes, narrowed):
                return None
        blame = 0
        for witness, depths in zip(self.witnesses, self.depths):
            blame |= sum(1 << depth for lane, depth in zip(pairwise(witness), depths) if not cluster.isdisjoint(lane))
        return blame

    def _repeats(self, cluster: set[Splitter], visits: dict[Splitter, list[int]], classes: Classes[Stop]) -> bool:
        """Lemma 4.1: no two splitters need the same commodities. Are too few others near to tell these apart?"""
        alike: dict[tuple[int, ...], list[Splitter]] = defaultdict(list)
        for splitter in cluster:
            alike[tuple(visits[splitter])].append(splitter)
        for visitors, splitters in alike.items():
            if len(splitters) > 1:
                near = sum(any(not ways.isdisjoint(classes[splitter]) for splitter in splitters) for ways in self.ways)
                if len(splitters) > 1 << (near - len(visitors)):
                    return True
        return False

    def _visits(self) -> dict[Splitter, list[int]]:
        visits: dict[Splitter, list[int]] = defaultdict(list)
        for commodity, witness in enumerate(self.witnesses):
            for stop in witness:
                if isinstance(stop, Splitter):
                    visits[stop].append(commodity)
        return visits

    def _template(self) -> tuple[dict[Splitter, list[int]], list[tuple[Stop, Stop]], Classes[Stop]]:
        """The commodities at each splitter, the lanes at splitters, and the facilities that each stop could be."""
        visits = self._visits()
        lanes = [(t, h) for t, heads in self.lanes.items() for h in heads if t in visits or h in visits]
        classes: Classes[Stop] = {end: frozenset([end]) for lane in lanes for end in lane if isinstance(end, int)}
        for splitter, visitors in visits.items():
            classes[splitter] = self.palettes[splitter.sort_points].intersection(*(self.ways[c] for c in visitors))
        return visits, lanes, classes

    def _colouring(
        self, cluster: set[Splitter], lanes: list[tuple[Stop, Stop]], classes: Classes[Stop]
    ) -> Classes[Stop] | None:
        """The viable facilities under the first colouring that leaves some of every colour in the cluster."""
        lanes = [lane for lane in lanes if not cluster.isdisjoint(lane)]
        own = {stop: classes[stop] for lane in lanes for stop in lane}
        return next(colourings(own, partial(viable, self.closure, lanes)), None)

    def realised(self) -> Iterator[tuple[int, int]]:
        """The plan for the finished template: each facility sends to one viable facility of each next colour."""
        visits, lanes, classes = self._template()
        narrowed = viable(self.closure, lanes, classes)
        assert narrowed is not None
        coloured: Classes[Stop] = {}
        for splitter in visits:
            if splitter not in coloured:
                coloured |= self._colouring(_cluster([splitter], lanes, narrowed), lanes, narrowed) or {}
        for source, *stops in self.witnesses:
            assert isinstance(source, int)
            tail = source
            for stop in stops:
                head = stop if isinstance(stop, int) else min(coloured[stop] & self.closure.heads(frozenset([tail])))
                yield tail, head
                tail = head


def _cluster(splitters: Iterable[Splitter], lanes: list[tuple[Stop, Stop]], classes: Classes[Stop]) -> set[Splitter]:
    """All splitters that these are linked to, by lanes or by facilities that two of them compete for."""
    cluster = set(splitters)
    queue = list(cluster)
    for splitter in queue:
        linked = [stop for lane in lanes if splitter in lane for stop in lane]
        linked += [stop for stop, own in classes.items() if not own.isdisjoint(classes[splitter])]
        fresh = {stop for stop in linked if isinstance(stop, Splitter)} - cluster
        cluster |= fresh
        queue += fresh
    return cluster
