"""The `unit-target` method: MD-RSPP where no facility has more than one sort point (Theorem 3.1, repaired).

With one lane out of each facility, parcels that meet never part again. Visit the strongly connected components of the
network in topological order. A *group* is a set of facilities of one component that the commodities seen so far tie
together. It *owes* the later destinations of all the commodities tied to it. A group that owes nothing becomes a
cycle. One that owes something needs its last lane to leave, so it becomes a path, with a lane to the earliest component
among its debts. The group there inherits the other debts.

One union-find structure holds it all: a debt is passed on by uniting the debtor with its heir. The cost is almost
linear, apart from the test that the network has a path for each lane between groups.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from certsort.algorithms.condensation import Condensation
from certsort.model.instance import Instance, real_commodities
from certsort.model.outcomes import NoPlan, Plan


class Conflict(Exception):
    """These commodities, by number, have no plan."""

    def __init__(self, core: Iterable[int]) -> None:
        self.core = sorted(set(core))


def decide(instance: Instance) -> Plan | NoPlan:
    commodities = real_commodities(instance)
    network = Condensation(instance)
    ends = [(network.number[source], network.number[destination]) for source, destination, _ in commodities]
    dead_ends: set[int] = set()
    if instance.capacities or not instance.target:
        dead_ends = {at for name, at in network.number.items() if instance.sort_points(name, instance.target) == 0}
    try:
        lanes = Groups(network, ends, dead_ends).lanes()
    except Conflict as conflict:
        return NoPlan(tuple(commodities[index] for index in conflict.core))
    return Plan(frozenset([(network.names[tail], network.names[head]) for tail, head in lanes]))


class Groups:
    """A group is named by its leader, one of its facilities. `dead_ends` are the facilities with no sort point."""

    def __init__(self, network: Condensation, ends: list[tuple[int, int]], dead_ends: set[int]) -> None:
        self.network, self.ends, self.dead_ends = network, ends, dead_ends
        self.members: dict[int, list[int]] = defaultdict(list)
        self.debt: dict[int, int] = {}  # of each group that owes something: the commodity that it must pay first
        self.inner: dict[int, list[int]] = defaultdict(list)  # by source: the commodities inside one component
        self.leader: dict[int, int] = {}
        self._form()

    def _form(self) -> None:
        component = self.network.component
        arriving: dict[int, list[int]] = defaultdict(list)
        terminal = bytearray(len(component))
        for index, (source, destination) in enumerate(self.ends):
            if component[source] > component[destination] or source in self.dead_ends:
                raise Conflict([index])
            arriving[component[destination]].append(index)
            terminal[source] = terminal[destination] = True
        parent = list(range(len(component)))

        def find(facility: int) -> int:
            while parent[facility] != facility:
                parent[facility] = parent[parent[facility]]
                facility = parent[facility]
            return facility

        for here, facilities in enumerate(self.network.members):
            for index in arriving.get(here, ()):
                source, destination = self.ends[index]
                if component[source] == here:
                    self.inner[source].append(index)
                debtor = find(source)
                if component[debtor] != here:
                    self.debt[debtor] = index
                parent[debtor] = find(destination)
            for facility in facilities:
                if terminal[facility]:
                    self.leader[facility] = leader = find(facility)
                    self.members[leader].append(facility)

    def lanes(self) -> list[tuple[int, int]]:
        lanes: list[tuple[int, int]] = []
        for leader, members in self.members.items():
            stops = [facility for facility in members if facility in self.dead_ends] if self.dead_ends else []
            if stops and leader in self.debt:
                raise Conflict(self._tie_to_debt(stops, leader))
            if len(stops) > 1:
                raise Conflict(self._tie(stops[:1], stops[1], leader))
            if len(members) > 1:
                if stops or leader in self.debt:
                    members[:] = self._path(leader, stops)
                else:
                    lanes.append((members[-1], members[0]))
                lanes += pairwise(members)
        component = self.network.component
        debtors: dict[tuple[int, int], int] = {}
        for leader, index in self.debt.items():
            heir = self.leader[self.ends[index][1]]
            lanes.append((self.members[leader][-1], self.members[heir][0]))
            debtors[component[leader], component[heir]] = leader
        if missed := self.network.first_unreachable(list(debtors)):
            raise Conflict(self._tie_to_debt(self.members[debtors[missed]], debtors[missed]))
        return lanes

    def _path(self, leader: int, stops: list[int]) -> list[int]:
        """The group in a topological order of its inner commodities, with its dead end last if it has one."""
        inbound: dict[int, set[int]] = {facility: set() for facility in self.members[leader]}
        for facility in inbound:
            for index in self.inner.get(facility, ()):
                inbound[self.ends[index][1]].add(index)
        order = [facility for facility, waiting in inbound.items() if not waiting]
        for facility in order:
            for index in self.inner.get(facility, ()):
                waiting = inbound[self.ends[index][1]]
                waiting.remove(index)
                if not waiting:
                    order.append(self.ends[index][1])
        if len(order) == len(inbound):
            return [facility for facility in order if facility not in stops] + stops
        # Parcels on a cycle go round for ever, so they reach neither a debt nor a dead end.
        facility = next(facility for facility, waiting in inbound.items() if waiting)
        back: dict[int, int] = {}
        while facility not in back:
            back[facility] = min(inbound[facility])
            facility = self.ends[back[facility]][0]
        cycle = list(back)[list(back).index(facility) :]
        tie = self._tie(cycle, stops[0], leader) if stops else self._tie_to_debt(cycle, leader)
        raise Conflict([*tie, *(back[facility] for facility in cycle)])

    def _tie_to_debt(self, facilities: list[int], leader: int) -> list[int]:
        index = self.debt[leader]
        return [index, *self._tie(facilities, self.ends[index][0], leader)]

    def _tie(self, facilities: list[int], start: int, leader: int) -> list[int]:
        """The fewest commodities that tie `start` to one of the facilities by the time of the leader's component."""
        component = self.network.component
        touching: dict[int, list[int]] = defaultdict(list)
        for index, (source, destination) in enumerate(self.ends):
            if component[destination] <= component[leader]:
                touching[source].append(index)
                touching[destination].append(index)
        goals = set(facilities)
        via, queue = {start: -1}, [start]
        for facility in queue:
            if facility in goals:
                break
            for index in touching[facility]:
                if (other := sum(self.ends[index]) - facility) not in via:
                    via[other] = index
                    queue.append(other)
        tie = []
        while facility != start:
            tie.append(via[facility])
            facility = sum(self.ends[via[facility]]) - facility
        return tie
