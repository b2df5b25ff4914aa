"""3-Partition, and the wider problem that the tree of Theorem 3.4 really decides.

    {"numbers": [9, 10, 11, 12, 13, 15]}    3-Partition: split them into triples of equal sum
    {"sizes": [3, 1], "groups": 2}          grouping: split them into so many groups of equal sum

A solution lists, for each group, the places of its members, from 0.
"""

import random
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from certsort.checker import Rejected
from certsort.checker.reading import at, each, first_repeat, json_integer, mapping, record, show, whole
from certsort.reductions.sources.parts import Part, examined
from certsort.reductions.sources.problem import Problem, steps

Source = dict[str, Any]
FEW = 12  # numbers; each pair that is examined costs a search
WAY_OUT = 'for any other list, ask for groups of any length with {"sizes": [...], "groups": M}'


def as_grouping(source: Source) -> tuple[list[int], int]:
    """The sizes and the number of groups. A number of 3-Partition has the size n - 1."""
    if "numbers" in source:
        return [number - 1 for number in source["numbers"]], len(source["numbers"]) // 3
    return source["sizes"], source["groups"]


class Grouping(Problem):
    name = "3partition"
    small_size = 2

    def from_text(self, text: str) -> Any:
        """JSON, or just the numbers of 3-Partition."""
        if text.lstrip().startswith(("{", "[")):
            return super().from_text(text)
        numbers = []
        for line, content in enumerate(text.splitlines(), 1):
            for word in re.findall(r"[^\s,;]+", content.partition("#")[0]):
                if not re.fullmatch("[0-9]+", word):
                    raise Rejected(f"line {line}: expected a whole number, and found {show(word)}")
                numbers.append(json_integer(word))
        return numbers

    def parse(self, data: Any) -> Source:
        positive = partial(whole, least=1)
        data = {"numbers": data} if isinstance(data, list | tuple) else mapping(data)
        if "sizes" not in data and "groups" not in data:
            record(data, ("numbers",))
            numbers = each("numbers", data["numbers"], positive)
            if fault := _improper(numbers):
                raise Rejected(f"not an input of Theorem 3.4: {fault}; {WAY_OUT}")
            return {"numbers": numbers}
        record(data, ("sizes", "groups"))
        sizes, groups = each("sizes", data["sizes"], positive), at("groups", positive, data["groups"])
        if not sizes or sum(sizes) % groups:
            raise Rejected(f"the sizes add up to {sum(sizes)}, which is not a positive multiple of {groups} groups")
        return {"sizes": sizes, "groups": groups}

    def search(self, source: Source) -> list[list[int]] | None:
        """Fill one group at a time, each starting from the largest item that is left."""
        triples = "numbers" in source
        items, count = (source["numbers"], len(source["numbers"]) // 3) if triples else as_grouping(source)
        goal, budget = sum(items) // count, steps()
        stack = [(tuple(sorted(range(len(items)), key=lambda place: -items[place])), 0, 0, tuple[int, ...]())]
        while stack:
            left, start, filled, order = stack.pop()
            if not left:
                return _cut(order, items, goal)
            options = range(start, len(left)) if filled else range(1)
            for index in reversed(options):
                next(budget)
                total = filled + items[left[index]]
                if total <= goal and (index == options[0] or items[left[index]] != items[left[index - 1]]):
                    rest = left[:index] + left[index + 1 :]
                    stack.append((rest, index if total < goal else 0, total % goal, (*order, left[index])))
                    for _ in range(len(items) // 16):  # the copies above
                        next(budget)
        return None

    def solves(self, source: Source, solution: Sequence[Sequence[int]]) -> bool:
        items, count = source.get("numbers") or source["sizes"], as_grouping(source)[1]
        if len(solution) != count or sorted(place for group in solution for place in group) != [*range(len(items))]:
            return False
        equal = len({sum(items[place] for place in group) for group in solution}) == 1
        return equal and ("sizes" in source or all(len(group) == 3 for group in solution))

    def small(self, size: int) -> Iterator[Source]:
        """Two groups, each of a sum up to `size`."""
        for goal in range(1, size + 1):
            yield from ({"sizes": sizes, "groups": 2} for sizes in _partitions(2 * goal, 2 * goal))

    def sample(self, rng: random.Random, answer: bool) -> Source:
        """A proper NO has too long a proof, so the NOs are groupings of a few items."""
        while not answer:
            groups = rng.randint(2, 3)
            sizes = [rng.randint(1, 5) for _ in range(rng.randint(1, 6 - groups))]
            if not sum(sizes) % groups and self.search(source := {"sizes": sizes, "groups": groups}) is None:
                return source
        if rng.random() < 0.3:
            return {"numbers": proper_yes(rng, rng.randint(1, 3))}
        groups, goal = rng.randint(1, 3), rng.randint(1, 3)
        sizes = [size for _ in range(groups) for size in rng.choice(list(_partitions(goal, goal)))]
        return {"sizes": rng.sample(sizes, len(sizes)), "groups": groups}

    def edge(self, rng: random.Random, answer: bool) -> Source:
        """Two groups that are equal, or that miss it by one, where moving a single unit changes the answer."""
        while True:
            goal, miss = rng.randint(2, 3 if answer else 4), int(not answer)  # a solver is slow to find larger plans
            sizes = [
                size for total in (goal - miss, goal + miss) for size in rng.choice(list(_partitions(total, total)))
            ]
            source = {"sizes": rng.sample(sizes, len(sizes)), "groups": 2}
            if len(sizes) <= 4 and (self.search(source) is not None) == answer:
                return source

    def parts(self, source: Source, answer: bool) -> list[Part]:
        """A number matters if a unit from another makes a NO a YES, or a unit to another makes a YES a NO."""
        (sizes, groups), gain = as_grouping(source), -1 if answer else 1

        def matters(place: int, other: int) -> bool:
            moved = [size + gain * ((n == place) - (n == other)) for n, size in enumerate(sizes)]
            return self.answer({"sizes": list(filter(None, moved)), "groups": groups}) == ("no" if answer else "yes")

        places = examined(len(sizes), FEW)
        return [
            Part("numbers", n, len(sizes), "the {} number", any(matters(n, m) for m in places if m != n))
            for n in places
        ]

    def smaller(self, source: Source) -> Iterator[Source]:
        sizes, groups = as_grouping(source)
        for fewer in (groups - 1, groups):
            for place, size in enumerate(sizes):
                for less in dict.fromkeys((size, groups, 1)):
                    rest = [*sizes[:place], *([size - less] if size > less else []), *sizes[place + 1 :]]
                    if fewer and rest and not sum(rest) % fewer:
                        yield {"sizes": rest, "groups": fewer}

    def size(self, source: Source) -> int:
        return sum(as_grouping(source)[0])


def proper_yes(rng: random.Random, triples: int) -> list[int]:
    """Random numbers that meet the theorem's conditions and have a 3-partition."""
    total = 16 * triples + rng.randint(12, 20)
    while True:
        allowed = range(total // 4 + 1, (total + 1) // 2)
        numbers: list[int] = []
        for _ in range(50 * triples):
            first, second = rng.sample(allowed, 2)
            triple = [first, second, total - first - second]
            if triple[2] in allowed and len({*numbers, *triple}) == len(numbers) + 3:
                numbers += triple
            if len(numbers) == 3 * triples:
                return rng.sample(numbers, len(numbers))
        total += 1


def _improper(numbers: list[int]) -> str | None:
    """The first of the theorem's conditions that the numbers break."""
    if not numbers or len(numbers) % 3:
        return f"there are {len(numbers)} numbers, which is not a positive multiple of 3"
    total, rest = divmod(sum(numbers), len(numbers) // 3)
    if rest:
        return f"the sum {sum(numbers)} does not divide among {len(numbers) // 3} triples"
    faults = []
    if len(set(numbers)) < len(numbers):
        faults.append(f"the numbers must be distinct, and {first_repeat(numbers)} is repeated")
    if 4 * min(numbers) <= total:
        faults.append(f"{min(numbers)} is not above B/4, where B = {total} is the sum of a triple")
    if 2 * max(numbers) >= total:
        faults.append(f"{max(numbers)} is not below B/2, where B = {total} is the sum of a triple")
    return "; ".join(faults) or None


def _cut(order: Sequence[int], items: list[int], goal: int) -> list[list[int]]:
    groups: list[list[int]] = []
    total = 0
    for place in order:
        if not total % goal:
            groups.append([])
        groups[-1].append(place)
        total += items[place]
    return sorted(map(sorted, groups))


def _partitions(total: int, most: int) -> Iterator[list[int]]:
    if not total:
        yield []
    for first in range(min(total, most), 0, -1):
        yield from ([first, *rest] for rest in _partitions(total - first, first))
