"""The brute force that Theorems 4.3, 4.10 and 4.12 end in: a search over witnesses, pruned hard.

Each commodity has a witness so far, and *waits* at its last stop. If every waiting commodity can take a lane straight
to its destination, there is a plan. Otherwise some stop is *crowded*, and the search tries each next stop of one
commodity that waits there. A dead end is blamed on the steps that caused it, and the search jumps back to the latest of
those. The commodities that were blamed on the way to a NO are its core.

Subclasses say which steps exist. They may leave out any step that a plan with the shortest witnesses would not take,
such as a lane that only one commodity can use and that stops short of its destination.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

Stop = TypeVar("Stop", bound=Hashable)
Blame = int  # a set of steps, as a bit for each depth of the search


@dataclass
class Choice(Generic[Stop]):
    commodity: int
    untried: Iterator[Stop]
    blame: Blame
    core: set[int]


class WitnessSearch(ABC, Generic[Stop]):
    def __init__(self, ends: Sequence[tuple[Stop, Stop]]) -> None:
        self.destinations = [destination for _, destination in ends]
        self.witnesses = [[source] for source, _ in ends]
        self.depths: list[list[int]] = [[] for _ in ends]  # at which each witness took its steps
        self.lanes: dict[Stop, dict[Stop, int]] = defaultdict(dict)  # tail, head, the depth that opened it
        self.waiting: dict[Stop, set[int]] = defaultdict(set)
        self.core: list[int] = []
        self._crowded: dict[Stop, None] = {}
        self._steps: list[int] = []

    @abstractmethod
    def sort_points(self, stop: Stop) -> int | None:
        """The most lanes that may leave the stop."""

    @abstractmethod
    def next_stops(self, commodity: int) -> Sequence[Stop]:
        """Where a lane may take the commodity from where it waits."""

    @abstractmethod
    def may_take(self, commodity: int, head: Stop) -> bool:
        """May the commodity take an open lane to `head` from where it waits?"""

    def grounds(self, commodity: int) -> Blame:
        """The steps that the commodity's next stops depend on."""
        return sum(1 << depth for depth in self.depths[commodity][-1:])

    def objection(self, tail: Stop, head: Stop) -> Blame | None:
        """After a step along this lane: steps that no plan takes together, if there are any."""
        return None

    def run(self) -> bool:
        """Is there a plan? If so `witnesses` holds it, and if not `core` has none either."""
        for commodity, witness in enumerate(self.witnesses):
            self.waiting[witness[0]].add(commodity)
        for source in list(self.waiting):
            self._count(source)
        choices: list[Choice[Stop]] = []
        while self._crowded:
            choices.append(self._choice())
            while (dead_end := self._advance(choices[-1])) is not None:
                blame, core = dead_end
                if not blame:
                    self.core = sorted(core)
                    return False
                depth = blame.bit_length() - 1
                while len(self._steps) > depth:
                    self._step_back()
                del choices[depth + 1 :]
                choices[depth].blame |= blame ^ (1 << depth)
                choices[depth].core |= core
        for commodity, destination in enumerate(self.destinations):
            if self.witnesses[commodity][-1] != destination:
                self._step(commodity, destination)
        return True

    def _advance(self, choice: Choice[Stop]) -> tuple[Blame, set[int]] | None:
        """Take the choice's next step, or say what is to blame for a dead end."""
        head = next(choice.untried, None)
        if head is None:
            return choice.blame, choice.core
        tail = self.witnesses[choice.commodity][-1]
        self._step(choice.commodity, head)
        blame = self.objection(tail, head)
        return None if blame is None else (blame, set())

    def _choice(self) -> Choice[Stop]:
        """Branch on the commodity with the fewest ways out of a crowded stop."""
        commodity, heads = min(
            (
                (commodity, self._ways_out(commodity, stop))
                for stop in self._crowded
                for commodity in self.waiting[stop]
                if self.destinations[commodity] not in self.lanes[stop]
            ),
            key=lambda candidate: len(candidate[1]),
        )
        stop = self.witnesses[commodity][-1]
        lanes, blame = self.lanes[stop], self.grounds(commodity)
        spare = (self.sort_points(stop) or 0) - len(lanes)
        if not spare:
            blame |= sum(1 << depth for depth in lanes.values())

        def promise(head: Stop) -> tuple[int, bool, int]:
            """A flexible head ends the trouble of all who can go there. Keep the last lane for the most commodities."""
            sharers = sum(self.may_take(other, head) for other in self.waiting[stop])
            direct = head == self.destinations[commodity] and spare > 1
            return sharers if self.sort_points(head) is None else 0, direct, sharers

        return Choice(commodity, iter(sorted(heads, key=promise, reverse=True)), blame, {commodity})

    def _ways_out(self, commodity: int, stop: Stop) -> Sequence[Stop]:
        if len(self.lanes[stop]) == self.sort_points(stop):
            return [head for head in self.lanes[stop] if self.may_take(commodity, head)]
        return self.next_stops(commodity)

    def _step(self, commodity: int, head: Stop) -> None:
        tail = self.witnesses[commodity][-1]
        self.lanes[tail].setdefault(head, len(self._steps))
        self.depths[commodity].append(len(self._steps))
        self._steps.append(commodity)
        self.witnesses[commodity].append(head)
        self._move(commodity, tail, head)

    def _step_back(self) -> None:
        commodity = self._steps.pop()
        head, tail = self.witnesses[commodity].pop(), self.witnesses[commodity][-1]
        if self.lanes[tail][head] == self.depths[commodity].pop():
            del self.lanes[tail][head]
        self._move(commodity, head, tail)

    def _move(self, commodity: int, old: Stop, new: Stop) -> None:
        self.waiting[old].discard(commodity)
        if new != self.destinations[commodity]:
            self.waiting[new].add(commodity)
        self._count(old)
        self._count(new)

    def _count(self, stop: Stop) -> None:
        most = self.sort_points(stop)
        heads = {self.destinations[commodity] for commodity in self.waiting[stop]}.union(self.lanes[stop])
        if most is not None and len(heads) > most:
            self._crowded[stop] = None
        else:
            self._crowded.pop(stop, None)
