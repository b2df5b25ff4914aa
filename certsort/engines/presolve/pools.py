"""Facilities of one kind in a network with free routes: are they a long chain, or many short ones side by side?"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import chain

from certsort.algorithms.condensation import Condensation
from certsort.checker import Rejected
from certsort.checker.network import Network
from certsort.checker.steps import ends_of
from certsort.engines.presolve.kinds import Mark, kinds
from certsort.engines.presolve.presolved import Presolved
from certsort.model.instance import RSPP, Instance
from certsort.proofs.witnesses import Unmetered

Block = list[str]
Alike = dict[Hashable, list[Block]]  # by their shape


def pooled(start: Presolved, facilities: Sequence[str]) -> Presolved:
    """Pool what can be pooled of these facilities. A rare kind may be competed for, so it tells the others apart."""
    copies, ends = len(start.core), ends_of(start.instance)
    rare = {name for kind in kinds(start.instance, ends, facilities).values() if len(kind) <= copies for name in kind}
    pinned, senders = ends | rare, Network(start.instance, Unmetered()).neighbours[1]
    common = kinds(start.instance, pinned, (name for name in facilities if name not in rare))
    pools: dict[tuple[Mark, Hashable], list[list[Block]]] = {}  # a pool's own blocks, and then those of lesser kinds
    for mark in sorted(common, key=lambda mark: -mark.size):
        # A lesser kind may join a pool, unless an unpinned facility that leads to it would then reach more.
        own = {*common[mark], *pinned}
        free = all(tail in own for head in common[mark] for tail in senders.get(head, ()))
        for shape, blocks in Shape(start, common[mark]).blocks(copies).items():
            hosts = (key for key in pools if key[1] == shape and key[0].holds(mark))
            host = next((key for key in hosts if free or key[0].after == mark.after), None)
            if host is not None:
                pools[host].append(blocks)
            elif len(blocks) > copies:
                pools[mark, shape] = [blocks]
    for parts in pools.values():
        try:
            start = start.then({"rule": "pool", "blocks": list(chain(*parts))})
        except Rejected:  # one kind leads to another
            for blocks in parts:
                with suppress(Rejected):
                    start = start.then({"rule": "pool", "blocks": blocks}) if len(blocks) > copies else start
    return start


class Shape:
    """The part of the network that some facilities span."""

    def __init__(self, presolved: Presolved, facilities: Sequence[str]) -> None:
        self.presolved, self.facilities = presolved, facilities
        inside = set(facilities)
        self.edges = [(u, v) for u, v in presolved.instance.edges if u != v and u in inside and v in inside]
        loops = [(facility, facility) for facility in facilities]  # so that a facility without an edge is there
        part = Condensation(Instance(RSPP, (), (*loops, *self.edges), None, None, {}))
        heights = [0] * len(part.members)
        for here in reversed(range(len(heights))):
            heights[here] = len(part.members[here]) + max(heights[later] for later in part.successors[here])
        # The most facilities that one parcel can pass from each.
        self.height = {name: heights[component] for name, component in zip(part.names, part.component)}
        self._rings = [[part.names[number] for number in part.members[here]] for here in range(len(heights))]

    def blocks(self, copies: int) -> Alike:
        """Blocks of which no two alike are on one path: the connected pieces if few shapes recur, else the layers."""
        pieces = self._alike(list(self._pieces()))
        layers = self._alike(self._rings)

        def left(alike: Alike) -> int:
            return sum(len(block) for blocks in alike.values() for block in blocks[:copies])

        return pieces if left(pieces) <= max(2 * left(layers), 4 * copies) else layers

    def _pieces(self) -> Iterator[Block]:
        around: dict[str, list[str]] = {facility: [] for facility in self.facilities}
        for tail, head in self.edges:
            around[tail].append(head)
            around[head].append(tail)
        seen = set()
        for start in self.facilities:
            if start not in seen:
                seen.add(start)
                piece = [start]
                for facility in piece:
                    fresh = [other for other in dict.fromkeys(around[facility]) if other not in seen]
                    seen.update(fresh)
                    piece += fresh
                yield piece

    def _alike(self, blocks: list[Block]) -> Alike:
        def features(facility: str) -> tuple[int, int]:
            most = self.presolved.sort_points(facility)
            return self.height[facility], -1 if most is None else most

        alike: Alike = defaultdict(list)
        for block in blocks:
            ordered = sorted(block, key=features)
            alike[tuple(map(features, ordered))].append(ordered)
        return alike
