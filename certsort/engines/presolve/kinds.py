"""Facilities of one kind: those that a set of pinned facilities cannot tell apart."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from certsort.algorithms.condensation import Condensation
from certsort.model.instance import SPP, Instance


class Mark(NamedTuple):
    """Sets of bits for the pinned facilities that may send to a facility, and that it reaches in a free network."""

    before: int
    after: int = 0

    @property
    def size(self) -> int:
        return self.before.bit_count() + self.after.bit_count()

    def holds(self, other: "Mark") -> bool:
        return not (other.before & ~self.before or other.after & ~self.after)


Kinds = dict[Mark, list[str]]


def kinds(instance: Instance, pinned: Collection[str], facilities: Iterable[str]) -> Kinds:
    marks = _on_routes(instance, pinned) if instance.problem == SPP else _in_network(instance, pinned)
    found: Kinds = defaultdict(list)
    for facility in facilities:
        found[marks[facility]].append(facility)
    return found


def _on_routes(instance: Instance, pinned: Collection[str]) -> dict[str, Mark]:
    """A bit for each route and each pinned facility that comes earlier on it."""
    marks: dict[str, int] = defaultdict(int)
    bit = 1
    for commodity in instance.commodities:
        earlier = 0
        for facility in commodity.route:
            if facility in pinned:
                earlier, bit = earlier | bit, bit << 1
            else:
                marks[facility] |= earlier
    return {facility: Mark(before) for facility, before in marks.items()}


def _in_network(instance: Instance, pinned: Collection[str]) -> dict[str, Mark]:
    network = Condensation(instance)
    own = [0] * len(network.members)
    for bit, number in enumerate(number for number, name in enumerate(network.names) if name in pinned):
        own[network.component[number]] |= 1 << bit
    before, after = own[:], own[:]
    for here in range(len(own)):
        for later in network.successors[here]:
            before[later] |= before[here]
    for here in reversed(range(len(own))):
        for later in network.successors[here]:
            after[here] |= after[later]
    marks = list(map(Mark, before, after))
    return {name: marks[component] for name, component in zip(network.names, network.component)}


def covers(found: Kinds) -> list[tuple[list[str], list[str]]]:
    """Each kind that no other can stand in for, and all the facilities that it stands for, its own first."""
    groups: Kinds = {}
    for mark in sorted(found, key=lambda mark: (-mark.size, -len(found[mark]))):
        # Merged with a kind that reaches more, a facility would lend that reach to all that lead to it.
        cover = next((other for other in groups if other.holds(mark) and other.after == mark.after), mark)
        groups.setdefault(cover, []).extend(found[mark])
    return [(found[mark], group) for mark, group in groups.items()]
