"""Facilities of one kind: those that a set of pinned facilities cannot tell apart.

A *mark* is a set of bits. Where one facility's mark holds another's, the first can take each lane from or to a pinned
facility that the second can, for the same commodities. So if both are flexible, the first does the work of both.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from certsort.algorithms.condensation import Condensation
from certsort.model.instance import SPP, Instance

Kinds = dict[int, list[str]]  # by mark


def kinds(instance: Instance, pinned: Collection[str], facilities: Iterable[str]) -> Kinds:
    marks = _on_routes(instance, pinned) if instance.problem == SPP else _in_network(instance, pinned)
    found: Kinds = defaultdict(list)
    for facility in facilities:
        found[marks[facility]].append(facility)
    return found


def _on_routes(instance: Instance, pinned: Collection[str]) -> dict[str, int]:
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
    return marks


def _in_network(instance: Instance, pinned: Collection[str]) -> dict[str, int]:
    """A bit for each pinned facility that reaches this one, and another for each that it reaches."""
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
    marks = [earlier << len(pinned) | later for earlier, later in zip(before, after)]
    return {name: marks[component] for name, component in zip(network.names, network.component)}


def covers(found: Kinds) -> list[tuple[list[str], list[str]]]:
    """Each kind that no other can stand in for, and all the facilities that it stands for, its own first."""
    groups: Kinds = {}
    for mark in sorted(found, key=lambda mark: (-mark.bit_count(), -len(found[mark]))):
        cover = next((other for other in groups if not mark & ~other), mark)
        groups.setdefault(cover, []).extend(found[mark])
    return [(found[mark], group) for mark, group in groups.items()]
