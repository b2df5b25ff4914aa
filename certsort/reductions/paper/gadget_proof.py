"""Refuting the instance of an unsatisfiable formula, one gadget at a time.

A solver that is given the whole instance learns each gadget anew, thousands of times. Here each lemma is proved once
from the checker's own clauses and written out for every gadget:

    a variable gadget    its two literals are not both helping
    a clause gadget      one of its three literals is helping

"Helping" is a variable of the checker's counter at the literal's facility: it spends a full share on clause gadgets.
What is left is the formula itself. The result is an ordinary resolution certificate, drawn from the commodities that
the instance really has, so a faulty instance makes a lemma fail and can never make a false proof.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, product

from certsort.checker.blockers import lanes_across
from certsort.checker.clauses import Formula
from certsort.checker.network import Network
from certsort.engines.lemmas.stitching import Stitcher, require_time
from certsort.model.instance import Commodity, Instance
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, Core
from certsort.proofs.witnesses import Unmetered
from certsort.reductions.paper.gadgets import gadget_of, is_literal, literal_facility, named
from certsort.reductions.paper.two_two import Clauses, to_two_two, variables

ROUNDS = 8  # of shrinking the formula's core


def refute(share: int, instance: Instance, source: Clauses, deadline: float | None = None) -> Refutation | None:
    """Refute the instance that was made from this formula. None means that this plan of proof fails."""
    clauses = to_two_two(source).clauses
    numbers = _core(clauses, deadline)
    if numbers is None:
        return None
    gadgets = named(clauses)
    gadgets = [gadgets[number - 1] for number in numbers]
    used = variables([literals for _, literals in gadgets])

    pieces = _Pieces(instance, {name for name, _ in gadgets} | {f"var{variable}" for variable in used}, deadline)
    stitcher = Stitcher(pieces.clauses, deadline)
    helping = {sign * variable: pieces.helping(sign * variable, share) for variable in used for sign in (1, -1)}
    lemmas: list[int | None] = []
    for variable in used:
        if helping[variable] and helping[-variable]:
            premises = [*pieces.premises[f"var{variable}"], *pieces.counter(variable), *pieces.counter(-variable)]
            lemmas.append(stitcher.derive((-helping[variable], -helping[-variable]), premises))
    for name, literals in gadgets:
        literals = [literal for literal in literals if helping[literal]]
        # These bridges keep the literals' counters, which differ from gadget to gadget, out of the clause's lemma.
        bridges = [
            stitcher.derive((helping[literal], *(-lane for lane in lanes)), pieces.counter(literal))
            for literal in literals
            for lanes in combinations(pieces.lanes_into[literal_facility(literal)].get(name, ()), share)
        ]
        lemma = [helping[literal] for literal in literals]
        stones = partial(pieces.tallies, name, literals, lemma)
        lemmas.append(stitcher.derive(lemma, [*pieces.premises[name], *filter(None, bridges)], stones))
    if None in lemmas or isinstance(stitcher.refute(list(filter(None, lemmas))), set):
        return None
    core = Core()
    blockers = list(map(core.blocker, pieces.blockers))
    proof = {"rule": "resolution", "reachability": [], "blockers": blockers, "lrat": stitcher.lines}
    return core.refutation(instance.target, proof)


def _core(clauses: Clauses, deadline: float | None) -> list[int] | None:
    """The numbers of clauses that are unsatisfiable together. Each costs a gadget, so it pays to ask again."""
    numbers = list(range(1, len(clauses) + 1))
    for _ in range(ROUNDS):
        fewer = Stitcher(clauses, deadline).refute(numbers)
        if isinstance(fewer, set):
            return None
        if fewer == numbers:
            break
        numbers = fewer
    return numbers


class _Pieces(Formula):
    """The checker's clauses for the blockers of some gadgets, and which of them belong to each gadget and literal."""

    def __init__(self, instance: Instance, gadgets: set[str], deadline: float | None) -> None:
        super().__init__(Network(instance, Unmetered()))
        self.deadline = deadline
        self.blockers: list[Blocker] = []
        self.premises: dict[str, list[int]] = defaultdict(list)
        self.counters: dict[str, range] = {}
        self.lanes_out: dict[str, list[int]] = {}
        commodities: dict[str, list[Commodity]] = defaultdict(list)
        for commodity in instance.commodities:
            commodities[gadget_of(commodity.source)].append(commodity)
        for gadget in sorted(gadgets):
            require_time(deadline)
            for blocker in _cuts(self.network, commodities[gadget]):
                self.add_blocker(lanes_across(self.network, blocker.commodity, set(blocker.cut)))
                self.blockers.append(blocker)
                self.premises[gadget].append(len(self.clauses))
        self.add_limits(instance.target)

        self.lanes_into: dict[str, dict[str, list[int]]] = defaultdict(dict)  # from a literal, into each clause gadget
        for (tail, head), lane in self.lanes.items():
            if is_literal(tail) and gadget_of(head) != gadget_of(tail):
                self.lanes_into[tail].setdefault(gadget_of(head), []).append(lane)

    def add_counter(self, facility: str, lanes: list[int], most: int) -> None:
        require_time(self.deadline)
        first = len(self.clauses) + 1
        super().add_counter(facility, lanes, most)
        self.lanes_out[facility], self.counters[facility] = lanes, range(first, len(self.clauses) + 1)
        if not is_literal(facility):
            self.premises[gadget_of(facility)] += self.counters[facility]

    def helping(self, literal: int, share: int) -> int:
        """The variable that says so, or 0 if it cannot. Lanes into clause gadgets sort before the variable's own."""
        facility = literal_facility(literal)
        outside = sum(map(len, self.lanes_into[facility].values()))
        return self.variables.get(("more", facility, outside - 1, share - 1), 0)

    def counter(self, literal: int) -> range:
        return self.counters.get(literal_facility(literal), range(0))

    def tallies(self, name: str, literals: list[int], helping: list[int]) -> Iterator[list[int]]:
        """Stepping stones for the clause gadget of Theorem 5.5, which count the spare lanes that are spent so far.

        While no literal helps, each far sink costs the four hubs one lane, and the use of `merge` costs one more.
        """
        forced = {f"{name}.{role}": count for role, count in (("source", 3), ("first", 3), ("second", 2), ("merge", 2))}
        entries = [self.lanes.get((hub, f"{name}.merge"), 0) for hub in list(forced)[:3]]
        for done in range(1, 2 * len(literals) + 1):
            last = f"{literal_facility(literals[(done - 1) // 2])}-for-{name}.sink{2 - done % 2}"
            if any((hub, last) not in self.lanes or hub not in self.lanes_out for hub in forced):
                return
            places = [self.lanes_out[hub].index(self.lanes[hub, last]) for hub in forced]
            for spent in product(*(range(5 - count) for count in forced.values())):
                more = [
                    self.variables.get(("more", hub, place, forced[hub] + count), 0)
                    for hub, place, count in zip(forced, places, spent)
                ]
                stone = [*helping[: (done + 1) // 2], *filter(None, more)]
                if sum(spent) == done - 1 or (sum(spent) == done and spent[3]):
                    yield stone
                elif sum(spent) == done:
                    yield from ([*stone, -entry] for entry, count in zip(entries, spent) if count)


def _cuts(network: Network, commodities: list[Commodity]) -> Iterator[Blocker]:
    """Every cut of every commodity, except those that a forced lane crosses, which say nothing new."""
    forced = [commodity.route for commodity in commodities if len(commodity.route) == 2]
    for commodity in commodities:
        source, destination, _ = commodity
        between = [f for f in dict.fromkeys(chain(*network.paths(commodity))) if f not in (source, destination)]
        inside = [source]
        for tail, head in forced:
            if tail in inside and head in between:
                inside.append(head)
                between.remove(head)
        for size in range(len(between) + 1 if len(between) <= 4 else 0):  # no gadget has a longer way
            yield from (Blocker(commodity, (*inside, *more)) for more in combinations(between, size))
