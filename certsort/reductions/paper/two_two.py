"""From any formula to 3-SAT-(2,2): three different variables in each clause, and each literal in exactly two clauses.

1. Repeated literals and tautologies go, and a long clause is cut into a chain of clauses of three.
2. A variable that occurs too often gets copies, which implications tie to it.
3. A short clause, such as an implication, is padded with literals that a small gadget forces false.
4. Literals that still occur less than twice go into clauses that a fresh variable satisfies.

The output has at most a constant times as many clauses as the input has literals and clauses.
But for names, it is that of verified/reductions/sat/Clauses.v, literal for literal. So the two change together.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, cycle, islice, pairwise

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
    return sorted(as_mentioned(clauses))


def as_mentioned(clauses: Clauses) -> list[int]:
    """The variables in the order of their first mention, which does not depend on their numbers."""
    return list(dict.fromkeys(map(abs, chain.from_iterable(clauses))))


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
        """Give each occurrence a stand-in: a literal that implies it, and that occurs at most twice in all.

        A variable becomes a row of copies, each of which implies the next. Those up to the variable itself stand for
        it, and those from it on for its negation. If the row closes to a ring, any copy stands for either.
        """
        counts = Counter(chain.from_iterable(clauses))
        stand_ins: dict[int, Iterator[int]] = {}
        implications = []
        for variable in as_mentioned(clauses):
            positive, negative = counts[variable], counts[-variable]
            # Each implication buys two occurrences in a ring and one in a row, but a row starts with four.
            if min(positive, negative) > 4:
                row = [variable, *self.copies(variable, max(positive, negative) - 1), variable]
                plain = negated = row[:-1]
            else:
                earlier, later = self.copies(variable, positive - 2), self.copies(variable, negative - 2)
                row = [*earlier, variable, *later]
                plain, negated = [row[0], *earlier, variable], [variable, *later, row[-1]]
            stand_ins[variable], stand_ins[-variable] = iter(plain), (-copy for copy in negated)
            implications += [[-copy, following] for copy, following in pairwise(row)]
        return [[next(stand_ins[literal]) for literal in clause] for clause in clauses] + implications

    def copies(self, variable: int, count: int) -> list[int]:
        return [self.fresh((variable,)) for _ in range(count)]

    def padded(self, clauses: list[list[int]]) -> list[list[int]]:
        """The forcers take turns, so that each pads at most two clauses, and none pads one clause twice."""
        lacking = [3 - len(clause) for clause in clauses]
        forcers = [list(map(self.fresh, FORCER_MODEL)) for _ in range(max([(sum(lacking) + 1) // 2, *lacking]))]
        false = cycle(names[-1] for names in forcers)
        return [[*clause, *islice(false, count)] for clause, count in zip(clauses, lacking)] + [
            [names[n - 1] if n > 0 else -names[-n - 1] for n in row] for names in forcers for row in FORCER
        ]

    def filled(self, clauses: list[list[int]]) -> list[list[int]]:
        """Each missing occurrence gets a clause with two variables of a ring, which all hold when the ring is true."""
        counts = Counter(chain.from_iterable(clauses))
        literals = [sign * variable for variable in as_mentioned(clauses) for sign in (1, -1)]
        missing = [literal for literal in literals for _ in range(2 - counts[literal])]
        if len(missing) % 2:
            u, v = self.fresh(True), self.fresh(True)
            clauses, missing = [*clauses, [u, v, missing[0]]], [*missing[1:], u, -u, -u, v, -v, -v]
        elif len(missing) == 2:  # a ring of one would meet itself
            u = self.fresh(True)
            missing += [u, u, -u, -u]
        ring = [self.fresh(True) for _ in missing[::2]]
        links = [link for link in pairwise(ring + ring[:1]) for _ in range(2)]
        return clauses + [[variable, -following, literal] for (variable, following), literal in zip(links, missing)]
