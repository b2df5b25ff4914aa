"""The gadgets' contracts put together as formulas, which are far smaller than the instance's own.

The gadgets at a shared facility stand in a queue, the neediest last. A *tally* is a variable which says that the queue,
up to and including one place, takes at least so many sort points. It is also a variable of the checker's counter.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from certsort.gadgets.borders import Allowance
from certsort.gadgets.lemmas.shape_contracts import ShapeContract, contract_of
from certsort.gadgets.lemmas.shapes import Gadget
from certsort.gadgets.lemmas.tableau import TooHard
from certsort.model.instance import Lane

CLAIMS = 500  # for one gadget

Tally = tuple[str, int, int]  # facility, place in its queue, sort points


class Claim(NamedTuple):
    """If the queues before a gadget take `taken`, it takes more than `allowed` at one of its shared facilities."""

    gadget: int
    taken: Allowance
    allowed: Allowance


class Carry(NamedTuple):
    """This tally holds if that of the place before it does."""

    tally: Tally


class Wiring:
    def __init__(self, gadgets: Sequence[Gadget]) -> None:
        self.gadgets = gadgets
        known: dict[int, ShapeContract] = {}  # hashing a shape takes long
        for gadget in gadgets:
            if id(gadget.shape) not in known:
                known[id(gadget.shape)] = contract_of(gadget.shape)
        self.contracts = [known[id(gadget.shape)] for gadget in gadgets]
        self.points: dict[str, int] = {}
        self.needs: dict[str, dict[int, list[int]]] = defaultdict(dict)  # what each gadget may need there, ascending
        for number, (gadget, contract) in enumerate(zip(gadgets, self.contracts)):
            for side, (local, facility) in enumerate(zip(gadget.shape.shared, gadget.shared)):
                self.points[facility] = gadget.shape.points[local] or 0
                self.needs[facility][number] = sorted({need[side] for need in contract.enough} or {0})
        # Those that take a fixed number come first, so that the rest can count on it.
        self.queues = {
            facility: sorted(needs, key=lambda number: (len(needs[number]) > 1, needs[number][-1]))
            for facility, needs in self.needs.items()
        }
        self.places = {(f, number): place for f, queue in self.queues.items() for place, number in enumerate(queue)}
        self.tallies: dict[Tally, int] = {}

    def tally(self, facility: str, place: int, points: int) -> int:
        return self.tallies.setdefault((facility, place, points), len(self.tallies) + 1)

    def sums(self, facility: str, *, adding: bool) -> list[tuple[list[int], int]]:
        """For each place: what the queue may take before it, and how much up to it is safe whatever comes after.

        Without `adding`, no two optional needs are added up before the last place.
        """
        queue, needs, most = self.queues[facility], self.needs[facility], self.points[facility]
        sums, later, found = {0}, sum(needs[number][-1] for number in queue), []
        for number in queue:
            later -= needs[number][-1]
            found.append((sorted(sums), most - later))
            grown = {before + need for before in (sums if adding else [min(sums)]) for need in needs[number]}
            sums = {total for total in (grown if adding or not sums else grown | sums) if min(grown) <= total <= most}
            sums = sums or {most}
        return found

    def claims(self, *, adding: bool) -> dict[tuple[int, ...], Claim | Carry]:
        """Clauses over tallies that follow from the contracts. With `adding`, a model of them means a plan."""
        sums = {facility: self.sums(facility, adding=adding) for facility in self.queues}
        clauses: dict[tuple[int, ...], Claim | Carry] = {}
        for facility, stages in sums.items():
            for place, (before, safe) in enumerate(stages[:-1]):
                for points in before:
                    if points > max(safe, 0):
                        clause = -self.tally(facility, place - 1, points), self.tally(facility, place, points)
                        clauses[clause] = Carry((facility, place, points))
        for number, (gadget, contract) in enumerate(zip(self.gadgets, self.contracts)):
            for allowance in contract.too_little:
                sides = [
                    list(self._sides(facility, number, len(contract.lanes.get(local, ())), allowed, sums, adding))
                    for local, facility, allowed in zip(gadget.shape.shared, gadget.shared, allowance)
                ]
                if prod(map(len, sides)) > CLAIMS:
                    raise TooHard
                for chosen in product(*sides):
                    claim = Claim(number, tuple([side[0] for side in chosen]), tuple([side[1] for side in chosen]))
                    clauses.setdefault(tuple([literal for side in chosen for literal in side[2]]), claim)
        return clauses

    def _sides(
        self,
        facility: str,
        number: int,
        lanes: int,
        allowed: int,
        sums: dict[str, list[tuple[list[int], int]]],
        adding: bool,
    ) -> Iterator[tuple[int, int, list[int]]]:
        """What a claim may say of one facility: taken, allowed, and the literals. None that could never overflow."""
        most, place = self.points[facility], self.places[facility, number]
        if allowed >= min(most, lanes):
            yield 0, allowed, []
            return
        before, safe = sums[facility][place]
        for taken in before if adding or place + 1 == len(self.queues[facility]) else before[:1]:
            given = [-self.tally(facility, place - 1, taken)] if taken else []
            if taken + allowed >= most:
                yield taken, most - taken, given
            elif taken + allowed >= safe:
                yield taken, allowed, [*given, self.tally(facility, place, taken + allowed + 1)]

    def choices(self) -> tuple[list[list[int]], list[list[int]]]:
        """Clauses whose models are plans; and for each gadget, a variable for each way in which it is served."""
        sums = {facility: self.sums(facility, adding=True) for facility in self.queues}
        clauses, options = [], []
        for number, (gadget, contract) in enumerate(zip(self.gadgets, self.contracts)):
            options.append([self.tally("", -1 - number, option) for option in range(len(contract.enough))])
            clauses.append(options[-1])
            for side, facility in enumerate(gadget.shared):
                before, safe = sums[facility][place := self.places[facility, number]]
                uses = [([-option], need[side]) for option, need in zip(options[-1], contract.enough) if need[side]]
                for taken, (cause, need) in product(before, [([], 0), *uses]):
                    clause = [*cause, -self.tally(facility, place - 1, taken)] if taken else cause
                    if taken + need > self.points[facility]:
                        clauses.append(clause)
                    elif taken + need > max(safe, 0):
                        clauses.append([*clause, self.tally(facility, place, taken + need)])
        return clauses, options

    def lanes(self, options: list[list[int]], model: set[int]) -> frozenset[Lane]:
        return frozenset(
            (gadget.facilities[tail], gadget.facilities[head])
            for gadget, contract, own in zip(self.gadgets, self.contracts, options)
            for tail, head in next(plan for option, plan in zip(own, contract.enough.values()) if option in model)
        )
