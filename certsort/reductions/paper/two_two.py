"""From any formula to 3-SAT-(2,2): three different variables in each clause, and each literal in exactly two clauses.

1. Repeated literals and tautologies go, and a long clause is cut into a chain of clauses of three.
2. A variable that occurs too often gets copies, which implications tie to it.
3. A short clause, such as an implication, is padded with literals that a small gadget forces false.
4. Literals that still occur less than twice go into clauses that a fresh variable satisfies.

The output has at most a constant times as many clauses as the input has literals and clauses.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

Clauses = Sequence[Sequence[int]]
Assignment = Mapping[int, bool]  # a variable that is left out is false

# Every model makes variable 8 false. Each literal occurs twice, except 8 itself, which is left to pad two clauses.
FORCER = (
    (3, 6, -8),
    (2, 4, -8),
    (-3, -5, -2),
    (1, -6, -7),
    (-3, 6, 1),
    (-4, -1, -7),
    (7, 5, -2),
    (7, 2, -4),
    (3, -6, -5),
    (-1, 4, 5),
)
FORCER_MODEL = (False,) * 8


def is_true(assignment: Assignment, literal: int) -> bool:
    return bool(assignment.get(abs(literal), False)) == (literal > 0)


def variables(clauses: Clauses) -> list[int]:
    return sorted(set(map(abs, chain.from_iterable(clauses))))


def is_two_two(clauses: Clauses) -> bool:
    counts = Counter(chain.from_iterable(clauses))
    exact = all(len(clause) == len(set(map(abs, clause))) == 3 for clause in clauses)
    return exact and all(count == counts[-literal] == 2 for literal, count in counts.items())


@dataclass(frozen=True)
class TwoTwo:
    """A formula in (2,2) form. The source's variables keep their numbers, and new ones come after them."""

    clauses: list[list[int]]
    originals: frozenset[int]
    definitions: Mapping[int, bool | tuple[int, ...]]  # a new variable is a constant, or the conjunction of literals

    def forward(self, assignment: Assignment) -> dict[int, bool]:
        """From a model of the source to a model of `clauses`."""
        values = self.back(assignment)
        for variable, definition in self.definitions.items():
            if isinstance(definition, bool):
                values[variable] = definition
            else:
                values[variable] = all(is_true(values, literal) for literal in definition)
        return values

    def back(self, assignment: Assignment) -> dict[int, bool]:
        """From any model of `clauses` to a model of the source."""
        return {variable: is_true(assignment, variable) for variable in sorted(self.originals)}


def to_two_two(clauses: Clauses) -> TwoTwo:
    """The formula in (2,2) form. One that has this form already comes back as it is."""
    originals = frozenset(variables(clauses))
    if is_two_two(clauses):
        return TwoTwo(list(map(list, clauses)), originals, {})
    step = _Step(max(originals, default=0))
    return TwoTwo(step.filled(step.padded(step.spread(step.cut(clauses)))), originals, step.definitions)


class _Step:
    def __init__(self, last: int) -> None:
        self.last = last
        self.definitions: dict[int, bool | tuple[int, ...]] = {}

    def fresh(self, definition: bool | tuple[int, ...]) -> int:
        self.last += 1
        self.definitions[self.last] = definition
        return self.last

    def cut(self, clauses: Clauses) -> list[list[int]]:
        pieces = []
        for clause in clauses:
            literals = list(dict.fromkeys(clause))
            if len(set(map(abs, literals))) < len(literals):
                continue
            piece = literals[:3]
            for literal in literals[3:]:
                link = self.fresh((-piece[0], -piece[1]))
                pieces.append([*piece[:2], link])
                piece = [-link, piece[2], literal]
            pieces.append(piece)
        return pieces

    def spread(self, clauses: list[list[int]]) -> list[list[int]]:
        """Give each occurrence a stand-in: a literal that implies it, and that occurs at most twice in all."""
        counts = Counter(chain.from_iterable(clauses))
        stand_ins: dict[int, list[int]] = {}
        implications = []
        for variable in variables(clauses):
            fewer, more = sorted((counts[variable], counts[-variable]))
            copies = [variable, variable]
            # Each implication buys two occurrences in a ring and one in a tree, but a tree starts with four.
            if fewer > 4:
                copies = [variable, *(self.fresh((variable,)) for _ in range(more - 1))]
                implications += [[-copy, following] for copy, following in pairwise([*copies, variable])]
            for sign in (1, -1):
                free = stand_ins[sign * variable] = [sign * copy for copy in copies]
                while len(free) < counts[sign * variable]:
                    branch = sign * self.fresh((variable,))
                    implications.append([-branch, free.pop()])
                    free += [branch, branch]
        return [[stand_ins[literal].pop() for literal in clause] for clause in clauses] + implications

    def padded(self, clauses: list[list[int]]) -> list[list[int]]:
        false: list[int] = []
        forcers: list[list[int]] = []
        for clause in clauses:
            while len(clause) < 3:
                if set(false) <= set(clause):
                    names = [self.fresh(value) for value in FORCER_MODEL]
                    forcers += [[names[n - 1] if n > 0 else -names[-n - 1] for n in row] for row in FORCER]
                    false += [names[-1]] * 2
                clause.append(next(literal for literal in false if literal not in clause))
                false.remove(clause[-1])
        return clauses + forcers

    def filled(self, clauses: list[list[int]]) -> list[list[int]]:
        """Each missing occurrence gets a clause with two variables of a ring, which all hold when the ring is true."""
        missing = _missing(clauses)
        if len(missing) % 2:
            clauses = [*clauses, [self.fresh(True), self.fresh(True), missing[0]]]
            missing = _missing(clauses)
        if len(missing) == 2:  # a ring of one would meet itself
            extra = self.fresh(True)
            missing += [extra, extra, -extra, -extra]
        ring = [self.fresh(True) for _ in missing[::2]]
        links = [(variable, ring[place - 1]) for place, variable in enumerate(ring)] * 2
        return clauses + [[variable, -before, literal] for (variable, before), literal in zip(links, missing)]


def _missing(clauses: list[list[int]]) -> list[int]:
    counts = Counter(chain.from_iterable(clauses))
    literals = [sign * variable for variable in variables(clauses) for sign in (1, -1)]
    return [literal for literal in literals for _ in range(2 - counts[literal])]
