"""Short proofs of small lemmas, by unit propagation and case splits.

A proof that is copied thousands of times must be short, and a CDCL solver's is several times longer than one that
follows a few well-chosen stepping stones. The search is exponential, so this is for single gadgets only.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Step(NamedTuple):
    literals: tuple[int, ...]
    hints: tuple[int, ...]  # places, from 0, among the premises and then the steps


def prove(
    premises: Sequence[Sequence[int]], lemma: Sequence[int], stones: Iterable[Sequence[int]]
) -> list[Step] | None:
    """Steps that end in the lemma or a part of it; None if it does not follow. A false stepping stone is skipped."""
    tableau = _Tableau(premises)
    for stone in stones:
        tableau.prove(stone)
    last = tableau.prove(lemma)
    if last is None:
        return None
    needed = {last}
    for place in range(last, len(premises) - 1, -1):
        if place in needed:
            needed.update(tableau.hints[place])
    kept = sorted(place for place in needed if place >= len(premises))
    moved = {place: new for new, place in enumerate(kept, len(premises))}
    return [
        Step(tuple(tableau.clauses[place]), tuple(moved.get(hint, hint) for hint in tableau.hints[place]))
        for place in kept
    ]


class _Tableau:
    def __init__(self, premises: Sequence[Sequence[int]]) -> None:
        self.clauses: list[Sequence[int]] = []
        self.hints: dict[int, list[int]] = {}
        self.holding: dict[int, list[int]] = defaultdict(list)
        self.units: dict[int, int] = {}  # a literal that is always true, and the place of its unit clause
        self.positive: list[int] = []
        self.empty: int | None = None
        for clause in premises:
            self.add(clause)
        self.settle()

    def add(self, clause: Sequence[int], hints: list[int] | None = None) -> int:
        place = len(self.clauses)
        self.clauses.append(clause)
        self.hints[place] = hints or []
        for literal in clause:
            self.holding[literal].append(place)
        if len(clause) == 1:
            self.units.setdefault(clause[0], place)
        elif not clause:
            self.empty = place
        elif sum(literal > 0 for literal in clause) > 1:
            self.positive.append(place)
        return place

    def settle(self) -> None:
        """State what the premises force as units, so that no later step derives it again."""
        false, conflict = self.propagate(())
        if conflict is None:
            for literal in list(false):
                if -literal not in self.units:
                    reason = false[literal]
                    assert reason is not None
                    causes = [self.units[-other] for other in self.clauses[reason] if other != -literal]
                    self.add((-literal,), [*causes, reason])

    def propagate(self, lemma: Sequence[int]) -> tuple[dict[int, int | None], int | None]:
        """The false literals with their reasons, breadth first so that chains are short; and a false clause."""
        false: dict[int, int | None] = dict.fromkeys(lemma)
        for literal, place in self.units.items():
            if literal in false:
                return false, place
            false[-literal] = place
        queue = list(false)
        for literal in queue:
            for place in self.holding[literal]:
                left = [other for other in self.clauses[place] if other not in false]
                if not left:
                    return false, place
                if len(left) == 1 and -left[0] not in false:
                    false[-left[0]] = place
                    queue.append(-left[0])
        return false, self.empty

    def prove(self, lemma: Sequence[int]) -> int | None:
        """The place of a new clause that is the lemma or a part of it."""
        while True:
            false, conflict = self.propagate(lemma)
            if conflict is not None:
                return self.learn(false, conflict)
            # Making all open variables false satisfies every clause but those with only positive literals left.
            rests = ([n for n in self.clauses[place] if n not in false] for place in self.positive)
            choices = [rest for rest in rests if all(literal > 0 and -literal not in false for literal in rest)]
            if not choices:
                return None
            case = -min(choices, key=len)[0]
            place = self.prove([*lemma, case])
            if place is None or case not in self.clauses[place]:
                return place

    def learn(self, false: dict[int, int | None], conflict: int) -> int:
        wanted, literals, hints = set(self.clauses[conflict]), [], [conflict]
        for literal, reason in reversed(false.items()):
            if literal in wanted and reason is None:
                literals.append(literal)
            elif literal in wanted and reason is not None:
                hints.append(reason)
                wanted.update(self.clauses[reason])
        return self.add(literals, hints[::-1])
