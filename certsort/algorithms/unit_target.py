"""The `unit-target` method: MD-RSPP where no facility has more than one sort point (Theorem 3.1, repaired).

With one lane out of each facility, parcels that meet never part again. Visit the strongly connected components of the
network in topological order. A *group* is a set of facilities of one component that the commodities seen so far tie
together. It *owes* the later destinations of all the commodities tied to it. A group that owes nothing becomes a
cycle. One that owes something needs its last lane to leave, so it becomes a path, with a lane to the earliest component
among its debts. The group there inherits the other debts.

One union-find structure holds it all: a debt is passed on by uniting the debtor with its heir. The cost is almost
linear, apart from the test that the network has a path for each lane between groups.

A NO comes with its proof, by the checker's rule of ties.
"""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise

from certsort.algorithms.condensation import Buckets, Condensation, filled, numbers
from certsort.model.instance import Instance
from certsort.model.outcomes import NoPlan, Plan

NONE = -1


class Conflict(Exception):
    """These commodities, by number, tie the goal to a facility that cannot get there. Each starts where the last ends,
    directions aside."""

    def __init__(self, goal: int, ties: list[int]) -> None:
        self.goal, self.ties = goal, ties


def decide(instance: Instance) -> Plan | NoPlan:
    network = Condensation(instance)
    names = network.names
    dead_ends: set[int] = set()
    if instance.capacities or not instance.target:
        dead_ends = {at for at, name in enumerate(names) if instance.sort_points(name, instance.target) == 0}
    try:
        heads = Groups(network, dead_ends).heads()
    except Conflict as conflict:
        chain = [conflict.goal]
        for index in conflict.ties:
            chain.append(network.sources[index] + network.destinations[index] - chain[-1])
        core = tuple(instance.commodities[index] for index in sorted(set(conflict.ties)))
        return NoPlan(core, {"rule": "ties", "chain": [names[facility] for facility in chain]})
    return Plan(frozenset((tail, names[head]) for tail, head in zip(names, heads) if head != NONE))


class Groups:
    """A group is named by its leader, one of its facilities. `dead_ends` are the facilities with no sort point."""

    def __init__(self, network: Condensation, dead_ends: set[int]) -> None:
        self.network, self.dead_ends = network, dead_ends
        self.sources, self.destinations = sources, destinations = network.sources, network.destinations
        component, size = network.component, len(network.names)
        self.leader = filled(NONE, size)
        self.debt = filled(NONE, size)  # of each group that owes something: the commodity that it must pay first
        self.leaving = Buckets(size, sources, count())
        arriving = Buckets(len(network.members), numbers(map(component.__getitem__, destinations)), count())
        parent = numbers(range(size))

        def find(facility: int) -> int:
            while parent[facility] != facility:
                parent[facility] = parent[parent[facility]]
                facility = parent[facility]
            return facility

        for here in range(len(network.members)):
            for index in arriving[here]:
                source, destination = sources[index], destinations[index]
                if component[source] > here or (source in dead_ends and source != destination):
                    raise Conflict(destination, [index])
                debtor = find(source)
                if component[debtor] != here:
                    self.debt[debtor] = index
                parent[debtor] = find(destination)
            for facility in network.members[here]:
                self.leader[facility] = find(facility)

    def heads(self) -> Sequence[int]:
        """The head of the lane out of each facility, or NONE."""
        size, component = len(self.leader), self.network.component
        groups = Buckets(size, self.leader, count())
        heads, first, last = filled(NONE, size), numbers(range(size)), numbers(range(size))
        for leader in range(size):
            if self.leader[leader] != leader:
                continue
            members: Sequence[int] = groups[leader]
            owes = self.debt[leader] != NONE
            stops = [facility for facility in members if facility in self.dead_ends] if self.dead_ends else []
            if stops and owes:
                raise self._tied(stops, leader)
            if len(stops) > 1:
                raise self._tied(stops[:1], leader, stops[1])
            if len(members) > 1:
                if stops or owes:
                    members = self._path(members, stops)
                else:
                    heads[members[-1]] = members[0]
                for tail, head in pairwise(members):
                    heads[tail] = head
                first[leader], last[leader] = members[0], members[-1]
        debtors = numbers(leader for leader, index in enumerate(self.debt) if index != NONE)
        starts, ends = numbers([]), numbers([])
        for leader in debtors:
            heir = self.leader[self.destinations[self.debt[leader]]]
            heads[last[leader]] = first[heir]
            starts.append(component[leader])
            ends.append(component[heir])
        if missed := self.network.first_unreachable(starts, ends):
            leader = next(leader for leader, pair in zip(debtors, zip(starts, ends)) if pair == missed)
            raise self._tied(groups[leader], leader)
        return heads

    def _path(self, members: Sequence[int], stops: list[int]) -> list[int]:
        """The group in a topological order of its inner commodities, with its dead end last if it has one."""
        inbound: dict[int, set[int]] = {facility: set() for facility in members}
        for facility in members:
            for index in self.leaving[facility]:
                if facility != self.destinations[index] and self.destinations[index] in inbound:
                    inbound[self.destinations[index]].add(index)
        order = [facility for facility, waiting in inbound.items() if not waiting]
        for facility in order:
            for index in self.leaving[facility]:
                if (waiting := inbound.get(self.destinations[index])) and index in waiting:
                    waiting.remove(index)
                    if not waiting:
                        order.append(self.destinations[index])
        if len(order) == len(members):
            return [facility for facility in order if facility not in stops] + stops
        # Parcels on a cycle go round for ever, so they reach neither a debt nor a dead end.
        facility = next(facility for facility, waiting in inbound.items() if waiting)
        back: dict[int, int] = {}
        while facility not in back:
            back[facility] = min(inbound[facility])
            facility = self.sources[back[facility]]
        cycle, leader = list(back)[list(back).index(facility) :], self.leader[facility]
        raise self._tied(cycle, leader, stops[0] if stops else None, {self.sources[back[f]]: back[f] for f in cycle})

    def _tied(
        self, stuck: Iterable[int], leader: int, dead_end: int | None = None, cycle: dict[int, int] | None = None
    ) -> Conflict:
        """Tie a dead end, or else the leader's debt, to the nearest of the stuck facilities, and go round the cycle.

        Only commodities up to the leader's component take part.
        """
        component, sources, destinations = self.network.component, self.sources, self.destinations
        debt = self.debt[leader]
        goal, start, first = (
            (destinations[debt], sources[debt], [debt]) if dead_end is None else (dead_end, dead_end, [])
        )
        arriving = Buckets(len(component), destinations, count())
        ends, via, queue = set(stuck), filled(NONE, len(component)), numbers([start])
        for end in queue:
            if end in ends:
                break
            for index in self.leaving[end] + arriving[end]:
                other = sources[index] + destinations[index] - end
                if via[other] == NONE and other != start and component[other] <= component[leader]:
                    via[other] = index
                    queue.append(other)
        ties, facility = [], end
        while facility != start:
            ties.append(index := via[facility])
            facility = sources[index] + destinations[index] - facility
        ties = first + ties[::-1]
        while cycle:
            ties.append(index := cycle.pop(end))
            end = destinations[index]
        return Conflict(goal, ties)
