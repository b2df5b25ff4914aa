"""The tables of the dynamic program of Theorem 5.1.

A table sums up the ways to serve some commodities. It has a column for each facility that they share with other
commodities. A state gives each column a *load*: the lanes out of that facility that others might use too, and the
number of further lanes, which nobody else can use. A state is dropped if another is at least as good in every column.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import and_, getitem, itemgetter, or_
from typing import Any

from certsort.algorithms.treewidth.options import Options
from certsort.model.instance import Path

PRODUCTS = 16  # pairs of states that a join may look at, for each state that it may keep

Load = tuple[int, int]  # a bit for each lane that others might use; the number of further lanes
EMPTY: Load = (0, 0)
SAFE: Load = (0, -1)  # the facility cannot overflow, whatever the other commodities do
State = tuple[Load, ...]
Trace = Any  # how a state came about: a witness, or a list of two traces


class Facility:
    """A facility that could overflow. Its lanes and its commodities are numbered here, to keep sets of them small."""

    def __init__(self, spare: int, users: Mapping[str, set[int]]) -> None:
        self.spare = spare
        self.lane_bit = {head: 1 << index for index, head in enumerate(users)}
        self.user_bit = {user: 1 << index for index, user in enumerate(sorted(set().union(*users.values())))}
        self.everyone = (1 << len(self.user_bit)) - 1
        self._users = [sum(self.user_bit[user] for user in own) for own in users.values()]

    def combine(self, ones: Iterable[Load], others: Iterable[Load], served: int) -> dict[Load, dict[Load, Load]]:
        """The sum of each pair of loads that fits, once the commodities in `served` have all been seen to."""
        wanted = sum(1 << index for index, users in enumerate(self._users) if users & ~served)
        to_come = (self.everyone ^ served).bit_count()
        sums: dict[Load, dict[Load, Load]] = {}
        for one in ones:
            row = sums[one] = {}
            for other in others:
                lanes = one[0] | other[0]
                used = lanes.bit_count() + one[1] + other[1]
                if SAFE in (one, other) or used + min(to_come, (wanted & ~lanes).bit_count()) <= self.spare:
                    row[other] = SAFE
                elif used <= self.spare:
                    row[other] = lanes & wanted, used - (lanes & wanted).bit_count()
        return sums


@dataclass(eq=False)
class Table:
    served: dict[Facility, int]  # the columns, each with its commodities that the table covers
    states: dict[State, Trace]
    complete: bool = True  # False once states were cut: an empty table then proves nothing

    @classmethod
    def of_commodity(cls, commodity: int, options: Options, facilities: Mapping[str, Facility]) -> "Table":
        tails = sorted({tail for cost in options for tail, _ in cost})
        states = {}
        for cost, witness in options.items():
            heads = dict(cost)
            states[tuple((facilities[t].lane_bit[heads[t]], 0) if t in heads else EMPTY for t in tails)] = witness
        return cls({facilities[tail]: facilities[tail].user_bit[commodity] for tail in tails}, states)

    def join(self, other: "Table", breadth: int) -> "Table":
        """The table for the commodities of both. A column goes once all its commodities are covered."""
        shared = [facility for facility in self.served if facility in other.served]
        served = {facility: self.served[facility] | other.served[facility] for facility in shared}
        ours, theirs = self._grouped(shared), other._grouped(shared)
        keys = list(theirs)
        sums, fitting = [], []
        for column, facility in enumerate(shared):
            having = _having(key[column] for key in keys)
            sums.append(facility.combine({key[column] for key in ours}, having, served[facility]))
            fitting.append({load: sum(having[partner] for partner in row) for load, row in sums[-1].items()})
        kept = [column for column, facility in enumerate(shared) if served[facility] != facility.everyone]

        def products() -> Iterator[tuple[State, Trace]]:
            for key, our_rests in ours.items():
                rows = [sums[column][key[column]] for column in kept]
                for index in _members(reduce(and_, map(getitem, fitting, key), (1 << len(keys)) - 1)):
                    partner = keys[index]
                    common = tuple([row[partner[column]] for row, column in zip(rows, kept)])
                    for their_rest, their_trace in theirs[partner]:
                        start = common + their_rest
                        for our_rest, our_trace in our_rests:
                            yield start + our_rest, [our_trace, their_trace]

        pending = products()
        states = dict(islice(pending, PRODUCTS * breadth))
        complete = self.complete and other.complete and next(pending, None) is None
        columns = {shared[column]: served[shared[column]] for column in kept}
        for table in (other, self):
            columns |= {facility: users for facility, users in table.served.items() if facility not in served}
        return Table(columns, _undominated(states), complete).cut_to(breadth)

    def cut_to(self, breadth: int) -> "Table":
        """At most so many states: those that use the fewest sort points."""
        if len(self.states) <= breadth:
            return self
        lightest = sorted(self.states, key=lambda state: sum([lanes.bit_count() + more for lanes, more in state]))
        return Table(self.served, {state: self.states[state] for state in lightest[:breadth]}, complete=False)

    def _grouped(self, shared: list[Facility]) -> dict[State, list[tuple[State, Trace]]]:
        """The states by their loads in the shared columns, each with its other loads."""
        place = {facility: column for column, facility in enumerate(self.served)}
        order = [place.pop(facility) for facility in shared] + list(place.values())
        rearrange = itemgetter(*order) if len(order) > 1 else tuple
        groups: dict[State, list[tuple[State, Trace]]] = defaultdict(list)
        for state, trace in self.states.items():
            loads = rearrange(state)
            groups[loads[: len(shared)]].append((loads[len(shared) :], trace))
        return groups

    def witnesses(self) -> Iterator[Path]:
        """The witnesses behind the first state."""
        stack = [next(iter(self.states.values()))]
        while stack:
            trace = stack.pop()
            if isinstance(trace, list):
                stack += trace
            else:
                yield trace


def _at_most(one: Load, other: Load) -> bool:
    """Does `one` leave at least as much room as `other`, whichever lanes are added to both?"""
    return one == SAFE or (one[0] & ~other[0]).bit_count() + one[1] <= other[1]


def _undominated(states: dict[State, Trace]) -> dict[State, Trace]:
    """With a bit for each state, the states that are as good as a given one are an AND over its columns."""
    if len(states) < 2:
        return states
    as_good = []
    for column in zip(*states):
        having = _having(column)
        as_good.append({load: reduce(or_, (having[o] for o in having if _at_most(o, load))) for load in having})
    return {
        state: trace for state, trace in states.items() if reduce(and_, map(getitem, as_good, state)).bit_count() == 1
    }


def _having(loads: Iterable[Load]) -> dict[Load, int]:
    """For each load, a bit for every place at which it stands."""
    places: dict[Load, int] = defaultdict(int)
    for place, load in enumerate(loads):
        places[load] |= 1 << place
    return places


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
