"""Hitting Set: {"sets": [["a", "b"], ["b", "c"]], "budget": 1}. A solution lists the elements that are picked."""

import random
from collections.abc import Collection, Iterator
from itertools import combinations, combinations_with_replacement, permutations
from typing import Any

from certsort.checker import Rejected
from certsort.checker.reading import at, each, name, record, show, whole
from certsort.reductions.sources.parts import Part, examined
from certsort.reductions.sources.problem import Problem, steps

Source = dict[str, Any]
FEW = 20  # sets or elements; each that is examined costs a search


class HittingSet(Problem):
    name = "hitting-set"
    small_size = 3

    def parse(self, data: Any) -> Source:
        record(data, ("sets", "budget"))
        return {"sets": each("sets", data["sets"], _members), "budget": at("budget", whole, data["budget"])}

    def search(self, source: Source) -> list[str] | None:
        """Some element of the first set that is not hit yet must be picked."""
        sets, budget = sorted(source["sets"], key=len), steps()
        stack: list[frozenset[str]] = [frozenset()]
        while stack:
            picked = stack.pop()
            for members in sets:
                next(budget)
                if picked.isdisjoint(members):
                    stack += [picked | {member} for member in members if len(picked) < source["budget"]]
                    break
            else:
                return sorted(picked)
        return None

    def solves(self, source: Source, solution: Collection[str]) -> bool:
        picked = set(map(name, solution))
        return len(picked) <= source["budget"] and all(picked.intersection(members) for members in source["sets"])

    def small(self, size: int) -> Iterator[Source]:
        """Up to `size` sets, repeats too, over `size` elements, with every budget up to `size`."""
        subsets = [members for count in range(1, size + 1) for members in combinations(range(size), count)]
        for count in range(size + 1):
            seen: set[tuple[tuple[int, ...], ...]] = set()
            for family in combinations_with_replacement(subsets, count):
                if tuple(sorted(family)) not in seen:
                    for new in permutations(range(size)):
                        seen.add(tuple(sorted(tuple(sorted(new[member] for member in members)) for members in family)))
                    sets = [[str(member + 1) for member in members] for members in family]
                    yield from ({"sets": sets, "budget": budget} for budget in range(size + 1))

    def sample(self, rng: random.Random, answer: bool) -> Source:
        """The budget is just enough, or one short."""
        sets = [sorted(rng.sample("abcdef", rng.randint(1, 4))) for _ in range(rng.randint(1, 6))]
        least = next(budget for budget in range(7) if self.search({"sets": sets, "budget": budget}) is not None)
        return {"sets": sets, "budget": least if answer else least - 1}

    def edge(self, rng: random.Random, answer: bool) -> Source:
        """A NO needs every set. A YES has one solution, which hits each set once."""
        elements, budget = rng.sample("abcdefg", 7), rng.randint(1, 3)
        picked, others = elements[:budget], elements[budget:]
        sets: list[list[str]] = []
        if not answer:
            while self.search({"sets": sets, "budget": budget}) is not None:
                sets.append(rng.sample(elements, rng.choice((1, 2, 2, 3, 3, 4))))
            for members in list(sets):
                if self.search({"sets": (rest := [s for s in sets if s is not members]), "budget": budget}) is None:
                    sets = rest
        while answer and any(
            self.search({"sets": _without(sets, one), "budget": budget}) is not None for one in picked
        ):
            sets.append([picked[len(sets) % budget], *rng.sample(others, rng.choice((0, 1, 1, 2, 2, 3)))])
        return {
            "sets": [rng.sample(members, len(members)) for members in rng.sample(sets, len(sets))],
            "budget": budget,
        }

    def parts(self, source: Source, answer: bool) -> list[Part]:
        """In a NO: sets to drop and elements to pick for free. In a YES: members to lose. In both, the budget."""
        sets, budget = source["sets"], source["budget"]

        def matters(changed: list[list[str]], by: int = 0) -> bool:
            return budget + by >= 0 and self.answer({"sets": changed, "budget": budget + by}) == (
                "no" if answer else "yes"
            )

        found = [Part("budgets", 0, 1, "the budget", matters(sets, -1 if answer else 1))]
        for place in examined(len(sets), FEW):
            before, members, after = sets[:place], sets[place], sets[place + 1 :]
            if not answer:
                found.append(Part("sets", place, len(sets), "the {} set", matters(before + after)))
            for inner in examined(len(members), FEW) if answer else ():
                changed = [*before, members[:inner] + members[inner + 1 :], *after]
                found.append(Part("members", place, len(sets), f"member {inner + 1} of the {{}} set", matters(changed)))
        elements = sorted({element for members in sets for element in members})
        for place in () if answer else examined(len(elements), FEW):
            unhit = [members for members in sets if elements[place] not in members]
            found.append(Part("elements", place, len(elements), "the {} element", matters(unhit)))
        return found

    def smaller(self, source: Source) -> Iterator[Source]:
        sets, budget = source["sets"], source["budget"]
        for place in range(len(sets)):
            for less in {0, min(budget, 1)}:
                yield {"sets": sets[:place] + sets[place + 1 :], "budget": budget - less}
        if budget:
            yield {"sets": sets, "budget": budget - 1}
        for place, members in enumerate(sets):
            for rest in combinations(members, len(members) - 1):
                if rest:
                    yield {"sets": [*sets[:place], list(rest), *sets[place + 1 :]], "budget": budget}

    def size(self, source: Source) -> int:
        return int(source["budget"] + sum(1 + len(members) for members in source["sets"]))


def _without(sets: list[list[str]], element: str) -> list[list[str]]:
    return [[member for member in members if member != element] for members in sets]


def _members(value: Any) -> list[str]:
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    members = list(dict.fromkeys(each("elements", value, _element)))
    if not members:
        raise Rejected("the set is empty: nothing can hit it, and the star needs every set to have an element")
    return members


def _element(value: Any) -> str:
    if not isinstance(value, str) and type(value) is not int:
        raise Rejected(f"an element is a string or an integer, not {show(value)}")
    return name(value)
